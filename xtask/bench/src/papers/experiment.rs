//! The weighted paper's experiment: what skipping refreshes costs in size, and saves in time.

use anyhow::Result;
use bwt_mtf::bwt::{Bwt, Filter};
use codec::Codec;
use weighted::{Growth, Rule, Selection};

use super::Corpus;
use crate::harness::{Score, grouped};
use crate::plot::{self, Chart, Legend, Series};
use crate::{Bench, Contender, File};

const LEN: usize = 4 << 20;
const MILLION: f64 = 1e6;

/// A name, and for each point the options and the rule that they stand for.
type Curve = (&'static str, Vec<(String, Rule)>);

fn curves(k: u32) -> Result<Vec<Curve>> {
    let skips = [1u64, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024];
    let constant = |strategy: &str| -> Result<_> {
        skips
            .iter()
            .map(|&skip| {
                Ok((format!("select={strategy},skip={skip}"), Rule::Constant(skip.try_into()?)))
            })
            .collect()
    };
    // Under b-w, each position soon adds 2^(1/k) − 1 to the sum.
    let tuned = [3.0, 12.0, 48.0, 192.0, 768.0].map(|skip| {
        let threshold = (skip * (2f64.powf(1.0 / f64::from(k)) - 1.0) * MILLION) as u32;
        (
            format!("select=complete,threshold={}", f64::from(threshold) / MILLION),
            Rule::Tuned { threshold },
        )
    });
    let power = |alpha: u32| {
        (format!("select=complete,alpha={}", f64::from(alpha) / MILLION), Rule::Power { alpha })
    };
    Ok(vec![
        ("complete", constant("complete")?),
        ("subset", constant("subset")?),
        ("tuned", tuned.into()),
        ("power", [125_000, 250_000, 375_000, 500_000, 750_000].map(power).into()),
        ("incremental", vec![power(1_000_000)]),
    ])
}

/// Returns the plots, by their paths below `docs/`.
pub fn run(page: &mut Bench, corpus: &Corpus) -> Result<Vec<(String, String)>> {
    page.text(
        "## Its experiment\n\nb-w codes the first 4 MiB of a file after one BWT, and refreshes its model ever more rarely. The tuned,\n\
         power and incremental rules count every position. The black line is `gzip -6`, as a process, on the\n\
         same 4 MiB without the BWT. Where we differ from the paper:\n\n\
         - Our text and DNA files are not the paper's, so compare the shapes and not the values.\n\
         - Our coder has integer weights, and a floor under each probability.\n\
         - Times are of our coder alone, without the BWT. A skip of one here rebuilds the model at every\n  \
           position; plain `weighted` has a faster path for that.",
    );
    let mut plots = Vec::new();
    for (name, k) in [("dickens", 32), ("dna", 256)] {
        let mut data = corpus.read(name)?;
        data.truncate(LEN);
        let sorted = [File { name: name.into(), data: Bwt::new(Filter::None).compress(&data)? }];
        let gzip = page.measure(
            &[File { name: name.into(), data }],
            &mut [Contender::process("gzip", "gzip -6", "gzip -d")],
        )?[0];
        let len = sorted[0].data.len() as u64;
        let mut measured = Vec::new();
        let weights = Growth::smooth(k.try_into()?);
        for (curve, settings) in curves(k)? {
            let mut points = Vec::new();
            for (options, rule) in settings {
                let positions = rule.gaps(&weights, len).scan(0u64, |at, gap| {
                    *at = at.saturating_add(gap);
                    (*at <= len).then_some(())
                });
                let score = page.measure(
                    &sorted,
                    &mut [Contender::method(&format!("weighted:k={k},{options}"))?],
                )?[0];
                points.push((len as f64 / positions.count() as f64, score));
            }
            measured.push((curve, points));
        }

        let chart = |label: &str, value: fn(Score) -> f64| {
            let curve = |(name, points): &(&str, Vec<(f64, Score)>)| Series {
                name: (*name).into(),
                points: points.iter().map(|&(skip, score)| (skip, value(score))).collect(),
                labels: Vec::new(),
            };
            let level = [1.0, 1024.0].map(|skip| (skip, value(gzip))).into();
            let series = measured.iter().map(curve).chain([Series {
                name: "gzip -6".into(),
                points: level,
                labels: Vec::new(),
            }]);
            Chart {
                x_label: "mean skip".into(),
                y_label: label.into(),
                series: series.collect(),
                legend: Legend::Beside,
            }
        };
        let charts = [
            chart("size, kB", |score| score.size as f64 / 1e3),
            chart("encode time, ms", |score| score.encode.as_secs_f64() * 1e3),
            chart("decode time, ms", |score| score.decode.as_secs_f64() * 1e3),
        ];
        let title = format!("{name} after BWT, with k = {k}");
        let path = format!("papers/{name}.svg");
        let ends = |points: &[(f64, Score)]| {
            [points[0], points[points.len() - 1]].map(|(_, score)| grouped(score.size))
        };
        let [every, rarely] = ends(&measured[0].1);
        page.text(&format!(
            "![Size and times against mean skip for {title}]({path})\n\n\
             Under complete selection, {name} takes {every} bytes at a skip of 1 and {rarely} at 1,024; gzip takes {}.",
            grouped(gzip.size)
        ));
        plots.push((path, plot::svg(&title, &charts, plot::Layout::Column)?));
    }
    Ok(plots)
}
