//! What a new file takes on from its source, beside the data.

use std::fs::{File, Metadata};
use std::io;
use std::time::SystemTime;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Attributes {
    /// The twelve bits of Unix. Elsewhere, only the owner's right to write counts.
    pub(crate) mode: u32,
    pub(crate) user: u32,
    pub(crate) group: u32,
    pub(crate) modified: Option<SystemTime>,
}

impl Attributes {
    pub(crate) const MODE_BITS: u32 = 0o7777;
    /// Those that lend a program the rights of its owner or its group.
    pub(crate) const SET_ID_BITS: u32 = 0o6000;

    pub(crate) fn of(source: &Metadata) -> Self {
        let modified = source.modified().ok();
        cfg_select! {
            unix => {
                use std::os::unix::fs::MetadataExt;
                Self { mode: source.mode() & Self::MODE_BITS, user: source.uid(), group: source.gid(), modified }
            }
            _ => {
                let rights = if source.is_dir() { 0o555 } else { 0o444 };
                let mode = rights | if source.permissions().readonly() { 0 } else { 0o200 };
                Self { mode, user: 0, group: 0, modified }
            }
        }
    }

    pub(crate) fn apply(self, file: &File) -> io::Result<()> {
        #[cfg(unix)]
        let permissions = {
            use std::os::unix::fs::{PermissionsExt, fchown};
            // The mode's bits mean what they did only under the same owner and group.
            let group = fchown(file, None, Some(self.group)).map_or(0o707, |()| 0o3777);
            let owner = fchown(file, Some(self.user), None).map_or(0, |()| 0o4000);
            std::fs::Permissions::from_mode(self.mode & (group | owner))
        };
        #[cfg(not(unix))]
        let permissions = {
            let mut permissions = file.metadata()?.permissions();
            permissions.set_readonly(self.mode & 0o200 == 0);
            permissions
        };
        let dated = self.modified.map_or(Ok(()), |time| file.set_modified(time));
        file.set_permissions(permissions).and(dated)
    }
}
