//! NC programs, each replayed on the virtual machine before anyone gets it.

use super::Refusal;
use super::breaches::PlanBreaches;
use super::proof::Sheet;
use crate::model::Plan;
use crate::post::{Pass, Post, Program};
#[cfg(feature = "window")]
use crate::text::Origin;
use crate::text::{Audience, Message, Warning, msg};
use crate::{Result, verify};

/// The programs of a routed plan, each with the index of its layout, which takes the name of its first.
/// An error if the plan, or any program as the machine would read it, would spoil a sheet.
pub fn programs(plan: &mut Plan, post: &Post) -> Result<Vec<(usize, Program)>> {
    let written = write_sheets(plan, post, Pass::Cut, Extent::Plan)?;
    written.refusals.into_iter().next().map_or(Ok(written.programs), |refusal| Err(refusal.error))
}

/// The same for some of its layouts, by the post that it names. A plan that is not routed has none.
pub(crate) fn programs_of(plan: &mut Plan, layouts: &[usize]) -> Result<Vec<Program>> {
    let Some(cutting) = plan.job.routed_cutting() else { return Ok(Vec::new()) };
    let post = Post::find(&cutting.post)?;
    let mut programs = Vec::new();
    for &layout in layouts {
        let written = write_sheets(plan, &post, Pass::Cut, Extent::Sheet { layout, restart: None })?;
        if let Some(refusal) = written.refusals.into_iter().next() {
            return Err(refusal.error.at(msg!("verbatim", text = &plan.job.name)));
        }
        programs.extend(written.programs.into_iter().map(|(_, program)| program));
    }
    Ok(programs)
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

#[derive(Default)]
pub(super) struct Written {
    /// Each with the index of its layout.
    pub programs: Vec<(usize, Program)>,
    pub refusals: Vec<Refusal>,
    pub breaches: PlanBreaches,
}

/// The programs or dry runs of the sheets of `extent`, where a sheet that gets none does not stop the others. Each
/// layout takes the name of its whole program.
pub(super) fn write_sheets(plan: &mut Plan, post: &Post, pass: Pass, extent: Extent) -> Result<Written> {
    verify::quantities(plan)?;
    let mut written = Written::default();
    for number in (0..plan.layouts.len()).filter(|&number| extent.includes(number)) {
        if plan.layouts[number].placements.is_empty() {
            continue;
        }
        let sheet = Sheet { job: &plan.job, layout: &plan.layouts[number], number, post };
        let whole = match verify::sheet(plan, number).and_then(|()| sheet.whole()) {
            Ok(whole) => whole,
            Err(error) => {
                written.refusals.push(Refusal { layout: number, error });
                plan.layouts[number].program = None;
                continue;
            }
        };
        let name = whole.programs.first().map(|first| first.name.clone());
        let proven = match extent.restart() {
            Some(contour) if pass == Pass::Cut => sheet.restart(contour, &whole)?,
            _ => whole,
        };
        written.breaches.add(number, proven.breaches, &proven.programs);
        let programs = match pass {
            Pass::Cut => proven.programs,
            Pass::Dry => post.write_dry_run(sheet.job, sheet.layout, number + 1, extent.restart())?,
        };
        written.programs.extend(programs.into_iter().map(|program| (number, program)));
        plan.layouts[number].program = name;
    }
    Ok(written)
}

/// The plan with the name of each program that can be written for it. Output says why another cannot.
#[cfg(feature = "window")]
pub(crate) fn with_program_names(plan: &Plan) -> Plan {
    let mut named = plan.clone();
    if let Some(post) = crate::setup::post_of(&plan.job) {
        drop(write_sheets(&mut named, &post, Pass::Cut, Extent::Plan));
    }
    named
}

/// What the technologist should know of the routes, of what the post cannot do with them, and of the drawings.
/// Each is said once.
pub fn warnings(plan: &Plan, post: Option<&Post>) -> Vec<Message> {
    Warning::messages(fresh_warnings(plan, post, &breaches(plan, post)))
}

/// Those of the programs, or with no post, of the routes. A sheet that is refused has none.
fn breaches(plan: &Plan, post: Option<&Post>) -> PlanBreaches {
    let mut found = PlanBreaches::default();
    for (number, layout) in plan.layouts.iter().enumerate() {
        match post {
            None => found.add(number, super::routing::check(&plan.job, layout).unwrap_or_default(), &[]),
            Some(post) => {
                if let Ok(proven) = (Sheet { job: &plan.job, layout, number, post }).whole() {
                    found.add(number, proven.breaches, &proven.programs);
                }
            }
        }
    }
    found
}

fn fresh_warnings(plan: &Plan, post: Option<&Post>, breaches: &PlanBreaches) -> Vec<Warning> {
    let mut warnings = super::notes::of(plan);
    warnings.extend(breaches.warnings(&plan.job, post));
    warnings.extend(super::table::warnings(&plan.job));
    if let Some(post) = post {
        for layout in plan.layouts.iter().filter(|layout| !layout.placements.is_empty()) {
            warnings.extend(post.warnings(&plan.job, layout));
        }
    }
    warnings.extend(plan.drawing_faults());
    Warning::distinct(warnings)
}

/// The stored warnings that still hold, then [`warnings`], with the breaches that writing has found.
pub(super) fn all_warnings(plan: &Plan, post: Option<&Post>, breaches: &PlanBreaches) -> Vec<Warning> {
    let all = plan.standing_warnings().chain(fresh_warnings(plan, post, breaches));
    // What the technologist has accepted is still news to the operator.
    Warning::distinct(all.filter(|warning| warning.audience == Audience::Operator || !plan.job.has_accepted(warning)))
}

/// All that can be said of a plan in whatever state it is, accepted or not.
#[cfg(feature = "window")]
pub(crate) fn review(plan: &Plan) -> Vec<Warning> {
    let has_routes = plan.layouts.iter().any(|layout| layout.route.is_some());
    let post = if has_routes { crate::setup::post_of(&plan.job) } else { None };
    let of_routes = fresh_warnings(plan, post.as_ref(), &breaches(plan, post.as_ref()));
    let of_setup = crate::setup::standing_warnings(&plan.job);
    let empty = (1_usize..).zip(&plan.layouts).filter(|(_, layout)| layout.placements.is_empty());
    let of_empty = empty.map(|(sheet, _)| {
        Warning::decision(Origin::Output, msg!("output-empty-sheet", number = sheet)).of_sheet(sheet)
    });
    Warning::distinct(
        plan.drawing_faults()
            .into_iter()
            .chain(plan.standing_warnings())
            .chain(of_setup)
            .chain(of_routes)
            .chain(of_empty),
    )
}
