//! `press`: compress and restore files, and study the methods.

mod archive;
mod args;
mod console;
mod convert;
mod dictionary;
mod input;
mod level_flags;
mod listing;
mod study;
mod system;
mod table;
mod usage;

use std::process::ExitCode;

use anyhow::Result;
use clap::CommandFactory;

use args::Args;
use console::{Console, Outcome};

fn main() -> ExitCode {
    system::handle_signals();
    level_flags::refuse_numbers(&mut Args::command(), std::env::args_os())
        .unwrap_or_else(|error| error.exit());
    let args = Args::read();
    system::spare_memory(args.max_memory.is_some());
    let console = Console::new(args.quiet);
    run(args, &console).unwrap_or_else(|error| console.fail(&error)).exit_code()
}

fn run(mut args: Args, console: &Console) -> Result<Outcome> {
    args.dictionary = args.dictionary_path.as_deref().map(dictionary::read).transpose()?;
    let args = &args;
    args.output.iter().try_for_each(|path| dictionary::protect(args, path))?;
    let text = if args.methods {
        listing::methods(args)
    } else if let Some(shell) = args.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Args::command(), "press", &mut script);
        String::from_utf8(script)?
    } else if args.man {
        let mut page = Vec::new();
        clap_mangen::Man::new(Args::command()).render(&mut page)?;
        String::from_utf8(page)?
    } else if args.train {
        return dictionary::train(args, console);
    } else if args.archive {
        return archive::create(args, console);
    } else if args.extract || args.members {
        return archive::read(args, console);
    } else if args.list {
        return listing::files(args, console);
    } else if args.compare || args.analyze || args.explain {
        return study::run(args, console);
    } else {
        return convert::run(args, console);
    };
    console::print(&text).map(|()| Outcome::Success)
}
