CREATE TABLE k_factors (id INTEGER PRIMARY KEY, search TEXT, radius_ratio REAL NOT NULL, k_factor REAL NOT NULL, source TEXT);
