//! From a layout's route to its programs.

use super::naming::{MOST_PIECES, Pass};
use super::writer::{SheetWork, Writer};
use crate::model::{Clamps, Job, Layout, Route, Stroke, Tool};
use crate::operations::{Run, Start, TouchOff};
use crate::post::dialect::settings::Codes;
use crate::post::{Post, Program, nested};
use crate::text::msg;
use crate::{Error, Result};

pub(crate) struct AsWritten {
    /// Without what the post has no codes for.
    pub strokes: Vec<Stroke>,
    /// The idle path that going aside to probe adds, mm.
    pub probing: f64,
}

impl Post {
    /// The program that cuts a routed layout; several, to be run in turn from the same zero, only past the control's
    /// memory. `sheet` counts from 1 and goes into the name. A route that the post has no codes for is an error.
    pub fn write(&self, job: &Job, layout: &Layout, sheet: usize) -> Result<Vec<Program>> {
        self.programs(job, layout, sheet, Pass::Cut, None)
    }

    /// The same moves with every tool off, to try over the table. For `restart` see [`Self::write_restart`].
    pub(crate) fn write_dry_run(
        &self,
        job: &Job,
        layout: &Layout,
        sheet: usize,
        restart: Option<usize>,
    ) -> Result<Vec<Program>> {
        self.require_programs()?;
        let programs = self.programs(job, layout, sheet, Pass::Dry, restart)?;
        if self.read_back(job, layout, &programs)?.route.strokes.is_empty() {
            Ok(programs)
        } else {
            Err(Error::input(msg!("post-dry-run-cuts", post = &self.name)))
        }
    }

    /// The rest of a sheet from the contour that has this number on the map. It must read back as the end of the
    /// sheet's whole program does.
    pub(crate) fn write_restart(
        &self,
        job: &Job,
        layout: &Layout,
        sheet: usize,
        contour: usize,
    ) -> Result<Vec<Program>> {
        self.require_programs()?;
        let programs = self.programs(job, layout, sheet, Pass::Cut, Some(contour))?;
        let rest = self.read_back(job, layout, &programs)?.route.strokes;
        let whole = self.read_back(job, layout, &self.write(job, layout, sheet)?)?.route.strokes;
        let step = self.resolution();
        let same = |(one, other): (&Stroke, &Stroke)| {
            one.tool == other.tool
                && one.start.distance(other.start) < step
                && one.moves.len() == other.moves.len()
                && one.edges().zip(other.edges()).all(|(one, other)| one.middle().distance(other.middle()) < step)
        };
        if rest.len() <= whole.len() && rest.iter().rev().zip(whole.iter().rev()).all(same) {
            Ok(programs)
        } else {
            Err(Error::input(msg!("post-restart-differs", sheet = sheet)))
        }
    }

    /// What the machine does for a route when this post writes it.
    pub(crate) fn as_written(&self, job: &Job, layout: &Layout, route: &Route) -> AsWritten {
        if let Some(post) = self.for_job(job) {
            return post.as_written(job, layout, route);
        }
        let codes = &self.settings.codes;
        let strokes = expressible(route, codes).strokes;
        let mut probing = 0.0;
        if !codes.probe.is_empty() {
            let touch_off = TouchOff::new(job, layout, &strokes, route.torches);
            for (index, stroke) in strokes.iter().enumerate().filter(|(_, stroke)| stroke.tool == Tool::Cutter) {
                probing += touch_off.point(index).map_or(0.0, |aside| 2.0 * aside.distance(stroke.start));
            }
        }
        AsWritten { strokes, probing }
    }

    /// What the control does for the programs of a routed layout.
    pub(crate) fn run_of(&self, job: &Job, layout: &Layout) -> Result<Run> {
        self.require_programs()?;
        Ok(self.read_back(job, layout, &self.write(job, layout, 1)?)?.run)
    }

    fn programs(
        &self,
        job: &Job,
        layout: &Layout,
        sheet: usize,
        pass: Pass,
        restart: Option<usize>,
    ) -> Result<Vec<Program>> {
        if let Some(post) = self.for_job(job) {
            return post.programs(job, layout, sheet, pass, restart);
        }
        let route = layout.route.as_ref().ok_or_else(|| Error::input(msg!("post-no-route", sheet = sheet)))?;
        self.refuse_unwritable(route)?;
        let file = &self.settings.file;
        let naming = self.naming(job).restarting(restart);
        if self.writes_drawings() {
            let name = naming.with_extension(&naming.stem(pass, sheet, None));
            return Ok(vec![Program::new(name, nested::write(job, layout))]);
        }
        let Expressible { mut strokes, numbers } = expressible(route, &self.settings.codes);
        let mut first = 0;
        if let Some(contour) = restart {
            let count = route.numbered_strokes().count();
            let missing = || Error::input(msg!("post-no-contour", sheet = sheet, contour = contour, count = count));
            let is_reached = |number: &Option<usize>| number.is_some_and(|number| contour > 0 && number >= contour);
            first = numbers.iter().position(is_reached).ok_or_else(missing)?;
            // The head comes from anywhere, over what is cut already.
            strokes[first].via.clear();
            strokes[first].lift = true;
        }
        let touch_off =
            (!self.settings.codes.probe.is_empty()).then(|| TouchOff::new(job, layout, &strokes, route.torches));
        let work = SheetWork {
            job,
            layout,
            number: sheet,
            strokes: &strokes,
            numbers: &numbers,
            touch_off,
            clamps: Clamps::of(job, layout, route.torches),
            pass,
            interrupted: restart.map(|_| first),
        };
        let write = |stem: String, first: usize| {
            let name = naming.with_extension(&stem);
            let filled = Writer::new(&self.settings, &work, stem).fill(first)?;
            Ok::<_, Error>((Program::new(name, filled.bytes), filled.next))
        };
        let (whole, next) = write(naming.stem(pass, sheet, None), first)?;
        if next == strokes.len() {
            return Ok(vec![whole]);
        }
        let mut programs = Vec::new();
        while first < strokes.len() {
            let stem = naming.stem(pass, sheet, Some(programs.len()));
            let name_fits = stem.len() <= file.name_length && programs.len() < MOST_PIECES;
            let (program, next) = write(stem, first)?;
            if next == first || !name_fits {
                return Err(Error::input(match file.memory {
                    0 => msg!("post-too-many-lines", post = &self.name, lines = file.lines),
                    bytes => msg!("post-memory-too-small", post = &self.name, bytes = bytes),
                }));
            }
            programs.push(program);
            first = next;
        }
        Ok(programs)
    }
}

struct Expressible {
    strokes: Vec<Stroke>,
    /// For each its number on the map, if it has one.
    numbers: Vec<Option<usize>>,
}

/// The strokes without the spots and the pierces ahead that the post has no codes for. A cut whose pierce is left out
/// makes its own.
fn expressible(route: &Route, codes: &Codes) -> Expressible {
    /// A cut that starts this near a pierce starts in its hole, mm.
    const SAME_PLACE: f64 = 0.01;
    let mut numbers = vec![None; route.strokes.len()];
    for (number, (index, _)) in (1..).zip(route.numbered_strokes()) {
        numbers[index] = Some(number);
    }
    let mut kept = Expressible { strokes: Vec::with_capacity(numbers.len()), numbers: Vec::new() };
    let mut unpierced = Vec::new();
    let mut way = Stroke::default();
    let mut has_cut = false;
    for (stroke, number) in route.strokes.iter().zip(numbers) {
        let is_ahead = stroke.tool == Tool::Cutter && Start::of(stroke) == Start::Ahead;
        if stroke.tool == Tool::Spot && codes.spot_on.is_empty() || is_ahead && !codes.pierces_ahead() {
            if is_ahead {
                unpierced.push(stroke.start);
            }
            // Once something is cut, only the route's own way is known to pass clear of it.
            if has_cut {
                way.via.extend(stroke.via.iter().chain([&stroke.start]));
                way.lift |= stroke.lift;
            }
            continue;
        }
        let mut stroke = stroke.clone();
        stroke.via.splice(0..0, way.via.drain(..));
        stroke.lift |= std::mem::take(&mut way.lift);
        stroke.from_edge = stroke.from_edge && unpierced.iter().all(|at| at.distance(stroke.start) > SAME_PLACE);
        has_cut |= stroke.tool == Tool::Cutter;
        kept.strokes.push(stroke);
        kept.numbers.push(number);
    }
    kept
}
