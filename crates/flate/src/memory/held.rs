//! Output that a core has written, and that waits for room.

#[derive(Default)]
pub(crate) struct Held {
    /// What lies before `taken` is a decoder's history, and what lies beyond `filled` is scratch space.
    pub(super) buffer: Vec<u8>,
    pub(super) taken: usize,
    pub(super) filled: usize,
    /// All the bytes that were ever taken.
    total_taken: u64,
}

impl Held {
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.buffer[self.taken..self.filled]
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.taken == self.filled
    }

    pub(crate) fn take(&mut self, count: usize) {
        let count = count.min(self.filled - self.taken);
        self.taken += count;
        self.total_taken += count as u64;
    }

    pub(super) fn total_taken(&self) -> u64 {
        self.total_taken
    }

    pub(crate) fn total_made(&self) -> u64 {
        self.total_taken + self.bytes().len() as u64
    }

    /// Starts a new stream, and keeps the memory.
    pub(super) fn reset(&mut self) {
        *self = Self { buffer: std::mem::take(&mut self.buffer), ..Self::default() };
    }
}

impl std::fmt::Debug for Held {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} bytes", self.bytes().len())
    }
}
