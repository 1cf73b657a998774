//! The checks that a job or plan passes before anything computes with it.

mod blanking;
mod stamping;

use std::collections::HashSet;

use super::Torches;
use super::field::LEAST_SIZE;
use super::{Cutting, Described, Field, Job, Layout, Part, Placement, Plan, Quantity, Remnant, Stock, StockForm};
use crate::geometry::{Bounds, BoxIndex, EdgeIndex, Point, Shape};
use crate::number::Unit;
use crate::text::{Message, msg};
use crate::{Error, Result, limits};

fn require(holds: bool, field: &str, cause: impl FnOnce() -> Message) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::input(cause()).at_field(field)) }
}

fn check(field: &Field, value: f64, place: &str) -> Result<()> {
    field.check(value).map_err(|cause| Error::input(cause).at_field(place))
}

/// Checks each described figure of what stands at `path` in the file. The path is empty for the job itself.
fn figures<'a, T: Described>(owners: impl IntoIterator<Item = &'a T>, path: &str) -> Result<()> {
    for owner in owners {
        for figure in T::FIGURES {
            let Some(value) = (figure.get)(owner) else { continue };
            if let Err(cause) = figure.field.check(value) {
                let place = format!("{path}.{}", figure.field.key);
                return Err(Error::input(cause).at_field(place.trim_start_matches('.')));
            }
        }
    }
    Ok(())
}

/// For a number that is no described figure.
pub(crate) fn within(value: f64, least: f64, most: f64, place: &str) -> Result<()> {
    check(&Field::new(Unit::Bare, least, most), value, place)
}

pub(crate) fn size(value: f64, place: &str) -> Result<()> {
    check(&Field::size(), value, place)
}

pub(crate) fn not_negative(value: f64, field: &str) -> Result<()> {
    within(value, 0.0, limits::COORDINATE, field)
}

fn coordinates(point: Point, field: &str) -> Result<()> {
    [point.x, point.y].into_iter().try_for_each(|value| within(value, -limits::COORDINATE, limits::COORDINATE, field))
}

impl Job {
    /// Names the first field that no plan can be made from.
    pub fn validate(&self) -> Result<()> {
        require(!self.parts.is_empty(), "parts", || msg!("job-no-parts"))?;
        require(!self.stock.is_empty(), "stock", || msg!("job-no-stock"))?;
        self.validate_draft()?;
        let vertices = |part: &Part| part.shape.vertex_count() as u64 * u64::from(part.quantity.required());
        require(self.parts.iter().map(vertices).sum::<u64>() <= limits::JOB_VERTICES, "parts", || {
            msg!("job-too-many-vertices", most = limits::JOB_VERTICES)
        })?;
        require(!self.kind.is_routed() || self.parts.len() <= limits::SHAPES, "parts", || {
            msg!("job-too-many-shapes", count = self.parts.len(), most = limits::SHAPES)
        })?;
        self.validate_fillers()?;
        blanking::validate_complete(self)
    }

    fn validate_fillers(&self) -> Result<()> {
        if !self.kind.is_routed() {
            return Ok(());
        }
        let largest = self.stock.iter().filter_map(Stock::area).fold(0.0, f64::max);
        for (number, part) in self.parts.iter().enumerate().filter(|(_, part)| part.quantity == Quantity::Fill) {
            let taken = part.shape.area() + part.shape.outline().length() * self.gap() / 2.0;
            require(largest / taken <= limits::PIECES_ON_STOCK as f64, &format!("parts[{number}]"), || {
                msg!("job-filler-too-small", part = &part.id, most = limits::PIECES_ON_STOCK)
            })?;
        }
        Ok(())
    }

    /// The same for a job that is still being filled in, and may lack parts or stock.
    fn validate_draft(&self) -> Result<()> {
        figures([self], "")?;
        figures([&self.material], "material")?;
        figures(&self.material.thermal, "material.thermal")?;
        for side in self.least_remnant.into_iter().flatten() {
            check(&Self::LEAST_REMNANT, side, "least_remnant")?;
        }
        unique(self.parts.iter().map(|part| part.id.as_str()), "parts")?;
        unique(self.stock.iter().map(|stock| stock.id.as_str()), "stock")?;
        for (number, part) in self.parts.iter().enumerate() {
            validate_part(part, &format!("parts[{number}]"))?;
        }
        let pieces: u64 = self.parts.iter().map(|part| u64::from(part.quantity.required())).sum();
        require(pieces <= limits::PIECES, "parts", || {
            msg!("job-too-many-pieces", count = pieces, most = limits::PIECES)
        })?;
        for (number, stock) in self.stock.iter().enumerate() {
            validate_stock(self, stock, &format!("stock[{number}]"))?;
        }
        blanking::validate(self)?;
        self.die.as_ref().map_or(Ok(()), stamping::validate)?;
        self.cutting.as_ref().map_or(Ok(()), validate_cutting)
    }
}

impl Plan {
    /// Checks that every name and number in the plan refers to something. Whether it can be cut is for `verify`.
    pub fn validate(&self) -> Result<()> {
        self.job.validate_draft()?;
        for (number, layout) in self.layouts.iter().enumerate() {
            let field = format!("layouts[{number}]");
            require(self.job.stock_item(&layout.stock).is_some(), &field, || {
                msg!("plan-unknown-stock", stock = &layout.stock)
            })?;
            not_negative(layout.length, &format!("{field}.length"))?;
            not_negative(layout.width, &format!("{field}.width"))?;
            within(layout.repeat.into(), 1.0, limits::PIECES as f64, &format!("{field}.repeat"))?;
            validate_placements(&self.job, &layout.placements, &format!("{field}.placements"))?;
            for strip in layout.strip.iter().chain(&layout.alternatives) {
                stamping::validate_strip(strip, &format!("{field}.strip"))?;
                validate_placements(&self.job, &strip.pattern, &format!("{field}.strip.pattern"))?;
            }
            for cut in &layout.cuts {
                [cut.min, cut.max, Point::new(cut.at, cut.gauge)]
                    .into_iter()
                    .try_for_each(|point| coordinates(point, &field))?;
            }
            for at in layout.crop.coordinates().into_iter().flatten() {
                not_negative(at, &format!("{field}.crop"))?;
            }
            validate_remnants(&self.job, layout, &format!("{field}.remnants"))?;
            let Some(route) = &layout.route else { continue };
            let field = format!("{field}.route");
            let parts = layout.part_numbers(&self.job);
            let contours = route.strokes.iter().flat_map(|stroke| &stroke.contours).chain(&route.drilled);
            let known = |placement: usize, contour: usize| {
                parts.get(placement).is_some_and(|&part| contour < self.job.parts[part].shape.contours().len())
            };
            let mut owners =
                route.tabs.iter().map(|tab| tab.placement).chain(route.weak_ends.iter().map(|end| end.placement));
            let sound =
                contours.into_iter().all(|at| known(at.placement, at.contour)) && owners.all(|owner| known(owner, 0));
            require(sound, &field, || msg!("plan-unknown-contour"))?;
            if let Some(torches) = route.torches {
                check(&Torches::COUNT.field, torches.count.into(), &field)?;
            }
            for edge in route.strokes.iter().flat_map(|stroke| stroke.edges()).chain(route.idle_moves()) {
                coordinates(edge.end, &field)?;
                within(edge.bulge, -1.001, 1.001, &field)?;
            }
        }
        Ok(())
    }
}

fn validate_remnants(job: &Job, layout: &Layout, field: &str) -> Result<()> {
    let remnants = layout.remnants.iter().flat_map(|remnants| &remnants.pieces);
    for remnant in remnants {
        let outlines = remnant.shape.contours().iter().flat_map(|contour| contour.vertices());
        for vertex in outlines.chain(remnant.crop.iter().flat_map(|line| &line.0)) {
            coordinates(vertex.point, field)?;
            within(vertex.bulge, -1.001, 1.001, field)?;
        }
    }
    let sheet = layout.sheet(job);
    let decided = layout.decided_remnants(job).unwrap_or_default();
    let lies_on_sheet = |remnant: &Remnant| {
        remnant.shape.area() > 0.0 && sheet.bounds().grown(LEAST_SIZE).encloses(remnant.shape.bounds())
    };
    let area: f64 = decided.iter().map(|remnant| remnant.shape.area()).sum();
    let fit = decided.iter().all(lies_on_sheet) && area <= sheet.area().max(0.0) * 1.001;
    require(fit, field, || msg!("plan-remnant-off-sheet"))
}

fn unique<'a>(ids: impl Iterator<Item = &'a str>, list: &str) -> Result<()> {
    let mut seen = HashSet::new();
    for (number, id) in ids.enumerate() {
        let field = format!("{list}[{number}].id");
        require(!id.trim().is_empty(), &field, || msg!("id-empty"))?;
        require(seen.insert(id), &field, || msg!("id-repeated", id = id))?;
    }
    Ok(())
}

pub(crate) fn has_area(contour: &crate::geometry::Contour) -> bool {
    contour.area() > LEAST_SIZE * LEAST_SIZE
}

fn validate_part(part: &Part, field: &str) -> Result<()> {
    validate_shape(&part.shape, &format!("{field}.contours"))?;
    for vertex in part.marks.iter().flat_map(|mark| &mark.0) {
        coordinates(vertex.point, &format!("{field}.marks"))?;
    }
    for bend in &part.bends {
        let field = format!("{field}.bends");
        coordinates(bend.at, &field)?;
        within(bend.angle, -360.0, 360.0, &field)?;
    }
    for inscription in &part.texts {
        let field = format!("{field}.texts");
        coordinates(inscription.at, &field)?;
        size(inscription.height, &field)?;
        within(inscription.angle, -720.0, 720.0, &field)?;
        inscription.anchor.iter().try_for_each(|share| within(*share, 0.0, 1.0, &field))?;
    }
    let letters: usize = part.texts.iter().map(|inscription| inscription.text.chars().count()).sum();
    require(letters <= limits::MARKED_LETTERS, &format!("{field}.texts"), || {
        msg!("part-too-much-text", most = limits::MARKED_LETTERS)
    })?;
    if let Some(angles) = &part.angles {
        let field = format!("{field}.angles");
        require(!angles.is_empty(), &field, || msg!("part-no-angles"))?;
        angles.iter().try_for_each(|angle| within(*angle, -720.0, 720.0, &field))?;
    }
    for mitre in part.mitres {
        check(&Part::MITRE, mitre, &format!("{field}.mitres"))?;
    }
    for edit in &part.edits {
        let field = format!("{field}.edits");
        let count = part.shape.contours().len();
        require(edit.contour < count, &field, || {
            msg!("part-no-such-contour", contour = edit.contour, holes = count - 1)
        })?;
        require(edit.rank.is_none(), &field, || msg!("part-rank-of-piece"))?;
        edit.start.iter().chain(edit.tabs.iter().flatten()).try_for_each(|at| coordinates(*at, &field))?;
        figures([edit], &field)?;
    }
    if let Some(marking) = &part.marking {
        let field = format!("{field}.marking");
        marking.at.map_or(Ok(()), |at| coordinates(at, &field))?;
        let is_short = marking.text.chars().count() <= limits::MARKED_LETTERS;
        require(is_short, &field, || msg!("part-too-much-text", most = limits::MARKED_LETTERS))?;
        figures([&**marking], &field)?;
    }
    figures([part], field)?;
    figures(&part.bevels, &format!("{field}.bevels"))
}

pub(crate) fn validate_shape(shape: &Shape, field: &str) -> Result<()> {
    let vertices = shape.vertex_count();
    require(vertices <= limits::VERTICES, field, || {
        msg!("shape-too-many-vertices", count = vertices, most = limits::VERTICES)
    })?;
    for (number, contour) in shape.contours().iter().enumerate() {
        let field = format!("{field}[{number}]");
        contour.vertices().iter().try_for_each(|vertex| coordinates(vertex.point, &field))?;
        if let Some(at) = contour.self_crossing() {
            require(false, &field, || msg!("shape-crosses-itself", x = at.x, y = at.y))?;
        }
        require(has_area(contour), &field, || msg!("shape-no-area"))?;
    }
    let index = EdgeIndex::new(shape.contours());
    for own in index.all().filter(|own| own.contour > 0) {
        let earlier = index.near(own.edge.bounds(), 0.0, |contour| contour < own.contour);
        if let Some(at) = earlier.flat_map(|other| own.edge.crossings(other.edge)).next() {
            require(false, &format!("{field}[{}]", own.contour), || msg!("shape-contours-cross", x = at.x, y = at.y))?;
        }
    }
    let holes = BoxIndex::new(shape.holes().iter().map(|hole| hole.bounds()));
    for (number, hole) in shape.holes().iter().enumerate() {
        let probe = hole.edge(0).middle();
        let in_other =
            holes.meeting(Bounds::around([probe])).any(|other| other != number && shape.holes()[other].contains(probe));
        require(shape.outline().contains(probe) && !in_other, &format!("{field}[{}]", number + 1), || {
            msg!("shape-hole-outside")
        })?;
    }
    Ok(())
}

fn validate_stock(job: &Job, stock: &Stock, field: &str) -> Result<()> {
    figures([stock], field)?;
    stock.shape.as_ref().map_or(Ok(()), |shape| validate_shape(shape, &format!("{field}.contours")))?;
    if job.kind.stock_form() == StockForm::AnyFlat {
        let one_form =
            stock.shape.is_some() != stock.width.is_some() && (stock.shape.is_none() || stock.length.is_none());
        require(one_form, field, || msg!("stock-needs-size"))?;
    }
    figures([&stock.margins], &format!("{field}.margins"))?;
    let zones = format!("{field}.zones");
    figures(&stock.zones, &zones)?;
    require(stock.is_even() || job.kind.is_routed(), field, || msg!("stock-zones-need-shapes"))?;
    require(stock.zones.is_empty() || !stock.is_strip(), &zones, || msg!("stock-zones-on-strip"))?;
    require(stock.zones.len() <= limits::KEEP_OUTS, &zones, || msg!("stock-too-many-zones", most = limits::KEEP_OUTS))?;
    let metal = Bounds::around([Point::ORIGIN, stock.far_corner()]);
    for (number, zone) in stock.zones.iter().enumerate() {
        require(zone.bounds().meets(metal), &format!("{zones}[{number}]"), || msg!("stock-zone-off-plate"))?;
    }
    require(stock.placed.is_empty() || stock.count != Some(0), field, || msg!("stock-pinned-on-none"))?;
    validate_placements(job, &stock.placed, &format!("{field}.placed"))
}

fn validate_placements(job: &Job, placements: &[Placement], list: &str) -> Result<()> {
    let numbers = job.part_numbers();
    for (number, placement) in placements.iter().enumerate() {
        let field = format!("{list}[{number}]");
        require(numbers.contains_key(placement.part.as_str()), &field, || {
            msg!("plan-unknown-part", part = &placement.part)
        })?;
        coordinates(Point::new(placement.x, placement.y), &field)?;
        within(placement.angle, -720.0, 720.0, &field)?;
        figures(&placement.edits, &format!("{field}.edits"))?;
    }
    Ok(())
}

fn validate_cutting(cutting: &Cutting) -> Result<()> {
    figures([cutting], "cutting")?;
    figures(&cutting.hole_leads, "cutting.hole_leads")?;
    figures(&cutting.tabs, "cutting.tabs")?;
    figures(&cutting.table, "cutting.table")?;
    figures(&cutting.costs, "cutting.costs")?;
    figures(&cutting.chart, "cutting.chart")?;
    figures(&Some(cutting.timing), "cutting.timing")?;
    figures(&cutting.technology, "cutting.technology")?;
    figures(&cutting.machine_rules, "cutting.machine_rules")?;
    figures(&cutting.torches, "cutting.torches")
}
