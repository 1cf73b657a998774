//! The strip and the sheet, KIM against the angle, and the table of what else was found.

use std::sync::Arc;
use std::time::Duration;

use egui::{CentralPanel, Panel, ScrollArea, Slider, Ui, vec2};
use egui_plot::{Legend, Line, Plot, VLine};

use super::toolbar;
use crate::edit::blanking::{choose_strip, layouts_of};
use crate::gui::canvas::{Canvas, Scene};
use crate::gui::session::Latest;
use crate::gui::task::Cached;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::model::{Job, Plan, Scheme, Strip};
use crate::nest::stamping::{Findings, Study};
use crate::report::blanking::{facts, pictures};
use crate::text::{msg, tr};
use crate::{Budget, Control};

/// The most that the plot waits for its curves.
const STUDY_TIME: Duration = Duration::from_secs(5);

type Studied = (Study, Findings);

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Plot,
    Best,
    All,
}

#[derive(Default)]
pub(super) struct Stamping {
    part: usize,
    tab: Tab,
    canvases: [Canvas; 2],
    scenes: Cached<(u64, usize), [Scene; 2]>,
    /// With the job and the part that it is of.
    study: Option<((Job, usize), Arc<Studied>)>,
    studying: Latest<(Job, usize), Studied>,
}

impl Stamping {
    /// The first layout of the blank in view.
    pub fn layout(&self, plan: &Plan) -> Option<usize> {
        layouts_of(plan, plan.job.parts.get(self.part)?).first().copied()
    }

    pub fn figures(&self, ui: &mut Ui, session: &Session) {
        let plan = session.plan();
        let language = session.language;
        let Some(layout) = self.layout(&plan).map(|number| &plan.layouts[number]) else { return };
        if let Some(strip) = &layout.strip {
            ui.separator();
            let figures = [
                facts::strip_row(strip, language),
                facts::of_blank(&plan.job, strip, &layout.alternatives, language),
                facts::of_die(&plan.job, strip, language),
            ];
            for (caption, value) in figures.iter().flatten() {
                widgets::fact(ui, caption, value);
            }
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let plan = session.plan();
        let revision = session.revision();
        let language = session.language;
        session.hint = tr!(language, "stamping-hint");
        if self.layout(&plan).is_none() {
            self.part = plan.job.parts.iter().position(|part| !layouts_of(&plan, part).is_empty()).unwrap_or(0);
        }
        let Some(layout) = self.layout(&plan).map(|number| &plan.layouts[number]) else { return };
        let Some(strip) = &layout.strip else { return };
        let study = self.study(session, &plan);
        let part = self.part;
        let mut scheme = strip.scheme;
        let mut angle = strip.angle;
        let mut chosen = None;
        toolbar(ui, |ui| {
            if plan.job.parts.len() > 1 {
                let names: Vec<_> = plan.job.parts.iter().map(|part| part.id.clone()).enumerate().collect();
                widgets::choice(ui, &tr!(language, "stamping-blank"), &mut self.part, &names);
            }
            let schemes: Vec<_> = facts::best_of_each(&layout.alternatives)
                .map(|best| (best.scheme, facts::scheme(best.scheme, language)))
                .collect();
            ui.spacing_mut().combo_width = 230.0;
            widgets::choice(ui, &tr!(language, "stamping-scheme"), &mut scheme, &schemes);
            if study.as_ref().is_some_and(|study| !study.1.curves.is_empty()) {
                ui.spacing_mut().slider_width = 300.0;
                let slider =
                    Slider::new(&mut angle, 0.0..=180.0).clamping(egui::SliderClamping::Never).show_value(false);
                widgets::slider(ui, slider).accessible_name(tr!(language, "stamping-angle"));
                ui.add(widgets::number(&mut angle, -360.0..=360.0, language).suffix("°"));
            }
        });
        if scheme != strip.scheme {
            chosen = layout.alternatives.iter().find(|other| other.scheme == scheme).cloned();
        }
        Panel::bottom("stamping-findings").resizable(true).default_size(250.0).min_size(150.0).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.selectable_value(&mut self.tab, Tab::Plot, tr!(language, "stamping-plot"));
                ui.selectable_value(&mut self.tab, Tab::Best, tr!(language, "stamping-best-of-each"));
                ui.selectable_value(&mut self.tab, Tab::All, tr!(language, "stamping-all"));
            });
            let listed: Vec<&Strip> = if self.tab == Tab::All {
                layout.alternatives.iter().collect()
            } else {
                facts::best_of_each(&layout.alternatives).collect()
            };
            match study.as_ref().filter(|study| self.tab == Tab::Plot && !study.1.curves.is_empty()) {
                Some(study) => (scheme, angle) = plot(ui, &study.1, strip).unwrap_or((scheme, angle)),
                None => chosen = table(ui, &listed, strip).or(chosen.take()),
            }
        });
        CentralPanel::no_frame().show(ui, |ui| {
            let make = || {
                [
                    pictures::strip(&plan.job, strip, language).into(),
                    pictures::layout(&plan.job, layout, language).into(),
                ]
            };
            let scenes = self.scenes.get((revision, part), make);
            let size = ui.available_size();
            let is_sheet = plan.job.stock_item(&layout.stock).is_some_and(|stock| stock.length.is_some());
            let shares: &[f32] = if is_sheet { &[0.5, 0.5] } else { &[1.0] };
            ui.painter().rect_filled(ui.max_rect(), 0, Palette::of(ui.ctx()).line);
            ui.horizontal_top(|ui| {
                ui.spacing_mut().item_spacing.x = 1.0;
                for ((canvas, scene), share) in self.canvases.iter_mut().zip(scenes.iter()).zip(shares) {
                    let layout = egui::Layout::top_down(egui::Align::Min);
                    ui.allocate_ui_with_layout(vec2(size.x * share - 1.0, size.y), layout, |ui| canvas.show(ui, scene));
                }
            });
        });
        if let Some(study) = study
            && chosen.is_none()
            && (scheme, angle) != (strip.scheme, strip.angle)
        {
            chosen = study.0.at_angle(scheme, angle);
            if chosen.is_none() {
                session.refuse(&msg!("unplaced-no-strip"));
            }
        }
        if let Some(chosen) = chosen {
            session.edit(msg!("stamping-scheme"), |plan| choose_strip(plan, part, &chosen));
        }
    }

    fn study(&mut self, session: &mut Session, plan: &Arc<Plan>) -> Option<Arc<Studied>> {
        let part = self.part;
        let plan = plan.clone();
        self.study.take_if(|((job, of), _)| *of != part || *job != plan.job);
        if self.study.is_none() {
            let key = (plan.job.clone(), part);
            let work = move || {
                let study = Study::new(&plan.job, part);
                let findings = study.search(&mut Control::new(Budget::Time(STUDY_TIME)).meter());
                Ok((study, findings))
            };
            self.study = Some((key.clone(), Arc::new(self.studying.poll(session, key, || work)?.ok()?)));
        }
        self.study.as_ref().map(|(_, study)| study.clone())
    }
}

/// A click picks the nearest curve and its angle; a drag keeps the scheme.
fn plot(ui: &mut Ui, findings: &Findings, strip: &Strip) -> Option<(Scheme, f64)> {
    let language = widgets::language(ui);
    let palette = Palette::of(ui.ctx());
    let plot = Plot::new("kim")
        .legend(Legend::default().position(egui_plot::Corner::RightBottom))
        .x_grid_spacer(egui_plot::uniform_grid_spacer(|_| [5.0, 15.0, 45.0]))
        .x_axis_formatter(|mark, _| format!("{}°", mark.value))
        .allow_drag(false)
        .allow_boxed_zoom(false)
        .allow_scroll(false);
    let shown = plot.show(ui, |plot| {
        for (&scheme, points) in &findings.curves {
            let points: Vec<[f64; 2]> =
                points.iter().filter(|[_, kim]| *kim > 0.0).map(|&[angle, kim]| [angle, 100.0 * kim]).collect();
            plot.line(Line::new(facts::scheme(scheme, language), points).width(if scheme == strip.scheme {
                2.5_f32
            } else {
                1.0
            }));
        }
        plot.vline(VLine::new("", strip.angle).color(palette.accent));
        plot.pointer_coordinate()
    });
    if !shown.response.clicked() && !shown.response.dragged() {
        return None;
    }
    let at = shown.inner?;
    let miss = |points: &[[f64; 2]]| {
        let nearest = points.iter().min_by(|a, b| (a[0] - at.x).abs().total_cmp(&(b[0] - at.x).abs()));
        nearest.map_or((f64::MAX, at.x), |[angle, kim]| ((100.0 * kim - at.y).abs(), *angle))
    };
    let curves = findings.curves.iter().filter(|(scheme, _)| shown.response.clicked() || **scheme == strip.scheme);
    curves
        .map(|(scheme, points)| (miss(points), *scheme))
        .min_by(|a, b| a.0.0.total_cmp(&b.0.0))
        .map(|((_, angle), scheme)| (scheme, angle))
}

fn table(ui: &mut Ui, strips: &[&Strip], current: &Strip) -> Option<Strip> {
    let language = widgets::language(ui);
    let mut chosen = None;
    ScrollArea::both().auto_shrink(false).show(ui, |ui| {
        egui::Grid::new("strips").striped(true).spacing([16.0, 2.0]).show(ui, |ui| {
            for (title, _) in facts::strip_row(current, language) {
                ui.weak(title);
            }
            ui.end_row();
            for &strip in strips {
                let mut cells = facts::strip_row(strip, language).into_iter().map(|(_, value)| value);
                if ui.selectable_label(strip == current, cells.next().unwrap_or_default()).clicked() {
                    chosen = Some(strip.clone());
                }
                for value in cells {
                    ui.label(value);
                }
                ui.end_row();
            }
        });
    });
    chosen
}
