//! What data costs under models fitted to it, with and without sending the model.

use alloc::{collections::BTreeMap, vec::Vec};

use codec::memory::{abort, collect};

use crate::Result;

/// The bits that `data` takes when each symbol is coded by its frequency after the `order`
/// symbols before it. The first `order` symbols have no context, and cost nothing.
fn conditional_bits<T: Ord>(data: &[T], order: usize) -> Result<f64> {
    if order >= data.len() {
        return Ok(0.0);
    }
    let mut numbers = BTreeMap::new();
    let mut number = |symbol| {
        let next = numbers.len() as u64;
        *numbers.entry(symbol).or_insert(next)
    };
    let mut strings = collect(data.iter().map(&mut number))?;
    let width = numbers.len().ilog2() + 1;
    if order >= (u64::BITS / width) as usize {
        let strings = collect(data.windows(order + 1))?;
        return Ok(sorted_bits(strings, |a, b| a[..order] == b[..order]));
    }
    // Strings that fit in a word sort many times faster.
    for at in 0..data.len() - order {
        strings[at] =
            strings[at..=at + order].iter().fold(0, |string, &next| string << width | next);
    }
    strings.truncate(data.len() - order);
    Ok(sorted_bits(strings, |a, b| a >> width == b >> width))
}

fn sorted_bits<S: Ord>(mut strings: Vec<S>, same_context: impl Fn(&S, &S) -> bool) -> f64 {
    strings.sort_unstable();
    strings.chunk_by(same_context).fold(0.0, |bits, context| {
        let counts = context.chunk_by(S::eq).map(|equal| equal.len() as f64);
        counts.fold(bits, |bits, count| bits + count * libm::log2(context.len() as f64 / count))
    })
}

/// The order-`order` empirical entropy of `data`, in bits a symbol; 0 for no data.
///
/// As in Manzini's definition, the first `order` symbols cost nothing but count in the length.
/// It takes 8 bytes of memory for each symbol, and 24 if `order + 1` symbols need over 64 bits.
pub fn empirical_entropy<T: Ord>(data: &[T], order: usize) -> f64 {
    try_empirical_entropy(data, order).unwrap_or_else(|error| abort(error))
}

/// Like [`empirical_entropy`], for data that may be too large for the memory at hand.
///
/// # Errors
/// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
pub fn try_empirical_entropy<T: Ord>(data: &[T], order: usize) -> Result<f64> {
    Ok(conditional_bits(data, order)? / data.len().max(1) as f64)
}

/// A model of bytes. One that is fitted to the data sends its alphabet first, as 8 bits for the
/// size and 8 for each symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// All 256 bytes are equally likely, and nothing is sent.
    Static,
    /// The bytes that occur are equally likely.
    SemiStaticUniform,
    /// Each byte has its frequency, sent as a count.
    SemiStaticCounted {
        /// The width of a count.
        count_bits: u8,
    },
    /// Each byte has its frequency after the byte before, sent as a count for every pair of the
    /// alphabet. The first byte is uniform over the alphabet.
    FirstOrder {
        /// The width of a count.
        count_bits: u8,
    },
}

/// The ideal size of some data under a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// The bits that describe the model.
    pub header_bits: u64,
    /// The bits of the data itself.
    pub data_bits: f64,
}

impl Cost {
    /// Both parts together.
    pub fn total_bits(self) -> f64 {
        self.header_bits as f64 + self.data_bits
    }
}

/// What `data` costs under `model`.
pub fn cost(data: &[u8], model: Model) -> Cost {
    try_cost(data, model).unwrap_or_else(|error| abort(error))
}

/// Like [`cost`], for data that may be too large for the memory at hand.
///
/// # Errors
/// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
pub fn try_cost(data: &[u8], model: Model) -> Result<Cost> {
    let mut seen = [0u64; 256];
    data.iter().for_each(|&byte| seen[usize::from(byte)] = 1);
    let symbols: u64 = seen.iter().sum();
    let alphabet = 8 + 8 * symbols;
    let uniform = libm::log2(symbols.max(1) as f64);
    let (header_bits, data_bits) = match model {
        Model::Static => (0, 8.0 * data.len() as f64),
        Model::SemiStaticUniform => (alphabet, uniform * data.len() as f64),
        Model::SemiStaticCounted { count_bits } => {
            (alphabet + symbols * u64::from(count_bits), conditional_bits(data, 0)?)
        }
        Model::FirstOrder { count_bits } => (
            alphabet + symbols * symbols * u64::from(count_bits),
            uniform + conditional_bits(data, 1)?,
        ),
    };
    Ok(Cost { header_bits, data_bits })
}
