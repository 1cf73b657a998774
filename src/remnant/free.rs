//! Upright rectangles with nothing in them.

use crate::geometry::{Bounds, Contour, Point, Shape, Vector};
use crate::model::CropLines;

/// A side of the sheet. Ties go to the last: the far end, where nests leave their room.
#[derive(Clone, Copy)]
pub(super) struct Side {
    along_x: bool,
    far: bool,
}

pub(super) const SIDES: [Side; 4] = [
    Side { along_x: true, far: false },
    Side { along_x: false, far: false },
    Side { along_x: true, far: true },
    Side { along_x: false, far: true },
];

impl Side {
    /// To a frame in which this side is the one of the greatest x.
    fn turn(self, point: Point) -> Point {
        let (across, along) = if self.along_x { (point.y, point.x) } else { (point.x, point.y) };
        Point::new(if self.far { across } else { -across }, along)
    }

    fn turn_back(self, point: Point) -> Point {
        let across = if self.far { point.x } else { -point.x };
        if self.along_x { Point::new(point.y, across) } else { Point::new(across, point.y) }
    }
}

/// The rectangles that stand on one side of the sheet, avoid what is taken, and cannot grow.
pub(super) fn rectangles(sheet: Bounds, taken: &[Bounds], side: Side) -> Vec<Bounds> {
    let turned = |bounds: &Bounds| Bounds::around([side.turn(bounds.min), side.turn(bounds.max)]);
    let sheet = turned(&sheet);
    let mut taken: Vec<Bounds> = taken.iter().map(turned).collect();
    taken.sort_by(|a, b| b.max.x.total_cmp(&a.max.x));
    // A front sweeps in from the side. Each obstacle that it meets ends a band of it, and leaves two narrower ones.
    let mut bands = vec![(sheet.min.y, sheet.max.y)];
    let mut found = Vec::new();
    let mut end = |(low, high): (f64, f64), at: f64| {
        if at < sheet.max.x {
            let corners = [Point::new(at.max(sheet.min.x), low), Point::new(sheet.max.x, high)];
            found.push(Bounds::around(corners.map(|corner| side.turn_back(corner))));
        }
    };
    for obstacle in taken {
        let met: Vec<_> = bands.extract_if(.., |(low, high)| obstacle.min.y < *high && *low < obstacle.max.y).collect();
        for (low, high) in met {
            end((low, high), obstacle.max.x);
            bands.extend([(low, obstacle.min.y), (obstacle.max.y, high)].into_iter().filter(|(low, high)| low < high));
        }
    }
    bands.into_iter().for_each(|band| end(band, sheet.min.x));
    found
}

/// The halves of the sheet beside each line and its largest quarter round the corner, of those that avoid what is taken.
pub(super) fn beside(sheet: Bounds, taken: &[Bounds], lines: CropLines) -> Vec<Bounds> {
    let Bounds { min, max } = sheet;
    let ends = [min, max, Point::new(min.x, max.y), Point::new(max.x, min.y)];
    let across = lines.x.map(|x| [[min, Point::new(x, max.y)], [Point::new(x, min.y), max]]);
    let along = lines.y.map(|y| [[min, Point::new(max.x, y)], [Point::new(min.x, y), max]]);
    let is_free = |piece: &Bounds| sheet.encloses(*piece) && !taken.iter().any(|part| part.meets(piece.grown(-1e-6)));
    let quarters = lines.corner.into_iter().flat_map(|corner| ends.map(|end| Bounds::around([corner, end])));
    let area = |piece: &Bounds| piece.size().x * piece.size().y;
    let quarter = quarters.filter(is_free).max_by(|a, b| area(a).total_cmp(&area(b)));
    across.into_iter().chain(along).flatten().map(Bounds::around).filter(is_free).chain(quarter).collect()
}

pub(super) fn fits([length, width]: [f64; 2], room: Vector) -> bool {
    room.x.max(room.y) >= length.max(width) - 1e-3 && room.x.min(room.y) >= length.min(width) - 1e-3
}

/// Whether an upright rectangle of this size lies within the shape, tried against its corners and on a grid.
pub(super) fn holds(shape: &Shape, [length, width]: [f64; 2]) -> bool {
    const SLACK: f64 = 0.005;
    const GRID: u32 = 12;
    let bounds = shape.bounds();
    let corners = shape.outline().vertices();
    let starts = |of: fn(Point) -> f64, size: f64| -> Vec<f64> {
        let (least, most) = (of(bounds.min), of(bounds.max) - size);
        let at_corners = corners.iter().take(16).flat_map(|corner| [of(corner.point), of(corner.point) - size]);
        let on_grid = (0..=GRID).map(|step| least + (most - least) * f64::from(step) / f64::from(GRID));
        at_corners.chain(on_grid).filter(|start| (least - SLACK..=most + SLACK).contains(start)).collect()
    };
    let within = |rectangle: Bounds| {
        let border = Contour::rectangle(rectangle);
        let mut near = shape.edges().filter(|edge| edge.bounds().meets(rectangle));
        !near.any(|edge| {
            rectangle.contains(edge.start) || border.edges().any(|side| side.crossings(&edge).next().is_some())
        }) && shape.contains(rectangle.centre())
    };
    [Vector::new(length, width), Vector::new(width, length)].into_iter().any(|size| {
        let rows = starts(|point| point.y, size.y);
        let mut places =
            starts(|point| point.x, size.x).into_iter().flat_map(|x| rows.iter().map(move |y| Point::new(x, *y)));
        places.any(|min| within(Bounds { min, max: min + size }.grown(-2.0 * SLACK)))
    })
}
