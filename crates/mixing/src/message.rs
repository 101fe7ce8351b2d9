//! The stream that the crate's methods share: a length, and then the bytes under a range coder, or as they are.

use codec::varint;

use crate::{BitEncoder, Error, Output, RangeDecoder, RangeEncoder, Result};

/// Set in the first field, below the length, if the bytes follow as they are.
const IS_STORED: u64 = 1;
/// A byte takes at least one decision, whose probability is at most 1 − 2⁻¹⁴. So a coded byte stands for under 91,000.
const MAX_RATIO: u64 = 1 << 17;

pub(crate) trait Coding {
    fn encode_bytes(&self, input: &[u8], coder: &mut BitEncoder<'_, '_>) -> Result<()>;

    fn decode_bytes(
        &self,
        len: usize,
        coder: &mut RangeDecoder<'_>,
        output: &mut Output<'_>,
    ) -> Result<()>;
}

pub(crate) fn encode(coding: &impl Coding, input: &[u8], output: &mut Output<'_>) -> Result<()> {
    let coded = Output::collect_if_fits(input.len().saturating_sub(1), |coded| {
        let mut coder = BitEncoder::new(RangeEncoder::default(), coded);
        coding.encode_bytes(input, &mut coder).and_then(|()| coder.finish())
    })?;
    let (flag, body) = coded
        .as_deref()
        .filter(|_| !input.is_empty())
        .map_or((IS_STORED, input), |coded| (0, coded));
    varint::write(output, (input.len() as u64) << 1 | flag)?;
    output.extend(body)
}

pub(crate) fn decode(coding: &impl Coding, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
    let mut at = 0;
    let field = varint::read(input, &mut at)?;
    let len = output.check_room(field >> 1)?;
    if field & IS_STORED != 0 {
        return output.extend(varint::take(input, &mut at, len)?).map(|()| at);
    } else if len as u64 / MAX_RATIO > input.len() as u64 {
        return Err(Error::truncated(input.len()));
    }
    let mut coder = RangeDecoder::new(input, at)?;
    coding.decode_bytes(len, &mut coder, output).map(|()| coder.position())
}

macro_rules! impl_codec {
    ($codec:ty) => {
        impl $crate::Codec for $codec {
            fn compress_bound(&self, len: usize) -> usize {
                len.saturating_add(codec::varint::MAX_LEN)
            }

            fn encode(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<()> {
                $crate::message::encode(self, input, output)
            }

            codec::marks_its_end!();

            fn decode_first(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<usize> {
                $crate::message::decode(self, input, output)
            }
        }
    };
}
pub(crate) use impl_codec;
