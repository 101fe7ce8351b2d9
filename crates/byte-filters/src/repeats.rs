//! Taking long repeats out of a text, so that they are neither sorted nor modelled. The idea is
//! Bentley and McIlroy's, "Data Compression Using Long Common Strings" (1999).
//!
//! Strings are remembered at multiples of one stride and looked up at multiples of another. The
//! strides are coprime, so the two meet inside any repeat as long as their product, and the search
//! touches the table twice for each 32 bytes. A later string may take an earlier one's slot, so a
//! repeat that is little longer can be missed.

use alloc::vec::Vec;

use codec::matching::{common_prefix, repeat};
use codec::memory::{filled, push};
use codec::varint;

use crate::{Codec, Error, Output, Result};

codec::one_liners!(LongRepeats);

const STORE_STRIDE: usize = 31;
const PROBE_STRIDE: usize = 32;
/// The bytes that are hashed: enough that a hit is seldom a short repeat.
const KEY_LEN: usize = 32;
/// Shorter repeats cost the model less than their removal costs the contexts around them.
const MIN_LEN: usize = 512;
/// Unless one byte in this many goes, the text is left whole.
const WORTHWHILE: usize = 32;
/// The table holds positions in 32 bits.
const MAX_LEN: u64 = u32::MAX as u64;

/// Bytes that equal earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repeat {
    /// The bytes that are kept between the last repeat and this one.
    pub gap: usize,
    /// Its length.
    pub len: usize,
    /// How far back its source is.
    pub distance: usize,
}

/// The repeats of one text, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repeats {
    list: Vec<Repeat>,
    text_len: usize,
}

/// A hash of the [`KEY_LEN`] bytes that `text` starts with, whose high bits are the good ones.
fn hash(text: &[u8]) -> u64 {
    /// Brings the good bits down to where the next product spreads them.
    const ROTATION: u32 = 29;

    let words = text[..KEY_LEN].as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
    words.fold(0, |hash: u64, word| {
        (hash.rotate_left(ROTATION) ^ word).wrapping_mul(codec::hashing::MULTIPLIER_64)
    })
}

impl Repeats {
    /// No repeat, in a text of `text_len` bytes.
    pub const fn none(text_len: usize) -> Self {
        Self { list: Vec::new(), text_len }
    }

    /// The repeats that are worth removing from `text`.
    ///
    /// # Errors
    /// [`Error::TooLarge`] from 4 GiB on, and [`Error::OutOfMemory`].
    pub fn find(text: &[u8]) -> Result<Self> {
        if text.len() as u64 > MAX_LEN {
            return Err(Error::TooLarge { what: "the text's length in bytes", limit: MAX_LEN });
        }
        let slot_bits = (text.len() / STORE_STRIDE).max(2).ilog2();
        let slot = |at: usize| (hash(&text[at..]) >> (u64::BITS - slot_bits)) as usize;
        let mut latest = filled(0u32, 1 << slot_bits)?;
        let mut repeats = Self::none(text.len());
        let mut kept_from = 0;
        let mut stored = 0;
        let mut at = PROBE_STRIDE;
        while at + KEY_LEN <= text.len() {
            while stored < at {
                latest[slot(stored)] = stored as u32;
                stored += STORE_STRIDE;
            }
            let earlier = latest[slot(at)] as usize;
            let ahead = common_prefix(&text[earlier..], &text[at..]);
            if ahead >= KEY_LEN {
                let before = text[..earlier].iter().rev().zip(text[kept_from..at].iter().rev());
                let behind = before.take_while(|(a, b)| a == b).count();
                if behind + ahead >= MIN_LEN {
                    let gap = at - behind - kept_from;
                    let found = Repeat { gap, len: behind + ahead, distance: at - earlier };
                    push(&mut repeats.list, found)?;
                    kept_from = at + ahead;
                    stored = kept_from.next_multiple_of(STORE_STRIDE);
                    at = (kept_from - 1) / PROBE_STRIDE * PROBE_STRIDE;
                }
            }
            at += PROBE_STRIDE;
        }
        if text.len() - repeats.kept_len() < text.len() / WORTHWHILE {
            repeats.list.clear();
        }
        Ok(repeats)
    }

    /// The repeats.
    pub fn list(&self) -> &[Repeat] {
        &self.list
    }

    /// The bytes of the text that no repeat covers.
    pub fn kept_len(&self) -> usize {
        self.text_len - self.list.iter().map(|repeat| repeat.len).sum::<usize>()
    }

    fn check_len(&self, text: &[u8]) -> Result<()> {
        if text.len() == self.text_len {
            return Ok(());
        }
        Err(Error::invalid_option("text", "the length that the repeats were found in"))
    }

    /// Appends what is left of `text` without its repeats.
    ///
    /// # Errors
    /// Those of `output`, and [`Error::InvalidOption`] for a text of another length.
    pub fn remove(&self, mut text: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.check_len(text)?;
        output.window(self.kept_len())?;
        for &Repeat { gap, len, .. } in &self.list {
            output.extend(&text[..gap])?;
            text = &text[gap + len..];
        }
        output.extend(text)
    }

    /// Undoes [`remove`](Self::remove) in place: `text` has the whole length, and ends with the kept
    /// bytes.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] for a text of another length.
    pub fn restore(&self, text: &mut [u8]) -> Result<()> {
        self.check_len(text)?;
        let mut from = self.text_len - self.kept_len();
        let mut to = 0;
        for &Repeat { gap, len, distance } in &self.list {
            text.copy_within(from..from + gap, to);
            repeat(text, to + gap, distance, len);
            from += gap;
            to += gap + len;
        }
        Ok(())
    }

    /// Appends the list as varints: the count, and each repeat's three fields.
    ///
    /// # Errors
    /// Those of `output`.
    pub fn write(&self, output: &mut Output<'_>) -> Result<()> {
        let fields = self.list.iter().flat_map(|repeat| [repeat.gap, repeat.len, repeat.distance]);
        [self.list.len()]
            .into_iter()
            .chain(fields)
            .try_for_each(|n| varint::write(output, n as u64))
    }

    /// Reads the list at `position` for a text of `text_len` bytes, and moves `position` past it.
    ///
    /// # Errors
    /// [`Error::Truncated`], [`Error::Corrupt`] if a repeat lies outside the text, and
    /// [`Error::OutOfMemory`].
    pub fn read(input: &[u8], position: &mut usize, text_len: usize) -> Result<Self> {
        let mut repeats = Self::none(text_len);
        let mut end = 0;
        for _ in 0..varint::read(input, position)? {
            let wrong = Error::corrupt(*position, "a repeat lies outside the text");
            let mut field = |min: usize, max: usize| {
                let value = varint::read(input, position)?;
                (min as u64..=max as u64).contains(&value).then_some(value as usize).ok_or(wrong)
            };
            let gap = field(0, text_len - end)?;
            let len = field(MIN_LEN, text_len - end - gap)?;
            push(&mut repeats.list, Repeat { gap, len, distance: field(1, end + gap)? })?;
            end += gap + len;
        }
        Ok(repeats)
    }
}

/// The removal of [`Repeats`] as a stage: the text's length, the list, and the bytes that are kept.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LongRepeats {}

impl Codec for LongRepeats {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(2 * varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let repeats = Repeats::find(input)?;
        varint::write(output, input.len() as u64)?;
        repeats.write(output)?;
        repeats.remove(input, output)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        let len = output.check_room(varint::read(input, &mut at)?)?;
        let repeats = Repeats::read(input, &mut at, len)?;
        let kept = input[at..].get(..repeats.kept_len()).ok_or(Error::truncated(input.len()))?;
        let text = output.claim(len)?;
        text[len - kept.len()..].copy_from_slice(kept);
        repeats.restore(text).map(|()| at + kept.len())
    }
}
