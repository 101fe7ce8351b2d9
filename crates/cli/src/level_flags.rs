//! The flags `-1` to `-9`.

use std::ffi::OsString;

use clap::{Arg, ArgAction, ArgMatches, Command, error::ErrorKind};
use frame::Level;

/// The heading in the help under which they stand.
pub(crate) const CODING: &str = "Coding";

const DIGITS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// The levels given, in order.
#[derive(Clone, Debug)]
pub(crate) struct LevelFlags(pub(crate) Vec<Level>);

impl LevelFlags {
    /// The one that counts where only one can.
    pub(crate) fn last(&self) -> Option<Level> {
        self.0.last().copied()
    }
}

impl clap::Args for LevelFlags {
    fn augment_args(command: Command) -> Command {
        command.args(DIGITS.map(|digit| {
            let flag = Arg::new(digit).short(digit.chars().next()).action(ArgAction::SetTrue);
            let flag = flag.help_heading(CODING);
            let default = Level::DEFAULT.number();
            match digit {
                "1" => flag
                    .long("fast")
                    .help(format!("The fastest of the levels -1 to -9 [default: -{default}]")),
                "9" => flag.long("best").help("The smallest level"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for LevelFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given: Vec<_> =
            Level::all().zip(DIGITS).filter(|(_, digit)| matches.get_flag(digit)).collect();
        given.sort_by_key(|(_, digit)| matches.index_of(digit));
        Ok(Self(given.into_iter().map(|(level, _)| level).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

/// Refuses a level such as `-19`, which would otherwise be read as `-1 -9`.
pub(crate) fn refuse_numbers(
    command: &mut Command,
    words: impl Iterator<Item = OsString>,
) -> Result<(), clap::Error> {
    let with_values: Vec<_> = command
        .get_arguments()
        .filter(|arg| arg.get_action().takes_values() && !arg.is_require_equals_set())
        .collect();
    let mut words = words.skip(1).map(|word| word.to_string_lossy().into_owned());
    while let Some(word) = words.next().filter(|word| word != "--") {
        let value_follows = if let Some(name) = word.strip_prefix("--") {
            with_values.iter().any(|arg| arg.get_long() == Some(name))
        } else if let Some(letters) = word.strip_prefix('-') {
            let takes_value =
                |letter| with_values.iter().any(|arg| arg.get_short() == Some(letter));
            let flags = letters.split(takes_value).next().unwrap_or_default();
            if flags
                .as_bytes()
                .array_windows()
                .any(|pair: &[u8; 2]| pair.iter().all(u8::is_ascii_digit))
            {
                let message = format!(
                    "there is no level '-{}'; the levels are -1 to -9",
                    flags.escape_debug()
                );
                return Err(command.error(ErrorKind::UnknownArgument, message));
            }
            letters[flags.len()..].len() == 1
        } else {
            false
        };
        if value_follows {
            words.next();
        }
    }
    Ok(())
}
