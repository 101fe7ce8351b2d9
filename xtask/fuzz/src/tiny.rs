//! The coders for microcontrollers against those for a host.

use codec::{Codec, Output};
use lz_family::{heatshrink, lzs, lzss};
use lz_tiny::{Decoder, Encoder, Format, Heatshrink, Lzs, Lzss};

/// A byte picks the format. The rest is tried as a stream, and as data.
pub(crate) fn agree_with_the_host(limit: usize, input: &[u8]) {
    let Some((&pick, bytes)) = input.split_first() else { return };
    let window = u32::from(pick >> 4);
    let length = u32::from(pick & 0xF);
    match Heatshrink::new(window, length) {
        Ok(format) => {
            let host =
                heatshrink::Heatshrink::new(heatshrink::Options::new(window, length).unwrap());
            check(format, format.encoder_len(), host, limit, bytes);
        }
        Err(_) if pick % 2 == 0 => check(Lzs, Lzs.encoder_len(), lzs::Lzs::default(), limit, bytes),
        Err(_) => {
            check(Lzss::DEFAULT, Lzss::DEFAULT.encoder_len(), lzss::Lzss::default(), limit, bytes)
        }
    }
}

fn check(format: impl Format, memory_len: usize, mut host: impl Codec, limit: usize, bytes: &[u8]) {
    let mut memory = vec![0xA5; memory_len];
    let mut buffer = vec![0; limit];
    let len = Decoder::new(format, &mut memory[..]).decompress_into(bytes, &mut buffer);
    let expected = Output::collect(limit, |output| host.decode_first(bytes, output).map(drop));
    assert!(len.ok().map(|len| &buffer[..len]) == expected.as_deref().ok(), "the decoders differ");

    let mut coded = vec![0; Lzs.compress_bound(bytes.len())];
    let len = Encoder::new(format, &mut memory[..]).compress_into(bytes, &mut coded).unwrap();
    assert!(
        host.decompress(&coded[..len], bytes.len()).unwrap() == bytes,
        "the host reads other data"
    );
}
