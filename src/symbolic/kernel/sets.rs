//! Union, intersection, difference and quantification (Bryant, 1986).
//!
//! An operation on two sets takes at most one step for each pair of their nodes.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Forest, Set, Work};

const AND: u32 = 0;
const OR: u32 = 1;
const MINUS: u32 = 2;
const MEETS: u32 = 3;

impl Forest<'_> {
    pub fn and(&mut self, a: Set, b: Set) -> Work<Set> {
        self.intersection(a, b).map(|set| self.hold(set))
    }

    pub fn or(&mut self, a: Set, b: Set) -> Work<Set> {
        self.union(a, b).map(|set| self.hold(set))
    }

    pub fn minus(&mut self, a: Set, b: Set) -> Work<Set> {
        self.difference(a, b).map(|set| self.hold(set))
    }

    pub fn not(&mut self, set: Set) -> Work<Set> {
        self.minus(Set::FULL, set)
    }

    pub fn all(&mut self, sets: Vec<Set>) -> Work<Set> {
        self.fold(sets, Set::FULL, Self::intersection)
    }

    pub fn any(&mut self, sets: Vec<Set>) -> Work<Set> {
        self.fold(sets, Set::EMPTY, Self::union)
    }

    /// Joins neighbours in pairs, so that many small sets cost little more than their result.
    fn fold(
        &mut self,
        mut sets: Vec<Set>,
        unit: Set,
        join: fn(&mut Self, Set, Set) -> Work<Set>,
    ) -> Work<Set> {
        sets.retain(|&set| set != unit);
        sets.sort_by_key(|&set| self.level(set));
        while sets.len() > 1 {
            let pairs = sets.chunks(2).map(|pair| join(self, pair[0], *pair.get(1).unwrap_or(&unit)));
            sets = pairs.collect::<Work<_>>()?;
        }
        Ok(self.hold(sets.pop().unwrap_or(unit)))
    }

    #[inline]
    pub(super) fn intersection(&mut self, a: Set, b: Set) -> Work<Set> {
        let (a, b) = (a.min(b), a.max(b));
        match a {
            Set::EMPTY => Ok(a),
            _ if a == Set::FULL || a == b => Ok(b),
            _ => self.combine::<AND>(a, b),
        }
    }

    #[inline]
    pub(super) fn union(&mut self, a: Set, b: Set) -> Work<Set> {
        let (a, b) = (a.min(b), a.max(b));
        match a {
            Set::FULL => Ok(a),
            _ if a == Set::EMPTY || a == b => Ok(b),
            _ => self.combine::<OR>(a, b),
        }
    }

    #[inline]
    pub(super) fn difference(&mut self, a: Set, b: Set) -> Work<Set> {
        match b {
            Set::EMPTY => Ok(a),
            _ if a == Set::EMPTY || b == Set::FULL || a == b => Ok(Set::EMPTY),
            _ => self.combine::<MINUS>(a, b),
        }
    }

    fn combine<const OPERATION: u32>(&mut self, a: Set, b: Set) -> Work<Set> {
        let key = (a, b, OPERATION);
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        let level = self.level(a).min(self.level(b));
        let (left, right, base) = (self.view(a, level), self.view(b, level), self.pending.len());
        if OPERATION == OR {
            let (mut i, mut j) = (0, 0);
            while i < left.len && j < right.len {
                let (mut x, y) = (self.branch(left, i), self.branch(right, j));
                i += u32::from(x.value <= y.value);
                j += u32::from(y.value <= x.value);
                if x.value == y.value {
                    x.child = self.union(x.child, y.child)?;
                }
                self.pending.push(if x.value <= y.value { x } else { y });
            }
            let (rest, from) = if i < left.len { (left, i) } else { (right, j) };
            (from..rest.len).for_each(|index| self.pending.push(self.branch(rest, index)));
        } else {
            let (left, right) =
                if OPERATION == AND && right.len < left.len { (right, left) } else { (left, right) };
            for index in 0..left.len {
                let x = self.branch(left, index);
                let y = self.child(right, x.value);
                let child = if OPERATION == AND {
                    self.intersection(x.child, y)?
                } else {
                    self.difference(x.child, y)?
                };
                self.push(x.value, child);
            }
        }
        self.spend(1 + (self.pending.len() - base) as u64 / 8)?;
        let result = self.finish_like(level, base, &[left, right]);
        self.cache.put(key, result);
        Ok(result)
    }

    /// The states of the set that meet every condition. It never builds the conditions' own intersection,
    /// which can be far larger, and it visits each node only for the conditions that start at its level.
    pub fn restrict(&mut self, set: Set, conditions: &[Set]) -> Work<Set> {
        if conditions.contains(&Set::EMPTY) {
            return Ok(Set::EMPTY);
        }
        let mut conditions: Vec<Set> = conditions.iter().copied().filter(|&set| set != Set::FULL).collect();
        conditions.sort_by_key(|&condition| self.level(condition));
        self.restrict_below(set, &conditions, &mut FxHashMap::default()).map(|set| self.hold(set))
    }

    fn restrict_below(
        &mut self,
        set: Set,
        conditions: &[Set],
        known: &mut FxHashMap<(Set, u32), Set>,
    ) -> Work<Set> {
        let Some(&first) = conditions.first().filter(|_| set != Set::EMPTY) else { return Ok(set) };
        let level = self.level(set).min(self.level(first));
        if let Some(&result) = known.get(&(set, level)) {
            return Ok(result);
        }
        self.spend(1)?;
        let (own, below) =
            conditions.split_at(conditions.iter().take_while(|&&c| self.level(c) == level).count());
        let mut result = own.iter().try_fold(set, |set, &condition| self.intersection(set, condition))?;
        if result != Set::EMPTY {
            let (view, base) = (self.view(result, level), self.pending.len());
            for index in 0..view.len {
                let branch = self.branch(view, index);
                let child = self.restrict_below(branch.child, below, known)?;
                self.push(branch.value, child);
            }
            result = self.finish(level, base);
        }
        known.insert((set, level), result);
        Ok(result)
    }

    /// Whether the sets share a state. It builds nothing.
    pub fn meets(&mut self, a: Set, b: Set) -> Work<bool> {
        let (a, b) = (a.min(b), a.max(b));
        if a <= Set::FULL || a == b {
            return Ok(a != Set::EMPTY);
        }
        let key = (a, b, MEETS);
        if let Some(known) = self.cache.get(key) {
            return Ok(known == Set::FULL);
        }
        self.spend(1)?;
        let level = self.level(a).min(self.level(b));
        let (left, right) = (self.view(a, level), self.view(b, level));
        let mut meets = false;
        for index in 0..left.len {
            let branch = self.branch(left, index);
            meets = meets || self.meets(branch.child, self.child(right, branch.value))?;
        }
        self.cache.put(key, Set(u32::from(meets)));
        Ok(meets)
    }

    /// The states that differ from one of the set only on the chosen levels.
    pub fn forget(&mut self, set: Set, chosen: &[bool]) -> Work<Set> {
        let end = chosen.iter().rposition(|&is| is).map_or(0, |last| last + 1);
        let kept = (0..self.levels()).rfind(|&level| chosen.get(level as usize) != Some(&true));
        let all_from = kept.map_or(0, |last| last + 1);
        self.forget_below(set, &chosen[..end], all_from, &mut FxHashMap::default()).map(|set| self.hold(set))
    }

    /// Every level from `all_from` on is chosen.
    fn forget_below(
        &mut self,
        set: Set,
        chosen: &[bool],
        all_from: u32,
        known: &mut FxHashMap<Set, Set>,
    ) -> Work<Set> {
        let level = self.level(set);
        let Some(&is_chosen) = chosen.get(level as usize) else { return Ok(set) };
        if level >= all_from {
            return Ok(Set::FULL);
        }
        if let Some(&result) = known.get(&set) {
            return Ok(result);
        }
        self.spend(1)?;
        let (view, base, mut result) = (self.view(set, level), self.pending.len(), Set::EMPTY);
        for index in 0..view.len {
            let branch = self.branch(view, index);
            let child = self.forget_below(branch.child, chosen, all_from, known)?;
            if is_chosen {
                result = self.union(result, child)?;
            } else {
                self.push(branch.value, child);
            }
        }
        if !is_chosen {
            result = self.finish(level, base);
        }
        known.insert(set, result);
        Ok(result)
    }

    /// Whether the set has the state. Only the levels on which the set depends are read.
    pub fn contains(&self, mut set: Set, state: &[u32]) -> bool {
        while set > Set::FULL {
            let level = self.level(set);
            set = self.cofactor(set, level, state[level as usize]);
        }
        set == Set::FULL
    }

    /// The least state of the set.
    pub fn pick(&self, mut set: Set) -> Option<Vec<u32>> {
        let mut state = vec![0; self.sizes.len()];
        while let Some(first) = self.branches(set).first() {
            state[self.level(set) as usize] = first.value;
            set = first.child;
        }
        (set == Set::FULL).then_some(state)
    }

    /// The nodes of the set, each with the levels at which it is what is left once those above have values.
    pub fn remainders(&self, set: Set) -> Vec<(Set, RangeInclusive<u32>)> {
        let (nodes, mut firsts) = (self.nodes_of(set), FxHashMap::from_iter([(set, 0)]));
        for &node in nodes.iter().rev() {
            for branch in self.branches(node) {
                firsts.entry(branch.child).or_insert(self.level(node) + 1);
            }
        }
        let span = |node: Set| Some((node, *firsts.get(&node)?..=self.level(node)));
        nodes.into_iter().chain([Set::FULL]).filter_map(span).collect()
    }

    /// The nodes of the set, from the bottom level up, in an order that depends on the set alone.
    pub fn nodes_of(&self, set: Set) -> Vec<Set> {
        let mut seen = FxHashSet::from_iter([Set::EMPTY, Set::FULL]);
        let mut nodes = Vec::from_iter(seen.insert(set).then_some(set));
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            nodes.extend(
                self.branches(node).iter().map(|branch| branch.child).filter(|&set| seen.insert(set)),
            );
            next += 1;
        }
        nodes.sort_by_key(|&node| std::cmp::Reverse(self.level(node)));
        nodes
    }
}
