//! Several codecs as one, each coding the last one's output.

use alloc::{boxed::Box, vec::Vec};

use crate::{Codec, Ending, Error, Output, Result, Warning, parallel::Threads};

/// Codecs in the order of encoding, as one. Each buffer between two of them is freed as soon as it has been read.
pub struct Chain(Vec<Box<dyn Codec + Send>>);

/// The chain of no codec.
struct Identity;

impl Codec for Identity {
    fn compress_bound(&self, len: usize) -> usize {
        len
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        output.extend(input)
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        output.extend(input)
    }
}

impl core::fmt::Debug for Chain {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Chain").field("stages", &self.0.len()).finish()
    }
}

impl Chain {
    /// Joins `stages`. With none, it copies.
    pub fn new(mut stages: Vec<Box<dyn Codec + Send>>) -> Self {
        if stages.is_empty() {
            stages.push(Box::new(Identity));
        }
        Self(stages)
    }

    /// The most bytes that may pass between two stages, for `plain_len` bytes of data.
    pub const fn max_intermediate(plain_len: usize) -> usize {
        /// No stage gives more than a byte for each bit.
        const GROWTH: usize = 8;
        /// Room for the stages' headers, however short the data is.
        const HEADERS: usize = 1 << 16;

        plain_len.saturating_mul(GROWTH).saturating_add(HEADERS)
    }

    /// The most bytes that each stage can be given to encode, when the first is given `len`.
    pub fn input_limits(&self, len: usize) -> Vec<usize> {
        let mut next = len;
        let limit = |stage: &dyn Codec, next: &mut usize| {
            core::mem::replace(next, stage.compress_bound(*next).min(Self::max_intermediate(len)))
        };
        self.0.iter().map(|stage| limit(&**stage, &mut next)).collect()
    }

    /// Undoes the stages from the last. `outer` undoes that one, if there are others, and `inner`
    /// undoes the first.
    fn unwind(
        &mut self,
        input: &[u8],
        output: &mut Output<'_>,
        mut outer: impl FnMut(&mut dyn Codec, &[u8], &mut Output<'_>) -> Result<()>,
        inner: impl FnOnce(&mut dyn Codec, &[u8], &mut Output<'_>) -> Result<()>,
    ) -> Result<()> {
        let limits = self.input_limits(output.limit());
        let mut between: Option<Vec<u8>> = None;
        for (stage, limit) in self.0.iter_mut().zip(limits).skip(1).rev() {
            let undone = Output::collect(limit, |undone| match &between {
                None => outer(&mut **stage, input, undone),
                Some(coded) => stage.decode(coded, undone),
            });
            between = match undone {
                Err(Error::OutputLimit { .. }) => return Err(output.limit_error()),
                result => Some(result?),
            };
        }
        inner(&mut *self.0[0], between.as_deref().unwrap_or(input), output)
    }
}

fn decode(stage: &mut dyn Codec, input: &[u8], output: &mut Output<'_>) -> Result<()> {
    stage.decode(input, output)
}

impl Codec for Chain {
    fn compress_bound(&self, len: usize) -> usize {
        self.0.iter().fold(len, |len, stage| stage.compress_bound(len))
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let limits = self.input_limits(input.len());
        let mut between: Option<Vec<u8>> = None;
        for (stage, &limit) in self.0.iter_mut().zip(&limits[1..]) {
            let plain = between.as_deref().unwrap_or(input);
            between = Some(Output::collect(limit, |output| stage.encode(plain, output))?);
        }
        self.0[limits.len() - 1].encode(between.as_deref().unwrap_or(input), output)
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.unwind(input, output, decode, decode)
    }

    fn decode_exact(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.unwind(input, output, decode, |first, input, output| first.decode_exact(input, output))
    }

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        if let [only] = &mut self.0[..] {
            return only.decode_first(input, output);
        }
        let mut len = 0;
        let outer = |last: &mut dyn Codec, input: &[u8], output: &mut Output<'_>| {
            last.decode_first(input, output).map(|found| len = found)
        };
        self.unwind(input, output, outer, decode).map(|()| len)
    }

    fn ending(&self) -> Ending {
        let outer = self.0[self.0.len() - 1].ending();
        // Joined at the last stage, two streams would reach the others as one.
        let is_open = self.0.len() > 1 && matches!(outer, Ending::Appendable | Ending::Joined);
        if is_open { Ending::Unmarked } else { outer }
    }

    fn last_warning(&self) -> Option<Warning> {
        self.0.iter().rev().find_map(|stage| stage.last_warning())
    }

    fn set_threads(&mut self, threads: Threads) {
        self.0.iter_mut().for_each(|stage| stage.set_threads(threads));
    }
}
