//! Binary search trees of the window's suffixes, one for each hash of their first bytes (Bell, 1986).
//!
//! A new suffix goes in at the root, and the path that searches for it splits the old tree into
//! its two subtrees. So every node is newer than its children, and nothing needs deleting: a path
//! ends where it leaves the window.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use codec::cpu::{prefer_huge_pages, prefetch};
use codec::matching::common_prefix;
use codec::memory::{refill, reserve};

use super::matches::{LONG_ENOUGH, Match, Reach};
use crate::Result;

/// Each hash has its own tree, which keeps the trees shallow. Two bytes need only so many.
const PAIR_ROOT_BITS: u32 = 12;
const MAX_ROOT_BITS: u32 = 22;
/// Nodes hold a position plus one.
const NONE: u32 = 0;

/// A finder of the nearest match of each length, in a text of less than 4 GiB. Every position costs a search, but the
/// searches stay short where hash chains grow long.
///
/// ```
/// use lz_family::finders::{Reach, Trees};
///
/// let text = b"abcde abc abcdf";
/// let mut trees = Trees::with_key_len(Reach { window: 100, depth: 8, min_length: 3 }, 3);
/// trees.prepare(text)?;
/// let mut found = Vec::new();
/// trees.search(text, 10, 5, |one| found.push((one.distance, one.length)));
/// assert_eq!(found, [(4, 3), (10, 4)]);
/// # Ok::<(), lz_family::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trees {
    reach: Reach,
    key_len: usize,
    roots: Vec<u32>,
    /// The smaller and the greater child of each position, in a ring.
    children: Vec<u32>,
    inserted: usize,
    /// The longest match of the last position, if it was more than a word.
    long: Match,
}

impl Trees {
    /// The most bytes that [`visit`](Self::visit) compares.
    pub const MEASURED: usize = LONG_ENOUGH;

    /// Trees for matches whose first `key_len` bytes agree, from 2 to 8.
    pub fn with_key_len(reach: Reach, key_len: usize) -> Self {
        Self {
            reach,
            key_len: key_len.clamp(2, 8),
            roots: Vec::new(),
            children: Vec::new(),
            inserted: 0,
            long: Match::default(),
        }
    }

    /// Starts on a new text.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn prepare(&mut self, text: &[u8]) -> Result<()> {
        self.inserted = 0;
        self.long = Match::default();
        let ample = (self.reach.window.min(text.len()) | 1).ilog2() + 1;
        let root_bits = if self.key_len == 2 { PAIR_ROOT_BITS } else { ample.min(MAX_ROOT_BITS) };
        refill(&mut self.roots, NONE, 1 << root_bits)?;
        let len = 2 * self.reach.window.saturating_add(1).min(text.len()).next_power_of_two();
        self.children.clear();
        reserve(&mut self.children, len)?;
        prefer_huge_pages(&mut self.children);
        refill(&mut self.children, NONE, len)
    }

    /// Reports ever longer matches for `text[at..]`, of at most `max_length` bytes. Each call must be for a later
    /// position than the last, in the text that was prepared.
    #[inline(always)]
    pub fn search(
        &mut self,
        text: &[u8],
        at: usize,
        max_length: usize,
        mut found: impl FnMut(Match),
    ) {
        let max_length = max_length.min(text.len().saturating_sub(at));
        let mut best = self.reach.min_length.saturating_sub(1);
        self.visit(text, at, |Match { distance, mut length }| {
            if length == LONG_ENOUGH {
                length = common_prefix(&text[at - distance..], &text[at..at + max_length]);
            }
            if length.min(max_length) > best {
                best = length.min(max_length);
                found(Match { distance, length: best });
            }
        });
    }

    /// Like [`search`](Self::search), but it reports every candidate on the way, from the nearest, and measures none
    /// beyond [`MEASURED`](Self::MEASURED). A caller can then choose among them with no branch.
    #[inline(always)]
    pub fn visit(&mut self, text: &[u8], at: usize, visit: impl FnMut(Match)) {
        if self.roots.is_empty() || !(self.inserted..text.len()).contains(&at) {
            return;
        }
        let first = self.inserted.max(at.saturating_sub(self.reach.window));
        if first > self.inserted {
            self.long = Match::default();
        }
        for skipped in first..at {
            self.insert(text, skipped, |_| {});
        }
        self.inserted = at + 1;
        self.insert(text, at, visit);
    }

    /// Starts to fetch what the searches soon after `at` begin with. That pays in a large window.
    #[inline(always)]
    pub fn prefetch(&self, text: &[u8], at: usize) {
        /// A root is fetched so far ahead, and the node in it half as far.
        const AHEAD: usize = 4;

        let root = |ahead: usize| self.root(text.get(at.wrapping_add(ahead)..)?);
        root(AHEAD).into_iter().for_each(|root| prefetch(&self.roots, root));
        if let Some(&node) = root(AHEAD / 2).and_then(|root| self.roots.get(root)) {
            prefetch(text, node as usize);
            prefetch(&self.children, (2 * node as usize) & self.children.len().wrapping_sub(1));
        }
    }

    /// The tree for `key`, unless that is too short.
    #[inline(always)]
    fn root(&self, key: &[u8]) -> Option<usize> {
        let start = match key.first_chunk() {
            Some(&word) => u64::from_le_bytes(word),
            None if key.len() < self.key_len => return None,
            None => key.iter().rfold(0, |start, &byte| start << u8::BITS | u64::from(byte)),
        };
        // For pairs, the multiplier of the window formats' released streams.
        let hash = if self.key_len == 2 {
            u64::from(u32::from(start as u16).wrapping_mul(codec::hashing::MULTIPLIER_32)) << 32
        } else {
            super::hash_word(start, self.key_len)
        };
        Some((hash >> (u64::BITS - self.roots.len().checked_ilog2()?)) as usize)
    }

    #[inline(always)]
    fn insert(&mut self, text: &[u8], at: usize, mut visit: impl FnMut(Match)) {
        let before = core::mem::take(&mut self.long);
        let key = &text[at..text.len().min(at + LONG_ENOUGH)];
        let Some(root) = self.root(key) else { return };
        let mut node = core::mem::replace(&mut self.roots[root], at as u32 + 1);
        let children = &mut self.children[..];
        let Some(mask) = children.len().checked_sub(1) else { return };
        // Near the end, where there is no whole word, every candidate takes the slow way.
        let (words, ours) =
            key.first_chunk().map_or((&[][..], 0), |&word| (text, u64::from_be_bytes(word)));
        let oldest = at.saturating_sub(self.reach.window) as u32 + 1;
        // For the smaller side and the greater: the link to fill next, and the bytes known to agree.
        let mut smaller = (2 * at) & mask;
        let mut greater = smaller + 1;
        let mut agreed = [0; 2];
        let mut last_children = [NONE; 2];
        for _ in 0..u32::from(self.reach.depth) {
            if node < oldest {
                break;
            }
            let other = (node - 1) as usize;
            let distance = at.wrapping_sub(other);
            // Both children are fetched while the text is compared.
            let links = (2 * other) & mask;
            let pair = [children[links], children[(links + 1) & mask]];
            let theirs = words
                .get(other..other + size_of::<u64>())
                .and_then(<[u8]>::first_chunk)
                .map_or(ours, |&word| u64::from_be_bytes(word));
            let mut length = (ours ^ theirs).leading_zeros() as usize / 8;
            let mut is_greater = theirs > ours;
            if ours == theirs {
                // Inside a long match, each position would otherwise compare it all again.
                let carried = select_unpredictable(
                    distance == before.distance,
                    before.length.saturating_sub(1),
                    0,
                );
                let known = agreed[0].min(agreed[1]).max(carried).min(key.len());
                length = known + common_prefix(&text[other + known..], &key[known..]);
                self.long = select_unpredictable(
                    length > self.long.length,
                    Match { distance, length },
                    self.long,
                );
                let Some(&byte) = key.get(length) else {
                    // The new node takes the place of its equal.
                    visit(Match { distance, length });
                    last_children = pair;
                    break;
                };
                is_greater = text[other + length] > byte;
                agreed[usize::from(is_greater)] = length;
            }
            visit(Match { distance, length });
            children[select_unpredictable(is_greater, greater, smaller) & mask] = node;
            greater = select_unpredictable(is_greater, links, greater);
            smaller = select_unpredictable(is_greater, smaller, links + 1);
            node = select_unpredictable(is_greater, pair[0], pair[1]);
        }
        [children[smaller & mask], children[greater & mask]] = last_children;
    }
}
