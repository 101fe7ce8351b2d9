//! The stream: the length, the layout, the leading bytes, the parts, and what is left of a last frame.

use codec::{parts, varint};

use crate::layout::Model;
use crate::{ByteOrder, Codec, Error, Layout, Output, Result, Sample, Threads, columns, part};

/// The most samples in a part. A part takes five bytes of memory for each, and starting one costs a few hundred
/// bytes of stream.
const MAX_PART_SAMPLES: usize = 1 << 21;

/// What the encoder works for. A decoder needs no setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// The fewest bytes.
    #[default]
    Normal,
    /// Fast decoding, with no predictor and no adaptive coder. It suits columns of tables, and loses much on sound and images.
    Fast,
}

/// Lossless coding of an array of numbers.
///
/// ```
/// use samples::{ByteOrder, Codec, Layout, Sample, Samples};
///
/// let tone = (0..20_000).map(|at| (9000.0 * (f64::from(at) / 20.0).sin()) as i16);
/// let plain: Vec<u8> = tone.flat_map(i16::to_le_bytes).collect();
/// let mut codec = Samples::new(Layout::new(Sample::I16, ByteOrder::Little));
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len() / 6);
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), samples::Error>(())
/// ```
///
/// The default finds the layout from the data. The stream records it, so any value decodes any stream.
#[derive(Clone, Debug, Default)]
pub struct Samples {
    pub(crate) layout: Option<Layout>,
    pub(crate) effort: Effort,
    pub(crate) threads: Threads,
    pub(crate) takes_a_signal: bool,
}

impl Samples {
    /// A codec for arrays of a known layout.
    pub const fn new(layout: Layout) -> Self {
        Self {
            layout: Some(layout),
            effort: Effort::Normal,
            threads: Threads::ONE,
            takes_a_signal: false,
        }
    }

    /// Sets the effort.
    #[must_use]
    pub const fn with_effort(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    /// Uses the predictor wherever it can, without a trial of columns.
    #[doc(hidden)]
    #[must_use]
    pub const fn for_a_signal(self) -> Self {
        Self { takes_a_signal: true, ..self }
    }

    fn model(&self, layout: Layout, frames: &[u8]) -> Result<Model> {
        let takes_columns = self.effort == Effort::Fast
            || !layout.sample.is_predictable()
            || (!self.takes_a_signal
                && layout.row_len.is_none()
                && columns::beat_prediction(layout, frames)?);
        Ok(if takes_columns { Model::Columns } else { Model::Predictor })
    }
}

/// The start of a stream.
pub(crate) struct Header {
    /// That of the array, in bytes.
    pub(crate) len: usize,
    pub(crate) layout: Layout,
    model: Model,
    /// Where the leading bytes start.
    end: usize,
}

impl Header {
    pub(crate) fn read(input: &[u8], limit: usize) -> Result<Self> {
        let mut at = 0;
        let len = usize::try_from(varint::read(input, &mut at)?).ok().filter(|&len| len <= limit);
        let len = len.ok_or(Error::OutputLimit { limit: limit as u64 })?;
        let (layout, model) = Layout::read(input, &mut at)?;
        if layout.lead > len {
            return Err(Error::corrupt(at, "the lead is longer than the array"));
        }
        Ok(Self { len, layout, model, end: at })
    }

    /// Checks that `input` has as many parts as the length says, before memory is taken for all of them.
    pub(crate) fn check_parts(&self, input: &[u8]) -> Result<()> {
        let mut at = self.end;
        varint::take(input, &mut at, self.layout.lead)?;
        let (body_len, part_len) = cut(self.layout, self.len);
        (0..body_len.div_ceil(part_len))
            .try_for_each(|_| varint::read_sized(input, &mut at).map(drop))
    }
}

/// `layout` with a lead that takes in the header of padded samples, if their padding is worth more than storing it.
fn after_header(layout: Layout, bytes: &[u8]) -> Layout {
    let frames = layout.padded_range(bytes);
    let pays =
        |frames: &core::ops::Range<usize>| 8 * frames.start < frames.len() / layout.sample.width();
    frames.filter(pays).map_or(layout, |frames| layout.with_lead(frames.start))
}

/// The bytes of the whole frames after the lead, and of each part of them.
fn cut(layout: Layout, len: usize) -> (usize, usize) {
    let frames = (len - layout.lead) / layout.frame_len();
    let part_frames = parts::even_len(frames, MAX_PART_SAMPLES / layout.channels);
    (frames * layout.frame_len(), part_frames * layout.frame_len())
}

impl Codec for Samples {
    fn compress_bound(&self, len: usize) -> usize {
        // The length and the layout's four fields; and a size for each part, which is over half the largest.
        len.saturating_add((5 + 1 + len / (MAX_PART_SAMPLES / 4)) * varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let layout = match self.layout {
            Some(layout) => layout,
            None => Layout::detect(input)?
                .map_or(Layout::new(Sample::U8, ByteOrder::Little), |layout| {
                    after_header(layout, input)
                }),
        };
        let layout = layout.with_lead(layout.lead.min(input.len()));
        let (body_len, part_len) = cut(layout, input.len());
        let (lead, rest) = input.split_at(layout.lead);
        varint::write(output, input.len() as u64)?;
        let model = self.model(layout, &rest[..body_len])?;
        layout.write(model, output)?;
        output.extend(lead)?;
        parts::encode(
            &rest[..body_len],
            part_len,
            self.threads,
            output,
            |plain, output| match model {
                Model::Predictor => part::encode(layout, plain, output),
                Model::Columns => columns::encode(layout, self.effort, plain, output),
            },
        )?;
        output.extend(&rest[body_len..])
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let Header { len, layout, model, end: mut at } = Header::read(input, output.room())?;
        let (body_len, part_len) = cut(layout, len);
        output.extend(varint::take(input, &mut at, layout.lead)?)?;
        parts::decode(input, &mut at, body_len, part_len, self.threads, output, |coded, plain| {
            match model {
                Model::Predictor => part::decode(layout, coded, plain),
                Model::Columns => columns::decode(layout, coded, plain),
            }
        })?;
        output.extend(varint::take(input, &mut at, len - layout.lead - body_len)?)?;
        Ok(at)
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }
}
