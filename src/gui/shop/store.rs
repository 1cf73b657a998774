//! The window's connection to the shop database.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use egui::Ui;

use crate::Result;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::model::Plan;
use crate::shop::{Paper, Register, Shop, Subject};
use crate::text::tr;

/// How often other programs' changes are looked for.
const WATCH: Duration = Duration::from_millis(500);

/// The counts of other connections' changes, and of this one's.
pub(in crate::gui) type Edition = (i64, u64);

pub(in crate::gui) struct Store {
    pub shop: Shop,
    /// The row that a form has just saved, for its register to select.
    pub saved: Cell<Option<(Register, i64)>>,
    /// The register that an import has just filled, for the screen to show.
    pub imported: Cell<Option<Register>>,
    seen: Cell<(Instant, i64)>,
}

impl Store {
    /// `None` after showing the error.
    pub fn open(session: &mut Session) -> Option<Rc<Self>> {
        let shop = Shop::open_or_default(session.database.as_deref());
        let shop = session.checked(shop)?;
        Some(Rc::new(Self {
            seen: Cell::new((Instant::now(), shop.outside_changes())),
            saved: Cell::new(None),
            imported: Cell::new(None),
            shop,
        }))
    }

    /// Changes whenever the database does: the key for anything read from it.
    pub fn edition(&self, ui: &Ui) -> Edition {
        if self.seen.get().0.elapsed() >= WATCH {
            self.seen.set((Instant::now(), self.shop.outside_changes()));
        }
        ui.ctx().request_repaint_after(WATCH);
        (self.seen.get().1, self.shop.own_changes())
    }
}

/// Does what may take long on another thread, with a connection of its own.
pub(super) fn work<T: Send + 'static>(
    session: &mut Session,
    work: impl FnOnce(&Shop) -> Result<T> + Send + 'static,
    then: impl FnOnce(&mut Session, T) + 'static,
) {
    let database = session.database.clone();
    session.background(move || work(&Shop::open_or_default(database.as_deref())?), then);
}

/// The value, or `None` with the error shown in its place.
pub(in crate::gui) fn shown<'a, T>(ui: &mut Ui, result: &'a Result<T>) -> Option<&'a T> {
    if let Err(error) = result {
        let text = widgets::sentence(&error.to_text(widgets::language(ui)));
        widgets::banner(ui, Palette::of(ui.ctx()).fault, |ui| ui.label(text));
    }
    result.as_ref().ok()
}

/// A [`Subject`] that another thread can own.
#[derive(Clone)]
pub(super) enum About {
    Item(String),
    Orders(Vec<String>),
    Plan(std::sync::Arc<Plan>),
}

impl About {
    pub fn subject(&self) -> Subject<'_> {
        match self {
            Self::Item(designation) => Subject::Item(designation),
            Self::Orders(numbers) => Subject::Orders(numbers),
            Self::Plan(plan) => Subject::Plan(plan),
        }
    }

    pub fn documents_menu(&self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        let title = tr!(language, "store-documents");
        // Within a menu it gets an arrow of its own.
        let title = if egui::containers::menu::is_in_menu(ui) { title.trim_end_matches([' ', '▾']) } else { &title };
        ui.menu_button(title, |ui| {
            for &paper in Paper::ALL.iter().filter(|paper| matches!(self, Self::Plan(_)) || !paper.needs_plan()) {
                if widgets::menu_item(ui, &format!("{}…", paper.title().to_text(language)), None, true) {
                    self.save_document(session, paper);
                }
            }
        });
    }

    /// Makes the document first, so that nobody chooses a file for one that cannot be made.
    pub fn save_document(&self, session: &mut Session, paper: Paper) {
        let (about, language) = (self.clone(), session.language);
        let title = paper.title().to_text(language);
        let name = match self {
            Self::Item(designation) => designation.clone(),
            Self::Orders(numbers) => numbers.join("+"),
            Self::Plan(plan) => plan.job.name.clone(),
        };
        work(
            session,
            move |shop| shop.document(paper, about.subject(), language),
            move |session, bytes| {
                session.save_file(title.clone(), &format!("{title} {name}.pdf"), move || Ok(bytes));
            },
        );
    }
}
