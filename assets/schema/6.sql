-- Format 6: pieces know their orders and lots their origin; saws, shears and presses have figures of their own.

-- What a saw, shears or a press can do, and its times and price.
ALTER TABLE machines ADD COLUMN kerf REAL;
ALTER TABLE machines ADD COLUMN clamp REAL;
ALTER TABLE machines ADD COLUMN most_mitre REAL;
ALTER TABLE machines ADD COLUMN bundle INTEGER;
ALTER TABLE machines ADD COLUMN blade REAL;
ALTER TABLE machines ADD COLUMN gauge REAL;
ALTER TABLE machines ADD COLUMN least_strip REAL;
ALTER TABLE machines ADD COLUMN max_width REAL;
ALTER TABLE machines ADD COLUMN cut_seconds REAL;
ALTER TABLE machines ADD COLUMN sawing_rate REAL;
ALTER TABLE machines ADD COLUMN load_minutes REAL;
ALTER TABLE machines ADD COLUMN hour_cost REAL;
UPDATE machines SET cut_seconds = 15, load_minutes = 4, hour_cost = 1200 WHERE name = 'Shears 3200' AND source = 'start';
UPDATE machines SET cut_seconds = 20, sawing_rate = 30, load_minutes = 3, hour_cost = 900
WHERE name = 'Band saw' AND source = 'start';

-- The angles of the two ends of a piece of bar, as they were typed.
ALTER TABLE items ADD COLUMN mitres TEXT;

-- `price` is for a kilogram, and `owner` the customer whose metal it is. A lot that has not arrived has nothing on hand:
-- `on_order` pieces are `expected` on a day.
ALTER TABLE stock ADD COLUMN price REAL;
ALTER TABLE stock ADD COLUMN certificate TEXT;
ALTER TABLE stock ADD COLUMN owner TEXT;
ALTER TABLE stock ADD COLUMN expected TEXT;
ALTER TABLE stock ADD COLUMN on_order INTEGER NOT NULL DEFAULT 0;

-- The pieces of one part for one order on each sheet of a booked plan's layout, which is counted from 0.
CREATE TABLE plan_pieces (
    plan INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE, layout INTEGER NOT NULL, part TEXT NOT NULL,
    "order" INTEGER NOT NULL REFERENCES orders ON DELETE CASCADE, quantity INTEGER NOT NULL,
    PRIMARY KEY (plan, layout, part, "order")
);
CREATE INDEX plan_pieces_by_order ON plan_pieces ("order");
-- The plan's spare pieces are in the store of parts. Those of earlier formats were not kept track of.
ALTER TABLE plans ADD COLUMN keeps_spares INTEGER NOT NULL DEFAULT 0;

-- A cancelled order shows what was cut for it.
UPDATE orders SET (nested, cut) = (
    SELECT coalesce(sum(p.nested), 0), coalesce(sum(p.cut), 0) FROM order_parts p WHERE p."order" = orders.id
) WHERE cancelled = 1;
