//! Orders of a system's places that are likely to keep its diagrams small.
//!
//! Places that an event or a condition ties together should be close. Only those ties and the places' sizes
//! count: names play no part, and the order of declarations decides only between places that look alike.
//! `arrangement` finds such an order quickly, and `annealing` improves it where the work proves hard.

mod annealing;
mod arrangement;
mod flow;
mod reading;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::Place;
use super::diagram::varying_places;
use super::outline::{Outline, places_of};
use crate::automata::{Budget, Meter, Stopped, Tuning};
use crate::extended::RuleKind;
use annealing::Effects;
use arrangement::{Hypergraph, Net};
use flow::Span;
use reading::{effects_of, phrases};

/// Rounds in which each place's colour takes in those of its neighbours.
const COLOURING_ROUNDS: usize = 4;

/// The arrangements of which the best is taken.
const TRIES: usize = 4;
/// Annealing weighs this many effects in the time of one step on diagrams.
const EFFECTS_PER_STEP: u64 = 24;
const TASK: &str = "choosing an order for the decision diagrams";

/// The ties between the places of a system.
pub struct Ties {
    /// By vertex.
    places: Vec<Place>,
    graph: Hypergraph,
    effects: Effects,
    /// By vertex, when it can change.
    spans: Vec<Option<Span>>,
}

impl Ties {
    pub fn of(outline: &Outline) -> Ties {
        let system = outline.system;
        let places: Vec<Place> = varying_places(system).collect();
        let mut nets = Vec::new();
        let mut tie = |tied: &mut dyn Iterator<Item = &Place>, weight| {
            nets.push(Net {
                members: tied.filter_map(|place| places.binary_search(place).ok()).collect(),
                weight,
            });
        };
        for action in outline.actions.iter().filter(|action| !action.changed.is_empty()) {
            tie(&mut action.touched(system).iter(), 2);
            tie(&mut action.changed.iter(), 2);
        }
        outline.invariants.iter().for_each(|entry| tie(&mut places_of(entry.1).iter(), 8));
        let ends = outline.conditions(RuleKind::Marked).chain(outline.conditions(RuleKind::Initial));
        ends.for_each(|condition| tie(&mut places_of(condition).iter(), 2));
        let phrases = phrases(outline);
        phrases.iter().for_each(|phrase| tie(&mut phrase.iter(), 2));
        let graph = Hypergraph::new(vec![1; places.len()], nets);

        let colours = colours(
            &graph,
            places
                .iter()
                .map(|place| place.bounds(system))
                .map(|(least, greatest)| scrambled(greatest.abs_diff(least)))
                .collect(),
        );
        let mut by_colour = Vec::from_iter(0..places.len());
        by_colour.sort_by_key(|&vertex| colours[vertex]);
        let ranks: FxHashMap<usize, usize> = by_colour.iter().copied().zip(0..).collect();
        let renumbered =
            |net: &Net| Net { members: net.members.iter().map(|member| ranks[member]).collect(), ..*net };
        let mut effects: Vec<_> = outline
            .actions
            .iter()
            .filter(|action| !action.changed.is_empty())
            .map(|action| effects_of(action, outline))
            .collect();
        let conditions = outline
            .invariants
            .iter()
            .map(|entry| entry.1)
            .chain(outline.conditions(RuleKind::Marked))
            .chain(outline.conditions(RuleKind::Initial));
        let conditions = conditions.map(places_of).chain(phrases);
        effects.extend(
            conditions.zip(0..).map(|(read, number)| read.into_iter().map(|place| (place, number)).collect()),
        );
        let vertex = |(place, effect)| Some((ranks[&places.binary_search(&place).ok()?], effect));
        let effects = effects.into_iter().map(|own| own.into_iter().filter_map(vertex).collect()).collect();
        let spans = flow::spans(outline);
        Ties {
            spans: by_colour.iter().map(|&vertex| spans.get(&places[vertex]).copied()).collect(),
            effects: Effects::new(places.len(), effects),
            graph: Hypergraph::new(vec![1; places.len()], graph.nets.iter().map(renumbered).collect()),
            places: by_colour.into_iter().map(|vertex| places[vertex]).collect(),
        }
    }

    /// How many places there are.
    pub fn places(&self) -> usize {
        self.places.len()
    }

    /// An order that is quick to find, from the top level down; and its reverse, for going backwards.
    pub fn arranged(&self, budget: &Budget) -> Result<[Arc<[Place]>; 2], Stopped> {
        let vertices = self.arrangement(&mut Rng::with_seed(0), &mut budget.meter(TASK))?;
        let reversed = vertices.iter().rev().copied().collect();
        let orders = self.along_a_line(&vertices, budget.tuning()).unwrap_or([vertices, reversed]);
        Ok(orders.map(|order| order.into_iter().map(|vertex| self.places[vertex]).collect()))
    }

    /// Short ties fold a line whose ends are tied, and then work flows both up and down the levels. Saturation is
    /// far faster where it all flows up, even if the ties are somewhat longer.
    fn along_a_line(&self, arranged: &[usize], tuning: &Tuning) -> Option<[Vec<usize>; 2]> {
        let first = |vertex: usize| self.spans[vertex].map(|span| span.first);
        if !arranged.iter().any(|&vertex| first(vertex) >= Some(tuning.diagrams.line_events)) {
            return None;
        }
        let mut along = arranged.to_vec();
        along.sort_by_key(|&vertex| std::cmp::Reverse(first(vertex)));
        let along = self.graph.refined(along);
        if 2 * self.graph.cost(&along) > 5 * self.graph.cost(arranged) {
            return None;
        }
        // A place that distant stations share, such as a tool, must lie with the lower one. Above it, each part
        // that passed there would have all levels in between closed anew.
        let is_shared = |vertex: &usize| {
            self.spans[*vertex].is_some_and(|span| span.last - span.first >= tuning.diagrams.shared_events)
        };
        let (shared, stations): (Vec<usize>, Vec<usize>) = along.into_iter().partition(is_shared);
        let mut times = Vec::from_iter(stations.iter().map(|&vertex| first(vertex)));
        times.sort_unstable_by(|a, b| b.cmp(a));
        let with_shared_at = |time: fn(Span) -> usize| {
            let position = |vertex: usize| times.partition_point(|&own| own > self.spans[vertex].map(time));
            let mut all = Vec::from_iter(shared.iter().map(|&vertex| (position(vertex), vertex)));
            all.extend(stations.iter().copied().enumerate());
            all.sort_by_key(|entry| entry.0);
            all.into_iter().map(|entry| entry.1)
        };
        Some([with_shared_at(|span| span.first).collect(), with_shared_at(|span| span.last).rev().collect()])
    }

    /// An order that takes about as long to find as this many steps on diagrams. `None` means that the search
    /// was given up, since `allowance` fell below them.
    pub fn searched(
        &self,
        seed: u64,
        steps: u64,
        budget: &Budget,
        allowance: &AtomicU64,
    ) -> Result<Option<Arc<[Place]>>, Stopped> {
        let (mut random, mut meter) = (Rng::with_seed(seed), budget.meter(TASK));
        let is_wanted = || steps <= allowance.load(Relaxed);
        if !is_wanted() {
            return Ok(None);
        }
        let start = self.arrangement(&mut random, &mut meter)?;
        let moves = (steps * EFFECTS_PER_STEP / self.effects.size.max(1) as u64) as usize;
        let goes_on = || meter.steps(self.effects.size).map(|()| is_wanted());
        let vertices = self.effects.anneal(start, moves, &mut random, goes_on)?;
        Ok(is_wanted().then(|| vertices.into_iter().map(|vertex| self.places[vertex]).collect()))
    }

    /// The best of a few arrangements.
    fn arrangement(&self, random: &mut Rng, meter: &mut Meter) -> Result<Vec<usize>, Stopped> {
        let tries = (0..TRIES).map(|_| meter.steps(self.effects.size).map(|()| self.graph.arrange(random)));
        let tries = tries.collect::<Result<Vec<_>, _>>()?;
        let mut best = tries.into_iter().min_by_key(|order| self.graph.cost(order)).expect("there is a try");
        // Saturation does best where events start low.
        let mut positions = vec![0; best.len()];
        best.iter().enumerate().for_each(|(position, &vertex)| positions[vertex] = position as i64);
        let lean = |net: &Net| {
            let ends = net.members.iter().map(|&member| positions[member]);
            let (first, last) = ends.fold((i64::MAX, 0), |(first, last), at| (first.min(at), last.max(at)));
            net.weight * (first + last + 1 - best.len() as i64)
        };
        if self.graph.nets.iter().map(lean).sum::<i64>() < 0 {
            best.reverse();
        }
        Ok(best)
    }
}

/// A hash that is the same on every platform.
fn scrambled(number: u64) -> u64 {
    Rng::with_seed(number).u64(..)
}

/// Colour refinement: vertices get one colour only if their surroundings look alike.
fn colours(graph: &Hypergraph, mut colours: Vec<u64>) -> Vec<u64> {
    for _ in 0..COLOURING_ROUNDS {
        let mut next: Vec<u64> = colours.iter().map(|colour| scrambled(!colour)).collect();
        for net in &graph.nets {
            let sum = net.members.iter().fold(0, |sum: u64, &member| sum.wrapping_add(colours[member]));
            let colour = scrambled(sum ^ net.weight as u64);
            net.members.iter().for_each(|&member| next[member] = next[member].wrapping_add(colour));
        }
        colours = next;
    }
    colours
}
