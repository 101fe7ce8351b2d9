//! A whole coding scheme, from Gross, Klein, Opalinsky and Shapira, "Selective Weighted Adaptive
//! Coding": a weight function, a strategy, a selection rule, a direction and a back end.

use alloc::vec;

use codec::{cpu::accelerated, varint};
use entropy_arith::{RangeDecoder, RangeEncoder};

use crate::frozen::{CHUNK, Coder, RansDecoder, RansEncoder};
use crate::live::Live;
use crate::prefix::{PrefixDecoder, PrefixEncoder};
use crate::tally::{Backward, Falling, Forward, Tally, Uncounted};
use crate::text::Text;
use crate::{Codec, Error, Output, Result, Selection, WeightFunction};

/// Which positions count, and which refresh the coding model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Every position does both, and the selection rule is not used.
    #[default]
    All,
    /// Every position counts, and the selected ones refresh.
    Complete,
    /// Only the selected positions count, and they refresh.
    Subset,
}

/// Which positions a symbol's weight comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Those already coded.
    #[default]
    Backward,
    /// Those still to come, whose totals are sent. The weight function runs in reverse, so that it
    /// falls: with a constant one this is *forward-looking* coding, and otherwise *forward weighted*.
    Forward,
    /// Like forward, but a symbol's total is used only from its first appearance. Until then one
    /// escape stands for all the unseen symbols.
    Bidirectional,
}

/// What turns the model into bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BackEnd {
    /// Arithmetic coding.
    #[default]
    Arithmetic,
    /// A Huffman code, rebuilt at each refresh.
    Huffman,
}

/// A codec under any weight function and selection rule. The decoder needs the same scheme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scheme<G, S> {
    /// The weight function.
    pub weights: G,
    /// The strategy.
    pub strategy: Strategy,
    /// The selection rule.
    pub selection: S,
    /// The direction.
    pub direction: Direction,
    /// The back end.
    pub back_end: BackEnd,
}

/// The most that one symbol's forward total can be, so that 256 of them still add up.
const MAX_TOTAL: u64 = 1 << 55;

/// The most symbols that are coded at a time. No run crosses the end of a chunk.
const RUN: usize = CHUNK / 64;

impl<G: WeightFunction, S: Selection> Scheme<G, S> {
    /// A backward, arithmetic scheme.
    pub fn new(weights: G, strategy: Strategy, selection: S) -> Self {
        Self {
            weights,
            strategy,
            selection,
            direction: Direction::default(),
            back_end: BackEnd::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn gaps(&self, len: u64) -> impl Iterator<Item = u64> {
        let mut gaps = self.selection.gaps(&self.weights, len);
        core::iter::from_fn(
            #[inline(always)]
            move || {
                if self.strategy == Strategy::All { Some(1) } else { Some(gaps.next()?.max(1)) }
            },
        )
    }

    fn is_live(&self) -> bool {
        (self.strategy, self.direction, self.back_end) == Default::default()
    }

    /// Runs `coder` over `len` symbols, and gives them to `emit`. Both directions share this loop.
    #[inline(always)]
    fn drive(
        &self,
        totals: &[u64],
        len: usize,
        coder: &mut impl Coder,
        emit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let forward =
            |revealed| Forward::new(Falling::new(&self.weights, len as u64), totals, revealed);
        match self.direction {
            Direction::Backward => {
                self.drive_with(Backward::new(&self.weights, totals.len()), len, coder, emit)
            }
            Direction::Forward => self.drive_with(forward(totals.len()), len, coder, emit),
            Direction::Bidirectional => self.drive_with(forward(0), len, coder, emit),
        }
    }

    fn drive_with(
        &self,
        mut tally: impl Tally,
        len: usize,
        coder: &mut impl Coder,
        mut emit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        accelerated(
            #[inline(always)]
            move || {
                let mut gaps = self.gaps(len as u64);
                let mut start = 0;
                let mut symbol = 0;
                let mut run = [0; RUN];
                let counts_all = self.strategy != Strategy::Subset;
                while start < len {
                    coder.refresh(tally.weights(), symbol)?;
                    let end =
                        start + gaps.next().unwrap_or(u64::MAX).min((len - start) as u64) as usize;
                    while start < end {
                        let most = if tally.may_reveal() { 1 } else { RUN - start % RUN };
                        let run = &mut run[..most.min(end - start)];
                        // A new symbol must be revealed before it is counted.
                        let counts_run = counts_all && !tally.may_reveal();
                        if counts_run {
                            coder.code(start, run, &mut tally)?;
                        } else {
                            coder.code(start, run, &mut Uncounted)?;
                        }
                        emit(run)?;
                        symbol = run[run.len() - 1];
                        let is_new = tally.reveal(symbol);
                        if !counts_run && (counts_all || start + run.len() == end) {
                            tally.count((start + run.len()) as u64, [symbol].into_iter());
                        }
                        if is_new {
                            coder.refresh(tally.weights(), symbol)?;
                        }
                        start += run.len();
                    }
                }
                Ok(())
            },
        )
    }
}

impl<G: WeightFunction, S: Selection> Codec for Scheme<G, S> {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_mul(3).saturating_add(256 * (1 + varint::MAX_LEN) + 32)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let len = input.len();
        varint::write(output, len as u64)?;
        if len == 0 {
            return Ok(());
        }
        let (text, alphabet) = Text::new(input);
        output.push((alphabet.len() - 1) as u8)?;
        output.extend(&alphabet)?;
        let mut totals = vec![0; alphabet.len()];
        if self.direction != Direction::Backward {
            if len as u64 > MAX_TOTAL >> 20 {
                return Err(Error::TooLarge {
                    what: "the length in bytes",
                    limit: MAX_TOTAL >> 20,
                });
            }
            let falling = Falling::new(&self.weights, len as u64);
            (1..).zip(text.symbols()).for_each(|(position, symbol)| {
                totals[usize::from(symbol)] += falling.at(position);
            });
            totals.iter().try_for_each(|&total| varint::write(output, total))?;
        }
        if self.is_live() {
            return accelerated(
                #[inline(always)]
                || {
                    let mut coder = RangeEncoder::default();
                    let mut model = Live::new(&self.weights, alphabet.len());
                    for symbol in text.symbols() {
                        coder.encode(&mut model, symbol.into(), output)?;
                    }
                    coder.finish(output)
                },
            );
        }
        match self.back_end {
            BackEnd::Huffman => {
                let mut coder = PrefixEncoder::new(text, output)?;
                self.drive(&totals, len, &mut coder, |_| Ok(())).and_then(|()| coder.finish())
            }
            BackEnd::Arithmetic => {
                self.drive(&totals, len, &mut RansEncoder::new(text, output)?, |_| Ok(()))
            }
        }
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        let truncated = Error::truncated(input.len());
        let len = output.check_room(varint::read(input, &mut at)?)?;
        if len == 0 {
            return Ok(at);
        }
        let count = usize::from(*input.get(at).ok_or(truncated)?) + 1;
        let mut alphabet = [0; 256];
        alphabet[..count].copy_from_slice(input[at + 1..].get(..count).ok_or(truncated)?);
        at += 1 + count;
        let mut totals = vec![0; count];
        if self.direction != Direction::Backward {
            for total in &mut totals {
                *total = Some(varint::read(input, &mut at)?)
                    .filter(|&total| total <= MAX_TOTAL)
                    .ok_or(Error::corrupt(at, "a total is too large"))?;
            }
        }
        // A selection rule may look ahead as far as `len`, so the input must vouch for that first.
        let least_len = match self.back_end {
            _ if self.is_live() => 0,
            BackEnd::Arithmetic => RansDecoder::least_len(len),
            BackEnd::Huffman => len.div_ceil(8),
        };
        if least_len > input.len() - at {
            return Err(truncated);
        } else if self.is_live() && count == 1 {
            // A lone symbol takes no bits, so only memory could stop an absurd length.
            output.window(len)?;
        }
        if self.is_live() {
            return accelerated(
                #[inline(always)]
                || {
                    let mut coder = RangeDecoder::new(input, at)?;
                    let mut model = Live::new(&self.weights, count);
                    for _ in 0..len {
                        output.push(alphabet[coder.decode(&mut model)? % 256])?;
                    }
                    Ok(coder.position())
                },
            );
        }
        let emit = |symbols: &[u8]| {
            output
                .append(symbols)?
                .iter_mut()
                .for_each(|symbol| *symbol = alphabet[usize::from(*symbol)]);
            Ok(())
        };
        match self.back_end {
            BackEnd::Huffman => {
                let mut coder = PrefixDecoder::new(input, at)?;
                self.drive(&totals, len, &mut coder, emit).map(|()| coder.position())
            }
            BackEnd::Arithmetic => {
                let mut coder = RansDecoder::new(input, at);
                self.drive(&totals, len, &mut coder, emit).and_then(|()| coder.check_end())
            }
        }
    }
}
