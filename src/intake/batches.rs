//! Parts gathered by material, with those of one shape made one.

use super::Intake;
use crate::geometry::congruence::Outlines;
use crate::geometry::{Curve, Pose};
use crate::model::{Bend, Job, Part, Quantity};
use crate::setup::Metal;
use crate::text::{Message, Origin, Warning, msg};

/// The line of merged parts is called by all their names, so no more are merged than fit in so many letters.
const MOST_LETTERS: usize = 120;

/// A line of an order.
#[derive(Clone, Debug)]
pub(crate) struct Ordered {
    pub part: Part,
    /// Its quantity is not just the 1 of a drawing that states none.
    pub is_counted: bool,
    /// Some of its figures come from a name or a note.
    is_guessed: bool,
    /// The number of its entry.
    drawing: usize,
}

/// The parts of one job.
#[derive(Clone, Debug, Default)]
pub(crate) struct Batch {
    pub metal: Metal,
    pub lines: Vec<Ordered>,
    /// They go into the order that is open.
    pub joins_open: bool,
    pub notes: Vec<Warning>,
}

impl Batch {
    pub fn pieces(&self) -> u64 {
        self.lines.iter().map(|line| u64::from(line.part.quantity.required())).sum()
    }

    /// Of the first few lines that `is_meant`; `None` if there are none.
    pub(super) fn names(&self, is_meant: impl Fn(&Ordered) -> bool) -> Option<String> {
        const MOST: usize = 10;
        let names: Vec<&str> =
            self.lines.iter().filter(|line| is_meant(line)).map(|line| line.part.id.as_str()).collect();
        (!names.is_empty())
            .then(|| names[..names.len().min(MOST)].join(", ") + if names.len() > MOST { ", …" } else { "" })
    }

    /// What its job has taken for the material where nothing states it.
    pub fn assumptions(&self, job: &Job) -> Vec<Warning> {
        let mut assumed = Vec::new();
        if self.metal.thickness.is_none()
            && self.metal.section.is_none()
            && let Some(parts) = self.names(|_| true)
        {
            assumed.push(msg!("intake-no-thickness", parts = parts, thickness = job.material.thickness));
        }
        if self.metal.grade.is_none() {
            assumed.push(msg!("intake-no-grade", grade = &job.material.grade));
        }
        assumed.into_iter().map(to_decide).collect()
    }

    /// What a user who saw no preview should check.
    pub fn unapproved(&self) -> impl Iterator<Item = Warning> {
        let guessed = self.names(|line| line.is_guessed).map(|parts| msg!("intake-made-out", parts = parts));
        let uncounted = self.names(|line| !line.is_counted).map(|parts| msg!("intake-no-quantity", parts = parts));
        guessed.into_iter().chain(uncounted).map(to_decide)
    }

    /// Parts that state less than this batch does join it with a word, unless all that they leave out is the variety.
    fn absorb(&mut self, mut other: Self) {
        let states_less = other.metal.grade.is_none() != self.metal.grade.is_none()
            || other.metal.thickness.is_none() != self.metal.thickness.is_none();
        if states_less && let Some(parts) = other.names(|_| true) {
            self.notes.push(to_decide(msg!("intake-material-assumed", parts = parts)));
        }
        self.notes.append(&mut other.notes);
        self.lines.append(&mut other.lines);
    }

    /// Pieces of bar keep their own marks: those of one length may differ in holes that the saw knows nothing of.
    fn merge_twins(&mut self) {
        if self.metal.section.is_some() {
            return;
        }
        let mut order: Vec<usize> = (0..self.lines.len()).collect();
        let lengths: Vec<f64> = self.lines.iter().map(|line| line.part.shape.perimeter()).collect();
        order.sort_by(|a, b| lengths[*a].total_cmp(&lengths[*b]));
        let mut twins: Vec<Vec<usize>> = Vec::new();
        for number in order {
            // Only those of nearly its length of cut, which came just before it, can be its twins.
            let mut near = twins.iter_mut().rev().take_while(|set| lengths[set[0]] > 0.999 * lengths[number]).take(64);
            match near.find(|set| is_same(&self.lines[set[0]].part, &self.lines[number].part)) {
                Some(set) => set.push(number),
                None => twins.push(vec![number]),
            }
        }
        twins.iter_mut().for_each(|set| set.sort_unstable());
        twins.sort();
        let named = twins.iter().flat_map(|set| by_room_for_names(set.iter().map(|number| &self.lines[*number])));
        self.lines = named.map(|set| merged(&set)).collect();
    }
}

fn by_room_for_names<'a>(twins: impl Iterator<Item = &'a Ordered>) -> Vec<Vec<&'a Ordered>> {
    let mut sets: Vec<Vec<&Ordered>> = Vec::new();
    let mut letters = 0;
    for twin in twins {
        let is_named = |known: &&Ordered| known.drawing == twin.drawing || known.part.id == twin.part.id;
        let is_new = sets.last().is_none_or(|set| !set.iter().any(is_named));
        let own = if is_new { twin.part.id.chars().count() + " + ".len() } else { 0 };
        letters += own;
        match sets.last_mut() {
            Some(set) if own == 0 || letters <= MOST_LETTERS => set.push(twin),
            _ => {
                letters = own;
                sets.push(vec![twin]);
            }
        }
    }
    sets
}

fn to_decide(message: Message) -> Warning {
    Warning::decision(Origin::Intake, message)
}

/// In shape, marks, bends and text. A mirror image is another part.
fn is_same(one: &Part, other: &Part) -> bool {
    let length = |part: &Part| part.marks.iter().map(Curve::length).sum::<f64>();
    let has_same_marks = |pose: Pose| {
        let marks = Outlines::new(other.marks.iter().flat_map(Curve::edges));
        let is_bent_alike = |bend: Bend| {
            let nearest = other.bends.iter().min_by(|a, b| a.at.distance(bend.at).total_cmp(&b.at.distance(bend.at)));
            nearest.is_none_or(|its| its.sign() == bend.sign())
        };
        one.marks.iter().flat_map(Curve::edges).all(|edge| marks.cover(&edge, &pose))
            && one.bends.iter().all(|bend| is_bent_alike(bend.posed(&pose)))
    };
    one.texts.iter().map(|text| &text.text).eq(other.texts.iter().map(|text| &text.text))
        && (length(one) - length(other)).abs() <= 1e-3 * length(one)
        && one.shape.poses_on(&other.shape).any(has_same_marks)
}

/// Parts of different drawings keep their names; those of one drawing go by the first.
fn merged(twins: &[&Ordered]) -> Ordered {
    let mut line = twins[0].clone();
    let mut names: Vec<&str> = Vec::new();
    for part in twins.chunk_by(|a, b| a.drawing == b.drawing).map(|of_drawing| &of_drawing[0].part) {
        names.extend((!names.contains(&part.id.as_str())).then_some(part.id.as_str()));
        let new: Vec<Message> = part.faults.iter().filter(|fault| !line.part.faults.contains(fault)).cloned().collect();
        line.part.faults.extend(new);
    }
    line.part.id = names.join(" + ");
    line.part.quantity =
        Quantity::Count(twins.iter().fold(0, |sum, twin| twin.part.quantity.required().saturating_add(sum)));
    line.is_counted = twins.len() > 1 || line.is_counted;
    line.is_guessed = twins.iter().any(|twin| twin.is_guessed);
    line
}

impl Intake {
    /// `open` is the order that is open, which takes the parts of its own material. One with no parts takes any.
    pub fn batches(&self, open: Option<&Job>) -> Vec<Batch> {
        let grades = &self.tables.grades;
        let mut stated: Vec<Batch> = Vec::new();
        for (drawing, entry) in self.entries.iter().enumerate() {
            for (part, particulars) in entry.parts() {
                let metal = particulars.metal(grades);
                let line = Ordered {
                    part,
                    is_counted: particulars.quantity.is_some(),
                    is_guessed: particulars.is_guessed(),
                    drawing,
                };
                match stated.iter_mut().find(|batch| batch.metal.is_same(&metal, grades)) {
                    Some(batch) => batch.lines.push(line),
                    None => stated.push(Batch { metal, lines: vec![line], ..Batch::default() }),
                }
            }
        }
        // The fully stated first, so that the others find them.
        stated.sort_by_key(|batch| batch.metal.vagueness(grades));
        let filled = open.filter(|job| !job.parts.is_empty() && !job.kind.cuts_strips());
        let mut joining = filled.map(|job| Batch { metal: Metal::of_job(job), joins_open: true, ..Batch::default() });
        let mut batches: Vec<Batch> = Vec::new();
        for mut batch in stated {
            if let Some(joining) = joining.as_mut().filter(|joining| batch.metal.takes(&joining.metal, grades)) {
                joining.lines.append(&mut batch.lines);
                continue;
            }
            let mut hosts = batches.iter_mut().filter(|host| batch.metal.takes(&host.metal, grades));
            match (hosts.next(), hosts.next()) {
                (Some(only), None) => only.absorb(batch),
                _ => batches.push(batch),
            }
        }
        batches.sort_by(|a, b| a.metal.thickness.unwrap_or(f64::MAX).total_cmp(&b.metal.thickness.unwrap_or(f64::MAX)));
        batches.splice(..0, joining.filter(|joining| !joining.lines.is_empty()));
        if let ([only], Some(job)) =
            (&mut batches[..], open.filter(|job| job.parts.is_empty() && !job.kind.cuts_strips()))
        {
            only.joins_open = job.kind.cuts_bars() == only.metal.section.is_some();
        }
        if self.merges {
            batches.iter_mut().for_each(Batch::merge_twins);
        }
        batches
    }

    /// What gave no part, and was passed over.
    pub fn omissions(&self) -> Vec<Warning> {
        let passed_over = self.notes.iter().cloned().map(to_decide);
        self.entries.iter().flat_map(super::Entry::left_out).chain(passed_over).collect()
    }
}
