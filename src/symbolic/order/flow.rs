//! How soon each place can first change: along a production line, its position in the line.
//!
//! It is a breadth-first search in which guards are ignored, and a component stays at every location that it
//! has ever reached. It takes time linear in the edges.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automata::State;
use crate::symbolic::Place;
use crate::symbolic::outline::Outline;

/// The stretch of a line that a place serves.
#[derive(Clone, Copy)]
pub struct Span {
    /// The number of events that must come before it changes.
    pub first: usize,
    /// The greatest such number of a place that changes together with it.
    pub last: usize,
}

/// For each place that changes.
pub fn spans(outline: &Outline) -> FxHashMap<Place, Span> {
    let times = first_changes(outline);
    let mut spans = FxHashMap::default();
    for action in &outline.actions {
        let timed = || action.changed.iter().filter_map(|place| Some((*place, *times.get(place)?)));
        let last = timed().map(|(_, time)| time).max().unwrap_or(0);
        for (place, first) in timed() {
            let span = spans.entry(place).or_insert(Span { first, last });
            span.last = span.last.max(last);
        }
    }
    spans
}

fn first_changes(outline: &Outline) -> FxHashMap<Place, usize> {
    // The edges by their sources: each with its event's position, and its target.
    let mut leaving: FxHashMap<(usize, State), Vec<(usize, State)>> = FxHashMap::default();
    for (position, action) in outline.actions.iter().enumerate() {
        for part in &action.parts {
            for &(source, edge) in &part.edges {
                leaving.entry((part.component, source)).or_default().push((position, edge.target));
            }
        }
    }
    let mut waiting = VecDeque::new();
    for (component, own) in outline.system.components.iter().enumerate() {
        let initial = (0..).zip(&own.locations).filter(|(_, location)| !location.initial.is(false));
        waiting.extend(initial.map(|(at, _)| ((component, State(at)), 0)));
    }
    // For each event: how many components do not offer it yet, and where the others would go.
    let mut events = Vec::from_iter(outline.actions.iter().map(|action| (action.parts.len(), Vec::new())));
    let (mut offers, mut times) = (FxHashSet::default(), FxHashMap::default());
    while let Some((at, time)) = waiting.pop_front() {
        for (position, target) in leaving.remove(&at).unwrap_or_default() {
            let (missing, targets) = &mut events[position];
            targets.push((at.0, target));
            if offers.insert((position, at.0)) {
                *missing -= 1;
                for &place in outline.actions[position].changed.iter().take_while(|_| *missing == 0) {
                    times.entry(place).or_insert(time);
                }
            }
            if *missing == 0 {
                waiting.extend(targets.drain(..).map(|target| (target, time + 1)));
            }
        }
    }
    times
}
