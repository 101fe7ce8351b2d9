//! The coders for the pools of machine code, and of other data with near repeats.

use lz_huffman::{Effort, LzHuffman};
use mixing::cm::Cm;

use super::general::General;
use super::near_repeats::{self, Alignment};
use crate::{Codec, Error, Output, Result, Threads};

/// The first byte of a pool's stream names its coder. Only version 0.1.1 writes the first.
const WHOLE_NEAR_REPEATS: u8 = 0;
const LZ_HUFFMAN: u8 = 1;
const CM: u8 = 2;
const NEAR_REPEATS: u8 = 3;

/// Appends the stream of `pool`, from the coder that is about as fast as `general`.
pub(crate) fn encode(
    general: General,
    alignment: Alignment,
    pool: &[u8],
    threads: Threads,
    output: &mut Output<'_>,
) -> Result<()> {
    match general {
        General::Lz | General::HuffmanRanks | General::Ranks | General::FastMix => {
            output.push(LZ_HUFFMAN)?;
            LzHuffman::new(Effort::Normal).encode(pool, output)
        }
        General::Mix | General::Ppm | General::MixInParts => {
            output.push(NEAR_REPEATS)?;
            near_repeats::encode(alignment, pool, threads, output)
        }
        General::Cm => {
            output.push(CM)?;
            Cm::default().encode(pool, output)
        }
    }
}

/// Fills `pool`. Context mixing takes far more memory than the others, so only a stream whose `general` coder does too
/// may use it.
pub(crate) fn decode(
    general: General,
    alignment: Alignment,
    coded: &[u8],
    threads: Threads,
    pool: &mut [u8],
) -> Result<()> {
    let (&coder, rest) = coded.split_first().ok_or(Error::truncated(0))?;
    match coder {
        NEAR_REPEATS => near_repeats::decode(alignment, rest, threads, pool),
        WHOLE_NEAR_REPEATS => near_repeats::decode_whole(alignment, rest, pool),
        LZ_HUFFMAN => {
            Output::fill_exactly(pool, |output| LzHuffman::default().decode(rest, output))
        }
        CM if general == General::Cm => {
            Output::fill_exactly(pool, |output| Cm::default().decode(rest, output))
        }
        _ => return Err(Error::corrupt(0, "the coder is unknown, and may need a newer decoder")),
    }
    .map_err(|error| error.shifted(1))
}
