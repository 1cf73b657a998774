//! Where the shop is kept, and what its database has to tell.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use egui::{Panel, TextEdit, Ui};

use super::{backups, store};
use crate::Result;
use crate::error::Trouble;
use crate::gui::file_dialog::Choose;
use crate::gui::session::{ServerAddress, ShopPlace};
use crate::gui::task::Task;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::shop::{Shop, looks_like_address};
use crate::text::{Message, tr};

const USUAL_PORT: u16 = 5432;
/// Others wait their turn.
const MOST_NOTICES: usize = 4;

/// Why the database cannot be used, for as long as that lasts; and its notices, until they are read.
pub(in crate::gui) fn notices(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    let palette = Palette::of(ui.ctx());
    let needs_password = session.link.fault.as_ref().is_some_and(|fault| fault.is(Trouble::LoginRefused));
    if needs_password
        && session.settings.shop.is_some()
        && !std::mem::replace(&mut session.link.is_password_asked, true)
    {
        ask(session);
    }
    let fault = session.link.fault.as_ref().map(|fault| widgets::sentence(&fault.to_text(language)));
    if fault.is_none() && session.link.notices.is_empty() {
        return;
    }
    let line = |ui: &mut Ui, colour, text: String, buttons: &[String]| {
        widgets::banner(ui, colour, |ui| {
            let buttons = |ui: &mut Ui| buttons.iter().map(|name| ui.button(name).clicked()).collect::<Vec<bool>>();
            egui::Sides::new().shrink_left().wrap().show(ui, |ui| ui.label(text), buttons).1
        })
    };
    Panel::bottom("shop-notices").show_separator_line(false).show(ui, |ui| {
        if let Some(fault) = fault {
            let buttons = [tr!(language, "store-database"), tr!(language, "store-backups")].map(|name| name + "…");
            match line(ui, palette.fault, format!("{fault}. {}", tr!(language, "store-away")), &buttons)[..] {
                [true, _] => ask(session),
                [_, true] => backups::ask(session),
                _ => {}
            }
        }
        let notices = &mut session.link.notices;
        let shown = notices.len().min(MOST_NOTICES);
        let texts: Vec<String> =
            notices[..shown].iter().map(|notice| widgets::sentence(&notice.to_text(language))).collect();
        if shown > 0 && line(ui, palette.warning, texts.join("\n"), &[tr!(language, "store-dismiss")])[0] {
            notices.drain(..shown);
        }
    });
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Own,
    File,
    Server,
}

struct Dialog {
    kind: Kind,
    /// The file dialog writes to it too.
    file: Rc<RefCell<String>>,
    server: ServerAddress,
    checks_certificate: bool,
    /// The file dialog writes to it too.
    root_certificate: Rc<RefCell<String>>,
    password: String,
    /// The server is that of the settings, so only its password is wanted.
    is_known: bool,
    copies: bool,
    /// Gives the notices of opening.
    opening: Option<Task<Vec<Message>>>,
    outcome: Result<()>,
}

pub(super) fn ask(session: &mut Session) {
    let usual = ServerAddress {
        host: String::new(),
        port: USUAL_PORT,
        database: "raskroy".into(),
        user: String::new(),
        root_certificate: None,
    };
    let (kind, file, server) = match session.settings.shop.clone() {
        None => (Kind::Own, String::new(), usual),
        Some(ShopPlace::File(file)) => (Kind::File, file.display().to_string(), usual),
        Some(ShopPlace::Server(server)) => (Kind::Server, String::new(), server),
    };
    let file = Rc::new(RefCell::new(file));
    let mut dialog = Dialog {
        kind,
        file,
        checks_certificate: server.root_certificate.is_some(),
        root_certificate: Rc::new(RefCell::new(server.root_certificate.clone().unwrap_or_default())),
        server,
        password: String::new(),
        is_known: kind == Kind::Server,
        copies: false,
        opening: None,
        outcome: Ok(()),
    };
    session.dialog(tr!(session.language, "store-database"), 520.0, move |ui, session| dialog.show(ui, session));
    session.set_dialog_topic("backups.md#work-from-several-computers");
}

impl Dialog {
    /// `None` is the user's own.
    fn place(&self) -> Option<ShopPlace> {
        match self.kind {
            Kind::Own => None,
            Kind::File => Some(ShopPlace::File(self.file.borrow().trim().into())),
            Kind::Server => {
                let root_certificate = self.checks_certificate.then(|| self.root_certificate.borrow().clone());
                Some(ShopPlace::Server(ServerAddress { root_certificate, ..self.server.clone() }))
            }
        }
    }

    fn address(&self) -> Option<PathBuf> {
        self.place().map(|place| place.address(&self.password))
    }

    fn is_filled_in(&self) -> bool {
        let file = self.file.borrow();
        match self.kind {
            Kind::Own => true,
            Kind::File => !file.trim().is_empty() && !looks_like_address(&file),
            Kind::Server => self.server.is_sound(),
        }
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) -> bool {
        let language = session.language;
        if let Some(result) = self.opening.as_ref().and_then(Task::poll) {
            self.opening = None;
            self.outcome = result.map(|notices| {
                session.settings.shop = self.place();
                session.screen = None;
                session.connect(self.address());
                session.link.tell(notices);
            });
            if self.outcome.is_ok() {
                return false;
            }
        }
        session.is_waiting |= self.opening.is_some();
        ui.add_enabled_ui(self.opening.is_none(), |ui| self.fields(ui, session));
        store::shown(ui, &self.outcome);
        let is_ready = self.is_filled_in() && self.opening.is_none();
        let is_entered = is_ready && ui.input(|input| input.key_pressed(egui::Key::Enter));
        let answer = widgets::accept_or_cancel(ui, &tr!(language, "store-connect"), is_ready);
        if answer == Some(true) || is_entered {
            let address = self.address();
            let source = self.copies.then(|| session.link.pool.clone());
            self.opening = Some(Task::spawn(&session.context, move || {
                if let Some(source) = source {
                    let target = Shop::path_or_default(address.as_deref())?;
                    source.with(|shop| shop.backups().copy_to(&target, false))?;
                }
                Ok(Shop::open_or_default(address.as_deref())?.take_notices())
            }));
        }
        answer != Some(false)
    }

    fn fields(&mut self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        ui.radio_value(&mut self.kind, Kind::Own, tr!(language, "store-own-database"));
        ui.radio_value(&mut self.kind, Kind::File, tr!(language, "store-other-file"));
        ui.radio_value(&mut self.kind, Kind::Server, tr!(language, "store-on-server"));
        ui.add_space(6.0);
        match self.kind {
            Kind::Own => {}
            Kind::File => {
                file_field(ui, session, tr!(language, "store-other-file"), "", &["db"], &self.file);
                ui.weak(tr!(language, "store-file-about"));
            }
            Kind::Server => self.server_fields(ui, session),
        }
        ui.add_space(6.0);
        ui.add_enabled(
            session.link.fault.is_none(),
            egui::Checkbox::new(&mut self.copies, tr!(language, "store-copy-there")),
        );
    }

    fn server_fields(&mut self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        let is_known = self.is_known;
        let row = |ui: &mut Ui, label: String, text: &mut String, is_secret: bool| {
            ui.label(&label);
            let field =
                ui.add(TextEdit::singleline(text).password(is_secret).desired_width(280.0)).accessible_name(label);
            if is_secret && is_known && ui.memory(|memory| memory.focused().is_none()) && text.is_empty() {
                field.request_focus();
            }
            ui.end_row();
        };
        egui::Grid::new("server").num_columns(2).min_col_width(150.0).show(ui, |ui| {
            row(ui, tr!(language, "store-host"), &mut self.server.host, false);
            let port = tr!(language, "store-port");
            ui.label(&port);
            ui.add(egui::DragValue::new(&mut self.server.port).range(1..=u16::MAX)).accessible_name(port);
            ui.end_row();
            row(ui, tr!(language, "store-database-name"), &mut self.server.database, false);
            row(ui, tr!(language, "store-login"), &mut self.server.user, false);
            row(ui, tr!(language, "store-password"), &mut self.password, true);
        });
        ui.weak(tr!(language, "store-server-about"));
        ui.checkbox(&mut self.checks_certificate, tr!(language, "store-check-server"));
        if self.checks_certificate {
            let name = tr!(language, "store-root-certificate");
            ui.label(&name);
            let hint = tr!(language, "store-system-roots");
            file_field(ui, session, name, &hint, &["crt", "cer", "pem"], &self.root_certificate);
        }
    }
}

/// A file's name, to type or to choose.
fn file_field(
    ui: &mut Ui,
    session: &mut Session,
    name: String,
    hint: &str,
    extensions: &'static [&'static str],
    file: &Rc<RefCell<String>>,
) {
    ui.horizontal(|ui| {
        ui.add(TextEdit::singleline(&mut *file.borrow_mut()).hint_text(hint).desired_width(360.0))
            .accessible_name(&name);
        if ui.button(tr!(session.language, "store-choose-file")).clicked() {
            let file = file.clone();
            session.choose(name, Choose::Files(extensions), move |_, files| {
                file.replace(files[0].display().to_string());
            });
        }
    });
}
