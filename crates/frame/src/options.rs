//! Settings for writing and for reading frames.

use crate::limits::{MAX_BLOCK_SIZE, MIN_BLOCK_SIZE};
use crate::{Level, Pipeline, Result, Threads};

/// How to write a frame. The bytes depend on the pipeline and the block size, never on threads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EncodeOptions {
    pub(crate) pipeline: Pipeline,
    pub(crate) block_size: usize,
    pub(crate) threads: Threads,
}

impl EncodeOptions {
    /// `pipeline`, at its own block size, on one thread.
    pub fn new(pipeline: Pipeline) -> Self {
        Self { block_size: pipeline.default_block_size(), pipeline, threads: Threads::ONE }
    }

    /// A preset, on one thread.
    ///
    /// # Errors
    /// [`Error::Spec`](crate::Error::Spec) if a family that it uses is not in this build.
    pub fn level(level: Level) -> Result<Self> {
        Self::new(level.spec().parse()?).with_block_size(level.block_size())
    }

    /// Sets the most plain bytes in a block.
    ///
    /// # Errors
    /// An invalid option, outside the range in [`limits`](crate::limits).
    pub fn with_block_size(self, block_size: usize) -> Result<Self> {
        if !(MIN_BLOCK_SIZE..=MAX_BLOCK_SIZE).contains(&block_size) {
            return Err(codec::Error::invalid_option("block size", "64 bytes to 1 GiB").into());
        }
        Ok(Self { block_size, ..self })
    }

    /// Sets how many threads may code at once.
    #[must_use]
    pub fn with_threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// The pipeline.
    pub fn pipeline(&self) -> &Pipeline {
        &self.pipeline
    }

    /// The most plain bytes in a block.
    pub fn block_size(&self) -> usize {
        self.block_size
    }
}

#[cfg(feature = "all-methods")]
impl Default for EncodeOptions {
    fn default() -> Self {
        Self::level(Level::DEFAULT).expect("every family is in this build")
    }
}

/// How to read frames. The default is one thread, and no limits beyond the format's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DecodeOptions {
    pub(crate) max_output: u64,
    pub(crate) max_memory: u64,
    pub(crate) threads: Threads,
}

impl DecodeOptions {
    /// Refuses input that holds more than `bytes` in all its frames together.
    #[must_use]
    pub const fn with_max_output(self, bytes: u64) -> Self {
        Self { max_output: bytes, ..self }
    }

    /// Decodes fewer blocks at once to keep the [estimate](Pipeline::memory) within `bytes`, and
    /// refuses a block that exceeds it alone.
    #[must_use]
    pub const fn with_max_memory(self, bytes: u64) -> Self {
        Self { max_memory: bytes, ..self }
    }

    /// Sets how many threads may decode at once.
    #[must_use]
    pub const fn with_threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self { max_output: u64::MAX, max_memory: u64::MAX, threads: Threads::ONE }
    }
}
