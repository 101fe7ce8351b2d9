//! Each level beside the levels of other programs, on the mixed corpus.

use std::time::Duration;

use anyhow::Result;
use frame::Level;

use crate::harness::{Score, grouped, speed};
use crate::plot::{Chart, Legend, Series};
use crate::{Bench, Contender};

/// Each program, and the flags of the levels that span its range.
const PEERS: [(&str, &[&str]); 4] = [
    ("zstd --single-thread", &["-1", "-2", "-3", "-5", "-7", "-9", "-12", "-16", "-19"]),
    ("xz -T1", &["-0", "-1", "-3", "-6", "-9"]),
    ("lbzip2", &["-1", "-9"]),
    ("bzip3", &["-b1", "-b16"]),
];

fn peer(program: &str, level: &str) -> Contender {
    let name = program.split(' ').next().unwrap_or(program);
    let threads = if name == "lbzip2" { " -n1" } else { "" };
    Contender::process(
        &format!("{name} {level}"),
        &format!("{program}{threads} {level} -c"),
        &format!("{name}{threads} -d -c"),
    )
}

fn chart(
    rows: &[(String, Score)],
    len: usize,
    direction: &str,
    time: fn(&Score) -> Duration,
) -> Chart {
    let program = |name: &str| name.split(' ').next().unwrap_or(name).to_owned();
    let point = |(_, score): &(String, Score)| {
        (len as f64 / 1e6 / time(score).as_secs_f64(), score.size as f64 / 1e6)
    };
    // Only ours are labelled: the peers' levels lie too close together.
    let label = |(name, _): &(String, Score)| name.strip_prefix("press ").map(str::to_owned);
    let series = rows.chunk_by(|(a, _), (b, _)| program(a) == program(b)).map(|levels| Series {
        name: program(&levels[0].0),
        points: levels.iter().map(point).collect(),
        labels: levels.iter().filter_map(label).collect(),
    });
    Chart {
        x_label: format!("{direction} MB/s"),
        y_label: "compressed MB".into(),
        series: series.collect(),
        legend: Legend::LowerRight,
    }
}

pub fn run(bench: &mut Bench) -> Result<()> {
    const TITLE: &str = "Size and speed";
    if bench.mixed.is_empty() || !bench.wants(TITLE) {
        return Ok(());
    }
    let ours = Level::all().map(|level| Contender::press(&format!("-{}", level.number()), 1));
    let peers =
        PEERS.iter().flat_map(|(program, levels)| levels.iter().map(|level| peer(program, level)));
    let mut contenders: Vec<_> = ours.chain(peers).collect();
    let scores = bench.measure(bench.mixed, &mut contenders)?;
    let names = contenders.iter().map(|contender| contender.name.replace(" -T1", ""));
    let results: Vec<_> = names.zip(scores).collect();

    let len = bench.mixed.iter().map(|file| file.data.len()).sum();
    let row = |(index, (name, score)): (usize, &(String, Score))| {
        let before = index.checked_sub(1).filter(|_| index < Level::all().count());
        let gain =
            before.map(|before| 100.0 - 100.0 * score.size as f64 / results[before].1.size as f64);
        let better = results.iter().find(|(_, other)| other.beats(score));
        vec![
            name.clone(),
            grouped(score.size),
            gain.map_or_else(String::new, |gain| format!("{gain:.1} %")),
            speed(len, score.encode),
            speed(len, score.decode),
            better.map_or_else(String::new, |(name, _)| name.clone()),
        ]
    };
    let rows: Vec<_> = results.iter().enumerate().map(row).collect();
    bench.text("Each row is a whole process on one thread.");
    let charts = [
        chart(&results, len, "encode", |score| score.encode),
        chart(&results, len, "decode", |score| score.decode),
    ];
    bench.figure(
        "levels.svg",
        "Each program's levels: lower is smaller, and right is faster",
        &charts,
    )?;
    let columns = [
        "",
        "Bytes",
        "Less than the level before",
        "Encode MB/s",
        "Decode MB/s",
        "Beaten in all three by",
    ];
    bench.table(TITLE, &columns, &rows);
    Ok(())
}
