//! `--archive`.

use std::collections::HashMap;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use frame::Encoder;
use indicatif::ProgressBar;
use tar::EntryType;

use super::index::IndexWriter;
use super::member::{self, Member};
use super::order;
use super::tree::{self, Entry};
use crate::args::Args;
use crate::console::{Console, Outcome, printable};
use crate::convert::attributes::Attributes;
use crate::convert::coding::Decoding;
use crate::convert::output::{Durability, Output, Overwrite};
use crate::convert::verify::Fingerprint;
use crate::system;
use crate::usage::Usage;

/// A shorter tar is read through in a moment, and an index would be a large part of its archive.
const MIN_INDEXED_LEN: u64 = 1 << 20;

pub(crate) fn create(args: &Args, console: &Console) -> Result<Outcome> {
    if args.files.iter().any(|path| path.as_os_str() == "-") {
        return Err(Usage::error("-a takes files and folders, and not standard input"));
    }
    let options = args.encode_options()?.with_metadata();
    let path = match &args.output {
        Some(path) => Some(path.clone()).filter(|path| path.as_os_str() != "-"),
        None if args.stdout => None,
        None => Some(default_path(&args.files[0], args.suffix.as_deref().unwrap_or(".pw"))?),
    };
    // The list is made first, so that the partial archive is not in it.
    let (entries, listed) =
        tree::list(args, path.as_deref().unwrap_or(Path::new("/dev/stdout")), console)?;
    let overwrite = if args.force { Overwrite::Allow } else { Overwrite::Refuse };
    let mut output = match &path {
        Some(path) if args.output.is_some() => Output::named(path, None, overwrite)?,
        Some(path) => Output::file(path, None, overwrite)?,
        None => Output::stdout(None)?,
    };
    if !args.force {
        output.refuse_terminal()?;
    }
    if args.verify {
        output.make_readable()?;
    }

    let name = output.name().to_owned();
    let total = entries.iter().filter_map(|entry| entry.size).sum();
    let fingerprint = args.verify.then(Fingerprint::new);
    let mut writer = Writer {
        builder: tar::Builder::new(Tar { encoder: Encoder::new(output, options), fingerprint }),
        index: IndexWriter::new(args.max_memory.unwrap_or(u64::MAX))?,
        linked: HashMap::new(),
        bar: console.progress_in_bytes(&name, Some(total)),
        console,
        outcome: listed,
        count: 0,
    };
    order::sort(entries).iter().try_for_each(|entry| writer.add(entry)).context(name.clone())?;
    let Writer { builder, index, bar, outcome, count, .. } = writer;
    let finish = || {
        let Tar { mut encoder, fingerprint } = builder.into_inner()?;
        if encoder.total_in() >= MIN_INDEXED_LEN {
            index.finish(&mut encoder)?;
        }
        anyhow::Ok((encoder.finish()?, fingerprint))
    };
    let (output, fingerprint) = finish().context(name.clone())?;
    if let Some(fingerprint) = fingerprint {
        let coded = output.read_back().context(name.clone())?;
        fingerprint.verify(&Decoding::for_verifying(args)?, coded).context(name.clone())?;
    }
    bar.finish_and_clear();

    let written = output.written();
    let is_file = output.is_file();
    output.commit(None, Durability::Cached)?;
    if args.verbose || (is_file && io::stderr().is_terminal()) {
        let share = 100.0 * written as f64 / total.max(1) as f64;
        console.note(format!("{count} members: {total} -> {written} bytes ({share:.1}%), {name}"));
    }
    Ok(outcome)
}

/// Beside `first`, or in the current folder if that is given as `.` or `..`.
fn default_path(first: &Path, suffix: &str) -> Result<PathBuf> {
    let mut path = match first.file_name() {
        Some(_) => first.components().collect::<PathBuf>().into_os_string(),
        None => {
            let folder = first.canonicalize().with_context(|| printable(first))?;
            folder.file_name().ok_or_else(|| Usage::error("name the archive with -o"))?.to_owned()
        }
    };
    path.push(".tar");
    path.push(suffix);
    Ok(path.into())
}

/// Where the tar goes.
struct Tar {
    encoder: Encoder<Output>,
    fingerprint: Option<Fingerprint>,
}

impl Write for Tar {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.encoder.write(bytes)?;
        self.fingerprint.iter_mut().for_each(|fingerprint| fingerprint.add(&bytes[..count]));
        Ok(count)
    }

    /// To pass it on would end a block.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Writer<'a> {
    builder: tar::Builder<Tar>,
    index: IndexWriter,
    /// The name under which each file with several links was stored.
    linked: HashMap<system::FileId, Vec<u8>>,
    bar: ProgressBar,
    console: &'a Console,
    outcome: Outcome,
    count: usize,
}

/// A member that is ready to be written.
struct Source {
    member: Member,
    metadata: Metadata,
    file: Option<File>,
}

impl Writer<'_> {
    /// A fault of the entry is reported, and only one of the archive is an error.
    fn add(&mut self, entry: &Entry) -> Result<()> {
        let fault = match self.open(entry) {
            Ok(Some(source)) => self.write(source)?,
            Ok(None) => {
                let note =
                    format!("{}: warning: a socket cannot be stored", printable(&entry.path));
                self.bar.suspend(|| self.console.note(note));
                None
            }
            Err(error) => Some(error),
        };
        if let Some(fault) = fault {
            self.outcome =
                self.bar.suspend(|| self.console.fail(&fault.context(printable(&entry.path))));
        }
        Ok(())
    }

    fn open(&self, entry: &Entry) -> Result<Option<Source>> {
        let mut file = entry.size.map(|_| system::open_member(&entry.path)).transpose()?;
        let metadata =
            file.as_ref().map_or_else(|| fs::symlink_metadata(&entry.path), File::metadata)?;
        if metadata.is_file() != file.is_some() {
            bail!("it was replaced while the folder was read, and is left out");
        }
        let attributes = Attributes::of(&metadata);
        let mut member = Member {
            name: entry.name.clone(),
            kind: EntryType::Regular,
            mode: attributes.mode,
            size: 0,
            modified: attributes.modified.map_or(0, member::seconds),
            target: Vec::new(),
        };
        if let Some(first) = system::linked_id(&metadata).and_then(|id| self.linked.get(&id)) {
            member.kind = EntryType::Link;
            member.target.clone_from(first);
            self.bar.inc(entry.size.unwrap_or(0));
            file = None;
        } else if metadata.is_file() {
            member.size = metadata.len();
        } else if metadata.is_dir() {
            member.kind = EntryType::Directory;
            member.name.extend(if member.name.is_empty() { &b"./"[..] } else { b"/" });
        } else if metadata.is_symlink() {
            member.kind = EntryType::Symlink;
            member.target = fs::read_link(&entry.path)?.into_os_string().into_encoded_bytes();
        } else {
            let Some(kind) = system::special_kind(&metadata) else { return Ok(None) };
            member.kind = kind;
        }
        Ok(Some(Source { member, metadata, file }))
    }

    /// Returns what was wrong with the file, if anything.
    fn write(
        &mut self,
        Source { member, metadata, file }: Source,
    ) -> Result<Option<anyhow::Error>> {
        let start = self.builder.get_ref().encoder.total_in();
        let mut contents = Contents { file: file.as_ref(), left: member.size, fault: None };
        let data = self.bar.wrap_read(&mut contents);
        member.write(
            Attributes::of(&metadata),
            system::device(&metadata),
            data,
            &mut self.builder,
        )?;
        self.index.add(&member, self.builder.get_ref().encoder.total_in() - start)?;
        self.count += 1;
        if let Some(id) = system::linked_id(&metadata) {
            self.linked.entry(id).or_insert(member.name);
        }
        let state = |metadata: &Metadata| (metadata.len(), metadata.modified().ok());
        let has_changed =
            |file: &File| file.metadata().is_ok_and(|now| state(&now) != state(&metadata));
        Ok(match contents.fault {
            Some(fault) => Some(anyhow!("{fault}; the rest of it is stored as zeros")),
            None => file.filter(has_changed).map(|_| anyhow!("it changed while it was read")),
        })
    }
}

/// Just as many bytes as a member's header has promised, whatever becomes of its file.
struct Contents<'a> {
    file: Option<&'a File>,
    left: u64,
    fault: Option<io::Error>,
}

impl Read for Contents<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.left.min(buffer.len() as u64) as usize;
        let buffer = &mut buffer[..len];
        if let Some(file) = self.file.filter(|_| len > 0 && self.fault.is_none()) {
            match system::Patient(file).read(buffer) {
                Ok(0) => self.fault = Some(io::Error::other("it shrank while it was read")),
                Ok(count) => {
                    self.left -= count as u64;
                    return Ok(count);
                }
                Err(error) => self.fault = Some(error),
            }
        }
        buffer.fill(0);
        self.left -= len as u64;
        Ok(len)
    }
}
