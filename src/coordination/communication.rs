//! The least communication set: the fewest events that the agents must tell each other of, so that the
//! supervisor is observable to each through those and its own.
//!
//! Observability only grows with the set, and each breach names events of which one must be sent. So the
//! search takes a smallest set that meets every demand so far, and tests it, until one passes.
//!
//! - Source: Pham and Seow, `MinSysComSet` and Definition 3.
//! - Requires: the supervisor is deterministic.
//! - Cost: a subset construction for each agent and each set tried. The search is exponential, and has a
//!   budget.

use super::decisions::Decisions;
use crate::automata::project::{realize, subsets};
use crate::automata::reach;
use crate::automata::{Alphabet, Automaton, Budget, Event, State, Stopped};

/// A set counts as too small if an agent would need more than this many times the supervisor's states,
/// and more than [`MODULE_STATES_ALWAYS_ALLOWED`], to follow it.
const MAX_MODULE_GROWTH: usize = 4;
const MODULE_STATES_ALWAYS_ALLOWED: usize = 20_000;

/// Events that make the supervisor observable to each agent, and whether no fewer would.
/// Past the budget it is a set from which no event can be dropped.
pub(super) fn least_communication(
    decisions: &Decisions,
    agents: &[Automaton],
    budget: &Budget,
) -> Result<(Alphabet, bool), Stopped> {
    let tuning = budget.tuning();
    let cap = MODULE_STATES_ALWAYS_ALLOWED.max(MAX_MODULE_GROWTH * decisions.supervisor.state_count());
    // The agent that failed last is likely to fail again.
    let mut suspect = 0;
    // What each agent saw when it last passed. Sending one of its own events changes nothing for it.
    let mut sufficient = vec![None; agents.len()];
    let mut test = |sent: &Alphabet| {
        budget.attempt(cap, |budget| {
            for agent in (suspect..agents.len()).chain(0..suspect) {
                let seen = agents[agent].alphabet().union(sent);
                if sufficient[agent].as_ref() != Some(&seen)
                    && let Some(demand) = demand(decisions, &seen, budget)?
                {
                    suspect = agent;
                    return Ok(Some(demand));
                }
                sufficient[agent] = Some(seen);
            }
            Ok(None)
        })
    };
    let mut demands: Vec<Alphabet> = Vec::new();
    let mut sent = Alphabet::default();
    let mut branches = tuning.coordination.communication_branches;
    for _ in 0..tuning.coordination.communication_sets.min(
        tuning.coordination.communication_transitions / (decisions.supervisor.transition_count() + 1) / 4,
    ) {
        match test(&sent)? {
            Some(None) => return Ok((sent, true)),
            Some(Some(demand)) => demands.push(demand),
            None => break,
        }
        let Some(smallest) = smallest_hitting_set(&demands, sent.len(), &mut branches) else { break };
        sent = smallest;
    }

    let mut enough = decisions.supervisor.alphabet().clone();
    let (likely, unlikely): (Vec<Event>, Vec<Event>) = enough.iter().partition(|&event| sent.contains(event));
    for event in unlikely.into_iter().chain(likely) {
        let fewer = enough.filter(|other| other != event);
        let meets_demands = demands.iter().all(|demand| demand.iter().any(|event| fewer.contains(event)));
        if meets_demands && test(&fewer)? == Some(None) {
            enough = fewer;
        }
    }
    let is_least = enough.len() <= sent.len();
    Ok((enough, is_least))
}

/// Two strings that look alike to an observer and call for opposite decisions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Confusion {
    /// After this one the event is allowed, or the string is marked.
    pub granted: Vec<Event>,
    /// After this one it is not, though the agents alone would have it so.
    pub refused: Vec<Event>,
    /// The event, or else the marking.
    pub event: Option<Event>,
}

/// Why the supervisor is not observable through the events in `seen`. The observation is a shortest one.
pub(super) fn confusion(
    decisions: &Decisions,
    seen: &Alphabet,
    budget: &Budget,
) -> Result<Option<Confusion>, Stopped> {
    let view = subsets(&decisions.supervisor, seen, budget)?;
    let Some(dilemma) = decisions.dilemma(&view) else { return Ok(None) };
    let observation = reach::string_to(&view.automaton, dilemma.subset, budget)?;
    let string_to = |goal: State| {
        let path = realize(
            &decisions.supervisor,
            seen,
            &observation,
            |state, whole| whole && state == goal,
            budget,
        )?;
        Ok(path.into_iter().flatten().map(|transition| transition.event).collect())
    };
    Ok(Some(Confusion {
        granted: string_to(dilemma.granting)?,
        refused: string_to(dilemma.refusing)?,
        event: dilemma.event,
    }))
}

/// Events of which an observer of `seen` must see one more, if it is confused.
fn demand(decisions: &Decisions, seen: &Alphabet, budget: &Budget) -> Result<Option<Alphabet>, Stopped> {
    Ok(confusion(decisions, seen, budget)?.map(|Confusion { granted, refused, .. }| {
        // Whatever can be shown as well without telling the two strings apart is of no help.
        let mut shown = seen.to_vec();
        let candidates: Alphabet =
            granted.iter().chain(&refused).copied().filter(|&e| !seen.contains(e)).collect();
        candidates.filter(|event| {
            shown.push(event);
            let is_shown = |event: &&Event| shown.contains(event);
            let tells = !granted.iter().filter(is_shown).eq(refused.iter().filter(is_shown));
            shown.truncate(shown.len() - usize::from(tells));
            tells
        })
    }))
}

/// A smallest set with an event of each demand, known to need `at_least` events. `None` means that the
/// branches ran out.
fn smallest_hitting_set(demands: &[Alphabet], at_least: usize, branches: &mut usize) -> Option<Alphabet> {
    (at_least..=demands.len()).find_map(|size| {
        // Each entry is a partial set, and the events that its earlier siblings have already tried.
        let mut stack: Vec<(Vec<Event>, Vec<Event>)> = vec![Default::default()];
        while let Some((chosen, mut tried)) = stack.pop() {
            *branches = branches.checked_sub(1)?;
            let unmet = demands.iter().filter(|demand| !chosen.iter().any(|&event| demand.contains(event)));
            let Some(tightest) = unmet.min_by_key(|demand| demand.len()) else {
                return Some(chosen.into_iter().collect());
            };
            for event in tightest.iter().filter(|_| chosen.len() < size) {
                if !tried.contains(&event) {
                    stack.push(([&chosen[..], &[event]].concat(), tried.clone()));
                    tried.push(event);
                }
            }
        }
        None
    })
}
