//! Spells the machine's operations in a post's codes, for one program.

use super::blocks::Blocks;
use super::naming::Pass;
use super::slots::Slots;
use crate::Result;
use crate::geometry::{COINCIDENT, Edge, Point};
use crate::model::{Bevel, Clamps, Job, Layout, Role, Stroke, Tool};
use crate::operations::{Condition, Cut, Head, Height, Operation, Park, Start, TouchOff};
use crate::post::dialect::settings::{Kerf, Settings};
use crate::post::dialect::template::{self, Unknown};
use crate::post::path::frame::Frame;
use crate::post::path::grid::{Grid, GridMove};
use crate::post::path::kerf::{self, Compensated};
use crate::post::path::smoothing::Smoothing;

/// The M codes by which LinuxCNC sets an output. It refuses them while it offsets the kerf.
const OUTPUTS: std::ops::RangeInclusive<f64> = 62.0..=68.0;

/// What all the programs of one sheet are written from.
pub(super) struct SheetWork<'a> {
    pub job: &'a Job,
    pub layout: &'a Layout,
    /// From 1.
    pub number: usize,
    pub strokes: &'a [Stroke],
    /// For each stroke its number on the map, if it has one.
    pub numbers: &'a [Option<usize>],
    /// For a post that probes.
    pub touch_off: Option<TouchOff<'a>>,
    pub clamps: Clamps,
    pub pass: Pass,
    /// The stroke that a restart begins with. It may be pierced and partly cut already.
    pub interrupted: Option<usize>,
}

pub(in crate::post) struct Writer<'a> {
    settings: &'a Settings,
    sheet: &'a SheetWork<'a>,
    slots: Slots<'a>,
    frame: Frame,
    grid: Grid,
    blocks: Blocks<'a>,
    rounded: Vec<GridMove>,
    head: Head,
    /// Where on the sheet the last move has ended.
    at: Point,
    has_cut: bool,
    feed_is_set: bool,
    overcuts: bool,
}

/// The text of one program.
pub(super) struct Filled {
    pub bytes: Vec<u8>,
    /// The index of the first stroke that it had no room for.
    pub next: usize,
}

impl<'a> Writer<'a> {
    pub fn new(settings: &'a Settings, sheet: &'a SheetWork<'a>, stem: String) -> Self {
        let mut slots = Slots::new(settings, sheet.job, sheet.layout);
        slots.sheet = sheet.number;
        slots.stem = stem;
        let frame = Frame::new(&settings.axes, sheet.layout.length, sheet.layout.width);
        Self {
            settings,
            sheet,
            slots,
            frame,
            grid: Grid::new(settings),
            blocks: Blocks::new(settings),
            rounded: Vec::new(),
            head: Head::default(),
            at: frame.zero,
            has_cut: false,
            feed_is_set: false,
            overcuts: false,
        }
    }

    /// The program of as many strokes from `first` on as the memory holds.
    pub fn fill(mut self, first: usize) -> Result<Filled> {
        let codes = &self.settings.codes;
        let file = &self.settings.file;
        self.code(&codes.start);
        for block in self.settings.unsaid_modes() {
            self.code(block);
        }
        for line in template::lines(self.slots.material_code().unwrap_or_default()) {
            self.line(line, Unknown::DropsLine);
        }
        if self.slots.torches().count > 1 {
            self.tool_code(&codes.torches);
        }
        // A later piece comes from the zero, over what is cut already. A restart's first stroke has its own lift.
        if self.sheet.strokes.get(first).is_some_and(|stroke| first > 0 && !stroke.lift) && self.knows_slats() {
            self.code(&codes.lift);
        }
        let mut next = first;
        while next < self.sheet.strokes.len() {
            let before = self.blocks.mark();
            let head_before = self.head;
            let at_before = self.at;
            self.stroke(next)?;
            if file.memory > 0 || file.lines > 0 {
                let after = self.blocks.mark();
                let at_after = self.at;
                self.finish(true)?;
                if self.blocks.is_too_long() {
                    self.blocks.rewind(before);
                    self.head = head_before;
                    self.at = at_before;
                    break;
                }
                self.blocks.rewind(after);
                self.at = at_after;
            }
            next += 1;
        }
        // The next piece counts from the zero, so this one must end there.
        self.finish(self.settings.moves.home || next < self.sheet.strokes.len())?;
        Ok(Filled { bytes: self.blocks.into_bytes(), next })
    }

    fn finish(&mut self, home: bool) -> Result<()> {
        for operation in self.head.park(if home { Park::home(self.sheet.job) } else { Park::InPlace }) {
            match operation {
                Operation::Select(tool) => self.select(tool),
                Operation::Height(_) => self.code(&self.settings.codes.lift),
                // The machine's zero, which may be at any corner of the sheet.
                _ => self.rapid(self.frame.zero)?,
            }
        }
        self.code(&self.settings.codes.end);
        Ok(())
    }

    fn knows_slats(&self) -> bool {
        Park::home(self.sheet.job) == Park::HomeLifted
    }

    /// Whether the move after the stroke of this index is made with the head lifted.
    fn lifts_after(&self, index: usize) -> bool {
        self.sheet.strokes.get(index + 1).map_or(self.settings.moves.home && self.knows_slats(), |next| next.lift)
    }

    fn stroke(&mut self, index: usize) -> Result<()> {
        let codes = &self.settings.codes;
        let routed = &self.sheet.strokes[index];
        let compensated = self.compensated(routed);
        // The control's own offset needs the corners as they are drawn.
        let smoothing = if compensated.is_none() { Smoothing::of(self.settings) } else { None };
        let smooth = smoothing.map(|smoothing| smoothing.stroke(routed));
        let stroke = compensated.as_ref().map(|compensated| &compensated.stroke).or(smooth.as_ref()).unwrap_or(routed);
        let kerf_ends = compensated.as_ref().map(|compensated| compensated.moves);
        let mut moves_made = 0;
        let mut at = stroke.start;
        let mut loop_start = stroke.start;
        self.feed_is_set = false;
        if let Some(number) = self.sheet.numbers[index] {
            self.slots.contour = number;
            self.code(&codes.contour);
        }
        // QtPlasmaC refuses a start with no move since the last stop.
        if codes.is_qtplasmac() {
            self.blocks.owe_rapid();
        }
        for operation in self.head.stroke(stroke) {
            match operation {
                Operation::Select(tool) => self.select(tool),
                Operation::Rapid(edge) => self.rapid(edge.end)?,
                Operation::Probe => self.probe(index)?,
                Operation::Height(Height::Pierce) => {
                    if let Some(compensated) = &compensated {
                        let left = compensated.left == (self.frame.handedness() > 0.0);
                        self.code(if left { &codes.kerf_left } else { &codes.kerf_right });
                    }
                    if !std::mem::replace(&mut self.has_cut, true) {
                        self.tool_code(&codes.first_cut);
                    }
                    self.tool_code(&codes.before_cut);
                    if self.settings.restates_position() && self.sheet.pass == Pass::Cut {
                        self.blocks.owe_rapid();
                        self.rapid(stroke.start)?;
                    }
                }
                Operation::Height(Height::Cut) => self.tool_code(&codes.after_pierce),
                Operation::Height(Height::Travel) => self.tool_code(&codes.after_cut),
                Operation::Height(Height::Lifted) => self.code(&codes.lift),
                Operation::Pierce(start) => self.light(start),
                Operation::Mark | Operation::Spot => {
                    self.slots.condition = Condition::Marking;
                    self.switch(if operation == Operation::Mark { &codes.marker_on } else { &codes.spot_on });
                }
                Operation::Cut(cut) | Operation::Overcut(cut) => {
                    // A loop must close on the very point that it left, or its two ends might round apart.
                    let closes = cut.edge.end.distance(loop_start) < 10.0 * COINCIDENT;
                    let edge = Edge { start: at, end: if closes { loop_start } else { cut.edge.end }, ..cut.edge };
                    at = edge.end;
                    if cut.role != Role::Contour {
                        loop_start = edge.end;
                    }
                    if kerf_ends == Some(moves_made) {
                        self.code(&codes.kerf_off);
                    }
                    moves_made += 1;
                    self.cut(&Cut { edge, ..cut }, matches!(operation, Operation::Overcut(_)))?;
                }
                Operation::Off(tool) => {
                    self.off(tool, self.lifts_after(index));
                    if kerf_ends == Some(moves_made) {
                        self.code(&codes.kerf_off);
                    }
                }
            }
        }
        Ok(())
    }

    /// The stroke on the part's edge, where the control is to offset it.
    fn compensated(&self, stroke: &Stroke) -> Option<Compensated> {
        if self.settings.moves.kerf != Kerf::Control || stroke.tool != Tool::Cutter {
            return None;
        }
        let sets_output = |operation: &Operation| {
            let Operation::Cut(cut) = operation else { return false };
            let blocks = template::blocks(self.condition_codes(cut.condition)[0], self.settings.syntax);
            blocks.iter().any(|block| block.values(b'M').any(|code| OUTPUTS.contains(&code)))
        };
        if Head::default().stroke(stroke).iter().any(sets_output) {
            return None;
        }
        kerf::for_control(self.sheet.job, self.sheet.layout, stroke, self.settings.numbers.step().max(0.005))
    }

    fn select(&mut self, tool: Tool) {
        let codes = &self.settings.codes;
        self.tool_code(if tool == Tool::Marker { &codes.select_marker } else { &codes.select_cutter });
    }

    /// The route's own ways are clear of clamps, but it knows nothing of the machine's zero, of probing or of a restart.
    fn rapid(&mut self, to: Point) -> Result<()> {
        let from = std::mem::replace(&mut self.at, to);
        let feed = self.filled(&self.settings.codes.rapid_feed, Unknown::DropsLine).unwrap_or_default();
        for corner in self.sheet.clamps.way_round(from, to).into_iter().chain([to]) {
            self.blocks.rapid(self.grid.round(self.frame.machine_point(corner)), feed.clone())?;
        }
        Ok(())
    }

    /// With no whole metal near, the height found last stands.
    fn probe(&mut self, index: usize) -> Result<()> {
        if self.sheet.pass != Pass::Cut {
            return Ok(());
        }
        let Some(touch_off) = &self.sheet.touch_off else { return Ok(()) };
        let is_begun = self.sheet.interrupted == Some(index);
        let point = if is_begun { touch_off.point_once_begun(index) } else { touch_off.point(index) };
        let Some(point) = point else { return Ok(()) };
        let start = self.sheet.strokes[index].start;
        let codes = &self.settings.codes;
        let passes_loose_metal = point != start
            && self.knows_slats()
            && !codes.lift.is_empty()
            && touch_off.crosses_cut_out(Edge::line(start, point), index);
        if passes_loose_metal && !self.sheet.strokes[index].lift {
            self.code(&codes.lift);
        }
        self.rapid(point)?;
        self.code(&codes.probe);
        if point != start {
            self.code(if passes_loose_metal { &codes.lift } else { &codes.after_cut });
            self.rapid(start)?;
        }
        Ok(())
    }

    fn light(&mut self, start: Start) {
        let codes = &self.settings.codes;
        let has_own_switch = start == Start::Edge && !codes.cut_on_at_edge.is_empty();
        self.switch(if has_own_switch { &codes.cut_on_at_edge } else { &codes.cut_on });
        self.tool_code(if start == Start::Edge { &codes.edge_start } else { &codes.pierce });
        if start == Start::Ahead {
            self.tool_code(&codes.pierce_only);
        }
    }

    fn cut(&mut self, cut: &Cut, overcuts: bool) -> Result<()> {
        self.at = cut.edge.end;
        self.grid.follow(&self.frame.machine_edge(&cut.edge), &mut self.rounded);
        if self.rounded.is_empty() {
            return Ok(());
        }
        self.tilt(cut.bevel);
        self.set_condition(cut.condition);
        self.set_overcut(overcuts);
        if !std::mem::replace(&mut self.feed_is_set, true) {
            let codes = &self.settings.codes;
            self.blocks.feed(self.filled(&codes.feed, Unknown::DropsLine).unwrap_or_default());
        }
        self.rounded.drain(..).try_for_each(|piece| self.blocks.cut(piece))
    }

    fn off(&mut self, tool: Tool, then_lifts: bool) {
        let codes = &self.settings.codes;
        self.tilt(None);
        self.set_overcut(false);
        if tool == Tool::Cutter {
            self.tool_code(&codes.before_off);
        }
        self.switch(match tool {
            Tool::Cutter if then_lifts && !codes.cut_off_lifted.is_empty() => &codes.cut_off_lifted,
            Tool::Cutter => &codes.cut_off,
            Tool::Marker => &codes.marker_off,
            Tool::Spot => &codes.spot_off,
        });
        self.set_condition(Condition::Outline);
    }

    /// What begins and what ends cutting under a condition.
    fn condition_codes(&self, condition: Condition) -> [&'a str; 2] {
        let codes = &self.settings.codes;
        match condition {
            Condition::SmallHole => [&codes.slow_on, &codes.slow_off],
            Condition::LargeHole if self.slots.feed_share(condition) != 1.0 => [&codes.hole_on, &codes.hole_off],
            Condition::LargeHole | Condition::Outline | Condition::Marking => ["", ""],
        }
    }

    fn set_condition(&mut self, condition: Condition) {
        let before = std::mem::replace(&mut self.slots.condition, condition);
        if before != condition {
            self.tool_code(self.condition_codes(before)[1]);
            self.tool_code(self.condition_codes(condition)[0]);
            self.feed_is_set = false;
        }
    }

    fn set_overcut(&mut self, overcuts: bool) {
        let codes = &self.settings.codes;
        if std::mem::replace(&mut self.overcuts, overcuts) != overcuts {
            self.tool_code(if overcuts { &codes.overcut_on } else { &codes.overcut_off });
        }
    }

    fn tilt(&mut self, bevel: Option<Bevel>) {
        let tilts = bevel.map_or((0.0, 0.0), |bevel| (bevel.top, bevel.bottom));
        if std::mem::replace(&mut self.slots.tilts, tilts) != tilts {
            self.tool_code(&self.settings.codes.bevel);
        }
    }

    /// A tool is switched even where a figure for it is not known.
    fn switch(&mut self, code: &str) {
        if self.sheet.pass == Pass::Cut {
            self.lines(code, Unknown::DropsWord);
        }
    }

    fn tool_code(&mut self, code: &str) {
        if self.sheet.pass == Pass::Cut {
            self.code(code);
        }
    }

    fn code(&mut self, code: &str) {
        self.lines(code, Unknown::DropsLine);
    }

    /// A line that waits is written only if there is a time to wait.
    fn lines(&mut self, code: &str, unknown: Unknown) {
        for line in template::lines(code) {
            if !self.slots.is_empty_wait(line) {
                self.line(line, unknown);
            }
        }
    }

    /// A line that names the torch is written for each torch.
    fn line(&mut self, line: &str, unknown: Unknown) {
        for torch in 1..=if line.contains("{torch}") { self.slots.torches().count } else { 1 } {
            self.slots.torch = torch;
            if let Some(filled) = self.filled(line, unknown).filter(|filled| !filled.is_empty()) {
                self.blocks.code(&filled);
            }
        }
        self.slots.torch = 1;
    }

    fn filled(&self, line: &str, unknown: Unknown) -> Option<String> {
        template::fill_known(line, unknown, |slot| self.slots.value(slot))
    }
}
