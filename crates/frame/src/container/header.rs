//! A frame's header: the magic number, the version, the pipeline and a checksum.

use alloc::vec::Vec;

use codec::varint;
use methods::limits::{MAX_PARAMETERS, MAX_STAGES};

use super::take;
use crate::{Error, MethodTable, Pipeline, Result};

/// The first four bytes of every frame.
pub const MAGIC: [u8; 4] = *b"\x89PW\n";

/// The version of the format that this crate writes.
pub const FORMAT_VERSION: u8 = 1;

/// Set in a method's number when option values follow.
const HAS_VALUES: u8 = 0x80;

pub(crate) const MAX_HEADER_LEN: usize =
    MAGIC.len() + 2 + MAX_STAGES * (2 + MAX_PARAMETERS * varint::MAX_LEN) + 4;

pub(super) fn write(pipeline: &Pipeline) -> Vec<u8> {
    let mut header = MAGIC.to_vec();
    header.extend([FORMAT_VERSION, pipeline.stages().len() as u8]);
    for stage in pipeline.stages() {
        match stage.stored_values() {
            [] => header.push(stage.method().id()),
            values => {
                header.extend([stage.method().id() | HAS_VALUES, values.len() as u8]);
                header.extend(values.iter().flat_map(|&value| varint::bytes(value)));
            }
        }
    }
    header.extend(crc32fast::hash(&header).to_le_bytes());
    header
}

/// Reads the header at the start of `input`, whose magic number is known to be right. Returns
/// the pipeline and the header's length.
pub(super) fn read(input: &[u8], table: MethodTable) -> Result<(Pipeline, usize)> {
    let mut at = 0;
    let [.., version, stage_count] = take::<6>(input, &mut at)?;
    if version != FORMAT_VERSION {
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
    // The checksum comes first, so that damage is not reported as an unknown method.
    if crc32fast::hash(&input[..at]).to_le_bytes() != take(input, &mut at)? {
        return Err(Error::corrupt(0, "the frame header fails its checksum"));
    }
    let stages = stages.into_iter().map(|(id, values)| table.stage(id, values));
    Ok((Pipeline::new(stages.collect::<Result<_, _>>()?)?, at))
}
