//! Context mixing of b-w models with different half-lives, for the output of a BWT. This design is
//! our own.
//!
//! No one half-life suits a whole block. So each byte becomes a few binary decisions: first whether the
//! last byte repeats, and then the branches of a Huffman tree. Several models predict each decision,
//! and logistic mixing, the idea of Mahoney's PAQ, learns how far to trust each. Modelling runs and
//! recency apart comes from Grebnov's bsc. The input is cut into parts, by length alone, that threads
//! can share.

mod average;
mod binarization;
mod context;
mod counter;
mod logistic;
mod mixer;
mod tree;
mod tuning;

use alloc::vec::Vec;

use codec::{cpu::accelerated, parallel::Threads, parts, varint};
use entropy_arith::binary::{BitCoder, BitEncoder};
use entropy_arith::models::{Contexts, Fenwick};
use entropy_arith::{RangeDecoder, RangeEncoder};

use crate::{Codec, Error, Output, Result};
use average::Average;
use binarization::{Binarization, Predictor};
use context::RUN_STEP;
use mixer::Mixer;
use tree::{MAX_DEPTH, Tree};

/// The most bytes under one model: few enough that threads can share a block of the default size.
const MAX_PART: usize = 4 << 20;

type Normal = Mixer<{ tuning::NORMAL }>;
type Best = Mixer<{ tuning::BEST }>;

codec::one_liners!(Mix);

/// How much work goes into each prediction. The decoder needs the same setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// The plain mean of two models for each decision.
    Fast,
    /// Logistic mixing of five inputs.
    #[default]
    Normal,
    /// Logistic mixing of eight inputs.
    Best,
}

/// Our own context mixer for the output of a BWT.
///
/// ```
/// use weighted::{Codec, mix::Effort, mix::Mix};
///
/// let plain = b"aaaaaaaabbbbrrrrcd".repeat(100);
/// let mut codec = Mix::new(Effort::Best);
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), weighted::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Mix {
    effort: Effort,
    threads: Threads,
}

impl Mix {
    /// A codec with the given effort.
    pub const fn new(effort: Effort) -> Self {
        Self { effort, threads: Threads::ONE }
    }

    /// For each byte of `input`, its binary decisions: the outcome, and the probability given to it. The
    /// first is whether the last byte repeats. In a long run, the encoder settles 64 bytes at once.
    ///
    /// # Errors
    /// [`Error::TooLarge`] beyond one part of 4 MiB, and [`Error::OutOfMemory`].
    pub fn steps(&self, input: &[u8]) -> Result<Vec<Vec<(bool, f64)>>> {
        fn steps<P: Predictor>(part: &[u8]) -> Result<Vec<Vec<(bool, f64)>>> {
            let mut model = Binarization::<P>::new(Tree::new(&Tree::depths(part)?)?)?;
            let step = |&byte: &u8| {
                let mut decisions = Steps(Vec::new());
                model.code(&mut decisions, byte).map(|_| decisions.0)
            };
            codec::memory::try_collect(part.iter().map(step))
        }
        match self.effort {
            _ if input.len() > MAX_PART => {
                Err(Error::TooLarge { what: "a part's length in bytes", limit: MAX_PART as u64 })
            }
            _ if input.is_empty() => Ok(Vec::new()),
            Effort::Fast => steps::<Average>(input),
            Effort::Normal => steps::<Normal>(input),
            Effort::Best => steps::<Best>(input),
        }
    }
}

impl Codec for Mix {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add((len.div_ceil(MAX_PART) + 1) * varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        varint::write(output, input.len() as u64)?;
        let encode_part = match self.effort {
            Effort::Fast => encode_part::<Average>,
            Effort::Normal => encode_part::<Normal>,
            Effort::Best => encode_part::<Best>,
        };
        parts::encode(
            input,
            parts::even_len(input.len(), MAX_PART),
            self.threads,
            output,
            encode_part,
        )
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        let len = output.check_room(varint::read(input, &mut at)?)?;
        let decode_part = match self.effort {
            Effort::Fast => decode_part::<Average>,
            Effort::Normal => decode_part::<Normal>,
            Effort::Best => decode_part::<Best>,
        };
        let part_len = parts::even_len(len, MAX_PART);
        parts::decode(input, &mut at, len, part_len, self.threads, output, decode_part)?;
        Ok(at)
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }
}

fn depth_model() -> Result<Contexts<Fenwick>> {
    Contexts::new(Fenwick::new(MAX_DEPTH as usize + 1)?, MAX_DEPTH as usize + 1, 1)
}

/// Lists each decision's outcome, and the probability that it was given.
struct Steps(Vec<(bool, f64)>);

impl BitCoder for Steps {
    fn code(&mut self, one: u16, bit: bool) -> Result<bool> {
        let one = f64::from(one.max(1)) / f64::from(1 << u16::BITS);
        self.0.push((bit, if bit { one } else { 1.0 - one }));
        Ok(bit)
    }
}

fn encode_part<P: Predictor>(part: &[u8], output: &mut Output<'_>) -> Result<()> {
    let depths = Tree::depths(part)?;
    let mut coder = RangeEncoder::default();
    let mut model = depth_model()?;
    depths.iter().try_for_each(|&depth| coder.encode(&mut model, depth as usize, output))?;
    let tree = Tree::new(&depths)?;
    accelerated(
        #[inline(always)]
        move || {
            let mut coder = BitEncoder::new(coder, output);
            let mut model = Binarization::<P>::new(tree)?;
            let mut rest = part;
            while let Some(&byte) = rest.first() {
                if model.extends_run(&mut coder, rest.len(), |last| {
                    rest[..RUN_STEP] == [last; RUN_STEP]
                })? {
                    rest = &rest[RUN_STEP..];
                } else {
                    model.code(&mut coder, byte)?;
                    rest = &rest[1..];
                }
            }
            coder.finish()
        },
    )
}

fn decode_part<P: Predictor>(coded: &[u8], part: &mut [u8]) -> Result<()> {
    let mut coder = RangeDecoder::new(coded, 0)?;
    let mut model = depth_model()?;
    let depths =
        (0..256).map(|_| Ok(coder.decode(&mut model)? as u32)).collect::<Result<Vec<_>>>()?;
    let tree = Tree::new(&depths).map_err(|_| Error::corrupt(0, "the depths make no tree"))?;
    accelerated(
        #[inline(always)]
        move || {
            let mut coder = coder.clone();
            let mut model = Binarization::<P>::new(tree)?;
            let mut rest = part;
            while !rest.is_empty() {
                if model.extends_run(&mut coder, rest.len(), |_| false)? {
                    rest[..RUN_STEP].fill(model.last());
                    rest = &mut rest[RUN_STEP..];
                } else {
                    rest[0] = model.code(&mut coder, 0)?;
                    rest = &mut rest[1..];
                }
            }
            Ok(())
        },
    )
}
