//! A row of sheets for each machine. A sheet is dragged along its row to be cut sooner or later, or on to another row.

use egui::{Align2, DragAndDrop, FontId, Rect, ScrollArea, Sense, StrokeKind, Ui, Vec2, pos2, vec2};

use super::state::Desk;
use crate::gui::theme::{self, Palette};
use crate::gui::{Session, canvas};
use crate::model::Kind;
use crate::report::figures;
use crate::shop::register::QueueState;
use crate::shop::{Lane, SheetKey, Slot, Timeline};
use crate::text::{Language, day, machine_name, tr};

/// The day stands over the first sheet that is cut on it.
const CARD_WIDTH: f32 = 164.0;
const DAY_HEIGHT: f32 = 17.0;
const LINE_HEIGHT: f32 = 15.0;
const PICTURE_HEIGHTS: [f32; 2] = [72.0, 22.0];
const PADDING: f32 = 5.0;

pub(super) enum Gesture {
    Select(SheetKey),
    Open(Slot),
    Reorder {
        sheet: SheetKey,
        before: Option<SheetKey>,
    },
    Move {
        slot: Slot,
        machine: String,
    },
    /// The next shift of this machine.
    Print(String),
    Save(String),
}

struct Dragged {
    slot: Slot,
    machine: Option<String>,
    kind: Option<Kind>,
}

pub(super) fn show(ui: &mut Ui, session: &mut Session, desk: &mut Desk, timeline: &Timeline) -> Option<Gesture> {
    desk.pictures.begin_frame();
    let dragged = DragAndDrop::payload::<Dragged>(ui.ctx());
    let mut gesture = None;
    ScrollArea::vertical().id_salt("desk-lanes").auto_shrink(false).show(ui, |ui| {
        for (number, lane) in timeline.lanes.iter().enumerate().filter(|(_, lane)| !lane.slots.is_empty()) {
            ui.push_id(number, |ui| {
                let pressed = ui.horizontal(|ui| heading(ui, lane)).inner;
                let of_row =
                    ScrollArea::horizontal().auto_shrink([false, true]).show(ui, |ui| row(ui, session, desk, lane));
                gesture = gesture.take().or(pressed).or(of_row.inner);
            });
        }
        let has_work = |kind| timeline.lanes.iter().any(|lane| lane.kind == kind && !lane.slots.is_empty());
        ui.add_space(6.0);
        ui.horizontal_wrapped(|ui| {
            for lane in timeline.lanes.iter().filter(|lane| lane.slots.is_empty() && has_work(lane.kind)) {
                gesture = gesture.take().or(idle_machine(ui, lane));
            }
        });
    });
    if let Some((dragged, at)) = dragged.zip(ui.ctx().pointer_interact_pos()) {
        let painter = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, egui::Id::unique("desk-drag")));
        let palette = Palette::of(ui.ctx());
        let rect = Rect::from_min_size(at + vec2(10.0, 10.0), vec2(CARD_WIDTH, 24.0));
        painter.rect(rect, 4, palette.accent_wash, (1.0, palette.accent), StrokeKind::Inside);
        painter.text(
            rect.center(),
            Align2::CENTER_CENTER,
            &dragged.slot.material,
            FontId::proportional(12.0),
            palette.text,
        );
    }
    gesture
}

fn name(lane: &Lane, language: Language) -> String {
    lane.machine.as_ref().map_or_else(|| tr!(language, "week-no-machine"), |name| machine_name(name).to_text(language))
}

/// Such as `P-000012 / 3`.
pub(super) fn title(slot: &Slot, language: Language) -> String {
    match (&slot.plan, &slot.replaces) {
        (Some(number), _) => format!("{number} / {}", slot.key.layout + 1),
        (None, Some(old)) => tr!(language, "week-in-place-of", plan = &old.plan, layout = old.layout),
        (None, None) => tr!(language, "week-proposed"),
    }
}

fn heading(ui: &mut Ui, lane: &Lane) -> Option<Gesture> {
    let language = crate::gui::widgets::language(ui);
    let name = name(lane, language);
    ui.label(theme::bold(&name));
    let count: i64 = lane.slots.iter().map(|slot| slot.count).sum();
    let time = figures::duration(lane.slots.iter().map(|slot| slot.minutes).sum(), language);
    ui.weak(tr!(language, "week-load", count = count, time = time));
    let is_released = lane.kind.is_some() && lane.slots.iter().any(|slot| slot.plan.is_some());
    let machine = lane.machine.clone().filter(|_| is_released)?;
    let mut button = |text: String| ui.small_button(&text).accessible_name(format!("{text}: {name}")).clicked();
    let print = button(tr!(language, "week-print-shift"));
    let save = button(tr!(language, "week-save-shift"));
    if print { Some(Gesture::Print(machine)) } else { save.then_some(Gesture::Save(machine)) }
}

fn row(ui: &mut Ui, session: &mut Session, desk: &mut Desk, lane: &Lane) -> Option<Gesture> {
    let language = session.language;
    let palette = Palette::of(ui.ctx());
    let picture_height = PICTURE_HEIGHTS[usize::from(lane.kind.is_some_and(Kind::lies_in_a_row))];
    let size = vec2(CARD_WIDTH, picture_height + 3.0 * LINE_HEIGHT + 2.0 * PADDING);
    let pitch = CARD_WIDTH + 8.0;
    let width = (pitch * lane.slots.len() as f32).max(ui.available_width());
    let (whole, _) = ui.allocate_exact_size(vec2(width, DAY_HEIGHT + size.y + 10.0), Sense::hover());
    let mut gesture = None;
    for (number, slot) in lane.slots.iter().enumerate() {
        let rect = Rect::from_min_size(whole.min + vec2(pitch * number as f32, DAY_HEIGHT), size);
        if !ui.is_rect_visible(rect) {
            continue;
        }
        if number == 0 || lane.slots[number - 1].finish != slot.finish {
            let text = day(slot.finish).to_text(language);
            ui.painter().text(
                rect.left_top() - vec2(0.0, 2.0),
                Align2::LEFT_BOTTOM,
                text,
                theme::bold_font(12.0),
                palette.weak,
            );
        }
        let response = ui.interact(rect, ui.scope_id().with(&slot.key), Sense::click_and_drag());
        let response = response.accessible_name(format!("{}: {}", title(slot, language), slot.material));
        if response.drag_started() {
            DragAndDrop::set_payload(
                ui.ctx(),
                Dragged { slot: slot.clone(), machine: lane.machine.clone(), kind: lane.kind },
            );
        }
        if response.double_clicked() {
            gesture = Some(Gesture::Open(slot.clone()));
        } else if response.clicked() || response.drag_started() {
            gesture = Some(Gesture::Select(slot.key.clone()));
        }
        card(ui, rect, slot, desk.selected.as_ref() == Some(&slot.key));
        if let Some(scene) = desk.pictures.of(session, &desk.proposal, slot) {
            let place =
                Rect::from_min_size(rect.min + Vec2::splat(PADDING), vec2(size.x - 2.0 * PADDING, picture_height));
            canvas::thumbnail(ui, scene, place);
        }
    }
    let Some(dragged) = hovering(ui, whole, lane) else { return gesture };
    let pointer = ui.ctx().pointer_interact_pos()?;
    let gap = (((pointer.x - whole.min.x) / pitch).round() as usize).min(lane.slots.len());
    if dragged.machine == lane.machine {
        let x = (whole.min.x + pitch * gap as f32 - 4.0).max(whole.min.x + 1.5);
        ui.painter()
            .line_segment([pos2(x, whole.min.y + DAY_HEIGHT), pos2(x, whole.max.y - 10.0)], (3.0, palette.accent));
    } else {
        ui.painter().rect_stroke(whole.intersect(ui.clip_rect()), 4, (2.0, palette.accent), StrokeKind::Inside);
    }
    dropped(ui, &dragged, lane, lane.slots.get(gap)).or(gesture)
}

/// The sheet that is being dragged over this place, if its machine could take it.
fn hovering(ui: &Ui, rect: Rect, lane: &Lane) -> Option<std::sync::Arc<Dragged>> {
    DragAndDrop::payload::<Dragged>(ui.ctx())
        .filter(|dragged| dragged.kind == lane.kind && ui.rect_contains_pointer(rect))
}

fn dropped(ui: &Ui, dragged: &Dragged, lane: &Lane, before: Option<&Slot>) -> Option<Gesture> {
    let before = before.map(|slot| slot.key.clone());
    if !ui.input(|input| input.pointer.any_released()) || before.as_ref() == Some(&dragged.slot.key) {
        return None;
    }
    Some(match dragged.machine == lane.machine {
        true => Gesture::Reorder { sheet: dragged.slot.key.clone(), before },
        false => Gesture::Move { slot: dragged.slot.clone(), machine: lane.machine.clone()? },
    })
}

/// A machine with nothing to cut is only a place to drop a sheet on.
fn idle_machine(ui: &mut Ui, lane: &Lane) -> Option<Gesture> {
    let language = crate::gui::widgets::language(ui);
    let palette = Palette::of(ui.ctx());
    let text = tr!(language, "week-idle", machine = name(lane, language));
    let galley = ui.painter().layout_no_wrap(text.clone(), FontId::proportional(12.5), palette.weak);
    let (rect, response) = ui.allocate_exact_size(galley.size() + vec2(24.0, 18.0), Sense::hover());
    response.accessible_name(text);
    let dragged = hovering(ui, rect, lane);
    let stroke = if dragged.is_some() { (2.0, palette.accent) } else { (1.0, palette.line) };
    ui.painter().rect_stroke(rect, 4, stroke, StrokeKind::Inside);
    ui.painter().galley(rect.center() - galley.size() / 2.0, galley, palette.weak);
    dropped(ui, &*dragged?, lane, None)
}

/// All but the picture.
fn card(ui: &Ui, rect: Rect, slot: &Slot, is_selected: bool) {
    let language = crate::gui::widgets::language(ui);
    let palette = Palette::of(ui.ctx());
    let (status, colour) = match slot.state {
        Some(QueueState::Outdated) => (tr!(language, "queue-outdated"), palette.fault),
        _ if slot.is_to_buy => (tr!(language, "week-buy-first"), palette.warning),
        Some(QueueState::AwaitsMetal) => (tr!(language, "queue-awaits-metal"), palette.warning),
        _ if slot.is_locked => (format!("⚑ {}", title(slot, language)), palette.text),
        _ if slot.plan.is_none() => (title(slot, language), palette.accent),
        _ => (title(slot, language), palette.weak),
    };
    let is_late = slot.due.is_some_and(|due| due < slot.finish);
    let border = match (is_selected, slot.plan.is_none()) {
        (true, _) => (2.5, palette.accent),
        (false, _) if is_late => (1.5, palette.fault),
        (false, true) => (1.0, palette.accent),
        (false, false) => (1.0, palette.line),
    };
    ui.painter().rect(
        rect,
        5,
        if is_selected { palette.accent_wash } else { palette.field },
        border,
        StrokeKind::Inside,
    );
    let repeats = if slot.count > 1 { format!("{} × ", slot.count) } else { String::new() };
    let due = slot.due.map(|due| tr!(language, "week-due", day = day(due))).unwrap_or_default();
    let lines = [
        (format!("{repeats}{}", slot.material), theme::bold_font(12.0), palette.text),
        (due, FontId::proportional(11.5), if is_late { palette.fault } else { palette.text }),
        (status, FontId::proportional(11.5), colour),
    ];
    let painter = ui.painter().with_clip_rect(rect.shrink(PADDING - 1.0).intersect(ui.clip_rect()));
    for (number, (text, font, colour)) in lines.into_iter().enumerate() {
        let at = rect.left_bottom() + vec2(PADDING + 1.0, -PADDING - LINE_HEIGHT * (3 - number) as f32);
        painter.text(at, Align2::LEFT_TOP, text, font, colour);
    }
}
