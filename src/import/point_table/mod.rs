//! An outline typed as a table of points `x, y, R, xo, yo, F, xd, yd`. Each row ends an edge: a line where R is 0, and
//! otherwise an arc about (xo, yo), anticlockwise where R is positive. F is the direction of a line and (xd, yd) a further
//! point of the edge; they serve to find figures that are unknown.

mod completion;

use self::completion::Row;
use crate::geometry::{Contour, Edge, Shape};
use crate::number::{self, Notation, Unit};
use crate::text::msg;
use crate::{Error, Result, limits};

/// Tables are typed to about two decimals, so the ends of an arc may miss its circle by this much, mm.
const MISFIT: f64 = 0.05;

/// Rows are lines; cells are set apart by spaces, tabs or semicolons, and may have decimal commas. A heading is skipped.
/// A question mark stands for a figure that is unknown.
pub(crate) fn parse(text: &str) -> Result<Vec<Vec<Option<f64>>>> {
    let notation = Notation::of_typed_rows(text.split(|c: char| c.is_whitespace() || c == ';'));
    let mut rows = Vec::new();
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        let is_gap = |c: char| c.is_whitespace() || c == ';' || c == ',' && !line.trim().contains([' ', '\t', ';']);
        let cells = line.split(is_gap).map(|cell| cell.trim_end_matches(',')).filter(|cell| !cell.is_empty());
        let figure = |cell: &str| (cell != "?").then(|| number::read_as(cell, Unit::Millimetre, notation)).transpose();
        match cells.map(figure).collect::<Result<Vec<_>, _>>() {
            Ok(row) => rows.push(row),
            Err(_) if rows.is_empty() && !line.contains(|c: char| c.is_ascii_digit() && c != '0') => {}
            Err(cause) if line.split(is_gap).any(number::is_doubtful) => {
                return Err(Error::input(cause).at_line(number));
            }
            Err(_) => return Err(Error::input(msg!("points-bad-row", row = rows.len() + 1)).at_line(number)),
        }
    }
    Ok(rows)
}

pub(crate) fn shape(rows: &[Vec<Option<f64>>]) -> Result<Shape> {
    let mut read = Vec::new();
    for (number, cells) in (1_usize..).zip(rows) {
        let is_within = cells.iter().flatten().all(|value| value.abs() <= limits::COORDINATE);
        let row = if is_within { Row::of(cells) } else { None };
        read.push(row.ok_or_else(|| Error::input(msg!("points-bad-row", row = number)))?);
    }
    let ends = completion::complete(read).map_err(|index| Error::input(msg!("points-unknown", row = index + 1)))?;
    let mut edges = Vec::new();
    for (index, &(end, arc)) in ends.iter().enumerate() {
        let start = ends[(index + ends.len() - 1) % ends.len()].0;
        let Some((radius, centre)) = arc else {
            edges.push(Edge::line(start, end));
            continue;
        };
        if [start, end].iter().any(|point| (point.distance(centre) - radius.abs()).abs() > MISFIT) {
            return Err(Error::input(msg!("points-off-circle", row = index + 1)));
        }
        let edge = Edge::round(centre, start, end, radius);
        if edge.bulge != 0.0 {
            edges.push(edge);
        } else if edges.iter().all(|edge| edge.start == edge.end) && ends.iter().all(|(point, _)| *point == end) {
            return Ok(Shape::new(Contour::circle(centre, radius.abs()), []));
        }
    }
    let outline = Contour::from_edges(edges);
    match outline.self_crossing() {
        Some(at) => Err(Error::input(msg!("shape-crosses-itself", x = at.x, y = at.y))),
        None if outline.area() < 1e-4 => Err(Error::input(msg!("shape-no-area"))),
        None => Ok(Shape::new(outline, [])),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arcs_turn_by_the_sign_of_the_radius() {
        let area = |radius: &str| {
            shape(&parse(&format!("x y R xo yo\n0 0\n40,5\t0\t0\n40,5;20;{radius};40,5;10\n0,20\n")).unwrap())
                .unwrap()
                .area()
        };
        let half_disc = std::f64::consts::PI * 50.0;
        assert!((area("10") - 810.0 - half_disc).abs() < 1e-9 && (area("−10") - 810.0 + half_disc).abs() < 1e-9);
    }

    fn area(text: &str) -> f64 {
        shape(&parse(text).unwrap()).unwrap().area()
    }

    #[test]
    fn unknown_points_are_found_from_angles_tangents_and_fillets() {
        let pi = std::f64::consts::PI;
        // The apex of a triangle, from the directions of two sides.
        assert!((area("0 0 0 0 0 225\n100 0\n? ? 0 0 0 135") - 2500.0).abs() < 1e-6);
        // One coordinate, and a further point of the line.
        assert!((area("0 0\n100 0\n? 40 0 0 0 0 110 20\n0 40") - 4400.0).abs() < 1e-6);
        // A link: two circles and their tangents.
        assert!((area("? ?\n? ? 20 100 0\n? ?\n? ? 20 0 0") - 4000.0 - pi * 400.0).abs() < 1e-6);
        // A fillet of R10 between a side going up and one going left.
        let rounded = area("0 0\n100 0\n? ? 0 0 0 90\n? ? 10 ? ?\n0 50 0 0 0 180");
        assert!((rounded - 5000.0 + 100.0 - pi * 25.0).abs() < 1e-6);
        // An arc by its radius alone, and by a further point.
        assert!((area("0 0\n40 0\n40 20 10 ? ?\n0 20") - 800.0 - pi * 50.0).abs() < 1e-4);
        assert!((area("0 0\n40 0\n40 20 ? ? ? 0 30 10\n0 20") - 800.0 + pi * 50.0).abs() < 1e-6);
        // A drop: tangents from a point to a circle.
        let drop = area("0 0\n? ?\n? ? 10 20 0");
        assert!((drop - 10.0 * 300_f64.sqrt() - pi * 100.0 * 2.0 / 3.0).abs() < 1e-6);
        // A line that runs into a circle ends where it first meets it.
        let key = area("0 -6\n? ? 0 0 0 0\n? ? 10 50 0\n0 6 0 0 0 180");
        assert!((key - 504.0 - 48.0 - 100.0 * (pi - 0.6_f64.asin())).abs() < 1e-6);
    }

    #[test]
    fn a_slip_names_its_row() {
        let fault = |text| parse(text).and_then(|rows| shape(&rows)).unwrap_err().to_string();
        assert!(fault("0 0\n10 0\n10 10 7 10 5").contains("row 3"));
        assert!(fault("0 0\n10 o\n10 10").starts_with("line 2"));
        assert!(fault("0 0\n10 0\n? ?").contains("row 3"));
        assert!(fault("0 0\n10 0 5\n10 10").contains("row 2"));
    }

    #[test]
    fn mutated_tables_are_refused_or_give_a_shape_of_finite_area() {
        let splinters = ["", "\n", " ", ";", ",", "-", "0", "10", "1e308", "1e-320", "nan", "?", "inf", "я", "\n0 0\n"];
        let mut random = fastrand::Rng::with_seed(1);
        let mut shapes = 0;
        for _ in 0..20_000 {
            let mut text: Vec<&str> =
                "0 0 \n 40 0 \n 40 20 10 40 10 \n 0 20 \n 0 10 -5 0 15 \n".split_inclusive(' ').collect();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(..text.len());
                text[at] = splinters[random.usize(..splinters.len())];
            }
            if let Ok(shape) = parse(&text.concat()).and_then(|rows| shape(&rows)) {
                assert!(shape.area().is_finite() && shape.area() > 0.0, "{}", text.concat());
                shapes += 1;
            }
        }
        assert!(shapes > 100, "{shapes}");
    }
}
