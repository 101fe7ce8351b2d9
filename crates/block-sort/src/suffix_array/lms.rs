//! Finding the LMS suffixes, 64 positions at a time.

use codec::{cpu::accelerated, pack_flags};

use super::bitmap::{Bitmap, WORD};
use super::text::Symbol;
use crate::Result;

/// The positions of the LMS suffixes. The empty suffix is left out.
pub(super) fn find<T: Symbol>(text: &[T]) -> Result<Bitmap> {
    let mut lms = Bitmap::new(text.len())?;
    accelerated(
        #[inline(always)]
        || mark_s_suffixes(text, &mut lms.words),
    );
    // Nothing precedes the first suffix, which is as if an S did.
    let mut s_before = 1;
    for word in &mut lms.words {
        let s = *word;
        *word = s & !(s << 1 | s_before);
        s_before = s >> (WORD - 1);
    }
    Ok(lms)
}

#[inline(always)]
fn mark_s_suffixes<T: Symbol>(text: &[T], words: &mut [u64]) {
    let mut s_after = 0;
    for (index, word) in words.iter_mut().enumerate().rev() {
        let part = &text[index * WORD..];
        let [rises, mut levels] = match part.first_chunk::<{ WORD + 1 }>() {
            Some(part) => compare_neighbours(part),
            None => compare_neighbours(part),
        };
        // A level stretch has the type of what follows it, which spreads down in doubling steps.
        let mut s = rises | levels & s_after << (WORD - 1);
        for step in 0..WORD.ilog2() {
            s |= levels & s >> (1 << step);
            levels &= levels >> (1 << step);
        }
        *word = s;
        s_after = s & 1;
    }
}

/// A bit for each symbol that is below the next, and one for each that equals it.
#[inline(always)]
fn compare_neighbours<T: Symbol>(part: &[T]) -> [u64; 2] {
    let mut rises = [0; WORD];
    let mut levels = [0; WORD];
    for (at, [symbol, next]) in part.array_windows().enumerate() {
        rises[at] = u8::from(symbol < next);
        levels[at] = u8::from(symbol == next);
    }
    [pack_flags(&rises), pack_flags(&levels)]
}
