//! A small figure to try a post on the machine.

use crate::geometry::{Contour, Point, Shape, Vertex};
use crate::model::{
    ContourRef, Cutting, Job, Layout, Material, Move, Part, Placement, Process, Quantity, Role, Route, Stock, Stroke,
};

/// A plate of 100 by 60 mm, routed with no kerf. Its sides show the scale and the axes; its rounded corner, at the
/// upper right, and its hole of 20 mm, to the left, show a mirrored axis or a wrong sense of arcs.
pub fn test_figure() -> (Job, Layout) {
    let quarter = (std::f64::consts::PI / 8.0).tan();
    let corners =
        [(20., 20., 0.), (20., 80., 0.), (100., 80., -quarter), (120., 60., 0.), (120., 30., 0.), (110., 20., 0.)];
    let outline = Contour::new(corners.map(|(x, y, bulge)| Vertex::new(x, y, bulge)).into());
    let hole = Contour::circle(Point::new(45.0, 50.0), 10.0);
    let stroke = |contour: &Contour, number, start| {
        let lead = Move { to: contour.edge(0).start, role: Role::LeadIn, ..Move::default() };
        let moves = [lead].into_iter().chain(contour.edges().map(|edge| Move::along(&edge, Role::Contour))).collect();
        Stroke { start, moves, contours: vec![ContourRef { placement: 0, contour: number }], ..Stroke::default() }
    };
    let strokes = vec![stroke(&hole, 1, Point::new(47.0, 50.0)), stroke(&outline, 0, Point::new(20.0, 10.0))];
    let job = Job {
        name: "TEST".to_owned(),
        program_name: "TEST".to_owned(),
        parts: vec![Part::new("test", Shape::new(outline, [hole]), Quantity::Count(1))],
        stock: vec![Stock::sheet("sheet", 140.0, 100.0)],
        cutting: Some(Cutting { process: Process::Plasma, ..Cutting::default() }),
        ..Job::default()
    };
    let layout = Layout {
        placements: vec![Placement::new("test", 0.0, 0.0, 0.0)],
        route: Some(Route { strokes, ..Route::default() }),
        ..Layout::new("sheet", 140.0, 100.0)
    };
    (job, layout)
}

/// What the figure is cut from unless the user says otherwise. Every shipped chart has a row for it.
pub(crate) fn test_material() -> Material {
    Material { grade: "Ст3".to_owned(), thickness: 10.0, ..Material::default() }
}
