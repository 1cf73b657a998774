//! The part that is being edited, with its history. It is moved so that its own zero is the origin.

use crate::edit::part as edits;
use crate::geometry::{Pose, Vector};
use crate::model::Part;

pub(super) struct Draft {
    original: Part,
    /// From the origin to the zero in the part's drawing.
    zero: Vector,
    part: Part,
    past: Vec<Part>,
    future: Vec<Part>,
    revision: u64,
    /// The widget whose drag has made the last change. All of a drag is one step.
    gesture: Option<egui::Id>,
}

impl Draft {
    pub fn new(part: &Part) -> Self {
        let zero = edits::zero(part).to_vector();
        let moved = part.posed(&Pose::shift(-zero));
        Self {
            original: part.clone(),
            zero,
            part: moved,
            past: Vec::new(),
            future: Vec::new(),
            revision: 0,
            gesture: None,
        }
    }

    pub fn part(&self) -> &Part {
        &self.part
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Returns whether the part has changed.
    pub fn take(&mut self, part: &Part, dragged: Option<egui::Id>) -> bool {
        self.gesture.take_if(|gesture| Some(*gesture) != dragged);
        if *part == self.part {
            return false;
        }
        let before = std::mem::replace(&mut self.part, part.clone());
        if self.gesture.is_none() {
            self.past.push(before);
        }
        self.gesture = dragged;
        self.future.clear();
        self.revision += 1;
        true
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.future.extend(self.past.pop().map(|part| std::mem::replace(&mut self.part, part)));
        self.revision += 1;
    }

    pub fn redo(&mut self) {
        self.past.extend(self.future.pop().map(|part| std::mem::replace(&mut self.part, part)));
        self.revision += 1;
    }

    /// Back in its place in the drawing. A shape that was not changed stays the very same, without rounding.
    pub fn finished(&self) -> Part {
        let mut part = self.part.posed(&Pose::shift(self.zero));
        if self.past.first().is_none_or(|first| first.shape == self.part.shape) {
            part.shape = self.original.shape.clone();
        }
        part
    }
}
