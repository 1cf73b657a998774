//! What every part of the window shares: the document, the settings, and ways to ask, tell and wait.

mod asked;
mod dialogs;
pub(super) mod document;
pub(super) mod file_dialog;
mod latest;
mod link;
mod saving;
mod settings;
mod solver;

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(super) use self::asked::{Asked, Change};
use self::dialogs::Dialog;
use self::document::Document;
pub(super) use self::latest::Latest;
pub(super) use self::link::Link;
pub(super) use self::saving::EXTENSION;
pub(super) use self::settings::{ServerAddress, Settings, ShopPlace, UsbChoice};
use self::solver::{Report, Solver};
use super::task::Task;
use super::{Workspace, widgets};
use crate::model::Plan;
use crate::text::{Language, Message};
use crate::{Control, Result, planner};

/// Looks whether background work has ended, and returns whether it still runs.
type Chore = Box<dyn FnMut(&mut Session) -> bool>;

pub(super) struct Session {
    pub context: egui::Context,
    pub language: Language,
    pub settings: Settings,
    pub link: Link,
    pub document: Document,
    /// The files of the orders that were last made together, one for each material.
    pub sibling_orders: Vec<PathBuf>,
    /// What the mouse and keys do here. Set it each frame; the status line shows it.
    pub hint: String,
    pub solver: Option<Solver>,
    /// A document has just been opened, and has no workspace yet.
    pub needs_workspace: bool,
    /// The index of the layout that the new workspace is to show first.
    pub first_sheet: usize,
    /// A planned week has not been released, and would be lost with the window.
    pub has_proposal: bool,
    /// A view that covers the document's workspace, with its title.
    pub screen: Option<(String, Option<Box<dyn Workspace>>)>,
    /// False while the start page shows.
    pub has_document: bool,
    /// Whether something shown in this frame waits for background work.
    pub is_waiting: bool,
    notice: Option<(String, Instant)>,
    dialogs: Vec<Dialog>,
    dialog_shown: bool,
    chores: Vec<Chore>,
    lasting: HashMap<TypeId, Rc<dyn Any>>,
}

impl Session {
    /// It has no database until it is [connected](Self::connect).
    pub fn new(context: egui::Context, language: Language, settings: Settings) -> Self {
        Self {
            context,
            language,
            settings,
            link: Link::closed(None),
            document: Document::new(Plan::default(), None),
            sibling_orders: Vec::new(),
            hint: String::new(),
            solver: None,
            needs_workspace: false,
            first_sheet: 0,
            has_proposal: false,
            screen: None,
            has_document: false,
            is_waiting: false,
            notice: None,
            dialogs: Vec::new(),
            dialog_shown: false,
            chores: Vec::new(),
            lasting: HashMap::new(),
        }
    }

    /// The plan to draw: a running solver's best, or else the document's.
    pub fn plan(&self) -> Arc<Plan> {
        self.live().map_or(self.document.plan(), |(plan, _)| plan).clone()
    }

    /// Changes whenever [`plan`](Self::plan) does: the key for anything cached.
    pub fn revision(&self) -> u64 {
        self.live().map_or(self.document.revision(), |(_, revision)| *revision)
    }

    fn live(&self) -> Option<&(Arc<Plan>, u64)> {
        self.solver.as_ref()?.best.as_ref()
    }

    /// Changes the document as one step that can be undone. Nothing happens while a solver runs.
    pub fn edit<T>(&mut self, name: Message, change: impl FnOnce(&mut Plan) -> T) -> Option<T> {
        self.context.request_repaint();
        self.solver.is_none().then(|| self.document.edit(name, change))
    }

    /// Replaces the document without asking. [`after_saving`](Self::after_saving) asks.
    pub fn set_document(&mut self, document: Document) {
        self.needs_workspace = true;
        self.first_sheet = 0;
        self.document = document;
        self.has_document = true;
        self.solver = None;
        self.screen = None;
        self.context.request_repaint();
    }

    /// Offers to save the open document, then opens `plan` as a new one.
    pub fn open_plan(&mut self, plan: Plan) {
        self.after_saving(move |session| {
            let plan = session.completed(plan);
            session.set_document(Document::new(plan, None));
        });
    }

    /// A job with what it leaves out taken from the database. A plan that is laid out keeps the figures it was made with.
    pub fn completed(&mut self, mut plan: Plan) -> Plan {
        if let Some(data) = self.reference_data() {
            data.complete_plan(&mut plan);
        }
        planner::refresh(&mut plan);
        plan
    }

    /// Covers the workspace with another view until the user goes back.
    pub fn open_screen(&mut self, title: String, screen: impl Workspace + 'static) {
        self.screen = Some((title, Some(Box::new(screen))));
    }

    /// The state of a view of the shop, which lasts while the view is closed, until another shop is opened.
    pub fn lasting<T: Default + 'static>(&mut self) -> Rc<RefCell<T>> {
        let kept = self.lasting.entry(TypeId::of::<T>()).or_insert_with(|| Rc::new(RefCell::new(T::default())));
        kept.clone().downcast().unwrap_or_default()
    }

    /// Runs a solver on the document for the time that the user has set, with a live picture and Stop.
    /// Its result is one step of the history. If it fails or panics, the document stays as it was.
    pub fn solve(
        &mut self,
        name: Message,
        solve: impl FnOnce(&Plan, &Control, Report) -> Result<Plan> + Send + 'static,
    ) {
        if self.solver.is_none() {
            let plan = self.document.plan().clone();
            let time = Duration::from_secs(self.settings.seconds.into());
            self.solver =
                Some(Solver::start(&self.context, name, time, move |control, report| solve(&plan, control, report)));
        }
    }

    /// Does `work` on another thread, then `then` on this one. An error is shown to the user.
    pub fn background<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, T) + 'static,
    ) {
        self.background_result(work, |session, result| {
            if let Some(value) = session.checked(result) {
                then(session, value);
            }
        });
    }

    /// The same, where `then` deals with an error itself.
    pub fn background_result<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, Result<T>) + 'static,
    ) {
        let task = Task::spawn(&self.context, work);
        let mut then = Some(then);
        self.chores.push(Box::new(move |session| {
            if let Some((result, then)) = task.poll().and_then(|result| Some((result, then.take()?))) {
                then(session, result);
            }
            then.is_some()
        }));
    }

    pub fn is_busy(&self) -> bool {
        self.solver.is_some() || self.is_waiting || !self.chores.is_empty() || self.link.is_busy()
    }

    /// Says something in the status line for a few seconds.
    pub fn notify(&mut self, text: String) {
        self.notice = Some((text, Instant::now()));
        self.context.request_repaint();
    }

    /// The same with a warning after it, if there is one.
    pub fn notify_with(&mut self, text: String, warning: Option<Message>) {
        self.notify(warning.map_or(text.clone(), |warning| format!("{text}  ⚠ {}", warning.to_text(self.language))));
    }

    /// Says in the status line why something was not done.
    pub fn refuse(&mut self, reason: &Message) {
        self.notify(format!("⚠ {}", widgets::sentence(&reason.to_text(self.language))));
    }

    pub fn notice(&self) -> Option<&str> {
        let (text, since) = self.notice.as_ref()?;
        self.context.request_repaint_after(Duration::from_secs(8).checked_sub(since.elapsed())?);
        Some(text)
    }

    /// Takes in what other threads have finished.
    pub fn poll(&mut self) {
        self.link.poll();
        let mut chores = std::mem::take(&mut self.chores);
        chores.retain_mut(|chore| chore(self));
        self.chores.append(&mut chores);
        let Some(result) = self.solver.as_mut().and_then(|solver| solver.poll(&self.context)) else { return };
        if let Some((name, Some(plan))) = self.solver.take().map(|solver| solver.name.clone()).zip(self.checked(result))
        {
            let is_variant = plan.job.kind.is_routed() && !plan.layouts.is_empty();
            self.document.replace(name, plan);
            is_variant.then(|| self.document.keep_variant());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::msg;

    fn session() -> Session {
        Session::new(egui::Context::default(), Language::English, Settings::default())
    }

    fn wait(session: &mut Session, until: impl Fn(&Session) -> bool) {
        while !until(session) {
            std::thread::sleep(Duration::from_millis(2));
            session.poll();
        }
    }

    #[test]
    fn a_solver_that_panics_leaves_the_document_whole() {
        let mut session = session();
        session.edit(msg!("verbatim", text = "edit"), |plan| plan.job.name = "kept".into());
        session.solve(msg!("verbatim", text = "nest"), |_, _, report| {
            report(&Plan::default());
            panic!("a fault in the solver");
        });
        wait(&mut session, |session| !session.is_busy());
        assert_eq!(session.plan().job.name, "kept");
        assert!(session.has_dialog());
    }

    #[test]
    fn a_draft_saved_during_a_nest_leaves_the_undone_document_unsaved() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("order.raskroy");
        let mut session = session();
        session.set_document(Document::new(Plan::default(), Some(file.clone())));
        let (_release, held) = std::sync::mpsc::channel::<()>();
        session.solve(msg!("verbatim", text = "nest"), move |plan, _, report| {
            let mut draft = plan.clone();
            draft.job.name = "draft".into();
            report(&draft);
            let _ = held.recv();
            Ok(draft)
        });
        assert!(session.has_unsaved_work());
        wait(&mut session, |session| session.plan().job.name == "draft");
        session.save(false, |_| {});
        session.solver.as_mut().unwrap().stop();
        wait(&mut session, |session| !session.is_busy());
        session.document.undo();
        session.quit();
        assert!(session.has_dialog() && session.plan().job.name.is_empty());
        assert_eq!(crate::import::read_plan(&file).unwrap().job.name, "draft");
    }

    #[test]
    fn stop_keeps_the_last_report_of_a_solver_that_does_not_answer() {
        let mut session = session();
        let (_release, held) = std::sync::mpsc::channel::<()>();
        session.solve(msg!("verbatim", text = "nest"), move |plan, _, report| {
            let mut better = plan.clone();
            better.job.name = "best".into();
            report(&better);
            let _ = held.recv();
            Ok(plan.clone())
        });
        wait(&mut session, |session| session.plan().job.name == "best");
        session.solver.as_mut().unwrap().stop();
        wait(&mut session, |session| !session.is_busy());
        assert_eq!(session.document.plan().job.name, "best");
    }
}
