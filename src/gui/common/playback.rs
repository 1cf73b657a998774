//! Playing a cut back: the tool's place along its moves, with a scrubber.

use egui::{Button, Key, Modifiers, Panel, Ui};

use crate::geometry::{Edge, Point};
use crate::gui::canvas::{Look, Scene, Stage};
use crate::gui::task::Cached;
use crate::gui::{Session, widgets};
use crate::model::Route;
use crate::operations::{self, Operation};
use crate::report::picture::{Ink, Picture};
use crate::text::tr;

/// The whole cut takes this long at normal speed, seconds.
const PLAYING_TIME: f64 = 60.0;
/// Idle moves play this many times faster than cuts.
const RAPID: f64 = 3.0;

pub(in crate::gui) struct Playback {
    /// Each with whether the tool is on.
    moves: Vec<(Edge, bool)>,
    /// When each move ends, as a share of the whole.
    ends: Vec<f64>,
    /// From 0 to 1.
    position: f64,
    pub playing: bool,
    speed: f64,
    /// All that is cut in the first so many moves.
    done: Cached<usize, Scene>,
}

impl Playback {
    pub fn new(moves: Vec<(Edge, bool)>) -> Self {
        let time = |(edge, is_on): &(Edge, bool)| 1e-3 + edge.length() / if *is_on { 1.0 } else { RAPID };
        let whole: f64 = moves.iter().map(time).sum();
        let mut sum: f64 = 0.0;
        let ends = moves.iter().map(|step| {
            sum += time(step);
            sum / whole
        });
        Self { ends: ends.collect(), moves, position: 0.0, playing: false, speed: 1.0, done: Cached::default() }
    }

    pub fn of_route(route: &Route) -> Self {
        let shown = |operation: Operation| Some((operation.travel()?, !matches!(operation, Operation::Rapid(_))));
        Self::new(operations::of_route(route).into_iter().filter_map(shown).collect())
    }

    /// The move under way or just ended; `None` before the start.
    pub fn current(&self) -> Option<usize> {
        (self.position > 0.0)
            .then(|| self.ends.partition_point(|end| *end < self.position).min(self.ends.len().checked_sub(1)?).into())
            .flatten()
    }

    /// The share of a move that is made by now.
    pub fn share_made(&self, index: usize) -> f64 {
        let start = index.checked_sub(1).map_or(0.0, |before| self.ends[before]);
        ((self.position - start) / (self.ends[index] - start)).clamp(0.0, 1.0)
    }

    pub fn pause_after(&mut self, index: usize) {
        self.position = self.ends.get(index).copied().unwrap_or(1.0);
        self.playing = false;
    }

    /// The move that passes nearest to a point, if within `reach`.
    pub fn move_at(&self, point: Point, reach: f64) -> Option<usize> {
        let near = self.moves.iter().enumerate().filter(|(_, (edge, _))| edge.bounds().grown(reach).contains(point));
        let distances = near.map(|(index, (edge, is_on))| {
            (index, edge.distance_to_point(point) + if *is_on { 0.0 } else { reach / 2.0 })
        });
        distances.filter(|(_, distance)| *distance <= reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }

    pub fn edge(&self, index: usize) -> Option<Edge> {
        self.moves.get(index).map(|(edge, _)| *edge)
    }

    /// The bar under the picture.
    pub fn controls(&mut self, ui: &mut Ui, session: &Session) {
        let language = session.language;
        let frame = egui::Frame::side_top_panel(ui.style()).inner_margin(egui::Margin::symmetric(8, 5));
        Panel::bottom("playback").frame(frame).show(ui, |ui| {
            ui.horizontal(|ui| {
                let (symbol, name) = if self.playing {
                    ("❚❚", tr!(language, "play-pause"))
                } else {
                    ("▶", tr!(language, "play-start"))
                };
                let spaced =
                    session.takes_keys() && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Space));
                if ui.add_sized([40.0, 24.0], Button::new(symbol)).accessible_name(&name).on_hover_text(name).clicked()
                    || spaced
                {
                    self.playing ^= true;
                    self.position %= 1.0;
                }
                if widgets::symbol_button(ui, "■", &tr!(language, "play-rewind")).clicked() {
                    self.position = 0.0;
                    self.playing = false;
                }
                ui.spacing_mut().slider_width = (ui.available_width() - 84.0).max(40.0);
                widgets::slider(
                    ui,
                    egui::Slider::new(&mut self.position, 0.0..=1.0).show_value(false).smart_aim(false),
                )
                .accessible_name(tr!(language, "play-position"));
                ui.spacing_mut().combo_width = 68.0;
                let speeds =
                    [0.05, 0.2, 1.0, 3.0, 10.0].map(|speed| (speed, format!("×{}", language.number(speed, 2))));
                widgets::choice(ui, &tr!(language, "play-speed"), &mut self.speed, &speeds);
            });
        });
        if self.playing {
            self.position = (self.position
                + f64::from(ui.input(|input| input.stable_dt).min(0.25)) * self.speed / PLAYING_TIME)
                .min(1.0);
            self.playing = self.position < 1.0;
            ui.ctx().request_repaint();
        }
    }

    /// What has been cut so far, and the tool.
    pub fn draw(&mut self, stage: &Stage) {
        let Some(index) = self.current() else { return };
        let done = self.done.get(index, || {
            let mut picture = Picture::default();
            for run in self.moves[..index].chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1) {
                picture.line(Ink::Cut, &run.iter().map(|(edge, _)| *edge).collect::<Vec<_>>());
            }
            picture.into()
        });
        stage.draw(done, Look::Done);
        let (edge, is_on) = self.moves[index];
        let share = self.share_made(index);
        stage.trace([edge.between(0.0, share)], (if is_on { 4.0 } else { 2.0 }, stage.palette.text));
        let fill = if is_on { stage.palette.warning } else { stage.palette.sheet };
        stage.painter.circle(stage.view.screen(edge.point_at(share)), 5.5, fill, (1.5, stage.palette.text));
    }
}
