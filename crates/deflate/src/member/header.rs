//! A member's header.

use alloc::vec::Vec;

use codec::memory;

use crate::{Error, Level, Output, Result};

pub(crate) const MAGIC: [u8; 2] = [0x1F, 0x8B];
const METHOD: u8 = 8;
const FIXED_LEN: usize = 10;
const UNKNOWN_SYSTEM: u8 = 255;

const IS_TEXT: u8 = 1;
const HAS_CRC: u8 = 1 << 1;
const HAS_EXTRA: u8 = 1 << 2;
const HAS_NAME: u8 = 1 << 3;
const HAS_COMMENT: u8 = 1 << 4;
const RESERVED: u8 = u8::MAX << 5;

/// The longest extra field, and as much as a reader keeps of a name or a comment.
const MAX_FIELD_LEN: usize = u16::MAX as usize;

/// What a member says about its data. Nothing vouches for it, so do not trust the name as a path.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The file's name, with no zero byte. A reader keeps the first 65,535 bytes.
    pub name: Option<Vec<u8>>,
    /// A comment, under the same rules.
    pub comment: Option<Vec<u8>>,
    /// The extra field, of at most 65,535 bytes. BGZF keeps a member's size here.
    pub extra: Option<Vec<u8>>,
    /// When the file was last changed, in seconds since 1970, or 0.
    pub modified: u32,
    /// The system that wrote it: 3 is Unix, and 255 unknown.
    pub system: u8,
    /// Whether the writer took the data for text.
    pub is_text: bool,
}

impl Default for Header {
    fn default() -> Self {
        Self {
            name: None,
            comment: None,
            extra: None,
            modified: 0,
            system: UNKNOWN_SYSTEM,
            is_text: false,
        }
    }
}

impl Header {
    /// The header that `input` starts with.
    ///
    /// # Errors
    /// [`Error::Truncated`], [`Error::Corrupt`] and [`Error::OutOfMemory`].
    pub fn read(input: &[u8]) -> Result<Self> {
        let mut reader = HeaderReader::default();
        reader.read(input, &mut 0).map(|()| reader.header)
    }

    /// What the optional fields take, at most.
    pub(crate) fn fields_len(&self) -> usize {
        [&self.name, &self.comment, &self.extra]
            .into_iter()
            .flatten()
            .map(|field| field.len() + 2)
            .sum()
    }

    pub(crate) fn write(&self, level: Level, output: &mut Output<'_>) -> Result<()> {
        const SLOWEST: u8 = 2;
        const FASTEST: u8 = 4;

        let strings = [&self.name, &self.comment].into_iter().flatten();
        if strings.clone().any(|string| string.contains(&0))
            || self.extra.as_ref().is_some_and(|extra| extra.len() > MAX_FIELD_LEN)
        {
            return Err(Error::invalid_option(
                "header",
                "no zero in the name or comment, and under 64 KiB of extra field",
            ));
        }
        let flag = |field: &Option<_>, flag: u8| field.as_ref().map_or(0, |_| flag);
        let flags = (u8::from(self.is_text) * IS_TEXT)
            | flag(&self.extra, HAS_EXTRA)
            | flag(&self.name, HAS_NAME)
            | flag(&self.comment, HAS_COMMENT);
        let effort = match level.number() {
            1 => FASTEST,
            9.. => SLOWEST,
            _ => 0,
        };
        output.extend(&[MAGIC[0], MAGIC[1], METHOD, flags])?;
        output.extend(&self.modified.to_le_bytes())?;
        output.extend(&[effort, self.system])?;
        if let Some(extra) = &self.extra {
            output.extend(&(extra.len() as u16).to_le_bytes())?;
            output.extend(extra)?;
        }
        strings
            .into_iter()
            .try_for_each(|string| output.extend(string).and_then(|()| output.push(0)))
    }
}

/// Reads a header as it arrives, in bounded memory.
#[derive(Debug, Default)]
pub(crate) struct HeaderReader {
    pub(crate) header: Header,
    /// The flags of the fields that are yet to come, once the fixed part is read.
    pending: Option<u8>,
    crc: crc32fast::Hasher,
}

impl HeaderReader {
    /// Reads on from `input[*at]`. After [`Error::Truncated`], it can go on with more input.
    pub(crate) fn read(&mut self, input: &[u8], at: &mut usize) -> Result<()> {
        while self.pending != Some(0) {
            let rest = &input[*at..];
            let len = self.read_field(rest).map_err(|error| error.shifted(*at as u64))?;
            self.crc.update(&rest[..len]);
            *at += len;
        }
        Ok(())
    }

    /// Reads the next field, or what there is of a string, and returns its length.
    fn read_field(&mut self, input: &[u8]) -> Result<usize> {
        let truncated = Error::truncated(input.len());
        let Some(pending) = &mut self.pending else { return self.read_fixed_part(input) };
        if *pending & HAS_EXTRA != 0 {
            let (len, rest) = input.split_first_chunk().ok_or(truncated)?;
            let extra = rest.get(..u16::from_le_bytes(*len).into()).ok_or(truncated)?;
            self.header.extra = Some(memory::collect(extra.iter().copied())?);
            *pending &= !HAS_EXTRA;
            return Ok(len.len() + extra.len());
        }
        for (flag, field) in
            [(HAS_NAME, &mut self.header.name), (HAS_COMMENT, &mut self.header.comment)]
        {
            if *pending & flag != 0 {
                let len = input.iter().take_while(|&&byte| byte != 0).count();
                let string = field.get_or_insert_default();
                memory::extend(string, &input[..len.min(MAX_FIELD_LEN - string.len())])?;
                let is_whole = len < input.len();
                *pending &= !(u8::from(is_whole) * flag);
                return if input.is_empty() {
                    Err(truncated)
                } else {
                    Ok(len + usize::from(is_whole))
                };
            }
        }
        let stored = input.first_chunk().ok_or(truncated)?;
        if u16::from_le_bytes(*stored) != self.crc.clone().finalize() as u16 {
            return Err(Error::corrupt(0, "the header's checksum does not match"));
        }
        *pending &= !HAS_CRC;
        Ok(stored.len())
    }

    fn read_fixed_part(&mut self, input: &[u8]) -> Result<usize> {
        if input.iter().zip(MAGIC).any(|(&byte, magic)| byte != magic) {
            return Err(Error::corrupt(0, "not a gzip stream"));
        }
        let [_, _, method, flags, modified @ .., _, system] =
            *input.first_chunk::<FIXED_LEN>().ok_or(Error::truncated(input.len()))?;
        if method != METHOD || flags & RESERVED != 0 {
            return Err(Error::corrupt(MAGIC.len(), "the header names an unknown method or flag"));
        }
        self.header.modified = u32::from_le_bytes(modified);
        self.header.system = system;
        self.header.is_text = flags & IS_TEXT != 0;
        self.pending = Some(flags & !IS_TEXT);
        Ok(FIXED_LEN)
    }
}
