//! The dialog that adds a standard shape by its sizes.

use egui::{Sense, Ui, vec2};

use crate::edit::order;
use crate::edit::shapes::Standard;
use crate::gui::canvas;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::limits;
use crate::model::{Part, Quantity};
use crate::report::layout_picture;
use crate::text::{Language, msg, tr};

pub(super) fn ask(session: &mut Session) {
    let language = session.language;
    let mut shapes = [
        (tr!(language, "shape-rectangle"), Standard::Rectangle { length: 300.0, width: 200.0, corner_radius: 0.0 }),
        (tr!(language, "shape-disc"), Standard::Disc { diameter: 200.0 }),
        (tr!(language, "shape-ring"), Standard::Ring { diameter: 200.0, bore: 120.0 }),
        (
            tr!(language, "shape-flange"),
            Standard::Flange { diameter: 280.0, bore: 160.0, bolt_circle: 225.0, bolt_hole: 22.0, bolts: 8 },
        ),
        (tr!(language, "shape-triangle"), Standard::Triangle { base: 200.0, height: 150.0, offset: 0.0 }),
        (
            tr!(language, "shape-trapezoid"),
            Standard::Trapezoid { base: 300.0, top: 160.0, height: 150.0, offset: 70.0 },
        ),
    ];
    let (mut chosen, mut quantity) = (0, 1);
    session.dialog(tr!(language, "shape-title"), 620.0, move |ui, session| {
        ui.horizontal_wrapped(|ui| {
            shapes
                .iter()
                .enumerate()
                .for_each(|(number, (name, _))| drop(ui.selectable_value(&mut chosen, number, name)))
        });
        ui.separator();
        let (name, standard) = &mut shapes[chosen];
        let part = ui.columns_const(|[form, preview]| {
            let sizes = form.push_id(chosen, |ui| fields(ui, standard, language)).inner;
            widgets::number_field(form, &tr!(language, "order-quantity"), &mut quantity, 1..=limits::PIECES as u32, "");
            let part =
                standard.shape().map(|shape| Part::new(format!("{name} {sizes}"), shape, Quantity::Count(quantity)));
            let (rect, _) = preview.allocate_exact_size(vec2(preview.available_width(), 200.0), Sense::hover());
            match &part {
                Ok(part) => canvas::thumbnail(
                    preview,
                    &layout_picture::part(part, session.plan().job.parts.len()).into(),
                    rect.shrink(8.0),
                ),
                Err(reason) => drop(
                    preview.put(
                        rect,
                        egui::Label::new(
                            egui::RichText::new(widgets::sentence(&reason.to_text(language)))
                                .color(Palette::of(form.ctx()).fault),
                        ),
                    ),
                ),
            }
            part
        });
        let answer = widgets::accept_or_cancel(ui, &tr!(language, "drawings-add"), part.is_ok());
        if let (Some(true), Ok(part)) = (answer, part) {
            session.edit(msg!("change-add-parts"), |plan| order::add_parts(&mut plan.job, [part]));
        }
        answer.is_none()
    });
}

/// Returns the main sizes as they go into the part's name.
fn fields(ui: &mut Ui, standard: &mut Standard, language: Language) -> String {
    const MOST: f64 = 1e5;
    let mm = tr!(language, "window-mm");
    let mut size = |label: String, value: &mut f64, least: f64| {
        widgets::number_field(ui, &label, value, least..=MOST, &mm);
        language.number(*value, 2)
    };
    match standard {
        Standard::Rectangle { length, width, corner_radius } => {
            let name = format!(
                "{}×{}",
                size(tr!(language, "shape-length"), length, 1.0),
                size(tr!(language, "shape-width"), width, 1.0)
            );
            size(tr!(language, "shape-corner-radius"), corner_radius, 0.0);
            name
        }
        Standard::Disc { diameter } => format!("⌀{}", size(tr!(language, "shape-diameter"), diameter, 1.0)),
        Standard::Ring { diameter, bore } => format!(
            "⌀{}/{}",
            size(tr!(language, "shape-diameter"), diameter, 1.0),
            size(tr!(language, "shape-bore"), bore, 0.5)
        ),
        Standard::Flange { diameter, bore, bolt_circle, bolt_hole, bolts } => {
            let name = format!(
                "⌀{}/{}",
                size(tr!(language, "shape-diameter"), diameter, 1.0),
                size(tr!(language, "shape-bore"), bore, 0.0)
            );
            size(tr!(language, "shape-bolt-circle"), bolt_circle, 1.0);
            size(tr!(language, "shape-bolt-hole"), bolt_hole, 0.5);
            widgets::number_field(ui, &tr!(language, "shape-bolts"), bolts, 1..=360, "");
            name
        }
        Standard::Triangle { base, height, offset } => {
            let name = format!(
                "{}×{}",
                size(tr!(language, "shape-base"), base, 1.0),
                size(tr!(language, "shape-height"), height, 1.0)
            );
            size(tr!(language, "shape-offset"), offset, -MOST);
            name
        }
        Standard::Trapezoid { base, top, height, offset } => {
            let bases = [size(tr!(language, "shape-base"), base, 1.0), size(tr!(language, "shape-top"), top, 1.0)];
            let name = format!("{}×{}", bases.join("/"), size(tr!(language, "shape-height"), height, 1.0));
            size(tr!(language, "shape-offset"), offset, -MOST);
            name
        }
    }
}
