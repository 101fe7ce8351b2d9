//! Hash chains, linked for a whole text at once in a loop with no branch.
//!
//! Chains on two or three bytes would be long, and only their nearest member matters: a longer
//! match is on the chain for four bytes too. So each position has one link of each kind.
//!
//! [`Links`](crate::finders::Links) has one key and a ring. These formats need three keys, linked for a whole block.

use alloc::vec::Vec;

use codec::matching::common_prefix;
use codec::memory::{lengthen, refill};

use crate::Result;
use crate::finders::{Match, Reach};

const KEY_LENS: [usize; 3] = [2, 3, 4];

#[derive(Clone, Debug)]
pub(crate) struct HashChain {
    reach: Reach,
    /// For each key length and position, the distance to the last position with the same hash,
    /// modulo 2¹⁶. A link that is stale in that way only costs a comparison.
    links: [Vec<u16>; 3],
    latest: Vec<u16>,
}

impl HashChain {
    pub(super) fn new(reach: Reach) -> Self {
        Self { reach, links: Default::default(), latest: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn prepare(&mut self, text: &[u8]) -> Result<()> {
        let bits = (text.len().min(self.reach.window) * 8).next_power_of_two().ilog2().clamp(8, 16);
        lengthen(&mut self.latest, 0, 1 << 16)?;
        let latest = self.latest.first_chunk_mut::<{ 1 << 16 }>().expect("it was just resized");
        for (links, key_len) in self.links.iter_mut().zip(KEY_LENS) {
            if key_len < self.reach.min_length.min(4) {
                continue;
            }
            // This is as far from the first positions as a link can be.
            latest[..1 << bits].fill(1 << 15);
            refill(links, 0, text.len())?;
            // Its low zeros push out the bytes beyond the key.
            let multiplier = codec::hashing::MULTIPLIER_32 << (32 - 8 * key_len);
            let mut link = |at: usize, bytes: [u8; 4]| {
                let hash = u32::from_le_bytes(bytes).wrapping_mul(multiplier) >> (32 - bits);
                let slot = &mut latest[usize::from(hash as u16)];
                (at as u16).wrapping_sub(core::mem::replace(slot, at as u16))
            };
            for (at, (&bytes, slot)) in text.array_windows().zip(links.iter_mut()).enumerate() {
                *slot = link(at, bytes);
            }
            let ends = links.iter_mut().enumerate().skip(text.len().saturating_sub(3));
            for (at, slot) in ends.take_while(|(at, _)| at + key_len <= text.len()) {
                *slot = link(at, core::array::from_fn(|i| text.get(at + i).copied().unwrap_or(0)));
            }
        }
        Ok(())
    }

    /// Reports ever longer matches, until one has `enough` bytes.
    #[inline(always)]
    pub(super) fn search(
        &self,
        text: &[u8],
        at: usize,
        max_length: usize,
        enough: usize,
        mut found: impl FnMut(Match),
    ) {
        let wanted = &text[at..at + max_length];
        let window = self.reach.window.min(at);
        let first_word = wanted.first_chunk::<8>().copied();
        let mut best = self.reach.min_length - 1;
        for (links, key_len) in self.links.iter().zip(KEY_LENS) {
            let mut distance = 0;
            for _ in 0..self.reach.depth {
                let link = links.get(at - distance).map_or(0, |&link| usize::from(link));
                distance += link;
                if link == 0 || distance > window {
                    break;
                }
                // Most matches end within a word, and then the full comparison is not worth starting.
                let length = match (first_word, text[at - distance..].first_chunk()) {
                    (Some(word), Some(&other)) if word != other => {
                        (u64::from_le_bytes(word) ^ u64::from_le_bytes(other)).trailing_zeros()
                            as usize
                            / 8
                    }
                    _ => common_prefix(&text[at - distance..], wanted),
                };
                if length > best {
                    best = length;
                    found(Match { distance, length });
                }
                if best >= max_length.min(enough) {
                    return;
                } else if key_len < 4 && length >= key_len {
                    break;
                }
            }
            if best < key_len {
                return;
            }
        }
    }
}
