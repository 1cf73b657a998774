//! Pictures on screen: a canvas that zooms and pans, and thumbnails.

mod heat_scale;
mod mesh;
mod scene;

use egui::{Align2, FontId, Painter, PointerButton, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2, pos2, vec2};
pub(in crate::gui) use heat_scale::heat_colour;
pub(in crate::gui) use scene::{Look, Scene};

use super::theme::Palette;
use super::widgets;
use crate::geometry::{Bounds, Edge, Point, Shape, Vector};
use crate::text::tr;

/// Which piece of the plane a rectangle of the screen shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::gui) struct View {
    pub rect: Rect,
    pub centre: Point,
    /// Points of the screen to a mm.
    pub scale: f64,
}

impl View {
    pub fn fitting(bounds: Bounds, rect: Rect, border: f32) -> Self {
        let bounds = if bounds.is_empty() { Bounds::around([Point::ORIGIN]).grown(500.0) } else { bounds };
        let room = (rect.size() - Vec2::splat(2.0 * border)).max(Vec2::splat(1.0));
        let size = bounds.size();
        let scale = (f64::from(room.x) / size.x).min(f64::from(room.y) / size.y).clamp(1e-6, 200.0);
        Self { rect, centre: bounds.centre(), scale }
    }

    pub fn screen(&self, point: Point) -> Pos2 {
        let away = (point - self.centre) * self.scale;
        let middle = self.rect.center();
        pos2(middle.x + away.x as f32, middle.y - away.y as f32)
    }

    pub fn sheet(&self, position: Pos2) -> Point {
        let away = position - self.rect.center();
        self.centre + Vector::new(away.x.into(), (-away.y).into()) / self.scale
    }

    pub fn screen_rect(&self, bounds: Bounds) -> Rect {
        Rect::from_two_pos(self.screen(bounds.min), self.screen(bounds.max))
    }

    pub fn visible(&self) -> Bounds {
        Bounds::around([self.sheet(self.rect.min), self.sheet(self.rect.max)])
    }

    /// The view in which all appears moved `by`.
    pub fn shifted(self, by: Vector) -> Self {
        Self { centre: self.centre - by, ..self }
    }
}

/// The wheel zooms at the cursor, and the middle or right button pans. Until then it shows the whole picture.
#[derive(Default)]
pub(in crate::gui) struct Canvas {
    /// The centre and scale that the user has chosen.
    chosen: Option<(Point, f64)>,
    shown: Option<View>,
}

/// One frame of a canvas, to draw on and to take clicks from.
pub(in crate::gui) struct Stage {
    pub response: Response,
    pub painter: Painter,
    pub view: View,
    pub palette: &'static Palette,
}

impl Canvas {
    pub fn fit(&mut self) {
        self.chosen = None;
    }

    pub fn zoom(&mut self, factor: f64) {
        self.chosen = self.shown.map(|view| (view.centre, view.scale * factor));
    }

    /// Brings a place to the middle, with about `reach` mm showing around it.
    pub fn look_at(&mut self, point: Point, reach: f64) {
        self.chosen =
            self.shown.map(|view| (point, View::fitting(Bounds::around([point]).grown(reach), view.rect, 0.0).scale));
    }

    /// Fills the rest of `ui` with a scene.
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene) -> Stage {
        let stage = self.stage(ui, scene.picture.bounds);
        stage.draw(scene, Look::Plain);
        stage.draw_ruler(ui);
        stage
    }

    /// Fills the rest of `ui` with an empty stage, whose whole is `bounds`.
    pub fn stage(&mut self, ui: &mut Ui, bounds: Bounds) -> Stage {
        let (response, painter) =
            ui.allocate_painter(ui.available_size().max(Vec2::splat(40.0)), Sense::click_and_drag());
        let name = tr!(widgets::language(ui), "window-canvas");
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Canvas, true, &name));
        let whole = View::fitting(bounds, response.rect, 26.0);
        let limited = |scale: f64| scale.clamp(whole.scale / 8.0, whole.scale.max(200.0));
        let mut view = self.chosen.map_or(whole, |(centre, scale)| View { centre, scale: limited(scale), ..whole });
        let before = view;
        if response.dragged_by(PointerButton::Middle) || response.dragged_by(PointerButton::Secondary) {
            view.centre = view.sheet(view.rect.center() - response.drag_delta());
            ui.ctx().set_cursor_icon(egui::CursorIcon::Grabbing);
        }
        if let Some(cursor) = response.hover_pos() {
            let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 220.0).exp());
            if factor != 1.0 {
                let anchor = view.sheet(cursor);
                let scale = limited(view.scale * f64::from(factor));
                view = View { centre: anchor + (view.centre - anchor) * (view.scale / scale), scale, ..view };
            }
        }
        if response.double_clicked_by(PointerButton::Middle) {
            self.chosen = None;
            view = whole;
        } else if view != before {
            self.chosen = Some((view.centre, view.scale));
        }
        self.shown = Some(view);
        let palette = Palette::of(ui.ctx());
        painter.rect_filled(view.rect, 0, palette.table);
        Stage { response, painter, view, palette }
    }
}

impl Stage {
    pub fn draw(&self, scene: &Scene, look: Look) {
        scene.paint(&self.painter, self.view, look);
    }

    /// Where on the sheet the mouse is, while it is over the canvas or drags from it.
    pub fn pointer(&self) -> Option<Point> {
        self.response.interact_pointer_pos().or(self.response.hover_pos()).map(|position| self.view.sheet(position))
    }

    /// Where on the sheet the left button was pressed, in the frame in which that becomes a drag.
    pub fn drag_origin(&self, ui: &Ui) -> Option<Point> {
        if !self.response.drag_started_by(PointerButton::Primary) {
            return None;
        }
        ui.input(|input| input.pointer.press_origin()).map(|origin| self.view.sheet(origin))
    }

    /// How near the mouse must be to pick a thing, mm.
    pub fn reach(&self) -> f64 {
        8.0 / self.view.scale
    }

    /// Draws a run of edges.
    pub fn trace(&self, edges: impl IntoIterator<Item = Edge>, stroke: impl Into<Stroke>) {
        let mut points = Vec::new();
        let mut last = None;
        for edge in edges {
            points.extend(edge.flatten(0.3 / self.view.scale).map(|point| self.view.screen(point)));
            last = Some(self.view.screen(edge.end));
        }
        points.extend(last);
        self.painter.line(points, stroke.into());
    }

    /// Fills a shape with a texture that covers `bounds`, and whose first row lies at their least y.
    pub fn fill_with(&self, shape: &Shape, texture: egui::TextureId, bounds: Bounds) {
        let flattened = mesh::Flattened::new(shape, 0.3 / self.view.scale);
        let vertex = |&corner: &Point| {
            let within = corner - bounds.min;
            let uv = pos2((within.x / bounds.size().x) as f32, (within.y / bounds.size().y) as f32);
            egui::epaint::Vertex { pos: self.view.screen(corner), uv, color: egui::Color32::WHITE }
        };
        let vertices = flattened.corners.iter().map(vertex).collect();
        self.painter.add(egui::Mesh { indices: flattened.triangles, vertices, texture_id: texture });
    }

    /// Text on a plate, above and right of a place, and kept on the canvas.
    pub fn callout(&self, at: Pos2, text: String, colour: egui::Color32) {
        let galley = self.painter.layout(text, FontId::proportional(12.5), colour, 320.0);
        let rect = Align2::LEFT_BOTTOM.anchor_size(at + vec2(14.0, -14.0), galley.size());
        let room = self.view.rect.shrink(8.0);
        let corner = rect.min.min(room.max - rect.size()).max(room.min);
        let plate = Rect::from_min_size(corner, rect.size()).expand(4.0);
        self.painter.rect(plate, 4, self.palette.bar, (1.0, colour), egui::StrokeKind::Inside);
        self.painter.galley(corner, galley, colour);
    }

    /// A point to the whole millimetre, or to a tenth when the picture is large enough to point at one.
    pub fn rounded(&self, point: Point) -> Point {
        let steps = if self.view.scale > 10.0 { 10.0 } else { 1.0 };
        Point::new((point.x * steps).round() / steps, (point.y * steps).round() / steps)
    }

    /// A small cross where X and Y are counted from.
    pub fn draw_zero(&self) {
        let zero = self.view.screen(Point::ORIGIN);
        for arm in [vec2(9.0, 0.0), vec2(0.0, 9.0)] {
            self.painter.line_segment([zero - arm, zero + arm], (1.2, self.palette.text));
        }
        self.painter.text(
            zero + vec2(-4.0, 3.0),
            Align2::RIGHT_TOP,
            "0",
            FontId::proportional(11.5),
            self.palette.text,
        );
    }

    /// A round badge with an exclamation mark.
    pub fn alert(&self, at: Point, colour: egui::Color32) {
        let centre = self.view.screen(at);
        self.painter.circle(centre, 8.0, colour, (1.5, self.palette.sheet));
        self.painter.text(centre, Align2::CENTER_CENTER, "!", super::theme::bold_font(12.0), self.palette.sheet);
    }

    /// A bar of a round length, and the mouse's coordinates.
    pub fn draw_ruler(&self, ui: &Ui) {
        let language = widgets::language(ui);
        let colour = self.palette.weak;
        let font = FontId::proportional(11.5);
        let most = 120.0 / self.view.scale;
        let decade = 10_f64.powf(most.log10().floor());
        let length = [5.0, 2.0].map(|step| step * decade).into_iter().find(|length| *length <= most).unwrap_or(decade);
        let left = self.view.rect.left_bottom() + vec2(10.0, -8.0);
        let right = left + vec2((length * self.view.scale) as f32, 0.0);
        let tick = vec2(0.0, -5.0);
        self.painter.line(vec![left + tick, left, right, right + tick], (1.0, colour));
        let text = format!("{} {}", language.number(length, 2), tr!(language, "unit-mm"));
        self.painter.text(right + vec2(6.0, 2.0), Align2::LEFT_BOTTOM, text, font.clone(), colour);
        if let Some(at) = self.pointer() {
            let text = format!("X {}   Y {}", language.fixed(at.x, 1), language.fixed(at.y, 1));
            self.painter.text(
                self.view.rect.right_bottom() + vec2(-10.0, -6.0),
                Align2::RIGHT_BOTTOM,
                text,
                font,
                colour,
            );
        }
    }
}

/// Draws a whole scene small, without its labels.
pub(in crate::gui) fn thumbnail(ui: &Ui, scene: &Scene, rect: Rect) {
    if ui.is_rect_visible(rect) {
        scene.paint(&ui.painter_at(rect), View::fitting(scene.picture.bounds, rect, 2.0), Look::Thumbnail);
    }
}
