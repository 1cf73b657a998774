//! The panels round a picture or a table.

use egui::{Panel, Ui};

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
