//! A run of IDAT chunks, whose contents are their data, joined.
//!
//! The record has an entry for each run of chunks that are alike: their length, and their number. The number 0 stands for one
//! chunk whose CRC is wrong, and is followed by that. The last chunk may be cut short.

use alloc::vec::Vec;

use codec::memory::extend;
use codec::varint;

use crate::content::{Hint, Image};
use crate::framing::Link;
use crate::kinds::row::{Kind, Role, WRAPPER_MEMORY};
use crate::kinds::wrapper::{Ending, Found, Lead, Rebuild, Unwrapped, Wrapper};
use crate::{Effort, Output, Result};

pub(in crate::kinds) static KIND: Kind = Kind {
    number: 12,
    name: "PNG chunks",
    max_argument: Some(Link::MAX_ARGUMENT),
    memory: WRAPPER_MEMORY,
    golden: "packed",
    role: Role::Wrapper(Wrapper {
        find,
        max_percent: 100,
        unwrap,
        rebuild: Rebuild::Alone(wrap),
        packed_from: Some(Effort::Normal),
    }),
};

/// The signature, and the length and type of the first chunk.
const START: &[u8; 16] = b"\x89PNG\r\n\x1A\n\0\0\0\x0DIHDR";
const SIGNATURE_LEN: usize = 8;
const IDAT: &[u8; 4] = b"IDAT";
/// A chunk's length and type come before its data, and a CRC after it.
const HEADER_LEN: usize = 8;
const CRC_LEN: usize = 4;

/// The length and the type of the chunk that `bytes` start with.
fn header(bytes: &[u8]) -> Option<(usize, &[u8; 4])> {
    let (&len, rest) = bytes.split_first_chunk()?;
    Some((i32::from_be_bytes(len).try_into().ok()?, rest.first_chunk()?))
}

fn data_header(len: usize) -> Vec<u8> {
    [(len as u32).to_be_bytes(), *IDAT].concat()
}

fn crc(data: &[u8]) -> [u8; CRC_LEN] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(IDAT);
    hasher.update(data);
    hasher.finalize().to_be_bytes()
}

/// Where the data of the PNG `file` starts.
fn first_data(file: &[u8]) -> Option<usize> {
    /// So many chunks are passed over at most, which keeps the time linear.
    const MAX_CHUNKS: usize = 256;

    let mut at = SIGNATURE_LEN;
    for _ in 0..MAX_CHUNKS {
        let (len, kind) = header(file.get(at..)?)?;
        if kind == IDAT {
            return Some(at);
        }
        at += HEADER_LEN + len + CRC_LEN;
    }
    None
}

fn find(bytes: &[u8], hint: Hint, found: Found<'_>) -> Result<()> {
    let mut from = 0;
    while !hint.is_final()
        && let Some(start) = crate::detect::find_signature(bytes, from, START)
    {
        from = start + START.len();
        if let Some(data) = first_data(&bytes[start..]) {
            let hint = Image::of_png_header(&bytes[from..]).map_or(Hint::Unknown, Hint::PngData);
            from = found(start + data..bytes.len(), hint)?.unwrap_or(from);
        }
    }
    Ok(())
}

/// The record, as it is built.
#[derive(Default)]
struct Runs {
    record: Vec<u8>,
    len: usize,
    count: u64,
}

impl Runs {
    fn write(&mut self, len: usize, count: u64) -> Result<()> {
        extend(
            &mut self.record,
            &Vec::from_iter(varint::bytes(len as u64).chain(varint::bytes(count))),
        )
    }

    fn close(&mut self) -> Result<()> {
        match core::mem::take(&mut self.count) {
            0 => Ok(()),
            count => self.write(self.len, count),
        }
    }

    fn add(&mut self, len: usize, wrong_crc: Option<&[u8; CRC_LEN]>) -> Result<()> {
        if len != self.len || wrong_crc.is_some() {
            self.close()?;
        }
        self.len = len;
        self.count += u64::from(wrong_crc.is_none());
        wrong_crc
            .map_or(Ok(()), |crc| self.write(len, 0).and_then(|()| extend(&mut self.record, crc)))
    }
}

fn unwrap(bytes: &[u8], hint: Hint, contents: &mut Output<'_>) -> Result<Option<Unwrapped>> {
    let mut runs = Runs::default();
    let mut at = 0;
    let lead = loop {
        let rest = &bytes[at..];
        let Some((len, kind)) = header(rest) else {
            break (rest.len() < HEADER_LEN).then(|| rest.into());
        };
        if kind != IDAT {
            break None;
        }
        let (data, after) = rest[HEADER_LEN..].split_at(len.min(rest.len() - HEADER_LEN));
        contents.extend(data)?;
        at += HEADER_LEN + data.len();
        let Some(found) = after.first_chunk() else {
            runs.add(len, None)?;
            break Some([&data_header(len - data.len()), after].concat());
        };
        runs.add(len, Some(found).filter(|&found| *found != crc(data)))?;
        at += CRC_LEN;
    };
    runs.close()?;
    let ending = lead.map_or(Ending::Whole, |bytes| Ending::Cut(Lead { bytes, repeated: 0 }));
    Ok((at > 0).then_some(Unwrapped {
        len: at,
        overhang: 0,
        extent: 0,
        record: runs.record,
        hint,
        ending,
    }))
}

fn wrap(mut contents: &[u8], record: &[u8], output: &mut Output<'_>) -> Result<()> {
    let mut at = 0;
    while at < record.len() {
        let len = varint::read_at_most(record, &mut at, i32::MAX as usize)?;
        let count = varint::read(record, &mut at)?;
        let wrong_crc = (count == 0).then(|| varint::take(record, &mut at, CRC_LEN)).transpose()?;
        for _ in 0..count.max(1) {
            let data = contents.split_off(..len.min(contents.len())).unwrap_or_default();
            output.extend(&data_header(len))?;
            output.extend(data)?;
            if output.room() > 0 {
                output.extend(wrong_crc.unwrap_or(&crc(data)))?;
            }
        }
    }
    Ok(())
}
