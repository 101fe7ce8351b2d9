//! Finding the symbol that some bits start with.

use super::alphabets::codewords;

/// An entry has its symbol above so many bits of length.
const LENGTH_BITS: u32 = 4;

/// A table for the next log₂ `SIZE` bits, of an alphabet of `N` symbols. Longer codewords are rare, and are sought in a list.
#[derive(Clone, Debug)]
pub(super) struct Table<const SIZE: usize, const N: usize> {
    /// An entry is 0 if no short codeword fits.
    entries: [u16; SIZE],
    /// The long codewords with their first bit highest, and their entries, in rising order.
    long: [(u16, u16); N],
    long_count: usize,
}

impl<const SIZE: usize, const N: usize> Table<SIZE, N> {
    pub(super) const fn new() -> Self {
        Self { entries: [0; _], long: [(0, 0); _], long_count: 0 }
    }

    /// The `lengths` must not overfill the code space, but may leave some of it unused.
    pub(super) fn build(&mut self, lengths: &[u8; N]) {
        self.entries.fill(0);
        self.long_count = 0;
        for (symbol, (&length, word)) in lengths.iter().zip(codewords(lengths)).enumerate() {
            let entry = (symbol as u16) << LENGTH_BITS | u16::from(length);
            if u32::from(length) > SIZE.ilog2() {
                self.long[self.long_count] = (word.reverse_bits(), entry);
                self.long_count += 1;
            } else if length > 0 {
                let slots = self.entries[word.into()..].iter_mut();
                slots.step_by(1 << length).for_each(|slot| *slot = entry);
            }
        }
        self.long[..self.long_count].sort_unstable();
    }

    /// The symbol and the length of its codeword, which is 0 if there is none.
    #[inline(always)]
    pub(super) fn look_up(&self, bits: u64) -> (usize, u32) {
        let entry = match self.entries[bits as usize % SIZE] {
            0 => self.look_up_long(bits as u16),
            entry => entry,
        };
        (usize::from(entry >> LENGTH_BITS), u32::from(entry) % (1 << LENGTH_BITS))
    }

    #[cold]
    fn look_up_long(&self, bits: u16) -> u16 {
        let bits = bits.reverse_bits();
        let long = &self.long[..self.long_count];
        let before = &long[..long.partition_point(|&(word, _)| word <= bits)];
        let fits = |&&(word, entry): &&(u16, u16)| {
            (word ^ bits).leading_zeros() >= u32::from(entry) % (1 << LENGTH_BITS)
        };
        before.last().filter(fits).map_or(0, |&(_, entry)| entry)
    }
}
