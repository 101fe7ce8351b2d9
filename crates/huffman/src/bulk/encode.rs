//! Writing a segment: the sizes of its streams, and the streams.
//!
//! A group of codewords is joined in a register and goes out in one store. The group is as large as nearly always fits,
//! and the rare one that does not goes in parts.

use codec::cpu::{accelerated, prefetch};

use super::{CAP, Lengths, OVERHEAD, PER_REFILL, SEGMENT, STREAMS};
use crate::{Error, Output, Result};

/// The length of a byte with no codeword. It fits no store, so the usual path needs no test for it.
const MISSING: u32 = u64::BITS;

/// Writes bytes under one code.
#[derive(Clone, Debug)]
pub struct Encoder {
    /// Each codeword, at the top of a word.
    words: [u64; 256],
    lengths: [u32; 256],
    /// The mean length of a codeword where the code suits the data, in bits times 2^`CAP`.
    mean: u32,
    only_byte: Option<u8>,
}

/// The bits that are not yet a whole byte of the stream. The latest are at the top, where new ones come in.
#[derive(Clone, Copy, Default)]
struct Pending {
    bits: u64,
    count: u32,
}

impl Pending {
    #[inline(always)]
    fn then(self, next: Self) -> Self {
        Self {
            bits: self.bits.wrapping_shr(next.count) | next.bits,
            count: self.count + next.count,
        }
    }

    /// Stores the bits, of which there are 1 to 63, and returns the number of whole bytes.
    #[inline(always)]
    fn spill(&mut self, room: &mut [u8; 8]) -> usize {
        *room = self.bits.wrapping_shr(self.count.wrapping_neg()).to_le_bytes();
        let whole = self.count / 8;
        self.count %= 8;
        whole as usize
    }
}

impl Encoder {
    /// Builds the table for a code.
    pub fn new(lengths: &Lengths) -> Self {
        let mut encoder = Self {
            words: [0; 256],
            lengths: lengths.as_array().map(|length| if length == 0 { MISSING } else { length }),
            mean: 0,
            only_byte: lengths.only_byte(),
        };
        if encoder.only_byte.is_none() {
            let sorted = lengths.sorted();
            let words = sorted.words();
            for length in 1..=CAP {
                encoder.mean += (sorted.places(length).len() as u32 * length) << (CAP - length);
                for place in sorted.places(length) {
                    encoder.words[usize::from(sorted.bytes[place])] =
                        u64::from(words[place]).rotate_right(length);
                }
            }
        }
        encoder
    }

    /// The most that `len` bytes can take, under any code.
    pub const fn max_len(len: usize) -> usize {
        len.div_ceil(8)
            .saturating_mul(CAP as usize)
            .saturating_add(len.div_ceil(SEGMENT) * OVERHEAD)
    }

    /// Appends the coded form of `plain` to `output`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] for a byte with no codeword, and those of `output`.
    pub fn encode(&self, plain: &[u8], output: &mut Output<'_>) -> Result<()> {
        let outcome = match self.only_byte {
            Some(only) if plain.iter().fold(0, |others, &byte| others | byte ^ only) == 0 => Ok(()),
            Some(_) => Err(output.limit_error()),
            None => plain.chunks(SEGMENT).try_for_each(|segment| self.segment(segment, output)),
        };
        // The loops only stop, and the reason is found here.
        let is_missing = |&byte: &u8| self.lengths[usize::from(byte)] == MISSING;
        outcome.map_err(|error| {
            plain
                .iter()
                .position(is_missing)
                .map_or(error, |at| Error::invalid_input(at, "the byte has no codeword"))
        })
    }

    /// Codes `plain` into `coded`, and returns the length. The rest of `coded` may be overwritten.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    pub fn encode_into(&self, plain: &[u8], coded: &mut [u8]) -> Result<usize> {
        let mut output = Output::fixed(coded);
        self.encode(plain, &mut output).map(|()| output.len())
    }

    fn segment(&self, plain: &[u8], output: &mut Output<'_>) -> Result<()> {
        let sizes = output.len();
        output.claim(2 * STREAMS)?.fill(0);
        for (stream, part) in plain.chunks(plain.len().div_ceil(STREAMS)).enumerate() {
            let start = output.len();
            let full = output.limit_error();
            let room = &mut output.window(2 * part.len() + 8)?[start..];
            let size = accelerated(
                #[inline(always)]
                || match (2 * self.mean) >> CAP {
                    // In half bits: a group leaves room for three standard deviations of typical data.
                    ..7 => self.stream::<11>(part, room),
                    7..10 => self.stream::<9>(part, room),
                    10..11 => self.stream::<8>(part, room),
                    11..15 => self.stream::<7>(part, room),
                    _ => self.stream::<6>(part, room),
                },
            );
            let size = size.ok_or(full)?;
            output.set_len(start + size);
            output.written_mut()[sizes + 2 * stream..][..2]
                .copy_from_slice(&(size as u16).to_le_bytes());
        }
        Ok(())
    }

    /// Returns the stream's size, unless it does not fit or a byte has no codeword.
    #[inline(always)]
    fn stream<const GROUP: usize>(&self, mut plain: &[u8], mut room: &mut [u8]) -> Option<usize> {
        let mut pending = Pending::default();
        let room_len = room.len();

        loop {
            while let Some((group, rest)) = plain.split_first_chunk::<GROUP>()
                && let Some(word) = room.first_chunk_mut()
            {
                // The next segment is most often counted next.
                prefetch(group, SEGMENT);
                // Storing comes before the test, so that the codewords need not wait in registers for it.
                let mut joined = pending.then(self.join(group));
                let fits = joined.count < u64::BITS;
                let whole = joined.spill(word);
                if !fits {
                    core::hint::cold_path();
                    break;
                }
                pending = joined;
                plain = rest;
                room = &mut room[whole..];
            }
            let Some(few) =
                plain.split_off(..plain.len().min(PER_REFILL)).filter(|few| !few.is_empty())
            else {
                break;
            };
            pending =
                Some(pending.then(self.join(few))).filter(|joined| joined.count < u64::BITS)?;
            let mut word = [0; 8];
            let whole = pending.spill(&mut word);
            match room.first_chunk_mut() {
                Some(room) => *room = word,
                None => room.get_mut(..whole)?.copy_from_slice(&word[..whole]),
            }
            room = &mut room[whole..];
        }
        if pending.count > 0 {
            *room.split_off_first_mut()? = (pending.bits >> (u64::BITS - pending.count)) as u8;
        }
        Some(room_len - room.len())
    }

    /// The codewords of `bytes`. From 64 bits on, only their count is right.
    #[inline(always)]
    fn join(&self, bytes: &[u8]) -> Pending {
        bytes.iter().map(|&byte| usize::from(byte)).fold(Pending::default(), |joined, byte| {
            joined.then(Pending { bits: self.words[byte], count: self.lengths[byte] })
        })
    }
}
