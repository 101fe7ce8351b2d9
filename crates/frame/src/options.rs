//! Settings for writing and for reading frames.

use core::ops::Range;

use crate::far::{Planner, WindowFile};
use crate::limits::{MAX_BLOCK_SIZE, MAX_WINDOW, MIN_BLOCK_SIZE, max_len_within};
use crate::{Dictionary, Error, Level, MethodTable, Pipeline, Result, Streams, Threads};

/// Stands for no limit on memory.
const UNLIMITED: u64 = u64::MAX;

/// A memory limit cuts blocks no smaller than this, below which they compress poorly.
const MIN_LIMITED_BLOCK: usize = 64 << 10;

/// How to write a frame. The bytes depend on the pipeline, the block size, the window and the dictionary, never on threads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EncodeOptions {
    pub(crate) pipeline: Pipeline,
    pub(crate) block_size: usize,
    /// The window that was asked for.
    window: u64,
    pub(crate) allows_metadata: bool,
    pub(crate) dictionary: Option<Dictionary>,
    threads: Threads,
    max_memory: u64,
    /// What a level falls back to under a memory limit.
    lean_spec: Option<&'static str>,
}

impl EncodeOptions {
    /// `pipeline`, at its own block size, on one thread.
    pub fn new(pipeline: Pipeline) -> Self {
        let block_size = pipeline.default_block_size().clamp(MIN_BLOCK_SIZE, MAX_BLOCK_SIZE);
        Self {
            pipeline,
            block_size,
            window: 0,
            allows_metadata: false,
            dictionary: None,
            threads: Threads::ONE,
            max_memory: UNLIMITED,
            lean_spec: None,
        }
    }

    /// A preset, on one thread.
    ///
    /// # Errors
    /// [`Error::Spec`](crate::Error::Spec) if a family that it uses is not in this build.
    pub fn level(level: Level) -> Result<Self> {
        let options =
            Self { lean_spec: Some(level.lean_spec()), ..Self::new(level.spec().parse()?) };
        options.with_block_size(level.block_size())
    }

    /// Sets the most plain bytes in a block.
    ///
    /// # Errors
    /// An invalid option, outside the range in [`limits`](crate::limits); and as for
    /// [`with_max_memory`](Self::with_max_memory).
    pub fn with_block_size(self, block_size: usize) -> Result<Self> {
        if !(MIN_BLOCK_SIZE..=MAX_BLOCK_SIZE).contains(&block_size) {
            return Err(codec::Error::invalid_option("block size", "64 bytes to 1 GiB").into());
        }
        let max_memory = self.max_memory;
        Self { block_size, ..self }.with_max_memory(max_memory)
    }

    /// Lets a block copy from the `bytes` of data before it, so that repeats are found however many blocks lie between them.
    /// The default is 0, which keeps blocks independent. Both directions take that much memory, but only as the data grows.
    ///
    /// A frame with a window is in format 2, unless all its input fits in one block and has no use for copies. The block size
    /// then counts only the bytes that are not copied.
    ///
    /// # Errors
    /// An invalid option, above [`MAX_WINDOW`].
    pub fn with_window(self, bytes: u64) -> Result<Self> {
        if bytes > MAX_WINDOW {
            return Err(codec::Error::invalid_option("window", "0 to 256 GiB").into());
        }
        Ok(Self { window: bytes, ..self })
    }

    /// Allows an `Encoder` to write metadata among the blocks, which needs format 2.
    #[must_use]
    pub fn with_metadata(self) -> Self {
        Self { allows_metadata: true, ..self }
    }

    /// Starts each block from `dictionary`, which makes short ones far smaller. The frame is in format 2, and names the
    /// dictionary, which its reader needs too. Under `auto`, and so at levels 4 to 9, a short block goes to PPM.
    ///
    /// # Errors
    /// As for [`Pipeline::codec_with_dictionary`].
    pub fn with_dictionary(self, dictionary: &Dictionary) -> Result<Self> {
        /// The lean pipelines of the levels take no dictionary.
        const LEAN_SPEC: &str = "lz-huffman";

        dictionary.take_back(&self.pipeline, dictionary.lend(&self.pipeline)?);
        Ok(Self {
            dictionary: Some(dictionary.clone()),
            lean_spec: self.lean_spec.and(Some(LEAN_SPEC)),
            ..self
        })
    }

    /// The window, as far as the memory limit has room for it beside one block.
    pub(crate) fn window(&self) -> u64 {
        let block_size = self.block_size as u64;
        let memory = |window: u64| Planner::memory(window.min(self.window), self.block_size);
        let spare = self.max_memory.saturating_sub(self.pipeline.memory(block_size));
        // A window that has shrunk below a block would find little.
        let most = max_len_within(spare, memory).filter(|&most| most >= block_size);
        most.unwrap_or(0).min(self.window)
    }

    /// Keeps the [memory](Pipeline::memory) for coding within `bytes`: first by coding fewer blocks
    /// at once, then by shrinking the window, and then by making blocks smaller. If a level still does not fit, it takes its
    /// [lean pipeline](Level::lean_spec). A decoder under the same limit can read the frame.
    ///
    /// # Errors
    /// [`Error::MemoryLimit`] if even one block of 64 KiB needs more.
    pub fn with_max_memory(self, bytes: u64) -> Result<Self> {
        if bytes == UNLIMITED {
            return Ok(Self { max_memory: bytes, ..self });
        }
        let least = self.block_size.min(MIN_LIMITED_BLOCK) as u64;
        let most =
            max_len_within(bytes, |len| self.pipeline.memory(len)).filter(|&most| most >= least);
        if most.is_none()
            && let Some(Ok(pipeline)) = self.lean_spec.map(str::parse)
        {
            return Self { pipeline, lean_spec: None, ..self }.with_max_memory(bytes);
        }
        let most =
            most.ok_or(Error::MemoryLimit { needed: self.pipeline.memory(least), limit: bytes })?;
        let block_size = most.min(self.block_size as u64) as usize;
        Ok(Self { block_size, max_memory: bytes, ..self })
    }

    /// As many of the threads as the memory limit has room for.
    pub(crate) fn threads(&self) -> Threads {
        let block_size = self.block_size as u64;
        // Beside the blocks being coded, one more waits with its coded form.
        let held = match self.window() {
            0 => 2 * block_size,
            window => 2 * block_size + Planner::memory(window, self.block_size),
        };
        let room = self.max_memory.saturating_sub(held) / self.pipeline.memory(block_size);
        self.threads.min(Threads::new(room.try_into().unwrap_or(usize::MAX)))
    }

    /// Sets how many threads may code at once.
    #[must_use]
    pub fn with_threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// The pipeline.
    pub fn pipeline(&self) -> &Pipeline {
        &self.pipeline
    }

    /// The most plain bytes in a block.
    pub fn block_size(&self) -> usize {
        self.block_size
    }
}

#[cfg(any(
    feature = "huffman",
    feature = "entropy-arith",
    feature = "lzrw1",
    feature = "lz-family",
    feature = "filters",
    feature = "bwt-mtf",
    feature = "ppm",
    feature = "weighted",
    feature = "grammar",
    feature = "samples",
    feature = "rejpeg",
    feature = "auto",
    feature = "bz2",
    feature = "deflate",
    feature = "lz-huffman",
    feature = "mixing",
    feature = "xpress"
))]
impl Default for EncodeOptions {
    fn default() -> Self {
        Self::level(Level::DEFAULT).expect("the default level is one that the build has")
    }
}

/// How to read frames. The default is one thread, and no limits beyond the format's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DecodeOptions {
    pub(crate) max_output: u64,
    pub(crate) max_memory: u64,
    pub(crate) threads: Threads,
    pub(crate) table: MethodTable,
    pub(crate) streams: Streams,
    pub(crate) window_file: Option<WindowFile>,
    /// The start and the end of the data that is wanted.
    range: [u64; 2],
}

impl DecodeOptions {
    pub(crate) fn limits_memory(self) -> bool {
        self.max_memory != UNLIMITED
    }

    pub(crate) fn range(self) -> Range<u64> {
        self.range[0]..self.range[1]
    }

    /// With [`Streams::First`], stops at the first frame's end mark, and neither waits for what follows nor judges it.
    #[must_use]
    pub const fn with_streams(self, streams: Streams) -> Self {
        Self { streams, ..self }
    }

    /// Gives only this part of the data, or as much of it as there is. The blocks before it are passed over and not
    /// decoded, unless their frame has a window, and those after it are not read. A start beyond the data's end is [`Error::RangeBeyondEnd`].
    ///
    /// A `SeekDecoder`, summaries and recovery ignore it.
    #[must_use]
    pub fn with_range(self, range: Range<u64>) -> Self {
        Self { range: [range.start, range.end.max(range.start)], ..self }
    }

    pub(crate) fn without_range(self) -> Self {
        self.with_range(0..u64::MAX)
    }

    /// Refuses input that would give more than `bytes` in all its frames together.
    #[must_use]
    pub const fn with_max_output(self, bytes: u64) -> Self {
        Self { max_output: bytes, ..self }
    }

    /// Decodes fewer blocks at once to keep the [estimate](Pipeline::decoding_memory) within `bytes`, and
    /// refuses a block that exceeds it alone. A frame's window counts too, as far as the data has filled it, unless there is
    /// a file for it.
    #[must_use]
    pub const fn with_max_memory(self, bytes: u64) -> Self {
        Self { max_memory: bytes, ..self }
    }

    /// Keeps a frame's window in a file that `create` makes, such as `tempfile::tempfile`, if it does not fit in the memory
    /// limit or memory runs out. The part of a window beyond 1 GiB always goes there. The file must be empty, readable and
    /// writable.
    #[cfg(feature = "std")]
    #[must_use]
    pub const fn with_window_file(self, create: fn() -> std::io::Result<std::fs::File>) -> Self {
        Self { window_file: Some(WindowFile(create)), ..self }
    }

    /// Sets the methods that a frame may name, to read one that was written with methods of your own.
    #[must_use]
    pub const fn with_table(self, table: MethodTable) -> Self {
        Self { table, ..self }
    }

    /// Sets how many threads may decode at once.
    #[must_use]
    pub const fn with_threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self {
            max_output: u64::MAX,
            max_memory: UNLIMITED,
            threads: Threads::ONE,
            table: MethodTable::BUILT_IN,
            streams: Streams::All,
            window_file: None,
            range: [0, u64::MAX],
        }
    }
}
