//! The flags that only gzip has: `-N` and `--rsyncable`.

use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use anyhow::Result;
use codec::{OnePass, Resumable};
use deflate::Level;
use deflate::gzip::{Gzip, Header};
use frame::Pipeline;

use super::naming;
use crate::args::Args;
use crate::input::Input;
use crate::usage::Usage;

/// How to write a .gz file.
#[derive(Debug)]
pub(super) struct GzipOptions {
    level: Level,
    keeps_name: bool,
    is_rsyncable: bool,
}

impl GzipOptions {
    /// The options, if the `bare` stream that is being written is a .gz file.
    pub(super) fn from_args(args: &Args, bare: Option<&Pipeline>) -> Result<Option<Self>> {
        match bare.map(Pipeline::stages) {
            Some([only]) if only.method().name() == "gzip" => Ok(Some(Self {
                level: Level::new(only.get("level")?)?,
                keeps_name: args.keeps_name,
                is_rsyncable: args.rsyncable,
            })),
            _ if args.rsyncable => {
                Err(Usage::error("--rsyncable is for .gz files; add --raw -m gzip"))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn encoder(&self, input: &Input) -> Box<dyn Resumable + Send> {
        let mut header = Header::default();
        if self.keeps_name {
            let name = input.path.as_deref().and_then(Path::file_name);
            header.name = name.map(|name| name.as_encoded_bytes().into());
            // Zero means no time, and also stands for one that the field cannot hold.
            let time = input.metadata.modified().ok().filter(|_| input.metadata.is_file());
            let age = time.and_then(|time| time.duration_since(UNIX_EPOCH).ok());
            header.modified = age.and_then(|age| age.as_secs().try_into().ok()).unwrap_or(0);
        }
        let codec = Gzip::new(self.level).with_header(header);
        Box::new(if self.is_rsyncable { codec.rsyncable() } else { codec }.encoder())
    }
}

/// What a .gz file says of the file that it was made from.
#[derive(Debug, Default)]
pub(super) struct Original {
    /// Its name, in the folder of the .gz file.
    pub(super) path: Option<PathBuf>,
    pub(super) modified: Option<SystemTime>,
}

impl Original {
    /// Reads the first header of a named, regular file, which is then at its start again.
    pub(super) fn of(input: &Input) -> Result<Self> {
        /// Room for an extra field, a name and a comment of 64 KiB each.
        const MAX_HEADER_LEN: u64 = 200 << 10;

        let Some(path) = input.path.as_ref().filter(|_| input.metadata.is_file()) else {
            return Ok(Self::default());
        };
        let mut start = Vec::new();
        input.reader().take(MAX_HEADER_LEN).read_to_end(&mut start)?;
        (&input.file).rewind()?;
        let Ok(header) = Header::read(&start) else { return Ok(Self::default()) };
        // Anyone may have written the name, so only its last component is used.
        let stored = header.name.and_then(naming::name_from_bytes).map(PathBuf::from);
        Ok(Self {
            path: stored.as_deref().and_then(Path::file_name).map(|name| path.with_file_name(name)),
            modified: (header.modified != 0)
                .then(|| UNIX_EPOCH + Duration::from_secs(header.modified.into())),
        })
    }
}
