//! Closing the frame that a crashed writer left open.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::vec::Vec;

use super::source::Source;
use super::survey::walk;
use crate::container::{
    Block, BlockCoder, BlockHeader, Composer, END_MARK_LEN, Item, MAX_HEADER_LEN, Parser, Splitter,
};
use crate::far::CopyList;
use crate::{DecodeOptions, Dictionary, Error, Input, MAGIC};

/// Ends the last frame of `file` after its last whole block, if its writer never finished it. Call it before you append to
/// a file that a crash may have cut short, since readers stop at an unfinished frame, and would miss all that follows.
///
/// Everything that was flushed stays. The result is `None` if the file was sound, or else the number of bytes that were
/// dropped from its end. Either way the file is left positioned at its end. It must be open for reading and writing, and
/// nothing else may be writing to it. It reads the headers, and so finds no damage inside a block.
///
/// ```
/// use std::io::Write;
///
/// use frame::{DecodeOptions, EncodeOptions, Encoder};
///
/// let mut log = tempfile::tempfile()?;
/// let mut encoder = Encoder::new(&log, EncodeOptions::level(Default::default())?);
/// encoder.write_all(b"before the crash")?;
/// encoder.flush()?;
/// drop(encoder);
///
/// assert_eq!(frame::io::close_unfinished(&log, DecodeOptions::default())?, Some(0));
/// log.write_all(&frame::compress(b"after it")?)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Those of `file`, and an [`Error`] for damage that a crash does not explain, such as a frame that was already appended to
/// an unfinished one. The file is then unchanged, and [`recover`](super::recover) can save its data.
pub fn close_unfinished(file: &File, options: DecodeOptions) -> io::Result<Option<u64>> {
    close(file, None, options)
}

/// Like [`close_unfinished`], for a frame that may need `dictionary`. Its last block may have to be decoded to be checked.
///
/// # Errors
/// As for [`close_unfinished`], and [`Error::WrongDictionary`].
pub fn close_unfinished_with_dictionary(
    file: &File,
    dictionary: &Dictionary,
    options: DecodeOptions,
) -> io::Result<Option<u64>> {
    close(file, Some(dictionary), options)
}

fn close(
    mut file: &File,
    dictionary: Option<&Dictionary>,
    options: DecodeOptions,
) -> io::Result<Option<u64>> {
    let len = file.seek(SeekFrom::End(0))?;
    let Some(mut tail) = Tail::find(file, len, options)? else {
        return file.seek(SeekFrom::End(0)).map(|_| None);
    };
    if let Some(block) = tail.blocks.last()
        && is_torn(file, block, dictionary, options)?
    {
        tail.blocks.pop();
    }
    let kept = tail.blocks.last().map_or(tail.start, payload_end);
    if holds_a_frame(file, kept + 1, options)? {
        return Err(Error::corrupt(kept, "another frame follows an unfinished one").into());
    }
    file.set_len(kept)?;
    file.seek(SeekFrom::End(0))?;
    if tail.has_header {
        let mut composer = Composer::default();
        tail.blocks.iter().for_each(|block| composer.record(block.header.data));
        file.write_all(&composer.end_mark())?;
    }
    Ok(Some(len - kept))
}

/// What follows the last finished frame.
struct Tail {
    /// The offset after its header, or with none, after that frame.
    start: u64,
    has_header: bool,
    /// Those whose payloads lie within the file.
    blocks: Vec<Block>,
}

impl Tail {
    fn at(start: u64, has_header: bool) -> Self {
        Self { start, has_header, blocks: Vec::new() }
    }

    fn find(mut file: &File, len: u64, options: DecodeOptions) -> io::Result<Option<Self>> {
        if len == 0 {
            return Ok(None);
        }
        file.rewind()?;
        let mut reader = super::buffered(file);
        let mut splitter = Splitter::new(DecodeOptions::default().with_table(options.table));
        let mut tail = Self::at(0, false);
        loop {
            let offset = splitter.offset();
            match super::next_item(&mut splitter, &mut reader) {
                Ok(Item::InputEnd) => return Ok(None),
                Ok(Item::FrameStart(_)) => tail = Self::at(splitter.offset(), true),
                Ok(Item::FrameEnd | Item::Padding) => tail = Self::at(splitter.offset(), false),
                Ok(Item::Block(block)) if payload_end(&block) > len => return Ok(Some(tail)),
                Ok(Item::Block(block)) => {
                    reader.seek_relative(block.header.data.payload_len as i64)?;
                    codec::memory::push(&mut tail.blocks, block)?;
                }
                Err(error) if tail.is_cut_at(file, offset, &error, options)? => {
                    return Ok(Some(tail));
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// Whether `error`, for the item at `offset`, only means that its end is missing or is zeros.
    fn is_cut_at(
        &self,
        mut file: &File,
        offset: u64,
        error: &io::Error,
        options: DecodeOptions,
    ) -> io::Result<bool> {
        if !error.get_ref().is_some_and(|inner| inner.is::<Error>()) {
            return Ok(false);
        }
        file.seek(SeekFrom::Start(offset))?;
        let mut item = Vec::new();
        file.take(MAX_HEADER_LEN as u64).read_to_end(&mut item)?;
        if !is_blank(file, offset + item.len() as u64)? {
            return Ok(false);
        }
        item.truncate(item.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
        let is_truncated = |error: &codec::Error| matches!(error, codec::Error::Truncated { .. });
        Ok(if self.has_header {
            item.len() < END_MARK_LEN
                || BlockHeader::read(&item).is_err_and(|error| is_truncated(&error))
        } else {
            let outcome =
                walk(&mut Source::new(io::Cursor::new(&item))?, 0, options.table)?.outcome;
            !item.is_empty() && matches!(outcome, Err(Error::Codec(error)) if is_truncated(&error))
        })
    }
}

fn payload_end(block: &Block) -> u64 {
    block.payload_offset + block.header.data.payload_len as u64
}

/// Whether `file` has only zeros from `offset` on.
fn is_blank(mut file: &File, offset: u64) -> io::Result<bool> {
    file.seek(SeekFrom::Start(offset))?;
    let other = BufReader::new(file).bytes().find(|byte| !matches!(byte, Ok(0)));
    other.transpose().map(|other| other.is_none())
}

/// Whether zeros have taken the place of the end of `block`. After a power cut, a file may have its length and not its bytes.
fn is_torn(
    mut file: &File,
    block: &Block,
    dictionary: Option<&Dictionary>,
    options: DecodeOptions,
) -> io::Result<bool> {
    // Few blocks need decoding, but a missing dictionary should not fail only now and then.
    block.check_dictionary(dictionary)?;
    if !is_blank(file, payload_end(block) - 1)? {
        return Ok(false);
    }
    block.memory_within(&[], options.max_memory)?;
    let mut payload = codec::memory::filled(0, block.header.data.payload_len)?;
    file.seek(SeekFrom::Start(block.payload_offset))?;
    file.read_exact(&mut payload)?;
    block.memory_within(&payload, options.max_memory)?;
    let kept = BlockCoder::default()
        .decode(block, dictionary, options.threads, &payload, &mut Vec::new())
        .map(drop);
    match kept.and_then(|()| CopyList::read(block, &payload)) {
        Ok(_) => Ok(false),
        Err(error @ Error::Codec(codec::Error::OutOfMemory { .. })) => Err(error.into()),
        // A sound payload may end in a zero too, and have been written by a later version.
        Err(error @ Error::DamagedBlock { cause: codec::Error::Corrupt { reason, .. }, .. })
            if reason.contains("newer decoder") && payload.iter().any(|&byte| byte != 0) =>
        {
            Err(error.into())
        }
        Err(_) => Ok(true),
    }
}

/// Whether a frame's header stands anywhere from `offset` on.
fn holds_a_frame(mut file: &File, offset: u64, options: DecodeOptions) -> io::Result<bool> {
    file.seek(SeekFrom::Start(offset))?;
    let mut reader = BufReader::new(file);
    let mut header = Vec::new();
    while reader.skip_until(MAGIC[0])? > 0 {
        if reader.buffer().first().is_some_and(|&next| next != MAGIC[1]) {
            continue;
        }
        header.clear();
        header.push(MAGIC[0]);
        let ahead = reader.by_ref().take(MAX_HEADER_LEN as u64).read_to_end(&mut header)?;
        // A frame counts even if this build lacks its method or its version.
        let outcome = Parser::new(DecodeOptions::default().with_table(options.table))
            .next(&header, Input::Last);
        if matches!(outcome, Ok(_) | Err(Error::Spec(_) | Error::UnknownVersion(_))) {
            return Ok(true);
        }
        reader.seek_relative(-(ahead as i64))?;
    }
    Ok(false)
}
