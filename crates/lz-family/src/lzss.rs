//! LZSS (Storer and Szymanski, 1982): a flag, then a literal or a copy.
//!
//! The default is the layout of Okumura's `LZSS.C` (1989). A byte of flags governs eight items, and
//! a copy names a place in a ring that starts filled with spaces. Other sizes keep that layout, with
//! the fields packed from the low bit up. There is no header and no end mark.

use bitio::Lsb;
use lz_tiny::layout::{LITERAL_BITS, lzss as layout};

use crate::window::{Format, Item, Match, Piece, Writer, format_codec};
use crate::{Error, Result, Search, Token};

/// The options of [`Lzss`]. The default is Okumura's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    window_bits: u32,
    length_bits: u32,
    fill: u8,
    start: usize,
    search: Search,
}

impl Options {
    /// A ring of 2^`window_bits` bytes, with lengths in `length_bits` bits. Writing starts the
    /// longest copy's length before the ring's end.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless the widths are 8 to 16 and 1 to 8, and the longest copy is
    /// shorter than the ring.
    pub fn new(window_bits: u32, length_bits: u32) -> Result<Self> {
        if !(8..=16).contains(&window_bits) {
            return Err(Error::invalid_option("window", "8 to 16 bits"));
        } else if !(1..=8.min(window_bits - 1)).contains(&length_bits) {
            return Err(Error::invalid_option(
                "length",
                "1 to 8 bits, and fewer than the window's",
            ));
        }
        let options = Self { window_bits, length_bits, ..Self::default() };
        Ok(Self { start: options.ring_len() - options.max_length(), ..options })
    }

    /// Sets the byte that the ring starts full of.
    #[must_use]
    pub const fn with_fill(self, fill: u8) -> Self {
        Self { fill, ..self }
    }

    /// Sets the place in the ring of the first byte: 4080 for Microsoft's SZDD.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if it is outside the ring.
    pub const fn with_start(self, start: usize) -> Result<Self> {
        match start < self.ring_len() {
            true => Ok(Self { start, ..self }),
            false => Err(Error::invalid_option("start", "a place in the ring")),
        }
    }

    /// Sets the encoder's effort.
    #[must_use]
    pub const fn with_search(self, search: Search) -> Self {
        Self { search, ..self }
    }

    const fn ring_len(&self) -> usize {
        1 << self.window_bits
    }

    const fn pair_bits(&self) -> u32 {
        self.window_bits + self.length_bits
    }

    /// A pair is used only for more bytes than it takes.
    const fn min_length(&self) -> usize {
        self.pair_bits() as usize / 8 + 1
    }

    const fn max_length(&self) -> usize {
        self.min_length() + (1 << self.length_bits) - 1
    }
}

impl Default for Options {
    fn default() -> Self {
        Self { window_bits: 12, length_bits: 4, fill: b' ', start: 4078, search: Search::default() }
    }
}

format_codec!(
    /// LZSS (Storer and Szymanski, 1982), by default in the layout of Okumura's `LZSS.C`.
    ///
    /// ```
    /// use lz_family::{Codec, lzss::Lzss};
    ///
    /// let plain = b"abracadabra ".repeat(100);
    /// let mut codec = Lzss::default();
    /// let coded = codec.compress(&plain)?;
    /// assert!(coded.len() < plain.len());
    /// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
    /// # Ok::<(), lz_family::Error>(())
    /// ```
    Lzss,
    Ring
);

impl Lzss {
    /// A codec with the given options.
    pub fn new(options: Options) -> Self {
        let ring =
            Ring { options, flags: NO_FLAGS, position: options.start, group: [0; 8], count: 0 };
        Self::with_format(ring, options.search)
    }
}

impl Default for Lzss {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

/// The flags are kept under a sentinel bit, and are used up when only that remains.
const NO_FLAGS: u32 = 1;

#[derive(Clone, Copy, Debug)]
struct Ring {
    options: Options,
    flags: u32,
    /// The encoder's place in the ring, and the items that wait for their flags to be complete.
    position: usize,
    group: [u32; 8],
    count: usize,
}

impl Ring {
    #[inline(always)]
    fn write_group(&mut self, writer: &mut Writer<'_, Lsb>) -> Result<()> {
        let flags = self.flags >> 1;
        writer.append(flags.into(), 8);
        for (index, &item) in self.group[..self.count].iter().enumerate() {
            writer.append(
                item.into(),
                core::hint::select_unpredictable(
                    flags >> index & 1 == 1,
                    8,
                    self.options.pair_bits(),
                ),
            );
            if index % 2 == 1 {
                writer.spill()?;
            }
        }
        self.flags = NO_FLAGS;
        self.count = 0;
        writer.spill()
    }
}

impl Format for Ring {
    type Order = Lsb;

    fn window(&self) -> usize {
        self.options.ring_len() - 1
    }

    fn min_length(&self, _run: usize) -> usize {
        self.options.min_length()
    }

    fn max_length(&self, _offset: usize) -> usize {
        self.options.max_length()
    }

    fn literal_price(&self, _count: usize) -> usize {
        LITERAL_BITS as usize
    }

    fn copy_price(&self, _copy: Match) -> usize {
        1 + self.options.pair_bits() as usize
    }

    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(len.div_ceil(8))
    }

    /// Okumura's decoder fills only the cells before the start.
    fn fill(&self) -> Option<(u8, usize)> {
        Some((self.options.fill, self.options.start.min(self.options.max_length())))
    }

    #[inline(always)]
    fn write(
        &mut self,
        Piece { byte, distance, length }: Piece,
        writer: &mut Writer<'_, Lsb>,
    ) -> Result<()> {
        let source = self.position.wrapping_sub(distance) & self.window();
        let pair = layout::pair(
            source,
            length.wrapping_sub(self.options.min_length()),
            self.options.length_bits,
        );
        let item = core::hint::select_unpredictable(length == 1, byte.into(), pair);
        self.flags |= u32::from(length == 1) << (self.count + 1);
        self.position = self.position.wrapping_add(length);
        self.group[self.count % 8] = item as u32;
        self.count += 1;
        if self.count == 8 { self.write_group(writer) } else { Ok(()) }
    }

    #[inline(always)]
    fn write_end(&mut self, writer: &mut Writer<'_, Lsb>) -> Result<()> {
        if self.count > 0 { self.write_group(writer) } else { Ok(()) }
    }

    #[inline(always)]
    fn read(&mut self, bits: u64, _valid: u32, produced: u64) -> (Item, u32) {
        // Flags are read with their first item, so a stream that stops after them is cut short.
        let flag_bits = if self.flags == NO_FLAGS { 8 } else { 0 };
        let flags =
            if self.flags == NO_FLAGS { NO_FLAGS << 8 | u32::from(bits as u8) } else { self.flags };
        let bits = (bits >> flag_bits) as usize;
        self.flags = flags >> 1;
        if flags & 1 == 1 {
            return (Item::Token(Token::Literal(bits as u8)), flag_bits + 8);
        }
        let Options { length_bits, start, .. } = self.options;
        let (source, extra) = layout::read_pair(bits, length_bits);
        let position = start.wrapping_add(produced as usize);
        let distance = (position.wrapping_sub(source).wrapping_sub(1) & self.window()) + 1;
        let length = extra + self.options.min_length();
        (Item::Token(Token::Copy { distance, length }), flag_bits + self.options.pair_bits())
    }

    /// Okumura's sizes are whole bytes, so a run of literals is one copy and needs no branch.
    #[inline(always)]
    fn read_bulk(
        &self,
        input: &[u8],
        buffer: &mut [u8],
        start: usize,
        produced: u64,
    ) -> Option<(usize, usize)> {
        const RING: usize = 4096;
        const MIN_COPY: usize = 3;
        const MAX_COPY: usize = 18;
        /// A group is at most 17 bytes. Its offsets are taken modulo this, so that they need no check.
        const SPAN: usize = 32;

        let Options { window_bits: 12, length_bits: 4, .. } = self.options else { return None };
        if self.flags != NO_FLAGS || start < RING {
            return Some((0, 0));
        }
        let origin = self.options.start.wrapping_add(produced as usize).wrapping_sub(start);
        let mut read = 0;
        let mut at = start;
        // Both margins hold a group and the overshoot of its last copy.
        while let Some(group) = input[read..].first_chunk::<{ SPAN + 16 }>()
            && at + 8 * MAX_COPY + SPAN <= buffer.len()
        {
            let mut flags = u32::from(group[0]);
            let mut left = 8;
            let mut next = 1;
            loop {
                let run = flags.trailing_ones() as usize;
                buffer[at..at + 8].copy_from_slice(&group[next % SPAN..][..8]);
                at += run;
                next += run;
                if run >= left {
                    break;
                }
                let pair = u16::from_le_bytes([0, 1].map(|byte| group[next % SPAN + byte]));
                let (source, extra) = layout::read_pair(pair.into(), 4);
                let length = extra + MIN_COPY;
                let distance = origin.wrapping_add(at).wrapping_sub(source + 1) % RING + 1;
                if length <= distance {
                    buffer.copy_within(at - distance..at - distance + MAX_COPY, at);
                } else {
                    codec::matching::repeat(buffer, at, distance, length);
                }
                at += length;
                next += 2;
                flags >>= run + 1;
                left = left - run - 1;
            }
            read += next;
        }
        Some((read, at - start))
    }

    /// Spare flags are zero, so one that promises a literal reveals a cut.
    fn may_end(&self, spare: u32, _produced: u64) -> bool {
        spare < 8 && self.flags.is_power_of_two()
    }
}
