//! From an array of flags, which a compiler makes with vectors, to a word of bits, which a loop can skip through.

/// A bit for each of `flags`, which are 0 or 1. The first is the lowest.
#[inline(always)]
pub fn pack_flags(flags: &[u8; 64]) -> u64 {
    /// Multiplying by this moves the low bit of each byte into the top byte, in order.
    const GATHER: u64 = 0x0102_0408_1020_4080;

    let bytes = flags.as_chunks().0.iter().rev();
    bytes.fold(0, |bits, &eight| bits << 8 | u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56)
}
