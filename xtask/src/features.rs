//! Checks each crate alone, where no other crate turns on the features that it forgot.

use std::{iter, sync::Mutex, thread};

use anyhow::Result;

use crate::packages;
use crate::project::{self, cargo, root};

/// Up to this many features, every subset is checked.
const EXHAUSTIVE: usize = 3;
/// Each worker builds the dependencies again, so more would gain little.
const MAX_WORKERS: usize = 4;

/// Every subset; or of many features none, each alone, each with `std`, and all.
fn combinations(features: &[String]) -> Vec<String> {
    if features.len() <= EXHAUSTIVE {
        let subset = |mask: usize| {
            (0..features.len())
                .filter(|bit| mask >> bit & 1 == 1)
                .map(|bit| &*features[bit])
                .collect::<Vec<_>>()
                .join(",")
        };
        return (0..1 << features.len()).map(subset).collect();
    }
    let singles = features.iter().flat_map(|feature| [feature.clone(), format!("{feature},std")]);
    singles.chain([String::new(), features.join(",")]).collect()
}

pub(crate) fn run() -> Result<()> {
    let packages = packages::all()?;
    let builds = packages.iter().flat_map(|package| {
        combinations(&package.features).into_iter().map(move |features| (&package.name, features))
    });
    let builds: Vec<_> = builds.collect();
    let count = builds.len();
    let pending = Mutex::new(builds.into_iter());
    let next = || pending.lock().expect("no worker panics").next();
    // One crate's check keeps only one core busy. Cargo locks its folder, so each worker needs its own.
    let work = |worker: usize| {
        let folder = root().join(format!("target/features/{worker}"));
        iter::from_fn(next).try_for_each(|(package, features)| {
            let mut command = cargo("clippy --quiet --locked --no-default-features --target-dir");
            command.arg(&folder).args(["--package", package, "--features", &features]);
            command.args(["--", "-D", "warnings"]).env("CARGO_INCREMENTAL", "0");
            project::run(command.current_dir(root()))
        })
    };
    let workers = thread::available_parallelism()?.get().min(MAX_WORKERS);
    thread::scope(|scope| {
        let workers: Vec<_> =
            (0..workers).map(|worker| scope.spawn(move || work(worker))).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("no worker panics"))
    })?;
    // Clippy cannot see whether the default level works in a small build.
    let mut command =
        cargo("test --quiet --locked --package pressworks-frame --no-default-features");
    project::run(
        command.args(["--features", "lzrw1", "--test", "default_level"]).current_dir(root()),
    )?;
    println!("{count} combinations of features pass");
    Ok(())
}
