//! A supervisor as a condition on each controllable event.
//!
//! In a state of the controlled system, an event occurs just where the system lets it and its guard holds. The
//! system lets it where every component has an edge, every `Needs` rule holds, and no invariant of the plant
//! rules the move out. In all other states a guard is free, and that freedom is used to make it short: it first
//! drops the places that it can do without, the farthest first, and then takes the shorter of two formulas, one
//! that lists where the event may occur and one that lists where it may not.
//!
//! - Source: Miremadi, Åkesson and Lennartson (2011).
//! - Requires: a diagram that `synthesize` gave for the same system and kinds of events.
//! - Cost: for each event, steps in proportion to the diagram's nodes, or to those near it where they settle the
//!   guard. A guard that needs more is left a diagram.

use std::collections::{BTreeSet, VecDeque};
use std::ops::RangeInclusive;
use std::sync::atomic::AtomicU64;

use super::kernel::{Cube, Mark, Set, Work, on_deep_stack};
use super::outline::{Action, Outline, places_of};
use super::space::Space;
use super::terms::term;
use super::{Diagram, Place};
use crate::automata::{Budget, Event, EventTable, Stopped};
use crate::extended::{Expr, Guard, Role, System, Valuation};
use crate::host::threads;

/// The levels that a guard is first tried with.
const NEAREST: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// No part of it is shared, so it is as long as it looks.
    Formula(Guard),
    /// No short formula was found.
    Diagram(Diagram),
}

impl Condition {
    pub fn holds(&self, state: &Valuation) -> bool {
        match self {
            Condition::Formula(formula) => state.satisfies(formula),
            Condition::Diagram(diagram) => diagram.holds(state),
        }
    }

    /// The places that it reads.
    pub fn places(&self) -> BTreeSet<Place> {
        match self {
            Condition::Formula(formula) => places_of(formula),
            Condition::Diagram(diagram) => diagram.places(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guards {
    /// Which of the system's initial states the supervisor keeps.
    pub initial: Condition,
    /// Each controllable event, in ascending order.
    pub events: Vec<(Event, Condition)>,
}

/// The guards that keep the system within these states.
pub fn guards(
    system: &System,
    states: &Diagram,
    events: &EventTable,
    budget: &Budget,
) -> Result<Guards, Stopped> {
    let outline = on_deep_stack(states.order.len(), || Outline::of(system));
    let controllable =
        Vec::from_iter(outline.actions.iter().filter(|action| events.is_controllable(action.event)));
    let derive = |actions: &[&Action], with_initial: bool| {
        let allowance = AtomicU64::new(u64::MAX);
        let mut space = Space::new(system, states.order.clone(), budget, &allowance);
        space.forest.begin("deriving guards");
        space.unbounded(|space| {
            let mut writer = Writer::new(space, &outline, states, budget)?;
            let initial =
                if with_initial { writer.initial()? } else { Condition::Formula(Expr::Truth(true)) };
            let events = actions.iter().map(|action| Ok((action.event, writer.guard(action)?)));
            Ok(Guards { initial, events: events.collect::<Work<_>>()? })
        })
    };
    if controllable.len() * states.decisions().len() < budget.tuning().diagrams.nodes_for_a_thread {
        return derive(&controllable, true);
    }
    // The halves are the same with any number of threads, and so are the guards.
    let (first, second) = controllable.split_at(controllable.len() / 2);
    let (first, second) = threads::join(|| derive(first, true), || derive(second, false));
    let mut guards = first?;
    guards.events.extend(second?.events);
    Ok(guards)
}

/// Whether conditions from elsewhere keep the system within just these states. `given` has them in ascending order
/// of events. It takes one step from each state, and no closure.
pub fn guards_agree(
    system: &System,
    states: &Diagram,
    (initial, given): (&Guard, &[(Event, Guard)]),
    events: &EventTable,
    budget: &Budget,
) -> Result<bool, Stopped> {
    let outline = on_deep_stack(states.order.len(), || Outline::of(system));
    let allowance = AtomicU64::new(u64::MAX);
    let mut space = Space::new(system, states.order.clone(), budget, &allowance);
    space.forest.begin("checking guards");
    space.unbounded(|space| {
        let mut writer = Writer::new(space, &outline, states, budget)?;
        let (start, (good, bad)) = (writer.space.condition(initial)?, writer.starts()?);
        let mut agree = writer.separates(start, good, bad)?;
        for action in outline.actions.iter().filter(|action| events.is_controllable(action.event)) {
            let own = given[given.partition_point(|guard| guard.0 < action.event)..].iter();
            let own = own.take_while(|guard| guard.0 == action.event).map(|guard| &guard.1);
            let guard = writer.space.conditions(own).and_then(|sets| writer.space.forest.all(sets))?;
            let (allowed, forbidden, mark) = writer.decisions(action, &[writer.kept], &[])?;
            agree &= writer.separates(guard, allowed, forbidden)?;
            writer.space.forest.release(mark, &[]);
        }
        Ok(agree)
    })
}

/// Which levels an event or an invariant ties together.
struct Neighbours {
    ties: Vec<Vec<u32>>,
    /// For each level, the positions of its ties.
    of_level: Vec<Vec<usize>>,
}

impl Neighbours {
    fn of(space: &Space, outline: &Outline) -> Self {
        let events = outline.actions.iter().map(|action| action.touched(outline.system));
        let ties = events.chain(outline.invariants.iter().map(|entry| places_of(entry.1)));
        let ties: Vec<Vec<u32>> =
            ties.map(|tie| tie.into_iter().filter_map(|place| space.level(place)).collect()).collect();
        let mut of_level = vec![Vec::new(); space.order.len()];
        for (position, tie) in ties.iter().enumerate() {
            tie.iter().for_each(|&level| of_level[level as usize].push(position));
        }
        Neighbours { ties, of_level }
    }

    /// All levels, each with its distance from these, the farthest first.
    fn farthest_first(&self, own: &[u32]) -> Vec<(usize, usize)> {
        let (mut distances, mut is_followed) =
            (vec![usize::MAX; self.of_level.len()], vec![false; self.ties.len()]);
        let mut waiting: VecDeque<(u32, usize)> = own.iter().map(|&level| (level, 0)).collect();
        while let Some((level, distance)) = waiting.pop_front() {
            if distances[level as usize] == usize::MAX {
                distances[level as usize] = distance;
                for &tie in &self.of_level[level as usize] {
                    if !std::mem::replace(&mut is_followed[tie], true) {
                        waiting.extend(self.ties[tie].iter().map(|&next| (next, distance + 1)));
                    }
                }
            }
        }
        let mut levels = Vec::from_iter(distances.into_iter().enumerate());
        levels.sort_by_key(|&(_, distance)| std::cmp::Reverse(distance));
        levels
    }
}

struct Writer<'s, 'a> {
    space: &'s mut Space<'a>,
    outline: &'s Outline<'s>,
    neighbours: Neighbours,
    /// The supervisor's states.
    kept: Set,
    /// Its nodes with the levels that they are left at, if it has so many levels that windows pay.
    remainders: Vec<(Set, RangeInclusive<u32>)>,
    /// The steps for each stage of simplifying one guard.
    effort: u64,
    most_terms: usize,
    window: usize,
}

impl<'s, 'a> Writer<'s, 'a> {
    fn new(space: &'s mut Space<'a>, outline: &'s Outline, states: &Diagram, budget: &Budget) -> Work<Self> {
        let tuning = budget.tuning();
        let for_nodes = tuning.diagrams.guard_steps_per_node * states.decisions().len() as u64;
        let (kept, is_long) = (space.set(states)?, states.order.len() >= tuning.diagrams.windowed_levels);
        Ok(Writer {
            kept,
            remainders: if is_long { space.forest.remainders(kept) } else { Vec::new() },
            neighbours: Neighbours::of(space, outline),
            effort: tuning.diagrams.guard_steps + for_nodes,
            window: tuning.diagrams.window_levels,
            most_terms: tuning.diagrams.guard_terms,
            space,
            outline,
        })
    }

    fn initial(&mut self) -> Work<Condition> {
        let (good, bad) = self.starts()?;
        self.condition(good, bad, &self.neighbours.farthest_first(&[]))
    }

    /// The initial states that the supervisor keeps, and those that it drops.
    fn starts(&mut self) -> Work<(Set, Set)> {
        let Writer { ref mut space, outline, kept, .. } = *self;
        let possible = space.invariant(outline, Role::Plant, 0..outline.invariants.len())?;
        let initial = space.initial(outline).and_then(|initial| space.forest.and(initial, possible))?;
        Ok((space.forest.and(initial, kept)?, space.forest.minus(initial, kept)?))
    }

    /// The states in which the supervisor allows the event, and those in which it alone forbids it, whatever the
    /// `ignored` levels say. They may be released back to the mark. `parts` is the supervisor, or all that can be left
    /// of it at a level above the event.
    fn decisions(&mut self, action: &Action, parts: &[Set], ignored: &[bool]) -> Work<(Set, Set, Mark)> {
        let Writer { ref mut space, outline, .. } = *self;
        let back = space.relation(action).and_then(|relation| space.forest.converse(relation))?;
        let enabling = [space.enabling(action, Role::Plant)?, space.enabling(action, Role::Specification)?];
        let touched = space.invariant(outline, Role::Plant, action.invariants.iter().copied())?;
        let (mark, forest) = (space.forest.mark(), &mut space.forest);
        let ruled_out = forest.not(touched).and_then(|set| forest.image(set, back, Set::FULL))?;
        let offered = forest.and(enabling[0], enabling[1]).and_then(|set| forest.minus(set, ruled_out))?;
        let (mut allowed, mut forbidden) = (Vec::new(), Vec::new());
        for &kept in parts {
            let offered = forest.and(kept, offered)?;
            let staying = forest.image(kept, back, offered)?;
            allowed.push(forest.forget(staying, ignored)?);
            forbidden
                .push(forest.minus(offered, staying).and_then(|leaving| forest.forget(leaving, ignored))?);
        }
        Ok((forest.any(allowed)?, forest.any(forbidden)?, mark))
    }

    /// Whether the condition holds in `yes` and not in `no`.
    fn separates(&mut self, condition: Set, yes: Set, no: Set) -> Work<bool> {
        let forest = &mut self.space.forest;
        Ok(forest.minus(yes, condition)? == Set::EMPTY && !forest.meets(no, condition)?)
    }

    fn guard(&mut self, action: &Action) -> Work<Condition> {
        let Writer { ref space, outline, .. } = *self;
        let own =
            Vec::from_iter(action.touched(outline.system).into_iter().filter_map(|place| space.level(place)));
        let levels = self.neighbours.farthest_first(&own);
        let (allowed, forbidden, mark) = match self.decisions_nearby(action, &levels)? {
            Some(nearby) => nearby,
            None => self.decisions(action, &[self.kept], &[])?,
        };
        let guard = self.condition(allowed, forbidden, &levels)?;
        self.space.forest.release(mark, &[]);
        Ok(guard)
    }

    /// The decisions on just the nearest levels, if those settle them. That spares a pass over a long diagram.
    fn decisions_nearby(
        &mut self,
        action: &Action,
        levels: &[(usize, usize)],
    ) -> Work<Option<(Set, Set, Mark)>> {
        if self.remainders.is_empty() {
            return Ok(None);
        }
        let own = levels.iter().filter(|entry| entry.1 == 0).count();
        let near = &levels[levels.len().saturating_sub(own + self.window)..];
        let read = action.invariants.iter().flat_map(|&at| places_of(self.outline.invariants[at].1));
        let read = read.filter_map(|place| self.space.level(place));
        let top = near.iter().map(|entry| entry.0 as u32).chain(read).min().unwrap_or(0);
        let parts = self.remainders.iter().filter(|entry| entry.1.contains(&top)).map(|entry| entry.0);
        let mut is_far = vec![true; levels.len()];
        near.iter().for_each(|entry| is_far[entry.0] = false);
        let (allowed, forbidden, mark) = self.decisions(action, &Vec::from_iter(parts), &is_far)?;
        if self.space.forest.meets(allowed, forbidden)? {
            self.space.forest.release(mark, &[]);
            return Ok(None);
        }
        Ok(Some((allowed, forbidden, mark)))
    }

    /// A condition that holds in `yes` and not in `no`. It had best read the last of these levels.
    fn condition(&mut self, yes: Set, no: Set, levels: &[(usize, usize)]) -> Work<Condition> {
        if yes == Set::EMPTY || no == Set::EMPTY {
            return Ok(Condition::Formula(Expr::Truth(no == Set::EMPTY)));
        }
        let (yes, no) = self.without_needless(yes, no, levels)?;
        let (forest, most) = (&mut self.space.forest, self.most_terms);
        let terms = |cubes: &Vec<Cube>| cubes.iter().map(Vec::len).sum::<usize>();
        let against = forest.within_steps(self.effort, |forest| forest.cover(no, yes, most))?.flatten();
        let most = against.as_ref().map_or(most, terms);
        // A long formula that reads each place once cannot be bettered.
        let is_best = against.as_ref().is_some_and(|cubes| {
            most > NEAREST && BTreeSet::from_iter(cubes.iter().flatten().map(|term| term.0)).len() == most
        });
        let in_favour = match is_best {
            true => None,
            false => forest.within_steps(self.effort, |forest| forest.cover(yes, no, most))?.flatten(),
        };
        let terms = |cube: &Cube, is_met: bool| {
            let mut cube: Vec<_> =
                cube.iter().map(|(level, values)| (self.space.order[*level as usize], values)).collect();
            cube.sort_unstable();
            Vec::from_iter(
                cube.into_iter().map(|(place, values)| term(self.space.system, place, values, is_met)),
            )
        };
        Ok(match (in_favour, against) {
            (Some(cubes), _) => {
                Condition::Formula(Expr::any(cubes.iter().map(|cube| Expr::all(terms(cube, true)))))
            }
            (_, Some(cubes)) => {
                Condition::Formula(Expr::all(cubes.iter().map(|cube| Expr::any(terms(cube, false)))))
            }
            _ => {
                let separator = self.space.forest.separator(yes, no)?;
                Condition::Diagram(self.space.diagram(separator))
            }
        })
    }

    /// Forgets as many of the levels as still leaves the sets apart. Bisection finds how many of the farthest can
    /// go at once. The others are then tried in rings around the event, from the outside in.
    fn without_needless(&mut self, mut yes: Set, mut no: Set, levels: &[(usize, usize)]) -> Work<(Set, Set)> {
        let marking = |some: &[(usize, usize)]| {
            let mut chosen = vec![false; levels.len()];
            some.iter().for_each(|&(level, _)| chosen[level] = true);
            chosen
        };
        let (mut gone, mut needed) = (0, levels.len());
        self.space.forest.within_steps(self.effort, |forest| {
            while gone + 1 < needed {
                // Most guards need only the nearest levels, and forgetting many is no dearer than forgetting few.
                let middle = (gone + needed)
                    .div_ceil(2)
                    .max(needed.saturating_sub(NEAREST.max(levels.len() - needed)))
                    .min(needed - 1);
                let chosen = marking(&levels[gone..middle]);
                let wider = (forest.forget(yes, &chosen)?, forest.forget(no, &chosen)?);
                if forest.meets(wider.0, wider.1)? {
                    needed = middle;
                } else {
                    ((yes, no), gone) = (wider, middle);
                }
            }
            Ok(())
        })?;
        self.space.forest.within_steps(self.effort, |forest| {
            for ring in levels[gone..].chunk_by(|a, b| a.1.leading_zeros() == b.1.leading_zeros()) {
                let chosen = forest.needless(yes, no, marking(ring))?;
                (yes, no) = (forest.forget(yes, &chosen)?, forest.forget(no, &chosen)?);
            }
            Ok(())
        })?;
        Ok((yes, no))
    }
}
