//! A DEFLATE stream, whose contents are what it decompresses to.
//!
//! The region is the raw stream, and the checksum of zlib or gzip if the right one follows. The record is one byte that tells
//! which, and the corrections of the crate `redeflate`.

mod find;

use alloc::string::{String, ToString};
use alloc::{boxed::Box, vec::Vec};

use codec::memory::extend;
use redeflate::{Joiner, Scanner, Splitter, Stop};

use super::row::{Kind, Role, WRAPPER_MEMORY};
use super::wrapper::{Ending, Lead, Rebuild, Recorder, Restorer, Unwrapped, Wrapper};
use crate::content::Hint;
use crate::framing::Link;
use crate::{Effort, Error, Output, Result};

pub(super) static KIND: Kind = Kind {
    number: 11,
    name: "DEFLATE",
    max_argument: Some(Link::MAX_ARGUMENT),
    memory: WRAPPER_MEMORY,
    golden: "packed",
    role: Role::Wrapper(Wrapper {
        find: find::find,
        // Two bits can stand for 258 bytes, and a last byte that is not whole stays outside.
        max_percent: 104_000,
        unwrap,
        rebuild: Rebuild::InSeries {
            recorder: |_| Ok(Box::new(Splitter::new()?)),
            restorer: |_| Ok(Box::new(Joiner::new()?)),
        },
        packed_from: Some(Effort::Normal),
    }),
};

/// The value is the first byte of a record.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trailer {
    None,
    Zlib,
    Gzip,
}

impl Trailer {
    const ALL: [Self; 3] = [Self::None, Self::Zlib, Self::Gzip];

    fn of(self, contents: &[u8]) -> Vec<u8> {
        match self {
            Self::None => Vec::new(),
            Self::Zlib => simd_adler32::adler32(&contents).to_be_bytes().into(),
            Self::Gzip => {
                [crc32fast::hash(contents), contents.len() as u32].map(u32::to_le_bytes).concat()
            }
        }
    }
}

fn unwrap(bytes: &[u8], hint: Hint, contents: &mut Output<'_>) -> Result<Option<Unwrapped>> {
    /// A shorter stream saves less than its regions cost.
    const MIN_LEN: usize = 40;
    /// The start of a stream is worth having only if it is so long, and other data does not pass for so many fixed codewords.
    const MIN_DAMAGED_LEN: usize = 256;
    const MIN_FIXED_LEN: usize = 16 << 10;

    let mut scanner = Scanner::default();
    let mut scan = scanner.scan(bytes, contents)?;
    let is_crowded = scan.stop == Stop::Full;
    if is_crowded {
        // The recorder takes all the tokens in the bytes that it is given, so the contents must end as those do.
        contents.set_len(0);
        scan = scanner.scan(&bytes[..scan.len], contents)?;
    }
    let contents = contents.written();
    let after = &bytes[scan.len..];
    let has_size = after.get(4..8) == Some(&(contents.len() as u32).to_le_bytes());
    let trailer = [Trailer::Gzip, Trailer::Zlib]
        .into_iter()
        .filter(|&trailer| scan.stop == Stop::End && (has_size || trailer != Trailer::Gzip))
        .find(|trailer| after.starts_with(&trailer.of(contents)))
        .unwrap_or(Trailer::None);
    let is_certain = scan.is_certain || trailer != Trailer::None || hint != Hint::Unknown;
    let is_stream = match scan.stop {
        Stop::End => is_certain && scan.len >= MIN_LEN,
        // However little of it is here, the next block needs to know of it.
        Stop::Starved | Stop::Full => {
            is_certain || scan.len >= MIN_FIXED_LEN || contents.is_empty()
        }
        Stop::Fault(_) => scan.is_certain && scan.len >= MIN_DAMAGED_LEN,
    };
    if !is_stream {
        return Err(Error::corrupt(scan.len, "this is no DEFLATE stream"));
    }
    let ending = match scan.lead {
        _ if is_crowded => Ending::Crowded,
        Some(bytes) => Ending::Cut(Lead { bytes, repeated: scan.lead_text_len }),
        None => Ending::Whole,
    };
    let trailer_len = trailer.of(&[]).len();
    let hint = if let Hint::PngData(image) = hint { Hint::PngRows(image) } else { Hint::Unknown };
    let overhang = scan.ends_inside_byte.into();
    Ok(Some(Unwrapped {
        len: scan.len + trailer_len,
        overhang,
        extent: 0,
        record: [trailer as u8].into(),
        hint,
        ending,
    }))
}

impl Recorder for Splitter {
    fn record(&mut self, bytes: &[u8], record: &mut Vec<u8>) -> Result<Option<String>> {
        let split = self.split_with(bytes, |_| Ok(()))?;
        extend(record, &split.corrections)?;
        Ok(split.writer.map(|writer| writer.to_string()))
    }
}

impl Restorer for Joiner {
    fn wrap(&mut self, contents: &[u8], record: &[u8], output: &mut Output<'_>) -> Result<()> {
        let (&trailer, corrections) = record.split_first().ok_or(Error::truncated(0))?;
        let trailer =
            Trailer::ALL.get(usize::from(trailer)).ok_or(Error::corrupt(0, "no such trailer"))?;
        self.join(contents, corrections, output)?;
        output.extend(&trailer.of(contents))
    }
}
