//! The thresholds of decision diagrams.

thresholds! {
    /// One part of the [`Tuning`](super::Tuning).
    struct DiagramTuning;

    /// A component or a variable with more values than this is left to the explicit engine.
    level_values: usize = 1 << 22,
    /// A system is taken for a line if some place can change only after this many events.
    line_events: usize = 100,
    /// Stations of a line that change one place count as distant if they are this many events apart.
    shared_events: usize = 50,
    /// The steps that the first order of the places gets before others are tried.
    first_attempt_steps: u64 = 150_000,
    /// Carrying a result over to the reverse order gets that many, and this many more.
    mirror_steps: u64 = 50_000,
    /// The steps between two looks at the limits and at the other attempts.
    steps_per_poll: u64 = 2048,
    /// Dead nodes are first collected when there are this many nodes.
    uncollected_nodes: usize = 2_000_000,
    /// The most results that the cache holds.
    cached_results: usize = 1 << 24,
    /// The most sets of moves that one level is saturated under.
    contexts_per_level: usize = 1000,
    /// Counting and deriving guards take two threads once they have this many nodes to visit.
    nodes_for_a_thread: usize = 50_000,
    /// The steps spent on making a witness a shortest one.
    shortest_witness_steps: u64 = 1_000_000,
    /// With this many levels, a guard is first sought in a window around its event.
    windowed_levels: usize = 200,
    /// The window has this many levels besides the event's own.
    window_levels: usize = 16,
    /// A guard that needs more comparisons than this is held as a diagram.
    guard_terms: usize = 400,
    /// The steps for each stage of simplifying a guard.
    guard_steps: u64 = 100_000,
    /// And this many more for each node of the supervisor.
    guard_steps_per_node: u64 = 20,
}
