//! The entropy coders of a column's bin numbers.

use alloc::{boxed::Box, vec::Vec};

use codec::{memory, varint};
use entropy_arith::arith::{Arith, Options};
use entropy_arith::range::Range;
use entropy_arith::rans::Rans;

use crate::{Codec, Effort, Error, Output, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coder {
    /// The fastest by far, but its 32 states take 128 bytes.
    Rans = 0,
    Range = 1,
    Adaptive = 2,
    /// Adaptive, in the context of the last bin.
    InContext = 3,
}

impl Coder {
    const ALL: [Self; 4] = [Self::Rans, Self::Range, Self::Adaptive, Self::InContext];

    fn codec(self) -> Result<Box<dyn Codec>> {
        Ok(match self {
            Self::Rans => Box::new(Rans::default()),
            Self::Range => Box::new(Range::default()),
            Self::Adaptive => Box::new(Arith::default()),
            Self::InContext => Box::new(Arith::new(Options::default().with_order(1)?)),
        })
    }

    /// Appends the number of the coder that suits `symbols`, and its sized stream.
    pub(super) fn write_best(
        symbols: &[u8],
        effort: Effort,
        output: &mut Output<'_>,
    ) -> Result<()> {
        /// A slower coder must save a byte for so many symbols.
        const SYMBOLS_PER_BYTE: usize = 256;

        let mut best = (Self::Rans, Self::Rans.codec()?.compress(symbols)?);
        let slower = if effort == Effort::Fast { &Self::ALL[1..2] } else { &Self::ALL[1..] };
        let margin = if effort == Effort::Fast { symbols.len() / SYMBOLS_PER_BYTE } else { 0 };
        for &coder in slower {
            let coded = coder.codec()?.compress(symbols)?;
            if coded.len() + margin < best.1.len() {
                best = (coder, coded);
            }
        }
        output.push(best.0 as u8)?;
        varint::write_sized(output, &best.1)
    }

    pub(super) fn read(input: &[u8], at: &mut usize, len: usize) -> Result<Vec<u8>> {
        let unknown =
            Error::corrupt(*at, "the coder of bins is unknown, and may need a newer decoder");
        let coder = Self::ALL.get(usize::from(varint::take(input, at, 1)?[0])).ok_or(unknown)?;
        let coded = varint::read_sized(input, at)?;
        let mut symbols = memory::filled(0, len)?;
        Output::fill_exactly(&mut symbols, |output| coder.codec()?.decode(coded, output))
            .map_err(|error| error.shifted((*at - coded.len()) as u64))?;
        Ok(symbols)
    }
}
