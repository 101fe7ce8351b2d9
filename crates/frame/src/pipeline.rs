//! Stages run one after another.

use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::{fmt, str::FromStr};

use codec::{Codec, Output, Resumable};

use crate::limits::{MAX_STAGES, max_intermediate};
use crate::methods::Built;
use crate::{SpecError, Stage, Threads};

/// Methods joined by `+`, as in `bwt+mtf+rle+huffman`, each coding the last one's output.
///
/// Make one with [`str::parse`]. Names and keys ignore letter case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pipeline {
    stages: Arc<[Stage]>,
}

static_assertions::assert_impl_all!(Pipeline: Send, Sync);

impl Pipeline {
    pub(crate) fn new(stages: Vec<Stage>) -> Result<Self, SpecError> {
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

    /// An estimate of the bytes of memory that one thread needs for a block of `len` bytes, in
    /// either direction, with its input and output.
    pub fn memory(&self, len: u64) -> u64 {
        let each = self.stages.iter().map(|stage| (stage.method().memory)(stage));
        let (fixed, per_byte) = each.fold((0u64, 0), |(fixed, per_byte), memory| {
            (fixed.saturating_add(memory.fixed), memory.per_byte.max(per_byte))
        });
        let buffers = 1 + self.stages.len().min(2) as u64;
        len.saturating_mul(buffers + per_byte).saturating_add(fixed)
    }

    /// A codec for the bare stream, with no container and no checksum.
    pub fn codec(&self) -> Box<dyn Codec + Send> {
        let chain = self.stages.iter().map(|stage| built(stage).into_codec());
        Box::new(Chain(chain.collect()))
    }

    /// A resumable encoder for the bare stream, if this is a single one-pass method.
    pub fn stream_encoder(&self) -> Option<Box<dyn Resumable + Send>> {
        let Built::OnePass(codec) = self.only_stage()? else { return None };
        Some(codec.boxed_encoder())
    }

    /// A resumable decoder for the bare stream, if this is a single one-pass method.
    pub fn stream_decoder(&self) -> Option<Box<dyn Resumable + Send>> {
        let Built::OnePass(codec) = self.only_stage()? else { return None };
        Some(codec.boxed_decoder())
    }

    fn only_stage(&self) -> Option<Built> {
        (self.stages.len() == 1).then(|| built(&self.stages[0]))
    }
}

fn built(stage: &Stage) -> Built {
    stage.build().expect("a stage is built once before it is accepted")
}

impl FromStr for Pipeline {
    type Err = SpecError;

    fn from_str(spec: &str) -> Result<Self, SpecError> {
        Self::new(spec.split('+').map(str::parse).collect::<Result<_, _>>()?)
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

/// The stages' codecs. Each buffer between two of them is freed as soon as it has been read.
struct Chain(Vec<Box<dyn Codec + Send>>);

impl Chain {
    /// Undoes every stage but the first, and hands that one the result.
    fn unwind(
        &mut self,
        input: &[u8],
        output: &mut Output<'_>,
        finish: impl FnOnce(&mut dyn Codec, &[u8], &mut Output<'_>) -> codec::Result<()>,
    ) -> codec::Result<()> {
        let mut between: Option<Vec<u8>> = None;
        for stage in self.0[1..].iter_mut().rev() {
            let coded = between.as_deref().unwrap_or(input);
            between = match stage.decompress(coded, max_intermediate(output.limit())) {
                Err(codec::Error::OutputLimit { .. }) => return Err(output.limit_error()),
                result => Some(result?),
            };
        }
        finish(&mut *self.0[0], between.as_deref().unwrap_or(input), output)
    }
}

impl Codec for Chain {
    fn compress_bound(&self, len: usize) -> usize {
        self.0.iter().fold(len, |len, stage| stage.compress_bound(len))
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> codec::Result<()> {
        let (last, limit) = (self.0.len() - 1, max_intermediate(input.len()));
        let mut between: Option<Vec<u8>> = None;
        for stage in &mut self.0[..last] {
            let plain = between.as_deref().unwrap_or(input);
            between = Some(Output::collect(limit, |output| stage.encode(plain, output))?);
        }
        self.0[last].encode(between.as_deref().unwrap_or(input), output)
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> codec::Result<()> {
        self.unwind(input, output, |first, input, output| first.decode(input, output))
    }

    fn decode_exact(&mut self, input: &[u8], output: &mut Output<'_>) -> codec::Result<()> {
        self.unwind(input, output, |first, input, output| first.decode_exact(input, output))
    }

    fn set_threads(&mut self, threads: Threads) {
        self.0.iter_mut().for_each(|stage| stage.set_threads(threads));
    }
}
