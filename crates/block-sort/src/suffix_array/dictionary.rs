//! Naming the LMS suffixes of a text of bytes through a hash table.
//!
//! An *LMS substring* runs from one LMS suffix to the next, both ends included. Prose, markup and tables have few
//! different ones. So one pass in the text's order can number them, and only the different ones need sorting. Where they
//! turn out to be many, this gives up early.

use core::cmp::Ordering;

use super::bitmap::Bitmap;
use super::text::Symbol;

/// The most different substrings. Their table then still fits a large L2 cache.
const MAX_WORDS: usize = 1 << 18;
/// It gives up if, after [`FIRST_WORDS`], new substrings are over this share of all so far, or come fast enough to fill
/// the table twice.
const NEW_SHARE: usize = 6;
const FIRST_WORDS: usize = 1 << 14;
/// It also gives up after so many collisions for each substring, which keeps the time linear.
const COLLISIONS: usize = 2;
const KEY_LEN: usize = size_of::<u64>();

/// A different substring: the halves of its key, where it first occurs, and its length. Once they are sorted, the
/// last is its number.
type Word = [u32; 4];

/// The first bytes, with the first highest. Ones follow a shorter substring, since its end is S where a longer one has L.
#[inline(always)]
fn key_of(text: &[u8], start: usize, len: usize) -> u64 {
    u8::pack(text, start, KEY_LEN as u32, u8::BITS) | u64::MAX >> 1 >> (8 * len.min(KEY_LEN) - 1)
}

#[inline(always)]
fn key(&[low, high, ..]: &Word) -> u64 {
    u64::from(high) << u32::BITS | u64::from(low)
}

#[inline(always)]
fn spread(word: u64) -> u64 {
    (word ^ word >> u32::BITS).wrapping_mul(codec::hashing::MULTIPLIER_64)
}

struct Dictionary<'a> {
    text: &'a [u8],
    /// A word's number plus one, or 0.
    slots: &'a mut [u32],
    words: &'a mut [Word],
    len: usize,
    new_share: usize,
    collisions_left: usize,
}

impl Dictionary<'_> {
    /// The number of a substring, which is the `index`th in the text.
    #[inline(always)]
    fn number(&mut self, start: usize, len: usize, index: usize) -> Option<u32> {
        let own_key = key_of(self.text, start, len);
        let mut hash = spread(own_key);
        for at in (KEY_LEN..len).step_by(KEY_LEN) {
            hash = spread(hash ^ key_of(self.text, start + at, len - at));
        }
        let mut slot = (hash >> u32::BITS) as usize;
        loop {
            slot &= self.slots.len() - 1;
            let Some(number) = self.slots[slot].checked_sub(1) else { break };
            let word @ [.., other, other_len] = &self.words[number as usize];
            if (key(word) == own_key) & (*other_len as usize == len)
                && (len <= KEY_LEN
                    || self.text[start..][..len] == self.text[*other as usize..][..len])
            {
                return Some(number);
            }
            self.collisions_left = self.collisions_left.checked_sub(len.div_ceil(KEY_LEN))?;
            slot += 1;
        }
        if self.len > FIRST_WORDS + index / self.new_share {
            return None;
        }
        self.slots[slot] = self.len as u32 + 1;
        self.add(own_key, start, len)
    }

    #[inline(always)]
    fn add(&mut self, key: u64, start: usize, len: usize) -> Option<u32> {
        *self.words.get_mut(self.len)? =
            [key as u32, (key >> u32::BITS) as u32, start as u32, len as u32];
        self.len += 1;
        Some(self.len as u32 - 1)
    }
}

/// Leaves the names of the `count` suffixes of `lms`, in the text's order, at the end of `order`, and returns how many
/// differ.
#[inline(always)]
pub(super) fn name(text: &[u8], lms: &Bitmap, count: usize, order: &mut [u32]) -> Option<usize> {
    let (free, names) = order.split_at_mut(order.len() - count);
    // A word takes four entries, and two slots.
    let capacity = 1 << (free.len() / 6).min(MAX_WORDS).checked_ilog2()?;
    let (slots, words) = free.split_at_mut(2 * capacity);
    slots.fill(0);
    let words = &mut words.as_chunks_mut().0[..capacity];
    let new_share = NEW_SHARE.max(count / (2 * capacity));
    let mut dictionary =
        Dictionary { text, slots, words, len: 0, new_share, collisions_left: COLLISIONS * count };

    let mut starts = lms.iter();
    let mut start = starts.next()?;
    for (index, (name, next)) in names.iter_mut().zip(starts).enumerate() {
        *name = dictionary.number(start, next + 1 - start, index)?;
        start = next;
    }
    // The last substring runs into the end of the text, which sorts below everything, and so it equals no other.
    names[count - 1] = dictionary.add(
        u8::pack(text, start, KEY_LEN as u32, u8::BITS),
        start,
        text.len() - start,
    )?;

    let Dictionary { slots, words, len, .. } = dictionary;
    let (lens, ranks) = slots.split_at_mut(capacity);
    let words = &mut words[..len];
    for (number, [.., len]) in (0..).zip(&mut *words) {
        lens[number as usize] = core::mem::replace(len, number);
    }
    let substring = |&[.., start, number]: &Word| {
        (&text[start as usize..][..lens[number as usize] as usize], number as usize == len - 1)
    };
    words.sort_unstable_by_key(key);
    for alike in words.chunk_by_mut(|a, b| key(a) == key(b)) {
        alike.sort_unstable_by(|a, b| compare(substring(a), substring(b)));
    }
    (0..).zip(words).for_each(|(rank, &mut [.., number])| ranks[number as usize] = rank);
    names.iter_mut().for_each(|name| *name = ranks[*name as usize]);
    Some(len)
}

/// The order of two substrings, each with whether it is the last.
fn compare((a, a_is_last): (&[u8], bool), (b, b_is_last): (&[u8], bool)) -> Ordering {
    let common = a.len().min(b.len());
    let after = |bytes: &[u8], is_last| match bytes.get(common) {
        None if is_last => -1,
        None => 1,
        Some(_) => 0,
    };
    a[..common].cmp(&b[..common]).then(after(a, a_is_last).cmp(&after(b, b_is_last)))
}
