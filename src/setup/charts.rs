//! Which rows of the cut charts serve a job, and its figures between two of them.
//!
//! Rows fall into series: those that differ in thickness alone, or in the nozzle that goes with it. A series is a
//! machine's own; or one for equipment, which states a current, a power or nozzles; or the general one of its process.

use super::chart_row::{ChartRow, RowFigures, Scope};
use super::machine::Machine;
use super::metal::is_same_thickness;
use super::reference::ReferenceData;
use crate::model::{Costs, CutChart, Job, Material, Mode, Technology};

/// A row more than this many times as thick as the sheet says nothing about it, unless it is a general one.
const FARTHEST_ROW: f64 = 1.5;
/// The shop's own rows speak for all that lies between two of them, if the thicker is at most this many times the thinner.
const WIDEST_OWN_STEP: f64 = 2.0;
/// For a machine that does not state its own, mm/min.
const USUAL_RAPID: f64 = 10_000.0;
/// Charts made in inches end just short of metric plate: 15.9 mm for 16.
const INCH_SLACK: f64 = 1.01;

/// What the charts give one job.
#[derive(Default)]
pub(super) struct Chart {
    pub kerf: f64,
    pub spacing: f64,
    pub margin: f64,
    pub lead_in: f64,
    pub lead_out: f64,
    pub speeds: Option<CutChart>,
    /// A row may leave the pierce time blank.
    pub has_dwell: bool,
    pub costs: Option<Costs>,
    /// `None` for a job that names no machine.
    pub technology: Option<Technology>,
}

impl ReferenceData {
    /// Whether a row serves this material on this machine.
    pub fn is_charted(&self, machine: &Machine, material: &Material) -> bool {
        self.chart(machine, material).is_some()
    }

    /// For a job on this machine. Its own rows come first, then those for its equipment, then the general ones.
    pub(super) fn chart(&self, machine: &Machine, material: &Material) -> Option<Chart> {
        let rows = self.rows(machine, material);
        let general = rows.choose(Scope::General);
        let shared = match (rows.choose(Scope::Equipment), general) {
            (Some(equipped), Some(general)) if general.overrides(equipped) => Some(general),
            (Some(equipped), _) => Some(equipped),
            (None, _) if rows.is_too_thick_for_rating() => None,
            (None, general) => general,
        };
        Some(rows.chart(better(rows.choose(Scope::Machine), shared)?, machine))
    }

    /// The same from the rows of one mode alone.
    pub(super) fn chart_in(&self, mode: &Mode, machine: &Machine, material: &Material) -> Option<Chart> {
        let rows = self.rows(machine, material);
        let of_mode = Rows { mode: Some(mode), ..rows };
        let span =
            [Scope::Machine, Scope::Equipment, Scope::General].into_iter().find_map(|scope| of_mode.choose(scope))?;
        Some(rows.chart(span, machine))
    }

    /// The modes in which the job's machine can cut its material, each with its feed. A mode names its nozzle only where
    /// that does not follow from the thickness.
    pub fn modes(&self, job: &Job) -> Vec<(Mode, Option<f64>)> {
        let Some(machine) = self.chosen_machine(job) else { return Vec::new() };
        let rows = self.rows(machine, &job.material);
        let own: Vec<&ChartRow> =
            rows.all.iter().filter(|row| row.family.is_none() || row.family.as_deref() == rows.family).collect();
        let mut modes: Vec<Mode> = Vec::new();
        for row in &own {
            let mut mode = Mode { current: row.current, power: row.power, nozzle: None, gas: row.gas.clone() };
            let is_rival = |other: &&ChartRow| {
                other.is_of(&mode) && other.thickness == row.thickness && other.nozzle != row.nozzle
            };
            if own.iter().any(is_rival) {
                mode.nozzle.clone_from(&row.nozzle);
            }
            if mode != Mode::default() && !modes.contains(&mode) {
                modes.push(mode);
            }
        }
        let with_feed = |mode: Mode| {
            let chart = self.chart_in(&mode, machine, &job.material)?;
            Some((mode, chart.speeds.map(|speeds| speeds.feed)))
        };
        modes.into_iter().filter_map(with_feed).collect()
    }

    /// Nothing is assumed of the equipment of a job that names no machine.
    pub(super) fn chart_of_job(&self, job: &Job) -> Option<Chart> {
        if let Some(machine) = self.chosen_machine(job) {
            return match job.mode() {
                Some(mode) => self.chart_in(mode, machine, &job.material),
                None => self.chart(machine, &job.material),
            };
        }
        let machine = self.stand_in_machine(job)?;
        let rows = self.rows(machine, &job.material);
        Some(better(rows.choose(Scope::Machine), rows.choose(Scope::General))?.figures().chart(machine))
    }

    /// A stand-in for a material that has no row. Speeds and costs are not guessed.
    pub(super) fn nearest_chart(&self, machine: &Machine, material: &Material) -> Chart {
        self.rows(machine, material).nearest().unwrap_or_default().chart(machine)
    }

    pub(super) fn nearest_chart_of_job(&self, job: &Job) -> Chart {
        let machine = self.chosen_machine(job).or(self.stand_in_machine(job));
        machine.map(|machine| self.nearest_chart(machine, &job.material)).unwrap_or_default()
    }

    fn rows(&self, machine: &Machine, material: &Material) -> Rows<'_> {
        Rows {
            all: self.charts.get(&machine.id).map_or(&[], Vec::as_slice),
            family: self.grade(&material.grade).map(|grade| grade.family.as_str()),
            thickness: material.thickness,
            mode: None,
        }
    }
}

/// The first, unless it is made of the shop's own rows alone and a shipped row of the second fits better.
fn better<'a>(first: Option<Span<'a>>, second: Option<Span<'a>>) -> Option<Span<'a>> {
    match (first, second) {
        (Some(own), Some(shipped)) if own.is_all_the_shops() && own.yields_to(shipped) => second,
        _ => first.or(second),
    }
}

impl RowFigures {
    fn or(self, other: Self) -> Self {
        self.combined(other, Option::or)
    }

    fn chart(&self, machine: &Machine) -> Chart {
        let or_zero = Option::<f64>::unwrap_or_default;
        Chart {
            kerf: or_zero(self.kerf),
            spacing: or_zero(self.spacing),
            margin: or_zero(self.margin),
            lead_in: or_zero(self.lead_in),
            lead_out: or_zero(self.lead_out),
            speeds: self.feed.map(|feed| CutChart {
                feed,
                rapid: machine.rapid.unwrap_or(USUAL_RAPID),
                pierce_seconds: or_zero(self.pierce_seconds),
                small_hole_feed: self.small_hole_feed,
            }),
            has_dwell: self.pierce_seconds.is_some(),
            costs: self.cut_per_m.map(|cut_per_m| Costs {
                cut_per_m,
                idle_per_m: or_zero(self.idle_per_m),
                pierce: or_zero(self.pierce_cost),
            }),
            technology: None,
        }
    }
}

/// The rows that one machine can use, and the material that they are wanted for.
#[derive(Clone, Copy)]
struct Rows<'a> {
    /// The highest rating first, and within one the thinnest first.
    all: &'a [ChartRow],
    family: Option<&'a str>,
    thickness: f64,
    /// Only its rows are chosen from.
    mode: Option<&'a Mode>,
}

impl<'a> Rows<'a> {
    /// The rows for equipment have no prices or gaps, and take those of the general rows.
    fn chart(&self, span: Span, machine: &Machine) -> Chart {
        let mut figures = span.figures();
        if span.above.scope == Scope::Equipment {
            figures = figures.or(self.choose(Scope::General).map(Span::figures).or(self.nearest()).unwrap_or_default());
            figures.feed = figures.feed.map(|feed| if feed > 100.0 { feed.round() } else { feed });
        }
        let technology = span.technology(&figures, self.family);
        Chart { technology: Some(technology), ..figures.chart(machine) }
    }

    /// Rows of the material's family come before those for any.
    fn choose(&self, scope: Scope) -> Option<Span<'a>> {
        better(self.choose_of(scope, self.family), self.choose_of(scope, None))
    }

    /// Of several currents or powers, it is the highest that is charted for sheet so thin; or else the one whose thinnest
    /// row is nearest.
    fn choose_of(&self, scope: Scope, family: Option<&str>) -> Option<Span<'a>> {
        let rows = self.all.iter().filter(|row| row.scope == scope && row.family.as_deref() == family);
        let rows: Vec<&ChartRow> = rows.filter(|row| self.mode.is_none_or(|mode| row.is_of(mode))).collect();
        let spans = rows.chunk_by(|a, b| a.rating() == b.rating()).filter_map(|series| self.span(series));
        spans.filter(Span::is_near_enough).min_by(|a, b| a.shortfall().total_cmp(&b.shortfall()))
    }

    /// `None` above the greatest thickness.
    fn span(&self, series: &[&'a ChartRow]) -> Option<Span<'a>> {
        let thickness = self.thickness;
        let reaches = |row: &ChartRow, slack: f64| row.thickness.is_none_or(|own| own * slack >= thickness);
        let last = series.last().filter(|row| row.scope == Scope::Equipment && reaches(row, INCH_SLACK));
        let above = *series.iter().find(|row| reaches(row, 1.0)).or(last)?;
        let below = series.iter().rfind(|row| !reaches(row, 1.0)).filter(|_| above.thickness.is_some());
        Some(Span { below: below.unwrap_or(&above), above, thickness })
    }

    /// General rows would promise a cut that the machine's own current or power is not charted for.
    fn is_too_thick_for_rating(&self) -> bool {
        let rated = self.all.iter().filter(|row| row.rating().is_some() && row.family.as_deref() == self.family);
        rated.filter_map(|row| row.thickness).reduce(f64::max).is_some_and(|greatest| greatest < self.thickness)
    }

    /// The kerf, gaps and leads of the row nearest in thickness, of the material's family if there is one.
    fn nearest(&self) -> Option<RowFigures> {
        let distance = |row: &ChartRow| row.thickness.map_or(0.0, |own| (own - self.thickness).abs());
        let is_foreign = |row: &ChartRow| row.family.as_deref() != self.family;
        let row = self.all.iter().filter(|row| row.scope != Scope::Equipment).min_by(|a, b| {
            is_foreign(a).cmp(&is_foreign(b)).then(distance(a).total_cmp(&distance(b))).then(a.scope.cmp(&b.scope))
        })?;
        let RowFigures { kerf, spacing, margin, lead_in, lead_out, .. } = row.figures;
        Some(RowFigures { kerf, spacing, margin, lead_in, lead_out, ..RowFigures::default() })
    }
}

/// The rows of a series on either side of a thickness. Outside the series they are the same row.
#[derive(Clone, Copy)]
struct Span<'a> {
    below: &'a ChartRow,
    above: &'a ChartRow,
    thickness: f64,
}

impl Span<'_> {
    /// By how much the sheet is thinner than the whole series.
    fn shortfall(&self) -> f64 {
        self.below.thickness.map_or(0.0, |thinnest| (thinnest - self.thickness).max(0.0))
    }

    fn is_near_enough(&self) -> bool {
        let reach = match self.above.scope {
            Scope::General => return true,
            // Thinner sheet takes another nozzle, and is left to the general rows.
            Scope::Equipment if self.above.rating().is_none() => 1.0,
            Scope::Machine | Scope::Equipment => FARTHEST_ROW,
        };
        self.below.thickness.is_none_or(|thinnest| thinnest <= reach * self.thickness)
    }

    /// The share of the way from the row below to the row above.
    fn share(self) -> f64 {
        let ends = self.below.thickness.zip(self.above.thickness).filter(|(thin, thick)| thin < thick);
        ends.map_or(1.0, |(thin, thick)| (self.thickness - thin) / (thick - thin))
    }

    fn is_the_shops(self) -> bool {
        self.above.is_the_shops || (self.below.is_the_shops && self.share() < 1.0)
    }

    fn is_all_the_shops(self) -> bool {
        self.above.is_the_shops && self.below.is_the_shops
    }

    /// Whether this span of the shop's leaves the sheet to a shipped one that has a nearer row. A row for 20 mm says less
    /// of 14 mm than shipped rows for 12 and 16 do.
    fn yields_to(self, shipped: Self) -> bool {
        let step = self.below.thickness.zip(self.above.thickness).map_or(1.0, |(thin, thick)| thick / thin);
        let lies_between_own_rows = self.is_all_the_shops() && step > 1.0 && step <= WIDEST_OWN_STEP;
        let own_rows = [self.below, self.above].into_iter().filter(|row| row.is_the_shops);
        let own = own_rows.map(|row| row.distance(self.thickness)).fold(f64::MAX, f64::min);
        let charted_rows = [shipped.below, shipped.above].into_iter().filter(|row| row.thickness.is_some());
        let other = charted_rows.map(|row| row.distance(self.thickness)).fold(f64::MAX, f64::min);
        !lies_between_own_rows && other < own
    }

    /// A machine's rating asks for its rows, but nothing asks for the shipped nozzles: the shop's own figures go first.
    fn overrides(self, equipped: Self) -> bool {
        let is_shipped_nozzle = !equipped.is_the_shops() && equipped.above.rating().is_none();
        self.is_the_shops() && is_shipped_nozzle && !self.yields_to(equipped)
    }

    fn figures(self) -> RowFigures {
        self.below.figures.combined(self.above.figures, |below, above| {
            let between = below.zip(above).map(|(thin, thick)| thin + (thick - thin) * self.share());
            between.or(above).map(|figure| (figure * 100.0).round() / 100.0)
        })
    }

    /// What cannot be interpolated is the thicker row's.
    fn technology(self, figures: &RowFigures, family: Option<&str>) -> Technology {
        let row = self.above;
        let pierce_limit = row.pierce_limit.or(self.below.pierce_limit);
        let is_pierced = pierce_limit.is_none_or(|limit| self.thickness <= limit);
        let is_exact = row.thickness.is_none_or(|own| is_same_thickness(own, self.thickness));
        Technology {
            current: row.current,
            power: row.power,
            nozzle: row.nozzle.clone().unwrap_or_default(),
            gas: row.gas.clone().unwrap_or_default(),
            // Just short of the limit, the row above may be one for edge starts.
            pierce_height: figures.pierce_height.or(self.below.figures.pierce_height.filter(|_| is_pierced)),
            cut_height: figures.cut_height,
            voltage: figures.voltage.map(f64::round),
            // The control's row of that number is for that thickness alone.
            material_number: row.material_number.filter(|_| is_exact),
            family: family.unwrap_or_default().to_owned(),
            pierce_limit,
            large_hole_feed: figures.large_hole_feed,
            marking_feed: figures.marking_feed,
            marking_power: figures.marking_power,
        }
    }
}
