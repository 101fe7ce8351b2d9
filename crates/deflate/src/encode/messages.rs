//! The parser of messages: short texts that follow a flush or a dictionary.
//!
//! A server keeps an encoder for each connection, or primes one for each message, so memory and the time to link a window
//! count more here than the length of a search. Hence one hash chain, as in zlib, with an eighth of the memory of the two
//! in `lazy`. It holds positions modulo 2¹⁶, so the text can slide under it. A stale one is only a candidate that fails.

use alloc::boxed::Box;
use core::ops::Range;

use codec::cpu::accelerated;
use codec::{hashing, memory};

use super::level::Effort;
use super::search::{self, Finder, Match};
use super::text::{Text, View};
use super::tokens::Parse;
use crate::Result;
use crate::format::WINDOW;

const KEY_LEN: usize = 4;
/// The heads of the chains fit the L1 cache.
const HASH_BITS: u32 = 14;
/// The positions that are linked ahead of the search. Each takes the place of a link at the far end of the window.
const LINKED_AT_ONCE: usize = 1 << 10;

/// For each position of the window the one before it with the same hash, and then the last position of each hash.
type Tables = [u16; WINDOW + (1 << HASH_BITS)];

#[derive(Debug, Default)]
pub(super) struct MessageParser {
    tables: Option<Box<Tables>>,
    /// How far the text has slid.
    slid: u16,
    linked: usize,
}

impl MessageParser {
    /// The longest message, which is one block.
    pub(super) const MAX_LEN: usize = 16 << 10;

    pub(super) fn restart(&mut self, text: &Text) {
        self.tables.iter_mut().for_each(|tables| tables.fill(0));
        self.slid = 0;
        self.linked = text.start();
    }

    /// Follows a text that has slid by `distance`.
    pub(super) fn slide(&mut self, distance: usize) {
        self.slid = self.slid.wrapping_add(distance as u16);
        self.linked -= distance;
    }

    /// Adds the tokens of `range` to `parse`, as one stretch.
    pub(super) fn parse(
        &mut self,
        text: &Text,
        range: Range<usize>,
        effort: Effort,
        parse: &mut Parse,
    ) -> Result<()> {
        /// This chain holds the short matches too, so it is searched so many times as deep.
        const DEEPER_BY: u32 = 2;

        let effort = Effort {
            depth: DEEPER_BY * effort.depth + 1,
            nice_length: effort.nice_length.max(View::START),
            ..effort
        };
        let tables = match &mut self.tables {
            Some(tables) => &mut **tables,
            none => none.insert(memory::boxed(0)?),
        };
        let slid = self.slid;
        let mut linked = core::mem::replace(&mut self.linked, range.end);
        accelerated(
            #[inline(always)]
            || {
                parse.add_segment(
                    range.start,
                    range.len(),
                    #[inline(always)]
                    |segment| {
                        let mut at = range.start;
                        while linked < range.end || at < range.end {
                            let stop = range.end.min(at + LINKED_AT_ONCE);
                            let searched = range.end.min(stop + 2);
                            link(tables, text.bytes(), linked..searched, slid);
                            linked = searched;
                            let chain = Chain { tables, slid, start: text.start(), effort };
                            at = search::parse(chain, text.reader(), effort, at..stop, segment);
                        }
                        at
                    },
                )
            },
        )
        .map(drop)
    }
}

#[inline(always)]
fn link(tables: &mut Tables, text: &[u8], range: Range<usize>, slid: u16) {
    let (links, heads) = tables.split_at_mut(WINDOW);
    let mut position = slid.wrapping_add(range.start as u16);
    for &key in text[range.start..range.end + KEY_LEN - 1].array_windows() {
        let hash = u32::from_le_bytes(key).wrapping_mul(hashing::MULTIPLIER_32);
        let head = &mut heads[(hash >> (u32::BITS - HASH_BITS)) as usize];
        links[usize::from(position) % WINDOW] = core::mem::replace(head, position);
        position = position.wrapping_add(1);
    }
}

#[derive(Clone, Copy)]
struct Chain<'a> {
    tables: &'a Tables,
    slid: u16,
    start: usize,
    effort: Effort,
}

impl Finder for Chain<'_> {
    #[inline(always)]
    fn min_length(self) -> usize {
        KEY_LEN
    }

    #[inline(always)]
    fn longest(self, mut view: View<'_>, at: usize, floor: usize, depth: u32) -> Match {
        let position = self.slid.wrapping_add(at as u16);
        let farther = |distance: usize| {
            let before = self.tables[usize::from(position).wrapping_sub(distance) % WINDOW];
            let next = usize::from(position.wrapping_sub(before));
            // A link that was overwritten leads forwards.
            if next > distance { next } else { usize::MAX }
        };
        view.max_distance = view.max_distance.min(at - self.start);
        Match::none(floor).improved(view, farther(0), farther, depth, self.effort.nice_length)
    }
}
