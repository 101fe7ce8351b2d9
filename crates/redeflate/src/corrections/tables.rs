//! A dynamic block's header, given its tokens. For a known writer, each part takes one decision: that it is as predicted.

use alloc::vec::Vec;

use entropy_arith::binary::BitCoder;

use super::builders::Builder;
use super::model::{Channel, Decision, OUT_OF_RANGE};
use crate::Result;
use crate::stream::alphabets::{Counts, Lengths, MAX_CODEWORD, fullness};
use crate::stream::header::{
    DISTANCE_COUNT, FEW_ZEROS, Field, Header, LITLEN_COUNT, MANY_ZEROS, MAX_PRECODEWORD,
    PRECODE_COUNT, PRECODE_ORDER, PRECODE_SYMBOLS, REPEAT, Run,
};

/// The value is a context.
#[derive(Clone, Copy)]
enum Part {
    Litlen,
    Distance,
    Precode,
    Runs,
}

/// The symbols that could stand for the lengths from `at` on, each with its longest run. The likeliest is first.
fn possible_runs(lengths: &[u8], at: usize) -> impl Iterator<Item = Run> {
    let length = lengths[at];
    let longest = *Field::of_run(MANY_ZEROS).range().end();
    let alike = lengths[at..].iter().take(longest).take_while(|&&other| other == length).count();
    let repeats = lengths[..at].last() == Some(&length);
    let symbols =
        [(MANY_ZEROS, length == 0), (FEW_ZEROS, length == 0), (REPEAT, repeats), (length, true)];
    symbols.into_iter().filter_map(move |(symbol, applies)| {
        let range = Field::of_run(symbol).range();
        (applies && alike >= *range.start())
            .then_some(Run { symbol, count: alike.min(*range.end()) as u8 })
    })
}

fn add_greedy_runs(lengths: &[u8], runs: &mut Vec<Run>) {
    let mut at = 0;
    while let Some(run) = (at < lengths.len()).then(|| possible_runs(lengths, at).next()).flatten()
    {
        runs.push(run);
        at += usize::from(run.count);
    }
}

fn code_runs(
    channel: &mut Channel<'_, impl BitCoder>,
    builder: Builder,
    header: &Header,
    actual: &[Run],
) -> Result<Vec<Run>> {
    let litlen = &header.lengths.litlen[..header.litlen_count];
    let distance = &header.lengths.distance[..header.distance_count];
    let joined = [litlen, distance].concat();
    let mut runs = Vec::with_capacity(joined.len());
    // No run of zlib's goes on from one code into the other.
    let lists: &[&[u8]] = if builder == Builder::Heap { &[litlen, distance] } else { &[&joined] };
    lists.iter().for_each(|list| add_greedy_runs(list, &mut runs));
    if channel.plain_flag(Decision::TableIsExact, Part::Runs as u8, runs == actual)? {
        return Ok(runs);
    }
    runs.clear();
    let mut at = 0;
    while at < joined.len() {
        let possible: Vec<_> = possible_runs(&joined, at).collect();
        let actual = actual.get(runs.len()).copied().unwrap_or(possible[0]);
        let index = possible.iter().position(|run| run.symbol == actual.symbol).unwrap_or(0);
        let context = [0, possible[0].symbol, possible[0].count, 0];
        let mut run = possible
            [channel.choice(Decision::Runs, [[0; 4], context], index, possible.len() - 1)?];
        let slack = usize::from(run.count) - Field::of_run(run.symbol).least;
        let shortfall = run.count.saturating_sub(actual.count).into();
        run.count -= channel.number(
            Decision::Runs,
            [[1, 0, 0, 0], [1, run.symbol, run.count, 0]],
            shortfall,
            slack,
        )? as u8;
        runs.push(run);
        at += usize::from(run.count);
    }
    Ok(runs)
}

/// Turns the predicted `lengths` into the actual ones.
fn code_lengths(
    channel: &mut Channel<'_, impl BitCoder>,
    part: Part,
    lengths: &mut [u8],
    actual: &[u8],
    cap: usize,
) -> Result<()> {
    /// The differences that are told apart in a context.
    const MAX_STEP: i8 = 3;

    if channel.plain_flag(Decision::TableIsExact, part as u8, lengths == actual)? {
        return Ok(());
    }
    let mut before = 0;
    let mut was_wrong = 0;
    for (length, &actual) in lengths.iter_mut().zip(actual) {
        let predicted = *length;
        // The prediction comes first, then the length before, which writers favour for the sake of runs, then the nearest.
        let centre = if predicted == 0 { cap as u8 } else { predicted };
        let nearest = (0..=cap as u8).flat_map(|gap| [centre.wrapping_sub(gap), centre + gap + 1]);
        let others =
            nearest.filter(|&other| other <= cap as u8 && other != predicted && other != before);
        let mut order =
            [predicted].into_iter().chain((before != predicted).then_some(before)).chain(others);
        let step = (before as i8 - predicted as i8).clamp(-MAX_STEP, MAX_STEP) as u8;
        let contexts = [
            [part as u8, (predicted == 0).into(), step, was_wrong],
            [predicted, step, 0, 0],
            [0; 4],
        ];
        let rank = order.clone().position(|other| other == actual).unwrap_or(0);
        *length = order
            .nth(channel.choice(Decision::CodewordLength, contexts, rank, cap)?)
            .ok_or(OUT_OF_RANGE)?;
        was_wrong = (*length != predicted).into();
        before = *length;
    }
    if fullness(lengths).is_gt() { Err(OUT_OF_RANGE) } else { Ok(()) }
}

/// How many of `lengths` are sent, which may include some of the zeros at their end.
fn code_count(
    channel: &mut Channel<'_, impl BitCoder>,
    part: Part,
    field: Field,
    lengths: &[u8],
    actual: usize,
) -> Result<usize> {
    let needed =
        lengths.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1).max(field.least);
    let spare = channel.choice(
        Decision::SpareLengths,
        [[part as u8, 0, 0, 0]],
        actual.saturating_sub(needed),
        lengths.len() - needed,
    )?;
    Ok(needed + spare)
}

fn predict(builder: Builder, counts: &Counts) -> Lengths {
    Lengths {
        litlen: builder.lengths(&counts.litlen, MAX_CODEWORD),
        distance: builder.lengths(&counts.distance, MAX_CODEWORD),
    }
}

fn predict_precode(builder: Builder, runs: &[Run]) -> [u8; PRECODE_SYMBOLS] {
    let mut counts = [0; PRECODE_SYMBOLS];
    runs.iter().for_each(|run| counts[usize::from(run.symbol)] += 1);
    builder.lengths(&counts, MAX_PRECODEWORD)
}

/// The builder whose lengths are nearest to those of `actual`. The `last` is tried first, and wins a tie.
fn likeliest_builder(last: Builder, counts: &Counts, actual: &Header) -> (Builder, Lengths) {
    let errors = |builder, lengths: &Lengths| {
        let precode = predict_precode(builder, &actual.runs);
        let pairs: [(&[u8], &[u8]); 3] = [
            (&lengths.litlen, &actual.lengths.litlen),
            (&lengths.distance, &actual.lengths.distance),
            (&precode, &actual.precode),
        ];
        pairs
            .iter()
            .flat_map(|&(first, second)| first.iter().zip(second))
            .filter(|(a, b)| a != b)
            .count()
    };
    let mut best = (last, predict(last, counts));
    let mut fewest = errors(last, &best.1);
    for builder in Builder::ALL {
        if fewest > 0 && builder != last {
            let lengths = predict(builder, counts);
            if let count = errors(builder, &lengths)
                && count < fewest
            {
                best = (builder, lengths);
                fewest = count;
            }
        }
    }
    best
}

/// Codes the header of a block whose symbols have these `counts`. `builder` is that of the last such block.
pub(super) fn code(
    channel: &mut Channel<'_, impl BitCoder>,
    builder: &mut Builder,
    counts: &Counts,
    actual: Option<&Header>,
) -> Result<Header> {
    let chosen = actual.map(|actual| likeliest_builder(*builder, counts, actual));
    let index = chosen.as_ref().map_or(0, |&(builder, _)| builder as usize);
    *builder = Builder::ALL[channel.choice(
        Decision::Builder,
        [[*builder as u8, 0, 0, 0]],
        index,
        Builder::ALL.len() - 1,
    )?];
    let lengths = chosen.map_or_else(|| predict(*builder, counts), |(_, lengths)| lengths);

    let unknown = Header::default();
    let actual = actual.unwrap_or(&unknown);
    let mut header = Header { lengths, ..Header::default() };
    let Lengths { litlen, distance } = &mut header.lengths;
    code_lengths(channel, Part::Litlen, litlen, &actual.lengths.litlen, MAX_CODEWORD)?;
    code_lengths(channel, Part::Distance, distance, &actual.lengths.distance, MAX_CODEWORD)?;
    header.litlen_count =
        code_count(channel, Part::Litlen, LITLEN_COUNT, litlen, actual.litlen_count)?;
    header.distance_count =
        code_count(channel, Part::Distance, DISTANCE_COUNT, distance, actual.distance_count)?;
    header.runs = code_runs(channel, *builder, &header, &actual.runs)?;
    header.precode = predict_precode(*builder, &header.runs);
    code_lengths(channel, Part::Precode, &mut header.precode, &actual.precode, MAX_PRECODEWORD)?;
    let sent = PRECODE_ORDER.map(|symbol| header.precode[symbol]);
    header.precode_count =
        code_count(channel, Part::Precode, PRECODE_COUNT, &sent, actual.precode_count)?;
    if header.runs.iter().any(|run| header.precode[usize::from(run.symbol)] == 0) {
        return Err(OUT_OF_RANGE);
    }
    Ok(header)
}
