//! The limits of a pipeline.

/// The most stages in a pipeline.
pub const MAX_STAGES: usize = 8;

/// The most options of one method.
pub const MAX_PARAMETERS: usize = 32;

/// The most bytes that may pass between two stages, for `plain_len` bytes of data.
pub const fn max_intermediate(plain_len: usize) -> usize {
    codec::Chain::max_intermediate(plain_len)
}
