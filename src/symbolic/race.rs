//! Doing one job under several orders of the places, and by several methods, until the first is done.
//!
//! No rule tells which order is good, and a bad one can cost a million times as much. So attempts climb a ladder
//! of allowances, each twice the one before, and go on from where they were halted. In each round each method's
//! leader, which has come furthest for its steps, climbs one rung. The others follow at a distance, and a new one
//! joins. The losers together thus cost a few times as much as the winner at most, and use the other cores.
//!
//! Only steps are counted, so the result depends neither on the clock nor on the number of threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use num_bigint::BigUint;

use super::Place;
use super::diagram::varying_places;
use super::kernel::{Forest, Halt, Set, Work, on_deep_stack};
use super::model::Model;
use super::order::Ties;
use super::outline::Outline;
use super::space::Space;
use crate::automata::{Budget, Event, Reason, Stopped};
use crate::extended::System;
use crate::host::threads;

/// The attempts of one method that are kept.
const RIVALS: usize = 3;
/// The highest rung on which a new attempt is judged.
const TRIAL_RUNG: usize = 4;
/// Above this rung memory matters, and the attempts that are behind get a smaller share.
const HIGH_RUNG: usize = 6;

/// Work on a model that can be halted, and then goes on.
pub trait Job: Send + Sync + Sized {
    type Result;

    fn advance(&mut self, space: &mut Space, model: &Model) -> Work<()>;

    /// How many stages are done, and the set that the present one is adding to.
    fn progress(&self) -> (usize, Set);

    /// The stages that it has done, with each set carried over to the reverse order.
    fn mirrored(&self, mirror: impl FnMut(Set) -> Work<Set>) -> Work<Self>;

    /// Only the winner gets here. It runs on the caller's stack, with no bound on its steps.
    fn result(self, space: &mut Space, model: &Model) -> Result<Self::Result, Stopped>;
}

/// What all attempts share.
struct Course<'a> {
    outline: &'a Outline<'a>,
    ties: Ties,
    is_forced: &'a (dyn Fn(Event) -> bool + Sync),
    budget: &'a Budget,
    /// The steps of the lowest rung.
    first_steps: u64,
    /// The fewest steps that an attempt took in this round to finish.
    record: &'a AtomicU64,
}

/// Where an attempt gets its order.
enum Source {
    Given(Arc<[Place]>),
    /// It searches for this many steps.
    Search {
        seed: u64,
        steps: u64,
    },
}

struct Attempt<'a, J> {
    method: usize,
    source: Source,
    space: Option<Space<'a>>,
    model: Option<Model>,
    job: J,
    /// On each rung that it has climbed: the stages done, and the states found in the next.
    marks: Vec<(usize, BigUint)>,
    /// The rung that it climbs to in this round.
    goal: usize,
    /// The most stages that it has been offered by the attempt with the reverse order.
    offered: usize,
}

/// `job` is given a number below `methods`, by which it chooses its method.
pub fn race<J: Job>(
    system: &System,
    is_forced: &(dyn Fn(Event) -> bool + Sync),
    methods: usize,
    job: impl Fn(usize) -> J,
    budget: &Budget,
) -> Result<J::Result, Stopped> {
    race_in(None, system, is_forced, methods, job, budget)
}

/// The same. If an order is given, only it and its reverse take part.
pub fn race_in<J: Job>(
    order: Option<&Arc<[Place]>>,
    system: &System,
    is_forced: &(dyn Fn(Event) -> bool + Sync),
    methods: usize,
    job: impl Fn(usize) -> J,
    budget: &Budget,
) -> Result<J::Result, Stopped> {
    let tuning = budget.tuning();
    let widest = tuning.diagrams.level_values;
    if varying_places(system)
        .any(|place| place.bounds(system).1.abs_diff(place.bounds(system).0) >= widest as u64)
    {
        return Err(Stopped { reason: Reason::States(widest), progress: budget.progress() });
    }
    let (outline, ties) = on_deep_stack(varying_places(system).count(), || {
        let outline = Outline::of(system);
        let ties = Ties::of(&outline);
        (outline, ties)
    });
    let first_steps = tuning.diagrams.first_attempt_steps * (1 + outline.actions.len() as u64 / 1000);
    let course =
        Course { outline: &outline, ties, is_forced, budget, first_steps, record: &AtomicU64::new(0) };
    let orders = match order {
        Some(order) => [order.clone(), order.iter().rev().copied().collect()],
        None => course.ties.arranged(budget)?,
    };
    let mut attempts: Vec<Attempt<J>> = Vec::new();
    // Once a limit has ended one attempt, no more join. Otherwise the race would never give up.
    let (mut round, mut is_open) = (0, true);
    loop {
        if !hand_over(&mut attempts, first_steps + tuning.diagrams.mirror_steps) {
            rank(&mut attempts, round);
            let may_join =
                |source: &Source| is_open && (order.is_none() || matches!(source, Source::Given(_)));
            let joining = newcomers(round, methods, &orders, first_steps).into_iter();
            for (method, source) in joining.filter(|(_, source)| may_join(source)) {
                let goal = round.saturating_sub(2).min(TRIAL_RUNG);
                attempts.push(Attempt {
                    method,
                    source,
                    space: None,
                    model: None,
                    job: job(method),
                    marks: Vec::new(),
                    goal,
                    offered: 0,
                });
            }
            round += 1;
        }
        let running = attempts.len();
        if let Some(winner) = run_round(&mut attempts, &course)? {
            let Attempt { space, model, job, .. } = attempts.swap_remove(winner);
            drop(attempts);
            let (mut space, model) = space.zip(model).expect("the winner has started");
            course.record.store(u64::MAX, Relaxed);
            space.forest.halt_at(u64::MAX);
            return job.result(&mut space, &model);
        }
        is_open &= attempts.len() == running;
    }
}

/// The attempts that join in a round, each with its method.
fn newcomers(
    round: usize,
    methods: usize,
    orders: &[Arc<[Place]>; 2],
    first_steps: u64,
) -> Vec<(usize, Source)> {
    let [same, reversed] = orders.each_ref().map(|order| move || Source::Given(order.clone()));
    let search =
        Source::Search { seed: round as u64, steps: first_steps << round.saturating_sub(2).min(TRIAL_RUNG) };
    match round {
        0 => vec![(0, same())],
        1 => (1..methods).map(|method| (method, same())).chain([(0, reversed())]).collect(),
        2 => (1..methods).map(|method| (method, reversed())).chain([(0, search)]).collect(),
        _ => vec![(if round % 3 == 2 { methods - 1 } else { 0 }, search)],
    }
}

/// Along a production line, going forwards is cheap under one order and going backwards under its reverse. So an
/// attempt takes over the stages that its reverse has done, and climbs one more rung. This tells whether one did.
fn hand_over<J: Job>(attempts: &mut [Attempt<J>], steps: u64) -> bool {
    let mut has_handed = false;
    let count = attempts.len();
    for (from, to) in (0..count * count).map(|pair| (pair / count, pair % count)) {
        let Ok([giver, taker]) = attempts.get_disjoint_mut([from, to]) else { continue };
        let (Some(theirs), Some(own), Some(_)) = (&giver.space, &mut taker.space, &taker.model) else {
            continue;
        };
        let stages = giver.job.progress().0;
        let is_news = giver.method == taker.method && stages > taker.job.progress().0.max(taker.offered);
        let is_reverse = matches!((&giver.source, &taker.source), (Source::Given(_), Source::Given(_)));
        if !is_news || !is_reverse {
            continue;
        }
        taker.offered = stages;
        own.forest.halt_at(u64::MAX);
        let levels = own.levels_for(theirs);
        let carry =
            |forest: &mut Forest| giver.job.mirrored(|set| forest.carried(&theirs.forest, set, &levels));
        match on_deep_stack(levels.len(), || own.forest.within_steps(steps, carry)) {
            Ok(Some(job)) => (taker.job, taker.goal, has_handed) = (job, taker.marks.len(), true),
            Ok(None) => {}
            // A limit is met again in the next round, which knows what to do about it.
            Err(Halt) => _ = own.forest.recover(),
        }
    }
    has_handed
}

/// Puts the attempts of each method in order of merit, drops the worst, and gives the others their goals.
fn rank<J>(attempts: &mut Vec<Attempt<J>>, round: usize) {
    // Two are compared on the highest rung that both have climbed. That is no total order, so it is not sorted by.
    let is_ahead = |a: &Attempt<J>, b: &Attempt<J>| match a.marks.iter().zip(&b.marks).next_back() {
        Some((own, other)) if a.method == b.method => own > other,
        _ => a.method < b.method,
    };
    for next in 1..attempts.len() {
        let place = (0..next).find(|&at| is_ahead(&attempts[next], &attempts[at])).unwrap_or(next);
        attempts[place..=next].rotate_right(1);
    }
    let (mut method, mut place) = (0, 0);
    attempts.retain_mut(|attempt| {
        place = if attempt.method == method { place + 1 } else { 1 };
        method = attempt.method;
        let is_sidelined = round > HIGH_RUNG && (method, place) != (0, 1);
        attempt.goal = round.saturating_sub(2 * (place - 1) + if is_sidelined { 2 } else { 0 });
        place <= RIVALS
    });
}

/// Lets each attempt climb, and gives the one that finished in the fewest steps.
fn run_round<'a, J: Job>(
    attempts: &mut Vec<Attempt<'a, J>>,
    course: &Course<'a>,
) -> Result<Option<usize>, Stopped> {
    course.record.store(u64::MAX, Relaxed);
    let run = |attempt: &mut Attempt<'a, J>| on_deep_stack(course.ties.places(), || attempt.climb(course));
    let outcomes = each(attempts, &run);
    let finishes = outcomes.iter().enumerate().filter_map(|(at, outcome)| Some((outcome.ok()??, at)));
    if let Some((_, winner)) = finishes.min() {
        return Ok(Some(winner));
    }
    let stops = || outcomes.iter().filter_map(|outcome| outcome.err());
    if let Some(stop) = stops().find(|stop| stop.reason == Reason::Cancelled) {
        return Err(stop);
    }
    // Memory is shared, so the others make room for the leader. A limit on nodes is each attempt's own.
    if attempts.len() > 1 && stops().any(|stop| matches!(stop.reason, Reason::Memory(_))) {
        attempts.truncate(1);
        return Ok(None);
    }
    let mut outcome = outcomes.iter();
    attempts.retain(|_| outcome.next().is_some_and(Result::is_ok));
    stops().next().filter(|_| attempts.is_empty()).map_or(Ok(None), Err)
}

fn each<A: Send, T: Send>(items: &mut [A], work: &(impl Fn(&mut A) -> T + Sync)) -> Vec<T> {
    if items.len() < 2 {
        return items.iter_mut().map(work).collect();
    }
    let (first, second) = items.split_at_mut(items.len() / 2);
    let (mut first, second) = threads::join(|| each(first, work), || each(second, work));
    first.extend(second);
    first
}

impl<'a, J: Job> Attempt<'a, J> {
    /// Works up to its goal. If it finishes, it gives the steps that it took in this round.
    fn climb(&mut self, course: &Course<'a>) -> Result<Option<u64>, Stopped> {
        let Course { outline, budget, record, .. } = *course;
        let (space, spent) = match (&mut self.space, &self.source) {
            (Some(space), _) => (space, 0),
            (none, Source::Given(order)) => {
                (none.insert(Space::new(outline.system, order.clone(), budget, record)), 0)
            }
            (none, &Source::Search { seed, steps }) => {
                let Some(order) = course.ties.searched(seed, steps, budget, record)? else { return Ok(None) };
                (none.insert(Space::new(outline.system, order, budget, record)), steps)
            }
        };
        space.forest.start_lap(spent);
        while self.marks.len() <= self.goal {
            let (model, job) = (&mut self.model, &mut self.job);
            space.forest.halt_at(course.first_steps.saturating_mul(1 << self.marks.len().min(60)));
            let work = match model {
                Some(model) => job.advance(space, model),
                None => Model::new(space, outline, course.is_forced)
                    .and_then(|new| job.advance(space, model.insert(new))),
            };
            let lap = space.forest.lap();
            if let Err(Halt) = work {
                space.forest.recover()?;
            } else {
                record.fetch_min(lap, Relaxed);
                return Ok(Some(lap));
            }
            if lap > record.load(Relaxed) {
                break;
            }
            let (stages, found) = job.progress();
            self.marks.push((stages + usize::from(model.is_some()), space.forest.count_states(found)));
        }
        Ok(None)
    }
}
