//! Sound whose samples have fewer bits than their bytes, between a header and a tag.

use auto::Codec;
use codec::contract::kinds;
use samples::{ByteOrder, Layout, Sample, Samples};

use crate::{descriptions, size};

const HEADER: &[u8; 44] = b"RIFF\x24\x53\x07\0WAVEfmt \x10\0\0\0\x01\0\x02\0\x44\xAC\0\0\x10\xB1\x02\0\x04\0\x10\0data\x01\x53\x07\0";
const TAG: &[u8] = b"LIST\x15\0\0\0INFOISFT\x09\0\0\0a program";

#[test]
fn padding_costs_nothing() {
    for (sample, padding) in
        [(Sample::I16, 4), (Sample::I24, 8), (Sample::I24, 4), (Sample::I32, 16), (Sample::I32, 8)]
    {
        for len in [60_000, 400_000] {
            let sound = kinds::sound(len);
            let levels =
                sound.as_chunks().0.iter().map(|&bytes| i32::from(i16::from_le_bytes(bytes)));
            let quieter = if sample == Sample::I16 { padding } else { 0 };
            let padded = levels.map(|level| (level >> quieter << padding).to_le_bytes());
            let body: Vec<u8> =
                padded.flat_map(|bytes| bytes.into_iter().take(sample.width())).collect();

            let layout = Layout::new(sample, ByteOrder::Little).with_channels(2).unwrap();
            let most = Samples::new(layout).compress(&body).unwrap().len() * 102 / 100;
            let what = format!("{padding} bits in {sample:?}, {len}");
            let file = [HEADER, &body[..], TAG].concat();
            assert!(size(&file) <= most, "{what}: {:?}", descriptions(&file));
            assert!(
                samples::compress(&[HEADER, &body[..]].concat()).unwrap().len() <= most,
                "{what}"
            );
        }
    }
}
