//! Stac's LZS, as in QIC-122, RFC 1974 and RFC 2395.
//!
//! A stream is one packet with an end marker; bytes after that are taken for padding. For a link
//! that keeps its history from packet to packet, see [`Sender`] and [`Receiver`].

use alloc::vec::Vec;

use core::hint::select_unpredictable;

use bitio::{BitOrder, Msb};
use codec::{Input, Resumable};
use lz_tiny::layout::lzs::{
    self as layout, END_MARKER, FULL, LONG, MAX_DISTANCE, MIN_LENGTH, NIBBLE_BITS,
};
use lz_tiny::layout::{Head, LITERAL_BITS};

use crate::window::{BLOCK_LEN, Format, Item, Match, Piece, Writer, format_codec, top};
use crate::{Ending, Error, OnePass, Output, Parser, Result, Search, Token};

/// The code and the width of each length that needs no more than one nibble after its prefix.
const SHORT_LENGTHS: [(u8, u8); LONG + FULL] = {
    let mut codes = [(0, 0); _];
    let mut length = MIN_LENGTH;
    while length < codes.len() {
        let (mut code, mut width) = layout::length(if length < LONG { length } else { LONG });
        if length >= LONG {
            code = code << NIBBLE_BITS | (length - LONG) as u32;
            width += NIBBLE_BITS;
        }
        codes[length] = (code as u8, width as u8);
        length += 1;
    }
    codes
};

/// Whether a packet may copy from those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum History {
    /// No, as in RFC 2395.
    #[default]
    Reset,
    /// Yes, as RFC 1974 allows.
    Kept,
}

/// The options of [`Lzs`]. The default is a single packet, and [`Parser::Fast`], as suits a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    packets: Option<(usize, History)>,
    search: Search,
}

impl Options {
    /// The most plain bytes that [`with_packets`](Self::with_packets) puts in one.
    pub const MAX_PACKET_LEN: usize = BLOCK_LEN;

    /// Makes a stream a row of packets. The encoder ends one after each `len` bytes, and the
    /// decoder reads packets of any length until the input ends.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless `len` is 1 to [`MAX_PACKET_LEN`](Self::MAX_PACKET_LEN).
    pub const fn with_packets(self, len: usize, history: History) -> Result<Self> {
        match len {
            1..=Self::MAX_PACKET_LEN => Ok(Self { packets: Some((len, history)), ..self }),
            _ => Err(Error::invalid_option("packet", "1 to 65,536 bytes")),
        }
    }

    /// Sets the encoder's effort.
    #[must_use]
    pub const fn with_search(self, search: Search) -> Self {
        Self { search, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self { packets: None, search: Search::with_parser(Parser::Fast) }
    }
}

format_codec!(
    /// Stac's LZS (RFC 1974).
    ///
    /// ```
    /// use lz_family::{Codec, lzs::Lzs};
    ///
    /// let plain = b"abracadabra ".repeat(100);
    /// let mut codec = Lzs::default();
    /// let coded = codec.compress(&plain)?;
    /// assert!(coded.len() < plain.len());
    /// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
    /// # Ok::<(), lz_family::Error>(())
    /// ```
    Lzs,
    Stac
);

impl Lzs {
    /// A codec with the given options.
    pub fn new(Options { packets, search }: Options) -> Self {
        Self::with_format(Stac { packets, place: Place::Inside }, search)
    }
}

impl Default for Lzs {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

/// The sending end of a link whose packets copy from those before them.
#[derive(Clone, Debug)]
pub struct Sender(Encoder);

impl Sender {
    /// A sender with an empty history.
    pub fn new(search: Search) -> Self {
        Self(Lzs::new(Options::default().with_search(search)).encoder())
    }

    /// Compresses the next packet.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`]. Both ends then need a reset.
    pub fn compress(&mut self, packet: &[u8]) -> Result<Vec<u8>> {
        Output::collect(usize::MAX, |output| self.0.step(packet, Input::Last, output).map(drop))
    }

    /// Forgets the history.
    pub fn reset(&mut self) {
        self.0.reset();
    }
}

/// The receiving end of a link whose packets copy from those before them.
#[derive(Clone, Debug, Default)]
pub struct Receiver {
    history: Vec<u8>,
}

impl Receiver {
    /// Decompresses the next packet, to at most `limit` bytes. As RFC 1974 allows, it may lack a
    /// last byte of zero.
    ///
    /// # Errors
    /// As for [`Codec::decode`](crate::Codec::decode). The history is then as it was.
    pub fn decompress(&mut self, packet: &[u8], limit: usize) -> Result<Vec<u8>> {
        let mut text = Output::collect(limit.saturating_add(self.history.len()), |output| {
            output.extend(&self.history)?;
            let mut decoder = Lzs::default().decoder();
            match decoder.run(packet, output) {
                Err(Error::Truncated { .. }) if decoder.warning().is_some() => Ok(()),
                outcome => outcome.map(drop),
            }
        })
        .map_err(|error| match error {
            Error::OutputLimit { .. } => Error::OutputLimit { limit: limit as u64 },
            other => other,
        })?;
        let old = core::mem::replace(
            &mut self.history,
            text[text.len().saturating_sub(MAX_DISTANCE)..].to_vec(),
        );
        text.drain(..old.len());
        Ok(text)
    }

    /// Forgets the history.
    pub fn reset(&mut self) {
        self.history.clear();
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Inside,
    /// In the nibbles of a long copy, which have no bound and so are read a few at a time.
    Copying {
        distance: u16,
    },
    BetweenPackets,
}

#[derive(Clone, Copy, Debug)]
struct Stac {
    packets: Option<(usize, History)>,
    place: Place,
}

impl Stac {
    /// Adds up the nibbles that `bits` start with, and returns the sum and their width.
    #[inline(always)]
    fn read_nibbles(&mut self, bits: u64, distance: usize) -> (usize, u32) {
        const AT_ONCE: u32 = 9;
        let full = (bits.leading_ones() / NIBBLE_BITS).min(AT_ONCE - 1);
        let last = layout::read_nibble(top(bits << (NIBBLE_BITS * full)));
        self.place =
            if last == FULL { Place::Copying { distance: distance as u16 } } else { Place::Inside };
        (FULL * full as usize + last, NIBBLE_BITS * (full + 1))
    }
}

impl Format for Stac {
    type Order = Msb;

    fn window(&self) -> usize {
        MAX_DISTANCE
    }

    fn min_length(&self, _run: usize) -> usize {
        MIN_LENGTH
    }

    fn max_length(&self, _offset: usize) -> usize {
        usize::MAX
    }

    fn literal_price(&self, _count: usize) -> usize {
        LITERAL_BITS as usize
    }

    #[inline(always)]
    fn copy_price(&self, Match { distance, length }: Match) -> usize {
        let nibbles = length.checked_sub(LONG).map_or(0, |rest| rest / FULL + 1);
        (layout::distance(distance).1 + layout::length(length.min(LONG)).1) as usize
            + nibbles * NIBBLE_BITS as usize
    }

    fn compress_bound(&self, len: usize) -> usize {
        let packets = self.packets.map_or(0, |(packet_len, _)| len / packet_len) as u128 + 1;
        (len as u128 * 9 / 8 + packets * 3).try_into().unwrap_or(usize::MAX)
    }

    fn block_len(&self) -> usize {
        self.packets.map_or(BLOCK_LEN, |(len, _)| len)
    }

    fn keeps_history(&self) -> bool {
        self.packets.is_none_or(|(_, history)| history == History::Kept)
    }

    #[inline(always)]
    fn write_between_blocks(&mut self, writer: &mut Writer<'_, Msb>) -> Result<()> {
        if self.packets.is_some() { self.write_end(writer) } else { Ok(()) }
    }

    #[inline(always)]
    fn write(
        &mut self,
        Piece { byte, distance, length }: Piece,
        writer: &mut Writer<'_, Msb>,
    ) -> Result<()> {
        let (head, width) =
            select_unpredictable(length == 1, layout::literal(byte), layout::distance(distance));
        writer.append(head.into(), width);
        if let Some(&(code, width)) = SHORT_LENGTHS.get(length) {
            writer.append(code.into(), width.into());
            return writer.spill();
        }
        writer.spill()?;
        // The code of a long length is all ones, like each full nibble.
        writer.write_run(true, (1 + (length - LONG) / FULL) as u64 * u64::from(NIBBLE_BITS))?;
        writer.write(((length - LONG) % FULL) as u64, NIBBLE_BITS)
    }

    #[inline(always)]
    fn write_end(&mut self, writer: &mut Writer<'_, Msb>) -> Result<()> {
        writer.write(END_MARKER.0.into(), END_MARKER.1)?;
        writer.align()
    }

    #[inline(always)]
    fn read(&mut self, bits: u64, _valid: u32, _produced: u64) -> (Item, u32) {
        if let Place::Copying { distance } = self.place {
            let (length, width) = self.read_nibbles(bits, distance.into());
            return (Item::Extension { distance: distance.into(), length }, width);
        }
        self.place = Place::Inside;
        let (distance, width) = match layout::read_head(top(bits)) {
            (Head::Literal(byte), width) => return (Item::Token(Token::Literal(byte)), width),
            (Head::Distance(distance), width) => (distance, width),
        };
        if distance == 0 {
            self.place = Place::BetweenPackets;
            let end = if self.packets.is_some() { Item::Border } else { Item::End };
            return (
                if width == END_MARKER.1 { end } else { Item::Fault("a copy has distance zero") },
                width,
            );
        }
        let rest = bits << width;
        let (mut length, mut length_width) = layout::read_length(top(rest));
        if length == LONG {
            let (sum, width) = self.read_nibbles(rest << NIBBLE_BITS, distance);
            length += sum;
            length_width += width;
        }
        (Item::Token(Token::Copy { distance, length }), width + length_width)
    }

    fn may_end(&self, spare: u32, _produced: u64) -> bool {
        self.place == Place::BetweenPackets && spare == 0
    }

    /// RFC 1974 lets a sender drop a packet's last byte if it is zero.
    fn starts_end_mark(&self, bits: u64, spare: u32) -> bool {
        let is_copying = matches!(self.place, Place::Copying { .. });
        !is_copying && spare < END_MARKER.1 && Msb::front(bits, END_MARKER.1) == END_MARKER.0.into()
    }

    fn ending(&self) -> Ending {
        if self.packets.is_some() { Ending::Appendable } else { Ending::Padded }
    }
}
