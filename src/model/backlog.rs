//! The pieces of a job that are still to be placed, in the order in which they are needed.

use std::collections::HashMap;

use jiff::civil::Date;

use super::{Job, Layout, Quantity};

/// The pieces of one part for one order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct BacklogLine {
    /// The part's index in the job.
    pub part: usize,
    pub count: u32,
    /// The last day there is, for pieces that have none.
    pub due: Date,
    /// They only fill sheets that other pieces have opened.
    pub may_wait: bool,
}

/// The earliest due come first. The lines of one order stand together, so that it is finished before the next is begun.
#[derive(Clone, Debug)]
pub(crate) struct Backlog {
    lines: Vec<BacklogLine>,
    parts: usize,
}

impl Backlog {
    /// `None` where dates have nothing to steer: all is due at once, or the job has fillers of its own.
    pub fn of(job: &Job) -> Option<Self> {
        if job.parts.iter().any(|part| part.quantity == Quantity::Fill) {
            return None;
        }
        let ranks: HashMap<&String, usize> = job.orders.iter().zip(0..).collect();
        let mut ranked = Vec::new();
        for (number, part) in job.parts.iter().enumerate() {
            let mut left = part.quantity.required();
            for share in &part.orders {
                let count = left.min(share.quantity);
                left -= count;
                let due = share.due.unwrap_or(Date::MAX);
                let line = BacklogLine { part: number, count, due, may_wait: share.may_wait };
                ranked.push((line, ranks.get(&share.order).copied()));
            }
            ranked.push((BacklogLine { part: number, count: left, due: Date::MAX, may_wait: false }, None));
        }
        ranked.retain(|(line, _)| line.count > 0);
        ranked.sort_by_key(|(line, rank)| (line.may_wait, line.due, rank.unwrap_or(usize::MAX)));
        let lines: Vec<BacklogLine> = ranked.into_iter().map(|(line, _)| line).collect();
        let first = lines.first()?.due;
        let is_steered = lines.iter().any(|line| line.may_wait || line.due != first);
        is_steered.then_some(Self { lines, parts: job.parts.len() })
    }

    pub fn lines(&self) -> &[BacklogLine] {
        &self.lines
    }

    /// Of each part, the pieces of the lines that are `counted`.
    pub fn counts(&self, is_counted: impl Fn(&BacklogLine) -> bool) -> Vec<u32> {
        let mut counts = vec![0; self.parts];
        for line in self.lines.iter().filter(|line| is_counted(line)) {
            counts[line.part] += line.count;
        }
        counts
    }

    /// Of each part, the pieces that are due first. `None` once all that is left may wait.
    pub fn due_first(&self) -> Option<Vec<u32>> {
        let first = self.lines.first().filter(|line| !line.may_wait)?;
        Some(self.counts(|line| line.due == first.due && !line.may_wait))
    }

    /// Takes so many pieces of each part, the earliest due first.
    pub fn take(&mut self, counts: &[u32]) {
        let mut left = counts.to_vec();
        for line in &mut self.lines {
            let taken = line.count.min(left[line.part]);
            line.count -= taken;
            left[line.part] -= taken;
        }
        self.lines.retain(|line| line.count > 0);
    }
}

impl Layout {
    /// Of each of the job's parts, on one sheet.
    pub(crate) fn counts(&self, job: &Job) -> Vec<u32> {
        let mut counts = vec![0; job.parts.len()];
        for number in self.part_numbers(job) {
            counts[number] += 1;
        }
        counts
    }

    /// The day on which its earliest piece is due, as far as the job says.
    pub(crate) fn due(&self, job: &Job) -> Option<Date> {
        let day_of = |(part, order): (usize, Option<&str>)| {
            job.parts[part].orders.iter().find(|share| Some(share.order.as_str()) == order)?.due
        };
        self.pieces_by_order(job).into_keys().filter_map(day_of).min()
    }
}

impl Job {
    /// The same job for so many pieces of each part, none of which is due before another.
    pub(crate) fn with_counts(&self, counts: &[u32]) -> Self {
        let mut job = self.clone();
        for (part, count) in job.parts.iter_mut().zip(counts) {
            part.quantity = Quantity::Count(*count);
            part.orders.clear();
        }
        job.parts.retain(|part| part.quantity != Quantity::Count(0));
        job
    }

    /// The area of so many pieces of each part.
    pub(crate) fn area_of(&self, counts: &[u32]) -> f64 {
        self.parts.iter().zip(counts).map(|(part, count)| part.shape.area() * f64::from(*count)).sum()
    }

    /// Leaves the stock that these layouts have not taken.
    pub(crate) fn use_up(&mut self, layouts: &[Layout]) {
        for stock in &mut self.stock {
            let taken: u32 = layouts.iter().filter(|layout| layout.stock == stock.id).map(|layout| layout.repeat).sum();
            stock.count = stock.count.map(|count| count.saturating_sub(taken));
            if taken > 0 {
                stock.placed.clear();
            }
        }
        self.stock.retain(|stock| stock.count != Some(0));
    }
}
