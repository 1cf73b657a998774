//! The menu bar, and the shortcuts that work in every workspace.

use egui::{Key, KeyboardShortcut, Modifiers, Ui};

use super::{areas, manual};
use crate::gui::common::steps::history_steps;
use crate::gui::common::{drawings, starts};
use crate::gui::widgets::{self, menu_item};
use crate::gui::{Session, Workspace};
use crate::model::Plan;
use crate::text::{Language, tr};

const fn command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const NEW: KeyboardShortcut = command(Key::N);
const OPEN: KeyboardShortcut = command(Key::O);
const IMPORT: KeyboardShortcut = command(Key::I);
const SAVE: KeyboardShortcut = command(Key::S);
const SAVE_AS: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::S);
const QUIT: KeyboardShortcut = command(Key::Q);
const UNDO: KeyboardShortcut = command(Key::Z);
const REDO: KeyboardShortcut = command(Key::Y);
const REDO_TOO: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::Z);
const HELP: KeyboardShortcut = KeyboardShortcut::new(Modifiers::NONE, Key::F1);

pub(super) fn listen(session: &mut Session, workspace: &dyn Workspace) {
    let context = session.context.clone();
    let pressed = |keys| context.input_mut(|input| input.consume_shortcut(&keys));
    if session.has_dialog() {
        if let Some(topic) = session.dialog_topic()
            && pressed(HELP)
        {
            manual::open(session, topic);
        }
        return;
    }
    // A shortcut also matches with Shift held, so those that name Shift come first.
    let save_as = pressed(SAVE_AS);
    let edits = session.takes_keys() && session.solver.is_none() && session.screen.is_none();
    if session.has_document && (save_as || pressed(SAVE)) {
        session.save(save_as, |_| {});
    } else if pressed(NEW) {
        session.open_plan(Plan::new(starts::blank(session)));
    } else if pressed(OPEN) {
        session.choose_and_open();
    } else if pressed(IMPORT) {
        drawings::choose_drawings(session);
    } else if pressed(QUIT) {
        session.quit();
    } else if pressed(HELP) {
        open_manual(session, workspace);
    } else if edits && (pressed(REDO_TOO) || pressed(REDO)) {
        session.document.redo();
    } else if edits && pressed(UNDO) {
        session.document.undo();
    } else if let Some(solver) =
        session.solver.as_mut().filter(|_| pressed(KeyboardShortcut::new(Modifiers::NONE, Key::Escape)))
    {
        solver.stop();
    }
}

pub(super) fn show(ui: &mut Ui, session: &mut Session, workspace: &mut dyn Workspace) {
    let language = session.language;
    let in_document = session.has_document && session.screen.is_none();
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        ui.menu_button(tr!(language, "menu-file"), |ui| file(ui, session));
        ui.add_enabled_ui(in_document, |ui| {
            ui.menu_button(tr!(language, "menu-edit"), |ui| {
                history(ui, session);
                workspace.edit_menu(ui, session);
            });
        });
        ui.menu_button(tr!(language, "menu-view"), |ui| {
            workspace.view_menu(ui, session);
            view(ui, session);
        });
        ui.add_enabled_ui(in_document, |ui| {
            ui.menu_button(tr!(language, "menu-nest"), |ui| {
                workspace.nest_menu(ui, session);
                let stop = Some(KeyboardShortcut::new(Modifiers::NONE, Key::Escape));
                if menu_item(ui, &tr!(language, "window-stop"), stop, session.solver.is_some())
                    && let Some(solver) = &mut session.solver
                {
                    solver.stop();
                }
            });
        });
        ui.menu_button(tr!(language, "menu-shop"), |ui| areas::shop_menu(ui, session));
        ui.menu_button(tr!(language, "menu-machine"), |ui| areas::machine_menu(ui, session));
        ui.menu_button(tr!(language, "menu-help"), |ui| {
            if menu_item(ui, &tr!(language, "menu-manual"), Some(HELP), true) {
                open_manual(session, workspace);
            }
            if menu_item(ui, &tr!(language, "menu-keys"), None, true) {
                list_keys(session);
            }
            ui.add_enabled(false, egui::Label::new(concat!("Raskroy ", env!("CARGO_PKG_VERSION"))));
        });
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| sibling_orders(ui, session));
    });
}

/// The way from one order of a folder to those for its other materials.
fn sibling_orders(ui: &mut Ui, session: &mut Session) {
    let files = session.sibling_orders.clone();
    let open = session.document.path().map(std::path::Path::to_owned);
    if files.is_empty() {
        return;
    }
    let title = match files.iter().position(|file| Some(file) == open.as_ref()) {
        Some(number) => tr!(session.language, "intake-order-of", number = number + 1, count = files.len()),
        None => tr!(session.language, "intake-other-orders", count = files.len()),
    };
    ui.menu_button(crate::gui::theme::bold(format!("{title} ▾")), |ui| {
        if menu_item(ui, &format!("{}…", tr!(session.language, "folder-all-orders")), None, session.solver.is_none())
        {
            crate::gui::folder::open(session);
        }
        ui.separator();
        for file in files {
            if menu_item(
                ui,
                &file.file_stem().unwrap_or_default().to_string_lossy(),
                None,
                Some(&file) != open.as_ref(),
            ) {
                session.open_files(vec![file]);
            }
        }
    });
}

fn file(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    ui.menu_button(tr!(language, "menu-new"), |ui| {
        for (number, offer) in areas::offers(language).into_iter().enumerate() {
            if menu_item(ui, &offer.name, (number == 0).then_some(NEW), true) {
                session.open_plan(Plan::new((offer.blank)(session)));
            }
        }
    });
    if menu_item(ui, &tr!(language, "menu-open"), Some(OPEN), true) {
        session.choose_and_open();
    }
    ui.add_enabled_ui(!session.settings.recent.is_empty(), |ui| {
        ui.menu_button(tr!(language, "window-recent"), |ui| {
            for path in session.settings.recent.clone() {
                if menu_item(ui, &path.display().to_string(), None, true) {
                    session.open_files(vec![path]);
                }
            }
        });
    });
    ui.menu_button(tr!(language, "menu-examples"), |ui| {
        for offer in areas::offers(language) {
            if menu_item(ui, &offer.name, None, true) {
                session.background(move || (offer.example)(language), Session::open_plan);
            }
        }
    });
    ui.separator();
    if menu_item(ui, &tr!(language, "window-add-drawings"), Some(IMPORT), true) {
        drawings::choose_drawings(session);
    }
    ui.separator();
    for (name, keys, elsewhere) in
        [(tr!(language, "window-save"), SAVE, false), (tr!(language, "menu-save-as"), SAVE_AS, true)]
    {
        if menu_item(ui, &name, Some(keys), session.has_document) {
            session.save(elsewhere, |_| {});
        }
    }
    ui.separator();
    if menu_item(ui, &tr!(language, "menu-quit"), Some(QUIT), true) {
        session.quit();
    }
}

fn history(ui: &mut Ui, session: &mut Session) {
    let [undo, redo] = history_steps(session);
    if menu_item(ui, &undo.name, Some(UNDO), undo.is_possible) {
        session.document.undo();
    }
    if menu_item(ui, &redo.name, Some(REDO), redo.is_possible) {
        session.document.redo();
    }
}

fn view(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    let before = session.settings.clone();
    let settings = &mut session.settings;
    ui.menu_button(tr!(language, "menu-theme"), |ui| {
        ui.radio_value(&mut settings.dark, None, tr!(language, "menu-as-system"));
        ui.radio_value(&mut settings.dark, Some(false), tr!(language, "menu-light"));
        ui.radio_value(&mut settings.dark, Some(true), tr!(language, "menu-dark"));
    });
    ui.menu_button(tr!(language, "menu-language"), |ui| {
        let own = Language::ALL.map(|language| (Some(language), language.native_name().to_owned()));
        for (choice, name) in [(None, tr!(language, "menu-as-system"))].into_iter().chain(own) {
            if ui.radio_value(&mut settings.language, choice, name).clicked() {
                session.language = choice.unwrap_or_else(Language::of_system);
            }
        }
    });
    ui.menu_button(tr!(language, "menu-text-size"), |ui| {
        for zoom in [0.9, 1.0, 1.15, 1.3, 1.5, 2.0] {
            ui.radio_value(&mut settings.zoom, zoom, format!("{:.0} %", zoom * 100.0));
        }
    });
    ui.checkbox(&mut settings.own_file_dialog, tr!(language, "window-own-dialog"));
    if *settings != before {
        settings.apply(ui.ctx());
    }
}

/// At the page for what is in view.
fn open_manual(session: &mut Session, workspace: &dyn Workspace) {
    let screen = session.screen.as_ref().and_then(|(_, screen)| screen.as_deref());
    let topic = screen.unwrap_or(workspace).topic(session);
    manual::open(session, topic);
}

fn list_keys(session: &mut Session) {
    let text = tr!(session.language, "window-help");
    session.dialog(tr!(session.language, "menu-keys"), 640.0, move |ui, _| {
        egui::ScrollArea::vertical()
            .auto_shrink([false, true])
            .max_height(ui.ctx().content_rect().height() - 180.0)
            .show(ui, |ui| {
                egui::Grid::new("keys").striped(true).num_columns(2).min_row_height(19.0).spacing([18.0, 2.0]).show(
                    ui,
                    |ui| {
                        for (keys, action) in text.lines().filter_map(|line| line.split_once(": ")) {
                            ui.label(crate::gui::theme::bold(keys));
                            ui.label(action);
                            ui.end_row();
                        }
                    },
                );
            });
        !widgets::close_button(ui)
    });
}
