//! Checks every method in the table against fixtures, golden files and outside streams.

mod digests;
mod goldens;
mod long_streams;
mod manifests;
mod method_page;
mod option_values;
mod pinned;
mod published;
mod round_trips;
mod williams;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Result, ensure};
use frame::Threads;
use lexopt::prelude::*;

use crate::project::{files_below, root};
use round_trips::Share;

/// The outcomes of one kind of check. A failure does not stop the others.
#[derive(Default)]
struct Tally {
    passed: usize,
    skipped: usize,
    failures: Vec<String>,
}

impl Tally {
    /// Runs `check` on each of `items`, on all cores.
    fn in_parallel<T: Sync>(items: &[T], check: impl Fn(&T, &mut Self) + Sync) -> Self {
        let total = Mutex::new(Self::default());
        let add = |item| {
            let mut own = Self::default();
            check(item, &mut own);
            let mut total = total.lock().expect("no check panics");
            total.passed += own.passed;
            total.skipped += own.skipped;
            total.failures.append(&mut own.failures);
            Ok(())
        };
        Threads::available().try_for_each(items.iter(), add).expect("failures go in the tally");
        total.into_inner().expect("no check panics")
    }

    fn record(&mut self, what: impl std::fmt::Display, outcome: Result<()>) {
        match outcome {
            Ok(()) => self.passed += 1,
            Err(error) => self.failures.push(format!("{what}: {error:#}")),
        }
    }

    /// Prints the counts, and returns the number of failures.
    fn report(self, kind: &str) -> usize {
        self.failures.iter().for_each(|failure| println!("FAILED {failure}"));
        let failed = self.failures.len();
        let skipped = self.skipped;
        println!("{kind}: {} checked, {failed} failed, {skipped} skipped", self.passed + failed);
        failed
    }
}

pub(crate) fn run(mut arguments: lexopt::Parser) -> Result<()> {
    let fixtures = root().join("fixtures");
    let mut corpora = Vec::new();
    let mut with_fixtures = true;
    let mut share = Share::All;
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("corpus") => corpora.push(PathBuf::from(arguments.value()?)),
            Long("quick") => share = Share::Rotating,
            Long("no-fixtures") => with_fixtures = false,
            Long("bless") => {
                goldens::bless(&fixtures)?;
                long_streams::bless(&fixtures)?;
                pinned::bless(&fixtures)?;
                method_page::bless()?;
            }
            _ => return Err(argument.unexpected().into()),
        }
    }
    ensure!(with_fixtures || !corpora.is_empty(), "--no-fixtures needs a --corpus to check");
    let mut failed = 0;
    for corpus in corpora {
        failed += check_corpus(&corpus, share)?;
    }
    if with_fixtures {
        failed += check_fixtures(&fixtures)?;
    }
    ensure!(failed == 0, "{failed} checks failed");
    Ok(())
}

fn check_fixtures(fixtures: &Path) -> Result<usize> {
    let inputs = files_below(&fixtures.join("inputs"))?;
    Ok(check_goldens(fixtures)?
        + round_trips::check(&inputs, Share::All).report("fixture round trips")
        + long_streams::check(fixtures)?.report("long streams")
        + pinned::check_decoders(fixtures)?.report("pinned streams")
        + pinned::check_encoders(fixtures)?.report("digests of pinned inputs"))
}

fn check_goldens(fixtures: &Path) -> Result<usize> {
    let mut goldens = goldens::check(fixtures)?;
    goldens.record("docs/methods.md", method_page::check());
    Ok(goldens.report("golden files"))
}

fn check_corpus(folder: &Path, share: Share) -> Result<usize> {
    let mut files = files_below(folder)?;
    ensure!(!files.is_empty(), "{} holds no file", folder.display());
    let streams = manifests::check(&mut files)?.report("manifest rows");
    let published = published::check(&files)?.report("published results");
    Ok(streams + published + round_trips::check(&files, share).report("corpus round trips"))
}

#[test]
fn the_golden_files_verify() {
    assert_eq!(check_goldens(&root().join("fixtures")).unwrap(), 0);
}
