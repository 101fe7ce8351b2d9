//! The lazy parse, on hash chains.
//!
//! It shares its chains with DEFLATE's, but not its loop: LZNT1's longest copy and reach change with the position.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

use codec::matching::common_prefix;
use lz_family::finders::{Links, Match, Ring};

use super::{Rules, Sequence, WORD};

/// The positions that are linked at a time. They push as many of the oldest links out of the ring.
const STRIDE: usize = 2048;
/// A copy of this length is taken without a look at the next position.
const GOOD: usize = 8;

/// The eight bytes at `at`, or zero if there are fewer.
#[inline(always)]
fn word(text: &[u8], at: usize) -> u64 {
    text.get(at..at + WORD)
        .and_then(<[u8]>::first_chunk)
        .map_or(0, |&word| u64::from_le_bytes(word))
}

struct Search<'a> {
    text: &'a [u8],
    ring: Ring<'a>,
    block: Range<usize>,
}

impl Search<'_> {
    /// The longest match among so many candidates.
    #[inline(always)]
    fn longest<R: Rules>(&self, at: usize, depth: usize) -> Match {
        let reach = if R::IS_CHUNKED {
            at - self.block.start
        } else {
            at.min(R::WINDOW).min(Links::FAR - 1)
        };
        let max_length = R::max_length(at - self.block.start).min(self.block.end - at);
        let ours = word(self.text, at);
        let mut best = Match::default();
        let mut distance = 0;
        for _ in 0..depth {
            distance += self.ring.distance(at - distance);
            if distance > reach {
                break;
            }
            let mut length = (ours ^ word(self.text, at - distance)).trailing_zeros() as usize / 8;
            if length == WORD {
                length =
                    common_prefix(&self.text[at - distance..], &self.text[at..at + max_length]);
                if length == max_length {
                    return Match { distance, length };
                }
            }
            best = select_unpredictable(length > best.length, Match { distance, length }, best);
        }
        Match { length: best.length.min(max_length), ..best }
    }
}

#[inline(always)]
pub(super) fn parse<R: Rules>(
    links: &mut Links,
    text: &[u8],
    block: Range<usize>,
    sequences: &mut Vec<Sequence>,
) {
    // A position has a link only if a word follows it.
    let searched = block.end.min(text.len().saturating_sub(WORD));
    let mut at = block.start;
    let mut anchor = at;
    while at < searched {
        let stop = searched.min(at + STRIDE);
        links.extend(text, stop + 1);
        let search = Search { text, ring: links.ring(), block: block.clone() };
        while at < stop {
            let mut copy = search.longest::<R>(at, R::DEPTH);
            if copy.length < R::KEY_LEN {
                at += 1;
                continue;
            } else if copy.length < GOOD {
                let next = search.longest::<R>(at + 1, R::DEPTH / 2);
                let is_better = next.length > copy.length;
                copy = select_unpredictable(is_better, next, copy);
                at += usize::from(is_better);
            }
            let literals = (at - anchor) as u32;
            sequences.push(Sequence {
                literals,
                length: copy.length as u32,
                distance: copy.distance as u32,
            });
            at += copy.length;
            anchor = at;
        }
    }
    sequences.push(Sequence { literals: (block.end - anchor) as u32, ..Sequence::default() });
}
