//! The order's parts beside the sheet, to be dragged on to it.

use egui::{Align2, FontId, Panel, Rect, ScrollArea, Sense, Ui, pos2, vec2};

use super::gesture::Mouse;
use super::held::Held;
use crate::edit::arrange;
use crate::edit::sheet::pieces_of;
use crate::geometry::Point;
use crate::gui::canvas::{self, Scene};
use crate::gui::contour::desk::Desk;
use crate::gui::contour::panels::{editing, empty};
use crate::gui::contour::view::{Focus, Rows, SortBy};
use crate::gui::theme::{self, Palette};
use crate::gui::{Session, widgets};
use crate::model::{Part, Plan, Quantity};
use crate::report::figures;
use crate::text::{msg, tr};

const ROW: f32 = 56.0;
const COMPACT_ROW: f32 = 26.0;

/// Returns the panel's place.
pub(super) fn show(ui: &mut Ui, session: &mut Session, desk: &mut Desk, mouse: &mut Mouse) -> Rect {
    let plan = session.plan();
    let language = session.language;
    let placed = plan.placed_counts();
    let panel = Panel::left("parts").default_size(228.0).size_range(170.0..=420.0).show(ui, |ui| {
        ui.add_space(2.0);
        egui::Sides::new().height(30.0).show(
            ui,
            |ui| ui.label(theme::bold(tr!(language, "parts-title"))),
            |ui| ui.label(egui::RichText::new(tr!(language, "parts-counts")).small().weak()),
        );
        ui.horizontal(|ui| {
            desk.rows.search_field(ui, ui.available_width() - 48.0);
            ui.menu_button("⇅", |ui| view_menu(ui, &mut desk.rows, &plan))
                .response
                .accessible_name(tr!(language, "rows-sort"));
        });
        ui.spacing_mut().item_spacing.y = 2.0;
        let shown = desk.rows.shown(session);
        let height = if desk.rows.are_compact(&plan) { COMPACT_ROW } else { ROW };
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, height, shown.len(), |ui, rows| {
            for &number in &shown[rows] {
                let thumbnail = desk.thumbnails.of_part(session, number);
                let is_current = number == desk.focus.part;
                let card = Card { number, part: &plan.job.parts[number], placed: placed[number], is_current, height };
                let card = card.show(ui, thumbnail);
                if session.solver.is_none() {
                    use_card(session, &mut desk.focus, mouse, &card.on_hover_text(tr!(language, "parts-hint")), number);
                }
            }
        });
    });
    panel.response.rect
}

fn view_menu(ui: &mut Ui, rows: &mut Rows, plan: &Plan) {
    let language = widgets::language(ui);
    let orders = [
        (SortBy::Position, tr!(language, "rows-by-position")),
        (SortBy::Name, tr!(language, "rows-by-name")),
        (SortBy::Size, tr!(language, "rows-by-size")),
        (SortBy::Unplaced, tr!(language, "rows-by-unplaced")),
    ];
    for (by, name) in orders {
        if widgets::menu_item(ui, &rows.title(by, &name), None, true) {
            rows.sort(by);
        }
    }
    ui.separator();
    rows.compact_switch(ui, plan);
}

fn use_card(session: &mut Session, focus: &mut Focus, mouse: &mut Mouse, card: &egui::Response, number: usize) {
    let plan = session.plan();
    let language = session.language;
    let starts_drag = card.drag_started_by(egui::PointerButton::Primary);
    if card.clicked() || starts_drag {
        focus.part = number;
    }
    if card.clicked()
        && let Some(layout) = plan.layouts.get(focus.sheet())
    {
        focus.select(pieces_of(layout, &plan.job.parts[number].id));
    }
    let mut is_to_place = card.double_clicked();
    card.context_menu(|ui| {
        is_to_place |= widgets::menu_item(ui, &tr!(language, "parts-place"), None, true);
        if widgets::menu_item(ui, &tr!(language, "parts-edit"), None, true) {
            focus.show_part(number, None, session);
        }
        if widgets::menu_item(ui, &tr!(language, "editor-open"), None, true) {
            editing::edit_part(session, number);
        }
    });
    if (is_to_place || starts_drag) && empty::ensure_sheet(session, focus) {
        let placement = arrange::new_placement(&plan.job, number, Point::ORIGIN);
        if starts_drag {
            mouse.carry(Held::new(session, placement, Point::ORIGIN, None));
        } else {
            focus.change(session, msg!("change-place"), |plan, sheet, _| {
                arrange::insert_clear(&plan.job, &mut plan.layouts[sheet], &placement, None)
            });
        }
    }
}

struct Card<'a> {
    number: usize,
    part: &'a Part,
    placed: u32,
    is_current: bool,
    height: f32,
}

impl Card<'_> {
    fn show(self, ui: &mut Ui, thumbnail: &Scene) -> egui::Response {
        let Self { number, part, placed, is_current, height } = self;
        let palette = Palette::of(ui.ctx());
        let language = widgets::language(ui);
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click_and_drag());
        let (count, colour) = match part.quantity {
            Quantity::Fill => (format!("{placed} / ∞"), palette.text),
            Quantity::Count(ordered) if placed == ordered => (format!("✓ {placed} / {ordered}"), palette.good),
            Quantity::Count(ordered) if placed > ordered => (format!("! {placed} / {ordered}"), palette.fault),
            Quantity::Count(ordered) => (format!("{placed} / {ordered}"), palette.text),
        };
        response.widget_info(|| {
            egui::WidgetInfo::selected(egui::Role::Button, true, is_current, format!("{}: {count}", part.id))
        });
        let painter = ui.painter_at(rect);
        if is_current || response.hovered() {
            painter.rect_filled(rect, 6, palette.accent_wash.gamma_multiply(if is_current { 0.9 } else { 0.45 }));
        }
        let is_compact = height < ROW;
        let picture =
            Rect::from_min_size(rect.min, vec2(height + 8.0, height)).shrink(if is_compact { 1.0 } else { 4.0 });
        canvas::thumbnail(ui, thumbnail, picture);
        let left = picture.right() + 8.0;
        let right = rect.right() - 8.0;
        let count_level = if is_compact { rect.center().y } else { rect.top() + 33.0 };
        let counted =
            painter.text(pos2(right, count_level), Align2::RIGHT_CENTER, count, FontId::proportional(12.5), colour);
        let font = if is_compact { FontId::proportional(12.5) } else { theme::bold_font(13.0) };
        let mut name =
            egui::text::LayoutJob::simple_singleline(format!("{}. {}", number + 1, part.id), font, palette.text);
        name.wrap =
            egui::text::TextWrapping::truncate_at_width(if is_compact { counted.left() - 4.0 } else { right } - left);
        painter.galley(pos2(left, rect.top() + 6.0), painter.layout_job(name), palette.text);
        if is_compact {
            return response;
        }
        let size = part.shape.bounds().size();
        let size = figures::size(crate::geometry::Vector::new(size.x.round(), size.y.round()), language);
        let before_count = painter.with_clip_rect(rect.with_max_x(counted.left() - 4.0));
        before_count.text(
            pos2(left, rect.top() + 33.0),
            Align2::LEFT_CENTER,
            size,
            FontId::proportional(11.5),
            palette.weak,
        );
        let track = Rect::from_min_max(pos2(left, rect.bottom() - 11.0), pos2(right, rect.bottom() - 8.0));
        let share = (placed as f32 / part.quantity.required().max(1) as f32).min(1.0);
        painter.rect_filled(track, 2, palette.line);
        painter.rect_filled(
            track.with_max_x(left + track.width() * share),
            2,
            if colour == palette.text { palette.accent } else { colour },
        );
        response
    }
}
