//! Lays parts edge to edge, so that unlike parts share their cuts.
//!
//! Straight edges lie exactly one kerf apart, and all else keeps the spacing. The search starts from a finished nest, and
//! is paid for metal, for shared length and for pierces at their prices.

mod cover;
mod figure;
mod nest;
mod nofit;
mod search;
mod sheet;
mod spot;
mod start;
#[cfg(test)]
mod tests;

use figure::Figures;
use nest::Nest;
use nofit::Gaps;
use search::Search;
use sheet::Sheet;

use crate::control::{Control, Meter, Threads};
use crate::geometry::Edge;
use crate::model::{Job, Layout};

/// Places this near each other are one, mm.
const TOUCH: f64 = 5e-4;
/// After each of so many rounds, all threads go on from the best nest.
const ROUNDS: usize = 6;
/// A search has strayed once its nest costs so many mean parts more than the best.
const STRAYED: f64 = 1.0;
/// Shares of a price that the search counts: of a pierce for each part that joins a block, as a block has pierces too,
/// and of a cut for a side that lies along a wall.
const PIERCE_SAVED: f64 = 0.5;
const WALL_WORTH: f64 = 0.3;
/// [`Prices::link`], as a share of the mean size of a part.
const LINK: f64 = 0.06;
/// A part's bulk for its area grows with this power of its size, as small parts are the easier to place.
const LARGENESS: f64 = 0.08;
/// A part on the last sheet counts this much more for each width of the sheet that it lies farther out.
const SLOPE: f64 = 0.3;

/// In mm² of metal.
#[derive(Clone, Copy)]
struct Prices {
    /// Of a mm.
    cut: f64,
    pierce: f64,
    /// What a mm along a wall counts for. It saves nothing, but keeps the scrap together.
    wall: f64,
    /// So many mm of each shared edge save nothing: where three cuts meet, the tool has to go back along one.
    link: f64,
}

impl Prices {
    fn of_shared(self, length: f64) -> f64 {
        self.cut * (length - self.link).max(0.0)
    }
}

struct Problem {
    figures: Figures,
    gaps: Gaps,
    prices: Prices,
    longest_block: f64,
    mean_area: f64,
    /// By the way: the metal that its figure is expected to take.
    bulks: Vec<f64>,
}

impl Problem {
    fn new(job: &Job, figures: Figures, sheets: &[Sheet]) -> Self {
        let laid = sheets.iter().flat_map(|sheet| &sheet.laid);
        let areas: Vec<f64> = laid.map(|laid| figures.of_way(laid.way).area).filter(|area| *area > 0.0).collect();
        let mean_area = areas.iter().sum::<f64>() / areas.len() as f64;
        let bulk = |way: usize| {
            let area = figures.of_way(way).area;
            area * (area / mean_area).powf(LARGENESS)
        };
        let cut = job.cut_in_metal();
        let cutting = job.cutting.clone().unwrap_or_default();
        Self {
            gaps: Gaps { kerf: job.kerf, spacing: job.gap() },
            prices: Prices {
                cut,
                pierce: cut * cutting.pierce_length() * PIERCE_SAVED,
                wall: cut * WALL_WORTH,
                link: LINK * mean_area.sqrt(),
            },
            longest_block: cutting.process.longest_block(),
            mean_area,
            bulks: (0..figures.ways.len()).map(bulk).collect(),
            figures,
        }
    }

    fn bulk(&self, way: usize) -> f64 {
        self.bulks[way]
    }

    /// How much more a part on the last sheet counts for each mm that it lies farther out.
    fn slope(&self, sheet: &Sheet) -> f64 {
        SLOPE / sheet.walls.size().y
    }
}

/// Whether any of the job's parts has an edge that it could share.
pub(crate) fn is_possible(job: &Job) -> bool {
    job.parts.iter().any(|part| !cover::faces(job, part).is_empty())
}

/// How much of the pieces' outlines could be shared, from 0 to 1.
pub(crate) fn straight_share(job: &Job) -> f64 {
    let mut straight = 0.0;
    let mut whole = 0.0;
    for part in &job.parts {
        let count = f64::from(part.quantity.required().max(1));
        straight += count * cover::faces(job, part).iter().map(Edge::length).sum::<f64>();
        whole += count * part.shape.outline().length();
    }
    straight / whole
}

/// The same parts on the same stock or less, at no greater cost. `report` gets each better nest.
pub(crate) fn improve(
    job: &Job,
    layouts: &[Layout],
    control: &Control,
    meter: &mut Meter,
    report: &dyn Fn(Vec<Layout>),
) -> Vec<Layout> {
    let (figures, sheets) = start::take_over(job, layouts);
    if !sheets.iter().flat_map(|sheet| &sheet.laid).any(|laid| figures.of_way(laid.way).may_move()) {
        return layouts.to_vec();
    }
    let problem = Problem::new(job, figures, &sheets);
    let as_layouts = |nest: &Nest| -> Vec<Layout> {
        nest.sheets.iter().map(|sheet| sheet.to_layout(job, &problem.figures, &layouts[sheet.layout])).collect()
    };
    let start = Nest::new(&problem, sheets);
    let threads = Threads::new(control.threads());
    let mut searches: Vec<Search> = (0..control.threads() as u64)
        .map(|thread| Search::new(&problem, start.clone(), control.seed() ^ (thread << 32)))
        .collect();
    let mut best = layouts.to_vec();
    let mut least_cost = start.cost(&problem);
    for round in 0..ROUNDS {
        let stretch = [round, round + 1].map(|end| end as f64 / ROUNDS as f64);
        let own = meter.slice(meter.left() / (ROUNDS - round) as f64);
        threads.run(searches.iter_mut().enumerate(), |(thread, search)| {
            let mut own = own.clone();
            if round == 0 && thread % 2 == 0 {
                search.start_anew(&mut own);
            }
            search.run(stretch, &mut own);
        });
        meter.charge(own.left());
        let cheapest = searches.iter().min_by(|a, b| a.least_cost.total_cmp(&b.least_cost));
        let leading = searches.iter().min_by(|a, b| a.strain().total_cmp(&b.strain()));
        let Some((cheapest, leading)) = cheapest.zip(leading) else { break };
        if cheapest.least_cost < least_cost {
            least_cost = cheapest.least_cost;
            best = as_layouts(&cheapest.best);
            report(best.clone());
        }
        let has_strayed = round > 0 && leading.nest.cost(&problem) > least_cost + STRAYED * problem.mean_area;
        let next = if has_strayed { cheapest.best.clone() } else { leading.nest.clone() };
        for search in &mut searches {
            if has_strayed {
                search.go_back_to(&next);
            } else {
                search.nest.clone_from(&next);
            }
        }
    }
    best
}
