//! Sequitur, from Nevill-Manning and Witten, "Identifying Hierarchical Structure in Sequences: A
//! Linear-Time Algorithm" (1997).
//!
//! Symbols join the first rule one at a time, and two properties are restored after each: no
//! digram appears twice without overlapping, and every other rule is used at least twice.

use alloc::{vec, vec::Vec};
use core::hash::Hash;

use codec::memory::{grow, push};
use hashbrown::HashMap;

use crate::grammar::{Bodies, Code, check_len};
use crate::terminals::{Terminals, make_room};
use crate::{Grammar, Result};

crate::stream::grammar_codec!(Sequitur);

/// The grammar of `text`.
///
/// # Errors
/// [`Error::TooLarge`](crate::Error::TooLarge) beyond [`MAX_LEN`](crate::MAX_LEN), and
/// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
pub fn grammar<T: Copy + Eq + Hash>(text: &[T]) -> Result<Grammar<T>> {
    let mut builder = Builder::default();
    text.iter().try_for_each(|&symbol| builder.push(symbol))?;
    builder.finish()
}

/// A node's place in the arena. A rule is named by its guard's.
type Link = u32;

/// A node's value is a terminal's code, a rule under `RULE`, or for a guard its uses under `GUARD`.
const RULE: u32 = 1 << 30;
const GUARD: u32 = 1 << 31;
const FREE: u32 = u32::MAX;
const START: Link = 0;
/// One check substitutes twice and dissolves twice, which queue eight and six nodes at most.
const MAX_NEWLY_UNCHECKED: usize = 28;

/// Each rule is a ring of its symbols and a guard.
#[derive(Clone, Copy, Debug)]
struct Node {
    value: u32,
    previous: Link,
    next: Link,
}

/// The online form: a grammar that grows with its text.
#[derive(Clone, Debug)]
pub struct Builder<T> {
    terminals: Terminals<T>,
    nodes: Vec<Node>,
    /// The first free node, or `START`.
    free: Link,
    digrams: HashMap<[u32; 2], Link>,
    /// Nodes whose digrams are new. A list, since recursion could be as deep as the grammar.
    unchecked: Vec<Link>,
    len: u64,
}

impl<T: Copy + Eq + Hash> Default for Builder<T> {
    fn default() -> Self {
        let nodes = vec![Node { value: GUARD, previous: START, next: START }];
        Self {
            terminals: Terminals::new(),
            nodes,
            free: START,
            digrams: HashMap::new(),
            unchecked: Vec::new(),
            len: 0,
        }
    }
}

impl<T: Copy + Eq + Hash> Builder<T> {
    /// Appends `symbol` to the text.
    ///
    /// # Errors
    /// As for [`grammar`]. The builder is then empty.
    #[inline]
    pub fn push(&mut self, symbol: T) -> Result<()> {
        self.append(symbol).inspect_err(|_| *self = Self::default())
    }

    /// The grammar of the text. Rules are numbered as they are first named, breadth first. To look at
    /// a grammar and go on, finish a clone.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn finish(self) -> Result<Grammar<T>> {
        let Self { terminals, mut nodes, digrams, .. } = self;
        drop(digrams);
        let mut bodies = Bodies::new();
        let mut guards = vec![START];
        while let Some(&guard) = guards.get(bodies.ends.len() - 1) {
            let mut at = nodes[guard as usize].next;
            while at != guard {
                let Node { mut value, next, .. } = nodes[at as usize];
                if value >= RULE {
                    // A guard's count of uses gives way to its rule's code.
                    let named = &mut nodes[(value - RULE) as usize];
                    if named.value >= GUARD {
                        named.value = (terminals.list.len() + guards.len()) as Code;
                        push(&mut guards, value - RULE)?;
                    }
                    value = named.value;
                }
                push(&mut bodies.codes, value)?;
                at = next;
            }
            bodies.end_rule()?;
        }
        drop(nodes);
        Grammar::from_bodies(terminals.list, bodies)
    }

    #[inline]
    fn append(&mut self, symbol: T) -> Result<()> {
        self.len += 1;
        check_len(self.len)?;
        let value = self.terminals.code(symbol)?;
        let last = self.node(START).previous;
        self.insert_after(last, value)?;
        self.check(last)?;
        while let Some(at) = self.unchecked.pop() {
            self.check(at)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn node(&self, at: Link) -> Node {
        self.nodes[at as usize]
    }

    /// The digram that starts at a node, unless that is free or next to a guard.
    #[inline(always)]
    fn digram(&self, at: Link) -> Option<[u32; 2]> {
        let node = self.node(at);
        Some([node.value, self.node(node.next).value])
            .filter(|[first, second]| (first | second) < GUARD)
    }

    #[inline(always)]
    fn join(&mut self, left: Link, right: Link) {
        self.nodes[left as usize].next = right;
        self.nodes[right as usize].previous = left;
    }

    /// A node in a ring of its own.
    #[inline(always)]
    fn new_node(&mut self, value: u32) -> Result<Link> {
        let at = match self.free {
            START => {
                check_len(self.nodes.len() as u64 + 1)?;
                push(&mut self.nodes, Node { value, previous: START, next: START })?;
                self.nodes.len() as Link - 1
            }
            free => free,
        };
        self.free = self.node(at).next;
        self.nodes[at as usize] = Node { value, previous: at, next: at };
        Ok(at)
    }

    #[inline(always)]
    fn release(&mut self, at: Link) {
        self.nodes[at as usize] = Node { value: FREE, previous: START, next: self.free };
        self.free = at;
    }

    /// The guard of the rule that `value` names.
    #[inline(always)]
    fn guard_of(&mut self, value: u32) -> Option<&mut Node> {
        value.checked_sub(RULE).map(|guard| &mut self.nodes[guard as usize])
    }

    #[inline(always)]
    fn insert_after(&mut self, left: Link, value: u32) -> Result<Link> {
        let at = self.new_node(value)?;
        let right = self.node(left).next;
        self.join(left, at);
        self.join(at, right);
        if let Some(guard) = self.guard_of(value) {
            guard.value += 1;
        }
        Ok(at)
    }

    /// Takes the digram at a node out of the index, before it is broken up.
    #[inline(always)]
    fn forget(&mut self, at: Link) {
        let Some(digram) = self.digram(at) else { return };
        if let hashbrown::hash_map::Entry::Occupied(entry) = self.digrams.entry(digram)
            && *entry.get() == at
        {
            entry.remove();
            // In a run of three, the index held only one of two overlapping digrams.
            if digram[0] == digram[1] {
                self.unchecked.extend([self.node(at).previous, self.node(at).next]);
            }
        }
    }

    /// Enforces digram uniqueness at one node.
    #[inline(always)]
    fn check(&mut self, at: Link) -> Result<()> {
        let Some(digram) = self.digram(at) else { return Ok(()) };
        make_room(&mut self.digrams)?;
        grow(&mut self.unchecked, MAX_NEWLY_UNCHECKED)?;
        let indexed = *self.digrams.entry(digram).or_insert(at);
        if indexed == at {
            return Ok(());
        }
        // If the two overlap, a run of four has a third on the far side that does not.
        let other = match self.node(indexed) {
            Node { next, previous, .. } if next == at => previous,
            Node { next, previous, .. } if previous == at => next,
            _ => return self.unite(digram, at, indexed),
        };
        if self.digram(other) == Some(digram) { self.unite(digram, at, other) } else { Ok(()) }
    }

    /// The rule whose whole body is the digram at a node.
    fn rule_around(&self, at: Link) -> Option<Link> {
        let Node { previous, next, .. } = self.node(at);
        (previous != START
            && self.node(previous).value >= GUARD
            && self.node(next).next == previous)
            .then_some(previous)
    }

    /// Makes two occurrences of a digram into uses of one rule.
    fn unite(&mut self, digram: [u32; 2], newer: Link, older: Link) -> Result<()> {
        let rule = match (self.rule_around(older), self.rule_around(newer)) {
            (Some(rule), _) => {
                self.substitute(newer, rule)?;
                rule
            }
            (None, around) => {
                let rule = around.map_or_else(|| self.new_node(GUARD), Ok)?;
                self.substitute(older, rule)?;
                if around.is_none() {
                    let first = self.insert_after(rule, digram[0])?;
                    self.insert_after(first, digram[1])?;
                    self.substitute(newer, rule)?;
                }
                make_room(&mut self.digrams)?;
                self.digrams.insert(digram, self.node(rule).next);
                rule
            }
        };
        let Node { next: first, previous: second, .. } = self.node(rule);
        self.dissolve_if_used_once(first);
        self.dissolve_if_used_once(second);
        Ok(())
    }

    fn substitute(&mut self, first: Link, rule: Link) -> Result<()> {
        let Node { previous, next: second, .. } = self.node(first);
        for at in [previous, first, second] {
            self.forget(at);
        }
        self.join(previous, self.node(second).next);
        for at in [first, second] {
            if let Some(guard) = self.guard_of(self.node(at).value) {
                guard.value -= 1;
            }
            self.release(at);
        }
        let at = self.insert_after(previous, RULE + rule)?;
        self.unchecked.extend([at, previous]);
        Ok(())
    }

    /// Enforces rule utility: the last use of a rule becomes its body.
    #[inline(always)]
    fn dissolve_if_used_once(&mut self, at: Link) {
        let Node { value, previous, next } = self.node(at);
        let Some(&mut Node { value: uses, next: first, previous: last }) = self.guard_of(value)
        else {
            return;
        };
        if uses == GUARD + 1 {
            self.forget(previous);
            self.forget(at);
            self.join(previous, first);
            self.join(last, next);
            self.release(at);
            self.release(value - RULE);
            self.unchecked.extend([previous, last]);
        }
    }
}
