//! Changes by hand to plans of bars, coils, shears and stamping.

use std::cmp::Ordering;

use crate::geometry::{Bounds, Point, Shape, Vector};
use crate::kinds::{coil, guillotine, linear, stamping};
use crate::model::{Job, Kind, Layout, Measure, Part, Placement, Plan, Quantity, Rates, Stock, Strip};
use crate::nest;
use crate::number::{self, Notation, Unit};
use crate::text::{Message, msg};
use crate::verify;

/// Closes pieces up, finds the cuts again, or drops a stamping layout that no longer answers its job.
pub(super) fn settle(before: &Plan, after: &mut Plan) {
    let essence = |job: &Job| {
        let mut job = Job { name: String::new(), ..job.clone() };
        job.material.price_per_kg = None;
        job.rates = Rates::default();
        if let Some(die) = &mut job.die {
            die.yearly = 0;
        }
        job
    };
    let same_job = essence(&before.job) == essence(&after.job);
    if !same_job || before.layouts != after.layouts {
        after.totals.merit = None;
    }
    if after.job.kind.uses_die() && !same_job {
        after.layouts.clear();
    }
    rename_resized_stock(before, after);
    let job = &after.job;
    for layout in after.layouts.iter_mut().filter(|layout| !same_job || !before.layouts.contains(layout)) {
        if !job.kind.uses_die()
            && let Some(stock) = job.stock_item(&layout.stock)
        {
            let length = stock.length.unwrap_or(0.0);
            let was_whole = before.job.stock_item(&stock.id).is_none_or(|old| old.length == Some(layout.length));
            layout.length = if was_whole { length } else { layout.length.min(length) };
            layout.width = stock.width.unwrap_or(1.0);
        }
        let parts = layout.part_numbers(job);
        match job.kind {
            Kind::Linear => {
                layout.placements = linear::close_up(job, parts.into_iter().zip(std::mem::take(&mut layout.placements)))
            }
            Kind::Coil => layout.placements = coil::close_up(job, &parts),
            Kind::Guillotine => recut(job, layout),
            Kind::Contour | Kind::Stamping => {}
        }
    }
}

/// What stock is called while it has no name of its own.
pub(crate) fn size_name(kind: Kind, stock: &Stock) -> String {
    let sizes = [if kind.cuts_strips() { None } else { stock.length }, stock.width];
    sizes.into_iter().flatten().map(|size| size.to_string()).collect::<Vec<_>>().join("×")
}

/// Stock named by its size would otherwise keep the old one on the map.
fn rename_resized_stock(before: &Plan, after: &mut Plan) {
    for (number, old) in before.job.stock.iter().enumerate() {
        let Some(new) = after.job.stock.get(number).filter(|new| new.id == old.id) else { continue };
        let was = size_name(before.job.kind, old);
        let name = size_name(after.job.kind, new);
        if was != name && old.id.split(" (").next() == Some(&was) && after.job.stock_item(&name).is_none() {
            after
                .layouts
                .iter_mut()
                .filter(|layout| layout.stock == old.id)
                .for_each(|layout| layout.stock.clone_from(&name));
            after.job.stock[number].id = name;
        }
    }
}

/// Keeps the cuts if they still serve; otherwise takes the direction of the first stage that has fewer faults.
fn recut(job: &Job, layout: &mut Layout) {
    let found = [true, false].map(|across| guillotine::of_placements(job, layout, across));
    let ways = [layout.cuts.clone()].into_iter().chain(found).enumerate().map(|(way, cuts)| {
        let faults = verify::conflicts(job, &Layout { cuts: cuts.clone(), ..layout.clone() }).len();
        ((way == 0 && faults > 0, faults, cuts.len()), cuts)
    });
    layout.cuts = ways.min_by_key(|(rank, _)| *rank).map(|(_, cuts)| cuts).unwrap_or_default();
}

/// Moves a piece to place `at` of layout `to`. Where their repeats differ, the more numerous is divided, so that the
/// order is made as before.
pub(crate) fn move_piece(plan: &mut Plan, (from, piece): (usize, usize), (to, mut at): (usize, usize)) {
    let repeat = plan.layouts[from].repeat.min(plan.layouts[to].repeat);
    let rest = [from, to]
        .map(|number| Layout { repeat: plan.layouts[number].repeat - repeat, ..plan.layouts[number].clone() });
    let moved = plan.layouts[from].placements.remove(piece);
    at -= usize::from(from == to && at > piece);
    plan.layouts[to].placements.insert(at, moved);
    plan.layouts[from].repeat = repeat;
    plan.layouts[to].repeat = repeat;
    plan.layouts.extend(rest.into_iter().filter(|layout| layout.repeat > 0));
    if plan.layouts[from].placements.is_empty() {
        plan.layouts.remove(from);
    }
}

/// Whether the part may be turned: a bar's piece end for end, and a sheet's by a right angle.
pub(crate) fn may_turn(kind: Kind, part: &Part) -> bool {
    part.allows_angle(if kind.cuts_bars() { 180.0 } else { 90.0 })
}

/// A sheet's piece that may not be turned can still lie either way along the grain.
pub(crate) fn set_may_turn(kind: Kind, part: &mut Part, may_turn: bool) {
    part.angles = if may_turn {
        None
    } else if kind.cuts_bars() {
        Some(vec![0.0])
    } else {
        Some(vec![0.0, 180.0])
    };
}

/// Turns a piece the next way that its part allows.
pub(crate) fn turn_piece(plan: &mut Plan, layout: usize, piece: usize) {
    let placement = &mut plan.layouts[layout].placements[piece];
    let Some(part) = plan.job.part(&placement.part) else { return };
    let ways: Vec<Placement> = if plan.job.kind.cuts_bars() {
        linear::poses(&plan.job, part).collect()
    } else {
        let corner = part.shape.outline().posed(&placement.pose()).bounds().min;
        let lying = |lie: nest::guillotine::Orientation| {
            Placement::new(&part.id, corner.x - lie.bounds.min.x, corner.y - lie.bounds.min.y, lie.angle)
        };
        nest::guillotine::lies(part).into_iter().map(lying).collect()
    };
    let current = ways.iter().position(|way| (way.angle, way.mirror) == (placement.angle, placement.mirror));
    *placement = ways[current.map_or(0, |current| (current + 1) % ways.len())].clone();
}

/// Adds a piece at the end of a bar or a coil's width, or in the smallest piece of a sheet's scrap that holds it.
pub(crate) fn add_piece(plan: &mut Plan, layout: usize, part: usize) {
    let job = &plan.job;
    let layout = &mut plan.layouts[layout];
    let part = &plan.job.parts[part];
    let placement = match job.kind {
        Kind::Guillotine => place_in_scrap(job, layout, part),
        Kind::Contour | Kind::Linear | Kind::Coil | Kind::Stamping => Placement::new(&part.id, 0.0, 0.0, 0.0),
    };
    layout.placements.push(placement);
}

fn place_in_scrap(job: &Job, layout: &Layout, part: &Part) -> Placement {
    let usable = layout.sheet(job).bounds().grown(-job.margin);
    let clip = |piece: Bounds| Bounds {
        min: Bounds::around([piece.min, usable.min]).max,
        max: Bounds::around([piece.max, usable.max]).min,
    };
    let mut spaces: Vec<Bounds> = guillotine::scrap(job, layout).into_iter().map(clip).collect();
    spaces.sort_by(|a, b| (a.size().x * a.size().y).total_cmp(&(b.size().x * b.size().y)));
    let lies = nest::guillotine::lies(part);
    let holds = |space: &Bounds, lie: &&nest::guillotine::Orientation| {
        space.size().x >= lie.bounds.size().x && space.size().y >= lie.bounds.size().y
    };
    let found =
        spaces.iter().chain([&usable]).find_map(|space| Some((space.min, lies.iter().find(|lie| holds(space, lie))?)));
    let (corner, lie) = found.unwrap_or((usable.min, &lies[0]));
    Placement::new(&part.id, corner.x - lie.bounds.min.x, corner.y - lie.bounds.min.y, lie.angle)
}

/// `shift`, changed by at most `reach` each way so that the part lies against the trim, a kerf from another, or in line
/// with one.
pub(crate) fn snapped(job: &Job, layout: &Layout, piece: usize, shift: Vector, reach: f64) -> Vector {
    let boxes: Vec<Bounds> = layout.shapes(job).iter().map(Shape::bounds).collect();
    let usable = layout.sheet(job).bounds().grown(-job.margin);
    let along = |side: fn(Point) -> f64, wish: f64| {
        let near = side(boxes[piece].min);
        let far = side(boxes[piece].max);
        let others = boxes
            .iter()
            .enumerate()
            .filter(|(other, _)| *other != piece)
            .map(|(_, other)| (side(other.min), side(other.max)));
        let stops = others.flat_map(|(from, to)| [to + job.kerf - near, from - job.kerf - far, from - near, to - far]);
        let stops =
            stops.chain([side(usable.min) - near, side(usable.max) - far]).filter(|stop| (stop - wish).abs() <= reach);
        stops.min_by(|a, b| (a - wish).abs().total_cmp(&(b - wish).abs())).unwrap_or(wish.round())
    };
    Vector::new(along(|point| point.x, shift.x), along(|point| point.y, shift.y))
}

/// The layouts of one blank: which they are, in order.
pub(crate) fn layouts_of(plan: &Plan, part: &Part) -> Vec<usize> {
    let is_own = |layout: &Layout| layout.placements.first().is_some_and(|first| first.part == part.id);
    (0..plan.layouts.len()).filter(|&number| is_own(&plan.layouts[number])).collect()
}

/// Stamps a blank by another strip.
pub(crate) fn choose_strip(plan: &mut Plan, part: usize, strip: &Strip) {
    let own = layouts_of(plan, &plan.job.parts[part]);
    let Some((&first, &last)) = own.first().zip(own.last()) else { return };
    let alternatives = std::mem::take(&mut plan.layouts[first].alternatives);
    plan.layouts.splice(first..=last, stamping::of_strip(&plan.job, part, strip, alternatives));
}

/// Parts from rows copied out of a spreadsheet: a name if there is one, the sizes, the quantity, and for bars the two
/// mitres. A first row with no numbers is a heading.
pub(crate) fn pasted_parts(kind: Kind, text: &str) -> Result<Vec<Part>, Message> {
    let mut parts = Vec::new();
    let sizes = if kind.lies_in_a_row() { 1 } else { 2 };
    let notation = Notation::of_typed_rows(text.split(['\t', ';', ' ', '\n']));
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let cells = if line.contains(['\t', ';']) {
            line.split(['\t', ';']).collect::<Vec<_>>()
        } else {
            line.split_whitespace().collect()
        };
        let cells: Vec<&str> = cells.into_iter().map(str::trim).filter(|cell| !cell.is_empty()).collect();
        let numeric = cells.iter().rev().take_while(|cell| number::is_size_or_count(cell)).count();
        // A name may be a number too: then there is one more than the sizes, the quantity and a pair of mitres.
        let numeric = numeric - usize::from(numeric == sizes + 2 || numeric == sizes + 4);
        let (name, values) = cells.split_at(cells.len() - numeric);
        let values = values.iter().enumerate().map(|(at, cell)| match at.cmp(&sizes) {
            Ordering::Less => number::read_as(cell, Unit::Millimetre, notation),
            Ordering::Equal => number::read_as(cell, Unit::Piece, Notation::Unknown),
            Ordering::Greater => number::read_as(cell, Unit::Degree, notation),
        });
        let values = values.collect::<Result<Vec<f64>, _>>()?;
        if values.is_empty() && parts.is_empty() {
            continue;
        }
        let count = values.get(sizes).copied().unwrap_or(1.0);
        let shaped = values.len() == sizes || values.len() == sizes + 1 || kind.cuts_bars() && values.len() == 4;
        let sound = shaped
            && values[..sizes].iter().all(|size| (0.1..=1e6).contains(size))
            && count.fract() == 0.0
            && (0.0..=1e6).contains(&count);
        if !sound || values.iter().skip(sizes + 1).any(|mitre| mitre.abs() > 75.0) {
            return Err(msg!("paste-bad-row", line = index + 1));
        }
        let id = if name.is_empty() { cells[..sizes].join("×") } else { name.join(" ") };
        let count = Quantity::Count(count as u32);
        parts.push(match kind.measure() {
            Measure::Length => Part {
                mitres: [2, 3].map(|at| values.get(at).copied().unwrap_or(0.0)),
                ..Part::bar(id, values[0], count)
            },
            Measure::Width => Part::strip(id, values[0], count),
            Measure::Outline => Part::new(id, Shape::rectangle(values[0], values[1]), count),
        });
    }
    Ok(parts)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Budget, Control, edit, planner};

    fn planned(kind: Kind, rows: &str, stock: Stock) -> Plan {
        let job =
            Job { kind, parts: pasted_parts(kind, rows).unwrap(), stock: vec![stock], kerf: 2.0, ..Job::default() };
        planner::plan(&job, &Control::new(Budget::Work(50)), &|_| {}).unwrap()
    }

    fn edited(before: &Plan, change: impl FnOnce(&mut Plan)) -> Plan {
        let mut after = before.clone();
        change(&mut after);
        edit::settle(before, &mut after);
        after
    }

    #[test]
    fn pasted_rows_may_have_a_heading_names_and_decimal_commas() {
        let parts =
            pasted_parts(Kind::Linear, "Имя\tДлина\tКол.\nСтойка 1\t1 250,5\t4\n\n17;900;2\n600 3 45 -45\n75").unwrap();
        let read: Vec<_> = parts
            .iter()
            .map(|part| (part.id.as_str(), part.length(), part.quantity.required(), part.mitres[1]))
            .collect();
        assert_eq!(
            read,
            [("Стойка 1", 1250.5, 4, 0.0), ("17", 900.0, 2, 0.0), ("600", 600.0, 3, -45.0), ("75", 75.0, 1, 0.0)]
        );
        assert_eq!(
            pasted_parts(Kind::Guillotine, "a 10 20 1\nb 10 20 1,5").unwrap_err(),
            msg!("paste-bad-row", line = 2)
        );
    }

    #[test]
    fn moving_a_piece_between_repeated_bars_keeps_the_order_and_is_checked() {
        let plan =
            planned(Kind::Linear, "a 2900 7", Stock { id: "bar".into(), length: Some(6000.0), ..Stock::default() });
        let moved = edited(&plan, |plan| move_piece(plan, (1, 0), (0, 0)));
        assert_eq!((moved.placed_counts(), moved.totals.stock, moved.totals.merit), (vec![7], 3, None));
        assert_eq!(verify::plan(&moved).unwrap_err().cause().key(), "verify-off-bar");
    }

    #[test]
    fn a_sheared_part_can_be_turned_removed_added_and_snapped() {
        let plan = planned(Kind::Guillotine, "a 600 400 2", Stock::sheet("sheet", 2000.0, 1000.0));
        let fewer = edited(&plan, |plan| drop(plan.layouts[0].placements.pop()));
        let turned = edited(&fewer, |plan| turn_piece(plan, 0, 0));
        let again = edited(&turned, |plan| add_piece(plan, 0, 0));
        assert_ne!(turned.layouts[0].placements[0].angle, fewer.layouts[0].placements[0].angle);
        assert_eq!((fewer.unplaced["a"], again.unplaced.len(), verify::plan(&again)), (1, 0, Ok(())));
        assert_eq!(snapped(&again.job, &again.layouts[0], 1, Vector::new(3.0, -2.0), 5.0), Vector::ZERO);
    }
}
