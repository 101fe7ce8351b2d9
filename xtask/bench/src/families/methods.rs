//! Every level, and every method with its default options, as frames.

use std::{cell::RefCell, collections::BTreeSet, rc::Rc};

use anyhow::Result;
use frame::{EncodeOptions, Level};

use crate::harness::{Score, grouped, speed};
use crate::{Bench, Contender};

/// The names of the rows in which a block was stored.
type Stored = Rc<RefCell<BTreeSet<String>>>;

/// A contender that notes in `stored` whether a block of any file went uncoded.
fn framed(name: &str, options: EncodeOptions, stored: &Stored) -> Contender {
    let stored = Rc::clone(stored);
    let own_name = name.to_owned();
    Contender::new(
        name,
        move |plain, coded| {
            *coded = frame::compress_with(plain, &options)?;
            if frame::summarize(&coded[..])?[0].stored_blocks > 0 {
                stored.borrow_mut().insert(own_name.clone());
            }
            Ok(coded.len())
        },
        |coded, plain| Ok(frame::decompress_into(coded, plain)?),
    )
}

pub fn run(bench: &mut Bench) -> Result<()> {
    let files = if bench.mixed.is_empty() { bench.files } else { bench.mixed };
    let stored = Stored::default();
    let levels = Level::all().map(|level| {
        Ok(framed(&format!("-{}", level.number()), EncodeOptions::level(level)?, &stored))
    });
    // A transform alone would only be stored.
    let methods = frame::methods().filter(|method| !method.is_transform());
    let methods = methods.map(|method| {
        Ok(framed(method.name(), EncodeOptions::new(method.name().parse()?), &stored))
    });
    let mut contenders = levels.chain(methods).collect::<Result<Vec<_>>>()?;
    let mut scores: Vec<_> =
        bench.measure(files, &mut contenders)?.into_iter().zip(&contenders).collect();
    scores.sort_by_key(|(score, _)| score.size);

    let len = files.iter().map(|file| file.data.len()).sum();
    let row = |&(score, contender): &(Score, &Contender)| {
        let better = scores
            .iter()
            .find(|(other, _)| other.beats(&score))
            .map(|(_, other)| other.name.clone());
        let mark = if stored.borrow().contains(&contender.name) { " †" } else { "" };
        vec![
            format!("{}{mark}", contender.name),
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
    bench.text("† Some blocks did not shrink and were stored. Those are only copied, which flatters the decoding speed.");
    Ok(())
}
