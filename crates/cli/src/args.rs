//! The command line.

use std::{ffi::OsString, ops::Range, path::PathBuf};

use anyhow::Result;
use clap::{ArgGroup, CommandFactory, FromArgMatches, ValueEnum};
use frame::{Dictionary, EncodeOptions, Pipeline, Threads};

use crate::level_flags::{CODING, LevelFlags};
use crate::usage::Usage;

const FOLDERS: &str = "Folders";
const DICTIONARIES: &str = "Dictionaries";
const STUDY: &str = "Studying";

const EXAMPLES: &str = "\
Examples:
  press FILE                     write FILE.pw
  press -d FILE.pw               restore FILE
  press -a DIR                   write DIR.tar.pw
  press -x DIR.tar.pw [MEMBER]   restore DIR, or a part of it
  press -m lzrw1 -B 64K FILE     choose the method and the block size
  press --compare FILE           find the method that suits FILE
  press --explain -m lzw --text banana_bandana

Sizes take K, M, G (powers of 1024) and kB, MB, GB (powers of 1000).
Exit status: 0 success, 1 failure, 2 usage.";

/// Compress or restore files, and study the classic methods
#[derive(Debug, clap::Parser)]
#[command(name = "press", version, args_override_self = true, max_term_width = 80)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("mode"))]
#[command(group = ArgGroup::new("study").args(["compare", "analyze", "explain"])
    .conflicts_with_all(["decompress", "output", "rm", "raw"]))]
#[command(group = ArgGroup::new("folders").args(["archive", "extract", "members"])
    .conflicts_with_all(["rm", "raw", "recursive", "range", "recover"]))]
pub(crate) struct Args {
    /// Files to read; none, or -, is standard input
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Restore FILE from FILE.pw, FILE.gz, FILE.bz2, FILE.Z or FILE.zz
    #[arg(short, long, alias = "uncompress")]
    #[arg(conflicts_with_all = ["methods"])]
    pub(crate) decompress: bool,
    /// Compress, whatever an earlier -d said
    #[arg(short = 'z', long, overrides_with = "decompress", conflicts_with = "mode")]
    compress: bool,
    /// Check compressed files, and write nothing
    #[arg(short, long, group = "mode", conflicts_with_all = ["output", "rm"])]
    pub(crate) test: bool,
    /// Describe compressed files
    #[arg(short, long, group = "mode", conflicts_with_all = ["output", "rm", "raw"])]
    pub(crate) list: bool,
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    pub(crate) stdout: bool,
    /// Write to PATH
    #[arg(short, long, value_name = "PATH", conflicts_with_all = ["methods"])]
    pub(crate) output: Option<PathBuf>,
    /// Work on the files in each folder, and in those below it
    #[arg(short, long, conflicts_with = "study")]
    pub(crate) recursive: bool,
    /// The suffix of compressed files [default: .pw]
    #[arg(short = 'S', long, value_name = "SUFFIX", value_parser = suffix, allow_hyphen_values = true)]
    pub(crate) suffix: Option<String>,
    /// Store the file's name and time in a .gz file, or restore them from one
    #[arg(short = 'N', long = "name", overrides_with = "no_name")]
    pub(crate) keeps_name: bool,
    /// Neither store nor restore them (the default)
    #[arg(short, long, overrides_with = "keeps_name")]
    no_name: bool,
    /// Write a .gz file that changes only near where its data does
    #[arg(long)]
    pub(crate) rsyncable: bool,
    /// Restore runs of zeros as data, and not as holes
    #[arg(long)]
    pub(crate) no_sparse: bool,
    /// Overwrite files, allow compressed data at a terminal, and with -dc copy plain data
    #[arg(short, long)]
    pub(crate) force: bool,
    /// Keep the input (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    /// Delete the input once its output is verified and safely on disk
    #[arg(long, overrides_with = "keep")]
    pub(crate) rm: bool,
    /// After compressing, decode the output and compare it with the input
    #[arg(long, conflicts_with = "study")]
    pub(crate) verify: bool,
    /// Print only errors
    #[arg(short, long, overrides_with = "verbose")]
    pub(crate) quiet: bool,
    /// Print more
    #[arg(short, long, overrides_with = "quiet")]
    pub(crate) verbose: bool,
    /// Print a completion script
    #[arg(long, value_name = "SHELL", group = "mode")]
    pub(crate) completions: Option<clap_complete::Shell>,
    /// Print the manual page
    #[arg(long, group = "mode")]
    pub(crate) man: bool,

    /// Put the files and folders into one archive, NAME.tar.pw
    #[arg(short, long, group = "mode", requires = "files", conflicts_with = "decompress")]
    #[arg(help_heading = FOLDERS)]
    pub(crate) archive: bool,
    /// Restore the archive that is named first, or only the members named after it
    #[arg(short = 'x', long, group = "mode", conflicts_with = "output", help_heading = FOLDERS)]
    pub(crate) extract: bool,
    /// List its members; with -v, also their modes, sizes and times
    #[arg(long, group = "mode", conflicts_with = "output", help_heading = FOLDERS)]
    pub(crate) members: bool,
    /// With -x, restore into DIR
    #[arg(short = 'C', long, value_name = "DIR", requires = "extract", help_heading = FOLDERS)]
    #[arg(conflicts_with_all = ["archive", "members", "stdout"])]
    pub(crate) directory: Option<PathBuf>,
    /// Leave out what matches GLOB, as in '*.o' or build/cache
    #[arg(long, value_name = "GLOB", value_parser = pattern, requires = "folders")]
    #[arg(help_heading = FOLDERS)]
    pub(crate) exclude: Vec<glob::Pattern>,

    #[command(flatten)]
    pub(crate) level: LevelFlags,
    /// Method: name[:key=value,...], or stages joined by +
    #[arg(short = 'm', long = "method", value_name = "SPEC", help_heading = CODING)]
    pub(crate) pipelines: Vec<Pipeline>,
    /// The last of them as it was typed, which shows the options that were left to their defaults.
    #[arg(skip)]
    pub(crate) typed_spec: String,
    /// List the methods and their options; with -q, bare names
    #[arg(long, group = "mode", help_heading = CODING)]
    pub(crate) methods: bool,
    /// Threads; 0, the default, is all cores
    #[arg(short = 'T', long, value_name = "N", help_heading = CODING)]
    threads: Option<usize>,
    /// Block size [default: the level's or the method's]
    #[arg(short = 'B', long, value_name = "SIZE", value_parser = size, help_heading = CODING)]
    pub(crate) block_size: Option<u64>,
    /// Find repeats up to SIZE apart; 0 is off [default: 256M from -3 on, without -m or -B]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = CODING)]
    #[arg(num_args = 0..=1, require_equals = true, conflicts_with = "raw")]
    long: Option<Option<u64>>,
    /// Use the method's bare stream, with no container
    #[arg(long, requires = "pipelines", conflicts_with = "block_size", help_heading = CODING)]
    pub(crate) raw: bool,
    /// The plain size of a bare stream
    #[arg(long, value_name = "N", value_parser = size, requires = "raw", help_heading = CODING)]
    pub(crate) size: Option<u64>,
    /// Refuse to decode more than SIZE bytes from a file
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = CODING)]
    pub(crate) max_output: Option<u64>,
    /// Keep the data and models within SIZE of memory, or refuse
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = CODING)]
    pub(crate) max_memory: Option<u64>,
    /// With -d, restore only LENGTH bytes from START on, or with no LENGTH all from there
    #[arg(long, value_name = "START:LENGTH", value_parser = range, requires = "decompress", help_heading = CODING)]
    #[arg(conflicts_with_all = ["rm", "recover", "list", "test"])]
    pub(crate) range: Option<Range<u64>>,
    /// With -d, write what is intact in a damaged file
    #[arg(long, requires = "decompress", conflicts_with = "rm", help_heading = CODING)]
    pub(crate) recover: bool,

    /// Make a dictionary for short files that are like the FILEs, and write it to -o [default: dictionary]
    #[arg(long, group = "mode", requires = "files", help_heading = DICTIONARIES)]
    #[arg(conflicts_with_all = ["decompress", "rm", "raw", "verify", "pipelines", "dictionary_path"])]
    pub(crate) train: bool,
    /// With --train, the most bytes in the dictionary [default: 110K]
    #[arg(long, value_name = "SIZE", value_parser = size, requires = "train", help_heading = DICTIONARIES)]
    pub(crate) maxdict: Option<u64>,
    /// Compress or restore with the dictionary DICT
    #[arg(short = 'D', long = "dictionary", value_name = "DICT", conflicts_with_all = ["raw", "study"])]
    #[arg(help_heading = DICTIONARIES)]
    pub(crate) dictionary_path: Option<PathBuf>,
    /// What that file holds, once it has been read.
    #[arg(skip)]
    pub(crate) dictionary: Option<Dictionary>,

    /// Measure every method and level, or each -m, on the files
    #[arg(long, group = "mode", help_heading = STUDY)]
    pub(crate) compare: bool,
    /// Describe a file's statistics, or a --code
    #[arg(long, alias = "analyse", group = "mode", conflicts_with = "pipelines")]
    #[arg(help_heading = STUDY)]
    pub(crate) analyze: bool,
    /// Show the steps of -m or a level on --text or a small file
    #[arg(long, group = "mode", help_heading = STUDY)]
    pub(crate) explain: bool,
    /// The text to study, in place of a file
    #[arg(long, value_name = "STRING", requires = "study", conflicts_with = "files")]
    #[arg(allow_hyphen_values = true, help_heading = STUDY)]
    pub(crate) text: Option<OsString>,
    /// With --explain, the example's symbols, in order
    #[arg(long, value_name = "SYMBOLS", requires = "study", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["compare", "analyze"], help_heading = STUDY)]
    pub(crate) alphabet: Option<OsString>,
    /// A count or probability for each symbol, as in .7,.2,.1
    #[arg(long, value_name = "LIST", requires = "alphabet", help_heading = STUDY)]
    pub(crate) weights: Option<String>,
    /// With --analyze, codewords, as in 0,01,10
    #[arg(long, value_name = "WORDS", requires = "study", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["files", "text", "compare", "explain"], help_heading = STUDY)]
    pub(crate) code: Option<String>,
    /// The form of the report [default: table]
    #[arg(long, requires = "study", ignore_case = true, help_heading = STUDY)]
    pub(crate) format: Option<Format>,
    /// With --compare, also draw size against speed
    #[arg(long, value_name = "OUT.svg", requires = "study", help_heading = STUDY)]
    #[arg(conflicts_with_all = ["analyze", "explain"])]
    pub(crate) plot: Option<PathBuf>,
    /// The most bytes to study [default: 2M to compare, 64M to analyze, 128 to explain]
    #[arg(long, value_name = "SIZE", value_parser = size, requires = "study")]
    #[arg(help_heading = STUDY)]
    sample: Option<u64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Table,
    Csv,
    Json,
    Dot,
}

fn size(text: &str) -> Result<u64, &'static str> {
    frame::parse_size(text).ok_or("expected a size such as 4096, 64K, 900kB or 1.5GiB")
}

fn range(text: &str) -> Result<Range<u64>, &'static str> {
    let (start, len) =
        text.split_once(':').ok_or("expected a start and a length, such as 1M:4096")?;
    let start = size(start)?;
    Ok(start..if len.is_empty() { u64::MAX } else { start.saturating_add(size(len)?) })
}

fn pattern(text: &str) -> Result<glob::Pattern, &'static str> {
    let text = text.strip_prefix("./").unwrap_or(text).trim_matches('/');
    glob::Pattern::new(text).map_err(|error| error.msg)
}

fn suffix(text: &str) -> Result<String, &'static str> {
    let is_usable = !text.is_empty() && !text.contains(std::path::is_separator);
    is_usable.then(|| text.into()).ok_or("expected the end of a file's name, such as .pw")
}

impl Args {
    /// Reads the command line, or exits with a message.
    pub(crate) fn read() -> Self {
        let matches = Self::command().get_matches();
        let args = Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let typed = matches.get_raw("pipelines").and_then(Iterator::last).unwrap_or_default();
        Self { typed_spec: typed.to_string_lossy().into(), ..args }
    }

    pub(crate) fn decodes(&self) -> bool {
        self.decompress || self.test || self.list
    }

    pub(crate) fn threads(&self) -> Threads {
        self.threads.filter(|&count| count > 0).map_or_else(Threads::available, Threads::new)
    }

    pub(crate) fn sample_len(&self, default: usize) -> Result<usize> {
        /// The bytes of memory that a byte of a sample takes at worst, which is while `auto` plans it.
        const SAMPLE_COST: u64 = 14;
        if self.sample == Some(0) {
            return Err(Usage::error("--sample must be above 0"));
        }
        let affordable = self.max_memory.map_or(u64::MAX, |bytes| (bytes / SAMPLE_COST).max(1));
        Ok(self.sample.unwrap_or(default as u64).min(affordable).try_into().unwrap_or(usize::MAX))
    }

    /// The one method that was named, if any. A level flag sets its option `level`, if it has one.
    pub(crate) fn pipeline(&self) -> Result<Option<Pipeline>> {
        match (&self.pipelines[..], self.level.last()) {
            ([], _) => Ok(None),
            ([pipeline], None) => Ok(Some(pipeline.clone())),
            ([pipeline], Some(level)) => match pipeline.stages() {
                [only]
                    if only.get::<u8>("level").is_ok()
                        && only.to_string() == only.method().name() =>
                {
                    Ok(Some(format!("{only}:level={}", level.number()).parse()?))
                }
                _ => Err(Usage::error("give a level or -m, not both")),
            },
            _ => Err(Usage::error("give -m once, and join stages with +")),
        }
    }

    pub(crate) fn encode_options(&self) -> Result<EncodeOptions> {
        let options = match self.pipeline()? {
            Some(pipeline) => EncodeOptions::new(pipeline),
            None => EncodeOptions::level(self.level.last().unwrap_or_default())?,
        };
        let mut options = options.with_window(self.window()).map_err(Usage::error)?;
        if let Some(dictionary) = &self.dictionary {
            options = options.with_dictionary(dictionary).map_err(Usage::error)?;
        }
        Ok(self.with_limits(options)?.with_threads(self.threads()))
    }

    fn window(&self) -> u64 {
        /// It spans two copies of most projects, and is about what one block of the default level may take.
        const DEFAULT: u64 = 256 << 20;
        /// The levels below this are for speed and little memory.
        const FIRST_LEVEL: u8 = 3;

        // Whoever chooses the blocks or the method may rely on seeking in them.
        let is_preset = self.pipelines.is_empty() && self.block_size.is_none();
        match self.long {
            Some(size) => size.unwrap_or(DEFAULT),
            None if is_preset && self.level.last().unwrap_or_default().number() >= FIRST_LEVEL => {
                DEFAULT
            }
            None => 0,
        }
    }

    pub(crate) fn with_block_size(&self, options: EncodeOptions) -> Result<EncodeOptions> {
        let Some(size) = self.block_size else { return Ok(options) };
        options.with_block_size(size.try_into().unwrap_or(usize::MAX)).map_err(Usage::error)
    }

    /// Applies `-B` and `--max-memory`.
    pub(crate) fn with_limits(&self, options: EncodeOptions) -> Result<EncodeOptions> {
        Ok(self.with_block_size(options)?.with_max_memory(self.max_memory.unwrap_or(u64::MAX))?)
    }
}
