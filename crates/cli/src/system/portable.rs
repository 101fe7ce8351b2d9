//! The same services on Windows, where most of them have nothing to do.

use std::os::windows::io::AsHandle;
use std::{fs::File, fs::Metadata, io, path::Path};

use super::{Readiness, Standard};
use crate::convert::attributes::Attributes;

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

pub(crate) type FileId = std::convert::Infallible;

pub(crate) fn open_member(path: &Path) -> io::Result<File> {
    File::open(path)
}

pub(crate) fn linked_id(_metadata: &Metadata) -> Option<FileId> {
    None
}

pub(crate) fn special_kind(_metadata: &Metadata) -> Option<tar::EntryType> {
    None
}

pub(crate) fn device(_metadata: &Metadata) -> Option<(u32, u32)> {
    None
}

pub(crate) fn make_private_folder(path: &Path) -> io::Result<()> {
    std::fs::create_dir(path)
}

pub(crate) fn give_usual_mode(_path: &Path) -> io::Result<()> {
    Ok(())
}

pub(crate) fn make_symlink(target: &Path, path: &Path, _attributes: Attributes) -> io::Result<()> {
    std::os::windows::fs::symlink_file(target, path)
}

pub(crate) fn make_fifo(_path: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}
