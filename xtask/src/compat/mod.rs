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

use anyhow::{Context, Result, ensure};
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

/// The modules and macros at the root of `std`. A new item of such a name at a crate's root would break a program that
/// imports both the crate's items with a glob and that name from `std`.
const STD_ROOT: &str = "alloc any arch array ascii assert backtrace bool borrow boxed cell cfg char clone cmp collections \
    column concat convert dbg default env error f32 f64 ffi file fmt format fs future hash hint i8 i16 i32 i64 i128 include io \
    isize iter line marker matches mem net num ops option os panic path pin prelude primitive print process ptr random range rc \
    result simd slice str string sync task thread time todo u8 u16 u32 u64 u128 usize vec write";

pub(crate) fn run(mut arguments: lexopt::Parser) -> Result<()> {
    let mut is_release = false;
    let mut only = None;
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("release") => is_release = true,
            Value(name) if is_release && only.is_none() => only = Some(name.string()?),
            _ => return Err(argument.unexpected().into()),
        }
    }
    let mut api = Api::new(root())?;
    let mut chosen = api.folders();
    if let Some(name) = only {
        let library =
            api.libraries.iter().find(|library| library.folder == name || library.name == name);
        chosen =
            vec![library.with_context(|| format!("no library is called {name:?}"))?.folder.clone()];
    }
    api.check(&chosen)?;
    println!("the released API is intact");
    if is_release { api.record(&chosen) } else { Ok(()) }
}

/// What the libraries among `packages` offer beyond their records. It fails if they break those.
pub(crate) fn unrecorded(packages: &[&Package]) -> Result<Vec<String>> {
    let libraries = packages.iter().filter(|package| package.library.is_some());
    let folders: Vec<_> = libraries.map(|package| package.folder.clone()).collect();
    let mut api = Api::new(root())?;
    // Only a check of everything can notice that a released crate is gone.
    let is_everything = folders.len() == api.libraries.len();
    api.check(&if is_everything { api.folders() } else { folders.clone() })?;
    api.unrecorded(&folders)
}

/// A workspace's libraries as they are, and as they were released. Each is known by its folder.
struct Api<'a> {
    rustdoc: Rustdoc<'a>,
    libraries: Vec<Package>,
    released: BTreeMap<String, Offers>,
    names: Names,
}

impl<'a> Api<'a> {
    fn new(workspace: &'a Path) -> Result<Self> {
        let mut released = BTreeMap::new();
        for file in files_below(&workspace.join("api"))? {
            let folder = file.file_stem().unwrap_or_default().display().to_string();
            released.insert(folder, parse(&fs::read_to_string(&file)?));
        }
        let mut libraries = packages::in_workspace(workspace)?;
        libraries.retain(|package| package.library.is_some());

        // A type keeps its recorded name wherever its definition goes, so recording one crate never outdates another.
        let items = released.values().flat_map(Offers::keys);
        let recorded = items.filter_map(|item| surface::name_of_type(item)).collect();
        let mut rustdoc = Rustdoc::new(workspace);
        let mut names = Names::default();
        for package in &libraries {
            for export in surface::exports(&mut rustdoc, package, &package.features.join(","))? {
                names.offer(export.definition(), &export.path, &recorded);
            }
        }
        Ok(Self { rustdoc, libraries, released, names })
    }

    /// The libraries of today, and any released ones that are gone.
    fn folders(&self) -> Vec<String> {
        let today = self.libraries.iter().map(|library| &library.folder);
        today.chain(self.released.keys()).cloned().collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn today(&mut self, folder: &str) -> Result<Offers> {
        let package = self.libraries.iter().find(|package| package.folder == folder);
        offers(
            &mut self.rustdoc,
            package.with_context(|| format!("the crate {folder} is gone"))?,
            &self.names,
        )
    }

    fn check(&mut self, folders: &[String]) -> Result<()> {
        let breaks = self.breaks(folders)?;
        breaks.iter().for_each(|line| println!("BROKEN {line}"));
        ensure!(
            breaks.is_empty(),
            "{} released items are gone, changed or in conflict",
            breaks.len()
        );
        Ok(())
    }

    /// The released items that today's crates lack, and the new ones that take a name from `std`.
    fn breaks(&mut self, folders: &[String]) -> Result<Vec<String>> {
        let mut breaks = Vec::new();
        for folder in folders {
            let today = self.today(folder)?;
            let Some(promised) = self.released.get(folder) else { continue };
            breaks.extend(lacking(&today, promised).map(|item| format!("{folder} {item}")));
            let library = folder.replace('-', "_");
            for name in STD_ROOT.split_whitespace() {
                let path = format!("{library}::{name}");
                if mentions(&today, &path) && !mentions(promised, &path) {
                    breaks.push(format!(
                        "{folder}: the new {path} collides with std::{name} under a glob import"
                    ));
                }
            }
        }
        Ok(breaks)
    }

    fn unrecorded(&mut self, folders: &[String]) -> Result<Vec<String>> {
        let mut items = Vec::new();
        for folder in folders {
            let today = self.today(folder)?;
            let recorded = self.released.get(folder).cloned().unwrap_or_default();
            items.extend(lacking(&recorded, &today).map(|item| format!("{folder} {item}")));
        }
        Ok(items)
    }

    /// Makes today's API the released one.
    fn record(&mut self, folders: &[String]) -> Result<()> {
        let line = |(item, sets): (String, BTreeSet<String>)| {
            format!("{}\t{item}\n", Vec::from_iter(sets).join(" "))
        };
        for folder in folders {
            let text: String = self.today(folder)?.into_iter().map(line).collect();
            fs::write(self.rustdoc.workspace().join(format!("api/{folder}.txt")), text)?;
        }
        Ok(())
    }
}

/// Each item of `wanted` that `offered` does not have under the same features.
fn lacking<'a>(offered: &'a Offers, wanted: &'a Offers) -> impl Iterator<Item = String> + 'a {
    wanted.iter().flat_map(move |(item, sets)| {
        let offering = offered.get(item).or_else(|| {
            offered.iter().find(|(other, _)| asks_no_more(other, item)).map(|(_, sets)| sets)
        });
        let is_offered = move |set: &String| {
            offering.is_some_and(|now| set == ALL || now.contains(set) || now.contains(ALWAYS))
        };
        sets.iter().filter(move |set| !is_offered(set)).map(move |set| format!("[{set}]: {item}"))
    })
}

/// Whether any item is at `path`, or below it.
fn mentions(offers: &Offers, path: &str) -> bool {
    let is_whole =
        |rest: &str| !rest.starts_with(|next: char| next.is_alphanumeric() || next == '_');
    offers.keys().any(|item| item.split(&format!(" {path}")).skip(1).any(is_whole))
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

fn parse(text: &str) -> Offers {
    let lines = text.lines().filter_map(|line| line.split_once('\t'));
    lines.map(|(sets, item)| (item.into(), sets.split(' ').map(String::from).collect())).collect()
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
    let old = ["old".to_owned()];
    assert_ne!(Api::new(workspace)?.unrecorded(&old)?, [""; 0]);
    Api::new(workspace)?.record(&old)?;
    assert_eq!(Api::new(workspace)?.unrecorded(&old)?, [""; 0]);
    assert!(!workspace.join("api/new.txt").exists());

    let forwarding = "extra = ['new/extra']\n[dependencies]\nnew.path = '../new'";
    write("old", forwarding, "pub use new::*;")?;
    write("new", "extra = []", ITEMS)?;
    Api::new(workspace)?.record(&["new".into()])?;
    assert_eq!(Api::new(workspace)?.breaks(&old)?, [""; 0]);

    write(
        "old",
        &forwarding.replace("'new/extra'", ""),
        "pub use new::*; pub fn time() {} pub fn timer() {}",
    )?;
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
        "old: the new old::time collides with std::time under a glob import",
    ];
    assert_eq!(Api::new(workspace)?.breaks(&old)?, expected);
    Ok(())
}
