//! Listing what goes into an archive.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use same_file::Handle;
use walkdir::WalkDir;

use super::names;
use crate::args::Args;
use crate::console::{Console, Outcome, printable};

pub(super) struct Entry {
    pub(super) path: PathBuf,
    pub(super) name: Vec<u8>,
    /// The length of a regular file, when it was listed.
    pub(super) size: Option<u64>,
}

/// All below the paths of `args`, with each folder before what it holds, and names in the order of their bytes. What cannot be
/// read is reported and passed over, and so is the file at `own_path`, which the archive replaces.
pub(super) fn list(
    args: &Args,
    own_path: &Path,
    console: &Console,
) -> Result<(Vec<Entry>, Outcome)> {
    // A mistyped path is better refused than left out of a backup.
    for path in &args.files {
        path.symlink_metadata().with_context(|| printable(path))?;
    }
    let own = own_path.metadata().ok().filter(std::fs::Metadata::is_file);
    let own = own.and_then(|own| Some((own.len(), Handle::from_path(own_path).ok()?)));
    let is_own = |entry: &Entry| {
        own.as_ref().is_some_and(|(len, own)| {
            entry.size == Some(*len)
                && Handle::from_path(&entry.path).is_ok_and(|file| file == *own)
        })
    };
    for path in &args.files {
        let size = path.metadata().ok().map(|metadata| metadata.len());
        let entry = Entry { path: path.clone(), name: Vec::new(), size };
        ensure!(!is_own(&entry), "{}: is the input itself", printable(own_path));
    }
    let walks = args.files.iter().flat_map(|root| {
        let walk = WalkDir::new(root).follow_root_links(false).sort_by_file_name().into_iter();
        walk.filter_entry(|found| !names::is_excluded(&names::of_path(found.path()), &args.exclude))
    });
    let mut entries = Vec::new();
    let mut seen = HashMap::new();
    let outcome = console.each(walks, |found| {
        let listed = found.and_then(|found| Ok((found.metadata()?, found.into_path())));
        let (metadata, path) = listed.map_err(|error| {
            let name = printable(error.path().unwrap_or(Path::new("")));
            anyhow!(
                "{name}: {}",
                error.io_error().map_or_else(|| error.to_string(), ToString::to_string)
            )
        })?;
        let size = metadata.is_file().then_some(metadata.len());
        let entry = Entry { name: names::of_path(&path), path, size };
        // Only several paths can overlap.
        let earlier = (args.files.len() > 1)
            .then(|| seen.insert(entry.name.clone(), entry.path.clone()))
            .flatten();
        match earlier {
            _ if is_own(&entry) => {}
            None => entries.push(entry),
            Some(other) => {
                let is_same = other == entry.path
                    || other
                        .canonicalize()
                        .is_ok_and(|other| entry.path.canonicalize().is_ok_and(|own| own == other));
                let is_folder =
                    |path: &Path| path.symlink_metadata().is_ok_and(|found| found.is_dir());
                ensure!(
                    is_same || (is_folder(&other) && is_folder(&entry.path)),
                    "{}: left out, since {} has its name in the archive",
                    printable(&entry.path),
                    printable(&other)
                );
            }
        }
        Ok(())
    });
    Ok((entries, outcome))
}
