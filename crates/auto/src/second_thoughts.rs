//! Checks of a block that has been coded, for what no sample could show. Each may lead to another plan.

use codec::memory::collect;
use lz_huffman::LzHuffman;

use crate::coders::general::General;
use crate::content::binary_len;
use crate::encode::{Coded, Encoder};
use crate::kinds::KINDS;
use crate::plan::{Choice, Layer, Region, regions, regions_mut};
use crate::{Codec, Result, Threads};

/// Whether the coder of near repeats may do better on what the general one was given. It does where repeats are few and lie far
/// apart, as in a font.
fn may_suit_near_repeats(coded: &Coded<'_>) -> Result<bool> {
    /// The question is asked if the general coder has written one byte in so many. As many of those that it read make them binary.
    const MAX_SPACING: usize = 6;
    /// So much is coded again in a tenth of a second.
    const MAX_QUICK_LEN: usize = 1 << 20;
    /// Otherwise plain LZ77 shows it, by coming within this percentage of block sorting.
    const MAX_PERCENT: usize = 114;

    let general = || {
        let all = regions(&coded.layers);
        all.filter(|(region, _)| region.choice.kind.is_general()).map(|(_, bytes)| bytes)
    };
    let leaves =
        || regions(&coded.layers).filter(|(region, _)| region.choice.kind.wrapper().is_none());
    let pool_len: usize = leaves().map(|(region, _)| region.entry().general_len()).sum();
    if coded.general.len() <= coded.len()? / MAX_SPACING {
        return Ok(false);
    }
    let is_binary = general().map(binary_len).sum::<usize>() > pool_len / MAX_SPACING;
    if leaves().map(|(region, _)| region.len).sum::<usize>() <= MAX_QUICK_LEN {
        // The names in an object file repeat those in its binary parts.
        return Ok(is_binary || leaves().any(|(region, _)| region.choice.kind.is_unfiltered_pool()));
    } else if !is_binary {
        return Ok(false);
    }
    let mut lz = LzHuffman::default();
    let lz_len = general().map(|bytes| Ok(lz.compress(bytes)?.len())).sum::<Result<usize>>()?;
    let texts_len = pool_len - general().map(<[u8]>::len).sum::<usize>();
    Ok(texts_len <= pool_len / MAX_SPACING && lz_len / MAX_PERCENT < coded.general.len() / 100)
}

/// `coded`, or the same plan with the coder of near repeats in place of the general one, if that is smaller.
pub(crate) fn with_better_pool(encoder: Encoder, mut coded: Coded<'_>) -> Result<Coded<'_>> {
    let Some(&kind) = KINDS.iter().find(|kind| kind.is_unfiltered_pool()) else { return Ok(coded) };
    if !may_suit_near_repeats(&coded)? {
        return Ok(coded);
    }
    let len = coded.len()?;
    let were_general =
        collect(regions(&coded.layers).map(|(region, _)| region.choice.kind.is_general()))?;
    let choose = |layers: &mut [Layer<'_>], choice: Choice| {
        let changed = regions_mut(layers).zip(&were_general).filter(|&(_, &was)| was);
        changed.for_each(|(region, _)| region.choice = choice.clone());
    };
    choose(&mut coded.layers, Choice::new(kind, 0));
    let other = encoder.code(core::mem::take(&mut coded.layers))?;
    if other.len()? < len {
        return Ok(other);
    }
    coded.layers = other.layers;
    choose(&mut coded.layers, Choice::general());
    Ok(coded)
}

/// Whether compressed data that was opened, to give `len` bytes in all, may take less as it is. Copies of one stream do.
pub(crate) fn is_better_closed(coded: &Coded<'_>, len: usize) -> Result<bool> {
    /// The question is asked if one byte in so many was opened.
    const MAX_SPACING: usize = 16;
    /// The general coder may beat the fastest by one in so many of those bytes.
    const MARGIN: usize = 12;

    let block = &coded.layers[0];
    let is_packing =
        |region: &&Region| region.choice.kind.wrapper().is_some_and(|wrapper| wrapper.is_packing());
    let packed_len: usize = block.regions.iter().filter(is_packing).map(|region| region.len).sum();
    if packed_len <= block.bytes.len() / MAX_SPACING {
        return Ok(false);
    }
    Ok(len + packed_len / MARGIN > General::Lz.codec(Threads::ONE).compress(&block.bytes)?.len())
}
