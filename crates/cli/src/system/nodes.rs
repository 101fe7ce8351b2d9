//! The things beside regular files that a Unix folder may hold.

use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;
use std::time::UNIX_EPOCH;

use nix::fcntl::AT_FDCWD;
use nix::libc;
use nix::sys::stat::{Mode, UtimensatFlags, umask, utimensat};
use nix::sys::time::TimeSpec;
use tar::EntryType;

use crate::convert::attributes::Attributes;

/// A device's number and an inode's.
pub(crate) type FileId = (u64, u64);

/// Opens what was listed as a regular file. If it has since become a link or a FIFO, this neither follows it nor waits.
pub(crate) fn open_member(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(path)
}

/// What tells a file apart, if it has several hard links.
pub(crate) fn linked_id(metadata: &Metadata) -> Option<FileId> {
    (!metadata.is_dir() && metadata.nlink() > 1).then(|| (metadata.dev(), metadata.ino()))
}

/// The kind of a FIFO or a device.
pub(crate) fn special_kind(metadata: &Metadata) -> Option<EntryType> {
    match metadata.file_type() {
        kind if kind.is_fifo() => Some(EntryType::Fifo),
        kind if kind.is_char_device() => Some(EntryType::Char),
        kind if kind.is_block_device() => Some(EntryType::Block),
        _ => None,
    }
}

/// The major and the minor number of a device.
#[allow(clippy::unnecessary_cast, reason = "the types differ among systems")]
pub(crate) fn device(metadata: &Metadata) -> Option<(u32, u32)> {
    let number = metadata.rdev() as libc::dev_t;
    let is_device = matches!(special_kind(metadata), Some(EntryType::Char | EntryType::Block));
    is_device.then(|| (libc::major(number) as u32, libc::minor(number) as u32))
}

pub(crate) fn make_private_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().mode(0o700).create(path)
}

/// Gives a folder the mode that a new one would have.
#[allow(clippy::useless_conversion, reason = "the types differ among systems")]
pub(crate) fn give_usual_mode(path: &Path) -> io::Result<()> {
    /// A folder takes this bit from the one above it.
    const SET_GROUP: u32 = 0o2000;

    // The mask can be read only by setting it.
    let mask = umask(Mode::all());
    umask(mask);
    let inherited = path.metadata()?.mode() & SET_GROUP;
    fs::set_permissions(path, Permissions::from_mode(0o777 & !u32::from(mask.bits()) | inherited))
}

pub(crate) fn make_symlink(target: &Path, path: &Path, attributes: Attributes) -> io::Result<()> {
    std::os::unix::fs::symlink(target, path)?;
    // As for a file, the attributes are kept as far as they can be.
    _ = std::os::unix::fs::lchown(path, Some(attributes.user), Some(attributes.group));
    if let Some(time) = attributes.modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok()) {
        let time = TimeSpec::from_duration(time);
        _ = utimensat(AT_FDCWD, path, &time, &time, UtimensatFlags::NoFollowSymlink);
    }
    Ok(())
}

/// Makes a private FIFO, and opens it so that it can be given attributes.
pub(crate) fn make_fifo(path: &Path) -> io::Result<File> {
    nix::unistd::mkfifo(path, Mode::S_IRUSR | Mode::S_IWUSR)?;
    open_member(path)
}
