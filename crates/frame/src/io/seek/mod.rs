//! Reading any part of a file's data.

mod gather;

use core::ops::Range;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek, SeekFrom, Write};
use std::{collections::VecDeque, fmt, vec::Vec};

use super::index::{Index, Saved};
use crate::container::{Block, BlockCoder, Item, Splitter};
use crate::cores::{Decoded, Queue};
use crate::{DecodeOptions, Error, Threads};
use gather::Cache;

/// Reads the data of frames at any position, and decodes only the blocks that a read touches.
///
/// It walks the headers once, as far as it needs them, and keeps the last block that it decoded. A damaged block spoils
/// only the reads that touch it, and a damaged header those beyond it. In a frame with a window, a read also touches the blocks
/// that its bytes are copied from, and up to 256 MiB of those are kept, as far as the memory limit has room. The output limit is on the position in the data,
/// and the memory limit holds for the work on blocks, and again for the index.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
/// use frame::{DecodeOptions, EncodeOptions, SeekDecoder};
///
/// let log: String = (0..9000).map(|line| format!("line {line:04}\n")).collect();
/// let file = frame::compress_with(log.as_bytes(), &EncodeOptions::default().with_block_size(4096)?)?;
///
/// let mut decoder = SeekDecoder::new(Cursor::new(&file), DecodeOptions::default())?;
/// let mut line = [0; 10];
/// decoder.seek(SeekFrom::Start(10 * 7777))?;
/// decoder.read_exact(&mut line)?;
/// assert_eq!(&line, b"line 7777\n");
///
/// // With a saved index, the next decoder need not walk the file.
/// let index = decoder.save_index()?;
/// let mut decoder = SeekDecoder::with_index(Cursor::new(&file), &index, DecodeOptions::default())?;
/// assert_eq!(decoder.seek(SeekFrom::End(0))?, 90_000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct SeekDecoder<R> {
    inner: BufReader<R>,
    /// Where the frames start in the inner reader, and how many bytes it has from there on.
    origin: u64,
    file_len: u64,
    /// Where it stands, from the origin, unless an error has left that in doubt.
    offset: Option<u64>,
    options: DecodeOptions,
    splitter: Splitter,
    index: Index,
    /// Whether a file that ends inside a frame may yet go on.
    is_growing: bool,
    /// Why the index can grow no further, after it lacked the memory for an item.
    failure: Option<Error>,
    queue: Queue,
    cache: Cache,
    /// The latest blocks that failed, each as an offset in its payload, so that none is decoded again for every read.
    damage: VecDeque<(u64, Error)>,
    /// The data that was restored last, and its position.
    plain: Vec<u8>,
    plain_start: u64,
    position: u64,
}

impl<R: Read + Seek> SeekDecoder<R> {
    /// Reads the frames that start where `inner` stands. For one inside another file, use
    /// [`Streams::First`](crate::Streams::First).
    ///
    /// # Errors
    /// Those of `inner`.
    pub fn new(mut inner: R, options: DecodeOptions) -> io::Result<Self> {
        let origin = inner.stream_position()?;
        let file_len = inner.seek(SeekFrom::End(0))?.saturating_sub(origin);
        let options = options.without_range();
        Ok(Self {
            inner: super::buffered(inner),
            origin,
            file_len,
            offset: None,
            options,
            splitter: Splitter::new(options),
            index: Index::default(),
            is_growing: false,
            failure: None,
            queue: Queue::new(options),
            cache: Cache::default(),
            damage: VecDeque::new(),
            plain: Vec::new(),
            plain_start: 0,
            position: 0,
        })
    }

    /// The same, with what [`save_index`](Self::save_index) gave. If the file has grown since, the index is extended as far as
    /// it is needed.
    ///
    /// It takes at most five reads, which compare the index's last item and a few end marks with the file. Each block is checked
    /// against the index when it is read.
    ///
    /// # Errors
    /// Those of `inner`; [`Error::WrongIndex`]; and an [`Error`] for an unknown method or a limit.
    pub fn with_index(inner: R, index: &[u8], options: DecodeOptions) -> io::Result<Self> {
        let mut decoder = Self::new(inner, options)?;
        let Saved { index, parser, samples } =
            Index::from_bytes(index, decoder.file_len, decoder.options)?;
        for (offset, item) in samples {
            let mut found = Vec::new();
            decoder.read_at(offset, item.len(), &mut found)?;
            if found != item {
                return Err(Error::WrongIndex.into());
            }
        }
        Ok(Self { index, splitter: Splitter::resume(parser), ..decoder })
    }

    /// Gives it the dictionary that its frames may need.
    #[must_use]
    pub fn with_dictionary(mut self, dictionary: &crate::Dictionary) -> Self {
        self.queue.dictionary = Some(dictionary.clone());
        self
    }

    /// Takes the file for one that is still being written, or whose writer was killed. The data then ends after the last whole
    /// block, where otherwise an unfinished frame is an error. See [`refresh`](Self::refresh). The zeros that a power cut may
    /// leave still count as damage, until [`close_unfinished`](super::close_unfinished) has removed them.
    #[must_use]
    pub fn growing(self) -> Self {
        Self { is_growing: true, ..self }
    }

    /// Takes in what has been appended to the file, and returns the length of the data. The position stays as it is.
    ///
    /// # Errors
    /// Those of the inner reader, and an [`Error`] for a damaged header, a limit, or a file that has lost blocks.
    pub fn refresh(&mut self) -> io::Result<u64> {
        self.offset = None;
        self.file_len = self.inner.seek(SeekFrom::End(0))?.saturating_sub(self.origin);
        if self.file_len < self.splitter.offset() {
            return Err(Error::truncated(self.file_len).into());
        }
        self.splitter = Splitter::resume(self.splitter.parser().clone());
        self.index.coded_len = None;
        self.find(u64::MAX)?;
        Ok(self.index.plain_len())
    }

    /// The index of the whole file, at about 17 bytes a block.
    ///
    /// # Errors
    /// Those of the inner reader, and an [`Error`] for a damaged header or a limit.
    pub fn save_index(&mut self) -> io::Result<Vec<u8>> {
        self.find(u64::MAX)?;
        Ok(self.index.to_bytes()?)
    }

    /// Writes the data in `range` to `output`, or as much as there is, and returns its length. Unlike a read, it decodes
    /// several blocks at once. The decoder's position stays as it is.
    ///
    /// # Errors
    /// Those of a read, after the data before them; those of `output`; and [`Error::RangeBeyondEnd`].
    pub fn copy_range(&mut self, range: Range<u64>, mut output: impl Write) -> io::Result<u64> {
        if self.find(range.start)?.is_none() && range.start > self.index.plain_len() {
            return Err(
                Error::RangeBeyondEnd { start: range.start, len: self.index.plain_len() }.into()
            );
        }
        self.drop_block();
        let mut next = range.start;
        while next < range.end
            && let Some(block) = self.find(next)?
        {
            next = match block.window {
                0 => self.copy_independent(next..range.end, &mut output)?,
                _ => self.gather(next..range.end, &mut output)?,
            };
        }
        Ok(next - range.start)
    }

    /// Each piece of metadata that was [written](super::Encoder::write_metadata) with this `tag`, in order, after the position
    /// in the data that it was written at. No data is decoded.
    ///
    /// # Errors
    /// Those of the inner reader, and an [`Error`] for damage or a limit.
    pub fn metadata(&mut self, tag: u64) -> io::Result<Vec<(u64, Vec<u8>)>> {
        self.find(u64::MAX)?;
        self.drop_block();
        let mut pieces = Vec::new();
        let mut needed = 0;
        for block in codec::memory::collect(self.index.metadata(tag).cloned())? {
            needed += (block.header.data.payload_len + size_of::<(u64, Vec<u8>)>()) as u64;
            let limit = self.options.max_memory;
            if needed > limit {
                return Err(Error::MemoryLimit { needed, limit }.into());
            }
            let mut payload = Vec::new();
            self.read_payload(&block, block.header.data.payload_len, &mut payload)?;
            BlockCoder::default().decode(&block, None, Threads::ONE, &payload, &mut Vec::new())?;
            codec::memory::push(&mut pieces, (block.position, payload))?;
        }
        Ok(pieces)
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        self.inner.get_ref()
    }

    /// Gives back the inner reader, which may stand anywhere.
    pub fn into_inner(self) -> R {
        self.inner.into_inner()
    }

    /// Writes the start of `range`, as far as its frames have no window, and returns how far that is.
    fn copy_independent(&mut self, range: Range<u64>, mut output: impl Write) -> io::Result<u64> {
        let mut next = range.start;
        // The blocks before a fault are good, so the fault waits for its turn.
        let mut feeding = Ok(());
        loop {
            feeding = feeding.and_then(|()| self.feed(&mut next, range.end));
            if self.queue.is_empty() {
                return feeding.map(|()| next.min(range.end));
            }
            let Decoded { block, kept, .. } = self.pop()?;
            output.write_all(&kept[block.part(&range)])?;
            self.queue.recycle(kept);
        }
    }

    /// Queues the independent blocks from `position` up to `end` while there is room, and moves `position` past them.
    fn feed(&mut self, position: &mut u64, end: u64) -> io::Result<()> {
        while *position < end
            && let Some(block) = self.find(*position)?.filter(|block| block.window == 0)
            && let Some(mut payload) = self.queue.admit(&block)?
        {
            self.read_payload(&block, block.header.data.payload_len, &mut payload)?;
            *position = block.end();
            self.queue.push(block, payload);
        }
        Ok(())
    }

    /// Waits for the oldest block in the queue, and remembers if it is damaged.
    fn pop(&mut self) -> Result<Decoded, Error> {
        /// A read seldom touches more.
        const MAX_REMEMBERED: usize = 64;

        self.queue.pop().inspect_err(|error| {
            if let Error::DamagedBlock { offset, .. }
            | Error::Codec(codec::Error::Corrupt { offset, .. }) = *error
            {
                self.damage.truncate(MAX_REMEMBERED - 1);
                self.damage.push_front((offset, error.clone()));
            }
        })
    }

    /// Appends the first `len` bytes of a block's payload to `buffer`, which is empty.
    fn read_payload(&mut self, block: &Block, len: usize, buffer: &mut Vec<u8>) -> io::Result<()> {
        let wanted = block.payload_offset..block.payload_offset + len as u64;
        if let Some((_, error)) = self.damage.iter().find(|(offset, _)| wanted.contains(offset)) {
            return Err(error.clone().into());
        }
        let present = self.file_len.saturating_sub(block.payload_offset).min(len as u64) as usize;
        self.queue.or_alone(|| codec::memory::reserve(buffer, present))?;
        self.read_at(block.payload_offset, present, buffer)?;
        if buffer.len() < len {
            return Err(block.truncated(buffer.len()).into());
        }
        Ok(())
    }

    /// Frees the last block's data, and forgets any work that an error cut short.
    fn drop_block(&mut self) {
        if !self.queue.is_empty() {
            let dictionary = self.queue.dictionary.take();
            self.queue = Queue::new(self.options);
            self.queue.dictionary = dictionary;
        }
        self.queue.recycle(core::mem::take(&mut self.plain));
    }

    /// The block that holds the byte at `position`, if there is one. The index grows as far as that.
    fn find(&mut self, position: u64) -> io::Result<Option<Block>> {
        while self.index.plain_len() <= position && self.index.coded_len.is_none() {
            self.failure.clone().map_or(Ok(()), Err)?;
            let start = self.splitter.offset();
            let Some(item) = self.next_item()? else {
                self.index.coded_len = Some(start);
                break;
            };
            let bytes = self.splitter.item_bytes();
            self.offset = Some(start + bytes.len() as u64);
            let added = self.index.add(item, bytes, self.splitter.offset(), self.options);
            added.inspect_err(|error| self.failure = Some(error.clone()))?;
        }
        Ok(self.index.find(position).cloned())
    }

    /// The next item, unless the file is growing and does not yet have all of it.
    fn next_item(&mut self) -> io::Result<Option<Item>> {
        if self.splitter.next_offset() > self.file_len && !self.is_growing {
            return Err(Error::truncated(self.file_len).into());
        }
        let before = self.is_growing.then(|| self.splitter.parser().clone());
        self.go_to(self.splitter.next_offset())?;
        let outcome = super::next_item(&mut self.splitter, &mut self.inner);
        let is_cut = match &outcome {
            Ok(_) => self.splitter.offset() > self.file_len,
            Err(error) => matches!(
                error.get_ref().and_then(|inner| inner.downcast_ref()),
                Some(Error::Codec(codec::Error::Truncated { .. }))
            ),
        };
        // After a crash, the next writer drops a part of an item, so none of it may be kept.
        let Some(parser) = before.filter(|_| is_cut) else { return outcome.map(Some) };
        self.splitter = Splitter::resume(parser);
        Ok(None)
    }

    /// Appends up to `len` bytes from `offset` to `buffer`.
    fn read_at(&mut self, offset: u64, len: usize, buffer: &mut Vec<u8>) -> io::Result<()> {
        self.go_to(offset)?;
        self.offset = super::append(&mut self.inner, buffer, len)?.then_some(offset + len as u64);
        Ok(())
    }

    /// Moves the inner reader. The caller then says where it has left it.
    fn go_to(&mut self, offset: u64) -> io::Result<()> {
        match self.offset.take().and_then(|from| offset.checked_signed_diff(from)) {
            // This keeps the buffer, if it can.
            Some(distance) => self.inner.seek_relative(distance),
            None => self.inner.seek(SeekFrom::Start(self.origin + offset)).map(drop),
        }
    }

    /// Makes data from the position on ready, if there is any. The caller has use for `wanted` bytes.
    fn restore(&mut self, wanted: usize) -> io::Result<()> {
        if !self.ready().is_empty() {
            return Ok(());
        }
        let Some(block) = self.find(self.position)? else { return Ok(()) };
        if block.window > 0 {
            return self.gather_ahead(&block, wanted);
        }
        self.drop_block();
        self.feed(&mut { self.position }, self.position + 1)?;
        self.plain = self.pop()?.kept;
        self.plain_start = block.position;
        Ok(())
    }

    /// What the last block has from the position on.
    fn ready(&self) -> &[u8] {
        let start = self
            .position
            .checked_sub(self.plain_start)
            .and_then(|start| usize::try_from(start).ok());
        start.and_then(|start| self.plain.get(start..)).unwrap_or_default()
    }
}

impl<R: Read + Seek> BufRead for SeekDecoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.restore(1)?;
        Ok(self.ready())
    }

    fn consume(&mut self, count: usize) {
        self.position += count.min(self.ready().len()) as u64;
    }
}

impl<R: Read + Seek> Read for SeekDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        self.restore(buffer.len())?;
        let count = self.ready().read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read + Seek> Seek for SeekDecoder<R> {
    /// As in a file, a position beyond the end is allowed, and a read there gives nothing.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => {
                self.find(u64::MAX)?;
                self.index.plain_len().checked_add_signed(distance)
            }
        };
        self.position = position.ok_or_else(|| {
            io::Error::new(ErrorKind::InvalidInput, "the position is out of range")
        })?;
        Ok(self.position)
    }
}

impl<R> fmt::Debug for SeekDecoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SeekDecoder").field("position", &self.position).finish_non_exhaustive()
    }
}
