//! An input as it is read.

use std::io::{self, Read, Seek, SeekFrom};
use std::time::Duration;

use indicatif::ProgressBar;

use super::verify::Fingerprint;
use crate::console::Console;
use crate::input::Input;

/// Counts the input, moves a progress bar, and takes the fingerprint if one is wanted.
pub(super) struct Metered<'a> {
    input: &'a Input,
    count: u64,
    fingerprint: Option<&'a mut Fingerprint>,
    bar: ProgressBar,
}

impl<'a> Metered<'a> {
    /// Shorter work than this is over before a bar could be read.
    const LONG: u64 = 4 << 20;

    pub(super) fn new(
        input: &'a Input,
        fingerprint: Option<&'a mut Fingerprint>,
        console: &Console,
    ) -> Self {
        let bar = match input.len() {
            Some(..Self::LONG) => ProgressBar::hidden(),
            // In a shell pipeline, the terminal belongs to the other programs too.
            None if input.path.is_none() => ProgressBar::hidden(),
            None => console.progress(None, "{msg} {bytes} {elapsed}"),
            len => console.progress(len, "{msg} [{wide_bar}] {bytes}/{total_bytes} {elapsed}"),
        };
        if !bar.is_hidden() {
            bar.set_message(input.name.clone());
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        Self { input, count: 0, fingerprint, bar }
    }

    pub(super) fn finish(self) -> u64 {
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
