//! The part of the portal graph that a sightline between two gates could use.

use std::ops::Range;

use crate::bake::level::{Level, Step};
use crate::bake::matrix::MatrixRow;
use crate::stab::{Lanes, Shaft};

/// A step between two cells, which are numbered so that nearly every link goes up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub step: Step,
    pub from: u32,
    pub to: u32,
    /// Every line that is still sought takes it.
    pub fixed: bool,
}

/// The cells that a sightline could pass: those that both its ends and their neighbours see.
#[derive(Clone, Copy)]
pub(super) struct Between<'a>(pub [MatrixRow<'a>; 4]);

impl Between<'_> {
    #[inline(always)]
    pub fn has(&self, cell: u32) -> bool {
        self.0.iter().all(|row| row.has(cell))
    }
}

#[derive(Clone, Copy, Default)]
struct Visit {
    flood: u32,
    node: u32,
}

const LEFT_OUT: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Routes {
    /// A stack of lists, each sorted by `from`. Routes start at node 0.
    pub links: Vec<Link>,
    /// The node at which routes end: the highest.
    pub goal: u32,
    /// The cells that the shaft reaches but that are not between. The flood stands until one is.
    pub obstacles: Vec<u32>,
    flood: u32,
    visits: Vec<Visit>,
    /// For each node, its links in `found`, and the next of them to explore.
    nodes: Vec<Range<u32>>,
    found: Vec<Link>,
    stack: Vec<(u32, u32)>,
    finished: Vec<u32>,
    ranks: Vec<u32>,
    flags: Vec<bool>,
    crossings: Vec<i32>,
}

impl Routes {
    /// Floods from cell `first` to cell `last` around the cells `outside`. False if no route is left.
    #[inline(always)]
    pub fn flood<L: Lanes>(
        &mut self,
        lanes: L,
        level: &Level,
        shaft: &Shaft,
        between: Between,
        [first, last]: [u32; 2],
        outside: [u32; 2],
    ) -> bool {
        self.restart(level.cell_count());
        let flood = self.flood;
        for cell in outside {
            self.visits[cell as usize] = Visit {
                flood,
                node: LEFT_OUT,
            };
        }
        if first == last {
            self.goal = 0;
            return true;
        }
        self.visits[first as usize] = Visit {
            flood,
            node: LEFT_OUT,
        };
        self.visits[last as usize] = Visit { flood, node: 1 };
        // Until the cells are ranked, `finished` is the queue of cells by node.
        self.finished.extend([first, last]);
        let mut arrived = false;
        let mut from = 0;
        while let Some(&cell) = self.finished.get(from as usize) {
            let start = self.found.len() as u32;
            for &step in if from == 1 { &[] } else { level.exits(cell) } {
                let visit = &mut self.visits[step.cell as usize];
                let known = visit.flood == flood;
                if known && visit.node == LEFT_OUT || shaft.misses(lanes, level.face(step.way)) {
                    continue;
                }
                if !known && !between.has(step.cell) {
                    *visit = Visit {
                        flood,
                        node: LEFT_OUT,
                    };
                    self.obstacles.push(step.cell);
                    continue;
                }
                if !known {
                    *visit = Visit {
                        flood,
                        node: self.finished.len() as u32,
                    };
                    self.finished.push(step.cell);
                }
                arrived |= visit.node == 1;
                self.found.push(Link {
                    step,
                    from,
                    to: visit.node,
                    fixed: false,
                });
            }
            self.nodes.push(start..self.found.len() as u32);
            from += 1;
        }
        if arrived {
            self.rank();
        }
        arrived
    }

    fn restart(&mut self, cell_count: usize) {
        self.flood = self.flood.wrapping_add(1);
        if self.flood == 0 {
            self.visits.clear();
            self.flood = 1;
        }
        self.visits
            .resize(cell_count.max(self.visits.len()), Visit::default());
        self.links.clear();
        self.obstacles.clear();
        self.nodes.clear();
        self.found.clear();
        self.finished.clear();
    }

    /// Numbers the nodes in reverse post-order, in which only links that close a cycle go down.
    fn rank(&mut self) {
        self.finished.clear();
        self.finished.push(1);
        self.flags.clear();
        self.flags.resize(self.nodes.len(), false);
        self.flags[..2].fill(true);
        self.stack.push((0, self.nodes[0].start));
        while let Some((node, next)) = self.stack.last_mut() {
            if *next == self.nodes[*node as usize].end {
                self.finished.push(*node);
                self.stack.pop();
                continue;
            }
            let to = self.found[*next as usize].to;
            *next += 1;
            if !std::mem::replace(&mut self.flags[to as usize], true) {
                self.stack.push((to, self.nodes[to as usize].start));
            }
        }
        self.goal = self.finished.len() as u32 - 1;
        self.ranks.resize(self.nodes.len(), 0);
        for (rank, &node) in self.finished.iter().rev().enumerate() {
            self.ranks[node as usize] = rank as u32;
        }
        for &node in self.finished.iter().rev() {
            let Range { start, end } = self.nodes[node as usize];
            self.links.extend(
                self.found[start as usize..end as usize]
                    .iter()
                    .map(|link| Link {
                        from: self.ranks[link.from as usize],
                        to: self.ranks[link.to as usize],
                        ..*link
                    }),
            );
        }
    }

    /// Keeps only the routes through `gate`, if the flood took it one way only. False if it did not take it.
    pub fn force(&mut self, gate: u32) -> bool {
        let list = 0..self.links.len();
        let mut through = list
            .clone()
            .filter(|&at| self.links[at].step.way.gate() == gate);
        let (first, second) = (through.next(), through.next());
        if let (Some(chosen), None) = (first, second) {
            self.push_fixing(list.clone(), chosen, |_, _| false);
            self.links.drain(list);
        }
        first.is_some()
    }

    /// Drops from the top list, which begins at `start`, the links that `is_open` refuses and those
    /// that are then on no route. False if none is left, or a fixed one has gone.
    #[inline(always)]
    pub fn prune(&mut self, start: usize, mut is_open: impl FnMut(&Link) -> bool) -> bool {
        let links = &mut self.links[start..];
        let flags = &mut self.flags[..];
        // A link that goes down is taken to be reached, and to lead to the goal: that only keeps more.
        flags.fill(false);
        links
            .iter()
            .filter(|link| link.to < link.from)
            .for_each(|link| flags[link.to as usize] = true);
        if let Some(reached) = flags.first_mut() {
            *reached = true;
        }
        let mut count = 0;
        for at in 0..links.len() {
            let link = links[at];
            if flags[link.from as usize] && (link.fixed || is_open(&link)) {
                flags[link.to as usize] = true;
                links[count] = link;
                count += 1;
            } else if link.fixed {
                return false;
            }
        }
        if self.goal == 0 || !flags[self.goal as usize] {
            return self.goal == 0;
        }
        flags.fill(false);
        flags[self.goal as usize] = true;
        let (mut kept, mut lost) = (count, false);
        for at in (0..count).rev() {
            let link = links[at];
            let leads_on = flags[link.to as usize] | (link.to < link.from);
            flags[link.from as usize] |= leads_on;
            lost |= link.fixed & !leads_on;
            links[kept - 1] = link;
            kept -= usize::from(leads_on);
        }
        links.copy_within(kept..count, 0);
        self.links.truncate(start + count - kept);
        flags[0] && !lost
    }

    /// For each gap between two nodes, how many links of the top list go up across it; zero if one is
    /// fixed. Every route crosses every gap.
    pub fn choices(&mut self, start: usize) -> (&[Link], &[i32]) {
        const FIXED: i32 = -1 << 24;
        let links = &self.links[start..];
        self.crossings.clear();
        self.crossings.resize(self.goal as usize + 1, 0);
        for link in links.iter().filter(|link| link.from < link.to) {
            let weight = if link.fixed { FIXED } else { 1 };
            let [from, to] = [link.from, link.to].map(|node| node as usize);
            self.crossings[from] = self.crossings[from].wrapping_add(weight);
            self.crossings[to] = self.crossings[to].wrapping_sub(weight);
        }
        let mut count = 0i32;
        for crossing in &mut self.crossings {
            count = count.wrapping_add(*crossing);
            *crossing = count.max(0);
        }
        (links, &self.crossings)
    }

    /// Pushes a copy of `list` in which link `chosen` is fixed, without the links that exclude it
    /// and those that `spent` names.
    pub fn push_fixing(
        &mut self,
        list: Range<usize>,
        chosen: usize,
        spent: impl Fn(usize, &Link) -> bool,
    ) {
        let Link { from, to, .. } = self.links[chosen];
        let acyclic = self.links[list.clone()]
            .iter()
            .all(|link| link.from < link.to);
        for at in list {
            let link = self.links[at];
            let rival =
                link.from == from || link.to == to || acyclic && link.from < to && from < link.to;
            if at == chosen || link.fixed || !rival && !spent(at, &link) {
                let fixed = link.fixed || at == chosen;
                self.links.push(Link { fixed, ..link });
            }
        }
    }
}
