//! Passing one input through the chosen coder.

use std::io::{self, BufRead, Read, Write};

use anyhow::{Result, ensure};
use codec::{Stream, io::Reader};
use frame::{DecodeOptions, Decoder, EncodeOptions, Encoder, Foreign, Loss, Pipeline, Threads};

use crate::args::Args;
use crate::console::Usage;

#[derive(Debug)]
pub(super) enum Coding {
    Compress(EncodeOptions),
    CompressBare(Pipeline),
    Decompress(Limits),
    DecompressBare { pipeline: Pipeline, size: Option<u64>, limits: Limits },
    Recover(Limits),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    output: u64,
    memory: u64,
    threads: Threads,
}

impl Limits {
    fn options(self) -> DecodeOptions {
        let options = DecodeOptions::default().with_threads(self.threads);
        options.with_max_output(self.output).with_max_memory(self.memory)
    }
}

impl Coding {
    pub(super) fn from_args(args: &Args) -> Result<Self> {
        let limits = Limits {
            output: args.max_output.unwrap_or(u64::MAX),
            memory: args.max_memory.unwrap_or(u64::MAX),
            threads: args.threads(),
        };
        let bare = args.pipeline()?.filter(|_| args.raw).cloned();
        Ok(match (args.decompress || args.test, bare) {
            (false, _) if args.size.is_some() => return Err(Usage::error("--size goes with -d")),
            (false, None) => Self::Compress(args.encode_options()?),
            (false, Some(pipeline)) => Self::CompressBare(pipeline),
            (true, None) if args.recover => Self::Recover(limits),
            (true, None) => Self::Decompress(limits),
            (true, Some(pipeline)) => Self::DecompressBare { pipeline, size: args.size, limits },
        })
    }

    pub(super) fn decodes(&self) -> bool {
        !matches!(self, Self::Compress(_) | Self::CompressBare(_))
    }

    pub(super) fn bare_pipeline(&self) -> Option<&Pipeline> {
        match self {
            Self::CompressBare(pipeline) | Self::DecompressBare { pipeline, .. } => Some(pipeline),
            _ => None,
        }
    }

    /// Returns what was lost, which only a recovery survives.
    pub(super) fn apply(&self, input: impl Read, mut output: impl Write) -> Result<Vec<Loss>> {
        match self {
            Self::Compress(options) => {
                let mut encoder = Encoder::new(output, options.clone());
                encoder.copy_from(input)?;
                encoder.finish()?;
            }
            Self::CompressBare(pipeline) => match pipeline.stream_encoder() {
                Some(core) => pour(Reader::new(input, Stream::new(core, u64::MAX)), output)?,
                None => {
                    output.write_all(&pipeline.codec().compress(&read_all(input, u64::MAX)?)?)?;
                }
            },
            Self::Decompress(limits) => decode(*limits, input, output)?,
            Self::DecompressBare { pipeline, size, limits } => {
                decode_bare(pipeline, *size, *limits, input, output)?;
            }
            Self::Recover(limits) => {
                let damaged = read_all(input, limits.memory)?;
                return Ok(frame::recover(&damaged, output, limits.options())?);
            }
        }
        Ok(Vec::new())
    }
}

/// Decodes frames, or a `.Z` file.
fn decode(limits: Limits, mut input: impl Read, output: impl Write) -> Result<()> {
    let mut start = Vec::new();
    input.by_ref().take(2).read_to_end(&mut start)?;
    let input = start.chain(input);
    match Foreign::detect(&start) {
        Some(Foreign::Compress) => decode_bare(&"compress".parse()?, None, limits, input, output),
        _ => Ok(pour(Decoder::new(input, limits.options()), output)?),
    }
}

fn decode_bare(
    pipeline: &Pipeline,
    size: Option<u64>,
    limits: Limits,
    input: impl Read,
    mut output: impl Write,
) -> Result<()> {
    let needed = pipeline.memory(size.unwrap_or(0));
    ensure!(needed <= limits.memory, frame::Error::MemoryLimit { needed, limit: limits.memory });
    ensure!(size.unwrap_or(0) <= limits.output, codec::Error::OutputLimit { limit: limits.output });
    if let (None, Some(core)) = (size, pipeline.stream_decoder()) {
        return Ok(pour(Reader::new(input, Stream::new(core, limits.output)), output)?);
    }

    // The whole output is held in memory, so that limit bounds it too.
    let affordable = (limits.memory - needed) / (pipeline.memory(1) - pipeline.memory(0)).max(1);
    let in_memory = |len: u64| len.try_into().unwrap_or(usize::MAX);
    let (mut codec, coded) = (pipeline.codec(), read_all(input, limits.memory)?);
    codec.set_threads(limits.threads);
    let plain = match size {
        Some(size) => codec.decompress_exact(&coded, in_memory(size))?,
        None => codec.decompress(&coded, in_memory(limits.output.min(affordable)))?,
    };
    Ok(output.write_all(&plain)?)
}

fn read_all(input: impl Read, max_memory: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(max_memory.saturating_add(1)).read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() as u64 <= max_memory,
        "the input exceeds the memory limit of {max_memory} bytes"
    );
    Ok(bytes)
}

/// Like `io::copy`, straight from the reader's own buffer.
fn pour(mut from: impl BufRead, mut to: impl Write) -> io::Result<()> {
    loop {
        let bytes = match from.fill_buf() {
            Ok([]) => return Ok(()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            bytes => bytes?,
        };
        let len = bytes.len();
        to.write_all(bytes)?;
        from.consume(len);
    }
}
