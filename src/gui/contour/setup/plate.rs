//! The dialog for one plate: its taped shape, the margin of each edge, and its clamps and defects.

use egui::{PointerButton, Ui};

use crate::geometry::{Bounds, Contour, Point, Shape};
use crate::gui::base::figures;
use crate::gui::base::panels::form_and_picture;
use crate::gui::canvas::{Canvas, Scene};
use crate::gui::common::taping;
use crate::gui::task::Cached;
use crate::gui::{Session, theme, widgets};
use crate::limits;
use crate::model::{Described, EdgeMargins, Job, KeepOut, Plan, Stock};
use crate::report::layout_picture;
use crate::report::picture::{Ink, Label};
use crate::text::{Language, Message, tr};

/// A smaller zone is a slip of the mouse, mm.
const LEAST_ZONE: f64 = 2.0;

struct Plate {
    stock: Stock,
    /// The job's.
    margin: f64,
    draws_clamps: bool,
    drawn_from: Option<Point>,
    /// The zone whose figures show.
    chosen: Option<usize>,
    canvas: Canvas,
    scene: Cached<Stock, Scene>,
}

/// `then` gets the stock as the user has left it.
pub(super) fn ask(session: &mut Session, stock: Stock, then: impl FnOnce(&mut Session, Stock) + 'static) {
    let language = session.language;
    let title = tr!(language, "plate-title", stock = &stock.id);
    let mut plate = Plate {
        stock: Stock { placed: Vec::new(), ..stock.clone() },
        margin: session.plan().job.margin,
        draws_clamps: true,
        drawn_from: None,
        chosen: None,
        canvas: Canvas::default(),
        scene: Cached::default(),
    };
    let mut then = Some(then);
    session.dialog(title, 1180.0, move |ui, session| {
        form_and_picture(ui, 350.0, &mut plate, |ui, plate| plate.form(ui), |ui, plate| plate.picture(ui));
        let is_shaped = plate.stock.taped.as_ref().is_none_or(|taped| taped.shape().is_ok());
        let answer =
            widgets::accept_or_cancel(ui, &tr!(language, "editor-apply"), is_shaped && plate.fault().is_none());
        if let Some(then) = then.take_if(|_| answer == Some(true)) {
            then(session, Stock { placed: stock.placed.clone(), ..plate.stock.clone() });
        }
        answer.is_none()
    });
}

impl Plate {
    fn fault(&self) -> Option<Message> {
        let alone = Plan::new(Job { stock: vec![self.stock.clone()], ..Job::default() });
        alone.validate().err().map(|error| error.cause().clone())
    }

    fn form(&mut self, ui: &mut Ui) {
        let language = widgets::language(ui);
        if let Some(taped) = &mut self.stock.taped {
            taping::form(ui, taped);
            self.stock.shape = taped.shape().ok().or(self.stock.shape.take());
        }
        let is_open = self.stock.taped.is_none() || self.stock.margins != EdgeMargins::default();
        widgets::folding(ui, &tr!(language, "plate-margins"), is_open, |ui| {
            for figure in EdgeMargins::FIGURES {
                let mut margin = (figure.get)(&self.stock.margins).unwrap_or(self.margin);
                if figures::value(ui, figure.field, &mut margin).changed() {
                    (figure.set)(&mut self.stock.margins, (margin != self.margin).then_some(margin));
                }
            }
        });
        if !self.stock.is_strip() {
            self.zones_form(ui, language);
        }
        if let Some(fault) = self.fault() {
            widgets::refusal(ui, &fault);
        }
    }

    fn zones_form(&mut self, ui: &mut Ui, language: Language) {
        widgets::section(ui, &tr!(language, "plate-zones"));
        ui.weak(tr!(language, "plate-zones-advice"));
        ui.horizontal(|ui| {
            ui.radio_value(&mut self.draws_clamps, true, widgets::sentence(&tr!(language, "plate-clamp")));
            ui.radio_value(&mut self.draws_clamps, false, widgets::sentence(&tr!(language, "plate-defect")));
            if ui.button(tr!(language, "plate-add-zone")).clicked() {
                self.add_zone(Bounds::around([Point::ORIGIN, Point::new(100.0, 50.0)]));
            }
        });
        let mut removed = None;
        for (number, zone) in self.stock.zones.iter_mut().enumerate() {
            let is_chosen = self.chosen == Some(number);
            ui.horizontal(|ui| {
                let name = format!("{}. {}", number + 1, widgets::sentence(&zone.name().to_text(language)));
                if ui.selectable_label(is_chosen, theme::bold(name)).clicked() {
                    self.chosen = (!is_chosen).then_some(number);
                }
                if widgets::symbol_button(ui, "✕", &tr!(language, "store-delete")).clicked() {
                    removed = Some(number);
                }
            });
            if is_chosen {
                ui.push_id(number, |ui| figures::all(ui, zone));
            }
        }
        if let Some(number) = removed {
            self.stock.zones.remove(number);
            self.chosen = None;
        }
        if self.stock.count != Some(1) && self.stock.zones.iter().any(|zone| !zone.clamp) {
            ui.colored_label(theme::Palette::of(ui.ctx()).warning, tr!(language, "plate-zones-on-each"));
        }
    }

    fn add_zone(&mut self, drawn: Bounds) {
        if drawn.size().x.min(drawn.size().y) >= LEAST_ZONE && self.stock.zones.len() < limits::KEEP_OUTS {
            self.chosen = Some(self.stock.zones.len());
            self.stock.zones.push(KeepOut::new(drawn, self.draws_clamps));
        }
    }

    fn picture(&mut self, ui: &mut Ui) {
        let language = widgets::language(ui);
        let scene = self.scene.get(self.stock.clone(), || scene(&self.stock, self.margin, language));
        let stage = self.canvas.show(ui, scene);
        stage.draw_zero();
        if let Some(zone) = self.chosen.map(|number| self.stock.zones[number]) {
            stage.trace(Contour::rectangle(zone.body()).edges(), (2.5, stage.palette.accent));
        }
        let Some(pointer) = stage.pointer().filter(|_| !self.stock.is_strip()) else { return };
        if stage.response.clicked() {
            self.chosen =
                self.stock.zones.iter().rposition(|zone| zone.bounds().grown(stage.reach()).contains(pointer));
        }
        self.drawn_from = stage.drag_origin(ui).or(self.drawn_from);
        let Some(from) = self.drawn_from else { return };
        let drawn = Bounds::around([stage.rounded(from), stage.rounded(pointer)]);
        stage.trace(Contour::rectangle(drawn).edges(), (2.0, stage.palette.warning));
        if !stage.response.dragged_by(PointerButton::Primary) {
            self.drawn_from = None;
            self.add_zone(drawn);
        }
    }
}

fn scene(stock: &Stock, margin: f64, language: Language) -> Scene {
    let far = stock.far_corner();
    let length = if stock.is_strip() { 2.0 * far.y } else { far.x };
    let shape = stock.shape.clone().unwrap_or_else(|| Shape::rectangle(length, far.y));
    let mut picture = taping::picture(&shape, language);
    let margins = stock.margins.or(margin);
    for edge in shape.edges() {
        let inner = edge.beside(-margins.facing(edge.direction_at(0.5).left()));
        picture.line(Ink::Idle, inner.as_slice());
    }
    layout_picture::add_keep_outs(&mut picture, &stock.zones);
    for (number, zone) in (1_usize..).zip(&stock.zones) {
        picture.labels.push(Label {
            ink: Ink::Note,
            text: number.to_string(),
            at: zone.body().centre(),
            room: zone.width,
            extent: f64::MAX,
        });
    }
    picture.into()
}
