//! The luma's coefficients at the resolution of a colour component. It works on frequencies alone, and never sees a pixel.

use crate::stripe::{AREA, SIDE};

/// The bits after the point in [`HALVING`].
const FRACTION_BITS: u32 = 8;

/// When two blocks are averaged down to one, what each frequency of the first adds to each of the result. For the second, the sign
/// changes where the two frequencies add up to an odd number.
const HALVING: [[i32; SIDE]; SIDE] = [
    [128, 116, 0, -41, 0, 27, 0, -23],
    [0, 52, 126, 99, 0, -44, 0, 35],
    [0, -9, 0, 61, 118, 91, 0, -44],
    [0, 2, 0, -10, 0, 52, 106, 92],
    [0, 0, 0, 0, 0, 0, 0, 0],
    [0, -2, 0, 7, 0, -35, -71, -62],
    [0, 4, 0, -25, -49, -38, 0, 18],
    [0, -10, -25, -20, 0, 9, 0, -7],
];

/// Coefficients times their steps. Each is within 2¹⁵.
pub(super) type Spectrum = [i32; AREA];

/// Averages a block and the one below it down to one.
#[inline(always)]
fn halve(first: &Spectrum, second: &Spectrum) -> Spectrum {
    let mut halved = [0; AREA];
    for to in 0..SIDE {
        let mut sums = [1 << (FRACTION_BITS - 1); SIDE];
        for (from, weights) in HALVING.iter().enumerate() {
            let sign = if (from + to) % 2 == 0 { 1 } else { -1 };
            for (column, sum) in sums.iter_mut().enumerate() {
                let place = from * SIDE + column;
                *sum += weights[to] * (first[place] + sign * second[place]);
            }
        }
        for (column, sum) in sums.into_iter().enumerate() {
            halved[to * SIDE + column] = sum >> FRACTION_BITS;
        }
    }
    halved
}

#[inline(always)]
fn transpose(spectrum: &Spectrum) -> Spectrum {
    let mut transposed = [0; AREA];
    for (place, &value) in spectrum.iter().enumerate() {
        transposed[place % SIDE * SIDE + place / SIDE] = value;
    }
    transposed
}

/// Averages so many blocks `across` and `down` to one. `block` gives that in a column and a row. Only two are taken each way.
#[inline(always)]
pub(super) fn shrink(
    across: usize,
    down: usize,
    block: impl Fn(usize, usize) -> Spectrum,
) -> Spectrum {
    let mut columns = [[0; AREA]; 2];
    for (index, column) in columns.iter_mut().enumerate().take(across) {
        *column =
            if down > 1 { halve(&block(index, 0), &block(index, 1)) } else { block(index, 0) };
    }
    if across > 1 {
        transpose(&halve(&transpose(&columns[0]), &transpose(&columns[1])))
    } else {
        columns[0]
    }
}

#[test]
fn halving_averages_the_cosines_in_pairs() {
    extern crate std;

    let basis = |frequency: usize, at: usize| {
        let angle = ((2 * at + 1) * frequency) as f64 * core::f64::consts::PI / 16.0;
        angle.cos() * if frequency == 0 { 0.125f64.sqrt() } else { 0.5 }
    };
    for (from, row) in HALVING.iter().enumerate() {
        for (to, &weight) in row.iter().enumerate() {
            let sum: f64 = (0..SIDE).map(|at| basis(from, at) * basis(to, at / 2) / 2.0).sum();
            assert_eq!(weight, (sum * 256.0).round() as i32);
        }
    }
}
