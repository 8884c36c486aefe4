//! The races of a solution, found factor by factor.
//!
//! Events that commute in every factor of a product commute in the product. So the clashes of the factors
//! include every race, and a suspect is cleared if it commutes in the product of a region that has all the
//! factors in which it clashes. Each suspect is tried in the smallest such region; then in the whole connected
//! component, which settles it; and, if that is too large, in ever wider regions.
//!
//! - Source: the definition in this folder's `mod.rs`.
//! - Requires: the agents under the supervisors are the closed loop, as in any solution that is up to date.
//! - Cost: minimizing each factor, and the products that the tuning allows for the [`Effort`].

use std::collections::BTreeMap;
use std::sync::Arc;

use super::clash::{Pair, Witness, witnesses};
use super::factors::Factors;
use crate::automata::{Budget, Event, EventTable, Stopped};
use crate::coordination::Solution;
use crate::coordination::network::sorted_set;
use crate::host::threads::*;

/// How hard to try to tell true races from false ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// For a line in a summary, which must cost little beside solving.
    Brief,
    /// For a result that was asked for, or that code depends on.
    Full,
}

/// Two events of different agents that do not commute, or that could not be shown to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Race {
    /// In ascending order.
    pub events: [Event; 2],
    /// Whether both are controllable, so that a token can keep them apart.
    pub is_curable: bool,
    /// Whether the witness is one of the whole closed loop. Otherwise it is one of a subnet, and the rest of
    /// the network may prevent it.
    pub is_certain: bool,
    pub witness: Witness,
    /// Whether the witness has its string. Of very many races in a large closed loop, only the first have.
    pub is_traced: bool,
    /// The whole component if the race is certain, and else the smallest region that shows it.
    pub(super) region: Arc<[usize]>,
}

/// The races in ascending order of events: every true one, and no false one that is marked certain.
pub fn races(
    solution: &Solution,
    effort: Effort,
    events: &EventTable,
    budget: &Budget,
) -> Result<Vec<Race>, Stopped> {
    if solution.failure().is_some() {
        return Ok(Vec::new());
    }
    of_factors(&Factors::of(solution, budget)?, effort, events, budget)
}

pub(super) fn of_factors(
    factors: &Factors,
    effort: Effort,
    events: &EventTable,
    budget: &Budget,
) -> Result<Vec<Race>, Stopped> {
    let search = Search { factors, effort, budget };
    let groups = search.suspects(events)?;
    let cap = search.cap(groups.len());
    let tried = groups.into_par_iter().map(|mut group| {
        search.try_in(&Arc::clone(&group[0].region), &mut group, cap)?;
        Ok(group)
    });
    let mut groups = tried.collect::<Result<Vec<_>, Stopped>>()?;
    groups.retain(|group| !group.is_empty());

    let (mut found, mut open) = (Vec::new(), Vec::new());
    for (component, groups) in by_component(factors, groups) {
        let mut all: Vec<Race> = groups.concat();
        let automata = factors.automata(&component).len();
        let cap = search.whole_cap(automata);
        // A region that is the whole component has been tried already.
        if all.iter().all(|race| race.is_certain) || search.try_in(&component, &mut all, cap)?.is_some() {
            found.extend(all);
        } else {
            open.extend(groups);
        }
    }
    let cap = search.cap(open.len());
    for mut group in open {
        if effort == Effort::Full {
            search.try_ever_wider(&mut group, cap)?;
        }
        found.extend(group);
    }
    found.sort_by_key(|race| race.events);
    Ok(found)
}

/// Suspects that have one region. There is at least one.
type Group = Vec<Race>;

fn by_component(factors: &Factors, groups: Vec<Group>) -> Vec<(Vec<usize>, Vec<Group>)> {
    let mut components: Vec<_> =
        factors.components().into_iter().map(|agents| (agents, Vec::new())).collect();
    let mut places = vec![0; factors.network.agents().len()];
    for (place, (agents, _)) in components.iter().enumerate() {
        agents.iter().for_each(|&agent| places[agent] = place);
    }
    groups.into_iter().for_each(|group| components[places[group[0].region[0]]].1.push(group));
    components.retain(|(_, groups)| !groups.is_empty());
    components
}

struct Search<'a> {
    factors: &'a Factors<'a>,
    effort: Effort,
    budget: &'a Budget,
}

impl Search<'_> {
    /// The states for each of this many regions.
    fn cap(&self, groups: usize) -> usize {
        let tuning = self.budget.tuning();
        match self.effort {
            Effort::Brief => tuning.races.brief_race_region_states,
            Effort::Full => {
                tuning.races.race_region_states.max(tuning.races.race_whole_states / groups.max(1))
            }
        }
    }

    /// The states for a component of this many agents and factors.
    fn whole_cap(&self, automata: usize) -> usize {
        let tuning = self.budget.tuning();
        match self.effort {
            Effort::Brief => tuning.races.brief_race_whole_work / automata,
            Effort::Full => tuning.races.race_whole_states.min(tuning.races.race_whole_work / automata),
        }
    }

    fn suspects(&self, events: &EventTable) -> Result<Vec<Group>, Stopped> {
        let mut suspects: BTreeMap<Pair, (Witness, Vec<usize>)> = BTreeMap::new();
        let shared = Vec::from_iter(self.factors.all.iter().filter(|factor| factor.agents.len() > 1));
        let clashes =
            shared.par_iter().map(|factor| witnesses(&factor.minimal, self.factors.network, self.budget));
        for (factor, clashes) in shared.iter().zip(clashes.collect::<Result<Vec<_>, _>>()?) {
            for (pair, witness) in clashes {
                suspects.entry(pair).or_insert((witness, Vec::new())).1.extend(&factor.agents);
            }
        }
        let mut groups: BTreeMap<Arc<[usize]>, Group> = BTreeMap::new();
        for (pair, (witness, agents)) in suspects {
            let region: Arc<[usize]> = sorted_set(agents).into();
            let is_curable = pair.iter().all(|&event| events.is_controllable(event));
            let race = Race {
                events: pair,
                is_curable,
                is_certain: false,
                is_traced: true,
                witness,
                region: Arc::clone(&region),
            };
            groups.entry(region).or_default().push(race);
        }
        Ok(groups.into_values().collect())
    }

    /// Drops the suspects that commute in a region, and gives the rest their witnesses there. Tells how many
    /// states that took, unless it would take more than `cap`.
    fn try_in(
        &self,
        region: &[usize],
        suspects: &mut Vec<Race>,
        cap: usize,
    ) -> Result<Option<usize>, Stopped> {
        let Some((behaviour, states)) = self.factors.behaviour(region, cap, self.budget)? else {
            return Ok(None);
        };
        let mut clashes = witnesses(&behaviour, self.factors.network, self.budget)?;
        let whole: Option<Arc<[usize]>> = (self.factors.widened(region) == region).then(|| region.into());
        suspects.retain_mut(|race| {
            let Some(witness) = clashes.remove(&race.events) else { return false };
            race.witness = witness;
            if let Some(whole) = &whole {
                (race.is_certain, race.region) = (true, Arc::clone(whole));
            }
            true
        });
        Ok(Some(states))
    }

    fn try_ever_wider(&self, group: &mut Group, mut states_left: usize) -> Result<(), Stopped> {
        let mut region = group[0].region.to_vec();
        while group.iter().any(|race| !race.is_certain) {
            region = self.factors.widened(&region);
            let Some(states) = self.try_in(&region, group, states_left)? else { break };
            states_left = states_left.saturating_sub(states);
        }
        Ok(())
    }
}
