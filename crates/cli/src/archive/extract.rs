//! Restoring members below one folder, and nowhere else.
//!
//! No path is followed through a symbolic link, whether the archive made it or not. A file is never written in place, but gets its
//! name when it is whole, so no hard link is written through either.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use tar::EntryType;

use super::member::Member;
use super::names;
use crate::args::Args;
use crate::console::{Console, Outcome, printable, printable_bytes};
use crate::convert::attributes::Attributes;
use crate::convert::naming::name_from_bytes;
use crate::convert::output::{Durability, Output, Overwrite};
use crate::input::Input;
use crate::system;

pub(super) struct Extractor<'a> {
    args: &'a Args,
    input: &'a Input,
    root: PathBuf,
    /// The folders that were made or are to be overwritten, with the attributes that they get in the end, if the archive has any.
    folders: BTreeMap<PathBuf, Option<Attributes>>,
    /// The other things that were made. A later member may replace them or link to them.
    made: HashSet<PathBuf>,
    /// The last folder that was found to be reached through no link. No folder is ever removed, so that holds.
    checked: Option<PathBuf>,
}

impl<'a> Extractor<'a> {
    pub(super) fn new(args: &'a Args, input: &'a Input) -> Self {
        let root = args.directory.clone().unwrap_or_default();
        Self { args, input, root, folders: BTreeMap::new(), made: HashSet::new(), checked: None }
    }

    /// Returns the member's path.
    pub(super) fn extract(
        &mut self,
        member: &Member,
        attributes: Attributes,
        data: impl Read,
    ) -> Result<PathBuf> {
        let relative = names::to_path(&member.name)?;
        let path = self.root.join(&relative);
        let name = || printable_bytes(&member.name);
        if member.kind == EntryType::Directory {
            self.make_folder(&relative).with_context(name)?;
            if self.args.force || self.folders.contains_key(&path) {
                self.folders.insert(path.clone(), Some(attributes));
            }
            return Ok(path);
        }
        let parent = relative.parent().context("a member has no name")?;
        self.make_folder(parent).with_context(name)?;
        let may_replace = self.args.force || self.made.contains(&path);
        let overwrite = if may_replace { Overwrite::Allow } else { Overwrite::Refuse };
        if member.kind == EntryType::Regular {
            self.write_file(&path, overwrite, attributes, data)?;
        } else {
            self.make_node(&path, overwrite, member, attributes)
                .with_context(|| printable(&path))?;
        }
        self.made.insert(path.clone());
        Ok(path)
    }

    /// Makes the folder at `relative` and those above it. Each is private until the end.
    fn make_folder(&mut self, relative: &Path) -> Result<()> {
        if self.checked.as_ref().is_some_and(|checked| checked.starts_with(relative)) {
            return Ok(());
        }
        let mut path = self.root.clone();
        if !on_disk(&path).is_dir() {
            fs::create_dir_all(&path).with_context(|| printable(&path))?;
            self.folders.insert(path.clone(), None);
        }
        for component in relative {
            path.push(component);
            match fs::symlink_metadata(&path) {
                Ok(found) if found.is_dir() => {}
                Ok(found) if found.is_symlink() => {
                    bail!("{} is a symbolic link, which is not followed", printable(&path));
                }
                Ok(_) => bail!("{} is not a folder", printable(&path)),
                Err(_) => {
                    system::make_private_folder(&path).with_context(|| printable(&path))?;
                    self.folders.insert(path.clone(), None);
                }
            }
        }
        self.checked = Some(relative.to_owned());
        Ok(())
    }

    fn write_file(
        &self,
        path: &Path,
        overwrite: Overwrite,
        attributes: Attributes,
        mut data: impl Read,
    ) -> Result<()> {
        /// Larger writes gain nothing.
        const BUFFER_LEN: usize = 64 << 10;

        let mut output = Output::member(path, self.input, overwrite)?;
        if !self.args.no_sparse {
            output.make_sparse();
        }
        let mut writer = BufWriter::with_capacity(BUFFER_LEN, output);
        let copied = io::copy(&mut data, &mut writer);
        let output =
            copied.and_then(|_| Ok(writer.into_inner()?)).with_context(|| printable(path))?;
        output.commit(Some(attributes), Durability::Cached)
    }

    /// Makes a link or a FIFO.
    fn make_node(
        &self,
        path: &Path,
        overwrite: Overwrite,
        member: &Member,
        attributes: Attributes,
    ) -> Result<()> {
        let make_way = || match fs::symlink_metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            Ok(_) if overwrite == Overwrite::Refuse => bail!("already exists; use -f to overwrite"),
            _ => Ok(fs::remove_file(path)?),
        };
        match member.kind {
            EntryType::Link => {
                let target = self.root.join(names::to_path(&member.target)?);
                ensure!(
                    self.made.contains(&target),
                    "it is a hard link to {}, which was not restored",
                    printable(&target)
                );
                if target != path {
                    make_way()?;
                    fs::hard_link(target, path)?;
                }
            }
            EntryType::Symlink => {
                let target = name_from_bytes(member.target.clone())
                    .context("this system allows no such name")?;
                make_way()?;
                system::make_symlink(target.as_ref(), path, attributes)?;
            }
            EntryType::Fifo => {
                make_way()?;
                _ = attributes.apply(&system::make_fifo(path)?);
            }
            EntryType::Char | EntryType::Block => bail!("only tar restores a device"),
            _ => bail!("only tar restores this kind of member"),
        }
        Ok(())
    }

    /// Gives the folders their attributes, the innermost first, now that nothing more is written in them. Unless the archive
    /// `is_complete`, one that has none may have been private, and stays so.
    pub(super) fn finish(self, is_complete: bool, console: &Console) -> Outcome {
        console.each(self.folders.iter().rev(), |(path, attributes)| {
            let path = on_disk(path);
            match attributes {
                // Some file systems hold no mode or time, and some systems cannot open a folder.
                Some(attributes) => {
                    _ = File::open(path).and_then(|folder| attributes.apply(&folder));
                }
                None if !is_complete => {}
                None => system::give_usual_mode(path).with_context(|| printable(path))?,
            }
            Ok(())
        })
    }
}

/// The empty path stands for the current folder.
fn on_disk(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { Path::new(".") } else { path }
}
