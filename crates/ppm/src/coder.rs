//! Any model, driving the range coder.

use alloc::boxed::Box;

use codec::memory::Shared;
use codec::{Input, Resumable, Status, Step, cpu::accelerated};
use entropy_arith::{Chunks, RangeDecoder, RangeEncoder, Suspended};

use crate::channel::Encoding;
use crate::{Codec, OnePass, Output, Predict, Result};

/// The bytes between two chances to end the stream. A streaming coder holds one chunk.
const CHUNK: usize = 1024;
/// Enough input for the stream's start, a chunk's header and any symbol. Each escape rules out a
/// byte or shortens a bounded context, so there are at most 256.
const MAX_SYMBOL_LEN: usize =
    RangeEncoder::END_LEN + (256 + OTHER_STEPS) * RangeEncoder::MAX_SYMBOL_LEN;
/// Those of the header, and of the byte where it is found.
const OTHER_STEPS: usize = 6;
/// The coded bytes for a plain one: six steps of little more than two bytes each.
const MAX_GROWTH: usize = 14;

/// The codec of a model.
#[derive(Clone, Debug)]
pub struct Coder<M> {
    start: Shared<M>,
    /// The model of the last stream, which is quicker to rewind than `start` is to copy.
    spare: Spare<M>,
}

/// A model that is kept only for its memory, and so is not copied with its owner.
#[derive(Debug)]
struct Spare<M>(Option<Box<M>>);

// It is rewound before any use, so a panic cannot leave anything to be seen in it.
impl<M> core::panic::UnwindSafe for Spare<M> {}

impl<M> Clone for Spare<M> {
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl<M: Predict> Coder<M> {
    /// A codec whose every stream starts from a copy of `model`. If that has been primed, the
    /// decoder's must have read the same text. The codec keeps that copy, and for the next stream undoes what the last
    /// one changed, so a short message costs the same however much was primed.
    pub fn new(model: M) -> Self {
        Self { start: Shared::new(model), spare: Spare(None) }
    }

    /// Like [`encode`](Codec::encode), but the stream ends in as many zeros as it can, from four to eight. A container that
    /// knows where it ends may leave them out.
    ///
    /// # Errors
    /// As for [`encode`](Codec::encode).
    #[doc(hidden)]
    pub fn encode_ending_in_zeros(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.run_encoder(Encoder { ends_in_zeros: true, ..self.encoder() }, input, output)
    }

    fn run_encoder(
        &mut self,
        mut encoder: Encoder<M>,
        input: &[u8],
        output: &mut Output<'_>,
    ) -> Result<()> {
        encoder.codec.retire(self.spare.0.take());
        let outcome = encoder.run(input, output);
        self.retire(encoder.model);
        outcome.map(drop)
    }

    /// The model of a stream, which `model` holds once the stream has begun.
    fn model<'a>(&mut self, model: &'a mut Option<Box<M>>) -> Result<&'a mut M> {
        if model.is_none() {
            let mut next = self.spare.0.take().unwrap_or_else(|| Box::new(M::clone(&self.start)));
            next.rewind(&self.start)?;
            *model = Some(next);
        }
        Ok(model.as_mut().expect("it was just set"))
    }

    /// Takes back the model of a stream that is over.
    fn retire(&mut self, model: Option<Box<M>>) {
        self.spare.0 = model.or(self.spare.0.take());
    }
}

impl<M: Predict + Default> Default for Coder<M> {
    fn default() -> Self {
        Self::new(M::default())
    }
}

impl<M: Predict> Codec for Coder<M> {
    /// A byte takes at most three steps where it is found, and on average at most three escapes.
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_mul(MAX_GROWTH).saturating_add(MAX_SYMBOL_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.run_encoder(self.encoder(), input, output)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut decoder = self.decoder();
        decoder.codec.retire(self.spare.0.take());
        let outcome = decoder.run(input, output);
        self.retire(decoder.model);
        outcome
    }
}

impl<M: Predict> OnePass for Coder<M> {
    type Encoder = Encoder<M>;
    type Decoder = Decoder<M>;

    fn encoder(&self) -> Encoder<M> {
        Encoder {
            codec: self.clone(),
            model: None,
            chunks: Chunks::default(),
            coder: RangeEncoder::default(),
            ends_in_zeros: false,
        }
    }

    fn decoder(&self) -> Decoder<M> {
        Decoder {
            codec: self.clone(),
            model: None,
            chunks: Chunks::default(),
            coder: None,
            left: 0,
            is_last: false,
        }
    }
}

/// The resumable encoder.
#[derive(Clone, Debug)]
pub struct Encoder<M> {
    codec: Coder<M>,
    model: Option<Box<M>>,
    chunks: Chunks<CHUNK>,
    coder: RangeEncoder,
    ends_in_zeros: bool,
}

impl<M: Predict> Resumable for Encoder<M> {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let model = self.codec.model(&mut self.model)?;
        model.alphabet().check(input)?;
        let mut consumed = 0;
        loop {
            let chunk = &input[consumed..input.len().min(consumed + CHUNK)];
            let is_full = chunk.len() == CHUNK;
            if !is_full && kind == Input::Partial {
                return Ok(Step { consumed, status: Status::NeedsInput });
            }
            self.chunks.encode(&mut self.coder, chunk.len(), output)?;
            self.coder = accelerated(
                #[inline(always)]
                || {
                    let mut channel = Encoding { symbol: 0, coder: self.coder.clone(), output };
                    for &symbol in chunk {
                        channel.symbol = symbol;
                        model.code(&mut channel)?;
                    }
                    Ok::<_, crate::Error>(channel.coder)
                },
            )?;
            consumed += chunk.len();
            if !is_full {
                if self.ends_in_zeros {
                    self.coder.round_up();
                }
                core::mem::take(&mut self.coder).finish(output)?;
                return Ok(Step { consumed, status: Status::Finished });
            }
        }
    }

    fn reset(&mut self) {
        let new = Self { ends_in_zeros: self.ends_in_zeros, ..self.codec.encoder() };
        let old = core::mem::replace(self, new);
        self.codec.retire(old.model.or(old.codec.spare.0));
    }
}

/// The resumable decoder.
#[derive(Clone, Debug)]
pub struct Decoder<M> {
    codec: Coder<M>,
    model: Option<Box<M>>,
    chunks: Chunks<CHUNK>,
    coder: Option<Suspended>,
    /// The bytes that remain of the chunk, and whether it is the short one.
    left: usize,
    is_last: bool,
}

impl<M: Predict> Decoder<M> {
    /// The model, with what it has learnt from the stream.
    pub(crate) fn into_model(self) -> M {
        self.model.map_or_else(|| M::clone(&self.codec.start), |model| *model)
    }
}

impl<M: Predict> Resumable for Decoder<M> {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let is_starved =
            |position: usize| kind == Input::Partial && input.len() - position < MAX_SYMBOL_LEN;
        let mut coder = match self.coder {
            _ if is_starved(0) => return Ok(Step { consumed: 0, status: Status::NeedsInput }),
            Some(state) => RangeDecoder::resume(input, state),
            None => RangeDecoder::new(input, 0)?,
        };
        let model = self.codec.model(&mut self.model)?;
        accelerated(
            #[inline(always)]
            || {
                let status = loop {
                    if self.left == 0 && self.is_last {
                        break Status::Finished;
                    } else if is_starved(coder.position()) {
                        break Status::NeedsInput;
                    } else if self.left > 0 {
                        output.push(model.code(&mut coder)?)?;
                        self.left -= 1;
                    } else if output.len() >= output.pause_at() {
                        break Status::NeedsOutput;
                    } else {
                        self.left = self.chunks.decode(&mut coder)?;
                        self.is_last = self.left < CHUNK;
                    }
                };
                self.coder = Some(coder.suspend());
                Ok(Step { consumed: coder.position(), status })
            },
        )
    }

    fn reset(&mut self) {
        let old = core::mem::replace(self, self.codec.decoder());
        self.codec.retire(old.model.or(old.codec.spare.0));
    }
}
