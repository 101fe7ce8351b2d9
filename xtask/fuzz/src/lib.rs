//! What must hold for any bytes at all. Each check panics on a finding.

mod codes;
mod container;
mod kernels;
mod methods;
mod plans;
mod recompression;
mod tiny;

/// Runs a check, in which no decoder writes more than `limit` bytes. Two of them take the name of a family of methods.
pub fn run(check: &str, family: &str, limit: usize, input: &[u8]) {
    match check {
        "decode" => methods::decode(family, limit, input),
        "round-trip" => methods::round_trip(family, input),
        "frame" => container::frame(limit, input),
        "plan" => plans::round_trip(input),
        "redeflate" => recompression::redeflate(limit, input),
        "rejpeg" => recompression::rejpeg(input),
        "tiny" => tiny::agree_with_the_host(limit, input),
        "spec" => container::spec(input),
        "codes" => codes::read(limit, input),
        "lzrw1-kernel" => kernels::lzrw1(input),
        "mtf-kernel" => kernels::mtf(input),
        "sort-kernel" => kernels::sort(input),
        _ => panic!("no check is called {check:?}"),
    }
}

/// Keeps the checks in working order where there is no fuzzer.
#[test]
fn the_checks_hold_on_the_fixtures() {
    const LIMIT: usize = 10_000;

    for folder in ["inputs", "golden", "jpeg"] {
        let files =
            std::fs::read_dir(format!("{}/../../fixtures/{folder}", env!("CARGO_MANIFEST_DIR")));
        for file in files.unwrap() {
            let input = std::fs::read(file.unwrap().path()).unwrap();
            for check in [
                "frame",
                "plan",
                "redeflate",
                "rejpeg",
                "tiny",
                "spec",
                "codes",
                "lzrw1-kernel",
                "mtf-kernel",
                "sort-kernel",
            ] {
                run(check, "", LIMIT, &input);
            }
            for family in frame::families() {
                let data = &input[..input.len().min(500)];
                let input = [&[input.len() as u8][..], &[0; 8], data].concat();
                ["decode", "round-trip"]
                    .into_iter()
                    .for_each(|check| run(check, family.name(), LIMIT, &input));
            }
        }
    }
}
