//! A system's states as those of a forest: one level for each place, and expressions as sets.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use rustc_hash::FxHashMap;

use super::kernel::{Branch, Forest, Halt, Set, Work, on_deep_stack};
use super::outline::places_of;
use super::{Decision, Diagram, Next, Place};
use crate::automata::{Budget, State, Stopped};
use crate::extended::{Arithmetic, Atom, Comparison, Expr, Guard, System, Valuation};

/// The values that an expression takes, each with the states in which it does.
pub type Cases = BTreeMap<i64, Set>;

pub struct Space<'a> {
    pub system: &'a System,
    pub forest: Forest<'a>,
    /// By level. A level's value is the distance of its place's value from the least one.
    pub order: Arc<[Place]>,
    levels: FxHashMap<Place, u32>,
    /// Conditions by the address of their operands, since abbreviations share those. The copy pins the address.
    known: FxHashMap<(usize, std::mem::Discriminant<Guard>), (Guard, Set)>,
}

impl<'a> Space<'a> {
    pub fn new(
        system: &'a System,
        order: Arc<[Place]>,
        budget: &'a Budget,
        allowance: &'a AtomicU64,
    ) -> Self {
        let size = |place: &Place| place.bounds(system).1.abs_diff(place.bounds(system).0) as u32 + 1;
        let forest = Forest::new(order.iter().map(size).collect(), budget, allowance);
        let levels = order.iter().copied().zip(0..).collect();
        Space { system, forest, order, levels, known: FxHashMap::default() }
    }

    /// Does work that only the budget can halt, on a stack that is deep enough.
    pub fn unbounded<T: Send>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Work<T> + Send,
    ) -> Result<T, Stopped> {
        on_deep_stack(self.order.len(), || work(self))
            .map_err(|Halt| self.forest.recover().expect_err("its steps have no bound"))
    }

    /// `None` for a place that has only one value.
    pub fn level(&self, place: Place) -> Option<u32> {
        self.levels.get(&place).copied()
    }

    /// Its level for each of those of another space of the same system.
    pub fn levels_for(&self, other: &Space) -> Vec<u32> {
        other.order.iter().map(|place| self.levels[place]).collect()
    }

    /// The states in which the place has one of these ascending values of its own.
    pub fn having(&mut self, place: Place, values: impl IntoIterator<Item = i64>) -> Work<Set> {
        let (least, mut values) = (place.bounds(self.system).0, values.into_iter());
        let Some(level) = self.level(place) else {
            return Ok(if values.next().is_some() { Set::FULL } else { Set::EMPTY });
        };
        self.forest
            .node(level, values.map(|value| Branch { value: (value - least) as u32, child: Set::FULL }))
    }

    /// The states in which the component is at one of these ascending locations, and its condition holds.
    pub fn located<'g>(
        &mut self,
        component: usize,
        cases: impl Iterator<Item = (State, &'g Guard)>,
    ) -> Work<Set> {
        let mut groups: BTreeMap<Set, Vec<i64>> = BTreeMap::new();
        for (location, condition) in cases {
            groups.entry(self.condition(condition)?).or_default().push(location.0.into());
        }
        let mut sets = Vec::new();
        for (condition, mut locations) in groups {
            locations.dedup();
            let there = self.having(Place::Component(component), locations)?;
            sets.push(self.forest.and(there, condition)?);
        }
        self.forest.any(sets)
    }

    pub fn conditions<'g>(&mut self, conditions: impl IntoIterator<Item = &'g Guard>) -> Work<Vec<Set>> {
        conditions.into_iter().map(|condition| self.condition(condition)).collect()
    }

    /// The states in which the condition holds. The set is remembered, so it must never be released.
    pub fn condition(&mut self, condition: &Guard) -> Work<Set> {
        let key = (condition.operands().as_ptr() as usize, std::mem::discriminant(condition));
        let set = match condition {
            Expr::Truth(_) | Expr::Number(_) => {
                return Ok(if condition.is(false) { Set::EMPTY } else { Set::FULL });
            }
            &Expr::Atom(Atom::At(component, at)) => {
                return self.having(Place::Component(component), [at.0.into()]);
            }
            Expr::Not(operand) => return self.condition(operand).and_then(|set| self.forest.not(set)),
            Expr::All(_) | Expr::Any(_) if self.known.contains_key(&key) => return Ok(self.known[&key].1),
            Expr::All(operands) => self.conditions(operands.iter()).and_then(|sets| self.forest.all(sets))?,
            Expr::Any(operands) => self.conditions(operands.iter()).and_then(|sets| self.forest.any(sets))?,
            Expr::Compare(comparison, sides) => return self.comparison(*comparison, sides),
            _ => {
                let zero = self.cases(condition)?.get(&0).copied().unwrap_or(Set::EMPTY);
                return self.forest.not(zero);
            }
        };
        self.known.insert(key, (condition.clone(), set));
        Ok(set)
    }

    fn comparison(&mut self, comparison: Comparison, [left, right]: &[Expr<Atom>; 2]) -> Work<Set> {
        let (left, right) = (self.cases(left)?, self.cases(right)?);
        let (left, right, comparison) = match comparison {
            Comparison::Greater => (right, left, Comparison::Less),
            Comparison::AtLeast => (right, left, Comparison::AtMost),
            _ => (left, right, comparison),
        };
        let (mut sets, mut lesser, mut waiting) = (Vec::new(), Set::EMPTY, left.iter().peekable());
        let is_order = matches!(comparison, Comparison::Less | Comparison::AtMost);
        if let (true, Some((&bound, &Set::FULL))) = (is_order, left.first_key_value()) {
            let greater = right.iter().filter(|(value, _)| comparison.holds(bound, **value));
            return self.forest.any(greater.map(|(_, &set)| set).collect());
        }
        for (&value, &set) in &right {
            if is_order {
                let more = std::iter::from_fn(|| waiting.next_if(|(own, _)| comparison.holds(**own, value)));
                lesser = self.forest.any(more.map(|(_, &set)| set).chain([lesser]).collect())?;
                sets.push(self.forest.and(lesser, set)?);
            } else if let Some(&equal) = left.get(&value) {
                sets.push(self.forest.and(equal, set)?);
            }
        }
        let set = self.forest.any(sets)?;
        if comparison == Comparison::Unequal { self.forest.not(set) } else { Ok(set) }
    }

    pub fn cases(&mut self, expression: &Expr<Atom>) -> Work<Cases> {
        match expression {
            Expr::Number(number) => Ok(Cases::from([(*number, Set::FULL)])),
            &Expr::Atom(Atom::Variable(variable)) => self.tabulated(Place::Variable(variable), expression),
            Expr::Compute(operator, sides) => match Vec::from_iter(places_of(expression))[..] {
                [place] => self.tabulated(place, expression),
                _ => {
                    let (left, right) = (self.cases(&sides[0])?, self.cases(&sides[1])?);
                    self.computed(*operator, &left, &right)
                }
            },
            Expr::Count(operands) => {
                // From the bottom up, so that each condition only adds nodes above those that are there.
                let mut sets = self.conditions(operands.iter())?;
                sets.sort_by_key(|&set| std::cmp::Reverse(self.forest.level(set)));
                sets.into_iter().try_fold(Cases::from([(0, Set::FULL)]), |sum, set| {
                    self.truths(set).and_then(|one| self.computed(Arithmetic::Add, &sum, &one))
                })
            }
            Expr::If(parts) => {
                let (holds, mut pieces) = (self.condition(&parts[0])?, Vec::new());
                for (side, chosen) in [(&parts[1], holds), (&parts[2], self.forest.not(holds)?)] {
                    for (value, set) in self.cases(side)? {
                        pieces.push((value, self.forest.and(set, chosen)?));
                    }
                }
                self.gathered(pieces)
            }
            _ => self.condition(expression).and_then(|set| self.truths(set)),
        }
    }

    fn truths(&mut self, set: Set) -> Work<Cases> {
        let cases = [(0, self.forest.not(set)?), (1, set)];
        Ok(cases.into_iter().filter(|case| case.1 != Set::EMPTY).collect())
    }

    /// The cases of an expression that reads only one place.
    fn tabulated(&mut self, place: Place, expression: &Expr<Atom>) -> Work<Cases> {
        let ((least, greatest), mut groups) = (place.bounds(self.system), BTreeMap::<i64, Vec<i64>>::new());
        for own in least..=greatest {
            let read = |atom: &Atom| {
                if let Atom::At(_, at) = atom { i64::from(own == i64::from(at.0)) } else { own }
            };
            groups.entry(expression.value(&read)).or_default().push(own);
        }
        groups.into_iter().map(|(value, own)| Ok((value, self.having(place, own)?))).collect()
    }

    fn computed(&mut self, operator: Arithmetic, left: &Cases, right: &Cases) -> Work<Cases> {
        let mut pieces = Vec::new();
        for (&a, &first) in left {
            self.forest.spend(right.len() as u64)?;
            for (&b, &second) in right {
                pieces.push((operator.apply(a, b), self.forest.and(first, second)?));
            }
        }
        self.gathered(pieces)
    }

    fn gathered(&mut self, mut pieces: Vec<(i64, Set)>) -> Work<Cases> {
        pieces.retain(|piece| piece.1 != Set::EMPTY);
        pieces.sort_unstable();
        let join =
            |group: &[(i64, Set)]| Ok((group[0].0, self.forest.any(group.iter().map(|p| p.1).collect())?));
        pieces.chunk_by(|a, b| a.0 == b.0).map(join).collect()
    }

    pub fn valuation(&self, state: &[u32]) -> Valuation {
        let value = |place: Place| {
            place.bounds(self.system).0 + self.level(place).map_or(0, |level| state[level as usize].into())
        };
        Valuation {
            locations: (0..self.system.components.len())
                .map(|at| State(value(Place::Component(at)) as u32))
                .collect(),
            values: (0..self.system.variables.len()).map(|at| value(Place::Variable(at))).collect(),
        }
    }

    pub fn diagram(&self, set: Set) -> Diagram {
        let nodes = self.forest.nodes_of(set);
        let mut next: FxHashMap<Set, Next> = nodes.iter().copied().zip((0..).map(Next::Decision)).collect();
        next.extend([(Set::EMPTY, Next::No), (Set::FULL, Next::Yes)]);
        let decision = |&node: &Set| {
            let place = self.order[self.forest.level(node) as usize];
            let least = place.bounds(self.system).0;
            let branch = |branch: &Branch| (least + i64::from(branch.value), next[&branch.child]);
            Decision { place, branches: self.forest.branches(node).iter().map(branch).collect() }
        };
        Diagram {
            order: self.order.clone(),
            decisions: nodes.iter().map(decision).collect(),
            root: next[&set],
        }
    }

    /// The set of a diagram that has this space's order.
    pub fn set(&mut self, diagram: &Diagram) -> Work<Set> {
        let set_of = |next: Next, sets: &[Set]| match next {
            Next::No => Set::EMPTY,
            Next::Yes => Set::FULL,
            Next::Decision(position) => sets[position as usize],
        };
        let mut sets = Vec::new();
        for Decision { place, branches } in diagram.decisions() {
            let least = place.bounds(self.system).0;
            let branch = |&(value, next): &(i64, Next)| Branch {
                value: (value - least) as u32,
                child: set_of(next, &sets),
            };
            sets.push(self.forest.node(self.levels[place], branches.iter().map(branch))?);
        }
        Ok(set_of(diagram.root(), &sets))
    }
}
