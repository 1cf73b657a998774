//! The kinds that warnings fall into.

use serde::{Deserialize, Serialize};

/// Where a warning comes from. That decides how long it lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Origin {
    /// A drawing had a fault or gave no part. Lasts until its part leaves the order.
    Drawing,
    /// Something was assumed or dropped as the order was put together. Lasts as long as the order.
    Intake,
    /// The shop chose the stock. Lasts until the stock is chosen again.
    Store,
    /// The material or the machine was chosen. Lasts until either changes.
    Setup,
    /// The reference data lacks a name. Lasts until the job is looked up again.
    Reference,
    /// No cut chart serves the job. Lasts while the job has no speeds.
    Chart,
    /// Lasts until the whole order is nested again.
    Nest,
    /// A sheet was refused a route or a program. Lasts until it is routed again, or has a program.
    Routing,
    /// Follows from the routes, the post or the folder, and is worked out anew for each output.
    Output,
}

/// The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Severity {
    /// Its subject gets no program.
    Stop,
    /// Somebody should look, and accept it or put it right.
    Decision,
    Note,
}

/// Who can act on a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Audience {
    Technologist,
    Operator,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Subject {
    Order,
    /// By its id.
    Part(String),
    /// By their numbers on the map, from 1.
    Sheets(Vec<usize>),
    /// The folder or stick that the programs are saved to.
    Folder,
}

/// What kind of warning a message is. It is stored with the message, as the public lists of warnings hold messages.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(super) struct Class {
    pub origin: Origin,
    pub severity: Severity,
    pub audience: Audience,
    pub subject: Subject,
}
