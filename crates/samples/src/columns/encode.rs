//! Writing a column. Its steps come in a fixed order, each at most once: decimals, then multiples or a palette, then
//! differences, and then patches or bins.

use alloc::vec::Vec;

use byte_filters::floats::Float;
use codec::{memory, varint};

use super::decimals::Step;
use super::survey::{self, Form, Sample};
use super::{PATCH_SHARE, decode, tag, write_signed};
use crate::{Effort, Output, Result, part};

/// Appends `keys`, which are not empty, and are those of `float` if it is given.
pub(super) fn column(
    keys: Vec<i64>,
    float: Option<Float>,
    effort: Effort,
    output: &mut Output<'_>,
) -> Result<()> {
    if is_constant(&keys) {
        return minor(keys, effort, output);
    }
    let sample = Sample::of(&keys)?;
    let (form, price) = sample.best_form(Some(&keys))?;
    // The predictor needs the counts of decimals, and may do better on them than any price here shows.
    let handicap = if effort == Effort::Fast { 0 } else { price / 16 };
    let stepped =
        float.map(|float| sample.best_step(float, price + handicap)).transpose()?.flatten();
    if let Some((step, _)) = stepped.filter(|&(step, own)| step.is_decimal() || own < price) {
        return decimals(keys, step, effort, output);
    }
    match form {
        Form::Differences(order) => major(keys, order, effort, output),
        Form::Multiples(divisor) => {
            output.push(tag::MULTIPLES)?;
            write_signed(output, divisor)?;
            let remainders = memory::collect(keys.iter().map(|key| key.rem_euclid(divisor)))?;
            minor(remainders, effort, output)?;
            mapped(keys, |key| key.div_euclid(divisor), effort, output)
        }
        Form::Palette(palette) => {
            output.push(tag::PALETTE)?;
            varint::write(output, palette.len() as u64)?;
            minor(memory::collect(palette.iter().copied())?, effort, output)?;
            mapped(keys, |key| palette.partition_point(|&other| other < key) as i64, effort, output)
        }
    }
}

fn is_constant(keys: &[i64]) -> bool {
    keys.iter().all(|&key| key == keys[0])
}

fn decimals(mut keys: Vec<i64>, step: Step, effort: Effort, output: &mut Output<'_>) -> Result<()> {
    // A NaN or another mark for missing data is patched in, and its neighbour stands in for it. That disturbs differences least.
    let is_missing = |key: i64| step.count(key).is_none();
    if (1..=keys.len() / PATCH_SHARE).contains(&keys.iter().filter(|&&key| is_missing(key)).count())
    {
        patches(&keys, is_missing, effort, output)?;
        let mut last = keys.iter().copied().find(|&key| !is_missing(key)).unwrap_or(0);
        for key in &mut keys {
            last = if is_missing(*key) { last } else { *key };
            *key = last;
        }
    }
    output.push(tag::DECIMALS)?;
    step.write(output)?;
    let mut errors = memory::with_capacity(keys.len())?;
    for key in &mut keys {
        let count = step.count(*key).unwrap_or(0);
        errors.push(key.wrapping_sub(step.key(count)));
        *key = count;
    }
    minor(errors, effort, output)?;
    column(keys, None, effort, output)
}

fn mapped(
    mut keys: Vec<i64>,
    change: impl Fn(i64) -> i64,
    effort: Effort,
    output: &mut Output<'_>,
) -> Result<()> {
    keys.iter_mut().for_each(|key| *key = change(*key));
    let (order, _) = Sample::of(&keys)?.best_order()?;
    major(keys, order, effort, output)
}

fn collect(write: impl FnOnce(&mut Output<'_>) -> Result<()>) -> Result<Vec<u8>> {
    Output::collect(usize::MAX, write)
}

/// The column that holds most of the data. The survey's prices know no context, so the normal effort tries more than `order`.
fn major(keys: Vec<i64>, order: usize, effort: Effort, output: &mut Output<'_>) -> Result<()> {
    if effort == Effort::Fast {
        return differences(keys, order, effort, output);
    }
    let of_order = |order| {
        collect(|output| differences(memory::collect(keys.iter().copied())?, order, effort, output))
    };
    let mut best = of_order(order)?;
    if order == 1 {
        best = core::cmp::min_by_key(best, of_order(0)?, Vec::len);
    }
    let tried = survey::trial_len(keys.len());
    let size = predicted(&keys[(keys.len() - tried) / 2..][..tried])?.map(|coded| coded.len());
    // A short trial includes the predictor's time to learn.
    if size.is_some_and(|size| {
        survey::price_of(size - size / 8, tried) < survey::price_of(best.len(), keys.len())
    }) && let Some(coded) = predicted(&keys)?
    {
        best = core::cmp::min_by_key(best, coded, Vec::len);
    }
    output.extend(&best)
}

/// `keys` under the predictor, if they span no more than its 32 bits.
fn predicted(keys: &[i64]) -> Result<Option<Vec<u8>>> {
    let offset = |key: &i64| i32::try_from(key.wrapping_sub(keys[0])).ok();
    if !keys.iter().all(|key| offset(key).is_some()) {
        return Ok(None);
    }
    let plain = memory::collect(keys.iter().filter_map(offset).map(i32::to_le_bytes))?;
    let coded =
        collect(|output| part::encode(decode::PREDICTED_LAYOUT, plain.as_flattened(), output))?;
    collect(|output| {
        output.push(tag::PREDICTED)?;
        write_signed(output, keys[0])?;
        varint::write_sized(output, &coded)
    })
    .map(Some)
}

/// A column that goes with another, and is often constant.
fn minor(keys: Vec<i64>, effort: Effort, output: &mut Output<'_>) -> Result<()> {
    let order = if is_constant(&keys) { 0 } else { Sample::of(&keys)?.best_order()?.0 };
    differences(keys, order, effort, output)
}

fn differences(
    mut keys: Vec<i64>,
    order: usize,
    effort: Effort,
    output: &mut Output<'_>,
) -> Result<()> {
    if order > 0 {
        output.extend(&[tag::DIFFERENCES, order as u8])?;
    }
    for _ in 0..order {
        write_signed(output, keys[0])?;
        for at in 0..keys.len() - 1 {
            keys[at] = keys[at + 1].wrapping_sub(keys[at]);
        }
    }
    // The last differences lead beyond the column, so they may be any.
    if let Some(last) = keys.len().checked_sub(order + 1) {
        let filler = keys[last];
        keys[last..].fill(filler);
    }
    let common = majority(&keys);
    let others = keys.iter().filter(|&&key| key != common).count();
    if others == 0 || others > keys.len() / PATCH_SHARE {
        return binned(&keys, effort, output);
    }
    let patched = collect(|output| {
        patches(&keys, |key| key != common, effort, output)?;
        binned(&[common], effort, output)
    })?;
    output.extend(&core::cmp::min_by_key(
        patched,
        collect(|output| binned(&keys, effort, output))?,
        Vec::len,
    ))
}

/// The key that is more than half of them, if any is, by Boyer and Moore's vote.
fn majority(keys: &[i64]) -> i64 {
    let mut leader = keys[0];
    let mut lead = 0;
    for &key in keys {
        leader = if lead == 0 { key } else { leader };
        lead += if key == leader { 1 } else { -1 };
    }
    leader
}

/// The start of a patched column. What the patches are laid over follows.
fn patches(
    keys: &[i64],
    is_patch: impl Fn(i64) -> bool,
    effort: Effort,
    output: &mut Output<'_>,
) -> Result<()> {
    let mut gaps = Vec::new();
    let mut values = Vec::new();
    let mut next = 0;
    for (at, &key) in (0..).zip(keys).filter(|&(_, &key)| is_patch(key)) {
        memory::push(&mut gaps, at - next)?;
        memory::push(&mut values, key)?;
        next = at + 1;
    }
    output.push(tag::PATCHED)?;
    varint::write(output, gaps.len() as u64)?;
    binned(&gaps, effort, output)?;
    binned(&values, effort, output)
}

fn binned(keys: &[i64], effort: Effort, output: &mut Output<'_>) -> Result<()> {
    if is_constant(keys) {
        output.push(tag::CONSTANT)?;
        return write_signed(output, keys[0]);
    }
    output.push(tag::BINNED)?;
    super::binned::write(keys, effort, output)
}
