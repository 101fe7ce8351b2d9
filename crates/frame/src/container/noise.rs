//! Spotting incompressible blocks before a slow pipeline spends its time on them.
//!
//! Three tests run from the cheapest to the dearest, and most data fails the first at once. A wrong
//! "no" only costs time, and a wrong "yes" costs size, so each test errs towards "no".

use codec::matching::has_repeats;
use codec::{Result, memory};

/// Below this size the statistics say too little, and coding is quick anyway.
const MIN_LEN: usize = 1 << 16;
/// Repeats are worth a sort once they are one byte in this many.
const MAX_REPEAT_SPACING: usize = 500;

/// Whether pairs of bytes are evenly spread, and hardly any long string repeats.
pub(super) fn is_noise(block: &[u8]) -> Result<bool> {
    Ok(block.len() >= MIN_LEN
        // One probe may fall on the header of an archive's member.
        && block.chunks_exact(MIN_LEN).all(|part| part.chunks(MIN_LEN / 2).any(starts_with_varied_bytes))
        && has_even_pairs(block)?
        && !has_repeats(block, MAX_REPEAT_SPACING)?)
}

fn starts_with_varied_bytes(part: &[u8]) -> bool {
    const PROBE_LEN: usize = 1024;
    /// So many random bytes hold 251 values, give or take 2. This is seven deviations below that.
    const MIN_VALUES: u32 = 236;

    let mut seen = [0u32; 256];
    part.iter().take(PROBE_LEN).for_each(|&byte| seen[usize::from(byte)] = 1);
    seen.iter().sum::<u32>() >= MIN_VALUES
}

/// Whether two pairs drawn from `block` are equal barely more often than by chance.
fn has_even_pairs(block: &[u8]) -> Result<bool> {
    const PAIRS: usize = 1 << 16;
    /// Of a large block, only the start of each page is counted: about this much in all, and no
    /// less than [`MIN_SHARE`] of a page.
    const SAMPLE_LEN: usize = 1 << 20;
    const PAGE: usize = 4096;
    const MIN_SHARE: usize = 256;
    /// The most collisions, in percent of those that chance gives. The excess is worth under 0.4 %
    /// of the size, and is four deviations in the shortest block.
    const MAX_COLLISIONS: u128 = 104;
    /// The padding of an archive does not count, if it is no more than one pair in so many.
    const MIN_PADDING_SPACING: u128 = 500;

    let mut counts = memory::filled(0u32, PAIRS)?;
    let share = (PAGE / block.len().div_ceil(SAMPLE_LEN)).max(MIN_SHARE);
    for page in block.chunks(PAGE) {
        let pairs = page[..share.min(page.len())].as_chunks().0;
        pairs.iter().for_each(|&pair| counts[usize::from(u16::from_le_bytes(pair))] += 1);
    }
    let pairs: u128 = counts.iter().map(|&n| u128::from(n)).sum();
    if u128::from(counts[0]) * MIN_PADDING_SPACING <= pairs {
        counts[0] = 0;
    }
    let equal: u128 = counts.iter().map(|&n| u128::from(n) * u128::from(n.saturating_sub(1))).sum();
    Ok(equal * PAIRS as u128 * 100 <= pairs.pow(2) * MAX_COLLISIONS)
}

#[test]
fn only_noise_is_noise() {
    use codec::contract::samples::{noise, text};

    let random = noise(1 << 20, 1);
    assert!(is_noise(&random).unwrap());
    assert!(is_noise(&random[..MIN_LEN]).unwrap());
    assert!(is_noise(&[&[0; 1000], &random[..]].concat()).unwrap());
    assert!(!is_noise(&[&[0; 6000], &random[..]].concat()).unwrap());
    let seven_bits = random.iter().map(|byte| byte >> 1).collect();
    let counter = (0..=255).cycle().take(1 << 20).collect();
    let with_text = [&random[..5000], &text(20_000), &random[5000..]].concat();
    for other in [text(1 << 20), seven_bits, counter, with_text, noise(4 << 20, 2).repeat(2)] {
        assert!(!is_noise(&other).unwrap());
    }
}
