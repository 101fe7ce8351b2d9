//! The default level on kinds of file that it was not first built for, and what a second thread gains within one block.

use std::slice;
use std::time::Duration;

use anyhow::Result;

use crate::harness::{grouped, speed};
use crate::{Bench, Contender};

pub fn run(bench: &mut Bench) -> Result<()> {
    further_kinds(bench)?;
    threads(bench)
}

fn further_kinds(bench: &mut Bench) -> Result<()> {
    const TITLE: &str = "Further kinds";

    if !bench.wants(TITLE) || bench.other.is_empty() {
        return Ok(());
    }
    bench.text("These are whole processes on one thread. The general coder is `bwt+weighted-mix`. The two ratios are the default level's size divided by the others', and each score is a geometric mean.");
    let mut rows = Vec::new();
    let mut log_sums = [0.0; 2];
    for file in bench.other {
        let mut contenders = [
            Contender::press("-8", 1),
            Contender::press("-m bwt+weighted-mix", 1),
            Contender::process("xz -6", "xz -6 -T1", "xz -d -T1"),
        ];
        let scores = bench.measure(slice::from_ref(file), &mut contenders)?;
        let ours = &scores[0];
        let mut row = vec![file.name.clone(), grouped(ours.size)];
        for (peer, sum) in scores[1..].iter().zip(&mut log_sums) {
            let ratio = ours.size as f64 / peer.size as f64;
            *sum += ratio.ln();
            row.push(format!("{ratio:.3}"));
        }
        let times = [ours.encode, ours.decode, scores[1].encode];
        row.extend(times.map(|time| speed(file.data.len(), time)));
        rows.push(row);
    }
    let [general, xz] = log_sums.map(|sum| format!("{:.3}", (sum / rows.len() as f64).exp()));
    rows.push(["**Score**", "", &general, &xz, "", "", ""].map(String::from).into());
    let columns = [
        "",
        "Bytes",
        "To the general coder",
        "To `xz -6`",
        "Encode MB/s",
        "Decode MB/s",
        "General coder, encode MB/s",
    ];
    bench.table(TITLE, &columns, &rows);
    Ok(())
}

/// The speed-up from one thread's time to that of two, and the share of serial work that Amdahl's law gives for it.
fn speed_up([one, two]: [Duration; 2]) -> [String; 2] {
    let factor = one.div_duration_f64(two);
    [format!("{factor:.2}×"), format!("{:.0} %", 100.0 * (2.0 / factor - 1.0).clamp(0.0, 1.0))]
}

fn threads(bench: &mut Bench) -> Result<()> {
    const TITLE: &str = "Threads";

    if !bench.wants(TITLE) || bench.mixed.is_empty() {
        return Ok(());
    }
    bench.text("Each file of the mixed corpus is one block. The table of threads has the default level's speed on two threads, divided by that on one. The serial share follows from it by Amdahl's law, and includes reading and writing the files.");
    let row = |name: &str, times: [[Duration; 2]; 2]| {
        [name.into()].into_iter().chain(times.into_iter().flat_map(speed_up)).collect()
    };
    let mut rows = Vec::new();
    let mut totals = [[Duration::ZERO; 2]; 2];
    for file in bench.mixed {
        let mut contenders = [1, 2].map(|threads| Contender::press("-8", threads));
        let scores = bench.measure(slice::from_ref(file), &mut contenders)?;
        let times = [[scores[0].encode, scores[1].encode], [scores[0].decode, scores[1].decode]];
        for (total, &time) in totals.as_flattened_mut().iter_mut().zip(times.as_flattened()) {
            *total += time;
        }
        rows.push(row(&file.name, times));
    }
    rows.push(row("**All**", totals));
    bench.table(TITLE, &["", "Encode", "Serial", "Decode", "Serial"], &rows);
    Ok(())
}
