//! A frame's header: the magic number, the version, the pipeline, the fields of format 2 and a checksum.

use alloc::vec::Vec;

use codec::varint;
use methods::limits::{MAX_PARAMETERS, MAX_STAGES};

use super::take;
use crate::dictionary::ID_BITS;
use crate::limits::MAX_WINDOW;
use crate::{Error, MethodTable, Pipeline, Result};

/// The first four bytes of every frame.
pub const MAGIC: [u8; 4] = *b"\x89PW\n";

/// The version of the format that this crate writes, unless a frame has a [window](crate::EncodeOptions::with_window),
/// [metadata](crate::EncodeOptions::with_metadata) or a [dictionary](crate::EncodeOptions::with_dictionary). Those need version 2.
pub const FORMAT_VERSION: u8 = 1;
const SECOND_VERSION: u8 = 2;

/// Each bit of the flags of format 2 stands for a varint, so a reader can check a header whose fields it does not know.
const HAS_WINDOW: u8 = 1;
const HAS_DICTIONARY: u8 = 1 << 1;

/// Set in a method's number when option values follow.
const HAS_VALUES: u8 = 0x80;

pub(crate) const MAX_HEADER_LEN: usize = MAGIC.len()
    + 2
    + MAX_STAGES * (2 + MAX_PARAMETERS * varint::MAX_LEN)
    + (1 + u8::BITS as usize * varint::MAX_LEN)
    + 4;

/// What a frame's blocks may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    /// Only independent blocks of data.
    First,
    /// Also metadata, and copies from at most `window` bytes back.
    Second { window: u64 },
}

impl Format {
    pub(crate) const fn window(self) -> u64 {
        match self {
            Self::First => 0,
            Self::Second { window } => window,
        }
    }
}

/// What holds for all the blocks of a frame.
#[derive(Clone, Debug)]
pub(crate) struct FrameHeader {
    pub(crate) pipeline: Pipeline,
    pub(crate) format: Format,
    /// The identity of its dictionary.
    pub(crate) dictionary: Option<u32>,
}

pub(super) fn write(pipeline: &Pipeline, format: Format, dictionary: Option<u32>) -> Vec<u8> {
    let version = if format == Format::First && dictionary.is_none() {
        FORMAT_VERSION
    } else {
        SECOND_VERSION
    };
    let mut header = MAGIC.to_vec();
    header.extend([version, pipeline.stages().len() as u8]);
    for stage in pipeline.stages() {
        match stage.stored_values() {
            [] => header.push(stage.method().id()),
            values => {
                header.extend([stage.method().id() | HAS_VALUES, values.len() as u8]);
                header.extend(values.iter().flat_map(|&value| varint::bytes(value)));
            }
        }
    }
    if version == SECOND_VERSION {
        let window = Some(format.window()).filter(|&window| window > 0);
        header.push(window.map_or(0, |_| HAS_WINDOW) | dictionary.map_or(0, |_| HAS_DICTIONARY));
        header.extend(window.into_iter().chain(dictionary.map(u64::from)).flat_map(varint::bytes));
    }
    header.extend(crc32fast::hash(&header).to_le_bytes());
    header
}

/// Reads the header at the start of `input`, whose magic number is known to be right. Returns
/// it with its length.
pub(super) fn read(input: &[u8], table: MethodTable) -> Result<(FrameHeader, usize)> {
    let mut at = 0;
    let [.., version, stage_count] = take::<6>(input, &mut at)?;
    if ![FORMAT_VERSION, SECOND_VERSION].contains(&version) {
        return Err(Error::UnknownVersion(version));
    }
    if usize::from(stage_count) > MAX_STAGES {
        return Err(crate::SpecError::StageCount(stage_count.into()).into());
    }
    let mut stages = Vec::new();
    for _ in 0..stage_count {
        let [id] = take(input, &mut at)?;
        let [count] = if id & HAS_VALUES == 0 { [0] } else { take(input, &mut at)? };
        if usize::from(count) > MAX_PARAMETERS {
            return Err(Error::corrupt(at as u64 - 1, "a stage has more than 32 options"));
        }
        let values: Result<Vec<_>, _> = (0..count).map(|_| varint::read(input, &mut at)).collect();
        stages.push((id & !HAS_VALUES, values?));
    }
    let [flags] = if version == SECOND_VERSION { take(input, &mut at)? } else { [0] };
    let fields: Vec<_> =
        (0..flags.count_ones()).map(|_| varint::read(input, &mut at)).collect::<Result<_, _>>()?;
    // The checksum comes first, so that damage is not reported as an unknown method.
    if crc32fast::hash(&input[..at]).to_le_bytes() != take(input, &mut at)? {
        return Err(Error::corrupt(0, "the frame header fails its checksum"));
    }
    if flags & !(HAS_WINDOW | HAS_DICTIONARY) != 0 {
        return Err(Error::corrupt(0, "the frame has a field that needs a newer decoder"));
    }
    let mut fields = fields.into_iter();
    let mut field = |flag: u8| if flags & flag == 0 { None } else { fields.next() };
    let window = field(HAS_WINDOW).unwrap_or(0);
    let dictionary = field(HAS_DICTIONARY);
    if dictionary.is_some_and(|id| id >> ID_BITS > 0) {
        return Err(Error::corrupt(0, "a dictionary's identity is out of range"));
    }
    if window > MAX_WINDOW {
        return Err(codec::Error::TooLarge { what: "a window in bytes", limit: MAX_WINDOW }.into());
    }
    let format = if version == SECOND_VERSION { Format::Second { window } } else { Format::First };
    let stages = stages.into_iter().map(|(id, values)| table.stage(id, values));
    let pipeline = Pipeline::new(stages.collect::<Result<_, _>>()?)?;
    Ok((FrameHeader { pipeline, format, dictionary: dictionary.map(|id| id as u32) }, at))
}
