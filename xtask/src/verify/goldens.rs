//! Frames that our own encoder wrote: they guard against change, and prove nothing else.
//!
//! `golden/NAME.N.pw` is the Nth frame ever blessed for a method or level. The encoder must
//! reproduce the newest, and the decoder must read them all.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use frame::{EncodeOptions, Level, methods};

use super::Tally;
use crate::project::{files_below, read};

/// The data of every golden file. It must never change.
const SOURCE: &str = "inputs/mixed.bin";

fn subjects() -> Result<Vec<(String, EncodeOptions)>> {
    let mut subjects = Vec::new();
    for method in methods() {
        // These do not shrink the source alone, and a stored block would not run their decoders.
        let tail = if method.is_transform() || method.name() == "rle-bits" { "+lzrw1" } else { "" };
        let pipeline = format!("{}{tail}", method.name()).parse()?;
        subjects.push((method.name().into(), EncodeOptions::new(pipeline)));
    }
    for level in Level::all() {
        subjects.push((format!("level-{}", level.number()), EncodeOptions::level(level)?));
    }
    Ok(subjects)
}

fn path(fixtures: &Path, name: &str, number: usize) -> PathBuf {
    fixtures.join(format!("golden/{name}.{number}.pw"))
}

fn newest_number(fixtures: &Path, name: &str) -> usize {
    (1..).take_while(|&number| path(fixtures, name, number).exists()).count()
}

fn check_decodes(file: &Path, plain: &[u8]) -> Result<()> {
    let coded = read(file)?;
    ensure!(frame::decompress(&coded, plain.len())? == plain, "it decodes to other data");
    ensure!(frame::summarize(&coded[..])?[0].coded_blocks > 0, "it has no coded block");
    Ok(())
}

fn check_encodes(fixtures: &Path, name: &str, coded: &[u8]) -> Result<()> {
    let number = newest_number(fixtures, name);
    ensure!(number > 0, "no golden file; run `cargo xtask verify --bless`");
    let same = read(&path(fixtures, name, number))? == coded;
    ensure!(
        same,
        "the encoder's output changed; if that is meant, run `cargo xtask verify --bless`"
    );
    Ok(())
}

pub(super) fn check(fixtures: &Path) -> Result<Tally> {
    let (plain, mut tally) = (read(&fixtures.join(SOURCE))?, Tally::default());
    for file in files_below(&fixtures.join("golden"))? {
        tally.record(file.display(), check_decodes(&file, &plain));
    }
    for (name, options) in subjects()? {
        let coded = frame::compress_with(&plain, &options)?;
        tally.record(&name, check_encodes(fixtures, &name, &coded));
    }
    Ok(tally)
}

/// Adds a file wherever the encoder's output is new. It never replaces or removes one.
pub(super) fn bless(fixtures: &Path) -> Result<()> {
    let plain = read(&fixtures.join(SOURCE))?;
    fs::create_dir_all(fixtures.join("golden"))?;
    for file in files_below(&fixtures.join("golden"))? {
        check_decodes(&file, &plain)
            .with_context(|| format!("refusing to bless: {} must still decode", file.display()))?;
    }
    for (name, options) in subjects()? {
        let coded = frame::compress_with(&plain, &options)?;
        if check_encodes(fixtures, &name, &coded).is_err() {
            let file = path(fixtures, &name, newest_number(fixtures, &name) + 1);
            fs::write(&file, coded)?;
            println!("blessed {}", file.display());
        }
    }
    Ok(())
}

#[test]
fn blessing_keeps_old_files_and_refuses_when_one_is_unreadable() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (fixtures, old) = (folder.path(), path(folder.path(), "lzrw1", 1));
    let plain = read(&crate::project::root().join("fixtures").join(SOURCE))?;
    fs::create_dir(fixtures.join("inputs")).and(fs::create_dir(fixtures.join("golden")))?;
    fs::write(fixtures.join(SOURCE), &plain)?;
    let earlier = frame::compress_with(&plain, &EncodeOptions::new("lzrw1:split=1K".parse()?))?;
    fs::write(&old, &earlier)?;
    assert!(check(fixtures)?.failures.iter().any(|failure| failure.contains("output changed")));

    bless(fixtures)?;
    assert_eq!((read(&old)?, check(fixtures)?.failures), (earlier.clone(), vec![]));
    fs::write(&old, &earlier[1..])?;
    assert!(bless(fixtures).unwrap_err().to_string().starts_with("refusing to bless"));
    Ok(())
}
