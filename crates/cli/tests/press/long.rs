//! `--long`, and the window that the levels have.

use codec::contract::samples::noise;

use crate::sandbox::Sandbox;

/// The file `twice` has the same 9 MB twice, which no block of level 3 holds.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("twice", &noise(9_000_000, 1).repeat(2));
    sandbox
}

#[test]
fn the_flags_decide_the_window_and_the_format() {
    let sandbox = sandbox();
    for (flags, has_copies, version) in [
        ("-3", true, 2),
        ("-1", false, 1),
        ("-1 --long", true, 2),
        ("-1 --long=16G", true, 2),
        ("-1 --long=8M", false, 2),
        ("-3 --long=0", false, 1),
        ("-3 -B 1M", false, 1),
        ("-m lz-huffman", false, 1),
        ("-m lz-huffman -B 1M --long", true, 2),
    ] {
        sandbox.ok(&format!("press -f {flags} twice; press -dc twice.pw | cmp - twice"));
        let coded = sandbox.read("twice.pw");
        assert_eq!((coded.len() < 9_100_000, coded[4]), (has_copies, version), "{flags}");
    }
    sandbox.ok("press a");
    assert_eq!(sandbox.read("a.pw")[4], 1);
    sandbox.ends("press --long=1000G a", 2, "256 GiB");
    sandbox.ends("press --long -19 a", 2, "no level");
}

#[test]
fn a_window_over_the_memory_limit_goes_to_a_temporary_file() {
    let sandbox = sandbox();
    sandbox.ok("press -1 --long twice; press -dc --max-memory 8M twice.pw | cmp - twice");
    sandbox.ends("TMPDIR=/missing press -t --max-memory 8M twice.pw", 1, "temporary file");
    sandbox.ok("tail -c 1000 twice > tail
        press -dc --range 17999000: --max-memory 8M twice.pw | cmp - tail
        cat twice.pw | press -dc --range 17999000: | cmp - tail");
}
