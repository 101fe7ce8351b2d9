//! Published results on the Calgary corpus, whose files are known by their names and total size.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use frame::Pipeline;

use super::{Tally, williams};
use crate::project::read;

const CALGARY_LEN: usize = 3_141_622;

/// The percent that a full search for A1, and today's `compress`, leave.
const MODERN: [(&str, &str, f64); 4] = [
    ("a1", "bib", 47.6),
    ("a1", "book1", 54.4),
    ("compress", "book1", 41.3),
    ("compress", "news", 48.7),
];

pub(super) fn check(files: &[PathBuf]) -> Result<Tally> {
    let find = |name: &str| files.iter().find(|path| path.ends_with(name)).map(|path| read(path));
    let calgary = williams::TABLE
        .iter()
        .filter_map(|&(name, _)| Some(find(name)?.map(|data| (name, data))))
        .collect::<Result<Vec<_>>>()?;
    let mut tally = Tally::default();
    if calgary.iter().map(|file| file.1.len()).sum::<usize>() != CALGARY_LEN {
        return Ok(tally);
    }
    // The mean over the named files, or over all.
    let mut expect = |spec: &str,
                      name: Option<&str>,
                      measure: fn(f64, f64) -> f64,
                      range: RangeInclusive<f64>| {
        let outcome = || {
            let mut codec = spec.parse::<Pipeline>()?.codec();
            let chosen = calgary.iter().filter(|file| name.is_none_or(|name| name == file.0));
            let values = chosen
                .map(|(_, data)| Ok(measure(codec.compress(data)?.len() as f64, data.len() as f64)))
                .collect::<Result<Vec<_>>>()?;
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            ensure!(range.contains(&mean), "{mean:.3} is outside {range:.3?}");
            Ok(())
        };
        tally.record(format!("{spec} on {}", name.unwrap_or("Calgary")), outcome());
    };
    let lzrw1 = williams::TABLE.iter().map(|&(name, figures)| ("lzrw1", name, figures[0]));
    for (spec, name, percent) in lzrw1.chain(MODERN) {
        expect(
            spec,
            Some(name),
            |coded, plain| 100.0 * coded / plain,
            percent - 0.1..=percent + 0.1,
        );
    }
    for (spec, bits) in [("ppmc:order=3", 2.460), ("ppmc:order=5", 2.324)] {
        expect(spec, None, |coded, plain| 8.0 * coded / plain, bits - 0.002..=bits + 0.002);
    }
    // An ideal coder whose counts never fade takes this much.
    expect("bilevel", Some("pic"), |coded, _| coded, 0.0..=27_371.0);
    Ok(tally)
}
