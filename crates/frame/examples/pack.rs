//! Compresses standard input to a `.pw` frame on all cores, or with `-d` restores one under limits
//! that suit data from strangers.
//!
//! `cargo run --release -p pressworks-frame --example pack < FILE > FILE.pw`

use std::io;

use frame::{DecodeOptions, Decoder, EncodeOptions, Encoder, Threads};

const MAX_OUTPUT: u64 = 4 << 30;
const MAX_MEMORY: u64 = 512 << 20;

fn main() -> io::Result<()> {
    let mut input = io::stdin().lock();
    let mut output = io::stdout().lock();
    if std::env::args().any(|argument| argument == "-d") {
        let options = DecodeOptions::default()
            .with_max_output(MAX_OUTPUT)
            .with_max_memory(MAX_MEMORY)
            .with_threads(Threads::available());
        return io::copy(&mut Decoder::new(input, options), &mut output).map(drop);
    }
    let mut encoder =
        Encoder::new(output, EncodeOptions::default().with_threads(Threads::available()));
    io::copy(&mut input, &mut encoder)?;
    encoder.finish().map(drop)
}
