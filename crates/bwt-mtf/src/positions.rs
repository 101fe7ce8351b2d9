//! What BSTW and interval coding share: a length, and then positions in an integer code.

use bitio::{BitReader, BitWriter, Msb, SliceSource};
use codec::varint;
use intcodes::{AnyCode, Delta, Zeros};

use crate::{Error, Output, Result};

/// The code for positions. The default is Elias δ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) code: AnyCode<Zeros>,
}

impl Default for Options {
    fn default() -> Self {
        Self { code: AnyCode::Delta(Delta::default()) }
    }
}

impl Options {
    /// Sets the code. One with a bounded range makes the encoder fail on a position beyond it.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] for the second Fibonacci code, which is not prefix-free.
    pub const fn with_code(self, code: AnyCode<Zeros>) -> Result<Self> {
        match code {
            AnyCode::Fibonacci2(_) => Err(Error::invalid_option("code", "a prefix-free code")),
            _ => Ok(Self { code }),
        }
    }

    /// The size of `len` positions up to `max`, each with `extra` bits.
    pub(crate) fn bound(self, len: usize, max: u64, extra: u64) -> usize {
        // Lengths never fall as values rise, and no codeword is longer than this.
        let longest = intcodes::Code::length(&self.code, max).unwrap_or(intcodes::MAX_RUN + 65);
        len.saturating_mul((longest + extra).div_ceil(8) as usize).saturating_add(varint::MAX_LEN)
    }
}

pub(crate) fn write<'a, T>(
    steps: impl ExactSizeIterator<Item = T>,
    output: &mut Output<'a>,
    mut put: impl FnMut(&mut BitWriter<Msb, &mut Output<'a>>, T) -> Result<()>,
) -> Result<()> {
    varint::write(output, steps.len() as u64)?;
    let mut writer = BitWriter::new(output);
    for (at, step) in (0..).zip(steps) {
        put(&mut writer, step).map_err(|error| error.shifted(at))?;
    }
    writer.finish().map(drop)
}

pub(crate) fn read(
    input: &[u8],
    output: &mut Output<'_>,
    mut get: impl FnMut(&mut BitReader<Msb, SliceSource<'_>>, &[u8]) -> Result<u8>,
) -> Result<usize> {
    let mut start = 0;
    let len = output.check_room(varint::read(input, &mut start)?)?;
    let mut reader = BitReader::new(input);
    reader.seek(8 * start as u64)?;
    for _ in 0..len {
        let byte = get(&mut reader, output.written())?;
        output.push(byte)?;
    }
    Ok(reader.bytes_read())
}
