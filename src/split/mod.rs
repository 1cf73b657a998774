//! A part that no sheet holds, in pieces that are welded together along straight seams.

mod division;
mod marks;
mod proposal;
mod ring;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use self::division::Division;
use self::ring::Ring;
use crate::geometry::{Contour, Edge, Point};
use crate::limits;
use crate::model::validate::validate_shape;
use crate::model::{Described, Field, Job, Part, Quantity, Seaming};
use crate::text::{Message, Origin, Warning, msg};

/// A seam may cross an opening of at least this size, as it must the bore of a ring. It keeps off smaller holes, mm.
const OPENING: f64 = 400.0;

/// How a part is split. With no seams and no sectors, into as few pieces as the job's stock allows.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Split {
    /// Each is two points of the part's drawing. In turn, it cuts right across every piece that lies between them.
    pub seams: Vec<[Point; 2]>,
    /// The number of equal sectors of a ring, in place of seams.
    pub sectors: Option<u32>,
    pub seaming: Seaming,
}

/// What a split comes to.
pub(crate) struct Pieces {
    /// In the coordinates of the whole part.
    pub parts: Vec<Part>,
    /// The stretches of metal that are welded.
    pub welds: Vec<Edge>,
    /// The one part is each of so many like sectors.
    pub copies: u32,
}

impl Split {
    /// With the seams or sectors that give the fewest pieces.
    pub fn proposed(part: &Part, job: &Job, seaming: Seaming) -> Result<Self, Message> {
        if has_stock(job, part) {
            return Ok(Self { seaming, ..Self::default() });
        }
        let sectors = Ring::of(&part.shape).and_then(|ring| ring.fewest_sectors(part, job, seaming));
        let seams = match sectors {
            Some(_) => Vec::new(),
            None => {
                proposal::seams(part, job, seaming).ok_or(msg!("split-no-proposal", clearance = seaming.clearance))?
            }
        };
        Ok(Self { seams, sectors, seaming })
    }

    pub fn is_open(&self) -> bool {
        self.seams.is_empty() && self.sectors.is_none()
    }

    #[cfg(feature = "window")]
    pub fn is_for_ring(part: &Part) -> bool {
        Ring::of(&part.shape).is_some()
    }

    /// `can_mark` says whether the machine can put the marks on. They are drawn on the map in any case.
    pub fn pieces(&self, part: &Part, can_mark: bool) -> Result<Pieces, Message> {
        self.check()?;
        if self.is_open() {
            return Ok(Pieces { parts: vec![part.clone()], welds: Vec::new(), copies: 1 });
        }
        let division = match self.sectors {
            Some(count) => Ring::of(&part.shape).ok_or(msg!("split-not-a-ring"))?.divided(&part.shape, count),
            None => Division::by_seams(&part.shape, &self.seams)?,
        };
        if let Some(at) = division.hole_near_weld(&part.shape, self.seaming.room()) {
            return Err(msg!(
                "split-near-hole",
                x = at.x.round(),
                y = at.y.round(),
                clearance = self.seaming.clearance
            ));
        }
        let shapes = division.blanks(&part.shape, self.seaming.allowance).ok_or(msg!("split-sliver"))?;
        if shapes.iter().any(|shape| validate_shape(shape, "").is_err()) {
            return Err(msg!("split-sliver"));
        }
        let is_plain = part.marks.is_empty() && part.texts.is_empty() && part.bevels.is_empty();
        let ring = Ring::of(&part.shape).filter(|_| self.sectors.is_some() && is_plain && part.edits.is_empty());
        let are_alike = ring.is_some_and(|ring| ring.are_alike(&shapes));
        let copies = if are_alike { shapes.len() as u32 } else { 1 };
        let mut parts = Vec::new();
        for (number, shape) in shapes.into_iter().enumerate().take(if are_alike { 1 } else { usize::MAX }) {
            let mut piece = marks::piece(part, shape, &division.pieces[number]);
            marks::add_match_marks(&mut piece, &division, number, !are_alike, can_mark);
            piece.id = format!("{}/{}", part.id, number + 1);
            if let Quantity::Count(count) = &mut piece.quantity {
                *count = count.saturating_mul(copies);
            }
            parts.push(piece);
        }
        Ok(Pieces { parts, welds: division.welds.iter().map(|weld| weld.edge).collect(), copies })
    }

    fn check(&self) -> Result<(), Message> {
        for figure in Seaming::FIGURES {
            figure.field.check((figure.get)(&self.seaming).unwrap_or_default())?;
        }
        let coordinate = Field::size().at_least(-limits::COORDINATE);
        self.seams.iter().flatten().flat_map(|end| [end.x, end.y]).try_for_each(|value| coordinate.check(value))?;
        let most = limits::SPLIT_PIECES;
        match self.sectors {
            Some(_) if !self.seams.is_empty() => Err(msg!("split-seams-or-sectors")),
            Some(count) if !(2..=most).contains(&(count as usize)) => Err(msg!("split-too-many", most = most)),
            _ if self.seams.len() >= most => Err(msg!("split-too-many", most = most)),
            _ => Ok(()),
        }
    }
}

impl Pieces {
    /// What has become of the part with this id.
    pub fn notes(&self, id: &str) -> Vec<Warning> {
        if self.welds.is_empty() {
            return Vec::new();
        }
        let metres = (self.welds.iter().map(Edge::length).sum::<f64>() / 10.0).round() / 100.0;
        let count = self.parts.len() * self.copies as usize;
        let done = Warning::note(Origin::Intake, msg!("split-done", part = id, count = count, metres = metres));
        let is_unmarked = self.parts.iter().all(|piece| piece.marking.as_ref().is_none_or(|own| own.off || !own.lines));
        let by_hand =
            is_unmarked.then(|| Warning::note(Origin::Intake, msg!("split-mark-by-hand", part = id)).for_operator());
        [done].into_iter().chain(by_hand).collect()
    }
}

/// Whether a sheet of the job holds the part, at an angle that it may lie at.
pub(crate) fn has_stock(job: &Job, part: &Part) -> bool {
    let along = part.shape.outline().edges().filter(Edge::is_line).take(100);
    let squared = along.map(|edge| -edge.chord().angle().to_degrees()).flat_map(|angle| [angle, angle + 90.0]);
    let any_angle = squared.chain((0..180).map(f64::from)).collect();
    let angles: Vec<f64> = part.angles.clone().unwrap_or(any_angle);
    let mut sheets = job.stock.iter().filter(|stock| job.table().holds(stock.far_corner()));
    sheets.any(|stock| angles.iter().any(|angle| job.fits(part, stock, *angle)))
}

fn is_opening(hole: &Contour) -> bool {
    hole.bounds().span() >= OPENING
}
