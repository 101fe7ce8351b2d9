//! Turning each byte into binary decisions. The encoder and the decoder run this same code.
//!
//! After a BWT most bytes repeat the last one, so that is decided first. Any other byte is a walk down
//! the [`Tree`], from which the last byte has been cut. At each node the predictor is told which of the
//! four most recent bytes lie on either side, which gives it what move-to-front would.

use alloc::boxed::Box;
use core::hint::select_unpredictable;

use entropy_arith::binary::BitCoder;

use super::context::{ContextState, RUN_STEP};
use super::counter::Counter;
use super::tree::{ALL_RECENT, LANES, Link, Tree};
use crate::Result;

/// The recent bytes among which the last one's frequency is counted.
const WINDOW: usize = 32;

/// Gives each decision a probability, passes that to `code_bit`, and learns from what `code_bit` returns.
pub(super) trait Predictor: Sized {
    fn new() -> Result<Self>;

    /// Does the last byte repeat?
    fn repeats(
        &mut self,
        state: &ContextState,
        code_bit: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<bool>;

    /// Is the byte to the right of `node`? `recency` has a bit for each recent byte that is to its right,
    /// and above those four, for each that is below it at all.
    fn branch(
        &mut self,
        state: &ContextState,
        node: usize,
        recency: usize,
        code_bit: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<bool>;
}

/// What is looked up by index. It is on the heap so that the rest can live in registers.
struct Tables {
    tree: Tree,
    window: [u8; WINDOW],
    frequencies: [u8; 256],
}

pub(super) struct Binarization<P> {
    predictor: P,
    tables: Box<Tables>,
    state: ContextState,
    position: usize,
    extends_run: Counter<5>,
    root: Link,
    /// The recent bytes' paths, interleaved.
    paths: u64,
}

impl<P: Predictor> Binarization<P> {
    #[inline(always)]
    pub(super) fn new(tree: Tree) -> Result<Self> {
        let frequencies = core::array::from_fn(|byte| if byte == 0 { WINDOW as u8 } else { 0 });
        let mut binarization = Self {
            root: tree.root(),
            paths: 0,
            extends_run: Counter::EVEN,
            predictor: P::new()?,
            tables: Box::new(Tables { tree, window: [0; _], frequencies }),
            state: ContextState::START,
            position: 0,
        };
        binarization.prepare();
        Ok(binarization)
    }

    #[inline(always)]
    pub(super) fn last(&self) -> u8 {
        self.state.recent[0]
    }

    /// Whether the next [`RUN_STEP`] of the `left` bytes all repeat the last. That is only decided in a long
    /// run, and only then is `bit` called.
    #[inline(always)]
    pub(super) fn extends_run(
        &mut self,
        coder: &mut impl BitCoder,
        left: usize,
        bit: impl FnOnce(u8) -> bool,
    ) -> Result<bool> {
        if self.state.run != RUN_STEP || left < RUN_STEP {
            return Ok(false);
        }
        core::hint::cold_path();
        coder
            .code(self.extends_run.one(), bit(self.last()))
            .inspect(|&extends_run| self.extends_run.update(extends_run))
    }

    /// Codes a byte, and returns it. The decoder may pass any `byte`.
    #[inline(always)]
    pub(super) fn code(&mut self, coder: &mut impl BitCoder, byte: u8) -> Result<u8> {
        let last = self.last();
        let repeats = self.predictor.repeats(
            &self.state,
            #[inline(always)]
            |one| coder.code(one, byte == last),
        )?;
        if repeats {
            self.state.extend_run();
        } else {
            let byte = self.code_other(coder, byte)?;
            self.state.start_run(byte);
            self.prepare();
        }
        let byte = self.last();
        let Tables { window, frequencies, .. } = &mut *self.tables;
        let oldest = core::mem::replace(&mut window[self.position % WINDOW], byte);
        self.state.frequency = frequencies[usize::from(byte)].into();
        frequencies[usize::from(byte)] += 1;
        frequencies[usize::from(oldest)] -= 1;
        self.position += 1;
        Ok(byte)
    }

    /// Walks the tree to a byte that differs from the last.
    #[inline(always)]
    fn code_other(&mut self, coder: &mut impl BitCoder, byte: u8) -> Result<u8> {
        let tree = &self.tables.tree;
        let paths = self.paths;
        let own = self.tables.tree.path(byte);
        // `below` has a bit for each recent byte that is still below the node.
        let mut link = self.root;
        let mut below = ALL_RECENT;
        while !link.is_leaf() {
            below &= link.lanes();
            let right = (paths >> link.shift()) as usize & below;
            let [to_left, to_right] = tree.children(link.target());
            let bit = self.predictor.branch(
                &self.state,
                link.target().into(),
                below << LANES | right,
                #[inline(always)]
                |one| coder.code(one, own >> link.shift() & 1 == 1),
            )?;
            link = select_unpredictable(bit, to_right, to_left);
            below = select_unpredictable(bit, right, below ^ right);
        }
        Ok(link.target())
    }

    /// Readies the next walk. Done this early, it overlaps with the decisions about the run.
    #[inline(always)]
    fn prepare(&mut self) {
        let tree = &mut self.tables.tree;
        tree.cut(self.state.recent[0]);
        self.root = tree.root();
        self.paths =
            self.state.recent.iter().rev().fold(0, |paths, &byte| paths << 1 | tree.path(byte));
    }
}
