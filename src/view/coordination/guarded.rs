//! A solution whose modules may be guards: its supervisors, its conflicts, and what each agent runs and tells.

use super::solution::{counts, failure, sends};
use super::{agents, subnet};
use crate::automata::{Event, EventTable};
use crate::coordination::guarded::{AnyModule, Part, Solution};
use crate::coordination::{Merge, Purpose};
use crate::extended::System;
use crate::formats::NetworkNames;
use crate::symbolic::{Condition, Place};
use crate::view::words;

/// What a solution's lines are made from.
#[derive(Clone, Copy)]
pub struct GuardedText<'a> {
    pub solution: &'a Solution,
    pub names: &'a NetworkNames,
    pub events: &'a EventTable,
}

/// `10 modules, 1 conflict resolved`, or `no solution`.
pub fn summary(solution: &Solution) -> String {
    if solution.failure().is_some() {
        return "no solution".to_owned();
    }
    let modules = solution.modules_by_agent().iter().map(Vec::len).sum();
    counts(modules, solution.constraints.len(), solution.resolutions().count())
}

/// `(6,8)`.
pub fn size(part: &Part) -> String {
    format!("({},{})", part.size.0, part.size.1)
}

fn place_names(system: &System, places: impl IntoIterator<Item = Place>) -> String {
    words::and_list(places.into_iter().map(|place| match place {
        Place::Component(component) => &system.components[component].name,
        Place::Variable(variable) => &system.variables[variable].name,
    }))
}

impl GuardedText<'_> {
    /// Everything, or why there is no solution.
    pub fn whole(&self) -> Vec<String> {
        if let Some(line) = self.failure() {
            return vec![line];
        }
        let Solution { parts, merges, .. } = self.solution;
        let mut lines: Vec<String> = parts.iter().filter_map(|part| self.supervisor(part)).collect();
        lines.extend(merges.iter().map(|merge| self.merge(merge)));
        let merged = merges.iter().filter(|merge| merge.resolution.is_some()).count();
        lines.extend(self.solution.resolutions().skip(merged).map(|part| self.conflict(part)));
        lines.extend(parts.iter().filter_map(|part| self.start(part)));
        lines.extend(self.agents());
        lines
    }

    /// Which part has nothing left, if one has.
    pub fn failure(&self) -> Option<String> {
        self.solution.failure().map(|part| failure(self.names, part.purpose, &part.constraints))
    }

    /// The supervisor of the one constraint, and its modules.
    pub fn basic(&self) -> Vec<String> {
        let parts = self.solution.parts.iter();
        parts.flat_map(|part| self.supervisor(part).into_iter().chain(self.shares(part))).collect()
    }

    /// The last composition, with the modules that it added.
    pub fn last_merge(&self) -> Vec<String> {
        let Some(merge) = self.solution.merges.last() else { return Vec::new() };
        let shares = self.resolution_of(merge).into_iter().flat_map(|part| self.shares(part));
        [self.merge(merge)].into_iter().chain(shares).collect()
    }

    /// A formula as it would be typed, or the size of a diagram and what it reads.
    pub fn condition(&self, condition: &Condition) -> String {
        crate::view::guarded::condition(&self.solution.network.system, condition)
    }

    /// `start1 needs M2.idle`.
    pub fn guard(&self, (event, condition): &(Event, Condition)) -> String {
        format!("{} needs {}", words::event(self.events, *event), self.condition(condition))
    }

    /// Which initial states the part keeps, unless it keeps all.
    pub fn start(&self, part: &Part) -> Option<String> {
        let keeps_all = matches!(&part.initial, Condition::Formula(formula) if formula.is(true));
        let name = || self.names.part(part.purpose);
        (!keeps_all)
            .then(|| format!("{}: the system must start where {}", name(), self.condition(&part.initial)))
    }

    /// The constraints of a part's subnet, or its agents if it has fewer than two.
    pub fn subnet_of(&self, part: &Part) -> String {
        match part.constraints.len() {
            0 | 1 => agents(self.names, &part.agents),
            _ => subnet(self.names, &part.constraints),
        }
    }

    fn supervisor(&self, part: &Part) -> Option<String> {
        let head = format!("{}: supervisor {}", self.names.part(part.purpose), size(part));
        let sent = || words::events_in_prose(self.events, &part.communication(&self.solution.network));
        match part.purpose {
            Purpose::Constraint(_) if part.rests_on_others() => {
                let others = words::counted(part.constraints.len() - 1, "other constraint");
                Some(format!("{head}, as guards that count on the modules of {others}"))
            }
            Purpose::Constraint(_) if part.supervisor.is_none() => Some(format!("{head}, as guards")),
            Purpose::Constraint(_) if part.communication_is_least => {
                Some(format!("{head}; least communication: {}", sent()))
            }
            Purpose::Constraint(_) => Some(format!("{head}; communication: {}", sent())),
            Purpose::Agent(agent) => {
                Some(format!("{head}, since {} must be held back by itself", self.names.agents[agent]))
            }
            Purpose::Resolution(_) => None,
            Purpose::Delay(_) => Some(format!("{head}, against incurable races")),
        }
    }

    fn resolution_of(&self, merge: &Merge) -> Option<&Part> {
        let purpose = Purpose::Resolution(merge.resolution?);
        self.solution.resolutions().find(|part| part.purpose == purpose)
    }

    fn resolved(&self, part: &Part) -> String {
        let when = part.conflict.as_ref().map(|string| format!(" {}", words::after(self.events, string)));
        let form = if part.supervisor.is_some() { "" } else { ", as guards" };
        format!(
            "conflict{}, resolved by {} {}{form}",
            when.unwrap_or_default(),
            self.names.part(part.purpose),
            size(part)
        )
    }

    fn conflict(&self, part: &Part) -> String {
        format!("{}: {}", self.subnet_of(part), self.resolved(part))
    }

    fn merge(&self, merge: &Merge) -> String {
        let outcome =
            self.resolution_of(merge).map_or_else(|| "no conflict".to_owned(), |part| self.resolved(part));
        format!("{} with {}: {outcome}", subnet(self.names, &merge.left), subnet(self.names, &merge.right))
    }

    fn shares(&self, part: &Part) -> Vec<String> {
        let network = &self.solution.network;
        let lines = |(agent, module): (usize, AnyModule)| {
            let name = &self.names.agents[agent];
            match module {
                AnyModule::Listed(module) => {
                    let before = words::size(&module.before_reduction(&network.outline));
                    vec![format!("{name}: module {before}, reduced to {}", words::size(&module.automaton))]
                }
                AnyModule::Guards(guards) => {
                    guards.iter().map(|guard| format!("{name}: {}", self.guard(guard))).collect()
                }
            }
        };
        part.shares(network).into_iter().flat_map(lines).chain(self.start(part)).collect()
    }

    /// For each agent, its modules, its guards, and the events that it must send.
    fn agents(&self) -> Vec<String> {
        let solution = self.solution;
        let (messages, modules, trackers) =
            (solution.messages(), solution.modules_by_agent(), solution.trackers());
        let mut lines = Vec::new();
        for &agent in &solution.agents {
            let (mut own, mut guards) = (Vec::new(), Vec::new());
            for (part, module) in &modules[agent] {
                let name = self.names.part(part.purpose);
                match module {
                    AnyModule::Listed(module) => {
                        own.push(format!("{name} {}", words::size(&module.automaton)))
                    }
                    AnyModule::Guards(all) => {
                        own.push(format!("{name} ({})", words::counted(all.len(), "guard")));
                        guards.extend(all.iter().map(|guard| format!("  {name}: {}", self.guard(guard))));
                    }
                }
            }
            let own = if own.is_empty() { "no module".to_owned() } else { own.join(", ") };
            lines.push(format!("{} runs {own}", self.names.agents[agent]));
            lines.extend(guards);
            let undetermined = &trackers[agent].undetermined;
            if !undetermined.is_empty() {
                let places = place_names(&solution.network.system, undetermined.iter().copied());
                lines.push(format!("  must read the state of {places}, which events do not reveal"));
            }
            lines.extend(sends(self.names, self.events, &messages, agent));
        }
        lines
    }
}
