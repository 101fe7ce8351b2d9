//! Sending a small number for each byte value.

use bitio::{BitReader, BitWriter, Lsb};

use crate::{Output, Result};

/// The most bytes that fields of `width` bits take.
pub(crate) const fn max_len(width: u32) -> usize {
    32 * width as usize
}

/// Writes 256 fields of `width` bits, up to 16. All ones, and then a byte n, stand for n + 1 zeros.
pub(crate) fn write(values: &[u32], width: u32, output: &mut Output<'_>) -> Result<()> {
    let mut bytes = [0; max_len(u16::BITS) + 8];
    let mut writer = BitWriter::<Lsb, _>::from_slice(&mut bytes);
    for group in values.chunk_by(|a, b| (*a == 0) == (*b == 0)) {
        if let ([0, _, _, ..], len) = (group, group.len() as u64) {
            writer.write((len - 1) << width | ((1 << width) - 1), width + 8)?;
            continue;
        }
        for fields in group.chunks((bitio::WINDOW_BITS / width) as usize) {
            fields.iter().for_each(|&field| writer.append(field.into(), width));
            writer.spill()?;
        }
    }
    output.extend(writer.finish()?.into_written())
}

pub(crate) fn read(input: &[u8], position: &mut usize, width: u32) -> Result<[u32; 256]> {
    let mut reader = BitReader::<Lsb, _>::new(input);
    let mut values = [0; 256];
    let mut at = 0;
    reader.seek(8 * *position as u64)?;
    while at < values.len() {
        match reader.read(width)? {
            field if field == (1 << width) - 1 => at += reader.read(8)? as usize,
            field => values[at] = field as u32,
        }
        at += 1;
    }
    *position = reader.bytes_read();
    if at == values.len() {
        Ok(values)
    } else {
        Err(reader.corrupt("the table has too many entries"))
    }
}
