//! Coding a grammar.

use alloc::{vec, vec::Vec};

use codec::memory::{filled, push};
use codec::varint;
use entropy_arith::RangeEncoder;

use super::{Models, Place};
use crate::grammar::check_len;
use crate::{Grammar, Output, Result};

/// In an urn, the byte alone. No other rule can name the first, so its number is free.
const BYTE: u32 = 0;

#[derive(Clone, Copy, Default)]
struct Rule {
    /// How many symbols are sent for its body.
    arity: u32,
    /// Its place in the urn of its first byte, once it has been sent.
    place: u32,
    is_sent: bool,
    /// Counted up to two.
    uses: u8,
    first: u8,
    last: u8,
}

impl Rule {
    /// Whether its body is sent in its place, because a name would save nothing.
    fn is_inlined(self) -> bool {
        self.uses < 2 || self.arity < 2
    }
}

impl Grammar<u8> {
    /// The stream that the codecs read. It holds the same text, but not the rules that are used
    /// once, or have fewer than two symbols.
    ///
    /// # Errors
    /// [`Error::TooLarge`](crate::Error::TooLarge) if the text is beyond
    /// [`MAX_LEN`](crate::MAX_LEN), and [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Output::collect(usize::MAX, |output| self.write(output))
    }

    fn survey(&self) -> Result<Vec<Rule>> {
        let mut rules = filled(Rule::default(), self.rule_count())?;
        let mut order = self.bottom_up()?;
        let parts =
            |rule: u32| self.codes_of(rule as usize).iter().filter(|&&code| self.len_of(code) > 0);
        rules[0].uses = 1;
        for &rule in order.iter().rev() {
            // A rule of one symbol passes all its uses on.
            let uses =
                rules[rule as usize].uses.min(if parts(rule).nth(1).is_some() { 1 } else { 2 });
            for part in parts(rule).filter_map(|&code| self.rule_of(code)) {
                rules[part].uses = (rules[part].uses + uses).min(2);
            }
        }
        order.retain(|&rule| rules[rule as usize].uses > 0);
        for rule in order {
            let mut whole = rules[rule as usize];
            for &code in parts(rule) {
                let part = self.describe(&rules, code);
                whole.first = if whole.arity == 0 { part.first } else { whole.first };
                whole.arity += if part.uses < 2 { part.arity } else { 1 };
                whole.last = part.last;
            }
            rules[rule as usize] = whole;
        }
        Ok(rules)
    }

    #[inline]
    fn describe(&self, rules: &[Rule], code: u32) -> Rule {
        self.rule_of(code).map_or_else(
            || {
                let byte = self.terminals[code as usize];
                Rule { arity: 1, first: byte, last: byte, ..Rule::default() }
            },
            |rule| rules[rule],
        )
    }

    pub(crate) fn write(&self, output: &mut Output<'_>) -> Result<()> {
        check_len(self.text_len())?;
        varint::write(output, self.text_len())?;
        if self.text_len() == 0 {
            return Ok(());
        }
        let mut rules = self.survey()?;
        let mut models = Models::new(|_| BYTE)?;
        let mut coder = RangeEncoder::default();
        let mut byte_places = [0; 256];
        let mut path = vec![(0, self.codes_of(0).iter())];
        let mut previous = 0;
        let mut open_rules = 0;
        let mut is_first = false;
        while let Some((number, body)) = path.last_mut() {
            let Some(&code) = body.next() else {
                let rule = &mut rules[*number];
                if !rule.is_inlined() {
                    rule.place =
                        models.choices[usize::from(rule.first)].push(*number as u32)? as u32;
                    rule.is_sent = true;
                    open_rules -= 1;
                }
                path.pop();
                continue;
            };
            let number = self.rule_of(code);
            let rule = self.describe(&rules, code);
            if rule.arity == 0 {
                continue;
            }
            let unsent = number.filter(|_| !rule.is_sent);
            if let Some(number) = unsent {
                push(&mut path, (number, self.codes_of(number).iter()))?;
                if rule.is_inlined() {
                    continue;
                }
            }
            let first = usize::from(rule.first);
            if !is_first {
                coder.encode(&mut models.initial[previous], first, output)?;
            }
            let place = Place::of(open_rules, is_first);
            is_first = unsent.is_some();
            coder.encode_bit(&mut models.is_new[first][place as usize], is_first, output)?;
            if is_first {
                open_rules += 1;
                coder.encode_bit(&mut models.is_pair, rule.arity == 2, output)?;
                if rule.arity > 2 {
                    models.arity.encode(&mut coder, u64::from(rule.arity) - 3, output)?;
                }
            } else {
                let urn = &mut models.choices[first];
                let place = number.map_or(byte_places[first], |_| rule.place) as usize;
                coder.encode_span(urn.span(place), urn.total(), output)?;
                for moved in urn.count(place).into_iter().flat_map(|other| [place, other]) {
                    *match urn.symbol(moved) {
                        BYTE => &mut byte_places[first],
                        number => &mut rules[number as usize].place,
                    } = moved as u32;
                }
                previous = rule.last.into();
            }
        }
        coder.finish(output)
    }
}
