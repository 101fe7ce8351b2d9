//! The codes at the start of a dictionary: a mark, and then four bits for the length of each codeword.

use alloc::{boxed::Box, vec::Vec};

use codec::memory;
use huffman::{Code, Completeness, Order, lengths};

use crate::Result;

const MARK: [u8; 8] = *b"\x89PWcodes";
const SYMBOLS: usize = 256;
/// The four decoding tables then take half of the L1 cache.
pub(super) const MAX_CODEWORD: u32 = 11;

/// The kinds of field, in the order of their codes.
#[derive(Clone, Copy)]
pub(super) enum Field {
    Literal,
    Token,
    Distance,
    Excess,
}

const FIELDS: usize = 4;

/// A codeword, or what one stands for, with its length.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry<T> {
    pub(super) value: T,
    pub(super) length: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct Codes {
    /// With the first bit lowest.
    pub(super) words: Box<[[Entry<u16>; SYMBOLS]; FIELDS]>,
    pub(super) symbols: Box<[[Entry<u8>; 1 << MAX_CODEWORD]; FIELDS]>,
}

impl Codes {
    pub(crate) const STORED_LEN: usize = MARK.len() + FIELDS * SYMBOLS / 2;

    /// The codes that `dictionary` starts with, if it does. Each must be complete, and have every symbol.
    pub(crate) fn read(dictionary: &[u8]) -> Result<Option<Self>> {
        let Some(stored) =
            dictionary.get(..Self::STORED_LEN).and_then(|start| start.strip_prefix(&MARK))
        else {
            return Ok(None);
        };
        let mut codes = Self {
            words: memory::boxed([Entry::default(); _])?,
            symbols: memory::boxed([Entry::default(); _])?,
        };
        for (field, pairs) in stored.chunks(SYMBOLS / 2).enumerate() {
            let lengths =
                Vec::from_iter(pairs.iter().flat_map(|pair| [pair % 16, pair / 16]).map(u32::from));
            let is_in_range = lengths.iter().all(|length| (1..=MAX_CODEWORD).contains(length));
            let code = Code::new(&lengths, Order::ShortestFirst, Completeness::Required);
            let Some(code) = code.ok().filter(|_| is_in_range) else { return Ok(None) };
            for (symbol, word) in code.codewords() {
                let bits = (word.bits() as u16).reverse_bits() >> (u16::BITS - word.length());
                let length = word.length() as u8;
                codes.words[field][symbol] = Entry { value: bits, length };
                let slots = codes.symbols[field][bits.into()..].iter_mut().step_by(1 << length);
                slots.for_each(|slot| *slot = Entry { value: symbol as u8, length });
            }
        }
        Ok(Some(codes))
    }
}

/// How often each symbol has been used.
pub(crate) struct Counts(pub(super) [[u64; SYMBOLS]; FIELDS]);

impl Counts {
    pub(crate) const NONE: Self = Self([[0; _]; _]);

    /// The stored form of the codes for these counts.
    pub(crate) fn to_codes(&self) -> Result<Vec<u8>> {
        let mut stored = MARK.to_vec();
        for counts in &self.0 {
            // An unused symbol counts as half a use.
            let lengths = lengths::limited(&counts.map(|count| 2 * count + 1), MAX_CODEWORD)?;
            stored.extend(lengths.as_chunks().0.iter().map(|[low, high]| (16 * high + low) as u8));
        }
        Ok(stored)
    }
}
