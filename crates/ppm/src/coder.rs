//! Any model, driving the range coder.

use codec::memory::Shared;
use codec::{Input, Resumable, Status, Step, cpu::accelerated};
use entropy_arith::{Chunks, RangeDecoder, RangeEncoder, Suspended};

use crate::channel::Encoding;
use crate::{Codec, OnePass, Output, Predict, Result};

/// The bytes between two chances to end the stream. A streaming coder holds one chunk.
const CHUNK: usize = 1024;
/// Enough input for the stream's start, a chunk's header and any symbol. Each escape rules out a
/// byte or shortens a bounded context, so there are at most 256.
const MAX_SYMBOL_LEN: usize = RangeEncoder::END_LEN + 262 * RangeEncoder::MAX_SYMBOL_LEN;

/// The codec of a model.
#[derive(Clone, Debug)]
pub struct Coder<M> {
    start: Shared<M>,
}

impl<M: Predict> Coder<M> {
    /// A codec whose every stream starts from a copy of `model`. If that has been primed, the
    /// decoder's must have read the same text.
    pub fn new(model: M) -> Self {
        Self { start: Shared::new(model) }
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
        len.saturating_mul(14).saturating_add(MAX_SYMBOL_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.encoder().run(input, output).map(drop)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        self.decoder().run(input, output)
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
    model: Option<M>,
    chunks: Chunks<CHUNK>,
    coder: RangeEncoder,
}

impl<M: Predict> Resumable for Encoder<M> {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let model = self.model.get_or_insert_with(|| M::clone(&self.codec.start));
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
                core::mem::take(&mut self.coder).finish(output)?;
                return Ok(Step { consumed, status: Status::Finished });
            }
        }
    }

    fn reset(&mut self) {
        *self = self.codec.encoder();
    }
}

/// The resumable decoder.
#[derive(Clone, Debug)]
pub struct Decoder<M> {
    codec: Coder<M>,
    model: Option<M>,
    chunks: Chunks<CHUNK>,
    coder: Option<Suspended>,
    /// The bytes that remain of the chunk, and whether it is the short one.
    left: usize,
    is_last: bool,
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
        let model = self.model.get_or_insert_with(|| M::clone(&self.codec.start));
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
        *self = self.codec.decoder();
    }
}
