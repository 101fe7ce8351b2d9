//! Plain Xpress, as in SMB, Active Directory and hibernation files: LZ77 in whole bytes, with a window of 8 KiB.
//!
//! A word of flags, from its highest bit, stands before each 32 items. A copy has 13 bits of distance and 3 of length. A
//! longer one adds a nibble, two of which share a byte, and then further bytes. A copy's flag with no input left is the end.

use core::{hint::select_unpredictable, ops::Range};

use codec::cpu::accelerated;
use lz_family::finders::Match;

use crate::format_codec::format_codec;
use crate::lengths::{MAX_LENGTH, long_length, read_long_length};
use crate::parse::{Parser, Rules};
use crate::replay::{BATCH, BEFORE_START, copy_quickly, take};
use crate::{Codec, Error, MIN_LENGTH, Output, Result, Sequence};

/// The items under one word of flags.
const GROUP: usize = 32;
const FLAGS_LEN: usize = size_of::<u32>();
const LENGTH_BITS: u32 = 3;
/// The values of a copy's length field and of a nibble that ask for more.
const FULL_FIELD: usize = 7;
const FULL_NIBBLE: usize = 15;

format_codec!(
    /// Plain Xpress (\[MS-XCA\], 2.3 and 2.4). A stream runs to the end of the input, or to a size that is known.
    ///
    /// ```
    /// use xpress::{Codec, Effort, plain::Xpress};
    ///
    /// let plain = b"abracadabra ".repeat(100);
    /// let mut codec = Xpress::new(Effort::Best);
    /// let coded = codec.compress(&plain)?;
    /// assert!(coded.len() < plain.len());
    /// assert_eq!(codec.decompress_exact(&coded, plain.len())?, plain);
    /// # Ok::<(), xpress::Error>(())
    /// ```
    Xpress
);

struct Bytewise;

impl Rules for Bytewise {
    const WINDOW: usize = 1 << (u16::BITS - LENGTH_BITS);
    const KEY_LEN: usize = MIN_LENGTH;
    const FAST_KEY_LEN: usize = MIN_LENGTH + 1;
    const DEPTH: usize = 6;

    fn literal_price(&self, _: u8) -> u32 {
        1 + u8::BITS
    }

    fn copy_price(&self, copy: Match) -> u32 {
        let extra = copy.length - MIN_LENGTH;
        let nibble = if extra < FULL_FIELD { 0 } else { 4 };
        let bytes = if extra < FULL_FIELD + FULL_NIBBLE {
            0
        } else {
            long_length(extra, FULL_FIELD + FULL_NIBBLE).1
        };
        1 + u16::BITS + nibble + u8::BITS * bytes as u32
    }
}

/// The blocks that are parsed apart. They are as long as a literal and the longest copy, so a run loses little by them.
fn blocks(len: usize) -> impl Iterator<Item = Range<usize>> {
    const BLOCK: usize = 1 + MAX_LENGTH;

    (0..len).step_by(BLOCK).map(move |start| start..len.min(start + BLOCK))
}

fn parse(
    parser: &mut Parser,
    text: &[u8],
    mut take: impl FnMut(&[u8], &[Sequence]) -> Result<()>,
) -> Result<()> {
    blocks(text.len())
        .try_for_each(|block| take(&text[block.clone()], parser.parse(&mut Bytewise, text, block)?))
}

/// The encoder's place in its output.
#[derive(Clone, Copy)]
struct Writer {
    len: usize,
    /// Where the group's flags go, those so far from the top down, and their number.
    flags_at: usize,
    flags: u32,
    items: usize,
    /// The last byte of nibbles, and whether its high one is free.
    shared_at: usize,
    is_shared: bool,
}

impl Writer {
    /// Writes the flags of a full group, and leaves room for the next.
    #[inline(always)]
    fn close_group(&mut self, stream: &mut [u8]) {
        stream[self.flags_at..][..FLAGS_LEN].copy_from_slice(&self.flags.to_le_bytes());
        *self = Self { len: self.len + FLAGS_LEN, flags_at: self.len, flags: 0, items: 0, ..*self };
    }

    /// Writes the sequence that `text` starts with, and moves `text` past it. Fails if `stream` is too short.
    #[inline(always)]
    fn write(&mut self, text: &mut &[u8], sequence: Sequence, stream: &mut [u8]) -> Option<()> {
        let mut literals = sequence.literals as usize;
        loop {
            let count = literals.min(GROUP - self.items);
            let room = stream.get_mut(self.len..)?;
            match (room.first_chunk_mut::<GROUP>(), text.first_chunk()) {
                (Some(room), Some(bytes)) => *room = *bytes,
                _ => room.get_mut(..count)?.copy_from_slice(&text[..count]),
            }
            *text = &text[count..];
            self.len += count;
            self.items += count;
            literals -= count;
            if self.items < GROUP {
                break;
            }
            self.close_group(stream);
        }
        let Some(extra) = (sequence.length as usize).checked_sub(MIN_LENGTH) else {
            return Some(());
        };
        let item = (sequence.distance as usize - 1) << LENGTH_BITS | extra.min(FULL_FIELD);
        let rest = extra.saturating_sub(FULL_FIELD);
        let nibble = rest.min(FULL_NIBBLE) as u8;
        // Whether there is a nibble, and where it goes, are too irregular for a branch. One of zero changes nothing.
        let has_nibble = extra >= FULL_FIELD;
        let is_new = has_nibble & !self.is_shared;
        stream[self.shared_at] |= select_unpredictable(self.is_shared, nibble << 4, 0);
        let [low, high] = (item as u16).to_le_bytes();
        self.append([low, high, nibble], 2 + usize::from(is_new), stream)?;
        self.shared_at = select_unpredictable(is_new, self.len - 1, self.shared_at);
        self.is_shared ^= has_nibble;
        if rest >= FULL_NIBBLE {
            let (bytes, count) = long_length(extra, FULL_FIELD + FULL_NIBBLE);
            self.append(bytes, count, stream)?;
        }
        *text = &text[sequence.length as usize..];
        self.flags |= 1 << (GROUP - 1 - self.items);
        self.items += 1;
        Some(())
    }

    #[inline(always)]
    fn append(&mut self, bytes: [u8; 3], count: usize, stream: &mut [u8]) -> Option<()> {
        let room = stream.get_mut(self.len..)?;
        match room.first_chunk_mut() {
            Some(room) => *room = bytes,
            None => room.get_mut(..count)?.copy_from_slice(&bytes[..count]),
        }
        self.len += count;
        Some(())
    }
}

/// The decoder's place in its input.
#[derive(Clone, Copy)]
struct Reader {
    at: usize,
    /// The flags at the top, and then a sentinel bit. They are used up when only that remains.
    flags: u64,
    /// A nibble that came with the last one.
    nibble: Option<u8>,
}

impl Reader {
    const NO_FLAGS: u64 = 1 << 63;

    #[inline(always)]
    fn take_flags(&mut self, input: &[u8]) -> Result<()> {
        self.flags = u64::from(u32::from_le_bytes(take(input, &mut self.at)?)) << GROUP
            | Self::NO_FLAGS >> GROUP;
        Ok(())
    }

    /// The distance and the length of the copy that comes next.
    #[inline(always)]
    fn take_copy(&mut self, input: &[u8]) -> Result<(usize, usize)> {
        let item = usize::from(u16::from_le_bytes(take(input, &mut self.at)?));
        let mut extra = item % (1 << LENGTH_BITS);
        if extra == FULL_FIELD {
            extra += usize::from(match self.nibble.take() {
                Some(nibble) => nibble,
                None => {
                    let [byte] = take(input, &mut self.at)?;
                    self.nibble = Some(byte >> 4);
                    byte & 0xF
                }
            });
            if extra == FULL_FIELD + FULL_NIBBLE {
                extra = read_long_length(input, &mut self.at, extra)?;
            }
        }
        self.flags <<= 1;
        Ok(((item >> LENGTH_BITS) + 1, extra.saturating_add(MIN_LENGTH)))
    }

    /// Decodes into `plain` from `at` while the items are sound and the buffers' ends are far. Returns the new length.
    #[inline(always)]
    fn decode_quickly(&mut self, input: &[u8], plain: &mut [u8], mut at: usize) -> usize {
        let mut reader = *self;
        // A group's literals, and the flags after them.
        while let Some(bytes) = input[reader.at..].first_chunk::<{ GROUP + FLAGS_LEN }>()
            && let Some(room) = plain.get_mut(at..at + GROUP)
        {
            let literals = reader.flags.leading_zeros() as usize;
            room.copy_from_slice(&bytes[..GROUP]);
            at += literals;
            reader.at += literals;
            reader.flags <<= literals;
            if reader.flags == Self::NO_FLAGS {
                _ = reader.take_flags(input);
                continue;
            }
            let mut next = reader;
            match next.take_copy(input) {
                Ok((distance, length)) if copy_quickly(plain, at, distance, length) => at += length,
                _ => break,
            }
            reader = next;
        }
        *self = reader;
        at
    }
}

impl Codec for Xpress {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add((len / GROUP + 1) * FLAGS_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let flags_at = output.len();
        output.claim(FLAGS_LEN)?;
        let mut writer = Writer {
            len: output.len(),
            flags_at,
            flags: 0,
            items: 0,
            shared_at: flags_at,
            is_shared: false,
        };
        let full = output.limit_error();
        for block in blocks(input.len()) {
            let stream = output.window(self.compress_bound(block.len()) + 2 * GROUP)?;
            writer = accelerated(
                #[inline(always)]
                || {
                    let mut text = &input[block.start..];
                    let mut local = writer;
                    let outcome = self.0.parse_into(
                        &mut Bytewise,
                        input,
                        block,
                        #[inline(always)]
                        |sequence| local.write(&mut text, sequence, stream).ok_or(full),
                    );
                    outcome.map(|()| local)
                },
            )?;
            output.set_len(writer.len);
        }
        // The unused flags are ones, of which the first is the end.
        writer.flags |= u32::MAX >> writer.items;
        writer.close_group(output.written_mut());
        Ok(())
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let mut reader = Reader { at: 0, flags: Reader::NO_FLAGS, nibble: None };
        loop {
            let len = output.len();
            let plain = output.window(BATCH.min(input.len().saturating_mul(4)))?;
            let len = accelerated(
                #[inline(always)]
                || reader.decode_quickly(input, plain, len),
            );
            output.set_len(len);

            let is_copy = reader.flags >> 63 == 1;
            if is_copy && reader.at == input.len() {
                return Ok(());
            } else if reader.flags == Reader::NO_FLAGS {
                reader.take_flags(input)?;
            } else if is_copy {
                let at = reader.at;
                match reader.take_copy(input)? {
                    (distance, _) if distance > len => {
                        return Err(Error::corrupt(at, BEFORE_START));
                    }
                    (distance, length) => output.repeat_to_limit(distance, length)?,
                }
            } else {
                let [byte] = take(input, &mut reader.at)?;
                output.push(byte)?;
                reader.flags <<= 1;
            }
        }
    }

    fn decode_exact(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let outcome = self.decode(input, output);
        output.ended_by_size(outcome, input.len())
    }
}
