//! From a stream to its plain bytes and corrections.

use alloc::vec::Vec;

use codec::memory::{extend, push};
use codec::varint;
use entropy_arith::RangeEncoder;
use entropy_arith::binary::BitEncoder;

use crate::corrections::{Corrections, Cursor, MAX_OMITTED};
use crate::detect::Detector;
use crate::history::{History, MAX_PIECE};
use crate::stream::{Reader, Segment, Stop};
use crate::{Error, Output, Result, Writer};

/// A stream, or a piece of one, in two parts. [`join`](crate::join) and [`Joiner`](crate::Joiner) put them together again.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Split {
    /// What it decompresses to.
    pub plain: Vec<u8>,
    /// All else that it takes to restore its bits. They are compressed already.
    pub corrections: Vec<u8>,
    /// How many bytes of the input it stands for.
    pub len: usize,
    /// Whether the stream ends there.
    pub is_end: bool,
    /// The writer that explained its last tokens best, unless it has none.
    pub writer: Option<Writer>,
}

/// Splits the raw DEFLATE stream that `input` starts with, which may give up to `limit` plain bytes.
///
/// Whatever follows the stream is left alone, and [`Split::len`] tells where that starts. If the stream is cut short or damaged,
/// the result is of its sound part, and [`Split::is_end`] is false.
///
/// # Errors
/// [`Error::OutputLimit`] and [`Error::OutOfMemory`].
pub fn split(input: &[u8], limit: usize) -> Result<Split> {
    Splitter::new()?.split(input, limit)
}

/// Splits streams, whole or piece by piece.
///
/// It carries what it learns of a writer over to the next stream, which saves much on the small members of an archive. So one
/// [`Joiner`](crate::Joiner) must get all that it gives, in the same order and by the matching method. After an error, both must be
/// replaced.
#[derive(Clone, Debug)]
pub struct Splitter {
    reader: Reader,
    history: History,
    corrections: Corrections,
    detector: Detector,
    segments: Vec<Segment>,
    token_count: u64,
    is_in_stream: bool,
}

impl Splitter {
    /// A splitter that has seen nothing.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn new() -> Result<Self> {
        Ok(Self {
            reader: Reader::default(),
            history: History::default(),
            corrections: Corrections::new()?,
            detector: Detector::default(),
            segments: Vec::new(),
            token_count: 0,
            is_in_stream: false,
        })
    }

    /// Like [`split`], for [`Joiner::join`](crate::Joiner::join). It abandons any stream that was being split in pieces.
    ///
    /// # Errors
    /// As for [`split`].
    pub fn split(&mut self, input: &[u8], limit: usize) -> Result<Split> {
        let mut plain = Vec::new();
        let split = self.split_with(input, |piece| match piece.len() <= limit - plain.len() {
            true => extend(&mut plain, piece),
            false => Err(Error::OutputLimit { limit: limit as u64 }),
        })?;
        Ok(Split { plain, ..split })
    }

    /// Like [`split`](Self::split), but gives the plain bytes to `take`, and keeps none.
    ///
    /// # Errors
    /// Those of `take`, and [`Error::OutOfMemory`].
    #[doc(hidden)]
    pub fn split_with(
        &mut self,
        input: &[u8],
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<Split> {
        self.is_in_stream = false;
        let mut whole = Split::default();
        loop {
            let start = self.start_piece();
            let stop = self.read_piece(&input[whole.len..])?;
            let piece = self.code_piece(start, stop)?;
            let plain = &self.history.text[start.at..];
            take(plain)?;
            // The last piece takes all that is left of both parts.
            let is_last = stop.is_some();
            let sizes = [
                Some(if is_last { 0 } else { plain.len() + 1 }),
                (!is_last).then_some(piece.corrections.len()),
            ];
            whole
                .corrections
                .extend(sizes.into_iter().flatten().flat_map(|size| varint::bytes(size as u64)));
            extend(&mut whole.corrections, &piece.corrections)?;
            whole = Split {
                len: whole.len + piece.len,
                is_end: piece.is_end,
                writer: piece.writer.or(whole.writer),
                ..whole
            };
            if is_last {
                self.is_in_stream = false;
                return Ok(whole);
            }
        }
    }

    /// Splits the next piece of a stream, for [`Joiner::join_piece`](crate::Joiner::join_piece). After the end of a stream, it
    /// starts another.
    ///
    /// A piece has at most 512 KiB of plain bytes. `input` must start where the last piece ended, after [`Split::len`] bytes of
    /// its input. A piece stands for no bytes only if it needs more input, and must still be joined. Each costs a few bytes of
    /// corrections, or some dozens if it ends inside a block, so pass at least 64 KiB where there are so many.
    ///
    /// # Errors
    /// [`Error::Corrupt`] if what comes next is not DEFLATE, and [`Error::OutOfMemory`].
    pub fn split_piece(&mut self, input: &[u8]) -> Result<Split> {
        let start = self.start_piece();
        let stop = self.read_piece(input)?;
        if let Some(Stop::Fault(fault)) = stop
            && self.reader.position < 8
            && self.history.text.len() == start.at
        {
            return Err(fault);
        }
        let mut piece = self.code_piece(start, stop)?;
        extend(&mut piece.plain, &self.history.text[start.at..]).map(|()| piece)
    }

    fn start_piece(&mut self) -> Cursor {
        if self.is_in_stream {
            self.corrections.slide(self.history.slide());
        } else {
            self.history.clear();
            self.reader.restart();
        }
        Cursor { at: self.history.text.len(), index: self.history.tokens.len() }
    }

    /// Reads segments into the history. Returns why it stopped, unless that was only to end the piece.
    fn read_piece(&mut self, input: &[u8]) -> Result<Option<Stop>> {
        /// Their headers then take about as much memory as the text.
        const MAX_SEGMENTS: usize = 512;
        /// With less room left than this, the next block would seldom fit.
        const MIN_ROOM: usize = MAX_PIECE / 4;

        let History { text: buffer, tokens, .. } = &mut self.history;
        let start = buffer.len();
        let mut text = Output::growing(buffer, start + MAX_PIECE);
        text.set_len(start);
        self.segments.clear();
        let stop = loop {
            let position = self.reader.position;
            let (segment, stop) = self.reader.segment(input, &mut text, 0, Some(tokens))?;
            if let Some(segment) = segment {
                // A header is predicted from all of its block's tokens, so a block is divided only if it must be.
                if !segment.is_closed && text.len() > start && segment.text.start > start {
                    text.set_len(segment.text.start);
                    tokens.truncate(segment.tokens.start);
                    self.reader.open = None;
                    self.reader.position = position;
                    break None;
                }
                push(&mut self.segments, segment)?;
            }
            if stop.is_some() || text.room() < MIN_ROOM || self.segments.len() == MAX_SEGMENTS {
                break stop.filter(|&stop| stop != Stop::Full);
            }
        };
        let len = text.len();
        buffer.truncate(len);
        Ok(stop)
    }

    /// The piece that was read, without its plain bytes.
    fn code_piece(&mut self, mut cursor: Cursor, stop: Option<Stop>) -> Result<Split> {
        let Self { history, corrections, detector, segments, .. } = self;
        let count = history.tokens.len() - cursor.index;
        detector.start_piece(!self.is_in_stream, self.token_count, &history.tokens, cursor.index);
        self.token_count += count as u64;
        let mut coded = Output::collect(usize::MAX, |output| {
            let mut coder = BitEncoder::new(RangeEncoder::default(), output);
            corrections.start_piece(&mut coder, !self.is_in_stream)?;
            let mut rest = &segments[..];
            while let Some(segment) =
                corrections.segment(&mut coder, history, cursor, rest, &mut |evidence| {
                    detector.reconsider(&evidence, rest)
                })?
            {
                if !segment.is_closed || segment.block.is_last {
                    break;
                }
                cursor = Cursor { at: segment.text.end, index: segment.tokens.end };
                rest = &rest[1..];
            }
            coder.finish_with_zeros()
        })?;
        let zeros = coded.iter().rev().take(MAX_OMITTED).take_while(|&&byte| byte == 0).count();
        coded.truncate(coded.len() - zeros);

        let len = (self.reader.position / 8) as usize;
        self.reader.position %= 8;
        let is_end = stop == Some(Stop::End);
        self.is_in_stream = !is_end;
        let writer = (count > 0).then(|| self.corrections.writer());
        Ok(Split { plain: Vec::new(), corrections: coded, len, is_end, writer })
    }
}
