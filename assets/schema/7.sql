-- Format 7: the week is planned in one go.

-- A piece may fill a sheet if it is due no more than so many days after the last day that is planned.
ALTER TABLE settings ADD COLUMN early_days REAL DEFAULT 30;

-- Planning leaves sheets that are `locked` as they are. `turn` is the place that the planner has dragged them to: the
-- number of a day, and a fraction for their order within it. Without one they go by the day on which they are due.
ALTER TABLE queue ADD COLUMN locked INTEGER NOT NULL DEFAULT 0;
ALTER TABLE queue ADD COLUMN turn REAL;
