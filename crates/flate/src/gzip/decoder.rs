//! Reading members.

use std::io::{self, BufRead, ErrorKind};

use deflate::Streams;

use super::header::HeaderParser;
use super::{GzHeader, TRAILER_LEN};
use crate::adapters::{Coder, Demand};
use crate::{Crc, Decompress};

#[derive(Debug)]
enum Part {
    Header(HeaderParser),
    Body,
    /// With as much of it as has come.
    Trailer(Vec<u8>),
    /// Another member may follow.
    Gap,
    /// An error from before the first read, which is yet to be reported.
    Failed(io::Error),
    End,
}

/// flate2's readers and writers report a fault in the framing at different times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    /// It is reported at once. Unless it is a cut trailer, later reads give nothing, so that an iterator over lines ends.
    Reading,
    /// A wrong checksum is reported when the stream is finished, or when more is written.
    Writing,
}

#[derive(Debug)]
pub(crate) struct MemberDecoder {
    side: Side,
    streams: Streams,
    part: Part,
    header: Option<GzHeader>,
    body: Decompress,
    crc: Crc,
}

fn mismatch() -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, "corrupt gzip stream does not have a matching checksum")
}

impl MemberDecoder {
    pub(crate) fn for_reading(streams: Streams) -> Self {
        Self {
            side: Side::Reading,
            streams,
            part: Part::Header(HeaderParser::new()),
            header: None,
            body: Decompress::new(false),
            crc: Crc::new(),
        }
    }

    pub(crate) fn for_writing(streams: Streams) -> Self {
        Self { side: Side::Writing, ..Self::for_reading(streams) }
    }

    pub(crate) fn header(&self) -> Option<&GzHeader> {
        self.header.as_ref()
    }

    pub(crate) fn reset(&mut self) {
        self.part = Part::Header(HeaderParser::new());
        self.header = None;
        self.body.reset(false);
        self.crc.reset();
    }

    /// Reads the first header, or as much of it as does not block.
    pub(crate) fn read_header(&mut self, reader: &mut impl BufRead) {
        while matches!(self.part, Part::Header(_)) {
            let taken = reader.fill_buf().and_then(|input| self.step(input, Demand::at(input), 0));
            match taken {
                Ok(taken) => reader.consume(taken),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => return,
                Err(error) => self.part = Part::Failed(error),
            }
        }
    }

    fn step_body(&mut self, input: &[u8], demand: Demand, room: usize) -> io::Result<usize> {
        let taken = Coder::step(&mut self.body, input, demand, room);
        self.crc.update(self.body.output());
        if self.body.is_finished() {
            self.part = Part::Trailer(Vec::new());
        }
        taken
    }

    /// Takes from the front of `input` what belongs to the part in hand.
    fn step_framing(&mut self, input: &mut &[u8], demand: Demand) -> io::Result<()> {
        let after_member = if self.streams == Streams::All { Part::Gap } else { Part::End };
        let is_end = demand == Demand::End;
        match &mut self.part {
            Part::Header(_) if is_end => return Err(ErrorKind::UnexpectedEof.into()),
            Part::Header(parser) => {
                self.header = parser.take(input)?;
                if self.header.is_some() {
                    self.part = Part::Body;
                }
            }
            Part::Trailer(stored) => {
                let piece = input.split_off(..input.len().min(TRAILER_LEN - stored.len()));
                stored.extend(piece.unwrap_or_default());
                let is_whole = stored.len() == TRAILER_LEN;
                if *stored == super::trailer(&self.crc) {
                    self.part = after_member;
                } else if self.side == Side::Reading && !is_whole && is_end {
                    return Err(ErrorKind::UnexpectedEof.into());
                } else if is_end
                    || (is_whole && self.side == Side::Reading)
                    || (piece == Some(&[]) && !input.is_empty())
                {
                    return Err(mismatch());
                }
            }
            Part::Gap if is_end => self.part = Part::End,
            Part::Gap if !input.is_empty() => self.reset(),
            Part::Failed(_) => {
                if let Part::Failed(error) = std::mem::replace(&mut self.part, Part::End) {
                    return Err(error);
                }
            }
            Part::Gap | Part::Body | Part::End => {}
        }
        Ok(())
    }
}

impl Coder for MemberDecoder {
    fn output(&self) -> &[u8] {
        self.body.output()
    }

    fn consume(&mut self, count: usize) {
        self.body.consume(count);
    }

    fn step(&mut self, input: &[u8], demand: Demand, room: usize) -> io::Result<usize> {
        if matches!(self.part, Part::Body) {
            return self.step_body(input, demand, room);
        }
        let mut rest = input;
        let outcome = self.step_framing(&mut rest, demand);
        let is_cut_trailer = matches!(self.part, Part::Trailer(_)) && demand == Demand::End;
        if outcome.is_err() && self.side == Side::Reading && !is_cut_trailer {
            self.part = Part::End;
        }
        outcome.map(|()| input.len() - rest.len())
    }

    fn has_ended(&self) -> bool {
        matches!(self.part, Part::End)
    }

    fn has_input_to_spare(&self) -> bool {
        matches!(self.part, Part::Body) && self.body.has_input_to_spare()
    }

    fn reads_without_room(&self) -> bool {
        matches!(self.part, Part::Header(_))
    }
}
