//! The coders for whatever has no structure that we know: block sorting with one of three models after it, or context mixing.

use alloc::{borrow::Cow, boxed::Box, vec, vec::Vec};

use bwt_mtf::{bwt::Bwt, mtf::Mtf, rle::Rle};
use codec::Chain;
use entropy_arith::arith::Arith;
use mixing::cm::Cm;
use weighted::mix::{Effort, Mix};

use crate::{Codec, Output, Result, Threads};

/// The value is its number in a stream. Later coders take the numbers that follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum General {
    /// `bwt+mtf+rle+arith`.
    Ranks = 0,
    /// `bwt+weighted-mix`, at two of its efforts.
    FastMix = 1,
    Mix = 2,
    Cm = 3,
}

impl General {
    pub(crate) const ALL: [Self; 4] = [Self::Ranks, Self::FastMix, Self::Mix, Self::Cm];

    pub(crate) const fn spec(self) -> &'static str {
        match self {
            Self::Ranks => "bwt+mtf+rle+arith",
            Self::FastMix => "bwt+weighted-mix:effort=fast",
            Self::Mix => "bwt+weighted-mix",

            Self::Cm => "cm",
        }
    }

    /// The stages after the sort, if there is one.
    fn model(self) -> Vec<Box<dyn Codec + Send>> {
        match self {
            Self::Ranks => {
                vec![Box::new(Mtf::default()), Box::new(Rle::default()), Box::new(Arith::default())]
            }
            Self::FastMix => vec![Box::new(Mix::new(Effort::Fast))],
            Self::Mix => vec![Box::new(Mix::new(Effort::Normal))],

            Self::Cm => vec![Box::new(Cm::default())],
        }
    }

    pub(crate) fn codec(self, threads: Threads) -> Chain {
        let mut stages = self.model();
        if self != Self::Cm {
            stages.insert(0, Box::new(Bwt::default()));
        }
        let mut chain = Chain::new(stages);
        chain.set_threads(threads);
        chain
    }

    /// What [`codec`](Self::codec) makes of `pool`, which is freed as early as it can be.
    pub(crate) fn compress(self, pool: Cow<'_, [u8]>, threads: Threads) -> Result<Vec<u8>> {
        if self == Self::Cm {
            return Cm::default().compress(&pool);
        }
        let sorted =
            Output::collect(usize::MAX, |output| Bwt::default().encode_owned(pool, output))?;
        let mut model = Chain::new(self.model());
        model.set_threads(threads);
        model.compress(&sorted)
    }
}
