//! Pictures that were drawn, not photographed: screenshots, diagrams, icons, and anything with a palette.
//!
//! Such a pixel nearly always has a colour that was seen before, next to it or amid the same pattern. So a few colours are
//! offered in turn, by decisions under context mixing. Only a new colour is coded as numbers, and flat areas go by runs.

use alloc::vec::Vec;

use codec::cpu::accelerated;
use codec::memory::filled;
use codec::varint;
use mixing::additive::{FlagModel, NibbleModel, NumberModel, Precision, Rate, join};
use mixing::{BitCoder, BitEncoder, RangeDecoder, RangeEncoder};

use super::check_spent;
use crate::{Error, Output, Result};

/// A pixel's bytes, the first one lowest.
type Colour = u32;
pub(crate) const MAX_PIXEL_LEN: usize = size_of::<Colour>();
/// The most pixels in a row, which bounds the memory for the rows.
pub(crate) const MAX_WIDTH: usize = 1 << 16;

/// The rows that a pattern covers, with the current one, and how far it reaches to each side.
const ROWS: usize = 4;
const MARGIN: usize = 4;
/// The patterns, from the largest, each remember the colour that last followed them.
const PATTERNS: usize = 3;
/// The tables have an entry for every so many pixels, within these bounds.
const PIXELS_PER_ENTRY: usize = 4;
const MIN_ENTRIES: usize = 1 << 14;
const MAX_ENTRIES: usize = 1 << 19;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Raster {
    /// The pixels in a row, and the bytes in a pixel.
    pub(crate) width: usize,
    pub(crate) pixel_len: usize,
}

#[derive(Clone, Copy, Default)]
struct Memory {
    colour: Colour,
    check: u16,
    /// How many times in a row it was right, from 1, or 0 if it is empty.
    confidence: u16,
}

struct Model {
    pixel_len: usize,
    memories: Vec<Memory>,
    /// For each value of the first byte, the last new colour that had it. The edges of letters use few.
    by_first_byte: [Colour; 256],
    offers: FlagModel<7>,
    runs: NumberModel<2>,
    bytes: NibbleModel<6>,
    /// Which offer was right at the last pixels, in four bits each.
    outcomes: u32,
}

/// The pixels around one, by the points of the compass.
struct Neighbours {
    west: Colour,
    north: Colour,
    north_west: Colour,
    north_east: Colour,
    /// Hashes of the patterns, from the largest.
    patterns: [u64; PATTERNS],
    /// Which of the nearest are equal.
    shape: u64,
}

impl Neighbours {
    /// Of the pixel `at` in the last of `rows`.
    #[inline(always)]
    fn of(rows: &[Vec<Colour>; ROWS], at: usize) -> Self {
        let around = |row: usize| -> &[Colour; 2 * MARGIN + 1] {
            rows[row][at - MARGIN..].first_chunk().expect("each row has margins")
        };
        let [third, second, first, own] = [around(0), around(1), around(2), around(3)];
        let hash = |start: u64, colours: &[Colour]| {
            colours.iter().fold(start, |hash, &colour| join(hash, colour.into()))
        };
        let [north_west, north, north_east] = [first[3], first[4], first[5]];
        let west = own[3];
        let small = hash(0, &[west, north]);
        let middle = hash(small, &[north_west, north_east, own[2], second[4]]);
        let large = join(
            hash(middle, &[own[0], own[1], first[2], first[6], first[7]]),
            hash(0, &[second[2], second[3], second[5], second[6], third[4]]),
        );
        let equalities = [
            west == north,
            west == north_west,
            north == north_west,
            north == north_east,
            west == own[2],
            north == second[4],
            west == north_east,
            north_east == second[5],
            north_west == first[2],
        ];
        let shape =
            equalities.into_iter().fold(0, |shape, is_equal| shape << 1 | u64::from(is_equal));
        Self { west, north, north_west, north_east, patterns: [large, middle, small], shape }
    }

    /// Each byte from the plane through three neighbours, kept between the two nearest, as in LOCO-I.
    #[inline(always)]
    fn gradient(&self) -> Colour {
        let [west, north, corner] =
            [self.west, self.north, self.north_west].map(Colour::to_le_bytes);
        Colour::from_le_bytes(core::array::from_fn(|at| {
            let plane = i16::from(west[at]) + i16::from(north[at]) - i16::from(corner[at]);
            plane.clamp(west[at].min(north[at]).into(), west[at].max(north[at]).into()) as u8
        }))
    }
}

impl Model {
    fn new(pixel_len: usize, pixels: usize) -> Result<Self> {
        /// A whole pattern is seen seldom, and must be learnt at once.
        const OFFER_RATES: [u16; 7] = [640, 640, 340, 340, 1500, 900, 700];
        const RATE: Rate = Rate::new(3000, 70, 8);

        let entries =
            (pixels / PIXELS_PER_ENTRY).clamp(MIN_ENTRIES, MAX_ENTRIES).next_power_of_two();
        Ok(Self {
            pixel_len,
            memories: filled(Memory::default(), entries)?,
            by_first_byte: [0; _],
            offers: FlagModel::new(4 * entries, OFFER_RATES)?,
            runs: NumberModel::new(entries / 32, [RATE; _])?,
            bytes: NibbleModel::new(entries / 4, [RATE; _])?,
            outcomes: 0,
        })
    }

    /// Codes the last of `rows`, which a decoder fills, up to the index `end`.
    #[inline(always)]
    fn code_row(
        &mut self,
        coder: &mut impl BitCoder,
        rows: &mut [Vec<Colour>; ROWS],
        end: usize,
    ) -> Result<()> {
        /// A run is coded where the rows above are flat for at least so many pixels ahead.
        const MIN_RUN: usize = 6;
        const PRECISION: Precision = Precision { least_class: 0, nibbles: 1 };

        let mut at = MARGIN;
        let mut flat_end = 0;
        while at < end {
            let [.., above, row] = rows;
            if flat_end <= at {
                flat_end =
                    at + above[at..end].iter().take_while(|&&colour| colour == above[at]).count();
            }
            let colour = above[at];
            let mut excluded = None;
            if flat_end - at >= MIN_RUN && row[at - MARGIN..at] == [colour; MARGIN] {
                // The last pixels of the stretch are near an edge, and are left to the patterns.
                let most = flat_end - at - 2;
                let len = row[at..at + most].iter().take_while(|&&other| other == colour).count();
                let contexts = [most.ilog2().into(), join(most as u64, at as u64)];
                let coded = self.runs.code(
                    coder,
                    &contexts,
                    PRECISION,
                    if len == most { 0 } else { len as i64 + 1 },
                )?;
                let len = usize::try_from(coded)
                    .ok()
                    .filter(|&coded| coded <= most)
                    .ok_or(Error::corrupt(0, "a run is too long"))?;
                let len = len.checked_sub(1).inspect(|_| excluded = Some(colour)).unwrap_or(most);
                row[at..at + len].fill(colour);
                at += len;
            }
            rows[ROWS - 1][at] =
                self.code_pixel(coder, &Neighbours::of(rows, at), excluded, rows[ROWS - 1][at])?;
            at += 1;
        }
        Ok(())
    }

    #[inline(always)]
    fn code_pixel(
        &mut self,
        coder: &mut impl BitCoder,
        near: &Neighbours,
        excluded: Option<Colour>,
        actual: Colour,
    ) -> Result<Colour> {
        const MAX_CONFIDENCE: u16 = 7;

        let mut slots = [0; PATTERNS];
        let mut memories = [Memory::default(); PATTERNS];
        let mut confidences = 0;
        for (index, pattern) in near.patterns.into_iter().enumerate() {
            let hash = join(pattern, 0);
            slots[index] = hash as usize & (self.memories.len() - 1);
            let check = (hash >> u32::BITS >> u16::BITS) as u16;
            let known = self.memories[slots[index]];
            memories[index] = if known.check == check && known.confidence > 0 {
                known
            } else {
                Memory { colour: near.west, check, confidence: 0 }
            };
            confidences = confidences << 3 | u64::from(memories[index].confidence);
        }
        let gradient = near.gradient();
        let first = memories
            .iter()
            .find(|memory| memory.confidence > 0)
            .map_or(near.west, |memory| memory.colour);
        let offers = [
            first,
            memories[1].colour,
            near.west,
            near.north,
            memories[2].colour,
            gradient,
            near.north_east,
            near.north_west,
        ];
        let mut found = None;
        for (rank, &offer) in offers.iter().enumerate() {
            if Some(offer) == excluded || offers[..rank].contains(&offer) {
                continue;
            }
            let sources = offers.iter().fold(u64::from(excluded.is_some()), |sources, &other| {
                sources << 1 | u64::from(other == offer)
            });
            let contexts = [
                sources,
                join(sources, near.shape),
                join(sources, confidences),
                join(sources, (self.outcomes % (1 << 8)).into()),
                join(near.patterns[0], offer.into()),
                join(near.patterns[1], offer.into()),
                join(near.patterns[2], offer.into()),
            ];
            if self.offers.code(coder, &contexts, (rank == 0).into(), offer == actual)? {
                found = Some((rank, offer));
                break;
            }
        }
        let (rank, colour) = match found {
            Some(found) => found,
            None => (offers.len(), self.code_new(coder, near, gradient, actual)?),
        };
        self.outcomes = self.outcomes << 4 | rank as u32;
        for (slot, memory) in slots.into_iter().zip(memories) {
            let confidence =
                if memory.colour == colour { MAX_CONFIDENCE.min(memory.confidence + 1) } else { 1 };
            self.memories[slot] = Memory { colour, confidence, ..memory };
        }
        Ok(colour)
    }

    /// Codes each byte as its difference from a prediction, which allows for the error in the byte before.
    #[inline(always)]
    fn code_new(
        &mut self,
        coder: &mut impl BitCoder,
        near: &Neighbours,
        gradient: Colour,
        actual: Colour,
    ) -> Result<Colour> {
        let mut colour = 0;
        let mut last_error = 0u8;
        for place in 0..self.pixel_len {
            let byte = |colour: Colour| colour.to_le_bytes()[place];
            let like = self.by_first_byte[colour as u8 as usize];
            if place == 1 {
                let contexts = [
                    0,
                    like.into(),
                    (self.outcomes % (1 << 8)).into(),
                    near.shape,
                    join(near.west.into(), like.into()),
                    join(near.north.into(), like.into()),
                    join(gradient.into(), like.into()),
                ];
                if self.offers.code(coder, &contexts, 2, like == actual)? {
                    return Ok(like);
                }
            }
            // The first byte has no prediction, so that its contexts learn the values themselves.
            let is_alpha = place == MAX_PIXEL_LEN - 1;
            let predicted = if place == 0 {
                0
            } else {
                byte(gradient).wrapping_add(if is_alpha { 0 } else { last_error })
            };
            let relative = |colour: Colour| u64::from(byte(colour).wrapping_sub(predicted));
            let place_salt = place as u64;
            let contexts = [
                join(relative(gradient), 0),
                join(relative(near.west), relative(near.north)),
                join(
                    relative(near.north_east) / 4,
                    join(relative(near.north) / 4, relative(near.west) / 4),
                ),
                join(near.patterns[2], join(colour.into(), near.north_west.into())),
                join(colour.into(), predicted.into()),
                if place == 0 { relative(near.west) } else { relative(like) },
            ]
            .map(
                #[inline(always)]
                |context| join(context, place_salt),
            );
            let value = predicted.wrapping_add(self.bytes.code_byte(
                coder,
                &contexts,
                byte(actual).wrapping_sub(predicted),
            )?);
            last_error = value.wrapping_sub(byte(gradient));
            colour |= Colour::from(value) << (8 * place);
        }
        self.by_first_byte[colour as u8 as usize] = colour;
        Ok(colour)
    }
}

/// Codes `len` bytes, row by row. `load` may fill a row before it is coded, and `store` gets it afterwards.
fn code(
    coder: &mut impl BitCoder,
    Raster { width, pixel_len }: Raster,
    len: usize,
    mut load: impl FnMut(&mut [Colour]),
    mut store: impl FnMut(&[Colour]) -> Result<()>,
) -> Result<()> {
    let pixels = len.div_ceil(pixel_len);
    let mut model = Model::new(pixel_len, pixels)?;
    let row = || filled(0, width.min(pixels) + 2 * MARGIN);
    let mut rows = [row()?, row()?, row()?, row()?];
    for start in (0..pixels).step_by(width) {
        let end = MARGIN + width.min(pixels - start);
        rows.rotate_left(1);
        let [.., above, row] = &mut rows;
        row[..MARGIN].fill(above[MARGIN]);
        load(&mut row[MARGIN..end]);
        accelerated(
            #[inline(always)]
            || model.code_row(coder, &mut rows, end),
        )?;
        store(&rows[ROWS - 1][MARGIN..end])?;
    }
    Ok(())
}

pub(crate) fn encode(raster: Raster, bytes: &[u8], output: &mut Output<'_>) -> Result<()> {
    varint::write(output, raster.width.min(bytes.len().max(1)) as u64)?;
    output.push(raster.pixel_len as u8)?;
    let mut coder = BitEncoder::new(RangeEncoder::default(), output);
    let mut pixels = bytes.chunks(raster.pixel_len);
    let load = |row: &mut [Colour]| {
        for (colour, pixel) in row.iter_mut().zip(&mut pixels) {
            *colour = pixel.iter().rev().fold(0, |colour, &byte| colour << 8 | Colour::from(byte));
        }
    };
    code(&mut coder, raster, bytes.len(), load, |_| Ok(()))?;
    coder.finish()
}

/// Fills `output` to its limit.
pub(crate) fn decode(stream: &[u8], output: &mut Output<'_>) -> Result<()> {
    let mut at = 0;
    let width = varint::read_at_most(stream, &mut at, output.room().min(MAX_WIDTH))?;
    let pixel_len = varint::read_at_most(stream, &mut at, MAX_PIXEL_LEN)?;
    if width == 0 || pixel_len == 0 {
        return Err(Error::corrupt(0, "a picture has no width"));
    }
    let mut coder = RangeDecoder::new(stream, at)?;
    let len = output.room();
    let store = |row: &[Colour]| {
        let bytes = output.claim(output.room().min(row.len() * pixel_len))?;
        for (pixel, colour) in bytes.chunks_mut(pixel_len).zip(row) {
            pixel.iter_mut().zip(colour.to_le_bytes()).for_each(|(slot, byte)| *slot = byte);
        }
        Ok(())
    };
    code(&mut coder, Raster { width, pixel_len }, len, |_| {}, store)?;
    check_spent(stream, coder.position())
}
