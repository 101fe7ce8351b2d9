//! Coding against a table that stays frozen between refreshes.
//!
//! The arithmetic back end is rANS over a total of 2¹³, so the decoder finds a symbol by one
//! look-up, and neither side divides.

use alloc::boxed::Box;

use entropy_arith::rans::{self, Reciprocal, Symbol};

use crate::live::FLOOR_BITS;
use crate::text::Text;
use crate::{Error, Output, Result};

/// One direction of one back end.
pub(crate) trait Coder {
    /// Freezes a table for `weights`. `latest` is the last symbol coded.
    fn refresh(&mut self, weights: &[u64], latest: u8) -> Result<()>;

    /// Encodes or decodes the symbol at index `at`, and returns it.
    fn code(&mut self, at: usize) -> Result<u8>;
}

const TOTAL: u32 = 1 << FLOOR_BITS;
type State = rans::State<FLOOR_BITS>;
/// A run of slots that one fixed-size store fills.
const SLOT_STORE: usize = 32;
/// The symbols between two restarts of the state. The encoder holds this many, to reverse them.
const CHUNK: usize = 1 << 14;

/// For each frequency. The model changes too often to divide at each refresh.
static RECIPROCALS: [Reciprocal<FLOOR_BITS>; TOTAL as usize + 1] = {
    let mut table = [Reciprocal::new(1); _];
    let mut frequency = 1;
    while frequency <= TOTAL as usize {
        table[frequency] = Reciprocal::new(frequency as u16);
        frequency += 1;
    }
    table
};

struct Table {
    starts: [u16; 256],
    sizes: [u16; 256],
}

impl Table {
    const EMPTY: Self = Self { starts: [0; 256], sizes: [0; 256] };

    /// Each symbol with a weight gets one count and its share of the rest. What rounding leaves over
    /// goes to the latest symbol.
    #[inline(always)]
    fn fill(&mut self, weights: &[u64], latest: u8) {
        let total = weights.iter().sum::<u64>().max(1);
        // Weights are cut to this many bits, so that their products with the scale fit in 32.
        const WEIGHT_BITS: u32 = 14;
        let shift = total.ilog2().saturating_sub(WEIGHT_BITS);
        let scale = ((TOTAL - weights.len() as u32) << 16) / (total >> shift) as u32;
        let mut left = TOTAL as u16;
        for (size, &weight) in self.sizes.iter_mut().zip(weights) {
            *size = u16::from(weight > 0) + (((weight >> shift) as u32 * scale) >> 16) as u16;
            left -= *size;
        }
        self.sizes[usize::from(latest)] += left;
        // One multiplication gives the running sums of four sizes.
        const LANES: u64 = 0x0001_0001_0001_0001;
        let mut before = 0;
        let quads = self.sizes.as_chunks::<4>().0.iter().take(weights.len().div_ceil(4));
        for (starts, sizes) in self.starts.as_chunks_mut::<4>().0.iter_mut().zip(quads) {
            let ends = sizes
                .iter()
                .rev()
                .fold(0, |word, &size| word << 16 | u64::from(size))
                .wrapping_mul(LANES);
            let packed = (ends << 16) + before;
            *starts = core::array::from_fn(|lane| (packed >> (16 * lane)) as u16);
            before += (ends >> 48) * LANES;
        }
    }
}

pub(crate) struct RansEncoder<'a, 'b> {
    text: Text<'a>,
    table: Table,
    spans: Box<[[u16; 2]; CHUNK]>,
    chunk_end: usize,
    output: &'a mut Output<'b>,
}

impl<'a, 'b> RansEncoder<'a, 'b> {
    pub(crate) fn new(text: Text<'a>, output: &'a mut Output<'b>) -> Result<Self> {
        let chunk_end = text.len().min(CHUNK);
        Ok(Self {
            text,
            chunk_end,
            table: Table::EMPTY,
            spans: codec::memory::boxed([0; 2])?,
            output,
        })
    }

    /// Two states take turns, so that their work overlaps.
    #[inline(always)]
    fn flush(&mut self, count: usize) -> Result<()> {
        let mut words = [[0; 2]; CHUNK + 1];
        let mut free = CHUNK;
        let mut states = [State::INITIAL; 2];
        for &[start, size] in self.spans[..count].iter().rev() {
            let mut state = states[1];
            let sent =
                state.encode(&Symbol::with_reciprocal(start, size, RECIPROCALS[usize::from(size)]));
            words[free] = sent.word.to_le_bytes();
            free -= usize::from(sent.is_emitted);
            states = [state, states[0]];
        }
        self.output.extend(states.map(|state| state.0.to_le_bytes()).as_flattened())?;
        self.output.extend(words[free + 1..].as_flattened())
    }
}

impl Coder for RansEncoder<'_, '_> {
    #[inline(always)]
    fn refresh(&mut self, weights: &[u64], latest: u8) -> Result<()> {
        self.table.fill(weights, latest);
        Ok(())
    }

    #[inline(always)]
    fn code(&mut self, at: usize) -> Result<u8> {
        let symbol = self.text.symbol(at);
        self.spans[at % CHUNK] =
            [self.table.starts[usize::from(symbol)], self.table.sizes[usize::from(symbol)]];
        if at + 1 == self.chunk_end {
            self.chunk_end = self.text.len().min(at + 1 + CHUNK);
            self.flush(at % CHUNK + 1)?;
        }
        Ok(symbol)
    }
}

pub(crate) struct RansDecoder<'a> {
    input: &'a [u8],
    position: usize,
    states: [State; 2],
    table: Table,
    symbol_of_slot: [u8; TOTAL as usize + SLOT_STORE],
}

impl<'a> RansDecoder<'a> {
    pub(crate) fn new(input: &'a [u8], position: usize) -> Self {
        Self {
            input,
            position,
            states: [State::INITIAL; 2],
            table: Table::EMPTY,
            symbol_of_slot: [0; _],
        }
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
    fn refresh(&mut self, weights: &[u64], latest: u8) -> Result<()> {
        self.table.fill(weights, latest);
        for symbol in 0..weights.len().min(256) {
            // A whole store that runs over is quicker than an exact one; later symbols mend the excess.
            let start = self.table.starts[symbol] as usize;
            let size = self.table.sizes[symbol] as usize;
            if size <= SLOT_STORE {
                self.symbol_of_slot[start..start + SLOT_STORE].fill(symbol as u8);
            } else {
                self.symbol_of_slot[start..start + size].fill(symbol as u8);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn code(&mut self, at: usize) -> Result<u8> {
        if at.is_multiple_of(CHUNK) {
            self.check_end()?;
            let first = self.input[self.position..]
                .first_chunk::<8>()
                .ok_or(Error::truncated(self.input.len()))?;
            self.states =
                [0, 1].map(|lane| rans::State(u32::from_le_bytes(first.as_chunks().0[lane])));
            self.position += 8;
        }
        let mut state = self.states[0];
        let symbol = self.symbol_of_slot[state.slot()];
        let word = self
            .input
            .get(self.position..)
            .and_then(<[u8]>::first_chunk)
            .map_or(0, |word| u16::from_le_bytes(*word));
        let start = self.table.starts[usize::from(symbol)];
        let took_word =
            state.decode(start.into(), self.table.sizes[usize::from(symbol)].into(), word);
        self.states = [self.states[1], state];
        self.position += 2 * usize::from(took_word);
        Ok(symbol)
    }
}
