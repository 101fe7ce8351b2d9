//! `--train`, and reading the file of `-D`.

use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use frame::Dictionary;

use crate::args::Args;
use crate::console::{Console, Outcome, printable};
use crate::convert::output::{Durability, Output, Overwrite};
use crate::convert::sources;
use crate::input::Input;
use crate::usage::Usage;

/// zstd's defaults.
const DEFAULT_LEN: u64 = 110 << 10;
const DEFAULT_NAME: &str = "dictionary";
/// A longer file is surely no dictionary, and indexing it would take gigabytes.
const MAX_LEN: u64 = 64 << 20;
/// The most bytes of samples, in equal shares for the files. The trainer has no use for more.
const MAX_SAMPLES_LEN: u64 = 256 << 20;
/// The bytes of memory that a byte of the samples takes at worst, with its share of their lists and of the trainer's table.
const SAMPLE_COST: u64 = 64;
/// With fewer files, each line is a sample.
const MIN_FILES: usize = 8;

fn read_start(input: &Input, most: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.reader().take(most).read_to_end(&mut bytes).with_context(|| input.name.clone())?;
    Ok(bytes)
}

pub(crate) fn read(path: &Path) -> Result<Dictionary> {
    let input = Input::open(path)?;
    let bytes = read_start(&input, MAX_LEN + 1)?;
    ensure!(
        bytes.len() as u64 <= MAX_LEN,
        "{}: a dictionary has at most {} MiB",
        input.name,
        MAX_LEN >> 20
    );
    Ok(Dictionary::new(&bytes))
}

/// Fails if `path`, which is about to be deleted or overwritten, is the dictionary. What was compressed with it would be lost.
pub(crate) fn protect(args: &Args, path: &Path) -> Result<()> {
    let is_it = |dictionary| same_file::is_same_file(dictionary, path).unwrap_or(false);
    ensure!(
        !(path.is_file() && args.dictionary_path.as_ref().is_some_and(is_it)),
        "{}: is the dictionary; kept",
        printable(path)
    );
    Ok(())
}

pub(crate) fn train(args: &Args, console: &Console) -> Result<Outcome> {
    let len = args.maxdict.unwrap_or(DEFAULT_LEN);
    if len > MAX_LEN || args.block_size == Some(0) {
        return Err(Usage::error(format!(
            "--maxdict is at most {}M, and -B is above 0",
            MAX_LEN >> 20
        )));
    }
    let paths = sources::list(args)?;
    let share = MAX_SAMPLES_LEN.min(args.max_memory.map_or(u64::MAX, |bytes| bytes / SAMPLE_COST))
        / paths.len().max(1) as u64;
    let overwrite = if args.force { Overwrite::Allow } else { Overwrite::Refuse };
    let mut output = match args.output.as_deref().unwrap_or(Path::new(DEFAULT_NAME)) {
        path if args.stdout || path.as_os_str() == "-" => Output::stdout(None)?,
        path => Output::named(path, None, overwrite)?,
    };
    let files = paths
        .into_iter()
        .map(|path| read_start(&Input::open(&path?)?, share))
        .collect::<Result<Vec<_>>>()?;
    let samples: Vec<&[u8]> = match args.block_size {
        Some(size) => files
            .iter()
            .flat_map(|file| file.chunks(size.try_into().unwrap_or(usize::MAX)))
            .collect(),
        None if files.len() < MIN_FILES => {
            files.iter().flat_map(|file| file.split_inclusive(|&byte| byte == b'\n')).collect()
        }
        None => files.iter().map(Vec::as_slice).collect(),
    };
    let bytes = trainer::train(&samples, len as usize)?;
    let name = output.name().to_owned();
    output.write_all(&bytes).with_context(|| name.clone())?;
    output.commit(None, Durability::Cached)?;
    let id = Dictionary::new(&bytes).id();
    console.note(format!(
        "{name}: the dictionary {id:07x}, of {} bytes, from {} samples",
        bytes.len(),
        samples.len()
    ));
    Ok(Outcome::Success)
}
