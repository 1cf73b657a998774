//! The form for one row of any register.

use std::cell::RefCell;
use std::rc::Rc;

use egui::{Key, Popup, TextEdit, Ui};

use super::store;
use crate::gui::common::post_list;
use crate::gui::file_dialog::Choose;
use crate::gui::session::{Asked, Change};
use crate::gui::{Session, widgets};
use crate::number::{self, Notation};
use crate::shop::register::{Choice, Column, QUANTITY, Type};
use crate::shop::{Query, Record, Register, Row, SaveOutcome, Target};
use crate::text::{Language, msg, tr};
use crate::{Error, Result};

const FIELD: f32 = 250.0;

struct Field {
    column: Column,
    text: String,
    /// Only what differs from this is saved, so that a number shown rounded is not changed by opening its form.
    earlier: String,
    /// Names that the text may be the start of, each with a description.
    suggestions: Asked<String, Vec<(String, String)>>,
}

impl Field {
    /// The library does not know the user's language, which tells whether the comma of `1,075` is a decimal one.
    fn plain_text(&self, language: Language) -> String {
        let takes_fractions = self.column.is_numeric() && !matches!(self.column.holds, Type::Count);
        if takes_fractions && Notation::of_language(language) == Notation::Ungrouped && number::is_doubtful(&self.text)
        {
            self.text.replacen(',', ".", 1)
        } else {
            self.text.clone()
        }
    }
}

pub(in crate::gui) struct Form {
    register: Register,
    /// As the user saw it; `None` for a new one.
    row: Option<Row>,
    language: Language,
    fields: Vec<Field>,
    owner: Option<(&'static str, String)>,
    /// A drawing that the file dialog has returned.
    chosen: Rc<RefCell<Option<String>>>,
    saving: Change<SaveOutcome>,
    outcome: Result<()>,
    focused: bool,
}

/// Asks for the changes to `row`, or for a new one.
pub(super) fn ask(session: &mut Session, register: Register, row: Option<&Row>, owner: Option<(&'static str, String)>) {
    Form::new(register, row, owner, session.language).ask(session);
}

impl Form {
    /// Shows the form as a dialog.
    pub fn ask(self, session: &mut Session) {
        let mut form = self;
        let language = session.language;
        session.dialog(form.register.title().to_text(language), 540.0, move |ui, session| {
            if form.has_been_saved(session) {
                return false;
            }
            let entered = ui.input(|input| input.key_pressed(Key::Enter)) && ui.ctx().text_edit_focused();
            let room = (ui.ctx().content_rect().height() - 200.0).max(200.0);
            egui::ScrollArea::vertical()
                .max_height(room)
                .min_scrolled_height(room)
                .show(ui, |ui| form.show(ui, session));
            store::shown(ui, &form.outcome);
            match widgets::accept_or_cancel(ui, &tr!(language, "store-save"), !form.saving.is_running())
                .or(entered.then_some(true))
            {
                Some(true) if form.row.is_some() && !form.is_changed() => false,
                Some(true) => {
                    form.save(session);
                    true
                }
                answer => answer.is_none(),
            }
        });
    }

    pub fn new(
        register: Register,
        row: Option<&Row>,
        owner: Option<(&'static str, String)>,
        language: Language,
    ) -> Self {
        let field = |(at, column): (usize, &Column)| {
            let earlier = row
                .map_or(column.usual.unwrap_or_default().to_owned(), |row| as_typed(column, &row.cells[at], language));
            Field { column: *column, text: earlier.clone(), earlier, suggestions: Asked::default() }
        };
        let given =
            |column: &Column| column.key == "source" || owner.as_ref().is_some_and(|(key, _)| *key == column.key);
        let columns = register.table().columns.iter().enumerate();
        let mut fields: Vec<Field> =
            columns.filter(|(_, column)| column.formula.is_none() && !given(column)).map(field).collect();
        if register == Register::Stock && row.is_none() {
            let after_sizes = fields.iter().position(|field| field.column.key == "width").map_or(0, |at| at + 1);
            fields.insert(after_sizes, field((0, &QUANTITY)));
        }
        Self {
            register,
            row: row.cloned(),
            language,
            fields,
            owner,
            chosen: Rc::default(),
            saving: Change::default(),
            outcome: Ok(()),
            focused: false,
        }
    }

    /// A form that stays on a page. It follows its row, unless the user has typed into it.
    pub fn kept<'a>(slot: &'a mut Option<Self>, register: Register, row: &Row, language: Language) -> &'a mut Self {
        slot.take_if(|form| {
            let is_own = form.row.as_ref().is_some_and(|own| own.id == row.id) && form.language == language;
            !is_own || (form.row.as_ref() != Some(row) && !form.is_changed() && form.outcome.is_ok())
        });
        slot.get_or_insert_with(|| Self::new(register, Some(row), None, language))
    }

    /// What it shows is saved as a new row.
    pub fn for_new_row(mut self) -> Self {
        if self.row.take().is_some() {
            for field in &mut self.fields {
                field.earlier.clear();
            }
        }
        self
    }

    /// Fills fields in for the user, who may change them.
    pub fn filled(mut self, values: &Record) -> Self {
        for field in &mut self.fields {
            if let Some(text) = values.get(field.column.key) {
                text.clone_into(&mut field.text);
            }
        }
        self
    }

    /// Leaves fields out for good.
    pub fn without(mut self, keys: &[&str]) -> Self {
        self.fields.retain(|field| !keys.contains(&field.column.key));
        self
    }

    fn is_changed(&self) -> bool {
        self.fields.iter().any(|field| field.text != field.earlier)
    }

    fn save(&mut self, session: &mut Session) {
        if self.saving.is_running() {
            return;
        }
        let changed = self.fields.iter().filter(|field| field.text != field.earlier);
        let owner = if self.row.is_none() { self.owner.clone() } else { None };
        let record: Record =
            changed.map(|field| (field.column.key, field.plain_text(self.language))).chain(owner).collect();
        let register = self.register;
        let row = self.row.clone();
        self.saving.start(session, move |shop| match &row {
            Some(row) => shop.registers().save_over(register, row, &record),
            None => shop.registers().save(register, Target::New, &record).map(SaveOutcome::Done),
        });
    }

    /// Takes in the end of a save. True once, if that has succeeded.
    fn has_been_saved(&mut self, session: &mut Session) -> bool {
        let Some(result) = self.saving.take() else { return false };
        self.outcome = match result {
            Ok(SaveOutcome::Done(id)) => {
                session.link.saved = Some((self.register, id));
                for field in &mut self.fields {
                    field.earlier.clone_from(&field.text);
                }
                Ok(())
            }
            Ok(SaveOutcome::Overtaken(row)) => Err(self.take_over(row)),
            Err(error) => Err(error),
        };
        self.outcome.is_ok()
    }

    /// Takes another seat's changes, keeps what this user has typed over them, and says what they are.
    fn take_over(&mut self, row: Row) -> Error {
        let columns = self.register.table().columns;
        let mut changes = Vec::new();
        for field in &mut self.fields {
            let Some(at) = columns.iter().position(|column| column.key == field.column.key) else { continue };
            let theirs = as_typed(&field.column, &row.cells[at], self.language);
            if theirs != field.earlier {
                changes.push(format!(
                    "{}: {}",
                    field.column.title(self.language),
                    field.column.show(&row.cells[at], self.language)
                ));
            }
            if field.text == field.earlier {
                field.text.clone_from(&theirs);
            }
            field.earlier = theirs;
        }
        self.row = Some(row);
        Error::input(msg!("store-overtaken", changes = changes.join("; ")))
    }

    /// Under a form that stays on a page, with any error.
    pub fn save_button(&mut self, ui: &mut Ui, session: &mut Session) {
        self.has_been_saved(session);
        store::shown(ui, &self.outcome);
        ui.add_space(8.0);
        let is_ready = self.is_changed() && !self.saving.is_running();
        if ui.add_enabled(is_ready, widgets::primary(ui, &tr!(self.language, "store-save"))).clicked() {
            self.save(session);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        self.show_some(ui, session, |_| true, "");
    }

    /// Shows the fields whose keys are `wanted`. `blank` says what an empty one stands for.
    pub fn show_some(&mut self, ui: &mut Ui, session: &mut Session, wanted: impl Fn(&str) -> bool, blank: &str) {
        let language = session.language;
        let process = self.fields.iter().find(|field| field.column.key == "process").map(|field| field.text.clone());
        let applies = |field: &Field| {
            let processes = field.column.processes;
            processes.is_empty()
                || !field.text.is_empty()
                || process.as_deref().is_none_or(|code| processes.contains(&code))
        };
        egui::Grid::new(self.register.name()).num_columns(2).min_col_width(170.0).show(ui, |ui| {
            for field in self.fields.iter_mut().filter(|field| wanted(field.column.key) && applies(field)) {
                let title = field.column.title(language);
                ui.label(if field.column.required { format!("{title} *") } else { title.clone() });
                ui.spacing_mut().combo_width = FIELD;
                match field.column.holds {
                    Type::Choice(choices) => choice(
                        ui,
                        &title,
                        &mut field.text,
                        choices,
                        (!field.column.required && field.column.usual.is_none()).then_some(blank),
                    ),
                    _ if field.column.key == "post" => {
                        drop(post_list::show(ui, &mut field.text).accessible_name(&title))
                    }
                    _ if field.column.key == "drawing" => drawing(ui, session, field, &self.chosen),
                    holds => {
                        let hint =
                            if let Type::Date = holds { tr!(language, "store-date-hint") } else { blank.to_owned() };
                        let edit = ui
                            .add(TextEdit::singleline(&mut field.text).hint_text(hint).desired_width(FIELD))
                            .accessible_name(&title);
                        if !self.focused && !ui.is_sizing_pass() && ui.is_visible() {
                            edit.request_focus();
                            self.focused = true;
                        }
                        if let Type::Link(register) = holds {
                            suggest(&edit, field, register, session);
                        }
                    }
                }
                ui.end_row();
            }
        });
    }
}

fn as_typed(column: &Column, cell: &serde_json::Value, language: Language) -> String {
    match column.holds {
        Type::Choice(_) => cell.as_str().unwrap_or_default().to_owned(),
        _ => column.show(cell, language),
    }
}

/// A list of a column's fixed values. `code` is that of the one chosen. With `blank` it may be none, which is called
/// so, or else shown as a dash.
pub(super) fn choice(ui: &mut Ui, label: &str, code: &mut String, choices: &[Choice], blank: Option<&str>) {
    let language = widgets::language(ui);
    let named = choices.iter().map(|(code, name)| ((*code).to_owned(), name().to_text(language)));
    let options: Vec<(String, String)> = blank
        .map(|name| (String::new(), if name.is_empty() { "—" } else { name }.to_owned()))
        .into_iter()
        .chain(named)
        .collect();
    ui.spacing_mut().combo_width = ui.spacing().combo_width.min(ui.available_width());
    widgets::choice(ui, label, code, &options);
}

fn drawing(ui: &mut Ui, session: &mut Session, field: &mut Field, chosen: &Rc<RefCell<Option<String>>>) {
    if let Some(path) = chosen.take() {
        field.text = path;
    }
    ui.horizontal(|ui| {
        let title = field.column.title(session.language);
        ui.add(TextEdit::singleline(&mut field.text).desired_width(FIELD - 70.0)).accessible_name(&title);
        if ui.button(tr!(session.language, "drawings-choose")).clicked() {
            let chosen = chosen.clone();
            session.choose(title, Choose::Files(crate::import::DRAWING_EXTENSIONS), move |_, paths| {
                drop(chosen.replace(Some(paths[0].to_string_lossy().into_owned())))
            });
        }
    });
}

/// Under a field that names a row of another register, the rows that its text finds.
fn suggest(edit: &egui::Response, field: &mut Field, register: Register, session: &mut Session) {
    let id = edit.id.with("suggestions");
    // The list must outlive the field's focus, which a click on it takes away.
    let under_pointer =
        edit.ctx.pointer_hover_pos().and_then(|at| edit.ctx.layer_id_at(at)).is_some_and(|layer| layer.id == id);
    if !edit.has_focus() && !under_pointer {
        return;
    }
    let found = field.suggestions.latest(session, field.text.clone(), move |shop, text| {
        let mut query = Query::search(text);
        query.limit = Some(100);
        let rows = shop.list(register, &query)?;
        let text = |row, key| rows.cell(row, key).as_str().unwrap_or_default().to_owned();
        let about = |row| if register == Register::Items { text(row, "name") } else { String::new() };
        Ok((0..rows.rows.len()).map(|row| (text(row, register.table().identity[0]), about(row))).collect())
    });
    let Some((_, Ok(found))) = found else { return };
    let wanted = !found.is_empty() && found.iter().all(|(name, _)| *name != field.text);
    Popup::from_response(edit).id(id).open(wanted).width(FIELD).show(|ui| {
        egui::ScrollArea::vertical().max_height(180.0).auto_shrink([false, true]).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for (name, about) in found.iter() {
                let button =
                    egui::Button::selectable(false, format!("{name}  {about}").trim_end()).sense(egui::Sense::CLICK);
                if ui.add(button.truncate().min_size(egui::vec2(ui.available_width(), 0.0))).clicked() {
                    field.text.clone_from(name);
                }
            }
        });
    });
}
