//! The subnets that solving and verifying go through: the basic ones, and the connected parts of the network.

use rustc_hash::FxHashMap;

use super::network::Classes;
use super::subnet::{Item, Subnet};
use super::{Network, Part};
use crate::coordination::Purpose;
use crate::coordination::network::sorted_set;
use crate::extended::{Role, System};

/// Some constraints and agents, with all that they need.
#[derive(Clone, Debug)]
pub(super) struct Scope {
    pub constraints: Vec<usize>,
    pub agents: Vec<usize>,
    pub subnet: Subnet,
}

impl Scope {
    pub fn new(network: &Network, constraints: Vec<usize>, agents: &[usize]) -> Scope {
        let subnet = network.subnet(&constraints, agents);
        Scope { constraints, agents: network.agents_in(&subnet), subnet }
    }

    pub fn of_part(network: &Network, part: &Part) -> Scope {
        Scope::new(network, part.constraints.clone(), &part.agents)
    }

    pub fn joining<'a>(network: &Network, scopes: impl Iterator<Item = &'a Scope> + Clone) -> Scope {
        let constraints = sorted_set(scopes.clone().flat_map(|scope| &scope.constraints).copied());
        Scope::new(network, constraints, &sorted_set(scopes.flat_map(|scope| &scope.agents).copied()))
    }

    pub fn is_that_of(&self, part: &Part) -> bool {
        self.constraints == part.constraints && self.agents == part.agents
    }

    pub fn within<'a>(&self, parts: &'a [Part]) -> Vec<&'a Part> {
        parts.iter().filter(|part| part.is_within(&self.constraints, &self.agents)).collect()
    }

    /// The parts that are in force beneath the one at this position, whose scope this is.
    pub fn beneath<'a>(&self, parts: &'a [Part], position: usize) -> Vec<&'a Part> {
        let is_basic =
            |part: &&Part| matches!(part.purpose, Purpose::Constraint(_)) && !part.rests_on_others();
        match &parts[position] {
            Part { purpose: Purpose::Resolution(_), .. } => self.within(&parts[..position]),
            part if part.rests_on_others() => self.within(parts).into_iter().filter(is_basic).collect(),
            _ => Vec::new(),
        }
    }

    /// Its system under the guards of these parts, which take this role.
    pub fn under_guards(&self, network: &Network, parts: &[&Part], role: Role) -> System {
        let mut system = self.subnet.cut_from(&network.system);
        for part in parts {
            system.rules.extend(part.guards.iter().map(|guard| self.subnet.rule(String::new(), role, guard)));
            system.rules.extend(self.subnet.initial_rule(String::new(), part));
        }
        system
    }

    /// The logarithm of the states that it could have.
    pub fn bits(&self, system: &System) -> f64 {
        let locations = self.subnet.components.iter().map(|&at| system.components[at].locations.len() as f64);
        let bounds = self.subnet.variables.iter().map(|&at| system.variables[at].domain.bounds());
        locations
            .chain(bounds.map(|(least, greatest)| greatest.abs_diff(least) as f64 + 1.0))
            .map(f64::log2)
            .sum()
    }

    fn places(&self) -> impl Iterator<Item = Item> {
        let components = self.subnet.components.iter().copied().map(Item::Component);
        components.chain(self.subnet.variables.iter().copied().map(Item::Variable))
    }
}

/// The subnet of each of these constraints, and then of each of these agents that none so far has.
pub(super) fn basic_scopes(
    network: &Network,
    constraints: &[usize],
    agents: &[usize],
) -> Vec<(Purpose, Scope)> {
    let of_constraint = |&at: &usize| (Purpose::Constraint(at), Scope::new(network, vec![at], &[]));
    let mut scopes: Vec<(Purpose, Scope)> = constraints.iter().map(of_constraint).collect();
    let mut is_covered = vec![false; network.agents.len()];
    scopes.iter().flat_map(|(_, scope)| &scope.agents).for_each(|&agent| is_covered[agent] = true);
    for &agent in agents {
        if !is_covered[agent] {
            let scope = Scope::new(network, Vec::new(), &[agent]);
            scope.agents.iter().for_each(|&agent| is_covered[agent] = true);
            scopes.push((Purpose::Agent(agent), scope));
        }
    }
    scopes
}

/// For each component or variable, the positions of the scopes that have it.
pub(super) fn sharers(scopes: &[&Scope]) -> Vec<Vec<usize>> {
    let mut sharers: FxHashMap<Item, Vec<usize>> = FxHashMap::default();
    for (position, scope) in scopes.iter().enumerate() {
        scope.places().for_each(|place| sharers.entry(place).or_default().push(position));
    }
    let mut sharers: Vec<Vec<usize>> = sharers.into_values().collect();
    sharers.sort_unstable();
    sharers.dedup();
    sharers
}

/// The groups of several scopes that are linked by what they share. Only these can conflict.
pub(super) fn connected<'a>(scopes: impl Iterator<Item = &'a Scope>) -> Vec<Vec<&'a Scope>> {
    let scopes: Vec<&Scope> = scopes.collect();
    let mut classes = Classes::singletons(scopes.len());
    for sharers in sharers(&scopes) {
        sharers.iter().for_each(|&other| _ = classes.join(sharers[0], other));
    }
    let groups = classes.groups(0..scopes.len()).into_iter().filter(|group| group.len() > 1);
    groups.map(|group| group.into_iter().map(|at| scopes[at]).collect()).collect()
}
