//! Move-to-front over bytes: each becomes its rank in a list, from 0, and moves to the front.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[cfg_attr(
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
    allow(dead_code, reason = "the twin of the kernel")
)]
mod portable;

// What every processor of the target can run.
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
use neon as baseline;
#[cfg(not(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")))]
use portable as baseline;

pub use portable::SplitList;

/// A move-to-front list of all the bytes, for a format that ranks them piece by piece.
///
/// ```
/// use block_sort::ByteList;
///
/// let mut text = *b"banana";
/// ByteList::starting_with(*b"abn").to_ranks(&mut text);
/// assert_eq!(text, [1, 1, 2, 1, 1, 1]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ByteList([u8; 256]);

impl Default for ByteList {
    /// The bytes in order of value.
    fn default() -> Self {
        Self(core::array::from_fn(|at| at as u8))
    }
}

impl ByteList {
    /// A list that starts with `first`, less any repeats, and goes on with the other bytes in order of value.
    pub fn starting_with(first: impl IntoIterator<Item = u8>) -> Self {
        let mut is_listed = [false; 256];
        let mut bytes = first
            .into_iter()
            .chain(0..=u8::MAX)
            .filter(|&byte| !core::mem::replace(&mut is_listed[usize::from(byte)], true));
        Self(core::array::from_fn(|_| bytes.next().unwrap_or_default()))
    }

    /// Replaces each of `bytes` by its rank, and moves it to the front.
    pub fn to_ranks(&mut self, bytes: &mut [u8]) {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let Some(avx2) = codec::cpu::Avx2::detect() {
            return avx2::to_ranks(avx2, &mut self.0, bytes);
        }
        baseline::to_ranks(&mut self.0, bytes);
    }

    /// Replaces each of `ranks` by the byte that has it, and moves that to the front.
    pub fn to_bytes(&mut self, ranks: &mut [u8]) {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let Some(avx2) = codec::cpu::Avx2::detect() {
            return avx2::to_bytes(avx2, &mut self.0, ranks);
        }
        baseline::to_bytes(&mut self.0, ranks);
    }
}

#[test]
fn the_kernel_agrees_with_its_twin() {
    type Kernel = fn(&mut ByteList, &mut [u8]);
    type Twin = fn(&mut [u8; 256], &mut [u8]);

    let ways: [(Kernel, Twin); 2] =
        [(ByteList::to_ranks, portable::to_ranks), (ByteList::to_bytes, portable::to_bytes)];
    for sample in codec::contract::samples::standard() {
        for (kernel, twin) in ways {
            let mut ours = (ByteList::default(), sample.data.clone());
            let mut theirs = ours.clone();
            kernel(&mut ours.0, &mut ours.1[..]);
            twin(&mut theirs.0.0, &mut theirs.1[..]);
            assert!(ours == theirs, "{}", sample.name);
        }
    }
}
