//! Which views of a dimensioned sheet are to be cut.

use crate::geometry::{Bounds, BoxIndex, Point};
use crate::import::drawing::lines::chain::Chain;
use crate::import::drawing::outlines::outline::{Nesting, Outline};
use crate::import::drawing::outlines::tracing::{self, Tracing};
use crate::import::drawing::parts::bends;
use crate::import::drawing::roles::picks::Curves;
use crate::import::drawing::{DrawingOptions, Fault, LayerRole};
use crate::model::Inscription;

/// A view with open lines in it longer than this share of its outline shows a bent or solid part.
const MOST_INNER_LINES: f64 = 0.25;
/// Beside the main view, one under this share of its area is a sign or a detail.
const LEAST_SHARE: f64 = 0.05;
/// A plain view under this share of the largest view's area is only the section of the part.
const LEAST_PLAIN_SHARE: f64 = 0.25;
/// A caption stands within this share of its view's size from it.
const CAPTION_REACH: f64 = 0.25;
/// So many of the largest outermost contours can be views, and so many texts are read.
const MOST_VIEWS: usize = 200;
const MOST_TEXTS: usize = 2000;

const FLAT_CAPTIONS: [&str; 6] = ["flat pattern", "flat view", "развертка", "развёртка", "розгортка", "abwicklung"];

struct View<'a> {
    outline: &'a Outline,
    /// It is closed, and has next to no open lines in it.
    is_plain: bool,
    is_flat_pattern: bool,
    is_picked: bool,
}

/// Gives the curves of all other views the role of being ignored. A view in which the user has given a curve the role of
/// being cut is taken in place of those proposed.
pub(in crate::import::drawing) fn set_other_views_aside(
    curves: &mut Curves,
    texts: &[Inscription],
    solid_corners: &[Point],
    is_one_part: bool,
    options: &DrawingOptions,
) -> Option<Fault> {
    let tracing = tracing::trace(curves.with_role(LayerRole::Cut).cloned().collect(), solid_corners, options);
    let views = views(&tracing, texts, options);
    let mut taken = choose(&views, options.tolerance);
    if is_one_part && !taken.first()?.is_picked {
        taken.truncate(1);
    }
    let first = taken.first()?.outline.bounds;
    let is_on = |view: &&View, chain: &Chain| lies_on(view.outline, chain.edges[0].middle(), options.tolerance);
    for (chain, role) in curves.chains.iter().zip(&mut curves.roles) {
        if *role == LayerRole::Cut && !taken.iter().any(|view| is_on(view, chain)) {
            *role = LayerRole::Ignore;
        }
    }
    let is_proposed = !taken[0].is_picked && views.len() > taken.len();
    is_proposed.then(|| Fault::view_taken(first, taken[0].is_flat_pattern))
}

fn lies_on(outline: &Outline, point: Point, tolerance: f64) -> bool {
    outline.bounds.grown(tolerance).contains(point)
        && (outline.contour.contains(point) || outline.contour.distance_to_point(point) <= 2.0 * tolerance)
}

/// The largest first.
fn views<'a>(tracing: &'a Tracing, texts: &[Inscription], options: &DrawingOptions) -> Vec<View<'a>> {
    let nesting = Nesting::new(&tracing.outlines);
    let outermost = tracing.outlines.iter().enumerate().filter(|(number, _)| nesting.depth(*number) == 0);
    let strays = BoxIndex::new(tracing.strays.iter().map(Chain::bounds));
    let view = |(_, outline): (usize, &'a Outline)| {
        let is_on = |point: Point| lies_on(outline, point, options.tolerance);
        let near = strays.meeting(outline.bounds).map(|stray| &tracing.strays[stray]);
        let inner: f64 = near.filter(|stray| is_on(stray.edges[0].middle())).map(Chain::length).sum();
        View {
            outline,
            is_plain: outline.flaw.is_none() && inner <= MOST_INNER_LINES * outline.contour.length(),
            is_flat_pattern: false,
            is_picked: options.curves.iter().any(|choice| choice.role == LayerRole::Cut && is_on(choice.at)),
        }
    };
    let mut views: Vec<View> = outermost.take(MOST_VIEWS).map(view).collect();
    let least_area = LEAST_SHARE * views.first().map_or(0.0, |view| view.outline.area);
    for text in texts.iter().take(MOST_TEXTS).filter(|text| tells_of_flat_pattern(text)) {
        let distance = |view: &View| view.outline.bounds.gap(Bounds::around([text.at]));
        let is_near = |view: &&mut View| {
            view.outline.area >= least_area && distance(view) <= CAPTION_REACH * view.outline.bounds.size().length()
        };
        if let Some(view) = views.iter_mut().filter(is_near).min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            view.is_flat_pattern = true;
        }
    }
    views
}

fn tells_of_flat_pattern(text: &Inscription) -> bool {
    let words = text.text.trim().to_lowercase();
    FLAT_CAPTIONS.iter().any(|caption| words.starts_with(caption)) || bends::of_note(text).is_some()
}

fn choose<'a>(views: &'a [View<'a>], tolerance: f64) -> Vec<&'a View<'a>> {
    for is_meant in [|view: &&View| view.is_picked, |view: &&View| view.is_flat_pattern] {
        let meant: Vec<&View> = views.iter().filter(is_meant).collect();
        if !meant.is_empty() {
            return meant;
        }
    }
    let Some(largest) = views.first() else { return Vec::new() };
    let main = views.iter().find(|view| view.is_plain && view.outline.area >= LEAST_PLAIN_SHARE * largest.outline.area);
    let Some(main) = main else { return vec![largest] };
    // One sheet may show several flat parts.
    let is_own_part = |view: &&View| {
        let mut larger = views.iter().filter(|other| other.outline.area > view.outline.area);
        view.is_plain
            && view.outline.area >= LEAST_SHARE * main.outline.area
            && !larger.any(|other| is_projection(view.outline.bounds, other.outline.bounds, tolerance))
    };
    views.iter().filter(|view| std::ptr::eq(*view, main) || is_own_part(view)).collect()
}

/// A side view is as tall as the main one and level with it, or as wide and straight above or below.
fn is_projection(one: Bounds, other: Bounds, tolerance: f64) -> bool {
    let agree = |a: f64, b: f64| (a - b).abs() <= 2.0 * tolerance;
    let is_level = agree(one.min.y, other.min.y) && agree(one.max.y, other.max.y);
    let is_in_column = agree(one.min.x, other.min.x) && agree(one.max.x, other.max.x);
    (is_level && !agree(one.size().x, other.size().x)) || (is_in_column && !agree(one.size().y, other.size().y))
}
