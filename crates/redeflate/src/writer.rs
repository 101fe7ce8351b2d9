//! The programs that write DEFLATE, and the rules by which each finds its tokens.
//!
//! Corrections name a writer and depend on its rules, so a rule never changes. A better model is a new family.

use core::fmt;
use core::ops::RangeInclusive;

use crate::replay::hash::Hash;
use crate::stream::alphabets::{MAX_LEN, MIN_LEN, WINDOW};

/// The fastest level of miniz looks at so many bytes at a time, and no copy crosses from one batch to the next.
pub(crate) const MINIZ_BATCH: usize = 4 << 10;

/// The value is its number in corrections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Zlib,
    Chromium,
    ZlibNg,
    Miniz,
    Libdeflate,
    Go,
    Microsoft,
    /// Level 0 makes no copies, and level 1 only those of the byte before.
    Runs,
    /// An unknown writer that takes the last place with the same four bytes. The level tells how many places in a copy it
    /// remembers.
    Quick,
    /// An unknown writer that seeks the cheapest tokens.
    Optimal,
}

impl Family {
    pub(crate) const ALL: [Self; 10] = [
        Self::Zlib,
        Self::Chromium,
        Self::ZlibNg,
        Self::Miniz,
        Self::Libdeflate,
        Self::Go,
        Self::Microsoft,
        Self::Runs,
        Self::Quick,
        Self::Optimal,
    ];

    pub(crate) const fn levels(self) -> RangeInclusive<u8> {
        match self {
            Self::Zlib | Self::Chromium | Self::ZlibNg | Self::Libdeflate | Self::Go => 1..=9,
            Self::Miniz => 1..=10,
            Self::Runs => 0..=1,
            Self::Quick => 1..=3,
            Self::Microsoft => 1..=2,
            Self::Optimal => 1..=1,
        }
    }

    /// Whether its window and its strategy can be set, as zlib's can.
    pub(crate) const fn is_tunable(self) -> bool {
        matches!(self, Self::Zlib | Self::Chromium | Self::ZlibNg)
    }
}

/// The program, and the settings, whose choices a stream's tokens are most like. It displays as, say, `zlib 6`.
///
/// Programs that choose alike cannot be told apart: GNU gzip, Info-ZIP and Java all count as zlib. A short stream may suit
/// several writers, and is then put down to the first that was tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Writer {
    pub(crate) family: Family,
    pub(crate) level: u8,
    pub(crate) window_bits: u8,
    /// zlib's `memLevel`, which sets the size of its hash table.
    pub(crate) memory_level: u8,
    /// zlib's `Z_FILTERED`, which makes no short copies.
    pub(crate) is_filtered: bool,
}

/// How a writer chooses among the matches that it finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parser {
    Literals,
    Runs,
    /// It takes the first match, and does not insert every place.
    Greedy,
    /// It takes a match unless the next place has a longer one. With [`Rules::lazy`] at 0, it never looks.
    Lazy,
    /// It is greedy, within batches of [`MINIZ_BATCH`].
    Batched,
    /// It looks so many places ahead, and weighs a match's distance against its length.
    Weighing(usize),
    /// zlib-ng's `deflate_medium`: it drops a match if the next one reaches back over it.
    Medium,
    Optimal,
}

/// Which places in a copy go into the hash chains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Insertion {
    /// All do, if it is no longer than this.
    pub(crate) max_whole: usize,
    /// Or else so many at its start, and at its end.
    pub(crate) first: usize,
    pub(crate) last: usize,
}

impl Insertion {
    pub(crate) const ALL: Self = Self::up_to(MAX_LEN);

    const fn up_to(max_whole: usize) -> Self {
        Self { max_whole, first: 1, last: 0 }
    }

    const fn and_last(self) -> Self {
        Self { last: 1, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub(crate) parser: Parser,
    pub(crate) hash: Hash,
    pub(crate) insertion: Insertion,
    /// The most places that a search tries, and a quarter of that once it has a match of `good` bytes to beat.
    pub(crate) depth: usize,
    pub(crate) good: usize,
    /// With a match this long, the next place is not searched.
    pub(crate) lazy: usize,
    /// A match this long ends a search.
    pub(crate) nice: usize,
    pub(crate) min_len: usize,
    /// The greatest distance for a match of `min_len` bytes, and for any other.
    pub(crate) short_window: usize,
    pub(crate) window: usize,
    /// zlib never matches a stream's first place, and goes to the window's very edge only in a search's first step.
    pub(crate) has_zlib_edges: bool,
}

/// zlib's good, lazy and nice lengths, and its depth, from level 1 on. Levels 1 to 3 are greedy, and their second figure is
/// the longest copy whose places are all inserted.
type Tuning = [usize; 4];
const ZLIB: [Tuning; 9] = [
    [4, 4, 8, 4],
    [4, 5, 16, 8],
    [4, 6, 32, 32],
    [4, 4, 16, 16],
    [8, 16, 32, 32],
    [8, 16, 128, 128],
    [8, 32, 128, 256],
    [32, 128, 258, 1024],
    [32, 258, 258, 4096],
];
const LAST_GREEDY_LEVEL: u8 = 3;
/// zlib keeps this much of its window for the bytes ahead.
const ZLIB_LOOKAHEAD: usize = MAX_LEN + MIN_LEN + 1;
/// Beyond this distance, zlib and Go take the shortest match for dearer than its literals. miniz and libdeflate go twice as far.
const TOO_FAR: usize = 4096;
const NEVER: usize = usize::MAX;

impl Rules {
    /// A greedy writer that takes the last place with the same hash.
    const fn quick(hash: Hash, insertion: Insertion) -> Self {
        Self {
            parser: if insertion.max_whole < MAX_LEN { Parser::Greedy } else { Parser::Lazy },
            hash,
            insertion,
            depth: 1,
            good: NEVER,
            lazy: 0,
            nice: MAX_LEN,
            min_len: 4,
            short_window: WINDOW,
            window: WINDOW,
            has_zlib_edges: false,
        }
    }
}

impl Writer {
    pub(crate) const WINDOW_BITS: RangeInclusive<u8> = 9..=15;
    pub(crate) const MEMORY_LEVELS: RangeInclusive<u8> = 1..=9;
    /// By far the commonest.
    pub(crate) const FIRST_GUESS: Self = Self::new(Family::Zlib, 6);

    /// With zlib's default window and memory level.
    pub(crate) const fn new(family: Family, level: u8) -> Self {
        Self { family, level, window_bits: 15, memory_level: 8, is_filtered: false }
    }

    pub(crate) fn rules(self) -> Rules {
        /// With `Z_FILTERED`, the lazy levels make no shorter copy.
        const MIN_FILTERED_LEN: usize = 6;

        let any = Rules::quick(Hash::FOUR_BYTES, Insertion::ALL);
        let mut rules = match self.family {
            Family::Zlib => self.zlib(Hash::rolling(self.memory_level + 7)),
            Family::Chromium => self.zlib(Hash::CHROMIUM),
            Family::ZlibNg => self.zlib_ng(),
            Family::Miniz => self.miniz(),
            Family::Libdeflate => self.libdeflate(),
            Family::Go => self.go(),
            Family::Microsoft => self.microsoft(),
            Family::Runs if self.level == 0 => Rules { parser: Parser::Literals, ..any },
            Family::Runs => Rules { parser: Parser::Runs, ..any },
            Family::Quick => {
                let first = self.level.into();
                Rules::quick(Hash::FOUR_BYTES, Insertion { max_whole: first, first, last: 0 })
            }
            Family::Optimal => Rules { parser: Parser::Optimal, hash: Hash::THREE_BYTES, ..any },
        };
        if self.family.is_tunable() {
            rules.window = (1 << self.window_bits) - ZLIB_LOOKAHEAD;
            rules.has_zlib_edges = true;
        }
        if self.is_filtered && rules.lazy > 0 {
            rules = Rules { min_len: MIN_FILTERED_LEN, short_window: WINDOW, ..rules };
        }
        rules
    }

    fn zlib(self, hash: Hash) -> Rules {
        let [good, lazy, nice, depth] = ZLIB[usize::from(self.level) - 1];
        let greedy =
            Rules { depth, nice, min_len: MIN_LEN, ..Rules::quick(hash, Insertion::up_to(lazy)) };
        if self.level <= LAST_GREEDY_LEVEL {
            return greedy;
        }
        Rules {
            parser: Parser::Lazy,
            insertion: Insertion::ALL,
            good,
            lazy,
            short_window: TOO_FAR,
            ..greedy
        }
    }

    /// Office has zlib's level 1 with a smaller table. Excel's sheets get a deeper search.
    fn microsoft(self) -> Rules {
        let fastest = Self { memory_level: 7, ..Self::new(Family::Zlib, 1) }.rules();
        if self.level == 1 { fastest } else { Rules { depth: 16, nice: MAX_LEN, ..fastest } }
    }

    fn zlib_ng(self) -> Rules {
        let greedy = |max_whole, nice, depth| Rules {
            depth,
            nice,
            ..Rules::quick(Hash::FOUR_BYTES, Insertion::up_to(max_whole).and_last())
        };
        match self.level {
            1 => Rules::quick(Hash::FOUR_BYTES, Insertion::up_to(0)),
            2 => greedy(4, 8, 4),
            3 => greedy(96, 16, 6),
            4 => greedy(192, 32, 24),
            5 => Rules { parser: Parser::Medium, ..greedy(256, 32, 32) },
            6 => Rules { parser: Parser::Medium, ..greedy(256, 128, 128) },
            7 | 8 => Rules { short_window: WINDOW, ..self.zlib(Hash::FOUR_BYTES) },
            // It hops between chains, and so hardly ever misses a match.
            _ => Rules {
                short_window: WINDOW,
                depth: WINDOW,
                good: NEVER,
                ..self.zlib(Hash::rolling(15))
            },
        }
    }

    fn miniz(self) -> Rules {
        const PROBES: [usize; 10] = [1, 6, 32, 16, 32, 128, 256, 512, 768, 1500];

        let quick = Rules {
            min_len: MIN_LEN,
            short_window: 2 * TOO_FAR - 1,
            ..Rules::quick(Hash::Folded, Insertion::up_to(0))
        };
        if self.level == 1 {
            return Rules { parser: Parser::Batched, ..quick };
        }
        Rules {
            parser: Parser::Lazy,
            hash: Hash::rolling(15),
            insertion: Insertion::ALL,
            depth: PROBES[usize::from(self.level) - 1],
            good: 32,
            lazy: if self.level <= LAST_GREEDY_LEVEL { 0 } else { 128 },
            window: WINDOW - MAX_LEN,
            ..quick
        }
    }

    fn libdeflate(self) -> Rules {
        /// From level 2 on: how far it looks ahead, its nice length, and its depth.
        const LEVELS: [[usize; 3]; 8] = [
            [0, 10, 6],
            [0, 14, 12],
            [0, 30, 16],
            [1, 30, 16],
            [1, 65, 35],
            [1, 130, 100],
            [2, 258, 300],
            [2, 258, 600],
        ];

        let any = |bits| Rules {
            window: WINDOW - 1,
            ..Rules::quick(Hash::libdeflate(bits), Insertion::ALL)
        };
        let Some(index) = usize::from(self.level).checked_sub(2) else {
            return Rules { depth: 2, nice: 32, ..any(15) };
        };
        let [ahead, nice, depth] = LEVELS[index];
        let short_window = if ahead == 0 { TOO_FAR } else { 2 * TOO_FAR };
        Rules {
            parser: Parser::Weighing(ahead),
            nice,
            depth,
            min_len: MIN_LEN,
            short_window,
            ..any(16)
        }
    }

    fn go(self) -> Rules {
        if self.level == 1 {
            return Rules::quick(Hash::libdeflate(14), Insertion::up_to(0).and_last());
        }
        Rules { min_len: 4, good: NEVER, short_window: TOO_FAR, ..self.zlib(Hash::GO) }
    }
}

impl fmt::Display for Writer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.family {
            Family::Zlib => "zlib",
            Family::Chromium => "Chromium's zlib",
            Family::ZlibNg => "zlib-ng",
            Family::Miniz => "miniz",
            Family::Libdeflate => "libdeflate",
            Family::Go => "Go",
            Family::Microsoft => return f.write_str("Microsoft Office"),
            Family::Runs if self.level == 0 => return f.write_str("literals only"),
            Family::Runs => return f.write_str("runs only"),
            Family::Quick => return f.write_str("an unknown fast writer"),
            Family::Optimal => return f.write_str("an unknown optimising writer"),
        };
        write!(f, "{name} {}", self.level)?;
        if self.is_filtered {
            f.write_str(" filtered")?;
        }
        if self.window_bits < *Self::WINDOW_BITS.end() {
            write!(f, " in a window of {} bytes", 1 << self.window_bits)?;
        }
        Ok(())
    }
}
