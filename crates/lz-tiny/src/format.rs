//! What a format tells the decoder and the encoder.

use core::fmt::Debug;

/// [`Heatshrink`](crate::Heatshrink), [`Lzss`](crate::Lzss) or [`Lzs`](crate::Lzs).
pub trait Format: Rules {}

/// What a decoder finds next.
#[derive(Clone, Copy, Debug)]
pub enum Item {
    Literal(u8),
    /// The distance of the copies that follow.
    Distance(u16),
    /// So many bytes from the last distance.
    Length(u16),
    /// Both at once.
    Copy {
        distance: u16,
        length: u16,
    },
    End,
    Fault(&'static str),
}

/// The sizes that an encoder works within.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// A power of two.
    pub(crate) window: usize,
    pub(crate) max_distance: usize,
    pub(crate) min_length: usize,
    /// How far a search compares.
    pub(crate) max_length: usize,
}

impl Limits {
    /// The window, and a byte more than a search compares, for the last position's hash.
    pub(crate) const fn ring_len(self) -> usize {
        self.window + self.max_length + 1
    }

    /// The hash chains' heads: an eighth of the window, which keeps the state within four times that.
    pub(crate) const fn head_count(self) -> usize {
        self.window / 8
    }

    /// The ring, and two bytes for each link and each head. A small window is as quick to search without them.
    pub(crate) const fn indexed_len(self) -> usize {
        const SMALLEST_INDEXED: usize = 256;

        self.ring_len()
            + if self.window < SMALLEST_INDEXED { 0 } else { 2 * (self.window + self.head_count()) }
    }
}

/// A format's own part. It is public but cannot be named, which seals [`Format`].
pub trait Rules: Copy + Debug {
    /// The state between the items of a stream, in each direction.
    type Reading: Copy + Debug;
    type Writing: Clone + Debug;

    const READING: Self::Reading;
    const WRITING: Self::Writing;

    fn limits(&self) -> Limits;

    /// The byte that is taken to precede the text.
    fn fill(&self) -> Option<u8>;

    /// The item that `bits` start with, and its width of at most 24. If fewer bits are real, the call is undone.
    /// `position` counts the output, modulo 2¹⁶.
    fn read(&self, state: &mut Self::Reading, bits: u32, position: u16) -> (Item, u32);

    /// Whether the input may run out here, with `spare` bits that make no item.
    fn may_end(&self, state: &Self::Reading, spare: u32) -> bool;

    /// The next byte of the stream. All must be taken before anything more is written.
    fn take_byte(state: &mut Self::Writing) -> Option<u8>;

    fn write_literal(&self, state: &mut Self::Writing, byte: u8);

    /// Writes a copy, or its start, and returns how many bytes that covers.
    fn write_copy(
        &self,
        state: &mut Self::Writing,
        position: u16,
        distance: usize,
        length: usize,
    ) -> usize;

    /// The distance of a copy that is not complete, whose rest must be written next.
    fn open_copy(_state: &Self::Writing) -> Option<usize> {
        None
    }

    fn write_end(&self, state: &mut Self::Writing);
}

/// Gives a format with a `const fn sizes` the sizes of its buffers.
macro_rules! buffer_lens {
    ($format:ty) => {
        impl $crate::Format for $format {}

        impl $format {
            /// The length of a decoder's buffer, which is the window.
            pub const fn decoder_len(self) -> usize {
                self.sizes().window
            }

            /// The length of an encoder's buffer, with room for hash chains.
            pub const fn encoder_len(self) -> usize {
                self.sizes().indexed_len()
            }

            /// The least that an encoder can do with. It then compares every position of the window, for the same bytes.
            pub const fn min_encoder_len(self) -> usize {
                self.sizes().ring_len()
            }

            /// The most bytes that compressing `len` bytes can give.
            pub const fn compress_bound(self, len: usize) -> usize {
                len.saturating_add(len / 8 + 3)
            }
        }
    };
}
pub(crate) use buffer_lens;
