//! `docs/methods.md`, written from the method table so that it cannot drift.

use std::{fs, path::PathBuf};

use anyhow::{Result, ensure};
use frame::{Level, families};

use crate::project::{read, root};

const INTRODUCTION: &str = "\
# Methods and levels

`cargo xtask verify --bless` writes this page from the method table; `press --methods` prints the
same. A spec is `name`, `name:key=value,key=value`, or stages joined by `+`. The number, and the
order of the options, are those of [the frame header](format.md).
";

fn path() -> PathBuf {
    root().join("docs/methods.md")
}

fn page() -> String {
    let mut page = format!("{INTRODUCTION}\n| Level | Spec | Block size |\n|---|---|--:|\n");
    for level in Level::all() {
        let mark = if level == Level::DEFAULT { " (default)" } else { "" };
        let number = level.number();
        let spec = level.spec();
        let size = level.block_size() >> 10;
        page += &format!("| `-{number}`{mark} | `{spec}` | {size} KiB |\n");
    }
    for family in families() {
        page += &format!("\n## {}\n\n", family.name());
        for method in family.methods() {
            page += &format!(
                "- **`{}`** (number {}): {}\n",
                method.name(),
                method.id(),
                method.summary()
            );
            for option in method.parameters() {
                let key = option.key();
                let values = option.allowed_values();
                let default = option.default_value();
                page +=
                    &format!("  - `{key}={values}`, default `{default}`: {}\n", option.summary());
            }
        }
    }
    page
}

pub(super) fn check() -> Result<()> {
    ensure!(read(&path())? == page().as_bytes(), "outdated; run `cargo xtask verify --bless`");
    Ok(())
}

pub(super) fn bless() -> Result<()> {
    Ok(fs::write(path(), page())?)
}
