//! Runs families of benchmarks, prints their tables, and with `--write` saves them in `docs/`.
// A build for one family leaves parts of the harness unused.
#![cfg_attr(not(all(feature = "levels", feature = "methods", feature = "press")), allow(dead_code))]

mod contender;
mod families;
mod harness;
mod meter;
mod papers;
mod plot;
mod versions;

use std::{fs, path::Path, path::PathBuf};

use anyhow::{Context, Result};
use lexopt::prelude::*;

use contender::Contender;
use harness::{Bench, File};
use meter::Clock;

fn main() -> Result<()> {
    let mut bench = Bench::default();
    let mut corpus = None;
    let mut mixed = None;
    let mut max_len = usize::MAX;
    let mut write = false;
    let mut papers = false;
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("corpus") => corpus = Some(PathBuf::from(parser.value()?)),
            Long("mixed") => mixed = Some(PathBuf::from(parser.value()?)),
            Long("packed") => {
                bench.packed = File::read_all(parser.value()?.as_ref(), usize::MAX)?.leak()
            }
            Long("other") => {
                bench.other = File::read_all(parser.value()?.as_ref(), usize::MAX)?.leak()
            }
            Long("backups") => {
                let data = fs::read(parser.value()?)?;
                bench.backups =
                    Some(Box::leak(Box::new(File { name: "backups.tar".into(), data })));
            }
            Long("runs") => bench.runs = parser.value()?.parse::<usize>()?.max(1),
            Long("only") => bench.only = parser.value()?.string()?,
            Long("cpu-time") => bench.clock = Clock::Cpu,
            Long("papers") => papers = true,
            Long("write") => write = true,
            Long("bytes") => {
                let size = frame::parse_size(&parser.value()?.string()?);
                max_len = size.context("--bytes takes a size")?.try_into()?;
            }
            _ => return Err(argument.unexpected().into()),
        }
    }
    let corpus = corpus.context("--corpus DIR is required")?;
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    if papers {
        return papers::write(&mut bench, &corpus, &docs);
    }
    let mut files = File::read_all(&corpus, max_len)?;
    let calgary = corpus.join("../calgary");
    let calgary = if calgary.is_dir() { File::read_all(&calgary, max_len)? } else { Vec::new() };
    let large_len = files.len();
    files.extend(
        mixed.map(|folder| File::read_all(&folder, max_len)).transpose()?.into_iter().flatten(),
    );
    bench.both = files.leak();
    (bench.files, bench.mixed) = bench.both.split_at(large_len);
    bench.calgary = calgary.leak();

    for (name, run, peers) in families::ALL {
        bench.begin(name, peers);
        run(&mut bench).with_context(|| format!("family {name}"))?;
        if write {
            let folder = docs.join("benchmarks");
            fs::create_dir_all(&folder)?;
            fs::write(folder.join(format!("{name}.md")), bench.page())?;
            bench
                .figures
                .drain(..)
                .try_for_each(|(name, svg)| fs::write(folder.join(name), svg))?;
        }
    }
    Ok(())
}
