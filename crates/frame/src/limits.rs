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
