//! Finding the figures that a table of points leaves unknown.
//!
//! Each edge lies on a whole line or circle, its course. A course follows from the points and figures known, or from
//! touching its neighbours' courses; a point follows from the courses that meet in it. Each found helps to find others.

use super::MISFIT;
use crate::geometry::{Edge, Point, Vector};

/// The end of an edge, with the signed radius and the centre of an arc.
type End = (Point, Option<(f64, Point)>);

pub(super) struct Row {
    x: Option<f64>,
    y: Option<f64>,
    /// 0 for a line.
    radius: Option<f64>,
    centre: Option<Point>,
    direction: Option<Vector>,
    further: Option<Point>,
    course: Option<Edge>,
}

impl Row {
    /// `None` if no row has so many cells.
    pub fn of(cells: &[Option<f64>]) -> Option<Self> {
        let cell = |number: usize| cells.get(number).copied().flatten();
        let point = |first: usize| Some(Point::new(cell(first)?, cell(first + 1)?));
        let radius = if cells.len() == 2 { Some(0.0) } else { cell(2) };
        if !(matches!(cells.len(), 2 | 5 | 6 | 8) || cells.len() == 3 && radius == Some(0.0)) {
            return None;
        }
        // A full row has zeros in the columns that it does not use.
        let degrees = cell(5).filter(|degrees| *degrees != 0.0 || cells.len() == 6);
        Some(Self {
            x: cell(0),
            y: cell(1),
            radius,
            centre: point(3),
            direction: degrees.map(|degrees| Vector::at_angle(degrees.to_radians())),
            further: point(6).filter(|further| *further != Point::ORIGIN),
            course: None,
        })
    }

    fn end(&self) -> Option<Point> {
        Some(Point::new(self.x?, self.y?))
    }

    fn is_line(&self) -> bool {
        self.radius == Some(0.0)
    }

    /// The centre and signed radius of its course.
    fn circle(&self) -> Option<(Point, f64)> {
        let course = self.course?;
        course.arc().map(|arc| (arc.centre, arc.radius.copysign(course.bulge)))
    }

    fn finished(&self) -> Option<End> {
        let given = self.centre.zip(self.radius);
        let arc = if self.is_line() { None } else { Some(given.or(self.circle())?) };
        Some((self.end()?, arc.map(|(centre, radius)| (radius, centre))))
    }
}

/// The error is the index of the first row that stays unknown.
pub(super) fn complete(mut rows: Vec<Row>) -> Result<Vec<End>, usize> {
    let count = rows.len();
    let mut has_found = true;
    while has_found && rows.iter().any(|row| row.finished().is_none()) {
        // That two edges touch is taken only once the figures given tell nothing more.
        has_found = [stated_course, touching_course].into_iter().any(|find_course| {
            let mut has_found = false;
            for index in 0..count {
                let [before, next] = [index + count - 1, index + 1].map(|other| other % count);
                if rows[index].course.is_none() {
                    rows[index].course = find_course([&rows[before], &rows[index], &rows[next]]).filter(is_sound);
                    has_found |= rows[index].course.is_some();
                }
                if rows[index].end().is_none()
                    && let Some(end) = find_end([&rows[before], &rows[index], &rows[next]])
                {
                    rows[index].x = Some(end.x);
                    rows[index].y = Some(end.y);
                    has_found = true;
                }
            }
            has_found
        });
    }
    rows.iter().enumerate().map(|(index, row)| row.finished().ok_or(index)).collect()
}

fn is_sound(course: &Edge) -> bool {
    (1e-9..crate::limits::COORDINATE).contains(&course.chord().length()) && course.bulge.is_finite()
}

/// From the row's own figures and its ends.
fn stated_course([before, row, _]: [&Row; 3]) -> Option<Edge> {
    let known: Vec<Point> = [before.end(), row.further, row.end()].into_iter().flatten().collect();
    if row.is_line() {
        return match (&known[..], row.direction) {
            ([first, .., last], _) => Some(Edge::line(*first, *last)),
            ([only], Some(direction)) => Some(Edge::line(*only, *only + direction)),
            _ => None,
        };
    }
    match (row.centre, row.radius, &known[..]) {
        (Some(centre), Some(radius), _) => Some(Edge::on_circle(centre, radius)),
        (_, _, &[start, further, end]) => {
            let turn = (further - start).angle_to(end - further);
            Edge::new(start, end, (turn / 2.0).tan())
                .arc()
                .map(|arc| Edge::on_circle(arc.centre, arc.radius.copysign(turn)))
        }
        // Of two arcs between the same points, the shorter.
        (Some(centre), None, &[first, last]) => {
            Some(Edge::on_circle(centre, centre.distance(first).copysign((first - centre).cross(last - centre))))
        }
        (None, Some(radius), &[first, last]) => {
            let half = first.distance(last) / 2.0;
            let rise = (radius * radius - half * half).max(0.0).sqrt().copysign(radius);
            Some(Edge::on_circle(first.lerp(last, 0.5) + (last - first).unit().left() * rise, radius))
        }
        _ => None,
    }
}

/// Of an edge that joins a neighbour with no corner.
fn touching_course([before, row, next]: [&Row; 3]) -> Option<Edge> {
    let as_circle = |point: Option<Point>| point.map(|point| (point, 0.0));
    if row.is_line() {
        let from = as_circle(before.end()).or(before.circle());
        let to = as_circle(row.end()).or(next.circle());
        return match (row.direction, row.further) {
            (Some(direction), _) => {
                let (centre, radius) = from.or(to)?;
                let touch = centre - direction.left() * radius;
                Some(Edge::line(touch, touch + direction))
            }
            (None, Some(further)) => Edge::tangent(from?, (further, 0.0)),
            (None, None) => Edge::tangent(from?, to?),
        };
    }
    let beside = |course: Edge, at: Point| match course.arc() {
        Some(arc) => (arc.centre - at).unit() * course.bulge.signum(),
        None => course.chord().unit().left(),
    };
    let known_joint = before.course.zip(before.end()).or(next.course.zip(row.end()));
    match (row.radius, known_joint) {
        (Some(radius), Some((course, at))) => Some(Edge::on_circle(at + beside(course, at) * radius, radius)),
        (Some(radius), None) => {
            let fillets = before.course?.fillets_to(&next.course?, radius);
            fillets.into_iter().min_by(|a, b| a.length().total_cmp(&b.length()))
        }
        (None, joint) => {
            let (course, at) = joint?;
            let other = if Some(at) == before.end() { row.end()? } else { before.end()? };
            let radius = (other - at).dot(other - at) / (2.0 * beside(course, at).dot(other - at));
            Some(Edge::on_circle(at + beside(course, at) * radius, radius))
        }
    }
}

/// Where the row's edge meets the next, or has the one coordinate that is given.
fn find_end([before, row, next]: [&Row; 3]) -> Option<Point> {
    let level = row.y.map(|y| Edge::line(Point::new(0.0, y), Point::new(1.0, y)));
    let upright = row.x.map(|x| Edge::line(Point::new(x, 0.0), Point::new(x, 1.0)));
    let courses: Vec<Edge> = [level, upright, row.course, next.course].into_iter().flatten().collect();
    let mut pairs = (0..courses.len()).flat_map(|first| (first + 1..courses.len()).map(move |second| (first, second)));
    let places = pairs.find_map(|(first, second)| {
        let places = meetings(&courses[first], &courses[second]);
        (!places.is_empty()).then_some(places)
    })?;
    if let [only] = places[..] {
        return Some(only);
    }
    // Of two places, the one that makes a line shorter, or else an arc.
    let length = |row: &Row, start: Option<Point>, end: Option<Point>| match row.circle() {
        Some((centre, radius)) => Some(Edge::round(centre, start?, end?, radius).length()),
        None => row.course.and(Some(start?.distance(end?))),
    };
    let cost = |place: Point| {
        let own = length(row, before.end(), Some(place));
        let following = length(next, Some(place), next.end());
        if next.is_line() && !row.is_line() { following.or(own) } else { own.or(following) }
    };
    Some(if cost(places[0])? <= cost(places[1])? { places[0] } else { places[1] })
}

/// Courses that nearly touch meet in one point.
fn meetings(one: &Edge, other: &Edge) -> Vec<Point> {
    let touch = |circle: &Edge, course: &Edge| {
        let nearest = course.foot(circle.arc()?.centre);
        (circle.foot(nearest).distance(nearest) < MISFIT / 5.0).then_some(nearest)
    };
    let touching = touch(one, other).or(touch(other, one));
    let places = touching.map_or_else(|| one.prolonged_crossings(other).collect(), |place| vec![place]);
    places.into_iter().filter(|place| place.to_vector().length() < crate::limits::COORDINATE).collect()
}
