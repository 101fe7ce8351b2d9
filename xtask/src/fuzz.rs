//! Runs the targets of `xtask/fuzz`, which needs cargo-fuzz and a nightly compiler.

use std::{fs, path::PathBuf, process::Command, sync::Mutex, time::Instant};

use anyhow::{Context, Result, ensure};
use codec::contract::{kinds, samples};
use frame::{Family, Threads};
use lexopt::prelude::*;

use crate::project::{self, files_below, read, root};

/// The targets that take a method, which run once for each family, and the others.
const BY_FAMILY: [&str; 2] = ["decode", "round-trip"];
const OTHERS: [&str; 10] = [
    "plan",
    "frame",
    "redeflate",
    "rejpeg",
    "tiny",
    "spec",
    "codes",
    "lzrw1-kernel",
    "mtf-kernel",
    "sort-kernel",
];
/// The longest input, as a rule.
const MAX_LEN: usize = 8192;
/// The targets that are slow for each byte get shorter inputs, and so more of them.
const SLOW: &[(&str, usize)] = &[
    ("decode-weighted", 2048),
    ("decode-ppm", 256),
    ("decode-bz2", 2048),
    ("decode-mixing", 256),
    ("round-trip-ppm", 1024),
    ("round-trip-mixing", 256),
    ("round-trip-weighted", 2048),
    ("round-trip-grammar", 1024),
    ("round-trip-samples", 1024),
    ("round-trip-auto", 1024),
    ("round-trip-bz2", 1024),
    ("round-trip-deflate", 4096),
    ("round-trip-filters", 2048),
    ("frame", 384),
    ("plan", 512),
    ("redeflate", 1024),
    ("rejpeg", 4096),
    ("decode-rejpeg", 256),
    ("round-trip-rejpeg", 256),
];

struct Target {
    name: String,
    check: &'static str,
    family: Option<&'static Family>,
}

impl Target {
    fn max_len(&self) -> usize {
        SLOW.iter().find(|(name, _)| *name == self.name).map_or(MAX_LEN, |&(_, len)| len)
    }

    fn folder(&self, kind: &str) -> PathBuf {
        root().join("xtask/fuzz").join(kind).join(&self.name)
    }

    /// The most that a decoder may write.
    fn limit(&self) -> usize {
        self.max_len() + self.max_len() / 4
    }
}

fn cargo_fuzz(action: &str) -> Command {
    let mut command = Command::new("cargo");
    command.args([
        "+nightly",
        "fuzz",
        action,
        "-O",
        "--debug-assertions",
        // Tracing every comparison slows an entropy coder severalfold, and the seeds already get past the magic numbers.
        "--no-trace-compares",
        "--fuzz-dir",
        "xtask/fuzz",
        "check",
    ]);
    command.current_dir(root()).env_remove("RUSTUP_TOOLCHAIN").env_remove("RUSTC");
    command
}

pub(crate) fn run(mut arguments: lexopt::Parser) -> Result<()> {
    let mut prefix = String::new();
    let mut seconds = 120u32;
    let mut min_inputs = 0u64;
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("seconds") => seconds = arguments.value()?.parse::<u32>()?.max(1),
            Long("inputs") => min_inputs = arguments.value()?.parse()?,
            Value(value) => prefix = value.string()?,
            _ => return Err(argument.unexpected().into()),
        }
    }
    let of_family = |check| {
        frame::families().iter().map(move |family| Target {
            name: format!("{check}-{}", family.name()),
            check,
            family: Some(family),
        })
    };
    let others = OTHERS.map(|check| Target { name: check.into(), check, family: None });
    // The slowest, `plan`, starts first, so that no core waits for it at the end.
    let targets: Vec<_> = others
        .into_iter()
        .chain(BY_FAMILY.into_iter().flat_map(of_family))
        .filter(|target| target.name.starts_with(&prefix))
        .collect();
    ensure!(!targets.is_empty(), "no target starts with {prefix:?}");
    project::run(&mut cargo_fuzz("build"))
        .context("fuzzing needs `cargo install cargo-fuzz` and `rustup install nightly`")?;

    let failed = Mutex::new(Vec::new());
    Threads::available().try_for_each(targets.iter(), |target| {
        let start = Instant::now();
        match fuzz(target, seconds, min_inputs) {
            Ok(inputs) => {
                println!("{}: {inputs} inputs in {} s", target.name, start.elapsed().as_secs());
            }
            Err(error) => {
                println!("FAILED {}: {error:#}", target.name);
                failed.lock().expect("no job panics").push(&*target.name);
            }
        }
        Ok(())
    })?;
    let failed = failed.into_inner().expect("no job panics");
    ensure!(failed.is_empty(), "findings in {}; see xtask/fuzz/artifacts/", failed.join(", "));
    Ok(())
}

/// Runs for `seconds`, and then on until it has tried `min_inputs`. Returns the number tried.
fn fuzz(target: &Target, seconds: u32, min_inputs: u64) -> Result<u64> {
    fs::create_dir_all(target.folder("corpus"))?;
    fs::create_dir_all(target.folder("artifacts"))?;
    for (number, seed) in seeds(target)?.into_iter().enumerate() {
        fs::write(target.folder("corpus").join(format!("seed-{number}")), seed)?;
    }
    let in_time = fuzz_until(target, format!("-max_total_time={seconds}"))?;
    if in_time >= min_inputs {
        return Ok(in_time);
    }
    Ok(in_time + fuzz_until(target, format!("-runs={}", min_inputs - in_time))?)
}

/// One run of libFuzzer, which the flag `end` stops.
fn fuzz_until(target: &Target, end: String) -> Result<u64> {
    let mut command = cargo_fuzz("run");
    command
        .env("CHECK", target.check)
        .env("FAMILY", target.family.map_or("", Family::name))
        .env("LIMIT", target.limit().to_string())
        // Recording a deep stack for each allocation is slow, and a rerun of the finding gives it.
        .env("ASAN_OPTIONS", "malloc_context_size=2")
        .arg(target.folder("corpus"))
        .arg("--");
    command.args([
        end,
        format!("-max_len={}", target.max_len()),
        format!("-artifact_prefix={}/", target.folder("artifacts").display()),
    ]);
    // By default, up to two fifths of the time goes to ranking inputs, and a slow target never gets long ones.
    command.args(["-entropic=0", "-len_control=0"]);
    let output =
        command.args(["-timeout=20", "-malloc_limit_mb=256", "-print_final_stats=1"]).output()?;
    let log = String::from_utf8_lossy(&output.stderr);
    let report: Vec<_> = log
        .lines()
        .skip_while(|line| !line.contains("panicked") && !line.contains("ERROR"))
        .take(12)
        .collect();
    ensure!(output.status.success(), "\n{}", report.join("\n"));
    let runs = log.lines().find_map(|line| line.strip_prefix("stat::number_of_executed_units:"));
    Ok(runs.context("the fuzzer gave no count")?.trim().parse()?)
}

/// Valid inputs to start from. For a family, an input is a byte that picks the method, eight that pick
/// its options, and then the data.
fn seeds(target: &Target) -> Result<Vec<Vec<u8>>> {
    /// Where the sample database has pages of rows.
    const DATABASE_LEAVES: usize = 32 << 10;

    let files = |folder: &str| {
        files_below(&root().join("fixtures").join(folder))?
            .iter()
            .map(|path| read(path))
            .collect::<Result<Vec<_>>>()
    };
    let mut sources = files("inputs")?;
    sources.extend(kinds::all(target.limit()).into_iter().map(|sample| sample.data));
    sources.push(
        read(&root().join("crates/filters/tests/data/readings.sqlite"))?.split_off(DATABASE_LEAVES),
    );
    let lens = [
        40,
        target.max_len() / 8,
        if target.check == "decode" { target.limit() } else { target.max_len() / 2 },
    ];
    let samples: Vec<_> = sources
        .iter()
        .flat_map(|data| lens.map(|len| data[..data.len().min(len)].to_vec()))
        .collect();
    let Some(family) = target.family else {
        return Ok(match target.check {
            "frame" => frame::methods()
                .map(|method| {
                    let options = frame::EncodeOptions::new(method.name().parse()?);
                    Ok(frame::compress_with(&samples::text(target.max_len() / 2), &options)?)
                })
                .collect::<Result<_>>()?,
            // The target has two kinds of its own, after the usual ones.
            "plan" => (0..kinds::all(0).len() as u8 + 2)
                .flat_map(|kind| (0..4).map(move |effort| vec![effort, kind]))
                .collect(),
            "redeflate" => files_below(&root().join("fixtures/deflated"))?
                .iter()
                .filter(|path| path.extension().is_some_and(|extension| extension == "deflate"))
                .map(|path| Ok(read(path)?[..target.max_len()].to_vec()))
                .collect::<Result<_>>()?,
            "rejpeg" => files("jpeg")?
                .iter()
                .flat_map(|file| {
                    [1024, target.max_len()].map(|len| file[..len.min(file.len())].to_vec())
                })
                .collect(),
            "spec" => frame::methods()
                .map(|method| {
                    Ok(format!("{:#}+mtf", method.name().parse::<frame::Pipeline>()?).into())
                })
                .collect::<Result<_>>()?,
            "lzrw1-kernel" => samples
                .iter()
                .map(|sample| Ok("lzrw1".parse::<frame::Pipeline>()?.codec().compress(sample)?))
                .collect::<Result<_>>()?,
            _ => samples,
        });
    };
    let mut seeds = Vec::new();
    for (index, method) in (0..).zip(family.methods()) {
        let mut codec = method.name().parse::<frame::Pipeline>()?.codec();
        for sample in &samples {
            let data =
                if target.check == "decode" { codec.compress(sample)? } else { sample.clone() };
            seeds.push([&[index][..], &[0; 8], &data].concat());
        }
    }
    Ok(seeds)
}
