//! The symbolic engine: synthesis and its checks on decision diagrams, which never lists the states.
//!
//! `kernel` has the diagrams, and knows nothing of automata. `space`, `encoding` and `model` turn a system into
//! its sets and relations, under an order of the places that `order` proposes. `race` tries several orders.

mod checks;
mod commutation;
mod diagram;
mod encoding;
mod guards;
mod kernel;
mod listed;
mod model;
mod order;
mod outline;
mod race;
mod soundness;
mod space;
mod synthesis;
mod terms;
#[cfg(test)]
mod tests;

pub use checks::{Witness, find_blocking, find_refusal};
pub use commutation::{Interference, interferences};
pub use diagram::{Decision, Diagram, Next, Place};
pub use guards::{Condition, Guards, guards, guards_agree};
pub use soundness::is_sound;
pub use synthesis::{Behaviour, reachable, synthesize};
