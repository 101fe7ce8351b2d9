//! Digests of our own streams for a long input. Like the golden files, they only guard against change.
//!
//! Those files are too short to fill a table or to reach a second chunk, chain or part. A stream that
//! round-trips and still has its digest shows that the decoder reads what was written before.

use std::{fs, path::Path};

use anyhow::{Context, Result, ensure};
use frame::{Pipeline, methods};

use super::Tally;
use super::manifests::sha256;
use crate::project::read;

const DIGESTS: &str = "long-streams.txt";

/// Pieces of the fixtures, and then enough zeros to pass 4 MiB. It must never change.
fn source(fixtures: &Path) -> Result<Vec<u8>> {
    let pieces = ["story.txt", "records.bin", "noise.bin"]
        .map(|name| read(&fixtures.join("inputs").join(name)));
    let (pool, mut plain, mut state) =
        (pieces.into_iter().collect::<Result<Vec<_>>>()?.concat(), Vec::new(), 1u64);
    for _ in 0..60_000 {
        state = state.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
        plain.extend(pool[(state >> 32) as usize % pool.len()..].iter().take(10));
    }
    plain.resize((4 << 20) + 1000, 0);
    Ok(plain)
}

fn digest(method: &str, plain: &[u8]) -> Result<String> {
    let mut codec = method.parse::<Pipeline>()?.codec();
    let coded = codec.compress(plain)?;
    ensure!(codec.decompress(&coded, plain.len())? == plain, "it decodes to other data");
    Ok(sha256(&coded))
}

fn recorded<'a>(digests: &'a str, method: &str) -> Option<&'a str> {
    digests.lines().find_map(|line| line.strip_prefix(method)?.strip_prefix(' '))
}

pub(super) fn check(fixtures: &Path) -> Result<Tally> {
    let (plain, digests) = (source(fixtures)?, fs::read_to_string(fixtures.join(DIGESTS))?);
    let check = |method| {
        let expected =
            recorded(&digests, method).context("no digest; run `cargo xtask verify --bless`")?;
        ensure!(
            digest(method, &plain)? == expected,
            "the stream changed; if its format did not, delete its line in fixtures/{DIGESTS} and bless"
        );
        Ok(())
    };
    let mut tally = Tally::default();
    methods().for_each(|method| tally.record(method.name(), check(method.name())));
    Ok(tally)
}

/// Adds a line for each method that has none.
pub(super) fn bless(fixtures: &Path) -> Result<()> {
    let (plain, mut digests) = (source(fixtures)?, fs::read_to_string(fixtures.join(DIGESTS))?);
    for name in methods().map(|method| method.name()) {
        if recorded(&digests, name).is_none() {
            digests += &format!("{name} {}\n", digest(name, &plain)?);
        }
    }
    Ok(fs::write(fixtures.join(DIGESTS), digests)?)
}
