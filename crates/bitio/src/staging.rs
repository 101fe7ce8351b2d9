//! A small buffer that turns word stores into long writes, for sinks that take only slices.

/// The bytes gathered before the sink is called: enough to spread that cost, and little for a
/// stack.
const CAPACITY: usize = 1024;

#[derive(Debug)]
pub(crate) struct Staging {
    bytes: [u8; CAPACITY + 8],
    len: usize,
}

impl Staging {
    pub(crate) const EMPTY: Self = Self { bytes: [0; CAPACITY + 8], len: 0 };

    /// Stages `count` bytes of `word`, and says whether they must now be taken.
    #[inline(always)]
    pub(crate) fn put(&mut self, word: [u8; 8], count: usize) -> bool {
        self.bytes[self.len..][..8].copy_from_slice(&word);
        self.len += count & 7;
        self.len >= CAPACITY
    }

    pub(crate) fn take(&mut self) -> &[u8] {
        &self.bytes[..core::mem::take(&mut self.len)]
    }
}
