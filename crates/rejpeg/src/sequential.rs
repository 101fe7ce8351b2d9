//! A sequential scan, which is coded a row of MCUs at a time, in memory that does not grow with its height.

use alloc::vec::Vec;

use codec::cpu::accelerated;
use codec::memory::{collect, push};
use codec::varint;

use crate::file::Scan;
use crate::model::Canvas;
use crate::record::{self, MAX_QUIRKS, MISFIT, Notes};
use crate::scan::{Blocks, Fraction, Quirks, Reader, State, Writer};
use crate::series::{self, MAX_PARTS, Series};
use crate::stripe::{EMPTY, Shape, Stripe};
use crate::{Output, Result};

/// Reads so many MCUs of a row into `stripe`, or as many as are sound, and returns their number.
pub(crate) fn read_row(
    reader: &mut Reader<'_>,
    scan: &Scan,
    count: usize,
    stripe: &mut Stripe,
    quirks: &mut Quirks,
) -> usize {
    stripe.iter_mut().for_each(|plane| plane.fill(EMPTY));
    accelerated(
        #[inline(always)]
        || {
            for column in 0..count {
                let mut next = *reader;
                if next.start_mcu(quirks).is_none() {
                    return column;
                }
                for (index, (member, plane)) in scan.members.iter().zip(&mut *stripe).enumerate() {
                    for at in Blocks::new(member, column, scan.columns) {
                        if next.block(index, &mut plane[at], quirks).is_none() {
                            return column;
                        }
                    }
                }
                next.end_mcu();
                *reader = next;
            }
            count
        },
    )
}

fn write_row(writer: &mut Writer<'_>, scan: &Scan, count: usize, stripe: &Stripe) -> Result<()> {
    accelerated(
        #[inline(always)]
        || {
            for column in 0..count {
                writer.start_mcu()?;
                for (index, (member, plane)) in scan.members.iter().zip(stripe).enumerate() {
                    for at in Blocks::new(member, column, scan.columns) {
                        writer.block(index, &plane[at])?;
                    }
                }
            }
            Ok(())
        },
    )
}

/// Some rows of MCUs, which one thread codes.
struct Part<'a> {
    start: Reader<'a>,
    /// It reads on from the start, up to the MCU `end`.
    reader: Reader<'a>,
    end: usize,
    quirks: Quirks,
    stream: Vec<u8>,
}

/// Parts of about equal bytes. Finding where each starts takes a pass over all but the last.
fn parts<'a>(scan: &'a Scan, shape: &Shape, data: &'a [u8]) -> Result<Vec<Part<'a>>> {
    let count = series::part_count(data.len());
    let total = scan.columns * scan.rows;
    let new =
        |start| Part { start, reader: start, end: total, quirks: Vec::new(), stream: Vec::new() };
    let mut reader = Reader::new(scan, data);
    let mut parts = Vec::from([new(reader)]);
    let mut stripe = if count > 1 { shape.stripe()? } else { Vec::new() };
    while parts.len() < count
        && reader.state.mcus + scan.columns < total
        && read_row(&mut reader, scan, scan.columns, &mut stripe, &mut Vec::new()) == scan.columns
    {
        if data.len() - reader.rest().1.len() >= data.len() / count * parts.len() {
            parts.last_mut().into_iter().for_each(|last| last.end = reader.state.mcus);
            push(&mut parts, new(reader))?;
        }
    }
    Ok(parts)
}

pub(crate) fn encode(
    series: &mut Series,
    scan: &Scan,
    shape: &Shape,
    data: &[u8],
    output: &mut Output<'_>,
) -> Result<()> {
    let mut parts = parts(scan, shape, data)?;
    series.share(&mut parts, |model, Part { reader, end, quirks, stream, .. }| {
        let mut canvas = Canvas::new(shape)?;
        let mut stripe = shape.stripe()?;
        *stream = series::encode_stream(|coder| {
            let mut count = scan.columns;
            while count == scan.columns && reader.state.mcus < *end {
                count = read_row(reader, scan, scan.columns, &mut stripe, quirks);
                model.code_stripe(coder, &mut canvas, &mut stripe, count)?;
            }
            Ok(())
        })?;
        Ok(())
    })?;
    // A part may also stop early because it has too many quirks.
    let mut quirks = Vec::new();
    let mut sound = 0;
    for part in &mut parts {
        if quirks.len() + part.quirks.len() > MAX_QUIRKS {
            break;
        }
        quirks.append(&mut part.quirks);
        sound += 1;
        if part.reader.state.mcus < part.end {
            break;
        }
    }
    parts.truncate(sound);
    Notes::up_to(&parts[sound - 1].reader, quirks).write(output)?;
    if parts[sound - 1].reader.state.mcus == 0 {
        return Ok(());
    }
    output.push(parts.len() as u8)?;
    for (index, Part { start, stream, .. }) in parts.iter().enumerate() {
        if index > 0 {
            varint::write(output, (start.state.mcus / scan.columns) as u64)?;
            record::write_start(start.state, start.taken(), output)?;
        }
        varint::write_sized(output, stream)?;
    }
    Ok(())
}

struct CodedPart<'a> {
    start: (State, Fraction),
    end: usize,
    stream: &'a [u8],
    /// The bits that end it, if it is the last.
    padding: Option<u8>,
    bytes: Vec<u8>,
}

/// Appends the data of the sound MCUs, of which there is at least one.
pub(crate) fn decode(
    series: &mut Series,
    scan: &Scan,
    shape: &Shape,
    notes: &Notes<'_>,
    input: &[u8],
    at: &mut usize,
    output: &mut Output<'_>,
) -> Result<()> {
    let mut parts: Vec<CodedPart<'_>> = Vec::new();
    for _ in 0..varint::read_at_most(input, at, MAX_PARTS)? {
        let mut start = Default::default();
        if let Some(last) = parts.last_mut() {
            last.end = scan.columns * varint::read_at_most(input, at, notes.mcus / scan.columns)?;
            if last.end < last.start.0.mcus {
                return Err(MISFIT);
            }
            last.padding = None;
            start = record::read_start(input, at, last.end)?;
        }
        let stream = varint::read_sized(input, at)?;
        parts.push(CodedPart {
            start,
            end: notes.mcus,
            stream,
            padding: Some(notes.padding),
            bytes: Vec::new(),
        });
    }
    let limit = output.room();
    series.share(&mut parts, |model, part| {
        let (state, taken) = part.start;
        let mut canvas = Canvas::new(shape)?;
        let mut stripe = shape.stripe()?;
        let mut writer = Writer::new(scan, state, taken, &notes.quirks, limit);
        series::decode_stream(part.stream, |coder| {
            let rows = (state.mcus..part.end).step_by(scan.columns);
            collect(rows.map(|start| scan.columns.min(part.end - start)))?.into_iter().try_for_each(
                |count| {
                    stripe.iter_mut().for_each(|plane| plane.fill(EMPTY));
                    model.code_stripe(coder, &mut canvas, &mut stripe, count)?;
                    write_row(&mut writer, scan, count, &stripe)
                },
            )
        })?;
        writer.finish(part.padding).map(|bytes| part.bytes = bytes)
    })?;
    parts.first().ok_or(MISFIT)?;
    parts.iter().try_for_each(|part| output.extend(&part.bytes))
}
