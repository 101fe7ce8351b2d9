use lz_family::heatshrink::{self, Heatshrink};
use lz_tiny::{Decoder, Encoder};

use super::*;

fn heatshrink_with(window: u32, length: u32) -> Heatshrink {
    Heatshrink::new(heatshrink::Options::new(window, length).unwrap())
}

#[test]
fn heatshrink_keeps_the_contract() {
    contract::check_one_pass(Heatshrink::default);
    for (window, length) in [(4, 3), (15, 14)] {
        contract::check_one_pass_with(|| heatshrink_with(window, length), &few_samples());
    }
    for parser in [Parser::Fast, Parser::Greedy, Parser::Lazy] {
        let options = heatshrink::Options::default().with_search(Search::with_parser(parser));
        contract::check_with(|| Heatshrink::new(options), &few_samples());
    }
}

/// The bytes that heatshrink's rule takes: the longest match, after a window of zeros, if it is longer than its token.
fn greedy_len(plain: &[u8], window: u32, length: u32) -> usize {
    let text = [&vec![0; 1 << window], plain].concat();
    let copy_bits = (1 + window + length) as usize;
    let mut at = 1 << window;
    let mut bits = 0;
    while at < text.len() {
        let ahead = &text[..text.len().min(at + (1 << length))];
        let longest = matches(ahead, at).take(1 << window).map(|(_, len)| len).max().unwrap();
        let is_copy = longest > copy_bits / 8;
        bits += if is_copy { copy_bits } else { 9 };
        at += if is_copy { longest } else { 1 };
    }
    bits.div_ceil(8)
}

#[test]
fn heatshrink_is_never_larger_than_the_greedy_rule() {
    // Periodic text is where a cut between blocks would cost a token, and long near-repeats where a bounded search would.
    let stanzas = samples::random(1)
        .take(200)
        .flat_map(|word| [vec![7; 260 + word as usize % 9], vec![(word >> 9) as u8 % 2]]);
    let inputs = [
        b"abc".repeat(50_001),
        stanzas.flatten().collect(),
        [vec![0; 99], samples::text(9000)].concat(),
    ];
    for (window, length) in [(4, 3), (8, 4), (11, 10)] {
        for plain in &inputs {
            let len = heatshrink_with(window, length).compress(plain).unwrap().len();
            assert!(len <= greedy_len(plain, window, length), "{window}, {length}");
        }
    }
}

#[test]
fn hosts_and_devices_read_each_other() {
    fn check(mut host: impl Codec, format: impl lz_tiny::Format) {
        let mut memory = vec![0; 1 << 17];
        for Sample { name, data } in few_samples() {
            let mut buffer = vec![0; 2 * data.len() + 9];
            let len = Decoder::new(format, &mut memory)
                .decompress_into(&host.compress(&data).unwrap(), &mut buffer)
                .unwrap();
            assert!(buffer[..len] == data, "{name}");
            let len = Encoder::new(format, &mut memory).compress_into(&data, &mut buffer).unwrap();
            assert!(host.decompress(&buffer[..len], ANY).unwrap() == data, "{name}");
        }
    }
    for (window, length) in [(4, 3), (8, 4), (12, 4), (15, 14)] {
        check(heatshrink_with(window, length), lz_tiny::Heatshrink::new(window, length).unwrap());
    }
    check(Lzs::default(), lz_tiny::Lzs);
    check(Lzss::default(), lz_tiny::Lzss::DEFAULT);
}
