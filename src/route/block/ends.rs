//! The rigidity measure for the parts of a block, whose last stretch may be made of several sides, cut at different times.

use std::collections::HashMap;
use std::ops::Range;

use super::graph::{Exit, Graph};
use crate::route::circuit::Circuit;
use crate::route::order::{Exposure, strain};
use crate::route::rigidity::{Patch, Survey, WEAK, last_stretch, scattered_end_zone};
use crate::route::site::Site;
use crate::route::task::{BlockEnd, Task};

/// Before a walk is known, as many neighbours are likely to be gone as to be there.
const VOID_BESIDE_EARLIER_SIDES: f64 = 0.5;
/// What a unit of strain is worth, in pierces. An end that is just weak has 2.5 units.
const STRAIN_IN_PIERCES: f64 = 0.2;
/// A weak end is worth this many pierces more.
const WEAK_IN_PIERCES: f64 = 12.0;

/// What an end with this share of void counts for, in mm of cut.
pub(super) fn void_price(site: &Site, void: f64) -> f64 {
    site.cutting.pierce_length() * (STRAIN_IN_PIERCES * strain(void) + WEAK_IN_PIERCES * f64::from(void > WEAK))
}

/// End zones that have been measured, by the face and the cuts of its last stretch.
#[derive(Default)]
pub(super) struct KnownZones {
    zones: HashMap<usize, Vec<(Vec<Exit>, Exposure)>>,
    last_cuts: Vec<Exit>,
}

/// A part of the block with the metal round it.
struct Member<'m> {
    face: usize,
    placement: usize,
    circuit: &'m Circuit,
    band: Vec<Patch>,
    /// For each cut of its face, the stations along it.
    sides: Vec<Range<f64>>,
}

pub(super) struct Gauge<'g> {
    graph: &'g Graph,
    tasks: &'g [Task],
    members: Vec<Member<'g>>,
    /// By the number of its task.
    face_of: HashMap<usize, usize>,
}

impl<'g> Gauge<'g> {
    /// `numbers` are those of the block's own tasks.
    pub fn new(graph: &'g Graph, survey: &Survey, tasks: &'g [Task], numbers: &[usize]) -> Self {
        let number_of: HashMap<_, _> = numbers.iter().map(|&number| (tasks[number].contours[0], number)).collect();
        let mut face_of = HashMap::new();
        let member = |face: usize| {
            let part = graph.faces[face].part?;
            let number = *number_of.get(&part)?;
            let circuit = tasks[number].circuit()?;
            let side = |&cut: &usize| {
                let middle = circuit.station_of(graph.cuts[cut].edge.middle());
                middle - graph.cuts[cut].length / 2.0..middle + graph.cuts[cut].length / 2.0
            };
            face_of.insert(number, face);
            let sides = graph.faces[face].cuts.iter().map(side).collect();
            Some(Member { face, placement: part.placement, circuit, band: survey.band(number, circuit), sides })
        };
        let members = (0..graph.faces.len()).filter_map(member).collect();
        Self { graph, tasks, members, face_of }
    }

    /// For each cut, the share of void that is likely in the end zone if it is the last of the part to its left, and of
    /// that to its right.
    pub fn likely_voids(&self) -> Vec<[f64; 2]> {
        let mut voids = vec![[0.0; 2]; self.graph.cuts.len()];
        for member in &self.members {
            for (&number, side) in self.graph.faces[member.face].cuts.iter().zip(&member.sides) {
                let cut = &self.graph.cuts[number];
                let off_sheet = scattered_end_zone(&member.band, member.circuit, std::slice::from_ref(side)).always;
                let covered = (cut.length / last_stretch(member.circuit)).min(1.0);
                voids[number][usize::from(cut.faces[0] != member.face)] =
                    covered * off_sheet + (1.0 - covered) * VOID_BESIDE_EARLIER_SIDES;
            }
        }
        voids
    }

    /// How each part ends when the cuts are made in this order.
    pub fn ends(&self, order: &[Exit]) -> Vec<BlockEnd> {
        let mut turns = vec![0; self.graph.cuts.len()];
        let mut freed = vec![0; self.graph.faces.len()];
        for (turn, exit) in order.iter().enumerate() {
            turns[exit.cut] = turn;
            for &face in self.graph.cuts[exit.cut].faces.iter() {
                freed[face] = turn;
            }
        }
        let end = |member: &Member| {
            let zone = scattered_end_zone(&member.band, member.circuit, &self.last_pieces(member, order, &turns));
            let mut outer = Exposure { always: zone.always, shares: Vec::new() };
            for (task, share) in zone.shares {
                match self.face_of.get(&task) {
                    Some(&face) if freed[face] < freed[member.face] => outer.always += share,
                    Some(_) => {}
                    None => outer.shares.push((self.tasks[task].contours[0].placement, share)),
                }
            }
            let at = self.graph.edge(order[freed[member.face]]).end;
            BlockEnd { placement: member.placement, at, off_sheet: zone.always, zone: outer }
        };
        self.members.iter().map(end).collect()
    }

    /// The void that a part of the block ends on, with no other task cut. `freed` has the turn of each face's last cut.
    pub fn void(&self, face: usize, order: &[Exit], turns: &[usize], freed: &[usize], known: &mut KnownZones) -> f64 {
        let Ok(number) = self.members.binary_search_by_key(&face, |member| member.face) else { return 0.0 };
        let member = &self.members[number];
        let last_cuts = &mut known.last_cuts;
        last_cuts.splice(.., self.graph.faces[face].cuts.iter().map(|&cut| order[turns[cut]]));
        last_cuts.sort_unstable_by_key(|exit| std::cmp::Reverse(turns[exit.cut]));
        let mut left = last_stretch(member.circuit);
        last_cuts.retain(|exit| {
            let is_in_it = left > 0.0;
            left -= self.graph.cuts[exit.cut].length;
            is_in_it
        });
        let zones = known.zones.entry(face).or_default();
        let index = zones.iter().position(|(cuts, _)| cuts == last_cuts).unwrap_or_else(|| {
            let mut zone = scattered_end_zone(&member.band, member.circuit, &self.last_pieces(member, order, turns));
            zone.shares =
                zone.shares.iter().filter_map(|(task, share)| Some((*self.face_of.get(task)?, *share))).collect();
            zones.push((last_cuts.clone(), zone));
            zones.len() - 1
        });
        // Those asked for most come first.
        zones.swap(index, index / 2);
        let zone = &zones[index / 2].1;
        zone.always + zone.shares.iter().filter(|(other, _)| freed[*other] < freed[face]).map(|own| own.1).sum::<f64>()
    }

    /// The stations of a part's last stretch.
    fn last_pieces(&self, member: &Member, order: &[Exit], turns: &[usize]) -> Vec<Range<f64>> {
        let cuts = self.graph.faces[member.face].cuts.iter();
        let mut sides: Vec<(usize, &Range<f64>)> = cuts.map(|&cut| turns[cut]).zip(&member.sides).collect();
        sides.sort_unstable_by_key(|(turn, _)| *turn);
        let mut left = last_stretch(member.circuit);
        let piece = |(turn, side): (usize, &Range<f64>)| {
            let length = left.min(side.end - side.start);
            left -= length;
            let runs_with_stations = self.graph.left_of(order[turn]) == member.face;
            (length > 0.0).then_some(if runs_with_stations {
                side.end - length..side.end
            } else {
                side.start..side.start + length
            })
        };
        sides.into_iter().rev().map_while(piece).collect()
    }
}
