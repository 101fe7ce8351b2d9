//! Talking to the user: messages, progress, colour, and the exit status.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::{env, ffi::OsStr, fmt::Display, process::ExitCode, time::Duration};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::system::{Patient, Standard};
use crate::usage::Usage;

/// How a run went, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    Success,
    Failure,
    Usage,
}

impl Outcome {
    pub(crate) fn exit_code(self) -> ExitCode {
        ExitCode::from(self as u8)
    }
}

#[derive(Debug)]
pub(crate) struct Console {
    quiet: bool,
}

impl Console {
    pub(crate) fn new(quiet: bool) -> Self {
        Self { quiet }
    }

    /// Reports `error`, unless it only means that our reader has had enough.
    pub(crate) fn fail(&self, error: &anyhow::Error) -> Outcome {
        if is_closed_pipe(error) {
            return Outcome::Success;
        }
        self.error(format!("{error:#}"));
        if error.is::<Usage>() { Outcome::Usage } else { Outcome::Failure }
    }

    pub(crate) fn error(&self, message: impl Display) {
        // If standard error is gone too, there is nobody left to tell.
        _ = writeln!(io::stderr(), "press: {message}");
    }

    pub(crate) fn note(&self, message: impl Display) {
        if !self.quiet {
            self.error(message);
        }
    }

    /// Does `work` on each item, going on after a failure and stopping at a closed pipe.
    pub(crate) fn each<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        mut work: impl FnMut(T) -> Result<()>,
    ) -> Outcome {
        let mut worst = Outcome::Success;
        for error in items.into_iter().filter_map(|item| work(item).err()) {
            worst = worst.max(self.fail(&error));
            if is_closed_pipe(&error) {
                break;
            }
        }
        worst
    }

    /// A bar that shows at a terminal, and clears itself when dropped.
    pub(crate) fn progress(&self, len: Option<u64>, template: &str) -> ProgressBar {
        if self.quiet || !io::stderr().is_terminal() {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template(template).expect("the templates are constants");
        let bar = len.map_or_else(ProgressBar::no_length, ProgressBar::new);
        bar.with_style(style.progress_chars("=> ")).with_finish(ProgressFinish::AndClear)
    }

    /// The same for reading `name`, which has `len` bytes if that is known.
    pub(crate) fn progress_in_bytes(&self, name: &str, len: Option<u64>) -> ProgressBar {
        /// Shorter work than this is over before a bar could be read.
        const LONG: u64 = 4 << 20;

        let bar = match len {
            Some(..LONG) => ProgressBar::hidden(),
            None => self.progress(None, "{msg} {bytes} {elapsed}"),
            len => self.progress(len, "{msg} [{wide_bar}] {bytes}/{total_bytes} {elapsed}"),
        };
        if !bar.is_hidden() {
            bar.set_message(name.to_owned());
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        bar
    }
}

pub(crate) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut io_errors = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    io_errors.any(|error| error.kind() == ErrorKind::BrokenPipe)
}

pub(crate) fn print(text: &str) -> Result<()> {
    let print = || {
        if io::stdout().is_terminal() {
            // On Windows, only this way turns UTF-8 into what a console shows.
            return io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush());
        }
        let file = Standard::Output.open()?;
        Patient(&file).write_all(text.as_bytes())?;
        crate::system::close(file)
    };
    print().context("standard output")
}

/// `text` in bold, at a terminal that wants colour.
pub(crate) fn bold(text: &str) -> String {
    let refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || env::var_os("TERM").is_some_and(|name| name == "dumb");
    if refused || !io::stdout().is_terminal() {
        text.into()
    } else {
        format!("\x1b[1m{text}\x1b[0m")
    }
}

/// A name as text that cannot steer a terminal: control characters, direction marks and bytes
/// that are not UTF-8 become escapes.
pub(crate) fn printable(name: impl AsRef<OsStr>) -> String {
    printable_bytes(name.as_ref().as_encoded_bytes())
}

/// The same for a name that need not be one of this system's.
pub(crate) fn printable_bytes(name: &[u8]) -> String {
    let mut text = String::new();
    for chunk in name.utf8_chunks() {
        for character in chunk.valid().chars() {
            let hidden = matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}');
            if character.is_control() || hidden {
                text.extend(character.escape_default());
            } else {
                text.push(character);
            }
        }
        text += &chunk.invalid().escape_ascii().to_string();
    }
    text
}
