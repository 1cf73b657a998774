//! NC programs, each read back and checked against the parts before anyone gets it.

use crate::model::Plan;
use crate::post::{Post, Program};
use crate::text::{Message, msg};
use crate::{Error, Result, verify};

/// The programs of a routed plan, each with the index of its layout, which takes the name of its first.
/// An error if the plan, or any program as the machine would read it, would spoil a sheet.
pub fn programs(plan: &mut Plan, post: &Post) -> Result<Vec<(usize, Program)>> {
    verify::layouts(plan)?;
    let rounding = post.greatest_rounding_error();
    let mut all = Vec::new();
    for (number, layout) in plan.layouts.iter().enumerate().filter(|(_, layout)| !layout.placements.is_empty()) {
        if layout.route.is_none() {
            return Err(Error::input(msg!("verify-no-route", sheet = number + 1)));
        }
        let programs = post.write(&plan.job, layout, number + 1)?;
        let reading = post.read_back(&plan.job, layout, &programs)?;
        verify::route(&plan.job, layout, &reading.route, rounding).map_err(|conflict| conflict.into_error(number))?;
        all.extend(programs.into_iter().map(|program| (number, program)));
    }
    for (number, program) in all.iter().rev() {
        plan.layouts[*number].program = Some(program.name.clone());
    }
    Ok(all)
}

/// What the technologist should know of the routes, of what the post cannot do with them, and of the drawings.
/// Each is said once.
pub fn warnings(plan: &Plan, post: Option<&Post>) -> Vec<Message> {
    let sheets = plan.layouts.iter().filter(|layout| !layout.placements.is_empty());
    let of_post = sheets.flat_map(|layout| post.map(|post| post.warnings(&plan.job, layout))).flatten();
    let mut warnings = super::routing::warnings(plan);
    for warning in super::table::warnings(&plan.job).into_iter().chain(of_post) {
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    warnings.extend(plan.drawing_faults());
    warnings
}

/// The plan's own warnings, then [`warnings`]. Those that an earlier output stored in the plan may no longer hold, and
/// give way to the new.
pub(crate) fn all_warnings(plan: &Plan, post: Option<&Post>) -> Vec<Message> {
    const OF_OUTPUT: [&str; 7] = [
        "post-warning-",
        "table-passed-over",
        "table-strip",
        "folder-",
        "route-drill",
        "route-weak-ends",
        "route-one-torch",
    ];
    let has_speeds = plan.job.cutting.as_ref().is_some_and(|cutting| cutting.chart.is_some());
    let lasts = |warning: &&Message| match warning.key() {
        "shop-no-chart" => !has_speeds,
        key => !OF_OUTPUT.iter().any(|start| key.starts_with(start)),
    };
    let fresh = warnings(plan, post);
    let mut all: Vec<Message> =
        plan.warnings.iter().filter(lasts).filter(|old| !fresh.contains(old)).cloned().collect();
    all.extend(fresh);
    all
}
