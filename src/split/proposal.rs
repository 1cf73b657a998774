//! The seams that give the fewest pieces: the part is cut into bands, and each band across. So most seams end on another,
//! and few cross.

use super::division::{Division, Piece};
use super::is_opening;
use crate::geometry::{Bounds, Edge, Point, Pose, Shape, Vector, polygon};
use crate::limits;
use crate::model::{Job, Part, Seaming, Stock};

/// Holes in the way may call for so many more bands than the sizes do.
const SPARE_BANDS: usize = 3;

/// The greatest box of a piece on each of the job's sheets. Remnants of odd shapes are not counted on.
pub(super) fn rooms(job: &Job, part: &Part) -> Vec<Vector> {
    let is_usable =
        |stock: &&Stock| stock.shape.is_none() && stock.count != Some(0) && job.table().holds(stock.far_corner());
    let room = |stock: &Stock| {
        let length = stock.length.or(job.table().length).unwrap_or(limits::COORDINATE);
        let sheet = Bounds::around([Point::ORIGIN, Point::new(length, stock.far_corner().y)]);
        let zones = stock.zones.iter().map(|zone| zone.bounds().grown(job.gap()));
        zones.fold(stock.margins.or(job.margin).within(sheet), clear_of).grown(-job.bevel_room(part)).size()
    };
    job.stock.iter().filter(is_usable).map(room).filter(|room| room.x.min(room.y) > 1.0).collect()
}

/// The largest box within `room` that is to one side of a zone.
fn clear_of(room: Bounds, zone: Bounds) -> Bounds {
    let Bounds { min, max } = room;
    let sides = [
        Bounds { min, max: Point::new(zone.min.x, max.y) },
        Bounds { min, max: Point::new(max.x, zone.min.y) },
        Bounds { min: Point::new(zone.max.x, min.y), max },
        Bounds { min: Point::new(min.x, zone.max.y), max },
    ];
    let area = |side: &Bounds| side.size().x.max(0.0) * side.size().y.max(0.0);
    sides.into_iter().max_by(|a, b| area(a).total_cmp(&area(b))).filter(|_| room.meets(zone)).unwrap_or(room)
}

/// Whether a piece of the part fits one of the rooms, at an angle that the part may lie at.
pub(super) fn has_room(rooms: &[Vector], part: &Part, piece: &Shape) -> bool {
    let angles = part
        .angles
        .clone()
        .unwrap_or_else(|| squaring_angles(piece).into_iter().flat_map(|own| [own, own + 90.0]).collect());
    angles.into_iter().any(|angle| {
        let size = size_at(piece, angle);
        rooms.iter().any(|room| size.x <= room.x + 1e-3 && size.y <= room.y + 1e-3)
    })
}

fn size_at(shape: &Shape, degrees: f64) -> Vector {
    shape.outline().posed(&Pose::new(Vector::ZERO, degrees, false)).bounds().size()
}

/// As it is drawn, and with each of the longest sides of its hull level.
fn squaring_angles(shape: &Shape) -> Vec<f64> {
    const SIDES: usize = 4;
    let hull = polygon::convex_hull(&shape.outline().flatten(1.0));
    let mut sides: Vec<Vector> = hull.iter().zip(hull.iter().cycle().skip(1)).map(|(from, to)| *to - *from).collect();
    sides.sort_by(|a, b| b.length().total_cmp(&a.length()));
    [0.0].into_iter().chain(sides.iter().take(SIDES).map(|side| -side.angle().to_degrees())).collect()
}

pub(super) fn seams(part: &Part, job: &Job, seaming: Seaming) -> Option<Vec<[Point; 2]>> {
    let rooms = rooms(job, part);
    let mut best: Option<(Cost, Vec<[Point; 2]>)> = None;
    for angle in part.angles.clone().unwrap_or_else(|| squaring_angles(&part.shape)).into_iter().take(8) {
        for (turn, crosses_openings) in [(0.0, false), (90.0, false), (0.0, true), (90.0, true)] {
            let pose = Pose::new(Vector::ZERO, angle + turn, false);
            let cutter = Cutter { seaming, crosses_openings };
            let turned = part.shape.posed(&pose);
            for seams in rooms.iter().flat_map(|room| cutter.ways(&turned, *room)) {
                let seams: Vec<[Point; 2]> =
                    seams.iter().map(|seam| [pose.undo(seam.start), pose.undo(seam.end)]).collect();
                if let Some(cost) = cost(part, &rooms, &seams, seaming)
                    && best.as_ref().is_none_or(|(least, _)| cost < *least)
                {
                    best = Some((cost, seams));
                }
            }
        }
    }
    best.map(|(_, seams)| seams)
}

/// Less is better, the first figure before the others.
#[derive(PartialEq, PartialOrd)]
struct Cost {
    pieces: usize,
    weld_mm: f64,
    largest_cm2: f64,
}

/// `None` if the seams will not do.
fn cost(part: &Part, rooms: &[Vector], seams: &[[Point; 2]], seaming: Seaming) -> Option<Cost> {
    let division = Division::by_seams(&part.shape, seams).ok()?;
    let blanks = division.blanks(&part.shape, seaming.allowance)?;
    let is_sound = blanks.iter().all(|blank| has_room(rooms, part, blank))
        && division.hole_near_weld(&part.shape, seaming.room()).is_none();
    is_sound.then(|| Cost {
        pieces: blanks.len(),
        weld_mm: division.welds.iter().map(|weld| weld.edge.length()).sum::<f64>().round(),
        largest_cm2: (blanks.iter().map(Shape::area).fold(0.0, f64::max) / 100.0).round(),
    })
}

struct Cutter {
    seaming: Seaming,
    crosses_openings: bool,
}

impl Cutter {
    /// Upright bands, of which some are as wide as the sheet is long and the others as it is wide, or one band.
    fn ways(&self, shape: &Shape, room: Vector) -> Vec<Vec<Edge>> {
        let long = room.x.max(room.y);
        let short = room.x.min(room.y);
        let extent = shape.bounds().size().x;
        let mut ways = Vec::new();
        for wide in 0..=((extent / long).ceil() as usize).min(limits::SPLIT_PIECES) {
            let narrow = ((extent - wide as f64 * long) / short).ceil().max(0.0) as usize;
            let widths =
                |spare: usize| [vec![long; wide], vec![short; (narrow + spare).min(limits::SPLIT_PIECES)]].concat();
            let found = (0..=SPARE_BANDS).find_map(|spare| self.stations(shape, &widths(spare)));
            ways.extend(found.and_then(|stations| self.in_bands(shape, &stations, long, short)));
        }
        ways
    }

    /// The seams at these stations, and those across each band.
    fn in_bands(&self, shape: &Shape, stations: &[f64], long: f64, short: f64) -> Option<Vec<Edge>> {
        let mut seams: Vec<Edge> = stations.iter().map(|x| upright(*x, shape.bounds().grown(1.0))).collect();
        let ends: Vec<[Point; 2]> = seams.iter().map(|seam| [seam.start, seam.end]).collect();
        let quarter = Pose::new(Vector::ZERO, -90.0, false);
        for Piece { shape: band, seams: sides } in Division::by_seams(shape, &ends).ok()?.pieces {
            let allowances = self.seaming.allowance.max(0.0) * sides.len().min(2) as f64;
            let step = if band.bounds().size().x + allowances <= short + 1e-3 { long } else { short };
            let lying = band.posed(&quarter);
            let least = ((lying.bounds().size().x / step).ceil() as usize).min(limits::SPLIT_PIECES);
            let across = (least..=least + SPARE_BANDS).find_map(|count| self.stations(&lying, &vec![step; count]))?;
            let level = across.into_iter().map(|x| upright(x, lying.bounds()));
            seams.extend(level.map(|seam| Edge::line(quarter.undo(seam.start), quarter.undo(seam.end))));
        }
        Some(seams)
    }

    /// The x of each seam between bands of at most these widths. They are shared out evenly, as far as the holes allow.
    fn stations(&self, shape: &Shape, widths: &[f64]) -> Option<Vec<f64>> {
        let Bounds { min, max } = shape.bounds();
        let allowance = self.seaming.allowance.max(0.0);
        let last = widths.len().checked_sub(1)?;
        let net = |band: usize| widths[band] - allowance * (f64::from(band > 0) + f64::from(band < last));
        let room = self.seaming.room().max(1.0);
        let holes = shape.holes().iter().filter(|hole| !(self.crosses_openings && is_opening(hole)));
        // A seam beside a hole lies a whole number of millimetres from the part's end.
        let span = |hole: Bounds| {
            [min.x + (hole.min.x - room - min.x + 1e-6).floor(), min.x + (hole.max.x + room - min.x - 1e-6).ceil()]
        };
        let barred: Vec<[f64; 2]> = holes.map(|hole| span(hole.bounds())).collect();
        let is_free = |x: f64| barred.iter().all(|[from, to]| x <= *from || x >= *to);
        let nearest_free = |wish: f64, from: f64, to: f64| {
            let places = barred.iter().flatten().copied().chain([wish.clamp(from.min(to), to)]);
            let free = places.filter(|x| (from..=to).contains(x) && is_free(*x));
            free.min_by(|a, b| (a - wish).abs().total_cmp(&(b - wish).abs()))
        };
        // From the far end: the earliest that each seam may lie, if the bands after it are to reach.
        let mut earliest = vec![max.x; last + 1];
        for band in (0..last).rev() {
            let least = (earliest[band + 1] - net(band + 1)).max(min.x + 1.0);
            earliest[band] = nearest_free(least, least, max.x)?;
        }
        let mut stations = Vec::new();
        let mut at = min.x;
        for (band, earliest) in earliest.iter().enumerate().take(last) {
            let share = net(band) / (band..=last).map(net).sum::<f64>();
            at = nearest_free(at + (share * (max.x - at)).round(), earliest.max(at + 1.0), at + net(band))?;
            stations.push(at);
        }
        (max.x - at <= net(last) + 1e-3).then_some(stations)
    }
}

fn upright(x: f64, across: Bounds) -> Edge {
    Edge::line(Point::new(x, across.min.y), Point::new(x, across.max.y))
}
