//! Sources and sinks from `std::io`.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};

use crate::{Sink, Source, staging::Staging};

/// Reads from a [`Read`], through a buffer of its own.
#[derive(Debug)]
pub struct IoSource<R> {
    reader: BufReader<R>,
    position: u64,
}

impl<R: Read> IoSource<R> {
    /// Reads from `reader`.
    pub fn new(reader: R) -> Self {
        Self { reader: BufReader::new(reader), position: 0 }
    }

    /// Gives back the reader, with the bytes that were read ahead.
    pub fn into_inner(self) -> BufReader<R> {
        self.reader
    }
}

impl<R: Read> Source for IoSource<R> {
    type Error = io::Error;

    #[inline]
    fn peek_word(&self) -> Option<[u8; 8]> {
        self.reader.buffer().first_chunk().copied()
    }

    #[inline]
    fn advance(&mut self, count: usize) {
        let count = count.min(self.reader.buffer().len());
        self.reader.consume(count);
        self.position += count as u64;
    }

    fn next_byte(&mut self) -> io::Result<Option<u8>> {
        let byte = loop {
            match self.reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                bytes => break bytes?.first().copied(),
            }
        };
        self.advance(1);
        Ok(byte)
    }

    fn may_wait(&self) -> bool {
        self.reader.buffer().is_empty()
    }

    fn position(&self) -> u64 {
        self.position
    }
}

/// Writes to a [`Write`], through a buffer of its own.
#[derive(Debug)]
pub struct IoSink<W> {
    writer: W,
    staging: Staging,
}

impl<W: Write> IoSink<W> {
    /// Writes to `writer`.
    pub fn new(writer: W) -> Self {
        Self { writer, staging: Staging::EMPTY }
    }

    /// Gives back the writer, which has every byte once the bit writer has finished.
    pub fn into_inner(self) -> W {
        self.writer
    }
}

impl<W: Write> Sink for IoSink<W> {
    type Error = io::Error;

    #[inline]
    fn put(&mut self, word: [u8; 8], count: usize) -> io::Result<()> {
        if self.staging.put(word, count) { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.write_all(self.staging.take())
    }
}
