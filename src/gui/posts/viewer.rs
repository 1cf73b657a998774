//! Any NC program beside its path, with its figures; and the post that can be learnt from it.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{CentralPanel, Ui};

use super::editor;
use crate::Result;
use crate::gui::base::panels::side_panel;
use crate::gui::canvas::{Canvas, Scene};
use crate::gui::common::drawings::add_drawings;
use crate::gui::common::listing::Listing;
use crate::gui::theme::Palette;
use crate::gui::{Session, Workspace, widgets};
use crate::planner::SheetPrograms;
use crate::post::{LearntPost, Library, Program};
use crate::report::program;
use crate::text::tr;

/// The sizes of one unit that a program in whole numbers may have, mm.
const STEPS: [f64; 4] = [0.1, 0.01, 0.001, 0.0001];

struct Viewer {
    library: Library,
    file: PathBuf,
    program: Program,
    learnt: LearntPost,
    /// The learnt post is a proposal, not one of the library's.
    learning: bool,
    measures: Vec<(String, String)>,
    listing: Listing,
    scene: Scene,
    canvas: Canvas,
}

pub(super) fn open(
    session: &mut Session,
    library: Library,
    file: PathBuf,
    program: Program,
    learnt: LearntPost,
    learning: bool,
) {
    let sheet = SheetPrograms { programs: vec![program.clone()], steps: learnt.reading.steps.clone() };
    let viewer = Viewer {
        learning: learning || !library.names().iter().any(|name| name == learnt.post.name()),
        measures: program::measures(&learnt.reading, session.language),
        listing: Listing::new(Arc::new(sheet)),
        scene: program::picture(&learnt.reading).into(),
        canvas: Canvas::default(),
        library,
        file,
        program,
        learnt,
    };
    session.open_screen(viewer.program.name.clone(), viewer);
}

impl Workspace for Viewer {
    fn topic(&self, _: &Session) -> &'static str {
        "machines.md#look-at-any-program"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        side_panel(ui, "program", 310.0, |ui| self.panel(ui, session));
        self.listing.show(ui, session);
        CentralPanel::no_frame().show(ui, |ui| self.listing.draw(&self.canvas.show(ui, &self.scene)));
    }
}

impl Viewer {
    fn panel(&self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        let palette = Palette::of(ui.ctx());
        ui.add_space(6.0);
        let current = (!self.learning).then(|| self.learnt.post.name().to_owned());
        let mut chosen = current.clone();
        let names = self.library.names().into_iter().map(|name| (Some(name.clone()), name));
        let options: Vec<_> = [(None, tr!(language, "posts-by-sample"))].into_iter().chain(names).collect();
        widgets::choice_field(ui, &tr!(language, "nc-read-as"), &mut chosen, &options);
        if chosen != current {
            self.read_again(session, chosen, None);
        }
        if self.learning && self.learnt.post.counts_steps() {
            let known = STEPS.iter().position(|step| (step - self.learnt.post.resolution()).abs() < 1e-9).unwrap_or(0);
            let options: Vec<_> = STEPS.iter().map(|step| language.number(*step, 4)).enumerate().collect();
            let mut step = known;
            widgets::choice_field(ui, &tr!(language, "posts-step"), &mut step, &options);
            if step != known {
                self.read_again(session, None, Some(STEPS[step]));
            }
        }
        for (caption, value) in &self.measures {
            widgets::fact(ui, caption, value);
        }
        if let Some(refusal) = &self.learnt.refusal {
            widgets::banner(ui, palette.warning, |ui| ui.label(widgets::sentence(&refusal.to_text(language))));
        } else if self.learning {
            ui.add_space(6.0);
            ui.label(tr!(language, "posts-confirm-picture"));
            if widgets::wide(ui, true, widgets::primary(ui, &tr!(language, "posts-make"))).clicked() {
                editor::open_proposal(session, self.library.clone(), &self.learnt.post);
            }
        }
        if self.learnt.reading.pierces() > 0
            && widgets::wide(ui, true, widgets::plain(&tr!(language, "program-take-parts"))).clicked()
        {
            add_drawings(session, vec![self.file.clone()]);
        }
        for note in &self.learnt.notes {
            widgets::banner(ui, palette.warning, |ui| ui.label(note.to_text(language)));
        }
        for (line, warning) in &self.learnt.reading.warnings {
            let text = format!("{}: {}", tr!(language, "place-line", line = *line), warning.to_text(language));
            ui.colored_label(palette.warning, widgets::sentence(&text));
        }
    }

    /// By the post of this name, or else by one learnt anew.
    fn read_again(&self, session: &mut Session, post: Option<String>, step: Option<f64>) {
        let library = self.library.clone();
        let program = self.program.clone();
        let learning = post.is_none();
        let file = self.file.clone();
        let read = move || -> Result<_> {
            let learnt = match post.map(|name| library.find(&name)).transpose()? {
                Some(post) => {
                    let reading = post.read(&program)?;
                    LearntPost::known(post, reading)
                }
                None => library.propose("sample", &program, step)?.proven(&program),
            };
            Ok((library, program, learnt))
        };
        session.background(read, move |session, (library, program, learnt)| {
            open(session, library, file, program, learnt, learning)
        });
    }
}
