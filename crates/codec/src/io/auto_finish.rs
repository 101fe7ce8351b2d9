//! Ending a stream when its writer is dropped.

use core::ops::{Deref, DerefMut};
use std::io::{self, Write};

/// A writer whose stream must be ended.
pub trait Finish: Write {
    /// Ends the stream, unless it has ended.
    ///
    /// # Errors
    /// Those of the coder and of the inner writer.
    fn try_finish(&mut self) -> io::Result<()>;
}

/// A writer that ends its stream when it is dropped, for code that knows it only as a [`Write`].
///
/// An error at that point is lost, so call `try_finish` where you can. During a panic the stream is left without an end,
/// so that a part of the data does not pass for all.
#[derive(Debug)]
pub struct AutoFinish<W: Finish>(W);

impl<W: Finish> AutoFinish<W> {
    /// Takes charge of `writer`.
    pub fn new(writer: W) -> Self {
        Self(writer)
    }
}

impl<W: Finish> Drop for AutoFinish<W> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            _ = self.0.try_finish().and_then(|()| self.0.flush());
        }
    }
}

impl<W: Finish> Write for AutoFinish<W> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        self.0.write(input)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W: Finish> Deref for AutoFinish<W> {
    type Target = W;

    fn deref(&self) -> &W {
        &self.0
    }
}

impl<W: Finish> DerefMut for AutoFinish<W> {
    fn deref_mut(&mut self) -> &mut W {
        &mut self.0
    }
}
