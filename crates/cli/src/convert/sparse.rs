//! Leaving holes in a new file, in place of pages of zeros.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

/// The smallest hole that common file systems make.
const PAGE: usize = 4096;

/// Writes or passes over the start of `bytes`, which belong at `position`, and returns how many
/// that was. A file that ends in a hole needs its length set afterwards.
pub(super) fn write(mut file: &File, position: u64, bytes: &[u8]) -> io::Result<usize> {
    let to_border = PAGE - (position % PAGE as u64) as usize;
    let (first, rest) = bytes.split_at(to_border.min(bytes.len()));
    let is_blank = |page: &[u8]| *page == [0; PAGE][..page.len()];
    let is_hole = is_blank(first);
    let alike = rest.chunks(PAGE).take_while(|page| is_blank(page) == is_hole);
    let len = first.len() + alike.map(<[u8]>::len).sum::<usize>();
    if is_hole {
        file.seek(SeekFrom::Current(len as i64)).map(|_| len)
    } else {
        file.write(&bytes[..len])
    }
}
