//! The same services on Windows, where most of them have nothing to do.

use std::os::windows::io::AsHandle;
use std::{fs::File, io, path::Path};

use super::{Readiness, Standard};

impl Standard {
    /// The stream as a file, without the line buffer that would scan every byte.
    pub(crate) fn open(self) -> io::Result<File> {
        let handle = match self {
            Self::Input => io::stdin().as_handle().try_clone_to_owned(),
            Self::Output => io::stdout().as_handle().try_clone_to_owned(),
        };
        handle.map(File::from)
    }
}

pub(crate) fn inherited(_path: &Path) -> Option<io::Result<File>> {
    None
}

pub(crate) fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

pub(super) fn wait(_file: &File, _readiness: Readiness) -> io::Result<()> {
    std::thread::sleep(std::time::Duration::from_millis(1));
    Ok(())
}

pub(crate) fn spare_memory(_is_limited: bool) {}

pub(crate) fn handle_signals() {}

pub(crate) fn remove_on_signal(_path: Option<&Path>) {}
