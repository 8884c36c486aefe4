//! A closed loop as a product that is not built: the agents, and the supervisors of a solution's parts.
//!
//! A *region* is some agents, in ascending order. Its factors are those that have no event of another agent.

use std::collections::BTreeSet;

use crate::automata::minimize::minimize;
use crate::automata::product::{product, sync};
use crate::automata::{Automaton, Budget, State, Stopped};
use crate::coordination::network::sorted_set;
use crate::coordination::{Network, Purpose, Solution};
use crate::host::threads::*;

/// A part's supervisor.
pub(super) struct Factor<'a> {
    pub(super) minimal: Automaton,
    /// The owners of its events, in ascending order.
    pub(super) agents: Vec<usize>,
    pub(super) constraints: &'a [usize],
}

pub(super) struct Factors<'a> {
    pub(super) network: &'a Network,
    pub(super) all: Vec<Factor<'a>>,
    /// For each agent, the positions of the factors that have an event of it.
    on_agent: Vec<Vec<usize>>,
}

impl<'a> Factors<'a> {
    /// The factors of a solution that has not failed.
    ///
    /// A supervisor that was made for delay takes the place of those that it implies. They would still show
    /// the races that it has removed.
    pub(super) fn of(solution: &'a Solution, budget: &Budget) -> Result<Factors<'a>, Stopped> {
        let network = &*solution.network;
        let mut factors = Factors::from(network, Vec::new());
        let mut implied = BTreeSet::new();
        let parts =
            Vec::from_iter(solution.parts.iter().filter(|part| !part.supervisor.alphabet().is_empty()));
        let minimized = parts.par_iter().map(|part| minimize(&part.supervisor, budget));
        for (part, minimal) in parts.iter().zip(minimized.collect::<Result<Vec<_>, _>>()?) {
            let agents = sorted_set(minimal.alphabet().iter().filter_map(|event| network.owner(event)));
            if matches!(part.purpose, Purpose::Delay(_)) {
                for earlier in factors.positions_within(&agents) {
                    if !implied.contains(&earlier)
                        && implies(&minimal, &factors.all[earlier].minimal, budget)?
                    {
                        implied.insert(earlier);
                    }
                }
            }
            factors.push(Factor { minimal, agents, constraints: &part.constraints });
        }
        let kept = factors.all.into_iter().enumerate().filter(|(position, _)| !implied.contains(position));
        Ok(Factors::from(network, kept.map(|(_, factor)| factor).collect()))
    }

    /// The factors that are these behaviours, each with its constraints.
    pub(super) fn of_behaviours<'b>(
        network: &'a Network,
        behaviours: impl Iterator<Item = (&'b Automaton, &'a [usize])>,
        budget: &Budget,
    ) -> Result<Factors<'a>, Stopped> {
        let factor = |(behaviour, constraints): (&Automaton, _)| {
            let agents = sorted_set(behaviour.alphabet().iter().filter_map(|event| network.owner(event)));
            Ok(Factor { minimal: minimize(behaviour, budget)?, agents, constraints })
        };
        Ok(Factors::from(network, behaviours.map(factor).collect::<Result<_, Stopped>>()?))
    }

    fn from(network: &'a Network, all: Vec<Factor<'a>>) -> Factors<'a> {
        let on_agent = vec![Vec::new(); network.agents().len()];
        let mut factors = Factors { network, all: Vec::new(), on_agent };
        all.into_iter().for_each(|factor| factors.push(factor));
        factors
    }

    fn push(&mut self, factor: Factor<'a>) {
        factor.agents.iter().for_each(|&agent| self.on_agent[agent].push(self.all.len()));
        self.all.push(factor);
    }

    fn positions_touching(&self, region: &[usize]) -> Vec<usize> {
        sorted_set(region.iter().flat_map(|&agent| &self.on_agent[agent]).copied())
    }

    fn positions_within(&self, region: &[usize]) -> Vec<usize> {
        let mut positions = self.positions_touching(region);
        positions.retain(|&at| self.all[at].agents.iter().all(|agent| region.binary_search(agent).is_ok()));
        positions
    }

    /// The region's agents, and then its factors.
    pub(super) fn automata(&self, region: &[usize]) -> Vec<Automaton> {
        let mut automata = self.network.automata_of(region);
        automata.extend(self.positions_within(region).into_iter().map(|at| self.all[at].minimal.clone()));
        automata
    }

    /// The constraints that the region's factors serve.
    pub(super) fn constraints(&self, region: &[usize]) -> Vec<usize> {
        sorted_set(self.positions_within(region).into_iter().flat_map(|at| self.all[at].constraints).copied())
    }

    /// The region's minimal product, if building it takes no more than `cap` states, and how many it took.
    pub(super) fn behaviour(
        &self,
        region: &[usize],
        cap: usize,
        budget: &Budget,
    ) -> Result<Option<(Automaton, usize)>, Stopped> {
        let built = budget.attempt(cap, |budget| sync(&self.automata(region), budget))?;
        built.map(|product| Ok((minimize(&product, budget)?, product.state_count()))).transpose()
    }

    /// The region with each agent that shares a factor with it.
    pub(super) fn widened(&self, region: &[usize]) -> Vec<usize> {
        let touching = self.positions_touching(region);
        sorted_set(touching.iter().flat_map(|&at| &self.all[at].agents).chain(region).copied())
    }

    /// The regions that no factor joins to another.
    pub(super) fn components(&self) -> Vec<Vec<usize>> {
        let mut is_placed = vec![false; self.on_agent.len()];
        let mut is_followed = vec![false; self.all.len()];
        let mut components = Vec::new();
        for start in 0..self.on_agent.len() {
            let (mut component, mut pending) = (Vec::new(), vec![start]);
            while let Some(agent) = pending.pop() {
                if std::mem::replace(&mut is_placed[agent], true) {
                    continue;
                }
                component.push(agent);
                for &at in &self.on_agent[agent] {
                    if !std::mem::replace(&mut is_followed[at], true) {
                        pending.extend(&self.all[at].agents);
                    }
                }
            }
            components.extend((!component.is_empty()).then(|| sorted_set(component)));
        }
        components
    }
}

/// Whether `other` allows and marks all that `narrow` does, and has no further event.
fn implies(narrow: &Automaton, other: &Automaton, budget: &Budget) -> Result<bool, Stopped> {
    if !other.alphabet().is_subset(narrow.alphabet()) {
        return Ok(false);
    }
    let both = product(&[narrow.clone(), other.clone()], budget)?;
    let is_unhindered = |state: State| {
        let alone = both.tuples.part(state, 0);
        both.automaton.row(state).len() == narrow.row(alone).len()
            && both.automaton.is_marked(state) == narrow.is_marked(alone)
    };
    Ok(both.automaton.states().all(is_unhindered))
}
