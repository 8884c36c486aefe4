//! Checking that modules, listed or guards, give the supremal behaviour as agents run them.
//!
//! Modules are right for a subnet if under them it breaks no constraint, marks what the constraints mark, never
//! blocks, and is as large as its supremal behaviour. They cannot refuse an uncontrollable event, so the first three
//! put their behaviour within the supremal one, and the last makes the two equal.
//!
//! A small system is checked so as a whole, state by state. In a large one each part is checked in its own subnet,
//! and the connected parts of the network are tested for blocking. Where that fails, the whole decides, since the
//! rest of the network may hide a flaw of one subnet.
//!
//! - Source: Pham and Seow, Definition 1, for how a module runs.
//! - Requires: nothing of the modules, which may be wrong in any way.
//! - Cost: a few searches of each part's subnet, and one of the whole.

use super::engines::{self, blocking, legal_size, refusal, string_to, supremal_size};
use super::parts::{Maker, located};
use super::scope::{Scope, basic_scopes, connected};
use super::{Item, Part, Solution};
use crate::automata::{Budget, Engine, Event, EventTable, State, Stopped};
use crate::coordination::Purpose;
use crate::coordination::verify::{Flaw, FlawKind, Method};
use crate::extended::{Component, Edge, Expr, Guard, Role, RuleKind, System};
use crate::host::threads::*;
use crate::symbolic::{self, Place};

/// The first flaw, if there is one, and the method that decided. A flaw's string is one of the whole system.
pub fn verdict(
    solution: &Solution,
    events: &EventTable,
    budget: &Budget,
) -> Result<(Option<Flaw>, Method), Stopped> {
    let (network, tuning) = (&*solution.network, budget.tuning());
    let maker = Maker { network, events, budget };
    let whole = Scope::new(network, solution.constraints.clone(), &solution.agents);
    let as_a_whole = |budget: &Budget| as_a_whole(Maker { budget, ..maker }, solution, &whole);
    if tuning.engine != Engine::Symbolic {
        let modules: usize = solution.parts.iter().map(|part| part.modules.len()).sum();
        let work = tuning.coordination.verified_whole_work / (whole.subnet.components.len() + modules + 1);
        let listing = budget.tuned(|tuning| tuning.engine = Engine::Explicit);
        if let Some(flaw) =
            listing.attempt(work.min(tuning.coordination.verified_whole_states), as_a_whole)?
        {
            return Ok((flaw, Method::Whole));
        }
    }
    let (by_parts, by_whole) = match tuning.engine {
        Engine::Explicit => (Method::PartsAndStates, Method::Whole),
        _ => (Method::PartsAndDiagrams, Method::Diagrams),
    };
    if holds_part_by_part(maker, solution)? {
        return Ok((None, by_parts));
    }
    Ok((as_a_whole(budget)?, by_whole))
}

fn flaw(kind: FlawKind, string: Vec<Event>) -> Option<Flaw> {
    Some(Flaw { kind, string, within: None })
}

fn is_unsolvable(maker: Maker, scope: &Scope) -> Result<bool, Stopped> {
    let system = scope.subnet.cut_from(&maker.network.system);
    Ok(supremal_size(&system, maker.events, maker.budget)?.0 == 0u8.into())
}

fn as_a_whole(maker: Maker, solution: &Solution, whole: &Scope) -> Result<Option<Flaw>, Stopped> {
    if solution.failure().is_some() {
        return Ok(if is_unsolvable(maker, whole)? { None } else { flaw(FlawKind::GivesUp, Vec::new()) });
    }
    let (listed, guarded): (Vec<&Part>, Vec<&Part>) =
        solution.parts.iter().partition(|part| part.supervisor.is_some());
    Trial::new(maker, whole, &guarded, &listed).flaw()
}

fn holds_part_by_part(maker: Maker, solution: &Solution) -> Result<bool, Stopped> {
    let (network, parts) = (maker.network, &solution.parts);
    if let Some(part) = solution.failure() {
        return is_unsolvable(maker, &Scope::of_part(network, part));
    }
    let scopes = basic_scopes(network, &solution.constraints, &solution.agents);
    let groups = connected(scopes.iter().map(|(_, scope)| scope));
    // A listed part's guards stand for its modules in larger subnets, so both are checked.
    let holds = |position: usize| {
        let (part, scope) = (&parts[position], Scope::of_part(network, &parts[position]));
        let is_resolution = matches!(part.purpose, Purpose::Resolution(_));
        let earlier = scope.beneath(parts, position);
        let holds_under = |guarded: &[&Part], listed: &[&Part]| {
            Ok(Trial { lossless: &earlier, ..Trial::new(maker, &scope, guarded, listed) }.flaw()?.is_none())
        };
        if part.supervisor.is_some() && !holds_under(&earlier, &[part])? {
            return Ok(false);
        }
        let is_free = |guard: &(Event, _)| maker.events.is_controllable(guard.0);
        if !part.guards.iter().all(is_free) {
            return Ok(false);
        }
        if is_resolution && maker.budget.tuning().engine != Engine::Explicit && maker.far_reads(part) > 0 {
            return agrees_with_synthesis(maker, &scope, &earlier, part);
        }
        holds_under(&[&earlier[..], &[part]].concat(), &[])
    };
    if (0..parts.len()).into_par_iter().map(holds).collect::<Result<Vec<_>, Stopped>>()?.contains(&false) {
        return Ok(false);
    }
    let mut served: Vec<_> = parts.iter().map(|part| (&part.constraints, &part.agents)).collect();
    served.sort_unstable();
    let narrowed: Vec<&Part> = parts.iter().filter(|part| part.rests_on_others()).collect();
    let is_served = |(purpose, scope): &&(Purpose, Scope)| {
        served.binary_search(&(&scope.constraints, &scope.agents)).is_ok()
            || narrowed.iter().any(|part| part.purpose == *purpose)
    };
    for (_, scope) in scopes.iter().filter(|basic| !is_served(basic)) {
        // An agent whose guards read a constraint has it in its subnet, and leaves it to that constraint's part.
        let is_read = |part: &&Part| match part.constraints[..] {
            [only] => {
                matches!(network.constraints[only].item, Item::Component(at) if scope.subnet.has(Place::Component(at)))
            }
            _ => false,
        };
        let read = Vec::from_iter(parts.iter().filter(is_read).filter(|part| part.is_among(&scope.agents)));
        if Trial::new(maker, scope, &read, &[]).flaw()?.is_some() {
            return Ok(false);
        }
    }
    for group in groups {
        let scope = Scope::joining(network, group.into_iter());
        let within = scope.within(parts);
        let is_last_of_all = |position: usize| {
            scope.is_that_of(&parts[position]) && scope.beneath(parts, position).len() + 1 == within.len()
        };
        let is_checked = (0..parts.len()).any(is_last_of_all);
        if !is_checked && maker.conflict(&scope, &within)?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether a resolution's guards allow just the moves that stay within the supremal behaviour. Searching a closed
/// loop is slow where each event's guard reads much of it. Synthesis is trusted only to have left nothing out.
fn agrees_with_synthesis(
    maker: Maker,
    scope: &Scope,
    earlier: &[&Part],
    part: &Part,
) -> Result<bool, Stopped> {
    let Maker { network, events, budget } = maker;
    let system = scope.under_guards(network, earlier, Role::Specification);
    let supremal = symbolic::synthesize(&system, events, budget)?;
    let mut guards: Vec<_> =
        part.guards.iter().map(|(event, guard)| (*event, scope.subnet.guard(guard))).collect();
    guards.sort_by_key(|guard| guard.0);
    let given = (&scope.subnet.guard(&part.initial), &guards[..]);
    Ok(supremal.state_count > 0u8.into()
        && symbolic::is_sound(&system, &supremal.states, events, budget)?
        && symbolic::guards_agree(&system, &supremal.states, given, events, budget)?)
}

/// A subnet under some modules.
struct Trial<'a> {
    maker: Maker<'a>,
    scope: &'a Scope,
    /// The subnet's system, and then the modules as parts of the plant.
    running: System,
    /// The parts that run as guards. They leave the marking to their constraints.
    guarded: &'a [&'a Part],
    /// Parts that are checked elsewhere to refuse nothing of the supremal behaviour. It is found sooner under them.
    lossless: &'a [&'a Part],
}

fn marking(position: usize, component: &Component) -> Guard {
    located(position, component.locations.iter().map(|location| location.marked.clone()))
}

/// The module as one that follows the events, and neither refuses nor withholds a marking.
fn passive(module: &Component) -> Component {
    let mut passive = module.clone();
    for (source, location) in (0..).map(State).zip(&mut passive.locations) {
        let stay = |event| Edge { event, guard: Expr::Truth(true), updates: Vec::new(), target: source };
        let edge = |event| location.edges_on(event).first().cloned().unwrap_or_else(|| stay(event));
        location.edges = module.alphabet.iter().map(edge).collect();
        location.marked = Expr::Truth(true);
    }
    passive
}

impl<'a> Trial<'a> {
    fn new(maker: Maker<'a>, scope: &'a Scope, guarded: &'a [&'a Part], listed: &[&Part]) -> Self {
        let Maker { network, events, .. } = maker;
        let mut running = scope.subnet.cut_from(&network.system);
        let guards =
            guarded.iter().flat_map(|part| &part.guards).filter(|guard| events.is_controllable(guard.0));
        running.rules.extend(guards.map(|guard| scope.subnet.rule(String::new(), Role::Plant, guard)));
        let starts =
            guarded.iter().chain(listed).filter_map(|part| scope.subnet.initial_rule(String::new(), part));
        running.rules.extend(starts);
        for module in listed.iter().flat_map(|part| &part.modules) {
            running.components.push(Component::plain(
                "",
                Role::Plant,
                &module.as_run(&network.outline, events),
            ));
        }
        Trial { maker, scope, running, guarded, lossless: &[] }
    }

    fn flaw(&self) -> Result<Option<Flaw>, Stopped> {
        let (Maker { network, events, budget }, running) = (self.maker, &self.running);
        if let Some(string) = refusal(running, budget)? {
            return Ok(flaw(FlawKind::Allows, string));
        }
        for (kind, goal) in self.wrong_markings() {
            if let Some(string) = string_to(running, goal, budget)? {
                return Ok(flaw(kind, string));
            }
        }
        if let Some((string, _)) = blocking(running, budget)? {
            return Ok(flaw(FlawKind::Blocks, string));
        }
        let mut watched = self.scope.under_guards(network, self.lossless, Role::Specification);
        watched.components.extend(running.components[watched.components.len()..].iter().map(passive));
        let size = legal_size(running, budget)?;
        if size != supremal_size(&watched, events, budget)? {
            return Ok(flaw(FlawKind::Refuses, self.needless_refusal()?));
        }
        Ok(if size.0 == 0u8.into() { flaw(FlawKind::Blocks, Vec::new()) } else { None })
    }

    /// The states that the modules mark and should not, and those that they should mark and do not.
    fn wrong_markings(&self) -> [(FlawKind, Guard); 2] {
        let (network, subnet) = (self.maker.network, &self.scope.subnet);
        let (mut has_component, mut has_rule) = (Vec::new(), Vec::new());
        for part in self.guarded {
            let own = network.subnet(&part.constraints, &part.agents);
            has_component.extend(own.components);
            has_rule.extend(own.rules);
        }
        has_component.sort_unstable();
        has_rule.sort_unstable();
        let (mut granted, mut owed, mut modules) = (Vec::new(), Vec::new(), Vec::new());
        for (position, component) in self.running.components.iter().enumerate() {
            let list = match subnet.components.get(position) {
                None => &mut modules,
                Some(at) if component.role == Role::Plant || has_component.binary_search(at).is_ok() => {
                    &mut granted
                }
                Some(_) => &mut owed,
            };
            list.push(marking(position, component));
        }
        for (rule, at) in
            self.running.rules.iter().zip(&subnet.rules).filter(|(rule, _)| rule.kind == RuleKind::Marked)
        {
            if has_rule.binary_search(at).is_ok() { &mut granted } else { &mut owed }
                .push(rule.condition.clone());
        }
        let [granted, owed, modules] = [granted, owed, modules].map(Expr::all);
        [
            (FlawKind::Marks, Expr::all([granted.clone(), modules.clone(), owed.clone().negated()])),
            (FlawKind::FailsToMark, Expr::all([granted, owed, modules.negated()])),
        ]
    }

    /// A string of the supremal behaviour whose last event the modules refuse. It is empty if they drop a start.
    fn needless_refusal(&self) -> Result<Vec<Event>, Stopped> {
        let supremal = self.maker.part(Purpose::Agent(0), self.scope, &[])?;
        let mut system = self.scope.under_guards(self.maker.network, &[&supremal], Role::Plant);
        let subnet = &self.scope.subnet;
        let modules = self.running.components[subnet.components.len()..].iter().cloned();
        system.components.extend(modules.map(|module| Component { role: Role::Specification, ..module }));
        let guards = self.running.rules[subnet.rules.len()..].iter().cloned();
        system.rules.extend(guards.map(|rule| crate::extended::Rule { role: Role::Specification, ..rule }));
        Ok(engines::refusal(&system, self.maker.budget)?.unwrap_or_default())
    }
}
