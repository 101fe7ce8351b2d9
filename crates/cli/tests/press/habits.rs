//! What users of gzip and zstd type without thinking.

use std::{fs, os::unix::fs::MetadataExt};

use crate::sandbox::Sandbox;

#[test]
fn a_level_of_two_digits_is_refused() {
    let sandbox = Sandbox::new();
    for flags in ["-12", "-19", "-k11", "-T 2 -22c"] {
        sandbox.ends(&format!("press {flags} a"), 2, "the levels are -1 to -9");
    }
    sandbox.ok(
        "press -1 -T12 -B64K -o 12 a; press --explain -m lzw --text -12; cp a ./-12; press -- -12",
    );
}

#[test]
fn the_last_level_counts() {
    Sandbox::new()
        .ok("press -1 a; press -9 -1 -c a | cmp - a.pw; press -1 -9 -1 -c a | cmp - a.pw");
}

#[test]
fn levels_can_be_compared_and_explained() {
    let sandbox = Sandbox::new();
    let table = sandbox.ok("press --compare -1 -2 --sample 2K a");
    assert!(table.contains("level 1"));
    assert!(table.contains("level 2"));
    for level in frame::Level::all() {
        let by_spec = sandbox.ok(&format!("press --explain -m {} --text banana", level.spec()));
        assert_eq!(
            sandbox.ok(&format!("press --explain -{} --text banana", level.number())),
            by_spec
        );
    }
}

#[test]
fn forced_decoding_to_a_pipe_copies_plain_data() {
    let sandbox = Sandbox::new();
    sandbox.ok("press a; printf x > b; : > c; cat a a b > all; press -dcf a a.pw b c | cmp - all");
    sandbox.ends("press -dc a", 1, "not a .pw file");
    sandbox.ends("press -tf a", 1, "not a .pw file");
    sandbox.ends("head -c 50 a.pw | press -dcf", 1, "truncated");
}

#[test]
fn compressing_twice_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.ends("press a; press a.pw", 0, "a.pw: warning: already ends in .pw");
    assert_eq!(sandbox.listing(), "a a.pw a.pw.pw");
}

#[test]
fn folders_are_walked_on_request() {
    let sandbox = Sandbox::new();
    let listing = || sandbox.ok("find d ! -type d | LC_ALL=C sort | xargs");
    sandbox.ok(
        "mkdir -p d/e; cp a d/x; cp a d/e/y; press a -o d/z.pw; ln -s ../a d/link; mkfifo d/fifo",
    );
    sandbox.ok("press -r --rm d; press -tr d; cp a d/plain");
    assert_eq!(listing(), "d/e/y.pw d/fifo d/link d/plain d/x.pw d/z.pw\n");
    assert_eq!(sandbox.ok("press -lr d").lines().count(), 4);
    sandbox.ok("press -dr --rm d; cmp a d/e/y");
    assert_eq!(listing(), "d/e/y d/fifo d/link d/plain d/x d/z\n");
}

#[test]
fn suffixes_can_be_chosen() {
    let sandbox = Sandbox::new();
    sandbox.ok("cp a b; press -n -S -old --rm b; press -d --suffix=-old --rm b-old; cmp a b");
    sandbox.ends("press -S '' a", 2, "expected the end of a file's name");
    sandbox.ok("press --raw -m compress a -o t.taz; press -d t.taz; cmp a t.tar");
    assert_eq!(sandbox.listing(), "a b t.tar t.taz");
}

#[test]
fn the_last_of_d_and_z_counts() {
    Sandbox::new().ok("press -d -z a; press -z -d -c a.pw | cmp - a");
}

#[test]
fn a_dot_z_file_is_listed() {
    let listing =
        Sandbox::new().ok("printf abcdefgh | press --raw -m compress > b.Z; press -l b.Z");
    let row: Vec<_> = listing.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(row, ["12", "8", "0.667", "0", "0", "compress", "b.Z"]);
}

#[test]
fn zeros_are_restored_as_holes() {
    let sandbox = Sandbox::new();
    let zeros = vec![0; 4 << 20];
    sandbox.write("b", &[b"x", &zeros[..], b"y", &zeros].concat());
    sandbox.ok("press -1 b; press -d b.pw -o c; cmp b c; press -d --no-sparse b.pw -o d; cmp b d");
    let blocks = |name| fs::metadata(sandbox.path(name)).unwrap().blocks();
    // Some file systems have no holes, and some make their own.
    fs::File::create(sandbox.path("hole")).unwrap().set_len(4 << 20).unwrap();
    if blocks("hole") < blocks("b") / 10 {
        assert!(blocks("c") < blocks("d") / 10);
    }
}

#[test]
fn zeros_may_follow_a_frame() {
    let sandbox = Sandbox::new();
    sandbox.ok("press a; head -c 10000 /dev/zero >> a.pw; press -dc a.pw | cmp - a");
    sandbox
        .ok("cat a a > b; cat a.pw a.pw > b.pw; press -dc --recover b.pw | cmp - b; press -l b.pw");
    sandbox.ends("echo >> a.pw; press -t a.pw", 1, "after the last frame");
}

/// The flags of the first release, which scripts may use.
#[test]
fn every_released_flag_is_still_known() {
    let script = Sandbox::new().ok("press --completions fish");
    let long = "decompress test list stdout output force keep rm quiet verbose completions man fast \
        best method methods threads block-size raw size max-output max-memory recover compare \
        analyze explain text alphabet weights code format plot sample help version";
    let flags = long.split_whitespace().map(|name| format!(" -l {name} "));
    for flag in flags.chain("dtlcofkqvmTB123456789hV".chars().map(|letter| format!(" -s {letter}")))
    {
        assert!(script.contains(&flag), "{flag}");
    }
}
