//! Solving a network with supervisors that are guards.
//!
//! Each constraint is solved in its own subnet. Then ever larger subnets are tested for conflict, and those that
//! block get a resolution: the merges of a plan, or else small pairs of subnets; and last each connected part of
//! the network. A subnet's supremal behaviour bounds the whole network's from above, so no step loses anything, and
//! once the whole is nonblocking it is the supremal behaviour.
//!
//! - Source: Pham and Seow, Theorem 2, with decision diagrams in place of observers.
//! - Requires: a controllable event has at most one outcome in each state.
//! - Cost: a synthesis for each constraint and each conflict, and a test of each connected part for blocking.

use std::sync::Arc;

use super::engines::string_to;
use super::listed_guards::{having, places};
use super::parts::{Maker, is_true};
use super::scope::{Scope, basic_scopes, connected, sharers};
use super::{Network, Part, Solution, engines};
use crate::automata::{Budget, Engine, Event, EventTable, Stopped};
use crate::coordination::network::sorted_set;
use crate::coordination::{CompositionFault, Merge, Plan, PlanNode, Purpose};
use crate::extended::{Expr, Role};
use crate::host::threads::*;
use crate::symbolic::Place;

struct Solver<'a> {
    maker: Maker<'a>,
    solution: Solution,
    /// The parts before this one were given, and are finished.
    first_new: usize,
}

/// The solution of a network, by a plan that passes [`Plan::check`] or without one.
pub fn solve(
    network: &Arc<Network>,
    plan: Option<&Plan>,
    events: &EventTable,
    budget: &Budget,
) -> Result<Solution, Stopped> {
    let (constraints, agents) = (0..network.constraints.len(), 0..network.agents.len());
    let mut solver =
        Solver::new(network, constraints.collect(), agents.collect(), plan.cloned(), events, budget);
    let scopes = basic_scopes(network, &solver.solution.constraints, &solver.solution.agents);
    solver.solve_basic(&scopes)?;
    match plan {
        Some(plan) => solver.follow(plan)?,
        None => solver.narrow_wide_parts()?,
    }
    for group in connected(scopes.iter().map(|(_, scope)| scope)) {
        solver.resolve_connected(&group, plan.is_none())?;
    }
    solver.finish()
}

/// The solution of one basic subnet.
pub fn solve_basic(
    network: &Arc<Network>,
    constraint: usize,
    events: &EventTable,
    budget: &Budget,
) -> Result<Solution, Stopped> {
    let plan = Plan::basic(constraint);
    let agents = network.outline.agents_of(constraint).to_vec();
    let mut solver = Solver::new(network, vec![constraint], agents, Some(plan), events, budget);
    solver.solve_basic(&basic_scopes(network, &[constraint], &[]))?;
    solver.finish()
}

/// The solution of two subnets, composed. They must pass [`Solution::check_composition`].
pub fn deconflict(
    left: &Solution,
    right: &Solution,
    events: &EventTable,
    budget: &Budget,
) -> Result<Solution, Stopped> {
    let constraints = sorted_set(left.constraints.iter().chain(&right.constraints).copied());
    let agents = sorted_set(left.agents.iter().chain(&right.agents).copied());
    let plan = Plan::merging([&left.plan, &right.plan].into_iter().flatten());
    let mut solver = Solver::new(&left.network, constraints, agents, Some(plan), events, budget);
    solver.solution.parts = [&left.parts[..], &right.parts].concat();
    solver.solution.merges = [&left.merges[..], &right.merges].concat();
    solver.first_new = solver.solution.parts.len();
    let scope = Scope::new(&left.network, solver.solution.constraints.clone(), &solver.solution.agents);
    solver.merge(vec![(scope, left.constraints.clone(), right.constraints.clone())])?;
    solver.finish()
}

impl Solution {
    /// Checks what [`deconflict`] requires: disjoint subnets of one network.
    pub fn check_composition(&self, other: &Solution) -> Result<(), CompositionFault> {
        if self.network.system != other.network.system {
            return Err(CompositionFault::OtherNetwork);
        }
        CompositionFault::check_disjoint(&self.constraints, &other.constraints)
    }
}

impl<'a> Solver<'a> {
    fn new(
        network: &'a Arc<Network>,
        constraints: Vec<usize>,
        agents: Vec<usize>,
        plan: Option<Plan>,
        events: &'a EventTable,
        budget: &'a Budget,
    ) -> Self {
        let (parts, merges) = (Vec::new(), Vec::new());
        let solution = Solution { network: Arc::clone(network), constraints, agents, parts, merges, plan };
        Solver { maker: Maker { network, events, budget }, solution, first_new: 0 }
    }

    fn has_failed(&self) -> bool {
        self.solution.failure().is_some()
    }

    fn solve_basic(&mut self, scopes: &[(Purpose, Scope)]) -> Result<(), Stopped> {
        let maker = self.maker;
        let parts = scopes.par_iter().map(|(purpose, scope)| maker.part(*purpose, scope, &[]));
        let mut parts = parts.collect::<Result<Vec<_>, _>>()?;
        parts.retain(|part| {
            !part.constraints.is_empty()
                || part.is_failure()
                || !part.guards.is_empty()
                || !is_true(&part.initial)
        });
        // An agent that blocks whatever is refused is at fault itself, and no constraint on it.
        let failed = parts.iter().filter(|part| part.is_failure() && !part.constraints.is_empty());
        for agent in sorted_set(failed.flat_map(|part| &part.agents).copied()) {
            let alone = Scope::new(maker.network, Vec::new(), &[agent]);
            if alone.agents == [agent] {
                parts.extend(Some(maker.part(Purpose::Agent(agent), &alone, &[])?).filter(Part::is_failure));
            }
        }
        self.solution.parts.extend(parts);
        Ok(())
    }

    /// A constraint on many agents, such as the one pallet of a line, can make each of them watch all the others for
    /// what their other constraints rule out anyway. It is then solved again, under those.
    fn narrow_wide_parts(&mut self) -> Result<(), Stopped> {
        if self.has_failed() {
            return Ok(());
        }
        let (maker, parts) = (self.maker, &self.solution.parts);
        let (wide, narrow): (Vec<usize>, Vec<usize>) =
            (0..parts.len()).partition(|&at| maker.is_wide(&parts[at]));
        let narrowed = wide.par_iter().map(|&at| {
            let (part, others) = (&parts[at], narrow.iter().map(|&at| &parts[at]));
            let is_beneath = |other: &&Part| !other.constraints.is_empty() && other.is_among(&part.agents);
            let earlier: Vec<&Part> = others.filter(is_beneath).collect();
            if earlier.is_empty() {
                return Ok(None);
            }
            let constraints =
                sorted_set(earlier.iter().chain([&part]).flat_map(|part| &part.constraints).copied());
            let new =
                maker.part(part.purpose, &Scope::new(maker.network, constraints, &part.agents), &earlier)?;
            // A failure is not this constraint's alone, and a resolution will say so.
            Ok((!new.is_failure() && maker.far_reads(&new) < maker.far_reads(part)).then_some((at, new)))
        });
        for (at, part) in narrowed.collect::<Result<Vec<_>, Stopped>>()?.into_iter().flatten() {
            self.solution.parts[at] = part;
        }
        Ok(())
    }

    fn follow(&mut self, plan: &Plan) -> Result<(), Stopped> {
        let mut rounds = vec![Vec::new(); plan.depth() + 1];
        plan.nodes.iter().zip(plan.heights()).for_each(|(&node, height)| rounds[height].push(node));
        for round in rounds {
            let merge = |node| {
                let PlanNode::Merge(left, right) = node else { return None };
                let [left, right] = [left, right].map(|side| sorted_set(plan.constraints_under(side)));
                let both = sorted_set(left.iter().chain(&right).copied());
                Some((Scope::new(self.maker.network, both, &[]), left, right))
            };
            let mut merges: Vec<_> = round.into_iter().filter_map(merge).collect();
            merges.sort_by_key(|(scope, ..)| scope.constraints[0]);
            self.merge(merges)?;
        }
        Ok(())
    }

    /// Makes merges that have no constraint in common, side by side.
    fn merge(&mut self, merges: Vec<(Scope, Vec<usize>, Vec<usize>)>) -> Result<(), Stopped> {
        if self.has_failed() {
            return Ok(());
        }
        let found = merges.par_iter().map(|(scope, ..)| self.maker.resolution(scope, &self.solution.parts));
        let found = found.collect::<Result<Vec<_>, _>>()?;
        for ((_, left, right), resolution) in merges.into_iter().zip(found) {
            let number = resolution.as_ref().map(|_| 0);
            self.solution.merges.push(Merge { left, right, product_size: (0, 0), resolution: number });
            self.solution.parts.extend(resolution);
        }
        Ok(())
    }

    fn resolve_connected(&mut self, group: &[&Scope], tries_pairs: bool) -> Result<(), Stopped> {
        let Maker { network, budget, .. } = self.maker;
        let whole = Scope::joining(network, group.iter().copied());
        let is_merged = |merge: &Merge| {
            let constraints = sorted_set(merge.left.iter().chain(&merge.right).copied());
            constraints == whole.constraints && network.outline.agents_of_all(&constraints) == whole.agents
        };
        let is_solved = |part: &Part| part.rests_on_others() && whole.is_that_of(part);
        if self.has_failed()
            || self.solution.merges.iter().any(is_merged)
            || self.solution.parts.iter().any(is_solved)
        {
            return Ok(());
        }
        if tries_pairs && group.len() > 2 {
            // A narrow network is soon tested. In a wide one, local conflicts would make that test slow.
            let is_narrow =
                whole.subnet.components.len() <= budget.tuning().coordination.tested_first_components;
            // Unless an engine is forced, a plain network is here because the cheap tests have failed.
            let is_doubted = network.is_plain && budget.tuning().engine == Engine::Automatic;
            if is_narrow
                && !is_doubted
                && self.maker.conflict(&whole, &whole.within(&self.solution.parts))?.is_none()
            {
                return Ok(());
            }
            self.resolve_pairs(group)?;
        }
        if !self.has_failed() {
            let resolution = self.maker.resolution(&whole, &self.solution.parts)?;
            self.solution.parts.extend(resolution);
        }
        Ok(())
    }

    /// Resolves the conflicts of two small subnets, whose modules need few messages.
    fn resolve_pairs(&mut self, group: &[&Scope]) -> Result<(), Stopped> {
        let Maker { network, budget, .. } = self.maker;
        let tuning = &budget.tuning().coordination;
        let bits: Vec<f64> = group.iter().map(|scope| scope.bits(&network.system)).collect();
        let mut pairs = Vec::new();
        for sharers in sharers(group) {
            for (at, &first) in sharers.iter().enumerate() {
                pairs.extend(
                    sharers[at + 1..].iter().take(tuning.pairs_per_subnet).map(|&second| [first, second]),
                );
            }
        }
        pairs.sort_by(|a, b| (bits[a[0]] + bits[a[1]]).total_cmp(&(bits[b[0]] + bits[b[1]])).then(a.cmp(b)));
        pairs.dedup();
        pairs.truncate(tuning.pairs_per_subnet * group.len());
        pairs.sort_unstable();
        let listing = budget.tuned(|tuning| {
            tuning.engine =
                if tuning.engine == Engine::Symbolic { Engine::Symbolic } else { Engine::Explicit }
        });
        let narrowed: Vec<&Part> = self.solution.parts.iter().filter(|part| part.rests_on_others()).collect();
        let test = |pair: [usize; 2]| {
            let scope = Scope::joining(network, pair.iter().map(|&at| group[at]));
            // A narrowed part has solved the pairs within it, and holds in no pair that reaches outside.
            let involves = |part: &&Part| {
                scope.constraints.iter().all(|at| part.constraints.binary_search(at).is_ok())
                    || scope.constraints.iter().any(|&at| part.purpose == Purpose::Constraint(at))
            };
            if scope.subnet.components.len() > tuning.paired_components || narrowed.iter().any(involves) {
                return Ok(None);
            }
            let parts = scope.within(&self.solution.parts);
            let test = |budget: &Budget| Maker { budget, ..self.maker }.conflict(&scope, &parts);
            match listing.attempt(tuning.checked_subnet_states, test)?.flatten() {
                Some(_) => self.maker.resolution(&scope, &self.solution.parts),
                None => Ok(None),
            }
        };
        let found = pairs.into_par_iter().map(test).collect::<Result<Vec<_>, Stopped>>()?;
        self.solution.parts.extend(found.into_iter().flatten());
        Ok(())
    }

    /// Lists the new parts that are small, puts all in order, and numbers the resolutions.
    fn finish(self) -> Result<Solution, Stopped> {
        let Solver { maker, mut solution, first_new } = self;
        let (parts, is_solvable) = (&solution.parts, solution.failure().is_none());
        let finished = (first_new..parts.len()).into_par_iter().map(|at| {
            let mut part =
                maker.listed(&parts[at], &parts[..at], is_solvable)?.unwrap_or_else(|| parts[at].clone());
            if is_solvable {
                part.conflict = string_of_the_whole(maker, &solution, at)?.or(part.conflict);
            }
            Ok(part)
        });
        let finished = finished.collect::<Result<Vec<_>, Stopped>>()?;
        solution.parts.splice(first_new.., finished);
        solution.parts.sort_by_key(|part| part.purpose.rank());
        let resolutions =
            solution.parts.iter_mut().filter(|part| matches!(part.purpose, Purpose::Resolution(_)));
        resolutions.zip(1..).for_each(|(part, number)| part.purpose = Purpose::Resolution(number));
        let conflicting = solution.merges.iter_mut().filter_map(|merge| merge.resolution.as_mut());
        conflicting.zip(1..).for_each(|(resolution, number)| *resolution = number);
        Ok(solution)
    }
}

/// In a small network, a string that all constraints allow and that leads a resolution's subnet into its conflict.
fn string_of_the_whole(
    maker: Maker,
    solution: &Solution,
    position: usize,
) -> Result<Option<Vec<Event>>, Stopped> {
    let (Maker { network, budget, .. }, part) = (maker, &solution.parts[position]);
    if part.conflict.is_none()
        || part.constraints == solution.constraints
        || network.constraints.len() > budget.tuning().coordination.small_network_constraints
    {
        return Ok(None);
    }
    let (scope, earlier) = (Scope::of_part(network, part), &solution.parts[..position]);
    let before = scope.under_guards(network, &scope.within(earlier), Role::Plant);
    let Some((_, state)) = engines::blocking(&before, budget)? else { return Ok(None) };
    let whole = Scope::new(network, solution.constraints.clone(), &solution.agents);
    let system = whole.under_guards(network, &whole.within(earlier), Role::Plant);
    let there = |place: Place| having(&before, place, place.value_in(&state));
    let goal = crate::symbolic::Condition::Formula(Expr::all(places(&before).map(there)));
    let goal = whole.subnet.guard(&scope.subnet.outward(&goal, &network.system));
    let search = |budget: &Budget| string_to(&system, goal, budget);
    Ok(budget.attempt(budget.tuning().coordination.replay_states, search)?.flatten())
}
