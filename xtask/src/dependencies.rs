//! Checks the licences, sources and version requirements of what our crates depend on.

use std::{collections::BTreeSet, fs};

use anyhow::{Result, ensure};

use crate::packages::{self, elements};
use crate::project::{cargo, output_of, root};

/// The licences that add no condition to our own.
const ALLOWED: [&str; 7] =
    ["Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "MIT", "Unicode-3.0", "Unlicense", "Zlib"];
const CRATES_IO: &str = "registry+https://github.com/rust-lang/crates.io-index";

pub(crate) fn run() -> Result<()> {
    let faults = [licence_faults()?, source_faults()?, requirement_faults()?].concat();
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    println!("the dependencies' licences, sources and requirements are allowed");
    Ok(())
}

/// Among all that a user may build, on any platform.
fn licence_faults() -> Result<Vec<String>> {
    let mut command = cargo("tree --locked --workspace --all-features --target all --prefix none");
    command.args(["--edges", "normal,build", "--format", "{l}|{p}"]);
    let tree = output_of(command.current_dir(root()))?;
    let packages: BTreeSet<_> = tree.lines().filter_map(|line| line.split_once('|')).collect();
    ensure!(!packages.is_empty(), "cargo tree names no package");
    let refused = packages.into_iter().filter(|(licence, _)| !is_allowed(licence));
    Ok(refused.map(|(licence, package)| format!("{package} has the licence {licence:?}")).collect())
}

/// Whether an SPDX expression can be met with [`ALLOWED`] licences.
fn is_allowed(expression: &str) -> bool {
    /// Stands for a bracket that can be met. One that cannot becomes a name that is unknown.
    const MET: &str = ALLOWED[0];

    if let Some((before, rest)) = expression.rsplit_once('(') {
        let Some((inner, after)) = rest.split_once(')') else { return false };
        let verdict = if is_allowed(inner) { MET } else { "unmet" };
        return is_allowed(&[before, verdict, after].concat());
    }
    // Old manifests have a slash for OR.
    let mut choices = expression.split(" OR ").flat_map(|choice| choice.split('/'));
    choices.any(|choice| choice.split(" AND ").all(|name| ALLOWED.contains(&name.trim())))
}

fn source_faults() -> Result<Vec<String>> {
    let lock = fs::read_to_string(root().join("Cargo.lock"))?;
    let sources = lock.lines().filter_map(|line| line.strip_prefix("source = "));
    let foreign = sources.filter(|source| source.trim_matches('"') != CRATES_IO);
    Ok(foreign.map(|source| format!("a dependency comes from {source}")).collect())
}

fn requirement_faults() -> Result<Vec<String>> {
    let metadata = packages::metadata(root())?;
    let all =
        elements(&metadata["packages"]).flat_map(|package| elements(&package["dependencies"]));
    let open = all.filter(|dependency| dependency["req"] == "*" && dependency["path"].is_null());
    Ok(open.map(|dependency| format!("{} may have any version", dependency["name"])).collect())
}

#[test]
fn a_licence_expression_is_read_as_spdx_defines_it() {
    for allowed in [
        "MIT",
        "GPL-3.0 OR MIT",
        "MIT/Apache-2.0",
        "(MIT OR GPL-3.0) AND Unicode-3.0",
        "GPL-3.0 AND MIT OR Zlib",
    ] {
        assert!(is_allowed(allowed), "{allowed}");
    }
    for refused in ["", "GPL-3.0", "MIT AND GPL-3.0", "(MIT OR Zlib) AND GPL-3.0", "(MIT", "MIT-0"]
    {
        assert!(!is_allowed(refused), "{refused}");
    }
}
