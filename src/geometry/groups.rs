/// Disjoint sets of the numbers below a size: which things are joined to which.
#[derive(Clone, Debug)]
pub(crate) struct Groups {
    parents: Vec<usize>,
    sizes: Vec<usize>,
}

impl Groups {
    pub fn new(size: usize) -> Self {
        Self { parents: (0..size).collect(), sizes: vec![1; size] }
    }

    /// The member that stands for the set. Joining small sets to large ones keeps the way there short.
    pub fn find(&self, mut member: usize) -> usize {
        while self.parents[member] != member {
            member = self.parents[member];
        }
        member
    }

    /// False if they were in one set already.
    pub fn join(&mut self, one: usize, other: usize) -> bool {
        let (one, other) = (self.find(one), self.find(other));
        let (small, large) = if self.sizes[one] < self.sizes[other] { (one, other) } else { (other, one) };
        if small != large {
            self.parents[small] = large;
            self.sizes[large] += self.sizes[small];
        }
        small != large
    }

    pub fn sets(&self) -> Vec<Vec<usize>> {
        let mut sets = vec![Vec::new(); self.parents.len()];
        (0..self.parents.len()).for_each(|member| sets[self.find(member)].push(member));
        sets.retain(|set| !set.is_empty());
        sets
    }
}
