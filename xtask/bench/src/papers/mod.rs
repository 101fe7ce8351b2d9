//! `docs/papers.md`: published results beside ours.

mod classic;
mod experiment;
mod weighted_tables;
#[path = "../../../src/verify/williams.rs"]
mod williams;

use std::{fs, path::Path, path::PathBuf};

use anyhow::{Context, Result};

use crate::{Bench, harness::machine};

/// The files below a folder, and in a `calgary` beside it.
struct Corpus(Vec<PathBuf>);

impl Corpus {
    fn new(folder: &Path) -> Self {
        let mut pending = vec![folder.join("../calgary"), folder.to_owned()];
        let mut files = Vec::new();
        while let Some(path) = pending.pop() {
            match fs::read_dir(&path) {
                Ok(entries) => pending.extend(entries.flatten().map(|entry| entry.path())),
                Err(_) => files.push(path),
            }
        }
        Self(files)
    }

    fn read(&self, name: &str) -> Result<Vec<u8>> {
        let path = self.0.iter().find(|path| path.ends_with(name));
        Ok(fs::read(path.with_context(|| format!("the corpus has no file named {name}"))?)?)
    }
}

fn size(spec: &str, data: &[u8]) -> Result<usize> {
    Ok(spec.parse::<frame::Pipeline>()?.codec().compress(data)?.len())
}

pub fn write(page: &mut Bench, corpus: &Path, docs: &Path) -> Result<()> {
    let corpus = Corpus::new(corpus);
    page.text(&format!(
        "# The papers, reproduced\n\nWritten by `cargo xtask reproduce --corpus DIR`, where `DIR` holds \
         [the benchmark files](benchmarks/README.md).\nSizes are exact. Times are from: {}.\n\n\
         The reference values of the first two tables are *published*: they stand in the papers. Those of the\n\
         weighted paper's example and selected positions are *recomputed* from its definitions, in real arithmetic.",
        machine()
    ));
    classic::witten_neal_cleary(page, &corpus)?;
    classic::williams(page, &corpus)?;
    weighted_tables::example(page)?;
    weighted_tables::letter_frequencies(page, &corpus)?;
    let plots = experiment::run(page, &corpus)?;
    fs::create_dir_all(docs.join("papers"))?;
    plots.into_iter().try_for_each(|(path, svg)| fs::write(docs.join(path), svg))?;
    Ok(fs::write(docs.join("papers.md"), page.page())?)
}
