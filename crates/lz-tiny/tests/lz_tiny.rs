//! The contract, values worked from the formats, compcol as a second opinion, and the sizes of the states.

use codec::contract::{self, samples};
use codec::{Codec, Output};
use compcol::vec::{compress_to_vec, decompress_to_vec};
use lz_tiny::{
    Decoder, Encoder, Error, Format, Heatshrink, Input, Lzs, Lzss, Process, Result, Status,
};

/// Enough for any format, and full of rubbish.
fn memory() -> Vec<u8> {
    samples::noise(4 << 15, 7)
}

/// Runs a coder to its end, with so many bytes at a time on each side, and returns how much it consumed.
fn pump(
    mut coder: impl Process<Error = Error>,
    input: &[u8],
    piece: usize,
    output: &mut Output<'_>,
) -> Result<usize> {
    let mut buffer = vec![0; piece];
    let mut at = 0;
    loop {
        let end = input.len().min(at + piece);
        let kind = if end == input.len() { Input::Last } else { Input::Partial };
        let progress = coder
            .process(&input[at..end], kind, &mut buffer)
            .map_err(|error| error.shifted(at as u64))?;
        output.extend(&buffer[..progress.produced])?;
        at += progress.consumed;
        if progress.status == Status::Finished {
            return Ok(at);
        }
    }
}

/// A format as a codec that works in pieces of the given length.
struct Tiny<F>(F, usize, Vec<u8>);

fn tiny<F: Format>(format: F, piece: usize) -> Tiny<F> {
    Tiny(format, piece, memory())
}

impl<F: Format> Codec for Tiny<F> {
    fn compress_bound(&self, len: usize) -> usize {
        Lzs.compress_bound(len)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        pump(Encoder::new(self.0, &mut self.2[..]), input, self.1, output).map(drop)
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        pump(Decoder::new(self.0, &mut self.2[..]), input, self.1, output).map(drop)
    }
}

fn heatshrink(window: u32, length: u32) -> Heatshrink {
    Heatshrink::new(window, length).unwrap()
}

#[test]
fn every_format_keeps_the_contract() {
    contract::check(|| tiny(Heatshrink::DEFAULT, 1));
    contract::check(|| tiny(heatshrink(4, 3), 7));
    contract::check(|| tiny(Lzs, 99));
    contract::check(|| tiny(Lzss::DEFAULT.with_start(4080).with_fill(0), 3));
}

#[test]
fn pieces_and_chains_do_not_change_the_stream() {
    fn check(format: impl Format, min_len: usize) {
        let plain =
            [samples::text(3000), vec![0; 70_000], samples::noise(300, 1), samples::text(999)]
                .concat();
        let coded = tiny(format, 1).compress(&plain).unwrap();
        let mut buffer = vec![0; coded.len()];
        let mut unchained = Encoder::new(format, vec![0; min_len]);
        assert_eq!(unchained.compress_into(&plain, &mut buffer), Ok(coded.len()));
        assert!(buffer == coded);
        assert!(unchained.compress_into(&plain, &mut buffer[1..]).is_err());
        assert!(
            Encoder::new(format, vec![0; min_len - 1]).compress_into(b"", &mut buffer).is_err()
        );

        let mut decoder = Decoder::new(format, memory());
        let mut restored = vec![0; plain.len()];
        assert!(matches!(
            decoder.decompress_into(&coded, &mut restored[1..]),
            Err(Error::OutputLimit { .. })
        ));
        assert_eq!(decoder.decompress_into(&coded, &mut restored), Ok(plain.len()));
        assert!(restored == plain);
    }
    for format in [Heatshrink::DEFAULT, heatshrink(11, 4), heatshrink(15, 14)] {
        check(format, format.min_encoder_len());
    }
    check(Lzs, Lzs.min_encoder_len());
    check(Lzss::DEFAULT, Lzss::DEFAULT.min_encoder_len());
}

#[test]
fn streams_worked_from_the_formats() {
    // Three bytes from 200 back, which is before the start; and then a token that is cut short.
    assert_eq!(tiny(Heatshrink::DEFAULT, 1).decompress(&[0x63, 0x94], 9).unwrap(), [0; 3]);
    // pylzss: eighteen spaces out of the initial ring.
    let spaces = tiny(Lzss::DEFAULT, 1).decompress(b"\x0E\xDC\xFFabc", 99).unwrap();
    assert_eq!(spaces, [&[b' '; 18][..], b"abc"].concat());
    assert_eq!(tiny(Lzs, 1).compress(b"").unwrap(), [0xC0, 0]);

    let mut output = [0; 9];
    let progress =
        Decoder::new(Lzs, memory()).process(b"\xC0\0next", Input::Partial, &mut output).unwrap();
    assert_eq!((progress.consumed, progress.status), (2, Status::Finished));
    let mut decoder = Decoder::new(Lzs, memory());
    assert!(matches!(
        decoder.decompress_into(b"\x30\xE0\x8C\0", &mut output),
        Err(Error::Corrupt { .. })
    ));
    assert!(matches!(
        decoder.decompress_into(b"\x80\0\0", &mut output),
        Err(Error::Corrupt { .. })
    ));
    assert_eq!(decoder.decompress_into(b"\x30\x80", &mut output), Err(Error::truncated(2)));
    assert!(Decoder::new(Lzs, [0; 2047]).decompress_into(b"\xC0\0", &mut output).is_err());
    assert!(
        [(3, 3), (16, 4), (8, 2), (8, 8)]
            .iter()
            .all(|&(window, length)| Heatshrink::new(window, length).is_err())
    );
}

#[test]
fn a_known_size_ends_an_image_before_its_padding() {
    let image = [0xB0, 0xD8, 0xAC, 0x60, 0x28, 0xFF, 0xFF, 0xFF];
    let mut decoder = Decoder::new(Heatshrink::DEFAULT, memory());
    let mut plain = [0; 12];
    assert_eq!(decoder.decompress_exact(&image, &mut plain), Ok(()));
    assert_eq!(&plain, b"abcabcabcabc");
    assert_eq!(decoder.decompress_exact(&image[..3], &mut plain), Err(Error::truncated(3)));
}

#[test]
fn compcol_agrees_both_ways() {
    fn check<A: compcol::Algorithm>(format: impl Format, header_len: usize) {
        for samples::Sample { name, data } in samples::standard() {
            let ours = [
                &(data.len() as u64).to_le_bytes()[..header_len],
                &tiny(format, 999).compress(&data).unwrap(),
            ]
            .concat();
            assert!(decompress_to_vec::<A>(&ours).unwrap() == data, "{name}");
            let theirs = compress_to_vec::<A>(&data).unwrap();
            assert!(
                tiny(format, 999).decompress(&theirs[header_len..], data.len()).unwrap() == data,
                "{name}"
            );
        }
    }
    check::<compcol::lzs::Lzs>(Lzs, 8);
    check::<compcol::lzss::Lzss>(Lzss::DEFAULT, 4);
}

#[test]
fn the_states_are_as_small_as_promised() {
    fn check<F: Format>(window: usize, encoder_len: usize) {
        assert!(size_of::<Decoder<F, &mut [u8]>>() <= 64);
        assert!(size_of::<Encoder<F, [u8; 0]>>() + encoder_len <= 4 * window);
    }
    for (window, length) in
        (4..=15).flat_map(|window| (3..window).map(move |length| (window, length)))
    {
        let format = heatshrink(window, length);
        assert_eq!(format.decoder_len(), 1 << window);
        check::<Heatshrink>(format.decoder_len(), format.encoder_len());
    }
    check::<Lzs>(2048, Lzs.encoder_len());
    check::<Lzss>(4096, Lzss::DEFAULT.encoder_len());
}
