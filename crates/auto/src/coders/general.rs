//! The coders for whatever has no structure that we know: LZ77, block sorting with one of four models after it, or
//! context mixing.

use alloc::{borrow::Cow, boxed::Box, vec, vec::Vec};

use bwt_mtf::{bwt::Bwt, mtf::Mtf, rle::Rle};
use codec::Chain;
use entropy_arith::arith::Arith;
use huffman::Huffman;
use lz_huffman::LzHuffman;
use mixing::cm::Cm;
use weighted::mix::{self, Mix};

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
}

impl General {
    pub(crate) const ALL: [Self; 6] =
        [Self::Ranks, Self::FastMix, Self::Mix, Self::Cm, Self::Lz, Self::HuffmanRanks];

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
            Self::Mix => "bwt+weighted-mix",
            Self::Cm => "cm",
            Self::Lz => "lz-huffman:effort=normal",
            Self::HuffmanRanks => "bwt+mtf+rle+huffman",
        }
    }

    const fn sorts(self) -> bool {
        !matches!(self, Self::Cm | Self::Lz)
    }

    /// The stages after the sort, if there is one.
    fn model(self) -> Vec<Box<dyn Codec + Send>> {
        match self {
            Self::Ranks => {
                vec![Box::new(Mtf::default()), Box::new(Rle::default()), Box::new(Arith::default())]
            }
            Self::FastMix => vec![Box::new(Mix::new(mix::Effort::Fast))],
            Self::Mix => vec![Box::new(Mix::new(mix::Effort::Normal))],
            Self::Cm => vec![Box::new(Cm::default())],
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

    /// What [`codec`](Self::codec) makes of `pool`, which is freed as early as it can be.
    pub(crate) fn compress(self, pool: Cow<'_, [u8]>, threads: Threads) -> Result<Vec<u8>> {
        if !self.sorts() {
            return self.codec(threads).compress(&pool);
        }
        let sorted =
            Output::collect(usize::MAX, |output| Bwt::default().encode_owned(pool, output))?;
        let mut model = Chain::new(self.model());
        model.set_threads(threads);
        model.compress(&sorted)
    }
}
