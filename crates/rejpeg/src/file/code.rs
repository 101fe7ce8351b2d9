//! A Huffman table, for both directions.

/// The bits that are looked up at once. Longer codewords are rare.
const FAST_BITS: u32 = 10;
pub(crate) const MAX_BITS: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Code {
    /// For each symbol, its codeword and its length, which is 0 if it has none.
    words: [(u16, u8); 256],
    /// For the next few bits, the symbol that they start with and its length, which is 0 if that is more.
    fast: [(u8, u8); 1 << FAST_BITS],
    /// For each length, the first codeword that is longer, in 16 bits, and what to add to a codeword for its index in `symbols`.
    ends: [u32; MAX_BITS + 1],
    offsets: [u32; MAX_BITS + 1],
    symbols: [u8; 256],
}

impl Code {
    /// From how many codewords have each length, and their symbols, unless they make no code, or a symbol has two.
    pub(super) fn new(counts: &[u8; MAX_BITS], symbols: &[u8]) -> Option<Self> {
        let mut code = Self {
            words: [(0, 0); _],
            fast: [(0, 0); _],
            ends: [0; _],
            offsets: [0; _],
            symbols: [0; _],
        };
        code.symbols.get_mut(..symbols.len())?.copy_from_slice(symbols);
        let mut word = 0u32;
        let mut index = 0u32;
        for (length, &count) in (1u32..).zip(counts) {
            code.offsets[length as usize] = index.wrapping_sub(word);
            for &symbol in symbols.get(index as usize..)?.get(..count.into())? {
                if word >> length != 0 || code.words[usize::from(symbol)].1 != 0 {
                    return None;
                }
                code.words[usize::from(symbol)] = (word as u16, length as u8);
                if let Some(spare) = FAST_BITS.checked_sub(length) {
                    code.fast[(word << spare) as usize..][..1 << spare]
                        .fill((symbol, length as u8));
                }
                word += 1;
            }
            index += u32::from(count);
            code.ends[length as usize] = word << (MAX_BITS as u32 - length);
            word *= 2;
        }
        Some(code)
    }

    #[inline(always)]
    pub(crate) fn word(&self, symbol: u8) -> (u16, u8) {
        self.words[usize::from(symbol)]
    }

    /// The symbol that `bits` start with, from the highest, and the length of its codeword.
    #[inline(always)]
    pub(crate) fn symbol(&self, bits: u64) -> Option<(u8, u32)> {
        if let (symbol, length @ 1..) = self.fast[(bits >> (u64::BITS - FAST_BITS)) as usize] {
            return Some((symbol, length.into()));
        }
        let bits = (bits >> (u64::BITS as usize - MAX_BITS)) as u32;
        let length =
            (FAST_BITS as usize + 1..=MAX_BITS).find(|&length| bits < self.ends[length])?;
        let index = (bits >> (MAX_BITS - length)).wrapping_add(self.offsets[length]);
        Some((self.symbols[usize::from(index as u8)], length as u32))
    }
}
