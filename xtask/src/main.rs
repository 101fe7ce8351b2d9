//! Maintenance tasks, run as `cargo xtask TASK`.

mod bench;
mod compat;
mod dependencies;
mod features;
mod fuzz;
mod no_std;
mod packages;
mod project;
mod publish;
mod stack;
mod verify;

use anyhow::{Result, bail};
use lexopt::prelude::*;

const USAGE: &str = "\
usage: cargo xtask TASK

  verify [--corpus DIR] [--quick] [--no-fixtures] [--bless]
      Check every method on fixtures/, and on DIR's files and stream manifests.
      --quick gives each file of DIR only a share of the round trips, in rotation.
      --no-fixtures checks only DIR.
      --bless first writes the golden files that are missing or outdated.
  bench [FAMILY] --corpus DIR [--mixed DIR] [--packed DIR] [--other DIR] [--backups TAR] [--write] [--runs N] [--only TITLE] [--bytes SIZE] [--cpu-time]
      Measure ours beside each peer. --write saves the tables in docs/benchmarks/.
  reproduce --corpus DIR
      Write docs/papers.md and its plots, from the Calgary files, dickens and dna below DIR.
  fuzz [TARGET] [--seconds N] [--inputs N]
      Fuzz each target, or those that start with TARGET, for two minutes under AddressSanitizer.
      With --inputs, a target goes on until it has tried that many.
  publish CRATE|all [--dry-run]
      Publish one crate, if api/ has all of its API and that of ours that it needs.
      A dry run packages and builds it, after all of ours that it needs.
  compat [--release [CRATE]]
      Check that every released public item and feature is still there, unchanged.
      --release then records today's API in api/ as the released one, for CRATE or for all.
  dependencies
      Check the licences, sources and version requirements of the dependencies.
  features
      Check each crate under its combinations of features.
  no-std
      Link the libraries without std, and those that promise it without alloc.
  stack
      Measure the stack that lzrw1 takes, optimised for speed and for size.
";

fn main() -> Result<()> {
    let mut arguments = lexopt::Parser::from_env();
    let task = match arguments.next()? {
        Some(Value(task)) => task.string()?,
        _ => "help".into(),
    };
    match &*task {
        "verify" => verify::run(arguments),
        "bench" => bench::run(arguments),
        "reproduce" => bench::reproduce(arguments),
        "fuzz" => fuzz::run(arguments),
        "publish" => publish::run(arguments),
        "compat" => compat::run(arguments),
        "dependencies" => dependencies::run(),
        "features" => features::run(),
        "no-std" => no_std::run(),
        "stack" => stack::run(),
        "help" => {
            print!("{USAGE}");
            Ok(())
        }
        _ => bail!("unknown task {task:?}\n\n{USAGE}"),
    }
}
