//! Five ways to decode one [`Code`](crate::Code), which trade memory for speed. For n symbols:
//!
//! | Decoder | Bytes, about | Steps for a symbol |
//! |---|---|---|
//! | [`Tree`] | 8n | one for each bit |
//! | [`FirstCode`] | 4n | one for each bit, with no pointers |
//! | [`Skeleton`] | 4n and a small tree | one for each bit until the length is known |
//! | [`Skeleton::reduced`] | 4n and a smaller tree | fewer still, and a comparison |
//! | [`Table`] | 8 KiB, and 16 for each long codeword | one; a search for a long codeword |
//!
//! [`Table`] is the fastest by far. The repository's `docs/benchmarks/huffman.md` has figures.

mod first_code;
mod skeleton;
mod table;
mod tree;

use bitio::{BitOrder, BitReader, Source};
pub use first_code::FirstCode;
pub use skeleton::Skeleton;
pub use table::Table;
pub use tree::Tree;

/// Reads codewords.
pub trait Decoder {
    /// The symbol and the length of the codeword at the top of `window`, if there is one.
    fn look_up(&self, window: u64) -> Option<(u32, u32)>;

    /// The bytes that its tables take.
    fn memory(&self) -> usize;

    /// Reads a symbol.
    ///
    /// # Errors
    /// [`Truncated`](crate::Error::Truncated); [`Corrupt`](crate::Error::Corrupt) for bits that an
    /// incomplete code gives no meaning; and those of the source.
    #[inline(always)]
    fn read<O: BitOrder, S: Source>(
        &self,
        reader: &mut BitReader<O, S>,
    ) -> Result<usize, S::Error> {
        reader.refill_for(0)?;
        loop {
            let window = reader.window();
            let found = self.look_up(if O::MSB_FIRST { window } else { window.reverse_bits() });
            let held = reader.buffered();
            if let Some((symbol, length)) = found
                && length <= held
            {
                reader.consume(length);
                return Ok(symbol as usize);
            }
            // A live source is asked for no more than the codeword needs.
            core::hint::cold_path();
            reader.refill_for(held + 1)?;
            match found {
                _ if reader.buffered() > held => {}
                None if held > 0 => return Err(reader.corrupt("the bits are no codeword").into()),
                _ => return Err(reader.truncated().into()),
            }
        }
    }
}
