//! Bare streams, which have no container to say where they end or whether they are whole.

use std::io::{self, Read, Write};

use anyhow::{Context, Result, ensure};
use codec::{Ending, Error, Output, Resumable, Stream, Warning};
use frame::{Foreign, Pipeline, Threads};

use super::feed::{Feed, LINE_ENDS, Rest};
use super::formats::FileFormat;
use super::limits::Limits;
use super::writers::{Capped, Trial};

/// The buffers around a resumable core: a few pieces of input and of output, and a stream on trial.
const STREAM_BUFFERS: usize = 768 << 10;

/// A reason to keep an input that decoded.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum Doubt {
    #[error(transparent)]
    Stream(Warning),
    #[error("ignored what follows the stream, from byte {0}")]
    LeftOver(u64),
    #[error("ignored what follows the stream, from byte {0}, which is only zeros")]
    Zeros(u64),
    #[error("the stream does not end cleanly at its given size, and the rest was ignored")]
    BeyondSize,
    #[error(
        "assumed window=8, which the stream does not record; the heatshrink command and heatshrink2 write window=11"
    )]
    AssumedWindow,
}

/// Writes the stream of `pipeline`, with its resumable `core` if it has one.
pub(super) fn encode(
    pipeline: &Pipeline,
    core: Option<Box<dyn Resumable + Send>>,
    limits: Limits,
    input: impl Read,
    mut output: impl Write,
) -> Result<()> {
    if let Some(mut core) = core {
        core.set_threads(streaming_threads(pipeline, pipeline.memory(0), limits)?);
        return Feed::new(input).run(&mut Stream::new(core, u64::MAX), output);
    }
    let affordable = limits.affordable(0, |len| pipeline.memory(len))?;
    let plain = limits.read_all(input, affordable)?;
    let mut codec = pipeline.codec_within(saturated(affordable).min(pipeline.default_block_size()));
    // The estimate has room for a stream as long as the data. A longer one takes what is spare.
    let spare = limits.memory - pipeline.memory(plain.len() as u64);
    let most = saturated(spare.saturating_add(plain.len() as u64));
    match Output::collect(most, |coded| codec.encode(&plain, coded)) {
        Err(Error::OutputLimit { limit }) if limit == most as u64 => Err(limits.memory_error()),
        coded => Ok(output.write_all(&coded?)?),
    }
}

/// The threads that a resumable core can have, if the limit admits it at all.
fn streaming_threads(pipeline: &Pipeline, needed: u64, limits: Limits) -> Result<Threads> {
    limits.affordable(STREAM_BUFFERS, |_| needed)?;
    Ok(pipeline.threads_within(limits.threads, limits.memory - STREAM_BUFFERS as u64 - needed))
}

fn saturated(len: u64) -> usize {
    len.try_into().unwrap_or(usize::MAX)
}

/// Decodes a row of streams, which together hold `size` bytes if that is known.
pub(super) fn decode(
    pipeline: &Pipeline,
    size: Option<u64>,
    limits: Limits,
    input: impl Read,
    output: impl Write,
) -> Result<Option<Doubt>> {
    ensure!(size.unwrap_or(0) <= limits.output, Error::OutputLimit { limit: limits.output });
    let output = Capped::new(output, limits.output);
    match (size, pipeline.stream_decoder()) {
        (None, Some(mut core)) => {
            core.set_threads(streaming_threads(pipeline, pipeline.decoding_memory(0), limits)?);
            decode_streaming(core, pipeline.codec().ending(), Feed::new(input), output)
        }
        _ => decode_in_memory(pipeline, size, limits, input, output),
    }
}

/// Decodes the streams of `format` that `input` starts with, and then copies what follows them, as `gzip -dcf` does.
pub(super) fn decode_then_copy(
    format: &FileFormat,
    pipeline: &Pipeline,
    limits: Limits,
    input: impl Read,
    output: impl Write,
) -> Result<()> {
    let mut core = pipeline.stream_decoder().context("the format has no resumable decoder")?;
    core.set_threads(streaming_threads(pipeline, pipeline.decoding_memory(0), limits)?);
    let mut stream = Stream::new(core, u64::MAX);
    let mut feed = Feed::new(input);
    let mut output = Capped::new(output, limits.output);
    loop {
        feed.run(&mut stream, &mut output)?;
        let end = feed.offset();
        feed.skip_zeros()?;
        let next = FileFormat::detect(feed.peek(Foreign::MAGIC_LEN)?);
        if next.is_none_or(|next| next.method != format.method) {
            let zeros = io::repeat(0).take(feed.offset() - end);
            io::copy(&mut zeros.chain(feed.into_rest()), &mut output)?;
            return Ok(());
        }
        stream.reset();
    }
}

fn decode_streaming(
    core: impl Resumable,
    ending: Ending,
    mut feed: Feed<impl Read>,
    mut output: impl Write,
) -> Result<Option<Doubt>> {
    let mut stream = Stream::new(core, u64::MAX);
    let first = feed.run(&mut stream, &mut output);
    match (first, stream.warning()) {
        (Err(error), Some(warning))
            if matches!(error.downcast_ref(), Some(Error::Truncated { .. })) =>
        {
            return Ok(Some(Doubt::Stream(warning)));
        }
        (Ok(()), Some(warning)) => return Ok(Some(Doubt::Stream(warning))),
        (first, _) => first?,
    }
    loop {
        let end = feed.offset();
        let left_over = Some(Doubt::LeftOver(end));
        let rest = feed.rest()?;
        match rest {
            Rest::Nothing => return Ok(None),
            // As in gzip, zeros may pad the file.
            Rest::Zeros if ending == Ending::Joined => return Ok(None),
            Rest::Zeros => return Ok(Some(Doubt::Zeros(end))),
            // These streams never start with a zero.
            Rest::Data if ending == Ending::Joined => feed.skip_zeros()?,
            Rest::Data | Rest::LineEnd => {}
        }
        stream.reset();
        // Where other bytes may follow a stream, only decoding tells another stream from them.
        let is_on_trial =
            matches!(ending, Ending::Padded | Ending::Joined) || rest == Rest::LineEnd;
        let mut trial = Trial { inner: &mut output, held: is_on_trial.then(Vec::new) };
        match feed.run(&mut stream, &mut trial) {
            Err(error) if trial.held.is_some() && error.is::<Error>() => return Ok(left_over),
            outcome => outcome.and_then(|()| Ok(trial.flush()?))?,
        }
    }
}

fn decode_in_memory(
    pipeline: &Pipeline,
    size: Option<u64>,
    limits: Limits,
    input: impl Read,
    mut output: Capped<impl Write>,
) -> Result<Option<Doubt>> {
    let coded = limits.read_all(input, limits.memory)?;
    let affordable = limits.affordable(coded.len(), |len| pipeline.decoding_memory(len))?;
    ensure!(size.unwrap_or(0) <= affordable, limits.memory_error());
    let mut codec = pipeline.codec_within(saturated(affordable));
    let most = size.unwrap_or(affordable.min(limits.output));
    let extent = most.max(pipeline.extent_of(&coded).unwrap_or(0) as u64);
    let spare =
        (limits.memory - coded.len() as u64).saturating_sub(pipeline.decoding_memory(extent));
    codec.set_threads(if limits.memory == u64::MAX {
        limits.threads
    } else {
        pipeline.threads_within(limits.threads, spare)
    });

    let data_len = coded.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let mut at = 0;
    let mut warning = None;
    loop {
        let room = saturated(size.map_or(most, |size| size - output.written));
        let first = codec
            .decompress_first(&coded[at..], room)
            .map(|(plain, rest)| (plain, coded.len() - at - rest.len()));
        let (plain, len) = match first {
            Ok((plain, len)) if size.is_none() || plain.len() == room || at + len < data_len => {
                (plain, len)
            }
            // A known size may end a stream that does not end by itself.
            first if size.is_some() => {
                drop(first);
                let plain = codec.decompress_exact(&coded[at..], room);
                output.write_all(&plain.map_err(|error| error.shifted(at as u64))?)?;
                return Ok(Some(codec.last_warning().map_or(Doubt::BeyondSize, Doubt::Stream)));
            }
            Err(Error::OutputLimit { .. }) if affordable < limits.output => {
                return Err(limits.memory_error());
            }
            Err(Error::Truncated { .. } | Error::Corrupt { .. })
                if at > 0
                    && (matches!(codec.ending(), Ending::Padded | Ending::Joined)
                        || LINE_ENDS.contains(&&coded[at..])) =>
            {
                return Ok(Some(Doubt::LeftOver(at as u64)));
            }
            first => first.map_err(|error| error.shifted(at as u64))?,
        };
        output.write_all(&plain)?;
        at += len;
        warning = warning.or(codec.last_warning());
        let has_slack = codec.ending() == Ending::Slack;
        if at >= data_len || size == Some(output.written) || has_slack {
            let left_over = if at < data_len {
                Some(Doubt::LeftOver(at as u64))
            } else {
                (at < coded.len() && codec.ending() != Ending::Joined && !has_slack)
                    .then_some(Doubt::Zeros(at as u64))
            };
            let doubt = warning.map(Doubt::Stream).or(left_over);
            return Ok(doubt.or_else(|| hidden_damage(pipeline, &coded, plain)));
        }
    }
}

/// Only a resumable decoder gives warnings, so a stream that has one is put through it too.
fn hidden_damage(pipeline: &Pipeline, coded: &[u8], mut scratch: Vec<u8>) -> Option<Doubt> {
    let mut core =
        pipeline.stream_decoder().filter(|_| pipeline.codec().ending() == Ending::Unmarked)?;
    core.run(coded, &mut Output::fixed(&mut scratch)).ok()?;
    core.warning().map(Doubt::Stream)
}
