//! The pairs by frequency. Counts only fall, so a pair stays where it was filed, and is filed again
//! if it turns out to be rarer when its turn comes.

use alloc::{collections::BinaryHeap, vec, vec::Vec};

use codec::memory::with_capacity;

use super::Pair;
use super::text::{NO_PAIR, PairId};
use crate::Result;

/// Below this count, pairs are in linked lists. At most one in this many symbols starts a pair above it.
const LISTS: usize = 1024;

pub(super) struct Queue {
    frequent: BinaryHeap<(u32, PairId)>,
    heads: Vec<PairId>,
    highest: usize,
}

impl Queue {
    /// An empty queue for a text of `len` symbols.
    pub(super) fn new(len: usize) -> Result<Self> {
        // A text starts with a pair for each symbol, and gains two for each symbol that it loses.
        let frequent = with_capacity(len / LISTS * 3 + 3)?.into();
        Ok(Self { frequent, heads: vec![NO_PAIR; LISTS], highest: 0 })
    }

    pub(super) fn file(&mut self, pairs: &mut [Pair], id: PairId, count: u32) {
        match self.heads.get_mut(count as usize) {
            Some(head) => {
                pairs[id as usize].next = core::mem::replace(head, id);
                self.highest = self.highest.max(count as usize);
            }
            None => self.frequent.push((count, id)),
        }
    }

    /// The pair filed under the highest count, and that count.
    pub(super) fn pop(&mut self, pairs: &[Pair]) -> Option<(u32, PairId)> {
        self.frequent.pop().or_else(|| {
            self.highest = self.heads[..=self.highest].iter().rposition(|&head| head != NO_PAIR)?;
            let id = self.heads[self.highest];
            self.heads[self.highest] = pairs[id as usize].next;
            Some((self.highest as u32, id))
        })
    }
}
