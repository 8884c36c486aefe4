//! The same set in another forest, above all in one whose levels run the other way but for a few.
//!
//! Those few are moved first. The rest is the subset construction on the diagram read from the bottom (Brzozowski,
//! 1962). The cost is the nodes of the result times the width of the diagram, and the result can be exponentially
//! larger.

use std::sync::atomic::AtomicU64;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Branch, Forest, Set, Work};

impl Forest<'_> {
    /// `levels` has this forest's level for each of the other's.
    pub fn carried(&mut self, other: &Forest, set: Set, levels: &[u32]) -> Work<Set> {
        if levels.is_sorted() {
            return self.reordered(other, set, levels);
        }
        let turned = Vec::from_iter(levels.iter().map(|level| self.levels() - 1 - level));
        if turned.is_sorted() {
            return self.mirrored(other, set);
        }
        let unbounded = AtomicU64::new(u64::MAX);
        let mut between = Forest::new(self.sizes.iter().rev().copied().collect(), self.budget, &unbounded);
        between.halt_at(self.deadline.saturating_sub(self.steps));
        let moved = between.reordered(other, set, &turned);
        self.stopped = between.stopped.take();
        self.steps += between.steps;
        self.mirrored(&between, moved?)
    }

    /// Any order will do, but each node that comes out of order costs a pass over what lies below it.
    fn reordered(&mut self, other: &Forest, set: Set, levels: &[u32]) -> Work<Set> {
        let mut copies = FxHashMap::from_iter([Set::EMPTY, Set::FULL].map(|end| (end, end)));
        for node in other.nodes_of(set) {
            let level = levels[other.level(node) as usize];
            let copy = |branch: &Branch| Branch { child: copies[&branch.child], ..*branch };
            let branches = Vec::from_iter(other.branches(node).iter().map(copy));
            let copy = if branches.iter().all(|branch| self.level(branch.child) > level) {
                self.node(level, branches)?
            } else {
                let cases = branches.into_iter().map(|Branch { value, child }| {
                    let having = self.node(level, [Branch { value, child: Set::FULL }])?;
                    self.and(having, child)
                });
                cases.collect::<Work<_>>().and_then(|cases| self.any(cases))?
            };
            copies.insert(node, copy);
        }
        Ok(copies[&set])
    }

    fn mirrored(&mut self, other: &Forest, set: Set) -> Work<Set> {
        if set <= Set::FULL {
            return Ok(set);
        }
        // For each of the other's levels: the nodes that it is entered with, by position, with their branches.
        let (mut entered, mut layers) = (IndexSet::<Set, FxBuildHasher>::from_iter([set]), Vec::new());
        for level in 0..other.levels() {
            let mut arcs = Vec::new();
            for (parent, node) in std::mem::take(&mut entered).into_iter().enumerate() {
                let view = other.view(node, level);
                for Branch { value, child } in (0..view.len).map(|index| other.branch(view, index)) {
                    arcs.push((value, parent, entered.insert_full(child).0));
                }
            }
            self.spend(1 + arcs.len() as u64 / 4)?;
            arcs.sort_unstable();
            layers.push(arcs);
        }
        // For each own level: its nodes, each a group of the other's, with the positions of their children.
        let (mut groups, mut plans) =
            (IndexSet::<Vec<usize>, FxBuildHasher>::from_iter([vec![0]]), Vec::new());
        for arcs in layers.iter().rev() {
            let mut plan = Vec::new();
            for group in std::mem::take(&mut groups) {
                self.spend(1 + arcs.len() as u64 / 8)?;
                let branches = arcs.chunk_by(|a, b| a.0 == b.0).filter_map(|own| {
                    let parents = Vec::from_iter(
                        own.iter().filter(|arc| group.binary_search(&arc.2).is_ok()).map(|arc| arc.1),
                    );
                    (!parents.is_empty()).then(|| (own[0].0, groups.insert_full(parents).0))
                });
                plan.push(Vec::from_iter(branches));
            }
            plans.push(plan);
        }
        let mut below = vec![Set::FULL];
        for (level, plan) in plans.into_iter().enumerate().rev() {
            let branch = |(value, position): (u32, usize)| Branch { value, child: below[position] };
            let nodes =
                plan.into_iter().map(|branches| self.node(level as u32, branches.into_iter().map(branch)));
            below = nodes.collect::<Work<_>>()?;
        }
        Ok(below[0])
    }
}
