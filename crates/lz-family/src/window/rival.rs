//! The parse of a format's original encoder, which tries every candidate and takes the longest.
//!
//! The optimal parser nearly always beats it, but may not: its search has bounds, and no copy crosses the end of its block.
//! So a block ends where a token of the rival does, and takes the rival's tokens if they are cheaper.

use alloc::vec::Vec;

use codec::memory;

use super::hash_chain::HashChain;
use super::{Format, Match, Piece, Writer};
use crate::Result;
use crate::finders::Reach;

#[derive(Clone, Debug)]
pub(super) struct Rival {
    finder: HashChain,
    min_length: usize,
    /// Each token's distance and length. A length of one is a literal.
    tokens: Vec<[u16; 2]>,
    /// Their bits.
    pub(super) price: u64,
}

impl Rival {
    pub(super) fn new(format: &impl Format) -> Option<Self> {
        let min_length = format.rival_min_length()?;
        let finder = HashChain::new(Reach { window: format.window(), depth: u16::MAX, min_length });
        Some(Self { finder, min_length, tokens: Vec::new(), price: 0 })
    }

    /// Parses `text` from `at` until it reaches or passes `stop`, and returns where that is.
    pub(super) fn parse(
        &mut self,
        format: &impl Format,
        text: &[u8],
        mut at: usize,
        stop: usize,
    ) -> Result<usize> {
        self.finder.prepare(text)?;
        self.tokens.clear();
        self.price = 0;
        while at < stop {
            let mut token = Match { distance: 0, length: 1 };
            let max_length = format.max_length(0).min(text.len() - at);
            self.finder.search(text, at, max_length, max_length, |found| token = found);
            let is_copy = token.length >= self.min_length;
            self.price +=
                if is_copy { format.copy_price(token) } else { format.literal_price(1) } as u64;
            memory::push(&mut self.tokens, [token.distance as u16, token.length as u16])?;
            at += token.length;
        }
        Ok(at)
    }

    /// Writes the tokens of the last parse, whose bytes `text` starts with.
    pub(super) fn write<F: Format>(
        &self,
        format: &mut F,
        mut text: &[u8],
        writer: &mut Writer<'_, F::Order>,
    ) -> Result<()> {
        for &[distance, length] in &self.tokens {
            format.write(
                Piece { byte: text[0], distance: distance.into(), length: length.into() },
                writer,
            )?;
            text = &text[length.into()..];
        }
        Ok(())
    }
}
