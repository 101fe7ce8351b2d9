//! The limits of the container. A header or an option beyond one is refused at once.

pub use methods::limits::{MAX_STAGES, max_intermediate};

/// The smallest block size that an encoder may be given, in bytes.
pub const MIN_BLOCK_SIZE: usize = 64;

/// The most plain bytes in one block.
pub const MAX_BLOCK_SIZE: usize = 1 << 30;

/// The largest [window](crate::EncodeOptions::with_window), in bytes.
pub const MAX_WINDOW: u64 = 256 << 30;

/// The greatest length at which `memory`, an estimate such as [`Pipeline::memory`](crate::Pipeline::memory),
/// is within `limit`; or `None` if it never is.
pub fn max_len_within(limit: u64, memory: impl Fn(u64) -> u64) -> Option<u64> {
    let widen = |len: u64, bit: u32| match len | 1 << bit {
        longer if memory(longer) <= limit => longer,
        _ => len,
    };
    (memory(0) <= limit).then(|| (0..u64::BITS).rev().fold(0, widen))
}
