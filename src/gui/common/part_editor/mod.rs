//! The editor of one part: its holes, edges, corners, scale, technology and marking.

mod cutting;
mod draft;
mod edges;
mod holes;
mod marking;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use egui::{Key, Modifiers, Ui};

use self::draft::Draft;
use super::{drawings, scaling};
use crate::edit::part::{self as edits};
use crate::edit::revision;
use crate::geometry::{Pose, Shape};
use crate::gui::base::panels::form_and_picture;
use crate::gui::canvas::{Canvas, Scene};
use crate::gui::task::Cached;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::model::{Part, Plan};
use crate::report::picture::{Form, Ink};
use crate::report::{figures, layout_picture};
use crate::route;
use crate::text::{Language, Message, Warning, tr};

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Holes,
    Edges,
    Corners,
    Cutting,
    Marking,
    Scale,
}

#[derive(Default)]
struct Tabs {
    current: Tab,
    holes: holes::Holes,
    edges: edges::Edges,
    corners: edges::Corners,
    cutting: cutting::Cuts,
    /// What the longer side is to become.
    true_size: Option<f64>,
}

/// What follows from one state of the part.
struct Review {
    scene: Scene,
    fault: Option<Message>,
    breaks_outline: bool,
    of_marking: Vec<Warning>,
}

struct Editor {
    /// Its job says how the part would be cut and marked.
    plan: Arc<Plan>,
    /// Chooses the part's colour.
    number: usize,
    draft: Draft,
    /// The part as the forms and the mouse change it in this frame.
    part: Part,
    tabs: Tabs,
    canvas: Canvas,
    review: Cached<u64, Rc<Review>>,
    refusal: Option<Message>,
    /// The parts of the drawing, once it has been read again.
    redrawn: Rc<RefCell<Vec<Part>>>,
}

/// For the part with this number in the plan. `then` gets it if the user has changed it.
pub(in crate::gui) fn open(
    session: &mut Session,
    plan: Arc<Plan>,
    number: usize,
    then: impl FnOnce(&mut Session, Part) + 'static,
) {
    let draft = Draft::new(&plan.job.parts[number]);
    let title = tr!(session.language, "editor-title", part = &draft.part().id);
    let mut editor = Editor {
        plan,
        number,
        part: draft.part().clone(),
        draft,
        tabs: Tabs::default(),
        canvas: Canvas::default(),
        review: Cached::default(),
        refusal: None,
        redrawn: Rc::default(),
    };
    let mut then = Some(then);
    session.dialog(title, 1240.0, move |ui, session| {
        let answer = editor.show(ui, session);
        if let Some(then) = then.take_if(|_| answer == Some(true)) {
            then(session, editor.draft.finished());
        }
        answer.is_none()
    });
    session.set_dialog_topic("parts.md");
}

impl Editor {
    fn show(&mut self, ui: &mut Ui, session: &mut Session) -> Option<bool> {
        self.take_keys(ui);
        self.part = self.draft.part().clone();
        self.take_redrawn();
        self.tab_bar(ui);
        form_and_picture(ui, 340.0, self, |ui, editor| editor.form(ui), |ui, editor| editor.picture(ui));
        if self.draft.take(&self.part, ui.ctx().dragged_id()) {
            self.refusal = None;
            ui.ctx().request_repaint();
        }
        self.foot(ui, session)
    }

    fn take_keys(&mut self, ui: &Ui) {
        if ui.ctx().text_edit_focused()
            || ui.ctx().any_popup_open()
            || !ui.memory(|memory| memory.allows_interaction(ui.layer_id()))
        {
            return;
        }
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        if pressed(Modifiers::COMMAND, Key::Y) || pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) {
            self.step(Draft::redo);
        } else if pressed(Modifiers::COMMAND, Key::Z) {
            self.step(Draft::undo);
        } else if self.draft.can_undo() && pressed(Modifiers::NONE, Key::Escape) {
            // It would close the dialog, and the work with it.
            self.forget_choices();
        }
    }

    fn step(&mut self, step: fn(&mut Draft)) {
        step(&mut self.draft);
        self.forget_choices();
    }

    fn forget_choices(&mut self) {
        self.tabs.holes.forget();
        self.tabs.edges.chosen.clear();
        self.tabs.corners.chosen.clear();
        self.tabs.cutting.contour = 0;
        self.tabs.true_size = None;
        self.refusal = None;
    }

    /// Of several parts in the drawing, it is the one of the same name or else of the nearest size.
    fn take_redrawn(&mut self) {
        let unlikeness =
            |found: &Part| (found.id != self.part.id, (found.shape.area() - self.part.shape.area()).abs() as u64);
        if let Some(found) = self.redrawn.take().into_iter().min_by_key(unlikeness) {
            self.part = revision::redrawn(&self.part, &found);
            self.forget_choices();
        }
    }

    fn tab_bar(&mut self, ui: &mut Ui) {
        let language = widgets::language(ui);
        let tabs = [
            (Tab::Holes, tr!(language, "editor-holes")),
            (Tab::Edges, tr!(language, "editor-edges")),
            (Tab::Corners, tr!(language, "editor-corners")),
            (Tab::Cutting, tr!(language, "editor-cutting")),
            (Tab::Marking, tr!(language, "editor-marking")),
            (Tab::Scale, tr!(language, "editor-scale")),
        ];
        ui.horizontal(|ui| {
            for (tab, name) in tabs {
                if ui.selectable_value(&mut self.tabs.current, tab, name).changed() {
                    self.forget_choices();
                }
            }
            ui.separator();
            let size = figures::size(self.part.shape.bounds().size(), language);
            ui.weak(tr!(language, "editor-facts", size = size, holes = self.part.shape.holes().len()));
        });
    }

    fn review(&mut self) -> Rc<Review> {
        let part = self.draft.part();
        let make = || {
            let fault = edits::fault(part);
            let mut of_marking = Vec::new();
            let mut picture = layout_picture::part(part, self.number);
            if fault.is_some() {
                // Contours that cross cannot be filled.
                picture.figures[0].form = Form::Area(Shape::new(part.shape.outline().clone(), []), Pose::IDENTITY);
                for hole in part.shape.holes() {
                    picture.add(Ink::Note, Form::Line(hole.to_curve()));
                }
            } else if self.plan.job.cutting.clone().unwrap_or_default().marks_text_on(part) {
                for line in route::texts_of(&self.plan.job, part, &mut of_marking) {
                    picture.line(Ink::Marked, &line);
                }
            }
            let breaks_outline = fault.is_some() && edits::holes::break_outline(part);
            Rc::new(Review { scene: picture.into(), fault, breaks_outline, of_marking })
        };
        self.review.get(self.draft.revision(), make).clone()
    }

    fn form(&mut self, ui: &mut Ui) {
        let review = self.review();
        let Self { part, tabs, plan, .. } = self;
        let outcome = match tabs.current {
            Tab::Holes => tabs.holes.form(ui, part),
            Tab::Edges => tabs.edges.form(ui, part),
            Tab::Corners => tabs.corners.form(ui, part),
            Tab::Cutting => {
                tabs.cutting.form(ui, part, &plan.job);
                Ok(())
            }
            Tab::Marking => {
                marking::form(ui, part, &review.of_marking);
                Ok(())
            }
            Tab::Scale => {
                scale_form(ui, part, &mut tabs.true_size);
                Ok(())
            }
        };
        self.refusal = outcome.err().or(self.refusal.take());
        ui.add_space(6.0);
        if let Some(fault) = &review.fault {
            self.offer_joining(ui, fault, review.breaks_outline);
        }
        if let Some(refusal) = &self.refusal {
            widgets::refusal(ui, refusal);
        }
    }

    fn offer_joining(&mut self, ui: &mut Ui, fault: &Message, breaks_outline: bool) {
        let language = widgets::language(ui);
        let ways = match breaks_outline {
            true => vec![(false, tr!(language, "editor-join-notch")), (true, tr!(language, "editor-join-lug"))],
            false => vec![(false, tr!(language, "editor-join"))],
        };
        widgets::banner(ui, Palette::of(ui.ctx()).fault, |ui| {
            ui.label(widgets::sentence(&fault.to_text(language)));
            for (adds_metal, name) in ways {
                if ui.button(name).clicked() {
                    let outcome = edits::holes::join_overlaps(&mut self.part, adds_metal);
                    self.forget_choices();
                    self.refusal = outcome.err();
                }
            }
        });
    }

    fn picture(&mut self, ui: &mut Ui) {
        let review = self.review();
        let stage = self.canvas.show(ui, &review.scene);
        stage.draw_zero();
        if let Some(at) = review.fault.as_ref().and_then(Message::place) {
            stage.alert(at.into(), stage.palette.fault);
        }
        let Self { part, tabs, .. } = self;
        match tabs.current {
            Tab::Holes => tabs.holes.point(ui, &stage, part),
            Tab::Edges => tabs.edges.point(&stage, part),
            Tab::Corners => tabs.corners.point(&stage, part),
            Tab::Cutting => tabs.cutting.point(&stage, part),
            Tab::Marking => marking::point(&stage, part),
            Tab::Scale => {}
        }
    }

    fn foot(&mut self, ui: &mut Ui, session: &mut Session) -> Option<bool> {
        let language = session.language;
        let is_ready = self.draft.can_undo() && self.review().fault.is_none();
        widgets::foot(ui, |ui| {
            let cancelled = ui.add(widgets::plain(&tr!(language, "window-cancel"))).clicked();
            let accepted = ui.add_enabled(is_ready, widgets::primary(ui, &tr!(language, "editor-apply"))).clicked();
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                self.history_buttons(ui, language);
                let source = self.part.source.clone();
                let again = ui.add_enabled(source.is_some(), widgets::plain(&tr!(language, "editor-drawing")));
                let again = again.on_disabled_hover_text(tr!(language, "editor-no-drawing"));
                if let Some(source) = source
                    && again.on_hover_text(&source.file).clicked()
                {
                    drawings::read_again(session, &source, self.redrawn.clone());
                }
            });
            (accepted || cancelled).then_some(accepted)
        })
    }

    fn history_buttons(&mut self, ui: &mut Ui, language: Language) {
        let button = |ui: &mut Ui, is_on: bool, symbol: &str, name: String| {
            ui.add_enabled_ui(is_on, |ui| widgets::symbol_button(ui, symbol, &name)).inner.clicked()
        };
        if button(ui, self.draft.can_undo(), "↶", tr!(language, "menu-undo")) {
            self.step(Draft::undo);
        }
        if button(ui, self.draft.can_redo(), "↷", tr!(language, "menu-redo")) {
            self.step(Draft::redo);
        }
    }
}

fn scale_form(ui: &mut Ui, part: &mut Part, true_size: &mut Option<f64>) {
    let side = part.shape.bounds().span();
    ui.weak(tr!(widgets::language(ui), "editor-scale-advice"));
    if let Some(factor) = scaling::form(ui, side, true_size.get_or_insert(side), None) {
        edits::scale(part, factor);
        *true_size = None;
    }
}
