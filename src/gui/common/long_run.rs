//! Several jobs being planned on other threads, with progress and Stop.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::Ui;

use crate::gui::document::fresh_number;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::planner::Progress;
use crate::text::tr;
use crate::{Budget, Control};

/// Beyond the time for one nest, each piece adds so many seconds, up to a limit for all.
const SECONDS_A_PIECE: f64 = 0.02;
const MOST_SECONDS: f64 = 110.0;

/// Dropping it stops the work.
pub(in crate::gui) struct LongRun {
    pub control: Control,
    pub progress: Arc<Progress>,
    started: Instant,
    allowed: Duration,
    is_hurried: bool,
}

impl LongRun {
    pub fn for_pieces(session: &Session, pieces: u64) -> Self {
        let for_one = f64::from(session.settings.seconds);
        let allowed =
            Duration::from_secs_f64((for_one + SECONDS_A_PIECE * pieces as f64).min(MOST_SECONDS).max(for_one));
        let control = Control::new(Budget::Time(allowed)).with_seed(fresh_number());
        Self { control, progress: Arc::default(), started: Instant::now(), allowed, is_hurried: false }
    }

    /// Stop has the rest nested in the quickest way, so the result is whole. The button then gives that up too.
    pub fn show(&mut self, ui: &mut Ui) {
        let language = widgets::language(ui);
        if self.is_hurried {
            if ui.add(widgets::plain(&tr!(language, "window-cancel"))).clicked() {
                self.control.stop();
            }
        } else if ui
            .add(widgets::plain(&tr!(language, "window-stop")))
            .on_hover_text(tr!(language, "week-stop-hint"))
            .clicked()
        {
            self.control.hurry();
            self.is_hurried = true;
        }
        let [done, all] = self.progress.counts();
        let share = self.started.elapsed().div_duration_f32(self.allowed).max(done as f32 / all.max(1) as f32);
        let bar = egui::ProgressBar::new(share.min(1.0)).desired_width(150.0).desired_height(8.0);
        ui.add(bar.fill(Palette::of(ui.ctx()).accent));
        ui.weak(tr!(language, "week-progress", done = done, all = all));
        ui.ctx().request_repaint_after(Duration::from_millis(200));
    }
}

impl Drop for LongRun {
    fn drop(&mut self) {
        self.control.stop();
    }
}
