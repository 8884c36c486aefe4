//! The paper's method: solve each basic subnet, then compose subnets in the order of a plan.
//!
//! - Source: Pham and Seow, Theorem 2.
//! - Requires: the plan fits the network.
//! - Cost: that of the basic subnets and of the merges. Independent ones run on parallel threads.

use std::sync::Arc;

use super::basic::{supervision_for_constraint, supervisions_for_free_agents};
use super::merge::{Merged, Merger, Solved};
use super::network::sorted_set;
use super::supervision::{Supervision, finish};
use super::{Merge, Network, Plan, PlanNode, Solution};
use crate::automata::{Automaton, Budget, EventTable, Stopped};
use crate::host::threads::*;

/// What following a plan gives, before there are modules.
#[derive(Default)]
pub(super) struct Followed {
    pub(super) supervisions: Vec<Supervision>,
    merges: Vec<Merge>,
    /// The subnets that were not merged any further.
    roots: Vec<Solved>,
}

/// Finds every supervisor that the plan calls for, up to the first that is empty.
pub(super) fn follow(
    network: &Network,
    plan: &Plan,
    events: &EventTable,
    budget: &Budget,
) -> Result<Followed, Stopped> {
    let merger = Merger { network, events, budget };
    let mut rounds = vec![Vec::new(); plan.depth() + 1];
    plan.heights().into_iter().enumerate().for_each(|(node, height)| rounds[height].push(node));
    let mut solved: Vec<Option<Solved>> = plan.nodes.iter().map(|_| None).collect();
    let mut followed = Followed::default();
    for round in rounds {
        let jobs: Vec<(usize, Vec<Solved>)> = round
            .into_iter()
            .map(|node| match plan.nodes[node] {
                PlanNode::Basic(_) => (node, Vec::new()),
                PlanNode::Merge(left, right) => {
                    (node, [left, right].iter().filter_map(|&side| solved[side].take()).collect())
                }
            })
            .collect();
        let run = |(node, sides): (usize, Vec<Solved>)| match plan.nodes[node] {
            PlanNode::Basic(constraint) => {
                let supervision = supervision_for_constraint(network, constraint, events, budget)?;
                let behaviour = supervision.decisions.supervisor.clone();
                Ok((node, Solved::with_behaviour(vec![constraint], behaviour), Some(supervision), None))
            }
            PlanNode::Merge(..) => {
                let Merged { solved, resolution, merge } = merger.merge(&sides[0], &sides[1])?;
                Ok((node, solved, resolution, Some(merge)))
            }
        };
        let mut results = jobs.into_par_iter().map(run).collect::<Result<Vec<_>, Stopped>>()?;
        results.sort_by_key(|(_, subnet, ..)| subnet.constraints[0]);
        let known = followed.supervisions.len();
        for (node, subnet, supervision, merge) in results {
            solved[node] = Some(subnet);
            followed.supervisions.extend(supervision);
            followed.merges.extend(merge);
        }
        if followed.supervisions[known..].iter().any(Supervision::is_failure) {
            break;
        }
    }
    followed.roots = solved.into_iter().flatten().collect();
    Ok(followed)
}

/// Completes a solution whose plan, and earlier parts and merges, are in place. A subnet's solution keeps
/// its abstraction, for when it is composed with another.
fn complete(
    mut solution: Solution,
    followed: Followed,
    events: &EventTable,
    budget: &Budget,
) -> Result<Solution, Stopped> {
    finish(&mut solution, followed.supervisions, events, budget)?;
    solution.merges.extend(followed.merges);
    let conflicting = solution.merges.iter_mut().filter_map(|merge| merge.resolution.as_mut());
    conflicting.zip(1..).for_each(|(resolution, number)| *resolution = number);
    let mut abstraction: Vec<Automaton> = Vec::new();
    if solution.constraints.len() < solution.network.constraints().len() {
        for root in &followed.roots {
            abstraction.extend(Merger { network: &solution.network, events, budget }.abstraction(root)?);
        }
    }
    Ok(Solution { abstraction, ..solution })
}

/// The solution of one basic subnet: `CMBasicSubnet`.
pub fn solve_basic(
    network: &Arc<Network>,
    constraint: usize,
    events: &EventTable,
    budget: &Budget,
) -> Result<Solution, Stopped> {
    let plan = Plan::basic(constraint);
    let followed = follow(network, &plan, events, budget)?;
    complete(Solution::of_subnet(network, vec![constraint], plan), followed, events, budget)
}

/// The solution of two subnets of one network, composed: `DeconflictSubnet`. They must have no
/// constraint in common. If either has no solution, neither has the whole.
pub fn deconflict(
    left: &Solution,
    right: &Solution,
    events: &EventTable,
    budget: &Budget,
) -> Result<Solution, Stopped> {
    let plan = Plan::merging([&left.plan, &right.plan].into_iter().flatten());
    let constraints = sorted_set(left.constraints.iter().chain(&right.constraints).copied());
    let mut solution = Solution::of_subnet(&left.network, constraints, plan);
    solution.parts = [&left.parts[..], &right.parts].concat();
    solution.merges = [&left.merges[..], &right.merges].concat();
    if solution.failure().is_some() {
        return complete(solution, Followed::default(), events, budget);
    }
    let side = |side: &Solution| Solved::with_abstraction(side.constraints.clone(), side.abstraction.clone());
    let merger = Merger { network: &left.network, events, budget };
    let Merged { solved, resolution, merge } = merger.by_observers(&side(left), &side(right))?;
    let supervisions = resolution.into_iter().collect();
    complete(solution, Followed { supervisions, merges: vec![merge], roots: vec![solved] }, events, budget)
}

/// The solution of a network by the paper's whole method. The plan must pass [`Plan::check`].
pub fn solve_by_plan(
    network: &Arc<Network>,
    plan: &Plan,
    events: &EventTable,
    budget: &Budget,
) -> Result<Solution, Stopped> {
    shared_out(network, Some(plan), supervisions(network, Some(plan), events, budget)?, events, budget)
}

/// Every supervisor that a network needs, by a plan or without one.
pub(super) fn supervisions(
    network: &Network,
    plan: Option<&Plan>,
    events: &EventTable,
    budget: &Budget,
) -> Result<Followed, Stopped> {
    let Some(plan) = plan else {
        let supervisions = super::adaptive::supervisions(network, events, budget)?;
        return Ok(Followed { supervisions, ..Followed::default() });
    };
    let mut followed = follow(network, plan, events, budget)?;
    followed.supervisions.extend(supervisions_for_free_agents(network, events, budget)?);
    Ok(followed)
}

/// The solution of a network that has these supervisors.
pub(super) fn shared_out(
    network: &Arc<Network>,
    plan: Option<&Plan>,
    followed: Followed,
    events: &EventTable,
    budget: &Budget,
) -> Result<Solution, Stopped> {
    complete(Solution { plan: plan.cloned(), ..Solution::of_network(network) }, followed, events, budget)
}
