//! The trait of a method that codes a whole buffer at a time.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use crate::{Ending, Error, Output, Result, Warning, parallel::Threads};

/// A compression method with its options and its reusable state.
///
/// Callers use the `compress` and `decompress` families; a method implements
/// [`encode`](Self::encode), [`decode`](Self::decode) and
/// [`compress_bound`](Self::compress_bound). Each call starts afresh, also after an error, so
/// one value serves any number of inputs.
pub trait Codec {
    /// The most bytes that compressing `len` bytes can give.
    fn compress_bound(&self, len: usize) -> usize;

    /// Appends the coded form of `input` to `output`.
    ///
    /// # Errors
    /// [`Error::OutputLimit`] if it does not fit, [`Error::TooLarge`] or
    /// [`Error::InvalidInput`] if the method cannot take `input`, and [`Error::OutOfMemory`].
    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()>;

    /// Decodes the stream `input` into `output`, which is empty.
    ///
    /// # Errors
    /// [`Error::Truncated`] or [`Error::Corrupt`] for damage that the format reveals, or for data
    /// after the stream that its [`ending`](Self::ending) does not allow;
    /// [`Error::OutputLimit`] if the data does not fit, and [`Error::OutOfMemory`].
    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()>;

    /// Decodes the stream that `input` starts with into `output`, which is empty, and returns the
    /// stream's length. That is all of `input`, unless the stream's [`ending`](Self::ending) shows.
    ///
    /// # Errors
    /// As for [`decode`](Self::decode), whatever follows the stream.
    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        self.decode(input, output).map(|()| input.len())
    }

    /// How this codec's streams end.
    fn ending(&self) -> Ending {
        Ending::Unmarked
    }

    /// What is in doubt about the stream that this codec decoded last. A one-pass method tells that through its
    /// [resumable decoder](crate::Resumable::warning) instead.
    fn last_warning(&self) -> Option<Warning> {
        None
    }

    /// Like [`decode`](Self::decode), when the data is known to be exactly as long as the limit
    /// of `output`. Formats whose files give the size stop there, and need no end mark.
    ///
    /// # Errors
    /// As for [`decode`](Self::decode); a stream that ends early is [`Error::Truncated`].
    fn decode_exact(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.decode(input, output)?;
        if output.room() == 0 { Ok(()) } else { Err(Error::truncated(input.len())) }
    }

    /// Allows later calls to use several threads. The coded bytes never depend on it, and most
    /// methods ignore it.
    fn set_threads(&mut self, threads: Threads) {
        let _ = threads;
    }

    /// Compresses `input` into `output`, and returns the coded length. The rest of `output`
    /// may be overwritten.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    fn compress_into(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize> {
        let mut output = Output::fixed(output);
        self.encode(input, &mut output).map(|()| output.len())
    }

    /// Decompresses `input` into `output`, and returns the plain length. The rest of `output`
    /// may be overwritten.
    ///
    /// # Errors
    /// As for [`decode`](Self::decode).
    fn decompress_into(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize> {
        let mut output = Output::fixed(output);
        self.decode(input, &mut output).map(|()| output.len())
    }

    /// Compresses `input` into a new vector.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    #[cfg(feature = "alloc")]
    fn compress(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        Output::collect(usize::MAX, |output| self.encode(input, output))
    }

    /// Decompresses `input` into a new vector of at most `limit` bytes.
    ///
    /// # Errors
    /// As for [`decode`](Self::decode).
    #[cfg(feature = "alloc")]
    fn decompress(&mut self, input: &[u8], limit: usize) -> Result<Vec<u8>> {
        Output::collect(limit, |output| self.decode(input, output))
    }

    /// Decompresses the stream that `input` starts with, to at most `limit` bytes, and returns them with what follows it.
    ///
    /// # Errors
    /// As for [`decode_first`](Self::decode_first).
    #[cfg(feature = "alloc")]
    fn decompress_first<'a>(
        &mut self,
        input: &'a [u8],
        limit: usize,
    ) -> Result<(Vec<u8>, &'a [u8])> {
        let mut len = 0;
        let plain = Output::collect(limit, |output| {
            self.decode_first(input, output).map(|found| len = found)
        })?;
        Ok((plain, &input[len..]))
    }

    /// Decompresses `input` into a new vector of exactly `size` bytes.
    ///
    /// # Errors
    /// As for [`decode_exact`](Self::decode_exact).
    #[cfg(feature = "alloc")]
    fn decompress_exact(&mut self, input: &[u8], size: usize) -> Result<Vec<u8>> {
        Output::collect(size, |output| self.decode_exact(input, output))
    }
}

/// Implements [`Codec`] for a pointer to one.
macro_rules! forward_codec {
    ($pointer:ty) => {
        impl<C: Codec + ?Sized> Codec for $pointer {
            fn compress_bound(&self, len: usize) -> usize {
                (**self).compress_bound(len)
            }

            fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
                (**self).encode(input, output)
            }

            fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
                (**self).decode(input, output)
            }

            fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
                (**self).decode_first(input, output)
            }

            fn ending(&self) -> Ending {
                (**self).ending()
            }

            fn last_warning(&self) -> Option<Warning> {
                (**self).last_warning()
            }

            fn decode_exact(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
                (**self).decode_exact(input, output)
            }

            fn set_threads(&mut self, threads: Threads) {
                (**self).set_threads(threads);
            }

            fn compress_into(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize> {
                (**self).compress_into(input, output)
            }

            fn decompress_into(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize> {
                (**self).decompress_into(input, output)
            }

            #[cfg(feature = "alloc")]
            fn compress(&mut self, input: &[u8]) -> Result<Vec<u8>> {
                (**self).compress(input)
            }

            #[cfg(feature = "alloc")]
            fn decompress(&mut self, input: &[u8], limit: usize) -> Result<Vec<u8>> {
                (**self).decompress(input, limit)
            }

            #[cfg(feature = "alloc")]
            fn decompress_exact(&mut self, input: &[u8], size: usize) -> Result<Vec<u8>> {
                (**self).decompress_exact(input, size)
            }
        }
    };
}

forward_codec!(&mut C);
#[cfg(feature = "alloc")]
forward_codec!(alloc::boxed::Box<C>);
