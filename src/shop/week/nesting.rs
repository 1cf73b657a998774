//! Nests each batch on one source of metal after another. Each source gives a plan of its own, so that what is in the
//! store can be released while the rest waits for its metal.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

use super::needs::{Depth, Need, Reopened, Survey};
use super::proposal::Proposal;
use super::{outlay, pieces};
use crate::model::{HANDLING_SHARE, Job, Part, Placement, Plan, REMNANT_WORTH, Stock, USUAL_KIM};
use crate::planner::{self, Progress, Scope};
use crate::shop::orders::batches::material_name;
use crate::shop::orders::jobs::{Workshop, fresh_ticket};
use crate::shop::orders::lots::{as_stock, holds, usable};
use crate::shop::store::stock::{Lot, Source};
use crate::text::{Message, Origin, Warning, msg};
use crate::{Control, Result, setup};

/// Of the time left, for a waiting sheet that is nested again, and for choosing the size to buy.
const REOPENING_SHARE: f64 = 0.25;
const SIZING_SHARE: f64 = 0.25;
/// So many sizes of sheet are tried.
const MOST_SIZES: usize = 8;

/// By its id, how many pieces of a lot are still free.
type FreeLots = BTreeMap<i64, i64>;

pub(super) fn propose(survey: Survey, depth: Depth, control: &Control, progress: &Progress) -> Proposal {
    let Survey { workshop, needs, withdrawn, notes, .. } = survey;
    let mut proposal = Proposal { withdrawn, notes, ..Proposal::default() };
    let mut counted = BTreeSet::new();
    for need in &needs {
        let unseen = need.lots.iter().filter(|lot| counted.insert((material_name(&need.batch.material), lot.id)));
        let kg: f64 = unseen.map(|lot| lot.grams as f64 * lot.free as f64 / 1e3).sum();
        *proposal.free_kg.entry(material_name(&need.batch.material)).or_default() += kg;
    }
    let weighed = |chain: Vec<Need>| {
        let nesters: Vec<Nester> = chain.into_iter().map(|need| Nester::new(need, &workshop, depth)).collect();
        (nesters.iter().map(|nester| nester.weight).sum(), nesters)
    };
    let chains = chains(needs).into_iter().map(weighed).collect();
    for nested in planner::in_lanes(chains, control, progress, nest_chain) {
        proposal.join(nested);
    }
    proposal
}

/// Batches that could take the same lot are nested one after another. The one with the fewest lots chooses first.
fn chains(needs: Vec<Need>) -> Vec<Vec<Need>> {
    let mut chains: Vec<Vec<Need>> = Vec::new();
    for need in needs {
        let own: BTreeSet<i64> = need.lots.iter().map(|lot| lot.id).collect();
        let is_rival =
            |chain: &mut Vec<Need>| chain.iter().flat_map(|other| &other.lots).any(|lot| own.contains(&lot.id));
        let mut joined: Vec<Need> = chains.extract_if(.., is_rival).flatten().collect();
        joined.push(need);
        joined.sort_by_key(|need| need.lots.len());
        chains.push(joined);
    }
    chains
}

fn nest_chain(chain: Vec<Nester>, control: &Control) -> Proposal {
    let mut proposal = Proposal::default();
    let mut free: FreeLots = chain.iter().flat_map(|nester| &nester.need.lots).map(|lot| (lot.id, lot.free)).collect();
    let mut meter = control.meter();
    let mut weights: f64 = chain.iter().map(|nester| nester.weight).sum();
    for nester in chain {
        let share = nester.weight / weights.max(f64::MIN_POSITIVE);
        weights -= nester.weight;
        proposal.join(control.spend(&mut meter, share, |control| nester.run(&mut free, control)));
    }
    proposal
}

/// One batch on its way to plans.
struct Nester<'a> {
    need: Need,
    workshop: &'a Workshop,
    depth: Depth,
    /// The batch's job with no stock.
    order: Plan,
    /// Its claim on the time.
    weight: f64,
    /// The pieces that are on no plan yet.
    pending: Vec<Part>,
    /// Each with the day on which its metal should arrive.
    plans: Vec<(Plan, Option<Date>)>,
    /// Why the last nest left each part out.
    reasons: BTreeMap<String, Message>,
    troubles: Vec<Message>,
}

impl<'a> Nester<'a> {
    fn new(need: Need, workshop: &'a Workshop, depth: Depth) -> Self {
        let mut order = workshop.equipped(&need.batch, need.machine.as_ref());
        order.job = setup::as_new_order(order.job);
        let sizes = workshop.sizes_to_buy(&order.job, need.kept_sizes.iter().copied(), need.machine.as_ref());
        let job = Job { stock: sizes.into_iter().take(1).collect(), ..order.job.clone() };
        let weight = planner::weight(&job, &job.parts.iter().map(pieces::due).collect::<Vec<_>>());
        let pending = need.batch.parts.clone();
        let reasons = BTreeMap::new();
        Self { need, workshop, depth, order, weight, pending, plans: Vec::new(), reasons, troubles: Vec::new() }
    }

    fn run(mut self, free: &mut FreeLots, control: &Control) -> Proposal {
        let mut meter = control.meter();
        let due = Job { parts: pieces::due_parts(&self.pending), ..self.order.job.clone() };
        let routing = if self.depth == Depth::Programs { planner::routing_share(&due, meter.left()) } else { 0.0 };
        match control.spend(&mut meter, 1.0 - routing, |control| self.nest(free, control)) {
            Ok(()) => self.report_shortfall(),
            Err(error) => self.fail(&error),
        }
        let mut proposal = Proposal::default();
        let mut waiting: u64 = self.plans.iter().map(|(plan, _)| plan.totals.parts).sum();
        for (plan, expected) in std::mem::take(&mut self.plans) {
            let share = plan.totals.parts as f64 / waiting.max(1) as f64;
            waiting -= plan.totals.parts;
            let finished = match self.depth {
                Depth::Nests => Ok(plan),
                Depth::Programs => control.spend(&mut meter, share, |control| planner::finish(plan, control)),
            };
            match finished {
                Ok(plan) => proposal.add(plan, expected),
                Err(error) => self.fail(&error),
            }
        }
        Proposal { troubles: self.troubles, ..proposal }
    }

    fn fail(&mut self, error: &crate::Error) {
        let material = material_name(&self.order.job.material);
        self.troubles.push(msg!("week-batch-failed", material = material, cause = error.to_message()));
    }

    fn report_shortfall(&mut self) {
        for part in self.pending.iter().filter(|part| pieces::due(part) > 0) {
            let orders = part.orders.iter().filter(|share| !share.may_wait).map(|share| share.order.clone());
            self.troubles.push(msg!(
                "week-unplaced",
                part = &part.id,
                count = pieces::due(part),
                orders = pieces::listed(orders),
                reason = self.reasons.get(&part.id).cloned().unwrap_or_else(|| msg!("unplaced-no-stock"))
            ));
        }
    }

    fn nest(&mut self, free: &mut FreeLots, control: &Control) -> Result<()> {
        let mut meter = control.meter();
        let outdated = std::mem::take(&mut self.need.outdated);
        let share = REOPENING_SHARE.max(f64::from(!pieces::any_due(&self.pending))) / outdated.len().max(1) as f64;
        for sheet in outdated {
            control.spend(&mut meter, share, |control| self.renew(sheet, Joining::AsFillers, control))?;
        }
        for sheet in std::mem::take(&mut self.need.roomy) {
            if pieces::any_due(&self.pending) {
                control.spend(&mut meter, REOPENING_SHARE, |control| self.renew(sheet, Joining::AllDue, control))?;
            }
        }
        for source in Source::ALL {
            let lots = self.lots_of(source, free);
            let area: f64 = lots.iter().map(|lot| lot.area() * lot.free as f64).sum();
            if area > 0.0 && pieces::any_due(&self.pending) {
                let share = USUAL_KIM * area / pieces::due_area(&self.pending);
                control.spend(&mut meter, share, |control| self.nest_on_lots(&lots, free, control))?;
            }
        }
        if pieces::any_due(&self.pending) {
            let stock = control.spend(&mut meter, SIZING_SHARE, |control| self.stock_to_buy(control))?;
            if !stock.is_empty() {
                let plan = control.spend(&mut meter, 1.0, |control| self.nest_on(stock, control))?;
                self.plans.extend(plan.map(|plan| (plan, None)));
            }
        }
        Ok(())
    }

    /// A remnant is worth fetching if it spares more than its handling costs, is old, or may hold all that is due.
    fn lots_of(&self, source: Source, free: &FreeLots) -> Vec<Lot> {
        let job = &self.order.job;
        let mut lots = usable(&self.need.lots, job.kind, self.need.machine.as_ref());
        let sizes = self.need.kept_sizes.iter().map(|size| size.x * size.y);
        let least = sizes.fold(0.0, f64::max) * HANDLING_SHARE / (1.0 - REMNANT_WORTH);
        let due_area = pieces::due_area(&self.pending);
        let has_new = lots.iter().any(|lot| !lot.is_remnant() && free[&lot.id] > 0);
        lots.retain_mut(|lot| {
            lot.free = free[&lot.id];
            let is_worth_it = !has_new || lot.area() >= least.min(due_area) || self.need.old.contains(&lot.id);
            let holds_some = self.pending.iter().any(|part| pieces::due(part) > 0 && holds(lot.size(), part, 0.0));
            lot.source() == source && lot.free > 0 && is_worth_it && holds_some
        });
        if !job.kind.cuts_bars() && self.remnants_spare_nothing(&lots) {
            lots.retain(|lot| !lot.is_remnant() || self.need.old.contains(&lot.id));
        }
        lots
    }

    /// Whether as many new sheets are needed with the remnants as without, and hold every pending piece. To cut the
    /// remnants too would then only take more loadings, and leave a larger remnant in their place.
    fn remnants_spare_nothing(&self, lots: &[Lot]) -> bool {
        let (remnants, new): (Vec<&Lot>, Vec<&Lot>) = lots.iter().partition(|lot| lot.is_remnant());
        let Some(sheet) = new.iter().max_by(|a, b| a.area().total_cmp(&b.area())) else { return false };
        let kept: f64 = remnants.iter().map(|lot| lot.area() * lot.free as f64).sum();
        let due = pieces::due_area(&self.pending) / USUAL_KIM;
        let all: f64 = self.pending.iter().map(|part| part.shape.area() * f64::from(part.quantity.required())).sum();
        let sheets = ((due - kept) / sheet.area()).ceil();
        sheets <= sheet.free as f64 && all / USUAL_KIM <= sheets * sheet.area()
    }

    fn nest_on_lots(&mut self, lots: &[Lot], free: &mut FreeLots, control: &Control) -> Result<()> {
        let Some(mut plan) = self.nest_on(as_stock(lots, self.order.job.kind), control)? else { return Ok(()) };
        let mut used = Vec::new();
        for lot in lots {
            if let Some(stock) = plan.job.stock_item(&lot.number) {
                free.insert(lot.id, lot.free - stock.count.map_or(lot.free, i64::from));
                used.push(lot);
            }
        }
        let doubt = Lot::doubt_of(used.iter().copied(), &plan.job.material);
        plan.warn(doubt.map(|doubt| Warning::decision(Origin::Store, doubt)));
        let expected = used.iter().filter_map(|lot| lot.expected.as_ref()?.parse().ok()).max();
        self.plans.push((plan, expected));
        Ok(())
    }

    /// `None` if no piece goes on this stock.
    fn nest_on(&mut self, stock: Vec<Stock>, control: &Control) -> Result<Option<Plan>> {
        let job = Job { parts: self.pending.clone(), stock, ticket: fresh_ticket(), ..self.order.job.clone() };
        let mut plan = planner::nest(&Plan { job, ..self.order.clone() }, &Scope::All, control, &|_| {})?;
        self.reasons = plan.reasons.clone();
        pieces::close(&mut plan, &mut self.pending);
        Ok((!plan.layouts.is_empty()).then_some(plan))
    }

    /// Bars may be bought in several lengths. Sheets are of the one size that costs least, with its handling.
    fn stock_to_buy(&self, control: &Control) -> Result<Vec<Stock>> {
        let job = Job { parts: pieces::due_parts(&self.pending), ..self.order.job.clone() };
        let mut sizes =
            self.workshop.sizes_to_buy(&job, self.need.kept_sizes.iter().copied(), self.need.machine.as_ref());
        sizes.truncate(MOST_SIZES);
        if job.kind.cuts_bars() || sizes.len() <= 1 {
            return Ok(sizes);
        }
        let handling = HANDLING_SHARE * sizes[0].area().unwrap_or(0.0);
        let mut meter = control.meter();
        let mut best: Option<((u32, f64), &Stock)> = None;
        for (number, size) in sizes.iter().enumerate() {
            if best.is_some() && meter.is_over() {
                break;
            }
            let order = Plan::new(Job { stock: vec![size.clone()], ..job.clone() });
            let share = 1.0 / (sizes.len() - number) as f64;
            let trial =
                control.spend(&mut meter, share, |control| planner::nest(&order, &Scope::All, control, &|_| {}))?;
            let cost = outlay::area(&trial.job, &trial.layouts) + handling * outlay::loads(&trial.layouts) as f64;
            let flaws = (trial.unplaced.values().sum(), cost);
            if best.is_none_or(|(least, _)| flaws < least) {
                best = Some((flaws, size));
            }
        }
        Ok(best.into_iter().map(|(_, size)| size.clone()).collect())
    }

    /// Nests a waiting sheet again with pending pieces. On a single sheet of true shapes its own stay where they are.
    fn renew(&mut self, sheet: Reopened, joining: Joining, control: &Control) -> Result<()> {
        let Reopened { plan: mut order, expected } = sheet;
        let own: BTreeMap<String, u32> =
            order.job.parts.iter().map(|part| (part.id.clone(), part.quantity.required())).collect();
        let layout = order.layouts.swap_remove(0);
        if order.job.kind.is_routed() && layout.repeat == 1 {
            let pins = layout.placements.iter().map(|piece| Placement { pinned: true, ..piece.clone() });
            order.job.stock[0].placed = pins.collect();
        }
        let is_for_orders = layout.placements.iter().all(|piece| piece.order.is_some());
        let mut parts = order.job.parts.clone();
        if is_for_orders && !order.job.kind.cuts_strips() {
            self.pending.iter().for_each(|part| add(&mut parts, part));
        }
        // On a sheet that has nothing left of its own, the due pieces must come first.
        let are_fillers = joining == Joining::AsFillers && !own.is_empty();
        let own_of = |part: &Part| own.get(&part.id).copied().unwrap_or(0);
        order.job.parts = parts.iter().map(|part| steered(part, own_of(part), are_fillers)).collect();
        if !pieces::any_due(&order.job.parts) {
            return Ok(());
        }
        let mut plan = planner::nest(&order, &Scope::All, control, &|_| {})?;
        let placed: BTreeMap<String, u32> =
            parts.iter().map(|part| part.id.clone()).zip(plan.placed_counts()).collect();
        let is_whole = order.job.parts.iter().all(|part| placed[&part.id] >= pieces::due(part));
        if !is_whole && joining == Joining::AllDue {
            return Ok(());
        }
        for (part, count) in own.iter().filter(|(part, count)| placed[*part] < **count) {
            self.troubles.push(msg!("week-pieces-freed", part = part, count = count - placed[part]));
        }
        for part in &mut self.pending {
            let joined = placed.get(&part.id).map_or(0, |placed| placed.saturating_sub(own_of(part)));
            pieces::take(part, joined);
        }
        self.pending.retain(|part| part.quantity.required() > 0);
        pieces::close(&mut plan, &mut parts);
        if !plan.layouts.is_empty() {
            self.plans.push((plan, expected));
        }
        Ok(())
    }
}

/// How pending pieces come on to a waiting sheet.
#[derive(Clone, Copy, PartialEq)]
enum Joining {
    /// The sheet must change anyway, and they fill its gaps.
    AsFillers,
    /// It changes only if it takes all that are due.
    AllDue,
}

/// The part as the search is to see it, whose first so many pieces are the sheet's `own`. All that must go on the sheet
/// is due at once.
fn steered(part: &Part, own: u32, are_fillers: bool) -> Part {
    let mut steered = part.clone();
    let mut before = 0;
    for share in &mut steered.orders {
        share.may_wait = before >= own && (share.may_wait || are_fillers);
        before += share.quantity;
        if !share.may_wait {
            share.due = None;
        }
    }
    steered
}

/// A part that the sheet has already keeps its own drawing, by which its pieces are placed.
fn add(parts: &mut Vec<Part>, more: &Part) {
    match parts.iter_mut().find(|part| part.id == more.id) {
        Some(known) => {
            known.orders.extend(more.orders.iter().cloned());
            pieces::recount(known);
        }
        None => parts.push(more.clone()),
    }
}
