//! The panel of the Order step: material, stock, and the saw, slitter, shears or die.

use egui::Ui;

use crate::edit::order;
use crate::gui::base::figures::{self, Cell};
use crate::gui::{Session, common, widgets};
use crate::model::{
    Die, DieKind, Field, Figure, Job, Kind, Material, MaterialGroup, Rates, Scheme, Stock, StockForm, Symmetry,
};
use crate::nest::stamping;
use crate::number::Unit;
use crate::report::blanking::facts;
use crate::setup::{Machine, ReferenceData};
use crate::text::{Language, machine_name, msg, tr};

/// A coil's length is typed in metres.
const COIL_METRES: Figure<Stock> = Figure {
    field: Field::new(Unit::Metre, 1.0, Stock::LENGTH.field.most / 1e3),
    is_optional: true,
    get: |stock| stock.length.map(|length| length / 1e3),
    set: |stock, metres| stock.length = metres.map(|metres| metres * 1e3),
};

#[derive(Default)]
pub(super) struct Setup {
    /// For the lists of grades, sections and machines.
    data: Option<ReferenceData>,
}

impl Setup {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let plan = session.plan();
        let language = session.language;
        if self.data.is_none() {
            self.data = session.reference_data();
        }
        let mut job = Job { parts: plan.job.parts.iter().take(1).cloned().collect(), ..plan.job.clone() };
        let before = job.clone();
        widgets::order_name(ui, &mut job.name);
        widgets::section(ui, &tr!(language, "setup-material"));
        self.material(ui, job.kind, &mut job.material);
        widgets::section(ui, &tr!(language, "stamping-stock"));
        let removed = stock(ui, &mut job, language);
        widgets::section(ui, &tr!(language, "setup-machine"));
        let chosen = self.choose_machine(ui, &mut job);
        machine(ui, &mut job, language);
        if let (Some(data), Some(chosen)) = (&self.data, chosen) {
            let mut job = plan.job.clone();
            let warnings = data.equip(&mut job, chosen);
            common::setup::take(session, job, warnings);
        } else if let Some(number) = removed {
            session.edit(msg!("setup-remove-stock"), |plan| order::remove_stock(plan, number));
        } else if job != before {
            common::setup::edit(session, msg!("change-setup"), |own| {
                *own = Job { parts: std::mem::take(&mut own.parts), ..job };
            });
        }
    }

    /// Returns the machine that the user has just chosen.
    fn choose_machine(&self, ui: &mut Ui, job: &mut Job) -> Option<&Machine> {
        let language = widgets::language(ui);
        let data = self.data.as_ref()?;
        let mut options = vec![(None, tr!(language, "blanking-no-machine"))];
        for machine in data.machines.iter().filter(|machine| machine.kind == job.kind) {
            options.push((Some(machine.name.clone()), machine_name(&machine.name).to_text(language)));
        }
        let before = data.named_machine(job).map(|machine| machine.name.clone());
        let mut name = before.clone();
        if options.len() > 1 {
            widgets::choice_field(ui, &tr!(language, "map-machine"), &mut name, &options);
        }
        if name == before {
            return None;
        }
        job.machine = None;
        job.rates = Rates::default();
        data.machine(&name?)
    }

    fn material(&self, ui: &mut Ui, kind: Kind, material: &mut Material) {
        let language = widgets::language(ui);
        let grades = self.data.iter().flat_map(|data| data.grades.iter()).map(|grade| &grade.name);
        let grades = choices(grades, &material.grade);
        widgets::choice_field(ui, &tr!(language, "map-grade"), &mut material.grade, &grades);
        if kind.cuts_bars() {
            let mut section = material.section.clone().unwrap_or_default();
            let sections = self.data.iter().flat_map(|data| &data.sections).map(|section| &section.name);
            let sections = choices(sections, &section);
            widgets::choice_field(ui, &tr!(language, "blanking-section"), &mut section, &sections);
            if !section.is_empty() {
                material.section = Some(section);
            }
            figures::row(ui, material, &Material::KG_PER_M);
        } else {
            figures::row(ui, material, &Material::THICKNESS);
        }
        figures::row(ui, material, &Material::PRICE);
    }
}

/// The names of a register, and the job's own if it is not among them.
fn choices<'a>(names: impl Iterator<Item = &'a String>, own: &String) -> Vec<(String, String)> {
    let mut names: Vec<&String> = names.collect();
    if !names.contains(&own) {
        names.push(own);
    }
    names.into_iter().map(|name| (name.clone(), name.clone())).collect()
}

/// Returns the row that the user has asked to remove.
fn stock(ui: &mut Ui, job: &mut Job, language: Language) -> Option<usize> {
    const WIDTH: f32 = 62.0;
    let kind = job.kind;
    let mut removed = None;
    let length = if kind.cuts_strips() { tr!(language, "coil-length") } else { tr!(language, "setup-length") };
    let width = tr!(language, "setup-width");
    let count = tr!(language, "map-quantity");
    let price = tr!(language, "blanking-price");
    let coil = tr!(language, "stamping-coil");
    let flag = if kind.uses_die() { tr!(language, "stamping-ready") } else { tr!(language, "blanking-remnant") };
    egui::Grid::new("stock").spacing([3.0, 3.0]).min_col_width(16.0).show(ui, |ui| {
        let titles = [
            Some(&length),
            (!kind.cuts_bars()).then_some(&width),
            Some(&count),
            (!kind.uses_die()).then_some(&price),
            Some(&flag),
        ];
        titles.into_iter().flatten().for_each(|title| drop(ui.label(egui::RichText::new(title).weak().size(10.0))));
        ui.end_row();
        for (number, stock) in job.stock.iter_mut().enumerate() {
            let before = stock.length;
            let length_figure = if kind.cuts_strips() { &COIL_METRES } else { &Stock::LENGTH };
            Cell { name: &length, width: WIDTH, absent: &coil, suffix: "" }.show(ui, stock, length_figure);
            if kind.stock_form() != StockForm::SheetOrFeed {
                stock.length = stock.length.or(before);
            }
            if let Some(before) = stock.width {
                Cell { name: &width, width: WIDTH, absent: "", suffix: "" }.show(ui, stock, &Stock::WIDTH);
                stock.width.get_or_insert(before);
            }
            Cell { name: &count, width: 46.0, absent: "∞", suffix: "" }.show(ui, stock, &Stock::COUNT);
            if !kind.uses_die() {
                Cell { name: &price, width: WIDTH, absent: "—", suffix: "" }.show(ui, stock, &Stock::PRICE);
            }
            ui.checkbox(if kind.uses_die() { &mut stock.ready } else { &mut stock.remnant }, "")
                .accessible_name(&flag)
                .on_hover_text(&stock.id);
            if widgets::symbol_button(ui, "×", &tr!(language, "setup-remove-stock")).clicked() {
                removed = Some(number);
            }
            ui.end_row();
        }
    });
    if ui.button(tr!(language, "blanking-add-stock")).clicked() {
        let length = Some(if kind.cuts_strips() { 5e5 } else { 3000.0 });
        let width = (!kind.cuts_bars()).then_some(1250.0);
        let usual = Stock { length, width, ..Stock::default() };
        order::add_stock(job, Stock { id: crate::edit::blanking::size_name(kind, &usual), ..usual });
    }
    removed
}

fn machine(ui: &mut Ui, job: &mut Job, language: Language) {
    if job.kind.uses_die() {
        let usual = job.parts.first().map(|part| (stamping::allowances_of(job, part), part.width()));
        let mut edited = job.die.clone().unwrap_or_default();
        die(ui, &mut edited, usual, language);
        job.die = Some(edited).filter(|die| job.die.is_some() || *die != Die::default());
        return;
    }
    figures::row(ui, job, &Job::KERF);
    figures::value(ui, Job::TRIM, &mut job.margin);
    match job.kind {
        Kind::Linear => {
            figures::all(ui, &mut job.sawing);
            symmetry(ui, &mut job.sawing.symmetry, language);
        }
        Kind::Coil => figures::all(ui, &mut job.slitting),
        Kind::Guillotine => figures::all(ui, &mut job.shearing),
        Kind::Contour | Kind::Stamping => {}
    }
}

fn symmetry(ui: &mut Ui, symmetry: &mut Option<Symmetry>, language: Language) {
    let options = [
        (None, tr!(language, "symmetry-usual")),
        (Some(Symmetry::Full), tr!(language, "symmetry-full")),
        (Some(Symmetry::TopBottom), tr!(language, "symmetry-top-bottom")),
        (Some(Symmetry::LeftRight), tr!(language, "symmetry-left-right")),
        (Some(Symmetry::None), tr!(language, "symmetry-none")),
    ];
    widgets::choice_field(ui, &tr!(language, "bars-symmetry"), symmetry, &options);
}

/// `usual` are the tables' values for the first blank, and its width.
fn die(ui: &mut Ui, die: &mut Die, usual: Option<(stamping::allowances::Allowances, f64)>, language: Language) {
    let kinds = [DieKind::Guides, DieKind::SidePressure, DieKind::OneKnife, DieKind::TwoKnives];
    let kinds = kinds.map(|kind| (kind, facts::die_kind(kind, language)));
    widgets::choice_field(ui, &tr!(language, "die-kind"), &mut die.kind, &kinds);
    let groups = [
        (MaterialGroup::MildSteel, tr!(language, "die-mild-steel")),
        (MaterialGroup::HardSteel, tr!(language, "die-hard-steel")),
        (MaterialGroup::Brass, tr!(language, "die-brass")),
        (MaterialGroup::Aluminium, tr!(language, "die-aluminium")),
        (MaterialGroup::Magnesium, tr!(language, "die-magnesium")),
        (MaterialGroup::Titanium, tr!(language, "die-titanium")),
        (MaterialGroup::TitaniumAlloy, tr!(language, "die-titanium-alloy")),
    ];
    widgets::choice_field(ui, &tr!(language, "die-group"), &mut die.group, &groups);
    let (bridges, row) =
        usual.map(|(usual, width)| ([usual.bridge, usual.side], usual.tolerances(width))).unwrap_or_default();
    let allowances = [
        (Die::BRIDGE, bridges[0]),
        (Die::SIDE_BRIDGE, bridges[1]),
        (Die::WIDTH_TOLERANCE, row.width_tolerance),
        (Die::GUIDE_CLEARANCE, row.guide_clearance),
        (Die::GUIDE_TOLERANCE, row.guide_tolerance),
        (Die::KNIFE_TOLERANCE, row.knife_tolerance),
    ];
    widgets::folding(ui, &tr!(language, "die-allowances"), false, |ui| {
        for (figure, usual) in allowances {
            figures::row_or(ui, die, &figure, &tr!(language, "die-from-table", value = usual));
        }
        ui.weak(tr!(language, "die-tables-note"));
    });
    widgets::section(ui, &tr!(language, "step-nest"));
    figures::rows(ui, die, &[Die::MAX_ROWS, Die::MAX_WIDTH, Die::YEARLY, Die::BOTH_WAYS]);
    let mut limited = die.angle_range.is_some();
    ui.checkbox(&mut limited, tr!(language, "die-limit-angle"));
    die.angle_range = limited.then(|| die.angle_range.unwrap_or([0.0, 45.0]));
    if let Some([from, to]) = &mut die.angle_range {
        widgets::number_field(ui, &tr!(language, "die-angle-from"), from, -180.0..=*to, "°");
        widgets::number_field(ui, &tr!(language, "die-angle-to"), to, *from..=360.0, "°");
    }
    widgets::folding(ui, &tr!(language, "die-schemes"), false, |ui| {
        for scheme in Scheme::ALL {
            let mut wanted = die.schemes.as_ref().is_none_or(|schemes| schemes.contains(&scheme));
            if ui.checkbox(&mut wanted, facts::scheme(scheme, language)).changed() {
                let schemes = die.schemes.get_or_insert_with(|| Scheme::ALL.into());
                schemes.retain(|other| *other != scheme);
                schemes.extend(wanted.then_some(scheme));
            }
        }
    });
}
