//! Every method in the table, with its default options.

use anyhow::Result;

use crate::{Bench, Contender, File};

/// Enough of each file to leave the caches, and little enough for the slowest methods.
const SAMPLE: usize = 1 << 20;

pub fn run(bench: &mut Bench) -> Result<()> {
    let sample = |file: &File| File {
        name: file.name.clone(),
        data: file.data[..file.data.len().min(SAMPLE)].to_vec(),
    };
    let files: Vec<_> = bench.files.iter().map(sample).collect();
    let contenders = frame::methods().map(|method| Contender::method(method.name()));
    bench.compare("The first MiB of each file", &files, contenders.collect::<Result<_>>()?)
}
