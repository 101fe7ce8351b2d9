//! `weighted-mix` in shorter parts than its own, so that several threads can share a block of a few megabytes. After a block sort,
//! the statistics change all the time anyway, and a fresh start costs next to nothing.

use codec::varint;
use weighted::mix::Mix;

use super::parts;
use crate::{Codec, Output, Result, Threads};

const MAX_PART_LEN: usize = 1 << 20;

/// Its stream is the length, and then [`parts`].
#[derive(Default)]
pub(super) struct MixInParts {
    threads: Threads,
}

impl MixInParts {
    pub(super) fn cuts(len: usize) -> bool {
        parts::part_len(len, MAX_PART_LEN) < len
    }
}

impl Codec for MixInParts {
    fn compress_bound(&self, len: usize) -> usize {
        // Two lengths, and a size for each part.
        len.saturating_add((2 + 2 + len / MAX_PART_LEN) * varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        varint::write(output, input.len() as u64)?;
        let part_len = parts::part_len(input.len(), MAX_PART_LEN);
        parts::encode(input, part_len, self.threads, output, |part, output| {
            Mix::default().encode(part, output)
        })
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        let len = output.check_room(varint::read(input, &mut at)?)?;
        parts::decode(input, &mut at, len, self.threads, output, |coded, part| {
            Output::fill_exactly(part, |output| Mix::default().decode(coded, output))
        })?;
        Ok(at)
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }
}
