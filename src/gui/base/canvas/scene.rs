//! A picture with its triangles, which are made again only when the view changes.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use egui::{Color32, FontId, Painter, Pos2, vec2};

use super::mesh::{Flattened, MeshBuilder, Pen};
use super::{View, heat_colour};
use crate::geometry::{Bounds, Point, Pose, Shape};
use crate::gui::task::Cached;
use crate::gui::theme::Palette;
use crate::report::picture::{Figure, Form, Ink, Picture, arrowhead, shape_identity};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::gui) enum Look {
    Plain,
    /// Parts pale, so that a route shows over them.
    Pale,
    /// The same with nothing filled, to go over a layer of heat.
    Unfilled,
    Selected,
    Faulty,
    /// Lines that the tool has cut already.
    Done,
    Thumbnail,
    /// Parts alone, in the colours of heat. The number of their ink is in K.
    Heat,
}

pub(in crate::gui) struct Scene {
    pub picture: Picture,
    /// Keyed by the view, the look and the theme's sheet colour.
    drawn: RefCell<Cached<(View, Look, Color32), Drawn>>,
}

struct Drawn {
    mesh: Arc<egui::Mesh>,
    /// Each text, size and colour, with all the places where it stands.
    labels: HashMap<(String, u8, Color32), Vec<Pos2>>,
}

impl From<Picture> for Scene {
    fn from(picture: Picture) -> Self {
        Self { picture, drawn: RefCell::default() }
    }
}

impl Scene {
    pub fn paint(&self, painter: &Painter, view: View, look: Look) {
        let palette = Palette::of(painter.ctx());
        let mut drawn = self.drawn.borrow_mut();
        let drawn = drawn.get((view, look, palette.sheet), || {
            let mesh = MeshBuilder::new(view.rect, painter.pixels_per_point());
            let visible = view.visible();
            let mut scene_painter = ScenePainter { mesh, view, visible, look, palette, shapes: HashMap::new() };
            for figure in &self.picture.figures {
                scene_painter.figure(figure);
            }
            let mut labels: HashMap<_, Vec<_>> = HashMap::new();
            if look != Look::Thumbnail {
                for (label, at, size) in self.picture.legible_labels(visible, view.scale, 10.0, 16.0) {
                    let colour = if let Ink::Part(_) = label.ink {
                        scene_painter.label_colour()
                    } else {
                        scene_painter.pen(label.ink).colour
                    };
                    if label.ink.has_plate() {
                        let half = vec2(0.3 * label.text.len() as f32 + 0.15, 0.55) * size as f32;
                        scene_painter.mesh.plate(
                            egui::Rect::from_center_size(view.screen(at), 2.0 * half),
                            palette.sheet.gamma_multiply(0.85),
                        );
                    }
                    labels.entry((label.text.clone(), size as u8, colour)).or_default().push(view.screen(at));
                }
            }
            Drawn { mesh: Arc::new(scene_painter.mesh.finish()), labels }
        });
        painter.add(egui::Shape::Mesh(drawn.mesh.clone()));
        for ((text, size, colour), places) in &drawn.labels {
            let galley = painter.layout_no_wrap(text.clone(), FontId::proportional((*size).into()), *colour);
            let corner = vec2(-0.5, -0.5) * galley.size();
            painter.extend(places.iter().map(|place| egui::Shape::galley(*place + corner, galley.clone(), *colour)));
        }
    }
}

struct ScenePainter {
    mesh: MeshBuilder,
    view: View,
    visible: Bounds,
    look: Look,
    palette: &'static Palette,
    shapes: HashMap<usize, (Bounds, Option<Flattened>)>,
}

impl ScenePainter {
    fn label_colour(&self) -> Color32 {
        if self.look == Look::Pale { self.palette.weak } else { self.palette.text }
    }

    fn pen(&self, ink: Ink) -> Pen {
        let palette = self.palette;
        let solid = |width, colour| Pen { width, colour, dash: None };
        let dashed = |width, colour, dash| Pen { width, colour, dash: Some(dash) };
        match (ink, self.look) {
            (_, Look::Done) => solid(2.4, palette.warning),
            (_, Look::Heat) => solid(1.0, Color32::TRANSPARENT),
            (Ink::Note, Look::Faulty) => solid(2.0, palette.fault),
            (Ink::Stock, _) => solid(1.0, palette.weak),
            (Ink::Part(_), Look::Selected) => solid(2.2, palette.accent),
            (Ink::Part(_), Look::Faulty) => solid(2.2, palette.fault),
            (Ink::Part(_), Look::Pale | Look::Unfilled) => solid(1.0, palette.line.lerp_to_gamma(palette.weak, 0.4)),
            (Ink::Part(_), Look::Thumbnail) => solid(0.7, palette.outline),
            (Ink::Part(_) | Ink::Note | Ink::Drill | Ink::Marked, _) => solid(1.0, palette.outline),
            (Ink::KeepOut, _) => solid(1.2, palette.warning),
            (Ink::Remnant, _) => dashed(1.0, palette.good, 6.0),
            (Ink::Mark, _) => dashed(1.0, palette.outline, 5.0),
            (Ink::Bevel, _) => solid(3.0, palette.warning),
            (Ink::Cut | Ink::Direction, _) => solid(1.2, palette.accent),
            (Ink::Lead | Ink::Pierce | Ink::Tab, _) => solid(1.5, palette.good),
            (Ink::Crop, _) => solid(1.6, palette.accent),
            (Ink::Idle, _) => dashed(1.0, palette.weak.gamma_multiply(0.85), 4.0),
            (Ink::Zone, _) => dashed(1.0, palette.zone, 12.0),
            (Ink::Warning, _) => solid(1.5, palette.warning),
        }
    }

    fn fill(&self, ink: Ink) -> Color32 {
        let palette = self.palette;
        match (ink, self.look) {
            (_, Look::Unfilled) => Color32::TRANSPARENT,
            (Ink::Part(kelvins), Look::Heat) => heat_colour(kelvins as f32),
            (Ink::Part(_), Look::Faulty) => palette.fault.gamma_multiply(0.55),
            (Ink::Part(_), Look::Selected) => palette.sheet.lerp_to_gamma(palette.accent, 0.55),
            (Ink::Part(number), Look::Pale) => palette.part(number).lerp_to_gamma(palette.sheet, 0.55),
            (Ink::Part(number), _) => palette.part(number),
            (Ink::KeepOut, _) => palette.sheet.lerp_to_gamma(palette.warning, 0.45),
            (Ink::Remnant, _) => palette.sheet.lerp_to_gamma(palette.good, 0.1),
            _ => palette.sheet,
        }
    }

    fn figure(&mut self, figure: &Figure) {
        let pen = self.pen(figure.ink);
        let view = self.view;
        match &figure.form {
            Form::Area(shape, pose) => self.area(figure.ink, shape, pose),
            Form::Line(curve) if curve.edges().any(|edge| edge.bounds().meets(self.visible)) => {
                let points: Vec<Pos2> =
                    curve.flatten(0.3 / view.scale).into_iter().map(|point| view.screen(point)).collect();
                self.mesh.stroke(&points, false, pen);
            }
            Form::Spot(at) if self.visible.contains(*at) => {
                let radius = match figure.ink {
                    Ink::Pierce => (view.scale * 5.0).clamp(1.6, 4.0),
                    Ink::Warning => 8.0,
                    _ => (view.scale * 12.0).clamp(3.0, 6.0),
                };
                self.symbol(*at, &figure.ink.symbol(*at, radius / view.scale), pen.colour);
            }
            Form::Arrow { at, along, room } if room * view.scale > 22.0 && self.visible.contains(*at) => {
                self.symbol(*at, &arrowhead(*at, *along, 8.0 / view.scale), pen.colour);
            }
            _ => {}
        }
    }

    fn symbol(&mut self, centre: Point, corners: &[Point], colour: Color32) {
        let corners: Vec<Pos2> = corners.iter().map(|corner| self.view.screen(*corner)).collect();
        self.mesh.fan(self.view.screen(centre), &corners, colour);
        self.mesh.stroke(&corners, true, Pen { width: 1.0, colour, dash: None });
    }

    fn area(&mut self, ink: Ink, shape: &Shape, pose: &Pose) {
        let pen = self.pen(ink);
        let fill = self.fill(ink);
        let view = self.view;
        let (bounds, flattened) = self.shapes.entry(shape_identity(shape)).or_insert_with(|| (shape.bounds(), None));
        let across = bounds.size().length();
        if !self.visible.grown(across / 2.0).contains(pose.apply(bounds.centre())) {
            return;
        }
        let flattened = flattened.get_or_insert_with(|| Flattened::new(shape, 0.3 / view.scale));
        let corners: Vec<Pos2> = flattened.corners.iter().map(|corner| view.screen(pose.apply(*corner))).collect();
        // An outline would hide a part of a few pixels, so such a part is only filled, and a little darker.
        let size = (across * view.scale) as f32;
        if size < 5.0 {
            return self.mesh.fill(&corners, &flattened.triangles, fill.lerp_to_gamma(pen.colour, 0.25));
        }
        self.mesh.fill(&corners, &flattened.triangles, fill);
        let pen = Pen { width: pen.width * (size / 24.0).clamp(0.55, 1.0), ..pen };
        for ring in &flattened.rings {
            self.mesh.stroke(&corners[ring.clone()], true, pen);
        }
    }
}
