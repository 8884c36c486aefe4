//! One part of a solution: the supervisor of a subnet as guards, and as listed modules where it is small.
//!
//! A constraint's guards are what it asks itself, and what synthesis adds to that. A resolution's guards refuse
//! only what the parts within its subnet still allow, and so do those that synthesis adds for a constraint that is
//! solved under others.
//!
//! - Source: Pham and Seow, `CMBasicSubnet` and Lemma 2, with supervisors as guards.
//! - Requires: for a resolution, each constraint of its subnet has a part already.
//! - Cost: one synthesis on the subnet. Listing is bounded by the tuning.

use super::engines;
use super::scope::Scope;
use super::subnet::Subnet;
use super::{Network, Part};
use crate::automata::{Automaton, Budget, Event, EventTable, Rows, State, StateSet, Stopped};
use crate::coordination::Purpose;
use crate::coordination::communication::least_communication;
use crate::coordination::decisions::Decisions;
use crate::coordination::modules::{deconflicting_modules, observing_module};
use crate::coordination::network::sorted_set;
use crate::extended::{Atom, Component, Expr, Guard, Role, RuleKind, Semantics, System, unfold};
use crate::symbolic::Condition;

/// That the component at this position is in a location whose condition holds.
pub(super) fn located(position: usize, conditions: impl Iterator<Item = Guard>) -> Guard {
    let conditions: Vec<(Guard, Guard)> =
        (0..).map(|location| Expr::Atom(Atom::At(position, State(location)))).zip(conditions).collect();
    if 2 * conditions.iter().filter(|(_, condition)| condition.is(true)).count() > conditions.len() {
        return Expr::all(conditions.into_iter().map(|(there, condition)| Expr::implies(there, condition)));
    }
    Expr::any(conditions.into_iter().map(|(there, condition)| Expr::all([there, condition])))
}

fn having_edge(position: usize, component: &Component, event: Event) -> Guard {
    let guards = |location: &crate::extended::Location| {
        Expr::any(location.edges_on(event).iter().map(|edge| edge.guard.clone()))
    };
    located(position, component.locations.iter().map(guards))
}

/// What the specification asks of events in so many words.
fn stated(system: &System) -> Vec<(Event, Guard)> {
    let (mut guards, alphabet) = (Vec::new(), system.alphabet());
    for (position, own) in system.components.iter().enumerate().filter(|(_, own)| own.role != Role::Plant) {
        guards.extend(own.alphabet.iter().map(|event| (event, having_edge(position, own, event))));
    }
    for rule in system.rules.iter().filter(|rule| rule.role != Role::Plant) {
        if let RuleKind::Needs(events) = &rule.kind {
            let known = events.iter().filter(|&event| alphabet.contains(event));
            guards.extend(known.map(|event| (event, rule.condition.clone())));
        }
    }
    guards
}

#[derive(Clone, Copy)]
pub(super) struct Maker<'a> {
    pub network: &'a Network,
    pub events: &'a EventTable,
    pub budget: &'a Budget,
}

impl Maker<'_> {
    /// The part for a subnet in which the `earlier` parts are in force. It has no listed module yet.
    pub fn part(self, purpose: Purpose, scope: &Scope, earlier: &[&Part]) -> Result<Part, Stopped> {
        let system = scope.under_guards(self.network, earlier, Role::Specification);
        let (size, derived) = engines::supervisor(&system, self.events, self.budget)?;
        let outward =
            |subnet: &Subnet, condition: &Condition| subnet.outward(condition, &self.network.system);
        let asked = |subnet: &Subnet, system: &System| {
            let stated = stated(system).into_iter();
            Vec::from_iter(stated.map(|(event, guard)| (event, outward(subnet, &Condition::Formula(guard)))))
        };
        let mut guards = match purpose {
            Purpose::Resolution(_) => Vec::new(),
            Purpose::Constraint(constraint) if !earlier.is_empty() => {
                let alone = self.network.subnet(&[constraint], &[]);
                asked(&alone, &alone.cut_from(&self.network.system))
            }
            _ => asked(&scope.subnet, &system),
        };
        guards.extend(derived.events.iter().map(|(event, guard)| (*event, outward(&scope.subnet, guard))));
        guards.retain(|(event, condition)| self.events.is_controllable(*event) && !is_true(condition));
        guards.sort_by_key(|guard| guard.0);
        Ok(Part {
            purpose,
            constraints: scope.constraints.clone(),
            agents: scope.agents.clone(),
            size,
            conflict: None,
            initial: outward(&scope.subnet, &derived.initial),
            guards,
            supervisor: None,
            modules: Vec::new(),
            communication_is_least: false,
        })
    }

    /// The resolution that a subnet needs under the parts within it, if it blocks.
    pub fn resolution(self, scope: &Scope, parts: &[Part]) -> Result<Option<Part>, Stopped> {
        let earlier = scope.within(parts);
        let Some(string) = self.conflict(scope, &earlier)? else { return Ok(None) };
        Ok(Some(Part { conflict: Some(string), ..self.part(Purpose::Resolution(0), scope, &earlier)? }))
    }

    /// A string after which the subnet blocks under these parts. It is empty too if they leave it no start.
    pub fn conflict(self, scope: &Scope, parts: &[&Part]) -> Result<Option<Vec<Event>>, Stopped> {
        let system = scope.under_guards(self.network, parts, Role::Plant);
        let has_choice =
            |own: &Component| own.locations.iter().filter(|at| !at.initial.is(false)).count() > 1;
        let may_lack_start = system.components.iter().any(has_choice)
            || system.variables.iter().any(|own| own.initial.is_none());
        if may_lack_start && !engines::has_start(&system, self.budget)? {
            return Ok(Some(Vec::new()));
        }
        Ok(engines::blocking(&system, self.budget)?.map(|found| found.0))
    }

    fn is_small(self, part: &Part) -> bool {
        let tuning = &self.budget.tuning().coordination;
        let most =
            if self.network.is_plain { tuning.listed_plain_states } else { tuning.listed_guarded_states };
        part.size.0 <= most.into()
    }

    /// The places that its guards read, but for the few that each may have.
    pub fn far_reads(self, part: &Part) -> usize {
        let few = self.budget.tuning().coordination.narrow_guard_places;
        part.guards.iter().map(|guard| guard.1.places().len().saturating_sub(few)).sum()
    }

    /// Whether it is a constraint's, and will stay guards that cost many messages.
    pub fn is_wide(self, part: &Part) -> bool {
        matches!(part.purpose, Purpose::Constraint(_))
            && !self.is_small(part)
            && self.far_reads(part) > self.budget.tuning().coordination.wide_part_reads
    }

    /// The part with its supervisor listed, if that is small and its events tell its state. It gets modules
    /// only if the network `is_solvable`.
    pub fn listed(self, part: &Part, earlier: &[Part], is_solvable: bool) -> Result<Option<Part>, Stopped> {
        let network = self.network;
        if part.is_failure() || part.rests_on_others() || !self.is_small(part) {
            return Ok(None);
        }
        let Some(decisions) = self.decisions(part, earlier)? else { return Ok(None) };
        if !is_solvable {
            return Ok(Some(Part { supervisor: Some(decisions.supervisor), ..part.clone() }));
        }
        let (modules, communication_is_least) = if matches!(part.purpose, Purpose::Resolution(_)) {
            (deconflicting_modules(&network.outline, &decisions, self.budget)?, false)
        } else {
            // The paper gives each agent a module. A sensor that is only read has no use for one.
            let agents = match network.is_plain || !decisions.unmarked.is_empty() {
                true => part.agents.clone(),
                false => {
                    sorted_set(decisions.refused.items().iter().filter_map(|&event| network.owner(event)))
                }
            };
            let alphabets: Vec<Automaton> = network.outline.automata_of(&agents);
            let (sent, is_least) = least_communication(&decisions, &alphabets, self.budget)?;
            let module = |&agent| observing_module(&network.outline, agent, &decisions, &sent, self.budget);
            (agents.iter().map(module).collect::<Result<_, _>>()?, is_least)
        };
        if modules.is_empty() && !decisions.unmarked.is_empty() {
            return Ok(None);
        }
        Ok(Some(Part {
            supervisor: Some(decisions.supervisor),
            modules,
            communication_is_least,
            ..part.clone()
        }))
    }

    fn decisions(self, part: &Part, earlier: &[Part]) -> Result<Option<Decisions>, Stopped> {
        let scope = Scope::of_part(self.network, part);
        let is_resolution = matches!(part.purpose, Purpose::Resolution(_));
        let mut parts = if is_resolution { scope.within(earlier) } else { Vec::new() };
        let before = scope.under_guards(self.network, &parts, Role::Plant);
        parts.push(part);
        let behaviour = unfold(&scope.under_guards(self.network, &parts, Role::Plant), self.budget)?;
        if behaviour.initial != 1 || !behaviour.automaton.is_deterministic() {
            return Ok(None);
        }
        let (semantics, automaton) = (Semantics::new(&before), &behaviour.automaton);
        let (mut refused, mut unmarked) = (Rows::default(), StateSet::none(automaton.state_count()));
        for state in automaton.states() {
            let valuation = behaviour.valuation(state);
            let offered = semantics.moves(&valuation, self.budget)?.into_iter().map(|step| step.event);
            refused.push_row(offered.filter(|&event| automaton.step(state, event).is_none()));
            let mut plants =
                before.components.iter().zip(&valuation.locations).filter(|(own, _)| own.role == Role::Plant);
            if !is_resolution
                && !automaton.is_marked(state)
                && plants.all(|(own, at)| valuation.satisfies(&own.locations[at.index()].marked))
            {
                unmarked.insert(state);
            }
        }
        let supervisor = if self.network.is_plain { automaton.clone() } else { behaviour.named(&before) };
        Ok(Some(Decisions { supervisor, refused, unmarked }))
    }
}

pub(super) fn is_true(condition: &Condition) -> bool {
    matches!(condition, Condition::Formula(formula) if formula.is(true))
}
