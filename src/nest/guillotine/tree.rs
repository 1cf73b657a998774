//! One sheet as a tree of cuts. Sizes are micrometres, and each includes one kerf.
//!
//! The nodes are kept in one list, each before its children. A node is a slice of its parent, `extent` thick, and its
//! own children slice it the other way. What they leave of it is a free space, into which a part can go.

/// A free end across the whole sheet counts as this much larger: it is the easiest remnant to store and to use.
const END_BONUS: f64 = 1.05;

/// Along x, along y.
pub(super) type Size = [u64; 2];

pub(super) fn area(size: Size) -> f64 {
    size[0] as f64 * size[1] as f64
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub extent: u64,
    /// 1 for a strip of the first stage.
    pub depth: u32,
    /// The part that is all of this node.
    pub item: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Space {
    pub size: Size,
    /// The axis along which the node that it belongs to is sliced.
    pub axis: usize,
    pub depth: u32,
    /// That node's size along the axis.
    whole: u64,
    /// Where a new child of that node goes in the list.
    at: usize,
    /// A part of its first-stage strip.
    neighbour: Option<u32>,
}

/// The shears' limits. Where the job sets none, they are out of reach.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub stages: u32,
    pub blade: u64,
    pub least: u64,
    pub gauge: u64,
    pub like_strips: bool,
    /// Both trims, which a piece may still carry when it is cut.
    pub trim: u64,
    /// A space narrower than this holds no part.
    pub narrowest: u64,
    /// None of the sizes above is set, and slices may be any size.
    pub free: bool,
}

impl Limits {
    /// Whether a slice can be cut from the `free` end of a node `whole` long and `across` wide.
    fn allow(&self, extent: u64, free: u64, whole: u64, across: u64) -> bool {
        extent == whole && self.trim == 0
            || across <= self.blade
                && (extent <= self.gauge || whole - extent + self.trim <= self.gauge)
                && extent >= self.least
                && (extent == free || free - extent >= self.least)
    }
}

#[derive(Clone, Debug)]
pub(super) struct CutTree {
    pub source: usize,
    pub size: Size,
    /// The axis along which the first stage slices.
    pub axis: usize,
    pub nodes: Vec<Node>,
    pub spaces: Vec<Space>,
    /// The sum of the squares of all free areas: the more that they are gathered, the greater.
    pub worth: f64,
    /// So much of the far end along `axis` is kept free.
    reserved: u64,
}

/// A part in a space. The first cut is along its side, or if `crosswise`, along its end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fit {
    pub size: Size,
    pub crosswise: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    /// Whichever leaves the free metal more gathered.
    Better,
    Worse,
    /// Not crosswise.
    Plain,
}

impl Space {
    pub fn of_sheet(size: Size, axis: usize) -> Self {
        Self { size, axis, depth: 0, whole: size[axis], at: 0, neighbour: None }
    }

    /// An allowed way to cut a part from this space, and how much of its worth that destroys.
    pub fn fit(&self, item: u32, size: Size, limits: &Limits, way: Way) -> Option<(Fit, f64)> {
        if size[0] > self.size[0]
            || size[1] > self.size[1]
            || limits.like_strips && self.neighbour.is_some_and(|other| other != item)
        {
            return None;
        }
        let (along, across) = (size[self.axis], size[1 - self.axis]);
        let (length, width) = (self.size[self.axis], self.size[1 - self.axis]);
        let trim = if self.depth == 0 { limits.trim } else { 0 };
        // Below the first stage, a slice that is all of its node needs no cut unless the trim is still on it.
        let whole_width = across == width && self.depth > 0;
        let plain = self.depth < limits.stages
            && (limits.free
                || limits.allow(along, length, self.whole, width + trim)
                    && (whole_width || limits.allow(across, width, width, along)));
        let crosswise = way != Way::Plain
            && self.depth > 0
            && self.depth + 1 < limits.stages
            && along < length
            && across < width
            && (limits.free
                || limits.allow(length, length, self.whole, width)
                    && limits.allow(across, width, width, length)
                    && limits.allow(along, length, length, across));
        let left = |first: Size, second: Size| area(first).powi(2) + area(second).powi(2);
        let kept = [
            left([length - along, width], [along, width - across]),
            left([length, width - across], [length - along, across]),
        ];
        let crosswise = match (plain, crosswise) {
            (false, false) => return None,
            (true, true) => (kept[1] > kept[0]) == (way == Way::Better),
            _ => crosswise,
        };
        Some((Fit { size, crosswise }, area(self.size).powi(2) - kept[usize::from(crosswise)]))
    }
}

impl CutTree {
    pub fn new(source: usize, size: Size, axis: usize) -> Self {
        let space = Space::of_sheet(size, axis);
        let sheet = Self { source, size, axis, nodes: Vec::new(), spaces: vec![space], worth: 0.0, reserved: 0 };
        Self { worth: sheet.worth_of(&space), ..sheet }
    }

    pub fn items(&self) -> impl Iterator<Item = u32> + '_ {
        self.nodes.iter().filter_map(|node| node.item)
    }

    /// The items in order, each with its count.
    pub fn counts(&self) -> Vec<(usize, u32)> {
        let mut items: Vec<u32> = self.items().collect();
        items.sort_unstable();
        items.chunk_by(|a, b| a == b).map(|alike| (alike[0] as usize, alike.len() as u32)).collect()
    }

    /// Whether it is taken from stock: it has parts, or is being shortened.
    pub fn is_open(&self) -> bool {
        !self.nodes.is_empty() || self.reserved > 0
    }

    /// How far along x its slices reach.
    pub fn reach(&self) -> u64 {
        let along =
            |nodes: &[Node], depth| nodes.iter().filter(|node| node.depth == depth).map(|node| node.extent).sum();
        let of_strip = |strip: &[Node]| if strip[0].item.is_some() { self.size[0] } else { along(strip, 2) };
        match self.axis {
            0 => along(&self.nodes, 1),
            _ => self.nodes.chunk_by(|_, next| next.depth > 1).map(of_strip).max().unwrap_or(0),
        }
    }

    /// Keeps all beyond `length` along x free, and adds the parts that must go to `freed`.
    pub fn shorten_to(&mut self, length: u64, freed: &mut Vec<u32>, limits: &Limits) {
        while (self.axis != 0 || self.reach() > length)
            && let Some(strip) = self.nodes.iter().rposition(|node| node.depth == 1)
        {
            self.remove(strip, freed);
        }
        (self.axis, self.reserved) = (0, self.size[0] - length);
        self.survey(limits);
    }

    /// Lets parts use the whole sheet again.
    pub fn release_end(&mut self, limits: &Limits) {
        if std::mem::take(&mut self.reserved) > 0 {
            self.survey(limits);
        }
    }

    /// Adds a strip with no part in it yet.
    pub fn open_strip(&mut self, extent: u64, limits: &Limits) {
        self.nodes.push(Node { extent, depth: 1, item: None });
        self.survey(limits);
    }

    /// The free end of the sheet for depth 0, of its last strip for depth 1, and so on.
    pub fn last_space(&self, depth: u32) -> Option<usize> {
        self.spaces.iter().position(|space| space.depth == depth && space.at == self.nodes.len())
    }

    pub fn insert(&mut self, space: usize, item: u32, fit: Fit, limits: &Limits) {
        let old = self.spaces.swap_remove(space);
        self.worth -= self.worth_of(&old);
        let (along, across) = (fit.size[old.axis], fit.size[1 - old.axis]);
        let extents: &[u64] = match fit.crosswise {
            true => &[old.size[old.axis], across, along],
            false if across == old.size[1 - old.axis] => &[along],
            false => &[along, across],
        };
        let end = old.at + extents.len();
        for other in
            self.spaces.iter_mut().filter(|other| other.at > old.at || other.at == old.at && other.depth < old.depth)
        {
            other.at += extents.len();
        }
        let mut space = Space { at: end, ..old };
        for (number, &extent) in extents.iter().enumerate() {
            let depth = space.depth + 1;
            self.nodes
                .insert(old.at + number, Node { extent, depth, item: (number + 1 == extents.len()).then_some(item) });
            let (mut rest, mut inner) = (space, space.size);
            (rest.size[space.axis], inner[space.axis]) = (space.size[space.axis] - extent, extent);
            self.keep(rest, limits);
            space = Space {
                size: inner,
                axis: 1 - space.axis,
                depth,
                whole: inner[1 - space.axis],
                at: end,
                neighbour: Some(item),
            };
        }
    }

    fn worth_of(&self, space: &Space) -> f64 {
        match (space.depth, self.axis) {
            (0, 0) => (END_BONUS * area([space.size[0] + self.reserved, space.size[1]])).powi(2),
            _ => area(space.size).powi(2),
        }
    }

    fn keep(&mut self, space: Space, limits: &Limits) {
        self.worth += self.worth_of(&space);
        if space.size[0].min(space.size[1]) >= limits.narrowest {
            self.spaces.push(space);
        }
    }

    /// Where the subtree of a node ends.
    pub fn end_of(&self, node: usize) -> usize {
        let depth = self.nodes[node].depth;
        self.nodes[node + 1..]
            .iter()
            .position(|later| later.depth <= depth)
            .map_or(self.nodes.len(), |count| node + 1 + count)
    }

    /// Takes out a node, and any that held nothing else, and adds its parts to `freed`. Call `survey` afterwards.
    pub fn remove(&mut self, mut node: usize, freed: &mut Vec<u32>) {
        let end = self.end_of(node);
        let next = self.nodes.get(end).map_or(0, |next| next.depth);
        while node > 0 && self.nodes[node - 1].depth < self.nodes[node].depth && next < self.nodes[node].depth {
            node -= 1;
        }
        freed.extend(self.nodes.drain(node..end).filter_map(|node| node.item));
    }

    /// Makes each slice no thicker than its parts need.
    pub fn tighten(&mut self) {
        for node in (0..self.nodes.len()).rev() {
            let Node { depth, item: None, .. } = self.nodes[node] else { continue };
            let (mut needed, mut run) = (0, 0);
            for inner in self.nodes[node + 1..].iter().take_while(|inner| inner.depth > depth) {
                run = match inner.depth - depth {
                    1 if inner.item.is_some() => self.nodes[node].extent,
                    1 => 0,
                    2 => run + inner.extent,
                    _ => run,
                };
                needed = needed.max(run);
            }
            self.nodes[node].extent = needed;
        }
    }

    /// Finds the free spaces anew.
    pub fn survey(&mut self, limits: &Limits) {
        self.spaces.clear();
        self.worth = 0.0;
        let mut whole = Space::of_sheet(self.size, self.axis);
        whole.size[self.axis] -= self.reserved;
        self.survey_node(whole, limits);
    }

    /// `space` is all of a node whose first child is at `space.at`. Returns where its subtree ends.
    fn survey_node(&mut self, mut space: Space, limits: &Limits) -> usize {
        while let Some(&child) = self.nodes.get(space.at).filter(|child| child.depth > space.depth) {
            let (mut size, axis) = (space.size, 1 - space.axis);
            size[space.axis] = child.extent;
            space.size[space.axis] -= child.extent;
            space.at += 1;
            if child.item.is_none() {
                let neighbour = self.nodes[space.at..].iter().find_map(|node| node.item);
                space.at = self.survey_node(
                    Space { size, axis, depth: child.depth, whole: size[axis], at: space.at, neighbour },
                    limits,
                );
            }
        }
        self.keep(space, limits);
        space.at
    }
}
