-- Format 2: a booked plan keeps the price of its metal, gross and net of the remnants returned. `cost` is the net.
ALTER TABLE plans ADD COLUMN metal_cost REAL;
ALTER TABLE plans ADD COLUMN net_metal_cost REAL;
ALTER TABLE plans ADD COLUMN cutting_cost REAL;
ALTER TABLE plans ADD COLUMN gross_cost REAL;
ALTER TABLE plan_parts ADD COLUMN metal_cost REAL;
ALTER TABLE plan_parts ADD COLUMN net_metal_cost REAL;

-- Earlier plans take the prices in their own files: those of their stock if it has any, or else the grade's of the day.
UPDATE plans SET (metal_cost, cutting_cost) = (
    SELECT CASE WHEN EXISTS (SELECT 1 FROM json_each(f.json, '$.stock') WHERE json_extract(value, '$.price'))
                THEN json_extract(f.json, '$.totals.metal_cost')
                ELSE json_extract(f.json, '$.material.price_per_kg') * plans.stock_grams / 1000.0 END,
           json_extract(f.json, '$.totals.cutting_cost')
    FROM plan_files f WHERE f.plan = plans.id AND json_valid(f.json)
);
UPDATE plans SET net_metal_cost = metal_cost * (stock_grams - remnant_grams) / nullif(stock_grams, 0);
UPDATE plans SET gross_cost = coalesce(metal_cost + cutting_cost, metal_cost, cutting_cost),
                 cost = coalesce(net_metal_cost + cutting_cost, net_metal_cost, cost);
UPDATE plan_parts SET (metal_cost, net_metal_cost) = (
    SELECT p.metal_cost * gross_grams / nullif(p.stock_grams, 0), p.metal_cost * net_grams / nullif(p.stock_grams, 0)
    FROM plans p WHERE p.id = plan_parts.plan
);

-- A chart row holds the machine's settings, and a machine its rating and its own rules.
ALTER TABLE charts ADD COLUMN "current" REAL;
ALTER TABLE charts ADD COLUMN power REAL;
ALTER TABLE charts ADD COLUMN nozzle TEXT;
ALTER TABLE charts ADD COLUMN gas TEXT;
ALTER TABLE charts ADD COLUMN pierce_height REAL;
ALTER TABLE charts ADD COLUMN cut_height REAL;
ALTER TABLE charts ADD COLUMN voltage REAL;
ALTER TABLE charts ADD COLUMN material_number INTEGER;
ALTER TABLE charts ADD COLUMN pierce_limit REAL;
ALTER TABLE charts ADD COLUMN large_hole_feed REAL;
ALTER TABLE charts ADD COLUMN small_hole_feed REAL;
ALTER TABLE charts ADD COLUMN marking_feed REAL;
ALTER TABLE charts ADD COLUMN marking_power REAL;
ALTER TABLE machines ADD COLUMN "current" REAL;
ALTER TABLE machines ADD COLUMN power REAL;
ALTER TABLE machines ADD COLUMN least_hole REAL;
ALTER TABLE machines ADD COLUMN spot TEXT;
ALTER TABLE machines ADD COLUMN small_hole REAL;
ALTER TABLE machines ADD COLUMN centre_pierce REAL;
ALTER TABLE machines ADD COLUMN overcut REAL;
ALTER TABLE machines ADD COLUMN slat_pitch REAL;
ALTER TABLE machines ADD COLUMN joint REAL;
ALTER TABLE machines ADD COLUMN pre_pierce TEXT;

-- Current, power and nozzle join what tells chart rows apart. Rows that the user has deleted must not be offered again.
UPDATE offered SET identity = identity || ';;;' WHERE register = 'charts';

-- Shipped machines that the user has not changed get their ratings. A rating would put shipped rows in place of general
-- ones, so it is given only where the user has changed none of those. Posts stay: a control may be running their programs.
UPDATE machines AS m SET "current" = iif(process = 'plasma', 105, NULL), power = iif(process = 'laser', 2000, NULL)
WHERE name IN ('Plasma 3015', 'Laser 3015') AND source = 'start'
    AND NOT EXISTS (SELECT 1 FROM charts WHERE process = m.process AND machine IS NULL AND source = 'user');
