//! A JPEG file as marker segments, and the entropy-coded data that follows the header of each scan.

mod code;
mod headers;
mod typical_codes;

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory::{extend, push};

use crate::Result;
pub(crate) use code::Code;
pub(crate) use headers::{Frame, Headers, MAX_COMPONENTS, Member, Scan};

pub(crate) const MARKER: u8 = 0xFF;
/// The first of the eight restart markers.
pub(crate) const RESTART: u8 = 0xD0;
const START_OF_IMAGE: u8 = 0xD8;
const END_OF_IMAGE: u8 = 0xD9;
const START_OF_SCAN: u8 = 0xDA;
/// Every pass over a progressive image takes time, however short it is. No writer has nearly so many.
pub(crate) const MAX_SCANS: usize = 128;

pub(crate) const fn is_restart(marker: u8) -> bool {
    marker & !7 == RESTART
}

/// What follows the marker at `at`, which may have stray bytes and fill bytes before it. It moves `at` past the segment.
fn segment<'a>(bytes: &'a [u8], at: &mut usize) -> Option<(u8, &'a [u8])> {
    /// More fill bytes than this are taken for other data.
    const MAX_FILL: usize = 1 << 10;
    /// Decoders pass over a few bytes between two segments, so some writers leave them.
    const MAX_STRAY: usize = 16;
    const LEN_LEN: usize = 2;

    let rest = bytes.get(*at..)?;
    let stray = rest.iter().take(MAX_STRAY + 1).position(|&byte| byte == MARKER)?;
    let fill = rest[stray..].iter().take(MAX_FILL).position(|&byte| byte != MARKER)?;
    let (&marker, rest) = rest[stray + fill..].split_first()?;
    let body = match marker {
        ..0xC0 | START_OF_IMAGE => return None,
        RESTART..=END_OF_IMAGE => &[][..],
        _ => rest
            .get(..u16::from_be_bytes(*rest.first_chunk()?).into())
            .filter(|body| body.len() >= LEN_LEN)?,
    };
    *at += stray + fill + 1 + body.len();
    Some((marker, body.get(LEN_LEN..).unwrap_or_default()))
}

/// The length of the entropy-coded data that `bytes` start with. It goes up to the next marker that is no restart.
fn data_len(bytes: &[u8]) -> usize {
    /// The places that are tested at once, in vector code.
    const GROUP: usize = 32;

    let ends = |first: u8, second: u8| {
        (first == MARKER) & (second != 0) & (second != MARKER) & !is_restart(second)
    };
    let mut at = 0;
    while let Some(group) = bytes[at..].first_chunk::<{ GROUP + 1 }>() {
        let mut has_end = false;
        for place in 0..GROUP {
            has_end |= ends(group[place], group[place + 1]);
        }
        if has_end {
            break;
        }
        at += GROUP;
    }
    bytes[at..]
        .array_windows()
        .position(|&[first, second]| ends(first, second))
        .map_or(bytes.len(), |len| at + len)
}

/// A JPEG file, without its entropy-coded data.
#[derive(Clone, Debug)]
pub struct Outline {
    /// Its marker segments.
    pub skeleton: Vec<u8>,
    /// Where each scan's data is in the file.
    pub(crate) data: Vec<Range<usize>>,
    /// The file's length.
    pub len: usize,
    /// Whether it has the marker that ends an image.
    pub is_whole: bool,
    /// The bytes that its coefficients take, if they must all be held at once, or else those of a row of them.
    pub memory: usize,
}

impl Outline {
    /// What every JPEG file starts with.
    pub const SIGNATURE: [u8; 3] = [MARKER, START_OF_IMAGE, MARKER];

    /// Of the file that `bytes` start with, as far as its markers are sound, if it has a Huffman-coded scan.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn of(bytes: &[u8]) -> Result<Option<Self>> {
        /// That bounds the work for each signature, and leaves room for two tables before each scan.
        const MAX_SEGMENTS: usize = 5 * MAX_SCANS;

        if !bytes.starts_with(&Self::SIGNATURE) {
            return Ok(None);
        }
        let mut outline =
            Self { skeleton: Vec::new(), data: Vec::new(), len: 0, is_whole: false, memory: 0 };
        let mut frame = None;
        let mut at = Self::SIGNATURE.len() - 1;
        let mut segments = 0;
        while !outline.is_whole
            && outline.data.len() < MAX_SCANS
            && segments < MAX_SEGMENTS
            && let Some((marker, body)) = segment(bytes, &mut at)
        {
            segments += 1;
            frame = frame.or_else(|| Frame::read(marker, body));
            outline.is_whole = marker == END_OF_IMAGE;
            if marker == START_OF_SCAN {
                let end = at + frame.as_ref().map_or(0, |_| data_len(&bytes[at..]));
                // A skeleton is no file, so that a search goes on to the thumbnail in it.
                if end == at && outline.data.is_empty() {
                    return Ok(None);
                }
                extend(&mut outline.skeleton, &bytes[outline.len..at])?;
                push(&mut outline.data, at..end)?;
                outline.len = end;
                at = end;
            }
        }
        let data_len = outline.data.iter().map(Range::len).sum();
        let frame = frame.filter(|frame| data_len > 0 && frame.is_backed_by(data_len));
        let Some(frame) = frame else { return Ok(None) };
        if outline.is_whole {
            extend(&mut outline.skeleton, &bytes[outline.len..at])?;
            outline.len = at;
        }
        Ok(Some(Self { memory: frame.memory(), ..outline }))
    }
}

/// The next place from `from` on that has the signature.
pub(crate) fn find(bytes: &[u8], from: usize) -> Option<usize> {
    bytes
        .get(from..)?
        .array_windows()
        .position(|start| *start == Outline::SIGNATURE)
        .map(|at| from + at)
}
