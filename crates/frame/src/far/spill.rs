//! The pages of a window that do not fit in memory, in a file. It grows no larger than they are, since their places are reused.

use core::ops::Range;
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::{string::ToString, vec::Vec};

use super::pages::PAGE;
use crate::{Error, Result};

/// Makes an empty file that can be read and written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WindowFile(pub(crate) fn() -> io::Result<File>);

impl PartialEq for WindowFile {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::fn_addr_eq(self.0, other.0)
    }
}

impl Eq for WindowFile {}

pub(super) struct Spill {
    maker: WindowFile,
    /// It is made for the first page.
    file: Option<File>,
    /// For each page in order, its place in the file, counted in pages.
    places: VecDeque<u32>,
    free_places: Vec<u32>,
    /// The address of the first page.
    start: u64,
}

impl Spill {
    pub(super) fn new(maker: WindowFile) -> Self {
        Self { maker, file: None, places: VecDeque::new(), free_places: Vec::new(), start: 0 }
    }

    /// Does `work` on the file, at `offset` in the page at `place`.
    fn access(
        &mut self,
        place: u32,
        offset: u64,
        work: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<()> {
        let access = || {
            let file = self.file.take().map_or_else(self.maker.0, Ok)?;
            let file = self.file.insert(file);
            file.seek(SeekFrom::Start(u64::from(place) * PAGE as u64 + offset))?;
            work(file)
        };
        access().map_err(|error| Error::WindowFile(error.to_string()))
    }

    /// Adds the `page` at `address`, which follows the others.
    pub(super) fn push(&mut self, address: u64, page: &[u8]) -> Result<()> {
        if self.places.is_empty() {
            self.start = address;
        }
        let place = self.free_places.pop().unwrap_or(self.places.len() as u32);
        self.access(place, 0, |file| file.write_all(page))?;
        self.places.push_back(place);
        Ok(())
    }

    /// Sets `buffer` to as much of the start of `range` as lies in one page.
    pub(super) fn read(&mut self, range: Range<u64>, buffer: &mut Vec<u8>) -> Result<()> {
        let offset = range.start % PAGE as u64;
        buffer.resize((range.end - range.start).min(PAGE as u64 - offset) as usize, 0);
        let place = self.places[((range.start - self.start) / PAGE as u64) as usize];
        self.access(place, offset, |file| file.read_exact(buffer))
    }

    /// Lets go of the pages that lie wholly before `address`.
    pub(super) fn release_before(&mut self, address: u64) {
        while self.start + PAGE as u64 <= address
            && let Some(place) = self.places.pop_front()
        {
            self.free_places.push(place);
            self.start += PAGE as u64;
        }
    }
}
