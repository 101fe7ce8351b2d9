//! Where results go. A file gets its name only once it is whole.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use same_file::Handle;

use super::attributes::Attributes;
pub(crate) use super::partial::Overwrite;
use super::partial::{Access, Partial};
use super::sparse;
use crate::console::printable;
use crate::input::Input;
use crate::system::{self, Patient, Standard};

/// Whether the output must survive a power cut before we go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Durability {
    Cached,
    Synced,
}

#[derive(Debug)]
pub(crate) struct Output {
    /// `None` discards.
    file: Option<File>,
    rename: Option<(Partial, PathBuf, Overwrite)>,
    name: String,
    written: u64,
    failed: bool,
    is_sparse: bool,
    /// A nameless copy of an output that cannot be read again.
    copy: Option<File>,
}

impl Output {
    fn direct(file: Option<File>, name: String) -> Self {
        Self { file, rename: None, name, written: 0, failed: false, is_sparse: false, copy: None }
    }

    pub(crate) fn discard() -> Self {
        Self::direct(None, String::new())
    }

    pub(crate) fn stdout(input: Option<&Input>) -> Result<Self> {
        Self::descriptor(Standard::Output.open(), "standard output".into(), input)
    }

    fn descriptor(file: io::Result<File>, name: String, input: Option<&Input>) -> Result<Self> {
        let file = file.with_context(|| name.clone())?;
        if let Some(input) = input {
            let handle = || file.try_clone().and_then(Handle::from_file);
            ensure!(!is_input(input, handle), "{}: is also {name}", input.name);
        }
        Ok(Self::direct(Some(file), name))
    }

    /// A path that the user chose: a device, a FIFO or a descriptor is written in place, and a link
    /// is followed.
    pub(crate) fn named(path: &Path, input: Option<&Input>, overwrite: Overwrite) -> Result<Self> {
        let name = printable(path);
        if let Some(file) = system::inherited(path) {
            return Self::descriptor(file, name, input);
        }
        match fs::metadata(path) {
            Ok(target) if target.is_file() && path.is_symlink() => {
                Self::file(&path.canonicalize().context(name)?, input, overwrite)
            }
            Ok(target) if !target.is_file() && !target.is_dir() => {
                ensure!(
                    overwrite == Overwrite::Allow || !is_disk(&target),
                    "{name}: is a disk; use -f to overwrite"
                );
                let file = File::options().write(true).open(path).with_context(|| name.clone())?;
                Ok(Self::direct(Some(file), name))
            }
            _ => Self::file(path, input, overwrite),
        }
    }

    pub(crate) fn file(path: &Path, input: Option<&Input>, overwrite: Overwrite) -> Result<Self> {
        let has_source =
            input.is_some_and(|input| input.path.is_some() && input.metadata.is_file());
        Self::create(
            path,
            input,
            overwrite,
            if has_source { Access::Private } else { Access::Usual },
        )
    }

    /// A file from the archive `input`, which is private until it has its attributes.
    pub(crate) fn member(path: &Path, input: &Input, overwrite: Overwrite) -> Result<Self> {
        Self::create(path, Some(input), overwrite, Access::Private)
    }

    fn create(
        path: &Path,
        input: Option<&Input>,
        overwrite: Overwrite,
        access: Access,
    ) -> Result<Self> {
        let name = printable(path);
        match fs::symlink_metadata(path) {
            Ok(old) => {
                let same = |input| path.is_file() && is_input(input, || Handle::from_path(path));
                ensure!(!input.is_some_and(same), "{name}: is the input itself");
                ensure!(!old.is_dir(), "{name}: is a directory");
                ensure!(
                    overwrite == Overwrite::Allow,
                    "{name}: already exists; use -f to overwrite"
                );
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => bail!("{name}: {error}"),
        }
        let (file, partial) =
            Partial::create(folder_of(path), access).with_context(|| name.clone())?;
        let rename = Some((partial, path.to_owned(), overwrite));
        Ok(Self { rename, ..Self::direct(Some(file), name) })
    }

    /// Leaves holes for pages of zeros, if this is a new file. Windows would fill them in itself.
    pub(crate) fn make_sparse(&mut self) {
        self.is_sparse = cfg!(unix) && self.is_file();
    }

    /// Gets ready for [`read_back`](Self::read_back), before anything is written.
    pub(crate) fn make_readable(&mut self) -> Result<()> {
        if !self.is_file() {
            self.copy = Some(tempfile::tempfile().context("a temporary copy to verify")?);
        }
        Ok(())
    }

    /// All that has been written.
    pub(crate) fn read_back(&self) -> io::Result<impl Read> {
        let mut file = self.copy.as_ref().or(self.file.as_ref()).ok_or(ErrorKind::NotFound)?;
        file.rewind().map(|()| file)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The name, if a write has failed.
    pub(crate) fn blame(&self) -> Option<&str> {
        self.failed.then_some(&self.name)
    }

    pub(crate) fn written(&self) -> u64 {
        self.written
    }

    pub(crate) fn is_file(&self) -> bool {
        self.rename.is_some()
    }

    pub(crate) fn refuse_terminal(&self) -> Result<()> {
        ensure!(
            !self.file.as_ref().is_some_and(File::is_terminal),
            "will not write compressed data to a terminal; use -f to force, or -h for help"
        );
        Ok(())
    }

    /// Closes the output. A file gets its name, and any `attributes`.
    pub(crate) fn commit(
        self,
        attributes: Option<Attributes>,
        durability: Durability,
    ) -> Result<()> {
        let Some(file) = self.file else { return Ok(()) };
        let Some((partial, path, overwrite)) = self.rename else {
            return system::close(file).context(self.name);
        };
        let finish = || {
            if self.is_sparse {
                file.set_len(self.written)?;
            }
            if let Some(attributes) = attributes {
                // Some file systems hold no mode or time, which is no reason to lose the data.
                _ = attributes.apply(&file);
            }
            if durability == Durability::Synced {
                file.sync_all()?;
            }
            system::close(file)?;
            partial.rename(&path, overwrite)?;
            if cfg!(unix) && durability == Durability::Synced {
                File::open(folder_of(&path))?.sync_all()?;
            }
            io::Result::Ok(())
        };
        finish().context(self.name)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = match &self.file {
            None => Ok(bytes.len()),
            Some(file) if self.is_sparse => sparse::write(file, self.written, bytes),
            Some(file) => Patient(file).write(bytes),
        };
        self.failed = result.is_err();
        let count = result?;
        self.written += count as u64;
        self.copy.as_mut().map_or(Ok(()), |copy| copy.write_all(&bytes[..count]))?;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn is_input(input: &Input, other: impl FnOnce() -> io::Result<Handle>) -> bool {
    let own = || input.file.try_clone().and_then(Handle::from_file);
    input.metadata.is_file() && matches!((own(), other()), (Ok(own), Ok(other)) if own == other)
}

fn is_disk(target: &Metadata) -> bool {
    cfg_select! {
        unix => std::os::unix::fs::FileTypeExt::is_block_device(&target.file_type()),
        _ => !target.is_file(),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
