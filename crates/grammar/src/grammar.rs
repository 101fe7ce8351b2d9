//! Straight-line grammars: each rule has one body, and none reaches itself.

use alloc::vec::Vec;

use codec::memory::{filled, push, with_capacity};

use crate::{Error, Result};

/// The most symbols in a text that is given a grammar, and in all the bodies of a grammar.
pub const MAX_LEN: usize = 1 << 30;

pub(crate) fn check_len(len: u64) -> Result<()> {
    match len <= MAX_LEN as u64 {
        true => Ok(()),
        false => Err(Error::TooLarge { what: "the number of symbols", limit: MAX_LEN as u64 }),
    }
}

/// One item of a rule's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol<T> {
    /// A symbol of the text.
    Terminal(T),
    /// The rule with this number.
    Rule(usize),
}

/// A symbol in four bytes: a terminal's number, or the number of terminals plus a rule's.
pub(crate) type Code = u32;

/// A grammar that gives exactly one text, from rule 0. Every value of this type is valid.
#[derive(Clone, Debug)]
pub struct Grammar<T> {
    pub(crate) terminals: Vec<T>,
    codes: Vec<Code>,
    /// Where each rule's body ends in `codes`, after a zero.
    ends: Vec<u32>,
    /// The length of each rule's text.
    pub(crate) lens: Vec<u64>,
}

/// Bodies, gathered in the order of their rules.
pub(crate) struct Bodies {
    pub(crate) codes: Vec<Code>,
    pub(crate) ends: Vec<u32>,
}

impl Bodies {
    pub(crate) fn new() -> Self {
        Self { codes: Vec::new(), ends: alloc::vec![0] }
    }

    pub(crate) fn end_rule(&mut self) -> Result<()> {
        check_len(self.codes.len().max(self.ends.len()) as u64)?;
        push(&mut self.ends, self.codes.len() as u32)
    }
}

impl<T: Copy> Grammar<T> {
    /// Checks a list of bodies, of which the first gives the text.
    ///
    /// # Errors
    /// [`Error::Corrupt`] if there is no rule, or one names a missing rule or reaches itself; the
    /// offset is that rule's number. [`Error::TooLarge`] beyond [`MAX_LEN`], or if a rule's text
    /// would have 2⁶⁴ symbols. [`Error::OutOfMemory`].
    pub fn new(rules: &[impl AsRef<[Symbol<T>]>]) -> Result<Self> {
        let symbols = rules.iter().flat_map(AsRef::as_ref);
        let first_rule = symbols.filter(|symbol| matches!(symbol, Symbol::Terminal(_))).count();
        let mut terminals = with_capacity(first_rule)?;
        let mut bodies = Bodies::new();
        for (number, body) in rules.iter().enumerate() {
            for &symbol in body.as_ref() {
                let code = match symbol {
                    Symbol::Rule(rule) if rule < rules.len() => first_rule + rule,
                    Symbol::Rule(_) => return Err(Error::corrupt(number, "a rule is missing")),
                    Symbol::Terminal(terminal) => {
                        terminals.push(terminal);
                        terminals.len() - 1
                    }
                };
                push(&mut bodies.codes, code as Code)?;
            }
            bodies.end_rule()?;
        }
        Self::from_bodies(terminals, bodies)
    }

    pub(crate) fn from_bodies(terminals: Vec<T>, Bodies { codes, ends }: Bodies) -> Result<Self> {
        let mut grammar = Self { terminals, codes, ends, lens: Vec::new() };
        if grammar.rule_count() == 0 {
            return Err(Error::corrupt(0, "a rule is missing"));
        }
        let order = grammar.bottom_up()?;
        grammar.lens = filled(0, order.len())?;
        for rule in order {
            let len = grammar
                .codes_of(rule as usize)
                .iter()
                .try_fold(0u64, |sum, &code| sum.checked_add(grammar.len_of(code)));
            grammar.lens[rule as usize] =
                len.ok_or(Error::TooLarge { what: "a rule's text", limit: u64::MAX })?;
        }
        Ok(grammar)
    }

    /// Every rule, each after all those that it names.
    pub(crate) fn bottom_up(&self) -> Result<Vec<u32>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            NotYet,
            Open,
            Done,
        }
        let mut visits = filled(Visit::NotYet, self.rule_count())?;
        let mut order = with_capacity(self.rule_count())?;
        let mut path: Vec<(u32, u32)> = Vec::new();
        for first in (0..self.rule_count()).rev() {
            let mut next = Some(first);
            loop {
                match next.map(|rule| (rule, visits[rule])) {
                    Some((rule, Visit::Open)) => {
                        return Err(Error::corrupt(rule, "a rule reaches itself"));
                    }
                    Some((rule, Visit::NotYet)) => {
                        visits[rule] = Visit::Open;
                        push(&mut path, (rule as u32, self.ends[rule]))?;
                    }
                    _ => {}
                }
                let Some((rule, at)) = path.last_mut() else { break };
                next = None;
                if *at < self.ends[*rule as usize + 1] {
                    next = self.rule_of(self.codes[*at as usize]);
                    *at += 1;
                } else {
                    visits[*rule as usize] = Visit::Done;
                    order.extend(path.pop().map(|(rule, _)| rule));
                }
            }
        }
        Ok(order)
    }

    /// The number of rules, with the first.
    pub fn rule_count(&self) -> usize {
        self.ends.len() - 1
    }

    /// The number of symbols in all the bodies.
    pub fn size(&self) -> usize {
        self.codes.len()
    }

    /// The length of the text, which is known without expanding it.
    pub fn text_len(&self) -> u64 {
        self.lens[0]
    }

    /// Each rule's body, in order.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = Symbol<T>>> {
        let symbol = |&code: &Code| match self.rule_of(code) {
            Some(rule) => Symbol::Rule(rule),
            None => Symbol::Terminal(self.terminals[code as usize]),
        };
        (0..self.rule_count()).map(move |rule| self.codes_of(rule).iter().map(symbol))
    }

    #[inline]
    pub(crate) fn codes_of(&self, rule: usize) -> &[Code] {
        &self.codes[self.ends[rule] as usize..self.ends[rule + 1] as usize]
    }

    #[inline]
    pub(crate) fn rule_of(&self, code: Code) -> Option<usize> {
        (code as usize).checked_sub(self.terminals.len())
    }

    #[inline]
    pub(crate) fn len_of(&self, code: Code) -> u64 {
        self.rule_of(code).map_or(1, |rule| self.lens[rule])
    }
}
