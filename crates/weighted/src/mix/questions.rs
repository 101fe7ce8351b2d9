//! The questions asked about each byte. The encoder and the decoder run this same code.

use alloc::boxed::Box;
use core::hint::select_unpredictable;

use super::estimate::Estimate;
use super::past::{LEAP, Past};
use super::tree::{Link, Tree};
use crate::Result;

/// The recent bytes among which the last one's frequency is counted.
const WINDOW: usize = 32;

/// Answers a question: the encoder from the answer it is given, the decoder from its stream.
pub(super) trait Oracle {
    fn ask(&mut self, one: u16, answer: bool) -> Result<bool>;
}

/// Gives each answer a probability, passes that to `ask`, and learns from what `ask` returns.
pub(super) trait Predictor: Sized {
    fn new() -> Result<Self>;

    /// Does the last byte repeat?
    fn repeats(&mut self, past: &Past, ask: impl FnOnce(u16) -> Result<bool>) -> Result<bool>;

    /// Is the byte to the right of `node`? `recency` has a bit for each recent byte that is to its right,
    /// and above those four, for each that is below it at all.
    fn branch(
        &mut self,
        past: &Past,
        node: usize,
        recency: usize,
        ask: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<bool>;
}

/// What is looked up by index. It is on the heap so that the rest can live in registers.
struct Tables {
    tree: Tree,
    window: [u8; WINDOW],
    frequencies: [u8; 256],
}

pub(super) struct Questions<P> {
    predictor: P,
    tables: Box<Tables>,
    past: Past,
    position: usize,
    leaps: Estimate<5>,
    root: Link,
    /// The recent bytes' paths, interleaved.
    paths: u64,
}

impl<P: Predictor> Questions<P> {
    #[inline(always)]
    pub(super) fn new(tree: Tree) -> Result<Self> {
        let frequencies = core::array::from_fn(|byte| if byte == 0 { WINDOW as u8 } else { 0 });
        let mut questions = Self {
            root: tree.root(),
            paths: 0,
            leaps: Estimate::EVEN,
            predictor: P::new()?,
            tables: Box::new(Tables { tree, window: [0; _], frequencies }),
            past: Past::START,
            position: 0,
        };
        questions.prepare();
        Ok(questions)
    }

    #[inline(always)]
    pub(super) fn last(&self) -> u8 {
        self.past.recent[0]
    }

    /// Whether the next [`LEAP`] of the `left` bytes all repeat the last. The question is only put in a long
    /// run, and only then is `answer` called.
    #[inline(always)]
    pub(super) fn leaps(
        &mut self,
        oracle: &mut impl Oracle,
        left: usize,
        answer: impl FnOnce(u8) -> bool,
    ) -> Result<bool> {
        if self.past.run != LEAP || left < LEAP {
            return Ok(false);
        }
        core::hint::cold_path();
        oracle.ask(self.leaps.one(), answer(self.last())).inspect(|&leaps| self.leaps.learn(leaps))
    }

    /// Codes a byte, and returns it. The decoder may pass any `byte`.
    #[inline(always)]
    pub(super) fn code(&mut self, oracle: &mut impl Oracle, byte: u8) -> Result<u8> {
        let last = self.last();
        let repeats = self.predictor.repeats(
            &self.past,
            #[inline(always)]
            |one| oracle.ask(one, byte == last),
        )?;
        if repeats {
            self.past.extend_run();
        } else {
            let byte = self.code_other(oracle, byte)?;
            self.past.start_run(byte);
            self.prepare();
        }
        let (byte, Tables { window, frequencies, .. }) = (self.last(), &mut *self.tables);
        let oldest = core::mem::replace(&mut window[self.position % WINDOW], byte);
        self.past.frequency = frequencies[usize::from(byte)].into();
        frequencies[usize::from(byte)] += 1;
        frequencies[usize::from(oldest)] -= 1;
        self.position += 1;
        Ok(byte)
    }

    /// Walks the tree to a byte that differs from the last.
    #[inline(always)]
    fn code_other(&mut self, oracle: &mut impl Oracle, byte: u8) -> Result<u8> {
        let (tree, paths, own) = (&self.tables.tree, self.paths, self.tables.tree.path(byte));
        // `below` has a bit for each recent byte that is still below the node.
        let (mut link, mut below) = (self.root, 15);
        while !link.is_leaf() {
            below &= link.lanes();
            let right = (paths >> link.shift()) as usize & below;
            let [to_left, to_right] = tree.children(link.target());
            let bit = self.predictor.branch(
                &self.past,
                link.target().into(),
                below << 4 | right,
                #[inline(always)]
                |one| oracle.ask(one, own >> link.shift() & 1 == 1),
            )?;
            link = select_unpredictable(bit, to_right, to_left);
            below = select_unpredictable(bit, right, below ^ right);
        }
        Ok(link.target())
    }

    /// Readies the next walk. Done this early, it overlaps with the questions about the run.
    #[inline(always)]
    fn prepare(&mut self) {
        let tree = &mut self.tables.tree;
        tree.cut(self.past.recent[0]);
        self.root = tree.root();
        self.paths =
            self.past.recent.iter().rev().fold(0, |paths, &byte| paths << 1 | tree.path(byte));
    }
}
