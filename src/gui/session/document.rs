//! The open plan with its history. Every state is a whole plan, so any edit can be undone.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::edit;
use crate::import::Variants;
use crate::model::Plan;
use crate::text::Message;

/// The history keeps states until they hold this many placements between them, and never fewer than `LEAST_STEPS`.
const HISTORY_PLACEMENTS: usize = 400_000;
const LEAST_STEPS: usize = 10;
/// Past this many the oldest is dropped.
const MOST_VARIANTS: usize = 12;

#[derive(Clone)]
struct State {
    plan: Arc<Plan>,
    /// The same for states that differ only in what is derived, such as routes.
    edition: u64,
    /// The same for states of which a file would hold the same work. New routes are work; names of programs are not.
    content: u64,
}

pub(in crate::gui) struct Document {
    state: State,
    /// Earlier states, each with the name of the edit that followed it.
    past: Vec<(Message, State)>,
    future: Vec<(Message, State)>,
    /// `None` if no state of it is on disk.
    saved_content: Option<u64>,
    path: Option<PathBuf>,
    revision: u64,
    /// The widget being dragged or typed in, and whether it has edited yet. All its edits make one step.
    gesture: Option<(egui::Id, bool)>,
    variants: Variants,
}

/// A number that no other state of any document has.
pub(in crate::gui) fn fresh_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Document {
    /// With nothing to save yet.
    pub fn new(plan: Plan, path: Option<PathBuf>) -> Self {
        let revision = fresh_number();
        let state = State { plan: Arc::new(plan), edition: revision, content: revision };
        Self {
            state,
            past: Vec::new(),
            future: Vec::new(),
            saved_content: Some(revision),
            path,
            revision,
            gesture: None,
            variants: Variants::new(),
        }
    }

    pub fn with_variants(mut self, variants: Variants) -> Self {
        self.variants = variants;
        for variant in self.variants.values_mut().filter(|variant| variant.layouts == self.state.plan.layouts) {
            if variant.job == self.state.plan.job {
                variant.clone_from(&self.state.plan);
            }
        }
        self
    }

    pub fn variants(&self) -> &Variants {
        &self.variants
    }

    /// Keeps the plan as it is now, and returns its number.
    pub fn keep_variant(&mut self) -> usize {
        if let Some((number, _)) = self.variants.iter().find(|(_, kept)| Arc::ptr_eq(kept, &self.state.plan)) {
            return *number;
        }
        let number = self.variants.last_key_value().map_or(1, |(last, _)| last.saturating_add(1));
        self.variants.insert(number, self.state.plan.clone());
        while self.variants.len() > MOST_VARIANTS {
            self.variants.pop_first();
        }
        number
    }

    pub fn unsaved(self) -> Self {
        Self { saved_content: None, ..self }
    }

    pub fn plan(&self) -> &Arc<Plan> {
        &self.state.plan
    }

    /// Changes whenever the plan does.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Changes with each edit, but not when derived results are filled in.
    pub fn edition(&self) -> u64 {
        self.state.edition
    }

    /// Changes whenever there is something new to save.
    pub fn content(&self) -> u64 {
        self.state.content
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn is_modified(&self) -> bool {
        self.saved_content != Some(self.state.content)
    }

    pub fn mark_saved(&mut self, path: PathBuf) {
        self.saved_content = Some(self.state.content);
        self.path = Some(path);
    }

    /// The file now holds a plan that is no state of the document, such as a solver's draft.
    pub fn mark_overwritten(&mut self, path: PathBuf) {
        self.saved_content = None;
        self.path = Some(path);
    }

    /// Makes one step of the history, unless nothing changes. Stale routes are dropped and the totals follow.
    pub fn edit<T>(&mut self, name: Message, change: impl FnOnce(&mut Plan) -> T) -> T {
        let mut plan = Plan::clone(&self.state.plan);
        let result = change(&mut plan);
        if plan != *self.state.plan {
            edit::settle(&self.state.plan, &mut plan);
            self.replace(name, Arc::new(plan));
        }
        result
    }

    /// Makes one step of the history from a plan that is whole already.
    pub fn replace(&mut self, name: Message, plan: Arc<Plan>) {
        let edition = fresh_number();
        let before = self.enter(State { plan, edition, content: edition });
        let goes_on = self.gesture.as_mut().is_some_and(|(_, edited)| std::mem::replace(edited, true));
        if !(goes_on && self.undo_name() == Some(&name)) {
            self.past.push((name, before));
        }
        self.future.clear();
        let mut held = 0;
        let kept = self.past.iter().rev().take_while(|(_, state)| {
            let layouts = state.plan.layouts.iter();
            held += 200 + state.plan.job.parts.len() + layouts.map(|layout| layout.placements.len()).sum::<usize>();
            held < HISTORY_PLACEMENTS
        });
        let dropped = self.past.len().saturating_sub(kept.count().max(LEAST_STEPS));
        self.past.drain(..dropped);
    }

    /// Fills in what follows from the plan, such as routes and program names. It is no step of the history.
    pub fn amend(&mut self, plan: Plan) {
        let same_routes = plan.layouts.iter().zip(&self.state.plan.layouts).all(|(new, old)| new.route == old.route);
        let content = if same_routes { self.state.content } else { fresh_number() };
        let before = self.enter(State { plan: Arc::new(plan), edition: self.state.edition, content });
        for variant in self.variants.values_mut().filter(|variant| Arc::ptr_eq(variant, &before.plan)) {
            variant.clone_from(&self.state.plan);
        }
    }

    pub fn follow_gesture(&mut self, widget: Option<egui::Id>) {
        if self.gesture.map(|(id, _)| id) != widget {
            self.gesture = widget.map(|id| (id, false));
        }
    }

    pub fn undo_name(&self) -> Option<&Message> {
        self.past.last().map(|(name, _)| name)
    }

    pub fn redo_name(&self) -> Option<&Message> {
        self.future.last().map(|(name, _)| name)
    }

    pub fn undo(&mut self) {
        if let Some((name, state)) = self.past.pop() {
            let left = self.enter(state);
            self.future.push((name, left));
        }
    }

    pub fn redo(&mut self) {
        if let Some((name, state)) = self.future.pop() {
            let left = self.enter(state);
            self.past.push((name, left));
        }
    }

    fn enter(&mut self, state: State) -> State {
        self.revision = fresh_number();
        std::mem::replace(&mut self.state, state)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::msg;

    fn set_spacing(document: &mut Document, spacing: f64) {
        document.edit(msg!("verbatim", text = "spacing"), |plan| plan.job.spacing = spacing);
    }

    #[test]
    fn undoing_back_to_the_saved_state_leaves_nothing_to_save() {
        let mut document = Document::new(Plan::default(), None);
        set_spacing(&mut document, 0.0);
        assert!(!document.is_modified() && document.undo_name().is_none());
        set_spacing(&mut document, 5.0);
        assert!(document.is_modified());
        document.undo();
        assert!(!document.is_modified());
        document.redo();
        assert_eq!(document.plan().job.spacing, 5.0);
    }

    #[test]
    fn new_routes_are_to_be_saved_and_new_program_names_are_not() {
        let mut plan = Plan { layouts: vec![crate::model::Layout::default()], ..Plan::default() };
        let mut document = Document::new(plan.clone(), None);
        plan.layouts[0].program = Some("A-01.nc".to_owned());
        document.amend(plan.clone());
        assert!(!document.is_modified());
        plan.layouts[0].route = Some(crate::model::Route::default());
        document.amend(plan);
        assert!(document.is_modified());
    }

    #[test]
    fn one_gesture_is_one_step() {
        let mut document = Document::new(Plan::default(), None);
        set_spacing(&mut document, 1.0);
        for spacing in [2.0, 3.0, 4.0] {
            document.follow_gesture(Some(egui::Id::unique("field")));
            set_spacing(&mut document, spacing);
        }
        document.undo();
        assert_eq!(document.plan().job.spacing, 1.0);
    }
}
