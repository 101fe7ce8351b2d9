//! The codes that came before Huffman's, as methods: the lengths, then the canonical codewords.

use alloc::vec::Vec;

use bitio::{BitReader, BitWriter, Msb};
use codec::varint;

use crate::decoders::{Decoder, Table};
use crate::{Code, Completeness, Error, Order, Output, Result, header};

/// The bits of a length in the header, since these codes have no small cap.
const LENGTH_WIDTH: u32 = 6;

fn encode(build: fn(&[u64]) -> Vec<u32>, input: &[u8], output: &mut Output<'_>) -> Result<()> {
    let lengths = build(&codec::histogram(input));
    let code = Code::new(&lengths, Order::ShortestFirst, Completeness::Optional)?;
    varint::write(output, input.len() as u64)?;
    header::write(&lengths, LENGTH_WIDTH, output)?;
    let mut writer = BitWriter::<Msb, _>::new(output);
    input.iter().try_for_each(|&byte| code.write(&mut writer, byte.into()))?;
    writer.finish().map(drop)
}

fn decode(input: &[u8], output: &mut Output<'_>) -> Result<usize> {
    let mut at = 0;
    let len = output.check_room(varint::read(input, &mut at)?)?;
    let code = Code::new(
        &header::read(input, &mut at, LENGTH_WIDTH)?,
        Order::ShortestFirst,
        Completeness::Optional,
    );
    let table = Table::new(&code.map_err(|_| Error::corrupt(at, "the lengths make no code"))?);
    // Every byte takes a bit, so the input vouches for the size.
    if len.div_ceil(8) > input.len() - at {
        return Err(Error::truncated(input.len()));
    }
    let mut reader = BitReader::<Msb, _>::new(input);
    reader.seek(8 * at as u64)?;
    output
        .claim(len)?
        .iter_mut()
        .try_for_each(|byte| table.read(&mut reader).map(|symbol| *byte = symbol as u8))?;
    Ok(reader.bytes_read())
}

macro_rules! method {
    ($module:ident, $codec:ident) => {
        #[doc = concat!("Bytes under [`lengths::", stringify!($module), "`](crate::lengths::", stringify!($module), ").")]
        pub mod $module {
            use crate::{Codec, Output, Result};

            codec::one_liners!($codec);

            /// One static code for the whole input, sent as its lengths. It has no options.
            #[derive(Clone, Debug, Default)]
            #[non_exhaustive]
            pub struct $codec;

            impl Codec for $codec {
                fn compress_bound(&self, len: usize) -> usize {
                    // The mean length is within a bit of the entropy.
                    let header = crate::header::max_len(super::LENGTH_WIDTH);
                    len.saturating_add(len / 8 + header + 1 + codec::varint::MAX_LEN)
                }

                fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
                    super::encode(crate::lengths::$module, input, output)
                }

                codec::marks_its_end!();

                fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
                    super::decode(input, output)
                }
            }
        }
    };
}

method!(shannon, Shannon);
method!(shannon_fano, ShannonFano);
