//! Text that was saved as the outlines of its letters. Cut, it would hole the part and leave its middles as parts.

use super::outline::{Nesting, Outline};
use crate::geometry::{Bounds, BoxIndex, Groups, Vector};
use crate::import::drawing::lines::chain::Chain;
use crate::import::drawing::{DrawingOptions, Fault, LayerRole};

/// Taller letters are those of a sign or a stencil, mm.
const TALLEST: f64 = 40.0;
/// No stencil is cut with lower letters, mm.
const LEAST_STENCIL: f64 = 5.0;
/// Letters that lie on no part are a caption only beside something this many times as large.
const CAPTION_RATIO: f64 = 5.0;
/// The gap between the letters of a word, and how far their feet stray from its baseline, in heights of a letter.
const WIDEST_GAP: f64 = 0.6;
const BASELINE: f64 = 0.06;
/// A letter's stroke is narrower than this share of its height.
const WIDEST_STROKE: f64 = 0.22;
/// A row of like holes is no word.
const LEAST_SHAPES: usize = 3;
const MOST_LETTERS: usize = 5000;

struct Letter {
    outline: usize,
    /// The middles of letters such as O and A.
    counters: Vec<usize>,
    bounds: Bounds,
    area: f64,
}

/// Takes words out of the outlines, which must come the largest first. One of which the user has chosen a letter to be
/// cut stays.
pub(in crate::import::drawing) fn take(
    outlines: &mut Vec<Outline>,
    options: &DrawingOptions,
) -> (Vec<Chain>, Option<Fault>) {
    let letters = letters(outlines);
    if letters.len() < LEAST_SHAPES {
        return (Vec::new(), None);
    }
    let nesting = Nesting::new(outlines);
    let mut is_taken = vec![false; outlines.len()];
    let mut first = None;
    for up in [Vector::new(0.0, 1.0), Vector::new(1.0, 0.0)] {
        for word in words(&letters, up).iter().filter(|word| is_text(word, up, outlines, &nesting, options)) {
            for number in word.iter().flat_map(|letter| letter.counters.iter().chain([&letter.outline])) {
                is_taken[*number] = true;
            }
            first = first.or(Some(word[0].bounds.centre()));
        }
    }
    let mut is_taken = is_taken.into_iter();
    let taken: Vec<Chain> =
        outlines.extract_if(.., |_| is_taken.next() == Some(true)).map(|outline| outline.to_chain()).collect();
    let fault = first.map(|at| Fault::lettering(at, taken.len()));
    (taken, fault)
}

/// The small outlines that are drawn in thin strokes.
fn letters(outlines: &[Outline]) -> Vec<Letter> {
    let is_small = |number: &usize| {
        let outline = &outlines[*number];
        outline.bounds.span() <= TALLEST && outline.contour.vertices().len() > 2
    };
    let small: Vec<usize> = (0..outlines.len()).filter(is_small).take(MOST_LETTERS).collect();
    let boxes = BoxIndex::new(small.iter().map(|number| outlines[*number].bounds));
    let letter = |&number: &usize| {
        let Outline { bounds, contour, area, .. } = &outlines[number];
        let is_within = |other: &usize| *other > number && contour.contains(outlines[*other].contour.edge(0).middle());
        let counters: Vec<usize> = boxes.meeting(*bounds).map(|found| small[found]).filter(is_within).collect();
        let area = area - counters.iter().map(|counter| outlines[*counter].area).sum::<f64>();
        let length = counters.iter().fold(contour.length(), |sum, counter| sum + outlines[*counter].contour.length());
        let is_thin = counters.len() <= 2 && 2.0 * area / length <= WIDEST_STROKE * bounds.span();
        is_thin.then_some(Letter { outline: number, counters, bounds: *bounds, area })
    };
    small.iter().filter_map(letter).collect()
}

/// The rows of letters that stand close on one line, with their heights along `up`.
fn words(letters: &[Letter], up: Vector) -> Vec<Vec<&Letter>> {
    let boxes = BoxIndex::new(letters.iter().map(|letter| letter.bounds));
    let mut groups = Groups::new(letters.len());
    for (number, letter) in letters.iter().enumerate() {
        let height = letter.bounds.size().dot(up);
        for other in boxes.meeting(letter.bounds.grown(WIDEST_GAP * height)) {
            let its = letters[other].bounds;
            let is_alike = (0.6..=1.0).contains(&(its.size().dot(up) / height));
            // Text that is turned over stands on the line of its tops.
            let steps = [its.min - letter.bounds.min, its.max - letter.bounds.max];
            if is_alike && steps.iter().any(|step| step.dot(up).abs() <= BASELINE * height) {
                groups.join(number, other);
            }
        }
    }
    groups.sets().into_iter().map(|word| word.into_iter().map(|number| &letters[number]).collect()).collect()
}

fn is_text(word: &[&Letter], up: Vector, outlines: &[Outline], nesting: &Nesting, options: &DrawingOptions) -> bool {
    let mut areas: Vec<f64> = word.iter().map(|letter| letter.area).collect();
    areas.sort_by(f64::total_cmp);
    areas.dedup_by(|a, b| *a <= 1.02 * *b);
    // Slots of a grille differ in length, but are all convex.
    let is_hollow = |letter: &&&Letter| {
        let size = letter.bounds.size();
        letter.area < 0.7 * size.x * size.y && outlines[letter.outline].contour.vertices().len() > 4
    };
    if areas.len() < LEAST_SHAPES || word.iter().filter(is_hollow).count() < 2 {
        return false;
    }
    let is_chosen = |letter: &&Letter| {
        let mut choices = options.curves.iter().filter(|choice| choice.role == LayerRole::Cut);
        choices.any(|choice| letter.bounds.grown(options.tolerance).contains(choice.at))
    };
    if word.iter().any(is_chosen) {
        return false;
    }
    let height = word.iter().map(|letter| letter.bounds.size().dot(up)).fold(0.0, f64::max);
    // The letters of a stencil have bridges, so that no middle drops out.
    let is_uncuttable = height < LEAST_STENCIL || word.iter().any(|letter| !letter.counters.is_empty());
    let is_beside_part = outlines[0].bounds.span() >= CAPTION_RATIO * height && height <= TALLEST / 2.0;
    is_uncuttable && (is_beside_part || !nesting.is_part(word[0].outline))
}
