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
        "--analyze",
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

/// Where even the fixed tables do not fit, the run must still end cleanly.
#[test]
fn near_the_floor_nothing_aborts_or_is_left_behind() {
    let sandbox = Sandbox::new();
    let starts = |kib: &u32| {
        let script = format!("ulimit -v {kib}; press -1 < /dev/null");
        sandbox.shell(&script).output().unwrap().status.success()
    };
    let floor = (4000..60_000).step_by(250).find(starts).unwrap();
    // Those with large fixed tables are tried at every step.
    let closely =
        ["auto", "arith:order=2", "words", "ppm", "tunstall", "lzw"].map(|spec| (spec, 250));
    for (spec, step) in
        closely.into_iter().chain(frame::methods().map(|method| (method.name(), 1000)))
    {
        for kib in (floor + 250..floor + 3000).step_by(step) {
            let script = format!("ulimit -v {kib}; exec press -f -m {spec} a");
            let status = sandbox.shell(&script).output().unwrap().status;
            assert!(matches!(status.code(), Some(0 | 1)), "{script}: {status}");
            assert!(!sandbox.listing().contains(".press-"), "{script}");
        }
    }
}

#[test]
fn compressing_keeps_to_the_memory_limit() {
    let sandbox = Sandbox::new();
    sandbox.write("b", &samples::text(9 << 20));
    sandbox
        .ok(&format!("{TIGHT} press -T4 --max-memory 20M b; press -T4 -t --max-memory 20M b.pw"));
    sandbox.ends("press --max-memory 100K a", 1, "over the limit of 102400");
    sandbox.ends("press --raw -m ppm --max-memory 20M a", 1, "over the limit of 20971520");
    sandbox.ends("press --raw -m bwt --max-memory 20M b", 1, "exceeds the memory limit");
    assert_eq!(sandbox.listing(), "a b b.pw");
}

#[test]
fn decoding_gives_up_threads_when_memory_runs_out() {
    let sandbox = Sandbox::new();
    sandbox.write("b", &samples::text(16 << 20));
    // Four blocks at once would take 100 MB. This holds the program, its stacks, one block's work and the others' bytes.
    sandbox.ok("ulimit -v 68000; press -5 -T4 b; press -dc -T4 b.pw | cmp - b");
}

#[test]
fn growth_between_stages_counts() {
    let sandbox = Sandbox::new();
    sandbox.write("b", &[0x55; 1 << 20]);
    sandbox.ok("press -B1M -m rle-bits+bwt+rle b; press -t --max-memory 60M b.pw");
    sandbox.ends("press -t --max-memory 20M b.pw", 1, "over the limit");
}

#[test]
fn no_work_is_done_for_a_length_that_the_input_cannot_hold() {
    let sandbox = Sandbox::new();
    let header = [1].into_iter().chain(varint::bytes(1 << 60)).chain([0, b'a']);
    sandbox.write("b", &header.chain([0; 8]).collect::<Vec<_>>());
    for options in
        ["g=adp,select=complete,threshold=1000", "select=subset,threshold=1000,coder=huffman", ""]
    {
        let script = format!("ulimit -t 5; press -t --raw -m weighted:{options} b");
        sandbox.ends(&script, 1, "press: b: ");
    }
}
