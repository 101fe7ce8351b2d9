//! What it takes to write a scan again, beside its coefficients. `docs/formats/rejpeg.md` is the specification.

use alloc::vec::Vec;

use codec::memory::{extend, push};
use codec::varint;

use crate::file::Scan;
use crate::scan::{Fraction, Quirk, Quirks, Reader, State};
use crate::{Error, Output, Result};

pub(crate) const MISFIT: Error = Error::corrupt(0, "the coefficients do not fit their file");

/// The notes on one scan.
#[derive(Debug, Default)]
pub(crate) struct Notes<'a> {
    /// How many MCUs are sound.
    pub(crate) mcus: usize,
    pub(crate) quirks: Quirks,
    /// The bits that fill their last byte, and the bytes after it.
    pub(crate) padding: u8,
    pub(crate) rest: &'a [u8],
}

impl<'a> Notes<'a> {
    /// For a scan of which nothing is modelled.
    pub(crate) fn raw(data: &'a [u8]) -> Self {
        Self { rest: data, ..Self::default() }
    }

    /// For a scan that is sound as far as `reader` has got.
    pub(crate) fn up_to(reader: &Reader<'a>, mut quirks: Quirks) -> Self {
        quirks.retain(|&(block, _)| block < reader.blocks());
        let (padding, rest) = reader.rest();
        Self { mcus: reader.state.mcus, quirks, padding, rest }
    }

    pub(crate) fn write(&self, output: &mut Output<'_>) -> Result<()> {
        varint::write(output, self.mcus as u64)?;
        output.push(self.padding)?;
        varint::write_sized(output, self.rest)?;
        varint::write(output, self.quirks.len() as u64)?;
        let mut last = 0;
        for (block, quirk) in &self.quirks {
            let kind = match *quirk {
                Quirk::NoRestart => 0,
                Quirk::Restart { .. } => 1,
                Quirk::OtherRun => 2,
                Quirk::ZeroRuns(count) => 2 + u64::from(count),
            };
            varint::write(
                output,
                ((block - core::mem::replace(&mut last, *block)) as u64) << KIND_BITS | kind,
            )?;
            if let Quirk::Restart { padding, bytes } = quirk {
                output.push(*padding)?;
                varint::write_sized(output, bytes)?;
            }
        }
        Ok(())
    }

    /// Reads those of `scan`. If that is `None`, nothing of it is modelled.
    pub(crate) fn read(input: &'a [u8], at: &mut usize, scan: Option<&Scan>) -> Result<Self> {
        let mcus =
            varint::read_at_most(input, at, scan.map_or(0, |scan| scan.columns * scan.rows))?;
        let padding = varint::take(input, at, 1)?[0];
        let rest = varint::read_sized(input, at)?;
        let mut quirks = Vec::new();
        let mut block = 0usize;
        for _ in 0..varint::read_at_most(input, at, MAX_QUIRKS)? {
            let field = varint::read(input, at)?;
            block = usize::try_from(field >> KIND_BITS)
                .ok()
                .and_then(|step| block.checked_add(step))
                .ok_or(MISFIT)?;
            let quirk = match field as u8 % (1 << KIND_BITS) {
                0 => Quirk::NoRestart,
                1 => {
                    let padding = varint::take(input, at, 1)?[0];
                    let mut bytes = Vec::new();
                    extend(&mut bytes, varint::read_sized(input, at)?)?;
                    Quirk::Restart { padding, bytes }
                }
                2 => Quirk::OtherRun,
                kind @ 3..=6 => Quirk::ZeroRuns(kind - 2),
                _ => return Err(MISFIT),
            };
            push(&mut quirks, (block, quirk))?;
        }
        Ok(Self { mcus, quirks, padding, rest })
    }
}

/// A block has room for four needless runs of zeros, so there are seven kinds of quirk.
const KIND_BITS: u32 = 3;
/// No real writer has so many in a scan. They take about 2 MB.
pub(crate) const MAX_QUIRKS: usize = 50_000;

/// Writes where a part of a sequential scan starts, apart from its number of MCUs.
pub(crate) fn write_start(state: State, taken: Fraction, output: &mut Output<'_>) -> Result<()> {
    output.extend(&[
        1 << taken.len | taken.bits,
        state.restarts << 1 | u8::from(state.pads_with_zeros),
    ])?;
    state.dc.into_iter().try_for_each(|dc| varint::write(output, varint::zigzag(dc.into())))
}

pub(crate) fn read_start(input: &[u8], at: &mut usize, mcus: usize) -> Result<(State, Fraction)> {
    let fields = varint::take(input, at, 2)?;
    let len = fields[0].checked_ilog2().ok_or(MISFIT)?;
    let mut state =
        State { mcus, dc: [0; _], restarts: fields[1] >> 1, pads_with_zeros: fields[1] & 1 == 1 };
    for dc in &mut state.dc {
        *dc = varint::unzigzag(varint::read(input, at)?) as i16;
    }
    Ok((state, Fraction { bits: fields[0] ^ 1 << len, len }))
}
