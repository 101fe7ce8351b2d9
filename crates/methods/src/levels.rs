//! The levels, from fastest to smallest.

/// A spec and a block size.
type Preset = (&'static str, usize);

/// The largest block that sorts well: below 16 MiB, a step of the inverse BWT is one cache miss and not two.
pub(crate) const SORTED_BLOCK: usize = 15 << 20;

const HAS_LZ: bool = cfg!(feature = "lz-huffman");
const HAS_AUTO: bool = cfg!(feature = "auto");

/// For each level: whether this build has its crate, and its preset, with the reason for its block size.
const PRESETS: [(bool, Preset); 9] = [
    // The fastest table reaches no further, and small blocks keep a pipe's memory low.
    (HAS_LZ, ("lz-huffman:effort=fastest", 1 << 20)),
    // The next three are as large as their match finders' tables can index.
    (HAS_LZ, ("lz-huffman", 4 << 20)),
    (HAS_LZ, ("lz-huffman:effort=normal", 8 << 20)),
    (HAS_AUTO, ("auto:effort=fastest", 8 << 20)),
    // These two trade size for a sort that stays nearer the caches.
    (HAS_AUTO, ("auto:effort=very-fast", 2 << 20)),
    (HAS_AUTO, ("auto:effort=faster", 4 << 20)),
    (HAS_AUTO, ("auto:effort=fast", SORTED_BLOCK)),
    (true, DEFAULT_PRESET),
    // Context mixing fills its table in about as much, and shares no block among threads.
    (HAS_AUTO, ("auto:effort=best", SORTED_BLOCK)),
];

/// The nearest presets from the classic families alone, for a build that lacks a level's crate. They were the levels of
/// the first release, so recovery needs them too.
const CLASSIC_PRESETS: [Preset; 9] = [
    ("lzrw1:split=32K", 512 << 10),
    ("compress", 2 << 20),
    ("bwt+mtf+rle+huffman", 256 << 10),
    ("bwt+mtf+rle+huffman", 1 << 20),
    ("bwt+mtf+rle+huffman", 4 << 20),
    ("bwt+mtf+rle+arith", SORTED_BLOCK),
    ("bwt+weighted-mix:effort=fast", SORTED_BLOCK),
    ("bwt+weighted-mix", SORTED_BLOCK),
    ("bwt+weighted-mix:effort=best", 64 << 20),
];

/// For the default level, from the best down: whether this build has the families, the spec, and the block size.
const DEFAULTS: &[(bool, &str, usize)] = &[
    (HAS_AUTO, "auto", SORTED_BLOCK),
    (cfg!(all(feature = "bwt-mtf", feature = "weighted")), "bwt+weighted-mix", SORTED_BLOCK),
    (cfg!(feature = "ppm"), "ppm", SORTED_BLOCK),
    (cfg!(all(feature = "bwt-mtf", feature = "entropy-arith")), "bwt+mtf+rle+arith", SORTED_BLOCK),
    (cfg!(all(feature = "bwt-mtf", feature = "huffman")), "bwt+mtf+rle+huffman", 4 << 20),
    (cfg!(feature = "bz2"), "bzip2", 4 << 20),
    (HAS_LZ, "lz-huffman:effort=normal", 8 << 20),
    (cfg!(feature = "deflate"), "deflate", 1 << 20),
    (cfg!(feature = "xpress"), "xpress-huffman", 1 << 20),
    (cfg!(feature = "mixing"), "cm", SORTED_BLOCK),
    (cfg!(feature = "grammar"), "repair", 4 << 20),
    (cfg!(feature = "bwt-mtf"), "words", 4 << 20),
    (cfg!(feature = "lz-family"), "compress", 2 << 20),
    (cfg!(feature = "entropy-arith"), "arith:order=2", 4 << 20),
    (cfg!(feature = "lzrw1"), "lzrw1a", 512 << 10),
    (cfg!(feature = "weighted"), "weighted", 1 << 20),
    (cfg!(feature = "huffman"), "huffman", 1 << 20),
    (cfg!(feature = "samples"), "samples", 4 << 20),
    (cfg!(feature = "rejpeg"), "rejpeg", SORTED_BLOCK),
    (true, "repeats", SORTED_BLOCK),
];

const DEFAULT_PRESET: Preset = {
    let mut at = 0;
    while !DEFAULTS[at].0 {
        at += 1;
    }
    (DEFAULTS[at].1, DEFAULTS[at].2)
};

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

    const fn preset(self) -> Preset {
        let index = self.0 as usize - 1;
        let (is_built, preset) = PRESETS[index];
        if is_built { preset } else { CLASSIC_PRESETS[index] }
    }

    /// The nearest pipeline with smaller tables, for a memory limit that the level's own does not fit.
    pub const fn lean_spec(self) -> &'static str {
        CLASSIC_PRESETS[self.0 as usize - 1].0
    }

    /// The level's pipeline, as a spec.
    pub const fn spec(self) -> &'static str {
        self.preset().0
    }

    /// The level's block size.
    pub const fn block_size(self) -> usize {
        self.preset().1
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
