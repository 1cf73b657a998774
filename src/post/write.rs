//! From a layout's route to its programs.

use super::blocks::{Blocks, push_magnitude};
use super::frame::Frame;
use super::grid::Grid;
use super::naming::{MOST_PIECES, Naming, Pass};
use super::settings::{Kerf, Settings, Unit};
use super::words::{CHOOSE_MATERIAL, sets_feed};
use super::{Post, Program, Standing, kerf, names, speeds, template};
use crate::geometry::{COINCIDENT, Point};
use crate::model::{Bevel, CutChart, Job, Layout, Role, Route, Stroke, Tool};
use crate::text::{Language, Message, msg};
use crate::{Error, Result};

impl Post {
    /// The program that cuts a routed layout; several, to be run in turn from the same zero, only past the control's
    /// memory. `sheet` counts from 1 and goes into the name. A route that the post has no codes for is an error.
    pub fn write(&self, job: &Job, layout: &Layout, sheet: usize) -> Result<Vec<Program>> {
        self.programs(job, layout, sheet, Pass::Cut)
    }

    /// The same moves with every tool off, to try over the table.
    pub(crate) fn write_dry_run(&self, job: &Job, layout: &Layout, sheet: usize) -> Result<Vec<Program>> {
        let programs = self.programs(job, layout, sheet, Pass::Dry)?;
        if self.read_back(job, layout, &programs)?.route.strokes.is_empty() {
            Ok(programs)
        } else {
            Err(Error::input(msg!("post-dry-run-cuts", post = &self.name)))
        }
    }

    /// What the user should know before running this layout's programs.
    pub(crate) fn warnings(&self, job: &Job, layout: &Layout) -> Vec<Message> {
        let mut warnings = Vec::new();
        match self.standing() {
            Standing::Assumed => warnings.push(msg!("post-warning-assumed", post = &self.name)),
            Standing::Sourced => warnings.push(msg!("post-warning-sourced", post = &self.name)),
            Standing::Confirmed => {}
        }
        warnings.extend(self.guesses());
        let choices = self.settings.code_blocks().into_iter().filter(|block| block.has(b'M', CHOOSE_MATERIAL));
        if choices.filter_map(|block| block.word(b'P')).any(|material| material.value > 0.0) {
            warnings.push(msg!("post-warning-material", post = &self.name));
        }
        if self.naming(job).cuts_chosen_name() {
            let most = self.settings.file.name_length;
            warnings.push(msg!("post-warning-name-cut", name = &job.program_name, post = &self.name, most = most));
        }
        let Some(route) = &layout.route else { return warnings };
        let used = optional_codes(route, &self.settings);
        let assumed: Vec<&str> =
            used.into_iter().filter(|code| self.settings.assumed.iter().any(|name| name == code)).collect();
        if !assumed.is_empty() {
            warnings.push(msg!("post-warning-codes", post = &self.name, codes = assumed.join(", ")));
        }
        let has_slow_moves = route.strokes.iter().flat_map(|stroke| &stroke.moves).any(|step| step.slow);
        if self.settings.codes.feed.is_empty() && has_slow_moves {
            warnings.push(msg!("post-warning-no-feed", post = &self.name));
        }
        warnings.extend(self.warning_of_uncharted(job));
        if let Some(torches) = route.torches.filter(|torches| torches.count > 1) {
            warnings.push(msg!("post-warning-torches", count = torches.count, pitch = torches.pitch));
        }
        warnings
    }

    fn programs(&self, job: &Job, layout: &Layout, sheet: usize, pass: Pass) -> Result<Vec<Program>> {
        let route = layout.route.as_ref().ok_or_else(|| Error::input(msg!("post-no-route", sheet = sheet)))?;
        self.refuse_unwritable(route)?;
        let file = &self.settings.file;
        let naming = self.naming(job);
        let writer = |piece| Writer::new(&self.settings, job, layout, sheet, naming.stem(pass, sheet, piece), pass);
        let (whole, count) = writer(None).fill(&route.strokes)?;
        if count == route.strokes.len() {
            return Ok(vec![whole]);
        }
        let (mut programs, mut rest) = (Vec::new(), &route.strokes[..]);
        while !rest.is_empty() {
            let writer = writer(Some(programs.len()));
            let name_fits = writer.stem.len() <= file.name_length && programs.len() < MOST_PIECES;
            let (program, count) = writer.fill(rest)?;
            if count == 0 || !name_fits {
                return Err(Error::input(msg!("post-memory-too-small", post = &self.name, bytes = file.memory)));
            }
            programs.push(program);
            rest = &rest[count..];
        }
        Ok(programs)
    }

    fn refuse_unwritable(&self, route: &Route) -> Result<()> {
        let (codes, used, post) = (&self.settings.codes, optional_codes(route, &self.settings), &self.name);
        let cause = if used.contains(&"marker_on") && codes.marker_on.is_empty() {
            msg!("post-cannot-mark", post = post)
        } else if used.contains(&"bevel") && codes.bevel.is_empty() {
            msg!("post-cannot-bevel", post = post)
        } else if used.contains(&"torches") && codes.torches.is_empty() && !codes.cut_on.contains("{torch}") {
            msg!("post-cannot-torches", post = post)
        } else if self.settings.heights_are_in_doubt() {
            msg!("post-mode-unsaid", post = post)
        } else if codes.cut_on.contains('$') && !codes.named().iter().any(|(_, code)| sets_feed(code)) {
            // Only LinuxCNC numbers its tools by `$`, and it has no feed of its own to cut at.
            msg!("post-needs-feed", post = post)
        } else {
            return Ok(());
        };
        Err(Error::input(cause))
    }
}

/// The codes, beyond those of plain cutting, that a route calls for.
fn optional_codes(route: &Route, settings: &Settings) -> Vec<&'static str> {
    let moves = || route.strokes.iter().flat_map(|stroke| &stroke.moves);
    let uses: [(&[&str], bool); 7] = [
        (&["marker_on", "marker_off"], route.strokes.iter().any(|stroke| stroke.tool == Tool::Marker)),
        (&["pierce"], route.strokes.iter().any(|stroke| stroke.tool == Tool::Cutter && !stroke.from_edge)),
        (&["edge_start"], route.strokes.iter().any(|stroke| stroke.from_edge)),
        (&["slow_on", "slow_off"], moves().any(|step| step.slow)),
        (&["bevel"], moves().any(|step| step.bevel.is_some())),
        (&["torches"], route.torches.is_some_and(|torches| torches.count > 1)),
        (&["kerf_left", "kerf_right", "kerf_off"], settings.moves.kerf == Kerf::Control),
    ];
    uses.into_iter().filter(|(_, used)| *used).flat_map(|(codes, _)| codes).copied().collect()
}

/// Writes one program.
struct Writer<'a> {
    settings: &'a Settings,
    job: &'a Job,
    layout: &'a Layout,
    sheet: usize,
    stem: String,
    pass: Pass,
    chart: CutChart,
    frame: Frame,
    grid: Grid,
    blocks: Blocks<'a>,
    slow: bool,
    tilts: (f64, f64),
    has_cut: bool,
}

impl<'a> Writer<'a> {
    fn new(settings: &'a Settings, job: &'a Job, layout: &'a Layout, sheet: usize, stem: String, pass: Pass) -> Self {
        Self {
            settings,
            job,
            layout,
            sheet,
            stem,
            pass,
            chart: speeds(job),
            frame: Frame::new(&settings.axes, layout.length, layout.width),
            grid: Grid::new(settings),
            blocks: Blocks::new(settings),
            slow: false,
            tilts: (0.0, 0.0),
            has_cut: false,
        }
    }

    /// The program of as many strokes as the memory holds, and their count.
    fn fill(mut self, strokes: &[Stroke]) -> Result<(Program, usize)> {
        let (codes, memory) = (&self.settings.codes, self.settings.file.memory);
        self.code(&codes.start);
        self.settings.unsaid_modes().into_iter().for_each(|block| self.code(block));
        if self.torch_count() > 1 {
            self.tool_code(&codes.torches);
        }
        let mut count = 0;
        for stroke in strokes {
            let before = self.blocks.mark();
            self.stroke(stroke)?;
            if memory > 0 {
                let after = self.blocks.mark();
                self.finish(true)?;
                let fits = self.blocks.len() <= memory;
                self.blocks.rewind(if fits { after } else { before });
                if !fits {
                    break;
                }
            }
            count += 1;
        }
        // The next piece counts from the zero, so this one must end there.
        self.finish(self.settings.moves.home || count < strokes.len())?;
        let name = Naming::new(self.job, &self.settings.file).with_extension(&self.stem);
        Ok((Program::new(name, self.blocks.into_bytes()), count))
    }

    fn finish(&mut self, home: bool) -> Result<()> {
        if home {
            self.rapid(Point::ORIGIN)?;
        }
        self.code(&self.settings.codes.end);
        Ok(())
    }

    fn rapid(&mut self, on_machine: Point) -> Result<()> {
        let feed = self.filled(&self.settings.codes.rapid_feed, 1);
        self.blocks.rapid(self.grid.round(on_machine), feed)
    }

    fn stroke(&mut self, stroke: &Stroke) -> Result<()> {
        let (codes, cuts) = (&self.settings.codes, stroke.tool == Tool::Cutter);
        let by_control = self.settings.moves.kerf == Kerf::Control && cuts;
        let tolerance = self.settings.numbers.step().max(0.005);
        let compensated = by_control.then(|| kerf::for_control(self.job, self.layout, stroke, tolerance)).flatten();
        let stroke = compensated.as_ref().map_or(stroke, |compensated| &compensated.stroke);
        for &corner in stroke.via.iter().chain([&stroke.start]) {
            self.rapid(self.frame.machine_point(corner))?;
        }
        if let Some(compensated) = &compensated {
            let left = compensated.left == (self.frame.hand() > 0.0);
            self.code(if left { &codes.kerf_left } else { &codes.kerf_right });
        }
        if cuts {
            if !std::mem::replace(&mut self.has_cut, true) {
                self.tool_code(&codes.first_cut);
            }
            let starting = if stroke.from_edge { &codes.edge_start } else { &codes.pierce };
            [&codes.before_cut, &codes.cut_on, starting, &codes.after_pierce]
                .into_iter()
                .for_each(|code| self.tool_code(code));
        } else {
            self.tool_code(&codes.marker_on);
        }
        let kerf_ends = compensated.as_ref().map(|compensated| compensated.moves);
        self.moves(stroke, kerf_ends)?;
        self.tilt(None);
        self.tool_code(if cuts { &codes.cut_off } else { &codes.marker_off });
        if std::mem::take(&mut self.slow) {
            self.tool_code(&codes.slow_off);
        }
        if kerf_ends == Some(stroke.moves.len()) {
            self.code(&codes.kerf_off);
        }
        if cuts {
            self.tool_code(&codes.after_cut);
        }
        Ok(())
    }

    fn moves(&mut self, stroke: &Stroke, kerf_ends: Option<usize>) -> Result<()> {
        let codes = &self.settings.codes;
        let (mut rounded, mut feed_is_set) = (Vec::new(), false);
        let (mut at, mut loop_start) = (stroke.start, stroke.start);
        for (index, (step, mut edge)) in stroke.moves.iter().zip(stroke.edges()).enumerate() {
            // A loop must close on the very point that it left, or its two ends might round apart.
            edge.end = if edge.end.distance(loop_start) < 10.0 * COINCIDENT { loop_start } else { edge.end };
            edge.start = std::mem::replace(&mut at, edge.end);
            loop_start = if step.role == Role::Contour { loop_start } else { edge.end };
            if kerf_ends == Some(index) {
                self.code(&codes.kerf_off);
            }
            self.grid.follow(&self.frame.machine_edge(&edge), &mut rounded);
            if rounded.is_empty() {
                continue;
            }
            self.tilt(step.bevel);
            if std::mem::replace(&mut self.slow, step.slow) != step.slow {
                self.tool_code(if step.slow { &codes.slow_on } else { &codes.slow_off });
                feed_is_set = false;
            }
            if !std::mem::replace(&mut feed_is_set, true) {
                self.blocks.feed(self.filled(&codes.feed, 1));
            }
            rounded.drain(..).try_for_each(|piece| self.blocks.cut(piece))?;
        }
        Ok(())
    }

    fn tilt(&mut self, bevel: Option<Bevel>) {
        let tilts = bevel.map_or((0.0, 0.0), |bevel| (bevel.top, bevel.bottom));
        if std::mem::replace(&mut self.tilts, tilts) != tilts {
            self.tool_code(&self.settings.codes.bevel);
        }
    }

    fn torch_count(&self) -> u32 {
        self.layout.route.as_ref().and_then(|route| route.torches).map_or(1, |torches| torches.count)
    }

    fn tool_code(&mut self, code: &str) {
        if self.pass == Pass::Cut {
            self.code(code);
        }
    }

    /// A line that names the torch is written for each torch; one that waits, only if there is a time to wait.
    fn code(&mut self, code: &str) {
        for line in template::lines(code)
            .filter(|line| self.chart.pierce_seconds > 0.0 || !line.contains("{dwell"))
            .collect::<Vec<_>>()
        {
            for torch in 1..=if line.contains("{torch}") { self.torch_count() } else { 1 } {
                self.blocks.code(&self.filled(line, torch));
            }
        }
    }

    fn filled(&self, line: &str, torch: u32) -> String {
        let numbers = &self.settings.numbers;
        let decimal = |value: f64| Language::English.number(value, 3);
        let speed = |speed: f64| match numbers.unit {
            Unit::Inch if numbers.point => Language::English.fixed(speed / numbers.unit.millimetres(), 2),
            unit => format!("{:01$}", (speed / unit.millimetres()).round().max(1.0), numbers.feed_digits),
        };
        let length = |length: f64| {
            let mut text = String::new();
            push_magnitude(&mut text, (length / numbers.step()).round() as u64, numbers);
            text
        };
        template::fill(line, |slot| match slot {
            "feed" => speed(self.chart.feed * if self.slow { self.chart.small_hole_feed.unwrap_or(0.6) } else { 1.0 }),
            "rapid" => speed(self.chart.rapid),
            "dwell" => decimal(self.chart.pierce_seconds),
            "dwell_ms" => decimal((self.chart.pierce_seconds * 1e3).round()),
            "kerf" => length(self.job.kerf),
            "torch" => torch.to_string(),
            "torches" => self.torch_count().to_string(),
            "pitch" => length(self.layout.route.as_ref().and_then(|route| route.torches).map_or(0.0, |set| set.pitch)),
            "top" => decimal(self.tilts.0),
            "bottom" => decimal(self.tilts.1),
            "sheet" => self.sheet.to_string(),
            "length" => decimal(self.layout.length.round()),
            "width" => decimal(self.layout.width.round()),
            "thickness" => decimal(self.job.material.thickness),
            "name" => names::comment(&self.stem, self.settings),
            "order" => names::comment(&self.job.name, self.settings),
            _ => names::comment(&self.job.material.grade, self.settings),
        })
    }
}
