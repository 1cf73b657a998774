//! The virtual machine: a head with its torches, over a table and a sheet. It follows a run's events, and holds each to
//! the rules. A new special cut needs no check of its own, as it is made of the same events.

mod breach;
mod feeds;
mod metal;

use breach::Breaches;
pub(crate) use breach::{Breach, Rule};
use feeds::Feeds;
use metal::{Ground, Metal};

use super::{Conflict, Replay, Swept};
use crate::geometry::{Bounds, Edge, Point};
use crate::model::{ChartFigure, Cutting, Job, Table, Tool};
use crate::operations::{Action, Line, Stated};
use crate::text::{Message, msg};

/// A lit torch may stand this share of the chart's wait longer, and so many seconds, as it comes down to cut.
const WAIT_SHARE: f64 = 0.25;
const WAIT_SECONDS: f64 = 0.5;
/// A post rounds a wait to milliseconds, and a height to its step, mm.
const WAIT_ROUNDING: f64 = 0.002;
const HEIGHT_ROUNDING: f64 = 0.11;
/// A post rounds the way home too, mm.
const AT_ZERO: f64 = 0.2;

pub(super) fn watch(swept: &Swept, replay: Replay) -> Result<Vec<Breach>, Conflict> {
    let job = swept.parts.job;
    let Some(cutting) = &job.cutting else { return Ok(Vec::new()) };
    let events = &replay.run.events;
    let cuts = replay.path.strokes.iter().filter(|stroke| stroke.tool == Tool::Cutter).count();
    let to_come = events.iter().filter(|event| matches!(event.action, Action::On { tool: Tool::Cutter, .. })).count();
    let mut machine = Machine {
        job,
        cutting,
        swept,
        stated: replay.run.stated,
        metal: Metal::new(swept, cutting),
        feeds: Feeds::new(cutting, swept.parts.layout.route.as_ref(), replay.path),
        head: Head::at(Point::ORIGIN),
        cuts_made: cuts.saturating_sub(to_come),
        line: None,
        breaches: Breaches::default(),
    };
    for event in events {
        machine.line = event.line;
        machine.perform(event.action)?;
    }
    for dropped in machine.metal.dropped() {
        machine.breaches.add(Rule::Hold, dropped, None);
    }
    Ok(machine.breaches.0)
}

struct Machine<'a> {
    job: &'a Job,
    cutting: &'a Cutting,
    swept: &'a Swept<'a>,
    stated: Stated,
    metal: Metal<'a>,
    feeds: Feeds<'a>,
    head: Head,
    /// Strokes of the cutter that have ended. A restart begins with some.
    cuts_made: usize,
    line: Option<Line>,
    breaches: Breaches,
}

struct Head {
    zero: Point,
    /// Of the lowest torch.
    at: Point,
    height: Option<f64>,
    is_lifted: bool,
    selected: Tool,
    lit: Option<Tool>,
    /// While the cutter is lit and has not moved off.
    standing: Option<Standing>,
    /// One wrong feed is told of each stroke.
    has_wrong_feed: bool,
}

/// In seconds.
struct Standing {
    due: f64,
    waited: f64,
    coming_down: f64,
}

impl Head {
    fn at(zero: Point) -> Self {
        Self {
            zero,
            at: zero,
            height: None,
            is_lifted: true,
            selected: Tool::Cutter,
            lit: None,
            standing: None,
            has_wrong_feed: false,
        }
    }
}

impl Machine<'_> {
    fn perform(&mut self, action: Action) -> Result<(), Conflict> {
        match action {
            Action::Begin { zero } => self.head = Head::at(zero),
            Action::Select(tool) => self.head.selected = tool,
            Action::Move { edge, feed, .. } => self.travel(&edge, feed)?,
            Action::Vertical { to, length, feed } => {
                self.head.is_lifted &= self.head.height.is_some_and(|from| to >= from);
                self.head.height = Some(to);
                if let (Some(standing), Some(feed)) = (&mut self.head.standing, feed) {
                    standing.coming_down += 60.0 * length / feed;
                }
            }
            Action::Lift => self.head.is_lifted = true,
            Action::Probe => self.probe(),
            Action::On { tool, expects_opening } => self.light(tool, expects_opening)?,
            Action::Wait(seconds) => {
                if let Some(standing) = &mut self.head.standing {
                    standing.waited += seconds;
                }
            }
            Action::Off => {
                self.stop_standing();
                self.cuts_made += usize::from(self.head.lit.take() == Some(Tool::Cutter));
            }
        }
        Ok(())
    }

    fn travel(&mut self, edge: &Edge, feed: Option<f64>) -> Result<(), Conflict> {
        if self.head.standing.is_some() {
            self.stop_standing();
            self.check_height(self.cutting.technology.as_ref().and_then(|row| row.cut_height));
        }
        self.keep_to_table(edge)?;
        self.keep_off_clamps(edge)?;
        match self.head.lit {
            Some(tool) => self.check_feed(tool, feed),
            None if self.head.is_lifted => {}
            None => self.keep_off_loose_pieces(edge),
        }
        self.head.at = edge.end;
        Ok(())
    }

    /// A kerf or a lead may run a little past a sheet that fills the table; the operator can shift it, or cannot.
    /// Anything farther out is a fault of the path.
    fn keep_to_table(&mut self, edge: &Edge) -> Result<(), Conflict> {
        let Some(table) = self.cutting.table.filter(|_| edge.end != self.head.zero) else { return Ok(()) };
        let table = table_on_sheet(table, self.head.zero);
        // Where a line starts has been judged as the end of the move before.
        let reached = if edge.is_line() { Bounds::around([edge.end]) } else { edge.bounds() };
        for shift in &self.swept.kerfs.torches {
            let Bounds { min, max } = reached.moved(*shift);
            let beyond =
                (table.min.x - min.x).max(table.min.y - min.y).max(max.x - table.max.x).max(max.y - table.max.y);
            if beyond > self.job.kerf + self.cutting.lead_in.max(self.cutting.lead_out) + 1.0 {
                return Err(conflict(edge.end + *shift, msg!("machine-off-table")));
            }
            if beyond > self.swept.kerfs.tolerance {
                self.breach(
                    Rule::Table,
                    edge.end + *shift,
                    msg!("machine-past-table", by = (10.0 * beyond).ceil() / 10.0),
                );
            }
        }
        Ok(())
    }

    /// A route does not know the corner that its programs begin and end at, so only a program is held to those two moves.
    fn keep_off_clamps(&self, edge: &Edge) -> Result<(), Conflict> {
        let is_at_zero = [edge.start, edge.end].iter().any(|end| end.distance(self.head.zero) < AT_ZERO);
        if is_at_zero && self.line.is_none() {
            return Ok(());
        }
        let Swept { parts, kerfs, .. } = self.swept;
        for clamp in parts.layout.keep_outs(self.job).iter().filter(|zone| zone.clamp) {
            for room in kerfs.torches.iter().map(|shift| clamp.bounds().moved(-*shift)) {
                let holds_zero = is_at_zero && room.contains(self.head.zero);
                if !holds_zero && edge.enters(room.grown(-kerfs.tolerance)) {
                    return Err(conflict(clamp.body().centre(), msg!("machine-over-clamp")));
                }
            }
        }
        Ok(())
    }

    fn keep_off_loose_pieces(&mut self, edge: &Edge) {
        let mut legs = self.swept.kerfs.torches.iter().map(|shift| Edge::line(edge.start + *shift, edge.end + *shift));
        if let Some(at) = legs.find_map(|leg| self.metal.tipping_under(&leg, self.stroke())) {
            self.breach(Rule::Lift, at, msg!("machine-low-rapid"));
        }
    }

    fn probe(&mut self) {
        self.head.is_lifted = false;
        for (at, ground) in self.under_torches() {
            if matches!(ground, Ground::Kerf | Ground::Void) {
                self.breach(Rule::Probe, at, msg!("machine-probes-nothing"));
            }
        }
    }

    fn light(&mut self, tool: Tool, expects_opening: bool) -> Result<(), Conflict> {
        let marks = tool == Tool::Marker;
        if self.stated.selection && marks != (self.head.selected == Tool::Marker) {
            return Err(conflict(self.head.at, msg!("machine-wrong-tool")));
        }
        if tool != Tool::Cutter && self.cuts_made > 0 {
            return Err(conflict(self.head.at, msg!("machine-marks-late")));
        }
        self.head.lit = Some(tool);
        self.head.is_lifted = false;
        self.head.has_wrong_feed = false;
        if tool != Tool::Cutter {
            return Ok(());
        }
        let mut due = self.job.edge_seconds();
        for (at, ground) in self.under_torches() {
            match ground {
                Ground::Void => return Err(conflict(at, msg!("machine-lit-over-nothing"))),
                Ground::Whole if expects_opening => return Err(conflict(at, msg!("machine-no-opening"))),
                Ground::Whole => {
                    due = self.pierce_seconds();
                    if let Some(limit) = self.job.exceeded_pierce_limit() {
                        self.breach(Rule::Pierce, at, msg!("route-cannot-pierce", limit = limit));
                    }
                }
                Ground::BesideOpening | Ground::Kerf => {}
            }
        }
        self.head.standing = Some(Standing { due, waited: 0.0, coming_down: 0.0 });
        self.check_height(self.job.pierce_height());
        Ok(())
    }

    fn stop_standing(&mut self) {
        let Some(Standing { due, waited, coming_down }) = self.head.standing.take() else { return };
        if !self.stated.dwell || self.cutting.lacks(ChartFigure::Dwell) {
            return;
        }
        let stood = waited + coming_down;
        let chart = self.pierce_seconds();
        if waited < due - WAIT_ROUNDING {
            self.breach(Rule::LeastWait, self.head.at, msg!("machine-short-wait", seconds = waited, chart = due));
        } else if stood > chart * (1.0 + WAIT_SHARE) + WAIT_SECONDS {
            let seconds = (10.0 * stood).round() / 10.0;
            self.breach(Rule::LongestWait, self.head.at, msg!("machine-long-wait", seconds = seconds, chart = chart));
        }
    }

    fn check_height(&mut self, charted: Option<f64>) {
        if let (Some(height), Some(chart)) = (self.head.height, charted)
            && self.stated.heights
            && (height - chart).abs() > HEIGHT_ROUNDING
        {
            self.breach(Rule::Height, self.head.at, msg!("machine-wrong-height", height = height, chart = chart));
        }
    }

    fn check_feed(&mut self, tool: Tool, feed: Option<f64>) {
        let Some(feed) = feed.filter(|_| !self.head.has_wrong_feed) else { return };
        if let Some(chart) = self.feeds.right_in_place_of(feed, tool, self.cuts_made) {
            self.head.has_wrong_feed = true;
            self.breach(
                Rule::Feed,
                self.head.at,
                msg!("machine-wrong-feed", feed = feed.round(), chart = chart.round()),
            );
        }
    }

    fn pierce_seconds(&self) -> f64 {
        self.cutting.chart.map_or(0.0, |chart| chart.pierce_seconds)
    }

    /// The number, among the kerfs, of the next stroke of the lowest torch.
    fn stroke(&self) -> usize {
        self.cuts_made * self.swept.kerfs.torches.len()
    }

    fn under_torches(&self) -> Vec<(Point, Ground)> {
        let places = self.swept.kerfs.torches.iter().map(|shift| self.head.at + *shift);
        places.map(|at| (at, self.metal.ground(at, self.stroke()))).collect()
    }

    fn breach(&mut self, rule: Rule, at: Point, reason: Message) {
        self.breaches.add(rule, conflict(at, reason), self.line);
    }
}

fn conflict(at: Point, reason: Message) -> Conflict {
    Conflict { placements: Vec::new(), at, reason }
}

/// The sheet lies with its zero in the table's corner.
fn table_on_sheet(table: Table, zero: Point) -> Bounds {
    let span = |size: Option<f64>, zero: f64| match size {
        None => [f64::MIN, f64::MAX],
        Some(size) if zero > 0.0 => [zero - size, zero],
        Some(size) => [0.0, size],
    };
    let [left, right] = span(table.length, zero.x);
    let [bottom, top] = span(table.width, zero.y);
    Bounds { min: Point::new(left, bottom), max: Point::new(right, top) }
}
