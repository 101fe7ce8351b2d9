//! Random data, damage and sizes, all from one seed.

use std::io::Write;
use std::sync::LazyLock;

use codec::contract::{kinds, samples};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Raw,
    Zlib,
    Gzip,
}

#[derive(Clone, Debug)]
pub(crate) struct Dice(u64);

static TEXTS: LazyLock<[Vec<u8>; 4]> = LazyLock::new(|| {
    const LEN: usize = 300_000;

    [samples::text(LEN), kinds::json(LEN), samples::noise(LEN, 1), vec![0; LEN]]
});

/// Runs `property` with `count` seeds. Set `FLATE_ROUNDS` to multiply them.
pub(crate) fn check(count: u64, property: fn(Dice)) {
    let rounds = std::env::var("FLATE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for seed in 1..=count * rounds {
        let outcome = std::panic::catch_unwind(|| property(Dice(seed)));
        assert!(outcome.is_ok(), "with the seed {seed}");
    }
}

impl Dice {
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = samples::random(self.0).nth(1).unwrap();
        (self.0 >> 16) as usize % bound
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A positive size of any magnitude, up to 2 to the power `bits`.
    pub(crate) fn size(&mut self, bits: usize) -> usize {
        let bound = 1 << self.below(bits + 1);
        1 + self.below(bound)
    }

    pub(crate) fn format(&mut self) -> Format {
        self.pick(&[Format::Raw, Format::Zlib, Format::Gzip])
    }

    /// Some text, JSON, noise or zeros, or nothing.
    pub(crate) fn plain(&mut self) -> Vec<u8> {
        let text = &TEXTS[self.below(TEXTS.len())];
        let len = self.size(17) - 1;
        text[self.below(text.len() - len)..][..len].to_vec()
    }

    /// A stream from zlib-rs, with flushes in it.
    pub(crate) fn stream(&mut self, format: Format) -> Vec<u8> {
        use flate2::write::{DeflateEncoder, ZlibEncoder};

        let level = flate2::Compression::new(self.pick(&[0, 1, 6]));
        let mut coded = Vec::new();
        let mut writer: Box<dyn Write> = match format {
            Format::Raw => Box::new(DeflateEncoder::new(&mut coded, level)),
            Format::Zlib => Box::new(ZlibEncoder::new(&mut coded, level)),
            Format::Gzip if self.below(2) == 0 => {
                Box::new(flate2::GzBuilder::new().write(&mut coded, level))
            }
            Format::Gzip => {
                let builder = flate2::GzBuilder::new().filename("name").comment("comment");
                Box::new(builder.extra(vec![7; self.size(9)]).mtime(77).write(&mut coded, level))
            }
        };
        for _ in 0..self.below(4) {
            writer.flush().unwrap();
            writer.write_all(&self.plain()).unwrap();
        }
        drop(writer);
        coded
    }

    /// A stream that may be cut, changed, or followed by another or by other bytes.
    pub(crate) fn doubtful_stream(&mut self, format: Format) -> Vec<u8> {
        let mut coded = self.stream(format);
        let from_an_end = self.size(12).min(coded.len());
        let at = self.pick(&[from_an_end - 1, coded.len() - from_an_end]);
        match self.below(5) {
            0 => coded.truncate(at),
            1 => coded[at] ^= 1 << self.below(8),
            2 => coded.extend(self.stream(format)),
            3 => coded.extend(samples::noise(self.size(5), 2)),
            _ => {}
        }
        coded
    }
}
