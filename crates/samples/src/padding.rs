//! Samples whose low bits are all zeros, such as 12 bits in 16, and the header and tags around them, whose bits are not.

use core::ops::Range;

use crate::Layout;

/// A header, or what follows the samples, may take this share of the bytes.
const MARGIN_SHARE: usize = 16;

impl Layout {
    /// If these are integers whose low bits are all zeros, but for some bytes at either end: the bytes between those.
    ///
    /// One sample with other bits there makes all of them cost bits, so it pays to code a header or a tag apart.
    pub fn padded_range(self, bytes: &[u8]) -> Option<Range<usize>> {
        let zeros = self.common_zeros([self.inner(bytes)].into_iter());
        if zeros == 0 {
            return None;
        }
        // Samples are counted, and not frames, because the first one after a header is likely to start a frame.
        let width = self.sample.width();
        let samples = bytes[self.lead..].chunks_exact(width);
        let is_stray = |sample: &[u8]| self.order.read(sample).trailing_zeros() < zeros;
        let count = samples.len();
        let margin = (count / MARGIN_SHARE + 2 * self.channels).min(count / 2);
        let first = samples.clone().take(margin).rposition(is_stray).map_or(0, |last| last + 1);
        let end =
            samples.skip(count - margin).position(is_stray).map_or(count, |at| count - margin + at);
        Some(self.lead + first * width..self.lead + end * width)
    }

    /// The bits of padding that a few thousand samples show.
    pub(crate) fn likely_padding(self, bytes: &[u8]) -> u32 {
        const RUNS: usize = 128;
        /// A run of neighbours has every channel, where samples at even distances might all be of one.
        const RUN_LEN: usize = 32;

        let inner = self.inner(bytes);
        let width = self.sample.width();
        let spacing = (inner.len() / RUNS).max(1).next_multiple_of(width);
        self.common_zeros(
            inner.chunks(spacing).map(|part| &part[..part.len().min(RUN_LEN * width)]),
        )
    }

    /// The frames between the margins.
    fn inner(self, bytes: &[u8]) -> &[u8] {
        let body = bytes.get(self.lead..).unwrap_or_default();
        let count = body.len() / self.frame_len();
        let margin = count / MARGIN_SHARE;
        &body[margin * self.frame_len()..(count - margin) * self.frame_len()]
    }

    /// The low bits that are zeros in every sample of `runs`. Silence has none.
    fn common_zeros<'a>(self, runs: impl Iterator<Item = &'a [u8]>) -> u32 {
        let mut used = 0;
        for sample in runs.flat_map(|run| run.chunks_exact(self.sample.width())) {
            used |= self.order.read(sample);
            if used & 1 == 1 {
                break;
            }
        }
        if self.sample.float().is_some() { 0 } else { used.trailing_zeros() % u64::BITS }
    }
}
