//! Input for a row of resumable streams, each of which reads beyond its own end.

use std::io::{self, BufRead, BufReader, Read, Write};

use anyhow::Result;
use codec::{Input, Resumable, Status, Stream};

/// A stream is first given this little, so that a short one does not copy much of the next.
const FIRST_PIECE: usize = 256;
/// As much as a stream takes in at once.
const LARGEST_PIECE: usize = 64 << 10;

pub(super) const LINE_ENDS: [&[u8]; 3] = [b"\n", b"\r", b"\r\n"];

/// What is left of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rest {
    Nothing,
    Zeros,
    /// As after a stream that was cut out of a PDF file.
    LineEnd,
    Data,
}

pub(super) struct Feed<R> {
    /// The input goes on with `held` from `used`, then a number of `zeros`, and then `reader`.
    held: Vec<u8>,
    used: usize,
    zeros: u64,
    reader: BufReader<R>,
    /// Where the current stream starts in the input.
    offset: u64,
    decoded: Vec<u8>,
}

impl<R: Read> Feed<R> {
    pub(super) fn new(reader: R) -> Self {
        let reader = BufReader::with_capacity(LARGEST_PIECE, reader);
        Self {
            held: Vec::new(),
            used: 0,
            zeros: 0,
            reader,
            offset: 0,
            decoded: vec![0; LARGEST_PIECE],
        }
    }

    pub(super) fn offset(&self) -> u64 {
        self.offset
    }

    /// Runs a new or reset `stream` to its end, and keeps what follows it.
    pub(super) fn run(
        &mut self,
        stream: &mut Stream<impl Resumable>,
        mut output: impl Write,
    ) -> Result<()> {
        let mut piece_len = FIRST_PIECE;
        loop {
            if self.used == self.held.len() {
                self.fetch()?;
            }
            let piece = &self.held[self.used..self.held.len().min(self.used + piece_len)];
            let kind = if piece.is_empty() { Input::Last } else { Input::Partial };
            let progress = stream.process(piece, kind, &mut self.decoded);
            let progress = progress.map_err(|error| error.shifted(self.offset))?;
            output.write_all(&self.decoded[..progress.produced])?;
            self.used += progress.consumed;
            piece_len = LARGEST_PIECE.min(2 * piece_len);
            if progress.status == Status::Finished {
                self.give_back(stream.unused_input());
                self.offset += stream.total_in();
                return Ok(());
            }
        }
    }

    /// Replaces what is held, which is all used.
    fn fetch(&mut self) -> io::Result<()> {
        self.held.clear();
        self.used = 0;
        if self.zeros > 0 {
            self.held.resize(self.zeros.min(LARGEST_PIECE as u64) as usize, 0);
            self.zeros -= self.held.len() as u64;
        } else {
            self.held.extend_from_slice(self.reader.fill_buf()?);
            self.reader.consume(self.held.len());
        }
        Ok(())
    }

    fn give_back(&mut self, unused: &[u8]) {
        match self.used.checked_sub(unused.len()) {
            Some(used) => self.used = used,
            None => _ = self.held.splice(..core::mem::take(&mut self.used), unused.iter().copied()),
        }
    }

    pub(super) fn skip_zeros(&mut self) -> io::Result<()> {
        loop {
            let zeros = self.held[self.used..].iter().take_while(|&&byte| byte == 0).count();
            self.used += zeros;
            self.offset += zeros as u64;
            if self.used < self.held.len() {
                return Ok(());
            }
            self.fetch()?;
            if self.held.is_empty() {
                return Ok(());
            }
        }
    }

    /// Up to `len` of the next bytes, which stay in the input. No zeros may be pending from [`rest`](Self::rest).
    pub(super) fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        let missing = len.saturating_sub(self.held.len() - self.used);
        self.reader.by_ref().take(missing as u64).read_to_end(&mut self.held)?;
        Ok(&self.held[self.used..self.held.len().min(self.used + len)])
    }

    /// All that is left of the input.
    pub(super) fn into_rest(mut self) -> impl Read {
        self.held.drain(..self.used);
        io::Cursor::new(self.held).chain(io::repeat(0).take(self.zeros)).chain(self.reader)
    }

    /// Looks ahead, over any number of zeros, and loses none of them.
    pub(super) fn rest(&mut self) -> io::Result<Rest> {
        while self.zeros == 0 && self.held.len() - self.used <= b"\r\n".len() {
            let Some(&byte) = self.reader.fill_buf()?.first() else { break };
            self.held.push(byte);
            self.reader.consume(1);
        }
        if self.zeros == 0 && LINE_ENDS.contains(&&self.held[self.used..]) {
            return Ok(Rest::LineEnd);
        } else if self.held[self.used..].iter().any(|&byte| byte != 0) {
            return Ok(Rest::Data);
        }
        loop {
            let ahead = self.reader.fill_buf()?;
            let zeros = ahead.iter().take_while(|&&byte| byte == 0).count();
            if zeros < ahead.len() {
                return Ok(Rest::Data);
            } else if ahead.is_empty() {
                let is_spent = self.used == self.held.len() && self.zeros == 0;
                return Ok(if is_spent { Rest::Nothing } else { Rest::Zeros });
            }
            self.reader.consume(zeros);
            self.zeros += zeros as u64;
        }
    }
}
