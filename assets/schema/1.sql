-- Format 1 of the shop database. Lengths are mm, masses whole grams, times local.
-- `key` is a name with case and look-alike letters folded; `search` is all the row's text, folded the same way.
PRAGMA application_id = 1381191257;

CREATE TABLE settings (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    company TEXT, currency TEXT, least_length REAL, least_width REAL, least_bar REAL, planning_kim REAL,
    reference_edition TEXT, search TEXT
);
-- Reference rows that have been offered once, so that an upgrade does not bring back what the user deleted.
CREATE TABLE offered (register TEXT NOT NULL, identity TEXT NOT NULL, PRIMARY KEY (register, identity)) WITHOUT ROWID;

CREATE TABLE grades (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, key TEXT NOT NULL UNIQUE, search TEXT,
    aliases TEXT, family TEXT NOT NULL, density REAL NOT NULL, price REAL, source TEXT
);
CREATE TABLE sheets (id INTEGER PRIMARY KEY, search TEXT, length REAL NOT NULL, width REAL NOT NULL, source TEXT);
CREATE TABLE sections (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, key TEXT NOT NULL UNIQUE, search TEXT,
    profile TEXT NOT NULL, size REAL, second_size REAL, wall REAL, kg_per_m REAL, length REAL, source TEXT
);
CREATE TABLE machines (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, key TEXT NOT NULL UNIQUE, search TEXT,
    process TEXT NOT NULL, post TEXT, length REAL, width REAL, rapid REAL, source TEXT
);
CREATE TABLE charts (
    id INTEGER PRIMARY KEY, search TEXT,
    process TEXT NOT NULL, machine INTEGER REFERENCES machines ON DELETE CASCADE, family TEXT, thickness REAL,
    kerf REAL NOT NULL, feed REAL, pierce_seconds REAL, lead_in REAL, lead_out REAL, spacing REAL, margin REAL,
    cut_per_m REAL, idle_per_m REAL, pierce_cost REAL, source TEXT
);
CREATE TABLE bridges (
    id INTEGER PRIMARY KEY, search TEXT, material_group TEXT NOT NULL, thickness REAL NOT NULL, size REAL NOT NULL,
    disc_bridge REAL NOT NULL, disc_side REAL NOT NULL, bridge REAL NOT NULL, side REAL NOT NULL, source TEXT,
    UNIQUE (material_group, thickness, size)
);
CREATE TABLE strip_tolerances (
    id INTEGER PRIMARY KEY, search TEXT, thickness REAL NOT NULL, width REAL NOT NULL, width_tolerance REAL NOT NULL,
    guide_clearance REAL NOT NULL, guide_tolerance REAL NOT NULL, knife_tolerance REAL NOT NULL, source TEXT,
    UNIQUE (thickness, width)
);

CREATE TABLE items (
    id INTEGER PRIMARY KEY, designation TEXT NOT NULL, key TEXT NOT NULL UNIQUE, search TEXT,
    name TEXT, kind TEXT NOT NULL, grade INTEGER REFERENCES grades, thickness REAL, section INTEGER REFERENCES sections,
    cutting TEXT, length REAL, width REAL, diameter REAL, drawing TEXT, revision TEXT, allowance REAL, rotation TEXT,
    mass REAL
);
CREATE INDEX items_by_designation ON items (designation COLLATE NOCASE);
-- `part` is the JSON of a job's part.
CREATE TABLE drawings (item INTEGER PRIMARY KEY REFERENCES items ON DELETE CASCADE, part TEXT NOT NULL);
CREATE TABLE components (
    id INTEGER PRIMARY KEY, search TEXT,
    parent INTEGER NOT NULL REFERENCES items ON DELETE CASCADE, item INTEGER NOT NULL REFERENCES items,
    quantity INTEGER NOT NULL, UNIQUE (parent, item)
);
CREATE INDEX components_by_item ON components (item);
CREATE TABLE operations (
    id INTEGER PRIMARY KEY, search TEXT,
    item INTEGER NOT NULL REFERENCES items ON DELETE CASCADE, step INTEGER, operation TEXT NOT NULL,
    equipment TEXT, minutes REAL, cost REAL, kim REAL, note TEXT, UNIQUE (item, step)
);

CREATE TABLE orders (
    id INTEGER PRIMARY KEY, number TEXT NOT NULL, key TEXT NOT NULL UNIQUE, search TEXT,
    customer TEXT, due TEXT, note TEXT,
    ordered INTEGER NOT NULL DEFAULT 0, nested INTEGER NOT NULL DEFAULT 0, cut INTEGER NOT NULL DEFAULT 0,
    state TEXT NOT NULL DEFAULT 'new'
);
CREATE TABLE order_lines (
    id INTEGER PRIMARY KEY, search TEXT,
    "order" INTEGER NOT NULL REFERENCES orders ON DELETE CASCADE, item INTEGER NOT NULL REFERENCES items,
    quantity INTEGER NOT NULL, UNIQUE ("order", item)
);
CREATE INDEX order_lines_by_item ON order_lines (item);
-- The lines unfolded into parts, with the sums of `credits`.
CREATE TABLE order_parts (
    id INTEGER PRIMARY KEY, search TEXT,
    "order" INTEGER NOT NULL REFERENCES orders ON DELETE CASCADE, item INTEGER NOT NULL REFERENCES items,
    ordered INTEGER NOT NULL, nested INTEGER NOT NULL DEFAULT 0, cut INTEGER NOT NULL DEFAULT 0, UNIQUE ("order", item)
);
CREATE INDEX order_parts_by_item ON order_parts (item);

CREATE TABLE plans (
    id INTEGER PRIMARY KEY, number TEXT NOT NULL, key TEXT NOT NULL UNIQUE, search TEXT,
    fingerprint TEXT NOT NULL UNIQUE, ticket TEXT NOT NULL, state TEXT NOT NULL, time TEXT NOT NULL,
    name TEXT, orders TEXT, cutting TEXT, grade TEXT, thickness REAL, section TEXT, machine TEXT,
    sheets INTEGER, parts INTEGER, stock_grams INTEGER, parts_grams INTEGER, remnant_grams INTEGER, scrap_grams INTEGER,
    kim REAL, net_kim REAL, minutes REAL, cost REAL,
    CHECK (stock_grams = parts_grams + remnant_grams + scrap_grams)
);
CREATE INDEX plans_by_ticket ON plans (ticket);
CREATE UNIQUE INDEX one_acceptance_a_ticket ON plans (ticket) WHERE state = 'accepted';
CREATE TABLE plan_files (plan INTEGER PRIMARY KEY REFERENCES plans ON DELETE CASCADE, json TEXT NOT NULL);
-- Figures are for all `quantity` pieces together.
CREATE TABLE plan_parts (
    plan INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE, part TEXT NOT NULL,
    item INTEGER REFERENCES items ON DELETE SET NULL, quantity INTEGER NOT NULL,
    blank_grams REAL NOT NULL, gross_grams REAL NOT NULL, net_grams REAL NOT NULL, minutes REAL, cutting_cost REAL,
    PRIMARY KEY (plan, part)
) WITHOUT ROWID;
CREATE INDEX plan_parts_by_item ON plan_parts (item);
-- What reserved and accepted plans make for orders.
CREATE TABLE credits (
    plan INTEGER NOT NULL REFERENCES plans, "order" INTEGER NOT NULL REFERENCES orders,
    item INTEGER NOT NULL REFERENCES items, quantity INTEGER NOT NULL, PRIMARY KEY ("order", item, plan)
) WITHOUT ROWID;
CREATE INDEX credits_by_plan ON credits (plan, item);
CREATE INDEX credits_by_item ON credits (item);

-- A lot of like pieces. `grams` is the mass of one; the balances are the sums of its ledger.
CREATE TABLE stock (
    id INTEGER PRIMARY KEY, number TEXT NOT NULL, key TEXT NOT NULL UNIQUE, search TEXT,
    form TEXT, grade INTEGER NOT NULL REFERENCES grades, thickness REAL, section INTEGER REFERENCES sections,
    length REAL, width REAL, contours TEXT, grams INTEGER, heat TEXT, location TEXT,
    parent INTEGER REFERENCES stock, plan INTEGER REFERENCES plans,
    on_hand INTEGER NOT NULL DEFAULT 0, reserved INTEGER NOT NULL DEFAULT 0,
    CHECK (0 <= reserved AND reserved <= on_hand)
);
CREATE INDEX stock_by_material ON stock (grade, thickness);
CREATE INDEX stock_by_plan ON stock (plan);
-- `quantity` changes what is on hand, `held` what is reserved.
CREATE TABLE ledger (
    id INTEGER PRIMARY KEY, search TEXT, time TEXT NOT NULL, entry TEXT NOT NULL,
    stock INTEGER NOT NULL REFERENCES stock, quantity INTEGER NOT NULL, held INTEGER NOT NULL,
    plan INTEGER REFERENCES plans, note TEXT
);
CREATE INDEX ledger_by_stock ON ledger (stock);
CREATE INDEX ledger_by_plan ON ledger (plan);
CREATE TRIGGER ledger_moves_stock AFTER INSERT ON ledger BEGIN
    UPDATE stock SET on_hand = on_hand + NEW.quantity, reserved = reserved + NEW.held WHERE id = NEW.stock;
END;
