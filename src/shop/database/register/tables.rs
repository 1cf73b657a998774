//! The columns of each register.

use std::sync::LazyLock;

use super::Register::{self, Grades, Items, Machines, Orders, Plans, Quotes, Sections, Stock};
use super::choices::*;
use super::{Column, column};
use crate::model::{
    self, BridgeRow, Costs, CutChart, Cutting, Described, Die, Field, Job, Material, Rates, Sawing, Shearing,
    Technology, Timing, ToleranceRow,
};
use crate::number::Unit;
use crate::setup::rule_fields;
use crate::text::{Message, msg};

pub(crate) struct Table {
    pub name: &'static str,
    pub title: fn() -> Message,
    pub columns: &'static [Column],
    /// The columns that tell one row from another.
    pub identity: &'static [&'static str],
    /// SQL for the order of rows when the user has chosen none.
    pub(in crate::shop) order: &'static str,
}

impl Table {
    pub fn column(&self, key: &str) -> Option<&'static Column> {
        self.columns.iter().find(|column| column.key == key)
    }

    /// Other registers are kept by the program alone.
    pub fn is_editable(&self) -> bool {
        self.columns.iter().any(|column| column.formula.is_none())
    }
}

const NAME: Column = column!("name", "column-name", Name).required();
const SOURCE: Column = column!("source", "column-source", Choice(SOURCES)).or("user");
const GRADE: Column = column!("grade", "column-grade", Link(Grades));
const VARIETY: Column = column!("variety", "column-variety", Text);
const THICKNESS: Column = Column::of(Material::THICKNESS.field).above_zero();
const SECTION: Column = column!("section", "column-section", Link(Sections));
const LENGTH: Column = Column::of(model::Stock::LENGTH.field);
const WIDTH: Column = Column::of(model::Stock::WIDTH.field);
const PROCESS: Column = column!("process", "column-process", Choice(PROCESSES)).required();
const TORCHES: &[&str] = &["plasma", "laser", "oxyfuel", "waterjet"];
const SAW: &[&str] = &["saw"];
const SHEARS: &[&str] = &["shears"];
const BLANKING: &[&str] = &["saw", "shears", "press"];
const CURRENT: Column = Column::of(Technology::CURRENT.field.at_least(1.0)).only_for(&["plasma"]);
const POWER: Column = Column::of(Technology::POWER.field.at_least(1.0)).only_for(&["laser"]);
const ITEM: Column = column!("item", "column-designation", Link(Items)).required();
const ITEM_NAME: Column = column!("name", "column-name", Text).worked_out("SELECT name FROM items WHERE id = t.item");
const ORDER: Column = column!("order", "column-order", Link(Orders)).required();
pub(crate) const QUANTITY: Column = column!("quantity", "column-quantity", Count).required();
const NOTE: Column = column!("note", "column-note", Text);
const ORDERED: Column = column!("ordered", "column-ordered", Count).worked_out("t.ordered");
const NESTED: Column = column!("nested", "column-nested", Count).worked_out("t.nested");
const CUT: Column = column!("cut", "column-cut", Count).worked_out("t.cut");
const TIME: Column = column!("time", "column-time", Date).worked_out("t.time");
const WHO: Column = column!("who", "column-who", Text).worked_out("t.who");
const MARKUP: Column = column!("markup", "column-markup", Number(2)).or("20");
const TAX: Column = column!("tax", "column-tax", Number(2)).within(Unit::Percent, 0.0, 100.0).or("20");
const PLAN: Column = column!("plan", "column-plan", Link(Plans)).worked_out("t.plan");

const ITEMS: &[Column] = &[
    column!("designation", "column-designation", Name).required(),
    column!("name", "column-name", Text),
    column!("kind", "column-kind", Choice(ITEM_KINDS)).or("part"),
    GRADE,
    VARIETY,
    THICKNESS,
    SECTION,
    LENGTH,
    WIDTH,
    column!("diameter", "column-diameter", Size).giving(Field::size()),
    column!("mitres", "column-mitres", Text),
    column!("drawing", "column-drawing", Text),
    column!("revision", "column-revision", Text),
    column!("cutting", "column-cutting", Choice(CUTTING)),
    column!("allowance", "column-allowance", Number(3)),
    column!("rotation", "column-rotation", Choice(ROTATIONS)),
    column!("mass", "column-finished-mass", Size),
];
const COMPONENTS: &[Column] = &[column!("parent", "column-parent", Link(Items)).required(), ITEM, ITEM_NAME, QUANTITY];
const ROUTES: &[Column] = &[
    ITEM,
    column!("step", "column-step", Count),
    column!("operation", "column-operation", Choice(OPERATIONS)).required(),
    column!("equipment", "column-equipment", Text),
    column!("minutes", "column-minutes", Number(2)),
    column!("cost", "column-cost", Money),
    column!("kim", "column-kim", Share),
    NOTE,
];
const ORDERS: &[Column] = &[
    column!("number", "column-order", Name).required(),
    column!("customer", "column-customer", Text),
    column!("due", "column-due", Date),
    column!("state", "column-state", Choice(ORDER_STATES)).worked_out("t.state"),
    ORDERED,
    NESTED,
    CUT,
    NOTE,
];
const ORDER_PARTS: &[Column] = &[
    ORDER.worked_out("t.\"order\""),
    ITEM.worked_out("t.item"),
    ITEM_NAME,
    column!("grade", "column-grade", Text).worked_out(
        "SELECT g.name || coalesce(i.variety, '') FROM items i JOIN grades g ON g.id = i.grade WHERE i.id = t.item",
    ),
    THICKNESS.worked_out("SELECT thickness FROM items WHERE id = t.item"),
    ORDERED,
    NESTED,
    CUT,
];
const STOCK: &[Column] = &[
    column!("number", "column-number", Name),
    column!("form", "column-form", Choice(FORMS)),
    GRADE.required(),
    VARIETY,
    THICKNESS,
    SECTION,
    LENGTH,
    WIDTH,
    column!("on_hand", "column-on-hand", Count).worked_out("t.on_hand"),
    column!("reserved", "column-reserved", Count).worked_out("t.reserved"),
    column!("each_kg", "column-each-mass", Number(3)).worked_out("t.grams / 1000.0"),
    column!("kg", "column-mass", Number(3)).worked_out("t.grams * t.on_hand / 1000.0"),
    column!("heat", "column-heat", Text),
    column!("location", "column-location", Text),
    column!("price", "column-price", Money).giving(Material::PRICE.field),
    column!("certificate", "column-certificate", Text),
    column!("owner", "column-owner", Text),
    column!("expected", "column-expected", Date),
    column!("on_order", "column-on-order", Count).worked_out("nullif(t.on_order, 0)"),
    column!("parent", "column-parent-sheet", Link(Stock)).worked_out("t.parent"),
    PLAN,
];
const LEDGER: &[Column] = &[
    TIME,
    column!("entry", "column-entry", Choice(ENTRIES)).worked_out("t.entry"),
    column!("stock", "column-number", Link(Stock)).worked_out("t.stock"),
    column!("grade", "column-grade", Text).worked_out(
        "SELECT g.name || coalesce(s.variety, '') FROM stock s JOIN grades g ON g.id = s.grade WHERE s.id = t.stock",
    ),
    QUANTITY.worked_out("t.quantity"),
    column!("held", "column-reserved", Count).worked_out("t.held"),
    column!("kg", "column-mass", Number(3)).worked_out("t.grams / 1000.0"),
    PLAN,
    NOTE.worked_out("t.note"),
    WHO,
];
const PLANS: &[Column] = &[
    column!("number", "column-plan", Name).worked_out("t.number"),
    TIME,
    column!("state", "column-state", Choice(PLAN_STATES)).worked_out("t.state"),
    column!("name", "column-name", Text).worked_out("t.name"),
    column!("orders", "column-order", Text).worked_out("t.orders"),
    column!("kim", "column-kim", Share).worked_out("t.kim"),
    column!("net_kim", "column-net-kim", Share).worked_out("t.net_kim"),
    column!("cutting", "column-cutting", Choice(CUTTING)).worked_out("t.cutting"),
    column!("grade", "column-grade", Text).worked_out("t.grade"),
    THICKNESS.worked_out("t.thickness"),
    column!("section", "column-section", Text).worked_out("t.section"),
    column!("machine", "column-machine", Text).worked_out("t.machine").of_machine(),
    column!("sheets", "column-sheets", Count).worked_out("t.sheets"),
    column!("parts", "column-parts", Count).worked_out("t.parts"),
    column!("stock_kg", "column-stock-mass", Number(3)).worked_out("t.stock_grams / 1000.0"),
    column!("parts_kg", "column-parts-mass", Number(3)).worked_out("t.parts_grams / 1000.0"),
    column!("remnants_kg", "column-remnants-mass", Number(3)).worked_out("t.remnant_grams / 1000.0"),
    column!("scrap_kg", "column-scrap-mass", Number(3)).worked_out("t.scrap_grams / 1000.0"),
    column!("minutes", "column-minutes", Number(1)).worked_out("t.minutes"),
    column!("cost", "column-cost", Money).worked_out("t.cost"),
    column!("gross_cost", "figure-gross-cost", Money).worked_out("t.gross_cost"),
    column!("metal_cost", "figure-metal-cost", Money).worked_out("t.metal_cost"),
    column!("net_metal_cost", "column-net-metal-cost", Money).worked_out("t.net_metal_cost"),
    column!("cutting_cost", "column-work-cost", Money).worked_out("t.cutting_cost"),
    column!("spoiled_kg", "column-spoiled-mass", Number(3)).worked_out("nullif(t.spoiled_grams, 0) / 1000.0"),
    column!("outdated", "column-outdated", Text).worked_out("t.outdated"),
];
const SPOILAGE: &[Column] = &[
    column!("number", "column-number", Name).worked_out("t.number"),
    TIME,
    PLAN,
    column!("part", "column-designation", Text).worked_out("t.part"),
    QUANTITY.worked_out("t.quantity"),
    column!("cause", "column-cause", Choice(CAUSES)).worked_out("t.cause"),
    column!("kg", "column-mass", Number(3)).worked_out("t.grams / 1000.0"),
    column!("cost", "column-cost", Money).worked_out("t.cost"),
    NOTE.worked_out("t.note"),
    WHO,
];
const RESTORES: &[Column] = &[
    TIME,
    column!("source", "column-restored-from", Text).worked_out("t.source"),
    column!("kept", "column-kept-in", Text).worked_out("t.kept"),
    WHO,
];
const QUOTES: &[Column] = &[
    column!("number", "column-number", Name).worked_out("t.number"),
    TIME,
    column!("name", "column-name", Text),
    column!("customer", "column-customer", Text),
    column!("due", "column-due", Date),
    MARKUP,
    TAX,
    column!("amount", "column-amount", Money).worked_out("t.amount"),
    column!("total", "column-with-tax", Money).worked_out("t.amount + t.tax_amount"),
    ORDER.worked_out("t.\"order\""),
    column!("quantities", "column-other-quantities", Text),
    NOTE,
];
const QUOTE_LINES: &[Column] = &[
    column!("quote", "column-quote", Link(Quotes)).worked_out("t.quote"),
    column!("designation", "column-designation", Text).worked_out("t.designation"),
    column!("material", "column-material", Text).worked_out("t.material"),
    QUANTITY,
    column!("price", "column-cost-each", Money).worked_out("t.price"),
    column!("amount", "column-amount", Money).worked_out("t.amount"),
    column!("metal_cost", "column-metal-each", Money),
    column!("cutting_cost", "column-cutting-each", Money),
    column!("later_cost", "column-later-each", Money),
    column!("setup_cost", "column-setup", Money),
    column!("blank_kg", "column-blank-mass", Number(3)).worked_out("t.blank_kg"),
    column!("metal_kg", "column-net-norm", Number(3)).worked_out("t.metal_kg"),
    column!("minutes", "column-minutes-each", Number(2)).worked_out("t.minutes"),
    column!("pierces", "figure-pierces", Number(1)).worked_out("t.pierces"),
];
const GRADES: &[Column] = &[
    column!("name", "column-grade", Name).required(),
    column!("family", "column-family", Choice(FAMILIES)).or("carbon"),
    Column::of(Material::DENSITY.field).required(),
    column!("price", "column-price", Money).giving(Material::PRICE.field),
    column!("aliases", "column-aliases", Text),
    SOURCE,
];
const SECTIONS: &[Column] = &[
    NAME,
    column!("profile", "column-profile", Choice(PROFILES)).or("other"),
    column!("size", "column-size", Size),
    column!("second_size", "column-second-size", Size),
    column!("wall", "column-wall", Size),
    column!("kg_per_m", "column-kg-per-m", Size).giving(Material::KG_PER_M.field),
    LENGTH.or("6000"),
    SOURCE,
];
static MACHINES: LazyLock<Vec<Column>> = LazyLock::new(|| {
    let mut columns = vec![
        NAME.of_machine(),
        PROCESS,
        column!("post", "column-post", Text).only_for(TORCHES),
        LENGTH,
        WIDTH,
        column!("hours", "column-hours", Size).within(Unit::Hour, 0.5, 24.0),
        column!("rapid", "column-rapid", Size).giving(CutChart::RAPID.field).only_for(TORCHES),
        CURRENT,
        POWER,
    ];
    columns.extend(Timing::FIGURES.iter().map(|figure| Column::of(figure.field).only_for(TORCHES)));
    columns.extend(rule_fields().map(|field| Column::of(field).only_for(TORCHES)));
    let of_saws = [Job::KERF.field, Sawing::CLAMP.field, Sawing::MOST_MITRE.field, Sawing::BUNDLE.field];
    columns.extend(of_saws.map(|field| Column::of(field).only_for(SAW)));
    let of_shears = [Shearing::BLADE.field, Shearing::GAUGE.field, Shearing::LEAST_STRIP.field];
    columns.extend(of_shears.map(|field| Column::of(field).only_for(SHEARS)));
    columns.extend([
        Column::of(Die::MAX_WIDTH.field).only_for(&["press"]),
        Column::of(Rates::CUT_SECONDS.field).only_for(BLANKING),
        Column::of(Rates::SAWING_RATE.field).only_for(SAW),
        Column::of(Rates::LOAD_MINUTES.field).only_for(BLANKING),
        Column::of(Rates::HOUR_COST.field).only_for(BLANKING),
        SOURCE,
    ]);
    columns
});
const CHARTS: &[Column] = &[
    PROCESS,
    column!("machine", "column-machine", Link(Machines)).of_machine(),
    column!("family", "column-family", Choice(FAMILIES)),
    THICKNESS,
    CURRENT,
    POWER,
    Column::of(Job::KERF.field).required(),
    Column::of(CutChart::FEED.field),
    column!("pierce_seconds", "column-pierce-time", Number(2)).giving(CutChart::PIERCE_SECONDS.field),
    Column::of(Technology::PIERCE_HEIGHT.field).above_zero().only_for(TORCHES),
    Column::of(Technology::CUT_HEIGHT.field).above_zero().only_for(TORCHES),
    Column::of(Technology::VOLTAGE.field).above_zero().only_for(&["plasma"]),
    Column::of(Technology::PIERCE_LIMIT.field).above_zero().only_for(TORCHES),
    column!("nozzle", "column-nozzle", Text).only_for(TORCHES),
    column!("gas", "column-gas", Text).only_for(TORCHES),
    Column::of(Technology::MATERIAL_NUMBER.field).only_for(TORCHES),
    Column::of(Technology::LARGE_HOLE_FEED.field).only_for(TORCHES),
    column!("small_hole_feed", "column-small-hole-feed", Share)
        .giving(CutChart::SMALL_HOLE_FEED.field)
        .only_for(TORCHES),
    Column::of(Technology::MARKING_FEED.field).only_for(TORCHES),
    Column::of(Technology::MARKING_POWER.field).above_zero().only_for(&["plasma", "laser"]),
    Column::of(Cutting::LEAD_IN.field),
    Column::of(Cutting::LEAD_OUT.field),
    column!("spacing", "column-spacing", Number(2)).giving(Job::SPACING.field),
    column!("margin", "column-margin", Number(2)).giving(Job::MARGIN.field),
    column!("cut_per_m", "column-cut-cost", Number(3)).giving(Costs::CUT.field),
    column!("idle_per_m", "column-idle-cost", Number(3)).giving(Costs::IDLE.field),
    column!("pierce_cost", "column-pierce-cost", Number(3)).giving(Costs::PIERCE.field),
    SOURCE,
];
const BRIDGES: &[Column] = &[
    column!("material_group", "column-family", Choice(DIE_GROUPS)).required(),
    column!("thickness", "column-thickness-up-to", Size).required(),
    column!("size", "column-size-up-to", Size).required(),
    Column::of(BridgeRow::DISC_BRIDGE.field).required(),
    Column::of(BridgeRow::DISC_SIDE.field).required(),
    Column::of(BridgeRow::BRIDGE.field).required(),
    Column::of(BridgeRow::SIDE.field).required(),
    SOURCE,
];
const STRIP_TOLERANCES: &[Column] = &[
    column!("thickness", "column-thickness-up-to", Size).required(),
    column!("width", "column-width-up-to", Size).required(),
    Column::of(ToleranceRow::WIDTH_TOLERANCE.field).required(),
    Column::of(ToleranceRow::GUIDE_CLEARANCE.field).required(),
    Column::of(ToleranceRow::GUIDE_TOLERANCE.field).required(),
    Column::of(ToleranceRow::KNIFE_TOLERANCE.field).required(),
    SOURCE,
];
const K_FACTORS: &[Column] = &[
    column!("radius_ratio", "column-radius-ratio", Number(2)).required(),
    column!("k_factor", "column-k-factor", Share).required(),
    SOURCE,
];
const SETTINGS: &[Column] = &[
    column!("company", "column-company", Text),
    column!("currency", "column-currency", Text),
    column!("least_length", "column-least-length", Size).giving(Job::LEAST_REMNANT).required(),
    column!("least_width", "column-least-width", Size).giving(Job::LEAST_REMNANT).required(),
    column!("least_bar", "column-least-bar", Size).giving(Job::LEAST_REMNANT).required(),
    column!("planning_kim", "column-planning-kim", Share).required(),
    column!("work_days", "column-work-days", Count).within(Unit::Piece, 1.0, 7.0).or("5"),
    column!("early_days", "column-early-days", Number(0)).within(Unit::Piece, 0.0, 3650.0).or("30"),
    column!("setup_cost", "column-setup-cost", Money).or("500"),
    MARKUP,
    TAX,
];
const ORDER_LINES: &[Column] = &[ORDER, ITEM, ITEM_NAME, QUANTITY];
const SHEETS: &[Column] = &[LENGTH.required(), WIDTH.required(), SOURCE];

impl Register {
    pub(crate) fn table(self) -> Table {
        const NEWEST: &str = "t.id DESC";
        let table = |name, title, columns, identity, order| Table { name, title, columns, identity, order };
        match self {
            Items => table("items", || msg!("register-items"), ITEMS, &["designation"], "t.designation COLLATE NOCASE"),
            Self::Components => {
                table("components", || msg!("register-components"), COMPONENTS, &["parent", "item"], "t.id")
            }
            Self::Operations => {
                table("operations", || msg!("register-operations"), ROUTES, &["item", "step"], "t.item, t.step")
            }
            Orders => table("orders", || msg!("register-orders"), ORDERS, &["number"], NEWEST),
            Self::OrderLines => {
                table("order_lines", || msg!("register-order-lines"), ORDER_LINES, &["order", "item"], "t.id")
            }
            Self::OrderParts => {
                table("order_parts", || msg!("register-order-parts"), ORDER_PARTS, &["order", "item"], "t.id")
            }
            Stock => table("stock", || msg!("register-stock"), STOCK, &["number"], NEWEST),
            Self::Ledger => table("ledger", || msg!("register-ledger"), LEDGER, &[], NEWEST),
            Plans => table("plans", || msg!("register-plans"), PLANS, &["number"], NEWEST),
            Grades => table("grades", || msg!("register-grades"), GRADES, &["name"], "t.id"),
            Self::Sheets => {
                table("sheets", || msg!("register-sheets"), SHEETS, &["length", "width"], "t.length, t.width")
            }
            Sections => table("sections", || msg!("register-sections"), SECTIONS, &["name"], "t.id"),
            Machines => table("machines", || msg!("register-machines"), MACHINES.as_slice(), &["name"], "t.id"),
            Self::Charts => table(
                "charts",
                || msg!("register-charts"),
                CHARTS,
                &["process", "machine", "family", "thickness", "current", "power", "nozzle"],
                "t.process, t.machine NULLS LAST, t.current DESC NULLS LAST, t.power DESC NULLS LAST,
                 t.nozzle IS NULL, t.family != 'carbon' NULLS FIRST, t.family, t.thickness NULLS FIRST, t.id",
            ),
            Self::Bridges => table(
                "bridges",
                || msg!("register-bridges"),
                BRIDGES,
                &["material_group", "thickness", "size"],
                "t.material_group, t.thickness, t.size",
            ),
            Self::StripTolerances => table(
                "strip_tolerances",
                || msg!("register-strip-tolerances"),
                STRIP_TOLERANCES,
                &["thickness", "width"],
                "t.thickness, t.width",
            ),
            Self::KFactors => {
                table("k_factors", || msg!("register-k-factors"), K_FACTORS, &["radius_ratio"], "t.radius_ratio")
            }
            Self::Settings => table("settings", || msg!("register-settings"), SETTINGS, &[], "t.id"),
            Self::Restores => table("restores", || msg!("register-restores"), RESTORES, &[], NEWEST),
            Self::Spoilage => table("spoilage", || msg!("register-spoilage"), SPOILAGE, &["number"], NEWEST),
            Quotes => table("quotes", || msg!("register-quotes"), QUOTES, &["number"], NEWEST),
            Self::QuoteLines => {
                table("quote_lines", || msg!("register-quote-lines"), QUOTE_LINES, &["quote", "designation"], "t.id")
            }
        }
    }
}

/// SQL that keeps the chart rows `t` that the machine `m` can use: its own, and those of its process that ask for no
/// more current or power than it has.
pub(in crate::shop) const CHART_SUITS_MACHINE: &str = "t.process = m.process AND CASE WHEN t.machine IS NULL
    THEN coalesce(t.current, 0) <= coalesce(m.current, 0) AND coalesce(t.power, 0) <= coalesce(m.power, 0)
    ELSE t.machine = m.id END";
