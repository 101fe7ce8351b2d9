//! The coders for whatever has no structure that we know: LZ77, block sorting with one of four models after it,
//! PPM, or context mixing.

use alloc::{borrow::Cow, boxed::Box, vec, vec::Vec};

use bwt_mtf::{bwt::Bwt, mtf::Mtf, rle::Rle};
use codec::Chain;
use entropy_arith::arith::Arith;
use huffman::Huffman;
use lz_huffman::LzHuffman;
use mixing::cm::Cm;
use weighted::mix::{self, Mix};

use super::mix_in_parts::MixInParts;
use crate::content::{has_many_digits, is_mostly_text};
use crate::{Codec, Effort, Output, Result, Threads};

/// The value is its number in a stream. Later coders take the numbers that follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum General {
    /// `bwt+mtf+rle+arith`.
    Ranks = 0,
    /// `bwt+weighted-mix`, at two of its efforts.
    FastMix = 1,
    Mix = 2,
    Cm = 3,
    Lz = 4,
    /// `bwt+mtf+rle+huffman`.
    HuffmanRanks = 5,
    /// It takes the place of [`Mix`](Self::Mix) for a short text.
    Ppm = 6,
    /// And this one for a long pool.
    MixInParts = 7,
}

impl General {
    pub(crate) const ALL: [Self; 8] = [
        Self::Ranks,
        Self::FastMix,
        Self::Mix,
        Self::Cm,
        Self::Lz,
        Self::HuffmanRanks,
        Self::Ppm,
        Self::MixInParts,
    ];

    pub(crate) const fn of(effort: Effort) -> Self {
        match effort {
            Effort::Fastest => Self::Lz,
            Effort::VeryFast => Self::HuffmanRanks,
            Effort::Faster => Self::Ranks,
            Effort::Fast => Self::FastMix,
            Effort::Normal => Self::Mix,
            Effort::Best => Self::Cm,
        }
    }

    pub(crate) const fn spec(self) -> &'static str {
        match self {
            Self::Ranks => "bwt+mtf+rle+arith",
            Self::FastMix => "bwt+weighted-mix:effort=fast",
            Self::Mix | Self::MixInParts => "bwt+weighted-mix",
            Self::Cm => "cm",
            Self::Lz => "lz-huffman:effort=normal",
            Self::HuffmanRanks => "bwt+mtf+rle+huffman",
            Self::Ppm => "ppm:order=6,memory=8M",
        }
    }

    const fn sorts(self) -> bool {
        !matches!(self, Self::Cm | Self::Lz | Self::Ppm)
    }

    /// The stages after the sort, if there is one.
    fn model(self) -> Vec<Box<dyn Codec + Send>> {
        match self {
            Self::Ranks => {
                vec![Box::new(Mtf::default()), Box::new(Rle::default()), Box::new(Arith::default())]
            }
            Self::FastMix => vec![Box::new(Mix::new(mix::Effort::Fast))],
            Self::Mix => vec![Box::new(Mix::new(mix::Effort::Normal))],
            Self::MixInParts => vec![Box::new(MixInParts::default())],
            Self::Cm => vec![Box::new(Cm::default())],
            Self::Ppm => vec![Box::new(short_text_coder())],
            Self::Lz => vec![Box::new(LzHuffman::new(lz_huffman::Effort::Normal))],
            Self::HuffmanRanks => vec![
                Box::new(Mtf::default()),
                Box::new(Rle::default()),
                Box::new(Huffman::default()),
            ],
        }
    }

    pub(crate) fn codec(self, threads: Threads) -> Chain {
        let mut stages = self.model();
        if self.sorts() {
            stages.insert(0, Box::new(Bwt::default()));
        }
        let mut chain = Chain::new(stages);
        chain.set_threads(threads);
        chain
    }

    /// The most bytes that [`compress_suitably`](Self::compress_suitably) makes of `len`.
    pub(crate) fn compress_bound(self, len: usize) -> usize {
        let coder = if self == Self::Mix { Self::MixInParts } else { self };
        coder.codec(Threads::ONE).compress_bound(len)
    }

    /// The stream of `pool` from this coder, or from one that takes its place, with the coder that it was.
    pub(crate) fn compress_suitably(
        self,
        pool: Cow<'_, [u8]>,
        threads: Threads,
    ) -> Result<(Self, Vec<u8>)> {
        /// Beyond this, block sorting catches up, and the model would fill its memory.
        const MAX_SHORT_LEN: usize = 512 << 10;
        /// Up to this length, both are tried on any text, which takes a millisecond or two.
        const MAX_TRIED_LEN: usize = 8 << 10;
        /// But up to this, block sorting never makes up for its header, and would take most of the time.
        const MAX_UNTRIED_LEN: usize = 640;

        if self != Self::Mix {
            return Ok((self, self.compress(pool, threads)?));
        }
        // PPM pays for every byte of a long repeat.
        if pool.len() <= MAX_SHORT_LEN && is_mostly_text(&pool) && !is_repetitive(&pool)? {
            let predicted = (Self::Ppm, Self::Ppm.compress((*pool).into(), threads)?);
            if pool.len() > MAX_UNTRIED_LEN && (pool.len() <= MAX_TRIED_LEN || !has_words(&pool)) {
                let sorted = (self, self.compress(pool, threads)?);
                return Ok(core::cmp::min_by_key(sorted, predicted, |(_, stream)| stream.len()));
            } else if predicted.1.len() < pool.len() {
                return Ok(predicted);
            }
        }
        let sorted = sort(pool, threads)?;
        let coder = if MixInParts::cuts(sorted.len()) { Self::MixInParts } else { self };
        Ok((coder, coder.compress_sorted(&sorted, threads)?))
    }

    /// What [`codec`](Self::codec) makes of `pool`, which is freed as early as it can be.
    pub(crate) fn compress(self, pool: Cow<'_, [u8]>, threads: Threads) -> Result<Vec<u8>> {
        if self.sorts() {
            self.compress_sorted(&sort(pool, threads)?, threads)
        } else {
            self.codec(threads).compress(&pool)
        }
    }

    fn compress_sorted(self, sorted: &[u8], threads: Threads) -> Result<Vec<u8>> {
        let mut model = Chain::new(self.model());
        model.set_threads(threads);
        model.compress(sorted)
    }
}

fn sort(pool: Cow<'_, [u8]>, threads: Threads) -> Result<Vec<u8>> {
    let mut bwt = Bwt::default();
    bwt.set_threads(threads);
    Output::collect(usize::MAX, |output| bwt.encode_owned(pool, output))
}

/// Its options are part of the format.
fn short_text_coder() -> impl Codec + Send {
    const ORDER: usize = 6;
    const MEMORY: usize = 8 << 20;

    let mut options = ppm::Options::default().with_order(ORDER).expect("the order is valid");
    options.memory = ppm::Memory::new(MEMORY as _).expect("the size is valid");
    ppm::Coder::new(ppm::Model::new(options))
}

/// Whether `text` is prose or source code, on which PPM can be trusted to win. On digits and genes its long contexts only mislead it.
fn has_words(text: &[u8]) -> bool {
    /// One byte in so many is a space.
    const MAX_SPACING: usize = 16;

    text.iter().filter(|&&byte| byte == b' ').count() > text.len() / MAX_SPACING
        && !has_many_digits(text)
}

/// Whether a good share of `text` consists of strings that are longer than PPM's contexts, and have come before.
fn is_repetitive(text: &[u8]) -> Result<bool> {
    const STRING_LEN: usize = 24;
    const SLOT_BITS: u32 = 14;
    /// On web pages and source code, block sorting wins from about 40 % on.
    const MAX_PERCENT: usize = 30;
    /// One string in so many is looked at, chosen by its first bytes so that its repeats are too.
    const SPACING: u8 = 16;

    let mut latest = codec::memory::filled(0u16, 1 << SLOT_BITS)?;
    let mut strings = 0;
    let mut repeats = 0;
    for string in text.array_windows::<STRING_LEN>().filter(|string| {
        (string[0] ^ string[1].rotate_left(3) ^ string[2].rotate_left(5)) % SPACING == 0
    }) {
        let words = string.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
        let hash = words.fold(0, |hash: u64, word| {
            (hash.rotate_left(29) ^ word).wrapping_mul(codec::hashing::MULTIPLIER_64)
        });
        let check = (hash >> 32) as u16;
        strings += 1;
        repeats += usize::from(
            core::mem::replace(&mut latest[(hash >> (u64::BITS - SLOT_BITS)) as usize], check)
                == check,
        );
    }
    Ok(100 * repeats > MAX_PERCENT * strings)
}
