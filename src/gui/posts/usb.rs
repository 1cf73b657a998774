//! Save to USB: choose the drive, and be told when it is safe to remove.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use egui::Ui;

use crate::Result;
use crate::gui::file_dialog::Choose;
use crate::gui::session::UsbChoice;
use crate::gui::task::Task;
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
    let plan = session.plan();
    let language = session.language;
    let Some(post) =
        plan.job.cutting.as_ref().filter(|_| plan.job.kind.is_routed()).map(|cutting| cutting.post.clone())
    else {
        return;
    };
    if widgets::wide(ui, true, widgets::primary(ui, &tr!(language, "usb-save"))).clicked() {
        ask(
            session,
            true,
            move |dry_run, with_map| {
                let pass = if dry_run { Pass::Dry } else { Pass::Cut };
                let mut delivery = Delivery::new(Plan::clone(&plan), Some(&Post::find(&post)?), pass)?;
                if with_map {
                    delivery.add_map(language)?;
                }
                Ok(delivery)
            },
            |_| {},
        );
    }
}

/// `make` is told whether a dry run and the map are wanted; they are offered only with `options`. `then` follows a save.
pub(in crate::gui) fn ask(
    session: &mut Session,
    options: bool,
    make: impl Fn(bool, bool) -> Result<Delivery> + Send + Sync + 'static,
    then: impl FnOnce(&mut Session) + 'static,
) {
    let language = session.language;
    let make = Arc::new(make);
    let UsbChoice { drive, folder, mut with_map } = session.settings.usb.clone();
    let mut chosen = drive.or(folder.clone()).unwrap_or_default();
    let mut dry_run = false;
    let mut then = Some(then);
    let mut places = Places::default();
    let folder = Rc::new(RefCell::new(folder));
    session.dialog(tr!(language, "usb-title"), 480.0, move |ui, session| {
        let found = places.look(ui, session, folder.borrow().clone());
        if found.is_none_or(|places| places.iter().all(|place| place.free_bytes.is_none())) {
            ui.weak(if found.is_none() { tr!(language, "usb-looking") } else { tr!(language, "usb-none") });
        }
        let found = found.unwrap_or_default();
        let drive = found.iter().find(|drive| drive.path == chosen).or(found.first()).cloned();
        for place in found {
            if ui.radio(Some(place) == drive.as_ref(), place.caption().to_text(language)).clicked() {
                chosen.clone_from(&place.path);
            }
        }
        if ui.button(tr!(language, "usb-other-folder")).clicked() {
            let folder = folder.clone();
            chosen.clear();
            session.choose_for_output(tr!(language, "usb-title"), Choose::Folder, move |_, mut paths| {
                *folder.borrow_mut() = Some(paths.swap_remove(0))
            });
        }
        if options {
            ui.checkbox(&mut with_map, tr!(language, "usb-with-map"));
            ui.checkbox(&mut dry_run, tr!(language, "usb-dry-run"));
        }
        let answer = widgets::accept_or_cancel(ui, &tr!(language, "window-save"), drive.is_some());
        if let Some(drive) = drive
            && answer == Some(true)
            && let Some(then) = then.take()
        {
            let make = make.clone();
            let is_plugged = drive.free_bytes.is_some();
            let place = |is_it: bool| is_it.then(|| drive.path.clone());
            session.settings.usb = UsbChoice { drive: place(is_plugged), folder: place(!is_plugged), with_map };
            delivery::save(
                session,
                drive,
                move || make(dry_run, with_map),
                |session, delivery, stale| {
                    tell_saved(session, delivery, stale);
                    then(session);
                },
            );
        }
        answer.is_none()
    });
}

/// Where files can go now. They are looked for off the window's thread, as a disk may be slow to answer.
#[derive(Default)]
struct Places {
    folder: Option<PathBuf>,
    found: Option<Vec<Drive>>,
    search: Option<Task<Vec<Drive>>>,
    next_search: f64,
}

impl Places {
    /// The folder if it is there, then the drives. `None` until they are known.
    fn look(&mut self, ui: &Ui, session: &mut Session, folder: Option<PathBuf>) -> Option<&[Drive]> {
        if folder != self.folder {
            *self = Self { folder: folder.clone(), ..Self::default() };
        }
        let now = ui.input(|input| input.time);
        if let Some(found) = self.search.as_ref().and_then(Task::poll) {
            self.found = Some(found.unwrap_or_default());
            self.search = None;
            self.next_search = now + LOOK_EVERY;
        } else if self.search.is_none() && now >= self.next_search {
            let there = move || folder.filter(|folder| folder.is_dir()).map(Drive::folder);
            self.search = Some(Task::spawn(ui.ctx(), || Ok(there().into_iter().chain(usb::drives()).collect())));
        }
        ui.ctx().request_repaint_after(Duration::from_secs_f64(LOOK_EVERY));
        session.is_waiting |= self.found.is_none();
        self.found.as_deref()
    }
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
