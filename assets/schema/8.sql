-- Format 8: the shop records each time that a backup or another shop was put in its place.

-- `kept` is the file that holds what the shop had before.
CREATE TABLE restores (
    id INTEGER PRIMARY KEY, search TEXT, time TEXT NOT NULL, source TEXT NOT NULL, kept TEXT, who TEXT
);
