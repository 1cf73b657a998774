//! Tries at the route of one sheet, until verification accepts one.
//!
//! Each failure marks its place as trouble, which the next try keeps away from, and a part that its tabs do not hold
//! gets one more. If that does not help, special cuts
//! are given up, and the route says so.

use crate::control::{Control, Meter};
use crate::geometry::Point;
use crate::model::{Cutting, Job, Layout, Remnant, Route, Tool};
use crate::operations::Work;
use crate::post::Post;
use crate::route::{self, Terms};
use crate::text::{Message, Origin, Warning, msg};
use crate::verify::{self, Breach, Conflict, Rule};

const TRIES_AS_ASKED: u64 = 4;
const TRIES_IN_FORMER_ORDER: u64 = 2;
const TRIES_AFTER_CONCESSION: u64 = 2;
/// The search time of a second try: what the first took, within these milliseconds.
const RETRY: [f64; 2] = [10.0, 100.0];

/// Something that the job asks for and a sheet can do without, the cheapest loss first.
#[derive(Clone, Copy)]
enum Concession {
    CornerLoops,
    EdgeStarts,
    Chains,
    Snakes,
    SharedCuts,
    LastCuts,
}

impl Concession {
    const ALL: [Self; 6] =
        [Self::CornerLoops, Self::EdgeStarts, Self::Chains, Self::Snakes, Self::SharedCuts, Self::LastCuts];

    /// Returns whether there was anything to give up.
    fn make(self, attempts: &mut Attempts) -> bool {
        let cutting = &mut attempts.cutting;
        let take = |size: &mut f64| std::mem::take(size) > 0.0;
        match self {
            Self::CornerLoops => take(&mut cutting.corner_loop),
            Self::EdgeStarts => take(&mut cutting.edge_start),
            Self::Chains => take(&mut cutting.chain),
            Self::Snakes => std::mem::take(&mut cutting.snake) | take(&mut cutting.bridge),
            Self::LastCuts => std::mem::take(&mut cutting.crop) | take(&mut cutting.skeleton),
            Self::SharedCuts => {
                let has_blocks = attempts.layout.placements.iter().any(|placement| placement.block.is_some())
                    || !attempts.layout.shared_edges(attempts.job).is_empty();
                std::mem::take(&mut attempts.shares_cuts) && (has_blocks || attempts.job.kerfs_meet())
            }
        }
    }

    fn name(self) -> Message {
        match self {
            Self::CornerLoops => msg!("concession-corner-loops"),
            Self::EdgeStarts => msg!("concession-edge-starts"),
            Self::Chains => msg!("concession-chains"),
            Self::Snakes => msg!("concession-snakes"),
            Self::SharedCuts => msg!("concession-shared-cuts"),
            Self::LastCuts => msg!("concession-last-cuts"),
        }
    }
}

/// The layout to route.
#[derive(Clone, Copy)]
pub(super) struct Sheet<'a> {
    pub job: &'a Job,
    pub layout: &'a Layout,
    /// On the map, from 1.
    pub number: usize,
    pub remnants: &'a [Remnant],
    pub post: Option<&'a Post>,
}

struct Attempts<'a> {
    job: &'a Job,
    layout: &'a Layout,
    sheet: usize,
    remnants: &'a [Remnant],
    post: Option<&'a Post>,
    control: &'a Control,
    cutting: Cutting,
    shares_cuts: bool,
    trouble: Vec<Point>,
    unheld: Vec<usize>,
    made: u64,
}

struct Examination<'a> {
    job: &'a Job,
    cutting: &'a Cutting,
    layout: &'a Layout,
    remnants: &'a [Remnant],
    post: Option<&'a Post>,
}

impl Examination<'_> {
    /// Verification and the post read tabs, drilled holes and torches from a layout's own route.
    fn with(&self, route: &Route) -> Layout {
        Layout { route: Some(route.clone()), ..self.layout.clone() }
    }

    fn flaw(&self, route: &Route) -> Result<Option<Flaw>, Conflict> {
        let layout = self.with(route);
        let mut breaches = verify::own_route(self.job, &layout, self.remnants)?.into_iter();
        if let Some(Breach { first, count, .. }) = breaches.find(|breach| breach.rule == Rule::Hold) {
            return Ok(Some(Flaw { conflict: first, unheld: count }));
        }
        Ok(verify::webs(self.job, &layout, route).err().map(|conflict| Flaw { conflict, unheld: 0 }))
    }
}

/// What is worth another try in a sound route: pieces that their tabs do not hold, or else webs that a post's rounding
/// may take away.
struct Flaw {
    conflict: Conflict,
    unheld: usize,
}

impl route::Examiner for Examination<'_> {
    fn minutes(&self, route: &Route) -> f64 {
        let work = Work::as_posted(self.job, &self.with(route), self.post);
        work.minutes(self.cutting).map_or(0.0, |minutes| minutes.all)
    }

    fn is_sound(&self, route: &Route) -> bool {
        matches!(self.flaw(route), Ok(None))
    }
}

/// A verified route, or why the first try was refused.
pub(super) fn verified_route(
    sheet: Sheet,
    cutting: &Cutting,
    control: &Control,
    meter: &mut Meter,
) -> Result<Route, Conflict> {
    let Sheet { job, layout, number, remnants, post } = sheet;
    let mut attempts = Attempts {
        job,
        layout,
        sheet: number,
        remnants,
        post,
        control,
        cutting: cutting.clone(),
        shares_cuts: true,
        trouble: Vec::new(),
        unheld: Vec::new(),
        made: 0,
    };
    let fault = match attempts.best_of(TRIES_AS_ASKED, meter) {
        Ok(route) => return Ok(route),
        Err(fault) => fault,
    };
    let mut notes = Vec::new();
    for concession in Concession::ALL {
        if !concession.make(&mut attempts) {
            continue;
        }
        notes.push(
            Warning::decision(
                Origin::Output,
                msg!("route-given-up", what = concession.name(), cause = fault.reason.clone()),
            )
            .into(),
        );
        attempts.trouble.clear();
        let tries = if job.kerfs_meet() { TRIES_AS_ASKED } else { TRIES_AFTER_CONCESSION };
        if let Ok(mut route) = attempts.best_of(tries, meter) {
            route.notes.splice(..0, notes);
            return Ok(route);
        }
    }
    Err(fault)
}

impl Attempts<'_> {
    /// The first sound route that has no flaw; or else the first of those in which the fewest pieces drop.
    fn best_of(&mut self, tries: u64, meter: &mut Meter) -> Result<Route, Conflict> {
        let mut flawed = Vec::new();
        let mut outcome = self.try_once(meter, &mut flawed);
        for _ in 1..tries {
            outcome = outcome.or_else(|first| self.try_once(meter, &mut flawed).map_err(|_| first));
        }
        let best = flawed.into_iter().min_by_key(|(unheld, _)| *unheld);
        outcome.or_else(|first| best.map(|(_, route)| route).ok_or(first))
    }

    /// A route that is sound but for a flaw goes to `flawed`, with the number of its pieces that drop.
    fn try_once(&mut self, meter: &mut Meter, flawed: &mut Vec<(usize, Route)>) -> Result<Route, Conflict> {
        let route = self.next_route(meter);
        let fault = match self.examination().flaw(&route) {
            Ok(None) => return Ok(route),
            Ok(Some(Flaw { conflict, unheld })) => {
                if unheld > 0 {
                    self.unheld.extend(&conflict.placements);
                }
                flawed.push((unheld, route.clone()));
                conflict
            }
            Err(conflict) => conflict,
        };
        self.learn(&route, &fault);
        Err(fault)
    }

    fn examination(&self) -> Examination<'_> {
        let Self { job, layout, remnants, post, .. } = *self;
        Examination { job, cutting: &self.cutting, layout, remnants, post }
    }

    fn next_route(&mut self, meter: &mut Meter) -> Route {
        let terms = Terms {
            cutting: &self.cutting,
            remnants: self.remnants,
            trouble: &self.trouble,
            unheld: &self.unheld,
            shares_cuts: self.shares_cuts,
            sheet: self.sheet,
            keeps_order: self.made < TRIES_IN_FORMER_ORDER,
        };
        let control = self.control.clone().with_seed(self.control.seed().wrapping_add(self.made));
        let mut retry = meter.extra(meter.spent().clamp(RETRY[0], RETRY[1]));
        self.made += 1;
        // A refused try has not spent the time that was kept for cooling.
        let has_time = self.made == 1 || route::wants_cooling(self.job, &self.cutting) && meter.left() > retry.left();
        route::route(
            self.job,
            terms,
            self.layout,
            &self.examination(),
            &control,
            if has_time { meter } else { &mut retry },
        )
    }

    /// A part drops where the ring closes, but the cause may be where its cut began.
    fn learn(&mut self, route: &Route, fault: &Conflict) {
        self.trouble.push(fault.at);
        let cuts = route.strokes.iter().filter(|stroke| stroke.tool == Tool::Cutter);
        let of_the_part = cuts.filter(|stroke| {
            stroke.contours.iter().any(|at| at.contour == 0 && fault.placements.contains(&at.placement))
        });
        self.trouble.extend(of_the_part.map(|stroke| stroke.start));
    }
}
