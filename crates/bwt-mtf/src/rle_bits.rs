//! Run lengths over bits, the top bit of a byte first. Runs alternate, starting with zeros, and
//! go in fields of k bits; the largest field means that the run goes on.

use bitio::{BitReader, BitWriter, Msb};
use codec::varint;

use crate::{Codec, Error, Output, Result};

/// The codec's settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    bits: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { bits: 4 }
    }
}

impl Options {
    /// Sets the width of a field. The default is 4.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless `bits` is 1 to 16.
    pub const fn with_bits(self, bits: u32) -> Result<Self> {
        if matches!(bits, 1..=16) {
            Ok(Self { bits })
        } else {
            Err(Error::invalid_option("bits", "1 to 16"))
        }
    }

    const fn goes_on(self) -> u64 {
        (1 << self.bits) - 1
    }
}

/// The lengths of the runs in the first `bits` bits of `input`. Only the first can be zero.
pub fn runs(input: &[u8], bits: u64) -> impl Iterator<Item = u64> {
    let mut reader = BitReader::<Msb, _>::new(input);
    let bits = bits.min(8 * input.len() as u64);
    [false, true].into_iter().cycle().map_while(move |ones| {
        let left = Some(bits - reader.position()).filter(|&left| left > 0)?;
        if ones { reader.count_ones(left) } else { reader.count_zeros(left) }.ok()
    })
}

/// The fields that stand for a run.
pub fn fields(run: u64, options: Options) -> impl Iterator<Item = u64> {
    let full = options.goes_on();
    (0..run / full).map(move |_| full).chain([run % full])
}

codec::one_liners!(RleBits);

/// Run lengths of bits in fields of one width, which suits sparse bitmaps.
///
/// ```
/// use bwt_mtf::{Codec, rle_bits::RleBits};
///
/// let plain = [0, 0, 0, 1].repeat(100);
/// let mut codec = RleBits::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), bwt_mtf::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct RleBits {
    options: Options,
}

impl RleBits {
    /// A codec with the given options.
    pub const fn new(options: Options) -> Self {
        Self { options }
    }
}

impl Codec for RleBits {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_mul(2 * self.options.bits as usize).saturating_add(2 + varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        varint::write(output, input.len() as u64)?;
        let mut writer = BitWriter::<Msb, _>::new(output);
        runs(input, u64::MAX)
            .flat_map(|run| fields(run, self.options))
            .try_for_each(|field| writer.write(field, self.options.bits))?;
        writer.finish().map(drop)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut start = 0;
        let mut left =
            (output.check_room(varint::read(input, &mut start)?)? as u64).saturating_mul(8);
        let mut reader = BitReader::<Msb, _>::new(input);
        let mut writer = BitWriter::<Msb, _>::new(output);
        reader.seek(8 * start as u64)?;
        let mut bit = false;
        while left > 0 {
            let field = reader.read(self.options.bits)?;
            left = left.checked_sub(field).ok_or(reader.corrupt("the runs exceed the length"))?;
            writer.write_run(bit, field)?;
            bit ^= field != self.options.goes_on();
        }
        writer.finish().map(|_| reader.bytes_read())
    }
}
