//! The "DS" format of Microsoft's DoubleSpace and DriveSpace, and of binary MOF files.
//!
//! A sync mark follows each sector of 512 bytes, and ends the stream. With a known size, whatever
//! follows the last mark is ignored. Without one, it must be blank, and a cut just after a mark
//! goes unnoticed.

use bitio::{BitOrder, Lsb};

use crate::window::{BLOCK_LEN, Format, Item, Match, Piece, Writer, format_codec};
use crate::{Result, Search, Token};

const MAGIC: u64 = u64::from_le_bytes(*b"DS\0\0\0\0\0\0");
const SECTOR: usize = 512;
const SYNC: usize = 4415;
const SYNC_BITS: u32 = 15;

static_assertions::const_assert_eq!(BLOCK_LEN % SECTOR, 0);

/// The last byte of the header. The body is the same, and the decoder takes any of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Version {
    /// Windows 95.
    Windows95 = 0,
    /// WMI's binary MOF.
    Mof = 1,
    /// MS-DOS 6.0 and 6.2.
    #[default]
    Dos = 2,
}

format_codec!(
    /// Microsoft's DoubleSpace format. It writes whole 16-bit words, and reads any length.
    ///
    /// ```
    /// use lz_family::{Codec, doublespace::DoubleSpace};
    ///
    /// let plain = b"abracadabra ".repeat(100);
    /// let mut codec = DoubleSpace::default();
    /// let coded = codec.compress(&plain)?;
    /// assert!(coded.len() < plain.len());
    /// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
    /// # Ok::<(), lz_family::Error>(())
    /// ```
    DoubleSpace,
    Sectors
);

impl DoubleSpace {
    /// A codec that writes the given header, with the given effort.
    pub fn new(version: Version, search: Search) -> Self {
        Self::with_format(
            Sectors { version, has_header: false, last_mark: None, in_sector: 0, bits_in_word: 0 },
            search,
        )
    }
}

impl Default for DoubleSpace {
    fn default() -> Self {
        Self::new(Version::default(), Search::default())
    }
}

#[derive(Clone, Copy, Debug)]
struct Sectors {
    version: Version,
    has_header: bool,
    /// How many bytes had been decoded at the last sync mark.
    last_mark: Option<u64>,
    /// The encoder's place in its sector, and in its 16-bit word.
    in_sector: usize,
    bits_in_word: u32,
}

#[inline(always)]
fn distance_field(distance: usize) -> (usize, u32) {
    match distance {
        ..64 => (distance << 2, 8),
        64..320 => ((distance - 64) << 3 | 0b011, 11),
        _ => ((distance - 320) << 3 | 0b111, 15),
    }
}

/// Elias gamma of the length less one.
#[inline(always)]
fn length_field(length: usize) -> (usize, u32) {
    let zeros = (length - 1).ilog2();
    (((length - 1 - (1 << zeros)) << 1 | 1) << zeros, 2 * zeros + 1)
}

impl Sectors {
    #[inline(always)]
    fn put(&mut self, (value, width): (usize, u32), writer: &mut Writer<'_, Lsb>) -> Result<()> {
        self.bits_in_word = (self.bits_in_word + width) % 16;
        writer.write(value as u64, width)
    }
}

impl Format for Sectors {
    type Order = Lsb;

    fn window(&self) -> usize {
        SYNC - 1
    }

    fn min_length(&self, _run: usize) -> usize {
        2
    }

    fn max_length(&self, offset: usize) -> usize {
        SECTOR - offset % SECTOR
    }

    fn literal_price(&self, _count: usize) -> usize {
        9
    }

    fn copy_price(&self, copy: Match) -> usize {
        (distance_field(copy.distance).1 + length_field(copy.length).1) as usize
    }

    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(len / 8 + len / SECTOR * 2 + 10)
    }

    #[inline(always)]
    fn write_header(&mut self, writer: &mut Writer<'_, Lsb>) -> Result<()> {
        writer.write(MAGIC | (self.version as u64) << 24, 32)
    }

    #[inline(always)]
    fn write(
        &mut self,
        Piece { byte, distance, length }: Piece,
        writer: &mut Writer<'_, Lsb>,
    ) -> Result<()> {
        if self.in_sector == SECTOR {
            self.in_sector = 0;
            self.put(distance_field(SYNC), writer)?;
        }
        self.in_sector += length;
        if length == 1 {
            let prefix = if byte < 0x80 { 0b10 } else { 0b01 };
            return self.put((usize::from(byte & 0x7F) << 2 | prefix, 9), writer);
        }
        self.put(distance_field(distance), writer)?;
        self.put(length_field(length), writer)
    }

    #[inline(always)]
    fn write_end(&mut self, writer: &mut Writer<'_, Lsb>) -> Result<()> {
        self.put(distance_field(SYNC), writer)?;
        self.put((0, (16 - self.bits_in_word) % 16), writer)
    }

    #[inline(always)]
    fn read(&mut self, bits: u64, valid: u32, produced: u64) -> (Item, u32) {
        if !self.has_header {
            self.has_header = true;
            let is_known =
                Lsb::front(bits, 24) == MAGIC && bits >> 24 & 0xFF <= Version::Dos as u64;
            return (if is_known { Item::Framing } else { Item::Fault("not a DS stream") }, 32);
        }
        if self.last_mark == Some(produced) {
            // Another sector would take at least a literal and a mark, and cannot start blank.
            const LEAST: u32 = 9 + SYNC_BITS;
            if valid < LEAST || Lsb::front(bits, LEAST) == 0 {
                return (Item::Framing, LEAST);
            } else if !produced.is_multiple_of(SECTOR as u64) {
                return (Item::Fault("data follows a sync mark inside a sector"), 0);
            }
        }
        let field = |skip: u32, width: u32| Lsb::front(bits >> skip, width) as usize;
        let (distance, width) = match bits & 0b111 {
            0b000 | 0b100 => (field(2, 6), 8),
            0b011 => (64 + field(3, 8), 11),
            0b111 => (320 + field(3, 12), 15),
            _ => return (Item::Token(Token::Literal((field(0, 1) << 7 | field(2, 7)) as u8)), 9),
        };
        let zeros = (bits >> width).trailing_zeros();
        match (distance, zeros) {
            (SYNC, _) => {
                self.last_mark = Some(produced);
                (Item::Framing, width)
            }
            (0, _) => (Item::Fault("a copy has distance zero"), width),
            (_, 9..) => (Item::Fault("a copy's length is beyond a sector"), width + 9),
            _ => {
                let length = (1 << zeros) + 1 + field(width + zeros + 1, zeros);
                (Item::Token(Token::Copy { distance, length }), width + 2 * zeros + 1)
            }
        }
    }

    fn may_end(&self, _spare: u32, produced: u64) -> bool {
        self.last_mark == Some(produced)
    }

    fn may_stop(&self, produced: u64) -> bool {
        self.last_mark == Some(produced)
    }
}
