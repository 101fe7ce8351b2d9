//! From a grammar back to its text. The path through the rules is on the heap, so no depth can
//! overflow the stack.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use codec::memory::{filled, push, with_capacity};

use crate::{Error, Grammar, Result};

impl<T: Copy> Grammar<T> {
    /// The text, if it has at most `limit` symbols.
    ///
    /// # Errors
    /// [`Error::OutputLimit`], before anything is expanded; and [`Error::OutOfMemory`].
    pub fn expand(&self, limit: usize) -> Result<Vec<T>> {
        if self.text_len() > limit as u64 {
            return Err(Error::OutputLimit { limit: limit as u64 });
        }
        let Some(&any) = self.terminals.first() else { return Ok(Vec::new()) };
        let mut text = filled(any, self.text_len() as usize)?;
        self.expand_into(&mut text).map(|()| text)
    }

    /// Expands each rule once, and copies that for its later uses.
    pub(crate) fn expand_into(&self, text: &mut [T]) -> Result<()> {
        const NOWHERE: usize = usize::MAX;
        let mut places = filled(NOWHERE, self.rule_count())?;
        let mut path = vec![self.codes_of(0).iter()];
        let mut at = 0;
        while let Some(body) = path.last_mut() {
            match body.next().map(|&code| (code, self.rule_of(code))) {
                None => _ = path.pop(),
                Some((code, None)) => {
                    text[at] = self.terminals[code as usize];
                    at += 1;
                }
                Some((_, Some(rule))) if places[rule] == NOWHERE => {
                    places[rule] = at;
                    push(&mut path, self.codes_of(rule).iter())?;
                }
                Some((_, Some(rule))) => {
                    let len = self.lens[rule] as usize;
                    text.copy_within(places[rule]..places[rule] + len, at);
                    at += len;
                }
            }
        }
        Ok(())
    }

    /// A part of the text. Rules that lie outside it are stepped over, not expanded.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if `range` is not within the text, and [`Error::OutOfMemory`].
    pub fn extract(&self, range: Range<u64>) -> Result<Vec<T>> {
        if range.start > range.end || range.end > self.text_len() {
            return Err(Error::invalid_option("range", "a part of the text"));
        }
        let len = (range.end - range.start).try_into().unwrap_or(usize::MAX);
        let mut part = with_capacity(len)?;
        let mut path = vec![self.codes_of(0).iter()];
        let mut skip = range.start;
        while part.len() < len
            && let Some(body) = path.last_mut()
        {
            match body.next() {
                None => _ = path.pop(),
                Some(&code) if self.len_of(code) <= skip => skip -= self.len_of(code),
                Some(&code) => match self.rule_of(code) {
                    Some(rule) => push(&mut path, self.codes_of(rule).iter())?,
                    None => part.push(self.terminals[code as usize]),
                },
            }
        }
        Ok(part)
    }
}
