//! Parts in the hand. The document changes only when they are let go.

use egui::{Modifiers, Pos2, Rect, Ui, vec2};

use crate::edit::carry::{self, Landing, Source};
use crate::edit::space::{Clash, Group, Space};
use crate::edit::{arrange, snap};
use crate::geometry::{Point, Vector};
use crate::gui::canvas::{Look, Scene, Stage, View};
use crate::gui::contour::view::{Board, Focus};
use crate::gui::{Session, widgets};
use crate::model::{Job, Placement};
use crate::report::layout_picture;
use crate::report::picture::Picture;
use crate::text::msg;

pub(super) struct Held {
    placements: Vec<Placement>,
    group: Group,
    scene: Scene,
    /// `None` for new parts and copies.
    source: Option<Source>,
    /// The document's edition when they were taken. If it changes, the indices mean nothing.
    edition: u64,
    /// The point of them that is under the mouse.
    grip: Point,
    /// With the number of the sheet that it is of.
    space: Option<(usize, Space)>,
    /// The shift at which they last lay clear.
    clear: Option<Vector>,
    /// The mouse's last place, with where that put them.
    last: Option<(Point, Lying)>,
    turning: Option<Turning>,
}

/// Where held parts lie over the sheet, and what is wrong with that.
#[derive(Clone, Copy)]
pub(super) struct Lying {
    pub shift: Vector,
    clash: Option<Clash>,
}

/// Parts that are being turned by their handle.
struct Turning {
    original: Vec<Placement>,
    centre: Point,
}

impl Held {
    pub fn new(session: &Session, placements: Vec<Placement>, grip: Point, source: Option<Source>) -> Self {
        let job = &session.plan().job;
        Self {
            group: Group::new(job, &placements),
            scene: scene_of(job, &placements),
            placements,
            source,
            edition: session.document.edition(),
            grip,
            space: None,
            clear: None,
            last: None,
            turning: None,
        }
    }

    /// From now on the mouse turns the parts about `centre`, and does not move them.
    pub fn start_turning(&mut self, centre: Point) {
        self.turning = Some(Turning { original: self.placements.clone(), centre });
    }

    pub fn is_turning(&self) -> bool {
        self.turning.is_some()
    }

    pub fn is_lifted_from_a_sheet(&self) -> bool {
        self.source.is_some()
    }

    pub fn is_outdated(&self, session: &Session) -> bool {
        self.edition != session.document.edition()
    }

    /// Turns the parts about the mouse by `degrees`, or to the next angle that the order allows.
    pub fn turn_in_hand(&mut self, job: &Job, degrees: f64) {
        if !self.is_turning()
            && let Some(degrees) = arrange::allowed_turn(job, &self.placements, degrees, true)
        {
            self.reshape(job, arrange::turned(&self.placements, self.grip, degrees));
        }
    }

    /// Where they lie with the mouse at `pointer`.
    pub fn follow(&mut self, board: &Board, pointer: Point, modifiers: Modifiers) -> Lying {
        let job = &board.plan.job;
        if let Some((last, lying)) = self.last
            && last == pointer
        {
            return lying;
        }
        if let Some(Turning { original, centre }) = &self.turning {
            let step = if modifiers.shift { 15.0 } else { 0.5 };
            let swept = (self.grip - *centre).angle_to(pointer - *centre).to_degrees();
            let wish = (swept / step).round() * step;
            let degrees = arrange::allowed_turn(job, original, wish, false).unwrap_or_default();
            self.reshape(job, arrange::turned(original, *centre, degrees));
        }
        let lifted = self.source.as_ref().filter(|source| source.layout == board.number);
        self.space.take_if(|(sheet, _)| *sheet != board.number);
        let (_, space) = self.space.get_or_insert_with(|| {
            let space = Space::around(job, board.layout(), lifted.map_or(&[], |source| &source.placements));
            self.clear = lifted.and_then(|_| space.nearest_clear(&self.group, Vector::ZERO, 0.01));
            (board.number, space)
        });
        let target = if self.turning.is_some() { Vector::ZERO } else { pointer - self.grip };
        let mut lying = if modifiers.alt || self.turning.is_some() {
            Lying { shift: target, clash: space.clash(&self.group, target) }
        } else {
            let (shift, clash) = space.follow(&self.group, self.clear, target);
            Lying { shift, clash }
        };
        self.clear = lying.clash.is_none().then_some(lying.shift);
        if !modifiers.alt && self.turning.is_none() {
            let lifted = lifted.map_or(&[][..], |source| &source.placements);
            // A gap that is just wide enough for shared cuts has no clear place.
            let from = self.clear.unwrap_or(target);
            let snapped = snap::to_shared_cut(job, board.layout(), lifted, &self.placements, from);
            lying = snapped.map_or(lying, |shift| Lying { shift, clash: None });
        }
        self.last = Some((pointer, lying));
        lying
    }

    pub fn let_go(&self, session: &mut Session, focus: &mut Focus, landing: Landing) {
        let name = match landing {
            Landing::Off => msg!("command-delete"),
            _ if self.source.is_none() => msg!("change-place"),
            _ if self.is_turning() => msg!("change-turn"),
            _ => msg!("change-move"),
        };
        if let Landing::At { layout, .. } | Landing::Anywhere { layout } = landing {
            focus.show_sheet(layout);
        }
        focus
            .change(session, name, |plan, _, _| carry::put_down(plan, &self.placements, self.source.as_ref(), landing));
    }

    /// Draws the parts where they lie on the sheet.
    pub fn draw(&self, ui: &Ui, stage: &Stage, job: &Job, lying: Lying, mouse: Pos2) {
        let language = widgets::language(ui);
        let look = if lying.clash.is_some() { Look::Faulty } else { Look::Selected };
        self.scene.paint(&stage.painter, stage.view.shifted(lying.shift), look);
        let mut lines = Vec::new();
        if self.is_turning() {
            lines.extend(self.placements.first().map(|first| format!("{}°", language.number(first.angle, 1))));
        }
        lines.extend(lying.clash.map(|clash| widgets::sentence(&clash.reason(job).to_text(language))));
        if !lines.is_empty() {
            let colour = if lying.clash.is_some() { stage.palette.fault } else { stage.palette.text };
            stage.callout(mouse, lines.join("\n"), colour);
        }
    }

    /// Draws the parts small at the mouse, while it is off the canvas.
    pub fn draw_small(&self, ui: &Ui, mouse: Pos2) {
        let painter = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, egui::Id::unique("held")));
        let view = View::fitting(self.group.bounds, Rect::from_center_size(mouse, vec2(56.0, 56.0)), 2.0);
        self.scene.paint(&painter, view, Look::Selected);
    }

    fn reshape(&mut self, job: &Job, placements: Vec<Placement>) {
        self.group = Group::new(job, &placements);
        self.scene = scene_of(job, &placements);
        self.placements = placements;
        self.clear = None;
        self.last = None;
    }
}

fn scene_of(job: &Job, placements: &[Placement]) -> Scene {
    let mut picture = Picture::default();
    layout_picture::add_placements(&mut picture, job, placements);
    picture.into()
}
