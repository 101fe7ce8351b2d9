//! What tells the dialects apart, and the count of codes that both directions keep in step.

use crate::{Alphabet, Ending};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    LsbFirst,
    MsbFirst,
}

/// When codes widen: once the decoder's next entry would not fit, or one entry sooner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Widening {
    /// As in GIF, and under PDF's `/EarlyChange 0`.
    OnTime = 0,
    /// As in TIFF, and under PDF's `/EarlyChange 1`.
    Early = 1,
}

/// The two dialects of 9-bit `.Z` files, which have the same header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NineBits {
    /// Codes go to 10 bits once the table is full. This is what gzip reads.
    #[default]
    Wide,
    /// Codes stay at 9 bits.
    Narrow,
}

/// The framing of a stream, and the control codes that go with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Framing {
    /// No control code: all ones ends the stream, and a full table may restart unannounced.
    Textbook { restarts: bool },
    /// CLEAR and END follow the roots.
    Image,
    /// Like `Image`, but no file gives the size, so readers forgive a missing END.
    Pdf,
    /// Like `Image`, but the first bytes tell the old style from the new.
    Tiff,
    /// A header, codes in groups of eight, no end, and CLEAR only in block mode.
    Unix { block_mode: bool, nine_bits: NineBits },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) framing: Framing,
    pub(super) order: Order,
    pub(super) widening: Widening,
    pub(super) alphabet: Alphabet,
    /// The number of codes that stand for one symbol. GIF may have more than there are bytes.
    pub(super) roots: usize,
    /// One more than the last entry.
    pub(super) limit: usize,
    pub(super) min_width: u32,
    pub(super) max_width: u32,
}

impl Layout {
    /// The layout that GIF, TIFF and PDF share, for symbols of `bits` bits.
    pub(super) fn image(bits: u32, order: Order, widening: Widening) -> Self {
        Self {
            framing: Framing::Image,
            order,
            widening,
            alphabet: Alphabet::up_to(u8::MAX >> 8u32.saturating_sub(bits)),
            roots: 1 << bits,
            limit: 4096,
            min_width: bits + 1,
            max_width: 12,
        }
    }

    pub(super) fn is_image(&self) -> bool {
        matches!(self.framing, Framing::Image | Framing::Pdf | Framing::Tiff)
    }

    pub(super) fn is_unix(&self) -> bool {
        matches!(self.framing, Framing::Unix { .. })
    }

    pub(super) fn ending(&self) -> Ending {
        match self.framing {
            Framing::Textbook { .. } => Ending::Marked,
            Framing::Image | Framing::Pdf | Framing::Tiff => Ending::Padded,
            Framing::Unix { .. } => Ending::Unmarked,
        }
    }

    pub(super) fn clear_code(&self) -> Option<usize> {
        (self.first_entry() > self.roots).then_some(self.roots)
    }

    pub(super) fn end_code(&self, width: u32) -> Option<usize> {
        match self.framing {
            Framing::Textbook { .. } => Some((1 << width) - 1),
            Framing::Image | Framing::Pdf | Framing::Tiff => Some(self.roots + 1),
            Framing::Unix { .. } => None,
        }
    }

    pub(super) fn first_entry(&self) -> usize {
        self.roots
            + match self.framing {
                Framing::Textbook { .. } => 0,
                Framing::Image | Framing::Pdf | Framing::Tiff => 2,
                Framing::Unix { block_mode, .. } => usize::from(block_mode),
            }
    }

    /// How many entries the table holds beyond the roots.
    pub(super) fn capacity(&self) -> usize {
        self.limit - self.first_entry()
    }

    pub(super) fn compress_bound(&self, len: usize) -> usize {
        // A CLEAR with its padding takes at most 8 codes, and comes at most once in 2,000.
        let codes = len.saturating_add(len / 128).saturating_add(4);
        codes.div_ceil(8).saturating_mul(self.max_width as usize).saturating_add(3)
    }
}

/// The place in a stream that decides the width of the next code.
#[derive(Clone, Copy, Debug)]
pub(super) struct CodeWidth {
    pub(super) width: u32,
    /// Phrases since the table was empty, counted until that no longer matters.
    pub(super) phrases: usize,
    /// Codes in the current group of eight.
    grouped: usize,
}

impl CodeWidth {
    pub(super) fn new(layout: &Layout) -> Self {
        Self { width: layout.min_width, phrases: 0, grouped: 0 }
    }

    /// The count of phrases at which codes widen. The first phrase adds no entry.
    fn widens_at(&self, layout: &Layout) -> Option<usize> {
        let next = (1 << self.width) + 1 - layout.widening as usize;
        (self.width < layout.max_width).then(|| (next - layout.first_entry()).max(1))
    }

    /// How many phrases may pass before the width changes or the table fills.
    pub(super) fn steady(&self, layout: &Layout) -> usize {
        let events = self.widens_at(layout).into_iter().chain([layout.capacity()]);
        events.filter(|&at| at > self.phrases).min().map_or(usize::MAX, |at| at - self.phrases)
    }

    /// Counts a [`steady`](Self::steady) number of phrases, and returns the padding after them,
    /// in bits.
    pub(super) fn advance(&mut self, layout: &Layout, count: usize) -> usize {
        self.phrases = (self.phrases + count).min(layout.limit);
        self.grouped = (self.grouped + count) % 8;
        let restarts = layout.framing == Framing::Textbook { restarts: true };
        if restarts && self.phrases == layout.capacity() {
            *self = Self::new(layout);
        } else if self.widens_at(layout) == Some(self.phrases) {
            let padding = self.end_group(layout);
            self.width += 1;
            return padding;
        }
        0
    }

    /// Counts a CLEAR, and returns the padding after it, in bits.
    pub(super) fn clear(&mut self, layout: &Layout) -> usize {
        self.grouped += 1;
        let padding = self.end_group(layout);
        *self = Self::new(layout);
        padding
    }

    fn end_group(&mut self, layout: &Layout) -> usize {
        let vacant = core::mem::take(&mut self.grouped).wrapping_neg() % 8;
        if layout.is_unix() { vacant * self.width as usize } else { 0 }
    }
}
