//! LZ77, from Ziv and Lempel, "A Universal Algorithm for Sequential Data Compression" (1977).
//!
//! The text becomes triples: the longest match, and the byte after it. The fields have fixed
//! widths; or the window is unbounded, and they are in Elias's delta code, after Rodeh, Pratt and
//! Even (1981).

mod suffix_tree;

use alloc::vec::Vec;

use bitio::{BitReader, BitWriter, Msb};
use codec::{matching::repeat, varint};
use intcodes::{Code, Delta, Zeros};

use crate::window::{Match, MatchFinder};
use crate::{Codec, Error, Finder, Output, Result, Search};
use suffix_tree::SuffixTree;

/// The longest text that can be compressed.
pub const MAX_LEN: usize = (1 << 31) - 1;

codec::one_liners!(Lz77);

/// A copy, which may be empty or overlap itself, and the byte after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triple {
    /// How far back the copy starts, or 0 if it is empty.
    pub distance: usize,
    /// How many bytes it gives.
    pub length: usize,
    /// The byte after it.
    pub next: u8,
}

/// The options of [`Lz77`]. The default is 12 bits of distance and 4 of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    widths: Option<Widths>,
    finder: Finder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Widths {
    distance: u32,
    length: u32,
}

impl Options {
    /// No bound on distances or lengths. Encoding takes 20 to 100 bytes of memory for each byte.
    pub const UNBOUNDED: Self = Self { widths: None, finder: Finder::HashChain };

    /// Fields of the given widths.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless both are 1 to 16.
    pub const fn new(window_bits: u32, length_bits: u32) -> Result<Self> {
        match (window_bits, length_bits) {
            (1..=16, 1..=16) => Ok(Self {
                widths: Some(Widths { distance: window_bits, length: length_bits }),
                ..Self::UNBOUNDED
            }),
            (1..=16, _) => Err(Error::invalid_option("length", "1 to 16 bits")),
            _ => Err(Error::invalid_option("window", "1 to 16 bits")),
        }
    }

    /// Sets the match finder of a bounded window.
    #[must_use]
    pub const fn with_finder(self, finder: Finder) -> Self {
        Self { finder, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self { widths: Some(Widths { distance: 12, length: 4 }), finder: Finder::HashChain }
    }
}

/// Ziv and Lempel's triples of a distance, a length and a letter (1977).
///
/// ```
/// use lz_family::{Codec, lz77::Lz77};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Lz77::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), lz_family::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Lz77 {
    options: Options,
}

impl Lz77 {
    /// A codec with the given options.
    pub const fn new(options: Options) -> Self {
        Self { options }
    }

    /// The triples that the encoder writes for `text`.
    ///
    /// # Errors
    /// [`Error::TooLarge`] beyond [`MAX_LEN`], and [`Error::OutOfMemory`].
    pub fn triples(&self, text: &[u8]) -> Result<Vec<Triple>> {
        let mut triples = Vec::new();
        self.parse(text, |triple| codec::memory::push(&mut triples, triple))?;
        Ok(triples)
    }

    fn parse(&self, text: &[u8], emit: impl FnMut(Triple) -> Result<()>) -> Result<()> {
        if text.len() > MAX_LEN {
            return Err(Error::TooLarge {
                what: "the text's length in bytes",
                limit: MAX_LEN as u64,
            });
        }
        // Every copy needs a byte after it, so none includes the last.
        let matchable = &text[..text.len().saturating_sub(1)];
        let Some(widths) = self.options.widths else {
            let mut tree = SuffixTree::new(matchable);
            return parse_with(text, |at| tree.longest(at), emit);
        };
        let window = (1 << widths.distance) - 1;
        let max_length = (1 << widths.length) - 1;
        let mut finder = MatchFinder::new(
            Search { finder: self.options.finder, ..Search::default() },
            window,
            2,
        );
        finder.prepare(matchable)?;
        // A triple costs the same with a copy of one byte as with none, and finders skip those.
        let mut latest = [None; 256];
        let mut seen = 0;
        let longest = |at: usize| {
            (seen..at).for_each(|earlier| latest[usize::from(text[earlier])] = Some(earlier));
            seen = at;
            let single = latest[usize::from(text[at])]
                .map(|earlier| Match { distance: at - earlier, length: 1 });
            Ok(match finder.longest(matchable, at, max_length) {
                Match { length: 0, .. } => {
                    single.filter(|copy| copy.distance <= window).unwrap_or_default()
                }
                copy => copy,
            })
        };
        parse_with(text, longest, emit)
    }
}

fn parse_with(
    text: &[u8],
    mut longest: impl FnMut(usize) -> Result<Match>,
    mut emit: impl FnMut(Triple) -> Result<()>,
) -> Result<()> {
    let mut at = 0;
    while at < text.len() {
        let Match { distance, length } =
            if at + 1 < text.len() { longest(at)? } else { Match::default() };
        emit(Triple { distance, length, next: text[at + length] })?;
        at += length + 1;
    }
    Ok(())
}

impl Codec for Lz77 {
    fn compress_bound(&self, len: usize) -> usize {
        // Unbounded, the worst is a far copy of one byte: 4 + 39 + 8 bits for two.
        let bits = self.options.widths.map_or(26, |widths| widths.distance + widths.length + 8);
        len.div_ceil(8).saturating_mul(bits as usize).saturating_add(varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        varint::write(output, input.len() as u64)?;
        let mut writer = BitWriter::<Msb, _>::new(output);
        let delta = Delta::<Zeros>::default();
        self.parse(input, |Triple { distance, length, next }| {
            if let Some(widths) = self.options.widths {
                writer.append(distance as u64, widths.distance);
                writer.append(length as u64, widths.length);
            } else {
                delta.write(&mut writer, length as u64 + 1)?;
                if length > 0 {
                    delta.write(&mut writer, distance as u64)?;
                }
            }
            writer.write(next.into(), 8)
        })?;
        writer.finish().map(drop)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut header_len = 0;
        let len = output.check_room(varint::read(input, &mut header_len)?)?;
        let mut reader = BitReader::<Msb, _>::new(input);
        let delta = Delta::<Zeros>::default();
        reader.seek(header_len as u64 * 8)?;
        while output.len() < len {
            let (distance, length) = match self.options.widths {
                Some(widths) => (reader.read(widths.distance)?, reader.read(widths.length)?),
                None => match delta.read(&mut reader)? - 1 {
                    0 => (0, 0),
                    length => (delta.read(&mut reader)?, length),
                },
            };
            let at = output.len();
            let next = reader.read(8)? as u8;
            if length > 0 && !(1..=at as u64).contains(&distance) {
                return Err(reader.corrupt("a copy starts before the data"));
            } else if length >= (len - at) as u64 {
                return Err(reader.corrupt("a copy runs past the end"));
            }
            output.claim(length as usize + 1)?[length as usize] = next;
            repeat(output.written_mut(), at, distance as usize, length as usize);
        }
        Ok(reader.bytes_read())
    }
}
