//! The units of work on a sheet, and what must be cut before what.

use std::collections::HashMap;

use super::circuit::{Circuit, tool_paths};
use super::cut_settings::{ClosedPath, CutSettings};
use super::edits::{edit_of, has_tabs};
use super::leads::{Ending, Start, start_at, stations};
use super::narrows::Narrows;
use super::order::Exposure;
use super::site::{Site, Vicinity};
use crate::geometry::{Bounds, BoxIndex, Contour, Point, Shape};
use crate::model::{ContourEdit, ContourRef, HoleRoom, Move, Role, Stroke, Tab};

/// How many stations are tried on a contour where the usual few give no good start.
pub(super) const MANY_STARTS: usize = 96;

/// Something cut in one go.
#[derive(Clone)]
pub(super) struct Task {
    pub contours: Vec<ContourRef>,
    pub bounds: Bounds,
    pub work: Work,
    /// Whether it frees parts, not scrap.
    pub outer: bool,
    /// The task that cuts round this one, and so must wait for it.
    pub parent: Option<usize>,
    /// Known once the starts are found.
    pub narrows: Narrows,
}

#[derive(Clone)]
pub(super) enum Work {
    /// One closed path, with the ways to start it.
    Circuit(Circuit, Vec<Start>),
    /// A block of parts with shared cuts, with some ready ways to cut it.
    Block(Vec<BlockWay>),
}

#[derive(Clone)]
pub(super) struct BlockWay {
    pub strokes: Vec<Stroke>,
    /// What it costs over the best, in mm of idle travel.
    pub penalty: f64,
    /// Under the thermal rules, one for each part.
    pub ends: Vec<BlockEnd>,
}

impl BlockWay {
    pub fn entry(&self) -> Point {
        self.strokes.first().map_or(Point::ORIGIN, |first| first.start)
    }

    pub fn exit(&self) -> Point {
        self.strokes.last().map_or(Point::ORIGIN, Stroke::end)
    }
}

/// Where a part of a block comes free.
#[derive(Clone)]
pub(super) struct BlockEnd {
    pub placement: usize,
    pub at: Point,
    /// A share of its end zone.
    pub off_sheet: f64,
    /// The block's earlier parts are always void. The shares are those of other placements, not of visits.
    pub zone: Exposure,
}

impl Task {
    pub fn along(path: Contour, contours: Vec<ContourRef>) -> Self {
        let circuit = Circuit::new(path);
        Self {
            contours,
            bounds: circuit.contour.bounds(),
            outer: circuit.is_outer(),
            work: Work::Circuit(circuit, Vec::new()),
            parent: None,
            narrows: Narrows::default(),
        }
    }

    pub fn circuit(&self) -> Option<&Circuit> {
        match &self.work {
            Work::Circuit(circuit, _) => Some(circuit),
            Work::Block(_) => None,
        }
    }

    /// The technologist's changes to any of its contours, each with the placement that it is on.
    pub fn edits<'s>(&'s self, site: &'s Site) -> impl Iterator<Item = (usize, &'s ContourEdit)> {
        self.contours.iter().filter_map(|at| Some((at.placement, edit_of(site, *at)?)))
    }

    pub fn cut_settings(&self, site: &Site) -> CutSettings {
        // One joint cannot hold the several parts of a snake.
        let takes_joint = self.contours.len() == 1 && !has_tabs(site, self.contours[0]);
        let edit = self.edits(site).next().map(|(_, edit)| edit);
        CutSettings::of(site, ClosedPath { bounds: self.bounds, is_hole: !self.outer, takes_joint, edit })
    }

    /// The micro-joint that one way of cutting leaves.
    pub fn joint(&self, site: &Site, way: usize) -> Option<Tab> {
        let Work::Circuit(circuit, starts) = &self.work else { return None };
        let start = starts[way];
        let Ending::Joint(gap) = start.ending else { return None };
        // The gap is in the path of the tool's centre, and the kerf takes half its width from each end.
        let at = circuit.point(start.station_after(-gap / 2.0));
        Some(Tab { placement: self.contours[0].placement, at, width: gap - site.job.kerf })
    }

    pub fn vicinity<'s>(&self, site: &'s Site) -> Vicinity<'s> {
        let mut own = self.contours.clone();
        own.sort_unstable();
        // A pierce keeps half its lead from every part, which the site allows for only with the job's own lead.
        let CutSettings { lead_in, lead_out, .. } = self.cut_settings(site);
        let longer_by_hand = 1.6 * (lead_in - site.cutting.lead_in).max(lead_out - site.cutting.lead_out).max(0.0);
        site.vicinity(self.bounds.grown(site.cutting.lead_in.max(site.cutting.lead_out) + longer_by_hand), |at| {
            own.binary_search(&at).is_ok()
        })
    }

    /// The point where the technologist wants the cut to start.
    pub fn chosen_start(&self, site: &Site) -> Option<Point> {
        self.edits(site).find_map(|(placement, edit)| Some(site.layout.placements[placement].pose().apply(edit.start?)))
    }

    /// The starts at these stations, in each direction that is allowed.
    pub fn starts_at(&self, site: &Site, stations: &[f64]) -> Vec<Start> {
        let Some(circuit) = self.circuit() else { return Vec::new() };
        let directions: &[bool] = match self.edits(site).find_map(|(_, edit)| edit.clockwise) {
            Some(clockwise) if clockwise == self.outer => &[true],
            Some(_) => &[false],
            // The direction decides which side of a part is cut last.
            None if self.outer && (site.is_thermal() || site.job.kerfs_meet()) && !site.must_reverse() => {
                &[true, false]
            }
            None => &[true],
        };
        let vicinity = self.vicinity(site);
        let cut_settings = self.cut_settings(site);
        let each_way = stations.iter().flat_map(|&station| directions.iter().map(move |&reversed| (station, reversed)));
        each_way
            .map(|(station, reversed)| start_at(site, &vicinity, circuit, cut_settings, station, reversed))
            .collect()
    }

    /// The same at about `most` stations all round, less those that are known to let the part drop early.
    pub fn sound_starts(&self, site: &Site, most: usize) -> Vec<Start> {
        let Some(circuit) = self.circuit() else { return Vec::new() };
        let mut stations = stations(circuit, most);
        stations.retain(|&station| !self.narrows.hold(station));
        let mut starts = self.starts_at(site, &stations);
        starts.retain(|start| start.avoids_trouble(site) && !has_joint_on_corner(circuit, start));
        starts
    }

    /// Lists up to about `most` starts in each direction that is allowed, or only the one that the technologist chose.
    pub fn find_starts(&mut self, site: &Site, most: usize) {
        let Work::Circuit(circuit, _) = &self.work else { return };
        if self.outer {
            self.narrows = Narrows::of(circuit, site.job.kerf + site.job.least_web());
        }
        let least_shortfall = |starts: &[Start]| starts.iter().map(|start| start.shortfall).fold(1.0, f64::min);
        let chosen = self.chosen_start(site);
        let mut found = match chosen {
            Some(point) => self.starts_at(site, &[circuit.station_of(point)]),
            None => self.sound_starts(site, most),
        };
        if chosen.is_none() && (found.is_empty() || self.outer && least_shortfall(&found) > 0.0) {
            found.extend(self.sound_starts(site, MANY_STARTS));
        }
        if found.is_empty() {
            found = self.starts_at(site, &stations(circuit, most));
        }
        let least = least_shortfall(&found);
        found.retain(|start| start.shortfall <= least + 0.01);
        if let Work::Circuit(_, starts) = &mut self.work {
            *starts = found;
        }
    }

    pub fn strokes(&self, site: &Site, way: usize) -> Vec<Stroke> {
        let (circuit, start) = match &self.work {
            Work::Block(ways) => return ways[way].strokes.clone(),
            Work::Circuit(circuit, starts) => (circuit, starts[way]),
        };
        let slow = self.cut_settings(site).slow;
        let onward = |length: f64| circuit.stretch(start.station, if start.reversed { -length } else { length });
        let (along_contour, overcut) = match start.ending {
            Ending::Closed => (circuit.length(), 0.0),
            Ending::Overcut(length) => (circuit.length(), length),
            Ending::Joint(gap) => (circuit.length() - gap, 0.0),
        };
        let moves = [
            (Vec::from_iter(start.lead_in), Role::LeadIn),
            (onward(along_contour), Role::Contour),
            (onward(overcut), Role::Overcut),
            (Vec::from_iter(start.lead_out), Role::LeadOut),
        ];
        let moves =
            moves.iter().flat_map(|(edges, role)| edges.iter().map(|edge| Move { slow, ..Move::along(edge, *role) }));
        let moves = moves.collect();
        vec![Stroke {
            start: start.entry(),
            from_edge: start.from_edge,
            moves,
            contours: self.contours.clone(),
            ..Stroke::default()
        }]
    }
}

/// Such a joint is hard to break and to grind. It is one if the path turns by more than 25° along the joint and half as
/// much again.
fn has_joint_on_corner(circuit: &Circuit, start: &Start) -> bool {
    let Ending::Joint(gap) = start.ending else { return false };
    let [_, before] = circuit.directions(start.station_after(-1.5 * gap));
    let [_, at_start] = circuit.directions(start.station);
    before.dot(at_start) <= 0.9
}

/// What all copies of a part have in common, in its own coordinates.
struct PartPaths {
    /// For each contour.
    paths: Vec<Vec<Contour>>,
    is_too_small: Vec<bool>,
    /// A point in its metal.
    inside: Point,
}

impl PartPaths {
    fn new(site: &Site, shape: &Shape) -> Self {
        let holes = shape.holes().iter().map(|hole| site.cutting.room_in(hole) == HoleRoom::TooLittle);
        Self {
            paths: shape.contours().iter().map(|contour| tool_paths(contour, site.radius)).collect(),
            is_too_small: [false].into_iter().chain(holes).collect(),
            inside: shape.inner_point().0,
        }
    }
}

/// A task for each closed path round the contours of `placements`, and the holes that are left for drilling.
pub(super) fn circuits(site: &Site, placements: &[usize]) -> (Vec<Task>, Vec<ContourRef>) {
    let mut kinds: HashMap<usize, PartPaths> = HashMap::new();
    let mut tasks = Vec::new();
    let mut drilled = Vec::new();
    let mut insides = Vec::new();
    for &placement in placements {
        let shape = &site.job.parts[site.parts[placement]].shape;
        let pose = site.layout.placements[placement].pose();
        let kind = kinds.entry(site.parts[placement]).or_insert_with(|| PartPaths::new(site, shape));
        for (contour, paths) in kind.paths.iter().enumerate() {
            let at = ContourRef { placement, contour };
            let bounds = site.shapes[placement].contours()[contour].bounds();
            let holds_part = || {
                site.obstacles(bounds).any(|other| other.owner.placement != placement && bounds.encloses(other.bounds))
            };
            let by_hand = edit_of(site, at).and_then(|edit| edit.drill);
            let too_small = contour > 0 && by_hand.unwrap_or(kind.is_too_small[contour]) && !holds_part();
            if paths.is_empty() || too_small {
                drilled.push(at);
                continue;
            }
            for path in paths {
                tasks.push(Task::along(
                    if pose.is_mirrored() { path.posed(&pose).reversed() } else { path.posed(&pose) },
                    vec![at],
                ));
                insides.push(pose.apply(kind.inside));
            }
        }
    }
    find_parents(&mut tasks, &insides);
    (tasks, drilled)
}

/// `insides` has a point in the metal of each task's part.
fn find_parents(tasks: &mut [Task], insides: &[Point]) {
    let outlines: HashMap<usize, usize> = tasks
        .iter()
        .enumerate()
        .filter(|(_, task)| task.outer)
        .map(|(number, task)| (task.contours[0].placement, number))
        .collect();
    let holes = BoxIndex::new(tasks.iter().map(|task| if task.outer { Bounds::EMPTY } else { task.bounds }));
    for (number, &inside) in insides.iter().enumerate() {
        let path = |hole: &usize| tasks[*hole].circuit().map(|circuit| &circuit.contour);
        tasks[number].parent = if tasks[number].outer {
            let around = holes
                .meeting(Bounds::around([inside]))
                .filter(|hole| path(hole).is_some_and(|path| path.contains(inside)));
            around.min_by(|a, b| tasks[*a].bounds.span().total_cmp(&tasks[*b].bounds.span()))
        } else {
            outlines.get(&tasks[number].contours[0].placement).copied()
        };
    }
}

/// Puts each new task in the place of the group of tasks that it stands for, all of which have one parent.
pub(super) fn merge(tasks: Vec<Task>, groups: Vec<(Vec<usize>, Task)>) -> Vec<Task> {
    let mut slots: Vec<Option<Task>> = tasks.into_iter().map(Some).collect();
    let mut replaced_by: Vec<usize> = (0..slots.len()).collect();
    for (members, task) in groups {
        let parent = slots[members[0]].as_ref().and_then(|first| first.parent);
        for &member in &members {
            slots[member] = None;
            replaced_by[member] = members[0];
        }
        slots[members[0]] = Some(Task { parent, ..task });
    }
    let numbers: Vec<usize> =
        slots.iter().scan(0, |kept, slot| Some(std::mem::replace(kept, *kept + usize::from(slot.is_some())))).collect();
    slots
        .into_iter()
        .flatten()
        .map(|task| Task { parent: task.parent.map(|parent| numbers[replaced_by[parent]]), ..task })
        .collect()
}

/// The task itself, then each that cuts round it.
pub(super) fn lineage(tasks: &[Task], number: usize) -> impl Iterator<Item = usize> + '_ {
    // Parts that overlap, which verification refuses later, could make a ring of parents.
    std::iter::successors(Some(number), |&task| tasks[task].parent).take(tasks.len())
}
