//! Rustdoc's description of a crate, as JSON.

use std::{collections::HashMap, path::Path, rc::Rc};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::packages::elements;
use crate::project::{cargo, output_of, read};

/// One crate under one set of features.
pub(super) struct Crate(Value);

impl Crate {
    pub(super) fn root(&self) -> &Value {
        self.item(&self.0["root"])
    }

    /// The item with this id, or null if another crate defines it.
    pub(super) fn item(&self, id: &Value) -> &Value {
        &self.0["index"][id.to_string()]
    }

    /// The path at which an item of any crate is defined, through private modules too.
    pub(super) fn definition(&self, id: &Value) -> Vec<&str> {
        elements(&self.0["paths"][id.to_string()]["path"]).filter_map(Value::as_str).collect()
    }

    /// The id here of an item that `other` knows as `id`.
    pub(super) fn find(&self, other: &Self, id: &Value) -> Option<Value> {
        let wanted = &other.0["paths"][id.to_string()];
        let is_wanted = |(_, entry): &(_, &Value)| {
            entry["path"] == wanted["path"] && entry["kind"] == wanted["kind"]
        };
        self.0["paths"].as_object()?.iter().find(is_wanted)?.0.parse().ok()
    }
}

/// The name and the content of an enum's variant, as serde writes it.
pub(super) fn variant(value: &Value) -> (&str, &Value) {
    let tagged = value.as_object().and_then(|object| object.iter().next());
    tagged.map_or((value.as_str().unwrap_or_default(), value), |(tag, content)| (tag, content))
}

/// A package, and the features that are on in it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Build {
    package: String,
    features: String,
}

/// Runs rustdoc, once for each build.
pub(super) struct Rustdoc<'a> {
    workspace: &'a Path,
    crates: HashMap<Build, Rc<Crate>>,
}

impl<'a> Rustdoc<'a> {
    pub(super) fn new(workspace: &'a Path) -> Self {
        Self { workspace, crates: HashMap::new() }
    }

    pub(super) fn workspace(&self) -> &'a Path {
        self.workspace
    }

    /// How `package` and the workspace's crates below it are built under `features`, by library name.
    pub(super) fn builds(&self, package: &str, features: &str) -> Result<HashMap<String, Build>> {
        let mut command = cargo("tree --edges normal --prefix none --no-default-features");
        command.args(["--format", "{lib}|{f}|{p}", "--package", package, "--features", features]);
        let tree = output_of(command.current_dir(self.workspace))?;
        // Only a package of the workspace has its folder after its version.
        let is_ours = |line: &&str| line.contains(&*self.workspace.to_string_lossy());
        let build = |line: &str| {
            let mut fields = line.split(['|', ' ']).map(String::from);
            Some((fields.next()?, Build { features: fields.next()?, package: fields.next()? }))
        };
        Ok(tree.lines().filter(is_ours).filter_map(build).collect())
    }

    pub(super) fn describe(&mut self, library: &str, build: &Build) -> Result<Rc<Crate>> {
        if let Some(known) = self.crates.get(build) {
            return Ok(Rc::clone(known));
        }
        let target = self.workspace.join("target/compat");
        let file = target.join(format!("doc/{library}.json"));
        // Every set of features writes to this one file, which Cargo might take to be fresh.
        _ = std::fs::remove_file(&file);
        let mut command = cargo("rustdoc --lib --no-default-features --target-dir");
        command.arg(&target).args(["--package", &build.package, "--features", &build.features]);
        // JSON output is unstable, and this variable lets a stable compiler give it.
        command.args(["--", "-Zunstable-options", "--output-format=json", "--cap-lints=allow"]);
        // This shows the items that were released, and have since been hidden from the documentation.
        command.arg("--cfg=released_api");
        output_of(
            command
                .env("RUSTC_BOOTSTRAP", "1")
                .env("CARGO_INCREMENTAL", "0")
                .current_dir(self.workspace),
        )?;
        let json = serde_json::from_slice(&read(&file)?).context("rustdoc's output is no JSON")?;
        Ok(Rc::clone(self.crates.entry(build.clone()).or_insert(Rc::new(Crate(json)))))
    }
}
