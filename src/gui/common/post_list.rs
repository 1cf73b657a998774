//! The drop-down list of posts.

use egui::{Response, Ui};

use crate::gui::widgets;
use crate::post::Library;

/// The posts are read only while the list is open, so that one just made is in it.
pub(in crate::gui) fn show(ui: &mut Ui, post: &mut String) -> Response {
    let language = widgets::language(ui);
    let list =
        egui::ComboBox::from_id_salt("post").selected_text(post.as_str()).height(420.0).truncate().show_ui(ui, |ui| {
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
    list.response
}
