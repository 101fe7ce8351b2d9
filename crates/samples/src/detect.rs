//! Finding an array's layout from its bytes alone, which may start anywhere in it.
//!
//! Under the right type, byte order and alignment, a sample is close to the last one of its channel. So each
//! reading is priced by the logarithms of those differences, in a few windows. A row shows as a distance at which
//! the samples become alike again. What those measures cannot tell apart is settled by coding a little of the data.

use alloc::vec::Vec;

use codec::cost::{BIT, log2};
use codec::cpu::accelerated;
use codec::memory::collect;

use crate::part::size;
use crate::{ByteOrder, Layout, Result, Sample};

/// Fewer bytes say too little.
const MIN_LEN: usize = 1024;
const WINDOWS: usize = 6;
/// A shorter array is sampled in fewer places, so that finding its layout does not take longer than coding it.
const SHORT_LEN: usize = 48 << 10;
/// The bytes of a window in which readings are priced. Every width divides it.
const WINDOW_LEN: usize = 24 * 24;
/// The channels that are tried for every reading. More are found as rows are.
const FEW_CHANNELS: usize = 8;
/// What a byte may cost by its differences, for the data to be taken for samples at all. Noise costs 6.6 bits,
/// and the low bytes of floats nearly as much.
const MAX_PRICE: u32 = 15 * BIT / 2;

impl Layout {
    /// The layout under which `bytes` look most like an array of numbers, if they do at all.
    ///
    /// It looks at a bounded part of them, so take it for a guess: text has a layout too, and codes badly under it.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn detect(bytes: &[u8]) -> Result<Option<Self>> {
        if bytes.len() < MIN_LEN {
            return Ok(None);
        }
        let Some(reading) = best_reading(bytes) else { return Ok(None) };
        if !reading.sample.is_predictable() {
            return Ok(Some(reading));
        }
        let mut best = Trial::of(with_sign(reading, bytes), bytes)?;
        // A high byte with the next sample's low byte looks almost as smooth as with its own.
        if let Some(twin) = other_order(best.layout) {
            best = best.or(twin, bytes)?;
        }
        // Channels that are much alike pass for one.
        if best.layout.channels == 1 {
            best = best.or(Self { channels: 2, ..best.layout }, bytes)?;
        }
        Ok(Some(with_period(best.layout, bytes)?))
    }

    /// The samples of `bytes`, on a scale on which close values are close.
    fn values(self, bytes: &[u8]) -> impl Iterator<Item = i64> {
        let spare = u64::BITS - 8 * self.sample.width() as u32;
        bytes.chunks_exact(self.sample.width()).map(move |bytes| {
            let bits = self.order.read(bytes);
            match self.sample.float() {
                // The sign is left out, since it flips all too easily.
                Some(_) => (bits << spare << 1 >> 1 >> spare) as i64,
                None if !self.sample.is_predictable() => bits as i64,
                None => self.sample.centred(bits).into(),
            }
        })
    }

    /// Up to `len` bytes that start with a frame, at `share` of `shares` along the array.
    fn window(self, bytes: &[u8], share: usize, shares: usize, len: usize) -> &[u8] {
        let body = &bytes[self.lead..];
        let len = len.min(body.len()) / self.frame_len() * self.frame_len();
        &body[(body.len() - len) / shares * share / self.frame_len() * self.frame_len()..][..len]
    }
}

/// The cheapest type, byte order, alignment and small number of channels.
fn best_reading(bytes: &[u8]) -> Option<Layout> {
    let mut best = None;
    let mut least = MAX_PRICE;
    // A later reading must be clearly better, so the simpler ones come first.
    for sample in
        [Sample::I8, Sample::I16, Sample::I24, Sample::F32, Sample::I32, Sample::F64, Sample::I64]
    {
        for order in ByteOrder::BOTH.into_iter().take(sample.width()) {
            for lead in 0..sample.width() {
                let layout = Layout::new(sample, order).with_lead(lead);
                for (channels, price) in (1..).zip(prices(layout, bytes).into_iter().flatten()) {
                    if price + price / 64 < least {
                        least = price;
                        best = Some(Layout { channels, ..layout });
                    }
                }
            }
        }
    }
    best
}

/// The price of a byte under one channel, two, and so on; or `None` for floats of unlikely sizes.
fn prices(layout: Layout, bytes: &[u8]) -> Option<[u32; FEW_CHANNELS]> {
    /// A difference costs about this much more than its logarithm: its sign, and not knowing its size.
    const OVERHEAD: u32 = 2 * BIT;
    /// Real measurements lie within 2 to the power of plus or minus this.
    const MAX_EXPONENT: u32 = 48;
    /// What each bit of padding takes off a sample's price. Padding of whole bytes could as well be the top of the sample
    /// before, and this settles that tie.
    const PADDING_BONUS: u32 = BIT / 16;

    let zeros = layout.likely_padding(bytes);
    let overhead = OVERHEAD.saturating_sub(zeros * PADDING_BONUS);
    let width = layout.sample.width();
    let spare = u64::BITS - 8 * width as u32;
    let mut sums = [0; FEW_CHANNELS];
    let mut count = 0;
    let mut unlikely = 0;
    let mut likely = 0;
    let mut last_unlikely = 0;
    let mut values = [0; WINDOW_LEN];
    let windows = if bytes.len() < SHORT_LEN { WINDOWS / 2 } else { WINDOWS };
    for share in 0..windows {
        let window = layout.window(bytes, 2 * share + 1, 2 * windows, WINDOW_LEN);
        values.iter_mut().zip(layout.values(window)).for_each(|(slot, value)| *slot = value);
        let values = &values[..window.len() / width];
        if let Some(float) = layout.sample.float() {
            for &bits in values.iter().filter(|&&bits| bits != 0) {
                let size = float
                    .split(bits as u64)
                    .map(|parts| (parts.exponent + float.precision() as i32).unsigned_abs());
                if size.is_some_and(|size| size <= MAX_EXPONENT) {
                    likely += 1;
                } else {
                    // A mark for missing data counts once.
                    unlikely += u32::from(core::mem::replace(&mut last_unlikely, bits) != bits);
                }
            }
        }
        for run in values.array_windows::<{ FEW_CHANNELS + 1 }>() {
            count += 1;
            for (channels, sum) in (1..).zip(&mut sums) {
                // Differences wrap, so that it does not matter yet whether samples are signed.
                let difference =
                    run[FEW_CHANNELS].wrapping_sub(run[FEW_CHANNELS - channels]) << spare >> spare;
                *sum += log2((difference.unsigned_abs() >> zeros) + 1) + overhead;
            }
        }
    }
    // Floats that are even this plausible are seldom anything else, and gain in ways that differences miss.
    let discount =
        |price: u32| if layout.sample.float().is_some() { price - price / 8 } else { price };
    (layout.sample.float().is_none() || likely > 0 && unlikely <= likely / 8)
        .then(|| sums.map(|sum| discount(sum / (count * width as u32))))
}

/// The signed or the unsigned reading, whichever wraps less.
fn with_sign(signed: Layout, bytes: &[u8]) -> Layout {
    let sample = match signed.sample {
        Sample::I8 => Sample::U8,
        Sample::I16 => Sample::U16,
        Sample::I24 => Sample::U24,
        Sample::I32 => Sample::U32,
        _ => return signed,
    };
    let roughness = |layout: &Layout| -> u64 {
        let of_window = |share| {
            let window = layout.window(bytes, share, 8 * WINDOWS, WINDOW_LEN);
            let later = layout.values(window).skip(layout.channels);
            layout.values(window).zip(later).map(|(a, b)| a.abs_diff(b)).sum::<u64>()
        };
        (0..=8 * WINDOWS).map(of_window).sum()
    };
    core::cmp::min_by_key(Layout { sample, ..signed }, signed, roughness)
}

/// The reading in the other byte order whose high bytes are the same ones.
fn other_order(layout: Layout) -> Option<Layout> {
    let width = layout.sample.width();
    let (order, lead) = match layout.order {
        ByteOrder::Little => (ByteOrder::Big, layout.lead + width - 1),
        ByteOrder::Big => (ByteOrder::Little, layout.lead + 1),
    };
    (width > 1).then_some(Layout { order, lead: lead % width, ..layout })
}

/// A layout, and the size that it gives to a little of the data.
#[derive(Clone, Copy)]
struct Trial {
    layout: Layout,
    size: usize,
}

impl Trial {
    const PLACES: usize = 3;

    fn of(layout: Layout, bytes: &[u8]) -> Result<Self> {
        /// The bytes that are coded at each place: a small share of the array, within these bounds. Both hold whole
        /// frames of every few channels.
        const UNIT: usize = 2 * 840;
        const MAX_UNITS: usize = 8;

        let len = (bytes.len() / 128 / UNIT).clamp(1, MAX_UNITS) * UNIT;
        let places = if bytes.len() < SHORT_LEN { 1 } else { Self::PLACES };
        let size_at = |place| size(layout, layout.window(bytes, place, places + 1, len));
        Ok(Self { layout, size: (1..=places).map(size_at).sum::<Result<_>>()? })
    }

    /// The better of the two. Little-endian data is the commoner, so it wins a near tie.
    fn or(self, other: Layout, bytes: &[u8]) -> Result<Self> {
        let handicapped = |trial: &Self| {
            trial.size + if trial.layout.order == ByteOrder::Big { trial.size / 256 } else { 0 }
        };
        Ok(core::cmp::min_by_key(self, Self::of(other, bytes)?, handicapped))
    }
}

/// `layout` with rows or with many channels, if its frames repeat at some distance and that pays.
fn with_period(layout: Layout, bytes: &[u8]) -> Result<Layout> {
    /// The rows in a trial, and its fewest bytes.
    const TRIAL_ROWS: usize = 12;
    const MIN_TRIAL_LEN: usize = 16 << 10;
    /// There are up to four trials, so an array shorter than this gives each only a share of itself.
    const FULL_TRIALS_LEN: usize = 6 * MIN_TRIAL_LEN;
    const SHARE: usize = 12;

    let Some(period) = period(layout, bytes)? else { return Ok(layout) };
    let min_len = if bytes.len() < FULL_TRIALS_LEN { bytes.len() / SHARE } else { MIN_TRIAL_LEN };
    let len = (TRIAL_ROWS * period * layout.frame_len()).max(min_len);
    let mut best = (usize::MAX, layout);
    let samples = period * layout.channels;
    let grey =
        Layout { channels: 1, ..layout }.with_row_len(samples).ok().filter(|_| layout.channels > 1);
    for candidate in
        [Some(layout), layout.with_row_len(period).ok(), grey, layout.with_channels(samples).ok()]
            .into_iter()
            .flatten()
    {
        let size = size(candidate, candidate.window(bytes, 1, 2, len))?;
        // Wide images learn slowly, so a trial of a few rows is hard on them.
        let size = if candidate.row_len.is_some() && len > MIN_TRIAL_LEN {
            size - size / 32
        } else {
            size
        };
        best = core::cmp::min_by_key(best, (size, candidate), |&(size, _)| size);
    }
    Ok(best.1)
}

/// The distance in frames at which samples are most alike again, after having been unlike.
fn period(layout: Layout, bytes: &[u8]) -> Result<Option<usize>> {
    /// The longest row that is sought, in samples, and the fewest rows.
    const MAX_LAG: usize = 1 << 15;
    const MIN_ROWS: usize = 16;
    /// The samples that are compared at each place: at every distance, and at the few that are left.
    const COARSE_LEN: usize = 64;
    const FINE_LEN: usize = 1024;
    /// With few places, a slanting texture could pass for the rows.
    const PLACES: usize = 15;
    /// The best distance may be this many rows, or this many frames off, by chance.
    const SLACK: usize = 3;

    let channels = layout.channels;
    let max_period = (bytes.len() / layout.sample.width() / MIN_ROWS).min(MAX_LAG) / channels;
    let reach = (max_period + SLACK) * channels;
    let mut places: Vec<Vec<i32>> = Vec::new();
    for share in (1..=PLACES).step_by(if bytes.len() < SHORT_LEN { 2 } else { 1 }) {
        let window =
            layout.window(bytes, share, PLACES + 1, (reach + FINE_LEN) * layout.sample.width());
        // Sums of differences of 20 bits cannot overflow.
        let spare = (u64::BITS
            - layout
                .values(window)
                .fold(0, |used, value| used | value.unsigned_abs())
                .leading_zeros())
        .saturating_sub(19);
        places.push(collect(layout.values(window).map(|value| (value >> spare) as i32))?);
    }
    Ok(accelerated(
        #[inline(always)]
        || {
            let difference = |frames: usize, len: usize| -> u64 {
                let mut total = 0;
                for values in &places {
                    let pairs = values[..len.min(values.len().saturating_sub(reach))]
                        .iter()
                        .zip(&values[(frames * channels).min(values.len())..]);
                    total +=
                        u64::from(pairs.fold(0u32, |sum, (a, b)| sum.wrapping_add(a.abs_diff(*b))));
                }
                total
            };
            let mut worst = 0;
            let mut best = None;
            let mut least = u64::MAX;
            for frames in 1..=max_period {
                let total = difference(frames, COARSE_LEN);
                worst = worst.max(total);
                if total < least && total < worst - worst / 5 {
                    least = total;
                    best = Some(frames);
                }
            }
            let best = best?;
            let near =
                |rows: usize| (best / rows).saturating_sub(SLACK).max(2)..=best / rows + SLACK;
            // Each further row must earn its place.
            let handicapped = |&frames: &usize| {
                difference(frames, FINE_LEN) * (64 + (frames * SLACK / best) as u64)
            };
            (1..=SLACK)
                .rev()
                .flat_map(near)
                .filter(|&frames| frames == best || frames > 2 * SLACK)
                .min_by_key(handicapped)
        },
    ))
}
