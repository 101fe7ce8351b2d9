//! Coding slices of bytes under a code of your own, at the speed of [`Huffman`](crate::Huffman), for building a format.
//!
//! The code is short enough for one table, and a slice goes into several streams, so that their look-ups overlap. The
//! coded bytes hold neither the code nor the slice's length: those are yours to store.
//!
//! # Code many records under one table
//!
//! ```
//! use huffman::bulk::{Decoder, Encoder, Lengths};
//!
//! let lengths = Lengths::from_probabilities(&[0.7, 0.2, 0.05, 0.05])?;
//! assert_eq!(lengths.as_array()[..5], [1, 2, 3, 3, 0]);
//!
//! let record = [0, 0, 1, 0, 3, 0, 0, 1].repeat(100);
//! let mut coded = vec![0; Encoder::max_len(record.len())];
//! let len = Encoder::new(&lengths).encode_into(&record, &mut coded)?;
//! assert_eq!(len, 8 + 100 * 12 / 8 + 2);
//!
//! let mut plain = [0; 800];
//! assert_eq!(Decoder::new(&lengths).decode_into(&coded, &mut plain)?, len);
//! assert_eq!(plain[..], record);
//! # Ok::<(), huffman::Error>(())
//! ```

mod decode;
mod encode;
mod kernel;
mod lengths;

pub use decode::Decoder;
pub use encode::Encoder;
pub use lengths::Lengths;

/// The bytes whose streams share a header: few enough for sizes of two bytes. For [`Huffman`](crate::Huffman) it is
/// also enough to pay for a table, and few enough to follow the data.
pub(crate) const SEGMENT: usize = 32 << 10;
/// Enough to hide the latency of a look-up, and few enough to stay in registers.
const STREAMS: usize = 4;
/// The most that a segment adds to its codewords: each stream's size, and its padding.
pub(crate) const OVERHEAD: usize = 3 * STREAMS;
/// The longest codeword. Five of them fit in one refill.
const CAP: u32 = Lengths::MAX;
const PER_REFILL: usize = 5;

static_assertions::const_assert!(CAP * PER_REFILL as u32 <= bitio::WINDOW_BITS);
static_assertions::const_assert!(SEGMENT / STREAMS * CAP as usize / 8 <= u16::MAX as usize);
