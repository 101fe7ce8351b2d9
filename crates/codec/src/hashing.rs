//! The multipliers of Knuth's multiplicative hash. The high bits of a product are the good ones.
//!
//! Streams depend on them, so they never change.

/// A prime near 2³² over the golden ratio.
pub const MULTIPLIER_32: u32 = 0x9E37_79B1;
/// 2⁶⁴ over the golden ratio.
pub const MULTIPLIER_64: u64 = 0x9E37_79B9_7F4A_7C15;
