//! The panel of the Order step: material, stock and machine.

use egui::{TextEdit, Ui};

use super::{cutting, starts};
use crate::edit::order;
use crate::gui::{Session, widgets};
use crate::limits;
use crate::model::{Job, Material, Process, Stock};
use crate::post::Library;
use crate::report::figures;
use crate::text::{Language, msg, tr};

#[derive(Default)]
pub(super) struct Setup {}

impl Setup {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let (plan, language) = (session.plan(), session.language);
        let mut job = Job { parts: Vec::new(), ..plan.job.clone() };
        let before = job.clone();
        widgets::section(ui, &tr!(language, "map-order"));
        let name = TextEdit::singleline(&mut job.name)
            .hint_text(tr!(language, "setup-name"))
            .desired_width(f32::INFINITY)
            .margin(4);
        ui.add(name).accessible_name(tr!(language, "setup-name"));
        widgets::section(ui, &tr!(language, "setup-material"));
        material(ui, &mut job.material, language);
        widgets::section(ui, &tr!(language, "setup-stock"));
        let removed = stock(ui, &mut job, language);
        widgets::section(ui, &tr!(language, "setup-machine"));
        machine(ui, &mut job, language);
        widgets::length_field(ui, &tr!(language, "setup-kerf"), &mut job.kerf, 100.0)
            .on_hover_text(tr!(language, "setup-kerf-hint"));
        widgets::length_field(ui, &tr!(language, "setup-spacing"), &mut job.spacing, 1e4)
            .on_hover_text(tr!(language, "setup-spacing-hint"));
        widgets::length_field(ui, &tr!(language, "setup-margin"), &mut job.margin, 1e4)
            .on_hover_text(tr!(language, "setup-margin-hint"));
        if job != before {
            session.edit(msg!("change-setup"), |plan| {
                plan.job = Job { parts: std::mem::take(&mut plan.job.parts), ..job }
            });
        }
        if let Some(stock) = removed {
            session.edit(msg!("setup-remove-stock"), |plan| order::remove_stock(plan, stock));
        }
        cutting::show(ui, session, false);
    }
}

/// A number that may be unknown, which shows as a dash and is set by typing 0.
fn optional_number(ui: &mut Ui, label: &str, value: &mut Option<f64>, least: f64, most: f64) {
    let (language, mut number) = (widgets::language(ui), value.unwrap_or_default());
    let control = widgets::number(&mut number, 0.0..=most, language)
        .custom_formatter(move |number, _| if number > 0.0 { language.number(number, 2) } else { "—".to_owned() });
    if widgets::field(ui, label, |ui| ui.add_sized([widgets::FIELD_WIDTH, 24.0], control)).changed() {
        *value = (number > 0.0).then_some(number.max(least));
    }
}

fn material(ui: &mut Ui, material: &mut Material, language: Language) {
    widgets::field(ui, &tr!(language, "map-grade"), |ui| ui.add(TextEdit::singleline(&mut material.grade).margin(4)));
    widgets::length_field(ui, &tr!(language, "setup-thickness"), &mut material.thickness, 1e4);
    optional_number(ui, &tr!(language, "setup-density"), &mut material.density, 1.0, 3e4);
    optional_number(ui, &tr!(language, "setup-price"), &mut material.price_per_kg, 0.0, 1e6);
}

/// Returns the index of a row to remove.
fn stock(ui: &mut Ui, job: &mut Job, language: Language) -> Option<usize> {
    let mut removed = None;
    let captions = [tr!(language, "setup-length"), tr!(language, "setup-width"), tr!(language, "map-repeat")];
    egui::Grid::new("stock").spacing([6.0, 4.0]).min_col_width(24.0).show(ui, |ui| {
        captions.iter().for_each(|caption| drop(ui.label(egui::RichText::new(caption).small().weak())));
        ui.end_row();
        for (number, stock) in job.stock.iter_mut().enumerate() {
            stock_row(ui, stock, &captions, language);
            removed = removed
                .or(widgets::symbol_button(ui, "✕", &tr!(language, "setup-remove-stock")).clicked().then_some(number));
            ui.end_row();
        }
    });
    ui.menu_button(format!("+ {}", tr!(language, "setup-add-stock")), |ui| {
        if widgets::menu_item(ui, &tr!(language, "setup-other-sheet"), None, true) {
            order::add_stock(job, Stock::sheet(tr!(language, "setup-sheet"), 3000.0, 1500.0));
        }
        if widgets::menu_item(ui, &tr!(language, "setup-strip"), None, true) {
            order::add_stock(job, Stock { length: None, ..Stock::sheet(tr!(language, "setup-strip"), 0.0, 1500.0) });
        }
    });
    removed
}

fn stock_row(ui: &mut Ui, stock: &mut Stock, captions: &[String; 3], language: Language) {
    let (size, is_remnant) = ([84.0, 24.0], stock.is_remnant());
    let outline = stock.shape.as_ref().map(|shape| shape.bounds().size());
    for (caption, side, fixed) in [
        (&captions[0], &mut stock.length, outline.map(|size| size.x)),
        (&captions[1], &mut stock.width, outline.map(|size| size.y)),
    ] {
        match side {
            Some(side) if !is_remnant => ui
                .add_sized(size, widgets::number(side, 1.0..=limits::COORDINATE / 2.0, language).speed(5))
                .accessible_name(caption),
            _ => ui.add_sized(
                size,
                egui::Label::new(side.or(fixed).map_or("∞".to_owned(), |side| language.number(side, 0))),
            ),
        };
    }
    if is_remnant {
        ui.add_sized(size, egui::Label::new(&stock.id).truncate()).on_hover_text(tr!(language, "setup-remnant"));
        return;
    }
    let mut count = stock.count.unwrap_or_default();
    let unlimited = stock.count.is_none();
    let control = widgets::number(&mut count, 0..=limits::PIECES as u32, language)
        .custom_formatter(move |count, _| if count == 0.0 && unlimited { "∞".to_owned() } else { count.to_string() });
    if ui
        .add_sized(size, control)
        .accessible_name(&captions[2])
        .on_hover_text(tr!(language, "setup-count-hint"))
        .changed()
    {
        stock.count = (count > 0).then_some(count);
    }
}

fn machine(ui: &mut Ui, job: &mut Job, language: Language) {
    let processes = [Process::Oxyfuel, Process::Plasma, Process::Laser, Process::Waterjet]
        .map(|process| (Some(process), figures::process(process, language)));
    let choices: Vec<_> = processes.into_iter().chain([(None, tr!(language, "setup-layout-only"))]).collect();
    let mut process = job.cutting.as_ref().map(|cutting| cutting.process);
    widgets::choice_field(ui, &tr!(language, "setup-process"), &mut process, &choices);
    job.cutting = process
        .map(|process| crate::model::Cutting { process, ..job.cutting.take().unwrap_or_else(starts::first_cutting) });
    if let Some(cutting) = &mut job.cutting {
        post_field(ui, &mut cutting.post);
    }
}

/// The posts are read only while the list is open, so that one just made is in it.
pub(super) fn post_field(ui: &mut Ui, post: &mut String) {
    let language = widgets::language(ui);
    widgets::field(ui, &tr!(language, "setup-post"), |ui| {
        egui::ComboBox::from_id_salt("post").selected_text(post.as_str()).truncate().show_ui(ui, |ui| {
            let library = Library::of_user();
            for name in library.names() {
                ui.selectable_value(post, name.clone(), &name).on_hover_ui(|ui| {
                    ui.label(library.find(&name).map_or_else(
                        |error| error.to_text(language),
                        |post| format!("{}\n{}", post.title(), post.standing().label().to_text(language)),
                    ));
                });
            }
        });
    });
}
