//! The thresholds of solving and verifying a network.

thresholds! {
    /// One part of the [`Tuning`](super::Tuning).
    struct CoordinationTuning;

    // Solving a network.
    /// Agents that have no more states than this together are not abstracted, so that a resolution is the
    /// one that the paper's method would give.
    unabstracted_network_states: f64 = 1e4,
    /// The states that resolving one conflict may first use.
    first_resolution_states: usize = 4_000,
    /// The search for the hidden events between two events of a conflict's string gives up after this many
    /// states times components.
    lifting_work: usize = 2_000_000,
    /// In a network of at most this many constraints, a plan's merges try the paper's observers before the
    /// conflict test, and each conflict's string is carried to the whole system unasked.
    small_network_constraints: usize = 16,
    /// The states that carrying a conflict's string to the whole system may use.
    replay_states: usize = 100_000,
    /// The search for a best plan. Generating or weighing a hyper-edge costs the constraints of its subnet.
    planning_effort: usize = 40_000_000,
    /// Past this many states in one product, a plain network is solved by diagrams.
    listed_conflict_states: usize = 256_000,
    /// The same for a network of more than `few_constraints`, where each try costs more and helps less.
    listed_wide_conflict_states: usize = 16_000,
    /// The constraints up to which a network counts as narrow for that.
    few_constraints: usize = 32,

    // Solving by diagrams.
    /// A supervisor of a plain network is listed and reduced up to this many states, and is otherwise guards.
    listed_plain_states: usize = 100_000,
    /// The same for a network with variables or requirements, whose own terms are guards.
    listed_guarded_states: usize = 500,
    /// A subnet is tested state by state up to this many.
    checked_subnet_states: usize = 2_000,
    /// A network of at most this many components is tested for conflict as a whole before pairs of subnets are.
    tested_first_components: usize = 300,
    /// The pairs that are tested, for each basic subnet.
    pairs_per_subnet: usize = 4,
    /// A pair of more components than this is left to the test of the whole.
    paired_components: usize = 100,
    /// A guard that reads more places than this is wide.
    narrow_guard_places: usize = 12,
    /// A constraint is solved under the others if its guards together read this many places beyond that.
    wide_part_reads: usize = 200,

    // Communication and modules.
    /// The search for a least communication set tests this many sets at most.
    communication_sets: usize = 300,
    /// It tries this many branches at most while it chooses them.
    communication_branches: usize = 2_000_000,
    /// Its tests look at this many of the supervisor's transitions at most.
    communication_transitions: usize = 60_000_000,
    /// The steps that reducing one small module may take: about a second.
    module_reduction_effort: usize = 100_000_000,
    /// A resolution of more states is first reduced once for all its agents, who start from what is left.
    separately_reduced_states: usize = 20_000,

    // Verifying a solution.
    /// A system of at most this many states is compared with the supremal supervisor as a whole.
    verified_whole_states: usize = 100_000,
    /// Its components times its states are at most this many.
    verified_whole_work: usize = 3_000_000,
    /// Diagrams go before the conflict test if the modules have at most this many states together.
    verified_by_diagrams_module_states: usize = 2_000,
    /// The states that the conflict test may use before the resolutions are derived again instead.
    verifying_test_states: usize = 100_000,
}
