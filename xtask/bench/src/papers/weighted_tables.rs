//! The tables of Gross, Klein, Opalinsky and Shapira, "Selective Weighted Adaptive Coding".

use std::num::{NonZeroU32, NonZeroU64};

use anyhow::Result;
use weighted::{Growth, Rule, Scheme, Strategy};

use super::Corpus;
use crate::{Bench, harness::grouped};

const K: NonZeroU32 = NonZeroU32::new(2).unwrap();

pub fn example(page: &mut Bench) -> Result<()> {
    let text = b"dbcabcbcaaaa".map(|letter| usize::from(letter - b'a'));
    let every_third = Rule::Constant(NonZeroU64::try_from(3)?);
    let models = [
        ("b-adp", Growth::ADAPTIVE, [25.588, 24.564, 23.558]),
        ("b-w", Growth::smooth(K), [24.447, 22.296, 21.792]),
        ("b-2", Growth::stepped(K), [24.291, 22.135, 21.167]),
    ];
    let mut rows = Vec::new();
    for (name, weights, reference) in models {
        let mut row = vec![name.to_owned()];
        for (strategy, reference) in
            [Strategy::All, Strategy::Complete, Strategy::Subset].into_iter().zip(reference)
        {
            let ours = Scheme::new(weights, strategy, every_third).analyze(&text, 4)?
                [text.len() - 1]
                .total_information;
            row.extend([reference, ours].map(|bits| format!("{bits:.3}")));
        }
        rows.push(row);
    }
    let columns = ["Bits", "Every position", "ours", "Complete", "ours", "Subset", "ours"];
    page.table("Gross, Klein, Opalinsky and Shapira: the weighted example", &columns, &rows);
    page.text(
        "The text is `dbcabcbcaaaa`, with k = 2 and s = 3. b-adp counts all earlier positions alike. In b-w\n\
         (backward-weighted) a position's weight halves smoothly every k positions, and in b-2 in steps.\n\
         Each first column is recomputed. `press --explain -m weighted:k=2 --text dbcabcbcaaaa` prints the rows.",
    );

    let power = |alpha| (Growth::ADAPTIVE, Rule::Power { alpha });
    let tuned = Rule::Tuned { threshold: 1_000_000 };
    let selections = [
        ("α = 0.25", power(250_000), "1 2 3 4 5 7 9 11"),
        ("α = 0.5", power(500_000), "1 2 4 6 8 10 13 16 19"),
        ("α = 0.75", power(750_000), "1 3 5 8 11 15 19"),
        ("α = 1", power(1_000_000), "1 3 6 10 15"),
        ("α = 1.25", power(1_250_000), "1 3 7 13 20 29"),
        ("α = 1.5", power(1_500_000), "1 4 9 17 28 43"),
        ("tuned, b-adp", (Growth::ADAPTIVE, tuned), "1 2 5 13 35 95"),
        ("tuned, b-w", (Growth::smooth(K), tuned), "1 2 4 6 9 12 15"),
    ];
    let mut rows = Vec::new();
    for (name, (weights, rule), reference) in selections {
        let analysis = Scheme::new(weights, Strategy::Complete, rule).analyze(&[0; 100], 1)?;
        let selected = (1..)
            .zip(analysis)
            .filter(|(_, row)| row.selected)
            .map(|(position, _)| format!("{position}"));
        let ours: Vec<_> = selected.take(reference.split(' ').count()).collect();
        rows.push(vec![name.into(), reference.into(), ours.join(" ")]);
    }
    page.table("Its selected positions", &["Rule", "Recomputed", "Ours"], &rows);
    Ok(())
}

pub fn letter_frequencies(page: &mut Bench, corpus: &Corpus) -> Result<()> {
    let text = corpus.read("dickens")?;
    let shares = |gap: usize| {
        let sample: Vec<_> = text.iter().copied().step_by(gap).collect();
        codec::histogram(&sample).map(|count| 100.0 * count as f64 / sample.len() as f64)
    };
    let whole = shares(1);
    let mut letters = (b'a'..=b'z').map(usize::from).collect::<Vec<_>>();
    letters.sort_by(|&a, &b| whole[b].total_cmp(&whole[a]));
    letters.truncate(8);
    let row = |gap: usize| {
        let sampled = shares(gap);
        let distance = sampled.iter().zip(whole).map(|(a, b)| (a - b).abs()).sum::<f64>() / 2.0;
        let figures = letters
            .iter()
            .map(|&letter| sampled[letter])
            .chain([distance])
            .map(|share| format!("{share:.2}"));
        [grouped(gap)].into_iter().chain(figures).collect()
    };
    let names: Vec<_> =
        letters.iter().map(|&letter| char::from(letter as u8).to_string()).collect();
    let columns: Vec<_> =
        ["Gap"].into_iter().chain(names.iter().map(String::as_str)).chain(["Distance"]).collect();
    page.table(
        "Its letter frequencies, from samples",
        &columns,
        &[1, 2, 5, 10, 50, 100, 500, 1000].map(row),
    );
    page.text(
        "Each figure is a letter's percentage among the bytes of `dickens` taken at that gap. *Distance* is the\n\
         total variation from the whole file, over all bytes, in percent. `dickens` is not the paper's text, so\n\
         only the finding carries over: a sparse sample has nearly the frequencies of the whole.",
    );
    Ok(())
}
