//! A format in one direction, as the readers and writers see it.

use std::io::{self, ErrorKind};

use crate::{Compress, Decompress, FlushCompress};

/// The room of a writer, which takes all that a step makes.
pub(super) const ANY_ROOM: usize = usize::MAX;

/// What is wanted of a step beside taking its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    Nothing,
    /// All that the input so far can give.
    Flush,
    /// There is no more input, so the stream must end.
    End,
}

impl Demand {
    /// That of a reader whose inner one has given `input`.
    pub(crate) fn at(input: &[u8]) -> Self {
        if input.is_empty() { Self::End } else { Self::Nothing }
    }
}

pub(crate) trait Coder {
    /// The bytes that wait to be passed on.
    fn output(&self) -> &[u8];

    fn consume(&mut self, count: usize);

    /// Once no bytes wait, takes some of `input`, and says how much. A decoder makes about `room` bytes at most. If a step
    /// takes nothing and makes nothing, its demand is met.
    fn step(&mut self, input: &[u8], demand: Demand, room: usize) -> io::Result<usize>;

    /// Whether it will take no more input, and make no more output.
    fn has_ended(&self) -> bool;

    /// Whether a decoder left some of its last input, so that a reader can step again without waiting.
    fn has_input_to_spare(&self) -> bool {
        false
    }

    /// Whether an empty read takes input, such as a header or all of an empty stream.
    fn reads_without_room(&self) -> bool {
        false
    }
}

impl Coder for Compress {
    fn output(&self) -> &[u8] {
        self.held.bytes()
    }

    fn consume(&mut self, count: usize) {
        self.held.take(count);
    }

    fn step(&mut self, input: &[u8], demand: Demand, _: usize) -> io::Result<usize> {
        let flush = match demand {
            Demand::Nothing => FlushCompress::None,
            Demand::Flush => FlushCompress::Sync,
            Demand::End => FlushCompress::Finish,
        };
        Ok(self.step(input, flush)?)
    }

    fn has_ended(&self) -> bool {
        self.is_finished()
    }
}

impl Coder for Decompress {
    fn output(&self) -> &[u8] {
        self.held.bytes()
    }

    fn consume(&mut self, count: usize) {
        self.held.take(count);
    }

    fn step(&mut self, input: &[u8], demand: Demand, room: usize) -> io::Result<usize> {
        let taken = self.step(input, room).map_err(|error| match input {
            // This is a writer's flush or finish, after a write has failed.
            [] if room == ANY_ROOM => error.into(),
            _ => io::Error::new(ErrorKind::InvalidInput, "corrupt deflate stream"),
        })?;
        if demand == Demand::End && self.held.is_empty() && !self.is_finished() {
            return Err(io::Error::new(ErrorKind::UnexpectedEof, "incomplete deflate stream"));
        }
        Ok(taken)
    }

    fn has_ended(&self) -> bool {
        self.is_finished()
    }

    fn has_input_to_spare(&self) -> bool {
        self.has_left_input
    }

    fn reads_without_room(&self) -> bool {
        true
    }
}
