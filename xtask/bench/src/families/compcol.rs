//! The peer of the LZSS and the Windows formats.

use anyhow::ensure;
use compcol::{Algorithm, Decoder, Encoder};

use crate::Contender;

/// compcol from slice to slice.
pub fn contender<A: Algorithm>() -> Contender {
    Contender::new(
        "compcol",
        |plain, coded| {
            let mut encoder = A::encoder();
            let body = encoder.encode(plain, coded)?.0;
            ensure!(body.consumed == plain.len(), "compcol stopped early");
            Ok(body.written + encoder.finish(&mut coded[body.written..])?.0.written)
        },
        |coded, plain| {
            let mut decoder = A::decoder();
            let body = decoder.decode(coded, plain)?.0;
            Ok(body.written + decoder.finish(&mut plain[body.written..])?.0.written)
        },
    )
}
