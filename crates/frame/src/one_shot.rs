//! Whole frames in memory, a block after another. This needs no `std`.

use alloc::vec::Vec;

use codec::{Input, Output};

use crate::container::{
    BlockCoder, BlockHeader, BlockKind, Composer, END_MARK_LEN, Format, Item, MAX_HEADER_LEN,
    Parser,
};
use crate::cores::{Core, Encoder};
use crate::far::{CopyList, History};
use crate::{DecodeOptions, Dictionary, EncodeOptions, Error, Level, Result, Status, Streams};

/// Compresses `input` into one frame at the default level.
///
/// # Errors
/// If memory runs out, or this build has no method.
pub fn compress(input: &[u8]) -> Result<Vec<u8>> {
    compress_with(input, &EncodeOptions::level(Level::DEFAULT)?)
}

/// Compresses `input` into one frame. Threads share the work within a block, where a method can;
/// an `Encoder` also codes several blocks at once.
///
/// # Errors
/// If memory runs out, or a method cannot represent the input under its options.
pub fn compress_with(input: &[u8], options: &EncodeOptions) -> Result<Vec<u8>> {
    Output::collect(usize::MAX, |output| encode(input, options, output))
}

/// Compresses `input` into `output` at the default level, and returns the frame's length.
///
/// # Errors
/// As for [`compress`], and if `output` is too short (see [`compress_bound`]).
pub fn compress_into(input: &[u8], output: &mut [u8]) -> Result<usize> {
    let mut output = Output::fixed(output);
    encode(input, &EncodeOptions::level(Level::DEFAULT)?, &mut output).map(|()| output.len())
}

/// The most bytes that [`compress`] can make of `len` bytes.
pub fn compress_bound(len: usize) -> usize {
    // A block ends early where its contents are large.
    let blocks = len.div_ceil(methods::cutting::MIN_CUT);
    len.saturating_add(MAX_HEADER_LEN + blocks * BlockHeader::MAX_LEN + END_MARK_LEN)
}

/// Decompresses one frame, or several in a row, to at most `limit` bytes.
///
/// # Errors
/// If `input` is anything but whole, intact frames, holds more than `limit` bytes, or memory
/// runs out.
pub fn decompress(input: &[u8], limit: usize) -> Result<Vec<u8>> {
    decompress_with(input, DecodeOptions::default().with_max_output(limit as u64))
}

/// Like [`decompress`], with a table of methods, limits and threads. The memory limit covers the work
/// on a block, and not the result. Threads share that work, where a method can.
///
/// # Errors
/// As for [`decompress`], and [`Error::MemoryLimit`].
pub fn decompress_with(input: &[u8], options: DecodeOptions) -> Result<Vec<u8>> {
    decode_to_vec(input, None, options).map(|(plain, _)| plain)
}

/// Like [`decompress_with`], for frames that may need `dictionary`.
///
/// # Errors
/// As for [`decompress_with`], and [`Error::WrongDictionary`].
pub fn decompress_with_dictionary(
    input: &[u8],
    dictionary: &Dictionary,
    options: DecodeOptions,
) -> Result<Vec<u8>> {
    decode_to_vec(input, Some(dictionary), options).map(|(plain, _)| plain)
}

/// Decompresses the frame that `input` starts with, and returns its data with whatever follows it. The options' range
/// is ignored.
///
/// # Errors
/// As for [`decompress_with`].
pub fn decompress_first(input: &[u8], options: DecodeOptions) -> Result<(Vec<u8>, &[u8])> {
    let (plain, len) =
        decode_to_vec(input, None, options.with_streams(Streams::First).without_range())?;
    Ok((plain, &input[len..]))
}

fn decode_to_vec(
    input: &[u8],
    dictionary: Option<&Dictionary>,
    options: DecodeOptions,
) -> Result<(Vec<u8>, usize)> {
    let limit = options.max_output.try_into().unwrap_or(usize::MAX);
    let mut len = 0;
    let plain = Output::collect(limit, |output| {
        decode(input, dictionary, options, output).map(|taken| len = taken)
    })?;
    Ok((plain, len))
}

/// Decompresses one frame, or several in a row, into `output`, and returns the length.
///
/// # Errors
/// As for [`decompress`], with the length of `output` as the limit.
pub fn decompress_into(input: &[u8], output: &mut [u8]) -> Result<usize> {
    let mut output = Output::fixed(output);
    decode(input, None, DecodeOptions::default(), &mut output).map(|_| output.len())
}

fn encode(input: &[u8], options: &EncodeOptions, output: &mut Output<'_>) -> Result<()> {
    if options.window() > 0 || options.allows_metadata {
        return encode_in_pieces(input, options, output);
    }
    let mut coder = BlockCoder::default();
    let mut composer = Composer::default();
    let mut buffer = Vec::new();
    let dictionary = options.dictionary.as_ref();
    output.extend(&Composer::frame_header(&options.pipeline, Format::First, dictionary))?;
    let threads = options.threads();
    let mut cutter = options.pipeline.cutter(options.block_size);
    let mut rest = input;
    while !rest.is_empty() {
        let mut cut = cutter.cut(&rest[..rest.len().min(options.block_size)])?;
        let plain = rest.split_off(..cut.len).unwrap_or_default();
        let coded =
            coder.encode(&options.pipeline, dictionary, threads, &mut cut, plain, &mut buffer);
        let coded = coded.map_err(|error| error.shifted(composer.plain_len()))?;
        output.extend(&composer.block_header(coded))?;
        output.extend(match coded.kind {
            BlockKind::Coded => &buffer[..coded.payload_len],
            BlockKind::Stored => plain,
        })?;
    }
    Ok(output.extend(&composer.end_mark())?)
}

fn encode_in_pieces(
    mut input: &[u8],
    options: &EncodeOptions,
    output: &mut Output<'_>,
) -> Result<()> {
    let mut encoder = Encoder::new(options.clone());
    while encoder.advance(&mut input, Input::Last)? == Status::NeedsOutput {
        output.extend(encoder.output())?;
        encoder.consume(usize::MAX);
    }
    Ok(())
}

/// Returns how much of `input` it took.
fn decode(
    input: &[u8],
    dictionary: Option<&Dictionary>,
    options: DecodeOptions,
    output: &mut Output<'_>,
) -> Result<usize> {
    let mut coder = BlockCoder::default();
    let mut buffer = Vec::new();
    let mut history = History::new(options);
    let mut parser = Parser::new(options.with_max_output(output.limit() as u64));
    loop {
        match parser.next(&input[parser.offset() as usize..], Input::Last)? {
            Some((Item::Block(block), _)) => {
                let payload = input[block.payload_offset as usize..]
                    .get(..block.header.data.payload_len)
                    .ok_or(Error::truncated(input.len() as u64))?;
                let range = options.range();
                if !block.is_needed(&range) {
                    continue;
                }
                let mut threads = options.threads;
                if options.limits_memory() {
                    let needed = block.memory_within(payload, options.max_memory)?;
                    let spare = options.max_memory - needed - history.reserve(&block, needed)?;
                    threads = block.pipeline.threads_within(threads, spare);
                }
                let kept = coder.decode(&block, dictionary, threads, payload, &mut buffer)?;
                if block.header.data.is_copying() {
                    history.add_whole(&block, &CopyList::read(&block, payload)?, kept)?;
                    let take = |piece: &[u8]| output.extend(piece).map_err(Error::from);
                    history.for_each(block.overlap(&range), take)?;
                } else {
                    history.add_plain(&block, kept)?;
                    output.extend(&kept[block.part(&range)])?;
                }
            }
            Some((Item::FrameEnd, _)) => history = History::new(options),
            Some((Item::FrameStart(_) | Item::Padding, _)) => {}
            Some((Item::InputEnd, _)) | None => return Ok(parser.offset() as usize),
        }
    }
}
