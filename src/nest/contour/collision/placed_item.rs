//! An item at a position and angle, and how hard it presses on another or on the edges of the sheet.

use fearless_simd::{f32x8, prelude::*};

use super::collider::Collider;
use super::item::{Item, Orientation};
use super::lanes::{Frame, LANES, Vectors};
use super::side::Hit;
use crate::geometry::{Bounds, Edge, Point, Pose, Vector};
use crate::nest::simd::vectorised;

/// An overlap this small is none, mm.
pub(crate) const TOUCH: f64 = 5e-4;
/// The sheet's edge is stiffer than a part: nothing behind it can give way.
const WALL_WEIGHT: f64 = 2.0;
/// The arm on which a turn counts as a length, as a share of the collider's radius.
const LEVER: f64 = 0.6;

#[derive(Clone, Copy)]
pub(crate) struct PlacedItem<'a> {
    pub item: &'a Item,
    pub collider: &'a Collider,
    /// The item's number in the problem, which is its part's in the job.
    pub item_id: usize,
    pub orientation: usize,
    pub at: Point,
    pub degrees: f64,
    pub turn: Vector,
}

/// A probe that lies within the wanted distance of something.
#[derive(Clone, Copy)]
pub(crate) struct Contact {
    pub depth: f64,
    pub weight: f64,
    pub at: Point,
    /// The way in which the probe's item must move to ease it.
    pub away: Vector,
}

/// Takes points of one item's collider into another's.
#[derive(Clone, Copy)]
pub(crate) struct Relative {
    turn: Vector,
    shift: Point,
}

impl Relative {
    #[inline(always)]
    pub fn apply(&self, point: Point) -> Point {
        self.shift + point.to_vector().turned_by(self.turn)
    }

    #[inline(always)]
    pub(super) fn frame<S: Simd>(&self, simd: S) -> Frame<S> {
        Frame { turn: Vectors::splat(simd, self.turn), shift: Vectors::splat(simd, self.shift.to_vector()) }
    }
}

impl<'a> PlacedItem<'a> {
    pub fn new(item: &'a Item, item_id: usize, orientation: usize, at: Point) -> Self {
        let way = &item.orientations[orientation];
        Self { item, collider: item.collider(way.mirror), item_id, orientation, at, degrees: 0.0, turn: Vector::ZERO }
            .turned_to(way.degrees)
    }

    pub fn turned_to(self, degrees: f64) -> Self {
        Self { degrees, turn: Pose::new(Vector::ZERO, degrees, false).direct(Vector::new(1.0, 0.0)), ..self }
    }

    /// The same item the same side up at another place and angle, if it may lie at that angle.
    pub fn twin_at(&self, degrees: f64, at: Point) -> Option<Self> {
        let apart = |way: &Orientation| ((way.degrees - degrees + 180.0).rem_euclid(360.0) - 180.0).abs();
        let ways = self.item.orientations.iter().enumerate().filter(|(_, way)| way.mirror == self.is_mirrored());
        let (orientation, way) = ways.min_by(|a, b| apart(a.1).total_cmp(&apart(b.1)))?;
        let placed = Self::new(self.item, self.item_id, orientation, at);
        if apart(way) < 1e-6 { Some(placed) } else { self.item.turns.then(|| placed.turned_to(degrees)) }
    }

    /// Moved by `[x, y, turn]`, the turn as a length on the [`lever`](Self::lever).
    #[inline(always)]
    pub fn stepped(&self, step: [f64; 3]) -> Self {
        let mut moved = Self { at: self.at + Vector::new(step[0], step[1]), ..*self };
        if step[2] != 0.0 {
            moved.degrees += (step[2] / self.lever()).to_degrees();
            moved.turn = Vector::at_angle(moved.degrees.to_radians());
        }
        moved
    }

    /// Scales a turn to a length, so that all three freedoms are about equally stiff.
    pub fn lever(&self) -> f64 {
        LEVER * self.collider.radius
    }

    /// How fast a contact eases along each of the three freedoms.
    #[inline(always)]
    pub fn easing(&self, at: Point, away: Vector) -> [f64; 3] {
        [away.x, away.y, if self.item.turns { (at - self.at).cross(away) / self.lever() } else { 0.0 }]
    }

    pub fn is_mirrored(&self) -> bool {
        self.item.orientations[self.orientation].mirror
    }

    fn keeps_orientation(&self) -> bool {
        self.degrees == self.item.orientations[self.orientation].degrees
    }

    #[inline(always)]
    pub fn place(&self, point: Point) -> Point {
        self.at + point.to_vector().turned_by(self.turn)
    }

    /// The point of the collider that lies at `point` of the sheet.
    #[inline(always)]
    pub fn locate(&self, point: Point) -> Point {
        (point - self.at).turned_by(Vector::new(self.turn.x, -self.turn.y)).to_point()
    }

    #[inline(always)]
    pub fn seen_from(&self, other: &PlacedItem) -> Relative {
        Relative { turn: self.turn.turned_by(Vector::new(other.turn.x, -other.turn.y)), shift: other.locate(self.at) }
    }

    /// What must lie within the sheet's margins.
    pub fn bounds(&self) -> Bounds {
        if self.keeps_orientation() {
            return self.item.orientations[self.orientation].bounds.moved(self.at.to_vector());
        }
        Bounds::around(self.collider.hull.iter().map(|corner| self.place(*corner)))
            .grown(self.collider.error + self.item.room)
    }

    /// What another item's such box must meet for the two to touch.
    pub fn halo_bounds(&self) -> Bounds {
        self.bounds().grown(self.collider.halo.max(0.0))
    }

    /// Calls `visit` with each of this item's probes that is nearer than `reach` to the other's polygon.
    #[inline(always)]
    pub fn probe(&self, other: &PlacedItem, reach: f64, mut visit: impl FnMut(u32, Hit)) {
        let relative = self.seen_from(other);
        let field = &other.collider.field;
        vectorised!(simd => {
            let frame = relative.frame(simd);
            field.broad_phase.sift(&self.collider.bunches, frame, reach, #[inline(always)] |number, bunch| {
                let mut near = field.broad_phase.near(frame.apply(bunch), f32x8::splat(simd, reach.max(0.0) as f32));
                while near != 0 {
                    let probe = number * LANES + near.trailing_zeros() as usize;
                    if let Some(hit) = field.within(relative.apply(self.collider.probes[probe].at), reach) {
                        visit(probe as u32, hit);
                    }
                    near &= near - 1;
                }
            });
        })
    }

    #[inline(always)]
    pub fn contact(&self, probe: u32, other: &PlacedItem, hit: Hit, wanted: f64) -> Contact {
        let probe = self.collider.probes[probe as usize];
        Contact {
            depth: wanted - hit.distance,
            weight: probe.weight,
            at: self.place(probe.at),
            away: hit.outward.turned_by(other.turn),
        }
    }

    /// Every contact between the two, with `pad` added to their halos, as this item feels it.
    #[inline(always)]
    pub fn contacts(&self, other: &PlacedItem, pad: f64, mut visit: impl FnMut(Contact)) {
        let wanted = self.collider.halo + other.collider.halo + pad;
        self.probe(
            other,
            wanted,
            #[inline(always)]
            |probe, hit| visit(self.contact(probe, other, hit, wanted)),
        );
        other.probe(
            self,
            wanted,
            #[inline(always)]
            |probe, hit| {
                let contact = other.contact(probe, self, hit, wanted);
                visit(Contact { away: -contact.away, ..contact });
            },
        );
    }

    /// Every contact with the edges of `walls`, brought in by `pad`.
    #[inline(always)]
    pub fn wall_contacts(&self, walls: Bounds, pad: f64, mut visit: impl FnMut(Contact)) {
        let mut press = |at: Point, inner: Bounds, low: bool, high: bool| {
            let mut wall = |depth: f64, x: f64, y: f64| {
                if depth > 0.0 {
                    visit(Contact { depth, weight: WALL_WEIGHT, at, away: Vector::new(x, y) });
                }
            };
            if low {
                wall(inner.min.x - at.x, 1.0, 0.0);
                wall(inner.min.y - at.y, 0.0, 1.0);
            }
            if high {
                wall(at.x - inner.max.x, -1.0, 0.0);
                wall(at.y - inner.max.y, 0.0, -1.0);
            }
        };
        if self.item.turns {
            let inner = walls.grown(-(pad + self.collider.error + self.item.room));
            if !inner.grown(-self.collider.radius).contains(self.at) {
                self.collider.hull.iter().for_each(|corner| press(self.place(*corner), inner, true, true));
            }
        } else {
            let own = self.item.orientations[self.orientation].bounds.moved(self.at.to_vector());
            press(own.min, walls.grown(-pad), true, false);
            press(own.max, walls.grown(-pad), false, true);
        }
    }

    pub fn is_within(&self, walls: Bounds) -> bool {
        walls.grown(TOUCH).encloses(self.bounds())
    }

    /// Whether sides of the two cross or enter each other. Thin tips can do so with no probe inside the other.
    pub fn crosses(&self, other: &PlacedItem) -> bool {
        let near = |one: &PlacedItem, another: &PlacedItem| -> Vec<Edge> {
            let relative = one.seen_from(another);
            let close = one.collider.field.sides.iter().filter(|side| {
                !another
                    .collider
                    .field
                    .is_clear(relative.apply(side.start + side.along * (side.length / 2.0)), side.length / 2.0)
            });
            close.map(|side| Edge::line(one.place(side.start), one.place(side.end()))).collect()
        };
        let straddles = |line: &Edge, across: &Edge| {
            let [start, end] = [across.start, across.end].map(|point| line.chord().cross(point - line.start));
            start * end < 0.0 && start.abs().min(end.abs()) > 2.0 * TOUCH * line.chord().length()
        };
        let enters = |sides: &[Edge], placed: &PlacedItem| {
            sides.iter().any(|side| placed.collider.field.within(placed.locate(side.middle()), -2.0 * TOUCH).is_some())
        };
        let ours = near(self, other);
        let theirs = near(other, self);
        enters(&ours, other)
            || enters(&theirs, self)
            || ours.iter().any(|own| theirs.iter().any(|their| straddles(own, their) && straddles(their, own)))
    }
}
