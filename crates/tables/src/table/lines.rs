//! Tables with a row on each line: delimited, or aligned in fixed columns.

use alloc::vec::Vec;

use codec::memory::{collect, filled};

use super::MAX_COLUMNS;
use super::cells::Cells;
use crate::Result;

/// Fewer lines are no evidence of a table.
const MIN_LINES: usize = 4;
/// In order of preference. A table with decimal commas has as many commas on each line too, and a table of any kind
/// may have as many spaces. `1F` is ASCII's unit separator.
const DELIMITERS: [u8; 6] = [0x1F, b'\t', b';', b'|', b',', b' '];
/// A quote that is not closed within this many bytes was no quote.
const MAX_QUOTED_LEN: usize = 1 << 14;

/// Finds the ends of delimited fields.
struct Fields<'a> {
    text: &'a [u8],
    delimiter: u8,
    /// No quote before this can be closed, which keeps the search linear.
    unclosed: usize,
}

impl Fields<'_> {
    /// The end of the field at `at`, with its delimiter, and whether it ends the line.
    #[inline(always)]
    fn next(&mut self, mut at: usize) -> (usize, bool) {
        let text = self.text;
        if self.delimiter == b' ' {
            at += text[at..].iter().take_while(|&&byte| byte == b' ').count();
        }
        // A doubled quote closes the field and opens it again.
        while text.get(at) == Some(&b'"') && at >= self.unclosed {
            match text[at + 1..].iter().take(MAX_QUOTED_LEN).position(|&byte| byte == b'"') {
                Some(len) => at += len + 2,
                None => self.unclosed = at + MAX_QUOTED_LEN,
            }
        }
        match text[at..].iter().position(|&byte| (byte == self.delimiter) | (byte == b'\n')) {
            Some(len) => (at + len + 1, text[at + len] == b'\n'),
            None => (text.len(), true),
        }
    }
}

/// Sorts `values`, and returns the one that most have, and how many have it.
fn mode(values: &mut [usize]) -> Option<(usize, usize)> {
    values.sort_unstable();
    values.chunk_by(usize::eq).map(|run| (run[0], run.len())).max_by_key(|&(_, count)| count)
}

/// The delimiter by which most lines of `text` have one number of fields, and that number.
pub(super) fn find_delimiter(text: &[u8]) -> Result<Option<(u8, usize)>> {
    let counts = codec::histogram(text);
    let lines = counts[usize::from(b'\n')];
    for delimiter in
        DELIMITERS.into_iter().filter(|&delimiter| 2 * counts[usize::from(delimiter)] > lines)
    {
        let mut fields = Fields { text, delimiter, unclosed: 0 };
        let mut widths = Vec::new();
        let mut width = 0;
        let mut at = 0;
        while at < text.len() {
            let (end, ends_line) = fields.next(at);
            width += 1;
            if ends_line {
                codec::memory::push(&mut widths, core::mem::take(&mut width))?;
            }
            at = end;
        }
        // The first line and the last may be cut.
        let whole = widths.len().saturating_sub(2);

        let Some((usual, count)) = mode(&mut widths).filter(|_| whole >= MIN_LINES) else {
            continue;
        };
        // Spreadsheets drop empty cells at a row's end, so most rows may be a little short. But prose has spaces,
        // and lists have commas.
        let long = widths[widths.len() * 9 / 10];
        let is_regular = 4 * count >= 3 * whole;
        let is_ragged = delimiter != b' ' && long >= 4 && 3 * widths[widths.len() / 4] >= 2 * long;
        if (is_regular && usual > 1 || is_ragged) && long.max(usual) <= MAX_COLUMNS {
            return Ok(Some((delimiter, if is_regular { usual } else { long })));
        }
    }
    // A list of numbers is a table of one column.
    let digits: u64 = counts[usize::from(b'0')..=usize::from(b'9')].iter().sum();
    Ok((lines > text.len() as u64 / 32 && digits > text.len() as u64 / 2).then_some((b'\n', 1)))
}

pub(super) fn delimited(text: &[u8], delimiter: u8, columns: usize) -> Result<Option<Cells<'_>>> {
    let mut cells = Cells::new(text, columns);
    let mut fields = Fields { text, delimiter, unclosed: 0 };
    let mut at = 0;
    while at < text.len() {
        let (end, ends_line) = fields.next(at);
        at = end;
        // The last column takes any further fields.
        if ends_line || cells.next_column() + 1 < columns {
            cells.push(end)?;
        }
        if ends_line {
            cells.skip_to(0, end)?;
        }
    }
    cells.finish()
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// The length that most lines of `text` have, if it is long enough for columns.
pub(super) fn find_line_len(text: &[u8]) -> Result<Option<usize>> {
    const MIN_LINE_LEN: usize = 8;

    let mut lens = collect(lines(text).map(<[u8]>::len))?;
    let whole = lens.len().saturating_sub(2);
    let is_usual = |&(len, count): &(usize, usize)| {
        (MIN_LINE_LEN..=MAX_COLUMNS).contains(&len) && whole >= MIN_LINES && 4 * count >= 3 * whole
    };
    Ok(mode(&mut lens).filter(is_usual).map(|(len, _)| len))
}

/// The places at which the columns of lines of `line_len` bytes end: where numbers end, or before a gap.
pub(super) fn find_borders(text: &[u8], line_len: usize) -> Result<Vec<usize>> {
    /// The most lines that are looked at.
    const SAMPLE: usize = 512;

    #[derive(Clone, Copy, Default)]
    struct Place {
        filled: usize,
        /// The lines on which a number ends just before it, and those on which something starts at it.
        number_ends: usize,
        starts: usize,
    }

    let mut places = filled(Place::default(), line_len)?;
    let mut count = 0;
    for line in lines(text)
        .filter(|line| line.len() == line_len)
        .step_by(text.len() / line_len / SAMPLE + 1)
    {
        count += 1;
        for (place, &[before, byte]) in places[1..].iter_mut().zip(line.array_windows()) {
            place.filled += usize::from(byte != b' ');
            place.number_ends += usize::from(before.is_ascii_digit() && byte == b' ');
            place.starts += usize::from(before == b' ' && byte != b' ');
        }
    }
    let is_rare = |lines: usize| lines <= count / 64;
    let is_border = |&at: &usize| {
        let place = places[at];
        let opens_gap = is_rare(place.filled) && !is_rare(places[at - 1].filled);
        opens_gap
            || place.number_ends > count / 10
                && is_rare(place.starts)
                && is_rare(places[at - 1].number_ends)
    };
    collect((1..line_len - 1).filter(is_border))
}

pub(super) fn aligned<'a>(text: &'a [u8], borders: &[usize]) -> Result<Option<Cells<'a>>> {
    let mut cells = Cells::new(text, borders.len() + 1);
    let mut start = 0;
    for line in lines(text) {
        if cells.is_too_sparse() {
            return Ok(None);
        }
        borders.iter().try_for_each(|&border| cells.push(start + border.min(line.len())))?;
        start += line.len();
        cells.push(start)?;
    }
    cells.finish()
}
