//! The reference data that ships with the program. Each row is offered to a database once, and is then the user's.

use crate::shop::database::Connection;

use crate::shop::database::failure::Outcome;
use crate::shop::database::fold;
use crate::shop::editing::edit::{self, Target};
use crate::shop::{Record, Register};

macro_rules! table {
    ($register:ident, $name:literal) => {
        (Register::$register, include_str!(concat!("../../../assets/reference/", $name, ".csv")))
    };
}

const TABLES: [(Register, &str); 12] = [
    table!(Settings, "settings"),
    table!(Grades, "grades"),
    table!(Sheets, "sheets"),
    table!(Sections, "sections"),
    table!(Machines, "machines"),
    table!(Charts, "charts"),
    table!(Charts, "charts_plasma"),
    table!(Charts, "charts_laser"),
    table!(Charts, "charts_nozzles"),
    table!(Bridges, "bridges"),
    table!(StripTolerances, "strip_tolerances"),
    table!(KFactors, "k_factors"),
];

/// Those that hold reference data, each after those that it refers to.
#[cfg(any(test, feature = "window"))]
pub(in crate::shop) fn registers() -> Vec<Register> {
    let mut registers = TABLES.map(|(register, _)| register).to_vec();
    registers.dedup();
    registers
}

fn edition() -> String {
    fold::digest(&TABLES.map(|(_, text)| text).concat().replace('\r', ""))
}

pub(in crate::shop) fn is_behind(database: &Connection) -> Outcome<bool> {
    let found: Option<Option<String>> = database.first("SELECT reference_edition FROM settings", ())?;
    Ok(found.flatten() != Some(edition()))
}

/// Adds the rows that are new to this database, unless the user has a row of the same name.
pub(in crate::shop) fn offer(database: &Connection) -> Outcome<()> {
    for (register, text) in TABLES {
        let mut lines = text.lines().filter(|line| !line.starts_with('#')).map(|line| line.split(';'));
        let Some(keys) = lines.next() else { continue };
        for values in lines {
            let record: Record = keys.clone().zip(values).collect();
            let identity: Vec<&str> =
                register.table().identity.iter().map(|key| record.get(key).unwrap_or("")).collect();
            let offer = "INSERT INTO offered VALUES (?, ?) ON CONFLICT DO NOTHING";
            let first_time = database.execute(offer, (register.name(), identity.join(";")))?;
            if first_time == 1 && edit::matching(database, register, &record)?.is_none() {
                edit::save(database, register, Target::New, &record)?;
            }
        }
    }
    database.execute("UPDATE settings SET reference_edition = ?", [edition()])?;
    Ok(())
}
