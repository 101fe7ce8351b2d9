//! BSTW over a text's words and separators, as in its paper: each kind has a bounded
//! move-to-front cache, and positions are coded by an adaptive arithmetic model.

use core::hash::BuildHasher;

use alloc::{boxed::Box, vec::Vec};

use codec::cpu::accelerated;
use codec::memory::{self, abort};
use codec::varint;
use entropy_arith::models::{Contexts, IntegerModel, Nibbles};
use entropy_arith::{RangeDecoder, RangeEncoder};
use hashbrown::{DefaultHashBuilder, HashTable};

use crate::recency::{Recency, Slot};
use crate::{Codec, Error, Output, Result};

/// Longer words are cut, which bounds the cache's memory.
const MAX_TOKEN: usize = 32;

/// The codec's settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    cache: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { cache: 1 << 16 }
    }
}

impl Options {
    /// Sets how many tokens each cache holds. The default is 65,536.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless `tokens` is 1 to 2²⁰.
    pub const fn with_cache(self, tokens: usize) -> Result<Self> {
        if tokens == 0 || tokens > 1 << 20 {
            return Err(Error::invalid_option("cache", "1 to 2^20 tokens"));
        }
        Ok(Self { cache: tokens })
    }
}

/// A token in the encoder's cache.
#[derive(Clone, Copy)]
struct Entry<'a> {
    token: &'a [u8],
    hash: u32,
    slot: Slot,
}

/// The encoder's cache of one kind of token. The table and the list both name an entry by its index, so the list moves
/// its items without hashing them.
#[derive(Default)]
struct Cache<'a> {
    entries: Vec<Entry<'a>>,
    table: HashTable<u32>,
    order: Recency<u32>,
    hasher: DefaultHashBuilder,
}

/// Tokens are too short for a call of `memcmp` to pay.
#[inline(always)]
fn is_same(one: &[u8], other: &[u8]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(a, b)| a == b)
}

/// The table takes its tags from the top of a hash, and its places from the bottom.
#[inline(always)]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << u32::BITS | u64::from(hash)
}

impl<'a> Cache<'a> {
    /// Moves `token` to the front, and returns the rank that it had. A new one may push out the
    /// stalest.
    #[inline(always)]
    fn admit(&mut self, token: &'a [u8], options: Options) -> Result<Option<usize>> {
        let is_token = |&index: &u32| is_same(self.entries[index as usize].token, token);
        if self.order.front().is_some_and(is_token) {
            return Ok(Some(0));
        }
        let hash = self.hasher.hash_one(token) as u32;
        let (index, rank) = match self.table.find(widen(hash), is_token) {
            Some(&index) => {
                (index, Some(self.order.remove_slot(self.entries[index as usize].slot)))
            }
            None => (self.add(Entry { token, hash, slot: Slot::default() }, options)?, None),
        };
        self.order.push_front(index, |&index, slot| self.entries[index as usize].slot = slot)?;
        Ok(rank)
    }

    #[inline(always)]
    fn add(&mut self, entry: Entry<'a>, options: Options) -> Result<u32> {
        let mut index = self.entries.len() as u32;
        if self.order.len() == options.cache
            && let Some(stalest) = self.order.remove_last()
        {
            index = stalest;
            let old = core::mem::replace(&mut self.entries[index as usize], entry);
            _ = self
                .table
                .find_entry(widen(old.hash), |&other| other == index)
                .map(|found| found.remove());
        } else {
            memory::push(&mut self.entries, entry)?;
        }
        let hash_of = |&index: &u32| widen(self.entries[index as usize].hash);
        let out_of_memory =
            |table: &HashTable<u32>| memory::doubling_error(table.allocation_size());
        self.table.try_reserve(1, hash_of).map_err(|_| out_of_memory(&self.table))?;
        self.table.insert_unique(widen(entry.hash), index, hash_of);
        Ok(index)
    }
}

/// The tokens, which alternate from a word and may be empty, each with its rank if it is cached.
/// A word is up to 32 letters, digits or bytes above 127; a separator is up to 32 other bytes.
pub fn steps(input: &[u8], options: Options) -> impl Iterator<Item = (&[u8], Option<usize>)> {
    let mut caches = [Cache::default(), Cache::default()];
    tokens(input).map(move |(kind, token)| {
        (token, caches[kind].admit(token, options).unwrap_or_else(|error| abort(error)))
    })
}

/// Each token, after its kind: 0 for a word, and 1 for a separator.
#[inline(always)]
fn tokens(mut input: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    static KINDS: [u8; 256] = {
        let mut kinds = [0; 256];
        let mut byte = 0u8;
        while byte.is_ascii() {
            kinds[byte as usize] = !byte.is_ascii_alphanumeric() as u8;
            byte += 1;
        }
        kinds
    };

    let mut kind = 1;
    core::iter::from_fn(
        #[inline(always)]
        move || {
            input.first()?;
            kind ^= 1;
            let len = input
                .iter()
                .take(MAX_TOKEN)
                .take_while(|&&byte| KINDS[usize::from(byte)] == kind)
                .count();
            Some((kind.into(), input.split_off(..len)?))
        },
    )
}

/// The models of one kind of token. Position 0 announces a new one.
struct Models {
    positions: IntegerModel,
    lengths: IntegerModel,
    letters: Contexts<Nibbles>,
}

impl Models {
    /// They are too large for the stack of a thread that is short of memory.
    #[inline(never)]
    fn new() -> Result<Box<Self>> {
        Ok(Box::new(Self {
            positions: IntegerModel::default(),
            lengths: IntegerModel::default(),
            letters: Contexts::new(Nibbles::default(), 256, 1)?,
        }))
    }
}

codec::one_liners!(Words);

/// Move-to-front over words (Bentley, Sleator, Tarjan and Wei, 1986), with arithmetic coding.
///
/// ```
/// use bwt_mtf::{Codec, words::Words};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Words::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), bwt_mtf::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Words {
    options: Options,
}

impl Words {
    /// A codec with the given options.
    pub const fn new(options: Options) -> Self {
        Self { options }
    }
}

impl Codec for Words {
    fn compress_bound(&self, len: usize) -> usize {
        // A byte may bring two tokens, each with 12 modelled bits of at most 2 bytes in two numbers.
        len.saturating_add(1).saturating_mul(104)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        accelerated(
            #[inline(always)]
            || encode(input, self.options, output),
        )
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        accelerated(
            #[inline(always)]
            || decode(input, self.options, output),
        )
    }
}

#[inline(always)]
fn encode(input: &[u8], options: Options, output: &mut Output<'_>) -> Result<()> {
    varint::write(output, input.len() as u64)?;
    let mut coder = RangeEncoder::default();
    let mut kinds = [(Models::new()?, Cache::default()), (Models::new()?, Cache::default())];
    for (kind, token) in tokens(input) {
        let (models, cache) = &mut kinds[kind];
        let rank = cache.admit(token, options)?;
        models.positions.encode(&mut coder, rank.map_or(0, |rank| rank as u64 + 1), output)?;
        if rank.is_none() {
            models.lengths.encode(&mut coder, token.len() as u64, output)?;
            for &byte in token {
                coder.encode(&mut models.letters, byte.into(), output)?;
            }
        }
    }
    coder.finish(output)
}

#[inline(always)]
fn decode(input: &[u8], options: Options, output: &mut Output<'_>) -> Result<usize> {
    let mut start = 0;
    let len = output.check_room(varint::read(input, &mut start)?)?;
    let mut coder = RangeDecoder::new(input, start)?;
    // A cache holds each token as its place in the output.
    let mut kinds =
        [(Models::new()?, Recency::<(usize, u8)>::default()), (Models::new()?, Recency::default())];
    let mut kind = 0;
    let mut was_empty = false;
    while output.len() < len {
        let (models, cache) = &mut kinds[kind];
        let at = output.len();
        let wrong = Error::corrupt(coder.position(), "no such token");
        let position = usize::try_from(models.positions.decode(&mut coder)?).map_err(|_| wrong)?;
        if let Some(rank) = position.checked_sub(1) {
            let (from, size) =
                if rank == 0 { cache.front().copied() } else { cache.remove_rank(rank) }
                    .ok_or(wrong)?;
            repeat_token(from, size.into(), output)?;
        } else {
            let size = Some(models.lengths.decode(&mut coder)?)
                .filter(|&size| size <= MAX_TOKEN as u64)
                .ok_or(wrong)?;
            for _ in 0..size {
                output.push(coder.decode(&mut models.letters)? as u8)?;
            }
            if cache.len() == options.cache {
                cache.remove_last();
            }
        }
        if position != 1 {
            cache.push_front((at, (output.len() - at) as u8), |_, _| {})?;
        }
        if output.len() > len || (was_empty && output.len() == at) {
            return Err(wrong);
        }
        was_empty = output.len() == at;
        kind ^= 1;
    }
    Ok(coder.position())
}

#[inline(always)]
fn repeat_token(from: usize, size: usize, output: &mut Output<'_>) -> Result<()> {
    let at = output.len();
    output.check_room(size as u64)?;
    let window = output.window(MAX_TOKEN)?;
    // A copy of fixed size is one instruction.
    if window.len() - at >= MAX_TOKEN {
        window.copy_within(from..from + MAX_TOKEN, at);
    } else {
        window.copy_within(from..from + size, at);
    }
    output.set_len(at + size);
    Ok(())
}
