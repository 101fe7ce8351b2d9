//! The two classic models, against plain versions written from their definitions.

use std::collections::HashMap;

use codec::contract::{self, samples};
use mixing::{context::Context, ctw::Ctw};

/// Each bit of `text`, with its tree's root and its context, the latest byte first.
fn decisions(text: &[u8], depth: usize) -> Vec<(usize, Vec<u8>, bool)> {
    let of_byte = |at: usize| {
        let context: Vec<_> = text[..at].iter().rev().copied().chain([0; 16]).take(depth).collect();
        (0..8).rev().map(move |place| {
            (
                (256 | usize::from(text[at])) >> (place + 1),
                context.clone(),
                text[at] >> place & 1 == 1,
            )
        })
    };
    (0..text.len()).flat_map(of_byte).collect()
}

/// The Krichevsky-Trofimov probability of a block with these counts.
fn estimate(zeros: usize, ones: usize) -> f64 {
    let halves = |count: usize| (0..count).map(|seen| seen as f64 + 0.5).product::<f64>();
    halves(zeros) * halves(ones) / (1..=zeros + ones).map(|factor| factor as f64).product::<f64>()
}

/// The weighted probability of a node that has seen these contexts and bits.
fn weighted(seen: &[(&[u8], bool)]) -> f64 {
    let ones = seen.iter().filter(|(_, bit)| *bit).count();
    let own = estimate(seen.len() - ones, ones);
    if seen.first().is_none_or(|(context, _)| context.is_empty()) {
        return own;
    }
    let mut children: HashMap<_, Vec<_>> = HashMap::new();
    seen.iter().for_each(|&(context, bit)| {
        children.entry(context[0]).or_default().push((&context[1..], bit));
    });
    own.midpoint(children.values().map(|child| weighted(child)).product())
}

#[test]
fn the_plain_weighting_gives_the_papers_example() {
    // Willems, Shtarkov and Tjalkens: 0110100 after the past 010, at depth 3.
    let bits = [0, 1, 0, 0, 1, 1, 0, 1, 0, 0];
    let contexts: Vec<_> =
        bits.windows(4).map(|window| ([window[2], window[1], window[0]], window[3] == 1)).collect();
    let seen: Vec<_> = contexts.iter().map(|(context, bit)| (&context[..], *bit)).collect();
    assert!((weighted(&seen) - 95.0 / 32_768.0).abs() < 1e-12, "{}", weighted(&seen) * 32_768.0);
}

#[test]
fn ctw_gives_the_exact_weighted_probability() {
    for (text, depth) in [
        (&b"abracadabra"[..], 2),
        (b"mississippi river", 3),
        (b"aababbaaabab", 5),
        (&[0, 255, 0, 255, 7], 1),
    ] {
        let decisions = decisions(text, depth);
        let of_tree = |root| {
            weighted(
                &decisions
                    .iter()
                    .filter(|step| step.0 == root)
                    .map(|step| (&step.1[..], step.2))
                    .collect::<Vec<_>>(),
            )
        };
        let exact: f64 = (1..256).map(|root| -of_tree(root).log2()).sum();
        let steps = Ctw::new(depth).unwrap().steps(text).unwrap();
        let one = |step: &mixing::Step| f64::from(step.one) / 65_536.0;
        let bits: f64 = steps
            .iter()
            .map(|step| -if step.bit { one(step) } else { 1.0 - one(step) }.log2())
            .sum();
        assert!((bits - exact).abs() < 0.002, "{bits} is not {exact}");
    }
}

#[test]
fn context_grows_and_chooses_as_the_plain_version_does() {
    const DEPTH: usize = 3;
    /// Logarithms in the codec have eight binary places, so a saving this near its threshold may go either way.
    const CLOSE: f64 = 0.02;

    let text = samples::text(3000);
    let mut tree: HashMap<(usize, &[u8]), [f64; 2]> =
        (1..256).map(|root| ((root, &[][..]), [0.0; 2])).collect();
    let decisions = decisions(&text, DEPTH);
    let mut deep_choices = 0;
    for ((root, context, bit), step) in
        decisions.iter().zip(Context::new(DEPTH).unwrap().steps(&text).unwrap())
    {
        let path: Vec<_> =
            (0..=DEPTH).map_while(|len| tree.get(&(*root, &context[..len])).copied()).collect();
        let total = |depth: usize| path[depth][0] + path[depth][1];
        let margin = |depth: usize| {
            let saving = |bit: usize| {
                path[depth][bit]
                    * (path[depth][bit] / total(depth) * total(depth - 1) / path[depth - 1][bit])
                        .log2()
            };
            let saving: f64 = (0..2).filter(|&bit| path[depth][bit] > 0.0).map(saving).sum();
            (saving - total(depth - 1).log2() / 2.0) / total(depth)
        };
        assert!(step.depth == 0 || margin(step.depth) > -CLOSE);
        assert!((step.depth + 1..path.len()).all(|depth| margin(depth) < CLOSE));
        let one = (path[step.depth][1] + 0.5) / (total(step.depth) + 1.0);
        assert!((f64::from(step.one) - one * 65_536.0).abs() <= 0.5);
        deep_choices += usize::from(step.depth > 1);

        let bit = usize::from(*bit);
        let grows = path.len() <= DEPTH && path[path.len() - 1][bit] > 0.0;
        (0..path.len() + usize::from(grows))
            .for_each(|len| tree.entry((*root, &context[..len])).or_default()[bit] += 1.0);
    }
    assert!(deep_choices > 1000);
}

#[test]
fn both_keep_the_contract() {
    let samples: Vec<_> =
        samples::standard().into_iter().filter(|sample| sample.data.len() < 2000).collect();
    contract::check_with(Ctw::default, &samples);
    contract::check_with(Context::default, &samples);
    assert!(Ctw::new(17).is_err());
}
