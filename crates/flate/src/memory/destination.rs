//! The three kinds of buffer that a caller may give for output.

use std::mem::MaybeUninit;

use super::Held;

pub(super) trait Destination {
    fn room(&self) -> usize;

    /// Appends `bytes`, which fit.
    fn put(&mut self, bytes: &[u8]);

    /// Takes as much of `held` as fits.
    fn fill_from(&mut self, held: &mut Held) {
        let count = held.bytes().len().min(self.room());
        self.put(&held.bytes()[..count]);
        held.take(count);
    }
}

impl Destination for &mut [u8] {
    fn room(&self) -> usize {
        self.len()
    }

    fn put(&mut self, bytes: &[u8]) {
        self.split_off_mut(..bytes.len()).expect("the bytes fit").copy_from_slice(bytes);
    }
}

impl Destination for &mut [MaybeUninit<u8>] {
    fn room(&self) -> usize {
        self.len()
    }

    fn put(&mut self, bytes: &[u8]) {
        self.split_off_mut(..bytes.len()).expect("the bytes fit").write_copy_of_slice(bytes);
    }
}

/// Only its spare capacity is used.
impl Destination for &mut Vec<u8> {
    fn room(&self) -> usize {
        self.capacity() - self.len()
    }

    fn put(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}
