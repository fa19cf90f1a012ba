//! The curves that a sweep crosses, from bottom to top: a skip list whose nodes can trade contents.

use smallvec::{SmallVec, smallvec};

const LEVELS: usize = 16;
/// The node before the first and after the last.
const HEAD: usize = 0;

struct Node {
    curve: usize,
    /// The nodes below and above, on each level.
    links: SmallVec<[[usize; 2]; 2]>,
}

pub(super) struct Status {
    nodes: Vec<Node>,
    /// The node of each curve that is in the list.
    node_of: Vec<usize>,
    random: fastrand::Rng,
}

/// The last node below some place, on each level.
pub(super) struct Gap([usize; LEVELS]);

impl Status {
    pub fn new(curves: usize) -> Self {
        let head = Node {
            curve: usize::MAX,
            links: smallvec![[HEAD; 2]; LEVELS],
        };
        Self {
            nodes: vec![head],
            node_of: vec![HEAD; curves],
            random: fastrand::Rng::with_seed(0),
        }
    }

    fn neighbour(&self, node: usize, side: usize) -> Option<usize> {
        let next = self.nodes[node].links[0][side];
        (next != HEAD).then(|| self.nodes[next].curve)
    }

    pub fn below(&self, curve: usize) -> Option<usize> {
        self.neighbour(self.node_of[curve], 0)
    }

    pub fn above(&self, curve: usize) -> Option<usize> {
        self.neighbour(self.node_of[curve], 1)
    }

    pub fn first_above(&self, gap: &Gap) -> Option<usize> {
        self.neighbour(gap.0[0], 1)
    }

    /// The place above all the curves that pass the test.
    pub fn find(&self, is_below: impl Fn(usize) -> Option<bool>) -> Option<Gap> {
        let (mut gap, mut node) = ([HEAD; LEVELS], HEAD);
        for level in (0..LEVELS).rev() {
            while let next @ 1.. = self.nodes[node].links[level][1]
                && is_below(self.nodes[next].curve)?
            {
                node = next;
            }
            gap[level] = node;
        }
        Some(Gap(gap))
    }

    pub fn insert(&mut self, curve: usize, gap: &Gap) {
        let (node, height) = (
            self.nodes.len(),
            self.random.u16(1..).trailing_zeros() as usize + 1,
        );
        let mut links = SmallVec::new();
        for (level, &below) in gap.0[..height].iter().enumerate() {
            let above = std::mem::replace(&mut self.nodes[below].links[level][1], node);
            self.nodes[above].links[level][0] = node;
            links.push([below, above]);
        }
        self.nodes.push(Node { curve, links });
        self.node_of[curve] = node;
    }

    pub fn remove(&mut self, curve: usize) {
        let links = std::mem::take(&mut self.nodes[self.node_of[curve]].links);
        for (level, [below, above]) in links.into_iter().enumerate() {
            self.nodes[below].links[level][1] = above;
            self.nodes[above].links[level][0] = below;
        }
    }

    /// Gives a new order to the neighbouring curves from `lowest` up.
    pub fn reorder(&mut self, lowest: usize, curves: &[usize]) {
        let mut node = self.node_of[lowest];
        for &curve in curves {
            self.nodes[node].curve = curve;
            self.node_of[curve] = node;
            node = self.nodes[node].links[0][1];
        }
    }
}
