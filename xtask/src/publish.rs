//! Publishing one crate, or rehearsing that.

use std::time::{Duration, UNIX_EPOCH};
use std::{fs, process::Command, thread};

use anyhow::{Context, Result, ensure};
use lexopt::prelude::*;

use crate::compat;
use crate::packages::{self, Package};
use crate::project::{self, cargo, root};

/// After a burst of five, crates.io takes one new crate in ten minutes.
const NEW_CRATE_INTERVAL: Duration = Duration::from_secs(10 * 60 + 10);
/// Enough for each of our crates to go first, and within the six hours that a GitHub job may take.
const MAX_UPLOADS: usize = 30;

pub(crate) fn run(mut arguments: lexopt::Parser) -> Result<()> {
    let mut name = None;
    let mut is_dry_run = false;
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("dry-run") => is_dry_run = true,
            Value(value) if name.is_none() => name = Some(value.string()?),
            _ => return Err(argument.unexpected().into()),
        }
    }
    let name = name.context("name a crate, or all")?;
    let all = packages::all()?;
    let chosen = if name == "all" { all.iter().collect() } else { vec![find(&all, &name)?] };
    let needed = with_dependencies(&all, &chosen);
    needed.iter().try_for_each(|package| check(package))?;
    if let Err(refusal) = check_is_recorded(&compat::unrecorded(&needed)?) {
        // Between two releases there is always something new, and CI rehearses on every change.
        ensure!(is_dry_run, refusal);
        println!("warning: a real run would be refused: {refusal}");
    }

    if !is_dry_run {
        return chosen.iter().try_for_each(|package| publish(package));
    }
    // Packaged together, crates build against each other's packages, so none need be published yet.
    let names: Vec<_> = needed.iter().map(|package| &*package.name).collect();
    println!("in order: {}", names.join(", "));
    let arguments = names.iter().flat_map(|name| ["--package", name]);
    project::run(rehearsal()?.current_dir(root()).args(arguments))
}

/// What is published is promised for ever, so `cargo xtask compat` must know of it first.
fn check_is_recorded(unrecorded: &[String]) -> Result<()> {
    const SHOWN: usize = 5;

    ensure!(
        unrecorded.is_empty(),
        "{} public items are not in api/; run `cargo xtask compat --release CRATE` and commit the result. Among them:\n{}",
        unrecorded.len(),
        unrecorded[..unrecorded.len().min(SHOWN)].join("\n")
    );
    Ok(())
}

fn publish(package: &Package) -> Result<()> {
    println!("publishing {}", package.name);
    let mut command = cargo("publish --locked --package");
    command.arg(&package.name).current_dir(root());
    within_rate_limit(|| project::output_of(&mut command).map(drop), thread::sleep)
}

/// Repeats `upload` for as long as the registry only asks for patience.
fn within_rate_limit(
    mut upload: impl FnMut() -> Result<()>,
    mut wait: impl FnMut(Duration),
) -> Result<()> {
    for _ in 1..MAX_UPLOADS {
        match upload() {
            Err(error) if error.to_string().contains("429 Too Many Requests") => {
                println!("the registry's rate limit is reached; waiting");
                wait(NEW_CRATE_INTERVAL);
            }
            outcome => return outcome,
        }
    }
    upload()
}

/// Cargo takes a package to be unchanged for as long as its version is. It also keeps an unpacked copy in
/// its own home, filed under the path that the package came from, so each rehearsal needs a new path.
fn rehearsal() -> Result<Command> {
    let rehearsals = root().join("target/publish");
    if rehearsals.exists() {
        fs::remove_dir_all(&rehearsals)?;
    }
    let folder = rehearsals.join(UNIX_EPOCH.elapsed()?.as_millis().to_string());
    let mut command = cargo("package --locked --allow-dirty --all-features --target-dir");
    // Nothing that is built here is run.
    command.arg(folder).env("CARGO_PROFILE_DEV_DEBUG", "false").env("CARGO_INCREMENTAL", "0");
    Ok(command)
}

/// A crate by its folder, its package name, or a tag such as `pressworks-lzrw1-v0.1.0`.
fn find<'a>(all: &'a [Package], name: &str) -> Result<&'a Package> {
    let names = |package: &Package| {
        [
            package.folder.clone(),
            package.name.clone(),
            format!("{}-v{}", package.name, package.version),
        ]
    };
    all.iter().find(|package| names(package).iter().any(|known| known == name)).with_context(|| {
        let tags: Vec<_> = all.iter().map(|package| names(package).join("  ")).collect();
        format!("no crate is called {name:?}; the names and current tags are:\n{}", tags.join("\n"))
    })
}

fn with_dependencies<'a>(all: &'a [Package], chosen: &[&Package]) -> Vec<&'a Package> {
    let mut needed: Vec<&Package> = Vec::new();
    for package in all.iter().rev() {
        if chosen.iter().any(|own| own.name == package.name)
            || needed.iter().any(|user| user.dependencies.contains(&package.name))
        {
            needed.insert(0, package);
        }
    }
    needed
}

fn check(package: &Package) -> Result<()> {
    let folder = root().join("crates").join(&package.folder);
    let files = ["README.md", "LICENSE-MIT", "LICENSE-APACHE"]
        .into_iter()
        .filter(|file| !folder.join(file).is_file());
    let missing: Vec<_> = files.chain(package.missing_fields.iter().copied()).collect();
    ensure!(missing.is_empty(), "{} lacks: {}", package.name, missing.join(", "));
    Ok(())
}

#[test]
fn a_crate_comes_after_only_what_it_needs() -> Result<()> {
    let all = packages::all()?;
    let lzrw1 = find(&all, "lzrw1")?;
    let folders: Vec<_> =
        with_dependencies(&all, &[lzrw1]).iter().map(|package| &*package.folder).collect();
    assert_eq!(folders, ["codec", "lzrw1"]);
    assert_eq!(find(&all, &format!("pressworks-lzrw1-v{}", lzrw1.version))?.folder, "lzrw1");
    assert!(find(&all, "pressworks-lzrw1-v0.0.0").is_err());
    assert!(find(&all, "xtask").is_err());
    all.iter().try_for_each(check)
}

#[test]
fn an_unrecorded_item_is_refused_by_name() {
    assert!(check_is_recorded(&[]).is_ok());
    let refusal = check_is_recorded(&["lzrw1 [*]: fn lzrw1::new()".into()]).unwrap_err();
    assert!(refusal.to_string().contains("lzrw1::new"));
}

#[test]
fn only_the_rate_limit_is_waited_out() {
    let waits = |answers: &[&'static str]| {
        let mut answers = answers.iter();
        let mut count = 0;
        let upload = || answers.next().map_or(Ok(()), |answer| Err(anyhow::anyhow!(*answer)));
        within_rate_limit(upload, |_| count += 1).ok().map(|()| count)
    };
    assert_eq!(waits(&["(status 429 Too Many Requests): try again later"; 2]), Some(2));
    assert_eq!(waits(&["(status 403 Forbidden)"]), None);
}
