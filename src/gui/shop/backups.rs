//! The list of backups: making one, and restoring one.

use std::path::PathBuf;

use egui::{Button, ScrollArea, Ui};

use crate::Result;
use crate::gui::file_dialog::Choose;
use crate::gui::session::Link;
use crate::gui::{Session, widgets};
use crate::shop::{Backup, Backups, Query, Register, Shop};
use crate::text::{Message, msg, tr};

/// The shop itself need not open for this.
pub(super) fn ask(session: &mut Session) {
    let address = session.link.address().map(PathBuf::from);
    let open_shop = session.link.fault.is_none().then(|| session.link.pool.clone());
    session.background(
        move || {
            // The list is wanted most when the shop cannot be read.
            let restore = open_shop.and_then(|pool| pool.with(last_restore).ok()).flatten();
            Ok((Backups::list(address.as_deref())?, restore))
        },
        |session, (backups, restore)| {
            let mut chosen = 0;
            session.dialog(tr!(session.language, "store-backups"), 640.0, move |ui, session| {
                if let Some(restore) = &restore {
                    ui.label(restore.to_text(session.language));
                }
                show(ui, session, &backups, &mut chosen)
            });
            session.set_dialog_topic("backups.md");
        },
    );
}

fn last_restore(shop: &Shop) -> Result<Option<Message>> {
    let restores = shop.list(Register::Restores, &Query::default())?;
    let cell = |key| restores.cell(0, key).as_str().unwrap_or_default();
    let last = || msg!("store-last-restore", time = cell("time"), who = cell("who"), source = cell("source"));
    Ok((!restores.rows.is_empty()).then(last))
}

/// Returns whether the dialog stays.
fn show(ui: &mut Ui, session: &mut Session, backups: &[Backup], chosen: &mut usize) -> bool {
    let language = session.language;
    ui.weak(tr!(language, "store-backups-about"));
    ScrollArea::vertical().max_height(280.0).auto_shrink([false, true]).show(ui, |ui| {
        ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| {
            for (number, backup) in backups.iter().enumerate() {
                let name = backup.file.file_name().unwrap_or_default().to_string_lossy();
                ui.selectable_value(chosen, number, format!("{}    {name}", backup.time))
                    .on_hover_text(backup.file.display().to_string());
            }
        });
    });
    if backups.is_empty() {
        ui.label(tr!(language, "store-no-backups"));
    }
    let [closed, restored, from_file, saved] = widgets::foot(ui, |ui| {
        let button = |name: String| widgets::plain(&name);
        let buttons: [(bool, Button); 4] = [
            (true, button(tr!(language, "window-close"))),
            (!backups.is_empty(), button(tr!(language, "store-restore"))),
            (true, button(tr!(language, "store-restore-file"))),
            (session.link.fault.is_none(), widgets::primary(ui, &tr!(language, "store-back-up"))),
        ];
        buttons.map(|(enabled, button)| ui.add_enabled(enabled, button).clicked())
    });
    if restored {
        confirm_restoring(session, backups[*chosen].file.clone());
    }
    if from_file {
        let choose = Choose::Files(&["db", "bak"]);
        session.choose(tr!(language, "store-restore"), choose, |session, mut files| {
            confirm_restoring(session, files.swap_remove(0))
        });
    }
    if saved {
        let name = format!("shop-{}.db", jiff::ZonedDateTime::now().date());
        session.choose(tr!(language, "store-backups"), Choose::Save(name), move |session, mut files| {
            let file = files.swap_remove(0);
            let done = tr!(language, "window-saved", file = file.display().to_string());
            session.in_shop(move |shop| shop.backups().write_to(&file), |session, ()| session.notify(done));
        });
    }
    !(closed || restored || from_file || saved)
}

fn confirm_restoring(session: &mut Session, file: PathBuf) {
    let language = session.language;
    let question = tr!(language, "store-restore-question", file = file.display().to_string());
    session.confirm(question, tr!(language, "store-restore"), move |session| {
        let address = session.link.address().map(PathBuf::from);
        // Windows does not let a damaged file be replaced while it is open.
        session.link = Link::closed(address.clone());
        session.screen = None;
        let restored = address.clone();
        session.background_result(
            move || Backups::restore(restored.as_deref(), &file),
            move |session, result| {
                session.connect(address);
                let kept = session.checked(result).flatten();
                let notices = kept.map(|file| msg!("store-replaced", file = file.display().to_string()));
                session.link.tell(notices.into_iter().collect());
            },
        );
    });
}
