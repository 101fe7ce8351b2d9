//! An input as it is read.

use std::io::{self, Read, Seek, SeekFrom};

use indicatif::ProgressBar;

use super::verify::Fingerprint;
use crate::console::Console;
use crate::input::Input;

/// Counts the input, moves a progress bar, and takes the fingerprint if one is wanted.
pub(crate) struct Metered<'a> {
    input: &'a Input,
    count: u64,
    fingerprint: Option<&'a mut Fingerprint>,
    bar: ProgressBar,
}

impl<'a> Metered<'a> {
    pub(crate) fn new(
        input: &'a Input,
        fingerprint: Option<&'a mut Fingerprint>,
        console: &Console,
    ) -> Self {
        let bar = match input.len() {
            // In a shell pipeline, the terminal belongs to the other programs too.
            None if input.path.is_none() => ProgressBar::hidden(),
            len => console.progress_in_bytes(&input.name, len),
        };
        Self { input, count: 0, fingerprint, bar }
    }

    pub(crate) fn finish(self) -> u64 {
        self.bar.finish_and_clear();
        self.count
    }
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.reader().read(buffer)?;
        self.count += count as u64;
        self.fingerprint.iter_mut().for_each(|fingerprint| fingerprint.add(&buffer[..count]));
        self.bar.set_position(self.count);
        Ok(count)
    }
}

impl Seek for Metered<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        (&self.input.file).seek(to)
    }
}
