//! A JPEG file. Its contents are its marker segments, which may hold a thumbnail. Its record is the number of the effort, and then
//! its coefficients as the crate `rejpeg` codes them.

use alloc::{boxed::Box, string::String, vec::Vec};

use rejpeg::{Outline, Series};

use super::row::{Kind, Role, WRAPPER_MEMORY};
use super::wrapper::{Ending, Found, Rebuild, Recorder, Restorer, Setting, Unwrapped, Wrapper};
use crate::content::Hint;
use crate::detect::{find_signature, next_member};
use crate::framing::Link;
use crate::{Effort, Error, Output, Result};

pub(super) static KIND: Kind = Kind {
    number: 16,
    name: "JPEG",
    max_argument: Some(Link::MAX_ARGUMENT),
    memory: WRAPPER_MEMORY,
    golden: "photos",
    role: Role::Wrapper(Wrapper {
        find,
        max_percent: 100,
        unwrap,
        rebuild: Rebuild::InSeries {
            recorder: |setting| {
                let effort = EFFORTS[usize::from(setting.effort == Effort::Best)];
                Ok(Box::new(Side { setting, effort, series: None }))
            },
            restorer: |setting| Ok(Box::new(Side { setting, effort: EFFORTS[0], series: None })),
        },
        packed_from: Some(Effort::Fast),
    }),
};

/// In the order of their numbers in a record.
const EFFORTS: [rejpeg::Effort; 2] = [rejpeg::Effort::Normal, rejpeg::Effort::Best];
/// The coefficients of a progressive file may take so many bytes for each of its block's extent.
const MEMORY_PER_BYTE: usize = 8;

fn find(bytes: &[u8], hint: Hint, found: Found<'_>) -> Result<()> {
    let mut from = 0;
    while !hint.is_final()
        && let Some(start) = find_signature(bytes, from, &Outline::SIGNATURE)
    {
        from = found(start..bytes.len(), Hint::Unknown)?.unwrap_or(start + 1);
    }
    Ok(())
}

fn unwrap(bytes: &[u8], _: Hint, contents: &mut Output<'_>) -> Result<Option<Unwrapped>> {
    let outline = match Outline::of(bytes)? {
        // A file that was cut short would take in whatever follows it in an archive.
        Some(outline) if !outline.is_whole => {
            Outline::of(&bytes[..next_member(&bytes[..outline.len]).unwrap_or(outline.len)])?
        }
        outline => outline,
    };
    let Some(Outline { skeleton, len, is_whole, memory, .. }) = outline else { return Ok(None) };
    contents.extend(&skeleton)?;
    let ending = if !is_whole && len == bytes.len() { Ending::Unfinished } else { Ending::Whole };
    Ok(Some(Unwrapped {
        len,
        ending,
        extent: memory / MEMORY_PER_BYTE + 1,
        ..Unwrapped::default()
    }))
}

/// Either side of a series.
struct Side {
    setting: Setting,
    effort: rejpeg::Effort,
    /// A restorer learns the effort from the first record.
    series: Option<Series>,
}

impl Side {
    fn series(&mut self) -> Result<&mut Series> {
        let Setting { threads, extent, .. } = self.setting;
        let series = self.series.take().map_or_else(
            || Series::new(self.effort, threads, extent.saturating_mul(MEMORY_PER_BYTE)),
            Ok,
        )?;
        Ok(self.series.insert(series))
    }
}

impl Recorder for Side {
    fn record(&mut self, bytes: &[u8], record: &mut Vec<u8>) -> Result<Option<String>> {
        let outline = Outline::of(bytes)?.ok_or(Error::invalid_input(0, "this is no JPEG file"))?;
        *record = Output::collect(bytes.len(), |output| {
            output.push(self.effort as u8)?;
            self.series()?.encode(bytes, &outline, output)
        })?;
        Ok(None)
    }
}

impl Restorer for Side {
    fn wrap(&mut self, contents: &[u8], record: &[u8], output: &mut Output<'_>) -> Result<()> {
        let (&effort, record) = record.split_first().ok_or(Error::truncated(0))?;
        self.effort =
            *EFFORTS.get(usize::from(effort)).ok_or(Error::corrupt(0, "no such effort"))?;
        self.series()?.decode(contents, record, output)
    }
}
