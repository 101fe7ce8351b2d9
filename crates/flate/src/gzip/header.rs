//! A member's header, and reading one as it arrives.

use std::io::{self, ErrorKind};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use deflate::gzip::{Gzip, Header};
use deflate::{Decoder, Input, OnePass, Output, Resumable};

/// The part that every header has. Fewer bytes count as a cut header, whatever they are.
const FIXED_LEN: usize = 10;
/// The longest name or comment that is accepted.
const MAX_STRING_LEN: usize = u16::MAX as usize;

/// What a gzip member says about its data. Nothing vouches for it, so do not trust the name as a path.
#[derive(Clone, Debug, PartialEq)]
pub struct GzHeader(Header);

impl Default for GzHeader {
    fn default() -> Self {
        let mut header = Header::default();
        header.system = 0;
        Self(header)
    }
}

impl GzHeader {
    /// The file's name.
    pub fn filename(&self) -> Option<&[u8]> {
        self.0.name.as_deref()
    }

    /// The extra field.
    pub fn extra(&self) -> Option<&[u8]> {
        self.0.extra.as_deref()
    }

    /// The comment.
    pub fn comment(&self) -> Option<&[u8]> {
        self.0.comment.as_deref()
    }

    /// The system that wrote it: 3 is Unix, and 255 unknown.
    pub fn operating_system(&self) -> u8 {
        self.0.system
    }

    /// When the file was last changed, in seconds since 1970, or 0 if that is unknown.
    pub fn mtime(&self) -> u32 {
        self.0.modified
    }

    /// That time, if it is known.
    pub fn mtime_as_datetime(&self) -> Option<SystemTime> {
        self.mtime_as_duration().map(|duration| UNIX_EPOCH + duration)
    }

    /// That time as a duration since 1970, if it is known.
    pub fn mtime_as_duration(&self) -> Option<Duration> {
        (self.mtime() > 0).then(|| Duration::from_secs(self.mtime().into()))
    }
}

/// Shows a header to a gzip decoder byte by byte, so as to stop at its end.
#[derive(Debug)]
pub(super) struct HeaderParser {
    decoder: Box<Decoder>,
    /// The start of a field that is not yet whole.
    field: Vec<u8>,
    has_fixed_part: bool,
    string_len: usize,
}

impl HeaderParser {
    pub(super) fn new() -> Self {
        let decoder = Box::new(Gzip::default().decoder());
        Self { decoder, field: Vec::new(), has_fixed_part: false, string_len: 0 }
    }

    /// Takes bytes from the front of `input`, and returns the header if they complete it.
    pub(super) fn take(&mut self, input: &mut &[u8]) -> io::Result<Option<GzHeader>> {
        let invalid = |message| io::Error::new(ErrorKind::InvalidInput, message);
        while let Some(&byte) = input.split_off_first() {
            self.field.push(byte);
            self.has_fixed_part |= self.field.len() == FIXED_LEN;
            if !self.has_fixed_part {
                continue;
            }
            let step = self.decoder.step(&self.field, Input::Partial, &mut Output::fixed(&mut []));
            let consumed = step.map_err(|_| invalid("invalid gzip header"))?.consumed;
            self.field.drain(..consumed);
            // Only a string is consumed a byte at a time.
            self.string_len = if consumed == 1 && byte != 0 { self.string_len + 1 } else { 0 };
            if self.string_len > MAX_STRING_LEN {
                return Err(invalid("gzip header field too long"));
            } else if let Some(header) = self.decoder.gzip_header() {
                let mut header = header.clone();
                // This interface does not show the flag, so it must not make two headers differ.
                header.is_text = false;
                return Ok(Some(GzHeader(header)));
            }
        }
        Ok(None)
    }
}
