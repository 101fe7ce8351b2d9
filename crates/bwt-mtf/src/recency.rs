//! Items in order of their last use, with ranks in O(log n).
//!
//! Each use takes the next slot of an array, and a Fenwick tree counts the slots that are still
//! occupied. When the array is used up, the items move to its start.

use alloc::vec::Vec;
use core::iter::successors;

use codec::memory::{refill, reserve};

use crate::Result;

/// After a move, there are this many slots for each item, so moves cost a constant for each use.
const SLOTS_PER_ITEM: usize = 4;
/// A short list gets this many slots more, so that it does not move at every step.
const SPARE_SLOTS: usize = 16;

/// Where an item is kept, until it is used again or all items move.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot(usize);

#[derive(Clone, Debug)]
pub(crate) struct Recency<T> {
    slots: Vec<Option<T>>,
    tree: Vec<usize>,
    len: usize,
}

impl<T> Default for Recency<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), tree: Vec::new(), len: 0 }
    }
}

impl<T> Recency<T> {
    /// Adds `item` at rank 0, and reports its slot to `placed`, after that of any item that moves.
    /// After an error, the list must not be used.
    pub(crate) fn push_front(&mut self, item: T, mut placed: impl FnMut(&T, Slot)) -> Result<()> {
        if self.slots.len() + 1 >= self.tree.len() {
            let capacity = SLOTS_PER_ITEM * self.len + SPARE_SLOTS;
            self.slots.retain(Option::is_some);
            reserve(&mut self.slots, capacity - self.len)?;
            refill(&mut self.tree, 0, capacity)?;
            for slot in 0..self.len {
                self.count(slot, 1);
                self.slots[slot].iter().for_each(|item| placed(item, Slot(slot)));
            }
        }
        placed(&item, Slot(self.slots.len()));
        self.count(self.slots.len(), 1);
        self.slots.push(Some(item));
        self.len += 1;
        Ok(())
    }

    /// Takes out the item in an occupied slot, and returns the rank that it had.
    pub(crate) fn remove_slot(&mut self, Slot(slot): Slot) -> usize {
        let parent = |&node: &usize| Some(node & (node - 1)).filter(|&parent| parent > 0);
        let no_newer: usize = successors(Some(slot + 1), parent).map(|node| self.tree[node]).sum();
        let rank = self.len - no_newer;
        self.vacate(slot);
        rank
    }

    /// Takes out the item at `rank`, if there is one.
    pub(crate) fn remove_rank(&mut self, rank: usize) -> Option<T> {
        let mut older = self.len.checked_sub(rank)?.checked_sub(1)?;
        let mut slot = 0;
        for stride in (0..=self.tree.len().ilog2()).rev().map(|level| 1 << level) {
            if let Some(&count) = self.tree.get(slot + stride).filter(|&&count| count <= older) {
                slot += stride;
                older -= count;
            }
        }
        self.vacate(slot)
    }

    fn vacate(&mut self, slot: usize) -> Option<T> {
        self.count(slot, -1);
        self.len -= 1;
        self.slots[slot].take()
    }

    fn count(&mut self, slot: usize, change: isize) {
        let mut node = slot + 1;
        while let Some(count) = self.tree.get_mut(node) {
            *count = count.wrapping_add_signed(change);
            node += node & node.wrapping_neg();
        }
    }
}
