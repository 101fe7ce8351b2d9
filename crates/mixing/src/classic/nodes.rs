//! The nodes of the context trees, and the estimate that each makes.

use alloc::vec::Vec;

use codec::memory;
use hashbrown::HashTable;

use crate::{HistoryTable, Result};

/// With so many nodes, the trees stop growing. They then take under 128 MiB.
const MAX_NODES: usize = 7 << 19;
/// A probability of one.
pub(super) const ONE: u64 = 1 << 32;

/// The zeros and ones that a context has seen.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts(pub(super) [u16; 2]);

impl Counts {
    /// Both are halved when one would overflow.
    pub(super) fn add(&mut self, bit: bool) {
        if self.0[usize::from(bit)] == u16::MAX {
            self.0 = self.0.map(|count| count.div_ceil(2));
        }
        self.0[usize::from(bit)] += 1;
    }

    pub(super) fn total(self) -> u64 {
        self.0.into_iter().map(u64::from).sum()
    }

    /// The probability of a one by Krichevsky and Trofimov (1981): each bit has had half a use.
    pub(super) fn estimate(self) -> u64 {
        (2 * u64::from(self.0[1]) + 1) * ONE / (2 * self.total() + 2)
    }
}

/// A probability as the coder takes it.
pub(super) fn narrow(one: u64) -> u16 {
    /// No bit then costs over 14, nor so little that a short stream could stand for a vast text.
    const FLOOR: u64 = 4;

    ((one + (1 << 15)) >> 16).clamp(FLOOR, (1 << 16) - FLOOR) as u16
}

/// The first 256 nodes are the roots.
pub(super) struct Nodes<T> {
    /// Each with its parent's index, above the byte that leads to it.
    nodes: Vec<(u32, T)>,
    children: HashTable<u32>,
}

fn key(parent: usize, byte: u8) -> u32 {
    (parent as u32) << u8::BITS | u32::from(byte)
}

fn hash(key: u32) -> u64 {
    HistoryTable::hash(HistoryTable::hash(key.into(), 0), 0)
}

impl<T: Copy + Default> Nodes<T> {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { nodes: memory::filled((0, T::default()), 256)?, children: HashTable::new() })
    }

    /// Fills `path` from `root` along `context`, as far as there are nodes, and returns their number.
    pub(super) fn climb(&self, root: u8, context: &[u8], path: &mut [usize]) -> usize {
        path[0] = root.into();
        for (depth, &byte) in context.iter().enumerate() {
            let key = key(path[depth], byte);
            match self.children.find(hash(key), |&child| self.nodes[child as usize].0 == key) {
                Some(&child) => path[depth + 1] = child as usize,
                None => return depth + 1,
            }
        }
        context.len() + 1
    }

    /// Gives `parent` a child, unless the trees are full.
    pub(super) fn grow(&mut self, parent: usize, byte: u8) -> Result<Option<usize>> {
        let index = self.nodes.len();
        if index == MAX_NODES {
            return Ok(None);
        }
        let nodes = &mut self.nodes;
        memory::push(nodes, (key(parent, byte), T::default()))?;
        let rehash = |&child: &u32| hash(nodes[child as usize].0);
        self.children
            .try_reserve(1, rehash)
            .map_err(|_| memory::doubling_error(self.children.allocation_size()))?;
        self.children.insert_unique(hash(key(parent, byte)), index as u32, rehash);
        Ok(Some(index))
    }

    pub(super) fn get(&mut self, index: usize) -> &mut T {
        &mut self.nodes[index].1
    }
}
