//! Decoding from slice to slice.
//!
//! The core reads a token or a header whole or not at all, and needs the last 32 KiB of its output. So this keeps the
//! start of an item that the input cuts off, and decodes into a window of its own, no further than the caller has room for.

use std::mem::MaybeUninit;

use deflate::gzip::Gzip;
use deflate::zlib::Zlib;
use deflate::{Decoder, Deflate, Error, Input, OnePass, Output, Resumable, Streams, Window};

use super::destination::Destination;
use super::{DecompressError, Format, Held, Status};

/// The most output of one step, but for the copy that crosses its end.
const MAX_BATCH: usize = 32 << 10;
/// The history slides once the buffer holds this much, so that less than half of the output is moved.
const SLIDE_AT: usize = 96 << 10;
/// With room for the last copy of a batch, and for the core's scratch space.
const MAX_BUFFER_LEN: usize = SLIDE_AT + (1 << 10);
/// The input that is added to a cut item at first. It completes any token.
const MIN_TOP_UP: usize = 16;
/// A zlib header that names a dictionary.
const DICTIONARY_HEADER_LEN: usize = 6;

/// What a caller knows about a decoder's input. It never changes what is decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlushDecompress {
    /// More may follow.
    None = 0,
    /// The same as [`None`](Self::None), since the decoder always gives all that it can.
    Sync = 2,
    /// The stream should end in this call. If it does not, the status is [`Status::BufError`].
    Finish = 4,
}

/// A decoder that goes from slice to slice. Its totals tell how much each call took and gave, and it takes no byte beyond
/// the end of its stream.
#[derive(Debug)]
pub struct Decompress {
    decoder: Box<Decoder>,
    format: Format,
    /// The one that a reset with a header gives.
    wrapped_format: Format,
    window: Window,
    has_dictionary: bool,
    /// The last step's. An error stays.
    state: Result<deflate::Status, Error>,
    /// Input that was taken, and that starts an item which is not yet whole.
    cut_item: Vec<u8>,
    /// Whether the last step took less than it was given.
    pub(crate) has_left_input: bool,
    pub(crate) held: Held,
    /// The bytes that have slid out of the buffer.
    slid: u64,
    total_in: u64,
}

fn new_decoder(format: Format, window: Window) -> Decoder {
    match format {
        Format::Raw => Deflate::default().decoder(),
        Format::Zlib => Zlib::default().with_window(window).decoder(),
        Format::Gzip => Gzip::default().with_streams(Streams::First).decoder(),
    }
}

impl Decompress {
    /// A decoder of the zlib format if `zlib_header` is set, or else of raw DEFLATE.
    pub fn new(zlib_header: bool) -> Self {
        Self::with_format(Format::from_flag(zlib_header), Window::default())
    }

    /// Like [`new`](Self::new), but it refuses a zlib header that declares more than `window_bits`.
    ///
    /// # Panics
    /// If `window_bits` is not from 9 to 15.
    #[track_caller]
    pub fn new_with_window_bits(zlib_header: bool, window_bits: u8) -> Self {
        Self::with_format(Format::from_flag(zlib_header), super::window(window_bits))
    }

    /// A decoder of one gzip member.
    ///
    /// # Panics
    /// If `window_bits` is not from 9 to 15.
    #[track_caller]
    pub fn new_gzip(window_bits: u8) -> Self {
        Self::with_format(Format::Gzip, super::window(window_bits))
    }

    fn with_format(format: Format, window: Window) -> Self {
        Self {
            decoder: Box::new(new_decoder(format, window)),
            format,
            wrapped_format: if format == Format::Gzip { format } else { Format::Zlib },
            window,
            has_dictionary: false,
            state: Ok(deflate::Status::NeedsInput),
            cut_item: Vec::new(),
            has_left_input: false,
            held: Held::default(),
            slid: 0,
            total_in: 0,
        }
    }

    /// The number of bytes taken so far. At the end of the stream, that is its length.
    pub fn total_in(&self) -> u64 {
        self.total_in
    }

    /// The number of bytes given so far.
    pub fn total_out(&self) -> u64 {
        self.held.total_taken()
    }

    /// Takes what it can of `input`, and writes what it can to `output`.
    ///
    /// # Errors
    /// If the stream is corrupt, or [needs a dictionary](DecompressError::needs_dictionary). A stream that is only cut
    /// short is no error here: it never gives [`Status::StreamEnd`].
    pub fn decompress(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        flush: FlushDecompress,
    ) -> Result<Status, DecompressError> {
        self.run(input, output, flush)
    }

    /// Like [`decompress`](Self::decompress). It initialises as many bytes as [`total_out`](Self::total_out) grows by.
    ///
    /// # Errors
    /// As for [`decompress`](Self::decompress).
    pub fn decompress_uninit(
        &mut self,
        input: &[u8],
        output: &mut [MaybeUninit<u8>],
        flush: FlushDecompress,
    ) -> Result<Status, DecompressError> {
        self.run(input, output, flush)
    }

    /// Like [`decompress`](Self::decompress), into the spare capacity of `output`, which it never enlarges.
    ///
    /// # Errors
    /// As for [`decompress`](Self::decompress).
    pub fn decompress_vec(
        &mut self,
        input: &[u8],
        output: &mut Vec<u8>,
        flush: FlushDecompress,
    ) -> Result<Status, DecompressError> {
        self.run(input, output, flush)
    }

    /// Gives the dictionary that the encoder had, and returns its Adler-32. A zlib stream must first have asked for it. A raw
    /// one takes it at its start, or where the encoder flushed and set one.
    ///
    /// # Errors
    /// If the stream has not asked for a dictionary, or for another.
    pub fn set_dictionary(&mut self, dictionary: &[u8]) -> Result<u32, DecompressError> {
        let given = super::adler(dictionary);
        let refusal =
            |expected| Err(DecompressError(Error::invalid_option("dictionary", expected)));
        match self.state {
            Err(Error::NeedsDictionary { id }) if id == given => {
                // The header is still in `cut_item`, for the new decoder to read.
                *self.decoder =
                    Zlib::default().with_window(self.window).with_dictionary(dictionary).decoder();
                self.has_dictionary = true;
                self.state = Ok(deflate::Status::NeedsInput);
            }
            Err(Error::NeedsDictionary { .. }) => return refusal("the one that the stream names"),
            _ if self.format == Format::Raw && self.held.is_empty() => self.add_history(dictionary),
            _ => return refusal("one only where the stream needs it"),
        }
        Ok(given)
    }

    /// Starts a new stream, with the same window. It is raw DEFLATE unless `zlib_header` is set. Then it is gzip if this decoder
    /// was made for that, and otherwise zlib.
    pub fn reset(&mut self, zlib_header: bool) {
        let format = if zlib_header { self.wrapped_format } else { Format::Raw };
        if std::mem::take(&mut self.has_dictionary) || self.format != format {
            *self.decoder = new_decoder(format, self.window);
            self.format = format;
        }
        self.decoder.reset();
        self.state = Ok(deflate::Status::NeedsInput);
        self.cut_item.clear();
        self.has_left_input = false;
        self.held.reset();
        self.slid = 0;
        self.total_in = 0;
    }

    fn run(
        &mut self,
        mut input: &[u8],
        mut output: impl Destination,
        flush: FlushDecompress,
    ) -> Result<Status, DecompressError> {
        let before = (self.total_in(), self.total_out());
        output.fill_from(&mut self.held);
        while self.held.is_empty() && !self.is_finished() {
            let room = output.room();
            let outcome = self.step(input, room);
            output.fill_from(&mut self.held);
            input = &input[outcome?..];
            let is_stuck = if self.is_starved() { input.is_empty() } else { room <= MAX_BATCH };
            if is_stuck {
                break;
            }
        }
        Ok(if self.is_finished() && self.held.is_empty() {
            Status::StreamEnd
        } else if flush == FlushDecompress::Finish || before == (self.total_in(), self.total_out())
        {
            Status::BufError
        } else {
            Status::Ok
        })
    }

    /// Whether the end of the stream has been read. Output may still be held.
    pub(crate) fn is_finished(&self) -> bool {
        self.state == Ok(deflate::Status::Finished)
    }

    fn is_starved(&self) -> bool {
        self.state == Ok(deflate::Status::NeedsInput)
    }

    /// Once nothing is held, decodes about `room` bytes at most, and says how much of `input` it took. Bytes from before
    /// an error are held too.
    pub(crate) fn step(&mut self, input: &[u8], room: usize) -> Result<usize, DecompressError> {
        self.state.map_err(DecompressError)?;
        let batch = room.min(MAX_BATCH);
        self.make_room(batch);
        let taken = if self.cut_item.is_empty() {
            let consumed = self.decode(input, 0, batch);
            self.keep_cut_item(input, consumed)
        } else {
            let mut joined = std::mem::take(&mut self.cut_item);
            let old_len = joined.len();
            joined.extend_from_slice(&input[..input.len().min(old_len.max(MIN_TOP_UP))]);
            let consumed = self.decode(&joined, old_len, batch);
            if consumed >= old_len && joined.len() - old_len < input.len() {
                // The caller has the rest, and more.
                consumed - old_len
            } else {
                let end = self.keep_cut_item(&joined, consumed);
                self.cut_item.extend_from_slice(&joined[end..old_len.max(end)]);
                end.saturating_sub(old_len)
            }
        };
        self.total_in += taken as u64;
        self.has_left_input = taken < input.len();
        self.state.map(|_| taken).map_err(DecompressError)
    }

    /// Runs the core on `input`, of which `counted` bytes were taken before, and says how much it consumed.
    fn decode(&mut self, input: &[u8], counted: usize, batch: usize) -> usize {
        let Held { buffer, filled, .. } = &mut self.held;
        let mut output = Output::growing(buffer, MAX_BUFFER_LEN).resumed(*filled, self.slid, batch);
        let outcome = self.decoder.step(input, Input::Partial, &mut output);
        *filled = output.len();
        let start = self.total_in - counted as u64;
        self.state = outcome.map(|step| step.status).map_err(|error| error.shifted(start));
        match outcome {
            Ok(step) => step.consumed,
            Err(Error::Corrupt { offset, .. }) => input.len().min(offset as usize),
            Err(_) => 0,
        }
    }

    /// Keeps what follows `consumed` if the core cannot use it yet, and says how much of `input` is then taken.
    fn keep_cut_item(&mut self, input: &[u8], consumed: usize) -> usize {
        let end = match self.state {
            Ok(deflate::Status::NeedsInput) => input.len(),
            Err(Error::NeedsDictionary { .. }) => DICTIONARY_HEADER_LEN,
            _ => consumed,
        };
        self.cut_item.extend_from_slice(&input[consumed..end]);
        end
    }

    fn make_room(&mut self, len: usize) {
        let Held { buffer, taken, filled, .. } = &mut self.held;
        if *filled + len > SLIDE_AT {
            let dropped = *filled - self.decoder.history();
            buffer.copy_within(dropped..*filled, 0);
            *filled -= dropped;
            *taken = *filled;
            self.slid += dropped as u64;
        }
    }

    /// Puts `bytes` where copies find them, as if they had been decoded and given.
    fn add_history(&mut self, bytes: &[u8]) {
        // The core lets copies reach back as far as the output went at its first step.
        if self.total_in == 0 {
            self.decode(&[], 0, 0);
        }
        let bytes = &bytes[bytes.len().saturating_sub(self.decoder.history())..];
        self.make_room(bytes.len());
        let Held { buffer, taken, filled, .. } = &mut self.held;
        buffer.truncate(*filled);
        buffer.extend_from_slice(bytes);
        *filled = buffer.len();
        *taken = *filled;
    }
}
