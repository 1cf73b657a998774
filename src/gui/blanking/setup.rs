//! The panel of the Order step: material, stock, and the saw, slitter, shears or die.

use egui::Ui;

use crate::edit::order;
use crate::gui::{Session, widgets};
use crate::model::{Die, DieKind, Job, Kind, MaterialGroup, Scheme, Stock, StockForm};
use crate::nest::stamping;
use crate::report::blanking::facts;
use crate::shop::{Grade, Section};
use crate::text::{Language, msg, tr};

#[derive(Default)]
pub(super) struct Setup {
    lists: Option<(Vec<Grade>, Vec<Section>)>,
}

impl Setup {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let (plan, language) = (session.plan(), session.language);
        let (grades, sections) = self.lists.get_or_insert_with(|| {
            session.reference().and_then(|shop| shop.grades().ok().zip(shop.sections().ok())).unwrap_or_default()
        });
        let mut job = Job { parts: plan.job.parts.iter().take(1).cloned().collect(), ..plan.job.clone() };
        let before = job.clone();
        widgets::order_name(ui, &mut job.name);
        widgets::section(ui, &tr!(language, "setup-material"));
        let names = grades
            .iter()
            .map(|grade| &grade.name)
            .chain(grades.iter().all(|grade| grade.name != job.material.grade).then_some(&before.material.grade));
        widgets::choice_field(
            ui,
            &tr!(language, "map-grade"),
            &mut job.material.grade,
            &names.map(|name| (name.clone(), name.clone())).collect::<Vec<_>>(),
        );
        if job.kind.cuts_bars() {
            let names =
                sections.iter().map(|section| Some(section.name.clone())).chain([before.material.section.clone()]);
            let options: Vec<_> = names.map(|name| (name.clone(), name.unwrap_or_default())).collect();
            widgets::choice_field(ui, &tr!(language, "blanking-section"), &mut job.material.section, &options);
            optional_field(ui, &tr!(language, "bars-mass"), &mut job.material.kg_per_m, 0.001, 1e5);
        } else {
            widgets::length_field(ui, &tr!(language, "setup-thickness"), &mut job.material.thickness, 1e4);
        }
        optional_field(ui, &tr!(language, "setup-price"), &mut job.material.price_per_kg, 0.0, 1e6);
        widgets::section(ui, &tr!(language, "stamping-stock"));
        let removed = stock(ui, &mut job, language);
        widgets::section(ui, &tr!(language, "setup-machine"));
        machine(ui, &mut job, language);
        if let Some(number) = removed {
            session.edit(msg!("setup-remove-stock"), |plan| order::remove_stock(plan, number));
        } else if job != before {
            follow(session, &before, &mut job);
            session.edit(msg!("change-setup"), |plan| {
                plan.job = Job { parts: std::mem::take(&mut plan.job.parts), ..job }
            });
        }
    }
}

/// Takes from the database what depends on a material that has just been changed.
fn follow(session: &mut Session, before: &Job, job: &mut Job) {
    let key = |job: &Job| {
        (
            job.material.grade.clone(),
            job.material.section.clone(),
            job.material.thickness,
            job.die.as_ref().map(|die| die.group),
        )
    };
    if key(job) == key(before) {
        return;
    }
    if job.material.grade != before.material.grade {
        (job.material.density, job.material.price_per_kg) = (None, None);
    }
    job.material.kg_per_m.take_if(|_| job.material.section.is_some());
    job.die.iter_mut().for_each(|die| (die.bridges, die.tolerances) = (Vec::new(), Vec::new()));
    let completed = session.reference().map(|shop| shop.complete(job));
    completed
        .and_then(|warnings| session.checked(warnings))
        .iter()
        .flatten()
        .for_each(|warning| session.refuse(warning));
}

/// A number that may be left out. It then shows as `absent`, and is made so by typing 0.
fn optional(ui: &mut Ui, label: &str, value: &mut Option<f64>, [least, most]: [f64; 2], absent: &str, width: f32) {
    let (language, mut number) = (widgets::language(ui), value.unwrap_or_default());
    let shown = |number: f64, _| if number > 0.0 { language.number(number, 3) } else { absent.to_owned() };
    let control = widgets::number(&mut number, 0.0..=most, language).custom_formatter(shown);
    if ui.add_sized([width, 24.0], control).accessible_name(label).changed() {
        *value = (number > 0.0).then_some(number.max(least));
    }
}

fn optional_field(ui: &mut Ui, label: &str, value: &mut Option<f64>, least: f64, most: f64) {
    widgets::field(ui, label, |ui| optional(ui, label, value, [least, most], "—", widgets::FIELD_WIDTH));
}

/// Returns the row that the user has asked to remove.
fn stock(ui: &mut Ui, job: &mut Job, language: Language) -> Option<usize> {
    const WIDTH: f32 = 62.0;
    let (kind, mut removed) = (job.kind, None);
    let (length, scale) =
        if kind.cuts_strips() { (tr!(language, "coil-length"), 1e3) } else { (tr!(language, "setup-length"), 1.0) };
    let (width, count, price) =
        (tr!(language, "setup-width"), tr!(language, "map-quantity"), tr!(language, "blanking-price"));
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
            let (shown, mut in_stock) = (stock.length.map(|length| length / scale), stock.count.map(f64::from));
            let mut typed = shown;
            optional(ui, &length, &mut typed, [1.0, 1e7 / scale], &tr!(language, "stamping-coil"), WIDTH);
            if typed != shown && (typed.is_some() || kind.stock_form() == StockForm::SheetOrFeed) {
                stock.length = typed.map(|length| length * scale);
            }
            if let Some(side) = &mut stock.width {
                ui.add_sized([WIDTH, 24.0], widgets::number(side, 1.0..=1e5, language)).accessible_name(&width);
            }
            optional(ui, &count, &mut in_stock, [1.0, 1e6], "∞", 46.0);
            stock.count = in_stock.map(|count| count as u32);
            if !kind.uses_die() {
                optional(ui, &price, &mut stock.price, [0.01, 1e9], "—", WIDTH);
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
        let (length, width) =
            (Some(if kind.cuts_strips() { 5e5 } else { 3000.0 }), (!kind.cuts_bars()).then_some(1250.0));
        let usual = Stock { length, width, ..Stock::default() };
        order::add_stock(job, Stock { id: crate::edit::blanking::size_name(kind, &usual), ..usual });
    }
    removed
}

fn machine(ui: &mut Ui, job: &mut Job, language: Language) {
    let length = |ui: &mut Ui, label: String, value: &mut f64, most: f64| {
        drop(widgets::number_field(ui, &label, value, 0.0..=most, ""))
    };
    if job.kind.uses_die() {
        let usual = job.parts.first().map(|part| (stamping::allowances_of(job, part), part.width()));
        let mut edited = job.die.clone().unwrap_or_default();
        die(ui, &mut edited, usual, language);
        job.die = Some(edited).filter(|die| job.die.is_some() || *die != Die::default());
        return;
    }
    length(ui, tr!(language, "blanking-kerf"), &mut job.kerf, 100.0);
    length(ui, tr!(language, "blanking-trim"), &mut job.margin, 1e4);
    match job.kind {
        Kind::Linear => {
            length(ui, tr!(language, "bars-clamp"), &mut job.sawing.clamp, 1e4);
            length(ui, tr!(language, "bars-allowance"), &mut job.sawing.allowance, 1e3);
            length(ui, tr!(language, "bars-depth"), &mut job.sawing.depth, 1e4);
        }
        Kind::Coil => {
            let (mut knives, mut percent) = (Some(f64::from(job.slitting.knives)), 100.0 * job.slitting.overrun);
            optional_field(ui, &tr!(language, "coil-knives"), &mut knives, 2.0, 200.0);
            job.slitting.knives = knives.unwrap_or(0.0) as u32;
            if widgets::number_field(ui, &tr!(language, "coil-overrun"), &mut percent, 0.0..=100.0, "%").changed() {
                job.slitting.overrun = percent / 100.0;
            }
        }
        Kind::Contour | Kind::Stamping => {}
        Kind::Guillotine => {
            let (mut stages, shears) = (f64::from(job.shearing.stages), &mut job.shearing);
            for (label, value, most) in [
                (tr!(language, "shears-stages"), &mut stages, 8.0),
                (tr!(language, "shears-blade"), &mut shears.blade, 1e5),
                (tr!(language, "shears-gauge"), &mut shears.gauge, 1e5),
                (tr!(language, "shears-least"), &mut shears.least_strip, 1e4),
            ] {
                let mut limit = Some(*value);
                optional_field(ui, &label, &mut limit, 1.0, most);
                *value = limit.unwrap_or(0.0);
            }
            shears.stages = stages as u32;
            ui.checkbox(&mut shears.like_strips, tr!(language, "shears-like"));
        }
    }
}

/// `usual` are the tables' values for the first blank, and its width.
fn die(ui: &mut Ui, die: &mut Die, usual: Option<(stamping::allowances::Allowances, f64)>, language: Language) {
    let kinds = [
        (DieKind::Guides, tr!(language, "die-guides")),
        (DieKind::SidePressure, tr!(language, "die-side-pressure")),
        (DieKind::OneKnife, tr!(language, "die-one-knife")),
        (DieKind::TwoKnives, tr!(language, "die-two-knives")),
    ];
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
        (tr!(language, "stamping-bridge"), &mut die.bridge, bridges[0]),
        (tr!(language, "die-side-bridge"), &mut die.side_bridge, bridges[1]),
        (tr!(language, "die-width-tolerance"), &mut die.width_tolerance, row.width_tolerance),
        (tr!(language, "die-guide-clearance"), &mut die.guide_clearance, row.guide_clearance),
        (tr!(language, "die-guide-tolerance"), &mut die.guide_tolerance, row.guide_tolerance),
        (tr!(language, "die-knife-tolerance"), &mut die.knife_tolerance, row.knife_tolerance),
    ];
    widgets::folding(ui, &tr!(language, "die-allowances"), false, |ui| {
        for (label, value, usual) in allowances {
            let absent = tr!(language, "die-from-table", value = usual);
            widgets::field(ui, &label, |ui| optional(ui, &label, value, [0.05, 1e3], &absent, widgets::FIELD_WIDTH));
        }
        ui.weak(tr!(language, "die-tables-note"));
    });
    widgets::section(ui, &tr!(language, "step-nest"));
    let (mut rows, mut limited) = (die.max_rows.map(f64::from), die.angle_range.is_some());
    optional_field(ui, &tr!(language, "die-most-rows"), &mut rows, 1.0, 12.0);
    die.max_rows = rows.map(|rows| rows as u32);
    optional_field(ui, &tr!(language, "die-widest"), &mut die.max_width, 1.0, 1e5);
    widgets::number_field(ui, &tr!(language, "die-yearly"), &mut die.yearly, 0..=2_000_000_000, "");
    ui.checkbox(&mut die.both_ways, tr!(language, "die-both-ways"));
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
