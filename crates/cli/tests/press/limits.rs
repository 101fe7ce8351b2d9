//! With little address space, what is too large is refused, and nothing aborts.

use codec::{contract::samples, varint};

use crate::sandbox::Sandbox;

const TIGHT: &str = "ulimit -v 60000;";

/// A frame with sound checksums, whose one block claims `plain_len` bytes.
fn frame(stages: &[u8], plain_len: u64, payload: &[u8]) -> Vec<u8> {
    let header = [&frame::MAGIC[..], &[1], stages].concat();
    let sizes = varint::bytes(plain_len).chain(varint::bytes(payload.len() as u64));
    let block: Vec<_> = [0xC1, 0].into_iter().chain(sizes).chain([0; 4]).collect();
    let check = |bytes: &[u8]| crc32fast::hash(bytes).to_le_bytes();
    [&header, &check(&header)[..], &block, &check(&block)[..2], payload].concat()
}

#[test]
fn a_header_beyond_a_limit_is_refused() {
    let sandbox = Sandbox::new();
    let huge_model: Vec<_> =
        [1, 0x80 | 98, 2, 5].into_iter().chain(varint::bytes(1 << 40)).collect();
    for (stages, plain_len, flags, message) in [
        (&[1, 1][..], 1 << 31, "", "exceeds the limit of 1073741824"),
        (&[9, 1, 1, 1, 1, 1, 1, 1, 1, 1], 100, "", "stages"),
        (&huge_model, 100, "", "memory"),
        (&[1, 64], 1 << 30, "--max-memory 50M", "memory"),
        (&[1, 64], 1 << 30, "--max-output 1M", "exceeds the limit"),
    ] {
        sandbox.write("b", &frame(stages, plain_len, &[0; 20]));
        sandbox.ends(&format!("{TIGHT} press -t {flags} b"), 1, message);
    }
}

#[test]
fn an_option_beyond_a_limit_is_refused() {
    let sandbox = Sandbox::new();
    let long_pipeline = format!("-m {}", ["mtf"; 9].join("+"));
    for (flags, message) in
        [("-B 2G", "1 GiB"), ("-m ppm:memory=3G", "64K..2G"), (&long_pipeline, "stages")]
    {
        sandbox.ends(&format!("{TIGHT} press {flags} a"), 2, message);
    }
    // Allowed sizes cost nothing until there is data to fill them.
    sandbox.ok(&format!("{TIGHT} press -B 1G -m ppm:memory=2G < a | press -d | cmp - a"));
}

/// A few bytes that claim a gigabyte, or claim it and then deliver it.
#[test]
fn no_method_allocates_on_a_false_promise() {
    let sandbox = Sandbox::new();
    for (method, fill) in frame::methods().flat_map(|method| [(method, 0), (method, 0xFF)]) {
        let payload: Vec<_> = varint::bytes(1 << 30).chain([fill; 40]).collect();
        sandbox.write("b", &payload);
        let script = format!("{TIGHT} press -T1 -t --raw -m {} --size 1G b", method.name());
        sandbox.ends(&script, 1, "press: b: ");
    }
}

#[test]
fn running_out_of_memory_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox
        .write("b", &samples::noise(14 << 20, 1).iter().map(|byte| byte / 2).collect::<Vec<_>>());
    for flags in [
        "-9",
        "-m ppm",
        "-m ppm-star",
        "-m repair",
        "-m sequitur",
        "-B 14M -m lz77:window=unbounded",
    ] {
        sandbox.ends(&format!("{TIGHT} press -T1 {flags} b"), 1, "out of memory");
    }
    assert_eq!(sandbox.listing(), "a b");
}

#[test]
fn a_model_keeps_to_its_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("b", &samples::noise(1 << 20, 1).repeat(2));
    for method in ["ppm:order=16,", "ppmc:order=16,", "ppm-star:"] {
        sandbox.ends(&format!("{TIGHT} press --raw -m {method} < b > c"), 1, "out of memory");
        sandbox.ok(&format!("{TIGHT} press --raw -m {method}memory=16M < b > c"));
    }
}
