//! The limits of a pipeline.

/// The most stages in a pipeline.
pub const MAX_STAGES: usize = 8;

/// The most options of one method.
pub const MAX_PARAMETERS: usize = 32;

/// The most bytes that may pass between two stages, for `plain_len` bytes of data.
pub const fn max_intermediate(plain_len: usize) -> usize {
    /// No stage gives more than a byte for each bit.
    const GROWTH: usize = 8;
    /// Room for the stages' headers, however short the data is.
    const HEADERS: usize = 1 << 16;

    plain_len.saturating_mul(GROWTH).saturating_add(HEADERS)
}
