//! FGK: before a node's weight rises, it trades places with the first node of its *block*, the
//! nodes of equal weight. Each block records its first, so a step takes constant time.

use alloc::{vec, vec::Vec};

use super::{ESCAPE, Node, Tree};

#[derive(Clone, Debug)]
pub struct FgkTree {
    nodes: Vec<Node>,
    weights: Vec<u32>,
    /// The parent of each pair of siblings.
    parents: Vec<usize>,
    leaves: Vec<Option<usize>>,
    block_at: Vec<usize>,
    leaders: Vec<usize>,
    free_blocks: Vec<usize>,
}

impl FgkTree {
    #[inline(always)]
    fn place(&mut self, at: usize, node: Node) {
        self.nodes[at] = node;
        match node {
            Node::Leaf(symbol) => self.leaves[symbol] = Some(at),
            Node::Inner(child) => self.parents[child / 2] = at,
        }
    }

    #[inline(always)]
    fn swap(&mut self, a: usize, b: usize) {
        if a != b {
            let nodes = (self.nodes[a], self.nodes[b]);
            self.place(a, nodes.1);
            self.place(b, nodes.0);
        }
    }

    /// Puts the node at `at` in the block before it, or in a new one.
    #[inline(always)]
    fn join(&mut self, at: usize) {
        self.block_at[at] = if at > 0 && self.weights[at - 1] == self.weights[at] {
            self.block_at[at - 1]
        } else {
            let block = self.free_blocks.pop().unwrap_or_else(|| {
                self.leaders.push(0);
                self.leaders.len() - 1
            });
            self.leaders[block] = at;
            block
        };
    }

    fn push(&mut self, weight: u32, node: Node) {
        let at = self.nodes.len();
        self.nodes.push(node);
        self.weights.push(weight);
        self.block_at.push(0);
        self.place(at, node);
        self.join(at);
    }

    /// Moves the node at `at` to the front of its block, raises its weight, and returns its place.
    #[inline(always)]
    fn raise(&mut self, at: usize) -> usize {
        let block = self.block_at[at];
        let leader = self.leaders[block];
        self.swap(at, leader);
        if self.block_at.get(leader + 1) == Some(&block) {
            self.leaders[block] += 1;
        } else {
            self.free_blocks.push(block);
        }
        self.weights[leader] += 1;
        self.join(leader);
        leader
    }
}

impl Tree for FgkTree {
    fn from_nodes(nodes: &[(u32, Node)]) -> Self {
        let parents = vec![0; ESCAPE];
        let leaves = vec![None; ESCAPE + 1];
        let mut tree = Self {
            nodes: Vec::new(),
            weights: Vec::new(),
            parents,
            leaves,
            block_at: Vec::new(),
            leaders: Vec::new(),
            free_blocks: Vec::new(),
        };
        nodes.iter().for_each(|&(weight, node)| tree.push(weight, node));
        tree
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline(always)]
    fn node(&self, at: usize) -> Node {
        self.nodes[at]
    }

    #[inline(always)]
    fn weight(&self, at: usize) -> u32 {
        self.weights[at]
    }

    #[inline(always)]
    fn parent(&self, at: usize) -> usize {
        self.parents[(at - 1) / 2]
    }

    #[inline(always)]
    fn leaf(&self, symbol: usize) -> Option<usize> {
        self.leaves[symbol]
    }

    fn increment(&mut self, symbol: usize) {
        let mut at = self.leaves[symbol].unwrap_or_else(|| {
            let next = self.len();
            self.place(next - 1, Node::Inner(next));
            self.push(0, Node::Leaf(symbol));
            self.push(0, Node::Leaf(ESCAPE));
            next
        });
        // The escape's sibling weighs as much as its parent, and must not trade places with it.
        let leader = self.leaders[self.block_at[at]];
        let mut last = None;
        if leader == self.parent(at) {
            if leader + 1 == at {
                last = Some(at);
                at = leader;
            } else {
                self.swap(at, leader + 1);
                at = leader + 1;
            }
        }
        while let place @ 1.. = self.raise(at) {
            at = self.parent(place);
        }
        last.map(|leaf| self.raise(leaf));
    }
}
