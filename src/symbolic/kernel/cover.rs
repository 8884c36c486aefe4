//! Simple descriptions of a set, where only some states matter.
//!
//! Each function is given the states that must be inside and those that must be outside, and is free to put
//! any other on either side.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Branch, Forest, Set, View, Work};

/// The states in which each of these levels, in ascending order, has one of its ascending values.
pub type Cube = Vec<(u32, Vec<u32>)>;

impl Forest<'_> {
    /// Cubes that together hold `inside` and miss `outside`, unless that takes more than `most_levels` levels
    /// in all. No cube can be widened, and none can be left out.
    pub fn cover(&mut self, inside: Set, outside: Set, most_levels: usize) -> Work<Option<Vec<Cube>>> {
        let (mut cubes, mut left, mut levels) = (Vec::new(), inside, 0);
        let matters = self.levels_of(outside);
        while let Some(state) = self.pick(left) {
            let point = (0..).zip(state).filter(|&(level, _)| matters[level as usize]);
            let point = point.map(|(level, value)| (level, vec![value])).collect();
            let short = self.widen(point, outside, true)?;
            let cube = self.widen(short, outside, false)?;
            levels += cube.len();
            if levels > most_levels {
                return Ok(None);
            }
            let set = self.cube(&cube)?;
            left = self.minus(left, set)?;
            cubes.push((cube, set));
        }
        // Each cube was needed when it was added, but later ones may have taken over its states.
        let mut uncovered = vec![inside];
        for &(_, set) in &cubes {
            uncovered.push(self.minus(uncovered[uncovered.len() - 1], set)?);
        }
        let (mut kept, mut later) = (Vec::new(), Set::EMPTY);
        for ((cube, set), &left) in cubes.into_iter().zip(&uncovered).rev() {
            if self.minus(left, later)? != Set::EMPTY {
                later = self.or(later, set)?;
                kept.push(cube);
            }
        }
        kept.reverse();
        Ok(Some(kept))
    }

    fn cube(&mut self, cube: &Cube) -> Work<Set> {
        cube.iter().rev().try_fold(Set::FULL, |child, (level, values)| {
            self.node(*level, values.iter().map(|&value| Branch { value, child }))
        })
    }

    /// Gives each level of a cube, from the top, as many values as still miss `outside`. With `wholly`, a level
    /// gets all its values or no more, which leaves fewer levels.
    fn widen(&mut self, cube: Cube, outside: Set, wholly: bool) -> Work<Cube> {
        let (mut rest, mut wider) = (self.cube(&cube)?, Cube::new());
        let mut reached = FxHashSet::from_iter((outside != Set::EMPTY).then_some(outside));
        let mut own = cube.into_iter().peekable();
        while let Some((next, _)) = own.peek() {
            let level = reached.iter().map(|&set| self.level(set)).fold(*next, u32::min);
            self.spend(1 + reached.len() as u64)?;
            let mut is_open = vec![true; self.size(level) as usize];
            if let Some((_, values)) = own.next_if(|entry| entry.0 == level) {
                rest = self.cofactor(rest, level, values[0]);
                for &set in &reached {
                    let view = self.view(set, level);
                    for index in 0..view.len {
                        let Branch { value, child } = self.branch(view, index);
                        is_open[value as usize] = is_open[value as usize] && !self.meets(child, rest)?;
                    }
                }
                if is_open.contains(&false) {
                    if wholly {
                        is_open.fill(false);
                        values.iter().for_each(|&value| is_open[value as usize] = true);
                    }
                    wider.push((
                        level,
                        (0..self.size(level)).filter(|&value| is_open[value as usize]).collect(),
                    ));
                }
            }
            let views = reached.iter().map(|&set| self.view(set, level));
            let branches = views.flat_map(|view| (0..view.len).map(move |index| (view, index)));
            let branches = branches.map(|(view, index)| self.branch(view, index));
            reached =
                branches.filter(|branch| is_open[branch.value as usize]).map(|branch| branch.child).collect();
        }
        Ok(wider)
    }

    /// Some of the candidate levels that can all be forgotten with the sets still apart, taken greedily from the top.
    /// It builds nothing: it follows the pairs of nodes that the levels which stay cannot tell apart.
    pub fn needless(&mut self, inside: Set, outside: Set, mut candidates: Vec<bool>) -> Work<Vec<bool>> {
        let mut pairs = vec![(inside, outside)];
        let end = candidates.iter().rposition(|&is| is).map_or(0, |last| last + 1);
        for (level, is_needless) in (0..).zip(&mut candidates[..end]) {
            let (mut alike, mut any) = (FxHashSet::default(), FxHashSet::default());
            for &(yes, no) in &pairs {
                let (yes, no) = (self.view(yes, level), self.view(no, level));
                self.spend(1 + u64::from(yes.len) / 8)?;
                let branches = (0..yes.len).map(|index| self.branch(yes, index));
                alike.extend(branches.map(|branch| (branch.child, self.child(no, branch.value))));
                if *is_needless {
                    let (yes, no) = (self.children(yes), self.children(no));
                    self.spend((yes.len() * no.len()) as u64 / 4)?;
                    for pair in yes.iter().flat_map(|&yes| no.iter().map(move |&no| (yes, no))) {
                        *is_needless = *is_needless && !(any.insert(pair) && self.meets(pair.0, pair.1)?);
                    }
                }
            }
            pairs = Vec::from_iter(if *is_needless { any } else { alike });
            pairs.retain(|pair| pair.1 != Set::EMPTY);
            // The order of a hash table depends on the platform, and the steps must not.
            pairs.sort_unstable();
        }
        Ok(candidates)
    }

    fn children(&self, view: View) -> Vec<Set> {
        let mut children = Vec::from_iter((0..view.len).map(|index| self.branch(view, index).child));
        children.sort_unstable();
        children.dedup();
        children
    }

    /// A set with few nodes that holds `inside` and misses `outside`. It skips each level at which the two can
    /// do without (after Coudert and Madre, 1990).
    pub fn separator(&mut self, inside: Set, outside: Set) -> Work<Set> {
        self.separate(inside, outside, &mut FxHashMap::default()).map(|set| self.hold(set))
    }

    fn separate(&mut self, inside: Set, outside: Set, known: &mut FxHashMap<(Set, Set), Set>) -> Work<Set> {
        if inside == Set::EMPTY || outside == Set::EMPTY {
            return Ok(if inside == Set::EMPTY { Set::EMPTY } else { Set::FULL });
        }
        if let Some(&result) = known.get(&(inside, outside)) {
            return Ok(result);
        }
        let level = self.level(inside).min(self.level(outside));
        let (yes, no) = (self.view(inside, level), self.view(outside, level));
        let mut branches = Vec::new();
        for index in 0..yes.len {
            let Branch { value, child } = self.branch(yes, index);
            branches.push(Branch { value, child: self.separate(child, self.child(no, value), known)? });
        }
        let mut result = None;
        // One child may serve for every value.
        let mut children: Vec<Set> = branches.iter().map(|branch| branch.child).collect();
        children.dedup();
        for child in children.into_iter().take(4) {
            if result.is_none() && !self.meets(child, outside)? && self.minus(inside, child)? == Set::EMPTY {
                result = Some(child);
            }
        }
        let result = result.map_or_else(|| self.node(level, branches), Ok)?;
        known.insert((inside, outside), result);
        Ok(result)
    }
}
