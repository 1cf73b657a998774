//! The frame around every workspace: menus, the start page, the status line, opening files, and recovery.

mod areas;
mod manual;
mod menus;
mod opening;
mod recovery;
mod start;
mod status;

use std::sync::Arc;

use egui::{CentralPanel, Panel, Ui, ViewportCommand};

use self::recovery::Recovery;
use super::common::steps;
use super::session::Settings;
use super::task::guarded;
use super::theme::{self, Palette};
use super::{Launch, Session, Workspace, widgets};
use crate::model::Plan;
use crate::text::{Language, tr};

/// The whole window.
pub struct App {
    session: Session,
    workspace: Box<dyn Workspace>,
    recovery: Recovery,
    /// The settings as they are on disk, and their file.
    stored: (Settings, std::path::PathBuf),
    title: String,
    /// To open once the reference data are at hand.
    waiting_files: Vec<std::path::PathBuf>,
}

impl App {
    pub fn new(context: &egui::Context, launch: Launch) -> Self {
        let home =
            launch.home.or_else(crate::files::data_folder).unwrap_or_else(|| std::env::temp_dir().join("raskroy"));
        let file = home.join("settings.json");
        let settings = Settings::load(&file);
        theme::install(context);
        settings.apply(context);
        let language = launch.language.or(settings.language).unwrap_or_else(Language::of_system);
        let mut session = Session::new(context.clone(), language, settings.clone());
        session.connect(launch.database.or_else(|| settings.shop.as_ref().map(|place| place.address(""))));
        let recovery = Recovery::start(&home.join("recovery"), &mut session);
        Self {
            session,
            workspace: Box::<start::StartPage>::default(),
            recovery,
            stored: (settings, file),
            title: String::new(),
            waiting_files: launch.files,
        }
    }

    /// The plan that the window shows.
    pub fn plan(&self) -> Arc<Plan> {
        self.session.plan()
    }

    pub fn is_solving(&self) -> bool {
        self.session.solver.is_some()
    }

    /// Whether anything runs in the background.
    pub fn is_busy(&self) -> bool {
        self.session.is_busy() || self.recovery.is_behind(&self.session)
    }

    /// Draws one frame.
    pub fn show(&mut self, ui: &mut Ui) {
        // An edit works on a copy of the plan, so after a panic the document is as it was before.
        if let Err(error) = guarded(|| self.frame(ui)) {
            let kind = self.session.document.plan().job.kind;
            self.workspace =
                if self.session.has_document { areas::workspace(kind) } else { Box::<start::StartPage>::default() };
            self.session.screen = None;
            self.session.recover_from(&error);
        }
        self.housekeeping(&ui.ctx().clone());
    }

    fn frame(&mut self, ui: &mut Ui) {
        let session = &mut self.session;
        let context = ui.ctx().clone();
        widgets::set_language(&context, session.language);
        session.poll();
        if std::mem::take(&mut session.needs_workspace) {
            self.workspace = areas::workspace(session.document.plan().job.kind);
        }
        let typing = if context.text_edit_focused() { context.memory(egui::Memory::focused) } else { None };
        session.document.follow_gesture(context.dragged_id().or(typing));
        context.input(|input| {
            self.waiting_files.extend(input.raw.dropped_files.iter().map(|file| file.path().to_owned()))
        });
        if session.link.is_opening() {
            return status::opening(ui, session.language);
        }
        session.open_files(std::mem::take(&mut self.waiting_files));
        menus::listen(session, &*self.workspace);
        let bar = egui::Frame::new().fill(Palette::of(&context).bar).inner_margin(egui::Margin::symmetric(8, 2));
        Panel::top("menus")
            .frame(bar)
            .show_separator_line(false)
            .show(ui, |ui| menus::show(ui, session, &mut *self.workspace));
        Panel::bottom("status").frame(bar).exact_size(26.0).show(ui, |ui| status::status_line(ui, session));
        session.is_waiting = false;
        areas::shop_notices(ui, session);
        CentralPanel::no_frame().show(ui, |ui| {
            // A menu may have opened another document just now; its workspace comes with the next frame.
            if !show_screen(ui, session) && !session.needs_workspace {
                self.workspace.show(ui, session);
            }
        });
        session.show_dialogs();
        status::drop_hint(ui, session.language);
    }

    fn housekeeping(&mut self, context: &egui::Context) {
        let session = &mut self.session;
        let would_lose_work = session.has_proposal || session.has_document && session.has_unsaved_work();
        if context.input(|input| input.viewport().close_requested()) && would_lose_work {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            session.quit();
        }
        self.recovery.keep_up(session);
        session.settings.zoom = context.zoom_factor();
        if session.settings != self.stored.0 && !context.egui_is_using_pointer() {
            self.stored.0 = session.settings.clone();
            if let Err(error) = self.stored.0.store(&self.stored.1) {
                session.notify(error.to_text(session.language));
            }
        }
        let mark = if session.document.is_modified() { "• " } else { "" };
        let title = if session.has_document {
            format!("{mark}{} — Raskroy", session.document_name())
        } else {
            "Raskroy".into()
        };
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

/// Shows the view that covers the workspace, if there is one.
fn show_screen(ui: &mut Ui, session: &mut Session) -> bool {
    let Some((title, Some(mut screen))) = session.screen.as_mut().map(|(title, screen)| (title.clone(), screen.take()))
    else {
        return false;
    };
    let mut back = false;
    Panel::top("screen").frame(steps::frame(ui)).show(ui, |ui| {
        ui.horizontal(|ui| {
            back = ui.add(widgets::plain(&format!("← {}", tr!(session.language, "window-back")))).clicked();
            ui.heading(title);
        });
    });
    CentralPanel::default_margins().show(ui, |ui| screen.show(ui, session));
    match &mut session.screen {
        _ if back => session.screen = None,
        Some((_, slot @ None)) => *slot = Some(screen),
        _ => {}
    }
    true
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.show(ui);
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }

    fn on_exit(&mut self, _gl: Option<&eframe::glow::Context>) {
        self.recovery.end(&self.session);
    }
}
