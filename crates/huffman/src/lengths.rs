//! Codeword lengths from weights, for any alphabet. A symbol of weight zero gets length 0, which
//! means no codeword, and a lone symbol gets length 1.

use alloc::{vec, vec::Vec};
use core::{hint::select_unpredictable, ops::Add};

use crate::{Error, Result};

/// The symbols of positive weight, from the lightest. This is not generic, so that a program has one copy of the sort.
fn rising_order(weights: &[u64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..weights.len()).filter(|&symbol| weights[symbol] > 0).collect();
    order.sort_unstable_by_key(|&symbol| (weights[symbol], core::cmp::Reverse(symbol)));
    order
}

/// Gives `build` the positive weights in rising order, and puts its lengths back in place.
fn via_sorted(weights: &[u64], build: impl FnOnce(&[u64]) -> Vec<u32>) -> Vec<u32> {
    let order = rising_order(weights);
    let sorted: Vec<u64> = order.iter().map(|&symbol| weights[symbol]).collect();
    let mut lengths = vec![0; weights.len()];
    let built = if sorted.len() < 2 { vec![1] } else { build(&sorted) };
    order.into_iter().zip(built).for_each(|(symbol, length)| lengths[symbol] = length);
    lengths
}

/// Van Leeuwen's two queues (1976): merged nodes come out in rising order, so no heap is needed.
/// A leaf wins a tie, which keeps the tree shallow.
pub(crate) fn merge(sorted: &[u64], radix: usize) -> Vec<u32> {
    // Each step waits for the last one's comparison, which is quicker in one word.
    match sorted.iter().try_fold(1u64, |sum, &weight| sum.checked_add(weight)) {
        _ if sorted.len() < 2 => vec![1; sorted.len()],
        Some(_) => merge_below(u64::MAX, sorted, radix),
        None => merge_below(u128::MAX, sorted, radix),
    }
}

/// `beyond` is more than the sum of the weights.
#[inline(always)]
fn merge_below<W: Copy + Ord + From<u64> + Add<Output = W>>(
    beyond: W,
    sorted: &[u64],
    radix: usize,
) -> Vec<u32> {
    let count = sorted.len();
    let merges = (count - 1).div_ceil(radix - 1);
    // The first merge takes fewer nodes, as if it had dummy leaves of weight zero.
    let mut take = count - (merges - 1) * (radix - 1);
    // Both queues, each with an end that is never taken.
    let mut weights = vec![beyond; count + 1 + merges];
    weights.iter_mut().zip(sorted).for_each(|(weight, &leaf)| *weight = leaf.into());
    let mut parents = vec![0u32; weights.len()];
    let mut leaf = 0;
    let mut node = count + 1;
    for parent in count + 1..weights.len() {
        let mut sum = W::from(0);
        for _ in 0..take {
            let is_leaf = weights[leaf] <= weights[node];
            parents[select_unpredictable(is_leaf, leaf, node)] = parent as u32;
            sum = sum + weights[leaf].min(weights[node]);
            leaf += usize::from(is_leaf);
            node += usize::from(!is_leaf);
        }
        weights[parent] = sum;
        take = radix;
    }
    // From the root down, each parent's index gives way to a depth.
    for at in (0..count + merges).rev() {
        parents[at] = parents[parents[at] as usize] + 1;
    }
    parents.truncate(count);
    parents
}

/// Optimal lengths, by Huffman's method (1952), in O(n log n).
pub fn huffman(weights: &[u64]) -> Vec<u32> {
    via_sorted(weights, |sorted| merge(sorted, 2))
}

/// Optimal lengths in O(n), for weights in rising order.
///
/// # Errors
/// [`Error::InvalidOption`] if a weight is zero or out of order.
pub fn huffman_from_sorted(weights: &[u64]) -> Result<Vec<u32>> {
    if !weights.is_sorted() || weights.first() == Some(&0) {
        return Err(Error::invalid_option("weights", "positive and in rising order"));
    }
    Ok(merge(weights, 2))
}

/// Optimal lengths in digits of `radix`.
///
/// # Errors
/// [`Error::InvalidOption`] if `radix` is below 2.
pub fn d_ary(weights: &[u64], radix: usize) -> Result<Vec<u32>> {
    if radix < 2 {
        return Err(Error::invalid_option("radix", "2 or more"));
    }
    Ok(via_sorted(weights, |sorted| merge(sorted, radix)))
}

/// Optimal lengths of at most `cap` bits, by the package-merge method of Larmore and Hirschberg
/// (1990), in O(n · `cap`).
///
/// # Errors
/// [`Error::InvalidOption`] if the symbols do not fit in `cap` bits.
pub fn limited(weights: &[u64], cap: u32) -> Result<Vec<u32>> {
    let free = huffman(weights);
    if free.iter().all(|&length| length <= cap) {
        return Ok(free);
    }
    if cap == 0 || weights.iter().filter(|&&weight| weight > 0).count() as u128 > 1 << cap.min(64) {
        return Err(Error::invalid_option("cap", "enough bits for every symbol"));
    }
    Ok(via_sorted(weights, |sorted| {
        // Each level merges the leaves with pairs from the level below, and notes which is which.
        let mut levels = Vec::new();
        let mut below = Vec::<u128>::new();
        for _ in 0..cap {
            let mut leaves = sorted.iter().map(|&weight| u128::from(weight)).peekable();
            let mut packages = below.as_chunks().0.iter().map(|[a, b]| a + b).peekable();
            let items = core::iter::from_fn(|| {
                let leaf =
                    leaves.next_if(|leaf| packages.peek().is_none_or(|package| leaf <= package));
                leaf.map(|leaf| (leaf, false)).or_else(|| Some((packages.next()?, true)))
            });
            let (merged, is_package): (Vec<_>, Vec<bool>) = items.unzip();
            below = merged;
            levels.push(is_package);
        }
        let mut lengths = vec![0; sorted.len()];
        let mut taken = 2 * sorted.len() - 2;
        for level in levels.iter().rev() {
            let packages = level[..taken].iter().filter(|&&is_package| is_package).count();
            lengths[..taken - packages].iter_mut().for_each(|length| *length += 1);
            taken = 2 * packages;
        }
        lengths
    }))
}

/// Shannon's lengths (1948): ⌈−log₂ p⌉.
pub fn shannon(weights: &[u64]) -> Vec<u32> {
    let total: u128 = weights.iter().map(|&weight| u128::from(weight)).sum();
    weights
        .iter()
        .map(|&weight| match weight {
            0 => 0,
            _ => total.div_ceil(weight.into()).next_power_of_two().ilog2().max(1),
        })
        .collect()
}

/// Fano's lengths (1949): the sorted symbols are split again and again into the most even halves.
pub fn shannon_fano(weights: &[u64]) -> Vec<u32> {
    via_sorted(weights, |sorted| {
        let mut sums = vec![0u128];
        sorted.iter().for_each(|&weight| sums.push(sums[sums.len() - 1] + u128::from(weight)));
        let mut lengths = vec![0; sorted.len()];
        let mut parts = vec![(0, sorted.len(), 0)];
        while let Some((start, end, depth)) = parts.pop() {
            let imbalance = |&at: &usize| (2 * sums[at]).abs_diff(sums[start] + sums[end]);
            match (start + 1..end).rev().min_by_key(imbalance) {
                Some(at) => parts.extend([(start, at, depth + 1), (at, end, depth + 1)]),
                None => lengths[start] = depth,
            }
        }
        lengths
    })
}

/// The weights of all blocks of `size` independent symbols, in dictionary order.
///
/// # Errors
/// [`Error::InvalidOption`] for a size over 64, over 2²⁴ blocks, or a weight beyond 64 bits.
pub fn extension(weights: &[u64], size: u32) -> Result<Vec<u64>> {
    let too_large =
        Error::invalid_option("block size", "at most 2^24 blocks, with weights that fit 64 bits");
    weights
        .len()
        .checked_pow(size)
        .filter(|&blocks| blocks <= 1 << 24 && size <= 64)
        .ok_or(too_large)?;
    (0..size).try_fold(vec![1], |blocks, _| {
        blocks
            .iter()
            .flat_map(|&block| {
                weights.iter().map(move |weight| weight.checked_mul(block).ok_or(too_large))
            })
            .collect()
    })
}
