//! Writing through a coder.

use std::io::{self, ErrorKind, Write};

use super::coder::ANY_ROOM;
use super::{Coder, Demand};

const GONE: &str = "only a call that consumes the sink takes its writer";

/// It ends its stream when it is dropped. After an error of the inner writer, any call may be repeated.
#[derive(Debug)]
pub(crate) struct Sink<W: Write, C: Coder> {
    inner: Option<W>,
    pub(crate) coder: C,
}

impl<W: Write, C: Coder> Sink<W, C> {
    pub(crate) fn new(inner: W, coder: C) -> Self {
        Self { inner: Some(inner), coder }
    }

    pub(crate) fn inner(&self) -> &W {
        self.inner.as_ref().expect(GONE)
    }

    pub(crate) fn inner_mut(&mut self) -> &mut W {
        self.inner.as_mut().expect(GONE)
    }

    /// Gives back the inner writer, and leaves the stream as it is.
    pub(crate) fn into_inner(mut self) -> W {
        self.inner.take().expect(GONE)
    }

    /// Output is passed on before input is taken, so that a write which fails has taken none.
    pub(crate) fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        loop {
            self.pass_on()?;
            if input.is_empty() || self.coder.has_ended() {
                return Ok(0);
            }
            if let taken @ 1.. = self.coder.step(input, Demand::Nothing, ANY_ROOM)? {
                return Ok(taken);
            }
        }
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.meet(Demand::Flush)?;
        self.inner_mut().flush()
    }

    pub(crate) fn finish(&mut self) -> io::Result<()> {
        self.meet(Demand::End)
    }

    pub(crate) fn meet(&mut self, demand: Demand) -> io::Result<()> {
        self.pass_on()?;
        while !self.coder.has_ended() {
            self.coder.step(&[], demand, ANY_ROOM)?;
            if self.coder.output().is_empty() && demand != Demand::End {
                break;
            }
            self.pass_on()?;
        }
        Ok(())
    }

    fn pass_on(&mut self) -> io::Result<()> {
        let inner = self.inner.as_mut().expect(GONE);
        while !self.coder.output().is_empty() {
            match inner.write(self.coder.output())? {
                0 => return Err(ErrorKind::WriteZero.into()),
                count => self.coder.consume(count),
            }
        }
        Ok(())
    }
}

impl<W: Write, C: Coder> Drop for Sink<W, C> {
    fn drop(&mut self) {
        if self.inner.is_some() {
            _ = self.finish();
        }
    }
}
