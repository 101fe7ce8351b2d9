//! The files named on the command line.

use std::fs::{File, Metadata};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::console::printable;
use crate::system::{Patient, Standard};

/// An open file, or standard input.
#[derive(Debug)]
pub(crate) struct Input {
    pub(crate) file: File,
    /// `None` for standard input.
    pub(crate) path: Option<PathBuf>,
    pub(crate) name: String,
    pub(crate) metadata: Metadata,
}

/// The paths given, or `-` if there are none.
pub(crate) fn paths(files: &[PathBuf]) -> Vec<&Path> {
    if files.is_empty() {
        vec![Path::new("-")]
    } else {
        files.iter().map(PathBuf::as_path).collect()
    }
}

impl Input {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let path = (path.as_os_str() != "-").then(|| path.to_owned());
        let name = path.as_ref().map_or("standard input".into(), printable);
        let file = path.as_ref().map_or_else(|| Standard::Input.open(), File::open);
        let file = file.with_context(|| name.clone())?;
        let metadata = file.metadata().with_context(|| name.clone())?;
        ensure!(!metadata.is_dir(), "{name}: is a directory (try -a for an archive, or -r)");
        Ok(Self { file, path, name, metadata })
    }

    pub(crate) fn reader(&self) -> Patient<'_> {
        Patient(&self.file)
    }

    /// The length, if this is a regular file.
    pub(crate) fn len(&self) -> Option<u64> {
        self.metadata.is_file().then_some(self.metadata.len())
    }

    pub(crate) fn refuse_terminal(&self) -> Result<()> {
        ensure!(
            !self.file.is_terminal(),
            "will not read compressed data from a terminal; use -f to force"
        );
        Ok(())
    }
}
