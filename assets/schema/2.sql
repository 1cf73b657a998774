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
