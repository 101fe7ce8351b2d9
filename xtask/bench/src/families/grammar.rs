//! Sequitur and Re-Pair beside gzip and bzip2, and as their input grows.

use anyhow::Result;
use codec::contract::samples;

use crate::{Bench, Contender, File};

pub fn run(bench: &mut Bench) -> Result<()> {
    let program = |line: &str, restore: &str| Contender::process(line, line, restore);
    for file in bench.files.chunks(1) {
        let contenders = vec![
            program("bzip2 -9", "bzip2 -d"),
            program("gzip -9", "gzip -d"),
            program("press -T1 -m repair", "press -T1 -d"),
            program("press -T1 -m sequitur", "press -T1 -d"),
        ];
        bench.compare(&file[0].name, file, contenders)?;
    }

    let title = "Encoding 10 MB against 1 MB";
    if !bench.wants(title) {
        return Ok(());
    }
    const LEN: usize = 10_000_000;
    let corpus =
        bench.files.iter().flat_map(|file| &file.data).copied().cycle().take(LEN).collect();
    let inputs = [
        ("the corpus's start", corpus),
        ("noise", samples::noise(LEN, 1)),
        ("one byte", vec![0; LEN]),
        ("a Fibonacci word", samples::fibonacci_word(LEN)),
    ];
    let mut rows = Vec::new();
    for (name, data) in inputs {
        let mut contenders = [Contender::method("repair")?, Contender::method("sequitur")?];
        let mut measure = |len: usize| {
            bench
                .measure(&[File { name: name.into(), data: data[..len].to_vec() }], &mut contenders)
        };
        let small = measure(LEN / 10)?;
        let large = measure(LEN)?;
        let growth = small
            .iter()
            .zip(large)
            .map(|(small, large)| crate::harness::ratio(large.encode, small.encode));
        rows.push([name.into()].into_iter().chain(growth).collect());
    }
    bench.table(title, &["Time", "repair", "sequitur"], &rows);
    Ok(())
}
