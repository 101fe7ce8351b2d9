//! What must hold for any bytes at all. Each check panics on a finding.

mod codes;
mod container;
mod kernels;
mod methods;

/// The most that a decoder may write.
const LIMIT: usize = 10_000;

/// Runs a check. Two of them take the name of a family of methods.
pub fn run(check: &str, family: &str, input: &[u8]) {
    match check {
        "decode" => methods::decode(family, input),
        "round-trip" => methods::round_trip(family, input),
        "frame" => container::frame(input),
        "spec" => container::spec(input),
        "codes" => codes::read(input),
        "lzrw1-kernel" => kernels::lzrw1(input),
        "sort-kernel" => kernels::sort(input),
        _ => panic!("no check is called {check:?}"),
    }
}

/// Each file in `regressions/` once found a fault. It is named `CHECK.FAMILY.WHAT`.
#[test]
fn old_findings_stay_fixed() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/regressions")).unwrap();
    for file in files.map(Result::unwrap) {
        let name = file.file_name().into_string().unwrap();
        let parts: Vec<_> = name.split('.').collect();
        run(parts[0], parts[1], &std::fs::read(file.path()).unwrap());
    }
}
