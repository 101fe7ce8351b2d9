//! LZ77 for machine code, whose repeats are seldom exact: a function comes again with other registers,
//! offsets and targets. Block sorting loses the thread at each difference, where a match resumes at the
//! same distance for a bit or two, as in LZMA.
//!
//! Three things go beyond LZMA. Every decision is context-mixed. A match has no length: each byte has a
//! flag for whether it goes on, whose contexts are the instruction being copied, because that says where a
//! difference is likely. And a distance may be given as a small step from the last, for a copy that has
//! gained or lost an instruction.

mod contexts;
mod finder;
mod model;
mod parser;
mod prices;

use core::hint::select_unpredictable;

use codec::cpu::accelerated;
use entropy_arith::binary::Metered;
use mixing::{BitEncoder, RangeDecoder, RangeEncoder};

use super::parts;
use crate::{Error, Output, Result, Threads};
use contexts::{Contexts, Lean, Wide};
use model::Model;
use parser::Parser;

/// The distances that are remembered. More would gain little, and each is tried at every position.
const RECENT: usize = 4;
/// From this length on, the rest of a match is a number. Flags would cost more time than they save bits.
const MAX_FLAGGED: usize = 32;
/// A pool is cut into parts that threads can share. Each halving of them costs about 1 %.
const MAX_PART_LEN: usize = 2 << 20;

const _: () = assert!(MAX_PART_LEN <= parser::MAX_LEN);

/// Where instructions may start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alignment {
    Byte,
    /// At multiples of four, with the opcode first. So are distances.
    Word,
}

impl Alignment {
    pub(crate) const BOTH: [Self; 2] = [Self::Byte, Self::Word];

    #[inline(always)]
    pub(crate) const fn len(self) -> usize {
        match self {
            Self::Byte => 1,
            Self::Word => 4,
        }
    }
}

/// How a match gives its distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Source {
    /// As a place among the recent ones.
    Recent(u8),
    /// As a difference from the latest.
    Step,
    New,
}

impl Source {
    const COUNT: usize = RECENT + 2;

    #[inline(always)]
    const fn index(self) -> usize {
        match self {
            Self::Recent(place) => place as usize % RECENT,
            Self::Step => RECENT,
            Self::New => RECENT + 1,
        }
    }

    #[inline(always)]
    const fn from_index(index: usize) -> Self {
        match index {
            ..RECENT => Self::Recent(index as u8),
            RECENT => Self::Step,
            _ => Self::New,
        }
    }

    /// The bytes that a match is sure to have.
    #[inline(always)]
    const fn min_len(self) -> usize {
        if matches!(self, Self::Recent(_)) { 1 } else { 3 }
    }
}

#[derive(Clone, Copy, Debug)]
struct Match {
    source: Source,
    distance: u32,
    len: u32,
}

/// The recent distances, latest first.
#[derive(Clone, Copy, Debug)]
struct Recent([u32; RECENT]);

impl Recent {
    fn new(alignment: Alignment) -> Self {
        Self(core::array::from_fn(|place| ((place + 1) * alignment.len()) as u32))
    }

    /// Once a match at `distance` has come from the source with the index `vacated`.
    #[inline(always)]
    fn after(self, vacated: usize, distance: u32) -> Self {
        let moved =
            |place: usize| select_unpredictable(place <= vacated, self.0[place - 1], self.0[place]);
        Self([distance, moved(1), moved(2), moved(3)])
    }
}

/// Calls `work` with the alignment as a constant, so that each gets code of its own.
#[inline(always)]
fn specialised(alignment: Alignment, mut work: impl FnMut(Alignment) -> Result<()>) -> Result<()> {
    accelerated(
        #[inline(always)]
        || match alignment {
            Alignment::Byte => work(Alignment::Byte),
            Alignment::Word => work(Alignment::Word),
        },
    )
}

pub(crate) fn encode(
    alignment: Alignment,
    pool: &[u8],
    threads: Threads,
    output: &mut Output<'_>,
) -> Result<()> {
    let part_len = parts::part_len(pool.len(), MAX_PART_LEN).next_multiple_of(alignment.len());
    parts::encode(pool, part_len, threads, output, |code, output| {
        encode_part(alignment, code, output)
    })
}

pub(crate) fn decode(
    alignment: Alignment,
    coded: &[u8],
    threads: Threads,
    pool: &mut [u8],
) -> Result<()> {
    let mut at = 0;
    let len = pool.len();
    Output::fill_exactly(pool, |output| {
        parts::decode(coded, &mut at, len, threads, output, |coded, code| {
            decode_part(Lean, alignment, coded, code)
        })
    })?;
    super::check_spent(coded, at)
}

/// Decodes a pool that version 0.1.1 wrote, which is all one part.
pub(crate) fn decode_whole(alignment: Alignment, coded: &[u8], pool: &mut [u8]) -> Result<()> {
    decode_part(Wide, alignment, coded, pool)
}

fn encode_part(alignment: Alignment, code: &[u8], output: &mut Output<'_>) -> Result<()> {
    let mut model = Model::new(Lean, alignment, code.len())?;
    let mut parser = Parser::new(alignment, code.len())?;
    specialised(
        alignment,
        #[inline(always)]
        |alignment| {
            let mut coder =
                Metered { inner: BitEncoder::new(RangeEncoder::default(), output), price: 0 };
            let mut at = 0;
            while at < code.len() {
                parser.parse(alignment, code, at, model.past.recent);
                while let Some(token) = parser.next_token() {
                    let before = &code[..at];
                    let follows_literal = model.past.follows_literal();
                    if token.is_none() {
                        model.prefetch_literal(alignment, before, code[at]);
                    }
                    coder.price = 0;
                    model.code_is_match(alignment, &mut coder, before, token.is_some())?;
                    let Some(found) = token else {
                        parser
                            .prices
                            .paid_for_flag(follows_literal, core::mem::take(&mut coder.price));
                        model.code_literal(alignment, &mut coder, before, code[at])?;
                        parser.prices.paid_for_literal(alignment, code, at, coder.price);
                        at += 1;
                        continue;
                    };
                    let number = found.number(alignment, model.past.recent);
                    model.code_source(alignment, &mut coder, before, found.source)?;
                    parser.prices.paid_for_source(
                        follows_literal,
                        found.source,
                        core::mem::take(&mut coder.price),
                    );
                    model.code_distance(alignment, &mut coder, found.source, number)?;
                    parser.prices.paid_for_distance(
                        found.source,
                        number,
                        core::mem::take(&mut coder.price),
                    );
                    let mut len = 0;
                    while len < MAX_FLAGGED
                        && at + len < code.len()
                        && model.code_goes_on(
                            alignment,
                            &mut coder,
                            &code[..at + len],
                            found,
                            len,
                            len < found.len as usize,
                        )?
                    {
                        len += 1;
                    }
                    if len == MAX_FLAGGED {
                        model.code_rest(&mut coder, found.len as usize - len)?;
                    }
                    parser.prices.paid_for_len(alignment, found, at, coder.price);
                    model.past.add_match(found);
                    at += found.len as usize;
                }
            }
            coder.inner.finish()
        },
    )
}

fn decode_part<const FLAGS: usize, const LITERALS: usize>(
    contexts: impl Contexts<FLAGS, LITERALS>,
    alignment: Alignment,
    coded: &[u8],
    code: &mut [u8],
) -> Result<()> {
    let mut model = Model::new(contexts, alignment, code.len())?;
    specialised(
        alignment,
        #[inline(always)]
        |alignment| {
            let mut coder = RangeDecoder::new(coded, 0)?;
            let mut at = 0;
            while at < code.len() {
                if !model.code_is_match(alignment, &mut coder, &code[..at], false)? {
                    code[at] = model.code_literal(alignment, &mut coder, &code[..at], 0)?;
                    at += 1;
                    continue;
                }
                let source = model.code_source(alignment, &mut coder, &code[..at], Source::New)?;
                let distance = model.code_distance(alignment, &mut coder, source, 0)?;
                let outside = Error::corrupt(coder.position(), "a match lies outside the code");
                if !(1..=at as i64).contains(&distance) {
                    return Err(outside);
                }
                let mut found = Match { source, distance: distance as u32, len: 0 };
                let mut len = 0;
                while len < MAX_FLAGGED
                    && at + len < code.len()
                    && model.code_goes_on(
                        alignment,
                        &mut coder,
                        &code[..at + len],
                        found,
                        len,
                        false,
                    )?
                {
                    code[at + len] = code[at + len - distance as usize];
                    len += 1;
                }
                if len == MAX_FLAGGED {
                    let rest = usize::try_from(model.code_rest(&mut coder, 0)?).ok();
                    let rest = rest.filter(|&rest| rest <= code.len() - at - len).ok_or(outside)?;
                    codec::matching::repeat(code, at + len, distance as usize, rest);
                    len += rest;
                }
                found.len = len as u32;
                model.past.add_match(found);
                at += len;
            }
            super::check_spent(coded, coder.position())
        },
    )
}

impl Match {
    /// The number that stands for its distance, in instructions.
    #[inline(always)]
    fn number(self, alignment: Alignment, recent: Recent) -> i64 {
        let base = if self.source == Source::Step { recent.0[0] } else { 0 };
        (i64::from(self.distance) - i64::from(base)) / alignment.len() as i64
    }
}
