//! Completing the records of opened wrappers. One that does not come back, or does not pay, is left as it is, so no input can
//! fail to compress.

use alloc::{boxed::Box, vec::Vec};

use codec::memory::{collect, push, refill};

use super::wrappers::Opened;
use crate::coders::general::General;
use crate::kinds::KINDS;
use crate::kinds::wrapper::{Rebuild, Recorder, Restorer, Setting};
use crate::{Codec, Error, Output, Result, Threads, framing};

/// A series is one thread's job on both sides, and ends once it has so many bytes.
const SERIES_LEN: usize = 2 << 20;

/// The two sides of a series, which have seen the same wrappers.
struct Series {
    recorder: Option<Box<dyn Recorder>>,
    restorer: Box<dyn Restorer>,
}

/// Whether the contents and the record together are likely to take less than the wrapper.
fn pays(opened: &Opened<'_>) -> Result<bool> {
    /// A record of less than one byte in so many always does. Contents gain more than that even from a strong writer.
    const NEGLIGIBLE: usize = 32;
    /// Short contents gain most from their neighbours, and pixels from their models, neither of which a trial shows. Their
    /// record may be one byte in so many.
    const TOLERABLE: usize = 3;
    /// Any others are tried on a sample of this length, which takes this percentage of its size as a part of the whole.
    const SAMPLE_LEN: usize = 64 << 10;
    const PERCENT_IN_PLACE: u64 = 92;

    let Opened { range, contents, unwrapped, .. } = opened;
    let record_len = unwrapped.record.len();
    if contents.len() + record_len < range.len() {
        return Ok(true);
    } else if record_len * NEGLIGIBLE <= range.len()
        || contents.len() < SAMPLE_LEN
        || unwrapped.hint.is_image()
    {
        return Ok(record_len * TOLERABLE <= range.len());
    }
    let sample = &contents[(contents.len() - SAMPLE_LEN) / 2..][..SAMPLE_LEN];
    let sample_size = General::Mix.codec(Threads::ONE).compress(sample)?.len() as u64;
    let size = sample_size * contents.len() as u64 / SAMPLE_LEN as u64 * PERCENT_IN_PLACE / 100;
    Ok(size + (record_len as u64) < range.len() as u64)
}

/// Completes the record of `opened`, and says whether it is to be kept.
fn complete(
    opened: &mut Opened<'_>,
    series: &mut Option<Series>,
    rebuilt: &mut Vec<u8>,
    setting: Setting,
) -> Result<bool> {
    opened.continues_series = series.as_ref().is_some_and(|series| series.recorder.is_some());
    let rebuild = &opened.wrapper.rebuild;
    let Series { recorder, restorer } = match series {
        Some(series) => series,
        None => {
            let recorder = match rebuild {
                Rebuild::Alone(_) => None,
                Rebuild::InSeries { recorder, .. } => Some(recorder(setting)?),
            };
            series.insert(Series { recorder, restorer: rebuild.restorer(setting)? })
        }
    };
    if let Some(recorder) = recorder {
        opened.details = recorder.record(&opened.bytes, &mut opened.unwrapped.record)?;
    }
    let fits =
        framing::max_inner_len(opened.kind, opened.unwrapped.len) >= Some(opened.contents.len());
    if !fits || opened.lead_len() > framing::MAX_LEAD || !pays(opened)? {
        return Ok(false);
    }
    refill(rebuilt, 0, opened.unwrapped.len)?;
    Output::fill_exactly(rebuilt, |output| {
        restorer.wrap(&opened.contents, &opened.unwrapped.record, output)
    })?;
    Ok(opened.bytes.starts_with(rebuilt))
}

/// Completes the records, and removes the wrappers that are not to be kept.
pub(super) fn complete_all(opened: &mut Vec<Opened<'_>>, setting: Setting) -> Result<()> {
    opened.retain(|opened| !opened.range.is_empty() && opened.unwrapped.extent <= setting.extent);
    let position = |opened: &Opened<'_>| KINDS.iter().position(|&kind| kind == opened.kind);
    let mut by_kind = collect(opened.iter_mut())?;
    by_kind.sort_unstable_by_key(|opened| (position(opened), opened.range.start));
    let mut jobs = Vec::new();
    let mut rest = &mut by_kind[..];
    while let Some(first) = rest.first() {
        let mut len = 0;
        let is_in_series = |next: &&&mut Opened<'_>| {
            let has_room = len < SERIES_LEN && next.kind == first.kind;
            len += next.contents.len().max(next.range.len());
            has_room
        };
        let count = rest.iter().take_while(is_in_series).count();
        push(&mut jobs, rest.split_off_mut(..count).unwrap_or_default())?;
    }
    let inner = setting.shared_by(jobs.len());
    setting.threads.try_for_each(jobs.into_iter(), |members| {
        let mut series = None;
        let mut rebuilt = Vec::new();
        for opened in members {
            match complete(opened, &mut series, &mut rebuilt, inner) {
                Ok(true) => {}
                Err(error @ Error::OutOfMemory { .. }) => return Err(error),
                Ok(false) | Err(_) => {
                    series = None;
                    opened.range.end = opened.range.start;
                }
            }
        }
        Ok(())
    })?;
    opened.retain(|opened| !opened.range.is_empty());
    Ok(())
}
