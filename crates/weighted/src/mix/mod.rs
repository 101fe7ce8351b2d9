//! A blend of b-w models with different half-lives and contexts, for the output of a BWT.
//!
//! No one half-life suits a whole block. So each byte is asked about, first "does the last one
//! repeat?" and then down a Huffman tree, and each answer is predicted by several models, whose
//! worth is learnt. The input is cut into parts, by length alone, that threads can share.

mod blend;
mod estimate;
mod logistic;
mod mean;
mod past;
mod questions;
mod tree;

use alloc::{vec, vec::Vec};

use codec::{cpu::accelerated, parallel::Threads, varint};
use entropy_arith::models::{Contexts, Fenwick};
use entropy_arith::{RangeDecoder, RangeEncoder};

use crate::{Codec, Error, Output, Result};
use blend::Blend;
use mean::Mean;
use past::LEAP;
use questions::{Oracle, Predictor, Questions};
use tree::{MAX_DEPTH, Tree};

const MAX_PART: usize = 4 << 20;

type Normal = Blend<{ blend::NORMAL }>;
type Best = Blend<{ blend::BEST }>;

codec::one_liners!(Mix);

/// How much work goes into each prediction. The decoder needs the same setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// The plain mean of two models for each question.
    Fast,
    /// A learnt blend of five votes.
    #[default]
    Normal,
    /// A learnt blend of eight votes.
    Best,
}

/// The codec.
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

    /// For each byte of `input`, the model's questions: the answer, and the probability given to it.
    /// The first asks whether the last byte repeats. In a long run, the encoder asks for 64 at once.
    ///
    /// # Errors
    /// [`Error::TooLarge`] beyond one part of 4 MiB, and [`Error::OutOfMemory`].
    pub fn steps(&self, input: &[u8]) -> Result<Vec<Vec<(bool, f64)>>> {
        fn steps<P: Predictor>(part: &[u8]) -> Result<Vec<Vec<(bool, f64)>>> {
            let mut questions = Questions::<P>::new(Tree::new(&Tree::depths(part)?)?)?;
            let step = |&byte: &u8| {
                let mut answers = Vec::new();
                questions.code(&mut answers, byte).map(|_| answers)
            };
            codec::memory::try_collect(part.iter().map(step))
        }
        match self.effort {
            _ if input.len() > MAX_PART => {
                Err(Error::TooLarge { what: "a part's length in bytes", limit: MAX_PART as u64 })
            }
            _ if input.is_empty() => Ok(Vec::new()),
            Effort::Fast => steps::<Mean>(input),
            Effort::Normal => steps::<Normal>(input),
            Effort::Best => steps::<Best>(input),
        }
    }
}

fn part_len(len: usize) -> usize {
    len.div_ceil(len.div_ceil(MAX_PART).max(1)).max(1)
}

impl Codec for Mix {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add((len.div_ceil(MAX_PART) + 1) * varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        varint::write(output, input.len() as u64)?;
        let parts = input.chunks(part_len(input.len()));
        let encode_part = match self.effort {
            Effort::Fast => encode_part::<Mean>,
            Effort::Normal => encode_part::<Normal>,
            Effort::Best => encode_part::<Best>,
        };
        let mut coded = vec![None; parts.len()];
        self.threads.try_for_each(parts.clone().zip(&mut coded), |(part, coded)| {
            // A part that would not shrink is stored, which its size shows.
            match Output::collect(part.len() - 1, |output| encode_part(part, output)) {
                Err(Error::OutputLimit { .. }) => Ok(()),
                result => result.map(|bytes| *coded = Some(bytes)),
            }
        })?;
        for (part, coded) in parts.zip(&coded) {
            let bytes = coded.as_deref().unwrap_or(part);
            varint::write(output, bytes.len() as u64)?;
            output.extend(bytes)?;
        }
        Ok(())
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        let len = output.check_room(varint::read(input, &mut at)?)?;
        let decode_part = match self.effort {
            Effort::Fast => decode_part::<Mean>,
            Effort::Normal => decode_part::<Normal>,
            Effort::Best => decode_part::<Best>,
        };
        while output.len() < len {
            // Memory is claimed for one part for each thread, and no further ahead.
            let (size, mut batch) = (part_len(len), Vec::new());
            let batch_len = size.saturating_mul(self.threads.get()).min(len - output.len());
            for _ in 0..batch_len.div_ceil(size) {
                let coded_len = varint::read(input, &mut at)?.try_into().unwrap_or(usize::MAX);
                batch
                    .push((at, input[at..].get(..coded_len).ok_or(Error::truncated(input.len()))?));
                at += coded_len;
            }
            self.threads.try_for_each(
                output.claim(batch_len)?.chunks_mut(size).zip(batch),
                |(part, (at, coded))| {
                    if coded.len() == part.len() {
                        part.copy_from_slice(coded);
                        return Ok(());
                    }
                    decode_part(coded, part).map_err(|error| error.shifted(at as u64))
                },
            )?;
        }
        Ok(at)
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }
}

fn depth_model() -> Result<Contexts<Fenwick>> {
    Contexts::new(Fenwick::new(MAX_DEPTH as usize + 1)?, MAX_DEPTH as usize + 1, 1)
}

impl Oracle for (RangeEncoder, &mut Output<'_>) {
    #[inline(always)]
    fn ask(&mut self, one: u16, answer: bool) -> Result<bool> {
        self.0.encode_bit_with(one, answer, self.1).map(|()| answer)
    }
}

impl Oracle for Vec<(bool, f64)> {
    fn ask(&mut self, one: u16, answer: bool) -> Result<bool> {
        let one = f64::from(one.max(1)) / 65_536.0;
        self.push((answer, if answer { one } else { 1.0 - one }));
        Ok(answer)
    }
}

impl Oracle for RangeDecoder<'_> {
    #[inline(always)]
    fn ask(&mut self, one: u16, _: bool) -> Result<bool> {
        self.decode_bit_with(one)
    }
}

fn encode_part<P: Predictor>(part: &[u8], output: &mut Output<'_>) -> Result<()> {
    let (depths, mut coder, mut model) =
        (Tree::depths(part)?, RangeEncoder::default(), depth_model()?);
    depths.iter().try_for_each(|&depth| coder.encode(&mut model, depth as usize, output))?;
    let tree = Tree::new(&depths)?;
    accelerated(
        #[inline(always)]
        move || {
            let (mut oracle, mut questions, mut rest) =
                ((coder, output), Questions::<P>::new(tree)?, part);
            while let Some(&byte) = rest.first() {
                if questions.leaps(&mut oracle, rest.len(), |last| rest[..LEAP] == [last; LEAP])? {
                    rest = &rest[LEAP..];
                } else {
                    questions.code(&mut oracle, byte)?;
                    rest = &rest[1..];
                }
            }
            oracle.0.finish(oracle.1)
        },
    )
}

fn decode_part<P: Predictor>(coded: &[u8], part: &mut [u8]) -> Result<()> {
    let (mut coder, mut model) = (RangeDecoder::new(coded, 0)?, depth_model()?);
    let depths =
        (0..256).map(|_| Ok(coder.decode(&mut model)? as u32)).collect::<Result<Vec<_>>>()?;
    let tree = Tree::new(&depths).map_err(|_| Error::corrupt(0, "the depths make no tree"))?;
    accelerated(
        #[inline(always)]
        move || {
            let (mut coder, mut questions, mut rest) =
                (coder.clone(), Questions::<P>::new(tree)?, part);
            while !rest.is_empty() {
                if questions.leaps(&mut coder, rest.len(), |_| false)? {
                    rest[..LEAP].fill(questions.last());
                    rest = &mut rest[LEAP..];
                } else {
                    rest[0] = questions.code(&mut coder, 0)?;
                    rest = &mut rest[1..];
                }
            }
            Ok(())
        },
    )
}
