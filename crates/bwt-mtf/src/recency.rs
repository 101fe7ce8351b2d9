//! Items in order of their last use, with ranks in O(log n).
//!
//! Each use takes the next slot of an array, so a rank is the number of occupied slots after one. When the array is used
//! up, the items move to its start. A bitmap marks the occupied slots, and a tree over its words holds running counts.
//! The tree is wide, so that it is shallow, and a step through a node is a few vector instructions.

use alloc::vec::Vec;

use codec::memory::{refill, reserve};

use crate::Result;

/// After a move, there are this many slots for each item, so moves cost a constant for each use.
const SLOTS_PER_ITEM: usize = 4;
const WORD: usize = u64::BITS as usize;
const FAN_OUT: usize = 16;

/// For each child, the occupied slots under the children after it.
type Node = [u32; FAN_OUT];

/// Ones in the lanes before the nth.
static BEFORE: [Node; FAN_OUT] = {
    let mut masks = [[0; FAN_OUT]; FAN_OUT];
    let mut cell = 0;
    while cell < FAN_OUT * FAN_OUT {
        masks[cell / FAN_OUT][cell % FAN_OUT] = (cell % FAN_OUT < cell / FAN_OUT) as u32;
        cell += 1;
    }
    masks
};

/// Where an item is kept, until it is used again or all items move.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slot(u32);

#[derive(Clone, Debug)]
pub(crate) struct Recency<T> {
    slots: Vec<Option<T>>,
    occupied: Vec<u64>,
    /// The tree's levels, from the bitmap up.
    levels: Vec<Vec<Node>>,
    len: usize,
    /// No slot before this is occupied.
    oldest: usize,
}

impl<T> Default for Recency<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), occupied: Vec::new(), levels: Vec::new(), len: 0, oldest: 0 }
    }
}

impl<T> Recency<T> {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The item at rank 0, if it has stayed since it was added.
    #[inline(always)]
    pub(crate) fn front(&self) -> Option<&T> {
        self.slots.last()?.as_ref()
    }

    /// Adds `item` at rank 0, and reports its slot to `placed`, after that of any item that moves.
    /// After an error, the list must not be used.
    #[inline(always)]
    pub(crate) fn push_front(&mut self, item: T, mut placed: impl FnMut(&T, Slot)) -> Result<()> {
        if self.slots.len() == self.occupied.len() * WORD {
            self.compact(&mut placed)?;
        }
        let slot = self.slots.len();
        placed(&item, Slot(slot as u32));
        self.flip(slot, u32::wrapping_add);
        self.slots.push(Some(item));
        self.len += 1;
        Ok(())
    }

    #[cold]
    fn compact(&mut self, mut placed: impl FnMut(&T, Slot)) -> Result<()> {
        let words = SLOTS_PER_ITEM * self.len / WORD + 1;
        if words > u32::MAX as usize / WORD {
            return Err(crate::Error::TooLarge { what: "the number of items", limit: 1 << 30 });
        }
        self.slots.retain(Option::is_some);
        self.oldest = 0;
        reserve(&mut self.slots, words * WORD - self.len)?;
        self.slots.iter().flatten().zip(0..).for_each(|(item, slot)| placed(item, Slot(slot)));

        refill(&mut self.occupied, 0, words)?;
        self.occupied[..self.len / WORD].fill(u64::MAX);
        self.occupied[self.len / WORD] = (1 << (self.len % WORD)) - 1;
        self.levels.clear();
        // The slots under one child of a level's node.
        let mut span = WORD;
        while span < words * WORD {
            let node = |first: usize| -> Node {
                let end = self.len.min(first + FAN_OUT * span);
                core::array::from_fn(|child| end.saturating_sub(first + (child + 1) * span) as u32)
            };
            let level =
                codec::memory::collect((0..words * WORD).step_by(FAN_OUT * span).map(node))?;
            self.levels.push(level);
            span *= FAN_OUT;
        }
        Ok(())
    }

    /// Takes out the item in an occupied slot, and returns the rank that it had.
    #[inline(always)]
    pub(crate) fn remove_slot(&mut self, Slot(slot): Slot) -> usize {
        let slot = slot as usize;
        let mut child = slot / WORD;
        let mut rank = (self.occupied[child] >> (slot % WORD)).count_ones() - 1;
        for level in &self.levels {
            rank += level[child / FAN_OUT][child % FAN_OUT];
            child /= FAN_OUT;
        }
        self.vacate(slot);
        rank as usize
    }

    /// Takes out the item at `rank`, if there is one.
    #[inline(always)]
    pub(crate) fn remove_rank(&mut self, rank: usize) -> Option<T> {
        if rank >= self.len {
            return None;
        }
        let mut newer = rank as u32;
        let mut index = 0;
        for level in self.levels.iter().rev() {
            let node = &level[index];
            let child =
                node.iter().map(|&after| u32::from(after as i32 > newer as i32)).sum::<u32>()
                    as usize;
            newer -= node[child % FAN_OUT];
            index = index * FAN_OUT + child;
        }
        self.vacate(index * WORD + select_from_top(self.occupied[index], newer))
    }

    /// Takes out the item that was used longest ago.
    #[inline(always)]
    pub(crate) fn remove_last(&mut self) -> Option<T> {
        let mut index = self.oldest / WORD;
        while *self.occupied.get(index)? == 0 {
            index += 1;
        }
        self.oldest = index * WORD + self.occupied[index].trailing_zeros() as usize;
        self.vacate(self.oldest)
    }

    #[inline(always)]
    fn vacate(&mut self, slot: usize) -> Option<T> {
        self.flip(slot, u32::wrapping_sub);
        self.len -= 1;
        self.slots[slot].take()
    }

    /// Marks a slot or clears it, and applies `change` by one to the counts that cover it.
    #[inline(always)]
    fn flip(&mut self, slot: usize, change: impl Fn(u32, u32) -> u32) {
        let mut child = slot / WORD;
        self.occupied[child] ^= 1 << (slot % WORD);
        for level in &mut self.levels {
            let node = &mut level[child / FAN_OUT];
            let mask = &BEFORE[child % FAN_OUT];
            *node = core::array::from_fn(|lane| change(node[lane], mask[lane]));
            child /= FAN_OUT;
        }
    }
}

/// The place of the one bit of `word` that has `above` ones above it.
#[inline(always)]
fn select_from_top(word: u64, above: u32) -> usize {
    let count_from = |place: usize| (word >> place).count_ones();
    let byte = (1..8).map(|byte| usize::from(count_from(8 * byte) > above)).sum::<usize>();
    8 * byte + (1..8).map(|bit| usize::from(count_from(8 * byte + bit) > above)).sum::<usize>()
}
