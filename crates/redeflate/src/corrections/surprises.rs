//! A token that was not predicted, given the text.
//!
//! Most are in a short list: the whole match at one of the nearest places, or the nearest match of some length. Any other is
//! a length among those that are possible, and then a distance by its rank among the places that match so far.

use alloc::vec::Vec;

use entropy_arith::binary::BitCoder;

use super::marks::Marks;
use super::model::{Channel, Decision, OUT_OF_RANGE, class, magnitude};
use crate::Result;
use crate::history::Text;
use crate::replay::finder::{Finder, match_len};
use crate::replay::hash::Hash;
use crate::stream::Token;
use crate::stream::alphabets::{MAX_LEN, MIN_LEN, WINDOW};

/// The list has the matches at so many of the nearest places.
const NEAR_PLACES: usize = 12;
/// A rank is counted among so many places. Beyond them, a distance is spelt out.
const RANKED_PLACES: usize = 512;

/// Where a token starts, and what is known there.
pub(super) struct Scene<'a> {
    pub(super) text: Text<'a>,
    pub(super) at: usize,
    /// The tokens that it is not, of which there is at least one.
    pub(super) wrong: &'a [Token],
    pub(super) last_token: Token,
    pub(super) last_distance: usize,
    /// The class of the number of literals since the last copy.
    pub(super) literals: u8,
    pub(super) marks: &'a Marks,
}

#[derive(Clone, Debug)]
pub(super) struct Surprises {
    finder: Finder,
    list: Vec<Token>,
}

impl Scene<'_> {
    fn max_len(&self) -> usize {
        MAX_LEN.min(self.text.limit - self.at)
    }

    fn match_len(&self, distance: usize, max_len: usize) -> usize {
        match_len(self.text.bytes, self.at, distance, max_len)
    }
}

impl Surprises {
    pub(super) fn new() -> Result<Self> {
        let mut surprises =
            Self { finder: Finder::new()?, list: Vec::with_capacity(NEAR_PLACES + MAX_LEN) };
        surprises.start_stream().map(|()| surprises)
    }

    pub(super) fn start_stream(&mut self) -> Result<()> {
        self.finder.restart(Hash::THREE_BYTES, true)
    }

    pub(super) fn slide(&mut self, len: usize) {
        self.finder.slide(len);
    }

    pub(super) fn code(
        &mut self,
        channel: &mut Channel<'_, impl BitCoder>,
        scene: &Scene<'_>,
        actual: Token,
    ) -> Result<Token> {
        let guess = scene.wrong[0];
        let guess_len = class(guess.len());
        if !scene.wrong.contains(&Token::LITERAL) {
            let contexts = [
                [guess_len, scene.marks.before(guess.distance()), 0, 0],
                [guess_len, magnitude(guess.distance()), 0, 0],
                [scene.literals, class(scene.last_token.len()), 0, 0],
            ];
            if channel.flag(Decision::IsLiteral, contexts, !actual.is_copy())? {
                return Ok(Token::LITERAL);
            }
        }
        let longest = self.make_list(scene);
        let contexts = [
            [guess_len, class(longest), 0, 0],
            [class(self.list.len()), scene.wrong.len() as u8, guess.is_copy().into(), 0],
            [scene.marks.before(guess.distance()), guess.is_copy().into(), 0, 0],
        ];
        if !self.list.is_empty()
            && channel.flag(Decision::IsListed, contexts, self.list.contains(&actual))?
        {
            return self.code_listed(channel, scene, longest, actual);
        }
        let len = code_len(channel, scene, longest, actual.len().max(MIN_LEN))?;
        self.code_distance(channel, scene, len, actual.distance())
            .map(|distance| Token::copy(len, distance))
    }

    /// Lists the likely copies, the nearest first, and returns the greatest length that it found.
    fn make_list(&mut self, scene: &Scene<'_>) -> usize {
        let Self { finder, list } = self;
        finder.prepare(scene.text.bytes, scene.at);
        list.clear();
        let mut reach = 0;
        for distance in finder.places(scene.at, scene.at.min(WINDOW)).take(NEAR_PLACES) {
            list.push(Token::copy(scene.match_len(distance, scene.max_len()), distance));
            reach = distance;
        }
        if list.len() == NEAR_PLACES {
            finder.nearest_matches(scene.text.bytes, scene.at, scene.max_len(), |token| {
                if token.distance() > reach {
                    list.push(token);
                }
            });
        }
        let longest = list.iter().map(|token| token.len()).max().unwrap_or(0);
        list.retain(|token| token.len() >= MIN_LEN && !scene.wrong.contains(token));
        longest
    }

    fn code_listed(
        &self,
        channel: &mut Channel<'_, impl BitCoder>,
        scene: &Scene<'_>,
        longest: usize,
        actual: Token,
    ) -> Result<Token> {
        let guess = scene.wrong[0];
        let (&last, others) = self.list.split_last().ok_or(OUT_OF_RANGE)?;
        let mut nearer_len = 0;
        for (index, &token) in others.iter().enumerate() {
            let mark = scene.marks.before(token.distance());
            let len = class(token.len());
            let beats_nearer = (token.len().cmp(&nearer_len) as i8 + 1) as u8;
            let beats_guess = (token.len().cmp(&guess.len()) as i8 + 1) as u8;
            let is_beyond_guess =
                u8::from(token.distance() > guess.distance()) + u8::from(guess.is_copy());
            let contexts = [
                [mark, len.min(class(8)), 0, 0],
                [beats_nearer, class(longest - token.len()), is_beyond_guess, 0],
                [class(index), class(others.len() - index), 0, 0],
                [
                    beats_guess,
                    is_beyond_guess,
                    (token.distance() == scene.last_distance).into(),
                    beats_nearer,
                ],
                [len, magnitude(token.distance()), 0, 0],
            ];
            if channel.flag(Decision::IsPlace, contexts, token == actual)? {
                return Ok(token);
            }
            nearer_len = nearer_len.max(token.len());
        }
        Ok(last)
    }

    fn code_distance(
        &self,
        channel: &mut Channel<'_, impl BitCoder>,
        scene: &Scene<'_>,
        len: usize,
        actual: usize,
    ) -> Result<usize> {
        let window = scene.at.min(WINDOW);
        let is_possible = |&distance: &usize| {
            let token = Token::copy(len, distance);
            scene.match_len(distance, len) == len
                && !self.list.contains(&token)
                && !scene.wrong.contains(&token)
        };
        let possible =
            || self.finder.places(scene.at, window).take(RANKED_PLACES).filter(is_possible);
        // A decoder's `actual` is 0, so it walks only once.
        let found = possible()
            .take_while(|&distance| distance <= actual)
            .position(|distance| distance == actual);
        let contexts = [
            [0; 4],
            [class(len), 0, 0, 0],
            [class(self.list.len()), (len < scene.wrong[0].len()).into(), 0, 0],
        ];
        let rank = channel.number(
            Decision::Rank,
            contexts,
            found.map_or(0, |rank| rank + 1),
            RANKED_PLACES,
        )?;
        match rank.checked_sub(1) {
            Some(rank) => possible().nth(rank),
            None => Some(1 + channel.raw(actual.saturating_sub(1), window.saturating_sub(1))?)
                .filter(|distance| *distance <= window && is_possible(distance)),
        }
        .ok_or(OUT_OF_RANGE)
    }
}

fn code_len(
    channel: &mut Channel<'_, impl BitCoder>,
    scene: &Scene<'_>,
    longest: usize,
    actual: usize,
) -> Result<usize> {
    let contexts =
        [[0; 4], [class(longest), 0, 0, 0], [class(longest), class(scene.wrong[0].len()), 0, 0]];
    if longest >= MIN_LEN && channel.flag(Decision::IsShorter, contexts, actual <= longest)? {
        let shortfall = channel.number(
            Decision::CopyLength,
            contexts,
            longest.saturating_sub(actual),
            longest - MIN_LEN,
        )?;
        return Ok(longest - shortfall);
    }
    let least = MIN_LEN.max(longest + 1);
    let most = scene.max_len().checked_sub(least).ok_or(OUT_OF_RANGE)?;
    Ok(least
        + channel.number(
            Decision::CopyLength,
            [[u8::MAX; 4]],
            actual.saturating_sub(least),
            most,
        )?)
}
