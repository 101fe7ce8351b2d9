//! LZNT1, which NTFS compresses files with: independent chunks of up to 4 KiB.
//!
//! A chunk has a header, and then its bytes as they are, or a byte of flags before each eight items. A copy has 16 bits, of
//! which the distance takes as many as the chunk so far needs. A header of zero ends the stream.
//!
//! Every chunk but the last stands for 4,096 bytes. So two streams cannot be joined, and [`Reading`] says what becomes of
//! input that looks as if they were.

use codec::cpu::accelerated;
use codec::matching::SLACK;
use lz_family::finders::Match;

use crate::format_codec::format_codec;
use crate::parse::{Parser, Rules};
use crate::replay::{BEFORE_START, copy_quickly, take};
use crate::{Codec, Ending, Error, MIN_LENGTH, Output, Result, Sequence, Warning};

const CHUNK: usize = 4096;
const HEADER_LEN: usize = 2;
/// A header's fields: the body's size less one, a signature, and whether the body is coded.
const SIZE: u16 = 0x0FFF;
const SIGNATURE: u16 = 0x3000;
const CODED: u16 = 0x8000;
/// The items under one byte of flags.
const GROUP: usize = 8;

format_codec!(
    /// LZNT1 (\[MS-XCA\], 2.5).
    ///
    /// ```
    /// use xpress::{Codec, Effort, lznt1::Lznt1};
    ///
    /// let plain = b"abracadabra ".repeat(100);
    /// let mut codec = Lznt1::new(Effort::Best);
    /// let coded = codec.compress(&plain)?;
    /// assert!(coded.len() < plain.len());
    /// assert_eq!(codec.decompress_exact(&coded, plain.len())?, plain);
    /// # Ok::<(), xpress::Error>(())
    /// ```
    Lznt1,
    Decoding
);

/// How to read a short chunk that another follows, and data after an end mark. Where either occurs, the two readings give
/// different bytes, and [`Codec::last_warning`] says so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// As Windows and ntfs-3g do: the chunk is filled up with zeros, and nothing after the mark is data.
    #[default]
    Windows,
    /// As streams that were written one after another: their data is joined, with nothing in between.
    Joined,
}

#[derive(Clone, Debug, Default)]
struct Decoding {
    reading: Reading,
    warning: Option<Warning>,
}

impl Lznt1 {
    /// Sets how its decoder reads streams that look joined.
    #[must_use]
    pub fn with_reading(mut self, reading: Reading) -> Self {
        self.1.reading = reading;
        self
    }
}

impl Decoding {
    /// Gets `output` ready for a further chunk.
    fn start_chunk(&mut self, output: &mut Output<'_>) -> Result<()> {
        let missing = output.len().next_multiple_of(CHUNK) - output.len();
        match self.reading {
            _ if missing == 0 => {}
            Reading::Windows => {
                self.warning = self.warning.or((output.room() > 0).then_some(Warning::FilledChunk));
                output.extend_to_limit(&[0; CHUNK][..missing])?;
            }
            Reading::Joined => self.warning = Some(Warning::JoinedChunks),
        }
        Ok(())
    }

    fn end(&mut self, rest: &[u8]) {
        let warning = match self.reading {
            Reading::Windows => Warning::IgnoredSlack,
            Reading::Joined => Warning::JoinedChunks,
        };
        self.warning = self.warning.or(rest.iter().any(|&byte| byte != 0).then_some(warning));
    }
}

/// The bits of a length, once a chunk has `offset` bytes.
#[inline(always)]
fn length_bits(offset: usize) -> u32 {
    /// The distance has at least four bits.
    const LEAST: u16 = 0xF;

    ((offset.wrapping_sub(1) % CHUNK) as u16 | LEAST).leading_zeros()
}

/// The distance and the length of a copy.
#[inline(always)]
fn unpack(item: [u8; 2], offset: usize) -> (usize, usize) {
    let item = usize::from(u16::from_le_bytes(item));
    let bits = length_bits(offset);
    ((item >> bits) + 1, item % (1 << bits) + MIN_LENGTH)
}

struct Chunked;

impl Rules for Chunked {
    const WINDOW: usize = CHUNK;
    const IS_CHUNKED: bool = true;
    const KEY_LEN: usize = MIN_LENGTH;
    const DEPTH: usize = 8;

    #[inline(always)]
    fn max_length(offset: usize) -> usize {
        (1 << length_bits(offset)) - 1 + MIN_LENGTH
    }

    fn literal_price(&self, _: u8) -> u32 {
        1 + u8::BITS
    }

    fn copy_price(&self, _: Match) -> u32 {
        1 + u16::BITS
    }
}

fn parse(
    parser: &mut Parser,
    text: &[u8],
    mut take: impl FnMut(&[u8], &[Sequence]) -> Result<()>,
) -> Result<()> {
    (0..text.len()).step_by(CHUNK).try_for_each(|start| {
        let chunk = start..text.len().min(start + CHUNK);
        take(&text[chunk.clone()], parser.parse(&mut Chunked, text, chunk)?)
    })
}

/// A body that is all literals, and what a copy of fixed size runs over.
type Body = [u8; CHUNK + CHUNK / GROUP + 2 * GROUP];

/// Returns the body's length.
#[inline(always)]
fn write_body(chunk: &[u8], sequences: &[Sequence], body: &mut Body) -> usize {
    let mut read = 0;
    let mut flags_at = 0;
    let mut items = 0;
    let mut len = 1;
    body[0] = 0;
    for sequence in sequences {
        let mut literals = sequence.literals as usize;
        loop {
            let count = literals.min(GROUP - items);
            match chunk[read..].first_chunk::<GROUP>() {
                Some(bytes) => body[len..][..GROUP].copy_from_slice(bytes),
                None => body[len..][..count].copy_from_slice(&chunk[read..][..count]),
            }
            read += count;
            len += count;
            items += count;
            literals -= count;
            if items < GROUP || read == chunk.len() {
                break;
            }
            flags_at = len;
            body[len] = 0;
            len += 1;
            items = 0;
        }
        if let Some(extra) = (sequence.length as usize).checked_sub(MIN_LENGTH) {
            let item = (sequence.distance as usize - 1) << length_bits(read) | extra;
            body[len..][..2].copy_from_slice(&(item as u16).to_le_bytes());
            body[flags_at] |= 1 << items;
            read += sequence.length as usize;
            len += 2;
            items += 1;
        }
    }
    len
}

/// Appends the data of a coded body. An error's offset is within the body.
#[inline(always)]
fn decode_body(input: &[u8], body_len: usize, output: &mut Output<'_>) -> Result<()> {
    let start = output.len();
    let window = &mut output.window(CHUNK + SLACK)?[start..];
    let window_len = window.len().min(CHUNK + SLACK);
    let (mut read, produced) = decode_groups(input, body_len, &mut window[..window_len]);
    output.set_len(start + produced);

    let body = &input[..body_len];
    let cut = |_| Error::corrupt(body_len, "a chunk ends within a copy");
    while let Ok([flags]) = take(body, &mut read) {
        for item in 0..GROUP {
            let Some(&byte) = body.get(read) else { break };
            let offset = output.len() - start;
            let (distance, length) = if flags >> item & 1 == 0 {
                read += 1;
                (None, 1)
            } else {
                let (distance, length) = unpack(take(body, &mut read).map_err(cut)?, offset);
                (Some(distance), length)
            };
            match distance {
                _ if offset + length > CHUNK => {
                    return Err(Error::corrupt(read, "a chunk has more than 4096 bytes"));
                }
                None => output.push(byte)?,
                Some(distance) if distance > offset => {
                    return Err(Error::corrupt(read - 2, BEFORE_START));
                }
                Some(distance) => output.repeat_to_limit(distance, length)?,
            }
        }
    }
    Ok(())
}

/// Decodes whole groups while they are sound and the buffers' ends are far. Returns how much it read and wrote.
#[inline(always)]
fn decode_groups(input: &[u8], body_len: usize, plain: &mut [u8]) -> (usize, usize) {
    /// A group's most bytes, and those that a copy of its last literals runs over.
    const SPAN: usize = 32;

    let mut read = 0;
    let mut produced = 0;
    while let Some(group) = input[read..].first_chunk::<{ SPAN + GROUP }>() {
        let group_len = 1 + GROUP + group[0].count_ones() as usize;
        let mut flags = 1 << GROUP | u32::from(group[0]);
        let mut next = 1;
        let mut at = produced;
        loop {
            let Some(room) = plain.get_mut(at..at + GROUP) else { return (read, produced) };
            let literals = flags.trailing_zeros() as usize;
            room.copy_from_slice(&group[next % SPAN..][..GROUP]);
            next += literals;
            at += literals;
            flags >>= literals + 1;
            if flags == 0 {
                break;
            }
            let (distance, length) = unpack([group[next % SPAN], group[next % SPAN + 1]], at);
            if !copy_quickly(plain, at, distance, length) {
                return (read, produced);
            }
            next += 2;
            at += length;
        }
        if read + group_len > body_len || at > CHUNK {
            break;
        }
        read += group_len;
        produced = at;
    }
    (read, produced)
}

impl Codec for Lznt1 {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(len.div_ceil(CHUNK) * HEADER_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let mut body = [0; _];
        parse(&mut self.0, input, |chunk, sequences| {
            let len = accelerated(
                #[inline(always)]
                || write_body(chunk, sequences, &mut body),
            );
            let (kind, body) = if len < chunk.len() { (CODED, &body[..len]) } else { (0, chunk) };
            output.extend(&(kind | SIGNATURE | (body.len() - 1) as u16).to_le_bytes())?;
            output.extend(body)
        })
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let len = self.decode_first(input, output)?;
        self.ending().check_rest(input, len)
    }

    fn ending(&self) -> Ending {
        match self.1.reading {
            Reading::Windows => Ending::Slack,
            Reading::Joined => Ending::Joined,
        }
    }

    fn last_warning(&self) -> Option<Warning> {
        self.1.warning
    }

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        self.1.warning = None;
        let mut at = 0;
        while !matches!(input[at..], [] | [0] | [0, 0, ..]) {
            let header = u16::from_le_bytes(take(input, &mut at)?);
            let len = usize::from(header & SIZE) + 1;
            if header & !(SIZE | CODED) != SIGNATURE {
                return Err(Error::corrupt(at - HEADER_LEN, "a chunk lacks the signature"));
            } else if len > input.len() - at {
                return Err(Error::truncated(input.len()));
            }
            self.1.start_chunk(output)?;
            if header & CODED == 0 {
                output.extend_to_limit(&input[at..at + len])?;
            } else {
                let outcome = accelerated(
                    #[inline(always)]
                    || decode_body(&input[at..], len, output),
                );
                outcome.map_err(|error| error.shifted(at as u64))?;
            }
            at += len;
        }
        self.1.end(&input[at..]);
        Ok(input.len().min(at + HEADER_LEN))
    }

    fn decode_exact(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let outcome = self.decode_first(input, output);
        output.ended_by_size(outcome, input.len())
    }
}
