//! Long streams that our own encoders wrote, which every later decoder must read. They guard against change, and prove
//! nothing else.
//!
//! An adaptive model's table sizes are part of its format, but only an input of megabytes reaches them. The inputs here
//! are that long and yet very predictable, so their streams are small enough to keep. A stream is written once and
//! never replaced. The digests beside the streams follow the encoders, which are free to improve.

mod arrays;
mod columns;
#[cfg(test)]
mod coverage;
mod documents;
mod programs;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use codec::contract::kinds;
use frame::Level;

use super::Tally;
use super::digests::{Digests, checked_stream};
use super::manifests::{self, sha256};
use crate::project::files_below;

const MANIFEST: &str = "manifest.tsv";
const DIGESTS: &str = "digests.txt";

/// The length of most inputs: twice what the largest table of `auto`'s own models needs to reach its cap.
const LONG: usize = 5 << 19;

/// The levels that `auto` codes.
const AUTO_LEVELS: [u8; 6] = [4, 5, 6, 7, 8, 9];

/// An input and a method. Neither may change once the case has a stream.
struct Case {
    name: String,
    spec: String,
    input: Box<dyn Fn() -> Vec<u8> + Sync>,
}

impl Case {
    fn stream(&self) -> Result<Vec<u8>> {
        checked_stream(&self.spec.parse()?, &(self.input)())
    }

    fn file_name(&self) -> String {
        format!("{}.bin", self.name)
    }
}

fn auto_cases() -> Vec<Case> {
    type Input = (&'static str, fn() -> Vec<u8>, &'static [u8]);

    let inputs: [Input; _] = [
        ("archive", documents::archive, &AUTO_LEVELS),
        ("prose", documents::prose, &AUTO_LEVELS),
        ("escapes", documents::escaped_prose, &AUTO_LEVELS),
        ("database", documents::database, &AUTO_LEVELS),
        ("nested", documents::nested, &AUTO_LEVELS),
        ("table", documents::table, &AUTO_LEVELS),
        ("log", documents::log, &AUTO_LEVELS),
        ("x86-64", programs::x86_64, &AUTO_LEVELS),
        ("arm64", programs::arm64, &AUTO_LEVELS),
        ("sound", arrays::repeated_sound, &AUTO_LEVELS),
        // Level 4 leaves sound to its general coder, which finds the copy itself.
        ("copy", documents::repeated_table, &[4]),
        // Only the default level gives other binary data to the coder of machine code.
        ("bytecode", programs::bytecode, &[8]),
        // Only the default level and the best open compressed data.
        ("packed", || include_bytes!("../../../../fixtures/deflated/packed.tar").into(), &[8]),
        ("photos", photos, &[7, 8, 9]),
        // The models of a table are the same at every level.
        ("wide-table", documents::wide_table, &[8]),
        ("groups", documents::groups, &[8]),
        ("keys", documents::many_keys, &[8]),
        // The streams above have the default level's coders in one part, as 0.1.1 wrote them.
        ("x86-64-parts", programs::x86_64, &[8]),
        ("arm64-parts", programs::arm64, &[8]),
        ("prose-parts", documents::prose, &[8]),
        // These kinds are the same at every level too.
        ("weights", || kinds::weights(66_000, 2), &[8]),
        ("embeddings", documents::embeddings, &[8]),
        ("reads", documents::reads, &[8]),
        // Only the default level has a coder for short text.
        ("short", || include_bytes!("../../../../LICENSE-APACHE").into(), &[8]),
    ];
    let at_each_level = |(name, input, levels): Input| {
        levels.iter().filter_map(|&number| Level::new(number)).map(move |level| Case {
            name: format!("auto-{name}-{}", level.number()),
            spec: level.spec().into(),
            input: Box::new(input),
        })
    };
    inputs.into_iter().flat_map(at_each_level).collect()
}

fn photos() -> Vec<u8> {
    include_bytes!("../../../../fixtures/jpeg/photos.tar").into()
}

fn cases() -> Vec<Case> {
    // The golden files of this method hold no JPEG file.
    let rejpeg = Case { name: "rejpeg".into(), spec: "rejpeg".into(), input: Box::new(photos) };
    let others =
        arrays::sample_cases().into_iter().chain(columns::cases()).chain(arrays::filter_cases());
    auto_cases().into_iter().chain(others).chain([rejpeg]).collect()
}

fn folder(fixtures: &Path) -> PathBuf {
    fixtures.join("pinned")
}

fn names(cases: &[Case]) -> Vec<String> {
    cases.iter().map(|case| case.name.clone()).collect()
}

fn stream_named(cases: &[Case], name: &str) -> Result<Vec<u8>> {
    cases.iter().find(|case| case.name == name).context("no input has this name")?.stream()
}

/// Checks that every stream decodes to the digest in the manifest, and that every case has a stream.
pub(super) fn check_decoders(fixtures: &Path) -> Result<Tally> {
    let folder = folder(fixtures);
    let mut unlisted = files_below(&folder)?;
    let mut tally = manifests::check(&mut unlisted)?;
    ensure!(tally.skipped == 0, "a pinned stream's method is gone");
    for path in unlisted.iter().filter(|path| !path.ends_with(MANIFEST) && !path.ends_with(DIGESTS))
    {
        tally.record(path.display(), None.context("the manifest has no row for it"));
    }
    for case in cases().iter().filter(|case| !folder.join(case.file_name()).exists()) {
        tally.record(&case.name, None.context("no stream; run `cargo xtask verify --bless`"));
    }
    Ok(tally)
}

/// Checks what today's encoders make of the same inputs.
pub(super) fn check_encoders(fixtures: &Path) -> Result<Tally> {
    let cases = cases();
    let digests = Digests::open(folder(fixtures).join(DIGESTS))?;
    Ok(digests.check(names(&cases), |name| stream_named(&cases, name)))
}

/// Adds the streams and the digests that are missing.
pub(super) fn bless(fixtures: &Path) -> Result<()> {
    let folder = folder(fixtures);
    let cases = cases();
    let mut manifest = fs::read_to_string(folder.join(MANIFEST))?;
    for case in cases.iter().filter(|case| !folder.join(case.file_name()).exists()) {
        let file = case.file_name();
        ensure!(
            !manifest.lines().any(|row| row.split('\t').next() == Some(&file)),
            "refusing to bless: {file} is in the manifest, and must be restored"
        );
        let plain = (case.input)();
        fs::write(folder.join(&file), case.stream()?)?;
        manifest += &format!("{file}\t{}\t{}\tno\t{}\n", case.spec, plain.len(), sha256(&plain));
        fs::write(folder.join(MANIFEST), &manifest)?;
        println!("blessed {file}");
    }
    Digests::open(folder.join(DIGESTS))?.bless(names(&cases), |name| stream_named(&cases, name))
}

/// The first `len` bytes of `pieces`.
fn cut<T: Into<Vec<u8>>>(len: usize, pieces: impl Iterator<Item = T>) -> Vec<u8> {
    pieces.flat_map(Into::into).take(len).collect()
}
