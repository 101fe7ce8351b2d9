//! Frames with no I/O: from slice to slice, in pieces of any size, in bounded memory. Every reader and writer of this crate
//! is an adapter over these, and so can yours be, for an event loop or a device. Both are a [`Process`](crate::Process).
//!
//! A call never waits for input or output, but it may code a whole block.
//!
//! # Decode a frame that is followed by other data
//!
//! ```
//! use frame::{DecodeOptions, Input, Process, Status, Streams, cores::Decoder};
//!
//! let message = [&frame::compress(b"payload")?[..], b"next request"].concat();
//! let mut decoder = Decoder::new(DecodeOptions::default().with_streams(Streams::First));
//! let mut plain = [0; 100];
//! let progress = decoder.process(&message, Input::Partial, &mut plain)?;
//! assert_eq!(progress.status, Status::Finished);
//! assert_eq!(&plain[..progress.produced], b"payload");
//! assert_eq!(&message[progress.consumed..], b"next request");
//! # Ok::<(), frame::Error>(())
//! ```

mod decoder;
mod encoder;
mod queue;

pub use decoder::Decoder;
pub use encoder::Encoder;
#[cfg(feature = "std")]
pub(crate) use queue::{Decoded, Queue};

use crate::{Progress, Result, Status};

/// A core's own way to work, which lends its output and so copies nothing.
pub(crate) trait Core {
    /// Takes from the front of `input` until there is output, more input is needed, or the work is over.
    fn advance(&mut self, input: &mut &[u8], kind: codec::Input) -> Result<Status>;

    fn output(&self) -> &[u8];

    fn consume(&mut self, count: usize);
}

fn process(
    core: &mut impl Core,
    input: &[u8],
    kind: codec::Input,
    output: &mut [u8],
) -> Result<Progress> {
    let mut rest = input;
    let mut produced = 0;
    let status = loop {
        match core.advance(&mut rest, kind) {
            Ok(Status::NeedsOutput) if produced < output.len() => {
                let count = core.output().len().min(output.len() - produced);
                output[produced..][..count].copy_from_slice(&core.output()[..count]);
                core.consume(count);
                produced += count;
            }
            Err(_) if produced > 0 => break Status::NeedsOutput,
            status => break status?,
        }
    };
    Ok(Progress::new(input.len() - rest.len(), produced, status))
}
