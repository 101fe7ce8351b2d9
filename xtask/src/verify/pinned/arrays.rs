//! Generated arrays of numbers, for each type of `samples` and each filter of `lz-huffman`.

use codec::contract::samples::random;

use super::{Case, LONG, cut};

/// How numbers lie in bytes.
#[derive(Clone, Copy)]
struct Frame {
    width: usize,
    channels: usize,
    is_big_endian: bool,
}

impl Frame {
    const fn little(width: usize, channels: usize) -> Self {
        Self { width, channels, is_big_endian: false }
    }

    const fn big(width: usize, channels: usize) -> Self {
        Self { width, channels, is_big_endian: true }
    }

    fn order(self) -> &'static str {
        if self.is_big_endian { "big" } else { "little" }
    }

    fn bytes(self, bits: u64) -> Vec<u8> {
        let mut bytes = bits.to_le_bytes()[..self.width].to_vec();
        if self.is_big_endian {
            bytes.reverse();
        }
        bytes
    }

    /// `len` bytes of interleaved waves, each at most `peak`, which `bits` turns into samples.
    fn waves(self, len: usize, peak: i64, bits: impl Fn(i64) -> u64) -> Vec<u8> {
        let mut waves: Vec<_> =
            (0..self.channels).map(|channel| wave(channel as u64, peak)).collect();
        let levels = (0..self.channels).cycle().map_while(|channel| waves[channel].next());
        cut(len, levels.map(|level| self.bytes(bits(level))))
    }
}

/// A level that turns back at `peak` and `-peak`, with another slope each time. Only its start is noisy.
fn wave(seed: u64, peak: i64) -> impl Iterator<Item = i64> {
    const NOISY: u64 = 600;
    /// A narrow wave pauses at its turns, or else they would be too many to cost little.
    const SAMPLES_PER_TURN: i64 = 6000;

    let mut level = 0;
    let mut slope: i64 = 1;
    let mut pause = 0;
    (0..).zip(random(50 + seed)).map(move |(index, word)| {
        if pause > 0 {
            pause -= 1;
        } else if (level + slope).abs() > peak {
            slope = -slope.signum() * (1 + (word >> 8) as i64 % (peak / 2000 + 2));
            pause = (SAMPLES_PER_TURN - 2 * peak).max(0);
        } else {
            level += slope;
        }
        level + if index < NOISY { (word % 9) as i64 - 4 } else { 0 }
    })
}

/// Stereo sound, whose start comes again at its end.
pub(super) fn repeated_sound() -> Vec<u8> {
    let mut sound = Frame::little(2, 2).waves(LONG, 30_000, |level| level as u64);
    sound.extend_from_within(..LONG / 16);
    sound
}

pub(super) fn sample_cases() -> Vec<Case> {
    /// A name, a type, a frame, the frames in a row, the waves' peak, and the sample for a level.
    type Array = (&'static str, &'static str, Frame, usize, i64, fn(i64) -> u64);

    let arrays: [Array; _] = [
        ("u8", "u8", Frame::little(1, 1), 0, 120, |level| (level + 128) as u64),
        ("u8-image", "u8", Frame::little(1, 3), 8, 120, |level| (level + 128) as u64),
        ("i8", "i8", Frame::little(1, 2), 0, 120, |level| level as u64),
        ("u16", "u16", Frame::big(2, 1), 0, 30_000, |level| (level + 32_768) as u64),
        ("u16-image", "u16", Frame::little(2, 1), 40, 30_000, |level| (level + 32_768) as u64),
        ("i16", "i16", Frame::little(2, 2), 0, 30_000, |level| level as u64),
        ("i16-padded", "i16", Frame::little(2, 1), 0, 2000, |level| (level << 4) as u64),
        ("i16-channels", "i16", Frame::little(2, 10), 0, 30_000, |level| level as u64),
        ("u24", "u24", Frame::big(3, 1), 0, 1 << 22, |level| (level + (1 << 23)) as u64),
        ("i24", "i24", Frame::little(3, 2), 0, 1 << 22, |level| level as u64),
        ("u32", "u32", Frame::little(4, 1), 0, 1 << 19, |level| (level + (3 << 30)) as u64),
        ("i32", "i32", Frame::big(4, 2), 0, 1 << 19, |level| level as u64),
        ("f32", "f32", Frame::little(4, 1), 0, 1 << 19, |level| single(level, 32_768.0)),
        ("f32-decimal", "f32", Frame::big(4, 1), 0, 30_000, |level| single(level, 100.0)),
        ("f64", "f64", Frame::big(8, 2), 0, 1 << 19, |level| double(level, 32_768.0)),
        ("f64-decimal", "f64", Frame::little(8, 1), 0, 1 << 19, |level| double(level, 1000.0)),
    ];
    let case = |(name, sample, frame, row_len, peak, bits): Array| {
        let row = if row_len == 0 { "none".into() } else { row_len.to_string() };
        let options = format!("order={},channels={},row={row}", frame.order(), frame.channels);
        Case {
            name: format!("samples-{name}"),
            spec: format!("samples:type={sample},{options}"),
            input: Box::new(move || frame.waves(LONG, peak, bits)),
        }
    };
    arrays.into_iter().map(case).collect()
}

/// `level` over `unit`, or now and then a NaN.
fn double(level: i64, unit: f64) -> u64 {
    if level % 9001 == 3 { 0x7FF8 << 48 } else { (level as f64 / unit).to_bits() }
}

fn single(level: i64, unit: f32) -> u64 {
    if level % 9001 == 3 { 0x7FC0_0000 } else { (level as f32 / unit).to_bits().into() }
}

pub(super) fn filter_cases() -> Vec<Case> {
    let frames = [
        Frame::little(1, 1),
        Frame::little(1, 3),
        Frame::little(1, 4),
        Frame::little(2, 1),
        Frame::little(2, 2),
        Frame::big(2, 1),
        Frame::big(2, 2),
        Frame::big(2, 3),
        Frame::little(3, 1),
        Frame::little(3, 2),
        Frame::little(4, 1),
        Frame::little(4, 2),
    ];
    let case = |(index, frame): (usize, Frame)| Case {
        name: format!("lz-huffman-{}x{}-{}", frame.channels, 8 * frame.width, frame.order()),
        spec: "lz-huffman:effort=normal".into(),
        input: Box::new(move || walks(frame, index % frame.width)),
    };
    frames.into_iter().enumerate().map(case).collect()
}

/// After `lead` bytes, channels that each take one long series of steps over and over. So only their differences repeat.
fn walks(frame: Frame, lead: usize) -> Vec<u8> {
    const STEPS: usize = 1201;

    let longest_step = if frame.width == 1 { 8 } else { 100 };
    let steps: Vec<_> = random(60).take(STEPS).map(|word| word % (2 * longest_step + 1)).collect();
    let mut levels: Vec<_> = random(61).take(frame.channels).collect();
    let sample = |index: usize| {
        let own = steps[index % STEPS];
        // The colours of a pixel change together.
        let is_colour = frame.width == 1 && frame.channels > 1;
        let step = if is_colour { steps[index / frame.channels % STEPS] + own % 4 } else { own };
        let level = &mut levels[index % frame.channels];
        // One more in each round keeps a channel from coming back to where it was.
        let drift = u64::from(index.is_multiple_of(STEPS));
        *level = level.wrapping_add(step + 2 * drift).wrapping_sub(longest_step);
        frame.bytes(*level)
    };
    cut(LONG, [vec![0; lead]].into_iter().chain((0..).map(sample)))
}
