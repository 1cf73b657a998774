//! The figures on one sheet, and which of them touch.

use super::TOUCH;
use super::figure::{Figures, Way};
use crate::geometry::{Bounds, Groups, Vector};
use crate::model::{Job, Layout, Placement};

#[derive(Clone, Copy)]
pub(super) struct Laid {
    pub way: usize,
    pub at: Vector,
    pub bounds: Bounds,
}

/// Two figures that are nearer than the spacing. If they share no cut they meet at their corners, which only the parts
/// of one block may do.
#[derive(Clone, Copy)]
pub(super) struct Contact {
    pub figures: [usize; 2],
    pub shared: f64,
}

#[derive(Clone)]
pub(super) struct Sheet {
    /// The number of the layout that it came from.
    pub layout: usize,
    pub walls: Bounds,
    pub repeat: u32,
    /// Of all of it, in mm² of metal at the mean price.
    pub cost: f64,
    /// The same of each mm of its length.
    pub cost_of_length: f64,
    pub laid: Vec<Laid>,
    pub contacts: Vec<Contact>,
}

/// The sets of figures that hang together by shared cuts.
pub(super) struct Blocks {
    groups: Groups,
    /// By the figure that stands for the block.
    pub bounds: Vec<Bounds>,
    pub count: usize,
}

impl Blocks {
    pub fn of(&self, figure: usize) -> usize {
        self.groups.find(figure)
    }
}

impl Laid {
    pub fn new(figures: &Figures, way: usize, at: Vector) -> Self {
        Self { way, at, bounds: figures.ways[way].bounds.moved(at) }
    }
}

impl Sheet {
    pub fn blocks(&self) -> Blocks {
        let mut groups = Groups::new(self.laid.len());
        let mut count = self.laid.len();
        for contact in self.contacts.iter().filter(|contact| contact.shared > 0.0) {
            count -= usize::from(groups.join(contact.figures[0], contact.figures[1]));
        }
        let mut bounds = vec![Bounds::EMPTY; self.laid.len()];
        for (number, laid) in self.laid.iter().enumerate() {
            let block = groups.find(number);
            bounds[block] = bounds[block].union(laid.bounds);
        }
        Blocks { groups, bounds, count }
    }

    /// False if taking figures out has parted a block whose halves still meet at a corner.
    pub fn is_sound(&self, blocks: &Blocks) -> bool {
        self.contacts.iter().all(|contact| blocks.of(contact.figures[0]) == blocks.of(contact.figures[1]))
    }

    pub fn take_out(&mut self, is_taken: impl Fn(&Laid) -> bool) -> Vec<Laid> {
        let mut taken = Vec::new();
        let mut numbers = Vec::with_capacity(self.laid.len());
        self.laid.retain(|laid| {
            let stays = !is_taken(laid);
            numbers.push(stays.then_some(numbers.len() - taken.len()));
            if !stays {
                taken.push(*laid);
            }
            stays
        });
        self.contacts.retain_mut(|contact| {
            let [Some(one), Some(other)] = contact.figures.map(|figure| numbers[figure]) else { return false };
            contact.figures = [one, other];
            true
        });
        taken
    }

    /// The length of a figure's sides that lie along the walls.
    pub fn along_walls(&self, way: &Way, bounds: Bounds) -> f64 {
        let low = bounds.min - self.walls.min;
        let high = self.walls.max - bounds.max;
        [low.x, low.y, high.x, high.y]
            .into_iter()
            .zip(way.flats)
            .filter(|(gap, _)| *gap < TOUCH)
            .map(|side| side.1)
            .sum()
    }

    /// How much of its length the parts take. `None` if it has none.
    pub fn reach(&self, figures: &Figures) -> Option<f64> {
        let parts = self.laid.iter().filter(|laid| figures.of_way(laid.way).area > 0.0);
        parts.map(|laid| laid.bounds.max.x - self.walls.min.x).reduce(f64::max)
    }

    /// `former` is the layout that it came from.
    pub fn to_layout(&self, job: &Job, figures: &Figures, former: &Layout) -> Layout {
        let pinned = former.placements.iter().filter(|placement| placement.pinned);
        let mut next_block = pinned.filter_map(|placement| placement.block).max().map_or(0, |last| last + 1);
        let mut placements: Vec<Placement> = Vec::new();
        for members in self.blocks().groups.sets() {
            for laid in members.iter().map(|&number| self.laid[number]) {
                let host = placements.len();
                placements.extend(figures.placements(laid.way, laid.at));
                if members.len() > 1 {
                    placements[host].block = Some(next_block);
                }
            }
            next_block += u32::from(members.len() > 1);
        }
        let empty = Layout::new(&former.stock, former.length, former.width);
        let mut layout = Layout { repeat: self.repeat, placements, ..empty };
        layout.fit_strip(job);
        layout
    }
}
