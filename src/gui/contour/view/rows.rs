//! Which of the order's parts a list shows, and in what order.

use std::rc::Rc;

use egui::{TextEdit, Ui};

use crate::gui::task::Cached;
use crate::gui::{Session, widgets};
use crate::model::{Part, Plan};
use crate::text::{fold, tr};

/// A longer list has compact rows until the user chooses.
const MOST_ROOMY: usize = 30;

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::gui::contour) enum SortBy {
    #[default]
    Position,
    Name,
    Size,
    Mass,
    Quantity,
    Priority,
    Unplaced,
}

#[derive(Clone, Default, PartialEq)]
struct View {
    search: String,
    sort_by: SortBy,
    is_descending: bool,
}

#[derive(Default)]
pub(in crate::gui::contour) struct Rows {
    view: View,
    are_compact: Option<bool>,
    shown: Cached<(u64, View), Rc<[usize]>>,
}

impl Rows {
    /// The numbers of the parts.
    pub fn shown(&mut self, session: &Session) -> Rc<[usize]> {
        self.shown.get((session.revision(), self.view.clone()), || self.view.rows(&session.plan())).clone()
    }

    pub fn are_compact(&self, plan: &Plan) -> bool {
        self.are_compact.unwrap_or(plan.job.parts.len() > MOST_ROOMY)
    }

    pub fn show_all(&mut self) {
        self.view.search.clear();
    }

    /// A second time, the other way round. Figures are sorted from the greatest at first.
    pub fn sort(&mut self, by: SortBy) {
        let is_again = std::mem::replace(&mut self.view.sort_by, by) == by;
        self.view.is_descending =
            if is_again { !self.view.is_descending } else { !matches!(by, SortBy::Position | SortBy::Name) };
    }

    /// A column's title, with an arrow if the rows are sorted by it.
    pub fn title(&self, by: SortBy, title: &str) -> String {
        match self.view.is_descending {
            _ if self.view.sort_by != by => title.to_owned(),
            false if by == SortBy::Position => title.to_owned(),
            false => format!("{title} ▲"),
            true => format!("{title} ▼"),
        }
    }

    pub fn search_field(&mut self, ui: &mut Ui, width: f32) {
        let name = tr!(widgets::language(ui), "store-search");
        ui.add(TextEdit::singleline(&mut self.view.search).hint_text(&name).desired_width(width).margin(4))
            .accessible_name(name);
    }

    pub fn compact_switch(&mut self, ui: &mut Ui, plan: &Plan) {
        let mut are_compact = self.are_compact(plan);
        if ui.checkbox(&mut are_compact, tr!(widgets::language(ui), "rows-compact")).changed() {
            self.are_compact = Some(are_compact);
        }
    }
}

impl View {
    fn rows(&self, plan: &Plan) -> Rc<[usize]> {
        let parts = &plan.job.parts;
        let words: Vec<String> = self.search.split_whitespace().map(fold::key).collect();
        let is_found = |number: &usize| {
            let name = fold::key(&parts[*number].id);
            words.iter().all(|word| name.contains(word))
        };
        let mut rows: Vec<usize> = (0..parts.len()).filter(|number| words.is_empty() || is_found(number)).collect();
        let figure = |part: &Part| match self.sort_by {
            SortBy::Position | SortBy::Name => 0.0,
            SortBy::Size => part.shape.bounds().span(),
            SortBy::Mass => part.shape.area(),
            SortBy::Quantity => part.quantity.required().into(),
            SortBy::Priority => part.priority.into(),
            SortBy::Unplaced => plan.unplaced.get(&part.id).copied().unwrap_or_default().into(),
        };
        match self.sort_by {
            SortBy::Position => {}
            SortBy::Name => {
                let names: Vec<String> = parts.iter().map(|part| part.id.to_lowercase()).collect();
                rows.sort_by(|a, b| alphanumeric_sort::compare_str(&names[*a], &names[*b]));
            }
            _ => rows.sort_by_cached_key(|number| (figure(&parts[*number]) * 1e3) as i64),
        }
        if self.is_descending {
            rows.reverse();
        }
        rows.into()
    }
}
