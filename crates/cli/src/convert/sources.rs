//! The files to work on: those named, and with `-r` those in the folders named.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use walkdir::WalkDir;

use super::naming::Naming;
use super::partial::Partial;
use crate::args::Args;
use crate::console::printable;
use crate::input;

/// The whole list is made first, so that no new output is taken for an input.
pub(crate) fn list(args: &Args) -> Result<Vec<Result<PathBuf>>> {
    let naming = Naming::from_args(args)?;
    let is_wanted = |path: &Path| match args.decodes() {
        true => naming.restored(path).is_some(),
        false => !naming.is_compressed(path),
    };
    let mut sources = Vec::new();
    for path in input::paths(&args.files) {
        if args.recursive && path.is_dir() && path.as_os_str() != "-" {
            sources
                .extend(regular_files(path).filter(|file| file.as_deref().map_or(true, is_wanted)));
        } else {
            sources.push(Ok(path.to_owned()));
        }
    }
    Ok(sources)
}

/// Links, devices and partial files below `folder` are passed over.
fn regular_files(folder: &Path) -> impl Iterator<Item = Result<PathBuf>> {
    WalkDir::new(folder).sort_by_file_name().into_iter().filter_map(|entry| match entry {
        Ok(entry) if !entry.file_type().is_file() || Partial::is_named(entry.file_name()) => None,
        Ok(entry) => Some(Ok(entry.into_path())),
        Err(error) => {
            let name = printable(error.path().unwrap_or(Path::new("")));
            Some(Err(anyhow!("{name}: {}", error.into_io_error()?)))
        }
    })
}
