//! Finds the lots in the store that a row of a stock-take may stand for.

use std::collections::{HashMap, HashSet, VecDeque};

use serde::Deserialize;

use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::{Connection, params};
use crate::text::msg;

const TRAITS: &str =
    "SELECT id, on_hand, grade, thickness, section, form, length, width, variety, heat, location, owner FROM stock";

/// Which of a lot's variety, heat, place and owner a row states. One that it leaves out may be any.
type Stated = [bool; 4];

/// What tells one lot from another.
#[derive(Deserialize)]
pub(super) struct Traits {
    id: i64,
    on_hand: i64,
    grade: i64,
    thickness: Option<f64>,
    section: Option<i64>,
    form: String,
    length: Option<f64>,
    width: Option<f64>,
    variety: Option<String>,
    heat: Option<String>,
    location: Option<String>,
    owner: Option<String>,
}

impl Traits {
    pub fn of(database: &Connection, lot: i64) -> Outcome<Self> {
        database.one(&format!("{TRAITS} WHERE id = :lot"), params![lot])
    }

    fn particulars(&self) -> [&Option<String>; 4] {
        [&self.variety, &self.heat, &self.location, &self.owner]
    }

    /// The same for lots that such a row cannot tell apart.
    fn key(&self, stated: Stated) -> String {
        let metal = (self.grade, self.thickness, self.section, &self.form, self.length, self.width);
        let particulars: Vec<_> = self.particulars().into_iter().zip(stated).filter(|(_, stated)| *stated).collect();
        format!("{metal:?} {particulars:?}")
    }
}

/// The lots that were on hand before the table was read.
pub(super) struct LotsOnHand {
    lots: Vec<Traits>,
    /// Places in `lots`, oldest first. Each index is made when a row first needs it.
    indexes: HashMap<Stated, HashMap<String, VecDeque<usize>>>,
}

impl LotsOnHand {
    pub fn read(database: &Connection) -> Outcome<Self> {
        let lots = database.all(&format!("{TRAITS} WHERE on_hand > 0 ORDER BY id"), params![])?;
        Ok(Self { lots, indexes: HashMap::new() })
    }

    /// The like lot that is not counted yet. Of several, one that has the row's count already; otherwise the row must
    /// say which it means.
    pub fn like(&mut self, row: &Traits, count: i64, counted: &HashSet<i64>) -> Outcome<Option<i64>> {
        let lots = &self.lots;
        let stated = row.particulars().map(Option::is_some);
        let index = self.indexes.entry(stated).or_insert_with(|| {
            let mut index: HashMap<String, VecDeque<usize>> = HashMap::new();
            for (place, lot) in lots.iter().enumerate() {
                index.entry(lot.key(stated)).or_default().push_back(place);
            }
            index
        });
        let Some(alike) = index.get_mut(&row.key(stated)) else { return Ok(None) };
        while alike.front().is_some_and(|&place| counted.contains(&lots[place].id)) {
            alike.pop_front();
        }
        let open = alike.iter().map(|&place| &lots[place]).filter(|lot| !counted.contains(&lot.id));
        if let Some(agreeing) = open.clone().find(|lot| lot.on_hand == count) {
            return Ok(Some(agreeing.id));
        }
        let open: Vec<&Traits> = open.collect();
        require(open.len() < 2, || msg!("table-several-lots", count = open.len()))?;
        Ok(open.first().map(|lot| lot.id))
    }
}
