//! Reading a column. Its whole tree is checked first, so giving its values, a batch at a time, cannot fail.

use alloc::{boxed::Box, vec::Vec};

use byte_filters::floats::Float;
use codec::cpu::accelerated;
use codec::{memory, varint};

use super::binned::Binned;
use super::decimals::Step;
use super::{BATCH, MAX_ORDER, PALETTE_SHARE, PATCH_SHARE, read_signed, tag};
use crate::{ByteOrder, Error, Layout, Result, Sample, part};

pub(super) const PREDICTED_LAYOUT: Layout = Layout::new(Sample::I32, ByteOrder::Little);

/// The most steps in a tree, and the most bytes that they may hold for each value. Our encoder needs under two thirds of each.
const MAX_STEPS: usize = 40;
const MAX_HELD_PER_VALUE: usize = 24;

pub(super) enum Column<'a> {
    Constant(i64),
    Binned(Binned<'a>),
    Differences { next: Vec<i64>, inner: Box<Self> },
    Multiples { divisor: i64, remainders: Box<Self>, quotients: Box<Self> },
    Palette { entries: Vec<i64>, indexes: Box<Self> },
    Patched { places: Vec<i64>, values: Vec<i64>, used: usize, given: i64, base: Box<Self> },
    Decimals { step: Step, errors: Box<Self>, counts: Box<Self> },
    Predicted { first: i64, offsets: Vec<[u8; 4]>, given: usize },
}

struct Reader<'a, 'b> {
    input: &'a [u8],
    at: &'b mut usize,
    float: Option<Float>,
    steps_left: usize,
    bytes_left: usize,
}

impl<'a> Reader<'a, '_> {
    fn spend(&mut self, steps: usize, bytes: usize) -> Result<()> {
        let too_large = Error::corrupt(*self.at, "a column has too many steps");
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(too_large)?;
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or(too_large)?;
        Ok(())
    }

    fn signed(&mut self) -> Result<i64> {
        read_signed(self.input, self.at)
    }

    /// A count from 1 to `most`.
    fn count(&mut self, most: usize) -> Result<usize> {
        let wrong = Error::corrupt(*self.at, "a column's count is out of range");
        let count = varint::read(self.input, self.at)?;
        if (1..=most as u64).contains(&count) { Ok(count as usize) } else { Err(wrong) }
    }

    /// All the values of a short column.
    fn values(&mut self, len: usize) -> Result<Vec<i64>> {
        self.spend(0, len * size_of::<i64>())?;
        let mut column = self.column(len)?;
        let mut values = memory::filled(0, len)?;
        values.chunks_mut(BATCH).for_each(|batch| column.fill(batch));
        Ok(values)
    }

    fn column(&mut self, len: usize) -> Result<Box<Column<'a>>> {
        self.spend(1, 0)?;
        Ok(Box::new(match varint::take(self.input, self.at, 1)?[0] {
            tag::CONSTANT => Column::Constant(self.signed()?),
            tag::BINNED => {
                self.spend(0, len)?;
                Column::Binned(Binned::read(self.input, self.at, len)?)
            }
            tag::DIFFERENCES => {
                let next = memory::try_collect((0..self.count(MAX_ORDER)?).map(|_| self.signed()))?;
                Column::Differences { next, inner: self.column(len)? }
            }
            tag::MULTIPLES => Column::Multiples {
                divisor: self.signed()?,
                remainders: self.column(len)?,
                quotients: self.column(len)?,
            },
            tag::PALETTE => {
                let count = self.count(len / PALETTE_SHARE)?;
                Column::Palette { entries: self.values(count)?, indexes: self.column(len)? }
            }
            tag::PATCHED => self.patched(len)?,
            tag::DECIMALS => {
                let step = Step::read(self.float, self.input, self.at)?;
                Column::Decimals { step, errors: self.column(len)?, counts: self.column(len)? }
            }
            tag::PREDICTED => {
                // The predictor's own array comes on top for a while.
                self.spend(0, 2 * len * size_of::<i32>())?;
                let first = self.signed()?;
                let coded = varint::read_sized(self.input, self.at)?;
                let mut offsets = memory::filled([0; _], len)?;
                part::decode(PREDICTED_LAYOUT, coded, offsets.as_flattened_mut())
                    .map_err(|error| error.shifted((*self.at - coded.len()) as u64))?;
                Column::Predicted { first, offsets, given: 0 }
            }
            _ => {
                return Err(Error::corrupt(
                    *self.at,
                    "a column's step is unknown, and may need a newer decoder",
                ));
            }
        }))
    }

    fn patched(&mut self, len: usize) -> Result<Column<'a>> {
        let count = self.count(len / PATCH_SHARE)?;
        let mut places = self.values(count)?;
        let mut next = 0;
        for place in &mut places {
            if !(0..len as i64 - next).contains(place) {
                return Err(Error::corrupt(*self.at, "a patch lies beyond its column"));
            }
            *place += next;
            next = *place + 1;
        }
        Ok(Column::Patched {
            places,
            values: self.values(count)?,
            used: 0,
            given: 0,
            base: self.column(len)?,
        })
    }
}

impl<'a> Column<'a> {
    /// Reads a column of `len` keys, which are those of `float` if it is given.
    pub(super) fn read(
        input: &'a [u8],
        at: &mut usize,
        len: usize,
        float: Option<Float>,
    ) -> Result<Box<Self>> {
        Reader { input, at, float, steps_left: MAX_STEPS, bytes_left: MAX_HELD_PER_VALUE * len }
            .column(len)
    }

    /// Gives the next keys, which are at most a [`BATCH`].
    pub(super) fn fill(&mut self, keys: &mut [i64]) {
        match self {
            Self::Constant(key) => keys.fill(*key),
            Self::Binned(binned) => accelerated(
                #[inline(always)]
                || binned.fill(keys, |key| key),
            ),
            Self::Differences { next, inner } => {
                let mut sums = &mut next[..];
                // The usual case takes its first sums in the same loop.
                if let Self::Binned(binned) = &mut **inner
                    && let Some(next) = sums.split_off_last_mut()
                {
                    *next = accelerated(
                        #[inline(always)]
                        || {
                            let mut sum = *next;
                            binned.fill(keys, |difference| {
                                let key = sum;
                                sum = sum.wrapping_add(difference);
                                key
                            });
                            sum
                        },
                    );
                } else {
                    inner.fill(keys);
                }
                for group in sums.rchunks_mut(3) {
                    match group {
                        [a, b, c] => [*a, *b, *c] = add_up([*a, *b, *c], keys),
                        [a, b] => [*a, *b] = add_up([*a, *b], keys),
                        _ => [group[0]] = add_up([group[0]], keys),
                    }
                }
            }
            Self::Multiples { divisor, remainders, quotients } => {
                quotients.fill(keys);
                let divisor = *divisor;
                accelerated(
                    #[inline(always)]
                    || keys.iter_mut().for_each(|key| *key = key.wrapping_mul(divisor)),
                );
                remainders.add_to(keys);
            }
            Self::Palette { entries, indexes } => {
                indexes.fill(keys);
                // An index that is too large can only come from damage, which a bare stream need not notice.
                let entries = &entries[..];
                keys.iter_mut()
                    .for_each(|key| *key = entries.get(*key as usize).copied().unwrap_or(0));
            }
            Self::Patched { places, values, used, given, base } => {
                base.fill(keys);
                while let Some(key) =
                    places.get(*used).and_then(|place| keys.get_mut((place - *given) as usize))
                {
                    *key = values[*used];
                    *used += 1;
                }
                *given += keys.len() as i64;
            }
            Self::Decimals { step, errors, counts } => {
                counts.fill(keys);
                accelerated(
                    #[inline(always)]
                    || step.turn_into_keys(keys),
                );
                errors.add_to(keys);
            }
            Self::Predicted { first, offsets, given } => {
                for (key, &offset) in keys.iter_mut().zip(&offsets[*given..]) {
                    *key = first.wrapping_add(i32::from_le_bytes(offset).into());
                }
                *given += keys.len();
            }
        }
    }

    #[inline(never)]
    fn add_to(&mut self, keys: &mut [i64]) {
        if !matches!(self, Self::Constant(0)) {
            let mut own = [0; BATCH];
            self.fill(&mut own[..keys.len()]);
            accelerated(
                #[inline(always)]
                || keys.iter_mut().zip(&own).for_each(|(key, own)| *key = key.wrapping_add(*own)),
            );
        }
    }
}

/// Undoes `N` orders of differences in one pass. `next` has the next value of each, from the lowest order.
fn add_up<const N: usize>(mut next: [i64; N], keys: &mut [i64]) -> [i64; N] {
    for key in keys {
        for sum in next.iter_mut().rev() {
            *sum = sum.wrapping_add(core::mem::replace(key, *sum));
        }
    }
    next
}
