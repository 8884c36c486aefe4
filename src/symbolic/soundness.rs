//! Whether some states may be a supervisor's, checked against the definition and with no trust in how they were found.
//!
//! They must all be legal. No uncontrollable event may be refused in one, or lead out of them. And from each, a marked
//! state must be reachable within them.
//!
//! - Source: Ramadge and Wonham (1987).
//! - Requires: the diagram is one of this system, which has no forcible events.
//! - Cost: one step from each state, and one closure.

use std::sync::atomic::AtomicU64;

use super::Diagram;
use super::kernel::{Set, Work};
use super::model::Model;
use super::race::{Job, race_in};
use super::space::Space;
use crate::automata::{Budget, EventTable, Stopped};
use crate::extended::System;

pub fn is_sound(
    system: &System,
    states: &Diagram,
    events: &EventTable,
    budget: &Budget,
) -> Result<bool, Stopped> {
    let allowance = AtomicU64::new(u64::MAX);
    let mut home = Space::new(system, states.order.clone(), budget, &allowance);
    let original = home.unbounded(|space| space.set(states))?;
    let job = |_| Audit { home: &home, original, set: None, live: Set::EMPTY, is_sound: false };
    race_in(Some(&states.order), system, &|event| !events.is_controllable(event), 1, job, budget)
}

#[derive(Clone, Copy)]
struct Audit<'a> {
    home: &'a Space<'a>,
    original: Set,
    /// The same states, once they are in the attempt's own forest.
    set: Option<Set>,
    /// Those that are known to reach a marked one.
    live: Set,
    is_sound: bool,
}

impl Job for Audit<'_> {
    type Result = bool;

    fn advance(&mut self, space: &mut Space, model: &Model) -> Work<()> {
        let set = match self.set {
            Some(set) => set,
            None => {
                let levels = space.levels_for(self.home);
                *self.set.insert(space.forest.carried(&self.home.forest, self.original, &levels)?)
            }
        };
        model.coreach(space, &mut self.live, set)?;
        let is_legal = space.forest.minus(set, model.legal)? == Set::EMPTY;
        self.is_sound = self.live == set && is_legal && model.safe(space, set)? == set;
        let outside = space.forest.minus(model.possible, set)?;
        for &(position, _) in &model.refusals {
            self.is_sound &= space.forest.image(set, model.relations[position], outside)? == Set::EMPTY;
        }
        Ok(())
    }

    fn progress(&self) -> (usize, Set) {
        (usize::from(self.set.is_some()), self.live)
    }

    fn mirrored(&self, mirror: impl FnMut(Set) -> Work<Set>) -> Work<Self> {
        Ok(Audit { set: self.set.map(mirror).transpose()?, live: Set::EMPTY, ..*self })
    }

    fn result(self, _: &mut Space, _: &Model) -> Result<bool, Stopped> {
        Ok(self.is_sound)
    }
}
