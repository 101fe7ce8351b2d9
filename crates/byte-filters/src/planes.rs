//! Differences, in planes: a filter for sound and images that is cheap enough to go before the fastest coders.
//!
//! Each number becomes its difference from the one a frame before. The low bytes of all the differences then come first,
//! and the higher bytes after them, so that bytes with like statistics stand together.

use codec::cost::{self, BIT};
use codec::cpu::accelerated;

use crate::ByteOrder;

/// Added to each difference, so that a small one of either sign has zeros in its higher bytes.
const BIAS: u32 = 0x80;

/// A kind of frame, with the loops that are compiled for it.
struct Frame {
    width: usize,
    channels: usize,
    split: fn(&[u8], &mut [u8]),
    join: fn(&[u8], &mut [u8]),
}

impl Frame {
    const fn of<const WIDTH: usize, const CHANNELS: usize, const BIG_ENDIAN: bool>() -> Self {
        Self {
            width: WIDTH,
            channels: CHANNELS,
            split: split::<WIDTH, CHANNELS, BIG_ENDIAN>,
            join: join::<WIDTH, CHANNELS, BIG_ENDIAN>,
        }
    }

    const fn len(&self) -> usize {
        self.width * self.channels
    }
}

/// Streams record an index into this, so it only grows.
static FRAMES: [Frame; 12] = [
    Frame::of::<1, 1, false>(),
    Frame::of::<1, 3, false>(),
    Frame::of::<1, 4, false>(),
    Frame::of::<2, 1, false>(),
    Frame::of::<2, 2, false>(),
    Frame::of::<2, 1, true>(),
    Frame::of::<2, 2, true>(),
    Frame::of::<2, 3, true>(),
    Frame::of::<3, 1, false>(),
    Frame::of::<3, 2, false>(),
    Frame::of::<4, 1, false>(),
    Frame::of::<4, 2, false>(),
];

/// A layout: frames of one to four numbers, each of one to four bytes, after a few bytes that belong to no frame.
///
/// ```
/// use byte_filters::planes::Planes;
///
/// let ramp: Vec<u8> = (0..10_000u16).flat_map(|step| (step * 3).to_le_bytes()).collect();
/// let (planes, _) = Planes::suggest(&ramp).expect("it is smooth");
/// let mut differences = vec![0; ramp.len()];
/// planes.split(&ramp, &mut differences);
/// assert!(differences[10..9_990].iter().all(|&byte| byte == 0x83));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Planes {
    frame: u8,
    lead: u8,
}

impl Planes {
    const LEAD_BITS: u32 = 2;

    /// The layout as a stream records it.
    pub const fn to_byte(self) -> u8 {
        self.frame << Self::LEAD_BITS | self.lead
    }

    /// The layout that `byte` records, if any.
    pub fn from_byte(byte: u8) -> Option<Self> {
        let planes = Self { frame: byte >> Self::LEAD_BITS, lead: byte % (1 << Self::LEAD_BITS) };
        FRAMES
            .get(usize::from(planes.frame))
            .filter(|frame| usize::from(planes.lead) < frame.width)
            .map(|_| planes)
    }

    /// The layout that suits a sample of `bytes` best, and the size to expect from it, unless it is no better than the
    /// bytes as they are. It takes some microseconds, however long they are.
    pub fn suggest(bytes: &[u8]) -> Option<(Self, usize)> {
        /// A multiple of every frame's length.
        const SAMPLE_LEN: usize = 24 * 24;
        const MIN_LEN: usize = 8 << 10;

        if bytes.len() < MIN_LEN {
            return None;
        }
        let starts = [1, 3].map(|quarters| bytes.len() / 4 * quarters / SAMPLE_LEN * SAMPLE_LEN);
        let price = |planes: Self| {
            let mut differences = [0; SAMPLE_LEN];
            let frame = planes.frame();
            let of_sample = |&start: &usize| {
                (frame.split)(
                    &bytes[start + usize::from(planes.lead)..][..SAMPLE_LEN],
                    &mut differences,
                );
                let (low, high) = differences.split_at(SAMPLE_LEN / frame.width);
                spread(low, BIAS as u8)
                    + high.chunks(low.len()).map(|plane| spread(plane, 0)).sum::<u64>()
            };
            starts.iter().map(of_sample).sum::<u64>()
        };
        let layouts = (0..(FRAMES.len() as u8) << Self::LEAD_BITS).filter_map(Self::from_byte);
        let (price, planes) =
            layouts.map(|planes| (price(planes), planes)).min_by_key(|&(price, _)| price)?;
        let sampled = (starts.len() * SAMPLE_LEN) as u64;
        let plain: u64 = starts
            .iter()
            .map(|&start| cost::of_counts(codec::histogram(&bytes[start..][..SAMPLE_LEN])))
            .sum::<u64>();
        (price < plain).then(|| {
            (planes, (bytes.len() as u64 * (price / u64::from(BIT)) / (8 * sampled)) as usize)
        })
    }

    fn frame(self) -> &'static Frame {
        &FRAMES[usize::from(self.frame)]
    }

    /// Writes the planes of `plain`, as far as both slices go. Bytes before and after the frames stay as they are.
    pub fn split(self, plain: &[u8], planes: &mut [u8]) {
        self.convert(self.frame().split, plain, planes);
    }

    /// Undoes [`split`](Self::split).
    pub fn join(self, planes: &[u8], plain: &mut [u8]) {
        self.convert(self.frame().join, planes, plain);
    }

    fn convert(self, of_frames: fn(&[u8], &mut [u8]), from: &[u8], to: &mut [u8]) {
        let len = from.len().min(to.len());
        let start = len.min(self.lead.into());
        let end = len - (len - start) % self.frame().len();
        to[..start].copy_from_slice(&from[..start]);
        to[end..len].copy_from_slice(&from[end..len]);
        if start < end {
            of_frames(&from[start..end], &mut to[start..end]);
        }
    }
}

/// About what a plane costs, from its mean distance to `centre`, as if it fell off exponentially from there.
fn spread(plane: &[u8], centre: u8) -> u64 {
    let sum: u32 =
        plane.iter().map(|byte| u32::from((byte.wrapping_sub(centre) as i8).unsigned_abs())).sum();
    // The entropy of such a distribution is log₂ (2e times the mean), and tends to 0 with it.
    let len = plane.len() as u64;
    len * u64::from(cost::of_share(len, len + u64::from(sum) * 11 / 2).min(8 * BIT))
}

const fn order(is_big_endian: bool) -> ByteOrder {
    if is_big_endian { ByteOrder::Big } else { ByteOrder::Little }
}

/// The colours of a pixel change together, so each but the first is taken relative to the one before.
const fn is_colour(width: usize, channels: usize) -> bool {
    width == 1 && channels >= 3
}

fn split<const WIDTH: usize, const CHANNELS: usize, const BIG_ENDIAN: bool>(
    plain: &[u8],
    planes: &mut [u8],
) {
    let numbers = plain.as_chunks::<WIDTH>().0;
    let read = |number: &[u8; WIDTH]| order(BIG_ENDIAN).read(number) as u32;
    accelerated(
        #[inline(always)]
        || {
            for (place, plane) in planes.chunks_exact_mut(numbers.len()).enumerate() {
                let byte = |difference: u32| (difference.wrapping_add(BIAS) >> (8 * place)) as u8;
                let (first, rest) = plane.split_at_mut(CHANNELS);
                first.iter_mut().zip(numbers).for_each(|(slot, number)| *slot = byte(read(number)));
                for ((slot, number), earlier) in
                    rest.iter_mut().zip(&numbers[CHANNELS..]).zip(numbers)
                {
                    *slot = byte(read(number).wrapping_sub(read(earlier)));
                }
            }
            if is_colour(WIDTH, CHANNELS) {
                for pixel in planes.as_chunks_mut::<CHANNELS>().0 {
                    (1..COLOURS).rev().for_each(|colour| {
                        pixel[colour] = pixel[colour].wrapping_sub(pixel[colour - 1]) ^ BIAS as u8;
                    });
                }
            }
        },
    );
}

/// A fourth channel is opacity.
const COLOURS: usize = 3;

fn join<const WIDTH: usize, const CHANNELS: usize, const BIG_ENDIAN: bool>(
    planes: &[u8],
    plain: &mut [u8],
) {
    /// Only the sums must be made one by one. The differences are first put together in vectors, so many frames at once.
    const BATCH: usize = 256;

    let frames = plain.as_chunks_mut::<WIDTH>().0.as_chunks_mut::<CHANNELS>().0;
    let planes: [_; WIDTH] = core::array::from_fn(|place| {
        &planes.as_chunks::<CHANNELS>().0[place * frames.len()..][..frames.len()]
    });
    let mut latest = [0u32; CHANNELS];
    let mut differences = [[0u32; CHANNELS]; BATCH];
    accelerated(
        #[inline(always)]
        || {
            for (start, frames) in (0..).step_by(BATCH).zip(frames.chunks_mut(BATCH)) {
                let differences = &mut differences[..frames.len()];
                let flat = differences.as_flattened_mut();
                let parts = planes.map(|plane| &plane[start..].as_flattened()[..flat.len()]);
                for (index, difference) in flat.iter_mut().enumerate() {
                    *difference = (0..WIDTH).fold(BIAS.wrapping_neg(), |sum, place| {
                        sum.wrapping_add(u32::from(parts[place][index]) << (8 * place))
                    });
                }
                for (frame, differences) in frames.iter_mut().zip(differences) {
                    if is_colour(WIDTH, CHANNELS) {
                        (1..COLOURS).for_each(|colour| {
                            differences[colour] =
                                differences[colour].wrapping_add(differences[colour - 1]);
                        });
                    }
                    for channel in 0..CHANNELS {
                        latest[channel] = latest[channel].wrapping_add(differences[channel]);
                        let bytes = if BIG_ENDIAN {
                            (latest[channel] << (32 - 8 * WIDTH)).to_be_bytes()
                        } else {
                            latest[channel].to_le_bytes()
                        };
                        frame[channel].copy_from_slice(&bytes[..WIDTH]);
                    }
                }
            }
        },
    );
}
