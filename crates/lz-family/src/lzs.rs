//! Stac's LZS, as in QIC-122, RFC 1974 and RFC 2395.
//!
//! A stream is one packet with an end marker; bytes after that are taken for padding. For a link
//! that keeps its history from packet to packet, see [`Sender`] and [`Receiver`].

use alloc::vec::Vec;

use core::hint::select_unpredictable;

use bitio::{BitOrder, Msb};
use codec::{Input, Resumable};

use crate::window::{BLOCK_LEN, Format, Item, Match, Piece, Writer, format_codec};
use crate::{Ending, Error, OnePass, Output, Parser, Result, Search, Token};

const WINDOW: usize = 2047;
const SHORT_DISTANCE: usize = 127;
const END_MARKER: u64 = 0b1_1000_0000;
const END_MARKER_BITS: u32 = 9;

/// The code and the width of each length that needs no more than one nibble after its prefix.
const SHORT_LENGTHS: [(u8, u8); 23] = {
    let mut codes = [(0, 0); 23];
    let mut length = 2;
    while length < 23 {
        codes[length as usize] = match length {
            ..5 => (length - 2, 2),
            5..8 => (0b1100 + (length - 5), 4),
            _ => (0xF0 + (length - 8), 8),
        };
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
            text[text.len().saturating_sub(WINDOW)..].to_vec(),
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
        let full = (bits.leading_ones() / 4).min(AT_ONCE - 1);
        let last = Msb::front(bits << (4 * full), 4) as usize;
        self.place =
            if last == 15 { Place::Copying { distance: distance as u16 } } else { Place::Inside };
        (15 * full as usize + last, 4 * full + 4)
    }
}

impl Format for Stac {
    type Order = Msb;

    fn window(&self) -> usize {
        WINDOW
    }

    fn min_length(&self, _run: usize) -> usize {
        2
    }

    fn max_length(&self, _offset: usize) -> usize {
        usize::MAX
    }

    fn literal_price(&self, _count: usize) -> usize {
        9
    }

    #[inline(always)]
    fn copy_price(&self, Match { distance, length }: Match) -> usize {
        let length_bits = match length {
            ..5 => 2,
            5..8 => 4,
            _ => 8 + (length - 8) / 15 * 4,
        };
        length_bits + if distance <= SHORT_DISTANCE { 9 } else { 13 }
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
        let (prefix, width) =
            select_unpredictable(distance <= SHORT_DISTANCE, (0b11 << 7, 9), (0b10 << 11, 13));
        let (head, width) =
            select_unpredictable(length == 1, (byte.into(), 9), (prefix | distance as u64, width));
        writer.append(head, width);
        if let Some(&(code, width)) = SHORT_LENGTHS.get(length) {
            writer.append(code.into(), width.into());
            return writer.spill();
        }
        writer.spill()?;
        writer.write_run(true, 4 + (length as u64 - 8) / 15 * 4)?;
        writer.write((length as u64 - 8) % 15, 4)
    }

    #[inline(always)]
    fn write_end(&mut self, writer: &mut Writer<'_, Msb>) -> Result<()> {
        writer.write(END_MARKER, END_MARKER_BITS)?;
        writer.align()
    }

    #[inline(always)]
    fn read(&mut self, bits: u64, _valid: u32, _produced: u64) -> (Item, u32) {
        if let Place::Copying { distance } = self.place {
            let (length, width) = self.read_nibbles(bits, distance.into());
            return (Item::Extension { distance: distance.into(), length }, width);
        }
        self.place = Place::Inside;
        if bits >> 63 == 0 {
            return (Item::Token(Token::Literal(Msb::front(bits, 9) as u8)), 9);
        }
        let width = if bits >> 62 == 0b11 { 9 } else { 13 };
        let distance = Msb::front(bits << 2, width - 2) as usize;
        let rest = bits << width;
        if distance == 0 {
            self.place = Place::BetweenPackets;
            let end = if self.packets.is_some() { Item::Border } else { Item::End };
            return (if width == 9 { end } else { Item::Fault("a copy has distance zero") }, width);
        }
        let nibble = Msb::front(rest, 4) as usize;
        let (length, length_width) = if nibble == 15 {
            let (sum, width) = self.read_nibbles(rest << 4, distance);
            (8 + sum, 4 + width)
        } else {
            select_unpredictable(nibble < 12, (2 + nibble / 4, 2), (nibble.wrapping_sub(7), 4))
        };
        (Item::Token(Token::Copy { distance, length }), width + length_width)
    }

    fn may_end(&self, spare: u32, _produced: u64) -> bool {
        self.place == Place::BetweenPackets && spare == 0
    }

    /// RFC 1974 lets a sender drop a packet's last byte if it is zero.
    fn starts_end_mark(&self, bits: u64, spare: u32) -> bool {
        let is_copying = matches!(self.place, Place::Copying { .. });
        !is_copying && spare < END_MARKER_BITS && Msb::front(bits, END_MARKER_BITS) == END_MARKER
    }

    fn ending(&self) -> Ending {
        if self.packets.is_some() { Ending::Appendable } else { Ending::Padded }
    }
}
