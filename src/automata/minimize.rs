//! State minimization.
//!
//! Two states are equivalent if the same strings can follow them, with the same marking and outputs. The
//! minimal automaton has one state for each class of reachable states. Blocks of states are split by the
//! sources of the transitions into other blocks, until none splits.
//!
//! - Source: Hopcroft, 1971, with partial transition functions.
//! - Requires: the automaton is deterministic.
//! - Cost: m log n, for m transitions and n states.

use rustc_hash::FxHashMap;

use super::reach::breadth_first;
use super::{Automaton, Budget, Event, Rows, State, StateSet, Stopped, Transition};

/// The automaton with the fewest states that has the same closed and marked languages and the same
/// outputs, numbered breadth first. A state that merges several takes the name of the first.
pub fn minimize(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Stopped> {
    let classes = equivalence_classes(automaton, budget)?;
    let mut meter = budget.meter("minimizing");
    let mut numbers = vec![u32::MAX; automaton.state_count()];
    let mut representatives = Vec::with_capacity(automaton.state_count());
    for state in breadth_first(automaton, |_| true, budget)? {
        let number = &mut numbers[classes[state.index()] as usize];
        if *number == u32::MAX {
            *number = representatives.len() as u32;
            representatives.push(state);
        }
    }
    let transitions = representatives.iter().map(|&state| automaton.row(state).len()).sum();
    let mut rows = Rows::with_capacity(representatives.len(), transitions);
    for &state in &representatives {
        meter.step()?;
        let merged =
            |t: &Transition| Transition { target: State(numbers[classes[t.target.index()] as usize]), ..*t };
        rows.push_row(automaton.row(state).iter().map(merged));
    }
    let marked = StateSet::matching(rows.len(), |state| automaton.is_marked(representatives[state.index()]));
    Ok(Automaton::from_rows(rows, marked, automaton.alphabet().clone())
        .labelled_like(automaton, &representatives))
}

/// For each state a number, equal for the states that have the same future.
fn equivalence_classes(automaton: &Automaton, budget: &Budget) -> Result<Vec<u32>, Stopped> {
    let mut meter = budget.meter("minimizing");
    meter.reserve(8 * automaton.transition_count() + 32 * automaton.state_count())?;
    let mut partition = Partition::by_kind(automaton);
    let ranks: FxHashMap<Event, u32> = automaton.alphabet().iter().zip(0..).collect();
    let incoming = automaton.incoming(|source, event| Some((ranks[&event], source)));
    let mut sources_by_event = vec![Vec::new(); ranks.len()];
    let mut events_met = Vec::with_capacity(ranks.len());
    // Transitions are partial, so every first block must serve as a splitter. After that, a split makes
    // the smaller half the new block, and only new blocks need to.
    let mut splitters: Vec<u32> = (0..partition.blocks.len() as u32).collect();
    splitters.sort_by_key(|&block| std::cmp::Reverse(partition.members(block).len()));
    while let Some(splitter) = splitters.pop() {
        if partition.blocks.len() == automaton.state_count() {
            break;
        }
        for &state in partition.members(splitter) {
            meter.step()?;
            for &(rank, source) in &incoming[state.index()] {
                let sources: &mut Vec<State> = &mut sources_by_event[rank as usize];
                if sources.is_empty() {
                    events_met.push(rank);
                }
                sources.push(source);
            }
        }
        for rank in events_met.drain(..) {
            let sources = &mut sources_by_event[rank as usize];
            meter.steps(sources.len())?;
            partition.split_off(sources, &mut splitters);
            sources.clear();
        }
    }
    Ok(partition.places.iter().map(|place| place.block).collect())
}

#[derive(Clone, Copy)]
struct Block {
    start: u32,
    end: u32,
    /// How many states at its front are being split off.
    picked: u32,
}

#[derive(Clone, Copy, Default)]
struct Place {
    block: u32,
    position: u32,
}

/// The states in one array, each block a range of it.
struct Partition {
    states: Vec<State>,
    places: Vec<Place>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

impl Partition {
    /// One block for each combination of marking and output.
    fn by_kind(automaton: &Automaton) -> Partition {
        let kind = |state: State| (automaton.is_marked(state), automaton.output(state));
        let mut states: Vec<State> = automaton.states().collect();
        states.sort_by_key(|&state| kind(state));
        let mut places = vec![Place::default(); states.len()];
        let mut blocks = Vec::new();
        let mut start = 0;
        for members in states.chunk_by(|&a, &b| kind(a) == kind(b)) {
            for (position, state) in (start..).zip(members) {
                places[state.index()] = Place { block: blocks.len() as u32, position };
            }
            blocks.push(Block { start, end: start + members.len() as u32, picked: 0 });
            start += members.len() as u32;
        }
        Partition { states, places, blocks, touched: Vec::new() }
    }

    fn members(&self, block: u32) -> &[State] {
        let Block { start, end, .. } = self.blocks[block as usize];
        &self.states[start as usize..end as usize]
    }

    /// Parts each block into the states that are listed, once each, and those that are not.
    fn split_off(&mut self, listed: &[State], new_blocks: &mut Vec<u32>) {
        for &state in listed {
            let Place { block: id, position } = self.places[state.index()];
            let block = &mut self.blocks[id as usize];
            if block.end - block.start == 1 {
                continue;
            }
            if block.picked == 0 {
                self.touched.push(id);
            }
            let front = block.start + block.picked;
            block.picked += 1;
            self.places[self.states[front as usize].index()].position = position;
            self.places[state.index()].position = front;
            self.states.swap(front as usize, position as usize);
        }
        while let Some(id) = self.touched.pop() {
            let block = &mut self.blocks[id as usize];
            let middle = block.start + std::mem::take(&mut block.picked);
            if middle == block.end {
                continue;
            }
            let (start, end) = if middle - block.start <= block.end - middle {
                (std::mem::replace(&mut block.start, middle), middle)
            } else {
                (middle, std::mem::replace(&mut block.end, middle))
            };
            let new = self.blocks.len() as u32;
            self.blocks.push(Block { start, end, picked: 0 });
            for state in &self.states[start as usize..end as usize] {
                self.places[state.index()].block = new;
            }
            new_blocks.push(new);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::{self, Plain};

    #[test]
    fn the_result_keeps_the_languages_and_has_no_two_equivalent_states() {
        oracle::for_seeds(600, |random| {
            let density = [0.6, 0.9, 1.0][random.usize(..3)];
            let automaton = oracle::random_automaton(random, 9, &[1, 2], density);
            let minimal = Plain::of(&minimize(&automaton, &Budget::default()).unwrap());
            assert!(minimal.same_languages(&Plain::of(&automaton)));
            assert_eq!(minimal, minimal.starting_at(0), "numbered breadth first");
            for p in 0..minimal.rows.len() {
                assert!((0..p).all(|q| !minimal.starting_at(p).same_languages(&minimal.starting_at(q))));
            }
        });
    }
}
