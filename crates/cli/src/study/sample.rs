//! The data to study: all of a small input, and a part of a large one.

use std::io::{IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context, Result};

use crate::args::Args;
use crate::input::Input;
use crate::usage::Usage;

/// A large file is sampled in this many slices, spread evenly.
const SLICES: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Start,
    Spread,
}

pub(super) struct Sample {
    pub(super) name: String,
    pub(super) data: Vec<u8>,
    /// What was left out, as a sentence.
    pub(super) notice: Option<String>,
}

impl Sample {
    /// Reads `--text` if it was given, and otherwise `path`.
    pub(super) fn take(args: &Args, path: &Path, max_len: usize, part: Part) -> Result<Self> {
        if let Some(text) = &args.text {
            return Self::read("the text".into(), text.as_encoded_bytes(), max_len);
        }
        let input = Input::open(path)?;
        let len = input.len();
        let name = input.name.clone();
        let mut file = &input.file;
        if args.files.is_empty() && file.is_terminal() {
            return Err(Usage::error("name a file, or give --text"));
        }
        let Some(len) =
            len.filter(|&len| part == Part::Spread && len > max_len as u64 && input.path.is_some())
        else {
            return Self::read(name, input.reader(), max_len);
        };
        let slice = (max_len as u64).div_ceil(SLICES);
        let mut data = Vec::new();
        for index in 0..SLICES {
            let start = (len - slice) / (SLICES - 1) * index;
            let read = file
                .seek(SeekFrom::Start(start))
                .and_then(|_| file.take(slice).read_to_end(&mut data));
            read.with_context(|| name.clone())?;
        }
        let notice = format!(
            "Sampled {} of the {len} bytes of {name}, in {SLICES} slices; --sample takes more.",
            data.len()
        );
        Ok(Self { name, data, notice: Some(notice) })
    }

    fn read(name: String, reader: impl Read, max_len: usize) -> Result<Self> {
        let mut data = Vec::new();
        reader
            .take((max_len as u64).saturating_add(1))
            .read_to_end(&mut data)
            .with_context(|| name.clone())?;
        let notice = (data.len() > max_len)
            .then(|| format!("Cut to the first {max_len} bytes of {name}; --sample takes more."));
        data.truncate(max_len);
        Ok(Self { name, data, notice })
    }
}
