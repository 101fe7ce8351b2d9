//! Finding where DEFLATE streams start: after a header of zlib, gzip or ZIP, or at a block that describes its own codes.

use codec::cpu::accelerated;
use codec::pack_flags;

use crate::Result;
use crate::content::Hint;
use crate::kinds::wrapper::Found;

/// The places that are tested at once, in vector code, and the bytes that such a test reads beyond them.
const GROUP: usize = 64;
const OVERLAP: usize = 2;

const ZLIB_HEADER_LEN: usize = 2;
/// The first byte of a header with a window of 32 KiB.
const USUAL_ZLIB: u8 = 0x78;
const GZIP_MAGIC: [u8; 3] = [0x1F, 0x8B, 8];
const ZIP_MAGIC: [u8; 4] = *b"PK\x03\x04";

#[inline(always)]
fn may_be_zlib(first: u8, second: u8) -> bool {
    // The method is 8, the window is at most 32 KiB, and there is no dictionary.
    (first & 0x8F == 8) & (second & 0x20 == 0)
}

#[inline(always)]
fn may_be_dynamic(first: u8, second: u8, third: u8) -> bool {
    // The type is 2, neither code has too many symbols, and at least 14 lengths of the precode are sent, as in nearly every block.
    (first & 6 == 4)
        & (first < 30 << 3)
        & (second & 31 < 30)
        & (third & 1 == 1)
        & (second >= 2 << 5)
}

/// A bit for each place of `group` where something may start.
#[inline(always)]
fn candidates(group: &[u8; GROUP + OVERLAP], is_text: bool) -> u64 {
    let mut flags = [0; GROUP];
    for (at, flag) in flags.iter_mut().enumerate() {
        let [first, second, third] = [group[at], group[at + 1], group[at + 2]];
        let is_gzip = (first == GZIP_MAGIC[0]) & (second == GZIP_MAGIC[1]);
        let is_zip = (first == ZIP_MAGIC[0]) & (second == ZIP_MAGIC[1]);
        *flag = u8::from(
            is_gzip
                | is_zip
                | (!is_text & (may_be_zlib(first, second) | may_be_dynamic(first, second, third))),
        );
    }
    pack_flags(&flags)
}

fn little_endian(bytes: &[u8], at: usize) -> Option<usize> {
    bytes.get(at..)?.first_chunk().map(|&pair| u16::from_le_bytes(pair).into())
}

fn gzip_header_len(bytes: &[u8]) -> Option<usize> {
    const FIXED_LEN: usize = 10;
    const HAS_CHECK: u8 = 2;
    const HAS_EXTRA: u8 = 4;
    const HAS_STRINGS: [u8; 2] = [8, 16];
    /// A name or a comment is sought no further, which keeps the time linear.
    const MAX_STRING: usize = 1 << 10;

    let flags = *bytes.strip_prefix(&GZIP_MAGIC)?.first()?;
    let mut len = FIXED_LEN;
    if flags & HAS_EXTRA != 0 {
        len += 2 + little_endian(bytes, len)?;
    }
    for _ in HAS_STRINGS.iter().filter(|&flag| flags & flag != 0) {
        len += 1 + bytes.get(len..)?.iter().take(MAX_STRING).position(|&byte| byte == 0)?;
    }
    Some(len + usize::from(flags & HAS_CHECK))
}

/// The sizes are not read, since they may be missing, or in ZIP64's field.
fn zip_header_len(bytes: &[u8]) -> Option<usize> {
    const FIXED_LEN: usize = 30;
    const METHOD_AT: usize = 8;
    const DEFLATED: usize = 8;

    let is_deflated = bytes.starts_with(&ZIP_MAGIC) && little_endian(bytes, METHOD_AT)? == DEFLATED;
    is_deflated.then_some(
        FIXED_LEN + little_endian(bytes, FIXED_LEN - 4)? + little_endian(bytes, FIXED_LEN - 2)?,
    )
}

/// Whether `bytes` start with a dynamic block whose precode is complete. By chance, one in about 200 is.
#[inline(always)]
fn has_precode(bytes: &[u8]) -> bool {
    const COUNT_AT: u32 = 13;
    const LENGTHS_AT: u32 = 17;
    /// The share of the code space, out of 128, that each three lengths take.
    static SHARES: [u8; 1 << 9] = {
        const SHARE: [u8; 8] = [0, 64, 32, 16, 8, 4, 2, 1];
        let mut shares = [0; _];
        let mut bits = 0;
        while bits < shares.len() {
            shares[bits] = SHARE[bits % 8] + SHARE[bits / 8 % 8] + SHARE[bits / 64];
            bits += 1;
        }
        shares
    };

    let Some(bits) = bytes.first_chunk().map(|&bytes| u128::from_le_bytes(bytes)) else {
        return false;
    };
    let count = 4 + (bits >> COUNT_AT) as u32 % 16;
    let lengths = (bits >> LENGTHS_AT) as u64 & !(u64::MAX << (3 * count));
    (0..7)
        .map(|group| u32::from(SHARES[(lengths >> (9 * group)) as usize % SHARES.len()]))
        .sum::<u32>()
        == 128
}

/// Whether a block could start `bytes`. It spares most false headers the cost of a scan.
fn may_be_block(bytes: &[u8]) -> bool {
    match bytes.first().map(|first| first >> 1 & 3) {
        Some(0) => little_endian(bytes, 1)
            .zip(little_endian(bytes, 3))
            .is_none_or(|(len, check)| len + check == 0xFFFF),
        Some(2) => has_precode(bytes) || bytes.len() < size_of::<u128>(),
        kind => kind != Some(3),
    }
}

/// The offset of the stream that `bytes` seem to start with, or whose header they do. `before` is the byte before them.
#[inline(always)]
fn stream_at(before: Option<&u8>, bytes: &[u8]) -> Option<usize> {
    /// The two bytes of a zlib header, high one first, are a multiple of this.
    const ZLIB_CHECK: u16 = 31;

    let &[first, second, third] = bytes.first_chunk()?;
    if may_be_dynamic(first, second, third) {
        return has_precode(bytes).then_some(0);
    }
    let is_zlib =
        may_be_zlib(first, second) & u16::from_be_bytes([first, second]).is_multiple_of(ZLIB_CHECK);
    // Any bits pass for a block with the fixed codes, and x86's commonest instruction for a header. So with an unusual window, such
    // a stream must start the data or a line, as in PNG and PDF.
    let is_doubtful = first != USUAL_ZLIB && third >> 1 & 3 == 1;
    let len = if is_zlib && !(is_doubtful && before.is_some_and(|byte| !b"\r\n".contains(byte))) {
        ZLIB_HEADER_LEN
    } else {
        gzip_header_len(bytes).or_else(|| zip_header_len(bytes))?
    };
    may_be_block(bytes.get(len..)?).then_some(len)
}

/// The next header or block from `from` on, and the start of its stream.
fn next_stream(bytes: &[u8], from: usize) -> Option<(usize, usize)> {
    accelerated(
        #[inline(always)]
        || {
            for start in (from..bytes.len()).step_by(GROUP) {
                let rest = &bytes[start..];
                // Compressed bytes are never all ASCII for long.
                let is_text = rest
                    .first_chunk::<{ 2 * GROUP }>()
                    .is_some_and(|ahead| ahead.iter().fold(0, |all, byte| all | byte).is_ascii());
                let mut places = rest.first_chunk().map_or(
                    u64::MAX,
                    #[inline(always)]
                    |group| candidates(group, is_text),
                );
                while places != 0 {
                    let at = start + places.trailing_zeros() as usize;
                    places &= places - 1;
                    if let Some(offset) = stream_at(bytes.get(at.wrapping_sub(1)), bytes.get(at..)?)
                    {
                        return Some((at, at + offset));
                    }
                }
            }
            None
        },
    )
}

pub(super) fn find(bytes: &[u8], hint: Hint, found: Found<'_>) -> Result<()> {
    let mut from = 0;
    while !hint.is_final()
        && let Some((header, start)) = next_stream(bytes, from)
    {
        let known = match hint {
            // Only the stream at the start of a PNG's data holds its rows.
            Hint::PngData(_) if header == 0 => hint,
            _ if start > header + ZLIB_HEADER_LEN => Hint::Deflated,
            _ => Hint::Unknown,
        };
        from = found(start..bytes.len(), known)?.unwrap_or(0).max(header + 1);
    }
    Ok(())
}
