//! Every method, preset and some pipelines across crates, on given files.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use frame::{EncodeOptions, Level, Method, Pipeline, methods};

use super::Tally;
use crate::project::read;

/// Of a longer file, the presets see everything and the other specs only this much.
const SAMPLE: usize = 256 << 10;

/// Each method alone, and before and after the next one in the table, which crosses the crates.
fn specs() -> Vec<String> {
    let names: Vec<_> = methods().map(Method::name).collect();
    let pairs = names.windows(2).flat_map(|w| [[w[0], w[1]].join("+"), [w[1], w[0]].join("+")]);
    names.iter().map(|&name| name.into()).chain(pairs).collect()
}

/// How many of the round trips a file gets.
#[derive(Clone, Copy)]
pub(super) enum Share {
    All,
    /// One in [`ROTATION`], from a start that moves on with each file.
    Rotating,
}

/// A corpus has several times as many files, so every spec and level still meets data of several kinds.
const ROTATION: usize = 8;

pub(super) fn check(files: &[PathBuf], share: Share) -> Tally {
    let step = match share {
        Share::All => 1,
        Share::Rotating => ROTATION.min(files.len()),
    };
    let numbered: Vec<_> = files.iter().enumerate().collect();
    Tally::in_parallel(&numbered, |&(index, path), tally| {
        let name = path.display();
        let plain = match read(path) {
            Ok(plain) => plain,
            Err(error) => return tally.record(name, Err(error)),
        };
        for spec in specs().iter().skip(index % step).step_by(step) {
            let outcome = bare(spec, &plain[..plain.len().min(SAMPLE)]);
            tally.record(format!("{spec} on {name}"), outcome);
        }
        for level in Level::all().skip(index % step).step_by(step) {
            tally.record(format!("-{} on {name}", level.number()), framed(level, &plain));
        }
    })
}

/// The bare stream, because a frame would store what does not shrink and skip its decoder.
fn bare(spec: &str, plain: &[u8]) -> Result<()> {
    let mut codec = spec.parse::<Pipeline>()?.codec();
    let coded = codec.compress(plain)?;
    ensure!(codec.decompress(&coded, plain.len())? == plain, "the round trip differs");
    Ok(())
}

fn framed(level: Level, plain: &[u8]) -> Result<()> {
    let coded = frame::compress_with(plain, &EncodeOptions::level(level)?)?;
    ensure!(frame::decompress(&coded, plain.len())? == plain, "the round trip differs");
    Ok(())
}
