//! A text of bytes or integers, and its prefixes packed into words.

pub(super) trait Symbol: Copy + Ord + Into<u32> + Sync {
    /// The `count` symbols from `at`, of `bits` each, with the first one highest. Zeros follow the text.
    #[inline(always)]
    fn pack(text: &[Self], at: usize, count: u32, bits: u32) -> u64 {
        pack_singly(text, at, count, bits)
    }
}

#[inline(always)]
fn pack_singly<T: Symbol>(text: &[T], at: usize, count: u32, bits: u32) -> u64 {
    let symbol = |at: usize| text.get(at).map_or(0, |&symbol| u64::from(symbol.into()));
    (at..at + count as usize).fold(0, |packed, at| packed << bits | symbol(at))
}

impl Symbol for u32 {}

impl Symbol for u8 {
    #[inline(always)]
    fn pack(text: &[u8], at: usize, count: u32, _: u32) -> u64 {
        match text.get(at..).and_then(<[u8]>::first_chunk) {
            Some(&word) => u64::from_be_bytes(word) >> (u64::BITS - count * u8::BITS),
            None => pack_singly(text, at, count, u8::BITS),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Text<'a, T> {
    pub(super) symbols: &'a [T],
    /// Every symbol is below this. For bytes it is 256.
    pub(super) alphabet: usize,
}

impl<'a, T: Symbol> Text<'a, T> {
    pub(super) fn new(symbols: &'a [T], alphabet: usize) -> Self {
        Self { symbols, alphabet }
    }

    pub(super) fn symbol_bits(self) -> u32 {
        self.alphabet.max(2).next_power_of_two().ilog2()
    }
}
