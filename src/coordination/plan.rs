//! Conflict resolution plans: the order in which subnets are composed.

use super::Network;
use super::cuts::Relations;

/// Why some trees are no plan for a network.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PlanFault {
    /// These constraints are in no tree.
    Missing(Vec<usize>),
    /// This constraint is there twice.
    Repeated(usize),
    /// These two nodes are merged, and share no agent.
    Unrelated(usize, usize),
    /// These two constraints share an agent, and are in different trees.
    Apart(usize, usize),
}

/// A subnet in a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlanNode {
    /// The basic subnet of this constraint.
    Basic(usize),
    /// The composition of the nodes at these two positions.
    Merge(usize, usize),
}

/// One binary tree for each connected part of a network. Trees can be thousands deep, so they are flat.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// The nodes of all trees. A node comes after its children.
    pub nodes: Vec<PlanNode>,
    /// The position of each tree's root.
    pub roots: Vec<usize>,
    /// Whether a search ran out of its budget, so that a better plan may exist.
    pub may_not_be_best: bool,
}

impl Plan {
    /// The plan of one basic subnet.
    pub(super) fn basic(constraint: usize) -> Plan {
        Plan { nodes: vec![PlanNode::Basic(constraint)], roots: vec![0], may_not_be_best: false }
    }

    /// For each node, the number of merges on the longest way down from it.
    pub fn heights(&self) -> Vec<usize> {
        let mut heights: Vec<usize> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            heights.push(match *node {
                PlanNode::Basic(_) => 0,
                PlanNode::Merge(left, right) => 1 + heights[left].max(heights[right]),
            });
        }
        heights
    }

    /// The number of rounds that the plan takes when independent merges run side by side.
    pub fn depth(&self) -> usize {
        self.heights().into_iter().max().unwrap_or(0)
    }

    /// The constraints under a node, from left to right.
    pub fn constraints_under(&self, node: usize) -> Vec<usize> {
        let (mut constraints, mut stack) = (Vec::new(), vec![node]);
        while let Some(node) = stack.pop() {
            match self.nodes[node] {
                PlanNode::Basic(constraint) => constraints.push(constraint),
                PlanNode::Merge(left, right) => stack.extend([right, left]),
            }
        }
        constraints
    }

    /// Adds a node, and gives its position.
    pub fn push(&mut self, node: PlanNode) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The plan that follows each of these, and then merges what they leave.
    pub(super) fn merging<'a>(sides: impl Iterator<Item = &'a Plan>) -> Plan {
        let mut plan = Plan::default();
        let roots: Vec<usize> = sides.flat_map(|side| plan.graft(side)).collect();
        plan.roots = roots.into_iter().reduce(|a, b| plan.push(PlanNode::Merge(a, b))).into_iter().collect();
        plan
    }

    /// Adds the nodes of another plan, and gives the new positions of its roots.
    pub(super) fn graft(&mut self, other: &Plan) -> Vec<usize> {
        let offset = self.nodes.len();
        self.nodes.extend(other.nodes.iter().map(|&node| match node {
            PlanNode::Basic(_) => node,
            PlanNode::Merge(left, right) => PlanNode::Merge(left + offset, right + offset),
        }));
        other.roots.iter().map(|root| root + offset).collect()
    }

    /// Adds a tree for each constraint that is left out and related to no other, and checks the result.
    pub fn complete(&mut self, network: &Network) -> Result<(), PlanFault> {
        let missing = match self.check(network) {
            Err(PlanFault::Missing(missing)) => missing,
            verdict => return verdict,
        };
        for alone in missing.into_iter().filter(|&constraint| network.related(constraint).is_empty()) {
            let root = self.push(PlanNode::Basic(alone));
            self.roots.push(root);
        }
        self.check(network)
    }

    /// Checks that this is a complete tree of the AND/OR graph for each connected part of the network.
    pub fn check(&self, network: &Network) -> Result<(), PlanFault> {
        let mut trees = vec![None; network.constraints().len()];
        for &root in &self.roots {
            for constraint in self.constraints_under(root) {
                if trees[constraint].replace(root).is_some() {
                    return Err(PlanFault::Repeated(constraint));
                }
            }
        }
        let missing: Vec<usize> =
            (0..trees.len()).filter(|&constraint| trees[constraint].is_none()).collect();
        if !missing.is_empty() {
            return Err(PlanFault::Missing(missing));
        }
        let relations = Relations(network);
        for (node, &kind) in self.nodes.iter().enumerate() {
            if let PlanNode::Merge(left, right) = kind
                && relations.parts_of(&relations.subnet(self.constraints_under(node))).len() > 1
            {
                return Err(PlanFault::Unrelated(left, right));
            }
        }
        let mut neighbours =
            (0..network.agents().len()).flat_map(|agent| network.constraints_on(agent).windows(2));
        neighbours
            .find(|pair| trees[pair[0]] != trees[pair[1]])
            .map_or(Ok(()), |pair| Err(PlanFault::Apart(pair[0], pair[1])))
    }
}
