//! Every level, and every method with its default options, as frames.

use anyhow::Result;
use frame::{EncodeOptions, Level};

use crate::harness::{Score, grouped, speed};
use crate::{Bench, Contender};

fn framed(name: &str, options: EncodeOptions) -> Contender {
    Contender::new(
        name,
        move |plain, coded| {
            *coded = frame::compress_with(plain, &options)?;
            Ok(coded.len())
        },
        |coded, plain| Ok(frame::decompress_into(coded, plain)?),
    )
}

pub fn run(bench: &mut Bench) -> Result<()> {
    let levels = Level::all()
        .map(|level| Ok(framed(&format!("-{}", level.number()), EncodeOptions::level(level)?)));
    // A transform alone would only be stored.
    let methods = frame::methods().filter(|method| !method.is_transform());
    let methods =
        methods.map(|method| Ok(framed(method.name(), EncodeOptions::new(method.name().parse()?))));
    let mut contenders = levels.chain(methods).collect::<Result<Vec<_>>>()?;
    let mut scores: Vec<_> =
        bench.measure(bench.files, &mut contenders)?.into_iter().zip(&contenders).collect();
    scores.sort_by_key(|(score, _)| score.size);

    let len = bench.files.iter().map(|file| file.data.len()).sum();
    let row = |&(score, contender): &(Score, &Contender)| {
        let beats = |other: &Score| {
            other.size < score.size && other.encode < score.encode && other.decode < score.decode
        };
        let better =
            scores.iter().find(|(other, _)| beats(other)).map(|(_, other)| other.name.clone());
        vec![
            contender.name.clone(),
            grouped(score.size),
            speed(len, score.encode),
            speed(len, score.decode),
            better.unwrap_or_default(),
        ]
    };
    let rows: Vec<_> = scores.iter().map(row).collect();
    bench.table(
        "Levels and methods",
        &["", "Bytes", "Encode MB/s", "Decode MB/s", "Beaten in all three by"],
        &rows,
    );
    Ok(())
}
