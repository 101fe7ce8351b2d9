//! Restoring a range of frames that have a window.
//!
//! Its bytes may be copies of copies. A first pass follows them backwards, through the blocks' lists alone, and marks the data
//! that is needed. A second pass restores only that, in order, and decodes a block only for bytes that it keeps. Neither pass
//! meets a byte twice, so no file makes a range cost more than all the data before it.

use core::ops::Range;
use std::collections::{BinaryHeap, VecDeque};
use std::io::{self, Read, Seek, Write};
use std::vec::Vec;

use codec::memory;

use super::SeekDecoder;
use crate::Error;
use crate::container::Block;
use crate::far::{CopyList, History, Source};

/// The kept bytes of the blocks that were used last, each after its payload's offset. The latest is at the back.
#[derive(Default)]
pub(super) struct Cache(VecDeque<(u64, Vec<u8>)>);

impl Cache {
    /// As much as `press` has for a window by default.
    const MAX_LEN: u64 = 256 << 20;
    /// That keeps a search short where blocks are small.
    const MAX_COUNT: usize = 256;

    fn take(&mut self, block: &Block) -> Option<Vec<u8>> {
        let index = self.0.iter().position(|&(offset, _)| offset == block.payload_offset)?;
        self.0.remove(index).map(|(_, kept)| kept)
    }

    /// Adds a block, and drops the oldest others until all take at most `max_len` bytes.
    fn put(&mut self, block: &Block, kept: Vec<u8>, max_len: u64) {
        let mut len = self.0.iter().map(|(_, other)| other.capacity() as u64).sum::<u64>();
        while (len + kept.capacity() as u64 > max_len || self.0.len() == Self::MAX_COUNT)
            && let Some((_, oldest)) = self.0.pop_front()
        {
            len -= oldest.capacity() as u64;
        }
        self.0.push_back((block.payload_offset, kept));
    }
}

/// A block of which some data is needed.
struct Step {
    block: Block,
    needs_kept: bool,
    /// Its kept bytes, if they were in the cache.
    kept: Option<Vec<u8>>,
}

/// What a range needs, from the last to the first.
#[derive(Default)]
struct Needs {
    steps: Vec<Step>,
    /// Each lies in one block.
    parts: Vec<Range<u64>>,
}

impl<R: Read + Seek> SeekDecoder<R> {
    /// Makes at least `wanted` bytes from the position on ready, or the rest of `block`.
    pub(super) fn gather_ahead(&mut self, block: &Block, wanted: usize) -> io::Result<()> {
        /// Each range costs a pass through the lists, so a reader that goes on in order gets twice as much each time, up to this.
        const MAX_AHEAD: u64 = 16 << 20;
        /// Under a limit on memory, it takes no more than this share of that.
        const LIMIT_SHARE: u64 = 64;

        let goes_on = self.position == self.plain_start + self.plain.len() as u64;
        let ahead = if goes_on { 2 * self.plain.len() } else { 0 };
        let most = MAX_AHEAD.min(self.options.max_memory / LIMIT_SHARE).max(1);
        let start = self.position;
        let mut gather = |len: usize| {
            let end = block.end().min(start + most.min(len as u64));
            self.drop_block();
            let mut plain = memory::with_capacity((end - start) as usize)?;
            self.gather(start..end, &mut plain).map(|_| plain)
        };
        let mut plain = gather(wanted.max(ahead));
        // Damage must not spoil a read that does not touch it.
        if plain.is_err() && ahead > wanted {
            plain = gather(wanted);
        }
        self.plain = plain?;
        self.plain_start = start;
        Ok(())
    }

    /// Writes the start of `range`, as far as its frames have a window and no header or list is damaged, and returns how far
    /// that is.
    pub(super) fn gather(&mut self, range: Range<u64>, output: impl Write) -> io::Result<u64> {
        let mut end = range.start;
        while end < range.end
            && let Ok(Some(block)) = self.find(end)
            && block.window > 0
        {
            end = block.end().min(range.end);
        }
        let needs = loop {
            let mut needs = Needs::default();
            let Err(error) = self.mark(range.start..end, &mut needs) else { break needs };
            let faulty = needs.steps.last().map(|step| step.block.position);
            end = faulty.filter(|&position| position > range.start).ok_or(error)?;
        };
        let outcome = self.fill(needs, range.start..end, output);
        self.queue.end_reservation();
        outcome.map(|()| end)
    }

    fn read_list(&mut self, block: &Block) -> io::Result<CopyList> {
        let len = block.header.data.list_len();
        self.check_memory(CopyList::memory(len))?;
        let mut bytes = Vec::new();
        self.read_payload(block, len, &mut bytes)?;
        Ok(CopyList::read(block, &bytes)?)
    }

    fn check_memory(&self, needed: u64) -> Result<(), Error> {
        let limit = self.options.max_memory;
        if needed <= limit { Ok(()) } else { Err(Error::MemoryLimit { needed, limit }) }
    }

    /// After an error, the last of the steps is the block that it arose in.
    fn mark(&mut self, range: Range<u64>, needs: &mut Needs) -> io::Result<()> {
        // Each range has its end first, so that the last comes out first.
        let mut wanted = BinaryHeap::from([(range.end, range.start)]);
        // All that is wanted from here on has been marked.
        let mut marked = range.end;
        let mut list = CopyList::default();
        while let Some((end, start)) = wanted.pop() {
            let end = end.min(marked);
            if start >= end {
                continue;
            }
            if needs.steps.last().is_none_or(|step| end <= step.block.position) {
                let block = self.index.find(end - 1).expect("the block has been found").clone();
                memory::push(
                    &mut needs.steps,
                    Step { block: block.clone(), needs_kept: false, kept: None },
                )?;
                list = self.read_list(&block)?;
            }
            let step = needs.steps.last_mut().expect("there is a step");
            marked = start.max(step.block.position);
            if start < marked {
                wanted.push((marked, start));
            }
            for (piece, source) in list.pieces(marked..end) {
                match source {
                    Source::Kept(_) => step.needs_kept = true,
                    Source::Earlier(from) if from < start => {
                        let bytes = wanted.len() * size_of::<Range<u64>>();
                        wanted.try_reserve(1).map_err(|_| memory::doubling_error(bytes))?;
                        wanted.push((from + (piece.end - piece.start), from));
                    }
                    Source::Earlier(_) => {}
                }
            }
            memory::push(&mut needs.parts, marked..end)?;
            let ranges = wanted.capacity() + needs.parts.capacity();
            self.check_memory((ranges * size_of::<Range<u64>>()) as u64)?;
        }
        Ok(())
    }

    /// The bytes that the cache may have, while blocks like `block` are decoded.
    fn cache_len_beside(&self, block: &Block) -> u64 {
        // Compressed data that was opened may take as much as a whole block.
        let len = block.header.data.kept_len().max(block.pipeline.default_block_size());
        let in_flight = self.options.threads.get() as u64 + 1;
        let work = block.pipeline.decoding_memory(len as u64).saturating_mul(in_flight);
        let spare = self
            .options
            .max_memory
            .saturating_sub(work)
            .saturating_sub(block.window.min(block.end()));
        let room = Some(spare / 2).filter(|&room| room >= len as u64).unwrap_or(0);
        room.min(block.window.max(len as u64)).min(Cache::MAX_LEN)
    }

    fn fill(&mut self, needs: Needs, range: Range<u64>, mut output: impl Write) -> io::Result<()> {
        let Needs { mut steps, mut parts } = needs;
        for step in steps.iter_mut().filter(|step| step.needs_kept) {
            step.kept = self.cache.take(&step.block);
        }
        let cache_len =
            steps.iter().map(|step| self.cache_len_beside(&step.block)).min().unwrap_or(0);
        // Under a tight limit, the one block in the cache has no room beside another that is being decoded.
        let is_limited = self.options.limits_memory() && cache_len == 0;
        if is_limited && steps.iter().any(Step::must_decode) {
            self.cache = Cache::default();
            steps.iter_mut().for_each(|step| step.kept = None);
        }
        let mut history = History::new(self.options);
        // The steps from here on have been queued, if they need that.
        let mut unfed = steps.len();
        let mut feeding = Ok(());
        while !steps.is_empty() {
            feeding = feeding.and_then(|()| self.feed_steps(&steps, &mut unfed, &mut history));
            // The blocks before a fault are good, so the fault waits for its turn.
            let Some(mut step) = steps.pop().filter(|_| unfed <= steps.len()) else {
                return feeding;
            };
            let list = if step.must_decode() {
                let decoded = self.pop()?;
                step.kept = Some(decoded.kept);
                decoded.copies
            } else {
                self.read_list(&step.block)?
            };
            let block = &step.block;
            history.start(block);
            while let Some(part) = parts.pop_if(|part| part.start < block.end()) {
                history.add(&list, step.kept.as_deref(), part)?;
            }
            let whole = block.position..block.end();
            if block.header.data.is_copying() && history.has_all(&whole) {
                history.check(block)?;
            }
            history.for_each(block.overlap(&range), |piece| output.write_all(piece))?;
            let Some(kept) = step.kept else { continue };
            let is_in_the_way = is_limited && steps.iter().rev().any(Step::must_decode);
            if block.overlap(&range) == whole || is_in_the_way {
                self.queue.recycle(kept);
            } else {
                self.cache.put(block, kept, cache_len);
            }
        }
        Ok(())
    }

    /// Queues the blocks of the steps before `unfed` while there is room.
    fn feed_steps(
        &mut self,
        steps: &[Step],
        unfed: &mut usize,
        history: &mut History,
    ) -> io::Result<()> {
        for step in steps[..*unfed].iter().rev() {
            let block = &step.block;
            self.queue.reserve(history, block, &[])?;
            if step.must_decode() {
                let Some(mut payload) = self.queue.admit(block)? else { break };
                self.read_payload(block, block.header.data.payload_len, &mut payload)?;
                self.queue.reserve(history, block, &payload)?;
                self.queue.push(block.clone(), payload);
            }
            *unfed -= 1;
        }
        Ok(())
    }
}

impl Step {
    fn must_decode(&self) -> bool {
        self.needs_kept && self.kept.is_none()
    }
}
