//! Finds the edges of some contours that lie near a place.
//!
//! Edges that follow one another lie close together, so a tree of their boxes needs no sorting. It is built many times
//! sooner than a [`BoxIndex`] of them all, and a search can pass over whole contours.

use super::{Bounds, BoxIndex, Contour, Edge, Point};

/// Boxes under one box of the next level.
const BRANCHES: usize = 4;

pub(crate) struct EdgeIndex {
    trees: Vec<Tree>,
    contours: BoxIndex,
}

struct Tree {
    edges: Vec<Edge>,
    /// The boxes of the edges, then those round them, and so on up to a few.
    levels: Vec<Vec<Bounds>>,
}

/// An edge, with the number of its contour and its own number in that.
#[derive(Clone, Copy)]
pub(crate) struct FoundEdge<'a> {
    pub contour: usize,
    pub number: usize,
    pub edge: &'a Edge,
}

impl EdgeIndex {
    pub fn new<'c>(contours: impl IntoIterator<Item = &'c Contour>) -> Self {
        let trees: Vec<Tree> = contours.into_iter().map(Tree::new).collect();
        let boxes = trees.iter().map(|tree| around(&tree.levels[tree.levels.len() - 1]));
        Self { contours: BoxIndex::new(boxes), trees }
    }

    pub fn all(&self) -> impl Iterator<Item = FoundEdge<'_>> {
        self.trees.iter().enumerate().flat_map(|(contour, tree)| {
            tree.edges.iter().enumerate().map(move |(number, edge)| FoundEdge { contour, number, edge })
        })
    }

    /// Of the contours that are `wanted`, the edges whose boxes come within `distance` of `bounds`.
    pub fn near(
        &self,
        bounds: Bounds,
        distance: f64,
        wanted: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = FoundEdge<'_>> {
        let contours = self.contours.meeting(bounds.grown(distance)).filter(move |&contour| wanted(contour));
        contours.flat_map(move |contour| {
            let tree = &self.trees[contour];
            tree.near(bounds, distance).map(move |number| FoundEdge { contour, number, edge: &tree.edges[number] })
        })
    }
}

impl Contour {
    /// A place where two edges that are not neighbours meet.
    pub(crate) fn self_crossing(&self) -> Option<Point> {
        let count = self.vertices().len();
        let index = EdgeIndex::new([self]);
        self.edges().enumerate().find_map(|(number, edge)| {
            let near = index.near(edge.bounds(), 0.0, |_| true);
            let mut later = near.filter(|other| other.number > number + 1 && other.number - number != count - 1);
            later.find_map(|other| edge.crossings(other.edge).next())
        })
    }
}

impl Tree {
    fn new(contour: &Contour) -> Self {
        let edges: Vec<Edge> = contour.edges().collect();
        let mut levels: Vec<Vec<Bounds>> = vec![edges.iter().map(Edge::bounds).collect()];
        while let Some(level) = levels.last().filter(|level| level.len() > BRANCHES) {
            levels.push(level.chunks(BRANCHES).map(around).collect());
        }
        Self { edges, levels }
    }

    fn near(&self, bounds: Bounds, distance: f64) -> impl Iterator<Item = usize> {
        let top = self.levels.len() - 1;
        let mut level = top;
        let mut number = 0;
        std::iter::from_fn(move || {
            loop {
                let is_near = self.levels[level].get(number)?.gap(bounds) <= distance;
                if is_near && level > 0 {
                    level -= 1;
                    number *= BRANCHES;
                    continue;
                }
                let found = number;
                number += 1;
                // After the last box of a branch comes the next branch.
                while level < top && number % BRANCHES == 0 {
                    level += 1;
                    number /= BRANCHES;
                }
                if is_near {
                    return Some(found);
                }
            }
        })
    }
}

fn around(boxes: &[Bounds]) -> Bounds {
    boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_search_through_all_edges_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut point = || Point::new(100.0 * random.f64(), 100.0 * random.f64());
        let contours = [3, 4, 5, 16, 17, 64, 203].map(|corners| Contour::polygon((0..corners).map(|_| point())));
        let index = EdgeIndex::new(&contours);
        for distance in [0.0, 1.0, 20.0] {
            let bounds = Bounds::around([point()]).grown(2.0);
            let named = |found: FoundEdge| (found.contour, found.number);
            let mut found: Vec<_> = index.near(bounds, distance, |contour| contour != 3).map(named).collect();
            found.sort_unstable();
            let all = index.all().filter(|own| own.contour != 3 && own.edge.bounds().gap(bounds) <= distance);
            assert!(!found.is_empty());
            assert_eq!(found, all.map(named).collect::<Vec<_>>());
        }
    }
}
