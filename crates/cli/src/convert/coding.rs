//! Passing one input through the chosen coder.

use std::io::{self, BufRead, Read, Seek, Write};
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result};
use codec::{Ending, Salvage};
use frame::{
    DecodeOptions, Decoder, Dictionary, EncodeOptions, Encoder, Foreign, Pipeline, SeekDecoder,
};

use super::bare::{self, Doubt};
use super::formats::{FileFormat, Recovery};
use super::gzip::GzipOptions;
use super::limits::Limits;
use super::window::Window;
use super::writers::Capped;
use crate::args::Args;
use crate::input::Input;
use crate::usage::Usage;

#[derive(Debug)]
pub(super) enum Coding {
    Compress(EncodeOptions),
    CompressBare(Pipeline, Option<GzipOptions>, Limits),
    Decompress(Decoding),
}

#[derive(Clone, Debug)]
pub(crate) struct Decoding {
    format: Format,
    limits: Limits,
    dictionary: Option<Dictionary>,
    /// Whether damage ends in a partial output, and not in none.
    recovers: bool,
    range: Option<Range<u64>>,
    /// The input's name, which may tell its format.
    path: Option<PathBuf>,
}

#[derive(Clone, Debug)]
enum Format {
    /// Frames, or another program's file. That is read with the options of `given`, if it ends in the format's method.
    Detected { given: Option<Pipeline> },
    Bare {
        pipeline: Pipeline,
        size: Option<u64>,
        /// What is in doubt, however well it decodes.
        assumption: Option<Doubt>,
    },
}

/// What to do with an input that is not compressed, or that goes on with plain data after a .gz or .bz2 stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PlainInput {
    Refuse,
    Copy,
}

/// How an output came out.
#[derive(Debug)]
pub(crate) enum Verdict {
    Whole,
    Doubtful(Vec<Doubt>),
    /// A recovery left these parts out.
    Lost(Vec<String>),
    /// A recovery stopped at this fault.
    Cut(anyhow::Error),
}

impl Verdict {
    fn from_losses(losses: Vec<String>) -> Self {
        if losses.is_empty() { Self::Whole } else { Self::Lost(losses) }
    }
}

impl Coding {
    pub(super) fn from_args(args: &Args) -> Result<Self> {
        if args.decodes() {
            return Decoding::from_args(args).map(Self::Decompress);
        } else if args.size.is_some() {
            return Err(Usage::error("--size goes with -d"));
        } else if args.range.is_some() || args.recover {
            return Err(Usage::error("--range and --recover do not go with -z"));
        }
        let bare = args.pipeline()?.filter(|_| args.raw);
        let gzip = GzipOptions::from_args(args, bare.as_ref())?;
        Ok(match bare {
            Some(pipeline) => Self::CompressBare(pipeline, gzip, Limits::from_args(args)),
            None => Self::Compress(args.encode_options()?),
        })
    }

    /// Codes `input`, which reads from `source`.
    pub(super) fn apply(
        &self,
        source: &Input,
        input: impl Read + Seek,
        output: impl Write,
        plain: PlainInput,
    ) -> Result<Verdict> {
        match self {
            Self::Compress(options) => {
                let mut encoder = Encoder::new(output, options.clone());
                encoder.copy_from(input)?;
                encoder.finish()?;
            }
            Self::CompressBare(pipeline, gzip, limits) => {
                let core = gzip
                    .as_ref()
                    .map(|gzip| gzip.encoder(source))
                    .or_else(|| pipeline.stream_encoder());
                bare::encode(pipeline, core, *limits, input, output)?;
            }
            Self::Decompress(decoding) if source.len().is_some() => {
                return decoding.for_input(source).apply_to_file(input, output, plain);
            }
            Self::Decompress(decoding) => {
                return decoding.for_input(source).apply(input, output, plain);
            }
        }
        Ok(Verdict::Whole)
    }
}

impl Decoding {
    pub(crate) fn from_args(args: &Args) -> Result<Self> {
        let format = match args.pipeline()? {
            Some(pipeline) if args.raw => Format::Bare {
                assumption: assumption(&pipeline, &args.typed_spec),
                pipeline,
                size: args.size,
            },
            given => Format::Detected { given },
        };
        Ok(Self {
            format,
            limits: Limits::from_args(args),
            dictionary: args.dictionary.clone(),
            recovers: args.recover,
            range: args.range.clone(),
            path: None,
        })
    }

    /// How to read what `args` write. `--max-output` is a guard against other people's files, and does not apply.
    pub(crate) fn for_verifying(args: &Args) -> Result<Self> {
        let decoding = Self::from_args(args)?;
        Ok(Self { limits: Limits { output: u64::MAX, ..decoding.limits }, ..decoding })
    }

    pub(crate) fn for_input(&self, input: &Input) -> Self {
        Self { path: input.path.clone(), ..self.clone() }
    }

    /// Like [`apply`](Self::apply), but it seeks to a range of frames, or among damaged ones.
    fn apply_to_file(
        &self,
        mut input: impl Read + Seek,
        output: impl Write,
        plain: PlainInput,
    ) -> Result<Verdict> {
        // The other way keeps a limit on the output as the data is read.
        let may_seek = |range: &Range<u64>| range.end - range.start <= self.limits.output;
        if let Some(range) = self.range.clone().filter(may_seek) {
            let start = sniff(&mut input)?.0;
            input.seek_relative(-(start.len() as i64))?;
            // It also needs no memory for an index, but would decode all the earlier blocks of a frame with a window.
            let is_first_format = start.get(frame::MAGIC.len()) == Some(&frame::FORMAT_VERSION);
            if self.reads_frames(&start) && (self.limits.memory == u64::MAX || !is_first_format) {
                self.seek_decoder(input, self.limits.options().with_max_output(u64::MAX))?
                    .copy_range(range, output)?;
                return Ok(Verdict::Whole);
            }
        }
        if self.recovers && matches!(self.format, Format::Detected { .. }) {
            let start = sniff(&mut input)?.0;
            input.seek_relative(-(start.len() as i64))?;
            if FileFormat::detect_named(&start, self.path.as_deref()).is_none() {
                return self.recover(input, output);
            }
        }
        self.apply(input, output, plain)
    }

    fn decoder<R: Read>(&self, input: R, options: DecodeOptions) -> Decoder<R> {
        self.dictionary.iter().fold(Decoder::new(input, options), Decoder::with_dictionary)
    }

    pub(crate) fn seek_decoder<R: Read + Seek>(
        &self,
        input: R,
        options: DecodeOptions,
    ) -> io::Result<SeekDecoder<R>> {
        Ok(self
            .dictionary
            .iter()
            .fold(SeekDecoder::new(input, options)?, SeekDecoder::with_dictionary))
    }

    fn reads_frames(&self, start: &[u8]) -> bool {
        matches!(self.format, Format::Detected { .. }) && start.starts_with(&frame::MAGIC)
    }

    pub(crate) fn apply(
        &self,
        input: impl Read,
        mut output: impl Write,
        plain: PlainInput,
    ) -> Result<Verdict> {
        let Some(range) = self.range.clone() else {
            return self.apply_whole(input, &mut output, plain);
        };
        let (start, input) = sniff(input)?;
        if self.reads_frames(&start) {
            pour(self.decoder(input, self.limits.options().with_range(range)), output)?;
            return Ok(Verdict::Whole);
        }
        let mut window = Window::new(output, range);
        let verdict = self.apply_whole(input, &mut window, plain)?;
        window.finish()?;
        Ok(verdict)
    }

    fn apply_whole(
        &self,
        input: impl Read,
        output: &mut dyn Write,
        plain: PlainInput,
    ) -> Result<Verdict> {
        let given = match &self.format {
            Format::Bare { pipeline, size, assumption } => {
                return match (self.bare(pipeline, *size, plain, input, output), *assumption) {
                    (Ok(Verdict::Whole), Some(doubt)) => Ok(Verdict::Doubtful(vec![doubt])),
                    (Ok(Verdict::Doubtful(others)), Some(doubt)) => {
                        Ok(Verdict::Doubtful([others, vec![doubt]].concat()))
                    }
                    (Err(error), Some(doubt)) if error.is::<codec::Error>() => {
                        Err(error.context(doubt))
                    }
                    (outcome, _) => outcome,
                };
            }
            Format::Detected { given } => given,
        };
        let (start, mut input) = sniff(input)?;
        let format = FileFormat::detect_named(&start, self.path.as_deref());
        if let Some(format) =
            format.filter(|format| plain == PlainInput::Refuse || format.accepts(&start))
        {
            let pipeline = given
                .clone()
                .filter(|given| {
                    FileFormat::written_by(given).is_some_and(|last| last.method == format.method)
                })
                .map_or_else(|| format.method.parse(), Ok)?;
            return self.bare(&pipeline, None, plain, input, output);
        }
        match Foreign::detect(&start) {
            _ if self.recovers => {
                // A recovery looks ahead and back, which a pipe does not allow.
                let mut copy = tempfile::tempfile().context("a temporary file for the recovery")?;
                io::copy(&mut input, &mut copy)?;
                copy.rewind()?;
                return self.recover(copy, output);
            }
            None if plain == PlainInput::Copy && !start.starts_with(&frame::MAGIC) => {
                io::copy(&mut input, &mut Capped::new(output, self.limits.output))?;
            }
            _ => pour(self.decoder(input, self.limits.options()), output)?,
        }
        Ok(Verdict::Whole)
    }

    fn bare(
        &self,
        pipeline: &Pipeline,
        size: Option<u64>,
        plain: PlainInput,
        input: impl Read,
        output: impl Write,
    ) -> Result<Verdict> {
        let format = FileFormat::written_by(pipeline).filter(|format| format.is(pipeline));
        if let Some(recovery) =
            format.and_then(|format| format.recovery).filter(|_| self.recovers && size.is_none())
        {
            return self.salvage(recovery, pipeline, input, output);
        }
        let copies_rest = plain == PlainInput::Copy
            && size.is_none()
            && pipeline.codec().ending() == Ending::Joined;
        if let Some(format) = format.filter(|_| copies_rest) {
            return bare::decode_then_copy(format, pipeline, self.limits, input, output)
                .map(|()| Verdict::Whole);
        }

        match bare::decode(pipeline, size, self.limits, input, output) {
            // A recovery must not pass for whole what may have been cut.
            Ok(Some(doubt @ (Doubt::Stream(_) | Doubt::LeftOver(_)))) if self.recovers => {
                Ok(Verdict::Cut(doubt.into()))
            }
            Ok(doubt) => Ok(doubt.map_or(Verdict::Whole, |doubt| Verdict::Doubtful(vec![doubt]))),
            Err(error)
                if self.recovers && error.downcast_ref().is_some_and(codec::Error::is_damage) =>
            {
                Ok(Verdict::Cut(error))
            }
            Err(error) => Err(error),
        }
    }

    fn salvage(
        &self,
        recovery: Recovery,
        pipeline: &Pipeline,
        input: impl Read,
        output: impl Write,
    ) -> Result<Verdict> {
        /// A file may be nothing but faults, so the list has an end.
        const MAX_LISTED: usize = 1000;

        let damaged = self.limits.read_all(input, self.limits.memory)?;
        self.limits.affordable(damaged.len(), |_| pipeline.decoding_memory(0))?;
        let mut output = Capped::new(output, self.limits.output);
        let mut losses = Vec::new();
        recovery(&damaged, &mut |salvage| {
            match salvage {
                Salvage::Data(bytes) => output.write_all(bytes)?,
                Salvage::Fault(fault) if losses.len() < MAX_LISTED => {
                    losses.push(format!("after {} bytes of output: {fault}", output.written));
                }
                Salvage::Fault(_) => {}
            }
            Ok(())
        })?;
        Ok(Verdict::from_losses(losses))
    }

    fn recover(&self, input: impl Read + Seek, output: impl Write) -> Result<Verdict> {
        let losses = frame::io::recover_from(
            input,
            output,
            self.dictionary.as_ref(),
            self.limits.options(),
        )?;
        Ok(Verdict::from_losses(losses.iter().map(ToString::to_string).collect()))
    }
}

/// heatshrink's own programs have another default than ours, and a stream decodes under either with no error.
fn assumption(pipeline: &Pipeline, typed_spec: &str) -> Option<Doubt> {
    let mut stages = pipeline.stages().iter().zip(typed_spec.split('+'));
    let names_window = |typed: &str| typed.to_ascii_lowercase().contains("window");
    stages
        .any(|(stage, typed)| stage.method().name() == "heatshrink" && !names_window(typed))
        .then_some(Doubt::AssumedWindow)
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
