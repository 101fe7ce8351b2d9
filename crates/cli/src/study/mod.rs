//! `--compare`, `--analyze` and `--explain`.

mod analyze;
mod code;
mod compare;
mod explain;
mod pareto;
mod plot;
mod regions;
mod render;
mod sample;

use anyhow::Result;

use crate::args::{Args, Format};
use crate::console::{Console, Outcome};
use crate::usage::Usage;

pub(crate) fn run(args: &Args, console: &Console) -> Result<Outcome> {
    let format = args.format.unwrap_or_default();
    if args.explain {
        explain::run(args, format, console).map(|()| Outcome::Success)
    } else if format == Format::Dot {
        Err(Usage::error("--format dot goes with --explain"))
    } else if let Some(words) = &args.code {
        code::run(words, format, console).map(|()| Outcome::Success)
    } else if args.analyze {
        analyze::run(args, format, console)
    } else {
        compare::run(args, format, console)
    }
}
