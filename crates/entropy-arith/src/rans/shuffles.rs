//! Renormalisation in a vector: byte shuffles that move words between the stream and the lanes which need one.
//!
//! Each table has a row for each set of lanes, as a bit mask. An index with its top bit set gives zero.

const ZERO: u8 = 0x80;

/// Spreads the stream's next words to the low halves of some of eight 32-bit lanes.
pub(super) static SPREADING: [[u8; 32]; 256] = {
    let mut rows = [[ZERO; 32]; 256];
    let mut cell = 0;
    while cell < 256 * 32 {
        let set: usize = cell / 32;
        let lane = cell % 32 / 4;
        if set >> lane & 1 == 1 && cell % 4 < 2 {
            rows[set][cell % 32] = (2 * (set % (1 << lane)).count_ones() as usize + cell % 4) as u8;
        }
        cell += 1;
    }
    rows
};

/// Packs some of eight 16-bit lanes against the end of a vector.
pub(super) static PACKING: [[u8; 16]; 256] = {
    let mut rows = [[ZERO; 16]; 256];
    let mut cell = 0;
    while cell < 256 * 16 {
        let set: usize = cell / 16;
        let lane = cell % 16 / 2;
        if set >> lane & 1 == 1 {
            rows[set][16 - 2 * (set >> lane).count_ones() as usize + cell % 2] = (cell % 16) as u8;
        }
        cell += 1;
    }
    rows
};
