//! The crates that get published, as Cargo describes them.

use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::project::{cargo, output_of, root};

pub(crate) struct Package {
    pub(crate) name: String,
    pub(crate) folder: String,
    pub(crate) version: String,
    /// The name of its library, if it has one.
    pub(crate) library: Option<String>,
    /// All but `default`.
    pub(crate) features: Vec<String>,
    /// The packages of ours that it needs, if only for a feature or for its tests.
    pub(crate) dependencies: Vec<String>,
    /// The fields of its manifest that crates.io shows, and that it lacks.
    pub(crate) missing_fields: Vec<&'static str>,
}

/// Every package, each after those that it needs.
pub(crate) fn all() -> Result<Vec<Package>> {
    in_workspace(root())
}

/// Cargo's description of the workspace in `folder`.
pub(crate) fn metadata(folder: &Path) -> Result<Value> {
    let output = output_of(cargo("metadata --no-deps --format-version 1").current_dir(folder))?;
    Ok(serde_json::from_str(&output)?)
}

pub(crate) fn in_workspace(folder: &Path) -> Result<Vec<Package>> {
    let metadata = metadata(folder)?;
    let published = elements(&metadata["packages"]).filter(|package| package["publish"].is_null());
    let mut pending = published
        .map(describe)
        .collect::<Option<Vec<_>>>()
        .context("unexpected output from cargo metadata")?;
    let mut ordered: Vec<Package> = Vec::new();
    while !pending.is_empty() {
        let is_ready = |package: &Package| {
            package.dependencies.iter().all(|name| ordered.iter().any(|done| done.name == *name))
        };
        let next = pending
            .iter()
            .position(is_ready)
            .context("the crates depend on each other in a cycle")?;
        ordered.push(pending.remove(next));
    }
    Ok(ordered)
}

pub(crate) fn elements(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

fn describe(package: &Value) -> Option<Package> {
    let text = |value: &Value| value.as_str().map(String::from);
    let ours =
        elements(&package["dependencies"]).filter(|dependency| dependency["path"].is_string());
    let fields = [
        "description",
        "license",
        "readme",
        "documentation",
        "keywords",
        "categories",
        "rust_version",
    ];
    let is_missing =
        |field: &&str| !package[field].is_string() && elements(&package[field]).count() == 0;
    Some(Package {
        name: text(&package["name"])?,
        folder: Path::new(package["manifest_path"].as_str()?)
            .parent()?
            .file_name()?
            .to_str()?
            .into(),
        version: text(&package["version"])?,
        library: elements(&package["targets"])
            .find(|target| target["kind"][0] == "lib")
            .and_then(|target| text(&target["name"])),
        features: package["features"]
            .as_object()?
            .keys()
            .filter(|name| *name != "default")
            .cloned()
            .collect(),
        dependencies: ours.map(|dependency| text(&dependency["name"])).collect::<Option<_>>()?,
        missing_fields: fields.into_iter().filter(is_missing).collect(),
    })
}
