//! What `press` needs of the operating system beyond the standard library.

#[cfg(unix)]
mod nodes;
#[cfg(not(unix))]
mod portable;
#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod unix;

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};

#[cfg(not(unix))]
pub(crate) use portable::*;
#[cfg(unix)]
pub(crate) use {nodes::*, signals::*, unix::*};

/// A standard stream. The value is its descriptor.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Standard {
    Input = 0,
    Output = 1,
}

#[derive(Clone, Copy, Debug)]
enum Readiness {
    ToRead,
    ToWrite,
}

/// A file that waits until it is ready, even if another process has made it non-blocking.
#[derive(Debug)]
pub(crate) struct Patient<'a>(pub(crate) &'a File);

impl Patient<'_> {
    fn retry(
        &self,
        readiness: Readiness,
        mut attempt: impl FnMut(&File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match attempt(self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => wait(self.0, readiness)?,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => return outcome,
            }
        }
    }
}

impl Read for Patient<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(Readiness::ToRead, |mut file| file.read(buffer))
    }
}

impl Write for Patient<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(Readiness::ToWrite, |mut file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
