//! Compressing, restoring and testing files.

pub(crate) mod attributes;
mod bare;
pub(crate) mod coding;
mod feed;
pub(crate) mod formats;
mod gzip;
pub(crate) mod limits;
pub(crate) mod metered;
pub(crate) mod naming;
pub(crate) mod output;
mod partial;
pub(crate) mod sources;
mod sparse;
pub(crate) mod verify;
mod window;
mod writers;

use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use codec::Ending;
use frame::Pipeline;

use crate::args::Args;
use crate::console::{Console, Outcome};
use crate::dictionary;
use crate::input::Input;
use crate::usage::Usage;
use attributes::Attributes;
use coding::{Coding, Decoding, PlainInput, Verdict};
use gzip::Original;
use metered::Metered;
use naming::Naming;
use output::{Durability, Output, Overwrite};
use verify::Fingerprint;

pub(crate) fn run(args: &Args, console: &Console) -> Result<Outcome> {
    let sources = sources::list(args)?;
    if args.output.is_some() && sources.len() > 1 {
        return Err(Usage::error("-o takes one input; use -c to join several"));
    }
    let coding = Coding::from_args(args)?;
    if let Coding::CompressBare(pipeline, ..) = &coding
        && args.stdout
        && sources.len() > 1
        && !can_be_joined(pipeline)
    {
        return Err(Usage::error(format!(
            "{pipeline} does not mark where a stream ends, so several cannot be joined; leave out --raw"
        )));
    }
    let converter = Converter { args, console, coding, naming: Naming::from_args(args)? };
    Ok(console.each(sources, |path| converter.convert(&path?)))
}

fn can_be_joined(pipeline: &Pipeline) -> bool {
    // One of LZNT1's readings takes joined streams, but Windows would get other bytes from them.
    let is_lznt1 = pipeline.stages().last().is_some_and(|stage| stage.method().name() == "lznt1");
    !is_lznt1 && pipeline.codec().ending() != Ending::Unmarked
}

struct Converter<'a> {
    args: &'a Args,
    console: &'a Console,
    coding: Coding,
    naming: Naming,
}

impl Converter<'_> {
    fn convert(&self, path: &Path) -> Result<()> {
        let Self { args, console, .. } = *self;
        let input = Input::open(path)?;
        if args.rm {
            dictionary::protect(args, path)?;
        }
        if args.decodes() && !args.force {
            input.refuse_terminal()?;
        }
        let original = if args.decodes() && args.keeps_name {
            Original::of(&input).with_context(|| input.name.clone())?
        } else {
            Original::default()
        };
        let mut output = self.open_output(&input, original.path)?;
        if !args.decodes() && !args.force {
            output.refuse_terminal()?;
        } else if args.decodes() && !args.no_sparse {
            output.make_sparse();
        }
        let is_file = output.is_file();
        // As `zcat -f` does.
        let plain = if args.force && !is_file && !args.test {
            PlainInput::Copy
        } else {
            PlainInput::Refuse
        };

        let deletes = args.rm && is_file && input.path.is_some();
        let mut fingerprint = (!args.decodes() && (args.verify || deletes)).then(Fingerprint::new);
        if fingerprint.is_some() {
            output.make_readable()?;
        }

        let mut reader = Metered::new(&input, fingerprint.as_mut(), console);
        let result = self.coding.apply(&input, &mut reader, &mut output, plain);
        let read = reader.finish();
        let written = output.written();
        let verdict = result.with_context(|| output.blame().unwrap_or(&input.name).to_owned())?;
        if let Some(fingerprint) = fingerprint {
            let coded = output.read_back().with_context(|| output.name().to_owned())?;
            fingerprint
                .verify(&Decoding::for_verifying(args)?, coded)
                .with_context(|| input.name.clone())?;
        }
        let name = output.name().to_owned();
        let durability = if args.rm { Durability::Synced } else { Durability::Cached };
        let source =
            input.path.is_some().then_some(&input.metadata).filter(|source| source.is_file());
        let attributes = source.map(Attributes::of);
        let dated =
            |own: Attributes| Attributes { modified: original.modified.or(own.modified), ..own };
        output.commit(attributes.map(dated), durability)?;

        report(&verdict, &input.name, written, console)?;
        if args.verbose || ((is_file || args.test) && io::stderr().is_terminal()) {
            let share = 100.0 * written as f64 / read.max(1) as f64;
            console.note(match args.test {
                true => format!("{}: OK, {written} bytes", input.name),
                false => format!("{}: {read} -> {written} bytes ({share:.1}%), {name}", input.name),
            });
        }
        let Some(path) = input.path.as_ref().filter(|_| args.rm) else { return Ok(()) };
        let reason = match verdict {
            Verdict::Whole if is_file => return remove(path, &input, console),
            Verdict::Whole => "the output is not a regular file",
            _ => "the output may not hold all of it",
        };
        console.note(format!("{}: kept, since {reason}", input.name));
        Ok(())
    }

    /// `stored_path` is where the input itself says that its data belongs.
    fn open_output(&self, input: &Input, stored_path: Option<PathBuf>) -> Result<Output> {
        let Self { args, naming, .. } = self;
        let overwrite = if args.force { Overwrite::Allow } else { Overwrite::Refuse };
        let path = match (&args.output, &input.path) {
            _ if args.test => return Ok(Output::discard()),
            (Some(path), _) if path.as_os_str() != "-" => {
                return Output::named(path, Some(input), overwrite);
            }
            (None, Some(path)) if !args.stdout => path,
            _ => return Output::stdout(Some(input)),
        };
        let path = if args.decodes() {
            stored_path
                .or_else(|| naming.restored(path))
                .map_or_else(|| naming.by_content(input, path), Ok)
                .with_context(|| input.name.clone())?
        } else {
            if naming.is_compressed(path) {
                let suffix = naming.suffix();
                self.console.note(format!(
                    "{}: warning: already ends in {suffix}, and is compressed again",
                    input.name
                ));
            }
            naming.compressed(path)
        };
        dictionary::protect(args, &path)?;
        Output::file(&path, Some(input), overwrite)
    }
}

/// Says what is wrong with an output. If data is known to be missing, that is an error.
pub(crate) fn report(verdict: &Verdict, name: &str, written: u64, console: &Console) -> Result<()> {
    match verdict {
        Verdict::Whole => return Ok(()),
        Verdict::Doubtful(doubts) => {
            doubts.iter().for_each(|doubt| console.note(format!("{name}: warning: {doubt}")));
            return Ok(());
        }
        Verdict::Lost(losses) => {
            losses.iter().for_each(|loss| console.error(format!("{name}: {loss}")));
        }
        Verdict::Cut(fault) => console.error(format!("{name}: {fault}")),
    }
    bail!("{name}: damaged; recovered {written} bytes")
}

/// Deletes an input whose output is on disk, if it is still the regular file that was read.
fn remove(path: &Path, input: &Input, console: &Console) -> Result<()> {
    let now = fs::symlink_metadata(path).with_context(|| input.name.clone())?;
    if !now.is_file() {
        console.note(format!("{}: kept, since it is not a regular file", input.name));
        return Ok(());
    }
    let state = |metadata: &fs::Metadata| (metadata.len(), metadata.modified().ok());
    ensure!(
        state(&now) == state(&input.metadata),
        "{}: changed while being read; kept",
        input.name
    );
    fs::remove_file(path).with_context(|| format!("{}: cannot delete", input.name))
}
