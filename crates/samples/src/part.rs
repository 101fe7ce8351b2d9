//! A run of whole frames that is coded on its own: its planes, and the two streams that they give.

use alloc::vec::Vec;

use bitio::{BitReader, BitWriter};
use codec::cpu::accelerated;
use codec::memory::filled;
use codec::varint;
use entropy_arith::{RangeDecoder, RangeEncoder};

use crate::floats::{Grid, Remainders};
use crate::neighbours::Planes;
use crate::plane::PlaneCoder;
use crate::residuals::{Reading, Streams, Writing};
use crate::{Error, Layout, Output, Result};

/// With fewer rows, the margins and the predictors would outweigh the image.
const MIN_ROWS: usize = 4;

fn planes(layout: Layout, len: usize) -> Planes {
    let frames = len / layout.frame_len();
    Planes {
        channels: layout.channels,
        frames,
        row_len: layout.row_len.filter(|&row_len| frames >= MIN_ROWS * row_len),
    }
}

/// For each sample in the order of its bytes, its place in the array of planes.
fn places(planes: Planes) -> impl Iterator<Item = usize> {
    let first = planes.start(0);
    let apart = planes.start(1) - first;
    let mut channel = 0;
    let mut frame = first;
    core::iter::repeat_with(move || {
        let place = frame + channel * apart;
        channel += 1;
        if channel == planes.channels {
            channel = 0;
            frame += 1;
        }
        place
    })
}

#[inline(always)]
fn code_planes(planes: Planes, streams: &mut impl Streams, array: &mut [i32]) -> Result<()> {
    let mut coder = PlaneCoder::new(planes)?;
    for channel in 0..planes.channels {
        coder.code(streams, array, channel)?;
    }
    Ok(())
}

pub(crate) fn encode(layout: Layout, plain: &[u8], output: &mut Output<'_>) -> Result<()> {
    let planes = planes(layout, plain.len());
    let values = plain.chunks_exact(layout.sample.width()).map(|bytes| layout.order.read(bytes));
    let mut array = filled(0, planes.array_len())?;
    let grid = layout.sample.float().map(|float| (float, Grid::choose(float, values.clone())));
    if let Some((float, grid)) = grid {
        grid.write(output)?;
        for (bits, place) in values.clone().zip(places(planes)) {
            // An exception stands in as its neighbour, which disturbs the predictions least.
            array[place] = grid.place(float, bits).unwrap_or(array[place - 1]);
        }
    } else {
        values
            .clone()
            .zip(places(planes))
            .for_each(|(bits, place)| array[place] = layout.sample.centred(bits));
        // Samples are often padded with zeros, as 12 bits in 16.
        let zeros = array.iter().fold(0, |used, sample| used | sample).trailing_zeros() % i32::BITS;
        output.push(zeros as u8)?;
        array.iter_mut().for_each(|sample| *sample >>= zeros);
    }

    let mut buffer = Vec::new();
    let mut tokens = Output::growing(&mut buffer, output.room());
    let raw = Output::collect(output.room(), |raw| {
        accelerated(
            #[inline(always)]
            || {
                let mut streams = Writing {
                    coder: RangeEncoder::default(),
                    tokens: &mut tokens,
                    raw: BitWriter::new(raw),
                };
                code_planes(planes, &mut streams, &mut array)?;
                if let Some((float, grid)) = grid {
                    let mut remainders = Remainders::new(float, grid);
                    for (bits, place) in values.zip(places(planes)) {
                        remainders.code(&mut streams, array[place], Some(bits))?;
                    }
                }
                streams.coder.finish(streams.tokens)?;
                streams.raw.finish().map(drop)
            },
        )
    })?;
    varint::write(output, tokens.len() as u64)?;
    output.extend(tokens.written())?;
    output.extend(&raw)
}

pub(crate) fn size(layout: Layout, plain: &[u8]) -> Result<usize> {
    Ok(Output::collect(usize::MAX, |output| encode(layout, plain, output))?.len())
}

pub(crate) fn decode(layout: Layout, coded: &[u8], plain: &mut [u8]) -> Result<()> {
    let planes = planes(layout, plain.len());
    let mut at = 0;
    let grid = layout
        .sample
        .float()
        .map(|float| Ok((float, Grid::read(float, coded, &mut at)?)))
        .transpose()?;
    let zeros = if grid.is_none() { varint::read(coded, &mut at)? as u32 } else { 0 };
    let tokens_len = varint::read(coded, &mut at)?.try_into().unwrap_or(usize::MAX);
    let (tokens, raw) = coded[at..]
        .split_at_checked(tokens_len)
        .ok_or(Error::corrupt(at, "the tokens run beyond their part"))?;
    let mut array = filled(0, planes.array_len())?;
    accelerated(
        #[inline(always)]
        || {
            let mut streams =
                Reading { coder: RangeDecoder::new(tokens, 0)?, raw: BitReader::new(raw) };
            code_planes(planes, &mut streams, &mut array)?;
            let samples = plain.chunks_exact_mut(layout.sample.width()).zip(places(planes));
            let Some((float, grid)) = grid else {
                samples.for_each(|(bytes, place)| {
                    layout.order.write(layout.sample.bits(array[place].wrapping_shl(zeros)), bytes);
                });
                return Ok(());
            };
            let mut remainders = Remainders::new(float, grid);
            for (bytes, place) in samples {
                layout.order.write(remainders.code(&mut streams, array[place], None)?, bytes);
            }
            Ok(())
        },
    )
}
