//! Other programs' files that `press` reads with no flag, and writes under their own suffixes.

use std::path::Path;

use anyhow::Result;
use codec::Salvage;
use frame::{Foreign, Pipeline};

/// Passes on what is intact in a whole damaged file.
pub(super) type Recovery = fn(&[u8], &mut dyn FnMut(Salvage<'_>) -> Result<()>) -> Result<()>;

#[derive(Debug)]
pub(crate) struct FileFormat {
    /// Without a magic number, a file is known by its suffix.
    magic: Option<Foreign>,
    pub(crate) method: &'static str,
    /// What a file's name ends with, and what the plain file's has in its place. New files get the first.
    pub(super) suffixes: &'static [(&'static str, &'static str)],
    /// Without one, a recovery stops at the first fault.
    pub(super) recovery: Option<Recovery>,
}

pub(super) const ALL: &[FileFormat] = &[
    FileFormat {
        magic: Some(Foreign::Gzip),
        method: "gzip",
        suffixes: &[(".gz", ""), (".tgz", ".tar")],
        recovery: Some(|damaged, take| deflate::gzip::recover(damaged, take)),
    },
    FileFormat {
        magic: Some(Foreign::Bzip2),
        method: "bzip2",
        suffixes: &[(".bz2", ""), (".tbz2", ".tar"), (".tbz", ".tar")],
        recovery: Some(|damaged, take| bz2::recover(damaged, take)),
    },
    FileFormat {
        magic: Some(Foreign::Compress),
        method: "compress",
        suffixes: &[(".Z", ""), (".taz", ".tar")],
        recovery: None,
    },
    FileFormat {
        magic: None,
        method: "zlib",
        suffixes: &[(".zlib", ""), (".zz", "")],
        recovery: None,
    },
];

impl FileFormat {
    /// The format of a file that starts so.
    pub(crate) fn detect(start: &[u8]) -> Option<&'static Self> {
        let magic = Foreign::detect(start)?;
        ALL.iter().find(|format| format.magic == Some(magic))
    }

    /// The same for a file that may also be known by its `path`, if it starts like no other format.
    pub(crate) fn detect_named(start: &[u8], path: Option<&Path>) -> Option<&'static Self> {
        if Foreign::detect(start).is_some() || start.starts_with(&frame::MAGIC) {
            return Self::detect(start);
        }
        let extension = path?.extension()?;
        ALL.iter().filter(|format| format.magic.is_none()).find(|format| {
            format.suffixes.iter().any(|(suffix, _)| extension.eq_ignore_ascii_case(&suffix[1..]))
        })
    }

    /// Whether its method takes `start` for the start of a stream.
    pub(super) fn accepts(&self, start: &[u8]) -> bool {
        /// As long as a header of zlib.
        const CHECKED_LEN: usize = 2;

        let is_refused = |pipeline: Pipeline| {
            let outcome = pipeline.codec().decompress(&start[..start.len().min(CHECKED_LEN)], 0);
            start.len() < CHECKED_LEN || matches!(outcome, Err(codec::Error::Corrupt { .. }))
        };
        self.magic.is_some() || !self.method.parse().is_ok_and(is_refused)
    }

    /// The format of the files that `pipeline` writes as bare streams.
    pub(super) fn written_by(pipeline: &Pipeline) -> Option<&'static Self> {
        ALL.iter().find(|format| {
            pipeline.stages().last().is_some_and(|stage| stage.method().name() == format.method)
        })
    }

    /// Whether `pipeline` is just this format's method.
    pub(super) fn is(&self, pipeline: &Pipeline) -> bool {
        matches!(pipeline.stages(), [only] if only.method().name() == self.method)
    }
}
