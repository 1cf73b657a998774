//! The chosen part, large, under the table: its own angles, and bevels on its edges.

use egui::{Panel, Response, TextEdit, Ui};

use super::splitting;
use super::table::angle_list;
use crate::edit::order;
use crate::geometry::Point;
use crate::gui::canvas::{Canvas, Scene};
use crate::gui::contour::panels::editing;
use crate::gui::task::Cached;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::model::Part;
use crate::number::{self, Notation, Unit};
use crate::report::layout_picture;
use crate::split;
use crate::text::{msg, tr};

#[derive(Default)]
pub(super) struct Details {
    /// A new one for each part, so that it shows the whole.
    canvas: Cached<usize, Canvas>,
    scene: Cached<(u64, usize), Scene>,
    /// Whether some sheet holds the part.
    has_stock: Cached<(u64, usize), bool>,
    /// Of the part with this number, that a warning has named.
    marked: Option<(usize, Point)>,
    picking: Option<Picking>,
}

/// What a click on an edge gives it, or takes from it.
#[derive(Clone, Copy, PartialEq)]
enum Picking {
    Bevel,
    BarFromSharing,
}

impl Picking {
    fn checkbox(self, ui: &mut Ui, picking: &mut Option<Self>, label: String) -> Response {
        let mut is_on = *picking == Some(self);
        let response = ui.checkbox(&mut is_on, label);
        if response.changed() {
            *picking = is_on.then_some(self);
        }
        response
    }
}

/// Angles apart by semicolons or spaces; none at all allows any. `None` if the text is no such list.
fn parse_angles(text: &str) -> Option<Option<Vec<f64>>> {
    let words = text.split([';', ' ', '°']).map(|word| word.trim_end_matches(',')).filter(|word| !word.is_empty());
    let angles: Vec<f64> = words
        .map(|word| number::read_as(word, Unit::Degree, Notation::Ungrouped).ok().filter(|angle| angle.abs() <= 360.0))
        .collect::<Option<_>>()?;
    Some((!angles.is_empty()).then_some(angles))
}

impl Details {
    /// `number` is that of the part in the job, and `place` a point of its drawing to mark.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, number: usize, place: Option<Point>) {
        let plan = session.plan();
        let Some(mut part) = plan.job.parts.get(number).cloned() else { return };
        Panel::right("rules").resizable(false).exact_size(380.0).show_separator_line(false).show(ui, |ui| {
            let has_stock = *self.has_stock.get((session.revision(), number), || split::has_stock(&plan.job, &part));
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                ui.push_id(number, |ui| {
                    heading(ui, session, number, has_stock || plan.job.stock.is_empty());
                    form(ui, session, &mut part, &mut self.picking);
                })
            });
        });
        let scene = self.scene.get((session.revision(), number), || layout_picture::part(&part, number).into());
        ui.add_space(6.0);
        let stage = self.canvas.get(number, Canvas::default).show(ui, scene);
        self.marked = place.map(|place| (number, place)).or(self.marked.filter(|(part, _)| *part == number));
        if let Some((_, place)) = self.marked {
            stage.alert(place, stage.palette.warning);
        }
        if stage.response.double_clicked() && self.picking.is_none() {
            editing::edit_part(session, number);
        }
        for (index, bevel) in part.bevels.iter().enumerate() {
            stage.callout(stage.view.screen(bevel.at), (index + 1).to_string(), stage.palette.warning);
        }
        for point in &part.unshared_edges {
            stage.trace(part.edge_near(*point), (4.0, stage.palette.warning));
        }
        if let Some(picking) = self.picking
            && let Some(pointer) = stage.pointer()
        {
            stage.trace(part.edge_near(pointer), (4.0, stage.palette.accent));
            if stage.response.clicked() {
                match picking {
                    Picking::Bevel => order::toggle_bevel(&mut part, pointer),
                    Picking::BarFromSharing => order::toggle_unshared(&mut part, pointer),
                }
            }
        }
        if part != plan.job.parts[number] {
            session.edit(msg!("change-part"), |plan| {
                plan.job.parts[number] = Part { id: plan.job.parts[number].id.clone(), ..part }
            });
        }
    }
}

/// The part's name, and the ways to change its shape.
fn heading(ui: &mut Ui, session: &mut Session, number: usize, has_stock: bool) {
    let language = session.language;
    let id = session.plan().job.parts[number].id.clone();
    ui.add_space(6.0);
    let renamed = widgets::committed_text(ui, &tr!(language, "map-part"), &id, |text| {
        TextEdit::singleline(text).font(crate::gui::theme::bold_font(13.5)).desired_width(f32::INFINITY)
    });
    if let Some(name) = renamed {
        session.edit(msg!("change-part"), |plan| order::rename_part(plan, number, &name));
    }
    ui.horizontal(|ui| {
        if ui.button(tr!(language, "editor-open")).clicked() {
            editing::edit_part(session, number);
        }
        if ui.button(tr!(language, "split-open")).clicked() {
            splitting::ask(session, number);
        }
    });
    if !has_stock {
        ui.colored_label(Palette::of(ui.ctx()).warning, tr!(language, "split-advice"));
    }
}

fn form(ui: &mut Ui, session: &mut Session, part: &mut Part, picking: &mut Option<Picking>) {
    let language = session.language;
    let holes = part.shape.holes().len();
    let length = language.number(part.shape.perimeter() / 1000.0, 2);
    ui.weak(tr!(language, "details-facts", holes = holes, length = length));
    let label = tr!(language, "details-angles");
    let angles = angle_list(part.angles.as_deref().unwrap_or_default(), language);
    let any = tr!(language, "angles-any");
    let typed = widgets::field(ui, &label, |ui| {
        widgets::committed_text(ui, &label, &angles, |text| TextEdit::singleline(text).hint_text(any))
    });
    match typed.map(|text| parse_angles(&text)) {
        Some(Some(angles)) => part.angles = angles,
        Some(None) => session.refuse(&msg!("details-bad-angles")),
        None => {}
    }
    let is_barred = part.cut_alone || !part.unshared_edges.is_empty();
    if is_barred || session.plan().job.cutting.as_ref().is_some_and(|cutting| cutting.multi_contour) {
        ui.checkbox(&mut part.cut_alone, tr!(language, "details-cut-alone"));
        let picks = Picking::BarFromSharing.checkbox(ui, picking, tr!(language, "details-pick-unshared"));
        picks.on_hover_text(tr!(language, "details-unshared-hint"));
    } else {
        picking.take_if(|picking| *picking == Picking::BarFromSharing);
    }
    Picking::Bevel
        .checkbox(ui, picking, tr!(language, "details-pick-bevels"))
        .on_hover_text(tr!(language, "details-bevels-hint"));
    let mut number = 0;
    part.bevels.retain_mut(|bevel| {
        number += 1;
        let row = ui.horizontal(|ui| {
            ui.label(tr!(language, "details-bevel", number = number));
            for (name, tilt) in [
                (tr!(language, "details-bevel-top"), &mut bevel.top),
                (tr!(language, "details-bevel-bottom"), &mut bevel.bottom),
            ] {
                ui.weak(&name);
                ui.add(widgets::number(tilt, 0.0..=60.0, language).suffix("°")).accessible_name(name);
            }
            !widgets::symbol_button(ui, "✕", &tr!(language, "details-remove-bevel")).clicked()
        });
        row.inner
    });
}

#[cfg(test)]
mod tests {
    use super::parse_angles;

    #[test]
    fn angles_are_read_with_decimal_commas() {
        assert_eq!(parse_angles("0; 22,5 90°, 180"), Some(Some(vec![0.0, 22.5, 90.0, 180.0])));
        assert_eq!((parse_angles(" "), parse_angles("0,90,180")), (Some(None), None));
    }
}
