//! Publishing one crate, or rehearsing that.

use std::{fs, process::Command};

use anyhow::{Context, Result, ensure};
use lexopt::prelude::*;

use crate::packages::{self, Package};
use crate::project::{self, cargo, root};

pub(crate) fn run(mut arguments: lexopt::Parser) -> Result<()> {
    let (mut name, mut is_dry_run) = (None, false);
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("dry-run") => is_dry_run = true,
            Value(value) if name.is_none() => name = Some(value.string()?),
            _ => return Err(argument.unexpected().into()),
        }
    }
    let (name, all) = (name.context("name a crate, or all")?, packages::all()?);
    let chosen = if name == "all" { all.iter().collect() } else { vec![find(&all, &name)?] };
    let needed = with_dependencies(&all, &chosen);
    needed.iter().try_for_each(|package| check(package))?;

    // Packaged together, crates build against each other's packages, so none need be published yet.
    let (mut command, packages) = match is_dry_run {
        true => (rehearsal()?, needed),
        false => (cargo("publish --locked"), chosen),
    };
    let names: Vec<_> = packages.iter().map(|package| &*package.name).collect();
    println!("in order: {}", names.join(", "));
    project::run(
        command.current_dir(root()).args(names.iter().flat_map(|name| ["--package", name])),
    )
}

/// Cargo takes a package to be unchanged for as long as its version is, so nothing is kept from the
/// last rehearsal.
fn rehearsal() -> Result<Command> {
    let folder = root().join("target/publish");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    let mut command = cargo("package --locked --allow-dirty --all-features --target-dir");
    command.arg(folder);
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
    assert!(find(&all, "pressworks-lzrw1-v0.0.0").is_err() && find(&all, "xtask").is_err());
    all.iter().try_for_each(check)
}
