//! Finding UTF-16 with no byte-order mark to go by, at any offset.
//!
//! Text in every script has some ASCII, if only its line ends, and no control characters. A short probe now and then looks
//! for that in both byte orders and at both parities. From a hit, the text is followed in both directions.

use alloc::vec::Vec;
use core::ops::Range;

use byte_filters::ByteOrder;
use codec::memory::push;

use super::transcode::{self, UNIT_LEN, unit};
use crate::content::{Counts, Hint};
use crate::kinds::wrapper::Found;
use crate::{Output, Result};

const INTERVAL: usize = 1 << 10;
const PROBE_LEN: usize = 256;
/// Shorter text saves less than its regions cost.
const MIN_LEN: usize = 512;
const BYTE_ORDER_MARK: u16 = 0xFEFF;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    /// White space or a comma.
    Separator,
    /// Any other printable ASCII.
    Ascii,
    Letter,
    /// A control character, or one that is not for general use.
    Unlikely,
}

impl Unit {
    #[inline(always)]
    fn of(unit: u16) -> Self {
        match unit {
            0x09 | 0x0A | 0x0D | 0x20 | 0x2C => Self::Separator,
            0x21..0x7F => Self::Ascii,
            ..0xA0 | 0xE000..0xF900 | 0xFFFE.. => Self::Unlikely,
            _ => Self::Letter,
        }
    }
}

fn units(bytes: &[u8], order: ByteOrder) -> impl DoubleEndedIterator<Item = u16> + Clone {
    bytes.as_chunks().0.iter().map(move |&bytes| unit(bytes, order))
}

/// How much `bytes` look like text in this order.
///
/// ASCII reads the same in the other order from one byte later. Any other letter then gives its high byte to a neighbour,
/// which loses separators, and makes control characters and letters of many more kinds.
fn score(bytes: &[u8], order: ByteOrder) -> isize {
    /// A control character says more than a separator does.
    const UNLIKELY_WEIGHT: isize = 4;

    let mut seen = [0u64; (1 << u16::BITS) / u64::BITS as usize];
    let mut score = 0;
    for unit in units(bytes, order) {
        score += match Unit::of(unit) {
            Unit::Separator => 1,
            Unit::Ascii => 0,
            Unit::Unlikely => -UNLIKELY_WEIGHT,
            Unit::Letter => {
                let word = &mut seen[usize::from(unit) / u64::BITS as usize];
                let bit = 1 << (u32::from(unit) % u64::BITS);
                -isize::from(core::mem::replace(word, *word | bit) & bit == 0)
            }
        };
    }
    score
}

/// A way to read the bytes as units.
#[derive(Clone, Copy)]
struct Reading {
    /// Where some unit starts.
    anchor: usize,
    order: ByteOrder,
}

impl Reading {
    /// The reading in the other order that has the same high bytes.
    fn twin(self) -> Self {
        let order = if self.order == ByteOrder::Big { ByteOrder::Little } else { ByteOrder::Big };
        Self { anchor: self.anchor + 1, order }
    }

    /// The whole units of `range`.
    fn within(self, range: Range<usize>) -> Range<usize> {
        let start = range.start + (range.start ^ self.anchor) % UNIT_LEN;
        start..start + range.end.saturating_sub(start) / UNIT_LEN * UNIT_LEN
    }

    /// The text around the anchor, from `floor` on.
    fn extent(self, bytes: &[u8], floor: usize) -> Range<usize> {
        let before = self.within(floor..self.anchor);
        let start = self.anchor - UNIT_LEN * run_len(units(&bytes[before], self.order).rev());
        start..self.anchor + UNIT_LEN * run_len(units(&bytes[self.anchor..], self.order))
    }
}

/// How many of `units` are text. It ends with ASCII or a mark, since any two bytes of other text would pass for a letter.
fn run_len(units: impl Iterator<Item = u16>) -> usize {
    /// An unlikely unit is forgiven after so many others, and a few in a row end the text.
    const PENALTY: usize = 16;
    const MAX_PENALTY: usize = 4 * PENALTY;
    /// The longest paragraph with no ASCII in it.
    const MAX_LETTERS: usize = 2048;
    /// Other data may pass for text for a short way, but does not spell this much ASCII in a row. If it follows, the text ends
    /// with its last such run, unless that is too far back.
    const SURE_RUN: usize = 8;
    const MAX_DOUBTFUL: usize = 256;

    let mut len = 0;
    let mut sure_len = 0;
    let mut ascii_run = 0;
    let mut penalty = 0;
    for (index, unit) in units.enumerate() {
        let class = Unit::of(unit);
        penalty = if class == Unit::Unlikely { penalty + PENALTY } else { penalty.max(1) - 1 };
        if penalty > MAX_PENALTY || index - len > MAX_LETTERS {
            return if sure_len > 0 && len - sure_len <= MAX_DOUBTFUL { sure_len } else { len };
        }
        let is_ascii = matches!(class, Unit::Separator | Unit::Ascii) || unit == BYTE_ORDER_MARK;
        ascii_run = if is_ascii { ascii_run + 1 } else { 0 };
        if ascii_run >= SURE_RUN {
            sure_len = index + 1;
        }
        if ascii_run >= SURE_RUN || (is_ascii && penalty == 0) {
            len = index + 1;
        }
    }
    len
}

/// The best reading under which the probe at `at` is text, if there is one.
fn probe(bytes: &[u8], at: usize) -> Option<Reading> {
    let window = |anchor: usize| &bytes[anchor..][..PROBE_LEN];
    if !window(at).contains(&0) {
        return None;
    }
    let is_text = |reading: &Reading| {
        let mut classes = units(window(reading.anchor), reading.order).map(Unit::of);
        classes.clone().all(|class| class != Unit::Unlikely)
            && classes.any(|class| class == Unit::Separator)
    };
    let readings = [at, at + 1]
        .into_iter()
        .flat_map(|anchor| ByteOrder::BOTH.map(|order| Reading { anchor, order }));
    readings.filter(is_text).min_by_key(|reading| -score(window(reading.anchor), reading.order))
}

/// Whether the middle of `text` is text in UTF-8 too. An array of small 16-bit numbers is not.
fn is_text(text: &[u8], order: ByteOrder) -> Result<bool> {
    const SAMPLE_LEN: usize = 4 << 10;

    let start = text.len().saturating_sub(SAMPLE_LEN) / 2 / UNIT_LEN * UNIT_LEN;
    let sample = &text[start..][..text.len().min(SAMPLE_LEN)];
    let contents = Output::collect(usize::MAX, |output| transcode::to_utf8(sample, order, output))?;
    Ok(Counts::of(&contents).is_text(&contents))
}

/// Whether `text` has as many separators as text has. Quiet sound has a few, and can go a short way with no control character.
fn has_separators(text: &[u8], order: ByteOrder) -> bool {
    /// Text that is shorter than this, and has no mark, must have words or fields. Longer text need only have paragraphs.
    const SHORT_LEN: usize = 16 << 10;
    const MAX_WORD: usize = 32;
    const MAX_PARAGRAPH: usize = 512;

    let has_mark = units(text, order).next() == Some(BYTE_ORDER_MARK);
    let spacing = if text.len() < SHORT_LEN && !has_mark { MAX_WORD } else { MAX_PARAGRAPH };
    let mut separators = units(text, order).filter(|&unit| Unit::of(unit) == Unit::Separator);
    separators.nth(text.len() / UNIT_LEN / spacing).is_some()
}

pub(super) fn find(bytes: &[u8], hint: Hint, found: Found<'_>) -> Result<()> {
    /// Opening text cuts the data around it in two. That pays if it is so long, or if text is one byte in so many.
    const LONG: usize = 256 << 10;
    const MAX_SPACING: usize = 8;

    let mut texts = Vec::new();
    let mut floor = 0;
    let mut at = 0;
    while hint != Hint::Text && at + PROBE_LEN + UNIT_LEN <= bytes.len() {
        let Some(mut reading) = probe(bytes, at) else {
            at += INTERVAL;
            continue;
        };
        let mut range = reading.extent(bytes, floor);
        // The probe may have seen only ASCII, which cannot tell the reading from its twin.
        let twin = reading.twin();
        let around = range.start.saturating_sub(1).max(floor)..bytes.len().min(range.end + 1);
        let has_mark = |reading: Reading| {
            units(&bytes[reading.within(around.clone())], reading.order).next()
                == Some(BYTE_ORDER_MARK)
        };
        if !has_mark(reading)
            && score(&bytes[twin.within(around.clone())], twin.order)
                > score(&bytes[range.clone()], reading.order)
        {
            reading = twin;
            let further = twin.extent(bytes, floor);
            let known = twin.within(range);
            range = further.start.min(known.start)..further.end.max(known.end);
        }
        // What has been walked is not probed again, which keeps the time linear.
        floor = range.end.max(at);
        at = floor.max(at + INTERVAL);
        let text = &bytes[range.clone()];
        if text.len() >= MIN_LEN
            && has_separators(text, reading.order)
            && is_text(text, reading.order)?
        {
            push(&mut texts, (range, reading.order))?;
        }
    }
    let is_common =
        texts.iter().map(|(range, _)| range.len()).sum::<usize>() >= bytes.len() / MAX_SPACING;
    texts.retain(|(range, _)| is_common || range.len() >= LONG);
    texts.into_iter().try_for_each(|(range, order)| found(range, Hint::Utf16(order)).map(drop))
}
