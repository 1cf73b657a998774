//! What a post's file holds. docs/reference/posts.md explains each field to the user.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::text::{Message, msg};

/// The version of the post file that this release reads and writes.
pub(in crate::post) const FORMAT: u32 = 1;

/// How far a post can be trusted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Standing {
    /// Defaults, with no manual behind them.
    #[default]
    Assumed,
    /// Follows a manual or a working program, but was not tried on this shop's machine.
    Sourced,
    /// This shop has run its programs.
    Confirmed,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(in crate::post) struct Settings {
    pub format: u32,
    pub title: String,
    pub standing: Standing,
    /// The names of the codes that have no source, whatever the standing of the rest.
    pub assumed: Vec<String>,
    /// What learning could not see in its sample. It is named on output until the post is confirmed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub guessed: Vec<Guess>,
    /// G codes that the read-back does not know, and takes to leave the path alone in a block that makes no move.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub carried: Vec<f64>,
    pub syntax: Syntax,
    pub numbers: Numbers,
    pub blocks: Blocks,
    pub moves: Moves,
    pub arcs: Arcs,
    pub axes: Axes,
    pub heights: Heights,
    #[serde(skip_serializing_if = "Control::is_plain")]
    pub control: Control,
    pub codes: Codes,
    /// In place of `codes` for any process but plasma.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other_codes: Option<Codes>,
    /// Codes, by name, that take the place of the usual ones for some jobs.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub when: BTreeMap<Case, BTreeMap<String, String>>,
    #[serde(skip_serializing_if = "Lookup::is_empty")]
    pub lookup: Lookup,
    pub file: File,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::post) enum Guess {
    Mode,
    Unit,
    Step,
    Centres,
    Switches,
    End,
    Heights,
    Setup,
}

impl Guess {
    pub fn label(self) -> Message {
        match self {
            Self::Mode => msg!("guess-mode"),
            Self::Unit => msg!("guess-unit"),
            Self::Step => msg!("guess-step"),
            Self::Centres => msg!("guess-centres"),
            Self::Switches => msg!("guess-switches"),
            Self::End => msg!("guess-end"),
            Self::Heights => msg!("guess-heights"),
            Self::Setup => msg!("guess-setup"),
        }
    }
}

/// What the coordinates of a move count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::post) enum Mode {
    Absolute,
    Incremental,
}

/// What of a job may call for other codes. Where two hold, the later has the last word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(in crate::post) enum Case {
    /// The chart's row has a number in the control's own table.
    MaterialNumber,
    Laser,
    Plasma,
    Oxyfuel,
    Waterjet,
}

impl Settings {
    /// The same dialect with its `other_codes`, if it has them.
    pub fn with_other_codes(&self) -> Option<Self> {
        Some(Self { codes: self.other_codes.clone()?, other_codes: None, ..self.clone() })
    }

    /// The same dialect with the codes of these cases, and with no more to choose.
    pub fn in_cases(mut self, cases: &[Case]) -> Self {
        let chosen = std::mem::take(&mut self.when).into_iter().filter(|(case, _)| cases.contains(case));
        for (name, code) in chosen.flat_map(|(_, codes)| codes) {
            self.codes.set(&name, code);
        }
        Self { other_codes: None, ..self }
    }
}

/// What the control does that its codes do not show.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(in crate::post) struct Control {
    /// After a probe it takes X and Y from its step counters, and then refuses an arc whose radii no longer agree.
    pub probe_rounds_position: bool,
    /// What it adds to each cut by itself, where that has been measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_seconds: Option<f64>,
}

impl Control {
    fn is_plain(&self) -> bool {
        *self == Self::default()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::post) enum Syntax {
    #[default]
    Iso,
    Essi,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(in crate::post) struct Numbers {
    pub unit: Unit,
    pub decimals: u32,
    /// Without a point, a number counts steps of the last decimal.
    pub point: bool,
    pub trailing_zeros: bool,
    pub plus: bool,
    /// The fixed width of a number with no point; 0 for any width.
    pub digits: usize,
    pub feed_digits: usize,
}

impl Default for Numbers {
    fn default() -> Self {
        Self { unit: Unit::Mm, decimals: 3, point: true, trailing_zeros: false, plus: false, digits: 0, feed_digits: 0 }
    }
}

impl Numbers {
    /// mm.
    pub fn step(&self) -> f64 {
        self.unit.millimetres() / self.steps_per_unit() as f64
    }

    pub fn steps_per_unit(&self) -> u64 {
        10_u64.pow(self.decimals)
    }

    /// The most steps that one word can hold.
    pub fn largest(&self) -> i64 {
        if self.point || self.digits == 0 { i64::MAX } else { 10_i64.pow(self.digits as u32) - 1 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::post) enum Unit {
    Mm,
    Inch,
}

impl Unit {
    pub fn millimetres(self) -> f64 {
        if self == Self::Inch { 25.4 } else { 1.0 }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(in crate::post) struct Blocks {
    pub numbered: bool,
    pub first: u32,
    pub step: u32,
    /// The fixed width of a block number, which then starts again on overflow; 0 for any width.
    pub digits: usize,
    pub spaces: bool,
}

impl Default for Blocks {
    fn default() -> Self {
        Self { numbered: false, first: 1, step: 1, digits: 0, spaces: true }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(in crate::post) struct Moves {
    pub incremental: bool,
    /// The control's mode before any code sets one, where it is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power_on: Option<Mode>,
    /// The control counts as the post writes, whatever codes for the mode a program has.
    pub fixed_mode: bool,
    /// The code of a line is not repeated after another line.
    pub modal: bool,
    /// A line leaves out an axis that does not move.
    pub omit_unchanged: bool,
    /// G00 and G01, not G0 and G1.
    pub two_digit_codes: bool,
    /// The program ends with a move to the machine's zero.
    pub home: bool,
    pub kerf: Kerf,
}

impl Default for Moves {
    fn default() -> Self {
        Self {
            incremental: false,
            power_on: None,
            fixed_mode: false,
            modal: false,
            omit_unchanged: false,
            two_digit_codes: true,
            home: true,
            kerf: Kerf::Cam,
        }
    }
}

impl Moves {
    pub fn mode(&self) -> Mode {
        if self.incremental { Mode::Incremental } else { Mode::Absolute }
    }
}

/// Who offsets the path by half the kerf.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::post) enum Kerf {
    Cam,
    Control,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(in crate::post) struct Arcs {
    pub form: ArcForm,
    pub centre: Centre,
    pub chord_tolerance: f64,
    /// Flatter arcs become chords, mm.
    pub largest_radius: f64,
    /// Runs of short moves become lines and arcs that keep within this of them, mm; 0 writes the moves as they are.
    pub fit: f64,
}

impl Default for Arcs {
    fn default() -> Self {
        Self {
            form: ArcForm::Halves,
            centre: Centre::Relative,
            chord_tolerance: 0.01,
            largest_radius: 9999.0,
            fit: 0.0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::post) enum ArcForm {
    Halves,
    Quadrants,
    Chords,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::post) enum Centre {
    Relative,
    Absolute,
    Unsigned,
    Radius,
}

/// The machine's axes, each as a direction on the sheet, and the corner of the sheet at its zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(in crate::post) struct Axes {
    pub x: Direction,
    pub y: Direction,
    pub origin: Corner,
}

impl Default for Axes {
    fn default() -> Self {
        Self { x: Direction::Right, y: Direction::Up, origin: Corner::LowerLeft }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::post) enum Direction {
    Right,
    Left,
    Up,
    Down,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::post) enum Corner {
    LowerLeft,
    LowerRight,
    UpperLeft,
    UpperRight,
}

/// The table's own figures for Z, mm above the plate. Those of the cut come from the chart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(in crate::post) struct Heights {
    pub travel: f64,
    /// Over loose metal.
    pub lift: f64,
    /// How far Z goes on after the torch meets the plate, until the floating head's switch trips.
    pub switch_travel: f64,
    /// Of probing, and of the way down to the cut, mm/min.
    pub feed: f64,
    /// Of the way down alone, where probing must be slower, mm/min.
    pub plunge: f64,
    /// Written, with a warning, where the chart has none. The defaults are usual for air plasma.
    pub pierce: f64,
    pub cut: f64,
}

impl Default for Heights {
    fn default() -> Self {
        Self { travel: 20.0, lift: 40.0, switch_travel: 1.5, feed: 500.0, plunge: 1000.0, pierce: 3.8, cut: 1.5 }
    }
}

/// The numbers by which a control knows a family of grades, a gas and a thickness in mm.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(in crate::post) struct Lookup {
    pub family: BTreeMap<String, f64>,
    pub gas: BTreeMap<String, f64>,
    pub thickness: BTreeMap<String, f64>,
}

impl Lookup {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

macro_rules! codes {
    ($($name:ident),*) => {
        /// The blocks written at each event, as templates. An empty one writes nothing.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(deny_unknown_fields, default)]
        pub(in crate::post) struct Codes {
            $(pub $name: String,)*
        }

        impl Codes {
            pub fn named(&self) -> Vec<(&'static str, &str)> {
                vec![$((stringify!($name), self.$name.as_str())),*]
            }

            /// The name must be a code's, as reading the post has checked.
            fn set(&mut self, name: &str, code: String) {
                match name {
                    $(stringify!($name) => self.$name = code,)*
                    _ => {}
                }
            }
        }
    };
}

codes! {
    start, end, feed, rapid_feed, first_cut, before_cut, cut_on, pierce, edge_start, after_pierce, cut_off, after_cut,
    marker_on, marker_off, slow_on, slow_off, torches, bevel, kerf_left, kerf_right, kerf_off,
    before_off, material_by_number, material_by_figures, probe, lift, cut_off_lifted, pierce_only, hole_on, hole_off,
    overcut_on, overcut_off, spot_on, spot_off, select_marker, select_cutter, cut_on_at_edge, contour
}

impl Codes {
    /// Only it numbers its tools by `$`.
    pub fn is_qtplasmac(&self) -> bool {
        self.cut_on.contains('$')
    }

    pub fn sets_material(&self) -> bool {
        !self.material_by_number.is_empty() || !self.material_by_figures.is_empty()
    }

    /// Whether anything keeps the tool on where it makes no move.
    pub fn pierces_ahead(&self) -> bool {
        !self.pierce.is_empty() || !self.pierce_only.is_empty()
    }

    pub fn add_to_start(&mut self, blocks: &[&str]) {
        self.start = self.start.lines().chain(blocks.iter().copied()).collect::<Vec<_>>().join("\n");
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(in crate::post) struct File {
    pub form: Form,
    pub encoding: Encoding,
    pub line_end: LineEnd,
    pub extension: String,
    /// Without the extension.
    pub name_length: usize,
    /// File names and comments in capitals.
    pub capitals: bool,
    /// The most bytes of one program; 0 for no limit.
    pub memory: usize,
    /// The same in lines.
    pub lines: usize,
}

impl Default for File {
    fn default() -> Self {
        Self {
            form: Form::Program,
            encoding: Encoding::Ascii,
            line_end: LineEnd::Crlf,
            extension: "nc".to_owned(),
            name_length: 24,
            capitals: false,
            memory: 0,
            lines: 0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::post) enum Encoding {
    Ascii,
    Utf8,
    Cp1251,
    Cp866,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::post) enum LineEnd {
    Crlf,
    Lf,
    Cr,
}

/// What the machine is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::post) enum Form {
    Program,
    /// The nest as a DXF, for a machine that makes its own program.
    Drawing,
}
