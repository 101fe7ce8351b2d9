//! The levels, from fastest to smallest.

/// The spec and the block size of each level. A build that lacks a level's crate keeps the level, with the nearest method
/// from the families that came before it.
const PRESETS: [(&str, usize); 9] = [
    // The fastest table reaches no further, and small blocks keep a pipe's memory low.
    lz_or(("lz-huffman:effort=fastest", 1 << 20), ("lzrw1:split=32K", 512 << 10)),
    // The next two are as large as their tables can index.
    lz_or(("lz-huffman", 4 << 20), ("compress", 2 << 20)),
    lz_or(("lz-huffman:effort=normal", 8 << 20), ("bwt+mtf+rle+huffman", 256 << 10)),
    ("bwt+mtf+rle+huffman", 1 << 20),
    ("bwt+mtf+rle+huffman", 4 << 20),
    // Below 16 MiB, a step of the inverse BWT is one cache miss and not two.
    (auto_or("auto:effort=fastest", "bwt+mtf+rle+arith"), 15 << 20),
    (auto_or("auto:effort=fast", "bwt+weighted-mix:effort=fast"), 15 << 20),
    DEFAULT_PRESET,
    // Context mixing fills its table in about as much, and shares no block among threads.
    if cfg!(feature = "auto") {
        ("auto:effort=best", 15 << 20)
    } else {
        ("bwt+weighted-mix:effort=best", 64 << 20)
    },
];

/// For the default level, from the best down: whether this build has the families, the spec, and the block size.
const DEFAULTS: &[(bool, &str, usize)] = &[
    (cfg!(feature = "auto"), "auto", 15 << 20),
    (cfg!(all(feature = "bwt-mtf", feature = "weighted")), "bwt+weighted-mix", 15 << 20),
    (cfg!(feature = "ppm"), "ppm", 15 << 20),
    (cfg!(all(feature = "bwt-mtf", feature = "entropy-arith")), "bwt+mtf+rle+arith", 15 << 20),
    (cfg!(all(feature = "bwt-mtf", feature = "huffman")), "bwt+mtf+rle+huffman", 4 << 20),
    (cfg!(feature = "bz2"), "bzip2", 4 << 20),
    (cfg!(feature = "lz-huffman"), "lz-huffman:effort=normal", 8 << 20),
    (cfg!(feature = "deflate"), "deflate", 1 << 20),
    (cfg!(feature = "xpress"), "xpress-huffman", 1 << 20),
    (cfg!(feature = "mixing"), "cm", 15 << 20),
    (cfg!(feature = "grammar"), "repair", 4 << 20),
    (cfg!(feature = "bwt-mtf"), "words", 4 << 20),
    (cfg!(feature = "lz-family"), "compress", 2 << 20),
    (cfg!(feature = "entropy-arith"), "arith:order=2", 4 << 20),
    (cfg!(feature = "lzrw1"), "lzrw1a", 512 << 10),
    (cfg!(feature = "weighted"), "weighted", 1 << 20),
    (cfg!(feature = "huffman"), "huffman", 1 << 20),
    (cfg!(feature = "samples"), "samples", 4 << 20),
    (true, "repeats", 15 << 20),
];

const DEFAULT_PRESET: (&str, usize) = {
    let mut at = 0;
    while !DEFAULTS[at].0 {
        at += 1;
    }
    (DEFAULTS[at].1, DEFAULTS[at].2)
};

const fn lz_or(
    preset: (&'static str, usize),
    older: (&'static str, usize),
) -> (&'static str, usize) {
    if cfg!(feature = "lz-huffman") { preset } else { older }
}

const fn auto_or(spec: &'static str, general: &'static str) -> &'static str {
    if cfg!(feature = "auto") { spec } else { general }
}

/// A preset, from 1 (fastest) to 9 (smallest). What a level stands for may change between
/// versions; a frame records its pipeline, never its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u8);

impl Level {
    /// The level used when none is named. It stands for a method that this build has, if it has any.
    pub const DEFAULT: Self = Self(8);

    /// The level with this number, if it is 1 to 9.
    pub const fn new(number: u8) -> Option<Self> {
        if matches!(number, 1..=9) { Some(Self(number)) } else { None }
    }

    /// Every level, fastest first.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> {
        (1..=9).map(Self)
    }

    /// The level's number.
    pub const fn number(self) -> u8 {
        self.0
    }

    /// The level's pipeline, as a spec.
    pub const fn spec(self) -> &'static str {
        PRESETS[self.0 as usize - 1].0
    }

    /// The level's block size.
    pub const fn block_size(self) -> usize {
        PRESETS[self.0 as usize - 1].1
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::DEFAULT
    }
}

#[cfg(feature = "all-methods")]
#[test]
fn each_family_alone_has_a_default() {
    let pipelines = DEFAULTS.iter().map(|(_, spec, _)| spec.parse::<crate::Pipeline>().unwrap());
    for family in crate::families() {
        let is_its_own = |stage: &crate::Stage| {
            family.methods().iter().any(|method| method.id() == stage.method().id())
        };
        assert!(
            pipelines.clone().any(|pipeline| pipeline.stages().iter().all(is_its_own)),
            "{}",
            family.name()
        );
    }
}
