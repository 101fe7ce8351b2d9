//! Files that are compressed already, under the levels that open them and one that does not.

use std::slice;

use anyhow::Result;

use crate::harness::{grouped, speed};
use crate::{Bench, Contender};

pub fn run(bench: &mut Bench) -> Result<()> {
    const TITLE: &str = "Each file";

    let contenders = || {
        let xz = Contender::process("xz -6", "xz -6 -T1", "xz -d -T1");
        vec![xz, Contender::press("-6", 1), Contender::press("-8", 1), Contender::press("-9", 1)]
    };
    bench.text("These are whole processes on one thread. Each size is a ratio to the file's own, and the score is their geometric mean. Level 6 opens nothing. The speeds are the default level's, in MB of the file as it is.");
    if !bench.wants(TITLE) || bench.packed.is_empty() {
        return Ok(());
    }
    let mut rows = Vec::new();
    let mut log_sums = [0.0; 4];
    for file in bench.packed {
        let len = file.data.len();
        let scores = bench.measure(slice::from_ref(file), &mut contenders())?;
        let mut row = vec![file.name.clone(), grouped(len)];
        for (score, sum) in scores.iter().zip(&mut log_sums) {
            let ratio = score.size as f64 / len as f64;
            *sum += ratio.ln();
            row.push(format!("{ratio:.3}"));
        }
        row.extend([speed(len, scores[2].encode), speed(len, scores[2].decode)]);
        rows.push(row);
    }
    let means = log_sums.map(|sum| format!("{:.3}", (sum / bench.packed.len() as f64).exp()));
    let blanks = || [String::new(), String::new()];
    rows.push(
        ["**Score**".into(), String::new()].into_iter().chain(means).chain(blanks()).collect(),
    );
    let columns = [
        "",
        "Bytes",
        "`xz -6`",
        "`press -6`",
        "`press`",
        "`press -9`",
        "Encode MB/s",
        "Decode MB/s",
    ];
    bench.table(TITLE, &columns, &rows);
    Ok(())
}
