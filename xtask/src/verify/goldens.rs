//! Frames that our own encoder wrote: they guard against change, and prove nothing else.
//!
//! `NAME.N.pw` is the Nth frame ever blessed for a method or level, in `golden/`, or for a value of
//! an option, in `golden-options/`. The encoder must reproduce the newest, and the decoder must
//! read them all.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use frame::{EncodeOptions, Level, Pipeline, methods};

use super::{Tally, option_values};
use crate::project::{files_below, read};

/// The data of every golden file. It must never change.
const SOURCE: &str = "inputs/mixed.bin";

/// Zeros after the options' data, so that even the most wasteful values shrink it.
const OPTIONS_PADDING: usize = 8 << 10;

/// A folder of golden files.
#[derive(Clone, Copy)]
enum Set {
    Defaults,
    Options,
}

/// What a golden file holds.
struct Subject {
    name: String,
    frame: Vec<u8>,
}

impl Set {
    const ALL: [Self; 2] = [Self::Defaults, Self::Options];

    fn folder(self, fixtures: &Path) -> PathBuf {
        fixtures.join(match self {
            Self::Defaults => "golden",
            Self::Options => "golden-options",
        })
    }

    fn plain(self, source: &[u8], pipeline: &Pipeline) -> Result<Vec<u8>> {
        match self {
            Self::Defaults => Ok(source.to_vec()),
            Self::Options => {
                option_values::within_alphabet(pipeline, &[source, &[0; OPTIONS_PADDING]].concat())
            }
        }
    }

    /// The frames that today's encoder writes.
    fn subjects(self, source: &[u8]) -> Result<Vec<Subject>> {
        let pipelines = match self {
            Self::Defaults => methods().map(|method| method.name().parse()).collect(),
            Self::Options => Ok(option_values::pipelines()?),
        };
        let mut subjects = Vec::new();
        for pipeline in pipelines? {
            let frame = self.coded_frame(&pipeline, &self.plain(source, &pipeline)?)?;
            // Windows allows no colon in a file's name.
            subjects.push(Subject { name: pipeline.to_string().replace(':', ","), frame });
        }
        if let Self::Defaults = self {
            for level in Level::all() {
                let frame = frame::compress_with(source, &EncodeOptions::level(level)?)?;
                subjects.push(Subject { name: format!("level-{}", level.number()), frame });
            }
        }
        Ok(subjects)
    }

    /// A stored block would not run the decoder, so a method that shrinks nothing gets a helper.
    fn coded_frame(self, pipeline: &Pipeline, plain: &[u8]) -> Result<Vec<u8>> {
        let helper = match self {
            Self::Defaults => "+lzrw1",
            Self::Options => "+ppm",
        };
        for tail in ["", helper] {
            let options = EncodeOptions::new(format!("{pipeline}{tail}").parse()?);
            let frame = frame::compress_with(plain, &options)?;
            if frame::summarize(&frame[..])?[0].coded_blocks > 0 {
                return Ok(frame);
            }
        }
        bail!("{pipeline} does not shrink the source")
    }

    fn check_decodes(self, file: &Path, source: &[u8]) -> Result<()> {
        let coded = read(file)?;
        let summary = frame::summarize(&coded[..])?.remove(0);
        let plain = self.plain(source, &summary.pipeline)?;
        ensure!(frame::decompress(&coded, plain.len())? == plain, "it decodes to other data");
        ensure!(summary.coded_blocks > 0, "it has no coded block");
        Ok(())
    }
}

impl Subject {
    fn path(&self, folder: &Path, number: usize) -> PathBuf {
        folder.join(format!("{}.{number}.pw", self.name))
    }

    fn newest_number(&self, folder: &Path) -> usize {
        (1..).take_while(|&number| self.path(folder, number).exists()).count()
    }

    fn check_is_newest(&self, folder: &Path) -> Result<()> {
        let number = self.newest_number(folder);
        ensure!(number > 0, "no golden file; run `cargo xtask verify --bless`");
        ensure!(
            read(&self.path(folder, number))? == self.frame,
            "the encoder's output changed; if that is meant, run `cargo xtask verify --bless`"
        );
        Ok(())
    }
}

pub(super) fn check(fixtures: &Path) -> Result<Tally> {
    let mut tally = Tally::default();
    Set::ALL.into_iter().try_for_each(|set| check_set(fixtures, set, &mut tally))?;
    Ok(tally)
}

fn check_set(fixtures: &Path, set: Set, tally: &mut Tally) -> Result<()> {
    let source = read(&fixtures.join(SOURCE))?;
    let folder = set.folder(fixtures);
    for file in files_below(&folder)? {
        tally.record(file.display(), set.check_decodes(&file, &source));
    }
    for subject in set.subjects(&source)? {
        tally.record(&subject.name, subject.check_is_newest(&folder));
    }
    Ok(())
}

/// Adds a file wherever the encoder's output is new. It never replaces or removes one.
pub(super) fn bless(fixtures: &Path) -> Result<()> {
    Set::ALL.into_iter().try_for_each(|set| bless_set(fixtures, set))
}

fn bless_set(fixtures: &Path, set: Set) -> Result<()> {
    let source = read(&fixtures.join(SOURCE))?;
    let folder = set.folder(fixtures);
    fs::create_dir_all(&folder)?;
    for file in files_below(&folder)? {
        set.check_decodes(&file, &source)
            .with_context(|| format!("refusing to bless: {} must still decode", file.display()))?;
    }
    for subject in set.subjects(&source)? {
        if subject.check_is_newest(&folder).is_err() {
            let file = subject.path(&folder, subject.newest_number(&folder) + 1);
            fs::write(&file, subject.frame)?;
            println!("blessed {}", file.display());
        }
    }
    Ok(())
}

#[test]
fn blessing_keeps_old_files_and_refuses_when_one_is_unreadable() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let fixtures = folder.path();
    let failures = || {
        let mut tally = Tally::default();
        check_set(fixtures, Set::Defaults, &mut tally).map(|()| tally.failures)
    };
    let plain = read(&crate::project::root().join("fixtures").join(SOURCE))?;
    fs::create_dir(fixtures.join("inputs")).and(fs::create_dir(fixtures.join("golden")))?;
    fs::write(fixtures.join(SOURCE), &plain)?;
    let old = fixtures.join("golden/lzrw1.1.pw");
    let earlier = frame::compress_with(&plain, &EncodeOptions::new("lzrw1:split=1K".parse()?))?;
    fs::write(&old, &earlier)?;
    assert!(failures()?.iter().any(|failure| failure.contains("output changed")));

    bless_set(fixtures, Set::Defaults)?;
    assert_eq!(read(&old)?, earlier);
    assert_eq!(failures()?, [""; 0]);
    fs::write(&old, &earlier[1..])?;
    let refusal = bless_set(fixtures, Set::Defaults).unwrap_err();
    assert!(refusal.to_string().starts_with("refusing to bless"));
    Ok(())
}
