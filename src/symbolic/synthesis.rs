//! The supremal controllable and nonblocking behaviour, as a diagram.
//!
//! It is the largest set of legal states that holds no bad one, that no uncontrollable move leaves, and within
//! which a marked state can always be reached; and of those, the ones that can be reached within it.
//!
//! - Source: Wonham and Ramadge (1987), with each closure taken by constrained saturation.
//! - Requires: at most one move on a controllable event from each state, and no forcible events.
//! - Cost: two closures for each round of removal. See `kernel/saturation.rs`.

use num_bigint::BigUint;

use super::Diagram;
use super::kernel::{Set, Work};
use super::model::Model;
use super::race::{Job, race};
use super::space::Space;
use crate::automata::{Budget, EventTable, Stopped};
use crate::extended::System;

/// Some states of a system, all of which can be reached, with every legal move between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    pub states: Diagram,
    pub state_count: BigUint,
    pub transition_count: BigUint,
}

/// What the system does under its supremal supervisor. It has no state if there is no supervisor.
pub fn synthesize(system: &System, events: &EventTable, budget: &Budget) -> Result<Behaviour, Stopped> {
    // The reachable states make a small diagram for some models, and those that cannot block for others.
    let methods = [[Stage::Safe, Stage::Reach, Stage::Live], [Stage::Safe, Stage::Live, Stage::Reach]];
    let job = |method: usize| Synthesis::new(&methods[method]);
    race(system, &|event| !events.is_controllable(event), methods.len(), job, budget)
}

/// What the system does if exactly the refused moves are left out.
pub fn reachable(system: &System, budget: &Budget) -> Result<Behaviour, Stopped> {
    race(system, &|_| false, 1, |_| Synthesis::new(&[Stage::Reach]), budget)
}

/// The legal states on a way from an initial one to a marked one.
#[cfg(test)]
pub(super) fn nonblocking_part(system: &System, budget: &Budget) -> Diagram {
    race(system, &|_| false, 1, |_| Synthesis::new(&[Stage::Reach, Stage::Live]), budget).unwrap().states
}

/// One way of removing states. The last two also remove those that an uncontrollable string leads there from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// Those that cannot be reached.
    Reach,
    /// Those in which an uncontrollable event is refused.
    Safe,
    /// Those that cannot reach a marked one.
    Live,
}

struct Synthesis {
    /// The stages that are still to come, the next one last.
    stages: Vec<Stage>,
    /// The states that are left.
    good: Set,
    /// Those, and some that no move from them leads to. It is often a far smaller diagram.
    open: Set,
    /// Those of them that the present stage keeps, before it follows the uncontrollable events back.
    kept: Option<Set>,
    /// What the present closure has found so far.
    found: Set,
    /// How many are done. Each stage counts as two.
    closures: usize,
}

impl Synthesis {
    fn new(stages: &[Stage]) -> Self {
        let (stages, none) = (stages.iter().rev().copied().collect(), Set::EMPTY);
        Synthesis { stages, good: none, open: none, kept: None, found: none, closures: 0 }
    }

    /// The states that the stage keeps, and those of them that are left when uncontrollable events are heeded.
    fn run(&mut self, stage: Stage, space: &mut Space, model: &Model) -> Work<(Set, Set)> {
        if self.kept.is_none() {
            match stage {
                Stage::Reach => model.reach(space, &mut self.found, self.good)?,
                Stage::Safe => self.found = model.safe(space, self.good)?,
                Stage::Live => model.coreach(space, &mut self.found, self.good)?,
            }
            self.kept = Some(std::mem::take(&mut self.found));
            self.closures += 1;
        }
        let kept = self.kept.expect("it was just set");
        if stage == Stage::Reach || kept == self.good {
            return Ok((kept, kept));
        }
        space.forest.begin("following uncontrollable events back, as a diagram");
        if self.found == Set::EMPTY {
            self.found = space.forest.minus(self.good, kept)?;
        }
        space.forest.close(&mut self.found, &model.forced_backward, self.good)?;
        let left = space.forest.minus(kept, self.found)?;
        self.open = if self.open == self.good { left } else { space.forest.minus(self.open, self.found)? };
        Ok((kept, left))
    }
}

impl Job for Synthesis {
    type Result = Behaviour;

    fn advance(&mut self, space: &mut Space, model: &Model) -> Work<()> {
        if self.closures == 0 {
            (self.good, self.open) = (model.legal, model.legal);
        }
        while let Some(&stage) = self.stages.last() {
            let (kept, mut left) = self.run(stage, space, model)?;
            let is_over = !space.forest.meets(left, model.initial)?;
            // No path to a state that cannot block leads through one that does. So only what uncontrollable
            // events remove on top of those can leave states that block, or that cannot be reached.
            if stage != Stage::Live || left == kept {
                self.stages.pop();
            } else if !self.stages.contains(&Stage::Reach) {
                self.stages.insert(0, Stage::Reach);
            }
            if is_over {
                (left, self.stages) = (Set::EMPTY, Vec::new());
            }
            (self.good, self.kept, self.found) = (left, None, Set::EMPTY);
            self.closures += 1;
            space.forest.release(model.mark, &[self.good, self.open]);
        }
        Ok(())
    }

    fn progress(&self) -> (usize, Set) {
        (self.closures, self.found)
    }

    fn mirrored(&self, mut mirror: impl FnMut(Set) -> Work<Set>) -> Work<Self> {
        let (good, open, kept) = (mirror(self.good)?, mirror(self.open)?, self.kept.map(mirror).transpose()?);
        Ok(Synthesis { stages: self.stages.clone(), good, open, kept, found: Set::EMPTY, ..*self })
    }

    fn result(self, space: &mut Space, model: &Model) -> Result<Behaviour, Stopped> {
        let states = space.diagram(self.good);
        let is_smaller = space.forest.nodes_of(self.open).len() < states.decisions().len();
        // A move leaves the set only if it is controllable, or if an invariant of the plant rules it out.
        let mut relations: Vec<_> = model.relations.iter().map(|&relation| (relation, false)).collect();
        model.refusals.iter().for_each(|&(position, _)| relations[position].1 = model.possible == Set::FULL);
        let target = if is_smaller { self.open } else { self.good };
        let transition_count = space.forest.count_pairs(self.good, &relations, target)?;
        Ok(Behaviour { states, state_count: space.forest.count_states(self.good), transition_count })
    }
}
