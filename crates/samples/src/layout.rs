//! How an array's numbers lie in its bytes.

use core::fmt;

use byte_filters::floats::Float;
use codec::varint;

use crate::{ByteOrder, Error, Output, Result};

/// The type of an array's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is Rust's type of that name")]
pub enum Sample {
    U8,
    I8,
    U16,
    I16,
    U24,
    I24,
    U32,
    I32,
    F32,
    F64,
    U64,
    I64,
}

impl Sample {
    /// In the order of their numbers in a stream. The integers of 64 bits follow them there, and are not in this list.
    pub const ALL: [Self; 10] = {
        use Sample::*;
        [U8, I8, U16, I16, U24, I24, U32, I32, F32, F64]
    };

    fn numbered(number: usize) -> Option<Self> {
        Self::ALL.into_iter().chain([Self::U64, Self::I64]).nth(number)
    }

    /// Whether the predictor can take it. It works on 32 bits.
    pub(crate) const fn is_predictable(self) -> bool {
        !matches!(self, Self::U64 | Self::I64)
    }

    /// The bytes of one.
    pub const fn width(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::U24 | Self::I24 => 3,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::F64 | Self::U64 | Self::I64 => 8,
        }
    }

    pub(crate) const fn float(self) -> Option<Float> {
        match self {
            Self::F32 => Some(Float::Single),
            Self::F64 => Some(Float::Double),
            _ => None,
        }
    }

    /// The bit that is flipped to centre an unsigned sample on zero.
    const fn centring(self) -> u64 {
        match self {
            Self::U8 | Self::U16 | Self::U24 | Self::U32 => 1 << (8 * self.width() - 1),
            _ => 0,
        }
    }

    /// An integer sample's bits as a signed number, in the same order.
    #[inline(always)]
    pub(crate) const fn centred(self, bits: u64) -> i32 {
        let spare = u64::BITS as usize - 8 * self.width();
        (((bits ^ self.centring()) << spare) as i64 >> spare) as i32
    }

    /// Undoes [`centred`](Self::centred), in the low bytes.
    #[inline(always)]
    pub(crate) const fn bits(self, centred: i32) -> u64 {
        centred as u64 ^ self.centring()
    }
}

/// What codes a stream's parts. Its number shares a field with the layout's type and order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    Predictor = 0,
    Columns = 1,
}

impl Model {
    /// The values of that field that each has.
    const KINDS: usize = 64;
}

/// The shape of an array: after some leading bytes come *frames*, each with a sample for every channel. In an
/// image, so many frames make a row.
///
/// A wrong layout only makes the stream larger. Any bytes come back, whatever the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub(crate) sample: Sample,
    pub(crate) order: ByteOrder,
    pub(crate) channels: usize,
    pub(crate) row_len: Option<usize>,
    pub(crate) lead: usize,
}

impl Layout {
    /// The most channels.
    pub const MAX_CHANNELS: usize = 256;
    /// The frames in the shortest row. A narrower image is better taken as channels.
    pub const MIN_ROW_LEN: usize = 8;
    /// The frames in the longest row.
    pub const MAX_ROW_LEN: usize = 1 << 16;

    /// One channel of `sample`, with no rows and nothing before it.
    pub const fn new(sample: Sample, order: ByteOrder) -> Self {
        Self { sample, order, channels: 1, row_len: None, lead: 0 }
    }

    /// Sets the number of interleaved channels.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] outside 1 to 256.
    pub const fn with_channels(self, channels: usize) -> Result<Self> {
        match channels {
            1..=Self::MAX_CHANNELS => Ok(Self { channels, ..self }),
            _ => Err(Error::invalid_option("channels", "1 to 256")),
        }
    }

    /// Makes it an image, whose rows have so many frames.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] outside 8 to 65,536.
    pub const fn with_row_len(self, frames: usize) -> Result<Self> {
        match frames {
            Self::MIN_ROW_LEN..=Self::MAX_ROW_LEN => Ok(Self { row_len: Some(frames), ..self }),
            _ => Err(Error::invalid_option("row length", "8 to 65536")),
        }
    }

    /// Sets the bytes before the first frame, such as a header. They are stored as they are.
    #[must_use]
    pub const fn with_lead(self, bytes: usize) -> Self {
        Self { lead: bytes, ..self }
    }

    /// Whether `later` is the layout of the same array from `offset` on, whichever channel it starts with.
    pub fn goes_on_as(self, later: Self, offset: usize) -> bool {
        let width = self.sample.width();
        self.with_lead(0) == later.with_lead(0)
            && self.lead % width == (offset % width + later.lead % width) % width
    }

    /// The type of its numbers.
    pub const fn sample(self) -> Sample {
        self.sample
    }

    /// Their byte order.
    pub const fn order(self) -> ByteOrder {
        self.order
    }

    /// The samples in a frame.
    pub const fn channels(self) -> usize {
        self.channels
    }

    /// The frames in a row, if it is an image.
    pub const fn row_len(self) -> Option<usize> {
        self.row_len
    }

    /// The bytes of a frame.
    pub const fn frame_len(self) -> usize {
        self.channels * self.sample.width()
    }

    pub(crate) fn write(self, model: Model, output: &mut Output<'_>) -> Result<()> {
        let kind = model as usize * Model::KINDS + 2 * self.sample as usize + self.order as usize;
        let fields = [kind, self.channels, self.row_len.unwrap_or(0), self.lead];
        fields.into_iter().try_for_each(|field| varint::write(output, field as u64))
    }

    pub(crate) fn read(input: &[u8], at: &mut usize) -> Result<(Self, Model)> {
        let wrong = Error::corrupt(*at, "no such layout");
        let mut field = || usize::try_from(varint::read(input, at)?).map_err(|_| wrong);
        let kind = field()?;
        let model = *[Model::Predictor, Model::Columns].get(kind / Model::KINDS).ok_or(wrong)?;
        let sample = Sample::numbered(kind % Model::KINDS / 2);
        let sample = sample.filter(|sample| model == Model::Columns || sample.is_predictable());
        let layout = Self::new(sample.ok_or(wrong)?, ByteOrder::BOTH[kind % 2]);
        let layout = layout.with_channels(field()?).map_err(|_| wrong)?;
        let layout = match field()? {
            0 => layout,
            frames => layout.with_row_len(frames).map_err(|_| wrong)?,
        };
        Ok((layout.with_lead(field()?), model))
    }
}

/// As in `3 × u8, rows of 768` or `2 × i16 big-endian`.
impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.channels > 1 {
            write!(f, "{} × ", self.channels)?;
        }
        f.write_str(&alloc::format!("{:?}", self.sample).to_lowercase())?;
        if self.order == ByteOrder::Big && self.sample.width() > 1 {
            f.write_str(" big-endian")?;
        }
        self.row_len.map_or(Ok(()), |frames| write!(f, ", rows of {frames}"))
    }
}
