//! The contexts up to a fixed order, with suffix links.
//!
//! Most long contexts never come again, so a context is made only on its second occurrence. Until
//! then, the link that would lead to it points into the text, at the one symbol that followed it.
//! The idea is from Shkarin, "PPM: One Step to Practicality" (2002).

use alloc::vec::Vec;

use crate::arena::{Arena, Context, Full, Head, Memory, ROOT};

/// Marks a link into the text.
const IN_TEXT: u32 = 1 << 31;
const CONTEXT_LEN: usize = 2;
/// The text may take one part in this many of the memory.
pub(crate) const TEXT_SHARE: usize = 8;

/// Where a symbol was found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    pub(crate) context: Context,
    pub(crate) cell: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub(crate) arena: Arena,
    /// The longest context of the text's end that has occurred before.
    pub(crate) current: Context,
    max_order: usize,
    text: Vec<u8>,
    max_text: usize,
    /// How often the model has forgotten everything.
    restarts: u64,
    /// Scratch space: the cells whose links are about to be made.
    unlinked: Vec<usize>,
}

impl Tree {
    pub(crate) fn new(max_order: usize, memory: Memory) -> Self {
        let max_text = memory.bytes() / TEXT_SHARE;
        let arena = Arena::new(memory.bytes() - max_text, CONTEXT_LEN);
        Self {
            arena,
            current: ROOT,
            max_order,
            text: Vec::new(),
            max_text,
            restarts: 0,
            unlinked: Vec::new(),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.arena.clear(CONTEXT_LEN);
        self.text.clear();
        self.restarts += 1;
        self.current = ROOT;
    }

    /// Becomes like `start` again, which it was cloned from.
    pub(crate) fn rewind(&mut self, start: &Self) -> crate::Result<()> {
        self.text.truncate(if self.restarts == start.restarts { start.text.len() } else { 0 });
        let missing = &start.text[self.text.len()..];
        codec::memory::extend(&mut self.text, missing)?;
        self.restarts = start.restarts;
        self.current = start.current;
        self.arena.rewind(&start.arena)
    }

    /// All that the model has read, unless it has had to forget.
    pub(crate) fn whole_text(&self) -> Option<&[u8]> {
        (self.restarts == 0).then_some(&self.text)
    }

    /// Starts loading whatever follows the symbol in `cell`.
    #[inline(always)]
    pub(crate) fn prefetch_successor(&self, cell: usize) {
        let link = self.arena[cell].link;
        self.arena.prefetch((link & !IN_TEXT) as usize * usize::from(link < IN_TEXT));
        codec::cpu::prefetch(&self.text, link.saturating_sub(IN_TEXT) as usize);
    }

    /// Moves past `symbol`. The contexts that lacked it get it with the count from `first_count`.
    /// A new context gets its one symbol with the count from `only_count`, which sees its suffix.
    #[inline(always)]
    pub(crate) fn advance(
        &mut self,
        symbol: u8,
        found: Option<Found>,
        first_count: impl Fn(Head) -> u16,
        only_count: impl Fn(&Arena, Head, u8) -> u16,
    ) -> Result<(), Full> {
        if self.text.len() == self.max_text {
            return Err(Full::Limit);
        } else if self.text.len() == self.text.capacity() {
            let extra = self.text.len().max(256).min(self.max_text - self.text.len());
            codec::memory::reserve(&mut self.text, extra).map_err(Full::Allocator)?;
        }
        self.text.push(symbol);
        let mut context = self.current;
        while found.is_none_or(|found| found.context != context) {
            let head = self.arena.head(context);
            self.arena.add(context, symbol, first_count(head), IN_TEXT | self.text.len() as u32)?;
            if context == ROOT {
                break;
            }
            context = head.suffix;
        }
        self.current = match found {
            None => ROOT,
            Some(found) if self.arena[found.cell].link < IN_TEXT => {
                Context(self.arena[found.cell].link)
            }
            Some(found) => self.make_successor(found, only_count)?,
        };
        Ok(())
    }

    /// Makes the context that follows `found`, and those of its suffixes that are missing too.
    #[inline(always)]
    fn make_successor(
        &mut self,
        Found { mut context, cell }: Found,
        only_count: impl Fn(&Arena, Head, u8) -> u16,
    ) -> Result<Context, Full> {
        let symbol = self.arena[cell].symbol;
        let link = self.arena[cell].link;
        self.unlinked.clear();
        self.unlinked.push(cell);
        let mut order = self.arena.head(context).order;
        let mut successor = ROOT;
        while context != ROOT {
            context = self.arena.head(context).suffix;
            let cell = self
                .arena
                .find(self.arena.head(context), symbol)
                .expect("a suffix has all of a context's symbols");
            if self.arena[cell].link < IN_TEXT {
                successor = Context(self.arena[cell].link);
                break;
            }
            self.unlinked.push(cell);
            order -= 1;
        }
        let next = self.text[(link - IN_TEXT) as usize];
        let count = if order < self.max_order {
            only_count(&self.arena, self.arena.head(successor), next)
        } else {
            0
        };
        for (order, &cell) in (order + 1..).zip(self.unlinked.iter().rev()) {
            // At the highest order, a link drops the oldest byte as it adds the newest.
            if order <= self.max_order {
                successor = self.arena.new_context(successor, order as u8, CONTEXT_LEN)?;
                self.arena.add(successor, next, count, link + 1)?;
            }
            self.arena[cell].link = successor.0;
        }
        Ok(successor)
    }
}
