//! Choosing a header, and starting an encoder under it.

use std::io::{BufRead, Read, Write};

use deflate::gzip::{Gzip, Header};
use deflate::{Input, Level, OnePass, Output, Resumable};

use super::MemberEncoder;
use crate::adapters::{Buffered, Sink, Source};
use crate::{Compression, bufread, read, write};

/// Makes a gzip encoder whose header has a name, a time or other fields.
#[derive(Debug, Default)]
pub struct GzBuilder(Header);

#[track_caller]
fn without_zeros(string: Vec<u8>) -> Vec<u8> {
    assert!(!string.contains(&0), "a string in a gzip header cannot hold a zero byte");
    string
}

impl GzBuilder {
    /// A header with no name, no time and an unknown system.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets when the file was last changed, in seconds since 1970.
    pub fn mtime(mut self, mtime: u32) -> Self {
        self.0.modified = mtime;
        self
    }

    /// Sets the number of the system that wrote it, such as 3 for Unix.
    pub fn operating_system(mut self, os: u8) -> Self {
        self.0.system = os;
        self
    }

    /// Sets the extra field.
    ///
    /// # Panics
    /// If it is longer than 65,535 bytes.
    #[track_caller]
    pub fn extra<T: Into<Vec<u8>>>(mut self, extra: T) -> Self {
        let extra = extra.into();
        assert!(
            u16::try_from(extra.len()).is_ok(),
            "gzip extra field length cannot exceed u16::MAX"
        );
        self.0.extra = Some(extra);
        self
    }

    /// Sets the file's name.
    ///
    /// # Panics
    /// If it holds a zero byte.
    #[track_caller]
    pub fn filename<T: Into<Vec<u8>>>(mut self, filename: T) -> Self {
        self.0.name = Some(without_zeros(filename.into()));
        self
    }

    /// Sets the comment.
    ///
    /// # Panics
    /// If it holds a zero byte.
    #[track_caller]
    pub fn comment<T: Into<Vec<u8>>>(mut self, comment: T) -> Self {
        self.0.comment = Some(without_zeros(comment.into()));
        self
    }

    /// An encoder that writes into `writer`.
    pub fn write<W: Write>(self, writer: W, level: Compression) -> write::GzEncoder<W> {
        write::GzEncoder(Sink::new(writer, self.into_encoder(level)))
    }

    /// An encoder of what `reader` holds.
    pub fn read<R: Read>(self, reader: R, level: Compression) -> read::GzEncoder<R> {
        read::GzEncoder(Source { inner: Buffered::new(reader), coder: self.into_encoder(level) })
    }

    /// An encoder of what `reader` holds, with no buffer of its own.
    pub fn buf_read<R>(self, reader: R, level: Compression) -> bufread::GzEncoder<R>
    where
        R: BufRead,
    {
        bufread::GzEncoder(Source { inner: reader, coder: self.into_encoder(level) })
    }

    pub(crate) fn into_encoder(self, level: Compression) -> MemberEncoder {
        // The header hints at the level, and calls storing the fastest.
        let hinted = Level::new(level.level().clamp(1, Compression::best().level()) as u8)
            .unwrap_or_default();
        let mut encoder = Gzip::new(hinted).with_header(self.0).encoder();
        let header = Output::collect(usize::MAX, |output| {
            encoder.step(&[], Input::Partial, output).map(drop)
        });
        MemberEncoder::new(header.expect("the fields were checked as they were set"), level)
    }
}
