//! The decoder: whole groups by fixed-size copies where both buffers have slack, and token by
//! token at their ends and wherever something is wrong.

use codec::matching::repeat;

use crate::format::{CONTROL_LEN, MAX_GROUP_LEN, MAX_GROUP_SPAN, PREFIX_LEN, Variant};
use crate::{Output, Result, Token, tokens};

/// The bytes moved by one fixed-size copy, which covers any run of literals in a group.
pub(crate) const WIDE: usize = 16;
/// The input and the output space that the fast loop needs for a group.
pub(crate) const INPUT_SLACK: usize = MAX_GROUP_LEN + WIDE;
pub(crate) const OUTPUT_SLACK: usize = MAX_GROUP_SPAN + 2 * WIDE;

/// Appends the data of `stream`. Copies cannot reach what `output` held before.
pub(crate) fn decode(variant: Variant, stream: &[u8], output: &mut Output<'_>) -> Result<()> {
    let mut tokens = tokens(variant, stream)?;
    if tokens.stored {
        return output.extend_to_limit(&stream[PREFIX_LEN..]);
    }
    let start = output.len();
    loop {
        let unread = stream.len() - tokens.read;
        if tokens.between_groups() && unread >= INPUT_SLACK {
            let plain = &mut output.window(unread + OUTPUT_SLACK)?[start..];
            (tokens.read, tokens.produced) =
                decode_groups(variant, stream, tokens.read, plain, tokens.produced);
            output.set_len(start + tokens.produced);
        }
        match tokens.next().transpose()? {
            None => return Ok(()),
            Some(Token::Literal(byte)) => output.push(byte)?,
            Some(Token::Copy { distance, length }) => output.repeat_to_limit(distance, length)?,
        }
    }
}

/// Decodes whole groups while there is slack and they are sound. Returns the new positions.
fn decode_groups(
    variant: Variant,
    stream: &[u8],
    read: usize,
    plain: &mut [u8],
    produced: usize,
) -> (usize, usize) {
    #[cfg(any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
    ))]
    if let Some(shuffler) = crate::shuffle::Shuffler::detect() {
        return crate::kernel::decode_groups(shuffler, variant, stream, read, plain, produced);
    }
    decode_groups_portable(variant, stream, read, plain, produced)
}

/// The safe twin of the kernel. The control word's trailing zeros count a run of literals, so
/// the loop turns once for each copy and not once for each item.
pub(crate) fn decode_groups_portable(
    variant: Variant,
    stream: &[u8],
    mut read: usize,
    plain: &mut [u8],
    mut produced: usize,
) -> (usize, usize) {
    while let Some(group) = stream[read..].first_chunk::<INPUT_SLACK>()
        && plain.len() - produced >= OUTPUT_SLACK
    {
        let mut control = 1 << 16 | u32::from(u16::from_le_bytes([group[0], group[1]]));
        let mut at = CONTROL_LEN;
        let mut end = produced;
        loop {
            let literals = control.trailing_zeros() as usize;
            plain[end..end + WIDE].copy_from_slice(&group[at..at + WIDE]);
            at += literals;
            end += literals;
            control >>= literals + 1;
            if control == 0 {
                break;
            }
            let (distance, length) = variant.unpack([group[at], group[at + 1]]);
            if distance == 0 || distance > end {
                return (read, produced);
            } else if distance >= length {
                plain.copy_within(end - distance..end - distance + 2 * WIDE, end);
            } else {
                repeat(plain, end, distance, length);
            }
            at += 2;
            end += length;
        }
        read += at;
        produced = end;
    }
    (read, produced)
}
