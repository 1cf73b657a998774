//! A piece of a rolled section: the length and the mitres that the saw gives it. All else in the file is named.

use super::lines::Block;
use super::plate::MOST_FIGURES;
use super::{CODE, END_ANGLES, FLANGE, FLANGE_WIDTH, Header, SECTION};
use crate::Result;
use crate::geometry::{Bounds, Contour, Point};
use crate::import::particulars::MitredEnds;
use crate::import::sketch::{Pen, Sketch, Warning};
use crate::model::{CrossSection, Part, Symmetry};
use crate::text::{Message, msg};

/// Programs round sizes by up to this, mm.
const ROUNDING: f64 = 1.0;
/// The outline of a face with no cut-out has so many points.
const PLAIN_OUTLINE: usize = 5;
/// I-beams, round bars, round tubes and box tubes.
const SYMMETRIC_CODES: [&str; 4] = ["I", "RU", "RO", "M"];

/// The corners of one face.
struct Outline {
    face: char,
    corners: Vec<Point>,
}

pub(super) fn draw(header: &Header, blocks: &[Block], sketch: &mut Sketch) -> Result<()> {
    sketch.particulars.section = Some(header.text(SECTION).ok_or_else(|| header.0[SECTION].fault())?);
    let Point { x: stated, y: depth } = header.rectangle()?.bounds().max;
    let outlines = outlines(blocks)?;
    let mut doubts = Vec::new();
    let mut length = stated;
    if let Some(drawn) = drawn_length(&outlines).filter(|drawn| (drawn - stated).abs() > ROUNDING) {
        doubts.push(msg!("dstv-other-length", drawn = drawn, stated = stated));
        length = drawn;
    }
    sketch.draw_edges(
        &Pen::plain(),
        Contour::rectangle(Bounds { min: Point::ORIGIN, max: Point::new(length, depth) }).edges(),
    );
    let is_symmetric = header.text(CODE).is_some_and(|code| SYMMETRIC_CODES.contains(&code.to_uppercase().as_str()));
    let section = CrossSection { depth, symmetry: if is_symmetric { Symmetry::Full } else { Symmetry::None } };
    let mitres = mitres(header, &outlines, length, section, &mut doubts)?;
    sketch.particulars.ends = (mitres != [0.0; 2]).then_some(MitredEnds { mitres, section });
    let work = blocks.iter().map(|block| match block.kind {
        "BO" => block.lines.len(),
        "IK" | "SC" => 1,
        "AK" => usize::from(block.lines.len() > PLAIN_OUTLINE),
        _ => 0,
    });
    let count: usize = work.sum();
    if count > 0 {
        doubts.push(msg!("dstv-bar-work", count = count));
    }
    sketch.warnings.extend(doubts.into_iter().map(Warning::Lost));
    Ok(())
}

fn outlines(blocks: &[Block]) -> Result<Vec<Outline>> {
    let mut outlines = Vec::new();
    let mut face = 'v';
    for block in blocks.iter().filter(|block| block.kind == "AK" && !block.lines.is_empty()) {
        let mut corners = Vec::new();
        for line in &block.lines {
            let row = line.row(2, MOST_FIGURES)?;
            face = row.face.unwrap_or(face);
            corners.push(Point::new(row.figure(0).value, row.figure(1).value));
        }
        outlines.push(Outline { face, corners });
    }
    Ok(outlines)
}

fn web(outlines: &[Outline]) -> Option<&[Point]> {
    outlines.iter().find(|outline| outline.face == 'v').map(|outline| &outline.corners[..])
}

/// Over all faces, if the web is among them.
fn drawn_length(outlines: &[Outline]) -> Option<f64> {
    web(outlines)?;
    let length = Bounds::around(outlines.iter().flat_map(|outline| outline.corners.iter().copied())).size().x;
    (length > ROUNDING).then_some(length)
}

/// The outline is believed before the header, as the signs of the header's angles are not certain.
fn mitres(
    header: &Header,
    outlines: &[Outline],
    length: f64,
    section: CrossSection,
    doubts: &mut Vec<Message>,
) -> Result<[f64; 2]> {
    let angle = |at: usize| header.figure(END_ANGLES.start + at);
    let in_web = [angle(0)?, angle(1)?];
    let in_flange = [angle(2)?, angle(3)?];
    let left_square = msg!("dstv-slanted-ends", a = in_web[0], b = in_web[1], c = in_flange[0], d = in_flange[1]);
    // A square or round tube is the same bar after a quarter turn.
    let is_square = section.symmetry == Symmetry::Full
        && header.text(CODE).is_some_and(|code| !code.eq_ignore_ascii_case("I"))
        && [0.0, section.depth].contains(&header.figure(FLANGE_WIDTH)?);
    let stated = match (in_web, in_flange) {
        (_, [0.0, 0.0]) => in_web,
        ([0.0, 0.0], _) if is_square => in_flange,
        _ => {
            doubts.push(left_square);
            return Ok([0.0; 2]);
        }
    };
    let drawn = if in_flange == [0.0; 2] { drawn_mitres(outlines, header.figure(FLANGE)?) } else { None };
    let mitres = drawn.unwrap_or([0.0 - stated[0], stated[1]]);
    let [near, far] = mitres.map(|angle| section.depth * angle.to_radians().tan());
    let ends_meet = (near + far).abs().max(near.abs()).max(far.abs()) > length;
    if ends_meet || mitres.iter().any(|angle| Part::MITRE.check(*angle).is_err()) {
        doubts.push(if stated == [0.0; 2] { msg!("dstv-ends-too-steep") } else { left_square });
        return Ok([0.0; 2]);
    }
    let is_as_stated = mitres.iter().zip(stated).all(|(angle, stated)| (angle.abs() - stated.abs()).abs() < 0.5);
    let signs_matter = !mitres.contains(&0.0) || (mitres != [0.0; 2] && section.symmetry != Symmetry::Full);
    if !is_as_stated {
        doubts.push(msg!("dstv-mitres-drawn", a = mitres[0], b = mitres[1]));
    } else if drawn.is_none() && signs_matter {
        doubts.push(msg!("dstv-mitres-assumed", a = mitres[0], b = mitres[1]));
    }
    Ok(mitres)
}

/// For each end, the slant from the web's lower corner to its upper one. An end that has metal beyond that line, as a
/// notched one has, is sawn square. `None` if the web is not drawn.
fn drawn_mitres(outlines: &[Outline], flange: f64) -> Option<[f64; 2]> {
    let web = web(outlines)?;
    let bounds = Bounds::around(web.iter().copied());
    let depth = bounds.size().y;
    if depth <= ROUNDING {
        return None;
    }
    Some([1.0, -1.0].map(|inwards: f64| {
        let outermost = |level: f64| {
            let at_level = web.iter().filter(|corner| (corner.y - level).abs() <= ROUNDING);
            at_level.map(|corner| inwards * corner.x).fold(f64::MAX, f64::min)
        };
        let bottom = outermost(bounds.min.y);
        let top = outermost(bounds.max.y);
        let slope = (top - bottom) / depth;
        let is_kept = |face: char, corner: &Point| {
            let cut = match face {
                'o' => top - flange * slope.abs(),
                'u' => bottom - flange * slope.abs(),
                _ => bottom + slope * (corner.y - bounds.min.y),
            };
            inwards * corner.x >= cut - ROUNDING
        };
        let keeps_all = outlines.iter().all(|own| own.corners.iter().all(|corner| is_kept(own.face, corner)));
        let is_slanted = keeps_all && (top - bottom).abs() > ROUNDING;
        if is_slanted { (100.0 * slope.atan().to_degrees()).round() / 100.0 } else { 0.0 }
    }))
}
