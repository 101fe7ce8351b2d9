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

pub(super) fn check(files: &[PathBuf]) -> Tally {
    Tally::in_parallel(files, |path, tally| {
        let name = path.display();
        let plain = match read(path) {
            Ok(plain) => plain,
            Err(error) => return tally.record(name, Err(error)),
        };
        for spec in specs() {
            let outcome = bare(&spec, &plain[..plain.len().min(SAMPLE)]);
            tally.record(format!("{spec} on {name}"), outcome);
        }
        for level in Level::all() {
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
