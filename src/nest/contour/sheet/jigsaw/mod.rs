//! Covers a sheet with straight-sided parts and no waste. A search by overlap only nears such a fit.
//!
//! Each step takes the corner of the free metal that the fewest parts could fill, and tries each of them with a corner
//! in that corner and a side along its side.

mod vacancy;

use fastrand::Rng;
use vacancy::{NEAR, PARALLEL, Vacancy, Wedge};

use super::Sheet;
use crate::control::Meter;
use crate::geometry::{Edge, Point, Pose, Vector};
use crate::nest::contour::collision::item::Item;
use crate::nest::contour::collision::placed_item::PlacedItem;
use crate::nest::contour::problem::Problem;

const MOST_SIDES: usize = 16;
/// A part that fills a corner, or matches the length of its side, is tried as if so many times larger.
const MATCH_BONUS: f64 = 4.0;
/// Milliseconds to look at one corner of a part, and to try the part there.
const EFFORT: [f64; 2] = [1e-5, 1e-3];

/// An item one way up, with half the gap all round.
struct Piece {
    item_id: usize,
    orientation: usize,
    sides: Vec<Edge>,
}

#[derive(Clone, Copy)]
struct Tip {
    piece: usize,
    wedge: Wedge,
}

/// The parts that can take part.
pub(crate) struct Jigsaw<'a> {
    problem: &'a Problem<'a>,
    pieces: Vec<Piece>,
    /// The corners of pieces that may not turn, by the heading of their first side and by that of their second.
    fixed_tips: [Vec<Tip>; 2],
    turning_tips: Vec<Tip>,
    /// Of each item's piece; 0 if it has none.
    pub areas: Vec<f64>,
}

/// One try at covering a sheet.
pub(crate) struct Attempt<'t> {
    /// How many of each item may be used.
    pub left: Vec<u32>,
    /// Items are tried in the order of these, roughly.
    pub priorities: &'t [f64],
    pub steps_left: usize,
    pub random: &'t mut Rng,
    pub meter: &'t mut Meter,
}

impl<'a> Jigsaw<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let (mut pieces, mut fixed, mut turning) = (Vec::<Piece>::new(), Vec::new(), Vec::new());
        let mut areas = vec![0.0; problem.items.len()];
        for (item_id, item) in problem.items.iter().enumerate().filter(|(item_id, _)| problem.demand[*item_id] > 0) {
            let first = pieces.len();
            let ways =
                if item.turns { 1 + usize::from(problem.job.parts[item_id].mirror) } else { item.orientations.len() };
            for orientation in 0..ways {
                let Some(sides) = outline(item, orientation, problem.job.gap() / 2.0) else { continue };
                let is_known = |piece: &Piece| {
                    sides.iter().all(|side| piece.sides.iter().any(|other| other.start.distance(side.start) < NEAR))
                };
                if pieces[first..].iter().any(is_known) {
                    continue;
                }
                let wedges =
                    sides.iter().zip(sides.iter().cycle().skip(1)).map(|(one, next)| Wedge::between(one, next));
                let tips = wedges.map(|wedge| Tip { piece: pieces.len(), wedge });
                if item.turns { &mut turning } else { &mut fixed }.extend(tips);
                areas[item_id] =
                    sides.iter().map(|side| side.start.to_vector().cross(side.end.to_vector()) / 2.0).sum();
                pieces.push(Piece { item_id, orientation, sides });
            }
        }
        let fixed_tips = [0, 1].map(|side| {
            let mut tips: Vec<Tip> = fixed.clone();
            tips.sort_by(|a, b| a.wedge.headings[side].total_cmp(&b.wedge.headings[side]));
            tips
        });
        Self { problem, pieces, fixed_tips, turning_tips: turning, areas }
    }

    /// `empty` has nothing on it, fixed or free. If this fails with steps left, there is no cover.
    pub fn cover(&self, mut empty: Sheet<'a>, attempt: &mut Attempt) -> Option<Sheet<'a>> {
        let vacancy = Vacancy::new(empty.walls.grown(self.problem.job.gap() / 2.0));
        self.extend(&vacancy, &mut empty, attempt).then_some(empty)
    }

    fn extend(&self, vacancy: &Vacancy, sheet: &mut Sheet<'a>, attempt: &mut Attempt) -> bool {
        if vacancy.is_empty() {
            return sheet.is_sound();
        } else if attempt.meter.is_over() {
            attempt.steps_left = 0;
        }
        let choices = vacancy.corners().flat_map(|corner| [(corner, 0), (corner, 1)]);
        let counted = choices.map(|(corner, side)| (self.fitting(corner, side, &attempt.left).count(), corner, side));
        let Some((count, corner, side)) = counted.min_by_key(|choice| choice.0) else { return false };
        attempt.meter.charge(EFFORT[0] * self.pieces.len() as f64 * 4.0 + EFFORT[1] * (1 + count) as f64);
        let promise = |tip: &Tip| {
            let fills = (tip.wedge.angle - corner.angle).abs() < 2.0 * PARALLEL;
            let matches = (tip.wedge.lengths[side] - corner.lengths[side]).abs() < NEAR;
            let luck = attempt.random.f64() * MATCH_BONUS.powi(i32::from(fills) + i32::from(matches));
            (luck * attempt.priorities[self.pieces[tip.piece].item_id], *tip)
        };
        let mut tips: Vec<(f64, Tip)> = self.fitting(corner, side, &attempt.left).map(promise).collect();
        tips.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, Tip { piece, wedge }) in tips {
            if attempt.steps_left == 0 {
                break;
            }
            let Piece { item_id, orientation, ref sides } = self.pieces[piece];
            let item = &self.problem.items[item_id];
            let radians = if item.turns { corner.headings[side] - wedge.headings[side] } else { 0.0 };
            let turn = Vector::at_angle(radians);
            let moved = |point: Point| corner.at + (point - wedge.at).turned_by(turn);
            let polygon: Vec<Edge> = sides.iter().map(|side| Edge::line(moved(side.start), moved(side.end))).collect();
            if !vacancy.holds(&polygon) {
                continue;
            }
            let upright = PlacedItem::new(item, item_id, orientation, moved(Point::ORIGIN));
            sheet
                .placed_items
                .push(upright.twin_at(upright.degrees + radians.to_degrees(), upright.at).unwrap_or(upright));
            attempt.steps_left -= 1;
            attempt.left[item_id] -= 1;
            if self.extend(&vacancy.without(&polygon), sheet, attempt) {
                return true;
            }
            attempt.left[item_id] += 1;
            sheet.placed_items.pop();
        }
        false
    }

    /// The corners of parts that go into a corner of the vacancy along one of its sides.
    fn fitting(&self, corner: Wedge, side: usize, left: &[u32]) -> impl Iterator<Item = &Tip> {
        let (tips, heading) = (&self.fixed_tips[side], corner.headings[side]);
        let [first, last] =
            [-PARALLEL, PARALLEL].map(|off| tips.partition_point(|tip| tip.wedge.headings[side] < heading + off));
        tips[first..last].iter().chain(&self.turning_tips).filter(move |tip| {
            tip.wedge.angle < corner.angle + 2.0 * PARALLEL && left[self.pieces[tip.piece].item_id] > 0
        })
    }
}

/// Anticlockwise, with each side moved out by `clearance`. `None` unless it is a polygon of few sides.
fn outline(item: &Item, orientation: usize, clearance: f64) -> Option<Vec<Edge>> {
    let (outline, way) = (item.shape.outline(), &item.orientations[orientation]);
    if item.room > 0.0 || outline.vertices().len() > MOST_SIDES || !outline.edges().all(|side| side.is_line()) {
        return None;
    }
    let sides: Vec<Edge> =
        outline.posed(&Pose::new(Vector::ZERO, way.degrees, way.mirror)).oriented(true).edges().collect();
    let corner = |(one, next): (&Edge, &Edge)| {
        let [before, after] = [one, next].map(|side| -side.chord().unit().left());
        (before.cross(after).abs() > PARALLEL)
            .then(|| next.start + (before + after) * (clearance / (1.0 + before.dot(after))))
    };
    let corners: Vec<Point> = sides.iter().zip(sides.iter().cycle().skip(1)).filter_map(corner).collect();
    Some(corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&start, &end)| Edge::line(start, end)).collect())
}
