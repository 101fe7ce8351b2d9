//! The questions asked about each byte, and the contexts in which they are predicted. The encoder
//! and the decoder run this same code.

use alloc::{boxed::Box, vec, vec::Vec};

use super::blend::{Blend, Estimate};
use super::tree::{LEAF, Tree};
use crate::Result;

/// The recent bytes among which the last one's frequency is counted.
const WINDOW: usize = 32;

/// Run lengths in 16 classes: exact at first, then two to a doubling.
#[inline(always)]
fn class(run: u32) -> usize {
    (if run < 6 { run } else { (2 * run.ilog2() + 1 + (run >> (run.ilog2() - 1) & 1)).min(15) })
        as usize
}

/// Answers a question: the encoder from the answer it is given, the decoder from its stream.
pub(super) trait Oracle {
    fn ask(&mut self, one: u16, answer: bool) -> Result<bool>;
}

/// The estimates for "does the last byte repeat?", named for their contexts.
struct Repeats {
    by_history: [Estimate; 1024],
    by_byte: [Estimate; 256],
    by_byte_and_run: [[Estimate; 16]; 256],
    by_frequency: [[Estimate; 16]; WINDOW + 1],
    by_last_run: [[Estimate; 16]; 16],
    blends: [Blend; 16],
}

/// The estimates for the tree's questions.
struct Branches {
    by_node: [[Estimate; 2]; 256],
    by_recency: [[Estimate; 256]; 16],
    blends: [[Blend; 16]; 16],
}

/// It blends the first `N` estimates for each question; they are listed from the most useful.
pub(super) struct Model<const N: usize> {
    tree: Tree,
    repeats: Box<Repeats>,
    repeats_by_pair: Vec<[Estimate; 256]>,
    branches: Box<Branches>,
    /// By node: after the last byte, at two half-lives, and after the one before its run.
    branches_by_byte: [Vec<[Estimate; 256]>; 3],
    /// The last four distinct bytes, latest first.
    recent: [u8; 4],
    /// The repeats of the last byte so far.
    pub(super) run: u32,
    /// The class of each byte's last run.
    last_runs: [u8; 256],
    history: usize,
    window: [u8; WINDOW],
    frequencies: [u8; 256],
    position: usize,
}

impl<const N: usize> Model<N> {
    pub(super) fn new(tree: Tree) -> Self {
        const EVEN: Estimate = Estimate::EVEN;
        let square = || vec![[EVEN; 256]; 256];
        Self {
            tree,
            repeats: Box::new(Repeats {
                by_history: [EVEN; _],
                by_byte: [EVEN; _],
                by_byte_and_run: [[EVEN; _]; _],
                by_frequency: [[EVEN; _]; _],
                by_last_run: [[EVEN; _]; _],
                blends: [Blend::start(N); _],
            }),
            repeats_by_pair: square(),
            branches: Box::new(Branches {
                by_node: [[EVEN; _]; _],
                by_recency: [[EVEN; _]; _],
                blends: [[Blend::start(N); _]; _],
            }),
            branches_by_byte: [square(), square(), square()],
            recent: [0, 1, 2, 3],
            run: 0,
            last_runs: [0; _],
            history: 0,
            window: [0; _],
            frequencies: core::array::from_fn(|byte| if byte == 0 { WINDOW as u8 } else { 0 }),
            position: 0,
        }
    }

    #[inline(always)]
    pub(super) fn last(&self) -> u8 {
        self.recent[0]
    }

    /// Codes a byte, and returns it. The decoder may pass any `byte`.
    #[inline(always)]
    pub(super) fn code(&mut self, oracle: &mut impl Oracle, byte: u8) -> Result<u8> {
        let (last, run, tables) = (usize::from(self.last()), class(self.run), &mut *self.repeats);
        let before = usize::from(self.recent[1]);
        let repeats = tables.blends[run].code::<N>(
            [
                (&mut tables.by_byte[last], 3),
                (&mut tables.by_frequency[usize::from(self.frequencies[last])][run], 7),
                (&mut self.repeats_by_pair[last][before], 6),
                (&mut tables.by_history[self.history % 1024], 6),
                (&mut tables.by_byte_and_run[last][run], 5),
                (&mut tables.by_last_run[usize::from(self.last_runs[last]) % 16][run], 6),
            ],
            #[inline(always)]
            |one| oracle.ask(one, usize::from(byte) == last),
        )?;
        self.history = self.history << 1 | usize::from(repeats);
        if repeats {
            self.run = self.run.saturating_add(1);
        } else {
            let byte = self.code_other(oracle, byte)?;
            let [a, b, c, d] = self.recent;
            self.recent = [
                byte,
                a,
                if byte == b { c } else { b },
                if byte == b || byte == c { d } else { c },
            ];
            (self.last_runs[last], self.run) = (run as u8, 0);
        }
        let oldest = core::mem::replace(&mut self.window[self.position % WINDOW], self.recent[0]);
        self.frequencies[usize::from(oldest)] -= 1;
        self.frequencies[usize::from(self.recent[0])] += 1;
        self.position += 1;
        Ok(self.last())
    }

    /// Walks the tree to a byte that differs from the last.
    #[inline(always)]
    fn code_other(&mut self, oracle: &mut impl Oracle, byte: u8) -> Result<u8> {
        let ([last, before, ..], tables) = (self.recent.map(usize::from), &mut *self.branches);
        let [after_last, long_after_last, after_before] = &mut self.branches_by_byte;
        let (after_last, after_before) = (&mut after_last[last], &mut after_before[before]);
        let mut paths = self
            .recent
            .iter()
            .rev()
            .fold(0, |paths, &byte| paths << 1 | self.tree.paths[usize::from(byte)]);
        // `alive` has a bit for each recent byte that is still below the node.
        let (mut own, mut alive, mut link, mut depth) =
            (self.tree.paths[usize::from(byte)], 15, 0, 0);
        while link < LEAF {
            let (node, turns) = (usize::from(link), paths as usize & 15);
            let links = self.tree.links[node];
            let bit = if links[turns & 1] == LEAF | last as u16 {
                turns & 1 == 0
            } else {
                let [quick, steady] = &mut tables.by_node[node];
                tables.blends[depth % 16][alive].code::<N>(
                    [
                        (&mut after_last[node], 3),
                        (quick, 1),
                        (&mut tables.by_recency[depth % 16][alive << 4 | turns & alive], 6),
                        (steady, 4),
                        (&mut after_before[node], 5),
                        (&mut long_after_last[last][node], 6),
                    ],
                    #[inline(always)]
                    |one| oracle.ask(one, own & 1 == 1),
                )?
            };
            alive &= turns ^ usize::from(bit).wrapping_sub(1);
            (link, own, paths, depth) = (links[usize::from(bit)], own >> 4, paths >> 4, depth + 1);
        }
        Ok(link as u8)
    }
}
