//! A file under construction, which an error or a signal removes.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::{fs::File, io, path::Path};

use tempfile::TempPath;

use super::output::Overwrite;

/// The one partial file. Dropping the `TempPath` deletes it.
static CURRENT: Mutex<Option<TempPath>> = Mutex::new(None);

fn current() -> MutexGuard<'static, Option<TempPath>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Debug)]
pub(super) struct Partial(());

impl Partial {
    /// A `private` file is for its owner alone, until it takes on its source's mode.
    pub(super) fn create(folder: &Path, private: bool) -> io::Result<(File, Self)> {
        static WATCH: Once = Once::new();
        // Without a watcher, a signal leaves the temporary file, as SIGKILL always does.
        WATCH.call_once(|| _ = watch_signals());

        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        if !private {
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        }
        let mut slot = current();
        let (file, path) =
            builder.prefix(".press-").suffix(".tmp").tempfile_in(folder)?.into_parts();
        *slot = Some(path);
        Ok((file, Self(())))
    }

    pub(super) fn rename(self, path: &Path, overwrite: Overwrite) -> io::Result<()> {
        let mut slot = current();
        let partial = slot.take().ok_or(io::ErrorKind::Interrupted)?;
        Ok(match overwrite {
            Overwrite::Allow => partial.persist(path),
            Overwrite::Refuse => partial.persist_noclobber(path),
        }?)
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        *current() = None;
    }
}

#[cfg(unix)]
fn watch_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use std::io::IsTerminal;

    let mut signals = signal_hook::iterator::Signals::new::<_, i32>([])?;
    let handle = signals.handle();
    std::thread::Builder::new().stack_size(64 << 10).spawn(move || {
        // SIGXFSZ is caught only so that the write fails with an error instead.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            // The lock is held to the end, so no other file can be started.
            let mut slot = current();
            *slot = None;
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    // Under nohup a hang-up must stay ignored, and standard error is then no terminal.
    let hang_up = io::stderr().is_terminal().then_some(SIGHUP);
    [SIGINT, SIGTERM, SIGXFSZ].into_iter().chain(hang_up).try_for_each(|s| handle.add_signal(s))
}

#[cfg(not(unix))]
fn watch_signals() -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
