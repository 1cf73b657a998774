//! Discs in straight and staggered rows.

use crate::geometry::{Contour, Point, Vector};

/// The centre and diameter of an outline that is a circle, however many arcs it is drawn with.
pub(super) fn recognise(outline: &Contour) -> Option<(Point, f64)> {
    let first = outline.edge(0).arc()?;
    let same = |arc: crate::geometry::Arc| arc.centre.distance(first.centre) + (arc.radius - first.radius).abs() < 5e-4;
    outline.edges().all(|edge| edge.arc().is_some_and(same)).then_some((first.centre, 2.0 * first.radius))
}

/// Rows side by side: each has its distance from the first, and whether it is shifted by half a pitch.
struct Rows {
    pitch: f64,
    rows: Vec<(f64, bool)>,
    /// In a plain row and in a shifted one.
    counts: [usize; 2],
}

impl Rows {
    fn count(&self) -> usize {
        self.rows.iter().map(|&(_, shifted)| self.counts[usize::from(shifted)]).sum()
    }
}

/// The centres of the most discs that fit in a rectangle. Discs are `gap` apart, or at least `web` more.
pub(super) fn tile(diameter: f64, gap: f64, web: f64, size: Vector) -> Vec<Vector> {
    let play = size - Vector::new(diameter - 1e-9, diameter - 1e-9);
    if play.x.min(play.y) < 0.0 {
        return Vec::new();
    }
    let (lengthwise, crosswise) =
        (best_rows(diameter + gap, web, play.x, play.y), best_rows(diameter + gap, web, play.y, play.x));
    let (best, turned) = if crosswise.count() > lengthwise.count() { (crosswise, true) } else { (lengthwise, false) };
    let centres = best.rows.iter().flat_map(|&(across, shifted)| {
        let first = if shifted { best.pitch / 2.0 } else { 0.0 };
        (0..best.counts[usize::from(shifted)]).map(move |index| (first + index as f64 * best.pitch, across))
    });
    centres.map(|(along, across)| if turned { Vector::new(across, along) } else { Vector::new(along, across) } + Vector::new(diameter, diameter) / 2.0).collect()
}

/// `length` and `width` are of the rectangle open to the centres, which keep `apart`.
fn best_rows(apart: f64, web: f64, length: f64, width: f64) -> Rows {
    let with = |pitch: f64, straight: usize| {
        let nested = (apart * apart - pitch * pitch / 4.0).sqrt();
        let mut rows: Vec<(f64, bool)> = (0..=straight).map(|row| (row as f64 * apart, false)).collect();
        let base = straight as f64 * apart;
        rows.extend((1..=((width - base) / nested) as usize).map(|row| (base + row as f64 * nested, row % 2 == 1)));
        let halves = (2.0 * length / pitch + 1e-9) as usize;
        Rows { pitch, rows, counts: [halves / 2 + 1, halves.div_ceil(2)] }
    };
    // Straight rows use up width that staggering would leave over. Opening the pitch lets the rows sink closer.
    let most_straight = (width / apart) as usize;
    let close = (0..=most_straight.min(12)).chain([most_straight]).map(|straight| with(apart, straight));
    let halves = ((2.0 * length / (3.0_f64.sqrt() * apart - web)).ceil().max(1.0) as usize
        ..=(2.0 * length / (apart + web)) as usize)
        .rev()
        .take(24);
    close
        .chain(halves.map(|halves| with(2.0 * length / halves as f64, 0)))
        .fold(with(apart, 0), |best, next| if next.count() > best.count() { next } else { best })
}
