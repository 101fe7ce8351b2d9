//! Readers and writers against a model that handles one bit at a time.

use bitio::*;
use bytes::Buf;
use codec::contract::{property, samples};

/// The bits of `fields` in the order sent.
fn model_bits<O: BitOrder>(fields: &[(u64, u32)]) -> Vec<bool> {
    let bits = |&(value, width): &(u64, u32)| {
        (0..width).map(move |i| value >> (if O::MSB_FIRST { width - 1 - i } else { i }) & 1 == 1)
    };
    fields.iter().flat_map(bits).collect()
}

fn model_bytes<O: BitOrder>(fields: &[(u64, u32)]) -> Vec<u8> {
    let place = |(i, &bit): (usize, &bool)| u8::from(bit) << if O::MSB_FIRST { 7 - i } else { i };
    model_bits::<O>(fields).chunks(8).map(|byte| byte.iter().enumerate().map(place).sum()).collect()
}

fn write_all<O: BitOrder, S: Sink>(sink: S, fields: &[(u64, u32)]) -> Result<S, S::Error> {
    let mut writer = BitWriter::<O, S>::new(sink);
    fields.iter().try_for_each(|&(value, width)| writer.write(value, width))?;
    assert_eq!(writer.position(), fields.iter().map(|field| u64::from(field.1)).sum());
    writer.finish()
}

fn read_all<O: BitOrder, S: Source>(mut reader: BitReader<O, S>, fields: &[(u64, u32)]) {
    let mut position = 0;
    for &(value, width) in fields {
        let expected = (u128::from(value) & ((1 << width) - 1)) as u64;
        if width <= WINDOW_BITS {
            assert_eq!(reader.peek(width).ok(), Some(expected));
        }
        assert_eq!(reader.read(width).ok(), Some(expected));
        position += u64::from(width);
        assert_eq!(reader.position(), position);
    }
    reader.align();
    assert!(reader.read_bit().is_err());
}

fn check_every_backend<O: BitOrder>(fields: &[(u64, u32)]) {
    let bytes = model_bytes::<O>(fields);
    let mut exact = vec![0xAA; bytes.len()];
    assert_eq!(write_all::<O, _>(Vec::new(), fields).unwrap(), bytes);
    assert_eq!(
        write_all::<O, _>(SliceSink::new(&mut exact), fields).unwrap().into_written(),
        bytes
    );
    assert_eq!(write_all::<O, _>(Output::fixed(&mut exact), fields).unwrap().written(), bytes);
    assert_eq!(write_all::<O, _>(BufSink::new(Vec::new()), fields).unwrap().into_inner(), bytes);
    assert_eq!(write_all::<O, _>(IoSink::new(Vec::new()), fields).unwrap().into_inner(), bytes);
    if let Some((_, short)) = exact.split_last_mut() {
        let full = Some(Error::OutputLimit { limit: short.len() as u64 });
        assert_eq!(write_all::<O, _>(SliceSink::new(short), fields).err(), full);
        assert_eq!(write_all::<O, _>(BufSink::new(&mut *short), fields).err(), full);
        assert!(write_all::<O, _>(IoSink::new(short), fields).is_err());
    }

    let (front, back) = bytes.split_at(bytes.len() / 3);
    read_all(BitReader::<O, _>::new(&bytes), fields);
    read_all(BitReader::<O, _>::from_source(BufSource::new(front.chain(back))), fields);
    let chained = std::io::Read::chain(front, back);
    read_all(BitReader::<O, _>::from_source(IoSource::new(chained)), fields);
}

#[test]
fn any_fields_match_the_model() {
    fn holds(fields: Vec<(u64, u8)>) {
        let fields: Vec<_> = fields.iter().map(|&(v, width)| (v, u32::from(width) % 65)).collect();
        check_every_backend::<Msb>(&fields);
        check_every_backend::<Lsb>(&fields);
    }
    property(holds as fn(_));
    holds(samples::random(1).map(|word| (word, (word >> 20) as u8)).take(5000).collect());
}

#[test]
fn runs_are_counted_at_every_offset() {
    fn check<O: BitOrder>(offset: u32, bit: bool, run: u64) -> Result<(), Error> {
        let mut writer = BitWriter::<O, _>::new(Vec::new());
        writer.write(0b101_0101, offset)?;
        writer.write_run(bit, run)?;
        writer.write_bit(!bit)?;
        let bytes = writer.finish()?;
        for max in [0, run / 2, run, u64::MAX] {
            let mut reader = BitReader::<O, _>::new(&bytes);
            reader.skip(offset.into())?;
            let counted = if bit { reader.count_ones(max)? } else { reader.count_zeros(max)? };
            assert_eq!(counted, run.min(max));
            assert_eq!(reader.read_bit()?, if max < run { bit } else { !bit });
        }
        Ok(())
    }
    for (offset, run) in (0..8).flat_map(|offset| (0..200).map(move |run| (offset, run))) {
        for bit in [false, true] {
            check::<Msb>(offset, bit, run).and(check::<Lsb>(offset, bit, run)).unwrap();
        }
    }
}

#[test]
fn seek_and_skip_agree_with_the_model() {
    let fields: Vec<_> = samples::random(2).map(|word| (word, 64)).take(4).collect();
    let bytes = model_bytes::<Lsb>(&fields);
    let bits = model_bits::<Lsb>(&fields);
    let mut seeker = BitReader::<Lsb, _>::new(&bytes);
    for (position, &bit) in bits.iter().enumerate().rev() {
        let mut skipper = BitReader::<Lsb, _>::new(&bytes);
        skipper.skip(position as u64).and(seeker.seek(position as u64)).unwrap();
        assert_eq!(seeker.remaining(), 256 - position as u64);
        assert_eq!(seeker.read_bit(), Ok(bit));
        assert_eq!(skipper.read_bit(), Ok(bit));
    }
    assert_eq!(seeker.seek(256), Ok(()));
    assert_eq!(seeker.seek(257), Err(Error::truncated(32)));
}

#[test]
fn the_end_is_an_error_that_consumes_nothing() {
    let mut reader = BitReader::<Msb, _>::new(&[0xAB, 0]);
    assert_eq!(reader.read(17), Err(Error::truncated(2)));
    assert_eq!(reader.peek(17), Err(Error::truncated(2)));
    assert_eq!(reader.read(8), Ok(0xAB));
    assert_eq!(reader.clone().skip(9), Err(Error::truncated(2)));
    assert_eq!(reader.count_zeros(9), Err(Error::truncated(2)));
}

#[test]
fn padding_supplies_zeros_and_counts_them() {
    let mut reader = BitReader::<Msb, _>::new(&[0xFF]).zero_padded();
    assert_eq!(reader.peek(12), Ok(0xFF0));
    assert_eq!(reader.overrun(), 0);
    assert_eq!(reader.read(64), Ok(0xFF << 56));
    assert_eq!(reader.overrun(), 56);
    assert_eq!(reader.skip(1000), Ok(()));
    assert_eq!(reader.overrun(), 1056);
    assert_eq!(reader.position(), 1064);
    assert_eq!(reader.count_zeros(u64::MAX), Ok(u64::MAX));
}

#[test]
fn widths_over_64_are_refused() {
    let read = BitReader::<Lsb, _>::new(&[0; 20]).read(65);
    let written = BitWriter::<Lsb, _>::new(Vec::new()).write(0, 65);
    assert!(matches!(read, Err(Error::InvalidOption { .. })));
    assert!(matches!(written, Err(Error::InvalidOption { .. })));
}

#[test]
fn a_suspended_writer_resumes_inside_a_byte() -> Result<(), Error> {
    let mut writer = BitWriter::<Msb, _>::new(Vec::new());
    writer.write(0xABC, 12)?;
    let (first, partial) = writer.suspend()?;
    let mut writer = BitWriter::<Msb, _>::resume(Vec::new(), partial);
    writer.write(0xD, 4)?;
    assert_eq!(first, vec![0xAB]);
    assert_eq!(writer.finish()?, vec![0xCD]);
    Ok(())
}

#[test]
fn a_live_source_is_asked_only_for_what_is_needed() -> std::io::Result<()> {
    let source = IoSource::new(samples::stalled(&[0xA5, 0x01, 0xFF, 0x3C]));
    let mut reader = BitReader::<Msb, _>::from_source(source);
    assert_eq!(reader.read(8)?, 0xA5);
    assert_eq!(reader.count_zeros(99)?, 7);
    assert_eq!(reader.count_ones(99)?, 9);
    assert_eq!(reader.peek(8)?, 0x3C);
    reader.skip(8)?;
    assert_eq!(reader.read(0)?, 0);
    Ok(())
}

#[test]
fn a_reader_hands_back_what_it_read_ahead() {
    fn check<O: BitOrder>(bytes: &[u8], bits: u64) {
        for mut reader in [BitReader::<O, _>::new(bytes), BitReader::new(bytes).zero_padded()] {
            reader.skip(bits).and_then(|()| reader.refill()).unwrap();
            let (ahead, source) = reader.into_remainder();
            let rest: Vec<u8> = ahead.chain(source.rest().iter().copied()).collect();
            assert_eq!(rest, bytes[bits.div_ceil(8) as usize..]);
        }
    }
    let bytes: Vec<u8> = (1..=20).collect();
    for bits in 0..=160 {
        check::<Msb>(&bytes, bits);
        check::<Lsb>(&bytes, bits);
    }
}
