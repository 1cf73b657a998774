//! DSTV (NC1) files of steel detailers: a plate with its contours, holes and stamps, or a piece of a section.

mod bar;
mod lines;
mod plate;

use self::lines::Line;
use super::particulars::{Particulars, Source};
use super::sketch::{Pen, Piece, Sketch, Warning};
use crate::geometry::{Bounds, Contour, Edge, Point};
use crate::text::msg;
use crate::{Error, Result, files, limits};

/// Places of the header's lines.
const DRAWING: usize = 1;
const PIECE: usize = 3;
const GRADE: usize = 4;
const QUANTITY: usize = 5;
const SECTION: usize = 6;
const CODE: usize = 7;
const LENGTH: usize = 8;
const HEIGHT: usize = 9;
const FLANGE_WIDTH: usize = 10;
const FLANGE: usize = 11;
const WEB: usize = 12;
const END_ANGLES: std::ops::Range<usize> = 16..20;
/// What programs write for a field that they have no value for.
const NO_VALUES: [&str; 5] = ["", "-", "NA", "N/A", "0"];

struct Header<'a>(&'a [Line<'a>]);

impl Header<'_> {
    fn text(&self, place: usize) -> Option<String> {
        let text = self.0.get(place).map(|line| line.text).filter(|text| !NO_VALUES.contains(text));
        text.map(|text| text.chars().take(limits::FIELD_LETTERS).collect())
    }

    fn figure(&self, place: usize) -> Result<f64> {
        self.0.get(place).map_or(Ok(0.0), Line::figure)
    }

    fn quantity(&self) -> Result<Option<u32>> {
        let quantity = self.figure(QUANTITY)?;
        if quantity.fract() != 0.0 || !(0.0..=limits::PIECES as f64).contains(&quantity) {
            return Err(self.0[QUANTITY].fault());
        }
        Ok((quantity > 0.0).then_some(quantity as u32))
    }

    /// Its length by its height.
    fn rectangle(&self) -> Result<Contour> {
        let length = self.figure(LENGTH)?;
        let height = self.figure(HEIGHT)?;
        if length <= 0.0 || height <= 0.0 {
            return Err(self.0[if length <= 0.0 { LENGTH } else { HEIGHT }].fault());
        }
        Ok(Contour::rectangle(Bounds { min: Point::ORIGIN, max: Point::new(length, height) }))
    }
}

pub(super) fn read(bytes: &[u8]) -> Result<Sketch> {
    let text = files::decode(bytes);
    let blocks = lines::blocks(&text)?;
    let Some((first, blocks)) = blocks.split_first() else { return Err(Error::input(msg!("dxf-truncated"))) };
    let header = Header(&first.lines);
    let mut sketch = Sketch::in_millimetres();
    sketch.particulars = Particulars {
        name: header.text(PIECE).or_else(|| header.text(DRAWING)),
        quantity: header.quantity()?.and_then(|count| Source::File.states(count)),
        grade: header.text(GRADE).and_then(|grade| Source::File.states(grade)),
        ..Particulars::default()
    };
    if header.text(CODE).is_some_and(|code| code.eq_ignore_ascii_case("B")) {
        // The other sizes of a plate's header are rounded or swapped by some programs.
        let thickness = header.figure(WEB)?;
        sketch.particulars.thickness = if thickness > 0.0 { Source::File.states(thickness) } else { None };
        if !blocks.iter().any(|block| block.kind == "AK") {
            plain_plate(&header, &mut sketch)?;
        }
        plate::draw(blocks, thickness, &mut sketch)?;
        sketch.warnings.extend(size_doubt(&header, &sketch));
    } else {
        bar::draw(&header, blocks, &mut sketch)?;
    }
    Ok(sketch)
}

/// Where the outline belies the header, whose sizes some programs round, or swap with each other or the thickness.
fn size_doubt(header: &Header, sketch: &Sketch) -> Option<Warning> {
    const ROUNDING: f64 = 1.0;
    let stated = header.rectangle().ok()?.bounds().size();
    let cut = sketch.figures.iter().filter(|figure| sketch.pens[figure.pen] == Pen::plain());
    let drawn = cut.flat_map(|figure| &figure.pieces).map(Piece::bounds).reduce(Bounds::union)?.size();
    let sizes = [drawn.x, drawn.y, sketch.particulars.thickness().unwrap_or_default()];
    let is_drawn = |side: f64| sizes.iter().any(|size| (size - side).abs() <= ROUNDING);
    let doubt = msg!("dstv-other-size", length = drawn.x, width = drawn.y, a = stated.x, b = stated.y);
    (!is_drawn(stated.x) || !is_drawn(stated.y)).then_some(Warning::Lost(doubt))
}

/// With no outline of its own, a plate has the header's sizes and the slants of its two ends.
fn plain_plate(header: &Header, sketch: &mut Sketch) -> Result<()> {
    let Point { x: length, y: height } = header.rectangle()?.bounds().max;
    let start = header.figure(END_ANGLES.start)?;
    let end = header.figure(END_ANGLES.start + 1)?;
    // How far to the left each end leans at the top. The length is from tip to tip.
    let [left, right] = [start, end].map(|angle| height * angle.to_radians().tan());
    let corners = [
        Point::new(left.max(0.0), 0.0),
        Point::new(length + right.min(0.0), 0.0),
        Point::new(length - right.max(0.0), height),
        Point::new(-left.min(0.0), height),
    ];
    let ends_meet = corners[0].x >= corners[1].x || corners[3].x >= corners[2].x;
    if start.abs().max(end.abs()) >= 90.0 || ends_meet {
        return Err(header.0[END_ANGLES.start].fault());
    }
    sketch.draw_edges(&Pen::plain(), (0..4).map(|side| Edge::line(corners[side], corners[(side + 1) % 4])));
    if start != 0.0 || end != 0.0 {
        sketch.warnings.push(Warning::Lost(msg!("dstv-skew-plate", a = start, b = end)));
    }
    Ok(())
}
