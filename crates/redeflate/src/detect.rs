//! Finding out who wrote a stream. Only an encoder does this, so all of it may change.
//!
//! Nothing is tried until a token comes as a surprise, which for a stream from zlib's default level is never. Each candidate
//! then replays the tokens from that one on, and the one with the fewest misses wins.

use alloc::vec::Vec;

use crate::corrections::is_flush;
use crate::history::Text;
use crate::replay::Replay;
use crate::stream::alphabets::WINDOW;
use crate::stream::{Kind, Segment, Token};
use crate::writer::Family;
use crate::{Result, Writer};

/// A sample has this share of the tokens that pay for it, within these bounds.
const SAMPLE_SHARE: u64 = 48;
const MIN_SAMPLE: usize = 192;
const MAX_SAMPLE: usize = 4 << 10;
/// Replaying a token takes about as long as inserting so many places.
const TOKEN_WORK: u64 = 24;
/// After a search that failed, the next waits a token for so much of its work. That doubles with each failure, up to so many times.
const WORK_PER_TOKEN: u64 = 16;
const MAX_PATIENCE: u32 = 6;
/// A writer is near if it has one miss in so many tokens, and poor if it has one in so many.
const NEAR: usize = 64;
const POOR: usize = 12;
/// A switch costs about so many misses, and this share of them for what the model has learnt of the old writer.
const SWITCH_COST: usize = 2;
const HABIT_SHARE: usize = 16;

/// A surprise, with the tokens around it.
pub(crate) struct Evidence<'a> {
    pub(crate) text: Text<'a>,
    pub(crate) tokens: &'a [Token],
    pub(crate) index: usize,
    pub(crate) at: usize,
    pub(crate) current: Writer,
}

#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    pub(crate) writer: Writer,
    /// Whether it had no miss.
    pub(crate) is_exact: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Detector {
    replay: Option<Replay>,
    /// The tokens of all the pieces before this one, less the index of this one's first. It wraps.
    clock_base: u64,
    /// The number of tokens after which the next search may run.
    next_search: u64,
    /// How many searches in a row have found no exact writer.
    failures: u32,
    /// The greatest distance in the stream so far.
    max_distance: usize,
}

/// One search.
struct Contest<'a> {
    replay: &'a mut Replay,
    evidence: &'a Evidence<'a>,
    segments: &'a [Segment],
    sample_len: usize,
    tried: Vec<Writer>,
    best: Writer,
    /// The misses of the best, at each quarter of the sample.
    misses: [usize; 4],
    work: u64,
}

impl Contest<'_> {
    fn fewest(&self) -> usize {
        self.misses[self.misses.len() - 1]
    }

    /// Replays the sample as `writer`, for as long as it could win. Returns its misses, if it got to the end.
    fn replay(&mut self, writer: Writer) -> Result<Option<[usize; 4]>> {
        let &Evidence { mut text, tokens, mut index, mut at, .. } = self.evidence;
        self.replay.restart(writer, text, &tokens[..index], at)?;
        self.work += at.min(WINDOW) as u64;
        let mut misses = [0; 4];
        let mut count = 0;
        let mut seen = 0;
        for (place, segment) in self.segments.iter().enumerate() {
            text.limit = if is_flush(self.segments.get(place + 1)) {
                segment.text.end
            } else {
                text.bytes.len()
            };
            if place > 0 {
                self.replay.start_block(text, at);
            }
            let is_stored = matches!(segment.block.kind, Kind::Stored { .. });
            for &token in tokens[index..segment.tokens.end].iter().take(self.sample_len - seen) {
                let is_hit = is_stored || self.replay.predict(text, at)?.token == token;
                self.replay.accept(text, at, token, is_hit && !is_stored);
                let quarter = seen * misses.len() / self.sample_len;
                count += usize::from(!is_hit);
                misses[quarter..].fill(count);
                seen += 1;
                at += token.len();
                self.work += TOKEN_WORK;
                // Chance may put a rival somewhat behind at first.
                if count
                    >= self.fewest().min(self.misses[quarter].saturating_mul(2).saturating_add(4))
                {
                    return Ok(None);
                }
            }
            index = segment.tokens.end;
            if seen == self.sample_len {
                break;
            }
        }
        Ok(Some(misses))
    }

    fn enter(&mut self, writers: impl IntoIterator<Item = Writer>) -> Result<()> {
        for writer in writers {
            if self.fewest() > 0 && !self.tried.contains(&writer) {
                self.tried.push(writer);
                if let Some(misses) = self.replay(writer)? {
                    self.best = writer;
                    self.misses = misses;
                }
            }
        }
        Ok(())
    }

    /// Tries the other settings of the best so far, one setting at a time.
    fn refine(&mut self, tuned: Writer) -> Result<()> {
        let best = self.best;
        self.enter(best.family.levels().rev().map(|level| Writer { level, ..best }))?;
        if !best.family.is_tunable() {
            return Ok(());
        }
        let best = self.best;
        self.enter([
            Writer { is_filtered: !best.is_filtered, ..best },
            Writer { window_bits: tuned.window_bits, ..best },
            Writer { window_bits: *Writer::WINDOW_BITS.end(), ..best },
        ])?;
        let memory_levels =
            [tuned.memory_level, 8, 9].map(|memory_level| Writer { memory_level, ..self.best });
        self.enter(memory_levels.into_iter().filter(|writer| writer.family == Family::Zlib))
    }

    /// Tries the likeliest writers first. `tuned` is zlib with the settings that the stream suggests.
    fn run(&mut self, tuned: Writer) -> Result<()> {
        /// The commonest settings of each family, in about the order of their use.
        const LIKELY: [(Family, u8); 19] = [
            (Family::Chromium, 6),
            (Family::Chromium, 9),
            (Family::ZlibNg, 6),
            (Family::Miniz, 6),
            (Family::Libdeflate, 6),
            (Family::Go, 6),
            (Family::Microsoft, 1),
            (Family::Microsoft, 2),
            (Family::Chromium, 1),
            (Family::ZlibNg, 1),
            (Family::ZlibNg, 2),
            (Family::ZlibNg, 9),
            (Family::Miniz, 1),
            (Family::Libdeflate, 1),
            (Family::Go, 1),
            (Family::Go, 2),
            (Family::Quick, 2),
            (Family::Runs, 1),
            (Family::Runs, 0),
        ];

        // A near miss is most often the right family with a wrong setting.
        if self.fewest() * NEAR < self.sample_len {
            self.refine(tuned)?;
        }
        self.enter([6, 9, 1, 3].map(|level| Writer { level, ..tuned }))?;
        self.enter([6, 9].map(|level| Writer { level, is_filtered: true, ..tuned }))?;
        self.enter(LIKELY.map(|(family, level)| Writer::new(family, level)))?;
        self.refine(tuned)?;
        // Families are so alike that the right level of one may show the level of another.
        let level = self.best.level;
        let alike = Family::ALL
            .into_iter()
            .filter(|family| family.levels().contains(&level) && *family != Family::Optimal);
        self.enter(alike.map(|family| Writer::new(family, level)))?;
        self.refine(tuned)?;
        if self.fewest() * POOR > self.sample_len {
            self.enter([Writer::new(Family::Optimal, 1)])?;
        }
        Ok(())
    }
}

impl Detector {
    /// Takes note of a piece, whose tokens are `tokens[first..]`, and which comes after `count` tokens of earlier pieces.
    pub(crate) fn start_piece(
        &mut self,
        starts_stream: bool,
        count: u64,
        tokens: &[Token],
        first: usize,
    ) {
        self.clock_base = count.wrapping_sub(first as u64);
        let earlier = if starts_stream { 0 } else { self.max_distance };
        self.max_distance =
            tokens[first..].iter().map(|token| token.distance()).fold(earlier, usize::max);
    }

    /// zlib, with the settings that the stream's distances and the lengths of its blocks suggest.
    fn tuned_zlib(&self, segments: &[Segment], text_len: usize) -> Writer {
        /// zlib's buffer holds 2 to the power of this and its memory level tokens, or one less.
        const BUFFER_BITS: u32 = 6;

        let fits = |&window_bits: &u8| {
            Writer { window_bits, ..Writer::FIRST_GUESS }.rules().window >= self.max_distance
        };
        let window_bits =
            Writer::WINDOW_BITS.into_iter().find(fits).filter(|&bits| text_len >> bits > 0);
        let longest = segments.iter().rev().skip(1).map(|segment| segment.tokens.len() + 1).max();
        let memory_level = longest
            .filter(|count| count.is_power_of_two())
            .map(|count| count.ilog2().saturating_sub(BUFFER_BITS) as u8);
        Writer {
            window_bits: window_bits.unwrap_or(Writer::FIRST_GUESS.window_bits),
            memory_level: memory_level
                .filter(|level| Writer::MEMORY_LEVELS.contains(level))
                .unwrap_or(Writer::FIRST_GUESS.memory_level),
            ..Writer::FIRST_GUESS
        }
    }

    /// A better writer than the current one, if it is time to look, and there is one. The surprise is in the first of `segments`.
    pub(crate) fn reconsider(
        &mut self,
        evidence: &Evidence<'_>,
        segments: &[Segment],
    ) -> Result<Option<Verdict>> {
        let clock = self.clock_base.wrapping_add(evidence.index as u64);
        if clock < self.next_search {
            return Ok(None);
        }
        let tuned = self.tuned_zlib(segments, evidence.text.bytes.len());
        let known = self.clock_base.wrapping_add(evidence.tokens.len() as u64);
        let left = evidence.tokens.len() - evidence.index;
        let replay = self.replay.take().map_or_else(Replay::new, Ok)?;
        let mut contest = Contest {
            replay: self.replay.insert(replay),
            evidence,
            segments,
            sample_len: ((known / SAMPLE_SHARE).min(MAX_SAMPLE as u64) as usize)
                .max(MIN_SAMPLE)
                .min(left),
            tried: Vec::new(),
            best: evidence.current,
            misses: [usize::MAX; _],
            work: 0,
        };
        contest.enter([evidence.current])?;
        let incumbent = contest.fewest();
        contest.run(tuned)?;
        let mut is_better = contest.fewest() + SWITCH_COST + incumbent / HABIT_SHARE < incumbent;
        // Several writers may explain a short sample. If the best is near, a long one is cheap, since its rivals soon drop out.
        if contest.fewest() * NEAR <= contest.sample_len
            && contest.sample_len < left.min(MAX_SAMPLE)
        {
            contest.sample_len = left.min(MAX_SAMPLE);
            contest.tried.clear();
            contest.misses = [usize::MAX; _];
            contest.enter([contest.best])?;
            contest.run(tuned)?;
        }

        let is_exact = contest.fewest() == 0;
        self.failures = if is_exact { 0 } else { MAX_PATIENCE.min(self.failures + 1) };
        self.next_search = clock
            + if is_exact {
                contest.sample_len as u64
            } else {
                (contest.work / WORK_PER_TOKEN) << (self.failures - 1)
            };
        is_better = contest.best != evidence.current && (is_better || is_exact);
        Ok(is_better.then_some(Verdict { writer: contest.best, is_exact }))
    }
}
