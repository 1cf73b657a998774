//! The Machines page: the list of machines, and the chosen one's table, post, cut charts and rules.

use std::collections::HashMap;

use egui::{Button, CentralPanel, Panel, ScrollArea, Ui};

use super::posts::Editor;
use super::session::Asked;
use super::shop::{Form, View, confirm, shown};
use super::task::Cached;
use super::theme::{self, Palette};
use super::{Session, Workspace, widgets};
use crate::Result;
use crate::setup::{Machine, rule_fields};
use crate::shop::{Grid, Query, Register, Row, Shop, Target};
use crate::text::{Language, machine_name, tr};

const LIST_WIDTH: f32 = 200.0;
const FORM_WIDTH: f32 = 620.0;

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Table,
    Post,
    Charts,
    Rules,
}

impl Tab {
    /// Saws, shears and presses have no post and no rules, and presses no charts.
    fn of(machine: &Machine) -> &'static [Self] {
        match machine.process {
            Some(_) => &[Self::Table, Self::Post, Self::Charts, Self::Rules],
            None if machine.kind.uses_die() => &[Self::Table],
            None => &[Self::Table, Self::Charts],
        }
    }

    fn title(self, language: Language) -> String {
        match self {
            Self::Table => tr!(language, "machines-table"),
            Self::Post => tr!(language, "column-post"),
            Self::Charts => tr!(language, "register-charts"),
            Self::Rules => tr!(language, "machines-rules"),
        }
    }
}

/// A machine as the program knows it, and as its form shows it.
#[derive(Clone, PartialEq)]
struct Listed {
    machine: Machine,
    row: Row,
    process_code: String,
}

fn list(shop: &Shop) -> Result<Vec<Listed>> {
    let grid: Grid = shop.list(Register::Machines, &Query::default())?;
    let listed = |machine: Machine| {
        let at = grid.rows.iter().position(|row| row.id == machine.id)?;
        Some(Listed {
            machine,
            row: grid.rows[at].clone(),
            process_code: grid.cell(at, "process").as_str()?.to_owned(),
        })
    };
    Ok(shop.machines()?.into_iter().filter_map(listed).collect())
}

struct Page {
    machines: Asked<(), Vec<Listed>>,
    chosen: Option<i64>,
    tab: Tab,
    form: Option<Form>,
    charts: Cached<Listed, View>,
    /// By machine. One with changes that are not saved is kept while the user looks at other machines.
    editors: HashMap<i64, Editor>,
}

pub(super) fn menu(ui: &mut Ui, session: &mut Session) {
    if widgets::menu_item(ui, &tr!(session.language, "machines-open"), None, true) {
        open(session);
    }
}

/// At the open order's machine.
fn open(session: &mut Session) {
    let in_use = session.plan().job.cutting.as_ref().and_then(|cutting| cutting.machine.clone());
    let chosen = in_use
        .and_then(|name| session.reference()?.registers().find(Register::Machines, &[("name", name)].into()).ok()?);
    let page = Page {
        machines: Asked::default(),
        chosen,
        tab: Tab::Table,
        form: None,
        charts: Cached::default(),
        editors: HashMap::new(),
    };
    session.open_screen(tr!(session.language, "menu-machine"), page);
}

impl Workspace for Page {
    fn topic(&self, _: &Session) -> &'static str {
        "machines.md"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let machines = self.machines.get(session, (), |shop, ()| list(shop));
        let Some(machines) = machines.and_then(|machines| shown(ui, machines)).cloned() else { return };
        let is_fresh = self.machines.is_fresh(session, &());
        if let Some((_, id)) = session.link.saved.take_if(|(register, _)| is_fresh && *register == Register::Machines) {
            self.chosen = Some(id);
        }
        let chosen = machines.iter().find(|listed| Some(listed.machine.id) == self.chosen).or(machines.first());
        self.chosen = chosen.map(|listed| listed.machine.id);
        let margin = |left| egui::Frame::new().inner_margin(egui::Margin { left, right: 6, top: 0, bottom: 2 });
        Panel::left("machines")
            .frame(margin(0))
            .resizable(false)
            .exact_size(LIST_WIDTH)
            .show(ui, |ui| self.list(ui, session, &machines, chosen));
        if let Some(listed) = chosen {
            CentralPanel::no_frame().frame(margin(10)).show(ui, |ui| self.machine(ui, session, listed));
        }
    }
}

impl Page {
    fn list(&mut self, ui: &mut Ui, session: &mut Session, machines: &[Listed], chosen: Option<&Listed>) {
        let language = session.language;
        ui.horizontal_wrapped(|ui| {
            if ui.button(tr!(language, "machines-add")).clicked() {
                Form::new(Register::Machines, None, None, language).without(&rule_keys()).ask(session);
            }
            let delete = ui.add_enabled(chosen.is_some(), Button::new(tr!(language, "machines-delete")));
            if let Some(Listed { machine, .. }) = chosen.filter(|_| delete.clicked()) {
                let id = machine.id;
                let question = tr!(language, "machines-delete-question", machine = machine_name(&machine.name));
                confirm(session, question, tr!(language, "store-delete"), move |shop| {
                    shop.delete(Register::Machines, id)
                });
            }
        });
        ui.add_space(4.0);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| {
                for Listed { machine, .. } in machines {
                    ui.selectable_value(
                        &mut self.chosen,
                        Some(machine.id),
                        machine_name(&machine.name).to_text(language),
                    );
                }
            });
        });
    }

    fn machine(&mut self, ui: &mut Ui, session: &mut Session, listed: &Listed) {
        let language = session.language;
        let machine = &listed.machine;
        let tabs = Tab::of(machine);
        if !tabs.contains(&self.tab) {
            self.tab = Tab::Table;
        }
        ui.horizontal_wrapped(|ui| {
            ui.label(theme::bold(machine_name(&machine.name).to_text(language)).size(16.0));
            ui.separator();
            for tab in tabs {
                ui.selectable_value(&mut self.tab, *tab, tab.title(language));
            }
            if session.has_document && machine.kind.is_routed() && session.plan().job.kind == machine.kind {
                ui.separator();
                let apply = ui.add_enabled(session.solver.is_none(), Button::new(tr!(language, "machines-apply")));
                if apply.on_hover_text(tr!(language, "machines-apply-hint")).clicked() {
                    self.equip_order(session, machine);
                }
            }
        });
        ui.separator();
        // A post that is not being edited is read anew when its tab is next shown.
        let is_shown = |id: i64| id == machine.id && self.tab == Tab::Post;
        self.editors.retain(|id, editor| is_shown(*id) || editor.is_changed());
        match self.tab {
            Tab::Table | Tab::Rules => drop(ScrollArea::vertical().show(ui, |ui| self.form(ui, session, listed))),
            Tab::Post => self.post(ui, session, machine),
            Tab::Charts => {
                session.hint = tr!(language, "store-hint");
                ui.weak(tr!(language, "machines-charts-about"));
                let view = || View::charts_of(machine.id, &machine.name, &listed.process_code);
                self.charts.get(listed.clone(), view).show(ui, session);
            }
        }
    }

    fn form(&mut self, ui: &mut Ui, session: &mut Session, listed: &Listed) {
        let language = session.language;
        let form = Form::kept(&mut self.form, Register::Machines, &listed.row, language);
        ui.set_max_width(FORM_WIDTH);
        if self.tab == Tab::Rules {
            ui.weak(tr!(language, "machines-rules-about"));
            ui.add_space(4.0);
            form.show_some(ui, session, |key| rule_keys().contains(&key), &tr!(language, "machines-usual"));
        } else {
            form.show_some(ui, session, |key| !rule_keys().contains(&key), "");
        }
        form.save_button(ui, session);
    }

    fn post(&mut self, ui: &mut Ui, session: &mut Session, machine: &Machine) {
        let language = session.language;
        let own = machine.post.as_deref().unwrap_or_default();
        let editor = self.editors.entry(machine.id).or_insert_with(|| Editor::of_machine(session, &machine.name, own));
        if !editor.opened().eq_ignore_ascii_case(own) {
            widgets::banner(ui, Palette::of(ui.ctx()).warning, |ui| {
                ui.horizontal_wrapped(|ui| {
                    ui.label(tr!(language, "machines-other-post", post = editor.opened()));
                    if ui.button(tr!(language, "machines-use-post")).clicked() {
                        let (row, change) = (Target::Row(machine.id), [("post", editor.opened())].into());
                        session.in_shop(move |shop| shop.registers().save(Register::Machines, row, &change), |_, _| {});
                    }
                });
            });
        }
        editor.show(ui, session);
    }

    fn equip_order(&self, session: &mut Session, machine: &Machine) {
        let Some(data) = session.reference_data() else { return };
        let mut job = session.plan().job.clone();
        let warnings = data.equip(&mut job, machine);
        session.notify(tr!(session.language, "machines-applied", machine = machine_name(&machine.name)));
        super::common::setup::take(session, job, warnings);
    }
}

/// The columns of a machine that are its rules.
fn rule_keys() -> Vec<&'static str> {
    rule_fields().map(|field| field.key).collect()
}
