//! Fails when a released public item, trait or Cargo feature is removed or changed.
//!
//! `api/CRATE.txt` lists what each crate offered at the last release: an item on each line, after
//! the features that offer it. Every line must still hold, and more may be added. Items are found by
//! their public paths, so one that moves behind a re-export is unchanged.

mod rustdoc;
mod signature;
mod surface;

use std::collections::{BTreeMap, BTreeSet};
use std::{fs, path::Path};

use anyhow::{Result, ensure};
use lexopt::prelude::*;

use crate::packages::{self, Package};
use crate::project::{files_below, root};
use rustdoc::Rustdoc;
use signature::Names;

/// Stands for no feature at all, and so for every set of features.
const ALWAYS: &str = "*";
/// Stands for all of a crate's features together.
const ALL: &str = "all";

/// For each item of a crate, the feature sets that offer it: [`ALWAYS`], single features, or [`ALL`].
type Offers = BTreeMap<String, BTreeSet<String>>;

pub(crate) fn run(mut arguments: lexopt::Parser) -> Result<()> {
    let mut is_release = false;
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("release") => is_release = true,
            _ => return Err(argument.unexpected().into()),
        }
    }
    let mut rustdoc = Rustdoc::new(root());
    let breaks = breaks(&mut rustdoc)?;
    breaks.iter().for_each(|line| println!("BROKEN {line}"));
    ensure!(breaks.is_empty(), "{} released items are gone or changed", breaks.len());
    println!("the released API is intact");
    if is_release { record(&mut rustdoc) } else { Ok(()) }
}

fn libraries(workspace: &Path) -> Result<Vec<Package>> {
    Ok(packages::in_workspace(workspace)?.into_iter().filter(|p| p.library.is_some()).collect())
}

/// The released items that today's crates lack.
fn breaks(rustdoc: &mut Rustdoc<'_>) -> Result<Vec<String>> {
    let mut released = BTreeMap::new();
    for file in files_below(&rustdoc.workspace().join("api"))? {
        let folder = file.file_stem().unwrap_or_default().display().to_string();
        released.insert(folder, parse(&fs::read_to_string(&file)?));
    }
    let items = released.values().flat_map(Offers::keys);
    let paths: BTreeSet<_> = items.filter_map(|item| surface::path_of_type(item)).collect();
    let libraries = libraries(rustdoc.workspace())?;
    let names = names(rustdoc, &libraries, |path| paths.contains(path))?;

    let mut breaks = Vec::new();
    for (folder, promised) in &released {
        let Some(package) = libraries.iter().find(|package| package.folder == *folder) else {
            breaks.push(format!("the crate {folder}"));
            continue;
        };
        let today = offers(rustdoc, package, &names)?;
        for (item, sets) in promised {
            let is_kept = |set: &String| {
                let offering = today.get(item).or_else(|| {
                    today.iter().find(|(now, _)| asks_no_more(now, item)).map(|(_, sets)| sets)
                });
                offering.is_some_and(|now| set == ALL || now.contains(set) || now.contains(ALWAYS))
            };
            let lost = sets.iter().filter(|set| !is_kept(set));
            breaks.extend(lost.map(|set| format!("{folder} [{set}]: {item}")));
        }
    }
    Ok(breaks)
}

/// Whether two lines are one implementation for one generic type, and `now` has no bound that `released` lacks. Rustdoc
/// lists an auto trait's bounds in no fixed order.
fn asks_no_more(now: &str, released: &str) -> bool {
    fn parts(item: &str) -> Option<(BTreeSet<&str>, &str)> {
        let (generics, implementation) = item.strip_prefix("impl<")?.split_once("> ")?;
        let (parameter, bounds) = generics.split_once(", ").unwrap_or((generics, ""));
        let bounds = if bounds.is_empty() {
            bounds
        } else {
            bounds.strip_prefix(parameter)?.strip_prefix(": ")?
        };
        let is_simple = !parameter.contains(':') && !bounds.contains([',', '<']);
        is_simple.then(|| (bounds.split_terminator(" + ").collect(), implementation))
    }
    parts(now)
        .zip(parts(released))
        .is_some_and(|(now, released)| now.1 == released.1 && now.0.is_subset(&released.0))
}

/// Makes today's API the released one.
fn record(rustdoc: &mut Rustdoc<'_>) -> Result<()> {
    let libraries = libraries(rustdoc.workspace())?;
    let names = names(rustdoc, &libraries, |_| true)?;
    for package in &libraries {
        let line = |(item, sets): (String, BTreeSet<String>)| {
            format!("{}\t{item}\n", Vec::from_iter(sets).join(" "))
        };
        let text: String = offers(rustdoc, package, &names)?.into_iter().map(line).collect();
        fs::write(rustdoc.workspace().join(format!("api/{}.txt", package.folder)), text)?;
    }
    Ok(())
}

fn parse(text: &str) -> Offers {
    let lines = text.lines().filter_map(|line| line.split_once('\t'));
    lines.map(|(sets, item)| (item.into(), sets.split(' ').map(String::from).collect())).collect()
}

/// Names each type by one of its released paths, which stay wherever its definition goes.
fn names(
    rustdoc: &mut Rustdoc<'_>,
    libraries: &[Package],
    is_released: impl Fn(&str) -> bool,
) -> Result<Names> {
    let mut names = Names::default();
    for package in libraries {
        for export in surface::exports(rustdoc, package, &package.features.join(","))? {
            if is_released(&export.path) {
                names.offer(export.definition(), &export.path);
            }
        }
    }
    Ok(names)
}

fn offers(rustdoc: &mut Rustdoc<'_>, package: &Package, names: &Names) -> Result<Offers> {
    let mut items_under = |features: &str| {
        let exports = surface::exports(rustdoc, package, features)?;
        anyhow::Ok(exports.iter().flat_map(|export| export.items(names)).collect::<Vec<_>>())
    };
    let mut offers = Offers::new();
    for item in items_under("")? {
        offers.insert(item, [ALWAYS.into()].into());
    }
    for feature in package.features.iter().map(String::as_str).chain(["default"]) {
        for item in items_under(feature)?.into_iter().chain([format!("feature {feature}")]) {
            let sets = offers.entry(item).or_default();
            if !sets.contains(ALWAYS) {
                sets.insert(feature.into());
            }
        }
    }
    for item in items_under(&package.features.join(","))? {
        offers.entry(item).or_insert([ALL.into()].into());
    }
    Ok(offers)
}

#[test]
fn fewer_bounds_are_no_break_but_more_are() {
    let released = "impl<M, M: Send + Sync> Send for a::B<M>";
    assert!(asks_no_more("impl<M, M: Sync + Send> Send for a::B<M>", released));
    assert!(asks_no_more("impl<M> Send for a::B<M>", released));
    assert!(!asks_no_more("impl<M, M: Send + Unpin> Send for a::B<M>", released));
    assert!(!asks_no_more("impl<M> Sync for a::B<M>", released));
}

#[test]
fn a_move_is_no_break_but_a_change_is() -> Result<()> {
    const ITEMS: &str = "
        #[derive(Clone)] pub struct Thing(u8);
        pub trait Act { fn act(&self); }
        pub fn make(size: u8) -> Thing { Thing(size) }
        #[cfg(feature = \"extra\")] pub fn extra() {}";
    let folder = tempfile::tempdir()?;
    let workspace = folder.path();
    fs::create_dir(workspace.join("api"))?;
    fs::write(workspace.join("Cargo.toml"), "[workspace]\nmembers = ['old', 'new']")?;
    let write = |name: &str, features: &str, source: &str| {
        fs::create_dir_all(workspace.join(name).join("src"))?;
        let package = format!("[package]\nname = '{name}'\nversion = '1.0.0'\nedition = '2024'");
        let manifest = format!("{package}\n[features]\ndefault = []\n{features}");
        fs::write(workspace.join(name).join("Cargo.toml"), manifest)?;
        fs::write(workspace.join(name).join("src/lib.rs"), source)
    };
    write("new", "", "")?;
    write("old", "extra = []", ITEMS)?;
    record(&mut Rustdoc::new(workspace))?;

    let forwarding = "extra = ['new/extra']\n[dependencies]\nnew.path = '../new'";
    write("old", forwarding, "pub use new::*;")?;
    write("new", "extra = []", ITEMS)?;
    assert_eq!(breaks(&mut Rustdoc::new(workspace))?, [""; 0]);

    write("old", &forwarding.replace("'new/extra'", ""), "pub use new::*;")?;
    let changed = ITEMS
        .replace("#[derive(Clone)]", "")
        .replace("size: u8) -> Thing { Thing(size)", "size: u16) -> Thing { Thing(size as u8)")
        .replace("fn act(&self);", "fn act(&self); fn more(&self);");
    write("new", "extra = []", &changed)?;
    let expected = [
        "old [extra]: fn old::extra()",
        "old [*]: fn old::make(u8) -> old::Thing",
        "old [*]: impl Clone for old::Thing",
        "old [*]: trait old::Act { act }",
    ];
    assert_eq!(breaks(&mut Rustdoc::new(workspace))?, expected);
    Ok(())
}
