//! Text on layers of marks, which stays with the part that it stands on.

use std::collections::{BTreeMap, HashMap};

use super::parts::Sorting;
use super::{DrawingOptions, DrawnPart, Fault, layers};
use crate::import::sketch::{Affine, Label};
use crate::limits;
use crate::text::msg;

/// No marker writes capitals outside these heights, mm.
const HEIGHTS: std::ops::RangeInclusive<f64> = 0.1..=10_000.0;

/// `scale` turns the labels' units into millimetres. Returns a fault if some text is past the limit.
pub(super) fn hand_out(
    labels: &[Label],
    scale: f64,
    options: &DrawingOptions,
    sorting: &Sorting,
    parts: &mut BTreeMap<usize, DrawnPart>,
) -> Option<Fault> {
    let mut is_marked = HashMap::new();
    let mut letters: HashMap<usize, usize> = HashMap::new();
    for Label { pen, text } in labels {
        if !*is_marked.entry(pen).or_insert_with(|| layers::is_marked_text(pen, &options.layers)) {
            continue;
        }
        let text = Affine::scale(scale, scale).carry(text);
        let is_sound = HEIGHTS.contains(&text.height) && (text.at.x + text.at.y + text.angle).is_finite();
        let Some(owner) = is_sound.then(|| sorting.part_at(text.at)).flatten() else { continue };
        let count = letters.entry(owner).or_default();
        *count += text.text.chars().take(limits::MARKED_LETTERS + 1).count();
        if let Some(part) = parts.get_mut(&owner).filter(|_| *count <= limits::MARKED_LETTERS) {
            part.texts.push(text);
        }
    }
    let is_past_limit = letters.values().any(|count| *count > limits::MARKED_LETTERS);
    is_past_limit.then(|| Fault::general(msg!("drawing-too-much-text", most = limits::MARKED_LETTERS)))
}
