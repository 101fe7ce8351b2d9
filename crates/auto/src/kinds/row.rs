//! What the table records about a kind of region.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::any::Any;
use core::fmt;
use core::ops::Range;

use tables::models::Parts;

use super::wrapper::Wrapper;
use crate::coders::near_repeats::Alignment;
use crate::content::{Candidate, Counts};
use crate::{Output, Result, Threads};

pub(crate) struct Kind {
    /// Its number in a stream, which never changes.
    pub(crate) number: u64,
    /// What `--analyze` calls it.
    pub(crate) name: &'static str,
    /// If each region has an argument in the stream, the largest that it may be.
    pub(crate) max_argument: Option<u64>,
    pub(crate) memory: Memory,
    /// The input in `fixtures/pinned` whose stream has it.
    #[cfg_attr(not(test), expect(dead_code))]
    pub(crate) golden: &'static str,
    pub(crate) role: Role,
}

/// The most bytes of working memory for each byte of a block that is all of one kind.
#[derive(Clone, Copy)]
pub(crate) struct Memory {
    pub(crate) encoding: u64,
    pub(crate) decoding: u64,
}

pub(crate) enum Role {
    /// Its bytes go to the general coder.
    General,
    /// Its bytes equal earlier ones of its layer, and its argument is their distance.
    Copy,
    /// It is coded in a way of its own, if a trial shows that this pays.
    Leaf(Leaf),
    /// It is an encoding of other data, which goes back to the planner.
    Wrapper(Wrapper),
}

pub(crate) struct Leaf {
    /// How it would code a candidate, if that is worth a trial.
    pub(crate) propose: fn(&Candidate<'_>) -> Result<Option<Proposal>>,
    /// The most that a sample may take, in percent of the general coder's size for it.
    pub(crate) max_percent: usize,
    /// Below this percentage of that most, no other proposal is tried.
    pub(crate) clear_win: usize,
    pub(crate) coder: Coder,
}

pub(crate) enum Coder {
    Pooled(Pooled),
    Modelled(Modelled),
}

/// Its regions are joined with all others of their alignment, and share a coder of near repeats.
pub(crate) struct Pooled {
    pub(crate) alignment: Alignment,
    pub(crate) instructions: Option<InstructionSet>,
}

pub(crate) struct InstructionSet {
    /// If a window looks like this code, the offset of an instruction within the alignment.
    pub(crate) recognise: fn(&Counts) -> Option<usize>,
    /// The branch filter (BCJ) and its inverse, given the region's argument.
    pub(crate) convert: fn(&mut [u8], u64),
    pub(crate) restore: fn(&mut [u8], u64),
}

/// Each region has a stream of its own, which its [`Model`] writes.
pub(crate) struct Modelled {
    /// Whether it also leaves text for the general coder, which is no longer than the region.
    pub(crate) leaves_text: bool,
    pub(crate) max_len: usize,
    /// If a fresh start costs its model little, its regions are cut into parts of at most this length, for threads to share.
    pub(crate) part_len: Option<usize>,
    /// Fills the output from a stream and its text.
    pub(crate) decode: fn(&[u8], Vec<u8>, Threads, &mut Output<'_>) -> Result<()>,
}

/// What only an encoder knows of a modelled region, such as a table's shape.
pub(crate) trait Model: Any + Send + Sync {
    /// Codes `bytes`, and searches for as long as `budget` allows. Only a kind that leaves text may refuse them.
    fn encode(&self, bytes: &[u8], budget: u64, threads: Threads) -> Result<Option<Parts>>;

    fn boxed(&self) -> Box<dyn Model>;

    /// What `--analyze` says after the kind's name.
    fn details(&self) -> Option<String> {
        None
    }

    /// A distance by which a region's start may move without changing the model, if not every one will do.
    fn period(&self) -> Option<usize> {
        None
    }

    /// The number of lines by which a region's start may move without changing the model.
    fn line_period(&self) -> usize {
        1
    }

    /// Whether its purpose is speed, which a long trial would take away again.
    fn is_for_speed(&self) -> bool {
        false
    }

    /// The fewest periods in a row from which it can learn anything.
    fn min_periods(&self) -> usize {
        1
    }

    /// The part of a candidate's `bytes` that it should code, if the data shows that this is not simply all of them.
    fn part(&self, _bytes: &[u8]) -> Option<Range<usize>> {
        None
    }

    /// Whether the verdict on a trial of `other`, which is of the same kind, holds for this too.
    fn resembles(&self, _other: &dyn Any) -> bool {
        true
    }

    /// Whether a region of `len` bytes can take in the one after it, which has the model `next`.
    fn continues_as(&self, _next: &dyn Any, _len: usize) -> bool {
        false
    }
}

/// The order in which proposals are tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    First,
    Second,
    Last,
}

pub(crate) struct Proposal {
    pub(crate) rank: Rank,
    pub(crate) argument: u64,
    pub(crate) model: Option<Box<dyn Model>>,
}

impl Proposal {
    pub(crate) const fn pooled(rank: Rank, argument: u64) -> Self {
        Self { rank, argument, model: None }
    }

    pub(crate) fn modelled(rank: Rank, model: impl Model) -> Self {
        Self { rank, argument: 0, model: Some(Box::new(model)) }
    }
}

impl Kind {
    pub(crate) const fn leaf(&self) -> Option<&Leaf> {
        if let Role::Leaf(leaf) = &self.role { Some(leaf) } else { None }
    }

    pub(crate) const fn wrapper(&self) -> Option<&Wrapper> {
        if let Role::Wrapper(wrapper) = &self.role { Some(wrapper) } else { None }
    }

    pub(crate) fn pooled(&self) -> Option<&Pooled> {
        if let Coder::Pooled(pooled) = &self.leaf()?.coder { Some(pooled) } else { None }
    }

    pub(crate) fn modelled(&self) -> Option<&Modelled> {
        if let Coder::Modelled(modelled) = &self.leaf()?.coder { Some(modelled) } else { None }
    }

    pub(crate) const fn is_general(&self) -> bool {
        matches!(self.role, Role::General)
    }

    pub(crate) const fn is_copy(&self) -> bool {
        matches!(self.role, Role::Copy)
    }

    /// The pool of near repeats that it belongs to.
    pub(crate) fn alignment(&self) -> Option<Alignment> {
        self.pooled().map(|pooled| pooled.alignment)
    }

    pub(crate) fn instructions(&self) -> Option<&InstructionSet> {
        self.pooled()?.instructions.as_ref()
    }

    /// Whether its bytes go to a pool of near repeats as they are.
    pub(crate) fn is_unfiltered_pool(&self) -> bool {
        self.pooled().is_some_and(|pooled| pooled.instructions.is_none())
    }

    pub(crate) fn leaves_text(&self) -> bool {
        self.modelled().is_some_and(|modelled| modelled.leaves_text)
    }

    /// Whether each region has a stream of its own. A wrapper's is its record.
    pub(crate) fn has_stream(&self) -> bool {
        self.modelled().is_some() || self.wrapper().is_some()
    }
}

impl fmt::Debug for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl PartialEq for Kind {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

/// A pooled or general region's memory: the pool, and a block sort or a match finder's tables.
pub(super) const POOL_MEMORY: Memory = Memory { encoding: 8, decoding: 7 };
/// A table's cells take up to eight times their text.
pub(super) const TEXT_MEMORY: Memory = Memory { encoding: 10, decoding: 9 };
/// The contents are held beside the sort of up to a quarter more than the block.
pub(super) const WRAPPER_MEMORY: Memory = Memory { encoding: 12, decoding: 10 };

/// The most bytes in a region that leaves text. Each is one thread's job, and is held in memory whole.
pub(super) const MAX_TEXT_REGION: usize = 4 << 20;
/// A sample that takes less than this percentage of what would just win is seldom bettered.
pub(super) const CLEAR_WIN: usize = 70;
