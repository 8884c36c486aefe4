//! A solution whose modules may be guards.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use num_bigint::BigUint;

use super::Network;
use super::subnet::Subnet;
use crate::automata::{Automaton, Event};
use crate::coordination::{Merge, Message, Module, Plan, Purpose};
use crate::symbolic::Condition;

/// A supervisor or a conflict resolution, and the modules that carry it out.
#[derive(Clone, Debug)]
pub struct Part {
    pub purpose: Purpose,
    /// The constraints of the subnet that it serves, in ascending order.
    pub constraints: Vec<usize>,
    /// The agents of that subnet, in ascending order.
    pub agents: Vec<usize>,
    /// The states and transitions of the subnet under its supervisor. It has no state where there is no solution.
    pub size: (BigUint, BigUint),
    /// For a resolution, a string that leads the subnet into the conflict.
    pub conflict: Option<Vec<Event>>,
    /// The initial states that it keeps.
    pub initial: Condition,
    /// What it asks of controllable events, in ascending order of events. An event may have several conditions.
    /// They read the places of the network's system.
    pub guards: Vec<(Event, Condition)>,
    /// The supervisor, if it is listed. The agents then run `modules`, and otherwise the guards of their own events.
    pub supervisor: Option<Automaton>,
    /// The listed modules, in ascending order of agents.
    pub modules: Vec<Module>,
    /// Whether listed modules could not do with fewer events.
    pub communication_is_least: bool,
}

/// One agent's share of a part.
#[derive(Clone, Debug)]
pub enum AnyModule<'a> {
    Listed(&'a Module),
    /// The agent refuses an event where one of its conditions is false. Its [`Tracker`](super::tracker::Tracker) follows
    /// what they read.
    Guards(Vec<&'a (Event, Condition)>),
}

/// The solution of a network or of one of its subnets.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The whole network.
    pub network: Arc<Network>,
    /// The constraints that are solved, in ascending order.
    pub constraints: Vec<usize>,
    /// The agents that take part, in ascending order.
    pub agents: Vec<usize>,
    /// The supervisors, and then the resolutions in the order of their numbers.
    pub parts: Vec<Part>,
    /// The compositions of the paper's method, in the order of the plan.
    pub merges: Vec<Merge>,
    /// The plan that was followed, by `solve` or by hand.
    pub plan: Option<Plan>,
}

impl Part {
    pub fn is_failure(&self) -> bool {
        self.size.0 == BigUint::ZERO
    }

    /// Whether its subnet lies within that of these ascending constraints and agents.
    pub fn is_within(&self, constraints: &[usize], agents: &[usize]) -> bool {
        self.constraints.iter().all(|constraint| constraints.binary_search(constraint).is_ok())
            && self.is_among(agents)
    }

    /// Whether it has no agent but these, which ascend.
    pub(super) fn is_among(&self, agents: &[usize]) -> bool {
        self.agents.iter().all(|agent| agents.binary_search(agent).is_ok())
    }

    /// Whether it is a constraint's supervisor that counts on those of the other constraints in its subnet.
    pub fn rests_on_others(&self) -> bool {
        matches!(self.purpose, Purpose::Constraint(_)) && self.constraints.len() > 1
    }

    /// Each agent that has a share in it, in ascending order.
    pub fn shares(&self, network: &Network) -> Vec<(usize, AnyModule<'_>)> {
        if self.supervisor.is_some() {
            return self.modules.iter().map(|module| (module.agent, AnyModule::Listed(module))).collect();
        }
        let mut shares: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for guard in &self.guards {
            shares.entry(network.owner(guard.0).expect("each event has an agent")).or_default().push(guard);
        }
        shares.into_iter().map(|(agent, guards)| (agent, AnyModule::Guards(guards))).collect()
    }
}

impl Solution {
    /// The part that shows that there is no solution. An agent's own goes before all.
    pub fn failure(&self) -> Option<&Part> {
        let failed = self.parts.iter().filter(|part| part.is_failure());
        failed.min_by_key(|part| !matches!(part.purpose, Purpose::Agent(_)))
    }

    /// The conflict resolutions, in the order of their numbers.
    pub fn resolutions(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(|part| matches!(part.purpose, Purpose::Resolution(_)))
    }

    /// For each agent of the network, its modules with the parts that they carry out. There are none where
    /// there is no solution.
    pub fn modules_by_agent(&self) -> Vec<Vec<(&Part, AnyModule<'_>)>> {
        let mut modules = vec![Vec::new(); self.network.agents.len()];
        for part in if self.failure().is_none() { &self.parts[..] } else { &[] } {
            for (agent, module) in part.shares(&self.network) {
                modules[agent].push((part, module));
            }
        }
        modules
    }

    /// Who must tell whom of what, in ascending order: the events that move a listed module or a tracker.
    pub fn messages(&self) -> Vec<Message> {
        let mut messages = BTreeSet::new();
        for (receiver, (modules, tracker)) in self.modules_by_agent().iter().zip(self.trackers()).enumerate()
        {
            let mut events = tracker.events.to_vec();
            for (_, module) in modules {
                if let AnyModule::Listed(module) = module {
                    events.extend(module.automaton.moving_events().iter());
                }
            }
            for event in events {
                let sender = self.network.owner(event).filter(|&owner| owner != receiver);
                messages.extend(sender.map(|sender| Message { sender, receiver, event }));
            }
        }
        messages.into_iter().collect()
    }

    /// Whether it is of the whole network.
    pub fn is_whole(&self) -> bool {
        self.constraints.len() == self.network.constraints.len()
            && self.agents.len() == self.network.agents.len()
    }

    pub(super) fn subnet(&self) -> Subnet {
        match self.is_whole() {
            true => Subnet::whole(&self.network.system),
            false => self.network.subnet(&self.constraints, &self.agents),
        }
    }

    /// Whether every position in it is one of its network, and each part reads only its own subnet. One from a
    /// file must pass before it is used; its conditions must already be known to fit the system.
    pub fn fits(&self) -> bool {
        let network = &*self.network;
        let is_set =
            |list: &[usize], count| list.is_sorted_by(|a, b| a < b) && list.iter().all(|&at| at < count);
        let is_subnet = |constraints: &[usize], agents: &[usize]| {
            is_set(constraints, network.constraints.len()) && is_set(agents, network.agents.len())
        };
        let is_sound = |part: &Part| {
            let subnet = network.subnet(&part.constraints, &part.agents);
            let has = |event: Event| subnet.events.binary_search(&event).is_ok();
            let reads_within =
                |condition: &Condition| condition.places().into_iter().all(|at| subnet.has(at));
            let is_known = match part.purpose {
                Purpose::Constraint(constraint) => part.constraints.contains(&constraint),
                Purpose::Agent(agent) => part.agents.contains(&agent),
                Purpose::Resolution(_) | Purpose::Delay(_) => true,
            };
            is_known
                && reads_within(&part.initial)
                && part.guards.iter().all(|(event, condition)| has(*event) && reads_within(condition))
                && part.modules.iter().all(|Module { agent, automaton, .. }| {
                    part.agents.contains(agent)
                        && !automaton.is_empty()
                        && automaton.is_deterministic()
                        && automaton.alphabet().iter().all(has)
                })
        };
        is_subnet(&self.constraints, &self.agents)
            && self.merges.iter().all(|merge| is_subnet(&merge.left, &[]) && is_subnet(&merge.right, &[]))
            && self.parts.iter().all(|part| {
                is_subnet(&part.constraints, &part.agents)
                    && part.is_within(&self.constraints, &self.agents)
                    && is_sound(part)
            })
    }
}
