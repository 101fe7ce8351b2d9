//! Code tables, and their trees.

use alloc::string::{String, ToString};
use alloc::{collections::BTreeMap, format, vec::Vec};

use codec::Result;
use huffman::tunstall::{Dictionary, Tunstall};
use huffman::{Code, Codeword, Completeness, Huffman, Order, lengths};
use infotheory::Distribution;

use super::{Graph, Report, Subject, show};
use crate::Stage;

/// The tree of a prefix code, from each leaf's name, weight and codeword.
fn tree(title: &'static str, leaves: &[(String, u64, String)]) -> Graph {
    let mut weights = BTreeMap::<&str, u64>::new();
    for (_, weight, word) in leaves {
        (0..=word.len()).for_each(|len| *weights.entry(&word[..len]).or_default() += weight);
    }
    let mut graph = Graph::new(title);
    let paths = weights.keys().copied().collect::<Vec<_>>();
    for (path, weight) in weights {
        let leaf = leaves.iter().find(|leaf| leaf.2 == path);
        let node =
            graph.node(leaf.map_or(weight.to_string(), |leaf| format!("{} ({weight})", leaf.0)));
        if let Some((parent, bit)) = path.split_at_checked(path.len().wrapping_sub(1)) {
            graph.edge(paths.partition_point(|&other| other < parent), node, bit);
        }
    }
    graph
}

fn static_code(
    subject: &Subject<'_>,
    report: &mut Report,
    build: impl Fn(&[u64]) -> Vec<u32>,
) -> Result<()> {
    let letters = subject.letters();
    let weights = subject.weights().into_iter().map(u64::from).collect::<Vec<_>>();
    let Ok(distribution) = Distribution::from_counts(&weights) else { return Ok(()) };
    let lengths = build(&weights);
    let code = Code::new(&lengths, Order::ShortestFirst, Completeness::Optional)?;
    let rows = code.codewords().map(|(at, word)| {
        row![
            letters[at],
            weights[at],
            distribution.probabilities()[at],
            word.length(),
            word.to_string()
        ]
    });
    report.table(
        "Canonical code",
        &["symbol", "weight", "probability", "length", "codeword"],
        rows,
    );
    let leaves =
        code.codewords().map(|(at, word)| (show(&[letters[at]]), weights[at], word.to_string()));
    report.graph(tree("Code tree", &leaves.collect::<Vec<_>>()));
    report.note(format!(
        "The mean length is {:.4} bits, and the entropy {:.4}.",
        distribution.expected_length(&lengths)?,
        distribution.entropy()
    ));
    let words: Vec<_> =
        subject.symbols().into_iter().filter_map(|symbol| code.codeword(symbol)).collect();
    total(&words, report);
    Ok(())
}

fn total(words: &[Codeword], report: &mut Report) {
    if !words.is_empty() {
        report.list("Output", words);
        report
            .note(format!("In all, {} bits.", words.iter().map(|word| word.length()).sum::<u32>()));
    }
}

pub(crate) fn huffman(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    static_code(subject, report, |weights| match Huffman::segments(subject.text).next() {
        Some((_, lengths)) if subject.weights.is_none() => {
            subject.letters().iter().map(|&letter| lengths[usize::from(letter)]).collect()
        }
        _ => lengths::huffman(weights),
    })
}

pub(crate) fn shannon(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    static_code(subject, report, lengths::shannon)
}

pub(crate) fn shannon_fano(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    static_code(subject, report, lengths::shannon_fano)
}

fn dynamic_code(
    text: &[u8],
    words: Vec<Codeword>,
    leaves: Vec<(Option<u8>, u32, Codeword)>,
    report: &mut Report,
) {
    let rows = words.iter().enumerate().map(|(at, word)| {
        let bits = word.to_string();
        let is_new = !text[..at].contains(&text[at]);
        let (path, spelling) = bits.split_at(bits.len() - if is_new { 9 } else { 0 });
        row![at, text[at], if is_new { "escape" } else { "symbol" }, path, spelling]
    });
    report.table("Codewords", &["position", "symbol", "leaf", "path", "new byte"], rows);
    let leaf = |(byte, weight, path): (Option<u8>, u32, Codeword)| {
        (byte.map_or("escape".into(), |byte| show(&[byte])), weight.into(), path.to_string())
    };
    report.graph(tree("The tree at the end", &leaves.into_iter().map(leaf).collect::<Vec<_>>()));
    total(&words, report);
}

pub(crate) fn fgk(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let text = subject.text;
    dynamic_code(text, huffman::fgk::steps(text).collect(), huffman::fgk::leaves(text), report);
    Ok(())
}

pub(crate) fn vitter(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let text = subject.text;
    dynamic_code(
        text,
        huffman::vitter::steps(text).collect(),
        huffman::vitter::leaves(text),
        report,
    );
    Ok(())
}

pub(crate) fn tunstall(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let letters = subject.letters();
    let mut words = Vec::<Vec<u8>>::new();
    let mut codes = Vec::new();
    let weights: Vec<_> = subject.weights().into_iter().map(|weight| weight.max(1)).collect();
    let bits = letters.len().next_power_of_two().ilog2() + 1;
    let dictionary = match subject.alphabet {
        Some(_) => Dictionary::new(&weights, bits, 1 << bits)?,
        None if letters.is_empty() => return Ok(()),
        None => Tunstall::dictionary(subject.text)?.1,
    };
    dictionary.for_each_word(|word| words.push(word.iter().map(|&at| letters[at]).collect()));
    dictionary.parse(subject.symbols(), |code| codec::memory::push(&mut codes, code as usize))?;
    if subject.alphabet.is_some() {
        let rows = words
            .iter()
            .enumerate()
            .map(|(code, word)| row![format!("{code:0width$b}", width = bits as usize), &word[..]]);
        report.table("Dictionary", &["code", "word"], rows);
        report.list("Words", words.iter().map(|word| show(word)));
        report.note(format!(
            "This example's codes have {bits} bits, one more than its alphabet needs."
        ));
    } else {
        report.note(format!(
            "The dictionary has {} words. Give an alphabet to see a small one whole.",
            words.len()
        ));
    }
    if !codes.is_empty() {
        report.table(
            "Parse",
            &["code", "word"],
            codes.iter().map(|&code| row![code, &words[code][..]]),
        );
        report.note("The text may end inside the last word.");
    }
    Ok(())
}
