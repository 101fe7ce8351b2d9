//! The coding of the bytes that a block keeps.

use alloc::{boxed::Box, vec::Vec};

use codec::{Codec, Output, varint};
use methods::cutting::Cut;

use super::{Block, BlockKind, Coded, Role};
use crate::{Error, Pipeline, Result, Threads};

/// Codes blocks, and keeps the codec for as long as the pipeline stays the same.
#[derive(Default)]
pub(crate) struct BlockCoder {
    cached: Option<(Pipeline, Box<dyn Codec + Send>)>,
}

impl BlockCoder {
    fn codec(&mut self, pipeline: &Pipeline, threads: Threads) -> &mut dyn Codec {
        self.cached.take_if(|(cached, _)| cached != pipeline);
        let (_, codec) = self.cached.get_or_insert_with(|| (pipeline.clone(), pipeline.codec()));
        codec.set_threads(threads);
        &mut **codec
    }

    /// Codes `plain`, which is the block of `cut`, into the start of `buffer`, unless that would not shrink it.
    pub(crate) fn encode(
        &mut self,
        pipeline: &Pipeline,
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
        let outcome = match &mut cut.codec {
            _ if is_noise || plain.is_empty() => Err(output.limit_error()),
            Some(codec) => {
                codec.set_threads(threads);
                codec.encode(plain, &mut output)
            }
            None => self.codec(pipeline, threads).encode(plain, &mut output),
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
        threads: Threads,
        payload: &'a [u8],
        buffer: &'a mut Vec<u8>,
    ) -> Result<&'a [u8]> {
        let expected = block.header.data;
        let offset = block.payload_offset + expected.list_len() as u64;
        let payload = &payload[expected.list_len()..];
        let plain = match expected.kind {
            BlockKind::Stored => payload,
            BlockKind::Coded => {
                let mut output = Output::growing(buffer, expected.kept_len());
                match self.codec(&block.pipeline, threads).decode(payload, &mut output) {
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
