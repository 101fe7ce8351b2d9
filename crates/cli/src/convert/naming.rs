//! The name of an output, from that of its input.

use std::io::Read;
use std::{fs::File, path::Path, path::PathBuf};

use anyhow::{Result, bail};
use frame::Foreign;

use super::Coding;

pub(super) fn output_path(input: &Path, file: &File, coding: &Coding) -> Result<PathBuf> {
    let suffixes = match coding.bare_pipeline().and_then(|pipeline| pipeline.stages().last()) {
        Some(stage) if stage.method().name() == "compress" => vec!["Z"],
        Some(stage) => vec![stage.method().name()],
        None => vec!["pw", "Z"],
    };
    if !coding.decodes() {
        return Ok(input.with_added_extension(suffixes[0]));
    }
    let suffix = input.extension().unwrap_or_default();
    if suffixes.iter().any(|known| suffix.eq_ignore_ascii_case(known)) {
        return Ok(input.with_extension(""));
    }
    // What the file is helps more than what it is not called.
    let mut start = Vec::new();
    file.take(Foreign::MAGIC_LEN as u64).read_to_end(&mut start)?;
    match Foreign::detect(&start) {
        Some(format) if format != Foreign::Compress => bail!(frame::Error::Foreign(format)),
        _ => bail!("the name does not end in .{}; use -o or -c", suffixes.join(" or .")),
    }
}
