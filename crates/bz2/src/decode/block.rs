//! One block, from its symbols to its plain bytes.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use block_sort::{ByteList, rotations};
use codec::{cpu::accelerated, memory, pool::Job};

use crate::checksum::BlockChecksum;
use crate::format::RUN_DIGITS;
use crate::runs::Expander;
use crate::{Error, Level, Output, Result, Threads};

/// The copies of a byte that are written at once, whether its run has them or not.
const BURST: usize = 32;
/// The symbols whose ranks are resolved at once.
const BATCH: usize = 2048;
/// The plain bytes that are checked at once: they stay in the L1 cache.
const PIECE: usize = 16 << 10;

/// Where a fault lies.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub(super) block: u32,
    pub(super) offset: u64,
}

impl Place {
    pub(super) fn error(self, reason: &'static str) -> Error {
        Error::CorruptBlock { block: self.block, offset: self.offset, reason }
    }
}

#[derive(Debug, Default)]
pub(super) struct Block {
    pub(super) place: Place,
    level: Level,
    pub(super) checksum: u32,
    pub(super) row: usize,
    pub(super) used: Vec<u8>,
    pub(super) symbols: Vec<u16>,
    /// The text with its runs still shortened, and how many plain bytes are yet to be written.
    text: Vec<u8>,
    unwritten: Option<Result<usize>>,
    expander: Expander,
}

impl Block {
    pub(super) const TOO_LONG: &str = "the block is longer than its level allows";

    /// Forgets everything, and keeps the buffers.
    pub(super) fn restart(&mut self, level: Level) {
        self.level = level;
        self.used.clear();
        self.symbols.clear();
        self.expander = Expander::default();
    }

    /// Returns the plain length.
    fn restore(&mut self, piece: &mut Vec<u8>) -> Result<usize> {
        let len = accelerated(
            #[inline(always)]
            || self.restore_last_column(),
        )?;
        self.text.truncate(len);
        if self.row >= len {
            return Err(self.place.error("the text's row is beyond the block"));
        }
        rotations::inverse_in_place(&mut self.text, self.row)?;

        memory::lengthen(piece, 0, PIECE)?;
        let mut expander = Expander::default();
        let mut checksum = BlockChecksum::default();
        let mut plain_len = 0;
        while let len @ 1.. = expander.fill(&self.text, piece) {
            checksum.update(&piece[..len]);
            plain_len += len;
        }
        if checksum.finish() != self.checksum {
            return Err(self.place.error("the block's checksum does not match"));
        }
        Ok(plain_len)
    }

    /// A digit of a run is taken as rank 0 with a count, so that both kinds of symbol take one path.
    #[inline(always)]
    fn restore_last_column(&mut self) -> Result<usize> {
        let most = self.level.block_size();
        let mut list = ByteList::starting_with(self.used.iter().copied());
        let mut len = 0;
        let mut weight = 1;
        let mut text = &mut self.text[..];
        let mut bytes = [0; BATCH];
        for batch in self.symbols.chunks(BATCH) {
            bytes
                .iter_mut()
                .zip(batch)
                .for_each(|(rank, symbol)| *rank = symbol.saturating_sub(1) as u8);
            list.to_bytes(&mut bytes[..batch.len()]);
            for (&symbol, &byte) in batch.iter().zip(&bytes) {
                let is_digit = symbol < RUN_DIGITS;
                let count = select_unpredictable(is_digit, weight << (symbol & 1), 1);
                weight = select_unpredictable(is_digit, 2 * weight, 1);

                match text.get_mut(len..len + BURST) {
                    Some(burst) if count <= BURST => burst.fill(byte),
                    _ if len + count > most => return Err(self.place.error(Self::TOO_LONG)),
                    _ => {
                        if len + count + BURST > text.len() {
                            let wanted = 2 * (len + count).max(self.symbols.len());
                            memory::lengthen(&mut self.text, 0, wanted.min(most) + BURST)?;
                            text = &mut self.text;
                        }
                        text[len..len + count].fill(byte);
                    }
                }
                len += count;
            }
        }
        if len > most { Err(self.place.error(Self::TOO_LONG)) } else { Ok(len) }
    }

    /// Writes on until `output` wants a pause, and says whether the block is done.
    pub(super) fn write(&mut self, output: &mut Output<'_>) -> Result<bool> {
        let unwritten = self.unwritten.expect("the block has run")?;
        let wanted = unwritten.min(output.pause_at().saturating_sub(output.len()));
        let len = self.expander.fill(&self.text, output.claim(wanted.min(output.room()))?);
        self.unwritten = Some(Ok(unwritten - len));
        if len < wanted { Err(output.limit_error()) } else { Ok(len == unwritten) }
    }

    /// Passes the plain bytes to `take`, in pieces, or returns the block's fault.
    pub(super) fn pour<E>(
        &mut self,
        piece: &mut Vec<u8>,
        mut take: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<Result<()>, E> {
        if let Err(fault) = self.restore(piece) {
            return Ok(Err(fault));
        }
        while let len @ 1.. = self.expander.fill(&self.text, piece) {
            take(&piece[..len])?;
        }
        Ok(Ok(()))
    }
}

impl Job for Block {
    /// Room for a [`PIECE`].
    type Tools = Vec<u8>;

    fn run(&mut self, piece: &mut Vec<u8>, _: Threads) {
        self.unwritten = Some(self.restore(piece));
    }

    fn ran_out_of_memory(&self) -> bool {
        matches!(self.unwritten, Some(Err(Error::OutOfMemory { .. })))
    }

    fn undo(&mut self) {
        self.text = Vec::new();
        self.unwritten = None;
    }
}
