//! The coder of Witten, Neal and Cleary, "Arithmetic Coding for Data Compression" (1987), with
//! its adaptive model, bit for bit.
//!
//! ```
//! assert_eq!(entropy_arith::wnc::compress(b"a")?, [0x79, 0x86, 0x02]);
//! # Ok::<(), entropy_arith::Error>(())
//! ```

mod decoder;
mod encoder;
mod registers;

use alloc::vec::Vec;

use codec::Resumable;
pub use decoder::Decoder;
pub use encoder::Encoder;

use crate::models::FrequencyOrdered;
use crate::{Codec, Model, OnePass, Output, Result, Span};
use registers::{CODE_BITS, Registers};

/// The symbol after the 256 bytes, which ends a message.
const END: usize = 256;

fn new_model() -> FrequencyOrdered {
    FrequencyOrdered::sized(END as u16 + 1)
}

codec::one_liners!(Wnc);

/// The adaptive arithmetic coder of Witten, Neal and Cleary (1987). The paper's program has no
/// options.
///
/// ```
/// use entropy_arith::{Codec, wnc::Wnc};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Wnc::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), entropy_arith::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Wnc;

impl Codec for Wnc {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(2).saturating_mul(CODE_BITS as usize / 8)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.encoder().run(input, output).map(drop)
    }

    codec::marks_its_end!(Padded);

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        self.decoder().run(input, output)
    }

    fn decode_exact(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let outcome = self.decode_first(input, output);
        output.ended_by_size(outcome, input.len())
    }
}

impl OnePass for Wnc {
    type Encoder = Encoder;
    type Decoder = Decoder;

    fn encoder(&self) -> Encoder {
        Encoder::new()
    }

    fn decoder(&self) -> Decoder {
        Decoder::new()
    }
}

/// The coding of one symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Narrowing {
    /// The byte, or `None` for the end symbol.
    pub byte: Option<u8>,
    /// Its counts in the model.
    pub span: Span,
    /// The model's total.
    pub total: u32,
    /// The bottom of the narrowed interval.
    pub low: u16,
    /// Its top, inclusive.
    pub high: u16,
    /// How many leading bits of `low` are then settled, and sent.
    pub settled: u32,
    /// How many bits are then deferred, because the interval straddles the middle.
    pub deferred: u32,
}

/// The encoder's steps on `input`.
pub fn steps(input: &[u8]) -> Vec<Narrowing> {
    let mut model = new_model();
    let mut registers = Registers::WHOLE;
    let step = |byte: Option<u8>| {
        let symbol = byte.map_or(END, usize::from);
        let span = model.span(symbol);
        let total = model.total();
        registers.narrow(span, total);
        model.update(symbol);
        let low = registers.low as u16;
        let high = registers.high() as u16;
        let (settled, deferred) = registers.expand();
        Narrowing { byte, span, total, low, high, settled, deferred }
    };
    input.iter().copied().map(Some).chain([None]).map(step).collect()
}
