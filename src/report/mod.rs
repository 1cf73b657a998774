//! Pictures and documents: the cutting map as PDF, and a layout as SVG or DXF.

pub(crate) mod blanking;
mod contour_map;
mod contour_numbers;
mod dxf;
pub(crate) mod figures;
pub(crate) mod layout_picture;
pub(crate) mod pdf;
pub(crate) mod picture;
pub(crate) mod program;
mod release;
mod svg;
#[cfg(test)]
mod tests;

pub(crate) use release::SheetTag;

use crate::model::{Kind, Layout, Plan, Totals};
use crate::post::Post;
use crate::text::{Language, msg};
use crate::{Error, Result, costing, setup};

/// The cutting map as a PDF file: a page for each layout. It is for the post that the job names.
pub fn cutting_map(plan: &Plan, language: Language) -> Result<Vec<u8>> {
    cutting_map_for(plan, setup::post_of(&plan.job).as_ref(), language)
}

/// The same for the programs of this post.
pub(crate) fn cutting_map_for(plan: &Plan, post: Option<&Post>, language: Language) -> Result<Vec<u8>> {
    tagged_map(plan, post, &[], language)
}

/// The same for a plan that the shop has booked, with a tag for each layout.
pub(crate) fn tagged_map(plan: &Plan, post: Option<&Post>, tags: &[SheetTag], language: Language) -> Result<Vec<u8>> {
    plan.validate()?;
    // The totals of a plan's file may be an earlier release's, or another post's.
    let plan = &Plan { totals: Totals { merit: plan.totals.merit, ..costing::totals(plan, post) }, ..plan.clone() };
    match plan.job.kind {
        Kind::Contour => contour_map::write(plan, post, tags, language),
        Kind::Guillotine | Kind::Linear | Kind::Coil | Kind::Stamping => blanking::write(plan, tags, language),
    }
}

/// Adds the pages of some of a plan's layouts to a document that lies on its long side.
pub(crate) fn add_sheets(
    document: &mut pdf::Document,
    plan: &Plan,
    layouts: &[usize],
    post: Option<&Post>,
    tags: &[SheetTag],
    language: Language,
) {
    if plan.job.kind.is_routed() {
        for &number in layouts {
            contour_map::sheet_pages(document, plan, number, post, tags.get(number), language);
        }
    } else if !layouts.is_empty() {
        blanking::add_sheets(document, plan, layouts, tags, language);
    }
}

/// The maps of several plans as one PDF file.
#[cfg(feature = "window")]
pub(crate) fn cutting_maps<'a>(plans: impl IntoIterator<Item = &'a Plan>, language: Language) -> Result<Vec<u8>> {
    let mut document = pdf::Document::new(msg!("map-title").to_text(language), language, true);
    for plan in plans {
        plan.validate()?;
        let layouts: Vec<usize> = (0..plan.layouts.len()).collect();
        add_sheets(&mut document, plan, &layouts, setup::post_of(&plan.job).as_ref(), &[], language);
    }
    document.finish()
}

/// One of the plan's layouts, with its route, as an SVG picture at full size.
pub fn layout_svg(plan: &Plan, layout: usize) -> Result<String> {
    Ok(svg::write(&drawing(plan, layout)?, &plan.job.name))
}

/// One of the plan's layouts as a DXF drawing in mm. Arcs stay arcs, and each kind of line has its layer.
pub fn layout_dxf(plan: &Plan, layout: usize) -> Result<Vec<u8>> {
    Ok(dxf::write(&drawing(plan, layout)?))
}

/// The path of an NC program as an SVG picture at full size.
pub fn program_svg(reading: &crate::post::Reading, title: &str) -> String {
    svg::write(&program::picture(reading), title)
}

/// A stamping layout is drawn as its strip, which is what the die designer needs.
fn drawing(plan: &Plan, layout: usize) -> Result<picture::Picture> {
    let (job, layout) = (&plan.job, checked(plan, layout)?);
    Ok(match &layout.strip {
        _ if job.kind.is_routed() => layout_picture::with_route(job, layout),
        Some(strip) => blanking::pictures::strip(job, strip, Language::English),
        None => blanking::pictures::layout(job, layout, Language::English),
    })
}

fn checked(plan: &Plan, layout: usize) -> Result<&Layout> {
    plan.validate()?;
    plan.layouts.get(layout).ok_or_else(|| Error::input(msg!("report-no-layout", number = layout.saturating_add(1))))
}
