//! Telling text, machine code and other binary data apart, by the bytes in each window.

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory::{collect, filled, push};

use crate::Result;

const WINDOW: usize = 4 << 10;
/// The bytes of each window that are counted. A small piece has only these to show what it is.
const COUNTED: usize = 2 << 10;
/// A change of texture must be borne out by about this many windows.
const SWITCH_PRICE: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Texture {
    Text,
    Binary,
    X86,
    /// Its instructions start so far after multiples of four.
    Arm64 {
        phase: usize,
    },
}

const TEXTURES: [Texture; 7] = [
    Texture::Text,
    Texture::Binary,
    Texture::X86,
    Texture::Arm64 { phase: 0 },
    Texture::Arm64 { phase: 1 },
    Texture::Arm64 { phase: 2 },
    Texture::Arm64 { phase: 3 },
];

/// The top bytes of the commonest ARM64 instructions, in groups: loads and stores; arithmetic and moves; branches; and
/// vectors and floats. Together they are a fifth of all values.
const ARM64_OPCODES: [&[u8]; 4] = [
    &[0xF9, 0xB9, 0xA9, 0xA8, 0xF8, 0xB8, 0x39, 0x38, 0x79, 0xFD, 0xBD, 0x3D, 0x3C, 0xAD],
    &[
        0x91, 0xAA, 0x2A, 0x52, 0xD2, 0xD1, 0xEB, 0x6B, 0x71, 0xF1, 0x8B, 0x0B, 0xCB, 0x9A, 0x1A,
        0x93, 0xD3, 0x11, 0x12, 0x92, 0x9B, 0x90, 0xB0, 0xD0, 0xF0,
    ],
    &[0x94, 0x97, 0x54, 0xB4, 0xB5, 0x34, 0x35, 0x14, 0x17, 0xD6, 0xD5, 0x36, 0x37],
    &[0x1E, 0x4E, 0x6E, 0x0E, 0x4F],
];

/// Bytes that x86 code is full of, in groups: moves; escapes to vector and other opcodes; and calls, addresses and
/// comparisons.
const X86_OPCODES: [&[u8]; 3] =
    [&[0x8B, 0x89], &[0x0F, 0xC5, 0xC4, 0x62], &[0xE8, 0x8D, 0x83, 0x85]];
/// Their neighbours, which are as common as they are in smooth data, and rare in code.
const X86_RARE: &[u8] = &[0x8A, 0x8C, 0x8E, 0x87, 0x82, 0x86, 0xE7, 0xEA, 0x61, 0x0E];

/// How often each byte stands at each offset modulo four.
struct Counts {
    by_phase: [[u16; 256]; 4],
    len: usize,
}

impl Counts {
    fn of(bytes: &[u8]) -> Self {
        let mut by_phase = [[0; 256]; 4];
        let words = bytes.as_chunks::<4>().0;
        for word in words {
            (0..4).for_each(|phase| by_phase[phase][usize::from(word[phase])] += 1);
        }
        Self { by_phase, len: 4 * words.len() }
    }

    fn in_phase(&self, phase: usize, bytes: &[u8]) -> usize {
        bytes.iter().map(|&byte| usize::from(self.by_phase[phase][usize::from(byte)])).sum()
    }

    fn sum(&self, bytes: &[u8]) -> usize {
        (0..4).map(|phase| self.in_phase(phase, bytes)).sum()
    }

    fn between(&self, first: u8, last: u8) -> usize {
        self.by_phase
            .iter()
            .flat_map(|counts| &counts[first.into()..=last.into()])
            .map(|&count| usize::from(count))
            .sum()
    }

    /// Whether neighbouring values are about equally common, as in an image. Text and code favour a few.
    fn is_even(&self) -> bool {
        let totals: [u16; 256] =
            core::array::from_fn(|byte| self.by_phase.iter().map(|counts| counts[byte]).sum());
        let roughness: usize = totals
            .array_windows()
            .map(|&[first, second]| usize::from(first.abs_diff(second)))
            .sum();
        // A list of numbers is even too, but for its line ends.
        roughness < self.len / 2 && self.sum(b"\n") <= 2 * self.sum(b"\x0B\x0C")
    }

    fn is_text(&self, bytes: &[u8]) -> bool {
        // The zeros that pad an archive's headers come in runs.
        let zero_runs =
            bytes.array_windows().filter(|&&[first, second]| (first == 0) & (second != 0)).count();
        let controls = self.between(1, 0x1F) - self.sum(b"\t\n\x0C\r\x1B\x1F") + zero_runs;
        let separators = self.sum(b" \t\n\"\x1F");
        // Beyond ASCII it is UTF-8, or a code page with spaces between its words.
        let leads =
            self.between(0xC2, 0xDF) + 2 * self.between(0xE0, 0xEF) + 3 * self.between(0xF0, 0xF4);
        let stray = self.between(0x80, 0xBF).abs_diff(leads).saturating_sub(8 * self.sum(b" "));
        controls < self.len / 32 && stray < self.len / 16 && separators > self.len / 1024
    }

    fn arm64_phase(&self) -> Option<usize> {
        let words = self.len / 4;
        (0..4).find(|phase| {
            let top = (phase + 3) % 4;
            let groups = ARM64_OPCODES.map(|opcodes| self.in_phase(top, opcodes));
            let kinds = ARM64_OPCODES
                .iter()
                .flat_map(|opcodes| *opcodes)
                .filter(|&&opcode| self.in_phase(top, &[opcode]) > 0)
                .count();
            // An array's high bytes are few, or neighbours.
            groups.iter().sum::<usize>() > words * 3 / 5
                && groups.iter().filter(|&&count| count > words / 32).count() > 1
                && kinds >= 8
        })
    }

    fn is_x86(&self) -> bool {
        let groups = X86_OPCODES.map(|opcodes| self.sum(opcodes));
        let total: usize = groups.iter().sum();
        let is_aligned = |phase| {
            X86_OPCODES
                .iter()
                .map(|opcodes| self.in_phase(phase, opcodes) + self.in_phase(phase + 2, opcodes))
                .sum::<usize>()
                > total * 3 / 4
        };
        total > self.len / 16 + 2 * self.sum(X86_RARE)
            && groups.iter().all(|&count| count > self.len / 512)
            && !(0..2).any(is_aligned)
    }
}

/// The texture of a window, unless it is nearly all zeros, which suits any.
fn texture_of(window: &[u8]) -> Option<Texture> {
    let bytes = &window[..window.len().min(COUNTED)];
    let counts = Counts::of(bytes);
    if counts.sum(&[0]) >= counts.len - counts.len / 16 {
        None
    } else if counts.is_even() {
        Some(Texture::Binary)
    } else if counts.is_text(bytes) {
        Some(Texture::Text)
    } else if let Some(phase) = counts.arm64_phase() {
        Some(Texture::Arm64 { phase })
    } else {
        Some(if counts.is_x86() { Texture::X86 } else { Texture::Binary })
    }
}

/// Runs of one texture that cover `range`: those that disagree with the fewest windows, at a price for each change. This
/// is Viterbi's algorithm.
pub(super) fn cut(block: &[u8], range: Range<usize>) -> Result<Vec<(Range<usize>, Texture)>> {
    let seen = collect(block[range.clone()].chunks(WINDOW).map(texture_of))?;
    // For each window and texture, the texture of the window before on the best path.
    let mut before = filled([0; TEXTURES.len()], seen.len())?;
    let mut prices = [0; TEXTURES.len()];
    let cheapest = |prices: &[u32; TEXTURES.len()]| {
        (0..TEXTURES.len()).min_by_key(|&index| prices[index]).unwrap_or(0)
    };
    for (seen, before) in seen.iter().zip(&mut before) {
        let best = cheapest(&prices);
        let switched = prices[best] + SWITCH_PRICE;
        for (index, price) in prices.iter_mut().enumerate() {
            before[index] = if *price <= switched { index } else { best } as u8;
            *price = (*price).min(switched)
                + u32::from(seen.is_some_and(|seen| seen != TEXTURES[index]));
        }
    }
    let mut runs = Vec::new();
    let mut current = cheapest(&prices);
    let mut end = range.end;
    for (window, before) in before.iter().enumerate().rev() {
        let previous = usize::from(before[current]);
        if previous != current || window == 0 {
            let start = range.start + window * WINDOW;
            push(&mut runs, (start..core::mem::replace(&mut end, start), TEXTURES[current]))?;
            current = previous;
        }
    }
    runs.reverse();
    Ok(runs)
}
