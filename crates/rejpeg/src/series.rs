//! Files that are coded one after another, by a model that keeps what it has learnt.

use alloc::vec::Vec;

use codec::memory::{collect, try_collect};
use mixing::{BitEncoder, RangeDecoder, RangeEncoder};

use crate::file::{Frame, Headers, Outline};
use crate::model::Model;
use crate::record::{MISFIT, Notes};
use crate::{Effort, Output, Result, Threads, progressive, sequential};

/// An image is cut into at most so many parts, for as many threads.
pub(crate) const MAX_PARTS: usize = 8;

/// The parts for entropy-coded data of `len` bytes. Each must learn on its own, which costs a few kilobytes.
pub(crate) fn part_count(len: usize) -> usize {
    /// From each of these lengths on, the count doubles.
    const STEPS: [usize; 3] = [400 << 10, 4 << 20, 16 << 20];

    1 << STEPS.iter().filter(|&&step| len >= step).count()
}

pub(crate) fn encode_stream(
    code: impl FnOnce(&mut BitEncoder<'_, '_>) -> Result<()>,
) -> Result<Vec<u8>> {
    Output::collect(usize::MAX, |output| {
        let mut coder = BitEncoder::new(RangeEncoder::default(), output);
        code(&mut coder).and_then(|()| coder.finish())
    })
}

pub(crate) fn decode_stream(
    stream: &[u8],
    code: impl FnOnce(&mut RangeDecoder<'_>) -> Result<()>,
) -> Result<()> {
    let mut coder = RangeDecoder::new(stream, 0)?;
    code(&mut coder)?;
    if coder.position() == stream.len() { Ok(()) } else { Err(MISFIT) }
}

/// One side of a series. The other side must see the same files in the same order.
#[derive(Clone, Debug)]
pub struct Series {
    model: Model,
    threads: Threads,
    /// The most that [`Outline::memory`] may be.
    max_memory: usize,
}

impl Series {
    /// One that has seen nothing.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn new(effort: Effort, threads: Threads, max_memory: usize) -> Result<Self> {
        Ok(Self { model: Model::new(effort)?, threads, max_memory })
    }

    pub(crate) fn threads(&self) -> Threads {
        self.threads
    }

    /// Does `work` on each of `parts`, with a copy of the model. What the first learns is kept.
    pub(crate) fn share<T: Send>(
        &mut self,
        parts: &mut [T],
        work: impl Fn(&mut Model, &mut T) -> Result<()> + Sync,
    ) -> Result<()> {
        let mut copies = try_collect(parts.iter().skip(1).map(|_| self.model.try_clone()))?;
        let jobs = collect([&mut self.model].into_iter().chain(&mut copies).zip(parts))?;
        self.threads.try_for_each(jobs.into_iter(), |(model, part)| work(model, part))
    }

    /// Appends the record of `file`: all that it has beyond the skeleton of its `outline`. The caller must check that it comes back.
    ///
    /// # Errors
    /// [`Error::Corrupt`](crate::Error::Corrupt) if it needs too much memory or has another outline, and those of `output`.
    pub fn encode(
        &mut self,
        file: &[u8],
        outline: &Outline,
        output: &mut Output<'_>,
    ) -> Result<()> {
        if outline.memory > self.max_memory {
            return Err(MISFIT);
        }
        let mut headers = Headers::new(&outline.skeleton);
        let mut scans = Vec::new();
        for range in &outline.data {
            let data = file.get(range.clone()).ok_or(MISFIT)?;
            match headers.next_scan().ok_or(MISFIT)? {
                scan if is_progressive(headers.frame()) => scans.push((scan, data)),
                Some(scan) => {
                    sequential::encode(self, &scan, &headers.shape_of(&scan), data, output)?;
                }
                None => Notes::raw(data).write(output)?,
            }
        }
        match headers.shape().filter(|_| !scans.is_empty()) {
            Some(shape) => progressive::encode(self, &shape, &scans, output),
            None => Ok(()),
        }
    }

    /// Appends the file that has this `skeleton` and this `record`.
    ///
    /// # Errors
    /// [`Error::Corrupt`](crate::Error::Corrupt) or [`Error::Truncated`](crate::Error::Truncated) if they do not belong together,
    /// and those of `output`.
    pub fn decode(
        &mut self,
        skeleton: &[u8],
        record: &[u8],
        output: &mut Output<'_>,
    ) -> Result<()> {
        let mut headers = Headers::new(skeleton);
        let mut at = 0;
        let mut written = 0;
        let mut scans = Vec::new();
        let mut ends = Vec::new();
        for _ in 0..crate::file::MAX_SCANS {
            let Some(scan) = headers.next_scan() else { break };
            if headers.memory() > self.max_memory {
                return Err(MISFIT);
            }
            let notes = Notes::read(record, &mut at, scan.as_ref())?;
            if is_progressive(headers.frame()) {
                scans.push((scan, notes));
                ends.push(headers.at);
                continue;
            }
            output.extend(&skeleton[core::mem::replace(&mut written, headers.at)..headers.at])?;
            if let Some(scan) = scan.filter(|_| notes.mcus > 0) {
                sequential::decode(
                    self,
                    &scan,
                    &headers.shape_of(&scan),
                    &notes,
                    record,
                    &mut at,
                    output,
                )?;
            }
            output.extend(notes.rest)?;
        }
        if let Some(shape) = headers.shape().filter(|_| !scans.is_empty()) {
            let data = progressive::decode(self, &shape, &scans, record, &mut at, output.room())?;
            for (((_, notes), end), data) in scans.iter().zip(ends).zip(data) {
                let segments = &skeleton[core::mem::replace(&mut written, end)..end];
                [segments, &data, notes.rest]
                    .into_iter()
                    .try_for_each(|bytes| output.extend(bytes))?;
            }
        }
        if at == record.len() { output.extend(&skeleton[written..]) } else { Err(MISFIT) }
    }
}

fn is_progressive(frame: Option<&Frame>) -> bool {
    frame.is_some_and(|frame| frame.is_progressive)
}
