//! The panel of the Order step: material, stock and machine, with defaults from the shop's database.

pub(super) mod cutting;
mod plate;
mod rules;
pub(super) mod stock;

use egui::{TextEdit, Ui};

use crate::gui::base::figures;
use crate::gui::base::panels::steady;
use crate::gui::common::{self, post_list};
use crate::gui::task::Cached;
use crate::gui::{Session, widgets};
use crate::model::{Cutting, Job, Material, Mode, Process, Technology};
use crate::report;
use crate::setup::{self, Equipment, Machine, ReferenceData};
use crate::text::{Language, Message, machine_name, msg, tr};

type ModeWithFeed = (Mode, Option<f64>);

#[derive(Default)]
pub(super) struct Setup {
    data: Option<ReferenceData>,
    sheet_sizes: Vec<[f64; 2]>,
    /// By the revision: the job without its parts, which may be thousands, and the modes that it can be cut in.
    settings: Cached<u64, (Job, Vec<ModeWithFeed>)>,
    /// The last frame that showed the panel. After a break the registers may have changed.
    shown: Option<u64>,
}

impl Setup {
    /// `under_gaps` adds rows below those of the spacing and the margin.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, under_gaps: impl FnOnce(&mut Ui, &mut Session)) {
        self.read_lists(session);
        let plan = session.plan();
        let language = session.language;
        let settings = || {
            let modes = self.data.as_ref().map(|data| data.modes(&plan.job)).unwrap_or_default();
            (Job { parts: Vec::new(), accepted: Vec::new(), ..plan.job.clone() }, modes)
        };
        let (before, modes) = self.settings.get(session.revision(), settings).clone();
        let mut job = before.clone();
        widgets::order_name(ui, &mut job.name);
        widgets::section(ui, &tr!(language, "setup-material"));
        self.material(ui, &mut job.material, language);
        widgets::section(ui, &tr!(language, "setup-stock"));
        stock::show(ui, session, &self.sheet_sizes);
        ui.add_space(6.0);
        self.machine(ui, &mut job, language);
        if let Some(cutting) = &mut job.cutting {
            mode_field(ui, cutting, &modes);
            post_field(ui, &mut cutting.post);
        }
        figures::all(ui, &mut job);
        steady(ui, "gaps", |ui| under_gaps(ui, session));
        if job != before {
            common::setup::edit(session, msg!("change-setup"), |own| {
                let Job { parts, stock, accepted, .. } = std::mem::take(own);
                *own = Job { parts, stock, accepted, ..job };
            });
        }
        cutting::show(ui, session);
    }

    fn read_lists(&mut self, session: &mut Session) {
        let frame = session.context.cumulative_frame_nr();
        if self.shown.replace(frame).is_none_or(|last| last + 1 < frame)
            && let Some(shop) = session.reference()
            && let Some(data) = session.reference_data()
        {
            self.sheet_sizes = session.checked(shop.sheet_sizes()).unwrap_or_default();
            self.data = Some(data);
            self.settings = Cached::default();
        }
    }

    fn material(&self, ui: &mut Ui, material: &mut Material, language: Language) {
        let label = tr!(language, "map-grade");
        widgets::field(ui, &label, |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            if let Some(typed) = widgets::committed_text(ui, &label, &material.grade, |text| {
                TextEdit::singleline(text).desired_width(widgets::FIELD_WIDTH - 28.0)
            }) {
                material.grade = typed;
            }
            let list = ui.menu_button("▾", |ui| {
                egui::ScrollArea::vertical().max_height(440.0).show(ui, |ui| {
                    for grade in self.data.iter().flat_map(|data| data.grades.iter()) {
                        ui.selectable_value(&mut material.grade, grade.name.clone(), &grade.name);
                    }
                });
            });
            list.response.accessible_name(tr!(language, "setup-grades"));
        });
        figures::rows(ui, material, &[Material::THICKNESS, Material::DENSITY, Material::PRICE]);
    }

    /// The list offers the shop's machines, then each process on no machine in particular.
    fn machine(&self, ui: &mut Ui, job: &mut Job, language: Language) {
        let before = Equipment::of(job);
        let mut offered: Vec<Equipment> =
            self.data.iter().flat_map(|data| &data.machines).filter_map(Machine::equipment).collect();
        let processes = [Process::Oxyfuel, Process::Plasma, Process::Laser, Process::Waterjet];
        offered.extend(processes.map(|process| Equipment { machine: None, process }));
        offered.extend(before.clone().filter(|own| !offered.contains(own)));
        let mut choices: Vec<_> =
            offered.iter().map(|own| (Some(own.clone()), equipment_name(own, language))).collect();
        choices.push((None, tr!(language, "setup-layout-only")));
        let mut chosen = before.clone();
        ui.label(crate::gui::theme::bold(tr!(language, "setup-machine")));
        ui.scope(|ui| {
            ui.spacing_mut().combo_width = ui.available_width();
            widgets::choice(ui, &tr!(language, "setup-machine"), &mut chosen, &choices);
        });
        if chosen != before {
            setup::choose_equipment(job, chosen);
        }
    }
}

fn equipment_name(equipment: &Equipment, language: Language) -> String {
    let process = report::figures::process(equipment.process, language);
    match &equipment.machine {
        Some(name) => format!("{} · {process}", machine_name(name).to_text(language)),
        None => process,
    }
}

/// The current, nozzle and gas in use, and the others that the chart has for this metal, each with its feed.
fn mode_field(ui: &mut Ui, cutting: &mut Cutting, modes: &[ModeWithFeed]) {
    let language = widgets::language(ui);
    let caption = |mode: &Mode, feed: Option<f64>| {
        let feed = feed.map(|feed| msg!("mode-feed", feed = feed.round()));
        Message::list(mode.name().into_iter().chain(feed)).map(|words| words.to_text(language))
    };
    let row = cutting.technology.as_ref().map(Technology::mode).unwrap_or_default();
    let Some(in_use) = caption(&row, cutting.chart.map(|chart| chart.feed)) else { return };
    let label = tr!(language, "mode-title");
    ui.label(&label);
    let list = egui::ComboBox::from_id_salt(&label).selected_text(in_use).width(ui.available_width()).truncate();
    let list = list.show_ui(ui, |ui| {
        ui.selectable_value(&mut cutting.mode, None, tr!(language, "mode-usual"));
        for (mode, feed) in modes {
            ui.selectable_value(&mut cutting.mode, Some(mode.clone()), caption(mode, *feed).unwrap_or_default());
        }
    });
    list.response.accessible_name(label);
}

pub(super) fn post_field(ui: &mut Ui, post: &mut String) {
    widgets::field(ui, &tr!(widgets::language(ui), "setup-post"), |ui| post_list::show(ui, post));
}
