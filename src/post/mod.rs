//! Posts: editable descriptions of a control's dialect, which both write NC programs and read them back.
//!
//! ```
//! use raskroy::post::{Library, test_figure};
//!
//! let post = Library::shipped().find("linuxcnc")?;
//! let (job, layout) = test_figure();
//! let programs = post.write(&job, &layout, 1)?;
//! assert_eq!(post.read_back(&job, &layout, &programs)?.route.strokes.len(), 2);
//! # Ok::<(), raskroy::Error>(())
//! ```

mod dialect;
mod figure;
mod learn;
mod library;
mod nested;
mod path;
mod reading;
#[cfg(test)]
mod tests;
pub(crate) mod usb;
mod writing;

#[cfg(feature = "window")]
pub(crate) use dialect::choices;
pub use dialect::settings::Standing;
use dialect::settings::{Case, Settings};
use dialect::{check, settings};
pub use figure::test_figure;
pub(crate) use figure::test_material;
pub(crate) use learn::LearntPost;
pub use library::Library;
pub(crate) use path::frame::Frame;
pub use reading::{Reading, Step};
pub(crate) use writing::naming::{Naming, Pass};

use std::path::Path;

use crate::model::{CutChart, Job, Process, Stroke};
use crate::text::{Message, msg};
use crate::{Error, Result, files};

/// Written, with a warning, where the job has no cut chart. mm/min.
const DEFAULT_FEED: f64 = 1000.0;
const DEFAULT_RAPID: f64 = 6000.0;

/// The speeds that a job's programs are written with.
pub(crate) fn speeds(job: &Job) -> CutChart {
    let default = CutChart { feed: DEFAULT_FEED, rapid: DEFAULT_RAPID, ..CutChart::default() };
    job.cutting.as_ref().and_then(|cutting| cutting.chart).unwrap_or(default)
}

/// The dialect of one control, as its file describes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Post {
    name: String,
    text: String,
    settings: Settings,
}

/// An NC program as it goes to the machine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Program {
    /// A file name that the control and FAT accept.
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Program {
    pub fn new(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        Self { name: name.into(), bytes }
    }

    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self::new(path.file_name().unwrap_or_default().to_string_lossy(), files::read(path)?))
    }

    /// Decoded, with one `\n` after each line that [`Step::line`] counts.
    pub fn text(&self) -> String {
        files::decode(&self.bytes).replace("\r\n", "\n").replace('\r', "\n")
    }
}

impl Post {
    /// The user's post of this name, or else the shipped one.
    pub fn find(name: &str) -> Result<Self> {
        Library::of_user().find(name)
    }

    /// Reads the text of a post's file. An error names the line.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        Ok(Self { name: name.to_owned(), text: text.to_owned(), settings: check::parse(text)? })
    }

    /// The post that writes this job in place of this one, if its codes differ from job to job.
    fn for_job(&self, job: &Job) -> Option<Self> {
        if self.settings.other_codes.is_none() && self.settings.when.is_empty() {
            return None;
        }
        let process = job.cutting.as_ref().map_or(Process::Plasma, |cutting| cutting.process);
        let mut cases = vec![match process {
            Process::Laser => Case::Laser,
            Process::Plasma => Case::Plasma,
            Process::Oxyfuel => Case::Oxyfuel,
            Process::Waterjet => Case::Waterjet,
        }];
        let row = job.cutting.as_ref().and_then(|cutting| cutting.technology.as_ref());
        if process == Process::Plasma && row.is_some_and(|row| row.material_number.is_some()) {
            cases.push(Case::MaterialNumber);
        }
        let others = if process == Process::Plasma { None } else { self.settings.with_other_codes() };
        let settings = others.unwrap_or_else(|| self.settings.clone()).in_cases(&cases);
        Some(Self { settings, name: self.name.clone(), text: String::new() })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The control and machine that it is for.
    pub fn title(&self) -> &str {
        &self.settings.title
    }

    /// The text of its file.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub fn standing(&self) -> Standing {
        self.settings.standing
    }

    /// Names what learning had to guess, until the shop confirms the post.
    pub(crate) fn guesses(&self) -> Option<Message> {
        if self.standing() == Standing::Confirmed {
            return None;
        }
        let guesses = Message::list(self.settings.guessed.iter().map(|guess| guess.label()))?;
        Some(msg!("post-warning-guessed", guesses = guesses))
    }

    /// The same post, marked as proven on this shop's machine.
    pub(crate) fn confirmed(&self) -> Result<Self> {
        const LINE: &str = "standing = \"confirmed\"";
        let mut lines: Vec<&str> = self.text.lines().collect();
        match lines
            .get_mut(check::line_of(&self.text, "standing") - 1)
            .filter(|line| line.trim().starts_with("standing"))
        {
            Some(line) => *line = LINE,
            None => lines.insert(0, LINE),
        }
        Self::parse(&self.name, &(lines.join("\n") + "\n"))
    }

    /// Writes the test figure and reads it back: a post that fails this would spoil any sheet.
    pub(crate) fn try_out(&self) -> Result<(Program, Reading)> {
        self.try_out_for(&test_figure().0)
    }

    /// The same with the material and speeds of `job`, which is otherwise the test figure's.
    pub(crate) fn try_out_for(&self, job: &Job) -> Result<(Program, Reading)> {
        let layout = test_figure().1;
        let mut programs = self.write(job, &layout, 1)?;
        let reading = self.read_back(job, &layout, &programs)?;
        if self.writes_drawings() {
            return Ok((programs.swap_remove(0), reading));
        }
        let meant = layout.route.as_ref().map_or(&[][..], |route| &route.strokes);
        let read = &reading.route.strokes;
        if meant.len() != read.len() || !meant.iter().zip(read).all(|(meant, read)| self.has_kept(meant, read)) {
            return Err(Error::input(msg!("post-figure-differs")));
        }
        Ok((programs.swap_remove(0), reading))
    }

    /// Whether a stroke has come back from a program with its ends in place, and about as long.
    fn has_kept(&self, meant: &Stroke, read: &Stroke) -> bool {
        meant.start.distance(read.start) <= self.resolution()
            && meant.end().distance(read.end()) <= self.resolution()
            && (meant.length() - read.length()).abs() < 2.0
    }

    /// Whether the machine gets the nest as a DXF, and no path. Reading one back checks it against the parts.
    pub(crate) fn writes_drawings(&self) -> bool {
        self.settings.file.form == settings::Form::Drawing
    }

    pub(crate) fn can_mark(&self) -> bool {
        self.writes_drawings() || !self.settings.codes.marker_on.is_empty()
    }

    pub(crate) fn naming(&self, job: &Job) -> Naming {
        Naming::new(job, &self.settings.file)
    }

    /// How far a written program may stray from its route, mm.
    pub(crate) fn greatest_rounding_error(&self) -> f64 {
        1.5 * self.resolution() + self.chord_tolerance().max(self.settings.arcs.fit)
    }

    /// The step to which positions are rounded, mm.
    pub(crate) fn resolution(&self) -> f64 {
        self.settings.numbers.step()
    }

    /// Whether it has a code that lifts the head clear of a part that has tipped.
    pub(crate) fn can_lift(&self, job: &Job) -> bool {
        let own = self.for_job(job);
        let codes = &own.as_ref().unwrap_or(self).settings.codes;
        !codes.lift.is_empty() || !codes.cut_off_lifted.is_empty()
    }

    /// Whether the cutter is a beam, whose power the program sets.
    pub(crate) fn switches_a_beam(&self) -> bool {
        self.writes_drawings() || self.settings.switches_a_beam()
    }

    /// Whether numbers are whole steps, with no decimal point.
    pub(crate) fn counts_steps(&self) -> bool {
        !self.settings.numbers.point
    }

    /// How far a chord written in place of an arc may stray from it, mm.
    pub(crate) fn chord_tolerance(&self) -> f64 {
        self.settings.arcs.chord_tolerance
    }
}

impl Standing {
    pub fn label(self) -> Message {
        match self {
            Self::Assumed => msg!("post-standing-assumed"),
            Self::Sourced => msg!("post-standing-sourced"),
            Self::Confirmed => msg!("post-standing-confirmed"),
        }
    }
}
