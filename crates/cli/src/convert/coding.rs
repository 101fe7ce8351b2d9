//! Passing one input through the chosen coder.

use std::io::{self, BufRead, Read, Write};

use anyhow::Result;
use frame::{Decoder, EncodeOptions, Encoder, Foreign, Loss, Pipeline};

use super::bare::{self, Doubt};
use super::limits::Limits;
use crate::args::Args;
use crate::usage::Usage;

#[derive(Debug)]
pub(super) enum Coding {
    Compress(EncodeOptions),
    CompressBare(Pipeline, Limits),
    Decompress(Decoding),
}

#[derive(Debug)]
pub(crate) struct Decoding {
    format: Format,
    limits: Limits,
    /// Whether damage ends in a partial output, and not in none.
    recovers: bool,
}

#[derive(Debug)]
enum Format {
    /// Frames, or a `.Z` file, which is read under these options.
    Detected {
        dot_z: Pipeline,
    },
    Bare {
        pipeline: Pipeline,
        size: Option<u64>,
    },
}

/// What to do with an input that is not compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PlainInput {
    Refuse,
    Copy,
}

/// How an output came out.
#[derive(Debug)]
pub(crate) enum Verdict {
    Whole,
    Doubtful(Doubt),
    /// A recovery left these parts out.
    Lost(Vec<Loss>),
    /// A recovery stopped at this fault.
    Cut(anyhow::Error),
}

impl Coding {
    pub(super) fn from_args(args: &Args) -> Result<Self> {
        if args.decodes() {
            return Decoding::from_args(args).map(Self::Decompress);
        } else if args.size.is_some() {
            return Err(Usage::error("--size goes with -d"));
        }
        Ok(match args.pipeline()?.filter(|_| args.raw) {
            Some(pipeline) => Self::CompressBare(pipeline.clone(), Limits::from_args(args)),
            None => Self::Compress(args.encode_options()?),
        })
    }

    pub(super) fn apply(
        &self,
        input: impl Read,
        output: impl Write,
        plain: PlainInput,
    ) -> Result<Verdict> {
        match self {
            Self::Compress(options) => {
                let mut encoder = Encoder::new(output, options.clone());
                encoder.copy_from(input)?;
                encoder.finish()?;
            }
            Self::CompressBare(pipeline, limits) => bare::encode(pipeline, *limits, input, output)?,
            Self::Decompress(decoding) => return decoding.apply(input, output, plain),
        }
        Ok(Verdict::Whole)
    }
}

impl Decoding {
    pub(crate) fn from_args(args: &Args) -> Result<Self> {
        let is_dot_z = |pipeline: &Pipeline| matches!(pipeline.stages(), [only] if only.method().name() == "compress");
        let format = match args.pipeline()?.cloned() {
            Some(pipeline) if args.raw => Format::Bare { pipeline, size: args.size },
            Some(dot_z) if is_dot_z(&dot_z) => Format::Detected { dot_z },
            _ => Format::Detected { dot_z: "compress".parse()? },
        };
        Ok(Self { format, limits: Limits::from_args(args), recovers: args.recover })
    }

    pub(crate) fn apply(
        &self,
        input: impl Read,
        mut output: impl Write,
        plain: PlainInput,
    ) -> Result<Verdict> {
        let dot_z = match &self.format {
            Format::Bare { pipeline, size } => return self.bare(pipeline, *size, input, output),
            Format::Detected { dot_z } => dot_z,
        };
        let (start, mut input) = sniff(input)?;
        match Foreign::detect(&start) {
            Some(Foreign::Compress) => return self.bare(dot_z, None, input, output),
            _ if self.recovers => return self.recover(input, output),
            None if plain == PlainInput::Copy && !start.starts_with(&frame::MAGIC) => {
                io::copy(&mut input, &mut output)?;
            }
            _ => pour(Decoder::new(input, self.limits.options()), output)?,
        }
        Ok(Verdict::Whole)
    }

    fn bare(
        &self,
        pipeline: &Pipeline,
        size: Option<u64>,
        input: impl Read,
        output: impl Write,
    ) -> Result<Verdict> {
        use codec::Error::{Corrupt, Truncated};

        match bare::decode(pipeline, size, self.limits, input, output) {
            // A recovery must not pass for whole what may have been cut.
            Ok(Some(Doubt::Stream(warning))) if self.recovers => Ok(Verdict::Cut(warning.into())),
            Ok(doubt) => Ok(doubt.map_or(Verdict::Whole, Verdict::Doubtful)),
            Err(error) => match error.downcast_ref() {
                Some(Truncated { .. } | Corrupt { .. }) if self.recovers => Ok(Verdict::Cut(error)),
                _ => Err(error),
            },
        }
    }

    fn recover(&self, input: impl Read, output: impl Write) -> Result<Verdict> {
        let damaged = self.limits.read_all(input, self.limits.memory)?;
        let mut options = self.limits.options();
        if self.limits.memory < u64::MAX {
            options = options.with_max_memory(self.limits.memory - damaged.len() as u64);
        }
        let losses =
            frame::recover(&damaged, output, options).map_err(|error| match error.downcast() {
                Ok(frame::Error::MemoryLimit { .. }) => self.limits.memory_error(),
                Ok(error) => error.into(),
                Err(error) => error.into(),
            })?;
        Ok(if losses.is_empty() { Verdict::Whole } else { Verdict::Lost(losses) })
    }
}

/// Enough of the start of `input` to tell its format, and then all of it again.
pub(crate) fn sniff(mut input: impl Read) -> io::Result<(Vec<u8>, impl Read)> {
    let mut start = Vec::new();
    input.by_ref().take(Foreign::MAGIC_LEN as u64).read_to_end(&mut start)?;
    Ok((start.clone(), io::Cursor::new(start).chain(input)))
}

/// Like `io::copy`, straight from the reader's own buffer.
fn pour(mut from: impl BufRead, mut to: impl Write) -> io::Result<()> {
    while let bytes @ [_, ..] = from.fill_buf()? {
        let len = bytes.len();
        to.write_all(bytes)?;
        from.consume(len);
    }
    Ok(())
}
