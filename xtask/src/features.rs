//! Checks each crate alone, where no other crate turns on the features that it forgot.

use anyhow::Result;

use crate::packages;
use crate::project::{self, cargo, root};

/// Up to this many features, every subset is checked.
const EXHAUSTIVE: usize = 3;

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
    let mut count = 0;
    for package in packages::all()? {
        for features in combinations(&package.features) {
            let mut command = cargo("clippy --quiet --locked --no-default-features --package");
            command.args([&package.name, "--features", &features, "--", "-D", "warnings"]);
            project::run(command.current_dir(root()))?;
            count += 1;
        }
    }
    // Clippy cannot see whether the default level works in a small build.
    let mut command =
        cargo("test --quiet --locked --package pressworks-frame --no-default-features");
    project::run(
        command.args(["--features", "lzrw1", "--test", "default_level"]).current_dir(root()),
    )?;
    println!("{count} combinations of features pass");
    Ok(())
}
