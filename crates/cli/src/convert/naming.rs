//! The name of an output, from that of its input.

use std::ffi::OsString;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use frame::Foreign;

use super::formats::{self, FileFormat};
use crate::args::Args;
use crate::input::Input;

/// What a compressed file's name ends with, and what the plain file's has in its place.
struct Suffix {
    coded: String,
    plain: &'static str,
}

/// The suffixes of compressed files. New files get the first.
pub(super) struct Naming(Vec<Suffix>);

impl Naming {
    /// The suffix of `-S`, and then those of the bare stream, or of frames and other programs' files.
    pub(super) fn from_args(args: &Args) -> Result<Self> {
        let bare = args.pipeline()?.filter(|_| args.raw);
        let custom = args.suffix.as_deref();
        let suffix = |&(coded, plain): &(&str, _)| Suffix { coded: coded.into(), plain };
        let mut suffixes: Vec<_> = custom.map(|custom| suffix(&(custom, ""))).into_iter().collect();
        if let Some(bare) = &bare {
            let format = FileFormat::written_by(bare);
            // With stages before it, a format's usual readers would give other bytes than the file's.
            if let Some(last) =
                bare.stages().last().filter(|_| format.is_none_or(|format| !format.is(bare)))
            {
                suffixes.push(suffix(&(&format!(".{}", last.method().name()), "")));
            }
            suffixes.extend(format.into_iter().flat_map(|format| format.suffixes).map(suffix));
        } else {
            let others = formats::ALL.iter().flat_map(|format| format.suffixes);
            suffixes.extend([&(".pw", "")].into_iter().chain(others).map(suffix));
        }
        Ok(Self(suffixes))
    }

    pub(super) fn suffix(&self) -> &str {
        &self.0[0].coded
    }

    /// Whether `path` has the suffix that new files get.
    pub(super) fn is_compressed(&self, path: &Path) -> bool {
        self.0[0].removed_from(path).is_some()
    }

    pub(super) fn compressed(&self, plain: &Path) -> PathBuf {
        let mut name = plain.as_os_str().to_owned();
        name.push(self.suffix());
        name.into()
    }

    /// The plain file's name, if `coded` has a known suffix.
    pub(super) fn restored(&self, coded: &Path) -> Option<PathBuf> {
        self.0.iter().find_map(|suffix| suffix.removed_from(coded))
    }

    /// The plain file's name for an input that has no known suffix. As in bzip2, that is its own and `.out`, but only
    /// if it holds another program's format that we read.
    pub(super) fn by_content(&self, input: &Input, path: &Path) -> Result<PathBuf> {
        let mut start = Vec::new();
        input.reader().take(Foreign::MAGIC_LEN as u64).read_to_end(&mut start)?;
        match (FileFormat::detect(&start), Foreign::detect(&start)) {
            (Some(_), _) if (&input.file).rewind().is_ok() => Ok(path.with_added_extension("out")),
            // What the file is helps more than what it is not called.
            (None, Some(format)) => bail!(frame::Error::Foreign(format)),
            _ => bail!(
                "the name does not end in {} or another known suffix; use -o or -c",
                self.suffix()
            ),
        }
    }
}

impl Suffix {
    /// `path` with the plain ending in place of the coded one, whose letter case is ignored.
    fn removed_from(&self, path: &Path) -> Option<PathBuf> {
        let name = path.file_name()?.as_encoded_bytes();
        let (stem, end) = name.split_at_checked(name.len().checked_sub(self.coded.len())?)?;
        if stem.is_empty() || !end.eq_ignore_ascii_case(self.coded.as_bytes()) {
            return None;
        }
        Some(path.with_file_name(name_from_bytes([stem, self.plain.as_bytes()].concat())?))
    }
}

/// The name that has these bytes, if this system allows it.
pub(crate) fn name_from_bytes(bytes: Vec<u8>) -> Option<OsString> {
    cfg_select! {
        unix => Some(std::os::unix::ffi::OsStringExt::from_vec(bytes)),
        _ => String::from_utf8(bytes).ok().map(OsString::from),
    }
}
