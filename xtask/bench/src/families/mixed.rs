//! The default level beside other programs, on each kind of data.

use anyhow::Result;

use crate::harness::{Score, grouped, speed};
use crate::{Bench, Contender, File};

/// What the default level is measured against: its general coder alone.
const BASELINE: &str = "-B15M -m bwt+weighted-mix";

/// Each column's name, and the programs of which it takes the smallest on a file.
fn columns(file: &File) -> Vec<(&'static str, Vec<Contender>)> {
    let mut xz = vec![Contender::program("xz -6")];
    if file.data.starts_with(b"\x7FELF") {
        xz.extend(
            ["xz --x86 --lzma2=preset=6", "xz --arm64 --lzma2=preset=6"].map(Contender::program),
        );
    }
    let is_wave = file.data.get(8..12) == Some(b"WAVE");
    let flac = is_wave.then(|| {
        Contender::process("flac", "flac -8 -s -c --no-padding --no-seektable -", "flac -d -s -c -")
    });
    vec![
        ("baseline", vec![Contender::press(BASELINE, 1)]),
        ("`press`", vec![Contender::press("-8", 1)]),
        ("`press -9`", vec![Contender::press("-9", 1)]),
        ("`press -7`", vec![Contender::press("-7", 1)]),
        ("`press -6`", vec![Contender::press("-6", 1)]),
        ("`xz -6`", xz),
        ("`bzip3`", vec![Contender::program("bzip3 -e")]),
        ("`zstd -19`", vec![Contender::program("zstd -19")]),
        ("`flac -8`", flac.into_iter().collect()),
    ]
}

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.text(&format!(
        "Each program is a whole process on one thread. The baseline is our own block sorter with its filters,\n\
         `press {BASELINE}`. The *score* is the geometric mean of the ratios, so that each file\n\
         counts alike. On ELF files, xz has whichever of its branch filters is best.\n\n\
         The models of `press` were tuned on the mixed corpus, which holds no JPEG, ZIP, PDF or prose. The Silesia and\n\
         Calgary files below it show what to expect where there is little structure to find."
    ));
    sizes(bench, "Sizes over the baseline's", bench.mixed)?;
    sizes(bench, "The same for four Silesia files and a genome", bench.files)?;
    sizes(bench, "The same for the Calgary corpus", bench.calgary)?;
    let threads = [1, 2].map(|threads| Contender::press("-8", threads));
    bench.compare("Threads, one block a file", bench.mixed, threads.into())
}

fn sizes(bench: &mut Bench, title: &str, files: &[File]) -> Result<()> {
    let Some(first) = files.first().filter(|_| bench.wants(title)) else { return Ok(()) };
    let names: Vec<_> = columns(first).into_iter().map(|(name, _)| name).collect();
    let mut scores: Vec<Vec<Option<Score>>> = Vec::new();
    for file in files {
        let smallest = |(_, mut programs): (_, Vec<_>)| {
            Ok(bench
                .measure(std::slice::from_ref(file), &mut programs)?
                .into_iter()
                .min_by_key(|score| score.size))
        };
        scores.push(columns(file).into_iter().map(smallest).collect::<Result<_>>()?);
    }
    let ratio =
        |row: &[Option<Score>], column: usize| Some(row[column]?.size as f64 / row[0]?.size as f64);
    let file_row = |(file, row): (&File, &Vec<Option<Score>>)| {
        let start = [file.name.clone(), grouped(row[0].map_or(0, |score| score.size))];
        let ratios = (1..names.len()).map(|column| {
            ratio(row, column).map_or_else(String::new, |ratio| format!("{ratio:.3}"))
        });
        start.into_iter().chain(ratios).collect()
    };
    let mut rows: Vec<Vec<String>> = files.iter().zip(&scores).map(file_row).collect();

    let len = files.iter().map(|file| file.data.len()).sum();
    let mut total = |name: &str, figure: &dyn Fn(usize, &[Score]) -> String| {
        let cell = |column| {
            scores
                .iter()
                .map(|row| row[column])
                .collect::<Option<Vec<_>>>()
                .map_or_else(String::new, |all| figure(column, &all))
        };
        rows.push([name.into()].into_iter().chain((0..names.len()).map(cell)).collect());
    };
    total("**Score**", &|column, all| {
        let logs = scores.iter().filter_map(|row| ratio(row, column)).map(f64::ln);
        format!("{:.3}", (logs.sum::<f64>() / all.len() as f64).exp())
    });
    total("Bytes", &|_, all| grouped(all.iter().map(|score| score.size).sum()));
    total("Encode MB/s", &|_, all| speed(len, all.iter().map(|score| score.encode).sum()));
    total("Decode MB/s", &|_, all| speed(len, all.iter().map(|score| score.decode).sum()));
    bench.table(title, &[&[""][..], &names].concat(), &rows);
    Ok(())
}
