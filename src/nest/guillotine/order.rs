//! A shearing job in whole micrometres.

use fastrand::Rng;

use super::tree::{CutTree, Fit, Limits, Size, Way, area};
use crate::nest::supply::{granule, round_up};

#[derive(Clone, Debug)]
pub(super) struct Item {
    /// One for each way that it may lie.
    pub sizes: Vec<Size>,
    pub demand: u32,
    pub area: f64,
    pub urgency: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Source {
    pub size: Size,
    pub cost: f64,
    pub count: Option<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Order {
    pub items: Vec<Item>,
    pub sources: Vec<Source>,
    pub limits: Limits,
}

/// The best place found so far for one part.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub sheet: usize,
    pub space: usize,
    pub fit: Fit,
    pub loss: f64,
}

/// A source of chance, and the odds in 256 of overlooking a place or of cutting it the worse way.
pub(super) type Blink<'a> = Option<(&'a mut Rng, u8)>;

impl Order {
    pub fn part_count(&self) -> u64 {
        self.items.iter().map(|item| u64::from(item.demand)).sum()
    }

    pub fn parts_area(&self) -> f64 {
        self.items.iter().map(|item| item.area * f64::from(item.demand)).sum()
    }

    pub fn wants_all(&self, sheet: &CutTree) -> bool {
        sheet.counts().into_iter().all(|(item, count)| count <= self.items[item].demand)
    }

    /// How many times a sheet can be cut from what is left.
    pub fn repeats_of(&self, sheet: &CutTree) -> u32 {
        let limits = sheet.counts().into_iter().map(|(item, count)| self.items[item].demand / count);
        limits.chain(self.sources[sheet.source].count).min().unwrap_or(0)
    }

    /// Strikes out what a sheet makes and takes, or with negative `times` puts it back.
    pub fn book(&mut self, sheet: &CutTree, times: i64) {
        let strike = |count: &mut u32| *count = (i64::from(*count) - times) as u32;
        sheet.items().for_each(|item| strike(&mut self.items[item as usize].demand));
        self.sources[sheet.source].count.iter_mut().for_each(strike);
    }

    /// The sheet without the parts that are not wanted, unless none is.
    pub fn trimmed(&self, sheet: &CutTree) -> Option<CutTree> {
        let mut trimmed = sheet.clone();
        for (item, count) in sheet.counts() {
            for _ in self.items[item].demand..count {
                let node = trimmed.nodes.iter().rposition(|node| node.item == Some(item as u32))?;
                trimmed.remove(node, &mut Vec::new());
            }
        }
        trimmed.survey(&self.limits);
        (!trimmed.nodes.is_empty()).then_some(trimmed)
    }

    /// Two plans differ in cost by at least this.
    pub fn granule(&self) -> f64 {
        granule(self.sources.iter().map(|source| source.cost))
    }

    pub fn least_cost(&self) -> f64 {
        round_up(self.bound(), self.granule())
    }

    /// Improves on `best` from the spaces of one sheet.
    pub fn look(&self, sheet: &CutTree, number: usize, item: u32, mut blink: Blink, best: &mut Option<Place>) {
        for &size in &self.items[item as usize].sizes {
            for (index, space) in sheet
                .spaces
                .iter()
                .enumerate()
                .filter(|(_, space)| size[0] <= space.size[0] && size[1] <= space.size[1])
            {
                let [overlooks, errs] = blink
                    .as_mut()
                    .map_or([false; 2], |(random, odds)| random.u16(..).to_le_bytes().map(|draw| draw < *odds));
                let found = space
                    .fit(item, size, &self.limits, if errs { Way::Worse } else { Way::Better })
                    .filter(|_| !overlooks || best.is_none() && !errs);
                if let Some((fit, loss)) = found.filter(|(_, loss)| best.is_none_or(|best| *loss < best.loss)) {
                    *best = Some(Place { sheet: number, space: index, fit, loss });
                }
            }
        }
    }

    /// Puts a part in its best place on a sheet, if it has one.
    pub fn put(&self, sheet: &mut CutTree, item: u32) -> bool {
        let mut best = None;
        self.look(sheet, 0, item, None, &mut best);
        best.inspect(|place| sheet.insert(place.space, item, place.fit, &self.limits)).is_some()
    }

    /// A new sheet with one part on it. The first stage runs along `axis` if the shears allow.
    pub fn open(&self, source: usize, axis: usize, item: u32) -> Option<CutTree> {
        let sheets = [axis, 1 - axis].into_iter().map(|axis| CutTree::new(source, self.sources[source].size, axis));
        sheets.into_iter().find_map(|mut sheet| self.put(&mut sheet, item).then_some(sheet))
    }

    /// A cost that no plan can beat: by area, and on one size of sheet also by dual feasible functions, which round
    /// sizes so that parts too large to share a sheet count for more.
    pub fn bound(&self) -> f64 {
        let mut sources: Vec<&Source> = self.sources.iter().filter(|source| area(source.size) > 0.0).collect();
        sources.sort_by(|a, b| (a.cost / area(a.size)).total_cmp(&(b.cost / area(b.size))));
        let (mut left, mut bound) = (self.parts_area(), 0.0);
        for source in &sources {
            let sheets = (left / area(source.size)).min(source.count.map_or(f64::MAX, f64::from));
            (left, bound) = (left - sheets * area(source.size), bound + sheets * source.cost);
        }
        let [source] = sources[..] else { return bound };
        let rounded = |function: u64, size: u64, room: u64| match function {
            0 => size as f64 / room as f64,
            1..=4 if (size * (function + 1)).is_multiple_of(room) => size as f64 / room as f64,
            1..=4 => (size * (function + 1) / room) as f64 / function as f64,
            _ if size * 20 < room * (function - 4) => 0.0,
            _ if (room - size) * 20 < room * (function - 4) => 1.0,
            _ => size as f64 / room as f64,
        };
        let functions = (0..15).flat_map(|x| (0..15).map(move |y| (x, y))).take(if self.items.len() > 20_000 {
            1
        } else {
            usize::MAX
        });
        let total = |(x, y)| {
            let share = |item: &Item| {
                let fitting = item.sizes.iter().filter(|size| size[0] <= source.size[0] && size[1] <= source.size[1]);
                let shares =
                    fitting.map(|size| rounded(x, size[0], source.size[0]) * rounded(y, size[1], source.size[1]));
                shares.reduce(f64::min).unwrap_or(0.0) * f64::from(item.demand)
            };
            self.items.iter().map(share).sum::<f64>() * source.cost
        };
        functions.map(total).fold(bound, f64::max)
    }
}
