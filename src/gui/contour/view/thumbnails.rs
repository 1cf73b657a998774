//! A small picture of each of the job's parts, made when it first comes into view.

use std::collections::HashMap;

use crate::gui::Session;
use crate::gui::canvas::Scene;
use crate::gui::task::Cached;
use crate::report::layout_picture;

#[derive(Default)]
pub(in crate::gui::contour) struct Thumbnails(Cached<u64, HashMap<usize, Scene>>);

impl Thumbnails {
    pub fn of_part(&mut self, session: &Session, number: usize) -> &Scene {
        let scenes = self.0.get(session.revision(), HashMap::new);
        scenes.entry(number).or_insert_with(|| layout_picture::part(&session.plan().job.parts[number], number).into())
    }
}
