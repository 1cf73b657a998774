//! Save to USB: choose the drive, and be told when it is safe to remove.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use egui::Ui;

use crate::Result;
use crate::gui::file_dialog::Choose;
use crate::gui::task::Cached;
use crate::gui::theme::Palette;
use crate::gui::{Session, delivery, widgets};
use crate::model::Plan;
use crate::planner::Delivery;
use crate::post::usb::{self, Drive};
use crate::post::{Pass, Post};
use crate::text::{Message, tr};

/// How often the dialog looks for a drive that has been plugged in, s.
const LOOK_EVERY: f64 = 2.0;

/// For a verified plan that has programs.
pub(in crate::gui) fn save_button(ui: &mut Ui, session: &mut Session) {
    let (plan, language) = (session.plan(), session.language);
    let Some(post) =
        plan.job.cutting.as_ref().filter(|_| plan.job.kind.is_routed()).map(|cutting| cutting.post.clone())
    else {
        return;
    };
    if widgets::wide(ui, true, widgets::primary(ui, &tr!(language, "usb-save"))).clicked() {
        ask(session, true, move |dry_run, with_map| {
            let pass = if dry_run { Pass::Dry } else { Pass::Cut };
            let mut delivery = Delivery::new(Plan::clone(&plan), Some(&Post::find(&post)?), pass)?;
            if with_map {
                delivery.add_map(language)?;
            }
            Ok(delivery)
        });
    }
}

/// `make` is told whether a dry run and the map are wanted; they are offered only with `options`.
pub(super) fn ask(
    session: &mut Session,
    options: bool,
    make: impl Fn(bool, bool) -> Result<Delivery> + Send + Sync + 'static,
) {
    let (language, make) = (session.language, Arc::new(make));
    let (mut drives, mut dry_run, mut with_map) = (Cached::<u64, Vec<Drive>>::default(), false, false);
    let (folder, mut chosen) = (Rc::new(RefCell::new(None::<Drive>)), std::path::PathBuf::new());
    session.dialog(tr!(language, "usb-title"), 480.0, move |ui, session| {
        ui.ctx().request_repaint_after(Duration::from_secs_f64(LOOK_EVERY));
        let plugged = drives.get((ui.input(|input| input.time) / LOOK_EVERY) as u64, usb::drives);
        if plugged.is_empty() {
            ui.weak(tr!(language, "usb-none"));
        }
        let places: Vec<Drive> = folder.borrow().iter().chain(plugged.iter()).cloned().collect();
        let drive = places.iter().find(|drive| drive.path == chosen).or(places.first()).cloned();
        for place in &places {
            if ui.radio(Some(place) == drive.as_ref(), place.caption().to_text(language)).clicked() {
                chosen.clone_from(&place.path);
            }
        }
        if ui.button(tr!(language, "usb-other-folder")).clicked() {
            let folder = folder.clone();
            chosen.clear();
            session.choose(tr!(language, "usb-title"), Choose::Folder, move |_, paths| {
                *folder.borrow_mut() = Some(Drive::folder(&paths[0]))
            });
        }
        if options {
            ui.checkbox(&mut with_map, tr!(language, "usb-with-map"));
            ui.checkbox(&mut dry_run, tr!(language, "usb-dry-run"));
        }
        let answer = widgets::accept_or_cancel(ui, &tr!(language, "window-save"), drive.is_some());
        if let Some(drive) = drive.filter(|_| answer == Some(true)) {
            let make = make.clone();
            delivery::save(session, drive, move || make(dry_run, with_map), tell_saved);
        }
        answer.is_none()
    });
}

fn tell_saved(session: &mut Session, delivery: Delivery, stale: Option<Message>) {
    let language = session.language;
    session.dialog(tr!(language, "usb-title"), 480.0, move |ui, _| {
        let palette = Palette::of(ui.ctx());
        widgets::banner(ui, palette.good, |ui| ui.label(tr!(language, "usb-saved")));
        let names: Vec<&str> = delivery.files.iter().map(|file| file.name.as_str()).collect();
        egui::ScrollArea::vertical().max_height(260.0).show(ui, |ui| {
            ui.label(names.join(", "));
            for warning in stale.iter().chain(&delivery.plan.warnings) {
                widgets::banner(ui, palette.warning, |ui| ui.label(widgets::sentence(&warning.to_text(language))));
            }
        });
        !widgets::close_button(ui)
    });
}
