//! Sorted rotations, list ranks and runs.

use alloc::{format, string::String, vec::Vec};

use bwt_mtf::bwt::rotations;
use bwt_mtf::lists::MoveAhead;
use bwt_mtf::{bstw, interval, mtf, rle, rle_bits, words};
use codec::Result;
use intcodes::Code;

use super::{Cell, Report, Subject, show};
use crate::Stage;
use crate::table::bwt_mtf::code;

/// The most symbols shown of a rotation or a list.
const SHOWN: usize = 32;

fn start_of(symbols: impl ExactSizeIterator<Item = u8>) -> String {
    let ellipsis = if symbols.len() > SHOWN { "…" } else { "" };
    show(&symbols.take(SHOWN).collect::<Vec<_>>()) + ellipsis
}

/// The distinct bytes of `text`, latest first, and then the rest of `alphabet`.
fn recent_first(text: &[u8], alphabet: &[u8]) -> String {
    let mut list = Vec::new();
    for &byte in text.iter().rev().chain(alphabet) {
        if !list.contains(&byte) {
            list.push(byte);
        }
    }
    start_of(list.into_iter())
}

pub(crate) fn bwt(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let text = subject.text;
    let letters = subject.letters();
    let symbols: Vec<_> = subject.symbols().into_iter().map(|symbol| symbol as u8).collect();
    let (last, row) = rotations::forward(&symbols)?;
    let last: Vec<_> = last.into_iter().map(|symbol| letters[usize::from(symbol)]).collect();
    let rows = rotations::sorted(&symbols)?.into_iter().enumerate().map(|(at, start)| {
        let rotation = (0..text.len()).map(|offset| text[(start as usize + offset) % text.len()]);
        row![at, start, start_of(rotation), last[at]]
    });
    report.table("Sorted rotations", &["row", "start", "rotation", "last"], rows);
    report.note(format!("Output: {}, row {row}", show(&last)));
    report.note("The method sorts suffixes, as if the text ended in a least symbol, so its column may differ.");
    report.handed_on = Some(last);
    Ok(())
}

pub(crate) fn mtf(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let text = subject.text;
    let letters = subject.alphabet.map(|_| subject.letters());
    let ranks = match letters.clone().map(|letters| MoveAhead::new(letters, usize::MAX)) {
        Some(mut list) => {
            text.iter().filter_map(|byte| list.encode(byte)).map(|rank| rank as u8).collect()
        }
        None => mtf::compress(text)?,
    };
    let list = |at: usize| recent_first(&text[..at], letters.as_deref().unwrap_or_default());
    let rows =
        ranks.iter().enumerate().map(|(at, &rank)| row![text[at], list(at), u32::from(rank)]);
    report.table("Ranks", &["symbol", "list before", "rank"], rows);
    if letters.is_none() {
        report.note("The list goes on with the other bytes, in order of value.");
    }
    report.list("Output", &ranks);
    report.handed_on = Some(ranks);
    Ok(())
}

pub(crate) fn bstw(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let text = subject.text;
    let code = code(stage)?;
    let steps = bstw::steps(subject.text).collect::<Vec<_>>();
    let rows = steps.iter().enumerate().map(|(at, &(position, new))| {
        row![text[at], recent_first(&text[..at], &[]), position, code.length(position).ok(), new]
    });
    report.table("Positions", &["symbol", "list before", "position", "bits", "spelt"], rows);
    report.list(
        "Output",
        steps.iter().flat_map(|&(position, new)| {
            [format!("{position}")].into_iter().chain(new.map(|byte| show(&[byte])))
        }),
    );
    let (positions, new): (Vec<_>, Vec<_>) = steps.into_iter().unzip();
    report.note(format!(
        "The positions take {} bits, and {} symbols are spelt out.",
        code.total_length(&positions)?,
        new.iter().flatten().count()
    ));
    Ok(())
}

pub(crate) fn interval(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let code = code(stage)?;
    let distances = interval::steps(subject.text).collect::<Vec<_>>();
    let rows = subject
        .text
        .iter()
        .zip(&distances)
        .map(|(&byte, &distance)| row![byte, distance, code.length(distance).ok()]);
    report.table("Distances", &["symbol", "distance", "bits"], rows);
    report.note("A first occurrence counts from an imagined copy of all bytes before the text.");
    report.note(format!("In all, {} bits.", code.total_length(&distances)?));
    Ok(())
}

pub(crate) fn words(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let steps =
        words::steps(subject.text, words::Options::default().with_cache(stage.get("cache")?)?);
    let rows = steps.zip(["word", "separator"].into_iter().cycle()).map(|((token, rank), kind)| {
        row![token, kind, rank, if rank.is_none() { "spelt out".into() } else { Cell::Empty }]
    });
    report.table("Tokens", &["token", "kind", "rank", "note"], rows);
    report.note("Words and separators each have a move-to-front list of their own.");
    Ok(())
}

pub(crate) fn rle(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    report.table(
        "Runs",
        &["symbol", "length"],
        rle::runs(subject.text).map(|(&byte, len)| row![byte, len]),
    );
    report.list(
        "Runs",
        rle::runs(subject.text).map(|(&byte, len)| format!("({},{len})", show(&[byte]))),
    );
    report.list("Output", rle::compress(subject.text)?);
    report.note("In the output, 0 and 1 are digits of a run of zeros, and other bytes are one higher. Only a long run of another byte is shortened.");
    Ok(())
}

pub(crate) fn rle_bits(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let options = rle_bits::Options::default().with_bits(stage.get("bits")?)?;
    let text = subject.text;
    let runs: Vec<_> = if text.iter().all(|byte| b"01".contains(byte)) {
        report.note("The text is taken as bits, one to a character.");
        let pack = |digits: &[u8]| {
            digits.iter().zip((0..8).rev()).map(|(digit, place)| (digit & 1) << place).sum()
        };
        rle_bits::runs(&text.chunks(8).map(pack).collect::<Vec<u8>>(), text.len() as u64).collect()
    } else {
        rle_bits::runs(text, 8 * text.len() as u64).collect()
    };
    let fields = |run| {
        rle_bits::fields(run, options).map(|field| format!("{field}")).collect::<Vec<_>>().join(" ")
    };
    report.table(
        "Runs",
        &["bit", "length", "fields"],
        runs.iter().enumerate().map(|(at, &run)| row![at % 2, run, fields(run)]),
    );
    report.list("Runs", &runs);
    report.list("Fields", runs.iter().map(|&run| fields(run)));
    Ok(())
}
