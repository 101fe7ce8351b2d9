//! Restores a `.Z` file of any size from standard input, in bounded memory.
//!
//! `cargo run --release -p pressworks-lz-family --example zcat < FILE.Z`

use std::io;

use lz_family::{io::Reader, lzw::unix::Compress};

fn main() -> io::Result<()> {
    let mut reader = Reader::decoder(io::stdin().lock(), &Compress::default(), u64::MAX);
    io::copy(&mut reader, &mut io::stdout().lock()).map(drop)
}
