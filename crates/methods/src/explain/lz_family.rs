//! Tokens, and dictionaries as they grow.

use alloc::{format, string::String, vec, vec::Vec};

use codec::{Codec, Result};
use lz_family::lzw::{Code, Lzw, Meaning, gif::Gif, tiff::Tiff};
use lz_family::{Token, a1::A1, lz78::Lz78};

use super::{Graph, Report, Subject, show};
use crate::Stage;
use crate::table::lz_family as build;

pub(super) fn tokens(tokens: &[Token], text: &[u8], report: &mut Report) {
    let mut at = 0;
    let rows = tokens.iter().map(|&token| {
        let (kind, distance, length) = match token {
            Token::Literal(_) => ("literal", None, 1),
            Token::Copy { distance, length } => ("copy", Some(distance), length),
        };
        at += length;
        row![at - length, kind, distance, length, &text[at - length..at]]
    });
    report.table("Tokens", &["position", "token", "distance", "length", "text"], rows);
}

/// The same for a parse of so many literals, and then a copy of this distance and length, which may be empty.
pub(super) fn sequences(
    sequences: impl IntoIterator<Item = [u32; 3]>,
    text: &[u8],
    report: &mut Report,
) {
    let mut list = Vec::new();
    let mut rest = text;
    for [literals, distance, length] in
        sequences.into_iter().map(|fields| fields.map(|field| field as usize))
    {
        list.extend(rest[..literals].iter().copied().map(Token::Literal));
        list.extend((length > 0).then_some(Token::Copy { distance, length }));
        rest = &rest[literals + length..];
    }
    list.extend(rest.iter().copied().map(Token::Literal));
    tokens(&list, text, report);
}

/// An explainer that reads the tokens back from the stream of the codec that `$build` makes.
macro_rules! window_format {
    ($name:ident, $build:expr) => {
        pub(crate) fn $name(
            stage: &Stage,
            subject: &Subject<'_>,
            report: &mut Report,
        ) -> Result<()> {
            let mut codec = $build(stage)?;
            let stream = codec.compress(subject.text)?;
            tokens(&codec.tokens(&stream, subject.text.len())?, subject.text, report);
            Ok(())
        }
    };
}

window_format!(lzss, build::lzss);
window_format!(lzs, build::lzs);
window_format!(heatshrink, build::heatshrink);
window_format!(doublespace, build::doublespace);
window_format!(a1, |stage| build::search(stage).map(A1::new));

pub(crate) fn lz77(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let triples = build::lz77(stage)?.triples(subject.text)?;
    let mut at = 0;
    let rows = triples.iter().map(|triple| {
        let start = at;
        at += triple.length + 1;
        row![start, triple.distance, triple.length, triple.next, &subject.text[start..at]]
    });
    report.table("Triples", &["position", "distance", "length", "next", "text"], rows);
    report.list(
        "Output",
        triples.iter().map(|t| format!("({},{},{})", t.distance, t.length, show(&[t.next]))),
    );
    Ok(())
}

pub(crate) fn lz78(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let options = build::lz78_options(stage)?.with_alphabet(subject.alphabet.unwrap_or_default());
    let pairs = Lz78::new(options).pairs(subject.text)?;
    let mut rest = subject.text;
    let mut rows = Vec::new();
    let mut trie = Graph::new("Dictionary");
    trie.node("0");
    for pair in &pairs {
        rows.push(row![pair.index, pair.next, rest.split_off(..pair.len), pair.entry, pair.bits]);
        if pair.entry == Some(1) {
            trie = Graph { nodes: vec!["0".into()], edges: Vec::new(), ..trie };
        }
        if let (Some(entry), Some(next)) = (pair.entry, pair.next) {
            let node = trie.node(format!("{entry}"));
            trie.edge(pair.index.into(), node, show(&[next]));
        }
    }
    report.table("Pairs", &["index", "next", "phrase", "new entry", "bits"], rows);
    report.graph(trie);
    let next =
        |byte: Option<u8>| byte.map(|byte| format!(",{}", show(&[byte]))).unwrap_or_default();
    report.list("Output", pairs.iter().map(|pair| format!("({}{})", pair.index, next(pair.next))));
    report.note(format!("In all, {} bits.", pairs.iter().map(|pair| pair.bits).sum::<u32>()));
    Ok(())
}

fn codes(codes: &[Code], mut rest: &[u8], report: &mut Report) {
    let rows = codes.iter().map(|code| match code.meaning {
        Meaning::Clear => row![code.value, code.width, "(clear)"],
        Meaning::End => row![code.value, code.width, "(end)"],
        Meaning::Phrase { len, entry } => {
            let longer = entry.and_then(|_| rest.get(..=len));
            row![code.value, code.width, rest.split_off(..len), entry, longer]
        }
    });
    report.table("Codes", &["code", "bits", "phrase", "new entry", "its phrase"], rows);
    let phrases = codes.iter().filter(|code| matches!(code.meaning, Meaning::Phrase { .. }));
    report.list("Output", phrases.map(|code| code.value));
}

pub(crate) fn lzw(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    if let Some(alphabet) = &subject.alphabet {
        let letter =
            |(code, &letter): (usize, &u8)| -> String { format!("{code}={}", show(&[letter])) };
        report.list("Starting table", alphabet.letters().iter().enumerate().map(letter));
    }
    let codec =
        Lzw::new(build::lzw_options(stage)?.with_alphabet(subject.alphabet.unwrap_or_default()));
    codec.codes(subject.text).map(|list| codes(&list, subject.text, report))
}

pub(crate) fn compress(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    build::compress(stage)?.codes(subject.text).map(|list| codes(&list, subject.text, report))
}

pub(crate) fn gif(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    Gif::new(stage.get("bits")?)?.codes(subject.text).map(|list| codes(&list, subject.text, report))
}

pub(crate) fn tiff(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    Tiff::default().codes(subject.text).map(|list| codes(&list, subject.text, report))
}

pub(crate) fn pdf(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    build::pdf(stage)?.codes(subject.text).map(|list| codes(&list, subject.text, report))
}
