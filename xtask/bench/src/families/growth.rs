//! How time and memory grow with the input, for every method's bare stream.

use std::{fs, path::Path, process::Command, sync::Mutex};

use anyhow::{Context, Result, ensure};
use codec::contract::samples;
use frame::Threads;

use crate::{Bench, contender::PRESS};

const LENS: [usize; 2] = [10_000_000, 100_000_000];
/// Below this, a time is mostly the clock's grain.
const MIN_SECONDS: f64 = 0.05;

/// The processor seconds and the peak bytes of one run of `press`.
fn usage(flags: &[&str], from: &Path, to: &Path) -> Result<[f64; 2]> {
    let mut command = Command::new("time");
    command.args(["-f", "%U %S %M", PRESS, "-T1", "--raw"]).args(flags);
    let output = command
        .stdin(fs::File::open(from)?)
        .stdout(fs::File::create(to)?)
        .output()
        .context("cannot run GNU time")?;
    let report = String::from_utf8(output.stderr)?;
    ensure!(output.status.success(), "press {flags:?} failed: {report}");
    let figures = report.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    Ok([(figures[0] + figures[1]).max(MIN_SECONDS), figures[2] * 1024.0])
}

/// A round trip's time, and its greater peak.
fn round_trip(method: &str, plain: &Path) -> Result<[f64; 2]> {
    let folder = tempfile::tempdir()?;
    let coded = folder.path().join("coded");
    let restored = folder.path().join("restored");
    let there = usage(&["-m", method], plain, &coded)?;
    let back = usage(&["-d", "-m", method], &coded, &restored)?;
    ensure!(fs::read(restored)? == fs::read(plain)?, "{method}: the round trip differs");
    Ok([there[0] + back[0], there[1].max(back[1])])
}

pub fn run(bench: &mut Bench) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let kinds = [
        ("text", samples::text(LENS[1])),
        ("zeros", vec![0; LENS[1]]),
        ("noise", samples::noise(LENS[1], 1)),
    ];
    let path = |kind: &str, len: usize| folder.path().join(format!("{kind}-{len}"));
    for (kind, data) in &kinds {
        LENS.into_iter().try_for_each(|len| fs::write(path(kind, len), &data[..len]))?;
    }
    let row = |method: &str| -> Result<Vec<String>> {
        let mut row = vec![method.to_owned()];
        let mut peak = 0.0;
        for (kind, _) in &kinds {
            let small = round_trip(method, &path(kind, LENS[0]))?;
            let large = round_trip(method, &path(kind, LENS[1]))?;
            row.push(format!("{:.1}× / {:.1}×", large[0] / small[0], large[1] / small[1]));
            peak = large[1].max(peak);
        }
        row.push(format!("{:.0}", peak / 1e6));
        Ok(row)
    };
    let names = frame::methods()
        .map(frame::Method::name)
        .filter(|name| bench.wants(name))
        .collect::<Vec<_>>();
    let rows = Mutex::new(Vec::new());
    Threads::available().try_for_each(names.into_iter().enumerate(), |(index, name)| {
        let row = row(name);
        rows.lock().expect("no job panics").push((index, row));
        Ok(())
    })?;
    let mut rows = rows.into_inner()?;
    rows.sort_by_key(|(index, _)| *index);
    let rows = rows.into_iter().map(|(_, row)| row).collect::<Result<Vec<_>>>()?;
    bench.text(
        "This page's inputs are generated. Each cell is the growth in processor time, and in peak memory, of one\n\
         round trip through `press --raw`, with a method running on each core. Linear is 10×, and cache misses\n\
         add to that. A time counts as at least 50 ms. In a frame, the block size bounds both for each byte.",
    );
    bench.table(
        "From 10 MB to 100 MB",
        &["Time / memory", "Text", "Zeros", "Noise", "Peak MB"],
        &rows,
    );
    Ok(())
}
