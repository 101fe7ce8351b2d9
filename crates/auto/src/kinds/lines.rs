//! Records of several lines, such as FASTQ. The first lines of all records are put together, then the second, and so on. A line
//! that is rich in numbers, as a read's name is, goes through the model of logs.

use alloc::string::String;
use alloc::{boxed::Box, format, vec::Vec};
use core::any::Any;

use codec::memory::{extend, with_capacity};
use codec::varint;
use tables::models::{self, Parts};

use super::row::{
    CLEAR_WIN, Coder, Kind, Leaf, MAX_TEXT_REGION, Model, Modelled, Proposal, Rank, Role,
    TEXT_MEMORY,
};
use crate::coders::check_spent;
use crate::content::{Candidate, Class, count_digits};
use crate::{Error, Output, Result, Threads};

pub(super) static KIND: Kind = Kind {
    number: 19,
    name: "records of lines",
    max_argument: None,
    memory: TEXT_MEMORY,
    golden: "reads",
    role: Role::Leaf(Leaf {
        propose,
        // All its text still goes to the general coder, so a sample hardly flatters it.
        max_percent: 99,
        clear_win: CLEAR_WIN,
        coder: Coder::Modelled(Modelled {
            leaves_text: true,
            max_len: MAX_TEXT_REGION,
            part_len: Some(MAX_TEXT_REGION),
            decode,
        }),
    }),
};

const MAX_LINES: usize = 8;

/// The lines in a record.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Lines(usize);

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// A record shows by a line that always starts with a mark, which the others seldom do.
fn propose(candidate: &Candidate<'_>) -> Result<Option<Proposal>> {
    const MIN_LEN: usize = 64 << 10;
    const SAMPLE_LEN: usize = 16 << 10;
    const MIN_RECORDS: usize = 12;

    let bytes = candidate.bytes;
    if bytes.len() < MIN_LEN || !matches!(candidate.class, Class::Plain | Class::Text(_)) {
        return Ok(None);
    }
    let starts: Vec<u8> =
        lines(&bytes[bytes.len() / 2..][..SAMPLE_LEN]).skip(1).map(|line| line[0]).collect();
    let has_mark = |count: usize, place: usize| {
        let mark = starts[place];
        let all = starts.iter().filter(|&&start| start == mark).count();
        starts[place..].iter().step_by(count).all(|&start| start == mark)
            && 2 * all * count < 3 * starts.len()
    };
    let mut counts = 2..=MAX_LINES.min(starts.len() / MIN_RECORDS);
    let count = counts.find(|&count| (0..count).any(|place| has_mark(count, place)));
    Ok(count.map(|count| Proposal::modelled(Rank::First, Lines(count))))
}

/// Whether lines have numbers with little between them, and not just digits among other symbols.
fn is_rich_in_numbers(text: &[u8]) -> bool {
    const SAMPLE_LEN: usize = 4 << 10;
    /// One byte in so many is a digit.
    const MAX_SPACING: usize = 3;

    let sample = &text[..text.len().min(SAMPLE_LEN)];
    count_digits(sample) * MAX_SPACING > sample.len()
}

fn decode(stream: &[u8], text: Vec<u8>, _: Threads, output: &mut Output<'_>) -> Result<()> {
    const MISFIT: Error = Error::corrupt(0, "the lines do not fit their text");

    let mut at = 0;
    let mut rest = &text[..];
    let mut room = output.room();
    let mut groups = Vec::new();
    for _ in 0..varint::read_at_most(stream, &mut at, MAX_LINES)? {
        let own =
            rest.split_off(..varint::read_at_most(stream, &mut at, rest.len())?).ok_or(MISFIT)?;
        let group = Output::collect(room, |group| match varint::read_sized(stream, &mut at)? {
            [] => group.extend(own),
            numbers => models::decode_log(numbers, own, group),
        })?;
        room -= group.len();
        groups.push(group);
    }
    check_spent(stream, at)?;
    let mut groups: Vec<_> = groups.iter().map(|group| lines(group)).collect();
    for place in (0..groups.len()).cycle() {
        let Some(line) = groups[place].next() else { break };
        output.extend(line)?;
    }
    if rest.is_empty() { Ok(()) } else { Err(MISFIT) }
}

impl Model for Lines {
    fn encode(&self, bytes: &[u8], _: u64, _: Threads) -> Result<Option<Parts>> {
        let mut groups = alloc::vec![Vec::new(); self.0];
        for (line, place) in lines(bytes).zip((0..self.0).cycle()) {
            extend(&mut groups[place], line)?;
        }
        let mut text = with_capacity(bytes.len())?;
        let stream = Output::collect(usize::MAX, |output| {
            output.push(self.0 as u8)?;
            groups.into_iter().try_for_each(|group| {
                let parts = if is_rich_in_numbers(&group) {
                    models::encode_log(&group)?
                } else {
                    Parts { stream: Vec::new(), text: group }
                };
                varint::write(output, parts.text.len() as u64)?;
                extend(&mut text, &parts.text)?;
                varint::write_sized(output, &parts.stream)
            })
        })?;
        Ok(Some(Parts { stream, text }))
    }

    fn boxed(&self) -> Box<dyn Model> {
        Box::new(*self)
    }

    fn details(&self) -> Option<String> {
        Some(format!("{} in each", self.0))
    }

    fn line_period(&self) -> usize {
        self.0
    }

    fn resembles(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}
