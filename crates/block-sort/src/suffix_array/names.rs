//! Sorting the LMS suffixes far enough to name them.
//!
//! Two suffixes may share a name once they are known to agree up to the next LMS suffix, which then decides their
//! order. A suffix becomes a 64-bit entry: a key of packed symbols, above its position. The leading bits choose a
//! bucket, each bucket is sorted by key, and a group of equal keys that has not reached the next LMS suffix is sorted
//! again by the symbols that follow.
//!
//! Zeros stand for what follows the text. That keeps the order, and makes no two LMS suffixes equal.

use codec::cpu::{accelerated, prefetch};
use codec::{memory, parallel::Threads};

use super::AHEAD;
use super::bitmap::Bitmap;
use super::text::{Symbol, Text};
use crate::Result;

/// Marks a suffix that has the name of the one before it.
pub(super) const SAME_NAME: u32 = 1 << 31;

/// The most bits that choose a bucket. With more, the buckets' cursors and their cache lines would outgrow the cache.
const MAX_RADIX_BITS: u32 = 16;
/// A short text gets fewer, so that the mean bucket has at least four entries.
const MEAN_BUCKET_BITS: u32 = 2;
/// The buckets are shared among threads in runs of about this many entries.
const JOB_LEN: usize = 1 << 16;

/// The low and high halves of a key and a position. LMS suffixes are never neighbours, so the suffix array has room
/// for two words each.
type Entry = [u32; 2];

const ENTRIES_IN_LINE: usize = 64 / size_of::<Entry>();

#[inline(always)]
fn join([low, high]: Entry) -> u64 {
    u64::from(high) << u32::BITS | u64::from(low)
}

#[inline(always)]
fn split(word: u64) -> Entry {
    [word as u32, (word >> u32::BITS) as u32]
}

/// What is known of a group's common prefix.
#[derive(Clone, Copy, Default)]
struct Prefix {
    len: usize,
    last: u64,
    has_fallen: bool,
}

#[derive(Clone, Copy)]
struct Sorter<'a, T> {
    text: &'a [T],
    symbol_bits: u32,
    position_bits: u32,
    /// The symbols in a key, after the first round.
    key_len: u32,
}

/// Leaves the `count` suffixes of `lms` at the start of `order`, in the order of their names.
pub(super) fn sort<T: Symbol>(
    text: Text<'_, T>,
    lms: &Bitmap,
    count: usize,
    order: &mut [u32],
    threads: Threads,
) -> Result<()> {
    let symbol_bits = text.symbol_bits();
    let position_bits = text.symbols.len().next_power_of_two().ilog2();
    let key_len = (u64::BITS - position_bits) / symbol_bits;
    let sorter = Sorter { text: text.symbols, symbol_bits, position_bits, key_len };
    let radix_bits = count.ilog2().saturating_sub(MEAN_BUCKET_BITS).clamp(1, MAX_RADIX_BITS);
    let first_len = (u64::BITS - position_bits + radix_bits).min(u64::BITS - 1) / symbol_bits;
    let key_bits = first_len * symbol_bits - radix_bits;

    let entries = &mut order.as_chunks_mut().0[..count];
    let mut ends = memory::filled(0, 1 << radix_bits)?;
    accelerated(
        #[inline(always)]
        || sorter.distribute(lms, first_len, key_bits, &mut ends, entries),
    );
    let mut jobs = memory::with_capacity(count / JOB_LEN + 1)?;
    let mut rest = &mut *entries;
    let mut first_bucket = 0;
    while !rest.is_empty() {
        let start = count - rest.len();
        let last_bucket = ends.partition_point(|&end| (end as usize) < count.min(start + JOB_LEN));
        let (part, after) = rest.split_at_mut(ends[last_bucket] as usize - start);
        jobs.push((first_bucket..=last_bucket, start, part));
        first_bucket = last_bucket + 1;
        rest = after;
    }
    threads.try_for_each(jobs.into_iter(), |(buckets, offset, part)| {
        let mut start = 0;
        for bucket in buckets {
            let end = ends[bucket] as usize - offset;
            if end > start {
                let lead = (bucket as u64) << key_bits;
                sorter.sort_group(&mut part[start..end], Prefix::default(), lead, first_len);
            }
            start = end;
        }
        Ok(())
    })?;
    for at in 0..count {
        order[at] = order[2 * at];
    }
    Ok(())
}

impl<T: Symbol> Sorter<'_, T> {
    /// A counting sort by the bits of the first `len` symbols that lie above `key_bits`.
    #[inline(always)]
    fn distribute(
        self,
        lms: &Bitmap,
        len: u32,
        key_bits: u32,
        cursors: &mut [u32],
        entries: &mut [Entry],
    ) {
        let packed = |at| T::pack(self.text, at, len, self.symbol_bits);
        lms.iter().for_each(|at| cursors[(packed(at) >> key_bits) as usize] += 1);
        let mut start = 0;
        for cursor in &mut *cursors {
            start += core::mem::replace(cursor, start);
        }
        lms.iter().for_each(|at| {
            let packed = packed(at);
            let cursor = &mut cursors[(packed >> key_bits) as usize];
            let key = packed & !(u64::MAX << key_bits);
            entries[*cursor as usize] = split(key << self.position_bits | at as u64);
            *cursor += 1;
            prefetch(entries, *cursor as usize + ENTRIES_IN_LINE);
        });
    }

    #[inline(always)]
    fn key(self, entry: Entry) -> u64 {
        join(entry) >> self.position_bits
    }

    #[inline(always)]
    fn position(self, [low, _]: Entry) -> u32 {
        low & !(u32::MAX << self.position_bits)
    }

    /// Sorts suffixes that share `prefix`, and leaves each as its position and [`SAME_NAME`]. Their keys, below the
    /// bits of `lead`, are their next `len` symbols.
    fn sort_group(self, mut group: &mut [Entry], mut prefix: Prefix, mut lead: u64, mut len: u32) {
        loop {
            sort_by_keys(group, self.position_bits);
            // A part that is most of the group waits for the next turn, which keeps the recursion shallow.
            let mut majority = None;
            let mut start = 0;
            while let Some(&first) = group.get(start) {
                let key = self.key(first);
                let equal =
                    group[start + 1..].iter().take_while(|&&entry| self.key(entry) == key).count();
                let part = start..start + 1 + equal;
                start = part.end;
                if equal == 0 {
                    group[part.start][0] = self.position(first);
                    continue;
                }
                match self.extend(prefix, lead | key, len) {
                    None => self.name_alike(&mut group[part]),
                    Some(longer) if 2 * part.len() > group.len() => majority = Some((part, longer)),
                    Some(longer) => {
                        self.load_keys(&mut group[part.clone()], longer.len);
                        self.sort_group(&mut group[part], longer, 0, self.key_len);
                    }
                }
            }
            let Some((part, longer)) = majority else { return };
            group = &mut group[part];
            prefix = longer;
            lead = 0;
            len = self.key_len;
            self.load_keys(group, prefix.len);
        }
    }

    /// `prefix` with `len` more symbols, or nothing if that shows where the next LMS suffix is: by a rise after a fall.
    #[inline(always)]
    fn extend(self, mut prefix: Prefix, packed: u64, len: u32) -> Option<Prefix> {
        let mut is_complete = false;
        for place in (0..len).rev() {
            let symbol = packed >> (place * self.symbol_bits) & !(u64::MAX << self.symbol_bits);
            is_complete |= prefix.has_fallen & (symbol > prefix.last);
            prefix.has_fallen |= symbol < prefix.last;
            prefix.last = symbol;
        }
        prefix.len += len as usize;
        (!is_complete).then_some(prefix)
    }

    #[inline(always)]
    fn name_alike(self, group: &mut [Entry]) {
        group.iter_mut().for_each(|entry| entry[0] = self.position(*entry) | SAME_NAME);
        group[0][0] &= !SAME_NAME;
    }

    #[inline(always)]
    fn load_keys(self, group: &mut [Entry], depth: usize) {
        for index in 0..group.len() {
            if let Some(&later) = group.get(index + AHEAD) {
                prefetch(self.text, self.position(later) as usize + depth);
            }
            let at = self.position(group[index]);
            let key = T::pack(self.text, at as usize + depth, self.key_len, self.symbol_bits);
            group[index] = split(key << self.position_bits | u64::from(at));
        }
    }
}

/// This is not generic over the symbols, so that a program has one copy of the sort.
fn sort_by_keys(group: &mut [Entry], position_bits: u32) {
    group.sort_unstable_by_key(|&entry| join(entry) >> position_bits);
}
