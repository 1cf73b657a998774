//! The database as a whole: opening and upgrading it, its backups, and copies between a file and a server.

pub(super) mod backups;
mod copying;
pub(super) mod open;
mod replacing;
mod side_files;
mod upgrade;
