//! The sheets and remnants that an order may be cut from.

use egui::{Label, RichText, Ui};

use super::plate;
use crate::edit::order;
use crate::geometry::{Pose, Vector};
use crate::gui::common::taping;
use crate::gui::file_dialog::Choose;
use crate::gui::theme::Palette;
use crate::gui::{Session, shop, widgets};
use crate::import::{Drawing, DrawingOptions};
use crate::limits;
use crate::model::Stock;
use crate::report::figures;
use crate::text::{Language, msg, tr};

/// Its size, and for a remnant its number.
pub(in crate::gui::contour) fn name(stock: &Stock, language: Language) -> String {
    let size = stock
        .shape
        .as_ref()
        .map(|shape| shape.bounds().size())
        .or(stock.length.zip(stock.width).map(|(x, y)| Vector::new(x, y)));
    let size = size.map_or_else(
        || format!("∞ × {}", language.number(stock.width.unwrap_or_default(), 1)),
        |size| figures::size(size, language),
    );
    if stock.is_remnant() { format!("{size} ({})", stock.id) } else { size }
}

/// `sizes` are those of sheets as they are sold.
pub(in crate::gui::contour) fn show(ui: &mut Ui, session: &mut Session, sizes: &[[f64; 2]]) {
    let (plan, language) = (session.plan(), session.language);
    let mut edited = plan.job.stock.clone();
    let mut removed = None;
    let mut opened = None;
    let captions = [tr!(language, "setup-length"), tr!(language, "setup-width"), tr!(language, "map-repeat")];
    egui::Grid::new("stock").spacing([4.0, 3.0]).min_col_width(20.0).min_row_height(14.0).show(ui, |ui| {
        for caption in &captions {
            ui.label(RichText::new(caption).small().weak());
        }
        ui.end_row();
        for (number, stock) in edited.iter_mut().enumerate() {
            row(ui, stock, &captions, language);
            opened =
                opened.or(widgets::symbol_button(ui, "✎", &tr!(language, "plate-open")).clicked().then_some(number));
            removed = removed
                .or(widgets::symbol_button(ui, "✕", &tr!(language, "setup-remove-stock")).clicked().then_some(number));
            ui.end_row();
        }
    });
    if edited != plan.job.stock {
        session.edit(msg!("change-setup"), |plan| plan.job.stock = edited);
    }
    let uneven: Vec<&str> =
        plan.job.stock.iter().filter(|stock| !stock.is_even()).map(|stock| stock.id.as_str()).collect();
    if !uneven.is_empty() {
        let text = format!("✓ {}", tr!(language, "plate-summary", stock = uneven.join(", ")));
        ui.label(RichText::new(text).small().color(Palette::of(ui.ctx()).accent));
    }
    if let Some(number) = opened {
        edit_plate(session, number);
    }
    if let Some(stock) = removed {
        session.edit(msg!("setup-remove-stock"), |plan| order::remove_stock(plan, stock));
    }
    ui.horizontal(|ui| {
        ui.menu_button(format!("{} ▾", tr!(language, "setup-add-stock")), |ui| additions(ui, session, sizes));
        if ui.button(tr!(language, "setup-from-store")).on_hover_text(tr!(language, "setup-from-store-hint")).clicked()
        {
            shop::take_stock(session);
        }
    });
}

/// Opens the dialog for the job's stock of this number.
fn edit_plate(session: &mut Session, number: usize) {
    plate::ask(session, session.plan().job.stock[number].clone(), move |session, stock| {
        session.edit(msg!("plate-open"), |plan| plan.job.stock[number] = stock);
    });
}

fn add(session: &mut Session, stock: Stock) {
    session.edit(msg!("sheet-add"), |plan| order::add_stock(&mut plan.job, stock));
}

fn additions(ui: &mut Ui, session: &mut Session, sizes: &[[f64; 2]]) {
    let language = session.language;
    let sheet = |[length, width]: [f64; 2]| Stock::sheet(format!("{length}×{width}"), length, width);
    egui::ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
        for stock in sizes.iter().copied().map(sheet) {
            if widgets::menu_item(ui, &name(&stock, language), None, true) {
                add(session, stock);
            }
        }
    });
    ui.separator();
    if widgets::menu_item(ui, &tr!(language, "setup-other-sheet"), None, true) {
        add(session, Stock::sheet(tr!(language, "setup-sheet"), 1000.0, 1000.0));
    }
    if widgets::menu_item(ui, &tr!(language, "setup-strip"), None, true) {
        add(session, Stock { length: None, ..Stock::sheet(tr!(language, "setup-strip"), 0.0, 1500.0) });
    }
    if widgets::menu_item(ui, &tr!(language, "taped-remnant"), None, true) {
        let id = tr!(language, "setup-remnant");
        plate::ask(session, Stock { id, taped: Some(taping::example()), count: Some(1), ..Stock::default() }, add);
    }
    if widgets::menu_item(ui, &tr!(language, "setup-drawn-remnant"), None, true) {
        session.choose(
            tr!(language, "setup-remnant"),
            Choose::Files(crate::import::DRAWING_EXTENSIONS),
            |session, paths| {
                for path in paths {
                    session.background(move || drawn_remnant(&path), add);
                }
            },
        );
    }
}

/// The largest shape of a drawing, moved to the sheet's zero.
fn drawn_remnant(path: &std::path::Path) -> crate::Result<Stock> {
    let reading =
        Drawing::open(path)?.read_strictly(&DrawingOptions::default()).map_err(|error| error.in_file(path))?;
    // There is no preview here to settle a doubt of the scale in.
    let unscaled = reading.faults.iter().find(|fault| fault.remedy == Some(crate::import::Remedy::ConfirmScale));
    if let Some(fault) = reading.faults.first().filter(|_| !reading.leftovers.is_empty()).or(unscaled) {
        return Err(crate::Error::input(fault.message.clone()).in_file(path));
    }
    let largest = reading.parts.into_iter().map(|part| part.shape).max_by(|a, b| a.area().total_cmp(&b.area()));
    let shape = largest.map(|shape| shape.posed(&Pose::shift(-shape.bounds().min.to_vector())));
    Ok(Stock {
        id: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        shape,
        count: Some(1),
        ..Stock::default()
    })
}

fn row(ui: &mut Ui, stock: &mut Stock, captions: &[String; 3], language: Language) {
    let (size, is_remnant) = ([76.0, 24.0], stock.is_remnant());
    let outline = stock.shape.as_ref().map(|shape| shape.bounds().size());
    for (caption, side, fixed) in [
        (&captions[0], &mut stock.length, outline.map(|size| size.x)),
        (&captions[1], &mut stock.width, outline.map(|size| size.y)),
    ] {
        match side {
            Some(side) if !is_remnant => ui
                .add_sized(size, widgets::number(side, 1.0..=limits::COORDINATE / 2.0, language).speed(5))
                .accessible_name(caption),
            _ => ui.add_sized(size, Label::new(side.or(fixed).map_or("∞".to_owned(), |side| language.number(side, 0)))),
        };
    }
    if is_remnant {
        ui.add_sized(size, Label::new(&stock.id).truncate()).on_hover_text(tr!(language, "setup-remnant"));
        return;
    }
    let (mut count, unlimited) = (stock.count.unwrap_or_default(), stock.count.is_none());
    let shown = move |count: f64, _| if count == 0.0 && unlimited { "∞".to_owned() } else { count.to_string() };
    let control =
        widgets::number(&mut count, 0..=Stock::COUNT.field.most_typed as u32, language).custom_formatter(shown);
    if ui
        .add_sized(size, control)
        .accessible_name(&captions[2])
        .on_hover_text(tr!(language, "setup-count-hint"))
        .changed()
    {
        stock.count = (count > 0).then_some(count);
    }
}
