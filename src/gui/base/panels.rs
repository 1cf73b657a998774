//! The panels round a picture or a table.

use egui::{Panel, Rect, Ui, UiBuilder, vec2};

/// The panel right of the picture.
pub(in crate::gui) fn side_panel(ui: &mut Ui, name: &'static str, width: f32, contents: impl FnOnce(&mut Ui)) {
    let frame =
        egui::Frame::side_top_panel(ui.style()).inner_margin(egui::Margin { left: 12, right: 2, top: 4, bottom: 4 });
    Panel::right(name).frame(frame).default_size(width).size_range(width - 20.0..=520.0).show(ui, |ui| {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width() - 10.0);
            contents(ui);
        });
    });
}

/// The row of buttons over the picture or the table.
pub(in crate::gui) fn toolbar(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let frame = egui::Frame::side_top_panel(ui.style()).inner_margin(egui::Margin::symmetric(8, 6));
    Panel::top("toolbar").frame(frame).show(ui, |ui| {
        ui.spacing_mut().interact_size.y = 28.0;
        ui.horizontal_wrapped(contents);
    });
}

/// Rows whose number changes. While the mouse is on the panel below them they keep their height, so that what it
/// points at stays there.
pub(in crate::gui) fn steady(ui: &mut Ui, name: &'static str, contents: impl FnOnce(&mut Ui)) {
    let id = ui.make_persistent_id(name);
    let top = ui.cursor().top();
    let is_held = |height: &f32| {
        let below = ui.clip_rect().intersect(Rect::everything_below(top + height));
        ui.input(|input| input.pointer.press_origin().or(input.pointer.hover_pos()))
            .is_some_and(|at| below.contains(at))
    };
    let held = ui.data(|data| data.get_temp::<f32>(id)).filter(is_held);
    let mut rows = ui.new_child(UiBuilder::new().id_salt(name).max_rect(ui.available_rect_before_wrap()));
    for height in held.iter() {
        rows.shrink_clip_rect(Rect::everything_above(top + height));
    }
    contents(&mut rows);
    let height = held.unwrap_or(rows.min_rect().height());
    ui.allocate_space(vec2(0.0, height));
    ui.data_mut(|data| data.insert_temp(id, height));
}

/// The body of a dialog: a form of this width, and left of it a picture. Both work on `state`.
pub(in crate::gui) fn form_and_picture<T>(
    ui: &mut Ui,
    width: f32,
    state: &mut T,
    form: impl FnOnce(&mut Ui, &mut T),
    picture: impl FnOnce(&mut Ui, &mut T),
) {
    let height = (ui.ctx().content_rect().height() - 190.0).min(680.0);
    ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
        let frame = egui::Frame::new().inner_margin(egui::Margin { left: 12, ..egui::Margin::ZERO });
        Panel::right("form").frame(frame).resizable(false).show_separator_line(false).exact_size(width).show(
            ui,
            |ui| {
                egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    ui.set_max_width(ui.available_width() - 8.0);
                    form(ui, state);
                });
            },
        );
        egui::CentralPanel::no_frame().show(ui, |ui| picture(ui, state));
    });
}
