//! The grammar type, and each algorithm's invariants.

mod grammars;
mod re_pair;
mod sequitur_rules;

use std::collections::HashMap;

use codec::contract::{self, samples};
use grammar::Symbol::{self, Rule, Terminal};
use grammar::{Error, Grammar, repair, sequitur};

fn bodies<T: Copy>(grammar: &Grammar<T>) -> Vec<Vec<Symbol<T>>> {
    grammar.rules().map(Iterator::collect).collect()
}

/// Rules after the first are A, B, and so on.
fn spelled(grammar: &Grammar<u8>) -> Vec<String> {
    let letter = |symbol| {
        char::from(match symbol {
            Terminal(byte) => byte,
            Rule(rule) => b'@' + rule as u8,
        })
    };
    grammar.rules().map(|body| body.map(letter).collect()).collect()
}

/// How often each digram occurs without overlapping.
fn digram_counts(bodies: &[Vec<Symbol<u32>>]) -> HashMap<[Symbol<u32>; 2], usize> {
    let mut counts = HashMap::new();
    for body in bodies {
        let mut last_counted = None;
        for &digram in body.array_windows() {
            let overlaps = last_counted == Some(digram);
            last_counted = (!overlaps).then_some(digram);
            *counts.entry(digram).or_default() += usize::from(!overlaps);
        }
    }
    counts
}

/// Texts over small alphabets of large symbols, with runs and repeats.
fn texts() -> impl Iterator<Item = Vec<u32>> {
    let random = (0..1500u64).map(|seed| {
        let draws = samples::random(seed << 32).take(seed as usize % 200);
        let runs = draws.flat_map(|draw| {
            std::iter::repeat_n(
                !((draw % (1 + seed % 5)) as u32),
                1 + (draw >> 32) as usize % (1 + seed as usize % 3 * 2),
            )
        });
        runs.collect::<Vec<_>>().repeat(1 + seed as usize % 7 / 5)
    });
    let bytes = [samples::fibonacci_word(3000), samples::text(3000), vec![0; 2500]];
    random.chain(bytes.map(|text| text.into_iter().map(u32::from).collect()))
}
