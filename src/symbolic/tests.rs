//! Both engines against the oracle. `DCS_TEST_SCALE=100 cargo test --lib both_engines` tries 100,000 models.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use super::*;
use crate::automata::{Automaton, Budget, EventTable, Limits, Reason};
use crate::control::guarded as explicit;
use crate::extended::oracle::{self, all_states};
use crate::extended::random::{self, Shape};
use crate::extended::{Role, Rule, RuleKind, System, Valuation};
use crate::host::Host;
use crate::oracle::{Rng, automaton, for_seeds, random_automaton};

/// Often thresholds so low that small models take the paths of large ones.
fn random_budget(random: &mut Rng) -> Budget {
    let mut either = |usual, low| if random.bool() { usual } else { low };
    Budget::default().tuned(|tuning| {
        let own = &mut tuning.diagrams;
        own.uncollected_nodes = either(own.uncollected_nodes as u64, 0) as usize;
        own.first_attempt_steps = either(own.first_attempt_steps, 5);
        own.line_events = either(own.line_events as u64, 1) as usize;
        own.shared_events = either(own.shared_events as u64, 1) as usize;
        own.steps_per_poll = either(own.steps_per_poll, 1);
        own.shortest_witness_steps = either(own.shortest_witness_steps, 0);
        own.contexts_per_level = either(own.contexts_per_level as u64, 1) as usize;
        own.nodes_for_a_thread = either(own.nodes_for_a_thread as u64, 20) as usize;
        own.windowed_levels = either(own.windowed_levels as u64, 0) as usize;
        own.window_levels = either(1, 0) as usize;
        own.guard_terms = either(own.guard_terms as u64, 1) as usize;
        own.guard_steps = either(own.guard_steps, 0);
        own.guard_steps_per_node = either(own.guard_steps_per_node, 2);
    })
}

/// Devices that go round on their own, and rules that let an event depend on the others.
fn devices(random: &mut Rng) -> System {
    let device = |at: u32| {
        let size = 2 + u32::from(random.u8(..4) == 0);
        let arcs = Vec::from_iter(
            (0..size).map(|from| (from, 10 * at + 2 * from + random.u32(..2), (from + 1) % size)),
        );
        automaton(&arcs, &[0])
    };
    let mut system = System::of_automata(&Vec::from_iter((1..=5).map(device)), &[]);
    for event in system.alphabet().iter() {
        if random.u8(..3) == 0 {
            let condition = random::Expressions { system: &system, random }.condition(2);
            let role = if random.u8(..4) == 0 { Role::Specification } else { Role::Plant };
            let kind = RuleKind::Needs([event].into_iter().collect());
            system.rules.push(Rule { name: String::new(), role, kind, condition });
        }
    }
    system
}

/// Guarded automata, devices under rules, or more plain automata.
fn random_system(random: &mut Rng) -> System {
    match random.u8(..8) {
        0..5 => return random::system(random, Shape::ANY),
        5 => return devices(random),
        _ => {}
    }
    let mut some = |count, states, density| -> Vec<Automaton> {
        let one = |_| {
            let own: Vec<u32> = (1..=11).filter(|_| random.u8(..4) == 0).collect();
            random_automaton(random, states, &own, density)
        };
        (0..count).map(one).collect()
    };
    System::of_automata(&some(4, 3, 0.75), &some(2, 3, 0.9))
}

fn assert_same(system: &System, found: &Behaviour, wanted: &oracle::Behaviour) {
    let states: BTreeSet<_> =
        all_states(system).into_iter().filter(|state| found.states.holds(state)).collect();
    assert_eq!(states, wanted.states);
    assert_eq!(
        (&found.state_count, &found.transition_count),
        (&wanted.size().0.into(), &wanted.size().1.into())
    );
    assert!(found.states.fits(system));
}

/// The guards alone must keep the ranges and the invariants of the specification.
fn assert_guards_give(system: &System, guards: &Guards, wanted: &oracle::Behaviour) {
    let mut lax = system.clone();
    lax.rules.retain(|rule| rule.role == Role::Plant || rule.kind != RuleKind::Invariant);
    let initial = oracle::legal(&lax).initial.into_iter().filter(|state| guards.initial.holds(state));
    assert_eq!(initial.collect::<BTreeSet<_>>(), wanted.initial);
    lax.components.iter_mut().for_each(|component| component.role = Role::Plant);
    lax.rules.iter_mut().for_each(|rule| rule.role = Role::Plant);
    let in_range = |state: &Valuation| {
        let mut bounds = system.variables.iter().map(|variable| variable.domain.bounds()).zip(&state.values);
        bounds.all(|((least, greatest), value)| (least..=greatest).contains(value))
    };
    for state in &wanted.states {
        for (event, target, _) in oracle::moves(&lax, state) {
            let guard = guards.events.iter().find(|guard| guard.0 == event);
            let is_wanted = in_range(&target) && wanted.transitions.contains(&(state.clone(), event, target));
            assert_eq!(guard.is_none_or(|guard| guard.1.holds(state)), is_wanted);
        }
    }
}

#[test]
fn both_engines_follow_the_definitions_of_synthesis_its_guards_and_the_checks() {
    let events = EventTable::default();
    let (mut restricted, mut formulas, mut diagrams, mut strings) = (0, 0, 0, 0);
    for_seeds(1000, |random| {
        let (system, budget) = (random_system(random), random_budget(random));
        let (legal, wanted) = (oracle::legal(&system), oracle::supervised(&system, &events));
        assert_same(&system, &reachable(&system, &budget).unwrap(), &legal);
        let found = synthesize(&system, &events, &budget).unwrap();
        assert_same(&system, &found, &wanted);
        assert_eq!(oracle::Behaviour::of(&explicit::synthesize(&system, &events, &budget).unwrap()), wanted);
        restricted += usize::from(wanted.states.len() > 1 && wanted != legal);

        let guards = guards(&system, &found.states, &events, &budget).unwrap();
        assert_guards_give(&system, &guards, &wanted);
        for (_, guard) in guards.events.iter().filter(|guard| !guard.1.places().is_empty()) {
            *(if matches!(guard, Condition::Formula(_)) { &mut formulas } else { &mut diagrams }) += 1;
        }

        let live = legal.coreachable();
        for verdict in [find_blocking(&system, &budget), explicit::blocking(&system, &budget)] {
            match verdict.unwrap() {
                None => assert_eq!(live, legal.states),
                Some(Witness { string, state }) => {
                    assert!(legal.after(&string).contains(&state) && !live.contains(&state));
                    strings += usize::from(string.len() > 1);
                }
            }
        }
        let refusal = find_refusal(&system, |event| !events.is_controllable(event), &budget);
        for verdict in [refusal, explicit::uncontrollable(&system, &events, &budget)] {
            match verdict.unwrap() {
                None => assert!(!legal.states.iter().any(|state| oracle::escapes(
                    &system,
                    state,
                    &legal.states,
                    &events
                ))),
                Some(Witness { string, state }) => {
                    let (last, before) = string.split_last().unwrap();
                    assert!(legal.after(before).contains(&state) && !events.is_controllable(*last));
                    assert!(
                        oracle::moves(&system, &state)
                            .iter()
                            .any(|(on, _, is_legal)| on == last && !is_legal)
                    );
                }
            }
        }
    });
    assert!(
        restricted > 50 && formulas > 30 && diagrams > 1 && strings > 10,
        "{restricted} {formulas} {diagrams} {strings}"
    );
}

#[test]
fn states_are_sound_just_if_synthesis_would_remove_none() {
    let (events, mut verdicts) = (EventTable::default(), [0; 2]);
    for_seeds(400, |random| {
        let (system, budget) = (random_system(random), random_budget(random));
        let (legal, wanted) = (oracle::legal(&system), oracle::supervised(&system, &events));
        let is_sound = |states| is_sound(&system, &states, &events, &budget).unwrap();
        assert!(is_sound(synthesize(&system, &events, &budget).unwrap().states));
        assert_eq!(is_sound(reachable(&system, &budget).unwrap().states), legal.states == wanted.states);
        // Blocking alone is mended where every event counts as controllable, and then controllability may fail.
        let live = synthesis::nonblocking_part(&system, &budget);
        let states = BTreeSet::from_iter(all_states(&system).into_iter().filter(|state| live.holds(state)));
        assert_eq!(is_sound(live), states == wanted.states);
        verdicts[usize::from(states == wanted.states)] += 1;
    });
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

/// Each takes two forks in either order. They block only if all hold a left fork, or all a right one.
fn philosophers(seats: u32) -> System {
    let seat = |at: u32| {
        let takes = [(0, at + 1, 1), (0, at + 3, 2), (1, at + 3, 3), (2, at + 1, 3)];
        automaton(&[&takes[..], &[(3, at, 4), (4, at + 2, 0)]].concat(), &[0])
    };
    let fork =
        |a: u32, b: u32| automaton(&[(0, a + 3, 1), (0, b + 1, 1), (1, a + 2, 0), (1, b + 2, 0)], &[0]);
    let forks: Vec<_> = (1..=seats).map(|at| fork(10 * at, 10 * (at % seats + 1))).collect();
    System::of_automata(&Vec::from_iter((1..=seats).map(|at| seat(10 * at))), &forks)
}

#[test]
fn a_long_ring_is_counted_exactly_and_its_deadlock_is_traced() {
    let (system, budget) = (philosophers(600), Budget::default());
    let (all, kept) =
        (reachable(&system, &budget).unwrap(), synthesize(&system, &EventTable::default(), &budget).unwrap());
    assert_eq!(all.state_count, kept.state_count + 2u32);
    assert_eq!(all.transition_count, kept.transition_count + 2 * 600u32);
    let Witness { string, state } = find_blocking(&system, &budget).unwrap().unwrap();
    assert!(string.len() >= 600 && state.locations[..600].iter().all(|&at| at == state.locations[0]));
}

#[test]
#[cfg(feature = "parallel")]
fn many_attempts_give_the_same_diagram_and_guards_on_any_number_of_threads() {
    let (system, events) = (philosophers(12), EventTable::default());
    let budget = Budget::default().tuned(|tuning| {
        let own = &mut tuning.diagrams;
        (own.first_attempt_steps, own.steps_per_poll, own.nodes_for_a_thread) = (10, 7, 0);
    });
    let on = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let found = synthesize(&system, &events, &budget).unwrap();
            (guards(&system, &found.states, &events, &budget).unwrap(), found)
        })
    };
    assert_eq!(on(1), on(4));
}

#[test]
fn a_guard_reads_only_what_it_needs() {
    // A machine must not start while the buffer after it is full. The other machines do not matter.
    let machines =
        Vec::from_iter((1..=30).map(|at| automaton(&[(0, 10 * at + 1, 1), (1, 10 * at, 0)], &[0])));
    let buffers = Vec::from_iter((1..30).map(|at| automaton(&[(0, 10 * at, 1), (1, 10 * at + 11, 0)], &[0])));
    let (system, events, budget) =
        (System::of_automata(&machines, &buffers), EventTable::default(), Budget::default());
    let found = synthesize(&system, &events, &budget).unwrap();
    let read = guards(&system, &found.states, &events, &budget)
        .unwrap()
        .events
        .into_iter()
        .map(|guard| Vec::from_iter(guard.1.places()));
    let buffers = (30..59).map(|at| vec![Place::Component(at)]);
    assert_eq!(Vec::from_iter(read), Vec::from_iter(buffers.chain([vec![]])));
}

#[test]
fn a_tool_that_distant_machines_share_lies_with_the_one_that_work_passes_first() {
    let machines =
        Vec::from_iter((1..=80).map(|at| automaton(&[(0, 10 * at + 1, 1), (1, 10 * at, 0)], &[0])));
    let buffers = (1..80).map(|at| automaton(&[(0, 10 * at, 1), (1, 10 * at + 11, 0)], &[0]));
    let tool = automaton(&[(0, 51, 1), (1, 50, 0), (0, 761, 2), (2, 760, 0)], &[0]);
    let system = System::of_automata(&machines, &Vec::from_iter(buffers.chain([tool])));
    let orders = order::Ties::of(&outline::Outline::of(&system)).arranged(&Budget::default()).unwrap();
    // Forwards the fifth machine is the lower one, and backwards the 76th.
    for (order, [lower, upper]) in orders.iter().zip([[4, 75], [75, 4]]) {
        let level = |at| order.iter().position(|&place| place == Place::Component(at)).unwrap();
        assert!(level(upper) < level(lower) && level(159).abs_diff(level(lower)) <= 3);
    }
}

#[test]
fn a_set_is_the_same_when_it_is_carried_to_any_other_order() {
    for_seeds(200, |random| {
        let (system, budget, allowance) = (random_system(random), Budget::default(), u64::MAX.into());
        let states = reachable(&system, &budget).unwrap().states;
        let mut order = states.order.to_vec();
        random.shuffle(&mut order);
        let mut from = space::Space::new(&system, states.order.clone(), &budget, &allowance);
        let mut to = space::Space::new(&system, order.into(), &budget, &allowance);
        let (set, levels) = (from.set(&states).unwrap(), to.levels_for(&from));
        let carried = to.forest.carried(&from.forest, set, &levels).map(|set| to.diagram(set)).unwrap();
        assert!(all_states(&system).iter().all(|state| carried.holds(state) == states.holds(state)));
    });
}

#[test]
fn dead_nodes_do_not_count_against_the_limit() {
    let system = philosophers(40);
    let limits = Limits { states: 4000, ..Limits::default() };
    let size = |budget: &Budget| synthesize(&system, &EventTable::default(), budget).unwrap().state_count;
    assert_eq!(size(&Budget::default().with_limits(limits)), size(&Budget::default()));
}

/// A host on which a second passes at each look at the clock, and takes one byte.
#[derive(Debug, Default)]
struct Filling(AtomicUsize);

impl Host for Filling {
    fn clock(&self) -> Duration {
        Duration::from_secs(self.0.fetch_add(1, Relaxed) as u64)
    }

    fn memory_in_use(&self) -> usize {
        self.0.load(Relaxed)
    }
}

#[test]
fn limits_and_cancellation_stop_it() {
    let (system, events, budget) = (philosophers(100), EventTable::default(), Budget::default());
    let reason = |budget: &Budget| synthesize(&system, &events, budget).unwrap_err().reason;
    assert_eq!(reason(&budget.with_limits(Limits { states: 500, ..Limits::default() })), Reason::States(500));
    let many_attempts =
        budget.tuned(|tuning| (tuning.diagrams.first_attempt_steps, tuning.diagrams.steps_per_poll) = (5, 5));
    assert_eq!(
        reason(&many_attempts.with_limits(Limits { states: 500, ..Limits::default() })),
        Reason::States(500)
    );
    let full = many_attempts.with_host(std::sync::Arc::new(Filling::default()));
    assert_eq!(reason(&full.with_limits(Limits { memory: 20, ..Limits::default() })), Reason::Memory(20));
    budget.cancel();
    assert_eq!(reason(&budget), Reason::Cancelled);
}
