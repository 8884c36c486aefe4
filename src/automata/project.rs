//! Natural projection, by the subset construction.
//!
//! The projection erases the unobserved events from every string. A state of its automaton is the set of
//! states that the strings with one observation lead to, and is marked if one of them is.
//!
//! - Source: Rabin and Scott, 1959; Wonham and Cai, 2019, chapter 2.
//! - Requires: nothing; the automaton may be nondeterministic.
//! - Cost: the transitions of all members of all sets. At worst the sets are exponentially many.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::hidden_chains;
use super::minimize::minimize;
use super::rows::SHORT_ROW;
use super::{Alphabet, Automaton, Budget, Event, Rows, State, StateSet, Stopped, Transition};

/// What an observer of some events knows about an automaton's state.
#[derive(Clone, Debug)]
pub struct Subsets {
    /// A deterministic automaton over the observed events. A state is marked if one of its members is.
    pub automaton: Automaton,
    /// For each of its states, the states that the original may be in, in ascending order.
    pub members: Rows<State>,
}

/// The minimal automaton of the closed and marked languages with all events outside `keep` erased.
/// The input may be nondeterministic.
pub fn project(automaton: &Automaton, keep: &Alphabet, budget: &Budget) -> Result<Automaton, Stopped> {
    let effort =
        budget.tuning().subset_members_per_item * (automaton.state_count() + automaton.transition_count());
    let deterministic = match subsets_within(automaton, keep, effort, budget)? {
        Some(subsets) => subsets.automaton,
        None => match hidden_chains::determinize(automaton, keep, effort / 4, budget)? {
            Some(deterministic) => deterministic,
            None => subsets(automaton, keep, budget)?.automaton,
        },
    };
    minimize(&deterministic, budget)
}

/// The subset construction, with silent transitions and all events outside `keep` unobserved.
/// Its alphabet is the events of `keep` that the automaton has. States are numbered breadth first.
pub fn subsets(automaton: &Automaton, keep: &Alphabet, budget: &Budget) -> Result<Subsets, Stopped> {
    Ok(subsets_within(automaton, keep, usize::MAX, budget)?.expect("nothing exceeds the largest number"))
}

/// The same, unless the sets have more than `members` members together.
fn subsets_within(
    automaton: &Automaton,
    keep: &Alphabet,
    members: usize,
    budget: &Budget,
) -> Result<Option<Subsets>, Stopped> {
    let mut meter = budget.meter("projecting");
    let alphabet = automaton.alphabet().intersection(keep);
    let ranks: FxHashMap<Event, u32> = alphabet.iter().zip(0..).collect();
    let (states, transitions) = (automaton.state_count(), automaton.transition_count().min(SHORT_ROW));
    let (mut observed, mut hidden) =
        (Rows::with_capacity(states, transitions), Rows::with_capacity(states, transitions));
    for state in automaton.states() {
        meter.step()?;
        for transition in automaton.row(state) {
            match ranks.get(&transition.event) {
                Some(&rank) => observed.push((rank, transition.target)),
                None => hidden.push(transition.target),
            }
        }
        observed.end_row();
        hidden.end_row();
    }

    let mut sets = SetStore::new(automaton.state_count());
    if !automaton.is_empty() {
        sets.closure_of(&mut vec![State::INITIAL], &hidden);
    }
    let mut rows = Rows::with_capacity(states.min(SHORT_ROW), transitions);
    let mut targets_by_event =
        Vec::from_iter(alphabet.iter().map(|_| Vec::with_capacity(states.min(SHORT_ROW))));
    let mut events_met = Vec::with_capacity(alphabet.len());
    while rows.len() < sets.members.len() {
        if sets.members.items().len() > members {
            return Ok(None);
        }
        for member in &sets.members[rows.len()] {
            for &(rank, target) in &observed[member.index()] {
                let targets: &mut Vec<State> = &mut targets_by_event[rank as usize];
                if targets.is_empty() {
                    events_met.push(rank as usize);
                }
                targets.push(target);
            }
        }
        events_met.sort_unstable();
        for rank in events_met.drain(..) {
            let target = sets.closure_of(&mut targets_by_event[rank], &hidden);
            meter.steps(sets.members[target.index()].len())?;
            meter.size(sets.members.len(), sets.members.items().len().max(rows.items().len()))?;
            rows.push(Transition { event: alphabet[rank], target });
        }
        rows.end_row();
    }
    let members = sets.members;
    let marked =
        StateSet::matching(rows.len(), |set| members[set.index()].iter().any(|&s| automaton.is_marked(s)));
    Ok(Some(Subsets { automaton: Automaton::from_rows(rows, marked, alphabet), members }))
}

/// A shortest path that shows `string` to an observer of the events in `keep`, or a first part of it,
/// and ends where `is_goal` accepts. `is_goal` is told whether all of the string has been shown.
pub fn realize(
    automaton: &Automaton,
    keep: &Alphabet,
    string: &[Event],
    is_goal: impl Fn(State, bool) -> bool,
    budget: &Budget,
) -> Result<Option<Vec<Transition>>, Stopped> {
    let mut meter = budget.meter("tracing a string");
    // Each state with the length that is shown, and the position and event that it was found from.
    let mut found: IndexMap<(State, u32), (usize, Event), FxBuildHasher> = IndexMap::default();
    found.extend(automaton.states().take(1).map(|initial| ((initial, 0), (0, Event::SILENT))));
    let mut at = 0;
    while let Some((&(state, shown), _)) = found.get_index(at) {
        meter.step()?;
        if is_goal(state, shown as usize == string.len()) {
            let mut path = Vec::new();
            while let Some((&(target, _), &(from, event))) = found.get_index(at).filter(|_| at > 0) {
                path.push(Transition { event, target });
                at = from;
            }
            path.reverse();
            return Ok(Some(path));
        }
        for transition in automaton.row(state) {
            let is_observed = keep.contains(transition.event);
            if !is_observed || string.get(shown as usize) == Some(&transition.event) {
                found
                    .entry((transition.target, shown + u32::from(is_observed)))
                    .or_insert((at, transition.event));
            }
        }
        at += 1;
    }
    Ok(None)
}

/// The sets of states found so far.
struct SetStore {
    members: Rows<State>,
    /// Each set's number with its hash, which does not depend on the order of the members.
    table: HashTable<(u32, u64)>,
    in_hand: StateSet,
}

impl SetStore {
    fn new(states: usize) -> SetStore {
        let sets = states.min(SHORT_ROW);
        let members = Rows::with_capacity(sets, 4 * sets);
        SetStore { members, table: HashTable::with_capacity(sets), in_hand: StateSet::none(states) }
    }

    /// The number of the set that hidden transitions reach from `states`, which is left empty.
    fn closure_of(&mut self, states: &mut Vec<State>, hidden: &Rows<State>) -> State {
        states.retain(|&state| self.in_hand.insert(state));
        let mut hash = 0u64;
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            let spread = FxBuildHasher.hash_one(state.0 + 1);
            hash = hash.wrapping_add(spread.wrapping_mul(spread | 1));
            states
                .extend(hidden[state.index()].iter().copied().filter(|&target| self.in_hand.insert(target)));
            next += 1;
        }
        let known = self.table.find(hash, |&(set, other)| {
            let members = &self.members[set as usize];
            other == hash
                && members.len() == states.len()
                && members.iter().all(|&s| self.in_hand.contains(s))
        });
        let known = known.map(|&(set, _)| State(set));
        for &state in states.iter() {
            self.in_hand.remove(state);
        }
        let set = known.unwrap_or_else(|| {
            let set = State::new(self.members.len());
            states.sort_unstable();
            self.members.push_row(states.iter().copied());
            self.table.insert_unique(hash, (set.0, hash), |entry| entry.1);
            set
        });
        states.clear();
        set
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::{self, Plain};

    #[test]
    fn projection_has_the_languages_of_the_definition() {
        oracle::for_seeds(500, |random| {
            let automaton = oracle::random_automaton(random, 7, &[1, 2, 3, 4], 0.5);
            let keep = automaton.alphabet().filter(|_| random.bool());
            let projected = project(&automaton, &keep, &Budget::default()).unwrap();
            assert!(Plain::of(&projected).same_languages(&Plain::of(&automaton).project(&keep)));
        });
    }
}
