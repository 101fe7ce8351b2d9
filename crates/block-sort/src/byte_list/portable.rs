//! Move-to-front on any processor.
//!
//! The first sixteen entries are one 128-bit word, searched and shifted all at once with no
//! branch. After a BWT most ranks fall there.

/// The entries that fit in one 128-bit word.
const HEAD: usize = 16;
const ONES: u128 = u128::MAX / 255;

/// For each rank in the head, the entries that a move leaves in place.
static BEHIND: [u128; HEAD] = {
    let mut masks = [0; HEAD];
    let mut rank = 0;
    while rank < HEAD {
        masks[rank] = u128::MAX << 8 << (8 * rank);
        rank += 1;
    }
    masks
};

pub(super) fn to_ranks(list: &mut [u8; 256], bytes: &mut [u8]) {
    replace_each(list, bytes, |list, byte| list.rank_of(byte));
}

pub(super) fn to_bytes(list: &mut [u8; 256], ranks: &mut [u8]) {
    replace_each(list, ranks, |list, rank| list.byte_at(rank));
}

#[inline(always)]
fn replace_each(list: &mut [u8; 256], items: &mut [u8], step: impl Fn(&mut SplitList, u8) -> u8) {
    let mut split = SplitList::new(list);
    items.iter_mut().for_each(|item| *item = step(&mut split, *item));
    list[..HEAD].copy_from_slice(&split.head.to_le_bytes());
    list[HEAD..].copy_from_slice(&split.tail);
}

/// The list, for one step at a time.
#[derive(Debug)]
pub struct SplitList {
    head: u128,
    tail: [u8; 256 - HEAD],
}

impl Default for SplitList {
    fn default() -> Self {
        Self::new(&super::ByteList::default().0)
    }
}

impl SplitList {
    fn new(list: &[u8; 256]) -> Self {
        Self {
            head: u128::from_le_bytes(core::array::from_fn(|at| list[at])),
            tail: core::array::from_fn(|at| list[HEAD + at]),
        }
    }

    /// The rank of `byte`, which then moves to the front.
    #[inline(always)]
    pub fn rank_of(&mut self, byte: u8) -> u8 {
        let place = |word: u128| {
            let differences = word ^ (ONES * u128::from(byte));
            (differences.wrapping_sub(ONES) & !differences & ONES << 7).trailing_zeros() as usize
                / 8
        };
        let mut rank = place(self.head);
        if rank == HEAD {
            for &word in self.tail.as_chunks().0 {
                let within = place(u128::from_le_bytes(word));
                rank += within;
                if within < HEAD {
                    break;
                }
            }
        }
        self.promote(rank, byte);
        rank as u8
    }

    /// The byte at `rank`, which then moves to the front.
    #[inline(always)]
    pub fn byte_at(&mut self, rank: u8) -> u8 {
        let rank = usize::from(rank);
        let byte =
            if rank < HEAD { (self.head >> (8 * rank)) as u8 } else { self.tail[rank - HEAD] };
        self.promote(rank, byte);
        byte
    }

    #[inline(always)]
    fn promote(&mut self, rank: usize, byte: u8) {
        let moved = self.head << 8 | u128::from(byte);
        if let Some(behind) = BEHIND.get(rank) {
            self.head = self.head & behind | moved & !behind;
        } else {
            self.tail.copy_within(..rank - HEAD, 1);
            self.tail[0] = (self.head >> 120) as u8;
            self.head = moved;
        }
    }
}
