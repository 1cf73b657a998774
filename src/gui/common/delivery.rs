//! Printing, and saving a delivery to a folder or a drive, with a question before any file there is replaced or removed.

use egui::{ScrollArea, Ui};

use crate::Result;
use crate::desktop::{self, Printed};
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::planner::{Delivery, Permission};
use crate::post::usb::Drive;
use crate::text::{Message, tr};

/// Of a list of file names, before it scrolls.
const LIST_HEIGHT: f32 = 110.0;

/// `saved` gets the delivery, and a warning of the stale programs that stay.
pub(in crate::gui) fn save(
    session: &mut Session,
    drive: Drive,
    make: impl FnOnce() -> Result<Delivery> + Send + 'static,
    saved: impl FnOnce(&mut Session, Delivery, Option<Message>) + 'static,
) {
    let look = move || make().map(|delivery| (delivery.survey(&drive), delivery, drive));
    session.background(look, |session, (survey, delivery, drive)| {
        let write = move |session: &mut Session, permission: Permission| {
            let work = move || delivery.save(&drive, permission).map(|stale| (delivery, stale));
            session.background(work, |session, (delivery, stale)| {
                saved(session, delivery, stale.map(|stale| stale.message))
            });
        };
        if survey.replaced.is_empty() && survey.stale.is_empty() {
            return write(session, Permission::default());
        }
        let language = session.language;
        let mut permission =
            Permission { replace: !survey.replaced.is_empty(), remove_stale: !survey.stale.is_empty() };
        let mut write = Some(write);
        session.dialog(tr!(language, "window-confirm"), 480.0, move |ui, session| {
            if permission.replace {
                names(ui, &tr!(language, "output-replaced"), &survey.replaced);
            }
            if !survey.stale.is_empty() {
                names(ui, &tr!(language, "output-stale"), &survey.stale);
                ui.checkbox(&mut permission.remove_stale, tr!(language, "output-remove-stale"));
            }
            let action =
                if permission.replace { tr!(language, "window-overwrite") } else { tr!(language, "window-save") };
            let answer = widgets::accept_or_cancel(ui, &action, true);
            if answer == Some(true)
                && let Some(write) = write.take()
            {
                write(session, permission);
            }
            answer.is_none()
        });
    });
}

/// `then` follows only if the file has gone to a printer or a viewer.
pub(in crate::gui) fn print(
    session: &mut Session,
    pdf: impl FnOnce() -> Result<Vec<u8>> + Send + 'static,
    then: impl FnOnce(&mut Session) + 'static,
) {
    let language = session.language;
    session.notify(tr!(language, "print-preparing"));
    session.background(
        || desktop::print(&pdf()?),
        move |session, printed| {
            session.notify(match printed {
                Printed::Sent => tr!(language, "print-sent"),
                Printed::Opened => tr!(language, "print-opened"),
            });
            then(session);
        },
    );
}

fn names(ui: &mut Ui, caption: &str, names: &[String]) {
    ui.label(caption);
    widgets::banner(ui, Palette::of(ui.ctx()).warning, |ui| {
        ScrollArea::vertical().id_salt(caption).max_height(LIST_HEIGHT).show(ui, |ui| ui.label(names.join(", ")));
    });
    ui.add_space(4.0);
}
