//! Decoding a grammar, without expanding it.

use alloc::vec::Vec;

use codec::memory::{push, reserve};
use codec::{Ending, varint};
use entropy_arith::RangeDecoder;

use super::{Models, Place};
use crate::grammar::{Bodies, Code, check_len};
use crate::{Error, Grammar, Result};

/// The code of the first rule after the start rule.
const FIRST_RULE: Code = 257;

/// A symbol that can be named.
#[derive(Clone, Copy)]
struct Choice {
    code: Code,
    len: u32,
    last: u8,
}

/// A rule whose body is being read.
struct Open {
    /// Where the body starts among the pending symbols, and how many it will have.
    start: u32,
    arity: u32,
    /// Where its text starts, and with what.
    offset: u32,
    first: u8,
}

impl Grammar<u8> {
    /// Reads a stream of either codec, for a text of at most `limit` bytes. Nothing is expanded, so
    /// [`extract`](Self::extract) can then take just a part.
    ///
    /// # Errors
    /// [`Error::Truncated`], [`Error::Corrupt`], [`Error::OutputLimit`], [`Error::TooLarge`] beyond
    /// [`MAX_LEN`](crate::MAX_LEN), and [`Error::OutOfMemory`].
    pub fn from_bytes(stream: &[u8], limit: usize) -> Result<Self> {
        let (grammar, len) = Self::read(stream, limit)?;
        Ending::Marked.check_rest(stream, len).map(|()| grammar)
    }

    /// Like [`from_bytes`](Self::from_bytes), for a stream that anything may follow, which it also returns.
    ///
    /// # Errors
    /// As for [`from_bytes`](Self::from_bytes).
    pub fn from_first_bytes(input: &[u8], limit: usize) -> Result<(Self, &[u8])> {
        Self::read(input, limit).map(|(grammar, len)| (grammar, &input[len..]))
    }

    /// The grammar that `stream` starts with, and the bytes that it takes there.
    pub(crate) fn read(stream: &[u8], limit: usize) -> Result<(Self, usize)> {
        let mut header_len = 0;
        let len = varint::read(stream, &mut header_len)?;
        if len > limit as u64 {
            return Err(Error::OutputLimit { limit: limit as u64 });
        }
        check_len(len)?;
        let mut rules = Bodies::new();
        let (mut codes, stream_len) = match len {
            0 => (Vec::new(), header_len),
            _ => {
                let coder = RangeDecoder::new(stream, header_len)?;
                codec::cpu::accelerated(
                    #[inline(always)]
                    || read_rules(coder, len as u32, &mut rules),
                )?
            }
        };
        let start_len = codes.len() as u32;
        reserve(&mut codes, rules.codes.len())?;
        codes.append(&mut rules.codes);
        rules.ends.iter_mut().for_each(|end| *end += start_len);
        push(&mut rules.ends, 0)?;
        rules.ends.rotate_right(1);
        rules.codes = codes;
        Ok((Self::from_bodies((0..=u8::MAX).collect(), rules)?, stream_len))
    }
}

/// Reads the other rules into `rules`, and returns the body of the first and the stream's length.
#[inline(always)]
fn read_rules(
    mut coder: RangeDecoder<'_>,
    len: u32,
    rules: &mut Bodies,
) -> Result<(Vec<Code>, usize)> {
    let mut models = Models::new(|byte| Choice { code: byte.into(), len: 1, last: byte })?;
    let mut pending = Vec::new();
    let mut open = Vec::<Open>::new();
    // Each symbol that open rules still lack will give at least a byte, which bounds their number.
    let mut offset = 0;
    let mut promised = 0u64;
    let mut previous = 0;
    // A rule is sent only if it is named again, so all the rules' texts together fit in the text.
    // That bounds the memory that a hostile stream can ask for.
    let mut rules_len = 0u64;
    while offset < len {
        let first = coder.decode(&mut models.initial[usize::from(previous)])?;
        let too_long = |coder: &RangeDecoder<'_>| {
            Error::corrupt(coder.position(), "the rules give more than the stated length")
        };
        promised = promised.saturating_sub(1);
        let mut is_first = false;
        while coder
            .decode_bit(&mut models.is_new[first][Place::of(open.len(), is_first) as usize])?
        {
            let arity = if coder.decode_bit(&mut models.is_pair)? {
                2
            } else {
                models.arity.decode(&mut coder)?.saturating_add(3)
            };
            promised = promised.saturating_add(arity - 1);
            let depth = open.len() as u64;
            if promised >= u64::from(len - offset) || depth * depth / 2 > len.into() {
                return Err(too_long(&coder));
            }
            push(
                &mut open,
                Open {
                    start: pending.len() as u32,
                    arity: arity as u32,
                    offset,
                    first: first as u8,
                },
            )?;
            is_first = true;
        }
        let urn = &mut models.choices[first];
        let place = coder.decode_with(
            urn.total(),
            #[inline(always)]
            |point| urn.find(point),
        )?;
        let choice = urn.symbol(place);
        urn.count(place);
        if u64::from(choice.len) + promised > u64::from(len - offset) {
            return Err(too_long(&coder));
        }
        offset += choice.len;
        previous = choice.last;
        push(&mut pending, choice.code)?;
        while let Some(rule) = open.pop_if(|rule| pending.len() as u32 == rule.start + rule.arity) {
            let code = FIRST_RULE + rules.ends.len() as Code - 1;
            pending
                .drain(rule.start as usize..)
                .try_for_each(|code| push(&mut rules.codes, code))?;
            rules.end_rule()?;
            pending.push(code);
            let choice = Choice { code, len: offset - rule.offset, last: previous };
            rules_len += u64::from(choice.len);
            if rules_len > len.into() {
                return Err(Error::corrupt(coder.position(), "a rule is never used again"));
            }
            models.choices[usize::from(rule.first)].push(choice)?;
        }
    }
    Ok((pending, coder.position()))
}
