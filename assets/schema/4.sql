-- Format 4: the queue, spoiled parts and quotes. A server's tables are made from those that this step leaves, and
-- later steps run there too, so they keep to the SQL that SQLite and PostgreSQL share.
DROP TRIGGER ledger_moves_stock;
-- `grams` is the change in the mass on hand.
ALTER TABLE ledger ADD COLUMN grams INTEGER NOT NULL DEFAULT 0;
ALTER TABLE ledger ADD COLUMN who TEXT;
UPDATE ledger SET grams = quantity * (SELECT coalesce(grams, 0) FROM stock WHERE id = ledger.stock);
CREATE INDEX stock_by_parent ON stock (parent);

-- Spoiled metal is part of the scrap. `outdated` names the parts still to cut that the archive has changed since.
ALTER TABLE plans ADD COLUMN spoiled_grams INTEGER NOT NULL DEFAULT 0;
ALTER TABLE plans ADD COLUMN outdated TEXT;
CREATE INDEX outdated_plans ON plans (id) WHERE outdated IS NOT NULL;
-- `cut` is so many of `quantity`.
ALTER TABLE plan_parts ADD COLUMN cut INTEGER NOT NULL DEFAULT 0;
ALTER TABLE plan_parts ADD COLUMN superseded INTEGER NOT NULL DEFAULT 0;
ALTER TABLE credits ADD COLUMN cut INTEGER NOT NULL DEFAULT 0;
UPDATE plan_parts SET cut = quantity WHERE plan IN (SELECT id FROM plans WHERE state = 'accepted');
UPDATE credits SET cut = quantity WHERE plan IN (SELECT id FROM plans WHERE state = 'accepted');
ALTER TABLE orders ADD COLUMN cancelled INTEGER NOT NULL DEFAULT 0;

-- The sheets of one layout, counted from 0, that come from one lot. Of a coil fed by the pitch, `blanks` are stamped.
-- `parts` is a JSON list of the names of the parts on the layout.
CREATE TABLE queue (
    id INTEGER PRIMARY KEY, plan INTEGER NOT NULL REFERENCES plans, layout INTEGER NOT NULL,
    stock INTEGER NOT NULL REFERENCES stock, blanks INTEGER, waiting INTEGER NOT NULL, cut INTEGER NOT NULL,
    parts TEXT NOT NULL, program TEXT, minutes REAL, CHECK (waiting >= 0)
);
CREATE INDEX queue_by_plan ON queue (plan);
CREATE INDEX queue_by_stock ON queue (stock);
CREATE TABLE spoilage (
    id INTEGER PRIMARY KEY, number TEXT NOT NULL, key TEXT NOT NULL UNIQUE, search TEXT, time TEXT NOT NULL,
    plan INTEGER NOT NULL REFERENCES plans, part TEXT NOT NULL, quantity INTEGER NOT NULL, cause TEXT NOT NULL,
    grams INTEGER NOT NULL, cost REAL, note TEXT, who TEXT
);
CREATE INDEX spoilage_by_plan ON spoilage (plan, part);

ALTER TABLE machines ADD COLUMN hours REAL;
ALTER TABLE settings ADD COLUMN work_days INTEGER DEFAULT 5;
ALTER TABLE settings ADD COLUMN setup_cost REAL DEFAULT 500;
ALTER TABLE settings ADD COLUMN markup REAL DEFAULT 20;
ALTER TABLE settings ADD COLUMN tax REAL DEFAULT 20;

-- `markup` and `tax` are percentages, and `warnings` a JSON list of messages.
CREATE TABLE quotes (
    id INTEGER PRIMARY KEY, number TEXT NOT NULL, key TEXT NOT NULL UNIQUE, search TEXT, time TEXT NOT NULL,
    name TEXT, customer TEXT, due TEXT, markup REAL NOT NULL, tax REAL NOT NULL, quantities TEXT, note TEXT,
    amount REAL, tax_amount REAL, warnings TEXT NOT NULL, "order" INTEGER REFERENCES orders ON DELETE SET NULL
);
-- Figures are for one piece, but `setup_cost` and `amount`. `drawn` is the JSON of the part with its material.
CREATE TABLE quote_lines (
    id INTEGER PRIMARY KEY, search TEXT, quote INTEGER NOT NULL REFERENCES quotes ON DELETE CASCADE,
    designation TEXT NOT NULL, material TEXT NOT NULL, quantity INTEGER NOT NULL, drawn TEXT NOT NULL,
    blank_kg REAL, metal_kg REAL, minutes REAL, pierces REAL,
    metal_cost REAL, cutting_cost REAL, later_cost REAL, setup_cost REAL, price REAL, amount REAL,
    UNIQUE (quote, designation)
);
