//! BSTW over a text's words and separators, as in its paper: each kind has a bounded
//! move-to-front cache, and positions are coded by an adaptive arithmetic model.

use codec::varint;
use entropy_arith::models::{Contexts, IntegerModel, Nibbles};
use entropy_arith::{RangeDecoder, RangeEncoder};

use crate::{Codec, Error, Output, Result, lists::MoveToFront};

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

    /// Adds a new token, and drops the stalest one from a full cache.
    fn admit<T: Ord + Clone>(self, cache: &mut MoveToFront<T>, token: T) -> Option<usize> {
        let rank = cache.encode(token);
        cache.remove(self.cache);
        rank
    }
}

/// The tokens, which alternate from a word and may be empty, each with its rank if it is cached.
/// A word is up to 32 letters, digits or bytes above 127; a separator is up to 32 other bytes.
pub fn steps(mut input: &[u8], options: Options) -> impl Iterator<Item = (&[u8], Option<usize>)> {
    let mut caches = [MoveToFront::default(), MoveToFront::default()];
    [true, false].into_iter().cycle().map_while(move |is_word| {
        input.first()?;
        let len = input
            .iter()
            .take(MAX_TOKEN)
            .take_while(|byte| (byte.is_ascii_alphanumeric() || !byte.is_ascii()) == is_word)
            .count();
        let token = input.split_off(..len)?;
        Some((token, options.admit(&mut caches[usize::from(is_word)], token)))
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

/// The codec.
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
        let (mut coder, mut models) = (RangeEncoder::default(), [Models::new()?, Models::new()?]);
        for (index, (token, rank)) in steps(input, self.options).enumerate() {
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

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let mut start = 0;
        let len = output.check_room(varint::read(input, &mut start)?)?;
        let mut coder = RangeDecoder::new(input, start)?;
        // A cache holds each token as its place in the output.
        let mut kinds =
            [(Models::new()?, MoveToFront::default()), (Models::new()?, MoveToFront::default())];
        let (mut kind, mut was_empty) = (0, false);
        while output.len() < len {
            let ((models, cache), at) = (&mut kinds[kind], output.len());
            let wrong = Error::corrupt(coder.position(), "no such token");
            let position =
                usize::try_from(models.positions.decode(&mut coder)?).map_err(|_| wrong)?;
            if let Some(rank) = position.checked_sub(1) {
                let (from, size): (usize, usize) = cache.decode(rank).ok_or(wrong)?;
                output.claim(size)?;
                output.written_mut().copy_within(from..from + size, at);
            } else {
                let size = Some(models.lengths.decode(&mut coder)?)
                    .filter(|&size| size <= MAX_TOKEN as u64)
                    .ok_or(wrong)?;
                (0..size)
                    .try_for_each(|_| output.push(coder.decode(&mut models.letters)? as u8))?;
                self.options.admit(cache, (at, size as usize));
            }
            if output.len() > len || (was_empty && output.len() == at) {
                return Err(wrong);
            }
            was_empty = output.len() == at;
            kind ^= 1;
        }
        Ok(())
    }
}
