//! Additive context mixing, the quickest kind: each context holds a learnt logit, and their sum is the
//! prediction. After each decision, gradient descent on its cost moves every logit that took part.
//!
//! That is logistic regression on one-hot inputs. Unlike PAQ's mixer it has no counters to stretch and
//! no weights to multiply by. A context that is new adds nothing, so it starts from what the others
//! know, and learns only how it differs from them.
//!
//! # Code symbols under two contexts
//!
//! ```
//! use mixing::additive::{NibbleModel, Rate};
//! use mixing::{BitEncoder, Output, RangeDecoder, RangeEncoder};
//!
//! let digits: Vec<u32> = (0..10_000).map(|at| at % 7).collect();
//! let new = || NibbleModel::new(1 << 10, [Rate::new(2000, 100, 20); 2]);
//!
//! let coded = Output::collect(usize::MAX, |output| {
//!     let mut coder = BitEncoder::new(RangeEncoder::default(), output);
//!     let mut model = new()?;
//!     let mut last = 0;
//!     for &digit in &digits {
//!         last = model.code(&mut coder, &[0, last.into()], 0, digit, 3)?;
//!     }
//!     coder.finish()
//! })?;
//! assert!(coded.len() < 200);
//!
//! let mut coder = RangeDecoder::new(&coded, 0)?;
//! let mut model = new()?;
//! let mut last = 0;
//! for &digit in &digits {
//!     last = model.code(&mut coder, &[0, last.into()], 0, 0, 3)?;
//!     assert_eq!(last, digit);
//! }
//! # Ok::<(), mixing::Error>(())
//! ```

mod flags;
mod nibbles;
mod numbers;

pub use flags::FlagModel;
pub use nibbles::{NibbleModel, Rate};
pub use numbers::{NumberModel, Precision};

/// Hashes the context in place `input` of a model's list. The high bits are the good ones.
#[inline(always)]
fn hash(context: u64, input: usize, salt: u32) -> u64 {
    /// Odd numbers with no pattern: the fractions of the golden ratio and of √3.
    const SPREAD: u64 = codec::hashing::MULTIPLIER_64;
    const APART: u64 = 0xBB67_AE85_84CA_A73B;

    let place = (u64::from(salt) << 4 | input as u64).wrapping_mul(APART);
    (context ^ place).wrapping_mul(SPREAD)
}

/// Joins two contexts into one. It depends on their order.
#[inline(always)]
pub fn join(first: u64, second: u64) -> u64 {
    /// The fraction of √7.
    const SPREAD: u64 = 0xA54F_F53A_5F1D_36F1;

    first.wrapping_add(1).wrapping_mul(SPREAD).rotate_left(u64::BITS / 2).wrapping_add(second)
}

/// The bits that index a table of about `len` entries.
fn index_bits(len: usize) -> u32 {
    /// More would only miss the cache.
    const MAX_BITS: u32 = 24;

    len.max(2).ilog2().min(MAX_BITS)
}
