//! `--members` and `--extract`: going through an archive by its index, or else from its start.

use std::collections::HashMap;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use anyhow::{Context, Result, anyhow, bail, ensure};
use frame::{SeekDecoder, Streams};
use tar::EntryType;

use super::entries::{Data, for_each_member};
use super::extract::Extractor;
use super::index::Index;
use super::member::Member;
use super::names;
use crate::args::Args;
use crate::console::{Console, Outcome, printable, printable_bytes};
use crate::convert::attributes::Attributes;
use crate::convert::coding::{Decoding, PlainInput};
use crate::convert::limits::Limits;
use crate::convert::metered::Metered;
use crate::convert::{self, output::Durability, output::Output};
use crate::input::{self, Input};

pub(crate) fn read(args: &Args, console: &Console) -> Result<Outcome> {
    let input = Input::open(input::paths(&args.files)[0])?;
    if !args.force {
        input.refuse_terminal()?;
    }
    let action = match () {
        () if args.members => Action::List(BufWriter::new(Output::stdout(Some(&input))?)),
        () if args.stdout => Action::Print(Output::stdout(Some(&input))?),
        () => Action::Extract(Extractor::new(args, &input)),
    };
    let wanted = args.files.iter().skip(1).map(|name| (name.as_os_str().as_encoded_bytes(), false));
    let mut reader = Reader {
        args,
        console,
        input: &input,
        wanted: wanted.collect(),
        action,
        room: Limits::from_args(args).output,
        outcome: Outcome::Success,
    };
    let walked = reader.walk().with_context(|| input.name.clone());
    // What was restored before an error still gets its attributes.
    let Reader { action, wanted, outcome, .. } = reader;
    let finished = action.finish(console);
    walked?;
    let missing = console.each(wanted.iter().filter(|(_, is_found)| !is_found), |(name, _)| {
        bail!("{}: not in {}", printable_bytes(name), input.name)
    });
    Ok(outcome.max(finished?).max(missing))
}

enum Action<'a> {
    List(BufWriter<Output>),
    /// Write the data of the files to standard output.
    Print(Output),
    Extract(Extractor<'a>),
}

impl Action<'_> {
    fn finish(self, console: &Console) -> Result<Outcome> {
        let output = match self {
            Self::List(lines) => lines.into_inner().map_err(io::IntoInnerError::into_error)?,
            Self::Print(output) => output,
            Self::Extract(extractor) => return Ok(extractor.finish(console)),
        };
        output.commit(None, Durability::Cached).map(|()| Outcome::Success)
    }
}

struct Reader<'a> {
    args: &'a Args,
    console: &'a Console,
    input: &'a Input,
    /// The names on the command line, each with whether a member has matched it.
    wanted: Vec<(&'a [u8], bool)>,
    action: Action<'a>,
    /// What is left of the limit on the output. A sparse member may be far larger than its part of the tar.
    room: u64,
    outcome: Outcome,
}

impl Reader<'_> {
    fn walk(&mut self) -> Result<()> {
        let needs_all = self.args.extract && self.wanted.is_empty();
        if needs_all || self.input.len().is_none() {
            return self.read_through();
        }
        let mut file = &self.input.file;
        let origin = file.stream_position()?;
        // The data counts towards the limit only as far as it is restored.
        let options = Limits::from_args(self.args).options().with_max_output(u64::MAX);
        let mut decoder = SeekDecoder::new(file, options.with_streams(Streams::First))?;
        // If the file is damaged or is no frame, reading through says so, after whatever it can give.
        if let Ok(Some(index)) = Index::find(&mut decoder, options) {
            return self.use_index(&index, &mut decoder);
        }
        file.seek(SeekFrom::Start(origin))?;
        self.read_through()
    }

    /// Whether `name` is to be listed or restored.
    fn selects(&mut self, name: &[u8]) -> bool {
        let mut is_wanted = self.wanted.is_empty();
        for (_, is_found) in
            self.wanted.iter_mut().filter(|(wanted, _)| names::is_within(name, wanted))
        {
            *is_found = true;
            is_wanted = true;
        }
        is_wanted && !names::is_excluded(name, &self.args.exclude)
    }

    fn read_through(&mut self) -> Result<()> {
        /// As much as a pipe holds.
        const BUFFER_LEN: usize = 64 << 10;

        let Self { args, console, input, .. } = *self;
        let decoding = Decoding::from_args(args)?.for_input(input);
        let (tar, sink) = io::pipe()?;
        // A bar would get in the way of lines on the same terminal.
        let quiet = Console::new(true);
        let has_bar = matches!(self.action, Action::Extract(_)) && !args.verbose;
        let coded = Metered::new(input, None, if has_bar { console } else { &quiet });
        std::thread::scope(|scope| {
            let decode = move || decoding.apply(coded, sink, PlainInput::Copy);
            let decoder = std::thread::Builder::new().spawn_scoped(scope, decode)?;
            let mut tar = BufReader::with_capacity(BUFFER_LEN, tar);
            let visited = for_each_member(&mut tar, |member, attributes, data| {
                if self.selects(&member.name) {
                    self.act(&member, attributes, data)
                } else {
                    Ok(())
                }
            });
            // What follows the tar's end still has to pass its checksum.
            let visited = visited.and_then(|()| Ok(io::copy(&mut tar, &mut io::sink())?));
            drop(tar);
            match decoder.join().map_err(|_| anyhow!("the decoder's thread stopped"))? {
                Ok(verdict) => {
                    visited.and_then(|_| convert::report(&verdict, &input.name, 0, console))
                }
                // The decoder only lost its reader, whose own error says why.
                Err(error) if crate::console::is_closed_pipe(&error) => visited.map(drop),
                Err(error) => Err(error),
            }
        })
    }

    fn use_index(
        &mut self,
        index: &Index,
        decoder: &mut SeekDecoder<impl Read + Seek>,
    ) -> Result<()> {
        // A hard link that is restored without its target takes that one's data.
        let mut targets = HashMap::new();
        if self.args.extract {
            index.for_each(|member, _| {
                if member.kind == EntryType::Link && self.selects(&member.name) {
                    targets.insert(member.target.clone(), Target::Unseen);
                }
                Ok(())
            })?;
        }
        index.for_each(|member, place| {
            let is_selected = self.selects(&member.name);
            if let Some(target) = targets.get_mut(&member.name) {
                let is_written = is_selected && !self.args.stdout;
                *target = if is_written {
                    Target::Restored(member.name.clone())
                } else {
                    Target::At(place.clone())
                };
            }
            if !is_selected {
                return Ok(());
            } else if self.args.members {
                return self.list(member);
            }
            let mut place = place;
            let mut stored_name = &member.name;
            let mut new_target = None;
            match targets.get_mut(&member.target).filter(|_| member.kind == EntryType::Link) {
                Some(Target::Restored(name)) => new_target = Some(name.clone()),
                Some(target @ Target::At(_)) => {
                    let restored = if self.args.stdout {
                        target.clone()
                    } else {
                        Target::Restored(member.name.clone())
                    };
                    if let Target::At(data_place) = std::mem::replace(target, restored) {
                        place = data_place;
                    }
                    stored_name = &member.target;
                }
                Some(Target::Unseen) | None => {}
            }
            decoder.seek(SeekFrom::Start(place.start))?;
            let restored = for_each_member(
                decoder.take(place.end - place.start),
                |stored, attributes, data| {
                    ensure!(stored.name == *stored_name, "the index does not match the archive");
                    let target = new_target.take().unwrap_or(stored.target);
                    self.act(
                        &Member { name: member.name.clone(), target, ..stored },
                        attributes,
                        data,
                    )
                },
            );
            // Damage spoils only the members that lie in it.
            match restored.with_context(|| printable_bytes(&member.name)) {
                Err(error) if self.room > 0 && !self.args.stdout => {
                    self.outcome = self.console.fail(&error);
                }
                other => other?,
            }
            Ok(())
        })
    }

    fn list(&mut self, member: &Member) -> Result<()> {
        let Action::List(lines) = &mut self.action else { return Ok(()) };
        let line = if self.args.verbose { member.details() } else { printable_bytes(&member.name) };
        writeln!(lines, "{line}").context("standard output")
    }

    /// A fault of the member alone is reported, and only one of the archive is an error.
    fn act(&mut self, member: &Member, attributes: Attributes, data: &mut Data<'_>) -> Result<()> {
        if self.args.members {
            return self.list(member);
        }
        let Some(room) = self.room.checked_sub(member.size) else {
            self.room = 0;
            bail!(codec::Error::OutputLimit { limit: Limits::from_args(self.args).output });
        };
        self.room = room;
        match &mut self.action {
            Action::Print(output) if member.kind == EntryType::Regular => {
                _ = io::copy(data, output)?;
            }
            Action::Print(_) | Action::List(_) => {}
            Action::Extract(extractor) => match extractor.extract(member, attributes, &mut *data) {
                Err(error) if data.has_failed => return Err(error),
                Err(error) => self.outcome = self.console.fail(&error),
                Ok(path) if self.args.verbose => self.console.note(printable(path)),
                Ok(_) => {}
            },
        }
        Ok(())
    }
}

/// What is known of the target of a hard link.
#[derive(Clone)]
enum Target {
    Unseen,
    /// It has not been restored, and is at this place in the tar.
    At(Range<u64>),
    /// Its data has been restored under this name.
    Restored(Vec<u8>),
}
