//! Removing a partial file when a signal ends the process.
#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_int};
use std::sync::atomic::{AtomicPtr, Ordering::SeqCst};
use std::{os::unix::ffi::OsStrExt, path::Path, ptr};

use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, sigaction};
use nix::{errno::Errno, libc};

/// The signals that end a process by default, and that are sent to it on purpose.
const FATAL: [Signal; 9] = [
    Signal::SIGHUP,
    Signal::SIGINT,
    Signal::SIGQUIT,
    Signal::SIGTERM,
    Signal::SIGXCPU,
    Signal::SIGALRM,
    Signal::SIGUSR1,
    Signal::SIGUSR2,
    Signal::SIGABRT,
];

/// The partial file's path, from `CString::into_raw`, or null. Whoever swaps it out owns it.
static PARTIAL: AtomicPtr<c_char> = AtomicPtr::new(ptr::null_mut());

/// Names the file that a fatal signal removes, in place of the last.
pub(crate) fn remove_on_signal(path: Option<&Path>) {
    let path = path.and_then(|path| CString::new(path.as_os_str().as_bytes()).ok());
    let old = PARTIAL.swap(path.map_or(ptr::null_mut(), CString::into_raw), SeqCst);
    if !old.is_null() {
        // SAFETY: it came from `into_raw`, and after the swap nobody else can have it.
        drop(unsafe { CString::from_raw(old) });
    }
}

extern "C" fn clean_up(signal: c_int) {
    // Rust aborts when one of the few small allocations that cannot report an error fails, and has
    // said so by now. That is a failure like any other.
    let is_out_of_memory = signal == libc::SIGABRT && Errno::last() == Errno::ENOMEM;
    let path = PARTIAL.swap(ptr::null_mut(), SeqCst);
    // SAFETY: each of these calls is allowed in a handler, and the swap made the path ours.
    unsafe {
        if !path.is_null() {
            libc::unlink(path);
        }
        if is_out_of_memory {
            libc::_exit(1);
        }
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// Installs the handlers, except for signals that the parent ignores, as under `nohup`.
pub(crate) fn handle_signals() {
    let ignore = SigAction::new(SigHandler::SigIgn, SaFlags::empty(), SigSet::empty());
    let handle = SigAction::new(SigHandler::Handler(clean_up), SaFlags::empty(), SigSet::all());
    // SAFETY: `clean_up` does only what a handler may, and no earlier handler is ever called.
    let install = |signal, action| unsafe { sigaction(signal, action) };
    // A write beyond the limit on file size then fails with an error.
    _ = install(Signal::SIGXFSZ, &ignore);
    for signal in FATAL {
        if install(signal, &ignore).is_ok_and(|old| !matches!(old.handler(), SigHandler::SigIgn)) {
            _ = install(signal, &handle);
        }
    }
}
