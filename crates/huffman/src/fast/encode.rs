//! Writing a segment: its codeword lengths, the sizes of its streams, and the streams.
//!
//! Seven codewords are joined in a register and go out in one store. They nearly always fit, since the
//! common bytes have the short codewords.

use alloc::vec::Vec;

use bitio::{BitWriter, Lsb};
use codec::cpu::accelerated;

use super::{CAP, LENGTH_WIDTH, PER_REFILL, STREAMS, mirrored_words};
use crate::{Output, Result, header, lengths};

/// Raises the smallest counts until the tree is shallow enough. That is far quicker than
/// package-merge, and costs little, because those bytes are rare.
pub(super) fn capped_lengths(counts: &[u64; 256]) -> [u32; 256] {
    let mut order: Vec<u32> = (0..)
        .zip(counts)
        .filter(|(_, count)| **count > 0)
        .map(|(byte, &count)| (count as u32) << 8 | byte)
        .collect();
    order.sort_unstable();
    let mut floor = (counts.iter().sum::<u64>() >> CAP).max(1);
    loop {
        let depths = lengths::merge(
            &order.iter().map(|&key| u64::from(key >> 8).max(floor)).collect::<Vec<_>>(),
            2,
        );
        if depths.iter().all(|&depth| depth <= CAP) {
            let mut lengths = [0; 256];
            order.iter().zip(depths).for_each(|(&key, depth)| lengths[key as usize % 256] = depth);
            return lengths;
        }
        floor += floor.div_ceil(2);
    }
}

/// The bytes in one store. At up to eight bits each they fit, and a group of rare ones is split.
const GROUP: usize = 7;

/// The codewords of `bytes` as one field, and its width. Beyond 60 bits only the width is right.
#[inline(always)]
fn join(entries: &[u64; 256], bytes: &[u8]) -> (u64, u32) {
    let (bits, width) = bytes
        .iter()
        .map(|&byte| entries[usize::from(byte)])
        .fold((0u64, 0u32), |(bits, width), entry| {
            (bits.wrapping_shr(entry as u32) | entry, width + entry as u32)
        });
    (bits.wrapping_shr(width.wrapping_neg()), width)
}

pub(super) fn segment(plain: &[u8], lengths: &[u32; 256], output: &mut Output<'_>) -> Result<()> {
    header::write(lengths, LENGTH_WIDTH, output)?;
    if lengths.iter().filter(|&&length| length > 0).count() == 1 {
        return Ok(());
    }
    let words = mirrored_words(lengths);
    let sizes = output.len();
    // With the codeword at the top and its length at the bottom, one entry serves as the shift, the
    // bits and the count.
    let entries: [u64; 256] = core::array::from_fn(|byte| {
        u64::from(words[byte]).rotate_right(lengths[byte]) | u64::from(lengths[byte])
    });
    output.claim(2 * STREAMS)?.fill(0);
    for (stream, part) in plain.chunks(plain.len().div_ceil(STREAMS)).enumerate() {
        let start = output.len();
        let full = output.limit_error();
        let room = &mut output.window(2 * part.len() + 8)?[start..];
        let size = accelerated(
            #[inline(always)]
            || {
                let mut writer = BitWriter::<Lsb, _>::from_slice(room);
                let (groups, rest) = part.as_chunks::<GROUP>();
                for group in groups {
                    let (mut bits, mut width) = join(&entries, group);
                    if width > bitio::WINDOW_BITS {
                        core::hint::cold_path();
                        let (first, second) = group.split_at(PER_REFILL);
                        (bits, width) = join(&entries, first);
                        writer.write(bits, width).ok()?;
                        (bits, width) = join(&entries, second);
                    }
                    writer.append(bits, width);
                    writer.spill().ok()?;
                }
                for (bits, width) in rest.chunks(PER_REFILL).map(|bytes| join(&entries, bytes)) {
                    writer.write(bits, width).ok()?;
                }
                Some(writer.finish().ok()?.into_written().len())
            },
        )
        .ok_or(full)?;
        output.set_len(start + size);
        output.written_mut()[sizes + 2 * stream..][..2]
            .copy_from_slice(&(size as u16).to_le_bytes());
    }
    Ok(())
}
