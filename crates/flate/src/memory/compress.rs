//! Encoding from slice to slice.

use std::mem::MaybeUninit;
use std::panic::{RefUnwindSafe, UnwindSafe};

use deflate::gzip::Gzip;
use deflate::zlib::Zlib;
use deflate::{Deflate, Encoder, Error, Input, OnePass, Output, Resumable, Window};

use super::destination::Destination;
use super::{CompressError, Format, Held, Status};
use crate::Compression;

/// The most input for one step. The encoder writes at most one chunk for it, which bounds the output that waits.
const MAX_STEP_LEN: usize = 128 << 10;

/// What a flush writes when there is nothing before it.
const EMPTY_FLUSH: [u8; 5] = [0, 0, 0, 0xFF, 0xFF];

/// How much of its input so far an encoder must write out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlushCompress {
    /// As much as suits it, which compresses best. It may hold 512 KiB back.
    None = 0,
    /// Enough to decode all of it. Here that is the same as [`Sync`](Self::Sync).
    Partial = 1,
    /// All of it, ending on the bytes `00 00 ff ff` of an empty stored block.
    Sync = 2,
    /// As for [`Sync`](Self::Sync), and no later copy reaches before this point, so a decoder can start here.
    Full = 3,
    /// All of it, and the end of the stream.
    Finish = 4,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// Not even a header has been written.
    New,
    Open,
    /// All the input so far has been written.
    Flushed,
    Finished,
}

/// An encoder that goes from slice to slice. Its totals tell how much each call took and gave.
///
/// A flush is complete once a call has taken all its input and has left some room. Until then, repeat the call.
#[derive(Debug)]
pub struct Compress {
    encoder: Box<Encoder>,
    format: Format,
    level: Compression,
    window: Window,
    has_dictionary: bool,
    phase: Phase,
    last_flush: FlushCompress,
    pub(crate) held: Held,
    total_in: u64,
}

// Only the encoder's threads keep these from being derived, and it starts none here.
impl UnwindSafe for Compress {}
impl RefUnwindSafe for Compress {}

fn new_encoder(format: Format, level: Compression, window: Window, dictionary: &[u8]) -> Encoder {
    let level = level.to_level();
    match format {
        Format::Raw if dictionary.is_empty() => Deflate::new(level).with_window(window).encoder(),
        Format::Raw => {
            Deflate::new(level).with_window(window).with_dictionary(dictionary).encoder()
        }
        Format::Zlib if dictionary.is_empty() => Zlib::new(level).with_window(window).encoder(),
        Format::Zlib => Zlib::new(level).with_window(window).with_dictionary(dictionary).encoder(),
        Format::Gzip => Gzip::new(level).with_window(window).encoder(),
    }
}

impl Compress {
    /// An encoder of the zlib format if `zlib_header` is set, or else of raw DEFLATE.
    pub fn new(level: Compression, zlib_header: bool) -> Self {
        Self::with_format(Format::from_flag(zlib_header), level, Window::default())
    }

    /// Like [`new`](Self::new), with copies that reach back at most 2 to the power `window_bits` bytes.
    ///
    /// # Panics
    /// If `window_bits` is not from 9 to 15.
    #[track_caller]
    pub fn new_with_window_bits(level: Compression, zlib_header: bool, window_bits: u8) -> Self {
        Self::with_format(Format::from_flag(zlib_header), level, super::window(window_bits))
    }

    /// An encoder of one gzip member.
    ///
    /// # Panics
    /// If `window_bits` is not from 9 to 15.
    #[track_caller]
    pub fn new_gzip(level: Compression, window_bits: u8) -> Self {
        Self::with_format(Format::Gzip, level, super::window(window_bits))
    }

    fn with_format(format: Format, level: Compression, window: Window) -> Self {
        Self {
            encoder: Box::new(new_encoder(format, level, window, &[])),
            format,
            level,
            window,
            has_dictionary: false,
            phase: Phase::New,
            last_flush: FlushCompress::None,
            held: Held::default(),
            total_in: 0,
        }
    }

    /// The number of bytes taken so far.
    pub fn total_in(&self) -> u64 {
        self.total_in
    }

    /// The number of bytes given so far.
    pub fn total_out(&self) -> u64 {
        self.held.total_taken()
    }

    /// Lets copies reach into `dictionary`, which the decoder needs too. Returns its Adler-32.
    ///
    /// # Errors
    /// Unless it comes before any coding, or in raw DEFLATE after a flush. gzip has no dictionaries.
    pub fn set_dictionary(&mut self, dictionary: &[u8]) -> Result<u32, CompressError> {
        // Raw DEFLATE has no header and no checksum, so a new encoder can go on where a flushed one stopped.
        if !matches!(
            (self.format, self.phase),
            (Format::Raw, Phase::New | Phase::Flushed) | (Format::Zlib, Phase::New)
        ) {
            let expected =
                "one at the start of a zlib or raw stream, or after a flush of a raw one";
            return Err(CompressError(Error::invalid_option("dictionary", expected)));
        }
        *self.encoder = new_encoder(self.format, self.level, self.window, dictionary);
        self.has_dictionary = true;
        Ok(super::adler(dictionary))
    }

    /// Starts a new stream, with the same format, level and window, and with no dictionary.
    pub fn reset(&mut self) {
        if std::mem::take(&mut self.has_dictionary) {
            *self.encoder = new_encoder(self.format, self.level, self.window, &[]);
        }
        self.encoder.reset();
        self.phase = Phase::New;
        self.held.reset();
        self.total_in = 0;
    }

    /// Codes the input from here on at `level`.
    ///
    /// # Errors
    /// None. Unlike zlib, this needs no flush before it.
    pub fn set_level(&mut self, level: Compression) -> Result<(), CompressError> {
        self.level = level;
        self.encoder.set_level(level.to_level());
        Ok(())
    }

    /// Takes what it can of `input`, and writes what it can to `output`.
    ///
    /// # Errors
    /// If `flush` is not [`Finish`](FlushCompress::Finish) once the stream has been finished, or if memory runs out.
    pub fn compress(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        flush: FlushCompress,
    ) -> Result<Status, CompressError> {
        self.run(input, output, flush)
    }

    /// Like [`compress`](Self::compress). It initialises as many bytes as [`total_out`](Self::total_out) grows by.
    ///
    /// # Errors
    /// As for [`compress`](Self::compress).
    pub fn compress_uninit(
        &mut self,
        input: &[u8],
        output: &mut [MaybeUninit<u8>],
        flush: FlushCompress,
    ) -> Result<Status, CompressError> {
        self.run(input, output, flush)
    }

    /// Like [`compress`](Self::compress), into the spare capacity of `output`, which it never enlarges.
    ///
    /// # Errors
    /// As for [`compress`](Self::compress).
    pub fn compress_vec(
        &mut self,
        input: &[u8],
        output: &mut Vec<u8>,
        flush: FlushCompress,
    ) -> Result<Status, CompressError> {
        self.run(input, output, flush)
    }

    fn run(
        &mut self,
        mut input: &[u8],
        mut output: impl Destination,
        flush: FlushCompress,
    ) -> Result<Status, CompressError> {
        if self.is_finished() && flush != FlushCompress::Finish {
            return Err(CompressError(Error::invalid_option(
                "flush",
                "`Finish`, as in the call before",
            )));
        } else if output.room() == 0 || (self.is_finished() && !input.is_empty()) {
            return Ok(Status::BufError);
        }
        let before = (self.phase, self.total_in(), self.total_out());
        output.fill_from(&mut self.held);
        while self.held.is_empty() && !self.is_finished() {
            input = &input[self.step(input, flush)?..];
            output.fill_from(&mut self.held);
            if input.is_empty() {
                break;
            }
        }
        Ok(if self.is_finished() && self.held.is_empty() {
            Status::StreamEnd
        } else if before == (self.phase, self.total_in(), self.total_out()) {
            Status::BufError
        } else {
            Status::Ok
        })
    }

    /// Whether the end of the stream has been made. It may still be held.
    pub(crate) fn is_finished(&self) -> bool {
        self.phase == Phase::Finished
    }

    /// Once nothing is held, takes some of `input`, and says how much. It flushes if that is all.
    pub(crate) fn step(
        &mut self,
        input: &[u8],
        flush: FlushCompress,
    ) -> Result<usize, CompressError> {
        let flush = if input.len() > MAX_STEP_LEN { FlushCompress::None } else { flush };
        let input = &input[..input.len().min(MAX_STEP_LEN)];
        let mut output = Output::growing(&mut self.held.buffer, usize::MAX);
        let (outcome, phase) = match flush {
            FlushCompress::None => {
                let stays_flushed = self.phase == Phase::Flushed && input.is_empty();
                let phase = if stays_flushed { Phase::Flushed } else { Phase::Open };
                (self.encoder.step(input, Input::Partial, &mut output), phase)
            }
            FlushCompress::Finish => {
                (self.encoder.step(input, Input::Last, &mut output), Phase::Finished)
            }
            _ => (self.encoder.flush(input, &mut output), Phase::Flushed),
        };
        outcome.map_err(CompressError)?;
        // With nothing new, zlib still marks a flush, unless the call before asked for as much. An empty message needs that.
        let is_stronger = flush as u8 > std::mem::replace(&mut self.last_flush, flush) as u8;
        if is_stronger && output.is_empty() {
            output.extend(&EMPTY_FLUSH).map_err(CompressError)?;
        }
        if flush == FlushCompress::Full {
            self.encoder.forget_history();
        }
        self.phase = phase;
        self.held.filled = output.len();
        self.held.taken = 0;
        self.total_in += input.len() as u64;
        Ok(input.len())
    }
}
