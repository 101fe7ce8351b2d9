//! Saving what can be read of a damaged file.

use codec::memory;

use super::Gzip;
use crate::member::MAGIC;
use crate::{Error, Input, OnePass, Salvage, Status, Stream, Streams};

/// The bytes taken in, and passed on, at once.
const PIECE: usize = 16 << 10;
/// False starts may be searched again for members until so many times the input has been read. That keeps the time
/// linear, even if the input is nothing else.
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
        reread_budget: REREADINGS.saturating_mul(input.len()),
    };
    let mut at = 0;
    loop {
        match members.read(&input[at..], |data| take(Salvage::Data(data)))? {
            Ok(len) if input[at + len..].iter().all(|&byte| byte == 0) => return Ok(()),
            Ok(len) => at += len,
            Err(fault) => {
                take(Salvage::Fault(fault.shifted(at as u64)))?;
                let Some(next) = members.find(input, at + 1, at + offset(fault))? else {
                    return Ok(());
                };
                at = next;
            }
        }
    }
}

struct Members {
    stream: Stream<crate::Decoder>,
    piece: alloc::boxed::Box<[u8; PIECE]>,
    reread_budget: usize,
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
    ///
    /// A damaged member was read as far as `fault`. It may have run on through whole members, but it may also hold a
    /// gzip file as its data. So a member counts only if the row that it starts goes beyond there, or ends the input.
    fn find(
        &mut self,
        input: &[u8],
        mut from: usize,
        fault: usize,
    ) -> Result<Option<usize>, Error> {
        while let Some(start) =
            (from..input.len()).find(|&start| input[start..].starts_with(&MAGIC))
        {
            let mut end = start;
            let stop = loop {
                match self.read(&input[end..], |_| Ok::<(), Error>(()))? {
                    Ok(len) => end += len,
                    Err(false_start) => break end + offset(false_start),
                }
                if end > fault || end == input.len() {
                    return Ok(Some(start));
                }
            };
            self.reread_budget = self.reread_budget.saturating_sub(stop - end);
            from = if self.reread_budget > 0 { end } else { stop }.max(start + 1);
        }
        Ok(None)
    }
}

/// How far a member was read before `fault` showed.
fn offset(fault: Error) -> usize {
    if let Error::Truncated { offset } | Error::Corrupt { offset, .. } = fault {
        offset as usize
    } else {
        0
    }
}
