//! Coding each channel as a *column*: a tree of simple steps that ends in binned numbers.
//!
//! A predictor suits signals. The columns of a table have other structure: a common divisor, a few distinct values, a steady
//! difference, or one value nearly everywhere. Each such step leaves columns that are simpler, and the last are coded as a bin
//! and an offset within it. The bins and most of the steps are those of Loncaric's Pcodec (2025).

mod binned;
mod bins;
mod decimals;
mod decode;
mod encode;
mod keys;
mod survey;
mod symbols;

use codec::{memory, parts, varint};

use crate::{Effort, Error, Layout, Output, Result, part};
use decode::Column;
use survey::Sample;

/// The most values in a column. Longer ones would follow a drift less well, and outgrow the cache.
const MAX_LEN: usize = 1 << 18;
/// The values that pass through a decoder's steps together, in the L1 cache.
const BATCH: usize = 512;
/// The most times that differences are taken.
const MAX_ORDER: usize = 7;

/// The first byte of a column. `docs/formats/samples.md` says what follows each.
mod tag {
    pub(super) const CONSTANT: u8 = 0;
    pub(super) const BINNED: u8 = 1;
    pub(super) const DIFFERENCES: u8 = 2;
    pub(super) const MULTIPLES: u8 = 3;
    pub(super) const PALETTE: u8 = 4;
    pub(super) const PATCHED: u8 = 5;
    pub(super) const DECIMALS: u8 = 6;
    pub(super) const PREDICTED: u8 = 7;
}

/// A palette, or a list of patches, has at most one entry for so many values. That bounds a decoder's memory.
const PALETTE_SHARE: usize = 4;
const PATCH_SHARE: usize = 8;

/// The bytes of the frames whose channels are one column each.
fn chunk_len(layout: Layout, len: usize) -> usize {
    parts::even_len(len / layout.frame_len(), MAX_LEN) * layout.frame_len()
}

/// Whether columns are likely to code these whole frames in fewer bytes than the predictor, by a sample of each.
pub(crate) fn beat_prediction(layout: Layout, frames: &[u8]) -> Result<bool> {
    /// The values of each channel that are surveyed, and the channels.
    const SURVEYED_LEN: usize = 1 << 16;
    const SURVEYED_CHANNELS: usize = 4;
    /// The predictor is tried in so many places, since an array may change along its length.
    const PLACES: usize = 3;
    /// The estimates may be out by this share. For a column of wide numbers, a closer call is settled by coding more of it.
    const MAX_ERROR_SHARE: u64 = 24;

    let count = frames.len() / layout.frame_len();
    if count == 0 {
        return Ok(false);
    }
    let window = |len: usize, place: usize| {
        let start = (count - len) / (2 * PLACES) * (2 * place + 1);
        &frames[start * layout.frame_len()..][..len * layout.frame_len()]
    };
    let surveyed = window(count.min(SURVEYED_LEN), PLACES / 2);
    let channels = layout.channels.min(SURVEYED_CHANNELS);
    let mut price = 0;
    for index in 0..channels {
        let keys = keys::load(layout, surveyed, index * layout.channels / channels)?;
        let sample = Sample::of(&keys)?;
        let (_, plain) = sample.best_form(Some(&keys))?;
        match layout
            .sample
            .float()
            .map(|float| sample.best_step(float, plain))
            .transpose()?
            .flatten()
        {
            // Its counts may still get the predictor, which then has nothing more to offer.
            Some((step, _)) if step.is_decimal() && layout.channels == 1 => return Ok(true),
            stepped => price += stepped.map_or(plain, |(_, price)| price),
        }
    }
    let tried = survey::trial_len(count).div_ceil(2);
    let size =
        (0..PLACES).map(|place| part::size(layout, window(tried, place))).sum::<Result<_>>()?;
    let price = price / channels as u64;
    let predicted = survey::price_of(size, PLACES * tried * layout.channels);
    let is_close = price.abs_diff(predicted) < predicted / MAX_ERROR_SHARE;
    if !is_close || layout.channels > 1 || layout.sample.width() < size_of::<f32>() {
        return Ok(price <= predicted);
    }
    let columns =
        Output::collect(usize::MAX, |output| encode(layout, Effort::Fast, surveyed, output))?;
    Ok(columns.len() <= part::size(layout, surveyed)?)
}

pub(crate) fn encode(
    layout: Layout,
    effort: Effort,
    plain: &[u8],
    output: &mut Output<'_>,
) -> Result<()> {
    for chunk in plain.chunks(chunk_len(layout, plain.len())) {
        for channel in 0..layout.channels {
            let keys = keys::load(layout, chunk, channel)?;
            encode::column(keys, layout.sample.float(), effort, output)?;
        }
    }
    Ok(())
}

pub(crate) fn decode(layout: Layout, coded: &[u8], plain: &mut [u8]) -> Result<()> {
    let mut at = 0;
    let mut keys = memory::boxed::<i64, BATCH>(0)?;
    for chunk in plain.chunks_mut(chunk_len(layout, plain.len())) {
        for channel in 0..layout.channels {
            let len = chunk.len() / layout.frame_len();
            let mut column = Column::read(coded, &mut at, len, layout.sample.float())?;
            for frames in chunk.chunks_mut(BATCH * layout.frame_len()) {
                let keys = &mut keys[..frames.len() / layout.frame_len()];
                column.fill(keys);
                keys::store(layout, keys, frames, channel);
            }
        }
    }
    if at == coded.len() {
        Ok(())
    } else {
        Err(Error::corrupt(at, "bytes follow a part's last column"))
    }
}

fn write_signed(output: &mut Output<'_>, number: i64) -> Result<()> {
    varint::write(output, varint::zigzag(number))
}

fn read_signed(input: &[u8], at: &mut usize) -> Result<i64> {
    varint::read(input, at).map(varint::unzigzag)
}
