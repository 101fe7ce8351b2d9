//! Choosing the pieces of the samples that cover the most common strings, after Liao, Petri, Moffat and Wirth, "Effective
//! Construction of Relative Lempel-Ziv Dictionaries" (2016).
//!
//! A string is worth the number of other samples that have it, and nothing once it is in the dictionary. So a piece's worth only
//! ever falls, and the best one is found by pricing again only those at the top of a heap.

use alloc::{collections::BinaryHeap, vec::Vec};

use codec::hashing::MULTIPLIER_64;
use codec::memory;

use crate::Result;

/// About the shortest string that a copy gains from.
pub(crate) const STRING_LEN: usize = 6;
/// The most hashes that are told apart. The table then takes 32 MiB.
const MAX_HASH_BITS: u32 = 22;
/// A worth has this many binary places.
const WORTH_BITS: u32 = 8;

#[derive(Clone, Copy, Default)]
struct Slot {
    worth: u32,
    /// The last pass over some text that has met the string, so that no pass counts it twice.
    pass: u32,
}

pub(crate) struct Strings {
    slots: Vec<Slot>,
    pass: u32,
}

impl Strings {
    pub(crate) fn count(samples: &[&[u8]]) -> Result<Self> {
        let len: usize = samples.iter().map(|sample| sample.len()).sum();
        let bits = ((len | 1).ilog2() + 2).min(MAX_HASH_BITS);
        let mut strings = Self { slots: memory::filled(Slot::default(), 1 << bits)?, pass: 0 };
        for sample in samples {
            strings.for_each_new(sample, |worth| *worth += 1);
        }
        strings.slots.iter_mut().for_each(|slot| slot.worth = slot.worth.saturating_sub(1));
        Ok(strings)
    }

    fn slot(&mut self, string: &[u8; STRING_LEN]) -> &mut Slot {
        let mut word = [0; size_of::<u64>()];
        word[size_of::<u64>() - STRING_LEN..].copy_from_slice(string);
        let index = u64::from_le_bytes(word).wrapping_mul(MULTIPLIER_64)
            >> (u64::BITS - self.slots.len().ilog2());
        &mut self.slots[index as usize]
    }

    /// Visits the worth of each distinct string of `text`.
    fn for_each_new(&mut self, text: &[u8], mut visit: impl FnMut(&mut u32)) {
        self.pass = self.pass.wrapping_add(1);
        let pass = self.pass;
        for string in text.array_windows() {
            let slot = self.slot(string);
            if core::mem::replace(&mut slot.pass, pass) != pass {
                visit(&mut slot.worth);
            }
        }
    }

    /// What `piece` is worth for each of its bytes.
    fn worth(&mut self, piece: &[u8]) -> u64 {
        let mut sum = 0;
        self.for_each_new(piece, |worth| sum += u64::from(*worth));
        (sum << WORTH_BITS) / piece.len() as u64
    }

    /// At most `len` bytes in pieces of at most `piece_len`, with the best last, where copies from it are cheapest.
    pub(crate) fn cover(
        mut self,
        samples: &[&[u8]],
        len: usize,
        piece_len: usize,
    ) -> Result<Vec<u8>> {
        // Pieces overlap by half, so that no phrase is cut in all of them.
        let starts = |sample: &[u8]| {
            (0..sample.len().saturating_sub(piece_len / 2).max(1)).step_by(piece_len / 2)
        };
        let pieces = samples.iter().flat_map(|sample| {
            starts(sample).map(move |start| &sample[start..sample.len().min(start + piece_len)])
        });
        let pieces = memory::collect(pieces.filter(|piece| piece.len() >= STRING_LEN))?;
        let mut heap = BinaryHeap::from(memory::collect(
            pieces.iter().map(|piece| self.worth(piece)).zip(0..),
        )?);
        let mut chosen = Vec::new();
        let mut room = len;
        while room > 0
            && let Some((_, index)) = heap.pop()
        {
            let piece: &[u8] = pieces[index];
            match self.worth(piece) {
                0 => {}
                worth if heap.peek().is_some_and(|&(next, _)| next > worth) => {
                    heap.push((worth, index));
                }
                _ => {
                    self.for_each_new(piece, |worth| *worth = 0);
                    let piece = &piece[..piece.len().min(room)];
                    memory::push(&mut chosen, piece)?;
                    room -= piece.len();
                }
            }
        }
        memory::collect(chosen.into_iter().rev().flatten().copied())
    }
}
