//! Following a plan. Nothing here knows how one is found.

use alloc::vec::Vec;

use byte_filters::escapes::Escapes;
use byte_filters::{arm64, x86_64};
use codec::memory::{collect, extend, filled, push, try_collect};
use codec::varint;
use samples::Samples;
use tables::models;
use tables::sqlite::Sqlite;

use crate::coders;
use crate::coders::general::General;
use crate::coders::near_repeats::Alignment;
use crate::plan::{self, Coding, Entry, flags};
use crate::{Codec, Error, MAX_LEN, Output, Result, Threads};

/// A part of the input, with its offset.
#[derive(Clone, Copy, Default)]
struct Stream<'a> {
    offset: usize,
    bytes: &'a [u8],
}

impl<'a> Stream<'a> {
    fn read(input: &'a [u8], at: &mut usize) -> Result<Self> {
        varint::read_sized(input, at).map(|bytes| Self { offset: *at - bytes.len(), bytes })
    }

    /// Calls `decode`, and places its error. The stream is whole, so it is corrupt if it seems to be cut short.
    fn decode<T>(self, decode: impl FnOnce(&'a [u8]) -> Result<T>) -> Result<T> {
        decode(self.bytes).map_err(|error| match error {
            Error::Truncated { .. } | Error::OutputLimit { .. } => {
                Error::corrupt(self.offset, "a stream does not fit its region")
            }
            error => error.shifted(self.offset as u64),
        })
    }
}

/// A region, with its stream, the text that it left, and its part of the output.
struct Slot<'a> {
    coding: &'a Coding<(), ()>,
    stream: Stream<'a>,
    text: Vec<u8>,
    bytes: &'a mut [u8],
}

/// What one thread does.
enum Job<'a> {
    Code(Stream<'a>, Alignment, Vec<Slot<'a>>),
    Region(Slot<'a>),
}

pub(crate) struct Decoder {
    flags: u8,
    general: General,
    threads: Threads,
    max_general_len: usize,
}

impl Decoder {
    /// Decodes the stream that `input` starts with, and returns its length.
    pub(crate) fn run(
        input: &[u8],
        allows_cm: bool,
        threads: Threads,
        output: &mut Output<'_>,
    ) -> Result<usize> {
        const KNOWN: u8 = flags::CODER | flags::HAS_PLAN | flags::ESCAPES | flags::SQLITE;

        let mut at = 0;
        let flags = varint::take(input, &mut at, 1)?[0];
        let general =
            General::ALL.get(usize::from(flags & flags::CODER)).filter(|_| flags & !KNOWN == 0);
        let general = *general
            .ok_or(Error::corrupt(0, "the coder is unknown, and may need a newer decoder"))?;
        if general == General::Cm && !allows_cm {
            return Err(Error::invalid_option("effort", "best, since the stream needs its memory"));
        }
        let decoder = Self { flags, general, threads, max_general_len: usize::MAX };
        if flags & flags::SQLITE == 0 {
            return decoder.block(input, &mut at, output).map(|()| at);
        }
        let len = output.check_room(varint::read_at_most(input, &mut at, MAX_LEN)? as u64)?;
        let decoder = Self { max_general_len: plan::max_general_len(len), ..decoder };
        let limit = if flags & flags::HAS_PLAN == 0 {
            decoder.max_general_len
        } else {
            plan::max_filtered_len(len)
        };
        let filtered = match Output::collect(limit, |output| decoder.block(input, &mut at, output))
        {
            Err(Error::OutputLimit { .. }) => {
                Err(Error::corrupt(at, "the rows outgrow their database"))
            }
            filtered => filtered,
        }?;
        let rows = Stream { offset: 0, bytes: &filtered };
        if varint::read(&filtered, &mut 0) != Ok(len as u64) {
            return Err(Error::corrupt(at, "the rows are of another database"));
        }
        rows.decode(|filtered| Sqlite::default().decode(filtered, output))?;
        Ok(at)
    }

    /// Appends the general pool whose stream `input` starts with, and returns that stream's length.
    fn general(&self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut codec = self.general.codec(self.threads);
        if self.flags & flags::ESCAPES == 0 {
            return codec.decode_first(input, output);
        }
        let mut len = 0;
        let shorter = Output::collect(output.limit(), |output| {
            codec.decode_first(input, output).map(|found| len = found)
        })?;
        let start = output.len();
        Escapes::default().decode(&shorter, output)?;
        // Otherwise the stream would pass under a loose limit, and fail under its exact size.
        if shorter.len() > output.len() - start {
            return Err(Error::corrupt(0, "converting the escapes made the text longer"));
        }
        Ok(len)
    }

    fn block(&self, input: &[u8], at: &mut usize, output: &mut Output<'_>) -> Result<()> {
        if self.flags & flags::HAS_PLAN == 0 {
            let len =
                self.general(&input[*at..], output).map_err(|error| error.shifted(*at as u64))?;
            *at += len;
            return Ok(());
        }
        let max_len =
            if self.flags & flags::SQLITE == 0 { MAX_LEN } else { plan::max_filtered_len(MAX_LEN) };
        let len = output.check_room(varint::read_at_most(input, at, max_len)? as u64)?;
        let entries = plan::read(input, at, len)?;
        let is_used = |alignment| {
            entries.iter().any(|(region, _)| region.coding.alignment() == Some(alignment))
        };
        let mut read_if =
            |is_there: bool| if is_there { Stream::read(input, at) } else { Ok(Stream::default()) };
        let code = [read_if(is_used(Alignment::Byte))?, read_if(is_used(Alignment::Word))?];
        let streams =
            try_collect(entries.iter().map(|(region, _)| read_if(region.coding.has_stream())))?;
        let general = read_if(true)?;

        let texts = self.general_regions(general, &entries, len, output)?;
        let mut rest = output.written_mut();
        let slots =
            entries.iter().zip(streams).zip(texts).map(|(((region, _), stream), text)| Slot {
                coding: &region.coding,
                stream,
                text,
                bytes: rest.split_off_mut(..region.len).unwrap_or_default(),
            });
        self.threads.try_for_each(jobs(slots, code)?.into_iter(), |job| match job {
            Job::Code(stream, alignment, members) => {
                stream.decode(|coded| code_pool(coded, self.general, alignment, members))
            }
            Job::Region(slot) => slot.stream.decode(|coded| self.region(coded, slot)),
        })?;

        let mut start = 0;
        for (region, _) in &entries {
            if let Coding::Copy { distance } = region.coding {
                codec::matching::repeat(output.written_mut(), start, distance, region.len);
            }
            start += region.len;
        }
        Ok(())
    }

    /// Lengthens `output` to the block, with the general regions in their places. Returns the text that each region left.
    ///
    /// The pool is moved to the start of the block and then spread out, so that its own memory is free by then.
    fn general_regions(
        &self,
        stream: Stream<'_>,
        entries: &[Entry],
        len: usize,
        output: &mut Output<'_>,
    ) -> Result<Vec<Vec<u8>>> {
        let share = |(region, text_len): &Entry| {
            if region.coding == Coding::General { region.len } else { *text_len }
        };
        let pool_len = entries.iter().map(share).sum();
        if pool_len > self.max_general_len {
            return Err(Error::corrupt(stream.offset, "the rows outgrow their database"));
        }
        // The block gets its memory only once the pool has proved sound.
        let pool = stream.decode(|coded| {
            Output::collect(pool_len, |pool| coders::check_spent(coded, self.general(coded, pool)?))
        })?;
        if pool.len() < pool_len {
            return Err(Error::corrupt(stream.offset, "a stream does not fit its region"));
        }
        output.extend(&pool)?;
        drop(pool);
        output.claim(len - pool_len)?;

        let block = output.written_mut();
        let mut texts = filled(Vec::new(), entries.len())?;
        let mut from = pool_len;
        let mut to = len;
        for (entry @ (region, _), text) in entries.iter().zip(&mut texts).rev() {
            from -= share(entry);
            to -= region.len;
            match region.coding {
                Coding::General => block.copy_within(from..from + region.len, to),
                _ => extend(text, &block[from..][..share(entry)])?,
            }
        }
        Ok(texts)
    }

    /// Fills a region that has a stream of its own.
    fn region(&self, coded: &[u8], Slot { coding, text, bytes, .. }: Slot<'_>) -> Result<()> {
        let len = bytes.len();
        Output::fill_exactly(bytes, |output| match coding {
            Coding::Numbers => models::decode_log(coded, &text, output),
            Coding::Table(()) => models::decode_table(coded, text, len, output),
            _ => {
                let mut codec = Samples::default();
                codec.set_threads(self.threads);
                codec.decode(coded, output)
            }
        })
    }
}

/// The work that is left after the general pool. The pools of code cannot be shared, so they come first.
fn jobs<'a>(slots: impl Iterator<Item = Slot<'a>>, code: [Stream<'a>; 2]) -> Result<Vec<Job<'a>>> {
    let mut members = [Vec::new(), Vec::new()];
    let mut others = Vec::new();
    for slot in slots {
        if let Some(alignment) = slot.coding.alignment() {
            push(&mut members[alignment as usize], slot)?;
        } else if slot.coding.has_stream() {
            push(&mut others, Job::Region(slot))?;
        }
    }
    let pools = code
        .into_iter()
        .zip(Alignment::BOTH)
        .zip(members)
        .filter(|(_, members)| !members.is_empty());
    collect(
        pools
            .map(|((stream, alignment), members)| Job::Code(stream, alignment, members))
            .chain(others),
    )
}

fn code_pool(
    coded: &[u8],
    general: General,
    alignment: Alignment,
    members: Vec<Slot<'_>>,
) -> Result<()> {
    let mut pool = filled(0, members.iter().map(|slot| slot.bytes.len()).sum())?;
    coders::code::decode(general, alignment, coded, &mut pool)?;
    let mut rest = &pool[..];
    for slot in members {
        slot.bytes.copy_from_slice(rest.split_off(..slot.bytes.len()).unwrap_or_default());
        match *slot.coding {
            Coding::X86 => x86_64::restore(slot.bytes),
            Coding::Arm64 { first_word } => arm64::restore_at(slot.bytes, first_word),
            _ => {}
        }
    }
    Ok(())
}
