//! Digests of our own streams for a long input. Like the golden files, they only guard against change.
//!
//! Those files are too short to fill a table or to reach a second chunk, chain or part. A stream that
//! round-trips and still has its digest shows that the decoder reads what was written before.

use std::path::Path;

use anyhow::Result;
use frame::{Pipeline, methods};

use super::digests::{Digests, checked_stream};
use super::{Tally, option_values};
use crate::project::read;

const DIGESTS: &str = "long-streams.txt";

/// Enough for a second part of `weighted-mix`.
const WHOLE_LEN: usize = (4 << 20) + 1000;
/// The varied start of the source and some zeros: enough to fill the largest table of phrases.
const OPTIONS_LEN: usize = 640 << 10;
/// Some schemes of `weighted` rebuild a code for every byte. This is still five of their chunks.
const WEIGHTED_LEN: usize = 80 << 10;

/// Pieces of the fixtures, and then zeros. It must never change.
fn source(fixtures: &Path) -> Result<Vec<u8>> {
    const PIECES: usize = 60_000;
    const PIECE_LEN: usize = 10;
    /// Knuth's multiplier for a 64-bit linear congruential generator.
    const MULTIPLIER: u64 = 0x5851_F42D_4C95_7F2D;

    let mut pool = Vec::new();
    for name in ["story.txt", "records.bin", "noise.bin"] {
        pool.extend(read(&fixtures.join("inputs").join(name))?);
    }
    let mut plain = Vec::new();
    let mut state = 1u64;
    for _ in 0..PIECES {
        state = state.wrapping_mul(MULTIPLIER).wrapping_add(1);
        plain.extend(pool[(state >> 32) as usize % pool.len()..].iter().take(PIECE_LEN));
    }
    plain.resize(WHOLE_LEN, 0);
    Ok(plain)
}

/// How much of the source a spec codes. This must never change for a spec that has a digest.
fn source_len(spec: &str) -> usize {
    match spec.split_once(':') {
        None | Some(("bwt" | "weighted-mix", _)) => WHOLE_LEN,
        Some(("weighted", _)) => WEIGHTED_LEN,
        Some(_) => OPTIONS_LEN,
    }
}

fn stream(spec: &str, source: &[u8]) -> Result<Vec<u8>> {
    let pipeline: Pipeline = spec.parse()?;
    let plain = option_values::within_alphabet(&pipeline, &source[..source_len(spec)])?;
    checked_stream(&pipeline, &plain)
}

/// The specs that should have a line.
fn specs() -> Result<Vec<String>> {
    let mut specs: Vec<String> = methods().map(|method| method.name().into()).collect();
    specs.extend(option_values::pipelines()?.iter().map(Pipeline::to_string));
    Ok(specs)
}

pub(super) fn check(fixtures: &Path) -> Result<Tally> {
    let source = source(fixtures)?;
    Ok(Digests::open(fixtures.join(DIGESTS))?.check(specs()?, |spec| stream(spec, &source)))
}

pub(super) fn bless(fixtures: &Path) -> Result<()> {
    let source = source(fixtures)?;
    Digests::open(fixtures.join(DIGESTS))?.bless(specs()?, |spec| stream(spec, &source))
}
