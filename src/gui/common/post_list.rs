//! The drop-down list of posts, each under the name of its control.

use egui::{Id, Response, Ui};

use crate::gui::widgets;
use crate::post::Library;

/// The posts are read anew each time the list is opened, so that one just made is in it.
pub(in crate::gui) fn show(ui: &mut Ui, post: &mut String) -> Response {
    let language = widgets::language(ui);
    let list = egui::ComboBox::from_id_salt("post").selected_text(caption(ui, post)).height(420.0).truncate();
    let list = list.show_ui(ui, |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        let library = Library::of_user();
        let mut captions: Vec<(String, String)> =
            library.names().into_iter().map(|name| (caption(ui, &name), name)).collect();
        captions.sort_by_key(|(caption, _)| caption.to_lowercase());
        for (caption, name) in captions {
            ui.selectable_value(post, name.clone(), caption).on_hover_ui(|ui| {
                ui.label(library.find(&name).map_or_else(
                    |error| error.to_text(language),
                    |post| format!("{name}\n{}", post.standing().label().to_text(language)),
                ));
            });
        }
    });
    if list.response.clicked() {
        ui.data_mut(|data| data.remove_by_type::<Caption>());
    }
    list.response
}

#[derive(Clone)]
struct Caption(String);

/// A post of the user's own may have the title of the one that it was made from, so it gets its name too.
fn caption(ui: &Ui, name: &str) -> String {
    let read = || {
        let library = Library::of_user();
        Caption(match library.find(name) {
            Ok(post) if post.title().is_empty() || post.title() == name => name.to_owned(),
            Ok(post) if library.file(name).is_some() => format!("{} ({name})", post.title()),
            Ok(post) => post.title().to_owned(),
            Err(_) => name.to_owned(),
        })
    };
    ui.data_mut(|data| data.get_temp_mut_or_insert_with(Id::unique(("post", name)), read).0.clone())
}
