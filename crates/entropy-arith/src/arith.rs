//! Fast adaptive coding of bytes, in contexts of order 0 to 2, through the range coder.
//!
//! Order 0 uses the [`Periodic`] model, and the others [`Nibbles`] in [`Contexts`].
//! Bytes go in [`Chunks`].

use alloc::{boxed::Box, vec::Vec};

use codec::{Input, Resumable, Status, Step, cpu::accelerated};

use crate::models::{Contexts, Nibbles, Periodic};
use crate::{
    Chunks, Codec, Error, Model, OnePass, Output, RangeDecoder, RangeEncoder, Result, Span,
    Suspended,
};

/// The bytes between two chances to end the stream. A streaming coder holds one chunk.
const CHUNK: usize = 4096;
/// The input that is sure to hold the stream's start and a chunk with its length.
const MAX_CHUNK_LEN: usize = RangeEncoder::END_LEN + (CHUNK + 2) * RangeEncoder::MAX_SYMBOL_LEN;

codec::one_liners!(Arith);

/// The codec's settings. The default is order 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    order: u32,
}

impl Options {
    /// Predicts each byte from the `order` before it. Order 2 takes up to 40 MiB.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless `order` is 0 to 2.
    pub const fn with_order(self, order: u32) -> Result<Self> {
        if order <= 2 { Ok(Self { order }) } else { Err(Error::invalid_option("order", "0 to 2")) }
    }
}

/// Adaptive range coding of bytes, in one pass, at order 0 to 2.
///
/// ```
/// use entropy_arith::{Codec, arith::Arith, arith::Options};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Arith::new(Options::default().with_order(1)?);
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), entropy_arith::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Arith {
    options: Options,
}

impl Arith {
    /// A codec with the given options.
    pub const fn new(options: Options) -> Self {
        Self { options }
    }

    /// The span that codes each byte of `input`, and the total that it is a part of.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn steps(&self, input: &[u8]) -> Result<Vec<(Span, u32)>> {
        let mut models = Models::new(self.options);
        let model: &mut dyn Model = match models.bytes()? {
            ByteModel::Plain(model) => &mut **model,
            ByteModel::InContext(model) => model,
        };
        let step = |&byte: &u8| {
            let step = (model.span(byte.into()), model.total());
            model.try_update(byte.into()).map(|()| step)
        };
        codec::memory::try_collect(input.iter().map(step))
    }
}

impl Codec for Arith {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(len / CHUNK + 2)
            .saturating_mul(RangeEncoder::MAX_SYMBOL_LEN)
            .saturating_add(RangeEncoder::END_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.encoder().run(input, output).map(drop)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        self.decoder().run(input, output)
    }
}

impl OnePass for Arith {
    type Encoder = Encoder;
    type Decoder = Decoder;

    fn encoder(&self) -> Encoder {
        Encoder { models: Models::new(self.options), coder: RangeEncoder::default() }
    }

    fn decoder(&self) -> Decoder {
        Decoder { models: Models::new(self.options), coder: None }
    }
}

#[derive(Clone, Debug)]
struct Models {
    options: Options,
    chunks: Chunks<CHUNK>,
    bytes: Option<ByteModel>,
}

#[derive(Clone, Debug)]
enum ByteModel {
    Plain(Box<Periodic>),
    InContext(Contexts<Nibbles>),
}

impl Models {
    fn new(options: Options) -> Self {
        Self { options, chunks: Chunks::default(), bytes: None }
    }

    fn bytes(&mut self) -> Result<&mut ByteModel> {
        let model = match (self.bytes.take(), self.options.order) {
            (Some(model), _) => model,
            (None, 0) => ByteModel::Plain(Box::default()),
            (None, order) => ByteModel::InContext(Contexts::new(Nibbles::default(), 256, order)?),
        };
        Ok(self.bytes.insert(model))
    }
}

/// The resumable encoder.
#[derive(Clone, Debug)]
pub struct Encoder {
    models: Models,
    coder: RangeEncoder,
}

impl Resumable for Encoder {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let mut consumed = 0;
        loop {
            let chunk = &input[consumed..input.len().min(consumed + CHUNK)];
            let is_full = chunk.len() == CHUNK;
            if !is_full && kind == Input::Partial {
                return Ok(Step { consumed, status: Status::NeedsInput });
            }
            self.models.chunks.encode(&mut self.coder, chunk.len(), output)?;
            self.coder = match self.models.bytes()? {
                ByteModel::Plain(model) => encode_chunk(&self.coder, &mut **model, chunk, output),
                ByteModel::InContext(model) => encode_chunk(&self.coder, model, chunk, output),
            }?;
            consumed += chunk.len();
            if !is_full {
                core::mem::take(&mut self.coder).finish(output)?;
                return Ok(Step { consumed, status: Status::Finished });
            }
        }
    }

    fn reset(&mut self) {
        *self = Arith::new(self.models.options).encoder();
    }
}

/// Works on a copy of the coder, which can then live in registers.
fn encode_chunk(
    coder: &RangeEncoder,
    model: &mut impl Model,
    chunk: &[u8],
    output: &mut Output<'_>,
) -> Result<RangeEncoder> {
    accelerated(
        #[inline(always)]
        || {
            let mut coder = coder.clone();
            for &byte in chunk {
                coder.encode(model, byte.into(), output)?;
            }
            Ok(coder)
        },
    )
}

/// The resumable decoder.
#[derive(Clone, Debug)]
pub struct Decoder {
    models: Models,
    coder: Option<Suspended>,
}

impl Resumable for Decoder {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        if kind == Input::Partial && input.len() < MAX_CHUNK_LEN {
            return Ok(Step { consumed: 0, status: Status::NeedsInput });
        }
        let mut coder = match self.coder {
            Some(state) => RangeDecoder::resume(input, state),
            None => RangeDecoder::new(input, 0)?,
        };
        let status = loop {
            let len = self.models.chunks.decode(&mut coder)?;
            let mut chunk = [0; CHUNK];
            coder = match self.models.bytes()? {
                ByteModel::Plain(model) => decode_chunk(&coder, &mut **model, &mut chunk[..len]),
                ByteModel::InContext(model) => decode_chunk(&coder, model, &mut chunk[..len]),
            }?;
            output.extend(&chunk[..len])?;
            if len < CHUNK {
                break Status::Finished;
            } else if kind == Input::Partial && input.len() - coder.position() < MAX_CHUNK_LEN {
                break Status::NeedsInput;
            } else if output.len() >= output.pause_at() {
                break Status::NeedsOutput;
            }
        };
        self.coder = Some(coder.suspend());
        Ok(Step { consumed: coder.position(), status })
    }

    fn reset(&mut self) {
        *self = Arith::new(self.models.options).decoder();
    }
}

fn decode_chunk<'a>(
    coder: &RangeDecoder<'a>,
    model: &mut impl Model,
    chunk: &mut [u8],
) -> Result<RangeDecoder<'a>> {
    accelerated(
        #[inline(always)]
        || {
            let mut coder = coder.clone();
            for byte in chunk {
                *byte = coder.decode(model)? as u8;
            }
            Ok(coder)
        },
    )
}
