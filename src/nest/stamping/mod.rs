//! Stamping strips: the sheet, direction, scheme, rows and angle that give one blank the highest KIM.

pub(crate) mod allowances;
mod contact;
mod rows;
mod sweep;
mod target;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use allowances::Allowances;
use rayon::prelude::*;
use rows::{Array, Blank, Partner};
use sweep::{Records, Sweep};
use target::{Fitted, Target};

use super::Solved;
use crate::control::Meter;
use crate::geometry::{Contour, polygon};
use crate::kinds::stamping;
use crate::model::{Die, Direction, Job, Layout, Part, Placement, Scheme, Strip};

/// The search for one blank.
pub(crate) struct Study {
    part: Part,
    die: Die,
    stock: Vec<String>,
    blank: Blank,
    diameter: Option<f64>,
    pub allowances: Allowances,
    targets: Vec<Target>,
    most_rows: u32,
}

pub(crate) struct Findings {
    /// The best for each stock, direction, scheme and number of rows; the best of all first.
    pub strips: Vec<Strip>,
    /// For each scheme, KIM against the angle to the feed.
    pub curves: BTreeMap<Scheme, Vec<[f64; 2]>>,
}

/// Each blank gets its own die, in the order of priority, from the stock that those before it leave.
pub(crate) fn solve(job: &Job, meter: &mut Meter) -> Solved {
    let mut order: Vec<usize> = (0..job.parts.len()).collect();
    order.sort_by_key(|&part| std::cmp::Reverse(job.parts[part].priority));
    let (mut made, mut left) = (Vec::new(), job.clone());
    for (done, &part) in order.iter().enumerate() {
        let mut slice = meter.slice(meter.left() / (order.len() - done) as f64);
        let strips = Study::new(&left, part).search(&mut slice).strips;
        meter.charge(slice.spent());
        made.extend(layouts(&left, part, strips));
        left.stock
            .iter_mut()
            .zip(super::supply::left_in_stock(job, &made))
            .for_each(|(stock, count)| stock.count = count);
    }
    Solved { layouts: made, merit: None }
}

/// A die outlives the remnants, so it is chosen for new metal where there is any.
fn layouts(job: &Job, part: usize, strips: Vec<Strip>) -> Vec<Layout> {
    let is_of_new = |strip: &&Strip| job.stock_item(&strip.stock).is_some_and(|stock| !stock.is_remnant());
    let best = strips.iter().find(is_of_new).or(strips.first()).cloned();
    best.map(|best| stamping::of_strip(job, part, &best, strips)).unwrap_or_default()
}

fn diameter(outline: &Contour) -> Option<f64> {
    let first = outline.edge(0).arc()?;
    let same = |edge: crate::geometry::Edge| edge.arc().is_some_and(|arc| arc.centre.distance(first.centre) < 1e-4);
    outline.edges().all(same).then_some(2.0 * first.radius)
}

pub(crate) fn allowances_of(job: &Job, part: &Part) -> Allowances {
    let die = job.die.clone().unwrap_or_default();
    Allowances::new(job, &die, part.length().max(part.width()), diameter(part.shape.outline()).is_some())
}

impl Study {
    pub fn new(job: &Job, part: usize) -> Self {
        let (part, die) = (job.parts[part].clone(), job.die.clone().unwrap_or_default());
        let (diameter, allowances) = (diameter(part.shape.outline()), allowances_of(job, &part));
        // The offcut's strips turn the blank by a right angle, which a limit on its angle would not allow.
        let both_ways = die.both_ways && part.angles.is_none() && die.angle_range.is_none();
        let mut targets = Vec::new();
        for (number, stock) in job.stock.iter().enumerate().filter(|(_, stock)| stock.count != Some(0)) {
            let (length, width, ready) = (stock.length, stock.width.unwrap_or(0.0), stock.ready);
            let widest = die.max_width.unwrap_or(f64::MAX / 2.0);
            let along = Target {
                stock: number,
                direction: Direction::Along,
                length,
                width,
                ready,
                both_ways: both_ways && !ready,
                widest,
            };
            let across = length.filter(|_| !ready).map(|length| Target {
                direction: Direction::Across,
                length: Some(width),
                width: length,
                ..along.clone()
            });
            targets.extend([along].into_iter().chain(across));
        }
        Self {
            blank: Blank::new(part.shape.outline(), allowances.bridge),
            most_rows: die.max_rows.unwrap_or(if diameter.is_some() { 5 } else { 2 }),
            stock: job.stock.iter().map(|stock| stock.id.clone()).collect(),
            part,
            die,
            diameter,
            allowances,
            targets,
        }
    }

    pub fn search(&self, meter: &mut Meter) -> Findings {
        let mut sweeps = self.sweeps();
        let run = |sweep: &mut Sweep| {
            let mut slice = meter.slice(f64::MAX);
            match self.diameter {
                Some(diameter) => self.try_discs(sweep, diameter),
                None => sweep.run(self.die.fineness.unwrap_or(1.0), &mut slice),
            }
            slice.spent()
        };
        let spent = sweeps.par_iter_mut().with_max_len(1).map(run).reduce(|| 0.0, f64::max);
        meter.charge(spent);
        let mut peaks: BTreeMap<Scheme, BTreeMap<i64, f64>> = BTreeMap::new();
        for sweep in sweeps.iter().filter(|_| self.diameter.is_none()) {
            let records = sweep
                .records
                .values()
                .filter(|(_, array)| array.rows() <= 2)
                .map(|(density, array)| (array.angle, *density));
            let best = records.max_by(|a, b| a.1.total_cmp(&b.1));
            for (angle, density) in sweep.curve.iter().copied().chain(best) {
                let peak = peaks
                    .entry(sweep.partner.scheme(sweep.in_one_row))
                    .or_default()
                    .entry((angle * 1e4).round() as i64)
                    .or_default();
                *peak = peak.max(density * self.part.shape.area());
            }
        }
        let curve =
            |peaks: BTreeMap<i64, f64>| peaks.into_iter().map(|(angle, kim)| [angle as f64 / 1e4, kim]).collect();
        Findings {
            strips: self.strips(sweeps),
            curves: peaks.into_iter().map(|(scheme, peaks)| (scheme, curve(peaks))).collect(),
        }
    }

    /// The best strip of a scheme with the blank at this angle to the feed.
    pub fn at_angle(&self, scheme: Scheme, angle: f64) -> Option<Strip> {
        let mut sweeps = self.sweeps();
        sweeps.retain(|sweep| {
            sweep.partner.scheme(sweep.in_one_row) == scheme
                && self.allows(&self.targets[sweep.targets[0]], sweep.partner, angle)
        });
        sweeps.iter_mut().for_each(|sweep| sweep.run_at(angle));
        self.strips(sweeps).into_iter().next()
    }

    fn wants(&self, scheme: Scheme) -> bool {
        let of_discs = matches!(scheme, Scheme::Parallel | Scheme::Staggered | Scheme::Oblique);
        self.die
            .schemes
            .as_ref()
            .is_none_or(|schemes| schemes.contains(&scheme) || of_discs && schemes.contains(&Scheme::Double))
    }

    fn sweeps(&self) -> Vec<Sweep<'_>> {
        let limited = self.part.angles.is_some() || self.die.angle_range.is_some();
        let group = |direction| {
            (0..self.targets.len()).filter(|&target| !limited || self.targets[target].direction == direction).collect()
        };
        let groups: Vec<Vec<usize>> =
            [Direction::Along, Direction::Across].into_iter().take(1 + usize::from(limited)).map(group).collect();
        let partners = [Partner::Flipped, Partner::Reversed, Partner::Opposed, Partner::Same];
        let families = [false, true].into_iter().flat_map(|in_one_row| partners.map(|partner| (partner, in_one_row)));
        let wanted = families.filter(|&(partner, in_one_row)| match self.diameter {
            Some(_) => partner == Partner::Same && in_one_row,
            None => {
                self.wants(partner.scheme(in_one_row))
                    && (in_one_row || self.most_rows > 1)
                    && (self.part.mirror || !partner.pose(0.0).1)
            }
        });
        let sweep = |(partner, in_one_row), targets: &Vec<usize>| Sweep {
            study: self,
            targets: targets.clone(),
            partner,
            in_one_row,
            records: Records::new(),
            curve: Vec::new(),
        };
        wanted
            .flat_map(|family| groups.iter().filter(|group| !group.is_empty()).map(move |group| sweep(family, group)))
            .collect()
    }

    fn turns_freely(&self) -> bool {
        self.part.angles.is_none()
    }

    /// The angles to the feed to start from: a grid, and those that lay a long side of the hull along or across the feed.
    fn angles(&self, target: &Target, step: f64) -> Vec<f64> {
        let turn = stamping::turn(target.direction);
        if let Some(angles) = &self.part.angles {
            return angles.iter().map(|angle| angle - turn).collect();
        }
        let [from, to] = self.die.angle_range.map_or([0.0, 180.0], |range| range.map(|angle| angle - turn));
        let span = (to - from).min(180.0);
        let hull = polygon::convex_hull(&self.part.shape.outline().flatten(0.01));
        let mut sides: Vec<_> = (0..hull.len()).map(|corner| hull[(corner + 1) % hull.len()] - hull[corner]).collect();
        sides.sort_by(|a, b| b.length().total_cmp(&a.length()));
        let aligned = sides
            .iter()
            .take(8)
            .flat_map(|side| [0.0, 90.0].map(|more| (more - side.angle().to_degrees() - from).rem_euclid(180.0)));
        let grid = (0..(span / step).ceil() as u32).map(|number| f64::from(number) * step).chain([span]);
        grid.chain(aligned.filter(|offset| *offset < span)).map(|offset| from + offset).collect()
    }

    /// Whether a blank at this angle to the feed, and its partner, may lie so on the sheet.
    fn allows(&self, target: &Target, partner: Partner, angle: f64) -> bool {
        [angle, partner.pose(angle).0].into_iter().map(|angle| angle + stamping::turn(target.direction)).all(
            |on_sheet| {
                let in_range = |[from, to]: [f64; 2]| (on_sheet - from + 1e-9).rem_euclid(180.0) <= to - from + 2e-9;
                self.part.allows_angle(on_sheet) && self.die.angle_range.is_none_or(in_range)
            },
        )
    }

    /// Beside the usual spacings of rows, tries those that just fill the stock with a whole number of strips.
    fn try_discs(&self, sweep: &mut Sweep, diameter: f64) {
        let (spacing, first) = (diameter + self.allowances.bridge, &self.targets[sweep.targets[0]]);
        let Some(angle) = self.angles(first, 90.0).into_iter().find(|angle| self.allows(first, Partner::Same, *angle))
        else {
            return;
        };
        let closest = spacing * 0.75_f64.sqrt();
        let mut tried = vec![(Scheme::Single, 1, spacing)];
        for rows in 2..=self.most_rows {
            tried.extend([(Scheme::Parallel, rows, spacing), (Scheme::Staggered, rows, closest)]);
            tried.extend((rows > 2).then_some((Scheme::Oblique, rows, closest)));
            let gaps = f64::from(rows - 1);
            for target in sweep.targets.iter().map(|&target| &self.targets[target]) {
                let fewest = (target.width / (diameter + gaps * spacing + 4.0 * self.allowances.side)).max(1.0) as u32;
                for width in (fewest..fewest + 60).map(|strips| (target.width / f64::from(strips)).min(target.widest)) {
                    let (edge, play) = self.allowances.edge_and_play(width - 2.0 * self.allowances.side);
                    let rise = (width - 2.0 * edge - play - diameter) / gaps;
                    tried.extend((spacing / 2.0..spacing).contains(&rise).then_some((Scheme::Staggered, rows, rise)));
                    tried.extend((rows > 2 && (closest..spacing).contains(&rise)).then_some((
                        Scheme::Oblique,
                        rows,
                        rise,
                    )));
                }
            }
        }
        for (scheme, rows, rise) in tried.into_iter().filter(|(scheme, ..)| self.wants(*scheme)) {
            sweep.note(&[Array { angle, ..rows::discs(scheme, rows, diameter, spacing, rise) }]);
        }
    }

    /// Of equal yields the simplest die comes first.
    fn strips(&self, sweeps: Vec<Sweep>) -> Vec<Strip> {
        let mut records = Records::new();
        for (key, found) in sweeps.into_iter().flat_map(|sweep| sweep.records) {
            if records.get(&key).is_none_or(|known| found.0 > known.0) {
                records.insert(key, found);
            }
        }
        let mut strips: Vec<Strip> =
            records.iter().map(|((target, ..), (_, array))| self.strip(&self.targets[*target], array)).collect();
        strips.sort_by_key(|strip| (std::cmp::Reverse((strip.kim * 1e9) as u64), strip.pattern.len(), strip.scheme));
        strips
    }

    fn strip(&self, target: &Target, array: &Array) -> Strip {
        let sized = Fitted::new(array, &self.allowances);
        let (made, width) = (target.yield_of(&sized, 0.0), if target.ready { target.width } else { sized.width });
        let (start, bottom) =
            (if target.length.is_some() { sized.edge } else { 0.0 }, (width - array.extent()) / 2.0 - array.lowest());
        let place = |(row, (corner, lag)): (usize, (&crate::geometry::Vector, f64))| {
            let (angle, mirror) = if row % 2 == 1 { array.partner.pose(array.angle) } else { (array.angle, false) };
            let min = self.blank.bounds((angle, mirror)).min;
            Placement {
                mirror,
                ..Placement::new(&self.part.id, start + lag - min.x, bottom + corner.y - min.y, angle.rem_euclid(360.0))
            }
        };
        Strip {
            stock: self.stock[target.stock].clone(),
            direction: target.direction,
            scheme: array.scheme,
            rows: array.rows(),
            angle: array.angle,
            width,
            pitch: array.pitch,
            per_strip: made.per_strip,
            strips: made.strips,
            offcut_strips: made.offcut_strips,
            blanks: made.blanks,
            kim: made.density * self.part.shape.area(),
            bridge: self.allowances.bridge,
            edge: sized.edge,
            play: sized.play,
            pattern: array.corners.iter().zip(array.lags(made.lead)).enumerate().map(place).collect(),
        }
    }
}
