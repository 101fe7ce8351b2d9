//! Descriptors and the allocator on Unix.
#![allow(unsafe_code)]

use std::os::fd::{AsFd, BorrowedFd, RawFd};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{fs::File, io, path::Path};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::{errno::Errno, libc};

use super::{Readiness, Standard};

/// Whether standard input, and standard output, was closed when the process started.
static WAS_CLOSED: [AtomicBool; 2] = [const { AtomicBool::new(false) }; 2];

/// Runs before Rust's runtime, which opens `/dev/null` in place of a closed standard stream and so
/// would let data vanish with no error.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static NOTE_CLOSED_STREAMS: extern "C" fn() = {
    extern "C" fn note() {
        (0..).zip(&WAS_CLOSED).for_each(|(number, closed)| closed.store(!is_open(number), Relaxed));
    }
    note
};

fn is_open(descriptor: RawFd) -> bool {
    // SAFETY: `F_GETFD` takes no pointer and changes nothing, whatever the number.
    unsafe { libc::fcntl(descriptor, libc::F_GETFD) != -1 }
}

/// A copy of a descriptor that the process was started with, which shares its offset.
fn duplicate(descriptor: RawFd) -> io::Result<File> {
    let was_closed = WAS_CLOSED.get(descriptor as usize).is_some_and(|closed| closed.load(Relaxed));
    if was_closed || !is_open(descriptor) {
        return Err(Errno::EBADF.into());
    }
    // SAFETY: it is open, and only this thread closes files, so it stays open for this one call.
    unsafe { BorrowedFd::borrow_raw(descriptor) }.try_clone_to_owned().map(File::from)
}

impl Standard {
    /// The stream as a file, without the line buffer that would scan every byte.
    pub(crate) fn open(self) -> io::Result<File> {
        duplicate(self as RawFd)
    }
}

/// The descriptor that a path such as `/dev/stdout` or `/dev/fd/3` stands for, if it is such a path.
/// To open the path itself would ignore the shell's `>>`.
pub(crate) fn inherited(path: &Path) -> Option<io::Result<File>> {
    /// As many links as Linux follows.
    const MAX_LINKS: usize = 40;

    let descriptors = Path::new("/dev/fd").canonicalize().ok()?;
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MAX_LINKS {
        let folder = path.parent()?.canonicalize().ok()?;
        if folder == descriptors {
            return Some(duplicate(path.file_name()?.to_str()?.parse().ok()?));
        }
        path = folder.join(path.read_link().ok()?);
    }
    None
}

/// Closes a file and reports the result. On NFS or over a quota, a write may fail only here.
pub(crate) fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

pub(super) fn wait(file: &File, readiness: Readiness) -> io::Result<()> {
    let event = match readiness {
        Readiness::ToRead => PollFlags::POLLIN,
        Readiness::ToWrite => PollFlags::POLLOUT,
    };
    match poll(&mut [PollFd::new(file.as_fd(), event)], PollTimeout::NONE) {
        Ok(_) | Err(Errno::EINTR) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

/// Under a limit of ours or of the system's, stops glibc from keeping what has been freed.
pub(crate) fn spare_memory(is_limited: bool) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};

        /// glibc's own first value, which it would raise to 32 MiB as large blocks are freed.
        const MMAP_THRESHOLD: libc::c_int = 128 << 10;
        if is_limited || getrlimit(Resource::RLIMIT_AS).is_ok_and(|(soft, _)| soft != RLIM_INFINITY)
        {
            // SAFETY: these calls take only integers, and no other thread has started yet.
            unsafe {
                libc::mallopt(libc::M_MMAP_THRESHOLD, MMAP_THRESHOLD);
                // Each further arena would reserve 64 MiB of address space.
                libc::mallopt(libc::M_ARENA_MAX, 1);
            }
        }
    }
    let _ = is_limited;
}
