//! Match finders, to build formats on.
//!
//! | Finder | Suits | Gives |
//! |---|---|---|
//! | [`Links`] | A window below 64 KiB | Earlier positions that may start alike |
//! | `Rows` | A large window | The same |
//! | [`Trees`] | An optimal parse | The nearest match of each length |

mod links;
mod matches;
#[cfg(feature = "finders")]
mod rows;
mod trees;

pub use links::{Links, Ring};
#[cfg(feature = "lzss")]
pub(crate) use matches::LONG_ENOUGH;
pub use matches::{Match, Reach, Sequence};
#[cfg(feature = "finders")]
pub use rows::{Key, Rows};
pub use trees::Trees;

/// The eight bytes at `at` as a little-endian word, or zero if there are fewer.
#[inline(always)]
fn word(text: &[u8], at: usize) -> u64 {
    text.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |word| u64::from_le_bytes(*word))
}

/// A hash of the `len` bytes at `at`, from 1 to 8. Its high bits are the good ones. Near the text's end
/// it ignores them.
#[inline(always)]
pub fn hash(text: &[u8], at: usize, len: usize) -> u64 {
    hash_word(word(text, at), len.max(1))
}

/// Like [`hash`], for the first 1 to 8 bytes of a little-endian word that is already loaded.
#[inline(always)]
pub const fn hash_word(word: u64, len: usize) -> u64 {
    word.wrapping_mul(
        codec::hashing::MULTIPLIER_64.wrapping_shl(8 * size_of::<u64>().saturating_sub(len) as u32),
    )
}
