//! NC programs, each read back and checked against the parts before anyone gets it.

use crate::model::{Job, Layout, Plan};
use crate::post::{Post, Program};
use crate::text::{Message, msg};
use crate::{Error, Result, verify};

/// The programs of a routed plan, each with the index of its layout, which takes the name of its first.
/// An error if the plan, or any program as the machine would read it, would spoil a sheet.
pub fn programs(plan: &mut Plan, post: &Post) -> Result<Vec<(usize, Program)>> {
    let written = write_sheets(plan, post, Extent::Plan)?;
    written.refusals.into_iter().next().map_or(Ok(written.programs), |(_, refusal)| Err(refusal))
}

/// How much of a plan is written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Plan,
    /// The layout of this index; with `restart`, from the contour that has that number on the map.
    Sheet {
        layout: usize,
        restart: Option<usize>,
    },
}

impl Extent {
    pub fn includes(self, number: usize) -> bool {
        match self {
            Self::Plan => true,
            Self::Sheet { layout, .. } => layout == number,
        }
    }

    pub fn restart(self) -> Option<usize> {
        match self {
            Self::Plan => None,
            Self::Sheet { restart, .. } => restart,
        }
    }
}

/// Each with the index of its layout.
pub(crate) struct Written {
    pub programs: Vec<(usize, Program)>,
    pub refusals: Vec<(usize, Error)>,
}

/// The whole programs of the sheets of `extent`, where a sheet that gets none does not stop the others.
pub(crate) fn write_sheets(plan: &mut Plan, post: &Post, extent: Extent) -> Result<Written> {
    verify::quantities(plan)?;
    let mut written = Written { programs: Vec::new(), refusals: Vec::new() };
    for number in (0..plan.layouts.len()).filter(|&number| extent.includes(number)) {
        if plan.layouts[number].placements.is_empty() {
            continue;
        }
        let programs =
            verify::sheet(plan, number).and_then(|()| write_sheet(&plan.job, &plan.layouts[number], number, post));
        let layout = &mut plan.layouts[number];
        layout.program = programs.iter().flatten().next().map(|first| first.name.clone());
        match programs {
            Ok(programs) => written.programs.extend(programs.into_iter().map(|program| (number, program))),
            Err(refusal) => written.refusals.push((number, refusal)),
        }
    }
    Ok(written)
}

/// The plan with the name of each program that can be written for it. Output says why another cannot.
#[cfg(feature = "window")]
pub(crate) fn with_program_names(plan: &Plan) -> Plan {
    let mut named = plan.clone();
    if let Some(Ok(post)) = plan.job.cutting.as_ref().map(|cutting| Post::find(&cutting.post)) {
        drop(write_sheets(&mut named, &post, Extent::Plan));
    }
    named
}

fn write_sheet(job: &Job, layout: &Layout, number: usize, post: &Post) -> Result<Vec<Program>> {
    if layout.route.is_none() {
        return Err(Error::input(msg!("verify-no-route", sheet = number + 1)));
    }
    let programs = post.write(job, layout, number + 1)?;
    let reading = post.read_back(job, layout, &programs)?;
    if !post.writes_drawings() {
        super::routing::check(job, layout, &reading.route, post.greatest_rounding_error())
            .map_err(|conflict| conflict.into_error(number))?;
    }
    Ok(programs)
}

/// What the technologist should know of the routes, of what the post cannot do with them, and of the drawings.
/// Each is said once.
pub fn warnings(plan: &Plan, post: Option<&Post>) -> Vec<Message> {
    let sheets = plan.layouts.iter().filter(|layout| !layout.placements.is_empty());
    let of_post = sheets.flat_map(|layout| post.map(|post| post.warnings(&plan.job, layout))).flatten();
    let mut warnings = super::notes::of(plan);
    for warning in super::table::warnings(&plan.job).into_iter().chain(of_post) {
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    warnings.extend(plan.drawing_faults().cloned());
    warnings
}

/// The warnings stored in the plan, but for those of an earlier output, which may no longer hold.
pub(crate) fn own_warnings(plan: &Plan) -> impl Iterator<Item = &Message> {
    const OF_OUTPUT: [&str; 6] =
        ["nest-strip-price", "post-warning-", "table-passed-over", "table-strip", "folder-", "route-"];
    let lacks_program = |layout: &Layout| layout.program.is_none() && !layout.placements.is_empty();
    let has_speeds = plan.job.cutting.as_ref().is_some_and(|cutting| cutting.chart.is_some());
    plan.warnings.iter().filter(move |warning| match warning.key() {
        "shop-no-chart" => !has_speeds,
        super::REFUSED => plan.layouts.iter().any(lacks_program),
        key => !OF_OUTPUT.iter().any(|start| key.starts_with(start)),
    })
}

/// [`own_warnings`], then [`warnings`].
pub(crate) fn all_warnings(plan: &Plan, post: Option<&Post>) -> Vec<Message> {
    let fresh = warnings(plan, post);
    let mut all: Vec<Message> = own_warnings(plan).filter(|old| !fresh.contains(old)).cloned().collect();
    all.extend(fresh);
    all
}
