//! Coding against a table that stays frozen between refreshes.
//!
//! The arithmetic back end is rANS over a total of 2¹³, so neither side divides.

use alloc::boxed::Box;

use entropy_arith::rans::{self, Reciprocal, Symbol};

use crate::live::FLOOR_BITS;
use crate::table::{TOTAL, Table};
use crate::tally::{Counter, Weight};
use crate::text::Text;
use crate::{Error, Output, Result};

/// One direction of one back end.
pub(crate) trait Coder {
    /// Freezes a table for `weights`. `latest` is the last symbol coded.
    fn refresh(&mut self, weights: &[impl Weight], latest: u8) -> Result<()>;

    /// Encodes or decodes the symbols from index `at` on, which lie within one chunk, into `symbols` and `counter`.
    fn code(&mut self, at: usize, symbols: &mut [u8], counter: &mut impl Counter) -> Result<()>;
}

type State = rans::State<FLOOR_BITS>;
/// The symbols between two restarts of the state. The encoder holds this many, to reverse them.
pub(crate) const CHUNK: usize = 1 << 14;

/// For each frequency. The model changes too often to divide at each refresh.
static RECIPROCALS: [Reciprocal<FLOOR_BITS>; TOTAL as usize] = {
    let mut table = [Reciprocal::new(1); _];
    let mut frequency = 1;
    while frequency < TOTAL as usize {
        table[frequency] = Reciprocal::new(frequency as u16);
        frequency += 1;
    }
    table
};

pub(crate) struct RansEncoder<'a, 'b> {
    text: Text<'a>,
    table: Table,
    spans: Box<[[u16; 2]; CHUNK]>,
    output: &'a mut Output<'b>,
}

impl<'a, 'b> RansEncoder<'a, 'b> {
    pub(crate) fn new(text: Text<'a>, output: &'a mut Output<'b>) -> Result<Self> {
        Ok(Self { text, table: Table::EMPTY, spans: codec::memory::boxed([0; 2])?, output })
    }

    /// Two states take turns, so that their work overlaps.
    #[inline(always)]
    fn flush(&mut self, count: usize) -> Result<()> {
        let mut words = [[0; 2]; CHUNK + 1];
        let mut free = CHUNK;
        let mut states = [State::INITIAL; 2];
        let mut push = |state: &mut State, [start, size]: [u16; 2]| {
            // A symbol that has all the slots leaves the state as it is, whatever the reciprocal.
            let reciprocal = RECIPROCALS[usize::from(size) % RECIPROCALS.len()];
            let sent = state.encode(&Symbol::with_reciprocal(start, size, reciprocal));
            words[free] = sent.word.to_le_bytes();
            free -= usize::from(sent.is_emitted);
        };
        let (pairs, rest) = self.spans[..count].as_chunks::<2>();
        rest.iter().for_each(|&span| push(&mut states[0], span));
        for pair in pairs.iter().rev() {
            push(&mut states[1], pair[1]);
            push(&mut states[0], pair[0]);
        }
        self.output.extend(states.map(|state| state.0.to_le_bytes()).as_flattened())?;
        self.output.extend(words[free + 1..].as_flattened())
    }
}

impl Coder for RansEncoder<'_, '_> {
    #[inline(always)]
    fn refresh(&mut self, weights: &[impl Weight], latest: u8) -> Result<()> {
        self.table.fill(weights, latest);
        Ok(())
    }

    #[inline(always)]
    fn code(&mut self, at: usize, symbols: &mut [u8], counter: &mut impl Counter) -> Result<()> {
        let end = at + symbols.len();
        let spans = self.spans[at % CHUNK..][..symbols.len()].iter_mut();
        let coded = symbols.iter_mut().zip(spans).zip(&self.text.bytes[at..end]).map(
            #[inline(always)]
            |((symbol, span), &byte)| {
                let next = self.text.symbol_of(byte);
                *symbol = next;
                *span = self.table.span(next);
                next
            },
        );
        counter.count(at as u64 + 1, coded);
        if end.is_multiple_of(CHUNK) || end == self.text.len() {
            self.flush((end - 1) % CHUNK + 1)?;
        }
        Ok(())
    }
}

pub(crate) struct RansDecoder<'a> {
    input: &'a [u8],
    position: usize,
    states: [State; 2],
    table: Table,
}

impl<'a> RansDecoder<'a> {
    pub(crate) fn new(input: &'a [u8], position: usize) -> Self {
        Self { input, position, states: [State::INITIAL; 2], table: Table::EMPTY }
    }

    /// The fewest bytes that can hold `len` symbols: each chunk sends its states.
    pub(crate) fn least_len(len: usize) -> usize {
        len.div_ceil(CHUNK) * size_of::<[u32; 2]>()
    }

    /// Checks the end of a chunk, and returns the position after it.
    pub(crate) fn check_end(&self) -> Result<usize> {
        if self.position > self.input.len() {
            Err(Error::truncated(self.input.len()))
        } else if self.states != [State::INITIAL; 2] {
            Err(Error::corrupt(self.position, "the states do not return to their start"))
        } else {
            Ok(self.position)
        }
    }
}

impl Coder for RansDecoder<'_> {
    #[inline(always)]
    fn refresh(&mut self, weights: &[impl Weight], latest: u8) -> Result<()> {
        self.table.fill(weights, latest);
        Ok(())
    }

    #[inline(always)]
    fn code(&mut self, at: usize, symbols: &mut [u8], counter: &mut impl Counter) -> Result<()> {
        if at.is_multiple_of(CHUNK) {
            self.check_end()?;
            let first = self.input[self.position..]
                .first_chunk::<8>()
                .ok_or(Error::truncated(self.input.len()))?;
            self.states =
                [0, 1].map(|lane| rans::State(u32::from_le_bytes(first.as_chunks().0[lane])));
            self.position += 8;
        }
        let mut states = self.states;
        let mut position = self.position;
        let decoded = symbols.iter_mut().map(
            #[inline(always)]
            |slot| {
                let mut state = states[0];
                let symbol = self.table.find(state.slot() as u16);
                let word = self
                    .input
                    .get(position..)
                    .and_then(<[u8]>::first_chunk)
                    .copied()
                    .unwrap_or_default();
                let [start, size] = self.table.span(symbol);
                position += 2 * usize::from(state.decode(
                    start.into(),
                    size.into(),
                    u16::from_le_bytes(word),
                ));
                states = [states[1], state];
                *slot = symbol;
                symbol
            },
        );
        counter.count(at as u64 + 1, decoded);
        self.states = states;
        self.position = position;
        Ok(())
    }
}
