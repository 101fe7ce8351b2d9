//! What is known while a block is coded: its neighbours, and its own coefficients so far.

use super::classes::{MAX_EIGHTHS, MAX_MAGNITUDE, ONE, class};
use super::estimate::Fit;
use super::luma::Spectrum;
use crate::stripe::{AREA, Block, EMPTY, SIDE};

/// What each frequency adds to the picture at a block's border, out of 256 for the DC. The cosines alone would give 362, but the high
/// frequencies are mostly noise, and count for less.
const BORDER_WEIGHTS: [i32; SIDE] = [256, 368, 383, 320, 316, 316, 200, 140];

/// A component's quantiser.
pub(super) struct Steps {
    sizes: [i32; AREA],
    /// 2³² times the eighths of a step in a unit of a border.
    reciprocals: [i64; AREA],
    /// For each edge, 2¹⁴ over its steps, which is precise enough for all but the DC, and suits vectors.
    edge_reciprocals: [[i32; SIDE]; 2],
}

impl Steps {
    pub(super) fn new(quantiser: &[u16; AREA]) -> Self {
        let edge_reciprocals = STRIDES.map(|stride| {
            core::array::from_fn(|frequency| (1 << 14) / i32::from(quantiser[frequency * stride]))
        });
        Self {
            edge_reciprocals,
            sizes: quantiser.map(i32::from),
            reciprocals: quantiser.map(|step| {
                ((ONE as i64) << 32) / (i64::from(BORDER_WEIGHTS[0]) * i64::from(step))
            }),
        }
    }

    /// The coefficients of a block times their steps, with its DC's error for its DC.
    #[inline(always)]
    pub(super) fn spectrum(&self, summary: &Summary) -> Spectrum {
        let mut values = summary.values;
        values[0] = summary.dc_error;
        let mut spectrum = [0; AREA];
        for place in 0..AREA {
            let product = i32::from(values[place]) * self.sizes[place];
            spectrum[place] = product.clamp(i16::MIN.into(), i16::MAX.into());
        }
        spectrum
    }

    /// A `spectrum` in eighths of these steps.
    #[inline(always)]
    pub(super) fn quantise(&self, mut spectrum: Spectrum) -> [i32; AREA] {
        for (place, value) in spectrum.iter_mut().enumerate() {
            *value =
                self.closing(place, *value * BORDER_WEIGHTS[0]).clamp(-MAX_EIGHTHS, MAX_EIGHTHS);
        }
        spectrum
    }

    /// The value at `place`, in eighths, that would close a `gap` at a border.
    #[inline(always)]
    pub(super) fn closing(&self, place: usize, gap: i32) -> i32 {
        ((i64::from(gap) * self.reciprocals[place] + (1 << 31)) >> 32) as i32
    }
}

/// What later blocks need to know of one.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub(super) values: Block,
    /// The picture along its bottom and its right border, by frequency.
    pub(super) borders: [[i32; SIDE]; 2],
    pub(super) inner_count: usize,
    pub(super) edge_counts: [u8; 2],
    pub(super) dc: i16,
    pub(super) dc_error: i16,
    /// Only the best effort keeps it.
    pub(super) fit: Fit,
}

impl Summary {
    pub(super) const EMPTY: Self = Self {
        values: EMPTY,
        borders: [[0; _]; _],
        inner_count: 0,
        edge_counts: [0; _],
        dc: 0,
        dc_error: 0,
        fit: Fit::EMPTY,
    };
}

/// The blocks that have been coded around one, and that at its place in the component before.
pub(super) struct Around<'a> {
    pub(super) above: Option<&'a Summary>,
    pub(super) left: Option<&'a Summary>,
    pub(super) above_left: Option<&'a Summary>,
    pub(super) above_right: Option<&'a Summary>,
    pub(super) other: Option<&'a Summary>,
    pub(super) component: usize,
}

/// The margin of [`Work::magnitudes`], so that each place has all its neighbours.
const MARGIN: usize = 2 * SIDE;

/// A block while it is coded.
pub(super) struct Work<'a> {
    steps: &'a Steps,
    pub(super) around: &'a Around<'a>,
    /// A neighbour that is missing is replaced by one that is there.
    pub(super) above: &'a Summary,
    pub(super) left: &'a Summary,
    pub(super) other: &'a Summary,
    /// The mean magnitude at each place in the blocks around, in eighths.
    pub(super) near: [u16; AREA],
    /// The same, but for the places that have been coded, which have their own.
    magnitudes: [u16; AREA + 2 * MARGIN],
    /// For each direction, and for the even and the odd frequencies across it: their sum at the border, by frequency along it.
    pub(super) sums: [[[i32; SIDE]; 2]; 2],
    /// The sums of the magnitudes so far, and of those that the blocks around led one to expect.
    pub(super) found: usize,
    hoped: usize,
    pub(super) inner_count: usize,
    /// For each direction, how far its coefficients were from their predictions, in eighths of the DC's step.
    pub(super) misses: [usize; 2],
}

impl<'a> Work<'a> {
    #[inline(always)]
    pub(super) fn new(steps: &'a Steps, around: &'a Around<'a>) -> Self {
        let above = around.above.or(around.left).unwrap_or(&Summary::EMPTY);
        let left = around.left.unwrap_or(above);
        let corners = [around.above_left.unwrap_or(left), around.above_right.unwrap_or(above)];
        let mut near = [0; AREA];
        for (place, near) in near.iter_mut().enumerate() {
            *near = 3 * (above.values[place].unsigned_abs() + left.values[place].unsigned_abs())
                + corners[0].values[place].unsigned_abs()
                + corners[1].values[place].unsigned_abs();
        }
        let mut magnitudes = [0; _];
        magnitudes[MARGIN..][..AREA].copy_from_slice(&near);
        magnitudes[MARGIN] = near[1].max(near[SIDE]);
        let other = around.other.unwrap_or(&Summary::EMPTY);
        Self {
            steps,
            around,
            above,
            left,
            other,
            near,
            magnitudes,
            sums: [[[0; _]; _]; _],
            found: 0,
            hoped: 0,
            inner_count: 0,
            misses: [0; _],
        }
    }

    /// The magnitude `offset` places from `place`, in eighths.
    #[inline(always)]
    pub(super) fn beside(&self, place: usize, offset: isize) -> usize {
        self.magnitudes[(MARGIN + place % AREA).wrapping_add_signed(offset)].into()
    }

    /// A class of how the magnitudes so far compare with those of the blocks around.
    #[inline(always)]
    pub(super) fn trend(&self) -> usize {
        const START: usize = 4;

        (class::<1>(self.found / 4 + START) + 6).saturating_sub(class::<1>(self.hoped / 4 + START))
    }

    #[inline(always)]
    pub(super) fn record(&mut self, place: usize, magnitude: u32) {
        let eighths = ONE * magnitude.min(MAX_MAGNITUDE as u32) as usize;
        self.magnitudes[MARGIN + place % AREA] = eighths as u16;
        self.found += eighths;
        self.hoped += usize::from(self.near[place % AREA]);
    }

    /// Sets a coefficient that is not zero.
    #[inline(always)]
    pub(super) fn set(
        &mut self,
        block: &mut Block,
        place: usize,
        magnitude: u32,
        is_negative: bool,
    ) {
        let value = (magnitude as i16 ^ -i16::from(is_negative)).wrapping_add(is_negative.into());
        block[place % AREA] = value;
        let scaled = i32::from(value).wrapping_mul(self.steps.sizes[place % AREA]);
        let row = place / SIDE % SIDE;
        let column = place % SIDE;
        for (direction, along, across) in [(0, column, row), (1, row, column)] {
            let sum = &mut self.sums[direction][across % 2][along];
            *sum = sum.wrapping_add(scaled.wrapping_mul(BORDER_WEIGHTS[across]));
        }
    }

    /// The [`continuation`](Self::continuation) of each frequency, or zeros.
    #[inline(always)]
    pub(super) fn continuations(&self, direction: usize) -> [i32; SIDE] {
        /// An eighth of a gap is kept within this, so that its product fits.
        const MAX_GAP: i32 = (1 << 16) - 1;

        let mut values = [0; SIDE];
        let Some(neighbour) = [self.around.above, self.around.left][direction] else {
            return values;
        };
        let [even, odd] = &self.sums[direction];
        for (frequency, value) in values.iter_mut().enumerate() {
            let gap = neighbour.borders[direction][frequency]
                .wrapping_sub(even[frequency].wrapping_add(odd[frequency]));
            *value = ((gap >> 3).clamp(-MAX_GAP, MAX_GAP)
                * self.steps.edge_reciprocals[direction][frequency]
                + (1 << 15))
                >> 16;
        }
        values
    }

    /// The value, in eighths, for the coefficient of this `frequency` on an edge that makes the picture continuous there.
    #[inline(always)]
    pub(super) fn continuation(&self, direction: usize, frequency: usize) -> Option<i32> {
        let neighbour = [self.around.above, self.around.left][direction]?;
        let [even, odd] = &self.sums[direction];
        let gap = neighbour.borders[direction][frequency]
            .wrapping_sub(even[frequency].wrapping_add(odd[frequency]));
        Some(self.steps.closing(frequency * STRIDES[direction], gap))
    }
}

/// The distance between two places along the first row, and along the first column.
pub(super) const STRIDES: [usize; 2] = [1, SIDE];
