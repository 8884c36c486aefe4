use std::collections::BTreeSet;
use std::sync::Arc;

use super::tracker::Tracker;
use super::*;
use crate::automata::{Automaton, Budget, Engine, Event, EventTable, State};
use crate::coordination::planner::{Depth, Standalone, best_plan};
use crate::coordination::samples::random_network;
use crate::coordination::verify::{self, FlawKind};
use crate::extended::oracle::{self, Behaviour};
use crate::extended::random::{self, Shape};
use crate::extended::{Atom, Expr, Role, System, Valuation};
use crate::oracle::{Rng, automaton, event, for_seeds};
use crate::symbolic::Condition;

/// A state of the system, and that of each listed module.
type Joint = (Valuation, Vec<State>);

/// What the plant does when only the modules hold it back, each refusing its own agent's controllable events.
/// `None` means that they let it break a constraint, or that what they allow depends on more than its state.
fn coordinated(solution: &Solution, events: &EventTable) -> Option<Behaviour> {
    let (network, system) = (&solution.network, &*solution.network.system);
    let modules: Vec<_> = solution.parts.iter().flat_map(|part| &part.modules).collect();
    let guarded = || solution.parts.iter().filter(|part| part.supervisor.is_none());
    let legal = oracle::legal(system);
    let starts =
        legal.initial.iter().filter(|start| solution.parts.iter().all(|part| part.initial.holds(start)));
    let mut behaviour = oracle::within(system, |_| false);
    behaviour.initial = starts.cloned().collect();
    let start = |state: &Valuation| (state.clone(), vec![State::INITIAL; modules.len()]);
    let mut waiting: Vec<Joint> = behaviour.initial.iter().map(start).collect();
    let (mut seen, mut refused) = (BTreeSet::new(), BTreeSet::new());
    while let Some((state, at)) = waiting.pop() {
        if !seen.insert((state.clone(), at.clone())) {
            continue;
        }
        behaviour.states.insert(state.clone());
        if legal.marked.contains(&state) {
            modules.iter().zip(&at).all(|(module, &q)| module.automaton.is_marked(q)).then_some(())?;
            behaviour.marked.insert(state.clone());
        }
        for (event, target, is_legal) in oracle::moves(system, &state) {
            let mut own =
                modules.iter().zip(&at).filter(|(module, _)| network.owner(event) == Some(module.agent));
            let is_refused = own.any(|(module, &q)| module.automaton.step(q, event).is_none())
                || guarded()
                    .flat_map(|part| &part.guards)
                    .any(|(on, guard)| *on == event && !guard.holds(&state));
            if is_refused && events.is_controllable(event) {
                refused.insert((state.clone(), event, target));
                continue;
            }
            is_legal.then_some(())?;
            let next =
                modules.iter().zip(&at).map(|(module, &q)| module.automaton.step(q, event).unwrap_or(q));
            waiting.push((target.clone(), next.collect()));
            behaviour.transitions.insert((state.clone(), event, target));
        }
    }
    refused.is_disjoint(&behaviour.transitions).then_some(behaviour)
}

fn any_tuning(random: &mut Rng) -> Budget {
    Budget::default().tuned(|tuning| {
        tuning.engine = [Engine::Automatic, Engine::Explicit, Engine::Symbolic][random.usize(..3)];
        let listed = [0, 6, 500][random.usize(..3)];
        (tuning.coordination.listed_guarded_states, tuning.coordination.listed_plain_states) =
            (listed, listed);
        tuning.coordination.verified_whole_states = [0, 100_000][random.usize(..2)];
        tuning.coordination.tested_first_components = [0, 100][random.usize(..2)];
        tuning.coordination.narrow_guard_places = [0, 12][random.usize(..2)];
        tuning.coordination.wide_part_reads = [0, 0, 200][random.usize(..3)];
        tuning.coordination.paired_components = [3, 100][random.usize(..2)];
        tuning.diagrams.guard_terms = [0, 400][random.usize(..2)];
    })
}

/// A random system, or a plain network, in which conflicts are more common.
fn any_network(random: &mut Rng) -> Arc<Network> {
    let system = match random.u8(..4) {
        0 => {
            let plain = random_network(random);
            System::of_automata(plain.agents(), plain.constraints())
        }
        1 => random::system(random, Shape::ANY),
        2 => random::system(random, Shape::SCRIPT),
        _ => random::system(random, Shape { shared_events: false, shared_variables: false, ..Shape::SCRIPT }),
    };
    Arc::new(Network::of(Arc::new(system)))
}

fn is_small(network: &Network) -> bool {
    network.system.components.iter().map(|own| own.locations.len()).product::<usize>() <= 600
}

#[test]
fn every_way_to_solve_gives_the_supremal_behaviour() {
    let events = EventTable::default();
    let (mut unsolvable, mut conflicting, mut guarded, mut listed) = (0, 0, 0, 0);
    for_seeds(500, |random| {
        let (network, budget) = (any_network(random), any_tuning(random));
        if !is_small(&network) {
            return;
        }
        let wanted = oracle::supervised(&network.system, &events);
        let plan = best_plan(&network.outline, &Depth, &Standalone::default(), &budget).unwrap();
        let solution = solve(&network, random.bool().then_some(&plan), &events, &budget).unwrap();
        assert!(solution.fits());
        assert_eq!(solution.failure().is_some(), wanted.states.is_empty());
        let (flaw, method) = verdict(&solution, &events, &budget).unwrap();
        assert!(flaw.is_none() && method != verify::Method::Diagrams, "{flaw:?} {method:?}");
        if wanted.states.is_empty() {
            return unsolvable += 1;
        }
        assert_eq!(coordinated(&solution, &events).as_ref(), Some(&wanted));
        let closed_loop =
            crate::extended::unfold(&solution.closed_loop(None, &events).system, &budget).unwrap();
        assert!(closed_loop.automaton.state_count() >= wanted.states.len());
        conflicting += usize::from(solution.resolutions().count() > 0);
        guarded += usize::from(
            solution.parts.iter().any(|part| part.supervisor.is_none() && !part.guards.is_empty()),
        );
        listed += usize::from(solution.parts.iter().any(|part| !part.modules.is_empty()));
    });
    assert!(
        unsolvable > 20 && conflicting > 7 && guarded > 20 && listed > 20,
        "{unsolvable} {conflicting} {guarded} {listed}"
    );
}

/// Machines that can break down, a buffer between each two, and last one constraint more.
fn line_under(machines: u32, constraint: Automaton) -> Arc<Network> {
    let bases = (1..=machines).map(|at| 10 * at);
    let machine = |b| automaton(&[(0, b + 1, 1), (1, b, 0), (1, b + 2, 2), (2, b + 3, 0)], &[0]);
    let buffers = bases.clone().skip(1).map(|b| automaton(&[(0, b - 10, 1), (1, b + 1, 0)], &[0]));
    let constraints = Vec::from_iter(buffers.chain([constraint]));
    Arc::new(Network::of(Arc::new(System::of_automata(&Vec::from_iter(bases.map(machine)), &constraints))))
}

/// One or two pallets, which the first of three machines takes and some later events free.
fn random_pallets(random: &mut Rng) -> Automaton {
    let frees =
        [30, 12, 22, 32, 23, 21].map(|event| (random.u8(..5) < [4, 1][event as usize % 2]).then_some(event));
    let count = |taken: u32| {
        frees.into_iter().flatten().map(move |free| (taken + 1, free, taken)).chain([(taken, 11, taken + 1)])
    };
    automaton(&Vec::from_iter((0..random.u32(1..3)).flat_map(count)), &[0, 1][..random.usize(1..3)])
}

#[test]
fn a_constraint_that_is_solved_under_the_others_loses_nothing() {
    let (events, mut narrowed) = (EventTable::default(), 0);
    for_seeds(200, |random| {
        let network =
            if random.u8(..4) == 0 { line_under(3, random_pallets(random)) } else { any_network(random) };
        let budget = any_tuning(random).tuned(|tuning| {
            let own = &mut tuning.coordination;
            (own.listed_guarded_states, own.narrow_guard_places, own.wide_part_reads) = (0, 1, 0);
        });
        let solution = solve(&network, None, &events, &budget).unwrap();
        if !is_small(&network) || !solution.parts.iter().any(Part::rests_on_others) {
            return;
        }
        narrowed += 1;
        let wanted = Some(oracle::supervised(&network.system, &events)).filter(|all| !all.states.is_empty());
        assert_eq!(coordinated(&solution, &events).filter(|_| solution.failure().is_none()), wanted);
        let (flaw, method) = verdict(&solution, &events, &budget).unwrap();
        assert!(
            solution.fits() && flaw.is_none() && method != verify::Method::Diagrams,
            "{flaw:?} {method:?}"
        );
    });
    assert!(narrowed > 10, "{narrowed}");
}

#[test]
fn only_the_first_machine_of_a_line_looks_for_its_one_pallet() {
    let breakdowns = (1..=40).map(|at| (1, 10 * at + 2, 0));
    let pallet = automaton(&Vec::from_iter(breakdowns.chain([(0, 11, 1), (1, 400, 0)])), &[0]);
    let (network, events, budget) = (line_under(40, pallet), EventTable::default(), Budget::default());
    let mut solution = solve(&network, None, &events, &budget).unwrap();
    let guards = solution.parts[39].guards.iter().map(|guard| (guard.0, Vec::from_iter(guard.1.places())));
    assert_eq!(Vec::from_iter(guards), [(event(11), vec![crate::symbolic::Place::Component(79)])]);
    assert_eq!(verdict(&solution, &events, &budget).unwrap(), (None, verify::Method::PartsAndDiagrams));
    // Without the modules that it counts on, a machine starts with no pallet.
    solution.parts.remove(20);
    assert_eq!(verdict(&solution, &events, &budget).unwrap().0.unwrap().kind, FlawKind::Allows);
}

#[test]
fn an_agent_that_reads_a_constraint_is_verified_without_the_whole() {
    let agents = [automaton(&[(0, 1, 0)], &[0]), automaton(&[(0, 2, 0)], &[0])];
    let mut system = System::of_automata(&agents, &[automaton(&[(0, 2, 1), (1, 2, 0)], &[0])]);
    system.components[0].locations[0].edges[0].guard = Expr::Atom(Atom::At(2, State(1)));
    let (network, events) = (Arc::new(Network::of(Arc::new(system))), EventTable::default());
    let budget = Budget::default().tuned(|tuning| tuning.engine = Engine::Symbolic);
    let solution = solve(&network, None, &events, &budget).unwrap();
    assert_eq!(verdict(&solution, &events, &budget).unwrap(), (None, verify::Method::PartsAndDiagrams));
}

#[test]
fn subnets_composed_by_hand_give_their_supremal_behaviour() {
    let events = EventTable::default();
    for_seeds(80, |random| {
        let (network, budget) = (any_network(random), any_tuning(random));
        let basic =
            (0..network.constraints.len()).map(|at| solve_basic(&network, at, &events, &budget).unwrap());
        let composed = basic.reduce(|left, right| {
            assert_eq!(left.check_composition(&right), Ok(()));
            deconflict(&right, &left, &events, &budget).unwrap()
        });
        let Some(solution) = composed.filter(|_| is_small(&network)) else { return };
        assert_eq!(verdict(&solution, &events, &budget).unwrap().0, None);
        if solution.is_whole() && solution.failure().is_none() {
            assert_eq!(coordinated(&solution, &events), Some(oracle::supervised(&network.system, &events)));
        }
    });
}

#[test]
fn verify_agrees_with_the_oracle_on_solutions_that_were_spoiled() {
    let mut kinds = Vec::new();
    for_seeds(300, |random| {
        let (network, budget, mut events) = (any_network(random), any_tuning(random), EventTable::default());
        let budget = budget.tuned(|tuning| tuning.coordination.listed_plain_states = 0);
        let mut solution = solve(&network, None, &events, &budget).unwrap();
        let event = random.choice(network.system.alphabet().to_vec());
        let Some(event) = event.filter(|_| is_small(&network) && !solution.parts.is_empty()) else { return };
        let (position, is_solved) = (random.usize(..solution.parts.len()), solution.failure().is_none());
        let part = &mut solution.parts[position];
        match random.u8(..3) {
            0 if is_solved && part.supervisor.is_none() && !part.guards.is_empty() => {
                let at = random.usize(..part.guards.len());
                part.guards[at].1 = Condition::Formula(Expr::Truth(random.bool()));
            }
            1 if is_solved && matches!(part.purpose, crate::coordination::Purpose::Resolution(_)) => {
                solution.parts.remove(position);
            }
            _ => events.declare(event, !events.is_controllable(event)),
        }
        let has_choice =
            |state| oracle::moves(&network.system, state).iter().filter(|step| step.0 == event).count() > 1;
        if oracle::all_states(&network.system).iter().any(has_choice) {
            return;
        }
        let wanted = oracle::supervised(&network.system, &events);
        let is_right = match is_solved {
            true => !wanted.states.is_empty() && coordinated(&solution, &events) == Some(wanted),
            false => wanted.states.is_empty(),
        };
        let flaw = verdict(&solution, &events, &budget).unwrap().0;
        // The oracle leaves the marking of constraints to the constraints.
        assert!(
            flaw.is_none() == is_right || flaw.as_ref().is_some_and(|flaw| flaw.kind == FlawKind::Marks),
            "{flaw:?}"
        );
        kinds.extend(flaw.map(|flaw| flaw.kind));
    });
    for kind in [FlawKind::Allows, FlawKind::Blocks, FlawKind::Refuses, FlawKind::GivesUp] {
        assert!(kinds.contains(&kind), "{kind:?}");
    }
}

/// The copies after an event. What the tracker does not keep stays as it was at the start.
fn followed(tracker: &Tracker, copies: &Valuation, event: Event) -> Valuation {
    let mut next = copies.clone();
    for (position, copy) in tracker.components.iter().filter(|_| tracker.events.contains(event)) {
        let edges = copy.locations[copies.locations[*position].index()].edges_on(event);
        if let Some(edge) = edges.iter().find(|edge| copies.satisfies(&edge.guard)) {
            next.locations[*position] = edge.target;
            edge.updates.iter().for_each(|(variable, value)| next.values[*variable] = copies.value(value));
        }
    }
    next
}

#[test]
fn an_agent_that_is_told_only_its_messages_evaluates_its_guards_rightly() {
    let (events, mut untold) = (EventTable::default(), 0);
    for_seeds(300, |random| {
        let network = any_network(random);
        let budget = any_tuning(random).tuned(|tuning| {
            (tuning.coordination.listed_guarded_states, tuning.coordination.listed_plain_states) = (0, 0)
        });
        let solution = solve(&network, None, &events, &budget).unwrap();
        if !is_small(&network) || solution.failure().is_some() {
            return;
        }
        let behaviour = oracle::supervised(&network.system, &events);
        for (agent, tracker) in
            solution.trackers().iter().enumerate().filter(|(_, own)| own.undetermined.is_empty())
        {
            let guards = solution.parts.iter().flat_map(|part| &part.guards);
            let guards: Vec<_> = guards.filter(|guard| network.owner(guard.0) == Some(agent)).collect();
            let mut waiting: Vec<_> = behaviour.initial.iter().map(|start| (start, start.clone())).collect();
            let mut seen = BTreeSet::new();
            while let Some((state, copies)) = waiting.pop() {
                assert!(guards.iter().all(|(_, guard)| guard.holds(state) == guard.holds(&copies)));
                if seen.insert((state, copies.clone())) {
                    let moves = behaviour.transitions.iter().filter(|step| step.0 == *state);
                    waiting
                        .extend(moves.map(|(_, event, target)| (target, followed(tracker, &copies, *event))));
                }
            }
            let is_smaller = |(at, copy): &(usize, crate::extended::Component)| {
                copy.alphabet.len() < network.system.components[*at].alphabet.len()
            };
            untold += usize::from(tracker.components.iter().any(is_smaller));
        }
    });
    assert!(untold > 10, "{untold}");
}

#[test]
fn a_machine_need_not_tell_of_a_breakdown_that_changes_no_guard() {
    use crate::extended::{Component, Rule, RuleKind};
    let machine = |b: u32| automaton(&[(0, b + 1, 1), (1, b, 0), (1, b + 2, 2), (2, b + 3, 0)], &[0]);
    let components = [10, 20].map(|b| Component::plain(&format!("M{b}"), Role::Plant, &machine(b))).to_vec();
    let (kind, condition) =
        (RuleKind::Needs([event(11)].into_iter().collect()), Expr::Atom(Atom::At(1, State(0))));
    let rules = vec![Rule { name: "R".into(), role: Role::Specification, kind, condition }];
    let network = Arc::new(Network::of(Arc::new(System { variables: Vec::new(), components, rules })));
    for listed in [0, 500] {
        let budget = Budget::default().tuned(|tuning| tuning.coordination.listed_guarded_states = listed);
        let solution = solve(&network, None, &EventTable::default(), &budget).unwrap();
        let told: Vec<Event> = solution.messages().iter().map(|message| message.event).collect();
        assert_eq!(told, [20, 21, 23].map(event));
    }
}

#[test]
fn a_plain_network_gets_the_same_behaviour_from_diagrams_and_is_verified_by_them() {
    let events = EventTable::default();
    let symbolic = Budget::default().tuned(|tuning| tuning.engine = Engine::Symbolic);
    for_seeds(40, |random| {
        let network = random_network(random);
        let Solved::Listed(solution) =
            solve_plain(&network, std::iter::empty(), None, &events, &symbolic).unwrap()
        else {
            panic!("a small network is listed");
        };
        assert_eq!(
            verify::verdict(&solution, &events, &Budget::default()).unwrap(),
            (None, verify::Method::Whole)
        );
        let mut by_observers = crate::coordination::solve(&network, &events, &Budget::default()).unwrap();
        assert_eq!(verify::verify(&by_observers, &events, &symbolic).unwrap(), None);
        if by_observers.failure().is_none() {
            by_observers.parts.pop();
            let is_flawed = |budget| verify::verify(&by_observers, &events, budget).unwrap().is_some();
            assert_eq!(is_flawed(&symbolic), is_flawed(&Budget::default()));
        }
    });
}
