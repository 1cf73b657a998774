//! The temperature all over a piece of the sheet, at one moment.

use std::ops::Range;

use super::SheetHeat;
use super::trail::{NEGLIGIBLE, Reading};
use crate::geometry::{Bounds, Vector};

/// The rise over the shop's temperature on a grid of square cells.
pub(crate) struct Field {
    pub bounds: Bounds,
    pub columns: usize,
    /// Row by row from the least y, K.
    pub rises: Vec<f32>,
}

/// The cells along one side of a grid.
struct Axis {
    start: f64,
    cell: f64,
    count: usize,
}

impl Axis {
    /// The cells that a bell round `centre` reaches. Its heights there replace `heights`.
    fn bell(&self, centre: f64, spread: f64, heights: &mut Vec<f32>) -> Range<usize> {
        let reach = (NEGLIGIBLE * spread).sqrt();
        let cell_at = |place: f64| (((place - self.start) / self.cell).round() as usize).min(self.count);
        let cells = cell_at(centre - reach)..cell_at(centre + reach);
        let distances = cells.clone().map(|index| self.start + (index as f64 + 0.5) * self.cell - centre);
        heights.clear();
        heights.extend(distances.map(|distance| ((-distance * distance / spread) as f32).exp()));
        cells
    }
}

impl SheetHeat {
    /// Over at least `area`, in cells of this size, so many seconds into the program.
    pub fn field(&self, area: Bounds, cell: f64, seconds: f64) -> Field {
        let axis = |start: f64, size: f64| Axis { start, cell, count: (size / cell).ceil().max(1.0) as usize };
        let (along, across) = (axis(area.min.x, area.size().x), axis(area.min.y, area.size().y));
        let mut rises = vec![0.0; along.count * across.count];
        let (mut row_bell, mut column_bell) = (Vec::new(), Vec::new());
        // A narrower bell could fall between the cells' centres.
        let blur = cell * cell;
        for &offset in &self.torches {
            let reading = Reading { area: area.moved(-offset), seconds, least_age: 0.0, blur, without: &[] };
            self.trail.read(&reading, &mut |spot| {
                let (age, at) = (seconds - spot.seconds, spot.at + offset);
                let spread = (self.plate.spread(age) + spot.spread).max(blur);
                let peak = (spot.heat * self.plate.rise(age, spread, 0.0)) as f32;
                // The bell is a product of one along x and one along y.
                let columns = along.bell(at.x, spread, &mut row_bell);
                for (row, height) in across.bell(at.y, spread, &mut column_bell).zip(&column_bell) {
                    let cells = &mut rises[row * along.count..][columns.clone()];
                    cells.iter_mut().zip(&row_bell).for_each(|(rise, share)| *rise += peak * height * share);
                }
            });
        }
        let size = Vector::new(along.count as f64, across.count as f64) * cell;
        Field { bounds: Bounds { min: area.min, max: area.min + size }, columns: along.count, rises }
    }
}
