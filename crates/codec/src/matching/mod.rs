//! Measuring and replaying a repeat, which every dictionary method does.

#[cfg(feature = "alloc")]
mod sampled;

#[cfg(feature = "alloc")]
#[doc(hidden)]
pub use sampled::has_repeats;

mod kernel;

pub use kernel::{SLACK, repeat_with_slack};

/// The number of bytes that `a` and `b` start with in common.
#[inline(always)]
pub fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut len = 0;
    for (&x, &y) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let difference = u64::from_le_bytes(x) ^ u64::from_le_bytes(y);
        if difference != 0 {
            return len + difference.trailing_zeros() as usize / 8;
        }
        len += 8;
    }
    len + a[len..].iter().zip(&b[len..]).take_while(|(x, y)| x == y).count()
}

/// Fills `len` bytes at `at` from `distance` bytes back, as a bytewise copy would, so the source
/// may run into the target. Does nothing unless both lie inside `buffer`.
#[inline]
pub fn repeat(buffer: &mut [u8], at: usize, distance: usize, len: usize) {
    if !(1..=at).contains(&distance) || len > buffer.len().saturating_sub(at) {
        return;
    }
    // Each copy doubles the stretch of whole periods that the next can take.
    let from = at - distance;
    let mut done = 0;
    while done < len {
        let count = (distance + done).min(len - done);
        buffer.copy_within(from..from + count, at + done);
        done += count;
    }
}
