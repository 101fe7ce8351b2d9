//! Backward schemes over any integer alphabet, in O(log n) for each symbol.
//!
//! The weights are in a Fenwick tree. Shrinking them touches only the symbols that still have any, and a weight is gone
//! after a few shrinks, so the cost does not grow with the alphabet.

use alloc::vec::Vec;

use codec::{memory, varint};
use entropy_arith::{RangeDecoder, RangeEncoder, Span};

use crate::weight::Scale;
use crate::{
    BackEnd, Direction, Ending, Error, Output, Result, Scheme, Selection, Strategy, WeightFunction,
};

/// The largest alphabet. With a least weight of one for each symbol, the total still fits in 32 bits.
pub(crate) const MAX_ALPHABET: usize = 1 << 24;
/// All symbols alike share at least this part of the weight, as a shift. It is what the floor gives a full set of bytes.
const UNIFORM_BITS: u32 = 5;

/// Weights, of which few are not zero.
struct Sparse {
    weights: Vec<u32>,
    used: Vec<u32>,
}

impl Sparse {
    fn new(alphabet: usize) -> Result<Self> {
        Ok(Self { weights: memory::filled(0, alphabet)?, used: Vec::new() })
    }

    fn add(&mut self, symbol: usize, weight: u32) -> Result<()> {
        if self.weights[symbol] == 0 {
            memory::push(&mut self.used, symbol as u32)?;
        }
        self.weights[symbol] += weight;
        Ok(())
    }

    /// Shifts each weight down, and reports what its symbol lost.
    fn shrink(&mut self, bits: u32, mut lost: impl FnMut(usize, u32)) {
        self.used.retain(|&symbol| {
            let weight = &mut self.weights[symbol as usize];
            let kept = weight.unbounded_shr(bits);
            lost(symbol as usize, core::mem::replace(weight, kept) - kept);
            kept > 0
        });
    }
}

/// The coding model, and what has been counted since its last refresh.
struct Model<'a, G> {
    g: &'a G,
    scale: Scale,
    frozen: Sparse,
    /// The frozen weights' Fenwick tree, from index one, and their sum.
    tree: Vec<u32>,
    sum: u32,
    /// What each symbol has on top of its frozen weight.
    uniform: u32,
    pending: Sparse,
    /// The bits by which the frozen weights are yet to shrink.
    owed: u32,
    /// What is left of each symbol's initial weight.
    initial: u32,
    total: u64,
}

fn add_to_tree(tree: &mut [u32], symbol: usize, change: u32) {
    let mut node = symbol + 1;
    while let Some(sum) = tree.get_mut(node) {
        *sum = sum.wrapping_add(change);
        node += node & node.wrapping_neg();
    }
}

impl<'a, G: WeightFunction> Model<'a, G> {
    fn new(g: &'a G, alphabet: usize) -> Result<Self> {
        let mut model = Self {
            g,
            scale: Scale::new(g),
            frozen: Sparse::new(alphabet)?,
            tree: memory::filled(0, alphabet + 1)?,
            sum: 0,
            uniform: 1,
            pending: Sparse::new(alphabet)?,
            owed: 0,
            initial: Scale::ONE,
            total: u64::from(Scale::ONE) * alphabet as u64,
        };
        // A large alphabet starts beyond the scale's bound, and two shrinks bring any within it.
        model.weigh(1);
        model.weigh(1);
        model.refresh().map(|()| model)
    }

    fn alphabet(&self) -> u32 {
        self.frozen.weights.len() as u32
    }

    fn weigh(&mut self, position: u64) -> u32 {
        self.scale.weigh(self.g.log_weight(position), self.total, |bits| {
            self.pending.shrink(bits, |_, _| {});
            self.owed = self.owed.saturating_add(bits);
            self.initial >>= bits;
            self.total >>= bits;
        })
    }

    fn count(&mut self, position: u64, symbol: usize) -> Result<()> {
        let weight = self.weigh(position);
        self.total += u64::from(weight);
        self.pending.add(symbol, weight)
    }

    fn refresh(&mut self) -> Result<()> {
        if let bits @ 1.. = core::mem::take(&mut self.owed) {
            self.frozen.shrink(bits, |symbol, lost| {
                add_to_tree(&mut self.tree, symbol, lost.wrapping_neg());
                self.sum -= lost;
            });
        }
        for symbol in self.pending.used.drain(..).map(|symbol| symbol as usize) {
            let weight = core::mem::take(&mut self.pending.weights[symbol]);
            self.frozen.add(symbol, weight)?;
            add_to_tree(&mut self.tree, symbol, weight);
            self.sum += weight;
        }
        self.uniform = ((self.sum >> UNIFORM_BITS) / self.alphabet()).max(self.initial).max(1);
        Ok(())
    }

    fn frozen_total(&self) -> u32 {
        self.sum + self.uniform * self.alphabet()
    }

    fn span(&self, symbol: usize) -> Span {
        let nodes = core::iter::successors(Some(symbol), |node| Some(node & node.checked_sub(1)?));
        let start = nodes.map(|node| self.tree[node]).sum::<u32>() + symbol as u32 * self.uniform;
        Span { start, size: self.frozen.weights[symbol] + self.uniform }
    }

    fn find(&self, count: u32) -> (usize, Span) {
        let mut symbol = 0;
        let mut start = 0;
        for stride in (0..=self.alphabet().ilog2()).rev().map(|level| 1 << level) {
            if let Some(sum) = self.tree.get(symbol + stride)
                && let end = start + sum + stride as u32 * self.uniform
                && end <= count
            {
                symbol += stride;
                start = end;
            }
        }
        (symbol, Span { start, size: self.frozen.weights[symbol] + self.uniform })
    }
}

impl<G: WeightFunction, S: Selection> Scheme<G, S> {
    /// Codes `text`, whose symbols are below `alphabet`. The stream is not that of bytes, even for an alphabet of 256.
    ///
    /// ```
    /// use core::num::NonZeroU32;
    /// use weighted::{Growth, Options, Scheme, Strategy};
    ///
    /// let half_life = NonZeroU32::new(64).unwrap();
    /// let scheme = Scheme::new(Growth::smooth(half_life), Strategy::All, Options::default().selection);
    /// let words: Vec<usize> = (0..9000).map(|at| at / 1000 * 5000 + at % 4).collect();
    /// let coded = scheme.compress_symbols(&words, 50_000)?;
    /// assert!(coded.len() < words.len() * 3 / 8);
    /// assert_eq!(scheme.decompress_symbols(&coded, 50_000, words.len())?, words);
    /// # Ok::<(), weighted::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidInput`] for a symbol outside the alphabet; [`Error::InvalidOption`] unless the scheme is backward
    /// and arithmetic, and the alphabet 1 to 2²⁴; and [`Error::OutOfMemory`].
    pub fn compress_symbols(&self, text: &[usize], alphabet: usize) -> Result<Vec<u8>> {
        Output::collect(usize::MAX, |output| {
            varint::write(output, text.len() as u64)?;
            let mut coder = RangeEncoder::default();
            self.drive_symbols(text.len(), alphabet, |at, model| {
                let symbol = Some(text[at]).filter(|&symbol| symbol < alphabet);
                let symbol =
                    symbol.ok_or(Error::invalid_input(at, "the symbol is not in the alphabet"))?;
                coder.encode_span(model.span(symbol), model.frozen_total(), output).map(|()| symbol)
            })?;
            coder.finish(output)
        })
    }

    /// Restores at most `limit` symbols, under the same scheme and alphabet.
    ///
    /// # Errors
    /// [`Error::Truncated`], [`Error::Corrupt`] or [`Error::OutputLimit`], and as for
    /// [`compress_symbols`](Self::compress_symbols).
    pub fn decompress_symbols(
        &self,
        input: &[u8],
        alphabet: usize,
        limit: usize,
    ) -> Result<Vec<usize>> {
        let (text, rest) = self.decompress_first_symbols(input, alphabet, limit)?;
        Ending::Marked.check_rest(input, input.len() - rest.len()).map(|()| text)
    }

    /// The same for a stream that anything may follow, which it also returns.
    ///
    /// # Errors
    /// As for [`decompress_symbols`](Self::decompress_symbols).
    pub fn decompress_first_symbols<'a>(
        &self,
        input: &'a [u8],
        alphabet: usize,
        limit: usize,
    ) -> Result<(Vec<usize>, &'a [u8])> {
        let mut start = 0;
        let len =
            usize::try_from(varint::read(input, &mut start)?).ok().filter(|&len| len <= limit);
        let len = len.ok_or(Error::OutputLimit { limit: limit as u64 })?;
        let mut coder = RangeDecoder::new(input, start)?;
        // A selection rule may look ahead as far as `len`. The uniform part makes each symbol cost over 1/64 of a bit, so
        // the input vouches for that; but a lone symbol takes no bits, and only memory can stop an absurd length.
        let mut text = memory::with_capacity(if alphabet == 1 { len } else { 0 })?;
        if alphabet > 1 && len / (8 << (UNIFORM_BITS + 1)) > input.len() {
            return Err(Error::truncated(input.len()));
        }
        self.drive_symbols(len, alphabet, |_, model| {
            let symbol = coder.decode_with(model.frozen_total(), |count| model.find(count))?;
            memory::push(&mut text, symbol).map(|()| symbol)
        })?;
        Ok((text, &input[coder.position()..]))
    }

    /// Has `code` settle each of `len` symbols under the model as it then is. Both directions share this loop.
    fn drive_symbols(
        &self,
        len: usize,
        alphabet: usize,
        mut code: impl FnMut(usize, &Model<'_, G>) -> Result<usize>,
    ) -> Result<()> {
        let is_supported =
            self.direction == Direction::Backward && self.back_end == BackEnd::Arithmetic;
        if !is_supported || !(1..=MAX_ALPHABET).contains(&alphabet) {
            return Err(Error::invalid_option(
                "scheme",
                "a backward, arithmetic one, over 1 to 2^24 symbols",
            ));
        }
        let mut model = Model::new(&self.weights, alphabet)?;
        let mut gaps = self.gaps(len as u64);
        let mut left = 0;
        for at in 0..len {
            let symbol = code(at, &model)?;
            left = if left == 0 { gaps.next().unwrap_or(u64::MAX) } else { left } - 1;
            if left == 0 || self.strategy != Strategy::Subset {
                model.count(at as u64 + 1, symbol)?;
            }
            if left == 0 {
                model.refresh()?;
            }
        }
        Ok(())
    }
}
