//! A file with the SHA-256 of what today's encoders write, as a name and a digest on each line.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use frame::Pipeline;

use super::Tally;
use super::manifests::sha256;

pub(super) struct Digests {
    path: PathBuf,
    text: String,
}

/// The bare stream of `plain`, which must decode to it again.
pub(super) fn checked_stream(pipeline: &Pipeline, plain: &[u8]) -> Result<Vec<u8>> {
    let mut codec = pipeline.codec();
    let coded = codec.compress(plain)?;
    ensure!(codec.decompress(&coded, plain.len())? == plain, "it decodes to other data");
    Ok(coded)
}

impl Digests {
    pub(super) fn open(path: PathBuf) -> Result<Self> {
        let text = fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        Ok(Self { path, text })
    }

    fn lines(&self) -> impl Iterator<Item = (&str, &str)> {
        self.text.lines().filter_map(|line| line.split_once(' '))
    }

    fn unrecorded(&self, mut names: Vec<String>) -> Vec<String> {
        names.retain(|name| self.lines().all(|(known, _)| known != name));
        names
    }

    /// Checks each line against the `stream` for its name, and that each of `names` has a line.
    pub(super) fn check(
        &self,
        names: Vec<String>,
        stream: impl Fn(&str) -> Result<Vec<u8>> + Sync,
    ) -> Tally {
        let lines: Vec<_> = self.lines().collect();
        let mut tally = Tally::in_parallel(&lines, |&(name, expected), tally| {
            let outcome = stream(name).and_then(|coded| {
                ensure!(
                    sha256(&coded) == expected,
                    "the stream changed; if its format did not, delete its line in {} and bless",
                    self.path.display()
                );
                Ok(())
            });
            tally.record(name, outcome);
        });
        for name in self.unrecorded(names) {
            tally.record(name, None.context("no digest; run `cargo xtask verify --bless`"));
        }
        tally
    }

    /// Adds a line for each of `names` that has none.
    pub(super) fn bless(
        mut self,
        names: Vec<String>,
        stream: impl Fn(&str) -> Result<Vec<u8>>,
    ) -> Result<()> {
        for name in self.unrecorded(names) {
            self.text += &format!("{name} {}\n", sha256(&stream(&name)?));
        }
        Ok(fs::write(self.path, self.text)?)
    }
}
