//! Sets of positions, a bit for each.

use alloc::vec::Vec;

use codec::memory;

use crate::Result;

pub(super) const WORD: usize = u64::BITS as usize;

pub(super) struct Bitmap {
    pub(super) words: Vec<u64>,
}

impl Bitmap {
    /// An empty set of positions below `len`.
    pub(super) fn new(len: usize) -> Result<Self> {
        Ok(Self { words: memory::filled(0, len.div_ceil(WORD))? })
    }

    #[inline(always)]
    pub(super) fn contains(&self, at: usize) -> bool {
        self.words[at / WORD] >> (at % WORD) & 1 != 0
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, at: usize) {
        self.words[at / WORD] |= 1 << (at % WORD);
    }

    #[inline(always)]
    pub(super) fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The members in rising order.
    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = usize> {
        let mut words = self.words.iter();
        let mut left = 0u64;
        let mut end = 0;
        core::iter::from_fn(
            #[inline(always)]
            move || {
                while left == 0 {
                    left = *words.next()?;
                    end += WORD;
                }
                let member = end - WORD + left.trailing_zeros() as usize;
                left &= left - 1;
                Some(member)
            },
        )
    }

    /// Visits the members in rising order, and drops those that `keep` refuses.
    #[inline(always)]
    pub(super) fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        for (index, word) in self.words.iter_mut().enumerate() {
            let mut left = *word;
            let mut kept = 0;
            while left != 0 {
                let bit = left.trailing_zeros();
                kept |= u64::from(keep(index * WORD + bit as usize)) << bit;
                left &= left - 1;
            }
            *word = kept;
        }
    }

    /// Replaces each of `members` by the number of smaller members of the set, and returns the set's size.
    #[inline(always)]
    pub(super) fn rank(&self, members: &mut [u32]) -> Result<usize> {
        let mut total = 0;
        let before = memory::collect(self.words.iter().map(|word| {
            total += word.count_ones();
            total - word.count_ones()
        }))?;
        for member in members {
            let at = *member as usize;
            *member = before[at / WORD]
                + (self.words[at / WORD] & !(u64::MAX << (at % WORD))).count_ones();
        }
        Ok(total as usize)
    }
}
