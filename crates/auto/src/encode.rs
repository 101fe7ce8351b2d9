//! Coding a block by its plan.

use alloc::{borrow::Cow, vec::Vec};

use byte_filters::{arm64, escapes, x86_64};
use codec::memory::{collect, extend, filled, with_capacity};
use codec::varint;
use samples::Samples;
use tables::models::{self, Parts};

use crate::budget::Budget;
use crate::coders;
use crate::coders::general::General;
use crate::coders::near_repeats::Alignment;
use crate::plan::{self, Coding, Region, flags};
use crate::{Codec, Error, Output, Result, Threads};

/// Each region with its bytes.
pub(crate) fn with_bytes<'a>(
    regions: &'a [Region],
    mut block: &'a [u8],
) -> impl ExactSizeIterator<Item = (&'a Region, &'a [u8])> + Clone {
    regions.iter().map(move |region| (region, block.split_off(..region.len).unwrap_or_default()))
}

/// The parts of a table or of text with numbers; or `None` if the bytes turn out not to suit that.
fn split(coding: &Coding, bytes: &[u8], budget: Budget) -> Result<Option<Parts>> {
    match coding {
        Coding::Table(shape) => models::encode_table(bytes, shape, budget.of(bytes.len())),
        _ => models::encode_log(bytes).map(Some),
    }
}

fn general_pool<'a>(
    regions: &[Region],
    parts: &mut [Parts],
    block: &'a [u8],
) -> Result<Cow<'a, [u8]>> {
    if regions.iter().all(|region| region.coding == Coding::General) {
        return Ok(block.into());
    }
    let own_len = |region: &Region| if region.coding == Coding::General { region.len } else { 0 };
    let mut pool = with_capacity(
        regions.iter().zip(&*parts).map(|(region, parts)| own_len(region) + parts.text.len()).sum(),
    )?;
    for ((region, bytes), parts) in with_bytes(regions, block).zip(parts) {
        extend(&mut pool, &bytes[..own_len(region)])?;
        extend(&mut pool, &core::mem::take(&mut parts.text))?;
    }
    Ok(pool.into())
}

fn code_pool(
    regions: &[Region],
    block: &[u8],
    general: General,
    alignment: Alignment,
) -> Result<Vec<u8>> {
    let members = with_bytes(regions, block)
        .filter(|(region, _)| region.coding.alignment() == Some(alignment));
    let mut pool = with_capacity(members.clone().map(|(region, _)| region.len).sum())?;
    for (region, bytes) in members {
        let start = pool.len();
        pool.extend_from_slice(bytes);
        match region.coding {
            Coding::X86 => x86_64::convert(&mut pool[start..]),
            Coding::Arm64 { first_word } => arm64::convert_at(&mut pool[start..], first_word),
            _ => {}
        }
    }
    Output::collect(usize::MAX, |output| coders::code::encode(general, alignment, &pool, output))
}

/// What makes one of the streams that can be coded side by side.
enum Job<'a> {
    General(Cow<'a, [u8]>),
    Code(Alignment),
    Samples(samples::Layout, &'a [u8]),
}

/// A block whose streams are ready.
pub(crate) struct Coded {
    pub(crate) regions: Vec<Region>,
    pub(crate) text_lens: Vec<usize>,
    /// Each region's own stream, if it has one.
    pub(crate) streams: Vec<Vec<u8>>,
    pub(crate) general: Vec<u8>,
    /// For each of [`Alignment::BOTH`], its pool's stream, if it has regions.
    pub(crate) code: [Vec<u8>; 2],
    flags: u8,
}

impl Coded {
    pub(crate) fn new(
        block: &[u8],
        regions: Vec<Region>,
        general: General,
        budget: Budget,
        threads: Threads,
    ) -> Result<Self> {
        Self::within(usize::MAX, block, regions, general, budget, threads)
    }

    /// The same, but it stops with [`Error::OutputLimit`] if the general pool would exceed `max_general_len`.
    pub(crate) fn within(
        max_general_len: usize,
        block: &[u8],
        mut regions: Vec<Region>,
        general: General,
        budget: Budget,
        threads: Threads,
    ) -> Result<Self> {
        let mut split_up = filled(Some(Parts::default()), regions.len())?;
        let texts = collect(
            with_bytes(&regions, block)
                .zip(&mut split_up)
                .filter(|((region, _), _)| region.coding.leaves_text()),
        )?;
        threads.try_for_each(texts.into_iter(), |((region, bytes), parts)| {
            split(&region.coding, bytes, budget).map(|split| *parts = split)
        })?;
        for (region, _) in regions.iter_mut().zip(&split_up).filter(|(_, parts)| parts.is_none()) {
            region.coding = Coding::General;
        }
        let mut parts = collect(split_up.into_iter().map(Option::unwrap_or_default))?;
        let text_lens = collect(parts.iter().map(|parts| parts.text.len()))?;

        let mut pool = general_pool(&regions, &mut parts, block)?;
        if pool.len() > max_general_len {
            return Err(Error::OutputLimit { limit: max_general_len as u64 });
        }
        let mut flags = general as u8;
        let unescaped = |pool: &[u8]| {
            Output::collect_if_fits(pool.len(), |output| {
                escapes::Escapes::default().encode(pool, output)
            })
        };
        if escapes::pays(&pool)
            && let Some(shorter) = unescaped(&pool)?
        {
            pool = shorter.into();
            flags |= flags::ESCAPES;
        }

        let mut coded = Self {
            regions: Vec::new(),
            text_lens,
            streams: collect(parts.into_iter().map(|parts| parts.stream))?,
            general: Vec::new(),
            code: Default::default(),
            flags,
        };
        // The jobs that cannot be shared go first.
        let is_used =
            |alignment| regions.iter().any(|region| region.coding.alignment() == Some(alignment));
        let code = Alignment::BOTH
            .into_iter()
            .zip(&mut coded.code)
            .filter(|&(alignment, _)| is_used(alignment));
        let samples = with_bytes(&regions, block).zip(&mut coded.streams).filter_map(
            |((region, bytes), stream)| match region.coding {
                Coding::Samples(layout) => Some((Job::Samples(layout, bytes), stream)),
                _ => None,
            },
        );
        let jobs = code
            .map(|(alignment, stream)| (Job::Code(alignment), stream))
            .chain([(Job::General(pool), &mut coded.general)])
            .chain(samples);
        threads.try_for_each(collect(jobs)?.into_iter(), |(job, stream)| {
            *stream = match job {
                Job::General(pool) => general.compress(pool, threads),
                Job::Code(alignment) => code_pool(&regions, block, general, alignment),
                Job::Samples(layout, bytes) => {
                    let mut codec = Samples::new(layout);
                    codec.set_threads(threads);
                    codec.compress(bytes)
                }
            }?;
            Ok(())
        })?;
        Ok(Self { regions, ..coded })
    }

    pub(crate) fn general_coder(&self) -> General {
        General::ALL[usize::from(self.flags & flags::CODER)]
    }

    pub(crate) fn has_plan(&self) -> bool {
        self.regions.iter().any(|region| region.coding != Coding::General)
    }

    /// The streams in their order, if there is a plan. Every one that is needed has a byte at least.
    fn streams(&self) -> impl Iterator<Item = &Vec<u8>> {
        self.code
            .iter()
            .chain(&self.streams)
            .filter(|stream| !stream.is_empty())
            .chain([&self.general])
    }

    fn write_header(&self, database_len: Option<usize>, output: &mut Output<'_>) -> Result<()> {
        output.push(
            self.flags
                | (u8::from(self.has_plan()) * flags::HAS_PLAN)
                | database_len.map_or(0, |_| flags::SQLITE),
        )?;
        database_len.map_or(Ok(()), |len| varint::write(output, len as u64))?;
        if self.has_plan() {
            varint::write(output, self.regions.iter().map(|region| region.len as u64).sum())?;
            plan::write(&self.regions, self.text_lens.iter().copied(), output)?;
        }
        Ok(())
    }

    /// Appends the stream. If the block is the SQLite filter's result, `database_len` is what that was given.
    pub(crate) fn write(&self, database_len: Option<usize>, output: &mut Output<'_>) -> Result<()> {
        self.write_header(database_len, output)?;
        if !self.has_plan() {
            return output.extend(&self.general);
        }
        self.streams().try_for_each(|stream| varint::write_sized(output, stream))
    }

    /// The bytes that [`write`](Self::write) appends.
    pub(crate) fn stream_len(&self, database_len: Option<usize>) -> Result<usize> {
        let header = Output::collect(usize::MAX, |output| self.write_header(database_len, output))?;
        let sized = |stream: &Vec<u8>| {
            stream.len() + usize::from(self.has_plan()) * varint::len(stream.len() as u64)
        };
        Ok(header.len() + self.streams().map(sized).sum::<usize>())
    }
}
