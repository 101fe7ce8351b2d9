//! Stac's LZS, as in RFC 1974 and RFC 2395.

use crate::bits::Bits;
use crate::format::{Item, Limits, Rules, buffer_lens};
use crate::layout::Head;
use crate::layout::lzs::{
    self as layout, END_MARKER, FULL, LONG, MAX_DISTANCE, MIN_LENGTH, NIBBLE_BITS,
};

/// Stac's LZS: one packet, with a window of 2 KiB and an end marker.
///
/// RFC 1974 lets a sender drop a last byte of zero. On such a link, give the decoder a zero after each packet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lzs;

impl Lzs {
    const fn sizes(self) -> Limits {
        /// Enough to choose well between copies. The chosen one then goes on for as long as it can.
        const COMPARED: usize = 64;

        Limits {
            window: MAX_DISTANCE + 1,
            max_distance: MAX_DISTANCE,
            min_length: MIN_LENGTH,
            max_length: COMPARED,
        }
    }
}

buffer_lens!(Lzs);

/// What a decoder reads next.
#[derive(Clone, Copy, Debug)]
pub enum Next {
    Head,
    Length,
    Nibble,
}

#[derive(Clone, Debug)]
pub struct Writing {
    bits: Bits,
    /// The distance of a copy that needs another nibble, or zero.
    open: u16,
}

impl Rules for Lzs {
    type Reading = Next;
    type Writing = Writing;

    const READING: Next = Next::Head;
    const WRITING: Writing = Writing { bits: Bits::EMPTY, open: 0 };

    fn limits(&self) -> Limits {
        self.sizes()
    }

    fn fill(&self) -> Option<u8> {
        None
    }

    fn read(&self, next: &mut Next, bits: u32, _: u16) -> (Item, u32) {
        let ((length, width), unfinished) = match next {
            Next::Length => (layout::read_length(bits), LONG),
            Next::Nibble => ((layout::read_nibble(bits), NIBBLE_BITS), FULL),
            Next::Head => {
                let (head, width) = layout::read_head(bits);
                let item = match head {
                    Head::Literal(byte) => Item::Literal(byte),
                    Head::Distance(0) if width == END_MARKER.1 => Item::End,
                    Head::Distance(0) => Item::Fault("a copy has distance zero"),
                    Head::Distance(distance) => {
                        *next = Next::Length;
                        Item::Distance(distance as u16)
                    }
                };
                return (item, width);
            }
        };
        *next = if length == unfinished { Next::Nibble } else { Next::Head };
        (Item::Length(length as u16), width)
    }

    fn may_end(&self, _: &Next, _: u32) -> bool {
        false
    }

    fn take_byte(state: &mut Writing) -> Option<u8> {
        state.bits.take_byte()
    }

    fn write_literal(&self, state: &mut Writing, byte: u8) {
        state.bits.write(layout::literal(byte));
    }

    fn write_copy(&self, state: &mut Writing, _: u16, distance: usize, length: usize) -> usize {
        let most = if state.open == 0 { LONG } else { FULL };
        let length = length.min(most);
        if state.open == 0 {
            state.bits.write(layout::distance(distance));
            state.bits.write(layout::length(length));
        } else {
            state.bits.write((length as u32, NIBBLE_BITS));
        }
        state.open = if length == most { distance as u16 } else { 0 };
        length
    }

    fn open_copy(state: &Writing) -> Option<usize> {
        (state.open > 0).then_some(state.open.into())
    }

    fn write_end(&self, state: &mut Writing) {
        state.bits.write(END_MARKER);
        state.bits.align();
    }
}
