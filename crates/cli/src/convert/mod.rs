//! Compressing, restoring and testing files.

mod coding;
mod interrupt;
mod naming;
pub(crate) mod output;

use std::io::{self, IsTerminal, Read};
use std::{fs, path::Path, time::Duration};

use anyhow::{Context, Result, bail, ensure};
use indicatif::ProgressBar;

use crate::args::Args;
use crate::console::{Console, Outcome, Usage};
use crate::input::{self, Input};
use coding::Coding;
use output::{Durability, Output, Overwrite};

pub(crate) fn run(args: &Args, console: &Console) -> Result<Outcome> {
    if args.output.is_some() && args.files.len() > 1 {
        return Err(Usage::error("-o takes one input; use -c to join several"));
    }
    let coding = Coding::from_args(args)?;
    Ok(console.each(input::paths(&args.files), |path| convert(path, &coding, args, console)))
}

fn convert(path: &Path, coding: &Coding, args: &Args, console: &Console) -> Result<()> {
    let input = Input::open(path)?;
    if coding.decodes() && !args.force {
        input.refuse_terminal()?;
    }
    let mut output = open_output(&input, coding, args)?;
    if !coding.decodes() && !args.force && output.is_terminal() {
        bail!("will not write compressed data to a terminal; use -f to force, or -h for help");
    }

    let mut reader = Metered::new(&input, console);
    let result = coding.apply(&mut reader, &mut output);
    let (read, written) = (reader.finish(), output.written());
    let damage = result.with_context(|| output.blame().unwrap_or(&input.name).to_owned())?;
    let (name, is_file) = (output.name().to_owned(), output.is_file());
    let durability = if args.rm { Durability::Synced } else { Durability::Cached };
    output.commit(input.path.is_some().then_some(&input.metadata), durability)?;

    damage.iter().for_each(|loss| console.error(format!("{}: {loss}", input.name)));
    ensure!(damage.is_empty(), "{}: damaged; recovered {written} bytes", input.name);
    if args.verbose || ((is_file || args.test) && io::stderr().is_terminal()) {
        let share = 100.0 * written as f64 / read.max(1) as f64;
        console.note(match args.test {
            true => format!("{}: OK, {written} bytes", input.name),
            false => format!("{}: {read} -> {written} bytes ({share:.1}%), {name}", input.name),
        });
    }
    match &input.path {
        Some(path) if args.rm && is_file => remove(path, &input, console),
        Some(_) if args.rm => {
            console.note(format!("{}: kept, since the output is not a regular file", input.name));
            Ok(())
        }
        _ => Ok(()),
    }
}

fn open_output(input: &Input, coding: &Coding, args: &Args) -> Result<Output> {
    let overwrite = if args.force { Overwrite::Allow } else { Overwrite::Refuse };
    match (&args.output, &input.path) {
        _ if args.test => Ok(Output::discard()),
        (Some(path), _) if path.as_os_str() != "-" => Output::named(path, Some(input), overwrite),
        (None, Some(path)) if !args.stdout => {
            let path = naming::output_path(path, &input.file, coding)
                .with_context(|| input.name.clone())?;
            Output::file(&path, Some(input), overwrite)
        }
        _ => Output::stdout(input),
    }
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

/// Counts the input, and moves a progress bar.
struct Metered<'a> {
    input: &'a Input,
    count: u64,
    bar: ProgressBar,
}

impl<'a> Metered<'a> {
    /// Shorter work than this is over before a bar could be read.
    const LONG: u64 = 4 << 20;

    fn new(input: &'a Input, console: &Console) -> Self {
        let bar = match input.len() {
            Some(..Self::LONG) => ProgressBar::hidden(),
            // In a shell pipeline, the terminal belongs to the other programs too.
            None if input.path.is_none() => ProgressBar::hidden(),
            None => console.progress(None, "{msg} {bytes} {elapsed}"),
            len => console.progress(len, "{msg} [{wide_bar}] {bytes}/{total_bytes} {elapsed}"),
        };
        if !bar.is_hidden() {
            bar.set_message(input.name.clone());
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        Self { input, count: 0, bar }
    }

    fn finish(self) -> u64 {
        self.bar.finish_and_clear();
        self.count
    }
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (&self.input.file).read(buffer)?;
        self.count += count as u64;
        self.bar.set_position(self.count);
        Ok(count)
    }
}
