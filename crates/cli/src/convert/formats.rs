//! Other programs' files that `press` reads with no flag, and writes under their own suffixes.

use anyhow::Result;
use codec::Salvage;
use frame::{Foreign, Pipeline};

/// Passes on what is intact in a whole damaged file.
pub(super) type Recovery = fn(&[u8], &mut dyn FnMut(Salvage<'_>) -> Result<()>) -> Result<()>;

#[derive(Debug)]
pub(crate) struct FileFormat {
    magic: Foreign,
    pub(crate) method: &'static str,
    /// What a file's name ends with, and what the plain file's has in its place. New files get the first.
    pub(super) suffixes: &'static [(&'static str, &'static str)],
    /// Without one, a recovery stops at the first fault.
    pub(super) recovery: Option<Recovery>,
}

pub(super) const ALL: &[FileFormat] = &[
    FileFormat {
        magic: Foreign::Gzip,
        method: "gzip",
        suffixes: &[(".gz", ""), (".tgz", ".tar")],
        recovery: Some(|damaged, take| deflate::gzip::recover(damaged, take)),
    },
    FileFormat {
        magic: Foreign::Bzip2,
        method: "bzip2",
        suffixes: &[(".bz2", ""), (".tbz2", ".tar"), (".tbz", ".tar")],
        recovery: Some(|damaged, take| bz2::recover(damaged, take)),
    },
    FileFormat {
        magic: Foreign::Compress,
        method: "compress",
        suffixes: &[(".Z", ""), (".taz", ".tar")],
        recovery: None,
    },
];

impl FileFormat {
    /// The format of a file that starts so.
    pub(crate) fn detect(start: &[u8]) -> Option<&'static Self> {
        ALL.iter().find(|format| Foreign::detect(start) == Some(format.magic))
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
