//! Binary records of one length as tables: finding that length, and the fields.

use alloc::vec::Vec;

use codec::cost::{self, BIT, log2};
use codec::cpu::accelerated;
use codec::memory::{collect, filled, push};

use super::cells::Cells;
use crate::{ByteOrder, Result};
use byte_filters::floats::Float;

pub(super) const MAX_RECORD_LEN: usize = 512;
/// The records that fields are found from.
const SAMPLE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Field {
    pub(super) width: u8,
    pub(super) order: ByteOrder,
}

impl Field {
    pub(super) fn float(self) -> Option<Float> {
        [Float::Single, Float::Double].into_iter().find(|float| float.width() == self.width.into())
    }
}

/// The least distance at which the bytes of `sample` are clearly more often equal than at others.
pub(super) fn find_record_len(sample: &[u8]) -> Option<usize> {
    /// The bytes that are compared at each distance.
    const COMPARED: usize = 2048;
    /// A shorter part of a record is more likely to be a field, such as a word with zeros at its top.
    const MIN_SHARING_LEN: usize = 9;

    let most = MAX_RECORD_LEN.min(sample.len() / 8);
    let first = &sample[..COMPARED.min(sample.len() - most)];
    let mut equal = [0u32; MAX_RECORD_LEN + 1];
    accelerated(
        #[inline(always)]
        || {
            for distance in 1..=most {
                equal[distance] = first
                    .iter()
                    .zip(&sample[distance..])
                    .map(|(a, b)| u16::from(a == b))
                    .sum::<u16>()
                    .into();
            }
        },
    );
    let usual = equal.iter().sum::<u32>() / most.max(1) as u32;
    let best = equal[2..].iter().copied().max()?;
    // A multiple of the length does as well as the length, and by chance a little better.
    let lead = best.saturating_sub(usual);
    let is_clear = lead >= first.len() as u32 / 16;
    let found =
        (2..=most).find(|&distance| equal[distance] >= best - lead / 8).filter(|_| is_clear)?;
    // Records that take turns, as those of a few sensors do, are alike at a whole round, and less so one by one.
    (MIN_SHARING_LEN..found)
        .find(|&len| found % len == 0 && equal[len] >= usual + lead / 2)
        .or(Some(found))
}

/// The price of `values` under their own frequencies, with that of spelling out each distinct one.
fn price_as_symbols(values: &mut [u64], width: usize) -> u64 {
    values.sort_unstable();
    let counts = values.chunk_by(u64::eq).map(|run| run.len() as u64);
    // A sample of few records overstates how much of a column is new.
    let spelling = if width == 1 { BIT } else { 6 * width as u32 * BIT };
    cost::of_counts(counts.clone()) + counts.count() as u64 * u64::from(spelling)
}

fn price_as_differences(values: impl Iterator<Item = i64> + Clone) -> u64 {
    const OVERHEAD: u32 = 3 * BIT / 2;

    let price = |(a, b): (i64, i64)| if a == b { BIT / 8 } else { log2(a.abs_diff(b)) + OVERHEAD };
    values.clone().zip(values.skip(1)).map(|pair| u64::from(price(pair))).sum()
}

/// A field at some offset of the record, and what it would cost in a sample.
struct Offer {
    start: usize,
    field: Field,
    price: u64,
}

/// Every field that the records of `bytes` could have, in order of their starts.
fn offers(bytes: &[u8], record_len: usize) -> Result<Vec<Offer>> {
    /// The sample is so many runs of neighbouring records.
    const RUNS: usize = 4;
    /// It is no more than this share of a short table, since each of its bytes is read some twenty times.
    const SHARE: usize = 64;

    let count = bytes.len() / record_len;
    let run_len = (count / SHARE).clamp(SAMPLE / 8, SAMPLE).min(count) / RUNS;
    let records = (0..RUNS).flat_map(|run| {
        bytes[run * (count / RUNS) * record_len..].chunks_exact(record_len).take(run_len)
    });
    let mut offers = Vec::new();
    for start in 0..record_len {
        for width in [1, 2, 3, 4, 8].into_iter().filter(|width| start + width <= record_len) {
            for order in ByteOrder::BOTH.into_iter().take(width) {
                let field = Field { width: width as u8, order };
                let mut values =
                    collect(records.clone().map(|record| order.read(&record[start..][..width])))?;
                let mut price = price_as_differences(values.iter().map(|&bits| field.signed(bits)));
                if let Some(float) = field.float()
                    && values.iter().all(|&bits| bits == 0 || float.split(bits).is_some())
                    && let Some(places) = float.common_places(values.iter().copied())
                {
                    price = price.min(price_as_differences(
                        values.iter().filter_map(|&bits| float.to_decimal(bits, places)),
                    ));
                }
                let price =
                    price.min(price_as_symbols(&mut values, width)) / values.len().max(1) as u64;
                push(&mut offers, Offer { start, field, price })?;
            }
        }
    }
    Ok(offers)
}

/// The cheapest way to cut a record into fields, as a shortest path, and its price. `bytes` must start with a whole record.
fn fields_from(bytes: &[u8], record_len: usize) -> Result<(u64, Vec<Field>)> {
    let offers = offers(bytes, record_len)?;
    // What each field costs in time and in learning. It rises until the table has few enough cells.
    let mut overhead = u64::from(BIT) / 2;
    loop {
        let mut best = filled((u64::MAX, offers[0].field), record_len + 1)?;
        best[0].0 = 0;
        for &Offer { start, field, price } in &offers {
            let arrival = (best[start].0 + price + overhead, field);
            let end = &mut best[start + usize::from(field.width)];
            *end = core::cmp::min_by_key(*end, arrival, |&(price, _)| price);
        }
        let ends = core::iter::successors(Some(record_len), |&end| {
            Some(end - usize::from(best[end].1.width)).filter(|&end| end > 0)
        });
        let mut fields = collect(ends.map(|end| best[end].1))?;
        if fields.len() <= record_len / 2 {
            fields.reverse();
            return Ok((best[record_len].0, fields));
        }
        overhead += overhead / 2;
    }
}

/// The bytes before the first whole record, and a record's fields.
pub(super) fn find_fields(bytes: &[u8], record_len: usize) -> Result<(usize, Vec<Field>)> {
    // The bytes may start inside a field. But a border far from there is likely to be a true one.
    let unshifted = fields_from(bytes, record_len)?;
    let borders = unshifted.1.iter().scan(0, |end, field| {
        *end += usize::from(field.width);
        Some(*end)
    });
    let lead = borders.take_while(|&end| end <= record_len.div_ceil(2)).last().unwrap_or(0);
    let shifted = (fields_from(&bytes[lead.min(bytes.len())..], record_len)?, lead);
    let ((_, fields), lead) =
        core::cmp::min_by_key((unshifted, 0), shifted, |((price, _), _)| *price);
    Ok((lead, fields))
}

impl Field {
    /// Its bits as a number. Those of a single byte are taken as unsigned.
    #[inline(always)]
    pub(super) fn signed(self, bits: u64) -> i64 {
        let spare = if self.width == 1 { 0 } else { u64::BITS - 8 * u32::from(self.width) };
        (bits << spare) as i64 >> spare
    }
}

pub(super) fn cells<'a>(
    bytes: &'a [u8],
    lead: usize,
    fields: &[Field],
) -> Result<Option<Cells<'a>>> {
    let mut cells = Cells::new(bytes, fields.len());
    let mut end = lead.min(bytes.len());
    if end > 0 {
        cells.push(end)?;
        cells.skip_to(0, end)?;
    }
    for field in fields.iter().cycle() {
        end += usize::from(field.width);
        if end > bytes.len() {
            break;
        }
        cells.push(end)?;
    }
    cells.finish()
}
