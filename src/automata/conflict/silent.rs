//! Working with silent transitions: hiding, quotients, cycles and order.
//!
//! *Hiding* makes an event silent. In a *quotient* the states of a class are one, with all their transitions.
//!
//! - Source: Tarjan, 1972, for the cycles.
//! - Requires: the automaton has a state.
//! - Cost: linear in the transitions, but for sorting each state's.

use crate::automata::rows::SHORT_ROW;
use crate::automata::{Alphabet, Automaton, Budget, Event, Rows, State, StateSet, Stopped, Transition};

/// The image of a state that a rule has removed.
pub(super) const GONE: u32 = u32::MAX;

/// A simpler automaton, and for each old state its image there.
pub(super) type Simplified = (Automaton, Vec<u32>);

/// The silent transitions of a state.
pub fn silent_row(automaton: &Automaton, state: State) -> &[Transition] {
    let row = automaton.row(state);
    &row[row.len() - row.iter().rev().take_while(|t| t.event == Event::SILENT).count()..]
}

/// The same states with other transitions. `fill` gives a state's, in any order, and whether it is marked.
pub(super) fn rewrite(
    automaton: &Automaton,
    alphabet: Alphabet,
    mut fill: impl FnMut(State, &mut Vec<Transition>) -> bool,
    budget: &Budget,
) -> Result<Automaton, Stopped> {
    let mut meter = budget.meter("simplifying an abstraction");
    let mut rows = Rows::with_capacity(automaton.state_count(), automaton.transition_count());
    let mut marked = StateSet::none(automaton.state_count());
    let mut row = Vec::with_capacity(SHORT_ROW);
    for state in automaton.states() {
        if fill(state, &mut row) {
            marked.insert(state);
        }
        meter.steps(row.len() + 1)?;
        end_row(&mut rows, &mut row);
    }
    Ok(Automaton::from_rows(rows, marked, alphabet))
}

/// Moves `row` into `rows` in order, without repeats and without a silent self-loop.
fn end_row(rows: &mut Rows<Transition>, row: &mut Vec<Transition>) {
    let idle = Transition { event: Event::SILENT, target: State::new(rows.len()) };
    row.sort_unstable();
    row.dedup();
    rows.push_row(row.drain(..).filter(|&transition| transition != idle));
}

/// The automaton with all events outside `keep` made silent.
pub(super) fn hide(automaton: &Automaton, keep: &Alphabet, budget: &Budget) -> Result<Automaton, Stopped> {
    let hidden = |t: &Transition| Transition {
        event: if keep.contains(t.event) { t.event } else { Event::SILENT },
        ..*t
    };
    let fill = |state, row: &mut Vec<Transition>| {
        row.extend(automaton.row(state).iter().map(hidden));
        automaton.is_marked(state)
    };
    rewrite(automaton, automaton.alphabet().intersection(keep), fill, budget)
}

/// The reachable part of the automaton in which states of the same class are one. Classes are numbered
/// below the number of states.
pub(super) fn quotient(
    automaton: &Automaton,
    classes: &[u32],
    budget: &Budget,
) -> Result<Simplified, Stopped> {
    let mut meter = budget.meter("simplifying an abstraction");
    let members =
        Rows::grouped(classes.len(), || automaton.states().map(|s| (classes[s.index()] as usize, s)));
    let mut numbers = vec![GONE; classes.len()];
    let mut order = Vec::with_capacity(classes.len());
    order.push(classes[0] as usize);
    numbers[order[0]] = 0;
    let mut rows = Rows::with_capacity(classes.len(), automaton.transition_count());
    let mut row = Vec::with_capacity(SHORT_ROW);
    while let Some(&class) = order.get(rows.len()) {
        for transition in members[class].iter().flat_map(|&member| automaton.row(member)) {
            let target = classes[transition.target.index()] as usize;
            if numbers[target] == GONE {
                numbers[target] = order.len() as u32;
                order.push(target);
            }
            row.push(Transition { target: State(numbers[target]), ..*transition });
        }
        meter.steps(row.len() + 1)?;
        end_row(&mut rows, &mut row);
    }
    let marked = StateSet::matching(order.len(), |s| {
        members[order[s.index()]].iter().any(|&m| automaton.is_marked(m))
    });
    let images = classes.iter().map(|&class| numbers[class as usize]).collect();
    Ok((Automaton::from_rows(rows, marked, automaton.alphabet().clone()), images))
}

/// For each state, the number of its strongly connected component of silent transitions, by Tarjan's
/// method. A silent transition never leads to a higher number.
pub(super) fn silent_components(automaton: &Automaton, budget: &Budget) -> Result<Vec<u32>, Stopped> {
    const UNSEEN: u32 = u32::MAX;
    let mut meter = budget.meter("simplifying an abstraction");
    let mut components = vec![UNSEEN; automaton.state_count()];
    let mut lowest = vec![UNSEEN; automaton.state_count()];
    let (mut open, mut path) = (Vec::new(), Vec::new());
    let mut count = 0;
    for root in automaton.states() {
        let mut entering = (lowest[root.index()] == UNSEEN).then_some(root);
        loop {
            meter.step()?;
            if let Some(state) = entering.take() {
                lowest[state.index()] = open.len() as u32;
                path.push((state, open.len() as u32, silent_row(automaton, state)));
                open.push(state);
            }
            let Some((state, place, rest)) = path.last_mut() else { break };
            match rest.first().map(|transition| transition.target) {
                Some(target) if lowest[target.index()] == UNSEEN => entering = Some(target),
                Some(target) => {
                    if components[target.index()] == UNSEEN {
                        lowest[state.index()] = lowest[state.index()].min(lowest[target.index()]);
                    }
                    *rest = &rest[1..];
                }
                None => {
                    if lowest[state.index()] == *place {
                        open.drain(*place as usize..)
                            .for_each(|member: State| components[member.index()] = count);
                        count += 1;
                    }
                    path.pop();
                }
            }
        }
    }
    Ok(components)
}

/// The states of an automaton without silent cycles, each after all its silent successors.
pub(super) fn successors_first(automaton: &Automaton, budget: &Budget) -> Result<Vec<State>, Stopped> {
    let mut order = vec![State::INITIAL; automaton.state_count()];
    for (state, place) in automaton.states().zip(silent_components(automaton, budget)?) {
        order[place as usize] = state;
    }
    Ok(order)
}

/// The automaton with all events outside `keep` made silent and each silent cycle made one state, and its
/// states, each after all its silent successors.
pub fn acyclic_abstraction(
    automaton: &Automaton,
    keep: &Alphabet,
    budget: &Budget,
) -> Result<(Automaton, Vec<State>), Stopped> {
    let hidden = hide(automaton, keep, budget)?;
    let (acyclic, _) = quotient(&hidden, &silent_components(&hidden, budget)?, budget)?;
    let order = successors_first(&acyclic, budget)?;
    Ok((acyclic, order))
}
