//! What the reference data gives a job: densities, prices, and the machine's cut chart.

use rusqlite::{Connection, OptionalExtension};

use crate::Result;
use crate::model::{ChartFigure, Costs, CutChart, Job, Kind, Material, Process, Table};
use crate::post::{Post, test_figure};
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::register::parse;
use crate::shop::{Register, Shop};
use crate::text::{Message, msg};

/// The masses of rolled sections are listed for this, kg/m³.
pub(in crate::shop) const STEEL_DENSITY: f64 = 7850.0;
/// For a machine that does not state its own, mm/min.
const USUAL_RAPID: f64 = 10_000.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grade {
    pub name: String,
    /// kg/m³.
    pub density: f64,
    pub price_per_kg: Option<f64>,
    /// The group that cut charts go by: `carbon`, `stainless`, `aluminium`, `copper`, `magnesium`, `titanium` or `other`.
    pub family: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Section {
    pub name: String,
    /// In steel.
    pub kg_per_m: f64,
    /// Of a bar as it is sold.
    pub length: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Machine {
    pub name: String,
    /// The kind of job that it does.
    pub kind: Kind,
    /// `None` for saws and shears.
    pub process: Option<Process>,
    pub post: Option<String>,
    /// Of the largest stock that it takes.
    pub length: Option<f64>,
    pub width: Option<f64>,
    pub(in crate::shop) id: i64,
    process_code: String,
    rapid: f64,
}

impl Machine {
    fn table(&self) -> Option<Table> {
        let side = |size: Option<f64>| size.filter(|size| *size > 0.0);
        Some(Table { length: side(self.length), width: side(self.width) }).filter(|table| *table != Table::default())
    }
}

pub(in crate::shop) struct Settings {
    pub company: String,
    pub currency: String,
    pub least_remnant: [f64; 2],
    pub least_bar: f64,
    pub planning_kim: f64,
}

impl Shop {
    pub(crate) fn grades(&self) -> Result<Vec<Grade>> {
        self.read(|database| grades(database, None))
    }

    /// Lengths and widths of sheets as they are sold, the smallest first.
    pub(crate) fn sheet_sizes(&self) -> Result<Vec<[f64; 2]>> {
        self.read(sheet_sizes)
    }

    pub(crate) fn sections(&self) -> Result<Vec<Section>> {
        self.read(|database| sections(database, None))
    }

    pub(crate) fn machines(&self) -> Result<Vec<Machine>> {
        self.read(machines)
    }

    /// Fills in what the job leaves out: density, price, mass per metre, least remnant, and the cutting's chart and
    /// costs. Nothing that the job states is changed, but the table of a machine that is known here. Returns warnings of what the database does not know.
    pub fn complete(&self, job: &mut Job) -> Result<Vec<Message>> {
        self.read(|database| complete(database, job))
    }

    /// Sets a job up for a machine: its process and post, and the kerf, spacing, margin, leads, speeds and costs of its
    /// chart for the job's material. Where there is no such chart, warns, takes the kerf, gaps and leads from the nearest
    /// row, and marks them as uncharted.
    pub(crate) fn equip(&self, job: &mut Job, machine: &Machine) -> Result<Vec<Message>> {
        self.read(|database| equip(database, job, machine))
    }

    /// Takes all those figures anew for a job whose material or process has changed, and keeps its machine and post.
    pub(crate) fn take_chart(&self, job: &mut Job) -> Result<()> {
        if job.cutting.is_none() {
            return Ok(());
        }
        self.read(|database| {
            let machine = likeliest_machine(database, job)?;
            take_chart(database, job, machine.as_ref()).map(drop)
        })
    }

    /// Gives a job the table that its machine has now. One that names no known machine keeps its own.
    pub(crate) fn take_table(&self, job: &mut Job) -> Result<()> {
        self.read(|database| take_table(database, job))
    }

    /// Gives a job that has no speeds those of its row, if the chart has one now. A plan that is laid out keeps the rest.
    pub(crate) fn take_missing_speeds(&self, job: &mut Job) -> Result<()> {
        if job.cutting.as_ref().is_some_and(|cutting| cutting.chart.is_none()) {
            let mut completed = job.clone();
            self.complete(&mut completed)?;
            for (cutting, found) in job.cutting.iter_mut().zip(completed.cutting) {
                cutting.chart = found.chart;
                cutting.uncharted = found.uncharted;
            }
        }
        Ok(())
    }

    /// The test figure with the speeds of a real row of the chart. With no machine named, it is one that has this post;
    /// or else a laser for a post that sets a power, and plasma for any other.
    pub(crate) fn test_job(&self, post: &Post, machine: Option<&str>, material: Material) -> Result<Job> {
        self.read(|database| {
            let named = machine.map(|name| parse::existing(database, Register::Machines, name)).transpose()?;
            let usual = if post.switches_a_beam() { Process::Laser } else { Process::Plasma };
            let mut cutters = machines(database)?;
            cutters.retain(|machine| machine.process.is_some() && named.is_none_or(|id| id == machine.id));
            let rank =
                |machine: &Machine| (machine.post.as_deref() != Some(post.name()), machine.process != Some(usual));
            let mut job = Job { material: material.clone(), ..test_figure().0 };
            if let Some(machine) = cutters.into_iter().min_by_key(rank) {
                equip(database, &mut job, &machine)?;
            }
            // The figure is drawn as the tool's path.
            job.kerf = 0.0;
            require(job.cutting.as_ref().is_some_and(|cutting| cutting.chart.is_some()), || {
                msg!("post-test-no-chart", grade = &material.grade, thickness = material.thickness)
            })?;
            Ok(job)
        })
    }
}

pub(in crate::shop) fn settings(database: &Connection) -> Outcome<Settings> {
    let sql = "SELECT coalesce(company, ''), coalesce(currency, ''), least_length, least_width, least_bar, planning_kim FROM settings";
    let (company, currency, length, width, least_bar, planning_kim) =
        database.prepare_cached(sql)?.query_row([], |row| row.try_into())?;
    Ok(Settings { company, currency, least_remnant: [length, width], least_bar, planning_kim })
}

fn grades(database: &Connection, only: Option<i64>) -> Outcome<Vec<Grade>> {
    let mut rows =
        database.prepare_cached("SELECT name, density, price, family FROM grades WHERE id = coalesce(?, id)")?;
    let grade = |row: &rusqlite::Row| {
        Ok(Grade { name: row.get(0)?, density: row.get(1)?, price_per_kg: row.get(2)?, family: row.get(3)? })
    };
    Ok(rows.query_map([only], grade)?.collect::<Result<_, _>>()?)
}

pub(in crate::shop) fn grade(database: &Connection, name: &str) -> Outcome<Option<Grade>> {
    parse::named(database, Register::Grades, name)?.map_or(Ok(None), |id| Ok(grades(database, Some(id))?.pop()))
}

fn sections(database: &Connection, only: Option<i64>) -> Outcome<Vec<Section>> {
    let mut rows = database.prepare_cached("SELECT name, kg_per_m, length FROM sections WHERE id = coalesce(?, id)")?;
    let section = |row: &rusqlite::Row| Ok(Section { name: row.get(0)?, kg_per_m: row.get(1)?, length: row.get(2)? });
    Ok(rows.query_map([only], section)?.collect::<Result<_, _>>()?)
}

pub(in crate::shop) fn section(database: &Connection, name: &str) -> Outcome<Option<Section>> {
    parse::named(database, Register::Sections, name)?.map_or(Ok(None), |id| Ok(sections(database, Some(id))?.pop()))
}

pub(in crate::shop) fn sheet_sizes(database: &Connection) -> Outcome<Vec<[f64; 2]>> {
    let mut rows = database.prepare_cached("SELECT length, width FROM sheets ORDER BY length * width")?;
    Ok(rows.query_map([], |row| Ok([row.get(0)?, row.get(1)?]))?.collect::<Result<_, _>>()?)
}

pub(in crate::shop) fn machines(database: &Connection) -> Outcome<Vec<Machine>> {
    let mut rows = database.prepare_cached("SELECT id, name, process, post, length, width, rapid FROM machines")?;
    let machine = |row: &rusqlite::Row| {
        let (id, name, process_code, post, length, width, rapid): (_, _, String, _, _, _, Option<f64>) =
            row.try_into()?;
        let kind = match process_code.as_str() {
            "saw" => Kind::Linear,
            "shears" => Kind::Guillotine,
            _ => Kind::Contour,
        };
        let process = serde_json::from_value(process_code.as_str().into()).ok();
        Ok(Machine { name, kind, process, post, length, width, id, process_code, rapid: rapid.unwrap_or(USUAL_RAPID) })
    };
    Ok(rows.query_map([], machine)?.collect::<Result<_, _>>()?)
}

pub(in crate::shop) fn complete(database: &Connection, job: &mut Job) -> Outcome<Vec<Message>> {
    let (mut warnings, material, settings) = (Vec::new(), &mut job.material, settings(database)?);
    let grade = grade(database, &material.grade)?;
    material.density = material.density.or(grade.as_ref().map(|grade| grade.density));
    material.price_per_kg = material.price_per_kg.or(grade.as_ref().and_then(|grade| grade.price_per_kg));
    if material.density.is_none() && !material.grade.trim().is_empty() {
        warnings.push(msg!("shop-unknown-grade", grade = &material.grade));
    }
    if let (Some(name), None) = (&material.section, material.kg_per_m) {
        match section(database, name)? {
            Some(section) => {
                material.kg_per_m = material.density.map(|density| section.kg_per_m * density / STEEL_DENSITY)
            }
            None => warnings.push(msg!("shop-unknown-name", name = name, register = Register::Sections.title())),
        }
    }
    if job.kind.uses_die() {
        super::die::complete(database, job, grade.as_ref())?;
    }
    job.least_remnant.get_or_insert(if job.kind.cuts_bars() {
        [settings.least_bar, 1.0]
    } else {
        settings.least_remnant
    });
    take_table(database, job)?;
    let Some(cutting) = &job.cutting else { return Ok(warnings) };
    if let (Some(name), None) = (&cutting.machine, named_machine(database, job)?) {
        warnings.push(msg!("shop-unknown-name", name = name, register = Register::Machines.title()));
    }
    if cutting.chart.is_some() && cutting.costs.is_some() {
        return Ok(warnings);
    }
    let likeliest = likeliest_machine(database, job)?;
    let chart = likeliest.map(|machine| Chart::find(database, &machine, job)).transpose()?.flatten();
    if chart.is_none() && grade.is_some() {
        warnings.push(no_chart(job));
    }
    if let Some(cutting) = &mut job.cutting {
        // A job that leaves its kerf out has 0, and with no row nothing says that this is meant.
        let lacks_kerf = chart.is_none() && cutting.chart.is_none() && job.kerf == 0.0;
        let lacks_dwell = cutting.chart.is_none() && chart.as_ref().is_some_and(|chart| !chart.has_dwell);
        for (figure, lacks) in [(ChartFigure::Kerf, lacks_kerf), (ChartFigure::Dwell, lacks_dwell)] {
            if lacks && !cutting.uncharted.contains(&figure) {
                cutting.uncharted.push(figure);
            }
        }
        cutting.chart = cutting.chart.or(chart.as_ref().and_then(|chart| chart.speeds));
        cutting.costs = cutting.costs.or(chart.and_then(|chart| chart.costs));
    }
    Ok(warnings)
}

fn named_machine(database: &Connection, job: &Job) -> Outcome<Option<Machine>> {
    let Some(name) = job.cutting.as_ref().and_then(|cutting| cutting.machine.as_ref()) else { return Ok(None) };
    let id = parse::named(database, Register::Machines, name)?;
    Ok(machines(database)?.into_iter().find(|machine| Some(machine.id) == id))
}

/// Of the machines of the job's process: the one that it names, or else one that has its post, or else the first.
fn likeliest_machine(database: &Connection, job: &Job) -> Outcome<Option<Machine>> {
    let Some(cutting) = &job.cutting else { return Ok(None) };
    let named = named_machine(database, job)?.map(|machine| machine.id);
    let candidates = machines(database)?.into_iter().filter(|machine| machine.process == Some(cutting.process));
    Ok(candidates.min_by_key(|machine| (Some(machine.id) != named, machine.post.as_ref() != Some(&cutting.post))))
}

fn take_table(database: &Connection, job: &mut Job) -> Outcome<()> {
    if let (Some(machine), Some(cutting)) = (named_machine(database, job)?, &mut job.cutting) {
        cutting.table = machine.table();
    }
    Ok(())
}

pub(in crate::shop) fn equip(database: &Connection, job: &mut Job, machine: &Machine) -> Outcome<Vec<Message>> {
    job.cutting = machine.process.map(|process| {
        let mut cutting = job.cutting.take().unwrap_or_default();
        cutting.process = process;
        cutting.machine = Some(machine.name.clone());
        cutting.table = machine.table();
        cutting.post = machine.post.clone().unwrap_or(cutting.post);
        cutting
    });
    let has_row = take_chart(database, job, Some(machine))?;
    Ok((!has_row).then(|| no_chart(job)).into_iter().collect())
}

/// Returns whether the chart has a row for the job. Nothing of the job's last material stays either way.
fn take_chart(database: &Connection, job: &mut Job, machine: Option<&Machine>) -> Outcome<bool> {
    let row = machine.map(|machine| Chart::find(database, machine, job)).transpose()?.flatten();
    let has_row = row.is_some();
    let chart = match (row, machine) {
        (Some(row), _) => row,
        (None, Some(machine)) => Chart::nearest(database, machine, job)?,
        (None, None) => Chart::default(),
    };
    job.kerf = chart.kerf;
    job.spacing = chart.spacing;
    job.margin = chart.margin;
    if let Some(cutting) = &mut job.cutting {
        [cutting.lead_in, cutting.lead_out] = chart.leads;
        cutting.chart = chart.speeds;
        cutting.costs = chart.costs;
        cutting.uncharted = match (has_row, chart.has_dwell) {
            (true, true) => Vec::new(),
            (true, false) => vec![ChartFigure::Dwell],
            (false, _) => vec![ChartFigure::Kerf, ChartFigure::Leads],
        };
    }
    Ok(has_row)
}

fn no_chart(job: &Job) -> Message {
    msg!("shop-no-chart", grade = &job.material.grade, thickness = job.material.thickness)
}

#[derive(Default)]
pub(in crate::shop) struct Chart {
    kerf: f64,
    spacing: f64,
    margin: f64,
    leads: [f64; 2],
    speeds: Option<CutChart>,
    /// A row may leave the pierce time blank.
    has_dwell: bool,
    costs: Option<Costs>,
}

impl Chart {
    /// A stand-in for a material that has no row: the kerf, gaps and leads of the row nearest in thickness, of its own
    /// family if there is one. Speeds and costs are not guessed.
    fn nearest(database: &Connection, machine: &Machine, job: &Job) -> Outcome<Self> {
        let family = grade(database, &job.material.grade)?.map(|grade| grade.family);
        let sql = "SELECT kerf, spacing, margin, lead_in, lead_out FROM charts
                   WHERE process = ?1 AND coalesce(machine, ?2) = ?2
                   ORDER BY family IS NOT ?3, abs(coalesce(thickness, ?4) - ?4), machine IS NULL, id LIMIT 1";
        let chart = |row: &rusqlite::Row| {
            let figure = |column: &str| row.get::<_, Option<f64>>(column).map(Option::unwrap_or_default);
            Ok(Self {
                kerf: figure("kerf")?,
                spacing: figure("spacing")?,
                margin: figure("margin")?,
                leads: [figure("lead_in")?, figure("lead_out")?],
                ..Self::default()
            })
        };
        let wanted = (&machine.process_code, machine.id, family, job.material.thickness);
        Ok(database.prepare_cached(sql)?.query_row(wanted, chart).optional()?.unwrap_or_default())
    }

    /// Rows of the machine itself come before those of its process, and rows of the material's family before those for
    /// any. Between two thicknesses the figures are interpolated; above the greatest there is no chart.
    pub fn find(database: &Connection, machine: &Machine, job: &Job) -> Outcome<Option<Self>> {
        let (family, thickness) =
            (grade(database, &job.material.grade)?.map(|grade| grade.family), job.material.thickness);
        let row = |test: &str, order: &str, owner: Option<i64>, family: Option<&str>| {
            let sql = format!(
                "SELECT thickness, kerf, spacing, margin, lead_in, lead_out, feed, pierce_seconds, cut_per_m, idle_per_m, pierce_cost
                 FROM charts WHERE process = ?1 AND machine IS ?2 AND family IS ?3 AND {test} ORDER BY {order} LIMIT 1"
            );
            let figures =
                |row: &rusqlite::Row| (0..11).map(|column| row.get(column)).collect::<Result<Vec<Option<f64>>, _>>();
            database
                .prepare_cached(&sql)?
                .query_row((&machine.process_code, owner, family, thickness), figures)
                .optional()
        };
        for (owner, family) in
            [Some(machine.id), None].into_iter().flat_map(|owner| [(owner, family.as_deref()), (owner, None)])
        {
            let Some(above) = row("coalesce(thickness, ?4) >= ?4", "thickness NULLS LAST", owner, family)? else {
                continue;
            };
            let below = row("thickness < ?4", "thickness DESC", owner, family)?.unwrap_or_else(|| above.clone());
            let span = below[0].zip(above[0]).filter(|(thin, thick)| thin < thick);
            // A machine's own row for a thick plate says nothing about thin sheet, which the process's rows may cover.
            if owner.is_some() && span.is_none() && above[0].is_some_and(|thick| thick > 1.5 * thickness) {
                continue;
            }
            let share = span.map_or(1.0, |(thin, thick)| (thickness - thin) / (thick - thin));
            let figure = |column: usize| {
                let between = below[column].zip(above[column]).map(|(thin, thick)| thin + (thick - thin) * share);
                between.or(above[column]).map(|figure| (figure * 100.0).round() / 100.0)
            };
            let or_zero = |column| figure(column).unwrap_or(0.0);
            let speeds =
                |feed| CutChart { feed, rapid: machine.rapid, pierce_seconds: or_zero(7), ..CutChart::default() };
            return Ok(Some(Self {
                kerf: or_zero(1),
                spacing: or_zero(2),
                margin: or_zero(3),
                leads: [or_zero(4), or_zero(5)],
                speeds: figure(6).map(speeds),
                has_dwell: figure(7).is_some(),
                costs: figure(8).map(|cut_per_m| Costs { cut_per_m, idle_per_m: or_zero(9), pierce: or_zero(10) }),
            }));
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::Delivery;
    use crate::post::Library;

    fn steel(thickness: f64) -> Material {
        Material { grade: "Ст3".to_owned(), thickness, ..Material::default() }
    }

    #[test]
    fn with_no_row_nothing_of_the_last_thickness_stays_and_all_that_is_missing_is_named() {
        let shop = Shop::in_memory().unwrap();
        let post = Library::shipped().find("mach3").unwrap();
        let mut job = shop.test_job(&post, None, steel(3.0)).unwrap();
        shop.take_chart(&mut job).unwrap();
        assert_eq!((job.kerf, post.uncharted(&job)), (1.4, vec![]));
        job.material.thickness = 45.0;
        shop.take_chart(&mut job).unwrap();
        let warning = post.warnings(&job, &test_figure().1).pop().unwrap().to_string();
        for words in ["45 mm", "feed of 1000", "no pierce dwell", "kerf of 3.8", "leads"] {
            assert!(warning.contains(words), "{warning}");
        }
    }

    #[test]
    fn the_test_figure_has_the_feed_and_dwell_of_a_row() {
        let shop = Shop::in_memory().unwrap();
        for (name, dwell, feed) in [("mach3", "G4 P0.7\n", "F1900\n"), ("grbl", "G4 P2\n", "F1300\n")] {
            let post = Library::shipped().find(name).unwrap();
            let delivery = Delivery::of_test_figure(&post, shop.test_job(&post, None, steel(10.0)).unwrap()).unwrap();
            let text = delivery.files[1].text();
            assert!(text.contains(dwell) && text.contains(feed), "{text}");
            assert_eq!(shop.test_job(&post, None, steel(45.0)).unwrap_err().cause().key(), "post-test-no-chart");
        }
    }

    #[test]
    fn a_named_machine_gives_its_table_though_the_job_has_its_own_speeds_and_prices() {
        let mut job = test_figure().0;
        let cutting = job.cutting.as_mut().unwrap();
        cutting.machine = Some("хебр-1а".to_owned());
        cutting.chart = Some(CutChart::default());
        cutting.costs = Some(Costs::default());
        Shop::in_memory().unwrap().complete(&mut job).unwrap();
        assert_eq!(job.table(), Table { length: Some(2500.0), width: Some(1250.0) });
    }
}
