//! The encoder's dictionary of LZ78 and LZW: a trie in an open hash table.
//!
//! A node is named by its slot, not by its code. So the slot of each next byte follows from
//! arithmetic alone, and the loads along a phrase overlap instead of waiting for each other.

use alloc::vec::Vec;

use codec::memory::filled;

use crate::Result;

/// What becomes of a dictionary that has no code left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WhenFull {
    /// It is emptied, and so follows data that changes.
    #[default]
    Reset,
    /// It stays in use as it is.
    Freeze,
}

/// Defines the setters that LZ78 and textbook LZW share, for options with the fields `alphabet`,
/// `bits` and `when_full`. A table has at least `$min_bits` bits.
macro_rules! dictionary_setters {
    ($min_bits:literal) => {
        /// Sets the letters, which are numbered in their order.
        #[must_use]
        pub const fn with_alphabet(self, alphabet: $crate::Alphabet) -> Self {
            Self { alphabet, ..self }
        }

        /// Sets the table's size to 2^`bits` phrases, and so the width that codes grow to.
        ///
        /// # Errors
        #[doc = concat!("An invalid option outside ", $min_bits, " to 16.")]
        pub const fn with_bits(self, bits: u32) -> $crate::Result<Self> {
            match bits {
                $min_bits..=16 => Ok(Self { bits, ..self }),
                _ => Err($crate::Error::invalid_option("bits", concat!($min_bits, " to 16"))),
            }
        }

        /// Sets what becomes of a full table.
        #[must_use]
        pub const fn when_full(self, when_full: $crate::WhenFull) -> Self {
            Self { when_full, ..self }
        }
    };
}
pub(crate) use dictionary_setters;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node(u32);

/// Where a missing child would go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vacancy {
    slot: usize,
    key: u32,
}

/// Nodes below this are the roots, one for each byte, and have no key.
const ROOTS: usize = 256;
const EMPTY: u32 = u32::MAX;

/// Odd numbers, so that the slots of a run of one byte form a single long cycle.
static SCATTER: [u32; 256] = {
    let mut table = [0; 256];
    let mut state = 1u64;
    let mut byte = 0;
    while byte < 256 {
        state = state.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
        table[byte] = (state >> 40) as u32 | 1;
        byte += 1;
    }
    table
};

#[derive(Clone, Debug, Default)]
pub(crate) struct Trie {
    /// For each slot, the parent above the byte.
    keys: Vec<u32>,
    /// The codes of the slots, and then of the roots.
    codes: Vec<u16>,
}

impl Trie {
    /// Empties the trie, and makes room for `entries` phrases.
    pub(crate) fn prepare(&mut self, entries: usize) -> Result<()> {
        // Each collision is a mispredicted branch, so the table is as sparse as the cache allows.
        let slots = (entries.next_power_of_two() * 16).min(1 << 18);
        if self.keys.len() == slots {
            self.clear();
        } else {
            // The keys' length says that the trie is ready, so they come last.
            self.keys = Vec::new();
            self.codes = filled(0, slots + ROOTS)?;
            self.keys = filled(EMPTY, slots)?;
        }
        Ok(())
    }

    pub(crate) fn clear(&mut self) {
        self.keys.fill(EMPTY);
    }

    #[inline(always)]
    pub(crate) fn root(&self, byte: u8) -> Node {
        Node(self.keys.len() as u32 + u32::from(byte))
    }

    #[inline(always)]
    pub(crate) fn code(&self, node: Node) -> u16 {
        self.codes[node.0 as usize]
    }

    pub(crate) fn set_code(&mut self, node: Node, code: u16) {
        self.codes[node.0 as usize] = code;
    }

    #[inline(always)]
    pub(crate) fn child(&self, parent: Node, byte: u8) -> Result<Node, Vacancy> {
        let key = parent.0 << 8 | u32::from(byte);
        let mut slot = (parent.0 * 5 + SCATTER[usize::from(byte)]) as usize;
        loop {
            slot &= self.keys.len() - 1;
            match self.keys[slot] {
                found if found == key => return Ok(Node(slot as u32)),
                EMPTY => return Err(Vacancy { slot, key }),
                _ => slot += 1,
            }
        }
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, Vacancy { slot, key }: Vacancy, code: u16) {
        self.keys[slot] = key;
        self.codes[slot] = code;
    }
}
