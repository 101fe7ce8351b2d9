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
pub use matches::{Match, Reach};
#[cfg(feature = "finders")]
pub use rows::{Key, Rows};
pub use trees::Trees;

/// 2⁶⁴ over the golden ratio, and the fraction of √3.
const SPREAD: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xBB67_AE85_84CA_A73B];

/// The eight bytes at `at` as a little-endian word, or zero if there are fewer.
#[inline(always)]
fn word(text: &[u8], at: usize) -> u64 {
    text.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |word| u64::from_le_bytes(*word))
}

/// A hash of the `len` bytes at `at`, from 1 to 16. Its high bits are the good ones. Near the text's end
/// it ignores some of them.
#[inline(always)]
pub fn hash(text: &[u8], at: usize, len: usize) -> u64 {
    const WORD: usize = size_of::<u64>();

    let len = len.clamp(1, 2 * WORD);
    let first = hash_word(word(text, at), len);
    if len <= WORD {
        return first;
    }
    first ^ word(text, at.wrapping_add(len - WORD)).wrapping_mul(SPREAD[1])
}

/// Like [`hash`], for the first 1 to 8 bytes of a little-endian word that is already loaded.
#[inline(always)]
pub const fn hash_word(word: u64, len: usize) -> u64 {
    word.wrapping_mul(SPREAD[0].wrapping_shl(8 * size_of::<u64>().saturating_sub(len) as u32))
}
