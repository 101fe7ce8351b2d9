//! How a byte is cut into binary decisions.
//!
//! Each decision costs the same time, so common bytes get fewer: the tree halves the bytes by weight, and not by number.
//! It keeps them in order, so that digits, or small numbers, still share their first decisions. On text that takes under
//! five decisions for a byte, and on DNA two.

use core::ops::Range;

use crate::{BitCoder, Counter, Result};

/// A shorter text would not repay the sending of its weights.
const MIN_WEIGHED_LEN: usize = 128 << 10;
/// A weight is sent as a grade: 0 if the byte is absent, and otherwise one more than its binary logarithm.
const GRADE_BITS: u32 = 4;
/// Even in a long text, no byte counts as rarer than this, which bounds its decisions.
const SCALE: u64 = 1 << 14;

/// A place in the tree: the bytes that are still possible, and the least of them for which the next decision is a one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    low: u8,
    high: u8,
    /// No other node has the same. It is 0 at a leaf.
    pub(super) split: u8,
}

impl Node {
    #[inline(always)]
    pub(super) fn byte(self) -> Option<u8> {
        (self.split == 0).then_some(self.low)
    }

    #[inline(always)]
    pub(super) fn holds(self, byte: u8) -> bool {
        byte.wrapping_sub(self.low) <= self.high - self.low
    }

    #[inline(always)]
    pub(super) fn decision_for(self, byte: u8) -> bool {
        byte >= self.split
    }
}

#[derive(Clone, Debug)]
pub(super) struct Decisions {
    pub(super) root: Node,
    children: [[Node; 2]; 256],
}

impl Default for Decisions {
    /// A byte's own bits, from the highest.
    fn default() -> Self {
        Self::of_grades(&[1; 256])
    }
}

impl Decisions {
    /// Codes the tree for a text of `len` bytes. Only an encoder has the `text`.
    pub(super) fn code(coder: &mut impl BitCoder, len: usize, text: &[u8]) -> Result<Self> {
        if len < MIN_WEIGHED_LEN {
            return Ok(Self::default());
        }
        let grade = |count: u64| {
            count
                .checked_ilog2()
                .map_or(0, |_| 1 + (count * SCALE / len as u64).max(1).ilog2() as u8)
        };
        let mut grades = codec::histogram(text).map(grade);
        let mut counters = [Counter::<4>::default(); 1 << GRADE_BITS];
        for grade in &mut grades {
            let mut partial = 1;
            for place in (0..GRADE_BITS).rev() {
                let counter = &mut counters[usize::from(partial)];
                let bit = coder.code(counter.probability(), *grade >> place & 1 == 1)?;
                counter.update(bit);
                partial = 2 * partial + u8::from(bit);
            }
            *grade = partial - (1 << GRADE_BITS);
        }
        // Every byte must take a decision.
        if grades.iter().filter(|&&grade| grade > 0).count() < 2 {
            grades[..2].iter_mut().for_each(|grade| *grade = (*grade).max(1));
        }
        Ok(Self::of_grades(&grades))
    }

    fn of_grades(grades: &[u8; 256]) -> Self {
        let mut decisions = Self { root: Node::default(), children: [[Node::default(); 2]; _] };
        decisions.root = decisions.branch(&grades.map(|grade| 1 << grade >> 1), 0..256);
        decisions
    }

    /// Makes the subtree for `bytes`, of which some have weight.
    fn branch(&mut self, weights: &[u32; 256], bytes: Range<usize>) -> Node {
        let mut present = bytes.filter(|&byte| weights[byte] > 0);
        let low = present.next().unwrap_or(0);
        let high = present.clone().next_back().unwrap_or(low);
        let total: u32 = weights[low..=high].iter().sum();
        let mut below = weights[low];
        let splits = present.map(|byte| {
            below += weights[byte];
            ((2 * (below - weights[byte])).abs_diff(total), byte)
        });
        let split = splits.min().map_or(0, |(_, byte)| byte);
        if split > 0 {
            self.children[split] =
                [self.branch(weights, low..split), self.branch(weights, split..high + 1)];
        }
        Node { low: low as u8, high: high as u8, split: split as u8 }
    }

    /// Where `bit` leads from `node`. From a leaf it leads to a leaf.
    #[inline(always)]
    pub(super) fn child(&self, node: Node, bit: bool) -> Node {
        self.children[usize::from(node.split)][usize::from(bit)]
    }
}
