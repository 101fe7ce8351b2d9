//! Each token, as a hit on the replay's guess or as a surprise.

use alloc::vec::Vec;

use codec::memory::push;
use entropy_arith::binary::BitCoder;

use super::marks::Marks;
use super::model::{Channel, Decision, OUT_OF_RANGE, class, magnitude};
use super::surprises::{Scene, Surprises};
use crate::detect::{Evidence, Verdict};
use crate::replay::{Guess, MAX_GUESSES, Replay, Stretch};
use crate::stream::Token;
use crate::writer::Family;
use crate::{Result, Writer};

/// After so many hits in a row, only the number of further hits is coded, which is much quicker than the model.
const TRUSTED: u32 = 384;
/// A change of writer costs a window's worth of work. So it must wait until the stream has doubled, or has grown by this much.
const SWITCH_GAP: u64 = 4 << 10;

/// What an encoder does to find a better writer at a surprise.
pub(crate) type Detect<'a> = &'a mut dyn FnMut(Evidence<'_>) -> Result<Option<Verdict>>;

/// What only surprises need, which many streams never have.
#[derive(Clone, Debug)]
struct Fallback {
    marks: Marks,
    surprises: Surprises,
}

#[derive(Clone, Debug)]
pub(super) struct Tokens {
    pub(super) replay: Replay,
    fallback: Option<Fallback>,
    streak: u32,
    /// A bit for each of the last guesses, which is set if it was wrong.
    misses: u8,
    literals: usize,
    last_distance: usize,
    /// The position in the stream from which the writer may change.
    next_switch: u64,
}

impl Tokens {
    pub(super) fn new() -> Result<Self> {
        Ok(Self {
            replay: Replay::new()?,
            fallback: None,
            streak: TRUSTED,
            misses: 0,
            literals: 0,
            last_distance: 0,
            next_switch: 0,
        })
    }

    pub(super) fn start_stream(&mut self) -> Result<()> {
        self.next_switch = 0;
        if let Some(Fallback { marks, surprises }) = &mut self.fallback {
            marks.start_stream();
            surprises.start_stream()?;
        }
        self.replay.start_stream()
    }

    pub(super) fn slide(&mut self, len: usize) {
        self.replay.slide(len);
        self.fallback.iter_mut().for_each(|fallback| fallback.surprises.slide(len));
    }

    /// Codes the tokens of `stretch`, and moves it past them. An encoder's are all in `tokens`, and a decoder's are added.
    pub(super) fn code(
        &mut self,
        channel: &mut Channel<'_, impl BitCoder>,
        stretch: &mut Stretch<'_>,
        tokens: &mut Vec<Token>,
        detect: Detect<'_>,
    ) -> Result<()> {
        while !stretch.is_empty() {
            let is_trusted = self.streak >= TRUSTED;
            let guess = match is_trusted {
                true => self.code_hits(channel, stretch, tokens)?,
                false => Some(self.replay.predict(stretch.text, stretch.at)?),
            };
            let Some(guess) = guess else { break };
            let token = self.code_doubtful(channel, stretch, tokens, guess, is_trusted, detect)?;
            if tokens.len() == stretch.index {
                push(tokens, token)?;
            }
            stretch.advance(token);
        }
        Ok(())
    }

    /// Codes how many guesses are right, and returns the next, unless the stretch ends first.
    fn code_hits(
        &mut self,
        channel: &mut Channel<'_, impl BitCoder>,
        stretch: &mut Stretch<'_>,
        tokens: &mut Vec<Token>,
    ) -> Result<Option<Guess>> {
        let start = stretch.index;
        let left = stretch.text.limit - stretch.at;
        let is_encoding = start < tokens.len();
        let wrong = if is_encoding { self.replay.follow(stretch, tokens)? } else { None };
        if channel.plain_flag(Decision::AreAllHits, 0, wrong.is_none())? {
            return self.replay.follow(stretch, tokens);
        }
        let end = start + channel.number(Decision::Hits, [[0; 4]], stretch.index - start, left)?;
        if is_encoding {
            return Ok(wrong);
        }
        let mut hits = Stretch { end, ..*stretch };
        self.replay.follow(&mut hits, tokens)?;
        *stretch = Stretch { end: stretch.end, ..hits };
        if stretch.is_empty() {
            return Err(OUT_OF_RANGE);
        }
        self.replay.predict(stretch.text, stretch.at).map(Some)
    }

    /// Codes a token by the model. If `has_missed`, it is already known not to be the guess.
    #[inline(never)]
    fn code_doubtful(
        &mut self,
        channel: &mut Channel<'_, impl BitCoder>,
        stretch: &Stretch<'_>,
        tokens: &[Token],
        mut guess: Guess,
        has_missed: bool,
        detect: Detect<'_>,
    ) -> Result<Token> {
        let &Stretch { text, at, index, .. } = stretch;
        let actual = tokens.get(index).copied().unwrap_or(Token::LITERAL);
        let before = &tokens[..index];
        let last_token = before.last().copied().unwrap_or(Token::LITERAL);
        if self.fallback.is_none() {
            self.fallback = Some(Fallback { marks: Marks::new()?, surprises: Surprises::new()? });
        }
        self.fallback.iter_mut().for_each(|fallback| fallback.marks.catch_up(text, before, at));

        let mut is_hit = !has_missed && self.code_guess(channel, guess, 0, last_token, actual)?;
        if !is_hit {
            self.streak = 0;
        }
        if !is_hit && text.position(at) >= self.next_switch {
            let verdict =
                detect(Evidence { text, tokens, index, at, current: self.replay.writer() })?;
            if let Some(verdict) = code_verdict(channel, verdict, has_missed)? {
                self.replay.restart(verdict.writer, text, before, at)?;
                self.next_switch = text.position(at) + SWITCH_GAP.min(text.position(at) + 1);
                self.streak = if verdict.is_exact { TRUSTED } else { 0 };
                guess = self.replay.predict(text, at)?;
                is_hit = self.code_guess(channel, guess, 0, last_token, actual)?;
            }
        }
        let token = if is_hit {
            guess.token
        } else {
            self.code_miss(channel, stretch, guess, last_token, actual)?
        };
        self.replay.accept(text, at, token, is_hit);
        self.streak += u32::from(is_hit);
        self.misses = self.misses << 1 | u8::from(!is_hit);
        if token.is_copy() {
            self.literals = 0;
            self.last_distance = token.distance();
        } else {
            self.literals = (self.literals + 1).min(u16::MAX.into());
        }
        Ok(token)
    }

    /// Codes whether the token is the guess of this `rank`.
    #[inline(always)]
    fn code_guess(
        &self,
        channel: &mut Channel<'_, impl BitCoder>,
        guess: Guess,
        rank: u8,
        last_token: Token,
        actual: Token,
    ) -> Result<bool> {
        let Guess { token, doubt } = guess;
        let len = class(token.len());
        let mark = self
            .fallback
            .as_ref()
            .filter(|_| token.is_copy())
            .map_or(u8::MAX, |fallback| fallback.marks.before(token.distance()));
        let contexts = [
            [rank, doubt, token.is_copy().into(), 0],
            [rank, len, magnitude(token.distance()), 0],
            [rank, mark, self.misses % 4, (token.distance() == self.last_distance).into()],
            [rank, magnitude(token.len()), magnitude(last_token.len()), class(self.literals)],
            [
                rank,
                magnitude(self.streak as usize),
                self.misses.count_ones() as u8,
                token.is_copy().into(),
            ],
        ];
        channel.flag(Decision::IsHit, contexts, token == actual)
    }

    fn code_miss(
        &mut self,
        channel: &mut Channel<'_, impl BitCoder>,
        stretch: &Stretch<'_>,
        first: Guess,
        last_token: Token,
        actual: Token,
    ) -> Result<Token> {
        let mut wrong = [first.token; MAX_GUESSES];
        let mut count = 1;
        for guess in self.replay.others().into_iter().flatten() {
            if self.code_guess(channel, guess, count as u8, last_token, actual)? {
                return Ok(guess.token);
            }
            wrong[count] = guess.token;
            count += 1;
        }
        let Fallback { marks, surprises } = self.fallback.as_mut().ok_or(OUT_OF_RANGE)?;
        let scene = Scene {
            text: stretch.text,
            at: stretch.at,
            wrong: &wrong[..count],
            last_token,
            last_distance: self.last_distance,
            literals: class(self.literals),
            marks,
        };
        surprises.code(channel, &scene, actual)
    }
}

fn code_verdict(
    channel: &mut Channel<'_, impl BitCoder>,
    verdict: Option<Verdict>,
    was_trusted: bool,
) -> Result<Option<Verdict>> {
    /// There is room for later families.
    const MAX_FAMILY: usize = 31;

    if !channel.plain_flag(Decision::Switches, was_trusted.into(), verdict.is_some())? {
        return Ok(None);
    }
    let actual = verdict.map_or(Writer::FIRST_GUESS, |verdict| verdict.writer);
    let unknown = crate::Error::corrupt(0, "the writer is unknown, and may need a newer decoder");
    let family =
        *Family::ALL.get(channel.raw(actual.family as usize, MAX_FAMILY)?).ok_or(unknown)?;
    let mut within = |value: u8, range: core::ops::RangeInclusive<u8>| {
        let excess = channel.raw(value.saturating_sub(*range.start()).into(), range.len() - 1)?;
        Ok::<_, crate::Error>(range.start() + excess as u8)
    };
    let mut writer = Writer::new(family, within(actual.level, family.levels())?);
    if family.is_tunable() && within((actual != writer).into(), 0..=1)? == 1 {
        writer.window_bits = within(actual.window_bits, Writer::WINDOW_BITS)?;
        writer.memory_level = within(actual.memory_level, Writer::MEMORY_LEVELS)?;
        writer.is_filtered = within(actual.is_filtered.into(), 0..=1)? == 1;
    }
    let is_exact = within(verdict.is_some_and(|verdict| verdict.is_exact).into(), 0..=1)? == 1;
    Ok(Some(Verdict { writer, is_exact }))
}
