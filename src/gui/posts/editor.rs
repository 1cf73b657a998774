//! The post editor: its usual choices or its text on the left, and on the right the test figure as it would be written and cut.

use std::cell::Cell;
use std::rc::Rc;

use egui::{Button, CentralPanel, Panel, RichText, ScrollArea, TextEdit, Ui, vec2};

use super::{form, usb};
use crate::Result;
use crate::gui::base::panels::toolbar;
use crate::gui::canvas::{Canvas, Scene};
use crate::gui::task::Cached;
use crate::gui::theme::{self, Palette};
use crate::gui::{Session, Workspace, widgets};
use crate::model::Job;
use crate::planner::Delivery;
use crate::post::choices::{self, Choice};
use crate::post::{Library, Post, Standing, test_figure, test_material};
use crate::report::{figures, program};
use crate::shop::Shop;
use crate::text::tr;

pub(in crate::gui) struct Editor {
    library: Library,
    /// Whose chart the test figure is cut by.
    machine: Option<String>,
    /// The post to open next, once a question has been answered.
    wanted: Rc<Cell<Option<String>>>,
    shows_text: bool,
    choices: Cached<String, Option<Vec<Choice>>>,
    /// The post that was opened, or last saved; empty for a new one.
    opened: String,
    name: String,
    text: String,
    /// The text as it is in the library.
    kept: String,
    preview: Cached<String, Result<Preview>>,
    canvas: Canvas,
}

struct Preview {
    post: Post,
    program: String,
    scene: Scene,
}

pub(super) fn open_proposal(session: &mut Session, library: Library, post: &Post) {
    let editor = Editor { text: post.text().to_owned(), ..Editor::new(library) };
    session.open_screen(tr!(session.language, "posts-title"), editor);
}

/// The figure is cut as the open order would be, if that has this post and its speeds; else by the shop's chart.
fn test_job(session: &mut Session, post: &Post, machine: Option<&str>) -> Result<Job> {
    let order = &session.document.plan().job;
    let own = order.cutting.as_ref().filter(|cutting| cutting.post == post.name() && cutting.chart.is_some());
    let own = own.filter(|cutting| machine.is_none() || cutting.machine.as_deref() == machine);
    if let Some(mut cutting) = own.cloned() {
        cutting.machine.get_or_insert_with(|| figures::process(cutting.process, session.language));
        return Ok(Job { material: order.material.clone(), cutting: Some(cutting), ..test_figure().0 });
    }
    let shop = session.reference().map_or_else(|| Shop::in_memory().map(Into::into), Ok)?;
    shop.reference_data()?.test_job(post, machine, test_material())
}

fn preview(name: &str, text: &str, machine: Option<&str>, session: &mut Session) -> Result<Preview> {
    let post = Post::parse(name, text)?;
    // A post can be edited with no chart at hand; only saving the figure needs one.
    let job = test_job(session, &post, machine).unwrap_or_else(|_| test_figure().0);
    let (program, reading) = post.try_out_for(&job)?;
    Ok(Preview {
        post,
        program: format!("{}\n\n{}", program.name, program.text()),
        scene: program::picture(&reading).into(),
    })
}

impl Workspace for Editor {
    fn topic(&self, _: &Session) -> &'static str {
        "machines.md#try-the-post"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        let palette = Palette::of(ui.ctx());
        session.hint = tr!(language, "posts-hint");
        if let Some(name) = self.wanted.take() {
            self.open(session, &name);
        }
        let post = self
            .preview
            .get(self.text.clone(), || preview(&self.opened, &self.text, self.machine.as_deref(), session))
            .as_ref()
            .ok()
            .map(|preview| preview.post.clone());
        toolbar(ui, |ui| self.actions(ui, session, post.as_ref()));
        let preview =
            self.preview.get(self.text.clone(), || preview(&self.opened, &self.text, self.machine.as_deref(), session));
        Panel::right("post-preview").default_size(430.0).min_size(300.0).show(ui, |ui| {
            ui.add_space(6.0);
            match preview {
                Err(error) => {
                    drop(widgets::banner(ui, palette.fault, |ui| ui.label(widgets::sentence(&error.to_text(language)))))
                }
                Ok(preview) => {
                    let colour =
                        if preview.post.standing() == Standing::Confirmed { palette.good } else { palette.warning };
                    widgets::banner(ui, colour, |ui| {
                        ui.label(format!(
                            "{}: {}",
                            preview.post.title(),
                            preview.post.standing().label().to_text(language)
                        ))
                    });
                    if let Some(guesses) = preview.post.guesses() {
                        widgets::banner(ui, palette.warning, |ui| ui.label(guesses.to_text(language)));
                    }
                    ui.allocate_ui(vec2(ui.available_width(), 230.0), |ui| self.canvas.show(ui, &preview.scene));
                    ScrollArea::both()
                        .auto_shrink(false)
                        .show(ui, |ui| ui.add(egui::Label::new(RichText::new(&preview.program).monospace()).extend()));
                }
            }
        });
        let faulty = preview.as_ref().err().and_then(crate::Error::line);
        CentralPanel::default().show(ui, |ui| self.contents(ui, faulty));
    }
}

/// The text with its line numbers, and the line at fault marked.
fn source(ui: &mut Ui, text: &mut String, faulty: Option<usize>) {
    let palette = Palette::of(ui.ctx());
    ui.horizontal_top(|ui| {
        ui.add_space(30.0);
        let output = TextEdit::multiline(text).code_editor().desired_width(f32::INFINITY).show(ui);
        let mut line = 1;
        let mut starts_line = true;
        for row in &output.galley.rows {
            let rect = row.rect().translate(output.galley_pos.to_vec2());
            if starts_line {
                let at = egui::pos2(output.galley_pos.x - 12.0, rect.center().y);
                ui.painter().text(at, egui::Align2::RIGHT_CENTER, line, egui::FontId::monospace(10.5), palette.weak);
            }
            if faulty == Some(line) {
                ui.painter().rect_filled(rect.with_max_x(ui.max_rect().right()), 0, palette.fault.gamma_multiply(0.2));
            }
            starts_line = row.ends_with_newline;
            line += usize::from(starts_line);
        }
    });
}

impl Editor {
    fn new(library: Library) -> Self {
        Self {
            library,
            machine: None,
            wanted: Rc::default(),
            shows_text: false,
            choices: Cached::default(),
            opened: String::new(),
            name: String::new(),
            text: String::new(),
            kept: String::new(),
            preview: Cached::default(),
            canvas: Canvas::default(),
        }
    }

    pub fn of_machine(session: &mut Session, machine: &str, post: &str) -> Self {
        let mut editor = Self { machine: Some(machine.to_owned()), ..Self::new(Library::of_user()) };
        editor.open(session, post);
        editor
    }

    /// The name of the post in the library that is being edited.
    pub fn opened(&self) -> &str {
        &self.opened
    }

    pub fn is_changed(&self) -> bool {
        self.text != self.kept
    }

    /// The first post of the library stands in for one that is not there.
    fn open(&mut self, session: &mut Session, name: &str) {
        let name = if self.library.text(name).is_ok() { name.to_owned() } else { self.library.names().swap_remove(0) };
        if let Some(text) = session.checked(self.library.text(&name)) {
            self.kept.clone_from(&text);
            self.text = text;
            self.opened.clone_from(&name);
            self.name = name;
            self.preview = Cached::default();
            self.canvas = Canvas::default();
        }
    }

    /// The form, or the text behind it. A text that cannot be read has no form.
    fn contents(&mut self, ui: &mut Ui, faulty: Option<usize>) {
        let language = widgets::language(ui);
        let usual = self.choices.get(self.text.clone(), || choices::of(&self.text));
        self.shows_text |= usual.is_none();
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.shows_text, false, tr!(language, "posts-usual-choices"));
            ui.selectable_value(&mut self.shows_text, true, tr!(language, "posts-text"));
        });
        ui.add_space(4.0);
        ScrollArea::both().id_salt(self.shows_text).auto_shrink(false).show(ui, |ui| match usual {
            Some(usual) if !self.shows_text => form::show(ui, usual, &mut self.text),
            _ => source(ui, &mut self.text, faulty),
        });
    }

    fn actions(&mut self, ui: &mut Ui, session: &mut Session, post: Option<&Post>) {
        let language = session.language;
        let mut chosen = self.opened.clone();
        let names: Vec<_> = self.library.names().into_iter().map(|name| (name.clone(), name)).collect();
        widgets::choice(ui, &tr!(language, "posts-title"), &mut chosen, &names);
        if chosen != self.opened {
            let wanted = self.wanted.clone();
            let go = move |_: &mut Session| wanted.set(Some(chosen));
            ui.ctx().request_repaint();
            if self.text == self.kept {
                go(session)
            } else {
                session.confirm(tr!(language, "posts-discard-question"), tr!(language, "window-discard"), go)
            }
        }
        ui.label(tr!(language, "posts-save-as"));
        ui.add(TextEdit::singleline(&mut self.name).desired_width(140.0).margin(5))
            .accessible_name(tr!(language, "cli-posts-name"));
        let changed = self.text != self.kept || self.name != self.opened;
        if ui
            .add_enabled(
                post.is_some() && changed && !self.name.trim().is_empty(),
                widgets::primary(ui, &tr!(language, "window-save")),
            )
            .clicked()
        {
            self.save(session, self.text.clone());
        }
        if let Some(post) = post
            && ui.button(tr!(language, "posts-test")).clicked()
        {
            let post = post.clone();
            let job = test_job(session, &post, self.machine.as_deref());
            if let Some(job) = session.checked(job) {
                usb::ask(session, false, move |_, _| Delivery::of_test_figure(&post, job.clone()), |_| {});
            }
        }
        let unconfirmed = post.filter(|post| post.standing() != Standing::Confirmed);
        let confirm = Button::new(theme::bold(tr!(language, "posts-confirm")));
        if ui
            .add_enabled(unconfirmed.is_some() && !self.name.trim().is_empty(), confirm)
            .on_hover_text(tr!(language, "cli-posts-confirm"))
            .clicked()
            && let Some(confirmed) = unconfirmed.and_then(|post| session.checked(post.confirmed()))
        {
            self.save(session, confirmed.text().to_owned());
        }
        if self.library.file(&self.opened).is_some() && ui.button(tr!(language, "posts-remove")).clicked() {
            let library = self.library.clone();
            let name = self.opened.clone();
            let wanted = self.wanted.clone();
            session.confirm(
                tr!(language, "posts-remove-question", post = &name),
                tr!(language, "posts-remove"),
                move |session| {
                    if session.checked(library.remove(&name)).is_some() {
                        wanted.set(Some(name));
                    }
                },
            );
        }
    }

    fn save(&self, session: &mut Session, text: String) {
        let library = self.library.clone();
        let name = self.name.trim().to_owned();
        let language = session.language;
        let question = (name != self.opened && library.file(&name).is_some())
            .then(|| tr!(language, "window-overwrite-question", file = &name));
        let wanted = self.wanted.clone();
        let write = move |session: &mut Session| {
            if let Some(path) = session.checked(Post::parse(&name, &text).and_then(|post| library.save(&post))) {
                session.notify(tr!(language, "post-saved", path = path.display().to_string()));
                wanted.set(Some(name));
            }
        };
        match question {
            Some(question) => session.confirm(question, tr!(language, "window-overwrite"), write),
            None => write(session),
        }
    }
}
