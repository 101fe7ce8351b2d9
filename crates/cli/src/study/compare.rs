//! `--compare`: the size and the speeds of many methods on the user's own data.

use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use codec::Output;
use frame::explain::{Cell, Section, Table};
use frame::{EncodeOptions, Level};
use serde_json::json;

use super::pareto::{self, Score};
use super::plot::{self, Point};
use super::render::{self, Part};
use super::sample::{self, Sample};
use crate::args::{Args, Format};
use crate::console::{Console, Outcome};
use crate::convert::output::{Durability, Output as OutputFile, Overwrite};
use crate::input::{self, Input};
use crate::table;

/// The bytes compared unless `--sample` says otherwise, so that every method together takes
/// seconds.
const DEFAULT_LEN: usize = 2 << 20;
/// However many files there are, each may give this much.
const MIN_SHARE: usize = 16 << 10;
/// Quick work is repeated for this long, and its best time taken.
const PATIENCE: Duration = Duration::from_millis(15);

/// How often the speeds are taken again, for the entrants whose mark hangs on them.
const REMATCHES: usize = 2;

pub(super) fn run(args: &Args, format: Format, console: &Console) -> Result<Outcome> {
    let entrants = entrants(args)?;
    let sources = input::paths(&args.files);
    let max_len = args.sample_len(DEFAULT_LEN)?;
    let share = (max_len / sources.len()).max(MIN_SHARE.min(max_len));
    let samples = sources
        .iter()
        .map(|path| Sample::take(args, path, share, sample::Part::Spread))
        .collect::<Result<Vec<_>>>()?;
    let len: usize = samples.iter().map(|sample| sample.data.len()).sum();
    ensure!(len > 0, "there is nothing to measure: the input is empty");
    let plot_file = open_plot(args)?;
    // A wrong block size is reported once, and not for each method.
    args.with_block_size(EncodeOptions::default())?;

    let bar = console.progress(Some(entrants.len() as u64), "[{bar:30}] {pos}/{len} {wide_msg}");
    let mut scores = Vec::new();
    let mut measured = Vec::new();
    let speeds_of =
        |times: [Duration; 2]| times.map(|time| len as f64 / time.as_secs_f64().max(1e-9) / 1e6);
    let outcome = console.each(entrants, |(name, options)| {
        bar.set_message(name.clone());
        bar.inc(1);
        let options = args.with_limits(options).with_context(|| name.clone())?;
        let (size, times) = measure(&options, &samples).with_context(|| name.clone())?;
        scores.push(Score { name, size, speeds: speeds_of(times) });
        measured.push(options);
        Ok(())
    });
    for _ in 0..REMATCHES {
        for index in pareto::in_doubt(&scores) {
            scores[index].keep_best(speeds_of(measure(&measured[index], &samples)?.1));
        }
    }
    bar.finish_and_clear();
    scores.sort_by_key(|score| score.size);

    let subject = if let [only] = &samples[..] {
        only.name.clone()
    } else {
        format!("{} files", samples.len())
    };
    let heading = format!("{subject}: {len} bytes");
    let bits = |sample: &Sample| {
        infotheory::try_empirical_entropy(&sample.data, 0)
            .map(|each| each * sample.data.len() as f64)
    };
    let entropy = samples.iter().map(bits).sum::<codec::Result<f64>>()? / len as f64;
    if let Some(mut file) = plot_file {
        file.write_all(plot::svg(&heading, &points(&scores, len), entropy)?.as_bytes())
            .with_context(|| file.name().to_owned())?;
        file.commit(None, Durability::Cached)?;
    }
    let results = results(&scores, len, format);
    let object = json!({
        "files": samples.iter().map(|sample| json!({"file": sample.name, "bytes": sample.data.len(), "sampled": sample.notice.is_some()})).collect::<Vec<_>>(),
        "bytes": len, "entropy_bits_per_byte": entropy, "results": table::json(&results),
    });
    let mut sections: Vec<_> =
        samples.into_iter().filter_map(|sample| sample.notice).map(Section::Note).collect();
    sections.extend([
        Section::Table(results),
        Section::Note(format!("Order-0 entropy: {entropy:.3} bits a byte, or {:.0} bytes.", (entropy * len as f64 / 8.0).ceil())),
        Section::Note("The Pareto front is what nothing else matches in size and both speeds, where speeds within a fifth count as equal. Sizes are of bare streams, speeds of one thread, and each round trip was checked.".into()),
    ]);
    render::print(&[Part { heading, sections }], format, console, || object).map(|()| outcome)
}

/// The levels and methods that were named, or else all of both.
fn entrants(args: &Args) -> Result<Vec<(String, EncodeOptions)>> {
    let mut levels = args.level.0.clone();
    let mut pipelines = args.pipelines.clone();
    if levels.is_empty() && pipelines.is_empty() {
        levels.extend(Level::all());
        pipelines =
            frame::methods().map(|method| method.name().parse()).collect::<Result<_, _>>()?;
    }
    let levels = levels
        .into_iter()
        .map(|level| Ok((format!("level {}", level.number()), EncodeOptions::level(level)?)));
    let methods = pipelines
        .into_iter()
        .map(|pipeline| Ok((pipeline.to_string(), EncodeOptions::new(pipeline))));
    levels.chain(methods).collect()
}

/// Opened first, so that a refusal does not waste the measuring.
fn open_plot(args: &Args) -> Result<Option<OutputFile>> {
    let Some(path) = &args.plot else { return Ok(None) };
    let is_plot = |file: &&std::path::PathBuf| same_file::is_same_file(file, path).unwrap_or(false);
    let input = args.files.iter().find(is_plot).map(|file| Input::open(file)).transpose()?;
    let overwrite = if args.force { Overwrite::Allow } else { Overwrite::Refuse };
    OutputFile::named(path, input.as_ref(), overwrite).map(Some)
}

/// Codes bare blocks, because a frame would store those that grow, and never run their decoder.
fn measure(options: &EncodeOptions, samples: &[Sample]) -> Result<(usize, [Duration; 2])> {
    let mut codec = options.pipeline().codec();
    let mut coded = Vec::new();
    let mut plain = Vec::new();
    let mut size = 0;
    let mut times = [Duration::ZERO; 2];
    let total: usize = samples.iter().map(|sample| sample.data.len()).sum();
    for block in samples.iter().flat_map(|sample| sample.data.chunks(options.block_size())) {
        let patience = PATIENCE.mul_f64(block.len() as f64 / total as f64);
        let (len, encoding) =
            best_time(patience, &mut coded, usize::MAX, |output| codec.encode(block, output))?;
        let (plain_len, decoding) = best_time(patience, &mut plain, block.len(), |output| {
            codec.decode(&coded[..len], output)
        })?;
        ensure!(plain[..plain_len] == *block, "the round trip gave other data");
        size += len;
        times = [times[0] + encoding, times[1] + decoding];
    }
    Ok((size, times))
}

/// Runs `work` into `buffer`, and returns how much it wrote and how long it took.
fn best_time(
    patience: Duration,
    buffer: &mut Vec<u8>,
    limit: usize,
    mut work: impl FnMut(&mut Output<'_>) -> codec::Result<()>,
) -> Result<(usize, Duration)> {
    let began = Instant::now();
    let mut best = Duration::MAX;
    loop {
        let mut output = Output::growing(buffer, limit);
        let start = Instant::now();
        work(&mut output)?;
        best = best.min(start.elapsed());
        if began.elapsed() >= patience {
            return Ok((output.len(), best));
        }
    }
}

fn bits_per_byte(score: &Score, len: usize) -> f64 {
    8.0 * score.size as f64 / len as f64
}

fn results(scores: &[Score], len: usize, format: Format) -> Table {
    let row = |score: &Score| {
        let front = match (score.is_on_front(scores), format) {
            (true, Format::Table) => "*",
            (false, Format::Table) => "",
            (true, _) => "yes",
            (false, _) => "no",
        };
        let speed = |speed: f64| {
            if speed >= 10.0 && format == Format::Table {
                Cell::Integer(speed.round() as u64)
            } else {
                speed.into()
            }
        };
        vec![
            (*score.name).into(),
            score.size.into(),
            bits_per_byte(score, len).into(),
            speed(score.speeds[0]),
            speed(score.speeds[1]),
            front.into(),
        ]
    };
    let columns = ["method", "bytes", "bits/byte", "encode MB/s", "decode MB/s", "Pareto"];
    Table::new("From smallest to largest", &columns, scores.iter().map(row))
}

fn points(scores: &[Score], len: usize) -> Vec<Point> {
    let point = |score: &Score| Point {
        name: score.name.clone(),
        bits_per_byte: bits_per_byte(score, len),
        speeds: score.speeds,
        is_on_front: score.is_on_front(scores),
    };
    scores.iter().map(point).collect()
}
