//! What the planner tells a kind about some bytes: how often each value occurs, and their content class.

use byte_filters::ByteOrder;
use tables::table::Shape;

use crate::Effort;
pub(crate) use crate::image::Image;

/// What is known of some bytes, from the wrapper that they were in or from the search that found them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Hint {
    #[default]
    Unknown,
    Text,
    Utf16(ByteOrder),
    /// A DEFLATE stream, after a header that is too long to be there by chance.
    Deflated,
    /// The zlib stream of a PNG image, the filtered rows in that, and the pixels of those.
    PngData(Image),
    PngRows(Image),
    Pixels(Image),
}

impl Hint {
    pub(crate) const fn is_image(self) -> bool {
        matches!(self, Self::PngData(_) | Self::PngRows(_) | Self::Pixels(_))
    }

    /// Whether it rules out that there is a compressed stream among the bytes.
    pub(crate) const fn is_final(self) -> bool {
        matches!(self, Self::Text | Self::PngRows(_) | Self::Pixels(_))
    }
}

/// What some bytes seem to be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Prose, or too little to judge.
    Plain,
    /// Text that has this shape, or else many digits.
    Text(Option<Shape>),
    /// Machine code of the kind with this number. As far as is known, its program starts at `origin` in the layer.
    Code { kind: u64, origin: usize },
    /// Numbers that change little, or that come in frames of a few bytes. A frame's length is a multiple of this prime, or 1.
    Array(usize),
    /// Records of this length.
    Records(usize),
    /// The pixels of an image whose layout is known.
    Image(Image),
    /// Floats of this many bytes that have no smoothness, such as a model's weights.
    Floats(usize),
    /// Bytes whose values are all about equally common.
    Noise,
    /// Any other binary data.
    Binary,
}

/// Bytes of one class, which a kind may propose to code.
pub(crate) struct Candidate<'a> {
    pub(crate) bytes: &'a [u8],
    /// Where they start in their layer.
    pub(crate) start: usize,
    pub(crate) class: &'a Class,
    pub(crate) effort: Effort,
    /// The bytes of text whose coding takes as long as a search may.
    pub(crate) budget: u64,
}

impl Candidate<'_> {
    /// If it is machine code of the kind with this `number`, its offset in its program.
    pub(crate) fn code_offset(&self, number: u64) -> Option<usize> {
        let &Class::Code { kind, origin } = self.class else { return None };
        (kind == number).then_some(self.start.saturating_sub(origin))
    }
}

/// The `len` bytes in the middle of `bytes`, or all if they are fewer. Headers and padding lie at the ends.
pub(crate) fn middle(bytes: &[u8], len: usize) -> &[u8] {
    &bytes[bytes.len().saturating_sub(len) / 2..][..bytes.len().min(len)]
}

pub(crate) fn count_digits(text: &[u8]) -> usize {
    text.iter().filter(|byte| byte.is_ascii_digit()).count()
}

pub(crate) fn has_many_digits(text: &[u8]) -> bool {
    /// Text is worth a model of its numbers if one byte in so many is a digit.
    const MAX_DIGIT_SPACING: usize = 16;

    count_digits(text) > text.len() / MAX_DIGIT_SPACING
}

/// Whether two bytes, drawn from those with these `counts`, are equal at most `percent` of the times that they are in noise.
pub(crate) fn collide_at_most(counts: &[u64; 256], percent: u64) -> bool {
    let total: u64 = counts.iter().sum();
    let collisions: u64 = counts.iter().map(|&count| count * count.saturating_sub(1)).sum();
    collisions * 256 * 100 <= total.pow(2) * percent
}

/// For each of some probes all over `bytes`, whether it passes `test`.
fn probes(
    bytes: &[u8],
    test: impl Fn(&Counts, &[u8]) -> bool,
) -> impl ExactSizeIterator<Item = bool> {
    const INTERVAL: usize = 32 << 10;
    const PROBE_LEN: usize = 2 << 10;

    bytes.chunks(codec::parts::even_len(bytes.len(), INTERVAL)).map(move |part| {
        let probe = middle(part, PROBE_LEN);
        test(&Counts::of(probe), probe)
    })
}

/// About how many of `bytes` are neither text nor noise.
pub(crate) fn binary_len(bytes: &[u8]) -> usize {
    let probes = probes(bytes, |counts, probe| !counts.is_text(probe) && !counts.is_noise());
    let share = bytes.len() / probes.len().max(1);
    share * probes.filter(|&is_binary| is_binary).count()
}

/// Whether three quarters of `bytes` are text.
pub(crate) fn is_mostly_text(bytes: &[u8]) -> bool {
    let probes = probes(bytes, Counts::is_text);
    let count = probes.len();
    count > 0 && 4 * probes.filter(|&is_text| is_text).count() >= 3 * count
}

/// It takes a long stretch to say so.
pub(crate) fn is_all_noise(bytes: &[u8]) -> bool {
    const MIN_LEN: usize = 128 << 10;

    bytes.len() >= MIN_LEN && probes(bytes, |counts, _| counts.is_noise()).all(|is_noise| is_noise)
}

/// Whether `bytes` are a run, or a short pattern over and over, at least away from their ends.
pub(crate) fn is_flat(bytes: &[u8]) -> bool {
    /// The longest sample or pixel.
    const MAX_PERIOD: usize = 8;

    let inner = &bytes[bytes.len() / 4..bytes.len() - bytes.len() / 4];
    (1..=MAX_PERIOD).any(|period| inner.starts_with(inner.get(period..).unwrap_or_default()))
}

/// The offsets are told apart modulo this, which is the longest alignment of machine code.
const PHASES: usize = 4;

/// How often each byte stands at each phase, in a window of a few kilobytes.
pub(crate) struct Counts {
    by_phase: [[u16; 256]; PHASES],
    len: usize,
}

impl Counts {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        let mut by_phase = [[0; 256]; PHASES];
        let words = bytes.as_chunks::<PHASES>().0;
        for word in words {
            (0..PHASES).for_each(|phase| by_phase[phase][usize::from(word[phase])] += 1);
        }
        Self { by_phase, len: PHASES * words.len() }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn in_phase(&self, phase: usize, bytes: &[u8]) -> usize {
        bytes.iter().map(|&byte| usize::from(self.by_phase[phase][usize::from(byte)])).sum()
    }

    pub(crate) fn sum(&self, bytes: &[u8]) -> usize {
        (0..PHASES).map(|phase| self.in_phase(phase, bytes)).sum()
    }

    fn between(&self, first: u8, last: u8) -> usize {
        let counts = self.by_phase.iter().flat_map(|counts| &counts[first.into()..=last.into()]);
        counts.map(|&count| usize::from(count)).sum()
    }

    /// Whether two of the bytes are equal hardly more often than by chance.
    pub(crate) fn is_noise(&self) -> bool {
        /// In percent of chance. For 2 KiB of noise that is ten deviations, which lets compressed sound and video pass.
        const MAX_COLLISIONS: u64 = 112;

        collide_at_most(
            &core::array::from_fn(|byte| self.sum(&[byte as u8]) as u64),
            MAX_COLLISIONS,
        )
    }

    /// Whether neighbouring values are about equally common, as in an image. Text and code favour a few.
    pub(crate) fn is_even(&self) -> bool {
        let totals: [u16; 256] =
            core::array::from_fn(|byte| self.by_phase.iter().map(|counts| counts[byte]).sum());
        let roughness: usize = totals
            .array_windows()
            .map(|&[first, second]| usize::from(first.abs_diff(second)))
            .sum();
        // A list of numbers is even too, but it has more line ends than of the two values after them.
        roughness < self.len / 2 && self.sum(b"\n") <= 2 * self.sum(b"\x0B\x0C")
    }

    /// Whether the `bytes` that were counted are text, in ASCII or a superset of it.
    pub(crate) fn is_text(&self, bytes: &[u8]) -> bool {
        /// An eighth of all values are control characters. Text has fewer than one in so many.
        const MIN_CONTROL_SPACING: usize = 32;
        /// A cut sequence or a stray accent breaks UTF-8 less often than once in so many bytes.
        const MIN_STRAY_SPACING: usize = 16;
        /// Even minified JSON has a space, a quote or a line end in so many bytes.
        const MAX_SEPARATOR_SPACING: usize = 1024;
        /// In a code page, each space excuses a word of so many letters that are not UTF-8.
        const WORD_LEN: usize = 8;

        // The zeros that pad an archive's headers come in runs.
        let zero_runs =
            bytes.array_windows().filter(|&&[first, second]| (first == 0) & (second != 0)).count();
        let controls = self.between(1, 0x1F) - self.sum(b"\t\n\x0C\r\x1B\x1F") + zero_runs;
        let separators = self.sum(b" \t\n\r\"\x1F");
        // A table in a code page may have no spaces, but nothing else has line ends and no other control characters.
        let has_lines = self.sum(b"\n\r") > controls * MIN_CONTROL_SPACING + 2;
        let expected_tails =
            self.between(0xC2, 0xDF) + 2 * self.between(0xE0, 0xEF) + 3 * self.between(0xF0, 0xF4);
        let stray = self
            .between(0x80, 0xBF)
            .abs_diff(expected_tails)
            .saturating_sub(WORD_LEN * self.sum(b" "));
        controls < self.len / MIN_CONTROL_SPACING
            && (has_lines || stray < self.len / MIN_STRAY_SPACING)
            && separators > self.len / MAX_SEPARATOR_SPACING
            && !self.is_even()
    }
}
