//! How time and memory grow with the input, for every method's bare stream.

use std::{fs, path::Path, process::Command, sync::Mutex};

use anyhow::{Context, Result, ensure};
use codec::contract::{kinds, samples};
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

/// What is worst for one method or another, in equal shares of every 10 MB.
fn hard(len: usize) -> Vec<u8> {
    const SHARE: usize = LENS[0] / 5;

    let mut fibonacci = b"ab".to_vec();
    let mut shorter = 1;
    while fibonacci.len() < SHARE {
        let before = fibonacci.len();
        fibonacci.extend_from_within(..shorter);
        shorter = before;
    }
    let round = |seed: u64| {
        let noise = samples::noise(SHARE, seed);
        // Long chains of candidates that all fail soon.
        let two_letters = noise.iter().map(|byte| b'a' + byte % 2).collect();
        // Runs, in which every position matches many others at length.
        let runs = noise.iter().map(|&byte| u8::from(byte == 0)).collect();
        // Near repeats, which a suffix sorter must follow to their ends.
        let mut edited = noise[..SHARE / 500].repeat(500);
        (0..500).for_each(|copy| edited[copy * (SHARE / 500) + copy] ^= 1);
        // Small pieces of every kind, each of which `auto` has to judge.
        let kinds = kinds::all(SHARE / 10);
        let pieces = (0..SHARE / 10).step_by(20_000).flat_map(|at| {
            kinds.iter().flat_map(move |kind| kind.data.iter().skip(at).take(20_000))
        });
        [
            fibonacci[..SHARE].to_vec(),
            two_letters,
            runs,
            edited,
            pieces.copied().take(SHARE).collect(),
        ]
        .concat()
    };
    (0..).flat_map(round).take(len).collect()
}

pub fn run(bench: &mut Bench) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let kinds = [
        ("text", samples::text(LENS[1])),
        ("zeros", vec![0; LENS[1]]),
        ("noise", samples::noise(LENS[1], 1)),
        ("hard", hard(LENS[1])),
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
         add to that. A time counts as at least 50 ms. In a frame, the block size bounds both for each byte.\n\
         *Hard* is a mix of worst cases: a Fibonacci word, noise in two letters, runs, near repeats, and short pieces of many kinds.",
    );
    bench.table(
        "From 10 MB to 100 MB",
        &["Time / memory", "Text", "Zeros", "Noise", "Hard", "Peak MB"],
        &rows,
    );
    Ok(())
}
