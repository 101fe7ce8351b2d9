//! Builds and starts the benchmark package, which lives outside the workspace.

use std::process::Command;

use anyhow::Result;

use crate::project::{self, cargo, root};

fn package() -> Command {
    let mut command = cargo("run --quiet --release --manifest-path");
    command.arg(root().join("xtask/bench/Cargo.toml"));
    command
}

pub(crate) fn reproduce(mut arguments: lexopt::Parser) -> Result<()> {
    project::run(package().args(["--", "--papers"]).args(arguments.raw_args()?))
}

pub(crate) fn run(mut arguments: lexopt::Parser) -> Result<()> {
    let mut rest = arguments.raw_args()?;
    let family = rest.next_if(|word| !word.as_encoded_bytes().starts_with(b"-"));
    // These families time `press` as a process.
    if family.as_ref().is_none_or(|name| {
        [
            "press",
            "mixed",
            "packed",
            "other",
            "backups",
            "levels",
            "bwt-mtf",
            "bz2",
            "deflate",
            "lz-huffman",
            "mixing",
            "lz-family",
            "grammar",
            "growth",
        ]
        .iter()
        .any(|timed| name == timed)
    }) {
        project::run(cargo("build --quiet --release --package pressworks").current_dir(root()))?;
    }
    let mut command = package();
    match family {
        Some(family) => command.arg("--features").arg(family),
        None => command.arg("--all-features"),
    };
    project::run(command.arg("--").args(rest))
}
