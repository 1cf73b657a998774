//! Closed contours before they are sorted into parts and holes.

use crate::geometry::{Bounds, BoxIndex, Contour, Point};
use crate::import::drawing::Fault;
use crate::import::drawing::lines::chain::Chain;

pub(in crate::import::drawing) struct Outline {
    pub contour: Contour,
    pub bounds: Bounds,
    pub area: f64,
    pub layer: usize,
    /// Why it cannot be cut. It still keeps its holes from being taken for parts.
    pub flaw: Option<Flaw>,
}

pub(in crate::import::drawing) struct Flaw {
    pub faults: Vec<Fault>,
    pub chains: Vec<Chain>,
}

impl Outline {
    pub fn new(contour: Contour, layer: usize, flaw: Option<Flaw>) -> Self {
        Self { bounds: contour.bounds(), area: contour.area(), contour, layer, flaw }
    }

    pub fn to_chain(&self) -> Chain {
        Chain { edges: self.contour.edges().collect(), layer: self.layer }
    }
}

/// Makes one of sound outlines that cross. They stay in order, the largest first.
pub(in crate::import::drawing) fn join_overlaps(outlines: &mut Vec<Outline>) {
    let sound = outlines.extract_if(.., |outline| outline.flaw.is_none());
    let joined = Contour::joined(sound.map(|outline| (outline.contour, outline.layer)).collect());
    outlines.extend(joined.into_iter().map(|(contour, layer)| Outline::new(contour, layer, None)));
    outlines.sort_by(|a, b| b.area.total_cmp(&a.area));
}

/// What lies in what, among outlines that come the largest first.
pub(in crate::import::drawing) struct Nesting<'a> {
    outlines: &'a [Outline],
    boxes: BoxIndex,
}

impl<'a> Nesting<'a> {
    pub fn new(outlines: &'a [Outline]) -> Self {
        Self { outlines, boxes: BoxIndex::new(outlines.iter().map(|outline| outline.bounds)) }
    }

    /// The numbers of the outlines that hold a point.
    pub fn around(&self, point: Point) -> impl Iterator<Item = usize> {
        self.boxes.meeting(Bounds::around([point])).filter(move |other| self.outlines[*other].contour.contains(point))
    }

    /// As opposed to a hole.
    pub fn is_part(&self, number: usize) -> bool {
        self.depth(number).is_multiple_of(2)
    }

    /// How many outlines go round it.
    pub fn depth(&self, number: usize) -> usize {
        let probe = self.outlines[number].contour.edge(0).middle();
        self.around(probe).filter(|other| *other < number).count()
    }

    /// How many others lie within its bounds.
    pub fn count_within(&self, number: usize) -> usize {
        let bounds = self.outlines[number].bounds;
        self.boxes
            .meeting(bounds)
            .filter(|other| *other != number && bounds.encloses(self.outlines[*other].bounds))
            .count()
    }
}
