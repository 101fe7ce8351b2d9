//! Predicting each token by doing what its writer did.
//!
//! Both sides have the whole text, and learn each true token before they predict the next. So a wrong guess does no lasting
//! harm. All of this is part of the format, and shares nothing with our own encoders, which are free to change.

mod chains;
pub(crate) mod finder;
pub(crate) mod hash;
mod miniz;
mod optimal;
mod threshold;

use alloc::{boxed::Box, vec::Vec};

use codec::cpu::accelerated;
use codec::memory::push;

use crate::history::{self, Text};
use crate::stream::Token;
use crate::stream::alphabets::{MAX_LEN, MIN_LEN, WINDOW};
use crate::writer::{Family, Insertion, MINIZ_BATCH, Parser, Rules};
use crate::{Result, Writer};
use finder::{Finder, Query, match_len};
use hash::Hash;
use optimal::Planner;
use threshold::Threshold;

/// Most writers give only one.
pub(crate) const MAX_GUESSES: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Guess {
    pub(crate) token: Token,
    /// A small number that tells something of how near the writer came to another choice.
    pub(crate) doubt: u8,
}

/// Tokens from the one with this `index`, which starts at `at`. They end at the text's limit, or before the index `end`.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a> {
    pub(crate) text: Text<'a>,
    pub(crate) at: usize,
    pub(crate) index: usize,
    pub(crate) end: usize,
}

impl Stretch<'_> {
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.at >= self.text.limit || self.index >= self.end
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, token: Token) {
        self.at += token.len();
        self.index += 1;
    }

    #[inline(always)]
    fn follow(
        &mut self,
        replay: &mut Replay,
        tokens: &mut Vec<Token>,
        predict: impl Fn(&mut Replay, usize) -> Result<Guess>,
        accept: impl Fn(&mut Replay, usize, Token),
    ) -> Result<Option<Guess>> {
        let mut rest = *self;
        let mut wrong = None;
        while !rest.is_empty() {
            let guess = predict(replay, rest.at)?;
            match tokens.get(rest.index) {
                None => push(tokens, guess.token)?,
                Some(&actual) if actual == guess.token => {}
                Some(_) => {
                    wrong = Some(guess);
                    break;
                }
            }
            accept(replay, rest.at, guess.token);
            rest.advance(guess.token);
        }
        *self = rest;
        Ok(wrong)
    }
}

/// A match that the writer found by looking ahead. Any places before it are literals.
#[derive(Clone, Copy, Debug)]
struct Pending {
    at: usize,
    token: Token,
}

#[derive(Clone, Debug)]
pub(crate) struct Replay {
    writer: Writer,
    rules: Rules,
    finder: Finder,
    /// libdeflate's table of the last place with the same three bytes.
    short_finder: Option<Finder>,
    pending: Option<Pending>,
    threshold: Box<Threshold>,
    planner: Option<Box<Planner>>,
    /// The guesses after the first.
    others: [Option<Guess>; MAX_GUESSES - 1],
}

impl Replay {
    pub(crate) fn new() -> Result<Self> {
        let mut replay = Self {
            writer: Writer::FIRST_GUESS,
            rules: Writer::FIRST_GUESS.rules(),
            finder: Finder::new()?,
            short_finder: None,
            pending: None,
            threshold: Box::default(),
            planner: None,
            others: [None; _],
        };
        replay.start_stream().map(|()| replay)
    }

    pub(crate) fn writer(&self) -> Writer {
        self.writer
    }

    /// Becomes `writer`, as it would be at `at` after `tokens`.
    pub(crate) fn restart(
        &mut self,
        writer: Writer,
        text: Text<'_>,
        tokens: &[Token],
        at: usize,
    ) -> Result<()> {
        self.writer = writer;
        self.rules = writer.rules();
        self.pending = None;
        self.others = [None; _];
        let only_walks = matches!(self.rules.parser, Parser::Greedy | Parser::Batched);
        self.finder.restart(self.rules.hash, !only_walks)?;
        if let Parser::Weighing(_) = self.rules.parser {
            let finder = self.short_finder.take().map_or_else(Finder::new, Ok)?;
            self.short_finder.insert(finder).restart(Hash::THREE_BYTES, false)?;
        }
        self.planner = (self.rules.parser == Parser::Optimal).then(Box::default);
        let start = at.saturating_sub(WINDOW);
        self.start_block(text, start);
        if !self.is_dense() {
            self.finder.skip_to(start);
        }
        for (at, token) in history::recent(tokens, start, at) {
            self.accept(text, at, token, false);
        }
        Ok(())
    }

    /// Starts another stream of the same writer. What is known of its prices stays.
    pub(crate) fn start_stream(&mut self) -> Result<()> {
        let planner = self.planner.take();
        self.restart(self.writer, Text { bytes: &[], offset: 0, limit: 0 }, &[], 0)?;
        self.planner = planner;
        self.planner.iter_mut().for_each(|planner| planner.drop_plan());
        Ok(())
    }

    /// Follows the text when it loses its first `len` bytes.
    pub(crate) fn slide(&mut self, len: usize) {
        self.finder.slide(len);
        self.short_finder.iter_mut().for_each(|finder| finder.slide(len));
        self.pending = None;
        self.planner.iter_mut().for_each(|planner| planner.drop_plan());
    }

    pub(crate) fn start_block(&mut self, text: Text<'_>, at: usize) {
        if let Parser::Weighing(_) = self.rules.parser {
            *self.threshold = Threshold::new(&text.bytes[at..text.limit.max(at)], self.rules.depth);
        }
        // What was found ahead may go beyond a flush.
        self.pending.take_if(|pending| pending.at + pending.token.len() > text.limit);
    }

    #[inline(always)]
    fn is_dense(&self) -> bool {
        self.rules.insertion.max_whole == MAX_LEN
    }

    /// The guesses after the one that was last predicted.
    pub(crate) fn others(&self) -> [Option<Guess>; MAX_GUESSES - 1] {
        self.others
    }

    /// The token that the writer would choose at `at`, which is before the text's limit.
    #[inline(never)]
    pub(crate) fn predict(&mut self, text: Text<'_>, at: usize) -> Result<Guess> {
        let certain = |token| Guess { token, doubt: 0 };
        Ok(match self.rules.parser {
            Parser::Literals => certain(Token::LITERAL),
            Parser::Runs => certain(run(text, at)),
            Parser::Greedy => certain(self.greedy(self.rules.hash, text, at)),
            Parser::Lazy => self.lazy(text, at),
            Parser::Batched => certain(self.batched(text, at)),
            Parser::Weighing(ahead) => self.weighing(text, at, ahead),
            Parser::Medium => self.medium(text, at),
            Parser::Optimal => {
                let [first, others @ ..] =
                    self.planner.get_or_insert_default().guesses(&mut self.finder, text, at)?;
                self.others = others;
                first.unwrap_or(certain(Token::LITERAL))
            }
        })
    }

    /// Goes on for as long as its guesses are right, and returns the first that is wrong. Beyond the end of `tokens`, every
    /// guess counts as right, and is added.
    pub(crate) fn follow(
        &mut self,
        stretch: &mut Stretch<'_>,
        tokens: &mut Vec<Token>,
    ) -> Result<Option<Guess>> {
        let text = stretch.text;
        // Nearly all of the time goes here, so the common cases each get a loop of their own.
        match (self.rules.parser, self.rules.hash) {
            (Parser::Greedy, Hash::Rolling { bits }) => accelerated(
                #[inline(always)]
                || self.follow_greedy(Hash::Rolling { bits }, stretch, tokens),
            ),
            (Parser::Greedy, Hash::Product(product)) => accelerated(
                #[inline(always)]
                || self.follow_greedy(Hash::Product(product), stretch, tokens),
            ),
            (Parser::Lazy, _) => accelerated(
                #[inline(always)]
                || {
                    stretch.follow(
                        self,
                        tokens,
                        #[inline(always)]
                        |replay, at| Ok(replay.lazy(text, at)),
                        |_, _, _| {},
                    )
                },
            ),
            _ => stretch.follow(
                self,
                tokens,
                |replay, at| replay.predict(text, at),
                |replay, at, token| replay.accept(text, at, token, true),
            ),
        }
    }

    #[inline(always)]
    fn follow_greedy(
        &mut self,
        hash: Hash,
        stretch: &mut Stretch<'_>,
        tokens: &mut Vec<Token>,
    ) -> Result<Option<Guess>> {
        let text = stretch.text;
        stretch.follow(
            self,
            tokens,
            #[inline(always)]
            |replay, at| Ok(Guess { token: replay.greedy(hash, text, at), doubt: 0 }),
            #[inline(always)]
            |replay, at, token| replay.insert(hash, text.bytes, at, token),
        )
    }

    /// Learns the true token at `at`.
    #[inline(always)]
    pub(crate) fn accept(&mut self, text: Text<'_>, at: usize, token: Token, was_predicted: bool) {
        if !was_predicted {
            self.pending = None;
        }
        if !self.is_dense() {
            self.insert(self.rules.hash, text.bytes, at, token);
        } else if let Parser::Weighing(_) = self.rules.parser {
            self.threshold.add(token, text.bytes[at]);
        } else if let Some(planner) = &mut self.planner {
            planner.add(token, text.bytes[at]);
        }
    }

    #[inline(always)]
    fn insert(&mut self, hash: Hash, text: &[u8], at: usize, token: Token) {
        let Insertion { max_whole, first, last } = self.rules.insertion;
        let end = at + token.len();
        if token.is_copy() && token.len() > max_whole.max(first + last) {
            self.finder.insert_by(hash, text, at + first);
            match self.rules.parser {
                Parser::Medium => self.finder.mark_skipped_to(end - last),
                _ => self.finder.skip_to(end - last),
            }
        }
        // The rest are inserted along with the next place that is searched.
    }

    #[inline(always)]
    fn query(&self, text: Text<'_>, at: usize, beaten: usize, depth: usize) -> Query {
        let mut window = self.rules.window.min(at);
        if self.rules.has_zlib_edges {
            let is_at_edge = (self.finder.nearest(at) == window) & (window < at);
            window = window.saturating_sub((!is_at_edge).into());
        }
        let max_len = MAX_LEN.min(text.limit.saturating_sub(at));
        Query { beaten, max_len, nice: self.rules.nice, depth, window }
    }

    /// The match at `at`, by the writer's own search. Its chains are too short for a shortcut.
    #[inline(always)]
    fn greedy(&mut self, hash: Hash, text: Text<'_>, at: usize) -> Token {
        let Rules { min_len, short_window, depth, .. } = self.rules;
        self.finder.insert_by(hash, text.bytes, at + 1);
        let mut found = Token::LITERAL;
        self.finder
            .walk(text.bytes, at, self.query(text, at, min_len - 1, depth), |token| found = token);
        if (found.len() == min_len) & (found.distance() > short_window) {
            Token::LITERAL
        } else {
            found
        }
    }

    /// The match at `at` that is longer than `beaten`, among `depth` places.
    #[inline(always)]
    fn search(&mut self, text: Text<'_>, at: usize, beaten: usize, depth: usize) -> Token {
        if self.is_dense() {
            self.finder.prepare(text.bytes, at);
        } else {
            self.finder.insert_to(text.bytes, at + 1);
        }
        let query = self.query(text, at, beaten, depth);
        if self.writer.family == Family::Miniz {
            miniz::search(&mut self.finder, text, at, query)
        } else {
            self.finder.search(text.bytes, at, query)
        }
    }

    /// The match at `at` when the writer has none in hand.
    #[inline(always)]
    fn first_match(&mut self, text: Text<'_>, at: usize) -> Token {
        let Rules { min_len, short_window, depth, .. } = self.rules;
        let found = self.search(text, at, min_len - 1, depth);
        if found.len() == min_len && found.distance() > short_window {
            Token::LITERAL
        } else {
            found
        }
    }

    #[inline(always)]
    fn lazy(&mut self, text: Text<'_>, at: usize) -> Guess {
        let (token, was_deferred) = match self.pending.take() {
            Some(pending) => (pending.token, true),
            None => (self.first_match(text, at), false),
        };
        let Rules { lazy, good, depth, .. } = self.rules;
        if token.is_copy() && token.len() < lazy {
            let next = self.search(
                text,
                at + 1,
                token.len(),
                if token.len() < good { depth } else { depth / 4 },
            );
            if next.is_copy() {
                return self.defer(at + 1, token, next);
            }
        }
        Guess { token, doubt: was_deferred.into() }
    }

    /// Guesses a literal in place of `token`, for the sake of `later`, which starts at `at`.
    #[inline(always)]
    fn defer(&mut self, at: usize, token: Token, later: Token) -> Guess {
        /// A greater gain is as sure as this one.
        const MAX_GAIN: usize = 4;

        self.pending = Some(Pending { at, token: later });
        Guess {
            token: Token::LITERAL,
            doubt: 1 + later.len().saturating_sub(token.len()).min(MAX_GAIN) as u8,
        }
    }

    #[inline(always)]
    fn batched(&mut self, text: Text<'_>, at: usize) -> Token {
        /// The last places of a batch are neither searched nor inserted.
        const MIN_LEFT: usize = 4;

        let batch_left = MINIZ_BATCH - (text.position(at) % MINIZ_BATCH as u64) as usize;
        let left = batch_left.min(text.limit - at);
        if left < MIN_LEFT {
            self.finder.insert_to(text.bytes, at);
            self.finder.skip_to(at + 1);
            return Token::LITERAL;
        }
        // The batch takes its room from the window.
        let token = self.greedy(self.rules.hash, Text { limit: at + left, ..text }, at);
        if token.distance() + left > WINDOW { Token::LITERAL } else { token }
    }

    /// libdeflate's search, whose chains have no matches of three bytes.
    #[inline(always)]
    fn search_with_short(
        &mut self,
        text: Text<'_>,
        at: usize,
        beaten: usize,
        depth: usize,
    ) -> Token {
        /// It leaves the last bytes as literals.
        const MIN_LEFT: usize = 5;

        if at + MIN_LEFT > text.limit {
            return Token::LITERAL;
        }
        let token = self.search(text, at, beaten.max(MIN_LEN), depth);
        let wants_short = !token.is_copy() && beaten < MIN_LEN;
        let Some(finder) = self.short_finder.as_mut().filter(|_| wants_short) else { return token };
        finder.prepare(text.bytes, at);
        let distance = finder.nearest(at);
        let is_match = distance <= self.rules.window.min(at)
            && match_len(text.bytes, at, distance, MIN_LEN) == MIN_LEN;
        if is_match { Token::copy(MIN_LEN, distance) } else { token }
    }

    #[inline(always)]
    fn weighing(&mut self, text: Text<'_>, at: usize, ahead: usize) -> Guess {
        /// A byte of length is worth so many doublings of the distance.
        const BYTE_WORTH: i32 = 4;
        /// What a later match must gain, for the literals that it needs.
        const MIN_GAINS: [i32; 2] = [3, 7];

        let Rules { depth, nice, short_window, .. } = self.rules;
        let token = match self.pending {
            Some(pending) if pending.at > at => return Guess { token: Token::LITERAL, doubt: 1 },
            Some(pending) => pending.token,
            None => {
                if ahead > 0 {
                    self.threshold.review(depth);
                }
                let found = self.search_with_short(text, at, self.threshold.min_len() - 1, depth);
                if found.len() == MIN_LEN && found.distance() > short_window {
                    Token::LITERAL
                } else {
                    found
                }
            }
        };
        self.pending = None;
        let worth =
            |token: Token| BYTE_WORTH * token.len() as i32 - (token.distance() | 1).ilog2() as i32;
        for step in 1..=if token.is_copy() && token.len() < nice { ahead } else { 0 } {
            let later = self.search_with_short(text, at + step, token.len() - 1, depth >> step);
            if later.is_copy() && worth(later) - worth(token) >= MIN_GAINS[step - 1] {
                return self.defer(at + step, token, later);
            }
        }
        Guess { token, doubt: 0 }
    }

    #[inline(always)]
    fn medium(&mut self, text: Text<'_>, at: usize) -> Guess {
        /// It looks for the next match only while it has this much text in hand.
        const MIN_LEFT: usize = 263;
        /// A match grows backwards up to this length.
        const MAX_GROWN: usize = 256;

        let mut token = match self.pending.take() {
            Some(pending) => pending.token,
            None => self.first_match(text, at),
        };
        while token.is_copy() && at + MIN_LEFT <= text.limit {
            self.insert(self.rules.hash, text.bytes, at, token);
            let end = at + token.len();
            let next = self.first_match(text, end);
            let source = end - next.distance();
            let most =
                token.len().min(MAX_GROWN.saturating_sub(next.len())).min(source.saturating_sub(1));
            let is_same = |back: &usize| text.bytes[end - back] == text.bytes[source - back];
            let grown = if next.is_copy() && most + 1 >= token.len() {
                (1..=most).take_while(is_same).count()
            } else {
                0
            };
            if grown + 1 < token.len() {
                self.pending = Some(Pending { at: end, token: next });
                break;
            }
            let longer = Token::copy(next.len() + grown, next.distance());
            if grown < token.len() {
                return self.defer(at + 1, token, longer);
            }
            token = longer;
        }
        Guess { token, doubt: 0 }
    }
}

/// The copy of the byte before `at`, if it is repeated often enough.
#[inline(always)]
fn run(text: Text<'_>, at: usize) -> Token {
    let len = if at > 0 { match_len(text.bytes, at, 1, MAX_LEN.min(text.limit - at)) } else { 0 };
    if len >= MIN_LEN { Token::copy(len, 1) } else { Token::LITERAL }
}
