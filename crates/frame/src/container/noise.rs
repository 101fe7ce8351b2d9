//! Spotting incompressible blocks before a slow pipeline spends its time on them.

use alloc::{vec, vec::Vec};

/// Below this size the statistics say too little, and coding is quick anyway.
const MIN_LEN: usize = 1 << 16;
const PAGE: usize = 4096;

/// Whether pairs of bytes are evenly spread, and hardly any long string repeats.
pub(super) fn is_noise(block: &[u8]) -> bool {
    block.len() >= MIN_LEN
        && block.chunks(MIN_LEN).all(starts_with_varied_bytes)
        && has_even_pairs(block)
        && !has_repeats(block)
}

/// Most data fails this at once. A random KiB holds about 251 values.
fn starts_with_varied_bytes(part: &[u8]) -> bool {
    let mut seen = [0u32; 256];
    part.iter().take(1024).for_each(|&byte| seen[usize::from(byte)] = 1);
    part.len() < 1024 || seen.iter().sum::<u32>() >= 236
}

/// Whether two pairs drawn from `block` are equal barely more often than by chance.
fn has_even_pairs(block: &[u8]) -> bool {
    // The start of each page is enough of a large block.
    let (mut counts, share) =
        (vec![0u32; 1 << 16], (PAGE / block.len().div_ceil(1 << 20)).max(256));
    for page in block.chunks(PAGE) {
        let pairs = page[..share.min(page.len())].as_chunks().0;
        pairs.iter().for_each(|&pair| counts[usize::from(u16::from_le_bytes(pair))] += 1);
    }
    let pairs: u128 = counts.iter().map(|&n| u128::from(n)).sum();
    let equal: u128 = counts.iter().map(|&n| u128::from(n) * u128::from(n.saturating_sub(1))).sum();
    (equal << 16) * 100 <= pairs.pow(2) * 104
}

/// Samples strings by their first ten bits, so that every copy is sampled alike.
fn has_repeats(block: &[u8]) -> bool {
    const GROUP: usize = 32;
    let is_sampled = |first: u8, second: u8| (first == 0xA7) & (second < 0x40);
    let mut samples = Vec::new();
    for group in block.array_windows::<{ GROUP + 7 }>().step_by(GROUP) {
        // With no early exit, this test becomes a few vector instructions.
        if (0..GROUP).fold(false, |any, at| any | is_sampled(group[at], group[at + 1])) {
            let strings = group.array_windows().filter(|string| is_sampled(string[0], string[1]));
            samples.extend(strings.map(|&string| u64::from_le_bytes(string)));
        }
    }
    let count = samples.len();
    samples.sort_unstable();
    samples.dedup();
    (count - samples.len()) * 500 > count
}

#[test]
fn only_noise_is_noise() {
    use codec::contract::samples::{noise, text};

    let random = noise(1 << 20, 1);
    assert!(is_noise(&random) && is_noise(&random[..MIN_LEN]));
    let seven_bits = random.iter().map(|byte| byte >> 1).collect();
    let counter = (0..=255).cycle().take(1 << 20).collect();
    let with_text = [&random[..5000], &text(20_000), &random[5000..]].concat();
    for other in [text(1 << 20), seven_bits, counter, with_text, noise(4 << 20, 2).repeat(2)] {
        assert!(!is_noise(&other));
    }
}
