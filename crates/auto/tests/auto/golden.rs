//! Streams of our own encoder, one for each coder that a plan can name. They only guard the format against change: the
//! encoder may come to write others, but the decoder must read these for ever.

use std::{fs, path::Path};

use codec::contract::{kinds, samples, samples::Sample};

use crate::DATABASE;

#[test]
fn every_golden_stream_decodes() {
    let sound = kinds::sound(40_000);
    let copied = [&sound[..], &samples::text(5000), &sound].concat();
    let others = [Sample::new("database", DATABASE), Sample::new("copy", copied)];
    for Sample { name, data } in kinds::all(24_000).into_iter().chain(others) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/data/{name}.auto"));
        if std::env::var_os("BLESS").is_some() && !path.exists() {
            fs::write(&path, auto::compress(&data).unwrap()).unwrap();
        }
        let coded = fs::read(path).expect("a golden stream; BLESS=1 writes a missing one");
        assert!(coded[0] & 0x10 != 0, "{name} has no plan");
        assert!(auto::decompress(&coded, data.len()) == Ok(data), "{name}");
    }
}
