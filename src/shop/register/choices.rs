use super::column::Choice;
use crate::text::Message;

macro_rules! choices {
    ($($name:ident: $($code:literal $caption:literal),+;)+) => {$(
        pub(in crate::shop) const $name: &[Choice] = &[$(($code, || Message::new($caption))),+];
    )+};
}

choices! {
    SOURCES: "user" "source-user", "start" "source-start", "computed" "source-computed", "costs" "source-costs",
        "thesis" "source-thesis";
    DIE_GROUPS: "mild-steel" "die-mild-steel", "hard-steel" "die-hard-steel", "brass" "die-brass",
        "aluminium" "die-aluminium", "magnesium" "family-magnesium", "titanium" "die-titanium",
        "titanium-alloy" "die-titanium-alloy";
    FAMILIES: "carbon" "family-carbon", "stainless" "family-stainless", "aluminium" "family-aluminium",
        "copper" "family-copper", "magnesium" "family-magnesium", "titanium" "family-titanium", "other" "shop-other";
    PROFILES: "round" "profile-round", "square" "profile-square", "hexagon" "profile-hexagon", "flat" "profile-flat",
        "tube" "profile-tube", "box" "profile-box", "angle" "profile-angle", "channel" "profile-channel",
        "beam" "profile-beam", "other" "shop-other";
    PROCESSES: "laser" "figure-laser", "plasma" "figure-plasma", "oxyfuel" "figure-oxyfuel",
        "waterjet" "figure-waterjet", "shears" "shop-shears", "saw" "shop-saw";
    ITEM_KINDS: "part" "item-part", "assembly" "item-assembly", "product" "item-product", "bought" "item-bought";
    CUTTING: "contour" "shop-cutting-contour", "guillotine" "shop-shears", "linear" "shop-saw",
        "stamping" "operation-stamping", "coil" "shop-cutting-coil";
    ROTATIONS: "any" "rotation-any", "quarter" "rotation-quarter", "half" "rotation-half", "none" "rotation-none";
    OPERATIONS: "cutting" "operation-cutting", "deburring" "operation-deburring", "bending" "operation-bending",
        "stamping" "operation-stamping", "drilling" "operation-drilling", "machining" "operation-machining",
        "welding" "operation-welding", "heat" "operation-heat", "coating" "operation-coating",
        "assembly" "operation-assembly", "inspection" "operation-inspection", "other" "shop-other";
    ORDER_STATES: "new" "order-state-new", "started" "order-state-started", "nested" "order-state-nested",
        "done" "order-state-done";
    FORMS: "sheet" "form-sheet", "remnant" "form-remnant", "bar" "form-bar", "offcut" "form-offcut", "coil" "form-coil";
    ENTRIES: "receipt" "entry-receipt", "reserve" "entry-reserve", "release" "entry-release",
        "write_off" "entry-write-off", "cut" "entry-cut", "remnant" "entry-remnant", "reversal" "entry-reversal";
    BASES: "plan" "basis-plan", "history" "basis-history", "estimate" "basis-estimate", "unknown" "basis-unknown";
    PLAN_STATES: "saved" "plan-state-saved", "reserved" "plan-state-reserved", "accepted" "plan-state-accepted",
        "reversed" "plan-state-reversed";
}
