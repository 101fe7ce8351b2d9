//! Where in its token each recent place lay. Fast writers remember only some places, such as the starts of tokens, and these
//! marks let the model learn which.

use alloc::boxed::Box;

use codec::memory::boxed;

use super::model::magnitude;
use crate::Result;
use crate::history::{self, Text};
use crate::stream::Token;
use crate::stream::alphabets::WINDOW;

const LITERAL: u8 = 0;
/// The first so many places of a copy each have a mark, from 1 on, and so do the last.
const FIRST_PLACES: usize = 4;
const LAST_PLACES: usize = 2;
/// The others have this, plus the magnitude of the copy's length.
const INNER: u8 = 4;

#[derive(Clone, Debug)]
pub(super) struct Marks {
    ring: Box<[u8; WINDOW]>,
    /// The position in the stream up to which they are set.
    end: u64,
}

fn slot(position: u64) -> usize {
    (position % WINDOW as u64) as usize
}

impl Marks {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { ring: boxed(LITERAL)?, end: 0 })
    }

    pub(super) fn start_stream(&mut self) {
        self.end = 0;
    }

    /// Marks the window before `at`, where `tokens` end.
    #[inline(always)]
    pub(super) fn catch_up(&mut self, text: Text<'_>, tokens: &[Token], at: usize) {
        let behind = (text.position(at) - self.end).min(at.min(WINDOW) as u64) as usize;
        for (start, token) in history::recent(tokens, at - behind, at) {
            self.mark(text.position(start), token);
        }
        self.end = text.position(at);
    }

    #[inline(always)]
    fn mark(&mut self, position: u64, token: Token) {
        let len = token.len();
        let inner = if token.is_copy() { INNER + magnitude(len).max(3) } else { LITERAL };
        let first = slot(position);
        let (wrapped, straight) = self.ring.split_at_mut(first);
        let straight_len = len.min(straight.len());
        straight[..straight_len].fill(inner);
        wrapped[..(len - straight_len).min(first)].fill(inner);
        if token.is_copy() {
            for back in 1..=LAST_PLACES.min(len) {
                self.ring[(first + len - back) % WINDOW] = (FIRST_PLACES + back) as u8;
            }
            for offset in 0..FIRST_PLACES.min(len - 1) {
                self.ring[(first + offset) % WINDOW] = 1 + offset as u8;
            }
        }
    }

    /// The mark of the place `distance` before those that are not yet marked.
    #[inline(always)]
    pub(super) fn before(&self, distance: usize) -> u8 {
        self.ring[slot(self.end.wrapping_sub(distance as u64))]
    }
}
