//! A job recast for shared cuts: whole sheets of one part are laid out at once, and the other like parts are gathered
//! in blocks that the true-shape search moves as single parts.

use super::{Figure, Tiler};
use crate::geometry::{Bounds, Point, Pose, Shape, polygon};
use crate::model::{Job, Layout, Part, Placement, Quantity, Stock};

/// A block in a mixed order spans at most this share of the sheet's width. Larger ones nest badly.
const BLOCK_SPAN: f64 = 0.5;
/// A block's outline is a polygon grown by this much, to hold its parts' arcs, mm.
const SKIN: f64 = 0.02;
/// Like discs matter to an order once they are this share of its pieces.
const MANY_DISCS: f64 = 0.1;

pub(crate) struct Blocked {
    /// What is left for the search. Its blocks are parts after the job's own.
    pub job: Job,
    /// The sheets that are laid out already.
    done: Vec<Layout>,
    /// The members of each block, in the block's own drawing.
    blocks: Vec<(String, Vec<Placement>)>,
    /// Whether the sheets laid out are as full as any search could make them.
    pub is_dense: bool,
    /// Whether there are many like discs. They share a pierce by touching at points, which only a lattice makes them do.
    pub has_discs: bool,
}

impl Blocked {
    /// `None` if no part can share a cut.
    pub fn new(job: &Job) -> Option<Self> {
        let mut blocked =
            Self { job: job.clone(), done: Vec::new(), blocks: Vec::new(), is_dense: true, has_discs: false };
        let wanted =
            job.parts.iter().filter(|part| part.quantity == Quantity::Fill || job.unpinned_count(part) > 0).count();
        let pieces: u32 = job.parts.iter().map(|part| job.unpinned_count(part)).sum();
        for (number, part) in job.parts.iter().enumerate() {
            let Some(tiler) = Tiler::new(part, job.kerf, job.gap()) else { continue };
            let free = job.unpinned_count(part);
            let is_plentiful = part.quantity == Quantity::Fill || f64::from(free) >= MANY_DISCS * f64::from(pieces);
            blocked.has_discs |= is_plentiful && matches!(tiler.figure, Figure::Disc { .. });
            let left = match part.quantity {
                Quantity::Fill if wanted == 1 && blocked.fill_sheets(&tiler) => {
                    blocked.job.parts[number].quantity = Quantity::Count(0);
                    continue;
                }
                Quantity::Fill => {
                    [16, 4, 2].into_iter().for_each(|count| _ = blocked.add_block(&tiler, count, Quantity::Fill));
                    continue;
                }
                Quantity::Count(_) => blocked.whole_sheets(&tiler, free, wanted == 1),
            };
            let left = blocked.gather(&tiler, left);
            blocked.job.parts[number].quantity = Quantity::Count(left + job.pinned_count(part));
        }
        (!blocked.done.is_empty() || !blocked.blocks.is_empty()).then_some(blocked)
    }

    /// Whether the search has anything to place.
    pub fn needs_search(&self) -> bool {
        self.job.parts.iter().any(|part| part.quantity != Quantity::Count(0))
    }

    /// The layouts of the original job, given the search's.
    pub fn expand(&self, searched: Vec<Layout>) -> Vec<Layout> {
        let expanded = searched.into_iter().map(|mut layout| {
            let mut next_block =
                layout.placements.iter().filter_map(|placement| placement.block).max().map_or(0, |last| last + 1);
            for placement in std::mem::take(&mut layout.placements) {
                let Some((_, members)) = self.blocks.iter().find(|block| block.0 == placement.part) else {
                    layout.placements.push(placement);
                    continue;
                };
                layout.placements.extend(members.iter().map(|member| {
                    let at = placement.pose().apply(Point::new(member.x, member.y));
                    Placement {
                        block: Some(next_block),
                        ..Placement::new(&member.part, at.x, at.y, (member.angle + placement.angle).rem_euclid(360.0))
                    }
                }));
                next_block += 1;
            }
            layout
        });
        self.done.iter().cloned().chain(expanded).collect()
    }

    /// The stock that can be tiled, by its index. Remnants and sheets with pins or zones are for the search, and go first.
    fn plain_stock(&self) -> Vec<(usize, Bounds)> {
        if self.job.stock.iter().any(|stock| {
            stock.count != Some(0) && (stock.is_remnant() || !stock.placed.is_empty() || !stock.zones.is_empty())
        }) {
            return Vec::new();
        }
        let room = |stock: &Stock| {
            Bounds::around([Point::ORIGIN, Point::new(stock.length.unwrap_or(1e6), stock.width.unwrap_or(0.0))])
        };
        self.job
            .stock
            .iter()
            .enumerate()
            .filter(|(_, stock)| stock.count != Some(0))
            .map(|(number, stock)| (number, stock.margins.or(self.job.margin).within(room(stock))))
            .collect()
    }

    fn lay(&mut self, tiler: &Tiler, number: usize, placements: Vec<Placement>, repeat: u32) {
        let stock = &mut self.job.stock[number];
        stock.count = stock.count.map(|count| count - repeat);
        let block = (placements.len() > 1).then_some(0);
        let placements = placements.into_iter().map(|placement| Placement { block, ..placement }).collect();
        let mut layout = Layout {
            repeat,
            placements,
            ..Layout::new(&stock.id, stock.length.unwrap_or(0.0), stock.width.unwrap_or(0.0))
        };
        layout.fit_strip(&self.job);
        self.done.push(layout);
        self.is_dense &= tiler.is_dense();
    }

    /// Fills all counted sheets, or one of the first stock that takes the part. False if there is none to tile.
    fn fill_sheets(&mut self, tiler: &Tiler) -> bool {
        let sheets = self.plain_stock().into_iter().filter(|(number, _)| !self.job.stock[*number].is_strip());
        let mut tiled: Vec<_> =
            sheets.map(|(number, room)| (number, tiler.tile(room))).filter(|sheet| !sheet.1.is_empty()).collect();
        if tiled.iter().any(|sheet| self.job.stock[sheet.0].count.is_some()) {
            tiled.retain(|sheet| self.job.stock[sheet.0].count.is_some());
        } else {
            tiled.truncate(1);
        }
        for (number, placements) in tiled {
            self.lay(tiler, number, placements, self.job.stock[number].count.unwrap_or(1));
        }
        !self.done.is_empty()
    }

    /// Takes full sheets of the part while there are enough of it, and a last one too if it is `alone` in the order.
    /// Returns how many are left.
    fn whole_sheets(&mut self, tiler: &Tiler, mut wanted: u32, alone: bool) -> u32 {
        let tariffs = self.job.tariffs();
        // Where stock may run out, the search decides by priority who gets it.
        while wanted > 0 && (alone || self.job.stock.iter().any(|stock| stock.count.is_none())) {
            let stock =
                self.plain_stock().into_iter().filter(|(number, _)| alone || !self.job.stock[*number].is_strip());
            let tiled = stock.map(|(number, room)| {
                let is_strip = self.job.stock[number].is_strip();
                let full = if is_strip { Vec::new() } else { tiler.tile(room) };
                let is_last = is_strip || full.len() > wanted as usize;
                let placements = if is_last && alone {
                    tiler.tile_count(room, wanted as usize)
                } else if is_last {
                    Vec::new()
                } else {
                    full
                };
                let length = if is_strip {
                    placements.iter().map(|placement| placement.x).fold(1.0, f64::max)
                } else {
                    room.size().x
                };
                (placements.len() as f64 / (length * room.size().y * tariffs[number].dearness), number, placements)
            });
            let Some((_, number, placements)) =
                tiled.filter(|sheet| !sheet.2.is_empty()).max_by(|a, b| a.0.total_cmp(&b.0))
            else {
                break;
            };
            let repeat = (wanted / placements.len() as u32).min(self.job.stock[number].count.unwrap_or(u32::MAX));
            wanted -= repeat * placements.len() as u32;
            self.lay(tiler, number, placements, repeat);
        }
        wanted
    }

    /// Gathers parts in blocks of falling size, and returns how many are left single.
    fn gather(&mut self, tiler: &Tiler, mut wanted: u32) -> u32 {
        let width = self.narrowest();
        let mut size = ((BLOCK_SPAN * width).powi(2) / tiler.part.shape.outline().area()).clamp(2.0, 200.0) as u32;
        while wanted > 1 && size > 1 {
            size = size.min(wanted);
            // Some smaller blocks are kept back, to fill what the large ones leave.
            let count = (wanted / size).saturating_sub(u32::from(size > 8 && wanted / size > 2));
            if self.add_block(tiler, size as usize, Quantity::Count(count)) {
                wanted -= count * size;
            }
            size = if size > 8 { size / 2 } else { size - 1 };
        }
        wanted
    }

    fn narrowest(&self) -> f64 {
        let width = |stock: &Stock| {
            stock.shape.as_ref().map_or(stock.width.unwrap_or(0.0).min(stock.length.unwrap_or(f64::MAX)), |shape| {
                shape.bounds().size().x.min(shape.bounds().size().y)
            })
        };
        self.job.stock.iter().filter(|stock| stock.count != Some(0)).map(width).reduce(f64::min).unwrap_or(0.0)
            - 2.0 * self.job.stock.iter().map(|stock| stock.margins.or(self.job.margin).most()).fold(0.0, f64::max)
    }

    /// Adds the most compact block of `count` parts that fits every stock, if there is one.
    fn add_block(&mut self, tiler: &Tiler, count: usize, quantity: Quantity) -> bool {
        let (part, most) = (tiler.part, self.narrowest());
        let side = (count as f64 * part.shape.outline().area()).sqrt();
        let rooms = [0.45, 0.6, 0.75, 0.9, 1.05, 1.25, 1.6]
            .map(|share| Bounds::around([Point::ORIGIN, Point::new(most.max(0.0), (share * side).min(most).max(0.0))]));
        let bounds = |members: &[Placement]| {
            members
                .iter()
                .map(|member| part.shape.outline().posed(&member.pose()).bounds())
                .fold(Bounds::EMPTY, Bounds::union)
                .size()
        };
        let mut ways: Vec<(f64, Vec<Placement>)> = Vec::new();
        for members in
            rooms.into_iter().map(|room| tiler.tile_count(room, count)).filter(|members| members.len() == count)
        {
            let size = bounds(&members);
            ways.push((size.x * size.y + 0.05 * side * (size.x + size.y), members));
        }
        ways.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Some((shape, members)) =
            ways.into_iter().find_map(|(_, members)| Some((joined(part, &members, self.job.kerf)?, members)))
        else {
            return false;
        };
        let turns = |angles: &Vec<f64>| {
            let turns = angles.iter().map(|angle| (angle - members[0].angle).rem_euclid(360.0));
            turns.filter(|turn| members.iter().all(|member| part.allows_angle(member.angle + turn))).collect()
        };
        let id = format!("\0{}", self.blocks.len());
        self.job.parts.push(Part {
            angles: part.angles.as_ref().map(turns),
            priority: part.priority,
            ..Part::new(&id, shape, quantity)
        });
        self.blocks.push((id, members));
        true
    }
}

/// The members as one shape, with their holes open to other parts. `None` unless they all hang together.
fn joined(part: &Part, members: &[Placement], kerf: f64) -> Option<Shape> {
    let outline = part.shape.outline().flatten(SKIN / 4.0);
    let poses: Vec<Pose> = members.iter().map(Placement::pose).collect();
    let rings: Vec<polygon::Ring> =
        poses.iter().map(|pose| outline.iter().map(|point| pose.apply(*point)).collect()).collect();
    let [whole] = <[Shape; 1]>::try_from(polygon::to_shapes(polygon::grow(&rings, kerf / 2.0 + SKIN))).ok()?;
    let outline = polygon::grow(&[whole.outline().flatten(1.0)], -kerf / 2.0);
    let outline = <[Shape; 1]>::try_from(polygon::to_shapes(outline))
        .map_or(whole.outline().clone(), |[shrunk]| shrunk.outline().clone());
    Some(Shape::new(outline, poses.iter().flat_map(|pose| part.shape.holes().iter().map(|hole| hole.posed(pose)))))
}
