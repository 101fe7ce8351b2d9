//! `--analyze --code`: what kind of code some words make.

use std::collections::BTreeSet;

use anyhow::Result;
use frame::explain::{Section, Table};
use infotheory::{find_ambiguity, is_prefix_free, kraft_sum};
use serde_json::json;

use super::render::{self, Part};
use crate::args::Format;
use crate::console::{Console, printable};
use crate::usage::Usage;

pub(super) fn run(list: &str, format: Format, console: &Console) -> Result<()> {
    let words: Vec<Vec<char>> = list.split(',').map(|word| word.trim().chars().collect()).collect();
    if words.iter().any(Vec::is_empty) {
        return Err(Usage::error("a codeword is empty; expected words such as 0,01,10"));
    }
    let radix = radix(&words);
    let lengths = words.iter().map(|word| word.len() as u32).collect::<Vec<_>>();
    let sum = kraft_sum(&lengths, radix).map_err(Usage::error)?;
    let prefix_free = is_prefix_free(&words);
    let ambiguity = find_ambiguity(&words);
    // A sum of one means that no word can be added, but only to a code that can be deciphered.
    let complete = ambiguity.is_none() && sum == 1.into();
    let spelt = |word: &[char]| printable(word.iter().collect::<String>());
    let readings = ambiguity.as_ref().map(|found| {
        let parses = found
            .parses
            .each_ref()
            .map(|parse| parse.iter().map(|&word| spelt(&words[word])).collect::<Vec<_>>());
        (spelt(&found.text), parses)
    });

    let answer = |yes: bool| String::from(if yes { "yes" } else { "no" });
    let caveat =
        if !complete && sum == 1.into() { ": the sum is 1, but only by ambiguity" } else { "" };
    let mut rows = vec![
        ("prefix-free", answer(prefix_free)),
        ("uniquely decipherable", answer(ambiguity.is_none())),
    ];
    if let Some((text, [one, other])) = &readings {
        rows.push((
            "ambiguous string",
            format!("{text} = {} = {}", one.join("·"), other.join("·")),
        ));
    }
    rows.extend([("complete", answer(complete) + caveat), ("Kraft sum", sum.to_string())]);
    let table = Table::new(
        "Properties",
        &["property", "value"],
        rows.into_iter().map(|(name, value)| vec![name.into(), value.into()]),
    );
    let words: Vec<_> = words.iter().map(|word| spelt(word)).collect();
    let part = Part {
        heading: format!("The code {{{}}}, in radix {radix}", words.join(", ")),
        sections: vec![Section::Table(table)],
    };
    render::print(&[part], format, console, || {
        json!({
            "words": words, "radix": radix, "prefix_free": prefix_free, "uniquely_decipherable": ambiguity.is_none(),
            "ambiguity": readings.map(|(text, parses)| json!({"text": text, "parses": parses})),
            "complete": complete, "kraft_sum": sum.to_string(),
        })
    })
}

/// For digits, one more than the highest; otherwise the number of distinct letters. At least two.
fn radix(words: &[Vec<char>]) -> u32 {
    let letters: BTreeSet<_> = words.iter().flatten().collect();
    let digits =
        letters.iter().try_fold(0, |radix, letter| Some(radix.max(letter.to_digit(10)? + 1)));
    digits.unwrap_or(letters.len() as u32).max(2)
}
