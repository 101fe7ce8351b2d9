//! Blocks of quantised coefficients, a row of MCUs at a time.

use alloc::vec::Vec;

use codec::memory::{filled, try_collect};

use crate::Result;

pub(crate) const SIDE: usize = 8;
pub(crate) const AREA: usize = SIDE * SIDE;

/// Row by row, from the lowest frequencies. The first is the DC.
pub(crate) type Block = [i16; AREA];
pub(crate) const EMPTY: Block = [0; _];

/// The place in a block of each coefficient, in the order of a file.
pub(crate) static ZIGZAG: [u8; AREA] = {
    let mut places = [0; _];
    let mut count = 0;
    let mut step = 0;
    while count < places.len() {
        // Each diagonal is walked the other way than the one before.
        let diagonal = step / SIDE;
        let row = if diagonal % 2 == 1 { step % SIDE } else { SIDE - 1 - step % SIDE };
        if row <= diagonal && diagonal - row < SIDE {
            places[count] = (row * SIDE + diagonal - row) as u8;
            count += 1;
        }
        step += 1;
    }
    places
};

/// The place of the coefficient with this `index` in zigzag order.
#[inline(always)]
pub(crate) fn place(index: usize) -> usize {
    usize::from(ZIGZAG[index % ZIGZAG.len()]) % ZIGZAG.len()
}

#[derive(Clone, Debug)]
pub(crate) struct PlaneShape {
    /// Its index in the frame.
    pub(crate) component: usize,
    /// Its blocks in an MCU.
    pub(crate) across: usize,
    pub(crate) down: usize,
    pub(crate) quantiser: [u16; AREA],
}

#[derive(Clone, Debug)]
pub(crate) struct Shape {
    /// The MCUs across and down.
    pub(crate) columns: usize,
    pub(crate) rows: usize,
    pub(crate) planes: Vec<PlaneShape>,
}

/// For each plane, its blocks in one row of MCUs, row by row.
pub(crate) type Stripe = Vec<Vec<Block>>;

impl Shape {
    pub(crate) fn stripe(&self) -> Result<Stripe> {
        try_collect(
            self.planes.iter().map(|plane| filled(EMPTY, self.columns * plane.across * plane.down)),
        )
    }
}

#[test]
fn the_zigzag_is_that_of_the_standard() {
    assert_eq!(ZIGZAG[..12], [0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25]);
    assert_eq!(ZIGZAG[56..], [53, 60, 61, 54, 47, 55, 62, 63]);
}
