//! The bytes around a frame's payloads, and the running state that ties its blocks together.

use alloc::vec::Vec;

use super::{BlockHeader, Coded, Format, header};
use crate::{Dictionary, Pipeline};

pub(crate) const END_TAG: u8 = 0xE4;
pub(crate) const END_MARK_LEN: usize = 5;

/// Follows one frame from its header to its end mark. The reader keeps one too, to know what
/// the writer must have written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Composer {
    plain_len: u64,
    /// The CRC-32 of the blocks' checksums, which reveals a missing last block.
    chain: crc32fast::Hasher,
}

impl Composer {
    pub(crate) fn frame_header(
        pipeline: &Pipeline,
        format: Format,
        dictionary: Option<&Dictionary>,
    ) -> Vec<u8> {
        header::write(pipeline, format, dictionary.map(Dictionary::id))
    }

    /// The plain bytes in the blocks so far.
    pub(crate) fn plain_len(&self) -> u64 {
        self.plain_len
    }

    pub(crate) fn record(&mut self, data: Coded) {
        self.plain_len += data.plain_len as u64;
        self.chain.update(&data.checksum.to_le_bytes());
    }

    /// Records the next block, and returns its header.
    pub(crate) fn block_header(&mut self, data: Coded) -> Vec<u8> {
        let header = BlockHeader { start: self.plain_len, data };
        self.record(data);
        header.to_bytes()
    }

    pub(crate) fn end_mark(&self) -> [u8; END_MARK_LEN] {
        let [a, b, c, d] = self.chain.clone().finalize().to_le_bytes();
        [END_TAG, a, b, c, d]
    }
}
