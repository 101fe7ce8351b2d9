//! Finds the longest passage that a file holds twice. Its two suffixes are neighbours in the suffix
//! array, and the algorithm of Kasai and others (2001) compares all neighbours in linear time.
//!
//! `cargo run --release -p pressworks-bwt-mtf --example longest_repeat FILE`

use std::{env, error::Error, fs};

const MAX_SHOWN: usize = 400;

fn main() -> Result<(), Box<dyn Error>> {
    let text = fs::read(env::args().nth(1).ok_or("usage: longest_repeat FILE")?)?;
    let mut previous = vec![None; text.len()];
    for pair in bwt_mtf::suffix_array(&text)?.windows(2) {
        previous[pair[1] as usize] = Some(pair[0] as usize);
    }
    let mut longest = (0, 0, 0);
    let mut len = 0usize;
    for (start, other) in previous.into_iter().enumerate() {
        // A suffix shares with its neighbour at least what the last one did, less its first byte.
        len = other.map_or(0, |other| {
            let known = len.saturating_sub(1);
            let further = text[start + known..].iter().zip(&text[other + known..]);
            known + further.take_while(|(a, b)| a == b).count()
        });
        longest = longest.max((len, start, other.unwrap_or(0)));
    }
    let (len, start, other) = longest;
    println!("{len} bytes, at {other} and at {start}:");
    println!("{}", text[start..][..len.min(MAX_SHOWN)].escape_ascii());
    Ok(())
}
