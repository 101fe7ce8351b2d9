//! The checksums: CRC-32 with the highest bit first for a block, and a fold of those for the stream.
//!
//! That CRC is the mirror image of gzip's, so mirroring each byte lets the same fast routine compute it.

use codec::cpu::accelerated;

/// The bytes mirrored at once: few enough for the stack, and enough for the CRC's widest loop.
const PIECE: usize = 1024;

#[derive(Clone, Debug, Default)]
pub(crate) struct BlockChecksum(crc32fast::Hasher);

impl BlockChecksum {
    pub(crate) fn update(&mut self, bytes: &[u8]) {
        let mut mirrored = [0; PIECE];
        for piece in bytes.chunks(PIECE) {
            accelerated(
                #[inline(always)]
                || {
                    mirrored
                        .iter_mut()
                        .zip(piece)
                        .for_each(|(image, byte)| *image = byte.reverse_bits());
                },
            );
            self.0.update(&mirrored[..piece.len()]);
        }
    }

    pub(crate) fn finish(self) -> u32 {
        self.0.finalize().reverse_bits()
    }
}

/// The stream's checksum after one more block.
pub(crate) const fn fold(stream: u32, block: u32) -> u32 {
    stream.rotate_left(1) ^ block
}

#[test]
fn the_published_check_value() {
    let mut checksum = BlockChecksum::default();
    checksum.update(b"123456789");
    assert_eq!(checksum.finish(), 0xFC89_1918);
}
