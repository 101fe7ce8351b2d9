//! BSTW over a text's words and separators, as in its paper: each kind has a bounded
//! move-to-front cache, and positions are coded by an adaptive arithmetic model.

use codec::{memory::abort, varint};
use entropy_arith::models::{Contexts, IntegerModel, Nibbles};
use entropy_arith::{RangeDecoder, RangeEncoder};
use hashbrown::HashMap;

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

/// The encoder's cache of one kind of token.
#[derive(Default)]
struct Cache<'a> {
    slot_of: HashMap<&'a [u8], Slot>,
    order: Recency<&'a [u8]>,
}

impl<'a> Cache<'a> {
    /// Moves `token` to the front, and returns the rank that it had. A new one may push out the
    /// stalest.
    fn admit(&mut self, token: &'a [u8], options: Options) -> Result<Option<usize>> {
        let out_of_memory = Error::OutOfMemory { bytes: 2 * self.slot_of.allocation_size() as u64 };
        self.slot_of.try_reserve(2).map_err(|_| out_of_memory)?;
        let rank = self.slot_of.get(token).map(|&slot| self.order.remove_slot(slot));
        self.order.push_front(token, |&token, slot| _ = self.slot_of.insert(token, slot))?;
        if let Some(stalest) = self.order.remove_rank(options.cache) {
            self.slot_of.remove(stalest);
        }
        Ok(rank)
    }
}

/// The tokens, which alternate from a word and may be empty, each with its rank if it is cached.
/// A word is up to 32 letters, digits or bytes above 127; a separator is up to 32 other bytes.
pub fn steps(input: &[u8], options: Options) -> impl Iterator<Item = (&[u8], Option<usize>)> {
    ranked_tokens(input, options).map(|step| step.unwrap_or_else(|error| abort(error)))
}

fn ranked_tokens(
    mut input: &[u8],
    options: Options,
) -> impl Iterator<Item = Result<(&[u8], Option<usize>)>> {
    let mut caches = [Cache::default(), Cache::default()];
    [true, false].into_iter().cycle().map_while(move |is_word| {
        input.first()?;
        let belongs = |byte: &&u8| (byte.is_ascii_alphanumeric() || !byte.is_ascii()) == is_word;
        let len = input.iter().take(MAX_TOKEN).take_while(belongs).count();
        let token = input.split_off(..len)?;
        Some(caches[usize::from(is_word)].admit(token, options).map(|rank| (token, rank)))
    })
}

/// The models of one kind of token. Position 0 announces a new one.
struct Models {
    positions: IntegerModel,
    lengths: IntegerModel,
    letters: Contexts<Nibbles>,
}

impl Models {
    fn new() -> Result<Self> {
        Ok(Self {
            positions: IntegerModel::default(),
            lengths: IntegerModel::default(),
            letters: Contexts::new(Nibbles::default(), 256, 1)?,
        })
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
        varint::write(output, input.len() as u64)?;
        let mut coder = RangeEncoder::default();
        let mut models = [Models::new()?, Models::new()?];
        for (index, step) in ranked_tokens(input, self.options).enumerate() {
            let (token, rank) = step?;
            let models = &mut models[index % 2];
            models.positions.encode(&mut coder, rank.map_or(0, |rank| rank as u64 + 1), output)?;
            if rank.is_none() {
                models.lengths.encode(&mut coder, token.len() as u64, output)?;
                token
                    .iter()
                    .try_for_each(|&byte| coder.encode(&mut models.letters, byte.into(), output))?;
            }
        }
        coder.finish(output)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut start = 0;
        let len = output.check_room(varint::read(input, &mut start)?)?;
        let mut coder = RangeDecoder::new(input, start)?;
        // A cache holds each token as its place in the output.
        let mut kinds =
            [(Models::new()?, Recency::default()), (Models::new()?, Recency::default())];
        let mut kind = 0;
        let mut was_empty = false;
        while output.len() < len {
            let (models, cache) = &mut kinds[kind];
            let at = output.len();
            let wrong = Error::corrupt(coder.position(), "no such token");
            let position =
                usize::try_from(models.positions.decode(&mut coder)?).map_err(|_| wrong)?;
            if let Some(rank) = position.checked_sub(1) {
                let (from, size): (usize, usize) = cache.remove_rank(rank).ok_or(wrong)?;
                output.claim(size)?;
                output.written_mut().copy_within(from..from + size, at);
            } else {
                let size = Some(models.lengths.decode(&mut coder)?)
                    .filter(|&size| size <= MAX_TOKEN as u64)
                    .ok_or(wrong)?;
                (0..size)
                    .try_for_each(|_| output.push(coder.decode(&mut models.letters)? as u8))?;
            }
            cache.push_front((at, output.len() - at), |_, _| {})?;
            cache.remove_rank(self.options.cache);
            if output.len() > len || (was_empty && output.len() == at) {
                return Err(wrong);
            }
            was_empty = output.len() == at;
            kind ^= 1;
        }
        Ok(coder.position())
    }
}
