//! Ruin and recreate towards a goal, after Gardeyn and Wauters: allow less stock than the best plan takes, and tear out
//! and refit a few parts at a time until none is left over.

use fastrand::Rng;

use super::mix;
use super::order::{Order, Place};
use super::packing::Packing;
use super::tree::{CutTree, area};
use crate::control::Meter;

/// A part is offered to at most this many sheets.
const WINDOW: usize = 150;
/// A step is taken if it is no worse than the state up to this many steps ago.
const HISTORY: usize = 1500;
/// With little time, up to this many for each millisecond, over the square of the number of parts.
const HISTORY_A_MILLISECOND: f64 = 3000.0;
const SHORTEST_HISTORY: usize = 100;
/// A descent is stuck after this many steps without gain, times the square of the number of parts.
const STUCK: usize = 10;
/// Parts.
const SMALL_ORDER: usize = 30;
/// A step tries no more than this many of the parts that were already left over.
const RETRIED: usize = 40;

pub(super) struct Search<'a> {
    order: &'a Order,
    random: Rng,
    now: Packing,
    /// The most that the sheets may cost.
    goal: f64,
    /// How many sheets of each size it means to take. Empty where any will do.
    mix: Vec<usize>,
    /// Those that it has taken for this goal. The roomiest mix may not hold parts that another would.
    tried_mixes: Vec<Vec<usize>>,
    /// The length of the history.
    memory: usize,
    /// Each sheet that this step has changed, as it was.
    saved: Vec<(usize, CutTree)>,
    /// Shortage and lack of worth, now and in the last steps.
    score: (f64, f64),
    history: Vec<(f64, f64)>,
    steps: usize,
    /// The least shortage of this descent, and its step. A descent that is stuck lets the shortage rise, and begins
    /// anew.
    lowest: f64,
    lowered_at: usize,
    stuck_after: usize,
}

impl<'a> Search<'a> {
    pub fn new(order: &'a Order, now: Packing, random: Rng) -> Self {
        let parts: usize = order.items.iter().map(|item| item.demand as usize).sum();
        let (saved, history, stuck_after) = (Vec::new(), Vec::new(), (STUCK * parts * parts).max(100));
        Self {
            order,
            random,
            now,
            goal: f64::MAX,
            mix: Vec::new(),
            tried_mixes: Vec::new(),
            memory: (stuck_after / 8).min(HISTORY),
            saved,
            score: (0.0, 0.0),
            history,
            steps: 0,
            lowest: f64::MAX,
            lowered_at: 0,
            stuck_after,
        }
    }

    /// A long history finds better packings, but a large order would not come down from it in so many milliseconds.
    pub fn within(mut self, milliseconds: f64) -> Self {
        let parts = self.order.part_count() as f64;
        let affordable = (HISTORY_A_MILLISECOND * milliseconds / parts.powi(2)) as usize;
        self.memory = self.memory.min(affordable.max(SHORTEST_HISTORY));
        self
    }

    /// The largest parts first, each in its best place.
    pub fn first(order: &'a Order, random: Rng, meter: &mut Meter) -> Packing {
        let mut search = Self::new(order, Packing { sheets: Vec::new(), left_over: Vec::new() }, random);
        let mut items: Vec<u32> = (0..order.items.len() as u32).collect();
        let key = |item: &u32| (order.items[*item as usize].urgency, order.items[*item as usize].area);
        items.sort_by(|a, b| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal));
        for item in items {
            let window = if meter.is_over() { 4 } else { 20 * WINDOW };
            let mut left = order.items[item as usize].demand;
            while left > 0 {
                let sheets = search.now.sheets.len();
                match search.best_place(item, sheets.saturating_sub(window)..sheets) {
                    Some(place) => search.now.sheets[place.sheet].insert(place.space, item, place.fit, &order.limits),
                    None if search.open(item, true) => {}
                    None => break,
                }
                meter.charge(sheets.min(window) as f64 * 2e-5);
                left -= 1;
            }
            search.now.left_over.extend(std::iter::repeat_n(item, left as usize));
        }
        search.now
    }

    /// A packing from one thread in a short time.
    pub fn quick(order: &'a Order, mut random: Rng, meter: &mut Meter) -> Packing {
        let mut best = Self::first(order, random.fork(), meter);
        let (mut search, least, step) = (Self::new(order, best.clone(), random), order.least_cost(), order.granule());
        while best.left_over.is_empty() && best.cost(order) > least + step / 2.0 {
            search.aim(&best, best.cost(order) - step / 2.0);
            let Some(cheaper) = search.fit_all(meter) else { break };
            best = cheaper;
        }
        best
    }

    /// Starts from `best` less the emptiest sheets, so that the rest cost no more than `goal`.
    pub fn aim(&mut self, best: &Packing, goal: f64) {
        if goal != self.goal {
            self.tried_mixes.clear();
        }
        (self.now, self.goal) = (best.clone(), goal);
        self.mix.clear();
        if self.chooses_mixes()
            && best.cost(self.order) > goal
            && let Some(mut mix) = mix::draw(self.order, best, goal, &self.tried_mixes, &mut self.random)
        {
            mix.dropped.sort_unstable();
            for number in mix.dropped.into_iter().rev() {
                self.now.left_over.extend(self.now.sheets.swap_remove(number).items());
            }
            self.tried_mixes.push(mix.counts.clone());
            self.mix = mix.counts;
            let left_over = std::mem::take(&mut self.now.left_over);
            self.recreate(left_over, f64::MAX);
            self.saved.clear();
        }
        while self.now.cost(self.order) > goal {
            let emptiness = |sheet: &CutTree| sheet.worth / area(sheet.size).powi(2);
            let sheets = self.now.sheets.iter().enumerate();
            let Some((emptiest, _)) = sheets.max_by(|a, b| emptiness(a.1).total_cmp(&emptiness(b.1))) else { break };
            self.now.left_over.extend(self.now.sheets.swap_remove(emptiest).items());
        }
        self.begin();
    }

    /// Starts from `best` with one sheet only so long.
    pub fn aim_shorter(&mut self, best: &Packing, sheet: usize, length: u64) {
        (self.now, self.goal) = (best.clone(), best.cost(self.order) + self.order.granule() / 2.0);
        self.mix.clear();
        self.now.sheets[sheet].shorten_to(length, &mut self.now.left_over, &self.order.limits);
        self.begin();
    }

    fn begin(&mut self) {
        self.score = (self.now.shortage(self.order), -self.now.worth());
        self.history = vec![self.score; self.memory];
        (self.lowest, self.lowered_at) = (f64::MAX, self.steps);
    }

    /// The first packing met that leaves nothing over.
    pub fn fit_all(&mut self, meter: &mut Meter) -> Option<Packing> {
        while !self.now.left_over.is_empty() {
            self.advance(meter)?;
        }
        let mut found = self.now.clone();
        found.sheets.retain(|sheet| !sheet.nodes.is_empty());
        found.sheets.iter_mut().for_each(|sheet| sheet.release_end(&self.order.limits));
        Some(found)
    }

    /// The best packing met that beats `best`.
    pub fn outdo(&mut self, best: &Packing, meter: &mut Meter) -> Option<Packing> {
        let (mut found, mut record): (Option<Packing>, _) = (None, (best.shortage(self.order), f64::MAX));
        while self.advance(meter).is_some() {
            if self.score < record && self.now.beats(found.as_ref().unwrap_or(best), self.order) {
                (found, record) = (Some(self.now.clone()), self.score);
            }
        }
        found
    }

    /// Where it stands, with what is left over on further sheets.
    pub fn completed(&mut self) -> Packing {
        let left_over = std::mem::take(&mut self.now.left_over);
        self.goal = f64::MAX;
        self.recreate(left_over, f64::MAX);
        self.saved.clear();
        self.now.clone()
    }

    /// One step, unless the meter has run out.
    fn advance(&mut self, meter: &mut Meter) -> Option<()> {
        (!self.steps.is_multiple_of(16) || !meter.is_over()).then(|| {
            self.step();
            meter.charge(0.005 + 3e-4 * self.now.sheets.len().min(WINDOW) as f64);
        })
    }

    fn step(&mut self) {
        let (count, left_over) = (self.now.sheets.len(), self.now.left_over.clone());
        self.random.shuffle(&mut self.now.left_over);
        let mut pending = self.now.left_over.split_off(left_over.len().saturating_sub(RETRIED));
        self.ruin(&mut pending);
        self.recreate(pending, self.score.0.max(self.history[self.steps % self.history.len()].0));
        let score = (self.now.shortage(self.order), -self.now.worth());
        let slot = self.steps % self.history.len();
        let past = &mut self.history[slot];
        if score <= *past || score <= self.score {
            self.score = score;
            self.saved.clear();
            self.now.sheets.retain(CutTree::is_open);
        } else {
            self.now.sheets.truncate(count);
            self.saved
                .drain(..)
                .filter(|(number, _)| *number < count)
                .for_each(|(number, sheet)| self.now.sheets[number] = sheet);
            self.now.left_over = left_over;
        }
        *past = self.score;
        self.steps += 1;
        if self.score.0 < self.lowest {
            (self.lowest, self.lowered_at) = (self.score.0, self.steps);
        } else if self.steps - self.lowered_at > self.stuck_after && self.score.0 > 0.0 {
            let shortage = self.score.0 * (1.0 + self.random.f64());
            self.history.fill((shortage, 0.0));
            (self.lowest, self.lowered_at) = (f64::MAX, self.steps);
        }
    }

    /// In a small order whole sheets are emptied so often that the steps try every mix of sizes by themselves.
    pub fn chooses_mixes(&self) -> bool {
        self.order.sources.len() > 1 && !self.is_small()
    }

    fn is_small(&self) -> bool {
        self.stuck_after < STUCK * SMALL_ORDER * SMALL_ORDER
    }

    fn change(&mut self, number: usize) -> &mut CutTree {
        if self.saved.iter().all(|(saved, _)| *saved != number) {
            self.saved.push((number, self.now.sheets[number].clone()));
        }
        &mut self.now.sheets[number]
    }

    fn ruin(&mut self, freed: &mut Vec<u32>) {
        let (count, limits) = (self.now.sheets.len(), self.order.limits);
        for _ in 0..if count == 0 { 0 } else { self.random.usize(2..9) } {
            // Of two sheets, the one with more free metal.
            let [one, other] = [(); 2].map(|()| self.random.usize(..count));
            let number = if self.now.sheets[one].worth > self.now.sheets[other].worth { one } else { other };
            let nodes = self.now.sheets[number].nodes.len();
            match self.random.usize(..=nodes) {
                node if node < nodes => self.change(number).remove(node, freed),
                _ => {
                    let sheet = self.change(number);
                    freed.extend(sheet.nodes.drain(..).filter_map(|node| node.item));
                }
            }
        }
        for (number, _) in &self.saved {
            let sheet = &mut self.now.sheets[*number];
            if limits.free && self.random.bool() {
                sheet.tighten();
            }
            sheet.survey(&limits);
            if !sheet.is_open() {
                sheet.spaces.clear();
            }
        }
    }

    /// Gives up once the shortage is past `tolerated`.
    fn recreate(&mut self, items: Vec<u32>, tolerated: f64) {
        let (order, noise, by_side) = (self.order, self.random.f64().powi(2), self.random.u8(..3) == 0);
        let key = |item: u32| {
            let part = &order.items[item as usize];
            let size = if by_side { part.sizes[0][0].max(part.sizes[0][1]) as f64 } else { part.area };
            (size * part.urgency * (1.0 - noise * self.random.f64()), item)
        };
        let mut keyed: Vec<(f64, u32)> = items.into_iter().map(key).collect();
        keyed.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (start, mut shortage) =
            (self.random.usize(..=self.now.sheets.len().saturating_sub(WINDOW)), self.now.shortage(order));
        for (_, item) in keyed {
            let count = self.now.sheets.len();
            let changed: Vec<usize> =
                if count > WINDOW { self.saved.iter().map(|(number, _)| *number).collect() } else { Vec::new() };
            let hopeless = shortage > tolerated;
            let place =
                if hopeless { None } else { self.best_place(item, (start..count.min(start + WINDOW)).chain(changed)) };
            match place {
                Some(place) => self.change(place.sheet).insert(place.space, item, place.fit, &order.limits),
                None if !hopeless && self.open(item, false) => drop(self.change(count)),
                None => {
                    shortage += (order.items[item as usize].area * order.items[item as usize].urgency).round();
                    self.now.left_over.push(item);
                }
            }
        }
    }

    fn best_place(&mut self, item: u32, sheets: impl Iterator<Item = usize>) -> Option<Place> {
        // In a small order the greedy choices are soon all tried, so every other step strays far from them.
        let odds = if self.steps % 2 == 1 && self.is_small() { 110 } else { 5 };
        let mut best = None;
        sheets.for_each(|number| {
            self.order.look(&self.now.sheets[number], number, item, Some((&mut self.random, odds)), &mut best)
        });
        best
    }

    /// Starts a sheet that the goal and the stock allow: any, or if `thrifty`, that of the cheapest metal.
    fn open(&mut self, item: u32, thrifty: bool) -> bool {
        let (order, sheets) = (self.order, &self.now.sheets);
        let to_spend = if self.goal == f64::MAX { f64::MAX } else { self.goal - self.now.cost(order) };
        let mut sources: Vec<usize> =
            (0..order.sources.len()).filter(|&source| order.sources[source].cost <= to_spend).collect();
        self.random.shuffle(&mut sources);
        if thrifty {
            let rate = |source: &usize| (order.sources[*source].cost * 1e18 / area(order.sources[*source].size)) as f32;
            sources.sort_by(|a, b| {
                rate(a).total_cmp(&rate(b)).then(order.sources[*b].cost.total_cmp(&order.sources[*a].cost))
            });
        }
        let taken = |source| sheets.iter().filter(|sheet| sheet.source == source && sheet.is_open()).count();
        // The sizes that the mix still lacks go first.
        sources.sort_by_key(|&source| self.mix.get(source).is_some_and(|&count| taken(source) >= count));
        let axis = self.random.usize(..2);
        let mut in_stock = sources
            .into_iter()
            .filter(|&source| order.sources[source].count.is_none_or(|count| taken(source) < count as usize));
        let sheet = in_stock.find_map(|source| order.open(source, axis, item));
        sheet.map(|sheet| self.now.sheets.push(sheet)).is_some()
    }
}
