//! The order of an archive's members.
//!
//! Small files share more with their neighbours in a folder than with others of their suffix, so they keep the order of the tree.
//! Large and compressed files follow, by kind and name. Versions of one file stand together. Folders and symbolic links come last,
//! because tar gives a folder its time and mode as soon as it has left it.

use std::collections::HashMap;
use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{Read, Seek, SeekFrom};

use super::names::components;
use super::tree::Entry;

/// From this size on, a file gets a model of its own kind, and gains little from its neighbours.
const LARGE: u64 = 256 << 10;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Small,
    /// These two have the suffix.
    Large(Vec<u8>),
    Compressed(Vec<u8>),
}

/// Sorts `entries`, which are in the order of the tree.
pub(super) fn sort(entries: Vec<Entry>) -> Vec<Entry> {
    let (files, others): (Vec<_>, Vec<_>) =
        entries.into_iter().partition(|entry| entry.size.is_some());
    let kinds = kinds(&files);
    let mut first_of_name = HashMap::new();
    let key = |first: usize| match &kinds[first] {
        Kind::Small => (Kind::Small, first),
        kind => {
            let name = components(&files[first].name).next_back();
            (kind.clone(), *first_of_name.entry(name).or_insert(first))
        }
    };
    let keys: Vec<_> = first_versions(&files).into_iter().map(key).collect();
    let mut keyed: Vec<_> = keys.into_iter().zip(files).collect();
    keyed.sort_by(|(first, _), (second, _)| first.cmp(second));
    keyed.into_iter().map(|(_, file)| file).chain(others).collect()
}

/// The suffix of a file's name in lower case, without a version such as that of `libc.so.6`.
fn suffix(file: &Entry) -> Vec<u8> {
    let name = components(&file.name).next_back().unwrap_or_default();
    let parts = name.split(|&byte| byte == b'.').skip(1);
    parts
        .filter(|part| !part.iter().all(u8::is_ascii_digit))
        .last()
        .unwrap_or_default()
        .to_ascii_lowercase()
}

fn kinds(files: &[Entry]) -> Vec<Kind> {
    let mut largest = HashMap::new();
    for file in files {
        let known = largest.entry(suffix(file)).or_insert(file);
        if file.size > known.size {
            *known = file;
        }
    }
    // One file speaks for its suffix, so that few are read twice.
    largest.retain(|suffix, file| !suffix.is_empty() && looks_compressed(file).unwrap_or(false));
    let kind = |file: &Entry| match suffix(file) {
        suffix if largest.contains_key(&suffix) => Kind::Compressed(suffix),
        suffix if file.size >= Some(LARGE) => Kind::Large(suffix),
        _ => Kind::Small,
    };
    files.iter().map(kind).collect()
}

fn looks_compressed(file: &Entry) -> Option<bool> {
    const PROBE_LEN: usize = 512;
    /// So many random bytes would have 221 values, and text has fewer than 100.
    const MIN_VALUES: usize = 176;

    let mut probe = vec![0; PROBE_LEN];
    let middle = file.size?.checked_sub(PROBE_LEN as u64)? / 2;
    let mut reader: File = crate::system::open_member(&file.path).ok()?;
    reader.seek(SeekFrom::Start(middle)).and_then(|_| reader.read_exact(&mut probe)).ok()?;
    probe.sort_unstable();
    probe.dedup();
    Some(probe.len() >= MIN_VALUES)
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// For each folder above a file: a key for that folder, and one for the file's name with the folder's left out.
fn places(file: &Entry) -> impl Iterator<Item = (u64, u64)> {
    let name = &file.name;
    let mut start = 0;
    (0..name.len()).filter(|&at| name[at] == b'/').map(move |end| {
        let before = &name[..std::mem::replace(&mut start, end + 1)];
        (hash(&name[..end]), hash((before, &name[end..])))
    })
}

/// For each file, the index of its first version. A folder is a version of the earlier ones beside it, if enough of its files
/// have the same path and size in one of them. Folders that only have the same names, such as translations, are left apart.
fn first_versions(files: &[Entry]) -> Vec<usize> {
    /// At least one file in so many must be unchanged.
    const ONE_IN: usize = 4;

    #[derive(Default)]
    struct Votes {
        files: usize,
        unchanged: usize,
    }

    let mut folders = HashMap::<u64, Votes>::new();
    let mut sizes = std::collections::HashSet::new();
    for file in files.iter().filter(|file| file.size > Some(0)) {
        for (folder, rest) in places(file) {
            let votes = folders.entry(folder).or_default();
            votes.files += 1;
            votes.unchanged += usize::from(!sizes.insert(hash((rest, file.size))));
        }
    }
    drop(sizes);
    let is_version =
        |folder| folders.get(&folder).is_some_and(|votes| votes.unchanged * ONE_IN >= votes.files);
    let mut firsts = HashMap::new();
    let first_version = |(index, file)| {
        let earlier = places(file).filter(|&(folder, _)| is_version(folder));
        let first =
            earlier.filter_map(|(_, rest)| firsts.get(&rest).copied()).min().unwrap_or(index);
        places(file).for_each(|(_, rest)| _ = firsts.entry(rest).or_insert(first));
        first
    };
    files.iter().enumerate().map(first_version).collect()
}
