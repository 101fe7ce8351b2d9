//! `--members` and `--extract`: going through an archive by its index, or else from its start.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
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
        visited: 0,
        is_damaged: false,
        outcome: Outcome::Success,
    };
    let walked = reader.walk().with_context(|| input.name.clone());
    // What was restored before an error still gets its attributes.
    let Reader { action, wanted, outcome, is_damaged, .. } = reader;
    let finished = action.finish(walked.is_ok() && !is_damaged, console);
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
    fn finish(self, is_complete: bool, console: &Console) -> Result<Outcome> {
        let output = match self {
            Self::List(lines) => lines.into_inner().map_err(io::IntoInnerError::into_error)?,
            Self::Print(output) => output,
            Self::Extract(extractor) => return Ok(extractor.finish(is_complete, console)),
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
    /// The members that reading through has dealt with.
    visited: usize,
    /// Whether a member has been lost to damage.
    is_damaged: bool,
    outcome: Outcome,
}

impl Reader<'_> {
    fn walk(&mut self) -> Result<()> {
        if self.input.len().is_none() {
            return self.read_through();
        }
        let mut file = &self.input.file;
        let origin = file.stream_position()?;
        // The data counts towards the limit only as far as it is restored.
        let options = Limits::from_args(self.args).options().with_max_output(u64::MAX);
        let decoding = Decoding::from_args(self.args)?;
        let mut decoder = decoding.seek_decoder(file, options.with_streams(Streams::First))?;
        // If the file is damaged or is no frame, reading through says so, after whatever it can give.
        let index = Index::find(&mut decoder, options).ok().flatten();
        let needs_all = self.args.extract && self.wanted.is_empty() && self.args.exclude.is_empty();
        if let Some(index) = index.as_ref().filter(|_| !needs_all) {
            return self.use_index(index, &mut decoder);
        }
        file.seek(SeekFrom::Start(origin))?;
        match (self.read_through(), index) {
            // The members after the damage can still be found.
            (Err(error), Some(index)) if self.goes_on_after_damage() => {
                self.outcome = self.console.fail(&error.context(self.input.name.clone()));
                file.seek(SeekFrom::Start(origin))?;
                self.use_index(
                    &index,
                    &mut decoding.seek_decoder(file, options.with_streams(Streams::First))?,
                )
            }
            (outcome, _) => outcome,
        }
    }

    fn goes_on_after_damage(&self) -> bool {
        self.room > 0 && !self.args.stdout
    }

    /// Whether `name` is to be listed or restored.
    fn is_selected(&self, name: &[u8]) -> bool {
        let is_wanted = self.wanted.is_empty()
            || self.wanted.iter().any(|(wanted, _)| names::is_within(name, wanted));
        is_wanted && !names::is_excluded(name, &self.args.exclude)
    }

    /// The same for a member that the archive has, which is noted.
    fn selects(&mut self, name: &[u8]) -> bool {
        self.wanted
            .iter_mut()
            .for_each(|(wanted, is_found)| *is_found |= names::is_within(name, wanted));
        self.is_selected(name)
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
                    let lacks_data = args.stdout
                        && member.kind == EntryType::Link
                        && !self.is_selected(&member.target);
                    ensure!(
                        !lacks_data,
                        "{}: name the target of this hard link too",
                        printable_bytes(&member.name)
                    );
                    self.act(&member, attributes, data)?;
                }
                self.visited += 1;
                Ok(())
            });
            // What follows the tar's end still has to pass its checksum.
            let visited = visited.and_then(|()| {
                if !is_blank(&mut tar)? {
                    console.note(format!(
                        "{}: warning: data follows the end of the tar, and is passed over",
                        input.name
                    ));
                }
                Ok(())
            });
            drop(tar);
            match decoder.join().map_err(|_| anyhow!("the decoder's thread stopped"))? {
                Ok(verdict) => {
                    visited.and_then(|()| convert::report(&verdict, &input.name, 0, console))
                }
                // The decoder only lost its reader, whose own error says why.
                Err(error) if crate::console::is_closed_pipe(&error) => visited,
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
        let mut done = self.visited;
        index.for_each(|member, place| {
            let is_selected = self.selects(&member.name);
            if let Some(target) = targets.get_mut(&member.name) {
                *target = if is_selected {
                    Target::Restored(member.name.clone())
                } else {
                    Target::At(place.clone())
                };
            }
            let is_done = done > 0;
            done = done.saturating_sub(1);
            if is_done || !is_selected {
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
                    let restored = Target::Restored(member.name.clone());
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
                Err(error) if self.goes_on_after_damage() => {
                    self.is_damaged = true;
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

/// Reads all that is left, and says whether it is only zeros.
fn is_blank(mut rest: impl BufRead) -> io::Result<bool> {
    let mut is_blank = true;
    while let bytes @ [_, ..] = rest.fill_buf()? {
        is_blank &= bytes.iter().all(|&byte| byte == 0);
        let len = bytes.len();
        rest.consume(len);
    }
    Ok(is_blank)
}

/// What is known of the target of a hard link.
enum Target {
    Unseen,
    /// It has not been restored, and is at this place in the tar.
    At(Range<u64>),
    /// Its data has been restored under this name.
    Restored(Vec<u8>),
}
