//! What a job is cut from and on: the identity of its material, and all that follows from material, machine and post.
//!
//! [`Metal`] and [`Grades`] say whether two materials are the same. [`ReferenceData`] gives a job its figures:
//! [`complete`](ReferenceData::complete) fills in what it leaves out, and [`follow`](ReferenceData::follow) renews what
//! was looked up once its material or machine has changed. The window, the command line and the shop all go through them.

mod blanking;
mod chart_row;
mod charts;
mod grades;
mod lookup;
mod machine;
mod merge;
mod metal;
mod new_order;
mod posts;
mod reference;
mod renewal;
mod stated;
#[cfg(test)]
mod tests;
mod usual_rules;
mod variety;

pub(crate) use chart_row::{ChartRow, Scope};
#[cfg(test)]
pub(crate) use grades::Grade;
pub(crate) use grades::{Grades, without_standard};
pub(crate) use machine::{BlankingLimits, Equipment, Machine, OwnRules, rule_fields};
pub(crate) use metal::{Metal, is_same_section, is_same_thickness, thickness_slack};
#[cfg(feature = "window")]
pub(crate) use new_order::without_marking;
pub(crate) use new_order::{as_new_order, choose_equipment, first_job, like, like_for_sheets};
pub(crate) use posts::post_of;
pub(crate) use reference::{DieRow, ReferenceData, STEEL_DENSITY, Section, kg_per_m};
pub(crate) use renewal::OUTDATED_BY_CHANGE;
pub(crate) use stated::{StandIns, note_typed, standing_warnings};
pub(crate) use variety::Fit;
