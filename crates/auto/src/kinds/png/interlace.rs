//! The seven passes of Adam7, each a small image of some of the pixels.

use crate::content::Image;

/// For each pass: its first column and row, and the steps between its columns and between its rows.
const PASSES: [[usize; 4]; 7] = [
    [0, 0, 8, 8],
    [4, 0, 8, 8],
    [0, 4, 4, 8],
    [2, 0, 4, 4],
    [0, 2, 2, 4],
    [1, 0, 2, 2],
    [0, 1, 1, 2],
];

/// A row as a stream has it: every `step`th pixel of the image's row `row`, from `column` on.
#[derive(Clone, Copy)]
pub(super) struct Line {
    row: usize,
    column: usize,
    step: usize,
    /// Its bytes, without the one that names its filter.
    pub(super) len: usize,
    /// Whether it has no line above it.
    pub(super) is_first: bool,
}

/// The lines of an image of so many `rows`, in the order of its stream. An interlaced image must have pixels of whole bytes.
pub(super) fn lines(image: Image, rows: usize) -> impl Iterator<Item = Line> {
    let passes = if image.is_interlaced { &PASSES[..] } else { &[[0, 0, 1, 1]] };
    let columns = image.row_len / image.pixel_len();
    passes.iter().filter(move |pass| pass[0] < columns).flat_map(
        move |&[column, first, step, row_step]| {
            let len = (columns - column).div_ceil(step) * image.pixel_len();
            (first..rows).step_by(row_step).map(move |row| Line {
                row,
                column,
                step,
                len,
                is_first: row == first,
            })
        },
    )
}

impl Line {
    fn places(self, image: Image) -> impl Iterator<Item = usize> {
        (self.row * image.row_len + self.column * image.pixel_len()..)
            .step_by(self.step * image.pixel_len())
    }

    /// Puts the line's `bytes` where they belong among the `pixels`.
    pub(super) fn scatter(self, image: Image, bytes: &[u8], pixels: &mut [u8]) {
        let run = if self.step == 1 { self.len } else { image.pixel_len() };
        for (bytes, at) in bytes.chunks(run).zip(self.places(image)) {
            pixels[at..][..run].copy_from_slice(bytes);
        }
    }

    pub(super) fn gather(self, image: Image, pixels: &[u8], bytes: &mut [u8]) {
        let run = if self.step == 1 { self.len } else { image.pixel_len() };
        for (bytes, at) in bytes.chunks_mut(run).zip(self.places(image)) {
            bytes.copy_from_slice(&pixels[at..][..run]);
        }
    }
}
