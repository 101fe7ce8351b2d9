//! A file under construction, which an error or a signal removes.

use std::{ffi::OsStr, fs::File, io, path::Path};

use tempfile::TempPath;

use crate::system;

const PREFIX: &str = ".press-";
const SUFFIX: &str = ".tmp";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overwrite {
    Refuse,
    Allow,
}

/// Who may read a new file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    /// Its owner alone, until it takes on its source's mode.
    Private,
    /// Whoever the umask lets.
    Usual,
}

/// There is only one at a time. Dropping it deletes the file.
#[derive(Debug)]
pub(super) struct Partial(TempPath);

impl Partial {
    pub(super) fn create(folder: &Path, access: Access) -> io::Result<(File, Self)> {
        let mut options = File::options();
        options.read(true).write(true).create_new(true);
        if access == Access::Private {
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        // The name is noted first, so that no signal finds the file there and unknown.
        let create = |path: &Path| {
            system::remove_on_signal(Some(path));
            options.open(path).inspect_err(|_| system::remove_on_signal(None))
        };
        let made =
            tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX).make_in(folder, create)?;
        let (file, path) = made.into_parts();
        Ok((file, Self(path)))
    }

    pub(super) fn rename(self, path: &Path, overwrite: Overwrite) -> io::Result<()> {
        Ok(match overwrite {
            Overwrite::Allow => self.0.persist(path),
            Overwrite::Refuse => self.0.persist_noclobber(path),
        }?)
    }

    /// Whether a file has the name of a partial one, perhaps another process's.
    pub(super) fn is_named(name: &OsStr) -> bool {
        name.to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
    }
}
