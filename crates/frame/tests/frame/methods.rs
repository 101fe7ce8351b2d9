//! What holds for every method in the table.

use codec::contract::samples;
use frame::{EncodeOptions, Method, Pipeline, methods};

/// A transform shrinks nothing alone, and a stored block would never run its decoder.
fn shrinking_pipeline(method: &Method) -> Pipeline {
    let tail = if method.is_transform() { "+lzrw1" } else { "" };
    format!("{}{tail}", method.name()).parse().unwrap()
}

/// Words, and runs of bytes and of bits, so that every method finds something to remove.
fn compressible() -> Vec<u8> {
    [samples::text(100).repeat(3), vec![0; 900], b"ab ".repeat(30)].concat()
}

#[test]
fn a_damaged_frame_gives_an_error_or_the_original() {
    let plain = compressible();
    for method in methods() {
        let name = method.name();
        let options = EncodeOptions::new(shrinking_pipeline(method));
        let coded = frame::compress_with(&plain, &options).unwrap();
        assert_eq!(frame::summarize(&coded[..]).unwrap()[0].coded_blocks, 1, "{name} was stored");
        for at in 0..coded.len() {
            assert!(frame::decompress(&coded[..at], usize::MAX).is_err(), "{name} cut at {at}");
            let mut flipped = coded.clone();
            flipped[at] ^= 1 << (at % 8);
            if let Ok(decoded) = frame::decompress(&flipped, usize::MAX) {
                assert!(decoded == plain, "{name} flipped at {at}");
            }
        }
    }
}

/// An option may be refused in combination with the other defaults, or may narrow the alphabet.
#[test]
fn every_notable_option_value_round_trips_or_is_refused() {
    let plain = [compressible(), samples::noise(300, 1)].concat();
    for method in methods() {
        for parameter in method.parameters() {
            assert!(!parameter.summary().is_empty(), "{} lacks help", parameter.key());
            let mut accepted = 0;
            for value in parameter.notable_values().chain([parameter.default_value()]) {
                let spec = format!("{}:{}={value}", method.name(), parameter.key());
                let pipeline: Pipeline = match spec.parse() {
                    Err(frame::SpecError::Refused { .. }) => continue,
                    parsed => parsed.unwrap(),
                };
                assert_eq!(format!("{pipeline:#}").parse().as_ref(), Ok(&pipeline));
                let bare = match pipeline.codec().compress(&plain) {
                    Err(codec::Error::InvalidInput { .. }) => continue,
                    coded => coded.unwrap(),
                };
                assert!(
                    pipeline.codec().decompress(&bare, plain.len()) == Ok(plain.clone()),
                    "{spec}"
                );
                let coded = frame::compress_with(&plain, &EncodeOptions::new(pipeline.clone()));
                assert_eq!(frame::summarize(&coded.unwrap()[..]).unwrap()[0].pipeline, pipeline);
                accepted += 1;
            }
            assert!(accepted > 0, "{}: no value of {} works", method.name(), parameter.key());
        }
    }
}

#[test]
fn a_flush_leaves_nothing_behind_where_the_format_allows() {
    use codec::contract::check_flush;
    use lz_family::{a1, lzs, lzw};

    let text = samples::text(150_000);
    check_flush(&mut a1::A1::default(), &text);
    check_flush(
        &mut lzs::Lzs::new(lzs::Options::default().with_packets(999, lzs::History::Kept).unwrap()),
        &text,
    );
    check_flush(&mut lzw::tiff::Tiff::default(), &text);
    check_flush(&mut lzw::pdf::Pdf::default(), &text);
    check_flush(&mut lzw::unix::Compress::default(), &text);
    check_flush(&mut lzw::gif::Gif::default(), &text);
}
