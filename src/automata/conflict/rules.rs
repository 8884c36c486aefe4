//! The rules that simplify an automaton and keep its conflicts.
//!
//! Each also keeps two things that carrying a counterexample back rests on. A string that reaches a new state
//! reaches one of the old states that it stands for. And whatever an old state can do before blocking is
//! certain, its image can do.
//!
//! - Source: the abstraction rules of Flordal and Malik, 2009.
//! - Requires: all states are reachable.
//! - Cost: nearly linear in the transitions for each rule, but for the [bisimulations](super::bisimulation).

use super::bisimulation::{MARKING, Move, Signatures, branching_classes, weak_classes};
use super::silent::{Simplified, quotient, rewrite, silent_components, silent_row, successors_first};
use crate::automata::reach::backward;
use crate::automata::rows::SHORT_ROW;
use crate::automata::{Automaton, Budget, Event, State, StateSet, Stopped, Transition};

/// A rule that removes states is not applied if it multiplies the transitions by more than this.
const MAX_TRANSITION_GROWTH: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// The states of a silent cycle are one.
    SilentCycles,
    BranchingBisimulation,
    WeakBisimulation,
    /// Where an event may lead to the dump, its other targets do not matter.
    WorstCase,
    /// An unmarked state that can only go on silently is skipped.
    OnlySilentOutgoing,
    /// A state that is entered only silently, and may be left so, hands its transitions to its predecessors.
    OnlySilentIncoming,
    /// States that are entered in the same ways are one if each may be left silently.
    SilentContinuation,
    /// States that are entered in the same ways are one if the same events can come next.
    ActiveEvents,
    /// An event that is a self-loop everywhere leaves the alphabet.
    IdleEvents,
}

/// The first rule removes the silent cycles, and no rule makes a new one.
pub(super) const RULES: [Rule; 9] = [
    Rule::SilentCycles,
    Rule::BranchingBisimulation,
    Rule::WorstCase,
    Rule::WeakBisimulation,
    Rule::SilentContinuation,
    Rule::ActiveEvents,
    Rule::OnlySilentOutgoing,
    Rule::OnlySilentIncoming,
    Rule::IdleEvents,
];

impl Rule {
    /// The simpler automaton, unless the rule changes nothing. All states must be reachable.
    pub(super) fn apply(self, automaton: &Automaton, budget: &Budget) -> Result<Option<Simplified>, Stopped> {
        let needs_nondeterminism = !matches!(self, Rule::BranchingBisimulation | Rule::IdleEvents);
        if needs_nondeterminism && automaton.is_deterministic() {
            return Ok(None);
        }
        let merged = |classes: Vec<u32>| {
            let count = classes.iter().max().map_or(0, |&last| last as usize + 1);
            (count < classes.len()).then(|| quotient(automaton, &classes, budget)).transpose()
        };
        let simplified = match self {
            Rule::SilentCycles => merged(silent_components(automaton, budget)?),
            Rule::BranchingBisimulation => merged(branching_classes(automaton, budget)?),
            Rule::WeakBisimulation if automaton.state_count() > budget.tuning().weak_bisimulation_states => {
                Ok(None)
            }
            Rule::WeakBisimulation => merged(weak_classes(automaton, budget)?),
            Rule::SilentContinuation => {
                let kind =
                    |state: State| if silent_row(automaton, state).is_empty() { state.0 + 1 } else { 0 };
                merged(entered_alike(automaton, kind))
            }
            Rule::ActiveEvents => {
                let active = active_events(automaton, budget)?;
                merged(entered_alike(automaton, |state| active[state.index()]))
            }
            Rule::WorstCase => reachable(keep_worst_case(automaton, budget)?, budget),
            Rule::OnlySilentOutgoing => reachable(skip_transient_states(automaton, budget)?, budget),
            Rule::OnlySilentIncoming => reachable(hand_back_transitions(automaton, budget)?, budget),
            Rule::IdleEvents => reachable(drop_idle_events(automaton, budget)?, budget),
        }?;
        #[cfg(test)]
        super::tests::count_firing(Some(self), simplified.is_some());
        Ok(simplified)
    }
}

fn reachable(automaton: Option<Automaton>, budget: &Budget) -> Result<Option<Simplified>, Stopped> {
    let whole = |automaton: Automaton| {
        quotient(&automaton, &automaton.states().map(|s| s.0).collect::<Vec<_>>(), budget)
    };
    automaton.map(whole).transpose()
}

fn is_dump(automaton: &Automaton, state: State) -> bool {
    automaton.row(state).is_empty() && !automaton.is_marked(state)
}

/// Makes one dump of the doomed states and all that can drift into them silently.
pub(super) fn merge_certain_conflicts(
    automaton: &Automaton,
    doomed: &StateSet,
    budget: &Budget,
) -> Result<Simplified, Stopped> {
    let Some(dump) = doomed.iter().next() else {
        return quotient(automaton, &automaton.states().map(|state| state.0).collect::<Vec<_>>(), budget);
    };
    let drifts = automaton.incoming(|source, event| (event == Event::SILENT).then_some(source));
    let certain = backward(&drifts, doomed.iter(), |_| true, budget)?;
    #[cfg(test)]
    super::tests::count_firing(None, certain.count() > doomed.count());
    let fill = |state, row: &mut Vec<Transition>| {
        row.extend(automaton.row(state).iter().filter(|_| !certain.contains(state)));
        automaton.is_marked(state) && !certain.contains(state)
    };
    let classes: Vec<u32> =
        automaton.states().map(|state| if certain.contains(state) { dump.0 } else { state.0 }).collect();
    quotient(&rewrite(automaton, automaton.alphabet().clone(), fill, budget)?, &classes, budget)
}

fn keep_worst_case(automaton: &Automaton, budget: &Budget) -> Result<Option<Automaton>, Stopped> {
    let Some(dump) = automaton.states().find(|&state| is_dump(automaton, state)) else { return Ok(None) };
    let fill = |state, row: &mut Vec<Transition>| {
        for choices in automaton.row(state).chunk_by(|a, b| a.event == b.event) {
            match choices.iter().find(|choice| choice.target == dump) {
                Some(&worst) => row.push(worst),
                None => row.extend(choices),
            }
        }
        automaton.is_marked(state)
    };
    let pruned = rewrite(automaton, automaton.alphabet().clone(), fill, budget)?;
    Ok((pruned.transition_count() < automaton.transition_count()).then_some(pruned))
}

/// Rewrites the automaton so that no transition enters the `chosen` states, as `bypass` tells.
/// A chosen state that leads to another waits for a later round.
fn bypassing(
    automaton: &Automaton,
    chosen: StateSet,
    bypass: impl Fn(Transition, &mut Vec<Transition>) -> bool,
    budget: &Budget,
) -> Result<Option<Automaton>, Stopped> {
    let mut skipped = StateSet::none(automaton.state_count());
    for state in chosen.iter().filter(|&state| state != State::INITIAL) {
        if automaton.row(state).iter().all(|t| !chosen.contains(t.target) || t.target == State::INITIAL) {
            skipped.insert(state);
        }
    }
    let weight = |t: &Transition| if skipped.contains(t.target) { automaton.row(t.target).len() } else { 1 };
    let transitions: usize = automaton.states().flat_map(|state| automaton.row(state)).map(weight).sum();
    if skipped.is_empty() || transitions > MAX_TRANSITION_GROWTH * automaton.transition_count() {
        return Ok(None);
    }
    let fill = |state, row: &mut Vec<Transition>| {
        let mut marked = automaton.is_marked(state);
        for &transition in automaton.row(state) {
            if skipped.contains(transition.target) {
                marked |= bypass(transition, row);
            } else {
                row.push(transition);
            }
        }
        marked
    };
    rewrite(automaton, automaton.alphabet().clone(), fill, budget).map(Some)
}

fn skip_transient_states(automaton: &Automaton, budget: &Budget) -> Result<Option<Automaton>, Stopped> {
    let is_transient = |state| {
        !automaton.is_marked(state) && automaton.row(state).first().is_some_and(|t| t.event == Event::SILENT)
    };
    let bypass = |entry: Transition, row: &mut Vec<Transition>| {
        row.extend(
            automaton.row(entry.target).iter().map(|exit| Transition { target: exit.target, ..entry }),
        );
        false
    };
    bypassing(automaton, StateSet::matching(automaton.state_count(), is_transient), bypass, budget)
}

fn hand_back_transitions(automaton: &Automaton, budget: &Budget) -> Result<Option<Automaton>, Stopped> {
    let mut chosen =
        StateSet::matching(automaton.state_count(), |state| !silent_row(automaton, state).is_empty());
    for (_, _, target) in automaton.transitions().filter(|&(_, event, _)| event != Event::SILENT) {
        chosen.remove(target);
    }
    let bypass = |entry: Transition, row: &mut Vec<Transition>| {
        row.extend(automaton.row(entry.target));
        automaton.is_marked(entry.target)
    };
    bypassing(automaton, chosen, bypass, budget)
}

/// Classes of the states that are of one kind and have the same incoming transitions.
fn entered_alike(automaton: &Automaton, kind: impl Fn(State) -> u32) -> Vec<u32> {
    const START: Move = (Event::SILENT, u32::MAX);
    let incoming = automaton.incoming(|source, event| Some((event, source.0)));
    let (mut signatures, mut entries) = (Signatures::of_states(automaton), Vec::with_capacity(SHORT_ROW));
    let class = |state: State| {
        entries.extend(
            incoming[state.index()].iter().copied().chain((state == State::INITIAL).then_some(START)),
        );
        signatures.number(kind(state), &mut entries)
    };
    automaton.states().map(class).collect()
}

/// For each state a number, equal where the same events, or marking, can follow silent transitions.
fn active_events(automaton: &Automaton, budget: &Budget) -> Result<Vec<u32>, Stopped> {
    let mut numbers = vec![0; automaton.state_count()];
    let (mut signatures, mut active) = (Signatures::of_states(automaton), Vec::with_capacity(SHORT_ROW));
    for state in successors_first(automaton, budget)? {
        active.extend(automaton.is_marked(state).then_some(MARKING));
        for transition in automaton.row(state) {
            match transition.event {
                Event::SILENT => active.extend(signatures.get(numbers[transition.target.index()])),
                event => active.push((event, 0)),
            }
        }
        numbers[state.index()] = signatures.number(0, &mut active);
    }
    Ok(numbers)
}

fn drop_idle_events(automaton: &Automaton, budget: &Budget) -> Result<Option<Automaton>, Stopped> {
    let is_idle = |event| {
        let only_loops = |state| automaton.row_on(state, event) == [Transition { event, target: state }];
        automaton.states().all(|state| only_loops(state) || is_dump(automaton, state))
    };
    let idle = automaton.alphabet().filter(is_idle);
    let fill = |state, row: &mut Vec<Transition>| {
        row.extend(automaton.row(state).iter().filter(|t| !idle.contains(t.event)));
        automaton.is_marked(state)
    };
    (!idle.is_empty())
        .then(|| rewrite(automaton, automaton.alphabet().difference(&idle), fill, budget))
        .transpose()
}
