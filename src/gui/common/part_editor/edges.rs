//! The tabs for a part's edges and corners.

use std::collections::BTreeSet;

use egui::{Button, Ui};

use crate::edit::part::edges::{self as edits, Element, Treatment};
use crate::gui::canvas::Stage;
use crate::gui::widgets;
use crate::model::Part;
use crate::text::{Message, tr};

const MOST: f64 = 1e4;

/// Chooses them all, or none if all are chosen already.
pub(super) fn toggle<T: Ord + Copy>(chosen: &mut BTreeSet<T>, items: impl IntoIterator<Item = T>) {
    let items: BTreeSet<T> = items.into_iter().collect();
    *chosen = if items.is_subset(chosen) { &*chosen - &items } else { &*chosen | &items };
}

pub(super) struct Edges {
    pub chosen: BTreeSet<Element>,
    allowance: f64,
}

impl Default for Edges {
    fn default() -> Self {
        Self { chosen: BTreeSet::new(), allowance: 3.0 }
    }
}

impl Edges {
    pub fn form(&mut self, ui: &mut Ui, part: &mut Part) -> Result<(), Message> {
        let language = widgets::language(ui);
        ui.weak(tr!(language, "editor-edges-advice"));
        if ui.button(tr!(language, "editor-whole-outline")).clicked() {
            toggle(&mut self.chosen, Element::all(part).filter(|element| element.contour == 0));
        }
        let mm = tr!(language, "unit-mm");
        widgets::number_field(ui, &tr!(language, "editor-allowance"), &mut self.allowance, -MOST..=MOST, &mm);
        if widgets::wide(ui, !self.chosen.is_empty(), Button::new(tr!(language, "editor-add-allowance"))).clicked() {
            edits::add_allowance(part, &self.chosen, self.allowance)?;
            self.chosen.clear();
        }
        Ok(())
    }

    pub fn point(&mut self, stage: &Stage, part: &Part) {
        for element in &self.chosen {
            stage.trace([element.edge(part)], (4.0, stage.palette.accent));
        }
        let Some(pointer) = stage.pointer() else { return };
        let Some(hovered) = nearest(Element::all(part), stage, |element| element.edge(part).distance_to_point(pointer))
        else {
            return;
        };
        let fellows = hovered.with_fellows(part);
        for element in &fellows {
            stage.trace([element.edge(part)], (2.5, stage.palette.accent));
        }
        if stage.response.clicked() {
            toggle(&mut self.chosen, fellows);
        }
    }
}

pub(super) struct Corners {
    pub chosen: BTreeSet<Element>,
    size: f64,
}

impl Default for Corners {
    fn default() -> Self {
        Self { chosen: BTreeSet::new(), size: 10.0 }
    }
}

impl Corners {
    pub fn form(&mut self, ui: &mut Ui, part: &mut Part) -> Result<(), Message> {
        let language = widgets::language(ui);
        ui.weak(tr!(language, "editor-corners-advice"));
        if ui.button(tr!(language, "editor-all-corners")).clicked() {
            toggle(
                &mut self.chosen,
                Element::all(part).filter(|element| element.contour == 0 && element.is_corner(part)),
            );
        }
        widgets::number_field(
            ui,
            &tr!(language, "editor-corner-size"),
            &mut self.size,
            0.1..=MOST,
            &tr!(language, "unit-mm"),
        );
        let treatments = [
            (Treatment::Fillet, tr!(language, "editor-fillet")),
            (Treatment::Chamfer, tr!(language, "editor-chamfer")),
        ];
        for (treatment, name) in treatments {
            if widgets::wide(ui, !self.chosen.is_empty(), Button::new(name)).clicked() {
                edits::treat_corners(part, &self.chosen, treatment, self.size)?;
                self.chosen.clear();
            }
        }
        Ok(())
    }

    pub fn point(&mut self, stage: &Stage, part: &Part) {
        let place = |element: &Element| element.edge(part).start;
        for element in &self.chosen {
            stage.painter.circle_filled(stage.view.screen(place(element)), 6.0, stage.palette.accent);
        }
        let Some(pointer) = stage.pointer() else { return };
        let corners = Element::all(part).filter(|element| element.is_corner(part));
        let Some(hovered) = nearest(corners, stage, |element| place(element).distance(pointer)) else { return };
        stage.painter.circle_stroke(stage.view.screen(place(&hovered)), 8.0, (2.0, stage.palette.accent));
        if stage.response.clicked() {
            toggle(&mut self.chosen, [hovered]);
        }
    }
}

/// If it is near enough to be pointed at.
pub(super) fn nearest(
    elements: impl Iterator<Item = Element>,
    stage: &Stage,
    distance: impl Fn(&Element) -> f64,
) -> Option<Element> {
    let near =
        elements.map(|element| (element, distance(&element))).filter(|(_, distance)| *distance < 2.0 * stage.reach());
    near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(element, _)| element)
}
