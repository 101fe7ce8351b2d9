//! Tables of what other programs wrote, and of what our encoders must write.
//!
//! `docs/testing.md` describes the two kinds.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use frame::{Pipeline, SpecError};
use sha2::{Digest, Sha256};

use super::Tally;
use crate::project::read;

pub(super) fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// Checks each manifest among `files`, and takes the streams that they list out of `files`.
pub(super) fn check(files: &mut Vec<PathBuf>) -> Result<Tally> {
    let mut manifests = Vec::new();
    for path in files.iter().filter(|path| path.extension().is_some_and(|end| end == "tsv")) {
        manifests.push((path.clone(), String::from_utf8_lossy(&read(path)?).into_owned()));
    }
    let rows: Vec<_> = manifests.iter().flat_map(|(path, text)| rows(path, text)).collect();
    let streams: Vec<_> = rows.iter().flat_map(|row| row.path("file")).collect();
    files.retain(|path| !streams.contains(path));
    Ok(Tally::in_parallel(&rows, |row, tally| {
        match row.cell("method").map(str::parse::<Pipeline>) {
            Ok(Err(SpecError::UnknownMethod { .. })) => tally.skipped += 1,
            parsed => tally.record(&row.name, parsed.and_then(|pipeline| row.check(&pipeline?))),
        }
    }))
}

/// The rows of a manifest. A table that names no methods is some other file, and has none.
fn rows<'a>(manifest: &'a Path, text: &'a str) -> Vec<Row<'a>> {
    let mut lines = text.trim_start_matches('\u{FEFF}').lines();
    let columns: Vec<_> = lines.next().unwrap_or_default().split('\t').collect();
    if !columns.contains(&"method") {
        return Vec::new();
    }
    let row = |line: &'a str| Row {
        manifest,
        name: line.split('\t').take(2).collect::<Vec<_>>().join(" "),
        cells: columns.iter().copied().zip(line.split('\t')).collect(),
    };
    lines.filter(|line| !line.trim().is_empty()).map(row).collect()
}

struct Row<'a> {
    manifest: &'a Path,
    name: String,
    cells: HashMap<&'a str, &'a str>,
}

impl Row<'_> {
    fn cell(&self, column: &str) -> Result<&str> {
        self.cells.get(column).copied().with_context(|| format!("the row has no {column}"))
    }

    /// A path is relative to the manifest's folder, or to one above it.
    fn path(&self, column: &str) -> Result<PathBuf> {
        let name = self.cell(column)?;
        let mut places = self.manifest.ancestors().skip(1).map(|folder| folder.join(name));
        let above = self.manifest.with_file_name("..").join(name);
        places
            .find(|path| path.is_file())
            .or(above.is_file().then_some(above))
            .context("no such file")
    }

    fn check(&self, pipeline: &Pipeline) -> Result<()> {
        let mut codec = pipeline.codec();
        if self.cells.contains_key("coded_sha256") {
            return self.expect("coded", &codec.compress(&read(&self.path("input")?)?)?);
        }
        let stream = read(&self.path("file")?)?;
        let size = self.cell("plain_size")?.parse()?;
        let plain = match self.cell("needs_size")? {
            "yes" => codec.decompress_exact(&stream, size)?,
            _ => codec.decompress(&stream, size)?,
        };
        self.expect("plain", &plain)
    }

    fn expect(&self, side: &str, bytes: &[u8]) -> Result<()> {
        let size = self.cell(&format!("{side}_size"))?;
        ensure!(bytes.len().to_string() == size, "{} bytes, not {size}", bytes.len());
        let digest = sha256(bytes);
        ensure!(digest == self.cell(&format!("{side}_sha256"))?, "the digest differs");
        Ok(())
    }
}

#[test]
fn rows_pass_fail_or_are_skipped() -> Result<()> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("s"), b"\x01\0\0\0abc")?;
    // The digest of "abc" in FIPS 180.
    let abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    let rows = format!("s\tlzrw1\t3\tno\t{abc}\ns\tlzrw1\t3\tno\t00\ns\tother\t3\tno\t{abc}\n");
    let header = "file\tmethod\tplain_size\tneeds_size\tplain_sha256\n";
    std::fs::write(folder.path().join("manifest.tsv"), [header, &rows].concat())?;
    let tally = check(&mut crate::project::files_below(folder.path())?)?;
    assert_eq!(tally.passed, 1);
    assert_eq!(tally.failures.len(), 1);
    assert_eq!(tally.skipped, 1);
    Ok(())
}
