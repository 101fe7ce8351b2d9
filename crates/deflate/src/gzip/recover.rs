//! Saving what can be read of a damaged file.

use codec::memory;

use super::{Gzip, MAGIC};
use crate::{Error, Input, OnePass, Salvage, Status, Stream, Streams};

/// The bytes taken in, and passed on, at once.
const PIECE: usize = 16 << 10;
/// Members may be tried until so many times the input has been read. That keeps the time linear, even if the input is
/// nothing but false starts.
const REREADINGS: usize = 8;

/// Passes on the data up to each fault, then the fault, and goes on from the next member that is intact.
///
/// Only the end of a member has a checksum, so the data just before a fault may be wrong.
///
/// # Errors
/// Those of `take`, and [`Error::OutOfMemory`].
pub fn recover<E: From<Error>>(
    input: &[u8],
    mut take: impl FnMut(Salvage<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let mut members = Members {
        stream: Stream::new(Gzip::default().with_streams(Streams::First).decoder(), u64::MAX),
        piece: memory::boxed(0)?,
        patience: REREADINGS.saturating_mul(input.len()),
    };
    let mut at = 0;
    loop {
        match members.read(&input[at..], |data| take(Salvage::Data(data)))? {
            Ok(len) if input[at + len..].iter().all(|&byte| byte == 0) => return Ok(()),
            Ok(len) => at += len,
            Err(fault) => {
                take(Salvage::Fault(fault.shifted(at as u64)))?;
                let Some(next) = members.find(input, at + 1)? else { return Ok(()) };
                at = next;
            }
        }
    }
}

struct Members {
    stream: Stream<crate::Decoder>,
    piece: alloc::boxed::Box<[u8; PIECE]>,
    patience: usize,
}

impl Members {
    /// Passes on the data of the member that `input` starts with, and returns its length or its fault.
    fn read<E: From<Error>>(
        &mut self,
        input: &[u8],
        mut take: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<Result<usize, Error>, E> {
        self.stream.reset();
        let mut at = 0;
        loop {
            // A short member, or a false start, should not copy much of what follows it.
            let piece = &input[at..input.len().min(at + at.clamp(1 << 8, PIECE))];
            let kind = if piece.is_empty() { Input::Last } else { Input::Partial };
            let progress = match self.stream.process(piece, kind, &mut self.piece[..]) {
                Ok(progress) => progress,
                Err(fault) if fault.is_damage() => return Ok(Err(fault)),
                Err(error) => return Err(error.into()),
            };
            at += progress.consumed;
            take(&self.piece[..progress.produced])?;
            if progress.status == Status::Finished {
                return Ok(Ok(self.stream.total_in() as usize));
            }
        }
    }

    /// Where the first intact member starts, from `from`.
    fn find(&mut self, input: &[u8], from: usize) -> Result<Option<usize>, Error> {
        for start in (from..input.len()).filter(|&start| input[start..].starts_with(&MAGIC)) {
            if self.read(&input[start..], |_| Ok::<(), Error>(()))?.is_ok() {
                return Ok(Some(start));
            }
            let spent = self.stream.total_in() as usize + self.stream.unused_input().len();
            let Some(patience) = self.patience.checked_sub(spent) else { break };
            self.patience = patience;
        }
        Ok(None)
    }
}
