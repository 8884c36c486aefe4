//! One step of the conflict test: compose, hide, simplify.
//!
//! The result is *conflict equivalent* to the product of its parts: an automaton that has none of the hidden
//! events is nonblocking with the one just when it is with the other.
//!
//! - Source: Flordal and Malik, 2009.
//! - Requires: every part has a state, and no other component has a hidden event.
//! - Cost: the product of the parts, and rounds of the [rules](super::rules) until none applies.

use super::rules::{RULES, Rule, merge_certain_conflicts};
use super::silent::{GONE, hide};
use crate::automata::composition_order::Piece;
use crate::automata::product::product;
use crate::automata::reach::{backward, predecessors};
use crate::automata::{Alphabet, Automaton, Budget, State, StateSet, Stopped, Tuples};

/// An automaton that conflicts with just the automata that its original conflicts with.
pub(super) struct Abstraction {
    pub(super) automaton: Automaton,
    pub(super) dump: Option<State>,
    /// How it came about, until a trail takes that over.
    pub(super) lifting: Option<Lifting>,
    /// Its number, once it has been accepted.
    pub(super) id: usize,
}

/// What is needed to carry a string of the abstraction back to its original.
pub(super) struct Lifting {
    pub(super) original: Automaton,
    /// The states of the parts, if the original is a product.
    pub(super) tuples: Option<Tuples>,
    /// The events that were not hidden.
    pub(super) keep: Alphabet,
    /// For each original state, the state that it became, or `GONE`.
    pub(super) images: Vec<u32>,
    /// The original states that block whatever the other components do.
    pub(super) doomed: StateSet,
}

impl Piece for Abstraction {
    fn automaton(&self) -> &Automaton {
        &self.automaton
    }
}

impl Abstraction {
    /// The abstraction of a component that has a state.
    pub(super) fn of(
        component: &Automaton,
        keep: &Alphabet,
        budget: &Budget,
    ) -> Result<Abstraction, Stopped> {
        Abstraction::new(component.clone(), None, |_| false, keep, budget)
    }

    pub(super) fn of_product(
        parts: &[&Abstraction],
        keep: &Alphabet,
        budget: &Budget,
    ) -> Result<Abstraction, Stopped> {
        let automata: Vec<Automaton> = parts.iter().map(|part| part.automaton.clone()).collect();
        let built = product(&automata, budget)?;
        let in_dump = StateSet::matching(built.automaton.state_count(), |state| {
            parts.iter().zip(built.tuples.parts(state)).any(|(part, state)| part.dump == Some(state))
        });
        Abstraction::new(built.automaton, Some(built.tuples), |state| in_dump.contains(state), keep, budget)
    }

    fn new(
        original: Automaton,
        tuples: Option<Tuples>,
        in_dump: impl Fn(State) -> bool,
        keep: &Alphabet,
        budget: &Budget,
    ) -> Result<Abstraction, Stopped> {
        // A state that can still reach a part's dump is not doomed, though it reaches no marked state: the
        // dump has cut off ways to one. Keeping it lets a counterexample go on to where blocking is certain.
        let ends = original.states().filter(|&state| original.is_marked(state) || in_dump(state));
        let open = backward(&predecessors(&original, budget)?, ends, |_| true, budget)?;
        let doomed =
            StateSet::matching(original.state_count(), |state| in_dump(state) || !open.contains(state));

        let (mut automaton, mut images) =
            merge_certain_conflicts(&hide(&original, keep, budget)?, &doomed, budget)?;
        let mut idle_rules = 0;
        for (turn, rule) in RULES.iter().cycle().enumerate() {
            if idle_rules == RULES.len() {
                break;
            }
            idle_rules += 1;
            if *rule == Rule::SilentCycles && turn > 0 {
                continue;
            }
            if let Some((simpler, step)) = rule.apply(&automaton, budget)? {
                images
                    .iter_mut()
                    .filter(|image| **image != GONE)
                    .for_each(|image| *image = step[*image as usize]);
                automaton = simpler;
                idle_rules = 1;
            }
        }
        let dump =
            automaton.states().find(|&state| automaton.row(state).is_empty() && !automaton.is_marked(state));
        let lifting = Lifting { original, tuples, keep: keep.clone(), images, doomed };
        Ok(Abstraction { automaton, dump, lifting: Some(lifting), id: 0 })
    }
}
