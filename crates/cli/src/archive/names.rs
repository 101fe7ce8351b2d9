//! The names of members. They are bytes, with `/` between their components.

use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use glob::Pattern;

use crate::console::printable_bytes;
use crate::convert::naming::name_from_bytes;

/// The components of `name` that say something.
pub(super) fn components(name: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
    name.split(|&byte| byte == b'/').filter(|component| !matches!(*component, b"" | b"."))
}

/// The name for `path`, which as in tar has lost its root, and all up to its last `..`.
pub(super) fn of_path(path: &Path) -> Vec<u8> {
    let mut kept = Vec::new();
    for component in path.components() {
        match component {
            Component::Normal(part) => kept.push(part.as_encoded_bytes()),
            Component::CurDir => {}
            Component::Prefix(_) | Component::RootDir | Component::ParentDir => kept.clear(),
        }
    }
    kept.join(&b'/')
}

/// The relative path for `name`, which cannot lead upwards.
pub(super) fn to_path(name: &[u8]) -> Result<PathBuf> {
    let mut path = PathBuf::new();
    for component in components(name) {
        let part = name_from_bytes(component.into()).context("this system allows no such name")?;
        // On Windows, this also finds a drive or a backslash.
        let is_plain = Path::new(&part).file_name() == Some(&part);
        ensure!(is_plain, "{} leads out of the folder", printable_bytes(name));
        path.push(part);
    }
    Ok(path)
}

/// Whether `name` is `folder`, or lies below it.
pub(super) fn is_within(name: &[u8], folder: &[u8]) -> bool {
    let mut own = components(name);
    components(folder).all(|component| own.next() == Some(component))
}

/// Whether any run of the components of `name` matches one of `patterns`.
pub(super) fn is_excluded(name: &[u8], patterns: &[Pattern]) -> bool {
    /// No file system has a path so deep, and the work grows with the square of the depth.
    const MAX_DEPTH: usize = 256;

    patterns.iter().any(|pattern| {
        let parts: Vec<_> = components(name).take(MAX_DEPTH).map(String::from_utf8_lossy).collect();
        let matches = |start, end| pattern.matches(&parts[start..end].join("/"));
        (0..parts.len()).any(|start| (start + 1..=parts.len()).any(|end| matches(start, end)))
    })
}
