//! The fixed values that some columns hold.

use rusqlite::types::{ToSql, ToSqlOutput};
use serde::Deserialize;

use crate::text::Message;

/// One of the fixed values of a column: its code in the database, and its name for the user.
pub(crate) type Choice = (&'static str, fn() -> Message);

macro_rules! choices {
    ($($name:ident: $($code:literal $caption:literal),+;)+) => {$(
        pub(crate) const $name: &[Choice] = &[$(($code, || Message::new($caption))),+];
    )+};
}

choices! {
    SOURCES: "user" "source-user", "start" "source-start", "computed" "source-computed", "costs" "source-costs",
        "thesis" "source-thesis", "second-hand" "source-second-hand", "second-hand-limit" "source-second-hand-limit",
        "second-hand-feed" "source-second-hand-feed", "table-8639" "source-table-8639", "radii-8639" "source-radii-8639",
        "radii-30245" "source-radii-30245", "radii-8509" "source-radii-8509";
    YES_OR_NO: "yes" "rules-yes", "no" "rules-no";
    DIE_GROUPS: "mild-steel" "die-mild-steel", "hard-steel" "die-hard-steel", "brass" "die-brass",
        "aluminium" "die-aluminium", "magnesium" "family-magnesium", "titanium" "die-titanium",
        "titanium-alloy" "die-titanium-alloy";
    FAMILIES: "carbon" "family-carbon", "stainless" "family-stainless", "aluminium" "family-aluminium",
        "copper" "family-copper", "magnesium" "family-magnesium", "titanium" "family-titanium", "other" "shop-other";
    PROFILES: "round" "profile-round", "square" "profile-square", "hexagon" "profile-hexagon", "flat" "profile-flat",
        "tube" "profile-tube", "box" "profile-box", "angle" "profile-angle", "channel" "profile-channel",
        "beam" "profile-beam", "other" "shop-other";
    PROCESSES: "laser" "figure-laser", "plasma" "figure-plasma", "oxyfuel" "figure-oxyfuel",
        "waterjet" "figure-waterjet", "shears" "shop-shears", "saw" "shop-saw", "press" "shop-press";
    ITEM_KINDS: "part" "item-part", "assembly" "item-assembly", "product" "item-product", "bought" "item-bought";
    CUTTING: "contour" "shop-cutting-contour", "guillotine" "shop-shears", "linear" "shop-saw",
        "stamping" "operation-stamping", "coil" "shop-cutting-coil";
    ROTATIONS: "any" "rotation-any", "quarter" "rotation-quarter", "half" "rotation-half", "none" "rotation-none";
    OPERATIONS: "cutting" "operation-cutting", "deburring" "operation-deburring", "bending" "operation-bending",
        "stamping" "operation-stamping", "drilling" "operation-drilling", "machining" "operation-machining",
        "welding" "operation-welding", "heat" "operation-heat", "coating" "operation-coating",
        "assembly" "operation-assembly", "inspection" "operation-inspection", "other" "shop-other";
    ORDER_STATES: "new" "order-state-new", "started" "order-state-started", "nested" "order-state-nested",
        "done" "order-state-done", "cancelled" "order-state-cancelled";
    CHARGES: "order" "charge-order", "spares" "charge-spares", "spoilage" "charge-spoilage";
    CAUSES: "cutting" "cause-cutting", "program" "cause-program", "metal" "cause-metal", "warping" "cause-warping",
        "later" "cause-later", "lost" "cause-lost", "other" "shop-other";
}

/// Choices that the program acts on: an enum, stored as its codes, beside the list for its column.
macro_rules! states {
    ($($(#[$about:meta])* $state:ident in $list:ident: $($variant:ident $code:literal $caption:literal),+;)+) => {$(
        choices! { $list: $($code $caption),+; }

        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
        pub(crate) enum $state {
            $(#[serde(rename = $code)] $variant),+
        }

        impl $state {
            pub fn code(self) -> &'static str {
                match self {
                    $(Self::$variant => $code),+
                }
            }
        }

        impl ToSql for $state {
            fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
                Ok(self.code().into())
            }
        }
    )+};
}

states! {
    /// An offcut is what is left of a bar.
    LotForm in FORMS: Sheet "sheet" "form-sheet", Remnant "remnant" "form-remnant", Bar "bar" "form-bar",
        Offcut "offcut" "form-offcut", Coil "coil" "form-coil";
    /// Why a lot's count has changed.
    EntryKind in ENTRIES: Receipt "receipt" "entry-receipt", Reserve "reserve" "entry-reserve",
        Release "release" "entry-release", WriteOff "write_off" "entry-write-off", Cut "cut" "entry-cut",
        Remnant "remnant" "entry-remnant", Reversal "reversal" "entry-reversal",
        Count "count" "entry-count", Measure "measure" "entry-measure";
    /// What a norm rests on.
    Basis in BASES: Plan "plan" "basis-plan", History "history" "basis-history", Estimate "estimate" "basis-estimate",
        Unknown "unknown" "basis-unknown";
    /// How far an archived plan has gone.
    PlanState in PLAN_STATES: Saved "saved" "plan-state-saved", Reserved "reserved" "plan-state-reserved",
        Started "started" "plan-state-started", Accepted "accepted" "plan-state-accepted",
        Reversed "reversed" "plan-state-reversed";
    /// What is wrong with sheets that wait.
    QueueState in QUEUE_STATES: Late "late" "queue-late", Outdated "outdated" "queue-outdated",
        AwaitsMetal "awaits_metal" "queue-awaits-metal";
}

impl PlanState {
    #[cfg(feature = "window")]
    pub fn from_code(code: &str) -> Option<Self> {
        serde_json::from_value(code.into()).ok()
    }

    /// It has sheets in the queue.
    pub fn is_waiting(self) -> bool {
        matches!(self, Self::Reserved | Self::Started)
    }

    /// It has sheets that are cut.
    pub fn is_begun(self) -> bool {
        matches!(self, Self::Started | Self::Accepted)
    }
}
