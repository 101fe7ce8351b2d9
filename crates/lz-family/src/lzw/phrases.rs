//! The decoder's dictionary.
//!
//! Each entry is a phrase that was output, and the byte after it. So the table keeps the output
//! since it was last empty, an entry is a place in that text, and decoding is one short copy. On
//! very repetitive data that text would grow with the square of the table, so beyond a bound new
//! entries are links to their prefixes instead.

use alloc::vec::Vec;

use bitio::BitOrder;
use codec::memory::{filled, reserve};

use super::layout::Layout;
use crate::{Output, Result};

/// The longest phrase that the fast loop copies, always as this many bytes.
pub(super) const SHORT: usize = 16;
const MAX_TEXT: usize = 8 << 20;
/// The text starts with the alphabet, so that a root is a copy like any other.
const TEXT_START: usize = 256;

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// A place in the text; or, for a link, the prefix's code above the last byte.
    source: u32,
    len: u32,
}

const NO_PHRASE: Entry = Entry { source: 0, len: u32::MAX };

#[derive(Clone, Debug, Default)]
pub(super) struct Phrases {
    text: Vec<u8>,
    /// Text before `flushed` has been output, and text from `end` on is scratch.
    flushed: usize,
    end: usize,
    /// Once no new entry points into the text, where the scratch starts again after each flush.
    kept: Option<usize>,
    /// The table, and a last slot that a full table keeps open for ever.
    entries: Vec<Entry>,
    first_entry: usize,
    /// The entry that still lacks its last byte. Before the first phrase, the code before the first entry.
    open: usize,
    first_link: usize,
    last_initial: u8,
}

impl Phrases {
    pub(super) fn prepare(&mut self, layout: &Layout) -> Result<()> {
        if self.entries.len() != layout.limit + 1 {
            self.entries = filled(NO_PHRASE, layout.limit + 1)?;
        }
        self.first_entry = layout.first_entry();
        self.clear();
        self.make_room(0)?;
        let letters = layout.alphabet.letters();
        self.text[..letters.len()].copy_from_slice(letters);
        self.entries[..self.first_entry].fill(NO_PHRASE);
        (0..)
            .zip(&mut self.entries[..letters.len()])
            .for_each(|(source, root)| *root = Entry { source, len: 1 });
        Ok(())
    }

    /// Empties the table. What is pending must be flushed first.
    pub(super) fn clear(&mut self) {
        self.flushed = TEXT_START;
        self.end = TEXT_START;
        self.kept = None;
        self.open = self.first_entry - 1;
        self.first_link = usize::MAX;
    }

    fn limit(&self) -> usize {
        self.entries.len() - 1
    }

    fn make_room(&mut self, len: usize) -> Result<()> {
        if self.text.len() < self.end + len {
            let extra = (self.end + len - self.text.len()).max(self.text.len() / 4);
            reserve(&mut self.text, extra)?;
            self.text.resize(self.text.len() + extra, 0);
        }
        Ok(())
    }

    pub(super) fn pending(&self) -> usize {
        self.end - self.flushed
    }

    /// Moves the decoded bytes to `output`, or as many as fit.
    pub(super) fn flush(&mut self, output: &mut Output<'_>) -> Result<()> {
        let outcome = output.extend_to_limit(&self.text[self.flushed..self.end]);
        if self.open == self.limit() || self.open >= self.first_link {
            self.end = *self.kept.get_or_insert(self.end);
        }
        self.flushed = self.end;
        outcome
    }

    /// Expands up to `count` codes of `width` bits from `position` in `input`, for as long as they
    /// are short and complete phrases. Returns how many that was.
    #[inline(always)]
    pub(super) fn expand_short<O: BitOrder>(
        &mut self,
        input: &[u8],
        position: u64,
        width: u32,
        count: usize,
    ) -> Result<usize> {
        // Counted from its own byte, the place of a batch's last bit fits any `usize`.
        let input = input.get((position / 8) as usize..).unwrap_or_default();
        let position = (position % 8) as usize;
        if self.end > MAX_TEXT || self.open < self.first_entry {
            return Ok(0);
        }
        self.make_room(count * SHORT)?;
        Ok(match self.limit() - self.open {
            0 => self.copy_short::<O, false>(input, position, width, count),
            vacant => self.copy_short::<O, true>(input, position, width, count.min(vacant)),
        })
    }

    #[inline(always)]
    fn copy_short<O: BitOrder, const GROWS: bool>(
        &mut self,
        input: &[u8],
        mut position: usize,
        width: u32,
        count: usize,
    ) -> usize {
        let text = &mut self.text[..];
        let entries = &mut self.entries[..];
        let mut end = self.end;
        let mut open = self.open;
        let mut done = 0;
        while done < count
            && let Some(&word) = input.get(position / 8..).and_then(<[u8]>::first_chunk)
        {
            let code = O::front(O::advance(O::load(word), position as u32 % 8), width) as usize;
            let Some(&Entry { source, len }) = entries[..open].get(code) else { break };
            if len as usize > SHORT {
                break;
            }
            text.copy_within(source as usize..source as usize + SHORT, end);
            if GROWS {
                open += 1;
                entries[open] = Entry { source: end as u32, len: len + 1 };
            }
            end += len as usize;
            position += width as usize;
            done += 1;
        }
        self.end = end;
        self.open = open;
        done
    }

    /// Expands any code, and says whether it has a phrase.
    pub(super) fn expand(&mut self, code: usize) -> Result<bool> {
        if code > self.open.min(self.limit() - 1) || self.entries[code].len == NO_PHRASE.len {
            return Ok(false);
        }
        let start = self.end;
        let len = self.entries[code].len as usize;
        self.make_room(len)?;
        let is_linking = self.open >= self.first_link;
        if is_linking && code == self.open {
            self.entries[code].source |= u32::from(self.last_initial);
        }
        let mut prefix = code;
        let mut prefix_len = len;
        while prefix >= self.first_link {
            let link = self.entries[prefix].source;
            prefix_len -= 1;
            self.text[start + prefix_len] = link as u8;
            prefix = link as usize >> 8;
        }
        // The open entry ends with its own first byte, which a bytewise copy supplies.
        let distance = start - self.entries[prefix].source as usize;
        codec::matching::repeat(&mut self.text, start, distance, prefix_len);
        self.end = start + len;
        self.last_initial = self.text[start];

        if is_linking {
            self.entries[self.open].source |= u32::from(self.last_initial);
        }
        self.open = (self.open + 1).min(self.limit());
        if self.end > MAX_TEXT {
            self.first_link = self.first_link.min(self.open);
        }
        let source = if self.open >= self.first_link { code << 8 } else { start };
        self.entries[self.open] = Entry { source: source as u32, len: len as u32 + 1 };
        Ok(true)
    }
}
