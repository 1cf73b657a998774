//! A job in the search's terms.

use super::body::{Body, TOUCH};
use super::mask::Mask;
use super::piece::{Allowances, Piece};
use super::relax::Scale;
use super::sheet::Sheet;
use crate::geometry::{Bounds, Contour, Point, Pose, Shape, Vector};
use crate::model::{Job, Layout, Placement, Quantity, Stock};

/// Raster cells across a part of the mean size.
const CELLS_ACROSS: f64 = 13.0;
/// A remnant counts for this share of new metal, so that it goes first.
const REMNANT_PRICE: f64 = 0.3;

/// Sheets that are all alike to the search.
pub(super) struct Blank<'a> {
    pub stock: &'a Stock,
    /// Pinned parts: the blank is then a single sheet, and is cut whatever else goes on it.
    pub pins: &'a [Placement],
    /// A strip's right wall is wherever the search puts it.
    pub walls: Bounds,
    /// The metal round a remnant that is not there.
    surroundings: Option<Piece>,
    pub count: u32,
    /// The area open to free parts, in the measure of [`Piece::area`].
    pub capacity: f64,
    pub cost: f64,
}

pub(super) struct Problem<'a> {
    pub job: &'a Job,
    /// One for each of the job's parts.
    pub pieces: Vec<Piece>,
    pub blanks: Vec<Blank<'a>>,
    /// How many of each part are left to place; none of a filler.
    pub demand: Vec<u32>,
    pub scale: Scale,
    /// The side of a raster cell.
    pub cell: f64,
    /// Raster cells outside the walls, for the halos.
    pub border: usize,
}

impl<'a> Problem<'a> {
    pub fn new(job: &'a Job) -> Self {
        let numbers = job.part_numbers();
        let demand = job.parts.iter().map(|part| job.unpinned_count(part)).collect();
        let gap = job.gap();
        let areas =
            job.parts.iter().map(|part| part.shape.outline().area() + part.shape.outline().length() * gap / 2.0);
        let counts = job.parts.iter().map(|part| {
            if part.quantity == Quantity::Fill { 10.0 } else { f64::from(part.quantity.required().max(1)) }
        });
        let (total, count) =
            areas.zip(counts).fold((0.0, 0.0), |sum, (area, count)| (sum.0 + area * count, sum.1 + count));
        let typical = (total / count).sqrt();
        let scale = Scale { pad: 1e-4 * typical, skin: 0.015 * typical };
        let most_room = job.parts.iter().map(|part| job.bevel_room(part)).fold(0.0, f64::max);
        let widest = job.stock.iter().map(|stock| extent(stock).size().y).fold(0.0, f64::max);
        let length =
            |stock: &Stock| if stock.is_strip() { total / extent(stock).size().y } else { extent(stock).size().x };
        let longest = job.stock.iter().map(length).fold(0.0, f64::max);
        let largest = job.parts.iter().map(|part| part.shape.bounds().size().length()).fold(0.0, f64::max);
        let cell =
            (typical / CELLS_ACROSS).max((widest * longest / 1e6).sqrt()).max(widest / 2000.0).max(largest / 2000.0);
        let allowances = Allowances {
            gap,
            reach: gap.max(job.margin) + 2.0 * most_room + 1.0 + (2.0 * scale.skin).max(0.6 * cell),
            least_hole: job
                .parts
                .iter()
                .map(|part| part.shape.outline().area() + part.shape.outline().length() * gap)
                .fold(f64::INFINITY, f64::min),
        };
        let sizes: Vec<Vector> = job.stock.iter().map(|stock| extent(stock).grown(-job.margin).size()).collect();
        let pieces: Vec<Piece> =
            job.parts.iter().map(|part| Piece::new(part, job.bevel_room(part), allowances, &sizes)).collect();
        let (mut blanks, dearness) = (Vec::new(), dearness(job));
        for stock in &job.stock {
            let clean = stock.count.map_or(u32::MAX, |count| count - u32::from(!stock.placed.is_empty()));
            for (pins, count) in [(&stock.placed[..], u32::from(!stock.placed.is_empty())), (&[], clean)] {
                let walls = extent(stock).grown(-job.margin);
                let open = walls.grown(gap / 2.0).size();
                let area = stock.shape.as_ref().map_or(extent(stock).size().x * extent(stock).size().y, Shape::area);
                let pinned: f64 = pins.iter().map(|pin| pieces[numbers[pin.part.as_str()]].area).sum();
                let price = if !pins.is_empty() {
                    0.01
                } else if stock.is_remnant() {
                    REMNANT_PRICE
                } else {
                    dearness(stock)
                };
                let surroundings = stock
                    .shape
                    .as_ref()
                    .map(|shape| Piece::obstacle(surroundings(shape), job.margin - gap / 2.0, allowances));
                let within_outline =
                    stock.shape.as_ref().map_or(f64::INFINITY, |shape| area + shape.perimeter() * gap / 2.0);
                let capacity = (open.x.max(0.0) * open.y.max(0.0)).min(within_outline) - pinned;
                blanks.extend((count > 0).then_some(Blank {
                    stock,
                    pins,
                    walls,
                    surroundings,
                    count,
                    capacity,
                    cost: area * price,
                }));
            }
        }
        let border = ((gap / 2.0 + most_room) / cell + 0.5) as usize;
        Self { job, pieces, blanks, demand, scale, cell, border }
    }

    pub fn body(&self, kind: usize, attitude: usize, at: Point) -> Body<'_> {
        Body::new(&self.pieces[kind], kind, attitude, at)
    }

    /// The body whose bounds have their low corner at `corner`.
    pub fn body_from_corner(&self, kind: usize, attitude: usize, corner: Point) -> Body<'_> {
        self.body(kind, attitude, corner - self.pieces[kind].attitudes[attitude].bounds.min.to_vector())
    }

    pub fn mask(&self, kind: usize, attitude: usize) -> &Mask {
        self.pieces[kind].attitudes[attitude]
            .mask
            .get_or_init(|| Mask::new(&self.body(kind, attitude, Point::ORIGIN), self.cell, self.border))
    }

    /// How far a piece at an attitude can move within the walls, if it fits them.
    pub fn play(&self, kind: usize, attitude: usize, walls: Bounds) -> Option<Vector> {
        let play = walls.size() - self.pieces[kind].attitudes[attitude].bounds.size();
        (play.x.min(play.y) > -TOUCH).then(|| Vector::new(play.x.max(0.0), play.y.max(0.0)))
    }

    pub fn fits(&self, kind: usize, walls: Bounds) -> bool {
        (0..self.pieces[kind].attitudes.len()).any(|attitude| self.play(kind, attitude, walls).is_some())
    }

    pub fn area_of(&self, counts: &[u32]) -> f64 {
        self.pieces.iter().zip(counts).map(|(piece, &count)| piece.area * f64::from(count)).sum()
    }

    /// A sheet of the blank with only what never moves.
    pub fn empty_sheet(&self, number: usize) -> Sheet<'_> {
        let blank = &self.blanks[number];
        let mut bodies: Vec<Body> =
            blank.surroundings.iter().map(|piece| Body::new(piece, usize::MAX, 0, piece.centre)).collect();
        let numbers = self.job.part_numbers();
        bodies.extend(blank.pins.iter().map(|pin| self.body_as_placed(numbers[pin.part.as_str()], pin)));
        Sheet { blank: number, walls: blank.walls, fixed: bodies.len(), bodies }
    }

    pub fn body_as_placed(&self, kind: usize, placement: &Placement) -> Body<'_> {
        let piece = &self.pieces[kind];
        let alike = |exactly: bool| {
            piece.attitudes.iter().position(|way| {
                way.mirror == placement.mirror
                    && (!exactly || way.degrees.rem_euclid(360.0) == placement.angle.rem_euclid(360.0))
            })
        };
        let body = self.body(kind, alike(true).or(alike(false)).unwrap_or(0), placement.pose().apply(piece.centre));
        let body = Body { form: piece.form(placement.mirror), ..body };
        if alike(true).is_some() { body } else { body.turned_to(placement.angle) }
    }

    pub fn layout(&self, sheet: &Sheet, repeat: u32) -> Layout {
        let blank = &self.blanks[sheet.blank];
        let pins = blank.pins.iter().map(|pin| Placement { pinned: true, ..pin.clone() });
        let free = sheet.free().iter().map(|body| {
            let angle = if body.piece.turns { body.degrees.rem_euclid(360.0) } else { body.degrees };
            let origin =
                body.at - Pose::new(Vector::ZERO, angle, body.is_mirrored()).direct(body.piece.centre.to_vector());
            Placement {
                mirror: body.is_mirrored(),
                ..Placement::new(&self.job.parts[body.kind].id, origin.x, origin.y, angle)
            }
        });
        let size = extent(blank.stock).max;
        let mut layout =
            Layout { repeat, placements: pins.chain(free).collect(), ..Layout::new(&blank.stock.id, size.x, size.y) };
        layout.fit_strip(self.job);
        layout
    }
}

/// What a mm² of new stock costs over the mean, if every size has its price. Else all count alike.
fn dearness(job: &Job) -> impl Fn(&Stock) -> f64 {
    let rate = |stock: &Stock| Some(stock.price? / (stock.length? * stock.width?));
    let rates: Option<Vec<f64>> = job.stock.iter().filter(|stock| !stock.is_remnant()).map(rate).collect();
    let mean = rates.map(|rates| rates.iter().sum::<f64>() / rates.len() as f64);
    move |stock| rate(stock).zip(mean).map_or(1.0, |(rate, mean)| rate / mean)
}

/// A strip is as long as anything may be.
fn extent(stock: &Stock) -> Bounds {
    let corner = Point::new(stock.length.unwrap_or(crate::limits::COORDINATE), stock.width.unwrap_or(0.0));
    stock.shape.as_ref().map_or(Bounds::around([Point::ORIGIN, corner]), Shape::bounds)
}

/// A frame round the remnant, and islands in its holes. The metal stays left of travel, which is all that a form asks.
fn surroundings(remnant: &Shape) -> Shape {
    let frame = remnant.bounds().grown(0.05 * remnant.bounds().size().length());
    Shape::from_oriented(
        [Contour::rectangle(frame)].into_iter().chain(remnant.contours().iter().map(Contour::reversed)),
    )
}
