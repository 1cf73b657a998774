//! The plain data that all else passes about: a [`Job`] goes in, a [`Plan`] comes out.

mod backlog;
mod bend;
mod blanking;
mod clamps;
mod contour_rules;
mod cutting;
mod digest;
mod field;
mod inscription;
mod job;
mod job_figures;
mod kind;
mod looked_up;
mod map_options;
mod marking;
mod material;
mod ownership;
mod part;
mod placement;
mod plan;
mod plate;
mod price;
mod remnant;
mod remnant_basis;
mod route;
mod route_basis;
mod seaming;
mod section;
mod shared_edges;
mod source;
mod stamping;
mod stock;
mod technology;
mod thermal;
pub(crate) mod validate;
mod warnings;

pub(crate) use backlog::{Backlog, BacklogLine};
pub(crate) use bend::Bend;
pub(crate) use blanking::Rates;
pub use blanking::{Cut, Merit, Sawing, Shearing, Slitting};
pub(crate) use clamps::Clamps;
pub(crate) use contour_rules::{HoleRoom, Tabbing};
pub(crate) use cutting::{ChartFigure, Leads, Table};
pub use cutting::{Costs, CutChart, Cutting, LeadShape, Process, Rules, Tabs, Torches};
pub(crate) use field::{Described, Field, Figure};
pub(crate) use inscription::Inscription;
pub use job::Job;
pub(crate) use job::{Replaced, free_name};
pub use kind::Kind;
pub(crate) use kind::{Measure, StockForm};
pub(crate) use looked_up::{LookedUp, ProcessFigures};
pub(crate) use map_options::MapOptions;
pub(crate) use marking::Marking;
pub use material::Material;
pub(crate) use part::OrderShare;
pub use part::{Bevel, Part, Quantity};
pub use placement::{ContourEdit, Placement};
pub use plan::{Layout, Plan, Totals};
pub(crate) use plate::{EdgeMargins, KeepOut, Margins, Taped};
pub(crate) use price::{HANDLING_SHARE, REMNANT_WORTH, Tariff, USUAL_KIM};
pub(crate) use remnant::{CropLines, Remnant, Remnants};
pub use route::{ContourRef, Move, Proof, Role, Route, Stroke, Tab, Tool, WeakEnd, Zone};
pub(crate) use route::{Cooling, HeatFigures, RemnantMark};
pub(crate) use seaming::Seaming;
pub(crate) use section::{CrossSection, Symmetry};
pub(crate) use shared_edges::{Facing, SHARED};
pub(crate) use source::SourceFile;
pub use stamping::{BridgeRow, Die, DieKind, Direction, MaterialGroup, Scheme, Strip, ToleranceRow};
pub use stock::Stock;
pub(crate) use technology::{MachineRules, Mode, Technology, Timing};
pub(crate) use thermal::Thermal;

/// The version of the job and plan files that this release writes.
pub const FORMAT: u32 = 1;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn one() -> u32 {
    1
}
