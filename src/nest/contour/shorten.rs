//! Packs the bodies of a sheet into an ever shorter stretch of it.

use super::body::Body;
use super::crew::Crew;
use super::descent::Strain;
use super::relax::relax;
use super::separate::{Outcome, Separator};
use super::sheet::Sheet;
use crate::control::Meter;
use crate::geometry::Vector;

/// The share of the length taken off at a time until an attempt fails.
const FIRST_CUT: f64 = 0.04;
/// Sweeps without progress before an attempt is given up.
const PATIENCE: usize = 160;
/// For this share of the time a failed attempt is disturbed and tried again; then only the best is squeezed.
const EXPLORING: f64 = 0.85;
/// After that, the share taken off early in the search.
const EARLY_CUT: f64 = 0.006;
/// The share taken off at its end.
const LATE_CUT: f64 = 0.001;
/// Threads compare results this often, in milliseconds: at first, and once gains are rare. Each time one waits for the other.
const ROUNDS: [f64; 2] = [40.0, 160.0];
/// The share of failed attempts that are tried again undisturbed.
const CALM: f64 = 0.2;
/// Sweeps of an attempt before its first relaxation.
const WARM_UP: usize = 12;

/// One thread's state between rounds.
#[derive(Clone)]
struct Effort<'a> {
    best: Sheet<'a>,
    /// The right wall of the separation under way.
    aim: Option<f64>,
    /// The share of the length that the next attempt takes off, while attempts succeed easily.
    boldness: f64,
    failures: usize,
}

/// Returns the shortest sound sheet found, and reports each on the way.
pub(super) fn shorten<'a>(
    crew: &mut Crew<'a>,
    mut sheet: Sheet<'a>,
    meter: &mut Meter,
    mut on_better: impl FnMut(&Sheet<'a>),
) -> Sheet<'a> {
    sheet.walls.max.x = sheet.reach();
    let (floor, started) = (least_reach(crew, &sheet), meter.spent());
    // A few parts have few arrangements: a long run of failures then shows that there is nothing more to find.
    let endurance = 20 + sheet.free().len().pow(3);
    let mut efforts = vec![Effort { best: sheet.clone(), aim: None, boldness: FIRST_CUT, failures: 0 }; crew.size()];
    while !meter.is_over()
        && sheet.walls.max.x > floor + 1e-3
        && efforts.iter().any(|effort| effort.failures < endurance)
    {
        let progress = meter.progress();
        let round = ((meter.spent() - started) / 10.0).clamp(ROUNDS[0], ROUNDS[1]).max(sheet.bodies.len() as f64 / 4.0);
        crew.work(&mut efforts, meter, round, |separator, effort, meter| {
            effort.advance(separator, floor, progress, meter)
        });
        let shortest = efforts.iter().map(|effort| &effort.best).min_by(|a, b| a.walls.max.x.total_cmp(&b.walls.max.x));
        if let Some(shortest) = shortest.filter(|shortest| shortest.walls.max.x < sheet.walls.max.x) {
            sheet = shortest.clone();
            on_better(&sheet);
            for effort in &mut efforts {
                effort.best = sheet.clone();
                effort.aim = effort.aim.filter(|aim| *aim < sheet.walls.max.x - 2e-4 * sheet.walls.size().x);
            }
        }
    }
    sheet
}

/// No arrangement ends left of this: by area, by the longest piece, or by the parts that are pinned.
fn least_reach(crew: &Crew, sheet: &Sheet) -> f64 {
    let (problem, gap) = (crew.problem, crew.problem.job.gap());
    let shortest = |kind: usize| {
        let fitting = problem.pieces[kind]
            .attitudes
            .iter()
            .map(|way| way.bounds.size())
            .filter(|size| size.y < sheet.walls.size().y + 1e-3);
        fitting.map(|size| size.x).fold(f64::INFINITY, f64::min)
    };
    let longest = sheet.free().iter().map(|body| shortest(body.kind)).fold(0.0, f64::max);
    let metal: f64 = sheet.free().iter().map(|body| problem.job.parts[body.kind].shape.area()).sum();
    let pinned =
        sheet.bodies[..sheet.fixed].iter().filter(|body| body.piece.area > 0.0).map(|body| body.bounds().max.x);
    pinned.fold(sheet.walls.min.x + longest.max(metal / (sheet.walls.size().y + gap) - gap), f64::max)
}

impl<'a> Effort<'a> {
    fn advance(&mut self, separator: &mut Separator<'a>, floor: f64, progress: f64, meter: &mut Meter) {
        while !meter.is_over() && self.best.walls.max.x > floor + 1e-3 {
            if self.aim.is_none() {
                self.attempt(separator, self.best.clone(), floor, progress);
            }
            match separator.run(PATIENCE, meter) {
                None => return,
                Some(Outcome::Clear(mut sheet)) => {
                    sheet.walls.max.x = sheet.reach();
                    (self.best, self.aim, self.failures) = (sheet, None, 0);
                }
                Some(Outcome::Stuck(mut sheet, strain)) => {
                    self.aim = None;
                    self.boldness /= 2.0;
                    self.failures += 1;
                    if let Some(settled) = settle(separator, sheet.clone(), strain, self.best.walls.max.x, meter) {
                        (self.best, self.failures) = (settled, 0);
                    } else if progress < EXPLORING
                        && strain.excess_length() < 3.0 * (self.best.walls.max.x - sheet.walls.max.x)
                    {
                        if separator.placer.random.f64() > CALM {
                            disturb(separator, &mut sheet);
                        }
                        self.attempt(separator, sheet, floor, progress);
                    }
                }
            }
        }
    }

    fn attempt(&mut self, separator: &mut Separator<'a>, mut sheet: Sheet<'a>, floor: f64, progress: f64) {
        let share = self.boldness.max(EARLY_CUT * (LATE_CUT / EARLY_CUT).powf(progress * progress));
        // One cut takes off no more than a fraction of a part, however long the sheet.
        let cut = (share * self.best.walls.size().x).min(60.0 * separator.placer.problem.scale.skin);
        let aim = (self.best.walls.max.x - cut).max(floor);
        sheet.cut_to(aim, separator.placer.random.f64());
        separator.begin(sheet, WARM_UP);
        self.aim = Some(aim);
    }
}

/// Lets the right wall give way until the bodies are clear, if that can happen left of `rival`.
fn settle<'a>(
    separator: &Separator<'a>,
    mut sheet: Sheet<'a>,
    mut strain: Strain,
    rival: f64,
    meter: &mut Meter,
) -> Option<Sheet<'a>> {
    let scale = separator.placer.problem.scale;
    for _ in 0..12 {
        let right = sheet.walls.max.x + (0.7 * strain.excess_length()).max(scale.pad);
        if right > rival - scale.pad {
            return None;
        }
        sheet.stretch_to(right);
        strain = relax(&mut sheet, scale, 0.98, 1500, meter);
        if strain.is_clear() {
            sheet.walls.max.x = sheet.reach();
            return sheet.is_sound().then_some(sheet);
        }
    }
    None
}

/// Swaps two large bodies of different kinds with what they hold, which single moves would hardly ever do.
fn disturb(separator: &mut Separator, sheet: &mut Sheet) {
    let random = &mut separator.placer.random;

    let mut large = || {
        let mut left = random.f64() * sheet.area();
        let found = sheet.free().iter().position(|body| {
            left -= body.piece.area;
            left <= 0.0
        });
        sheet.fixed + found.unwrap_or(0)
    };
    let pairs: Vec<(usize, usize)> = (0..8).map(|_| (large(), large())).collect();
    if let Some((one, other)) =
        pairs.into_iter().find(|&(one, other)| sheet.bodies[one].kind != sheet.bodies[other].kind)
    {
        let (a, b) = (sheet.bodies[one], sheet.bodies[other]);
        for body in &mut sheet.bodies[sheet.fixed..] {
            let holds = |host: &Body| body.form.size < host.form.size && host.bounds().contains(body.at);
            body.at += if holds(&a) {
                b.at - a.at
            } else if holds(&b) {
                a.at - b.at
            } else {
                Vector::ZERO
            };
        }
        (sheet.bodies[one].at, sheet.bodies[other].at) = (b.at, a.at);
    }
}
