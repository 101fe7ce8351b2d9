//! The limits of the container. A header or an option beyond one is refused at once.

/// The smallest block size that an encoder may be given, in bytes.
pub const MIN_BLOCK_SIZE: usize = 64;

/// The most plain bytes in one block.
pub const MAX_BLOCK_SIZE: usize = 1 << 30;

/// The most stages in a pipeline.
pub const MAX_STAGES: usize = 8;

/// The most bytes that may pass between two stages, for `plain_len` bytes of data.
pub const fn max_intermediate(plain_len: usize) -> usize {
    plain_len.saturating_mul(8).saturating_add(1 << 16)
}

/// The greatest length at which `memory`, an estimate such as [`Pipeline::memory`](crate::Pipeline::memory),
/// is within `limit`; or `None` if it never is.
pub fn max_len_within(limit: u64, memory: impl Fn(u64) -> u64) -> Option<u64> {
    let widen = |len: u64, bit: u32| match len | 1 << bit {
        longer if memory(longer) <= limit => longer,
        _ => len,
    };
    (memory(0) <= limit).then(|| (0..u64::BITS).rev().fold(0, widen))
}
