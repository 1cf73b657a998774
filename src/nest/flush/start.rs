//! Takes a finished nest over into the search's terms.

use std::collections::{BTreeMap, HashMap};

use super::figure::Figures;
use super::sheet::{Laid, Sheet};
use crate::geometry::{Bounds, BoxIndex, Point, Vector, polygon};
use crate::limits;
use crate::model::{Job, Layout, Part, Placement};

/// An order of so many sheets or fewer has its like sheets taken one by one, so that each can trade parts with the last.
const FEW_SHEETS: u32 = 12;
/// How closely polygons follow the arcs of a remnant, mm.
const TOLERANCE: f64 = 0.5;

/// The sheets know nothing yet of figures that touch.
pub(super) fn take_over(job: &Job, layouts: &[Layout]) -> (Figures, Vec<Sheet>) {
    let mut figures = Figures::default();
    let mut of_parts = HashMap::new();
    let mut sheets = Vec::new();
    let are_few = layouts.iter().map(|layout| layout.repeat).sum::<u32>() <= FEW_SHEETS;
    for (number, layout) in layouts.iter().enumerate() {
        let mut sheet = bare_sheet(job, layout, number, &mut figures);
        let parts = layout.part_numbers(job);
        for members in with_passengers(job, layout) {
            let host = &layout.placements[members[0]];
            let placed: Vec<(&Part, Placement)> =
                members.iter().map(|&member| (&job.parts[parts[member]], layout.placements[member].clone())).collect();
            let may_move = placed.iter().all(|(_, at)| !at.pinned);
            let laid = if may_move && members.len() == 1 {
                let alone = [(placed[0].0, Placement::new(&host.part, 0.0, 0.0, 0.0))];
                let figure = *of_parts.entry(&host.part).or_insert_with(|| figures.add_parts(job, &alone, true));
                (figures.way(figure, host.angle, host.mirror), Vector::new(host.x, host.y))
            } else {
                let figure = figures.add_parts(job, &placed, may_move);
                (figures.way(figure, 0.0, false), Vector::ZERO)
            };
            sheet.laid.push(Laid::new(&figures, laid.0, laid.1));
        }
        if are_few {
            sheets.extend(vec![Sheet { repeat: 1, ..sheet }; layout.repeat as usize]);
        } else {
            sheets.push(sheet);
        }
    }
    (figures, sheets)
}

/// With nothing on it but its zones, and the metal that a remnant lacks.
fn bare_sheet(job: &Job, layout: &Layout, number: usize, figures: &mut Figures) -> Sheet {
    let metal = layout.sheet(job);
    let stock = job.stock.iter().position(|stock| stock.id == layout.stock).unwrap_or(0);
    let margins = layout.margins(job);
    let mut extent = metal.bounds();
    let mut obstacles: Vec<usize> = layout
        .keep_outs(job)
        .iter()
        .map(|zone| figures.add_obstacle(&[zone.bounds().corners().to_vec()], 0.0))
        .collect();
    if job.stock[stock].is_strip() {
        extent = extent.including(Point::new(limits::COORDINATE.min(2.0 * layout.length), 0.0));
    } else if job.stock[stock].shape.is_some() {
        let lacking = polygon::difference(
            &[extent.grown(job.gap() + 1.0).corners().to_vec()],
            &polygon::flatten(&metal, TOLERANCE),
        );
        let room = (margins.most() + TOLERANCE - job.gap()).max(0.0);
        for piece in polygon::to_shapes(lacking) {
            obstacles.push(figures.add_obstacle(&polygon::flatten(&piece, TOLERANCE), room));
        }
    }
    let dearness = job.tariffs()[stock].dearness;
    Sheet {
        layout: number,
        walls: margins.within(extent),
        repeat: layout.repeat,
        cost: dearness * metal.area(),
        cost_of_length: dearness * metal.area() / metal.bounds().size().x,
        laid: obstacles.into_iter().map(|way| Laid::new(figures, way, Vector::ZERO)).collect(),
        contacts: Vec::new(),
    }
}

/// The numbers of the placements: each part that lies in no hole, followed by all that lies in its holes.
fn with_passengers(job: &Job, layout: &Layout) -> Vec<Vec<usize>> {
    let shapes = layout.shapes(job);
    let boxes: Vec<Bounds> = shapes.iter().map(|shape| shape.bounds()).collect();
    let index = BoxIndex::new(boxes.iter().copied());
    let mut by_host: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (number, shape) in shapes.iter().enumerate() {
        let corner = shape.outline().edge(0).start;
        let holds_it = |other: &usize| {
            *other != number
                && boxes[*other].encloses(boxes[number])
                && shapes[*other].holes().iter().any(|hole| hole.contains(corner))
        };
        let hosts = index.meeting(boxes[number]).filter(holds_it);
        match hosts.max_by(|a, b| boxes[*a].span().total_cmp(&boxes[*b].span())) {
            Some(host) => by_host.entry(host).or_default().push(number),
            None => by_host.entry(number).or_default().insert(0, number),
        }
    }
    by_host.into_values().collect()
}
