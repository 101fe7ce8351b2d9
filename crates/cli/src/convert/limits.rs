//! What the user allows one input to take.

use std::io::Read;

use anyhow::{Result, ensure};
use frame::{DecodeOptions, Error, Threads, limits::max_len_within};

use crate::args::Args;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) output: u64,
    pub(super) memory: u64,
    pub(super) threads: Threads,
}

impl Limits {
    pub(crate) fn from_args(args: &Args) -> Self {
        Self {
            output: args.max_output.unwrap_or(u64::MAX),
            memory: args.max_memory.unwrap_or(u64::MAX),
            threads: args.threads(),
        }
    }

    pub(crate) fn options(self) -> DecodeOptions {
        let options = DecodeOptions::default().with_threads(self.threads);
        let options = options.with_window_file(tempfile::tempfile);
        options.with_max_output(self.output).with_max_memory(self.memory)
    }

    /// The longest data for which the `estimate` of memory fits beside `held` other bytes.
    pub(super) fn affordable(self, held: usize, estimate: impl Fn(u64) -> u64) -> Result<u64> {
        let limit = self.memory;
        let most = limit.checked_sub(held as u64).and_then(|left| max_len_within(left, &estimate));
        Ok(most.ok_or(Error::MemoryLimit { needed: estimate(0) + held as u64, limit })?)
    }

    /// The error for data that is longer than is [`affordable`](Self::affordable).
    pub(super) fn memory_error(self) -> anyhow::Error {
        anyhow::anyhow!("held whole, the data exceeds the memory limit of {} bytes", self.memory)
    }

    /// Reads all of `input`, if it has at most `most` bytes.
    pub(super) fn read_all(self, input: impl Read, most: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        input.take(most.saturating_add(1)).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= most, self.memory_error());
        bytes.shrink_to_fit();
        Ok(bytes)
    }
}
