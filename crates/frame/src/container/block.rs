//! One block: its header, and the coding of its data.

use alloc::{boxed::Box, vec::Vec};

use codec::{Codec, Output, varint};
use methods::cutting::Cut;

use super::{Block, take};
use crate::limits::MAX_BLOCK_SIZE;
use crate::{Error, Pipeline, Result, Threads};

/// How a block holds its data. The value is the block's first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlockKind {
    Coded = 0xC1,
    Stored = 0xD2,
}

/// What encoding a block yields, beside its payload.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coded {
    pub(crate) kind: BlockKind,
    pub(crate) plain_len: usize,
    pub(crate) payload_len: usize,
    /// The CRC-32 of the plain data.
    pub(crate) checksum: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct BlockHeader {
    /// How many plain bytes of the frame come before the block.
    pub(crate) start: u64,
    pub(crate) data: Coded,
}

impl BlockHeader {
    pub(crate) const MAX_LEN: usize =
        1 + varint::MAX_LEN + 2 * varint::len(MAX_BLOCK_SIZE as u64) + 4 + 2;

    pub(super) fn to_bytes(self) -> Vec<u8> {
        let Coded { kind, plain_len, payload_len, checksum } = self.data;
        let mut bytes = Vec::with_capacity(Self::MAX_LEN);
        bytes.push(kind as u8);
        bytes.extend(varint::bytes(self.start).chain(varint::bytes(plain_len as u64)));
        if kind == BlockKind::Coded {
            bytes.extend(varint::bytes(payload_len as u64));
        }
        bytes.extend(checksum.to_le_bytes());
        bytes.extend(header_check(&bytes));
        bytes
    }

    /// Reads the header at the start of `input`, and returns it with its length.
    pub(crate) fn read(input: &[u8]) -> codec::Result<(Self, usize)> {
        let mut at = 0;
        let [tag] = take(input, &mut at)?;
        let kind =
            [BlockKind::Coded, BlockKind::Stored].into_iter().find(|&kind| kind as u8 == tag);
        let kind = kind.ok_or(codec::Error::corrupt(0, "neither a block nor the end mark"))?;
        let start = varint::read(input, &mut at)?;
        let plain_len = varint::read(input, &mut at)?;
        let payload_len = match kind {
            BlockKind::Coded => varint::read(input, &mut at)?,
            BlockKind::Stored => plain_len,
        };
        let checksum = u32::from_le_bytes(take(input, &mut at)?);
        if header_check(&input[..at]) != take(input, &mut at)? {
            return Err(codec::Error::corrupt(0, "a block header fails its checksum"));
        }
        if plain_len > MAX_BLOCK_SIZE as u64 {
            let limit = MAX_BLOCK_SIZE as u64;
            return Err(codec::Error::TooLarge { what: "a block's size in bytes", limit });
        }
        if plain_len == 0 || payload_len > plain_len {
            return Err(codec::Error::corrupt(0, "a block's sizes are impossible"));
        }
        let plain_len = plain_len as usize;
        let payload_len = payload_len as usize;
        Ok((Self { start, data: Coded { kind, plain_len, payload_len, checksum } }, at))
    }
}

fn header_check(header: &[u8]) -> [u8; 2] {
    (crc32fast::hash(header) as u16).to_le_bytes()
}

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
            _ if is_noise => Err(output.limit_error()),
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
        Ok(Coded { kind, plain_len: plain.len(), payload_len, checksum: crc32fast::hash(plain) })
    }

    /// Checks a block, and returns its data: `payload` itself if stored, or else all of `buffer`.
    pub(crate) fn decode<'a>(
        &mut self,
        block: &Block,
        threads: Threads,
        payload: &'a [u8],
        buffer: &'a mut Vec<u8>,
    ) -> Result<&'a [u8]> {
        let expected = block.header.data;
        let offset = block.payload_offset;
        let plain = match expected.kind {
            BlockKind::Stored => payload,
            BlockKind::Coded => {
                let mut output = Output::growing(buffer, expected.plain_len);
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
        if crc32fast::hash(plain) != expected.checksum {
            return Err(Error::corrupt(offset, "a block's data fails its checksum"));
        }
        Ok(plain)
    }
}
