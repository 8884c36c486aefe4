//! Branching and weak bisimilarity, by signatures.
//!
//! A state's signature is the set of moves, each an event and a class, that it can make. Classes are split by
//! signature until none splits. Being marked counts as a move.
//!
//! - Source: Blom and Orzan, 2003.
//! - Requires: there is no silent cycle.
//! - Cost: at most as many rounds as states, each linear in the signatures. Weak signatures can be quadratic
//!   in all.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::silent::{silent_row, successors_first};
use crate::automata::rows::SHORT_ROW;
use crate::automata::{Automaton, Budget, Event, Rows, State, Stopped};

/// An event and the class or state at its other end.
pub(super) type Move = (Event, u32);

/// The move of a marked state.
pub(super) const MARKING: Move = (Event::SILENT, u32::MAX);

/// Numbers the distinct sets of moves, each within a group.
pub(super) struct Signatures {
    moves: Rows<Move>,
    /// Each set's number, group and hash.
    table: HashTable<(u32, u32, u64)>,
}

impl Signatures {
    /// With room for a set for each state.
    pub(super) fn of_states(automaton: &Automaton) -> Signatures {
        let states = automaton.state_count();
        Signatures {
            moves: Rows::with_capacity(states, states + automaton.transition_count()),
            table: HashTable::with_capacity(states),
        }
    }

    fn clear(&mut self) {
        self.moves.clear();
        self.table.clear();
    }

    /// The number of this set, which is left empty.
    pub(super) fn number(&mut self, group: u32, moves: &mut Vec<Move>) -> u32 {
        moves.sort_unstable();
        moves.dedup();
        let hash = FxBuildHasher.hash_one((group, &moves[..]));
        let same = |&(number, other, _): &(u32, u32, u64)| {
            other == group && self.moves[number as usize] == moves[..]
        };
        let number = self.table.find(hash, same).map(|entry| entry.0).unwrap_or_else(|| {
            let number = self.moves.len() as u32;
            self.moves.push_row(moves.iter().copied());
            self.table.insert_unique(hash, (number, group, hash), |entry| entry.2);
            number
        });
        moves.clear();
        number
    }

    pub(super) fn get(&self, number: u32) -> &[Move] {
        &self.moves[number as usize]
    }
}

/// Splits classes until they are stable. `sign` fills in the next classes from the present ones.
fn refine(
    automaton: &Automaton,
    mut sign: impl FnMut(&[State], &[u32], &mut [u32], &mut Signatures) -> Result<(), Stopped>,
    budget: &Budget,
) -> Result<Vec<u32>, Stopped> {
    let order = successors_first(automaton, budget)?;
    let (mut classes, mut next) = (vec![0; order.len()], vec![0; order.len()]);
    let (mut count, mut signatures) = (1, Signatures::of_states(automaton));
    loop {
        signatures.clear();
        sign(&order, &classes, &mut next, &mut signatures)?;
        let before = std::mem::replace(&mut count, signatures.moves.len());
        if count == before || count == order.len() {
            return Ok(next);
        }
        std::mem::swap(&mut classes, &mut next);
    }
}

/// Branching bisimilarity: a move may follow silent transitions that stay within the class.
pub(super) fn branching_classes(automaton: &Automaton, budget: &Budget) -> Result<Vec<u32>, Stopped> {
    let mut meter = budget.meter("merging equivalent states");
    let mut moves = Vec::with_capacity(SHORT_ROW);
    let sign = |order: &[State], classes: &[u32], next: &mut [u32], signatures: &mut Signatures| {
        for &state in order {
            let class = classes[state.index()];
            let mut inherited = u32::MAX;
            for transition in automaton.row(state) {
                let target = transition.target.index();
                if transition.event != Event::SILENT || classes[target] != class {
                    moves.push((transition.event, classes[target]));
                } else if std::mem::replace(&mut inherited, next[target]) != next[target] {
                    moves.extend(signatures.get(inherited));
                }
            }
            moves.extend(automaton.is_marked(state).then_some(MARKING));
            meter.steps(moves.len() + 1)?;
            next[state.index()] = signatures.number(class, &mut moves);
        }
        Ok(())
    };
    refine(automaton, sign, budget)
}

/// Weak bisimilarity: any silent transitions may come before and after a move. It merges more than
/// branching bisimilarity, but a signature can be as large as the automaton.
pub(super) fn weak_classes(automaton: &Automaton, budget: &Budget) -> Result<Vec<u32>, Stopped> {
    let mut meter = budget.meter("merging equivalent states");
    let mut moves = Vec::with_capacity(SHORT_ROW);
    let (mut drifts, mut silent_moves) = (vec![0; automaton.state_count()], Signatures::of_states(automaton));
    let sign = |order: &[State], classes: &[u32], next: &mut [u32], signatures: &mut Signatures| {
        silent_moves.clear();
        for &state in order {
            moves.push((Event::SILENT, classes[state.index()]));
            moves.extend(
                silent_row(automaton, state).iter().flat_map(|t| silent_moves.get(drifts[t.target.index()])),
            );
            meter.steps(moves.len())?;
            drifts[state.index()] = silent_moves.number(0, &mut moves);
        }
        for &state in order {
            moves.push((Event::SILENT, classes[state.index()]));
            moves.extend(automaton.is_marked(state).then_some(MARKING));
            for transition in automaton.row(state) {
                let target = transition.target.index();
                if transition.event == Event::SILENT {
                    moves.extend(signatures.get(next[target]));
                } else {
                    moves.extend(
                        silent_moves.get(drifts[target]).iter().map(|&(_, class)| (transition.event, class)),
                    );
                }
            }
            meter.steps(moves.len())?;
            next[state.index()] = signatures.number(classes[state.index()], &mut moves);
        }
        Ok(())
    };
    refine(automaton, sign, budget)
}
