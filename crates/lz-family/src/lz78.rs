//! LZ78, from Ziv and Lempel, "Compression of Individual Sequences via Variable-Rate Coding" (1978).
//!
//! The text becomes pairs: the index of the longest earlier phrase, and the letter after it. The two
//! together are the next phrase. Index 0 is the empty phrase.

use alloc::vec::Vec;

use bitio::{BitReader, BitWriter, Msb};
use codec::{matching::repeat, memory::push, varint};
use intcodes::{Code, Delta, Zeros};

use crate::trie::Trie;
use crate::{Alphabet, Codec, Output, Result, WhenFull};

codec::one_liners!(Lz78);

/// How indices are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Indices {
    /// In just enough bits for the phrases so far.
    #[default]
    Growing,
    /// Always in the table's full width.
    Fixed,
    /// In Elias's delta code, after Rodeh, Pratt and Even (1981).
    Elias,
}

/// One step of the parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pair {
    /// The earlier phrase.
    pub index: u16,
    /// The letter after it, unless the text ends with the phrase.
    pub next: Option<u8>,
    /// How many bytes the two cover.
    pub len: usize,
    /// The index that they get, if the table has room.
    pub entry: Option<u16>,
    /// The bits that they take.
    pub bits: u32,
}

/// The options of [`Lz78`]. The default is all bytes, and 16-bit indices that grow and reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    alphabet: Alphabet,
    bits: u32,
    indices: Indices,
    when_full: WhenFull,
}

impl Options {
    crate::trie::dictionary_setters!(1);

    /// Sets how indices are written.
    #[must_use]
    pub const fn with_indices(self, indices: Indices) -> Self {
        Self { indices, ..self }
    }

    /// At least one, so that every pair takes some input.
    fn letter_bits(&self) -> u32 {
        self.alphabet.letters().len().next_power_of_two().ilog2().max(1)
    }

    /// The width of an index into a table of `phrases`, unless it is in the Elias code.
    fn index_bits(&self, phrases: usize) -> Option<u32> {
        match self.indices {
            Indices::Growing => Some(phrases.next_power_of_two().ilog2()),
            Indices::Fixed => Some(self.bits),
            Indices::Elias => None,
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            alphabet: Alphabet::default(),
            bits: 16,
            indices: Indices::Growing,
            when_full: WhenFull::Reset,
        }
    }
}

/// Ziv and Lempel's pairs of a phrase and a letter (1978).
///
/// ```
/// use lz_family::{Codec, lz78::Lz78};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Lz78::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), lz_family::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Lz78 {
    options: Options,
    trie: Trie,
}

impl Lz78 {
    /// A codec with the given options.
    pub fn new(options: Options) -> Self {
        Self { options, trie: Trie::default() }
    }

    /// The pairs that the encoder writes for `text`.
    ///
    /// # Errors
    /// If a byte is outside the alphabet, or memory runs out.
    pub fn pairs(&mut self, text: &[u8]) -> Result<Vec<Pair>> {
        let mut pairs = Vec::new();
        self.parse(text, |pair, _| push(&mut pairs, pair)).map(|()| pairs)
    }

    /// Reports each pair, with the width of its index.
    fn parse(
        &mut self,
        text: &[u8],
        mut emit: impl FnMut(Pair, Option<u32>) -> Result<()>,
    ) -> Result<()> {
        let Self { options, trie } = self;
        options.alphabet.check(text)?;
        trie.prepare(text.len().clamp(1, 1 << options.bits))?;
        trie.set_code(trie.root(0), 0);
        let mut node = trie.root(0);
        let mut len = 0;
        let mut phrases = 1;
        let mut emit = |index: u16, next: Option<u8>, len, entry, phrases| {
            let width = options.index_bits(phrases);
            let elias =
                || Delta::<Zeros>::default().length(u64::from(index) + 1).map(|bits| bits as u32);
            let bits = width.map_or_else(elias, Ok)? + next.map_or(0, |_| options.letter_bits());
            emit(Pair { index, next, len, entry, bits }, width)
        };
        for &byte in text {
            len += 1;
            let vacancy = match trie.child(node, byte) {
                Ok(child) => {
                    node = child;
                    continue;
                }
                Err(vacancy) => vacancy,
            };
            let entry = (phrases < 1 << options.bits).then_some(phrases as u16);
            emit(trie.code(node), Some(byte), len, entry, phrases)?;
            if let Some(entry) = entry {
                trie.insert(vacancy, entry);
                phrases += 1;
            } else if options.when_full == WhenFull::Reset {
                trie.clear();
                phrases = 1;
            }
            node = trie.root(0);
            len = 0;
        }
        if len > 0 { emit(trie.code(node), None, len, None, phrases) } else { Ok(()) }
    }
}

impl Codec for Lz78 {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_mul(3).saturating_add(varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        varint::write(output, input.len() as u64)?;
        let mut writer = BitWriter::<Msb, _>::new(output);
        let options = self.options;
        self.parse(input, |pair, width| {
            match width {
                Some(width) => writer.write(pair.index.into(), width),
                None => Delta::<Zeros>::default().write(&mut writer, u64::from(pair.index) + 1),
            }?;
            let letter = pair.next.and_then(|byte| options.alphabet.number(byte));
            letter.map_or(Ok(()), |letter| writer.write(letter.into(), options.letter_bits()))
        })?;
        writer.finish().map(drop)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let options = &self.options;
        let mut header_len = 0;
        let len = output.check_room(varint::read(input, &mut header_len)?)?;
        let mut reader = BitReader::<Msb, _>::new(input);
        reader.seek(header_len as u64 * 8)?;
        let mut phrases = alloc::vec![(0, 0)];
        while output.len() < len {
            let index = match options.index_bits(phrases.len()) {
                Some(width) => reader.read(width)?,
                None => Delta::<Zeros>::default().read(&mut reader)? - 1,
            };
            let phrase = usize::try_from(index).ok().and_then(|index| phrases.get(index));
            let &(start, length) = phrase.ok_or(reader.corrupt("an index is beyond the table"))?;
            let at = output.len();
            if length > len - at {
                return Err(reader.corrupt("a phrase runs past the end"));
            }
            output.claim(length)?;
            repeat(output.written_mut(), at, at - start, length);
            if output.len() < len {
                let letter =
                    options.alphabet.letters().get(reader.read(options.letter_bits())? as usize);
                output.push(*letter.ok_or(reader.corrupt("a letter is beyond the alphabet"))?)?;
            }
            if phrases.len() < 1 << options.bits {
                push(&mut phrases, (at, length + 1))?;
            } else if options.when_full == WhenFull::Reset {
                phrases.truncate(1);
            }
        }
        Ok(reader.bytes_read())
    }
}
