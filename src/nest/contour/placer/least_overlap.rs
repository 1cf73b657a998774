//! The move of the search: where a piece overlaps the others least.

use super::{Placer, SCANNED_CELLS, WALLS};
use crate::geometry::Vector;
use crate::nest::contour::body::Body;
use crate::nest::contour::raster::Spot;

/// A body below this share of the size of another may be overlooked by it.
const MUCH_SMALLER: f64 = 0.55;
/// A body that costs less than this share of its usual best place elsewhere seldom looks for one.
const CONTENT: f64 = 0.4;
const SPOTS_REFINED: usize = 3;
const IMITATIONS_A_MOVE: usize = 3;
const ATTITUDES_A_MOVE: usize = 10;
/// Added at random to the scores of spots, in the score of a piece that only touches its neighbours.
const NOISE: f64 = 1.3;

/// A body, and the weighted overlap where it lies.
type Costed<'a> = (Body<'a>, f64);

impl<'a> Placer<'a> {
    /// Makes light of bodies much smaller than `body`. They find new places easily, and would otherwise keep it out of
    /// every gap and hole that they have settled in.
    pub fn overlook_small(&self, body: &Body, weights: &mut Vec<(usize, f64)>) {
        let known = weights.len();
        for (number, other) in self.sheet.bodies.iter().enumerate().skip(self.sheet.fixed) {
            if other.form.size < MUCH_SMALLER * body.form.size && weights[..known].iter().all(|entry| entry.0 != number)
            {
                weights.push((number, 0.2));
            }
        }
    }

    /// The place of least weighted overlap for a piece, which may be near `current`. `None` if it does not fit the walls.
    pub fn best_place(&mut self, kind: usize, current: Option<Body<'a>>, weights: &[(usize, f64)]) -> Option<Body<'a>> {
        let mut best = current.map(|body| self.refine(body, weights, f64::INFINITY));
        // A scan is dear, and in vain while staying costs much less than places elsewhere have of late.
        let bar = if self.random.u8(..10) == 0 { 0.0 } else { CONTENT * self.elsewhere[kind] };
        if best.is_some_and(|(_, cost)| cost <= bar) {
            return best.map(|found| found.0);
        }
        let (mut tried, mut cheapest) = (0, f64::INFINITY);
        for (spot, attitude, play) in self.likely_spots(kind, current, weights) {
            if tried == SPOTS_REFINED || is_clear(best) {
                break;
            }
            let mask = self.problem.mask(kind, attitude);
            let spot = self.raster.pinpoint(spot, mask, play, mask.stride() - 1, self.random.bool());
            let body = self.body_at(kind, attitude, spot, play);
            if !current
                .is_some_and(|own| own.attitude == attitude && own.at.distance(body.at) < 1.5 * self.problem.cell)
            {
                (tried, cheapest) = (tried + 1, cheapest.min(self.challenge(&mut best, body, weights)));
            }
        }
        if cheapest.is_finite() {
            self.elsewhere[kind] += 0.2 * (cheapest - self.elsewhere[kind]);
        }
        for _ in 0..IMITATIONS_A_MOVE {
            if !is_clear(best)
                && let Some(body) = self.imitation(kind)
            {
                self.challenge(&mut best, body, weights);
            }
        }
        best.map(|found| found.0)
    }

    /// Refines a body, and makes it the best if it costs less. Returns its cost.
    fn challenge(&mut self, best: &mut Option<Costed<'a>>, body: Body<'a>, weights: &[(usize, f64)]) -> f64 {
        let rival = best.map_or(f64::INFINITY, |found| found.1);
        let found = self.refine(body, weights, rival);
        if found.1 < rival {
            *best = Some(found);
        }
        found.1
    }

    /// A few spots of a band of the raster, the best first, each with its attitude and that attitude's play.
    fn likely_spots(
        &mut self,
        kind: usize,
        current: Option<Body>,
        weights: &[(usize, f64)],
    ) -> Vec<(Spot, usize, Vector)> {
        let attitudes = self.attitudes(kind, ATTITUDES_A_MOVE);
        let (all, band) = (self.raster.column_of(self.sheet.walls.max.x) + 1, self.raster.columns_in(SCANNED_CELLS));
        let middle = current
            .filter(|_| self.random.bool())
            .map_or(self.random.usize(..all), |body| self.raster.column_of(body.bounds().min.x));
        let last = attitudes.iter().map(|way| (way.1.x / self.raster.cell) as usize + 1).max().unwrap_or(0);
        let first = middle.saturating_sub(band / 2).min(last.saturating_sub(band));
        let counted =
            weights.iter().copied().filter(|&(number, weight)| number != WALLS && !(0.9..1.1).contains(&weight));
        self.effort += self.raster.prepare(first..first + band, self.longest(kind, &attitudes), counted);
        let mut likely = Vec::new();
        for (attitude, play) in attitudes {
            let mask = self.problem.mask(kind, attitude);
            let stride = mask.stride();
            self.effort += self.raster.scan(mask, play, stride, self.random.usize(..stride), &mut self.spots);
            let length = self.problem.pieces[kind].attitudes[attitude].bounds.size().x / self.raster.cell;
            // The raster is no truer than this, and noise lets near ties take turns.
            let noise = NOISE * mask.graze();
            // One from each stretch nearly as long as the piece, so that the spots differ.
            for stretch in self.spots.chunks((0.7 * length) as usize / stride + 1) {
                let least =
                    stretch.iter().fold(stretch[0], |least, spot| if spot.score < least.score { *spot } else { least });
                likely.push((Spot { score: least.score + noise * self.random.f64(), ..least }, attitude, play));
            }
        }
        // Some may prove to be where the body already is.
        let most = SPOTS_REFINED + 2;
        if likely.len() > most {
            likely.select_nth_unstable_by(most, |a, b| a.0.score.total_cmp(&b.0.score));
            likely.truncate(most);
        }
        likely.sort_unstable_by(|a, b| a.0.score.total_cmp(&b.0.score));
        likely
    }

    /// A piece set against some body just as one of its twins lies against a twin of that body. So a close fit, which the
    /// raster is too coarse to see, spreads over the sheet once it is found.
    fn imitation(&mut self, kind: usize) -> Option<Body<'a>> {
        let (bodies, random) = (self.sheet.free(), &mut self.random);
        self.effort += 5 * bodies.len();
        let model = any(bodies, random, |body| body.kind == kind)?;
        let mates = bodies.iter().filter(|body| body.at != model.at && body.form.size > 0.7 * model.form.size);
        let apart = mates.map(|body| (body.at.distance(model.at) / (body.form.size + model.form.size), body));
        let mate = apart.min_by(|a, b| a.0.total_cmp(&b.0))?.1;
        let host = any(bodies, random, |body| std::ptr::eq(body.form, mate.form) && body.at != mate.at)?;
        let body = model.twin_at(model.degrees - mate.degrees + host.degrees, host.place(mate.locate(model.at)))?;
        self.sheet.walls.grown(self.problem.cell).encloses(body.bounds()).then_some(body)
    }
}

fn is_clear(best: Option<Costed>) -> bool {
    best.is_some_and(|(_, cost)| cost == 0.0)
}

fn any<'s, 'a>(
    bodies: &'s [Body<'a>],
    random: &mut fastrand::Rng,
    wanted: impl Fn(&&Body) -> bool,
) -> Option<&'s Body<'a>> {
    let count = bodies.iter().filter(&wanted).count();
    bodies.iter().filter(&wanted).nth(random.usize(..count.max(1)))
}
