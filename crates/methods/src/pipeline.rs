//! Stages run one after another.

use alloc::{boxed::Box, vec::Vec};
use core::{fmt, str::FromStr};

use codec::{Chain, Codec, Resumable, memory::Shared};

use crate::cutting::{Cutter, Even, Planner};
use crate::limits::MAX_STAGES;
use crate::table::{Built, Memory, Role};
use crate::{MethodTable, SpecError, Stage, Threads};

/// Methods joined by `+`, as in `bwt+mtf+rle+huffman`, each coding the last one's output.
///
/// Make one with [`str::parse`], or with [`MethodTable::parse`] to use methods of your own.
/// Names and keys ignore letter case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pipeline {
    stages: Shared<[Stage]>,
}

static_assertions::assert_impl_all!(Pipeline: Send, Sync);

impl Pipeline {
    /// A pipeline of `stages`, in the order of encoding.
    ///
    /// # Errors
    /// [`SpecError::StageCount`] unless there are 1 to [`MAX_STAGES`].
    pub fn new(stages: Vec<Stage>) -> Result<Self, SpecError> {
        match stages.len() {
            1..=MAX_STAGES => Ok(Self { stages: stages.into() }),
            count => Err(SpecError::StageCount(count)),
        }
    }

    /// The stages, in the order of encoding.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// The block size that suits these methods.
    pub fn default_block_size(&self) -> usize {
        self.stages.iter().map(|stage| stage.method().block_size).fold(0, usize::max)
    }

    /// The most bytes of memory that one thread needs for a block of `len` bytes, in either
    /// direction. That includes the block, and a coded form that is no longer.
    ///
    /// Where `auto` opens compressed data, `len` counts the contents. It keeps those within a frame's block size, and in a bare
    /// stream within 15 MiB or the data's own length.
    pub fn memory(&self, len: u64) -> u64 {
        self.memory_at(len, |memory| memory)
    }

    /// Like [`memory`](Self::memory), for decoding alone, which may need less.
    pub fn decoding_memory(&self, len: u64) -> u64 {
        self.memory_at(len, Memory::for_decoding)
    }

    fn memory_at(&self, len: u64, needed: fn(Memory) -> Memory) -> u64 {
        let inputs = self.chain().input_limits(len.try_into().unwrap_or(usize::MAX));
        // Each codec keeps its tables throughout, but only one at a time has work in hand.
        let mut tables = 0u64;
        let mut peak = 0;
        for (index, stage) in self.stages.iter().enumerate() {
            let memory = needed((stage.method().memory)(stage));
            tables = tables.saturating_add(memory.tables_for(inputs[index] as u64));
            let work = memory
                .encoding_per_byte
                .max(memory.decoding_per_byte)
                .saturating_mul(inputs[index] as u64);
            let between = inputs.iter().take(index + 2).skip(index.max(1));
            peak = peak.max(between.fold(work, |sum, &len| sum.saturating_add(len as u64)));
        }
        len.saturating_mul(2).saturating_add(tables).saturating_add(peak)
    }

    /// As many of `threads` as can share one block, when there are `spare` bytes beyond its
    /// [`memory`](Self::memory). Each further thread needs tables of its own.
    pub fn threads_within(&self, threads: Threads, spare: u64) -> Threads {
        let tables =
            self.stages.iter().map(|stage| (stage.method().memory)(stage).tables_for(u64::MAX));
        let further = spare / tables.fold(1, u64::saturating_add);
        threads.min(Threads::new(further.saturating_add(1).try_into().unwrap_or(usize::MAX)))
    }

    /// Whether it transforms data before it codes any, and so would be slow to find that noise does not shrink.
    pub fn transforms_first(&self) -> bool {
        !matches!(self.stages[0].method().role, Role::Compressor)
    }

    /// Whether it relies on the structure of its data, and so loses more than some bytes if they are taken out.
    #[doc(hidden)]
    pub fn minds_holes(&self) -> bool {
        self.transforms_first() || matches!(self.stages[0].method().name(), "samples" | "rejpeg")
    }

    /// A codec for the bare stream, with no container and no checksum.
    pub fn codec(&self) -> Box<dyn Codec + Send> {
        Box::new(self.chain())
    }

    /// Like [`codec`](Self::codec), for streams that start from what `dictionary` holds. A stream does not say which
    /// dictionary it needs.
    ///
    /// # Errors
    /// [`Error::InvalidOption`](codec::Error::InvalidOption) unless this is `auto`, `lz-huffman`, `deflate` or `ppm` alone; and
    /// the method's errors for a dictionary that is too large.
    pub fn codec_with_dictionary(&self, dictionary: &[u8]) -> codec::Result<Box<dyn Codec + Send>> {
        let refusal = codec::Error::invalid_option(
            "method",
            "auto, lz-huffman, deflate or ppm, which take a dictionary",
        );
        self.only_stage().and_then(|built| built.1).ok_or(refusal)?(&self.stages[0], dictionary)
    }

    fn chain(&self) -> Chain {
        // Only a stream that a reader sees directly can tell it of a greater extent than its length.
        self.chain_within((self.stages.len() > 1).then_some(0))
    }

    fn chain_within(&self, extent: Option<usize>) -> Chain {
        let codec = |stage: &Stage| match (stage.method().role, extent) {
            (Role::Planner(planner), Some(extent)) => (planner.within_extent)(stage, extent),
            _ => stage.built().into_codec(),
        };
        Chain::new(self.stages.iter().map(codec).collect())
    }

    fn planner(&self) -> Option<&'static Planner> {
        let [stage] = &self.stages[..] else { return None };
        if let Role::Planner(planner) = stage.method().role { Some(planner) } else { None }
    }

    /// Like [`codec`](Self::codec), for streams whose extent is at most `extent`, or their own length.
    #[doc(hidden)]
    pub fn codec_within(&self, extent: usize) -> Box<dyn Codec + Send> {
        Box::new(self.chain_within(Some(self.planner().map_or(0, |_| extent))))
    }

    /// The extent of a bare `stream`, if that may be more than the length of its data.
    #[doc(hidden)]
    pub fn extent_of(&self, stream: &[u8]) -> Option<usize> {
        (self.planner()?.extent_of)(stream)
    }

    /// What decides where blocks of at most `block_size` end.
    #[doc(hidden)]
    pub fn cutter(&self, block_size: usize) -> Box<dyn Cutter> {
        self.planner()
            .map_or(Box::new(Even), |planner| (planner.cutter)(&self.stages[0], block_size))
    }

    /// A resumable encoder for the bare stream, if this is a single one-pass method.
    pub fn stream_encoder(&self) -> Option<Box<dyn Resumable + Send>> {
        Some(self.only_stage()?.one_pass_core()?.boxed_encoder())
    }

    /// A resumable decoder for the bare stream, if this is a single one-pass method.
    pub fn stream_decoder(&self) -> Option<Box<dyn Resumable + Send>> {
        Some(self.only_stage()?.one_pass_core()?.boxed_decoder())
    }

    fn only_stage(&self) -> Option<Built> {
        (self.stages.len() == 1).then(|| self.stages[0].built())
    }
}

impl FromStr for Pipeline {
    type Err = SpecError;

    fn from_str(spec: &str) -> Result<Self, SpecError> {
        MethodTable::BUILT_IN.parse(spec)
    }
}

impl fmt::Display for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, stage) in self.stages.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { "+" })?;
            stage.fmt(f)?;
        }
        Ok(())
    }
}
