//! The free functions that every method's module offers.

/// Defines `compress`, `decompress`, `compress_into`, `decompress_into` and `compress_bound` for
/// the `Default` value of a [`Codec`](crate::Codec) type.
///
/// An attribute after the type goes on the two functions that allocate.
#[macro_export]
macro_rules! one_liners {
    ($codec:ty $(, #[$allocating:meta])?) => {
        /// Compresses `input` with the default options.
        ///
        /// # Errors
        /// If `input` is beyond the method's limits, or memory runs out.
        $(#[$allocating])?
        pub fn compress(input: &[u8]) -> $crate::Result<$crate::__Vec<u8>> {
            $crate::Codec::compress(&mut <$codec>::default(), input)
        }

        /// Decompresses `input`, written with the default options, to at most `limit` bytes.
        ///
        /// # Errors
        /// If `input` is truncated or corrupt, holds more than `limit` bytes, or memory runs out.
        $(#[$allocating])?
        pub fn decompress(input: &[u8], limit: usize) -> $crate::Result<$crate::__Vec<u8>> {
            $crate::Codec::decompress(&mut <$codec>::default(), input, limit)
        }

        /// Compresses `input` into `output` with the default options, and returns the length.
        ///
        /// # Errors
        /// If `output` is too short (see [`compress_bound`]), `input` is beyond the method's
        /// limits, or memory runs out.
        pub fn compress_into(input: &[u8], output: &mut [u8]) -> $crate::Result<usize> {
            $crate::Codec::compress_into(&mut <$codec>::default(), input, output)
        }

        /// Decompresses `input`, written with the default options, into `output`, and returns
        /// the length.
        ///
        /// # Errors
        /// If `input` is truncated or corrupt, `output` is too short, or memory runs out.
        pub fn decompress_into(input: &[u8], output: &mut [u8]) -> $crate::Result<usize> {
            $crate::Codec::decompress_into(&mut <$codec>::default(), input, output)
        }

        /// The most bytes that compressing `len` bytes with the default options can give.
        pub fn compress_bound(len: usize) -> usize {
            $crate::Codec::compress_bound(&<$codec>::default(), len)
        }
    };
}
