//! One register: searched, filtered, sorted and edited. Only the rows in view are read.

use std::sync::Arc;

use egui::{Button, Key, Modifiers, TextEdit, Ui};
use egui_extras::TableRow;

use super::{form, import, part, store, table};
use crate::gui::session::Asked;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::shop::register::{Column, Type};
use crate::shop::{Grid, ImportKind, Query, Record, Register, Row};
use crate::text::{Language, tr};

/// Rows read at a time; several screens' worth.
const PAGE: usize = 300;

/// Where the window remembers the register in which a row was last clicked.
fn last_clicked() -> egui::Id {
    egui::Id::unique("register-clicked")
}

pub(in crate::gui) struct View {
    register: Register,
    /// A column that holds the same in all rows, such as the order of an order's lines.
    owner: Option<(&'static str, String)>,
    /// What the form for a new row starts with.
    new_row: Record,
    query: Query,
    filtering: bool,
    selected: Vec<Row>,
    /// The place in the list of the row from which Shift selects.
    anchor: usize,
    /// The rows that Shift or Ctrl+A has asked for. Most of them may not have been read yet.
    wanted: Option<Query>,
    range: Asked<Query, Grid>,
    page: Asked<Query, Arc<Grid>>,
    /// The revision of the page that the selection is in step with.
    followed: u64,
}

impl View {
    pub fn new(register: Register) -> Self {
        let mut query = Query { limit: Some(PAGE), ..Query::default() };
        query.filters = register.table().columns.iter().map(|column| (column.key.to_owned(), String::new())).collect();
        if register == Register::Stock
            && let Some((_, wanted)) = query.filters.iter_mut().find(|(key, _)| key == "on_hand")
        {
            wanted.push_str(">0");
            query.with_ordered = true;
        }
        Self {
            register,
            owner: None,
            new_row: Record::default(),
            query,
            filtering: false,
            selected: Vec::new(),
            anchor: 0,
            wanted: None,
            range: Asked::default(),
            page: Asked::default(),
            followed: 0,
        }
    }

    /// The rows of `register` that belong to one row of another.
    pub fn within(register: Register, key: &'static str, name: &str) -> Self {
        Self { owner: Some((key, name.to_owned())), ..Self::new(register) }
    }

    /// The chart rows that a machine can use. A new row is the machine's own, and starts from the selected one.
    pub fn charts_of(machine: i64, name: &str, process: &str) -> Self {
        let mut view = Self::new(Register::Charts);
        view.query.for_machine = Some(machine);
        view.new_row = [("machine", name), ("process", process)].into();
        view
    }

    /// The text under a column in each selected row.
    pub fn selected(&self, key: &str) -> Vec<String> {
        let at = self.register.table().columns.iter().position(|column| column.key == key);
        self.selected.iter().filter_map(|row| Some(row.cells.get(at?)?.as_str()?.to_owned())).collect()
    }

    fn full_query(&self) -> Query {
        self.owner.iter().fold(self.query.clone(), |query, (key, name)| query.filter(*key, name))
    }

    /// For all the rows that it finds, not one page.
    pub fn whole_query(&self) -> Query {
        Query { offset: 0, limit: None, ..self.full_query() }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        self.show_with(ui, session, |_, _| {});
    }

    /// `own_buttons` adds to the toolbar.
    pub fn show_with(&mut self, ui: &mut Ui, session: &mut Session, own_buttons: impl FnOnce(&mut Ui, &mut Session)) {
        let query = self.full_query();
        let register = self.register;
        let found =
            self.page.latest(session, query.clone(), move |shop, query| shop.list(register, query).map(Arc::new));
        // The rows on screen stay until the next ones come.
        let found = found.map(|(asked, page)| (asked.offset, page.clone()));
        let total = found.as_ref().and_then(|(_, page)| page.as_ref().ok()).map_or(0, |page| page.total);
        ui.horizontal_wrapped(|ui| self.toolbar(ui, session, total, own_buttons));
        let Some((offset, page)) = found else { return };
        let empty = Grid::empty(self.register);
        let grid = store::shown(ui, &page).map_or(&empty, |page| page);
        if self.page.is_fresh(session, &query) && (self.followed != self.page.revision || session.link.saved.is_some())
        {
            self.followed = self.page.revision;
            self.follow(grid, session);
        }
        self.select_range(ui, session);
        let fault = Palette::of(ui.ctx()).fault;
        let narrowed = !self.query.search.is_empty() || self.filtering;
        if grid.total == 0 && page.is_ok() && !narrowed && self.owner.is_none() {
            return widgets::empty_state(ui, &tr!(session.language, "store-empty"), &self.advice(session), |_| {});
        }
        let hidden = self.owner.as_ref().map(|(key, _)| *key);
        let mut visible = grid.clone().without(hidden.unwrap_or_default());
        if self.query.for_machine.is_some() {
            visible = visible.without("process");
            // Filters keep their columns, whatever they find.
            visible = if narrowed { visible } else { visible.trimmed() };
        }
        let language = session.language;
        let mut in_view = None;
        let mut edited = None;
        let held = ui.input(|input| input.modifiers);
        table::framed(ui, self.register.name(), &visible, |table| {
            let height = table::HEAD + if self.filtering { 28.0 } else { 0.0 };
            table
                .header(height, |mut head| {
                    for column in &visible.columns {
                        self.head(&mut head, column, language);
                    }
                })
                .body(|body| {
                    body.rows(table::ROW, grid.total, |mut row| {
                        let (first, _) = *in_view.get_or_insert((row.index(), 0));
                        in_view = Some((first, row.index()));
                        let Some(at) = row.index().checked_sub(offset).filter(|at| *at < grid.rows.len()) else {
                            return;
                        };
                        let values = &grid.rows[at];
                        row.set_selected(self.selected.iter().any(|chosen| chosen.id == values.id));
                        table::cells(&mut row, &visible.columns, visible.texts(&visible.rows[at], language), |text| {
                            table::coloured(text, grid.needs_attention(register, at).then_some(fault))
                        });
                        if row.response().clicked() {
                            self.select(values, row.index(), held);
                            session.context.data_mut(|data| data.insert_temp(last_clicked(), register));
                        }
                        edited = edited.take().or(row.response().double_clicked().then(|| values.clone()));
                    });
                });
        });
        if let Some((first, last)) =
            in_view.filter(|(first, last)| *first < query.offset || *last >= query.offset + PAGE)
        {
            self.query.offset = first.midpoint(last).saturating_sub(PAGE / 2);
        }
        if self.full_query() != query || self.wanted.is_some() {
            ui.ctx().request_repaint();
        }
        if self.register.table().is_editable()
            && let Some(row) = edited
        {
            let owner = self.owner.clone();
            let ask = move |session: &mut Session| form::ask(session, register, Some(&row), owner);
            match self.selected("designation").pop().filter(|_| register == Register::Items) {
                Some(designation) => part::edit(session, designation, ask),
                None => ask(session),
            }
        }
    }

    fn advice(&self, session: &Session) -> String {
        match self.register {
            Register::Plans | Register::Ledger => tr!(session.language, "store-empty-plans"),
            Register::Quotes => tr!(session.language, "store-empty-quotes"),
            Register::Spoilage => tr!(session.language, "store-empty-spoilage"),
            _ => tr!(session.language, "store-empty-advice"),
        }
    }

    /// Keeps the selection in step with the rows as they now are.
    fn follow(&mut self, grid: &Grid, session: &mut Session) {
        let before = self.selected.clone();
        let current = |id: i64| grid.rows.iter().find(|row| row.id == id).cloned();
        let whole = grid.rows.len() == grid.total;
        self.selected =
            before.iter().filter_map(|row| current(row.id).or_else(|| (!whole).then(|| row.clone()))).collect();
        if let Some((_, id)) = session.link.saved.take_if(|(register, _)| *register == self.register) {
            self.selected = current(id).into_iter().collect();
        }
        if self.selected.is_empty() {
            self.selected.extend(grid.rows.first().cloned());
        }
        if self.selected != before {
            session.context.request_repaint();
        }
    }

    /// `place` is the row's in the whole list. Ctrl adds it or takes it out, and Shift selects all from the last click.
    fn select(&mut self, row: &Row, place: usize, held: Modifiers) {
        if held.shift {
            let offset = place.min(self.anchor);
            self.wanted = Some(Query { offset, limit: Some(place.abs_diff(self.anchor) + 1), ..self.full_query() });
            return;
        }
        self.anchor = place;
        let count = self.selected.len();
        self.selected.retain(|chosen| held.command && chosen.id != row.id);
        if !held.command || self.selected.len() == count || self.selected.is_empty() {
            self.selected.push(row.clone());
        }
    }

    /// Ctrl+A is for a table of details if the last click on a row was there, and otherwise for the register above.
    fn select_range(&mut self, ui: &Ui, session: &mut Session) {
        let is_meant = self.owner.is_none() || ui.data(|data| data.get_temp(last_clicked())) == Some(self.register);
        if is_meant && session.takes_keys() && ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::A)) {
            self.wanted = Some(self.whole_query());
        }
        let Some(wanted) = self.wanted.clone() else { return };
        let register = self.register;
        if let Some(found) = self.range.get(session, wanted, move |shop, query| shop.list(register, query)).cloned() {
            self.selected = session.checked(found).map_or_else(Vec::new, |grid| grid.rows);
            self.wanted = None;
            self.range = Asked::default();
            session.context.request_repaint();
        }
    }

    fn head(&mut self, head: &mut TableRow, column: &Column, language: Language) {
        let sorted = self.query.sort.as_deref() == Some(column.key);
        let arrow = [" ▲", " ▼"][usize::from(self.query.descending)];
        let (_, response) = head.col(|ui| {
            let title = column.title(language);
            ui.vertical(|ui| {
                ui.allocate_ui_with_layout(
                    egui::vec2(ui.available_width(), table::HEAD - 4.0),
                    egui::Layout::left_to_right(egui::Align::Center),
                    |ui| {
                        ui.set_min_height(table::HEAD - 4.0);
                        table::title(ui, format!("{title}{}", if sorted { arrow } else { "" }));
                    },
                );
                if self.filtering
                    && let Some((_, wanted)) = self.query.filters.iter_mut().find(|(key, _)| key == column.key)
                {
                    match column.holds {
                        Type::Choice(choices) => form::choice(ui, &format!("{title} ?"), wanted, choices, Some("")),
                        _ => drop(
                            ui.add(TextEdit::singleline(wanted).desired_width(f32::INFINITY))
                                .accessible_name(format!("{title} ?")),
                        ),
                    }
                }
            });
        });
        if response.clicked() {
            self.query.descending = sorted && !self.query.descending;
            self.query.sort = Some(column.key.to_owned());
        }
    }

    fn toolbar(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        total: usize,
        own_buttons: impl FnOnce(&mut Ui, &mut Session),
    ) {
        let language = session.language;
        let register = self.register;
        let editable = register.table().is_editable();
        if self.owner.is_none() {
            let search = tr!(language, "store-search");
            if ui
                .add(TextEdit::singleline(&mut self.query.search).hint_text(&search).desired_width(220.0))
                .accessible_name(&search)
                .changed()
            {
                self.query.offset = 0;
            }
            let active = self.query.filters.iter().filter(|(_, wanted)| !wanted.is_empty()).count();
            let name = if active > 0 {
                format!("{} ({active})", tr!(language, "store-filter"))
            } else {
                tr!(language, "store-filter")
            };
            ui.toggle_value(&mut self.filtering, name).on_hover_text(tr!(language, "store-filter-hint"));
            ui.separator();
        }
        own_buttons(ui, session);
        let only = Some(&self.selected[..]).filter(|rows| rows.len() == 1).map(|rows| rows[0].clone());
        let add = if register == Register::Stock { tr!(language, "store-receive") } else { tr!(language, "store-add") };
        if register.takes_new_rows() && ui.button(add).clicked() {
            let pattern = if self.query.for_machine.is_some() { only.as_ref() } else { None };
            form::Form::new(register, pattern, self.owner.clone(), language)
                .for_new_row()
                .filled(&self.new_row)
                .ask(session);
        }
        if editable && ui.add_enabled(only.is_some(), Button::new(tr!(language, "store-edit"))).clicked() {
            form::ask(session, register, only.as_ref(), self.owner.clone());
        }
        let deletable = (editable && register != Register::Stock) || register == Register::Plans;
        if deletable && ui.add_enabled(!self.selected.is_empty(), Button::new(tr!(language, "store-delete"))).clicked()
        {
            self.ask_to_delete(session);
        }
        if register.takes_new_rows() && self.owner.is_none() && ui.button(tr!(language, "store-import")).clicked() {
            let kind = match register {
                Register::Orders => ImportKind::Orders,
                Register::Items => ImportKind::BillOfMaterials,
                other => ImportKind::Rows(other),
            };
            import::ask(session, kind, None, |session, register| session.link.filled = Some(register));
        }
        let pool = session.link.pool.clone();
        table::export_menu(ui, session, &register.title().to_text(language), || {
            let query = self.whole_query();
            let pool = pool.clone();
            move || pool.with(|shop| shop.list(register, &query))
        });
        ui.add(egui::Label::new(egui::RichText::new(tr!(language, "store-rows", count = total)).weak()).extend());
    }

    fn ask_to_delete(&self, session: &mut Session) {
        let register = self.register;
        let language = session.language;
        let ids: Vec<i64> = self.selected.iter().map(|row| row.id).collect();
        let question = tr!(language, "store-delete-question", count = ids.len());
        store::confirm(session, question, tr!(language, "store-delete"), move |shop| {
            ids.into_iter().try_for_each(|id| shop.delete(register, id))
        });
    }
}
