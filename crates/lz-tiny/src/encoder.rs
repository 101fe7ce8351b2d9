//! The encoder of every format: a greedy parse, a token at a time.

use crate::window::{Cursor, Window};
use crate::{Error, Format, Input, Process, Progress, Result, Status};

/// A streaming encoder, which takes the longest match at each step. `B` is its memory: an array, or a slice that you lend it.
///
/// ```
/// use lz_tiny::{Encoder, Lzss};
///
/// let mut encoder = Encoder::new(Lzss::DEFAULT, [0; Lzss::DEFAULT.encoder_len()]);
/// let mut coded = [0; 16];
/// let len = encoder.compress_into(b"abcabcabc", &mut coded)?;
/// assert_eq!(coded[..len], *b"\x07abc\xEE\xF3");
/// # Ok::<(), lz_tiny::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Encoder<F: Format, B> {
    buffer: B,
    format: F,
    writing: F::Writing,
    cursor: Cursor,
    /// A byte that found no room in the output.
    held: Option<u8>,
    has_ended: bool,
}

impl<F: Format, B> Encoder<F, B> {
    /// An encoder whose `buffer` has the format's `encoder_len`, or at least its `min_encoder_len`. What that holds does
    /// not matter.
    pub const fn new(format: F, buffer: B) -> Self {
        Self {
            buffer,
            format,
            writing: F::WRITING,
            cursor: Cursor::START,
            held: None,
            has_ended: false,
        }
    }

    /// Starts a new stream.
    pub fn reset(&mut self) {
        self.writing = F::WRITING;
        self.cursor = Cursor::START;
        self.held = None;
        self.has_ended = false;
    }
}

impl<F: Format, B: AsMut<[u8]>> Encoder<F, B> {
    /// Takes what it can of `input`, and writes what it can to `output`. Either may have any length, and the stream does
    /// not depend on them.
    ///
    /// Pass [`Input::Last`] once `input` is all that remains, and call again with what was not consumed until the status
    /// is [`Status::Finished`].
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if the buffer is too short.
    pub fn process(&mut self, input: &[u8], kind: Input, output: &mut [u8]) -> Result<Progress> {
        let Self { buffer, format, writing, cursor, held, has_ended } = self;
        let limits = format.limits();
        let window = Window::new(buffer.as_mut(), limits, cursor);
        let mut window = window
            .ok_or(Error::invalid_option("buffer", "at least the format's min_encoder_len"))?;
        let mut consumed = 0;
        let mut produced = 0;
        let status = loop {
            *held = held.or_else(|| F::take_byte(writing));
            if let Some(byte) = *held {
                let Some(slot) = output.get_mut(produced) else { break Status::NeedsOutput };
                *slot = byte;
                *held = None;
                produced += 1;
            } else if *has_ended {
                break Status::Finished;
            } else if let Some(&byte) = input.get(consumed).filter(|_| !window.is_full()) {
                window.push(byte);
                consumed += 1;
            } else if kind == Input::Partial && !window.is_full() {
                break Status::NeedsInput;
            } else if window.cursor.ahead == 0 && F::open_copy(writing).is_none() {
                format.write_end(writing);
                *has_ended = true;
            } else {
                let open = F::open_copy(writing);
                let (distance, length) = open.map_or_else(
                    || window.longest(),
                    |distance| (distance, window.match_length(distance)),
                );
                let covered = if open.is_some() || length >= limits.min_length {
                    format.write_copy(writing, window.cursor.position, distance, length)
                } else {
                    format.write_literal(writing, window.byte(0));
                    1
                };
                (0..covered).for_each(|_| window.advance());
            }
        };
        Ok(Progress::new(consumed, produced, status))
    }

    /// Compresses all of `input` into `output` as one stream, and returns the coded length.
    ///
    /// # Errors
    /// As for [`process`](Self::process), and [`Error::OutputLimit`].
    pub fn compress_into(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize> {
        self.reset();
        match self.process(input, Input::Last, output)? {
            Progress { produced, status: Status::Finished, .. } => Ok(produced),
            _ => Err(Error::OutputLimit { limit: output.len() as u64 }),
        }
    }
}

impl<F: Format, B: AsMut<[u8]>> Process for Encoder<F, B> {
    type Error = Error;

    fn process(&mut self, input: &[u8], kind: Input, output: &mut [u8]) -> Result<Progress> {
        self.process(input, kind, output)
    }

    /// None of the formats has a way to.
    fn flush(&mut self) {}
}
