//! Recognising an array of floats, and whether its values have any order to learn from.

use crate::coders::planes::{Width, rotated};

/// So many values show what an array is.
const SAMPLE_COUNT: usize = 512;

#[derive(Clone, Copy)]
pub(crate) struct Values {
    pub(crate) width: Width,
    /// The bytes before the first.
    pub(crate) lead: usize,
}

impl Values {
    /// The widest values in `bytes` that have few exponents, and whose other bytes are varied.
    pub(crate) fn find(bytes: &[u8]) -> Option<Self> {
        /// Two bytes of a plane are equal once in so many times at most for an exponent, and at least for a mantissa.
        const EXPONENT_SPREAD: usize = 75;
        const MANTISSA_SPREAD: usize = 110;

        let spread = |values: Self, place: usize| {
            let mut counts = [0u16; 256];
            values.plane(bytes, place)?.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
            Some(
                SAMPLE_COUNT.pow(2)
                    / counts.iter().map(|&count| usize::from(count).pow(2)).sum::<usize>(),
            )
        };
        Width::ALL[1..].iter().rev().find_map(|&width| {
            let top = width.len() - 1;
            let leads = (0..width.len()).map(|lead| Self { width, lead });
            let values = leads.min_by_key(|&values| spread(values, top))?;
            // The exponent of a double reaches into a second byte.
            let mantissa_len = if width == Width::Eight { top - 1 } else { top };
            let is_float = spread(values, top)? <= EXPONENT_SPREAD
                && (0..mantissa_len)
                    .rev()
                    .all(|place| spread(values, place) >= Some(MANTISSA_SPREAD));
            is_float.then_some(values)
        })
    }

    /// The rotated bytes at `place` of some values in the middle of `bytes`, if there are enough.
    fn plane(self, bytes: &[u8], place: usize) -> Option<[u8; SAMPLE_COUNT]> {
        let len = self.width.len();
        let spare = (bytes.len() / len).checked_sub(SAMPLE_COUNT + 1)?;
        let values = &bytes[spare / 2 * len + self.lead..];
        Some(core::array::from_fn(|index| rotated(&values[index * len..][..len], place)))
    }

    /// Whether a value is no more like its neighbours, or like the same field of a short record, than like any other.
    pub(crate) fn are_unordered(self, bytes: &[u8]) -> bool {
        const MAX_DISTANCE: usize = 16;
        /// Four powers of two in a single. A zero or a NaN must not outweigh all the other values.
        const MAX_STEP: u16 = 4 << 8;

        let top = self.width.len() - 1;
        let Some((high, low)) = self.plane(bytes, top).zip(self.plane(bytes, top - 1)) else {
            return false;
        };
        let magnitudes: [u16; SAMPLE_COUNT] =
            core::array::from_fn(|index| u16::from_be_bytes([high[index], low[index]]));
        let roughness = |distance: usize| -> u32 {
            let pairs = magnitudes[..SAMPLE_COUNT / 2].iter().zip(&magnitudes[distance..]);
            pairs.map(|(&first, &second)| u32::from(first.abs_diff(second).min(MAX_STEP))).sum()
        };
        let far = roughness(SAMPLE_COUNT / 2 - 1);
        (1..=MAX_DISTANCE).all(|distance| 3 * roughness(distance) > 2 * far)
    }
}
