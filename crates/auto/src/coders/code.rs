//! The coders for the pools of machine code, and of other data with near repeats.

use lz_huffman::{Effort, LzHuffman};
use mixing::cm::Cm;

use super::general::General;
use super::near_repeats::{self, Alignment};
use crate::{Codec, Error, Output, Result, Threads};

/// The value is the first byte of a pool's stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Coder {
    /// Only version 0.1.1 writes it.
    WholeNearRepeats = 0,
    LzHuffman = 1,
    Cm = 2,
    NearRepeats = 3,
}

/// Appends the stream of `pool`, from the coder that is about as fast as `general`.
pub(crate) fn encode(
    general: General,
    alignment: Alignment,
    pool: &[u8],
    threads: Threads,
    output: &mut Output<'_>,
) -> Result<()> {
    let coder = match general {
        General::Lz | General::HuffmanRanks | General::Ranks | General::FastMix => Coder::LzHuffman,
        General::Mix | General::Ppm | General::MixInParts => Coder::NearRepeats,
        General::Cm => Coder::Cm,
    };
    output.push(coder as u8)?;
    match coder {
        Coder::NearRepeats | Coder::WholeNearRepeats => {
            near_repeats::encode(alignment, pool, threads, output)
        }
        Coder::LzHuffman => LzHuffman::new(Effort::Normal).encode(pool, output),
        Coder::Cm => Cm::default().encode(pool, output),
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
    let (&number, rest) = coded.split_first().ok_or(Error::truncated(0))?;
    let coder = [Coder::WholeNearRepeats, Coder::LzHuffman, Coder::Cm, Coder::NearRepeats]
        .into_iter()
        .find(|&coder| coder as u8 == number);
    match coder {
        Some(Coder::NearRepeats) => near_repeats::decode(alignment, rest, threads, pool),
        Some(Coder::WholeNearRepeats) => near_repeats::decode_whole(alignment, rest, pool),
        Some(Coder::LzHuffman) => {
            Output::fill_exactly(pool, |output| LzHuffman::default().decode(rest, output))
        }
        Some(Coder::Cm) if general == General::Cm => {
            Output::fill_exactly(pool, |output| Cm::default().decode(rest, output))
        }
        _ => return Err(Error::corrupt(0, "the coder is unknown, and may need a newer decoder")),
    }
    .map_err(|error| error.shifted(1))
}
