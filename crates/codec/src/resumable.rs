//! The traits of a one-pass method, whose core can stop and resume and does no I/O.

#[cfg(feature = "alloc")]
use alloc::{boxed::Box, vec::Vec};

use crate::{Codec, Output, Result, Warning, parallel::Threads};

/// Whether more input may follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// More may follow.
    Partial,
    /// This is all that remains.
    Last,
}

/// Why a coder returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It can do no more until input arrives. Never given for [`Input::Last`].
    NeedsInput,
    /// It has more to write once its output is taken.
    NeedsOutput,
    /// The stream is complete.
    Finished,
}

/// The outcome of [`Resumable::step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// How many input bytes the core has no further use for.
    pub consumed: usize,
    /// Why it returned.
    pub status: Status,
}

/// One direction of a one-pass method.
///
/// A core deals in whole tokens, and leaves buffering to its driver, `Stream`. Input that it
/// does not consume comes back at the front of the next call's, so it may leave a part of a
/// token, a look-ahead, or a window to search, as long as that amount is bounded. Output is
/// never refused in a stream; a decoder returns [`Status::NeedsOutput`] soon after
/// [`Output::pause_at`].
pub trait Resumable {
    /// Codes what it can of `input`. The result must not depend on how the input is split.
    ///
    /// # Errors
    /// As for [`Codec::encode`] or [`Codec::decode`], with offsets from the start of `input`.
    /// After an error the core needs a [`reset`](Self::reset).
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step>;

    /// Like a [`step`](Self::step) with more input to follow, but an encoder also writes what it holds back, if its
    /// format has a way to. The output so far then decodes to all the input so far.
    ///
    /// # Errors
    /// As for [`step`](Self::step).
    fn flush(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<Step> {
        self.step(input, Input::Partial, output)
    }

    /// Forgets the stream so far, and keeps the options.
    fn reset(&mut self);

    /// Allows a new or reset core to use several threads. The coded bytes never depend on it, and most cores ignore it.
    fn set_threads(&mut self, threads: Threads) {
        let _ = threads;
    }

    /// Whether any step or flush with `len` bytes of input would be short, as a rule well under a millisecond, so that an
    /// asynchronous task may do it in place.
    fn is_quick(&self, len: usize) -> bool {
        let _ = len;
        false
    }

    /// How many of the last bytes written must still be in the output at the next step, for a
    /// decoder that copies from them.
    fn history(&self) -> usize {
        0
    }

    /// What is in doubt about the stream, once a decoder has finished or failed. After
    /// [`Error::Truncated`](crate::Error::Truncated), a warning means that the format's usual
    /// readers take the output as whole.
    fn warning(&self) -> Option<Warning> {
        None
    }

    /// Tells a core whether its driver still holds all the output of the last step. A core that describes its output, as
    /// with a gzip header, then goes on describing what came before.
    #[doc(hidden)]
    fn set_output_held(&mut self, is_held: bool) {
        let _ = is_held;
    }

    /// Codes `input` as one whole stream, and returns how many of its bytes that took.
    ///
    /// # Errors
    /// As for [`step`](Self::step).
    fn run(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        self.reset();
        let mut consumed = 0;
        loop {
            let step = self.step(&input[consumed..], Input::Last, output);
            let step = step.map_err(|error| error.shifted(consumed as u64))?;
            consumed += step.consumed;
            if step.status != Status::NeedsOutput {
                return Ok(consumed);
            }
        }
    }
}

#[cfg(feature = "alloc")]
impl<R: Resumable + ?Sized> Resumable for Box<R> {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        (**self).step(input, kind, output)
    }

    fn flush(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<Step> {
        (**self).flush(input, output)
    }

    fn reset(&mut self) {
        (**self).reset();
    }

    fn set_threads(&mut self, threads: Threads) {
        (**self).set_threads(threads);
    }

    fn is_quick(&self, len: usize) -> bool {
        (**self).is_quick(len)
    }

    fn history(&self) -> usize {
        (**self).history()
    }

    fn warning(&self) -> Option<Warning> {
        (**self).warning()
    }

    fn set_output_held(&mut self, is_held: bool) {
        (**self).set_output_held(is_held);
    }
}

/// A [`Codec`] that also runs as a stream, with the same coded bytes.
pub trait OnePass: Codec {
    /// The compressing core.
    type Encoder: Resumable;
    /// The decompressing core.
    type Decoder: Resumable;

    /// A new encoder with this codec's options.
    fn encoder(&self) -> Self::Encoder;

    /// A new decoder with this codec's options.
    fn decoder(&self) -> Self::Decoder;

    /// Decompresses the stream that `input` starts with, to at most `limit` bytes, and accepts the
    /// flaws that the format's usual readers do, such as a PDF stream with no end code.
    ///
    /// # Errors
    /// As for [`Codec::decode_first`].
    #[cfg(feature = "alloc")]
    fn decompress_leniently(
        &self,
        input: &[u8],
        limit: usize,
    ) -> Result<(Vec<u8>, Option<Warning>)> {
        let mut decoder = self.decoder();
        let plain = Output::collect(limit, |output| match decoder.run(input, output) {
            Err(crate::Error::Truncated { .. }) if decoder.warning().is_some() => Ok(()),
            outcome => outcome.map(drop),
        })?;
        Ok((plain, decoder.warning()))
    }
}

/// Implements [`Resumable`] for a tuple struct by passing each call to its field, which lets a
/// public core hide a generic one.
#[macro_export]
macro_rules! forward_resumable {
    ($wrapper:ty) => {
        impl $crate::Resumable for $wrapper {
            fn step(
                &mut self,
                input: &[u8],
                kind: $crate::Input,
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<$crate::Step> {
                $crate::Resumable::step(&mut self.0, input, kind, output)
            }

            fn flush(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<$crate::Step> {
                $crate::Resumable::flush(&mut self.0, input, output)
            }

            fn reset(&mut self) {
                $crate::Resumable::reset(&mut self.0);
            }

            fn set_threads(&mut self, threads: $crate::parallel::Threads) {
                $crate::Resumable::set_threads(&mut self.0, threads);
            }

            fn is_quick(&self, len: usize) -> bool {
                $crate::Resumable::is_quick(&self.0, len)
            }

            fn history(&self) -> usize {
                $crate::Resumable::history(&self.0)
            }

            fn warning(&self) -> Option<$crate::Warning> {
                $crate::Resumable::warning(&self.0)
            }
        }
    };
}
