//! Generated inputs, the same on every run.

use std::io::{self, Read};
use std::{format, string::String, vec, vec::Vec};

/// A named input.
#[derive(Clone, Debug)]
pub struct Sample {
    /// What to call it in a failure.
    pub name: String,
    /// Its bytes.
    pub data: Vec<u8>,
}

impl Sample {
    /// Names `data`.
    pub fn new(name: impl Into<String>, data: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), data: data.into() }
    }
}

/// The kinds of input that break compressors: empty, tiny, constant, periodic, random, and
/// sizes around powers of two.
pub fn standard() -> Vec<Sample> {
    let mut samples = vec![
        Sample::new("empty", []),
        Sample::new("a zero", [0]),
        Sample::new("the last symbol", [255]),
        Sample::new("two bytes", *b"ab"),
        Sample::new("all values", (0..=255).collect::<Vec<u8>>()),
        Sample::new("a short run", [b'a'; 300]),
        Sample::new("a long run", vec![0; 200_000]),
        Sample::new("period 3", b"abc".repeat(200)),
        Sample::new("a Fibonacci word", fibonacci_word(20_000)),
        Sample::new("short noise", noise(100, 1)),
        Sample::new("long noise", noise(70_000, 2)),
        Sample::new("short text", text(400)),
        Sample::new("mixed", [text(3000), vec![255; 3000], noise(3000, 3), text(3000)].concat()),
    ];
    let edges = [16, 256, 4096, 65_536].into_iter().flat_map(|size| [size - 1, size, size + 1]);
    samples.extend(edges.map(|len| Sample::new(format!("{len} bytes of text"), text(len))));
    samples
}

/// A reader like a socket that has delivered `bytes`. It panics where that would wait for more.
#[cfg_attr(not(released_api), doc(hidden))]
pub fn stalled(bytes: &[u8]) -> impl Read {
    struct Stall;
    impl Read for Stall {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("the reader waits for bytes that it does not need")
        }
    }
    bytes.chain(Stall)
}

/// An endless sequence of random words (SplitMix64).
#[cfg_attr(not(released_api), doc(hidden))]
pub fn random(seed: u64) -> impl Iterator<Item = u64> {
    (1u64..).map(move |step| {
        let word = seed.wrapping_add(step.wrapping_mul(0x9E37_79B9_7F4A_7C15));
        let word = (word ^ word >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let word = (word ^ word >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        word ^ word >> 31
    })
}

/// Incompressible bytes.
#[cfg_attr(not(released_api), doc(hidden))]
pub fn noise(len: usize, seed: u64) -> Vec<u8> {
    random(seed).flat_map(u64::to_le_bytes).take(len).collect()
}

/// Made-up words with roughly Zipf frequencies, which compress about as prose does.
#[cfg_attr(not(released_api), doc(hidden))]
pub fn text(len: usize) -> Vec<u8> {
    const LETTERS: &[u8; 32] = b"eeeetttaaooiinnsshhrrdlcumwfgypb";
    let word = |draw: u64| {
        let rank = (draw >> 16) % (2 << (draw % 13));
        let letters = random(rank).take(2 + (rank + 1).ilog2() as usize / 2);
        let separator = if draw >> 60 == 0 { b'\n' } else { b' ' };
        letters.map(|letter| LETTERS[letter as usize % 32]).chain([separator])
    };
    random(7).flat_map(word).take(len).collect()
}

/// The start of the Fibonacci word `abaababa…`, a worst case for sorters and grammars.
#[cfg_attr(not(released_api), doc(hidden))]
pub fn fibonacci_word(len: usize) -> Vec<u8> {
    let mut word = b"ab".to_vec();
    let mut previous = 1;
    while word.len() < len {
        let current = word.len();
        word.extend_from_within(..previous);
        previous = current;
    }
    word.truncate(len);
    word
}
