//! Every method, preset and some pipelines across crates, on given files.

use std::path::PathBuf;
use std::sync::Mutex;

use anyhow::{Result, ensure};
use frame::{EncodeOptions, Level, Method, Pipeline, Threads, methods};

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

pub(super) fn check(files: &[PathBuf]) -> Result<Tally> {
    let tally = Mutex::new(Tally::default());
    let record =
        |what: String, outcome| tally.lock().expect("no check panics").record(what, outcome);
    Threads::available().try_for_each(files.iter(), |path| {
        let name = path.display();
        match read(path) {
            Err(error) => record(name.to_string(), Err(error)),
            Ok(plain) => {
                for spec in specs() {
                    record(
                        format!("{spec} on {name}"),
                        bare(&spec, &plain[..plain.len().min(SAMPLE)]),
                    );
                }
                for level in Level::all() {
                    record(format!("-{} on {name}", level.number()), framed(level, &plain));
                }
            }
        }
        Ok(())
    })?;
    Ok(tally.into_inner()?)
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
