//! The two passes of induction over a text of bytes.
//!
//! With so few buckets, a pass knows which entries are filled, and so skips the gaps and takes the rest in batches. It
//! first lists the entries whose preceding suffix is its to place, which is as hard to predict as a coin. It then
//! places those, and asks for each one's text well ahead.

use core::hint::select_unpredictable;
use core::ops::Range;

use codec::cpu::{accelerated, prefetch};

use super::bitmap::Bitmap;
use super::{AFTER_S, AHEAD};

/// The entries listed at once: enough to spread the misses that a batch starts with, and few enough for the L1 cache.
const BATCH: usize = 1024;

/// Where the suffixes that start with each byte lie.
pub(super) struct Buckets {
    starts: [u32; 257],
    lms_counts: [u32; 256],
}

impl Buckets {
    pub(super) fn count(text: &[u8], lms: &Bitmap) -> Self {
        let mut starts = [0; 257];
        for (byte, count) in codec::histogram(text).into_iter().enumerate() {
            starts[byte + 1] = starts[byte] + count as u32;
        }
        let mut lms_counts = [0; 256];
        lms.iter().for_each(|at| lms_counts[usize::from(text[at])] += 1);
        Self { starts, lms_counts }
    }

    fn whole(&self, byte: usize) -> Range<usize> {
        self.starts[byte] as usize..self.starts[byte + 1] as usize
    }

    fn lms(&self, byte: usize) -> Range<usize> {
        let end = self.whole(byte).end;
        end - self.lms_counts[byte] as usize..end
    }
}

/// The suffixes whose ranks are wanted: that at `first`, and every `2^stride_bits`th after it.
#[derive(Debug)]
pub struct Marks<'a> {
    /// It is below the stride.
    pub first: usize,
    /// The logarithm of the distance between two of them.
    pub stride_bits: u32,
    /// Where their ranks go.
    pub ranks: &'a mut [u32],
}

/// From the sorted LMS suffixes at the start of `order`, fills it with all the suffixes.
pub(super) fn suffixes(text: &[u8], order: &mut [u32], buckets: &Buckets) {
    induce::<false>(text, order, buckets, Marks { first: 0, stride_bits: 0, ranks: &mut [] });
}

/// Likewise, but each entry ends as the byte before its suffix, which the passes read anyway.
pub(super) fn preceding_bytes(text: &[u8], order: &mut [u32], buckets: &Buckets, marks: Marks<'_>) {
    induce::<true>(text, order, buckets, marks);
}

/// The arrays lie outside, so that the rest can stay in registers.
struct Induction<'a, const BWT: bool> {
    text: &'a [u8],
    order: &'a mut [u32],
    cursors: &'a mut [u32; 256],
    marks: Marks<'a>,
    /// The rank of the whole text, which has no suffix before it.
    whole: usize,
    /// The entries of a batch that have a suffix to place, with their indexes. Stale ones follow, to prefetch in vain.
    due: &'a mut [(u32, u32); BATCH + AHEAD],
}

fn induce<const BWT: bool>(text: &[u8], order: &mut [u32], buckets: &Buckets, marks: Marks<'_>) {
    let Some(&last_byte) = text.last() else { return };
    let mut lms_end: usize = buckets.lms_counts.iter().map(|&count| count as usize).sum();
    for byte in (0..256).rev() {
        let place = buckets.lms(byte);
        order.copy_within(lms_end - place.len()..lms_end, place.start);
        lms_end -= place.len();
    }
    accelerated(
        #[inline(always)]
        move || {
            let order = &mut order[..text.len()];
            let mut induction = Induction::<BWT> {
                text,
                order,
                cursors: &mut [0; _],
                marks,
                whole: 0,
                due: &mut [(0, 0); _],
            };
            induction.place_l_suffixes(buckets);
            induction.place_s_suffixes(buckets);
            if BWT {
                induction.order[induction.whole] = last_byte.into();
            }
        },
    );
}

impl<const BWT: bool> Induction<'_, BWT> {
    #[inline(always)]
    fn place_l_suffixes(&mut self, buckets: &Buckets) {
        self.cursors.copy_from_slice(&buckets.starts[..256]);
        self.place_before::<true>(self.text.len());
        for byte in 0..256 {
            let mut start = buckets.whole(byte).start;
            // A run of this byte adds to the bucket while it is being read.
            while start < self.cursors[byte] as usize {
                let end = (self.cursors[byte] as usize).min(start + BATCH);
                self.batch::<true>(start..end);
                start = end;
            }
            let lms = buckets.lms(byte);
            for start in lms.clone().step_by(BATCH) {
                self.batch::<true>(start..lms.end.min(start + BATCH));
            }
        }
    }

    #[inline(always)]
    fn place_s_suffixes(&mut self, buckets: &Buckets) {
        self.cursors.copy_from_slice(&buckets.starts[1..]);
        for byte in (0..256).rev() {
            let Range { start: first, mut end } = buckets.whole(byte);
            while end > first {
                // Once the S suffixes are all read, only L suffixes are left, and those are in place.
                let cursor = self.cursors[byte] as usize;
                let filled = if cursor < end { cursor } else { first };
                let start = filled.max(end.saturating_sub(BATCH));
                self.batch::<false>(start..end);
                end = start;
            }
        }
    }

    /// Places the L suffixes, or the S suffixes, that precede those in `range`.
    #[inline(always)]
    fn batch<const L: bool>(&mut self, range: Range<usize>) {
        let mut count = 0;
        let mut list = |(index, &entry): (usize, &u32)| {
            self.due[count % BATCH] = (entry & !AFTER_S, index as u32);
            count += usize::from(if L { entry as i32 > 0 } else { entry & AFTER_S != 0 });
        };
        let entries = range.clone().zip(&self.order[range]);
        if L {
            entries.for_each(&mut list);
        } else {
            entries.rev().for_each(&mut list);
        }
        let count = count.min(BATCH);
        for step in 0..count.min(AHEAD) {
            self.prefetch(step);
        }
        for step in 0..count {
            self.prefetch(step + AHEAD);
            let (next, index) = self.due[step];
            // The next batch's entries.
            prefetch(
                self.order,
                (index as usize).wrapping_add(if L { BATCH } else { BATCH.wrapping_neg() }),
            );
            let byte = self.place_before::<L>(next as usize);
            if BWT {
                self.order[index as usize] = byte.into();
            } else if !L {
                self.order[index as usize] = next;
            }
        }
    }

    #[inline(always)]
    fn prefetch(&self, step: usize) {
        prefetch(self.text, (self.due[step].0 as usize).wrapping_sub(2));
    }

    /// Places the suffix before the one at `next`, and returns its first byte.
    #[inline(always)]
    fn place_before<const L: bool>(&mut self, next: usize) -> u8 {
        let at = next - 1;
        let byte = self.text[at];
        let cursor = &mut self.cursors[usize::from(byte)];
        let rank = *cursor - u32::from(!L);
        *cursor = rank + u32::from(L);
        if BWT && at & !(usize::MAX << self.marks.stride_bits) == self.marks.first {
            core::hint::cold_path();
            self.marks.ranks[at >> self.marks.stride_bits] = rank;
        }
        self.order[rank as usize] = match self.text.get(at.wrapping_sub(1)) {
            Some(&before) => {
                let after_s = if L { before < byte } else { before <= byte };
                // No later pass reads an S suffix after an L.
                let unmarked = if BWT && !L { before.into() } else { at as u32 };
                select_unpredictable(after_s, at as u32 | AFTER_S, unmarked)
            }
            None => {
                core::hint::cold_path();
                self.whole = rank as usize;
                0
            }
        };
        byte
    }
}
