//! The workbench for true shapes.
use super::{Session, Workspace};
use crate::model::{Job, Plan};

#[derive(Default)]
pub(super) struct Workbench;
impl Workspace for Workbench {
    fn show(&mut self, _ui: &mut egui::Ui, _session: &mut Session) {}
}
pub(super) fn blank(_session: &Session) -> Job {
    Job::default()
}
pub(super) fn example(_language: crate::text::Language) -> crate::Result<Plan> {
    Ok(Plan::default())
}
pub(super) fn add_drawings(_session: &mut Session, _paths: Vec<std::path::PathBuf>) {}
pub(super) fn choose_drawings(_session: &mut Session) {}
pub(super) fn drawing_buttons(_ui: &mut egui::Ui, _session: &mut Session) {}
