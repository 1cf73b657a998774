//! Starts a sheet with like parts in a lattice. A search that moves one part at a time would never find such order.

use super::body::Body;
use super::fill::top_up;
use super::lattice::{self, Lattice};
use super::placer::Placer;
use super::problem::Problem;
use super::separate::{Outcome, Separator};
use super::sheet::{Sheet, are_apart};
use crate::control::Meter;
use crate::geometry::{Bounds, Point, Vector};
use crate::nest::blocks::Tiler;

/// The most that a lattice stands over the sheet's edges, as a share of the part's size.
const OVERHANG: f64 = 0.15;

/// Fewer like parts than this make no lattice.
pub(super) const LEAST_COUNT: u32 = 4;
/// Nor does a part with less than this share of the order's area, which bounds the time spent on finding lattices.
const LEAST_SHARE: f64 = 0.12;
/// Places tried for a lattice on the sheet.
const SHIFTS: usize = 24;

/// The parts that there is enough of for a lattice.
pub(super) fn abundant(problem: &Problem, counts: &[u32]) -> Vec<usize> {
    let least_area = LEAST_SHARE * problem.area_of(counts);
    let is_much =
        |&kind: &usize| counts[kind] >= LEAST_COUNT && problem.pieces[kind].area * f64::from(counts[kind]) > least_area;
    (0..counts.len()).filter(is_much).collect()
}

/// Adds `kinds` in turn: each into the gaps that the earlier have left, and then in a lattice if it is abundant.
/// `None` if there is no such part, or no time.
pub(super) fn of_order<'a>(
    placer: &mut Placer<'a>,
    mut sheet: Sheet<'a>,
    kinds: &[usize],
    allowed: &[u32],
    meter: &mut Meter,
) -> Option<Sheet<'a>> {
    let (abundant, walls) = (abundant(placer.problem, allowed), sheet.walls);
    if !sheet.free().is_empty() || abundant.is_empty() {
        return None;
    }
    for &kind in kinds {
        if abundant.contains(&kind) && !meter.is_over() {
            sheet.walls.max.x = sheet.reach();
            placer.load(sheet);
            top_up(placer, &[kind], allowed, meter, Meter::is_over);
            let (gapless, left) = (placer.sheet.clone(), allowed[kind] - placer.sheet.counts(allowed.len())[kind]);
            sheet = of_part(placer, Sheet { walls, ..gapless }, kind, left, meter);
        }
        placer.load(sheet);
        top_up(placer, &[kind], allowed, meter, Meter::is_over);
        sheet = placer.sheet.clone();
    }
    (!meter.is_over()).then_some(sheet)
}

/// Adds up to `count` of a part right of the sheet's free bodies, in the lattice that holds most in the least length.
pub(super) fn of_part<'a>(
    placer: &mut Placer<'a>,
    sheet: Sheet<'a>,
    kind: usize,
    count: u32,
    meter: &mut Meter,
) -> Sheet<'a> {
    let (problem, mut room) = (placer.problem, sheet.walls);
    if !sheet.free().is_empty() {
        let error = sheet.free().iter().map(|body| body.form.error).fold(0.0, f64::max)
            + problem.pieces[kind].form(false).error;
        room.min.x = sheet.reach() + problem.job.gap() + 2.0 * error;
    }
    let piece = &problem.pieces[kind];
    if count < LEAST_COUNT || !problem.fits(kind, room) || room.size().x * room.size().y < 4.0 * piece.area {
        return sheet;
    }
    let exact = Tiler::new(&problem.job.parts[kind], problem.job.gap(), problem.job.gap()).map(|tiler| {
        tiler.tile_count(room, count as usize).iter().map(|placement| problem.body_as_placed(kind, placement)).collect()
    });
    let mut ways: Vec<Vec<Body>> = exact.into_iter().collect();
    // Lattices are compared on about the length that they will take.
    let needed = 1.2 * piece.area * f64::from(count) / room.size().y + 2.0 * piece.form(false).radius;
    let stretch = |length: f64| Bounds { max: Point::new(room.max.x.min(room.min.x + length), room.max.y), ..room };
    let mut fits: Vec<(usize, Tiling)> = lattice::of(problem, kind, meter)
        .iter()
        .map(|lattice| Tiling::fullest(placer, kind, lattice, stretch(needed)))
        .collect();
    fits.sort_by_key(|fit| std::cmp::Reverse(fit.0));
    meter.charge(0.02 * fits.len() as f64);
    ways.extend(fits.iter().take(4).map(|fit| fit.1.bodies(stretch(2.0 * needed))));
    let tiled = ways.into_iter().map(|mut bodies| {
        bodies.retain(|body| sheet.bodies[..sheet.fixed].iter().all(|other| are_apart(body, other)));
        bodies.sort_by_cached_key(|body| (1e3 * body.bounds().max.x) as i64);
        bodies.truncate(count as usize);
        Sheet { bodies: [&sheet.bodies[..], &bodies].concat(), ..sheet.clone() }
    });
    let better = |a: &Sheet, b: &Sheet| a.bodies.len().cmp(&b.bodies.len()).then(b.reach().total_cmp(&a.reach()));
    tiled.max_by(better).unwrap_or(sheet)
}

/// A sheet tiled with a part. A lattice that stands a little over the edges is tried first: its outer parts may give way.
pub(super) fn crowded<'a>(
    separator: &mut Separator<'a>,
    empty: Sheet<'a>,
    kind: usize,
    count: u32,
    meter: &mut Meter,
) -> Sheet<'a> {
    let (placer, walls) = (&mut separator.placer, empty.walls);
    let plain = of_part(placer, empty.clone(), kind, count, meter);
    let excess = OVERHANG * placer.random.f64() * placer.problem.pieces[kind].form(false).size;
    let wider = of_part(placer, Sheet { walls: walls.grown(excess), ..empty }, kind, count, meter);
    if wider.bodies.len() > plain.bodies.len() {
        separator.begin(Sheet { walls, ..wider }, 0);
        if let Some(Outcome::Clear(fuller)) = separator.run(25, meter) {
            return fuller;
        }
    }
    plain
}

/// A lattice at a place.
struct Tiling<'a> {
    /// Those of one cell, each with its bounds.
    bodies: Vec<(Body<'a>, Bounds)>,
    steps: [Vector; 2],
    shift: Vector,
}

impl<'a> Tiling<'a> {
    /// The best of some shifts that each bring a body to the left wall and another to the lower one, with its count.
    fn fullest(placer: &mut Placer<'a>, kind: usize, lattice: &Lattice, walls: Bounds) -> (usize, Self) {
        let bodies =
            lattice.sites.iter().map(|site| placer.problem.body(kind, site.attitude, site.at).turned_to(site.degrees));
        let bodies = bodies.map(|body| (body, body.bounds())).collect();
        let (mut tiling, mut best) = (Self { bodies, steps: lattice.steps, shift: Vector::ZERO }, (0, Vector::ZERO));
        for _ in 0..SHIFTS {
            let [left, low] = [(); 2].map(|()| {
                let [i, j] = [(); 2].map(|()| f64::from(placer.random.i32(-3..=3)));
                tiling.bodies[placer.random.usize(..tiling.bodies.len())].1.min
                    + tiling.steps[0] * i
                    + tiling.steps[1] * j
            });
            tiling.shift = Vector::new(walls.min.x - left.x, walls.min.y - low.y);
            let mut count = 0;
            tiling.each_row(walls, |_, _, columns| count += columns.count());
            if count > best.0 {
                best = (count, tiling.shift);
            }
        }
        (best.0, Self { shift: best.1, ..tiling })
    }

    /// Visits each row of each body of the cell: the row's start, and how many steps from it a body is within the walls.
    fn each_row(&self, walls: Bounds, mut visit: impl FnMut(&Body<'a>, Vector, std::ops::RangeInclusive<i64>)) {
        let [row, next] = self.steps;
        for (body, bounds) in &self.bodies {
            let slack = Vector::new(1e-6, 1e-6);
            let (least, most) =
                (walls.min - bounds.min - self.shift - slack, walls.max - bounds.max - self.shift + slack);
            let corners = [least, most, Vector::new(least.x, most.y), Vector::new(most.x, least.y)];
            let rows = corners.map(|corner| row.cross(corner) / row.cross(next));
            let (first, last) =
                (rows.into_iter().fold(f64::INFINITY, f64::min), rows.into_iter().fold(f64::NEG_INFINITY, f64::max));
            for j in first.ceil() as i64..=last.floor() as i64 {
                let (start, mut span) = (next * j as f64, [-1e9_f64, 1e9_f64]);
                for (step, from, to) in
                    [(row.x, least.x - start.x, most.x - start.x), (row.y, least.y - start.y, most.y - start.y)]
                {
                    // A step of 0 gives infinities, which keep or empty the span as they should.
                    let (from, to) = if step.is_sign_negative() { (to, from) } else { (from, to) };
                    span = [span[0].max(from / step), span[1].min(to / step)];
                }
                visit(body, self.shift + start, span[0].ceil() as i64..=span[1].floor() as i64);
            }
        }
    }

    fn bodies(&self, walls: Bounds) -> Vec<Body<'a>> {
        let mut bodies = Vec::new();
        self.each_row(walls, |body, start, columns| {
            bodies.extend(columns.map(|i| Body { at: body.at + start + self.steps[0] * i as f64, ..*body }));
        });
        bodies
    }
}
