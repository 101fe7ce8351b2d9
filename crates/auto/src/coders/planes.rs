//! Numbers that have no order to learn from, such as a model's weights. Only their exponents are worth coding.
//!
//! Each value is rotated left by one bit. That puts a float's sign below its mantissa, and its exponent in the top byte. The bytes
//! are then sorted into planes by their place in the value, and each plane gets rANS or is stored.

use alloc::vec::Vec;

use codec::memory::filled;
use codec::parts;
use entropy_arith::rans::Rans;

use crate::content::collide_at_most;
use crate::{Codec, Output, Result, Threads};

/// The values whose planes are coded together. Each such part has its own statistics, as each tensor should.
const PART_LEN: usize = 128 << 10;

/// The bytes in a little-endian value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    /// Bytes that are all but noise. They are not rotated.
    One = 1,
    Two = 2,
    Four = 4,
    Eight = 8,
}

impl Width {
    pub(crate) const ALL: [Self; 4] = [Self::One, Self::Two, Self::Four, Self::Eight];

    pub(crate) const fn len(self) -> usize {
        self as usize
    }
}

/// The byte at `place` of a `value` once it is rotated.
#[inline(always)]
pub(crate) fn rotated(value: &[u8], place: usize) -> u8 {
    let below = place.checked_sub(1).unwrap_or(value.len() - 1);
    value[place] << 1 | value[below] >> 7
}

fn split<const WIDTH: usize>(values: &[u8], planes: &mut [u8]) {
    let values = values.as_chunks::<WIDTH>().0;
    for (place, plane) in planes.chunks_exact_mut(values.len()).enumerate() {
        plane.iter_mut().zip(values).for_each(|(byte, value)| *byte = rotated(value, place));
    }
}

fn join<const WIDTH: usize>(planes: &[u8], values: &mut [u8]) {
    let values = values.as_chunks_mut::<WIDTH>().0;
    let planes: [&[u8]; WIDTH] =
        core::array::from_fn(|place| &planes[place * values.len()..][..values.len()]);
    for (index, value) in values.iter_mut().enumerate() {
        *value = core::array::from_fn(|place| {
            planes[place][index] >> 1 | planes[(place + 1) % WIDTH][index] << 7
        });
    }
}

/// A plane that would hardly shrink is passed on as it is, and so is stored.
fn encode_plane(plane: &[u8], output: &mut Output<'_>) -> Result<()> {
    /// A sample has so many bytes from each page.
    const PAGE: usize = 4 << 10;
    const PROBE_LEN: usize = 256;
    /// In percent of the pairs of bytes that are equal by chance. The excess is worth 0.2 % of the size.
    const MAX_COLLISIONS: u64 = 102;

    let mut counts = [0u64; 256];
    for page in plane.chunks(PAGE) {
        page.iter().take(PROBE_LEN).for_each(|&byte| counts[usize::from(byte)] += 1);
    }
    if collide_at_most(&counts, MAX_COLLISIONS) {
        return output.extend(plane);
    }
    Rans::default().encode(plane, output)
}

/// Appends the stream of `values`, which are whole.
pub(crate) fn encode(
    width: Width,
    values: &[u8],
    threads: Threads,
    output: &mut Output<'_>,
) -> Result<()> {
    parts::encode(values, PART_LEN * width.len(), threads, output, |values, output| {
        let mut planes = if width == Width::One { Vec::new() } else { filled(0, values.len())? };
        match width {
            Width::One => return encode_plane(values, output),
            Width::Two => split::<2>(values, &mut planes),
            Width::Four => split::<4>(values, &mut planes),
            Width::Eight => split::<8>(values, &mut planes),
        }
        parts::encode(&planes, values.len() / width.len(), Threads::ONE, output, encode_plane)
    })
}

/// Appends the `count` values whose stream starts at `input[*at]`.
pub(crate) fn decode(
    width: Width,
    count: usize,
    input: &[u8],
    at: &mut usize,
    threads: Threads,
    output: &mut Output<'_>,
) -> Result<()> {
    let decode_plane = |coded: &[u8], plane: &mut [u8]| {
        Output::fill_exactly(plane, |plane| Rans::default().decode(coded, plane))
    };
    parts::decode(
        input,
        at,
        count * width.len(),
        PART_LEN * width.len(),
        threads,
        output,
        |coded, values| {
            let join = match width {
                Width::One => return decode_plane(coded, values),
                Width::Two => join::<2>,
                Width::Four => join::<4>,
                Width::Eight => join::<8>,
            };
            let len = values.len();
            let mut at = 0;
            let planes = Output::collect(len, |planes| {
                parts::decode(
                    coded,
                    &mut at,
                    len,
                    len / width.len(),
                    Threads::ONE,
                    planes,
                    decode_plane,
                )
            })?;
            join(&planes, values);
            super::check_spent(coded, at)
        },
    )
}
