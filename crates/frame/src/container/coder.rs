//! The coding of the bytes that a block keeps.

use alloc::vec::Vec;

use codec::{Codec, Output, varint};
use methods::cutting::{Cut, MAX_PRIMED_LEN};

use super::{Block, BlockKind, Coded, Role};
use crate::dictionary::BoxedCodec;
use crate::{Dictionary, Error, Pipeline, Result, Threads};

/// Codes blocks, and keeps the codec for as long as the pipeline and the dictionary stay the same.
#[derive(Default)]
pub(crate) struct BlockCoder {
    cached: Option<Cached>,
}

struct Cached {
    pipeline: Pipeline,
    dictionary: Option<Dictionary>,
    codec: BoxedCodec,
}

impl Drop for BlockCoder {
    fn drop(&mut self) {
        if let Some(Cached { pipeline, dictionary: Some(dictionary), codec }) = self.cached.take() {
            dictionary.take_back(&pipeline, codec);
        }
    }
}

impl BlockCoder {
    fn codec(
        &mut self,
        pipeline: &Pipeline,
        dictionary: Option<&Dictionary>,
        threads: Threads,
    ) -> codec::Result<&mut dyn Codec> {
        let suits = |cached: &Cached| {
            cached.pipeline == *pipeline
                && cached.dictionary.as_ref().map(Dictionary::id) == dictionary.map(Dictionary::id)
        };
        if !self.cached.as_ref().is_some_and(suits) {
            *self = Self::default();
            let codec = dictionary
                .map_or_else(|| Ok(pipeline.codec()), |dictionary| dictionary.lend(pipeline))?;
            self.cached =
                Some(Cached { pipeline: pipeline.clone(), dictionary: dictionary.cloned(), codec });
        }
        let codec = &mut *self.cached.as_mut().expect("it was just set").codec;
        codec.set_threads(threads);
        Ok(codec)
    }

    /// Codes `plain`, which is the block of `cut`, into the start of `buffer`, unless that would not shrink it.
    pub(crate) fn encode(
        &mut self,
        pipeline: &Pipeline,
        dictionary: Option<&Dictionary>,
        threads: Threads,
        cut: &mut Cut,
        plain: &[u8],
        buffer: &mut Vec<u8>,
    ) -> codec::Result<Coded> {
        // A coded block's header also holds the payload's length.
        let worthwhile = plain.len().saturating_sub(varint::len(plain.len() as u64));
        let mut output = Output::growing(buffer, worthwhile);
        let is_noise =
            !cut.has_contents && pipeline.transforms_first() && super::noise::is_noise(plain)?;
        let is_primed = dictionary.is_some() && !cut.has_contents && plain.len() <= MAX_PRIMED_LEN;
        let outcome = match cut.codec.as_mut().filter(|_| !is_primed) {
            _ if is_noise || plain.is_empty() => Err(output.limit_error()),
            Some(codec) => {
                codec.set_threads(threads);
                codec.encode(plain, &mut output)
            }
            None => self.codec(pipeline, dictionary, threads)?.encode(plain, &mut output),
        };
        let (kind, payload_len) = match outcome {
            Ok(()) => (BlockKind::Coded, output.len()),
            Err(codec::Error::OutputLimit { .. }) => (BlockKind::Stored, plain.len()),
            Err(error) => return Err(error),
        };
        let checksum = crc32fast::hash(plain);
        Ok(Coded { kind, role: Role::Data, plain_len: plain.len(), payload_len, checksum })
    }

    /// Checks the bytes that a block keeps, and returns them: the end of `payload` if stored, or else all of `buffer`.
    pub(crate) fn decode<'a>(
        &mut self,
        block: &Block,
        dictionary: Option<&Dictionary>,
        threads: Threads,
        payload: &'a [u8],
        buffer: &'a mut Vec<u8>,
    ) -> Result<&'a [u8]> {
        let expected = block.header.data;
        block.check_dictionary(dictionary)?;
        let dictionary = dictionary.filter(|_| block.dictionary.is_some());
        let offset = block.payload_offset + expected.list_len() as u64;
        let payload = &payload[expected.list_len()..];
        let plain = match expected.kind {
            BlockKind::Stored => payload,
            BlockKind::Coded => {
                let mut output = Output::growing(buffer, expected.kept_len());
                match self.codec(&block.pipeline, dictionary, threads)?.decode(payload, &mut output)
                {
                    Ok(()) if output.room() == 0 => buffer,
                    Ok(()) | Err(codec::Error::OutputLimit { .. }) => {
                        return Err(Error::corrupt(offset, "a block decodes to the wrong size"));
                    }
                    Err(error @ codec::Error::OutOfMemory { .. }) => return Err(error.into()),
                    Err(cause) => return Err(Error::DamagedBlock { offset, cause }),
                }
            }
        };
        if crc32fast::hash(plain) != expected.kept_checksum() {
            return Err(Error::corrupt(offset, "a block's data fails its checksum"));
        }
        Ok(plain)
    }
}
