//! Methods, limits, bare streams and listings.

use crate::sandbox::Sandbox;

#[test]
fn the_output_is_the_same_for_any_thread_count() {
    Sandbox::new()
        .ok("press -1 -B8K -T1 a; for t in 0 2 7; do press -1c -B8K -T$t a | cmp - a.pw; done");
}

#[test]
fn every_listed_method_works_framed_and_bare() {
    let names = Sandbox::new().ok(
        "head -c 3000 a > b; for m in $(press --methods -q | sed 's,heatshrink,&:window=8,'); do
           press -m $m < b | press -d | cmp - b
           press --raw -m $m < b | press -d --raw -m $m | cmp - b
           press --raw -m $m < b | press -d --raw -m $m --size 3000 | cmp - b
           echo $m
         done",
    );
    assert_eq!(names.lines().count(), frame::methods().count());
}

#[test]
fn a_bare_stream_is_named_for_its_method() {
    let sandbox = Sandbox::new();
    sandbox.ok("printf a > b; press --raw -m LZRW1 --rm b");
    assert_eq!(sandbox.read("b.lzrw1"), b"\x01\0\0\0a");
    sandbox.ends("press -dc b.lzrw1", 1, "b.lzrw1: not a .pw file");
    assert_eq!(sandbox.ok("press -d --raw -m lzrw1 b.lzrw1; cat b"), "a");
}

#[test]
fn limits_are_exact_and_named() {
    let sandbox = Sandbox::new();
    sandbox.ok("press a; press -t --max-output 100kB a.pw");
    sandbox.ends("press -t --max-output 99999 a.pw", 1, "exceeds the limit of 99999 bytes");
    sandbox.ends("press -t --max-memory 1K a.pw", 1, "memory, over the limit of 1024");
}

#[test]
fn other_formats_are_named() {
    let sandbox = Sandbox::new();
    let magics: [(&str, &[u8]); 4] = [
        ("zip", b"PK\x03\x04"),
        ("zstd", b"\x28\xb5\x2f\xfd"),
        ("xz", b"\xfd7zXZ\0"),
        ("bzip3", b"BZ3v1"),
    ];
    for (format, magic) in magics {
        for name in ["x.other", "x.pw"] {
            sandbox.write(name, magic);
            sandbox.ends(
                &format!("press -d {name}"),
                1,
                &format!("{name}: not a .pw file: this is {format}"),
            );
        }
    }
    sandbox.ends("press -d a", 1, "a: the name does not end in .pw");
    assert_eq!(sandbox.listing(), "a x.other x.pw");
}

#[test]
fn usage_errors_exit_with_2() {
    let sandbox = Sandbox::new();
    sandbox.ends("press -m lzrv1 a", 2, "did you mean \"lzrw1\"");
    sandbox.ends("press -B 2G a", 2, "64 bytes to 1 GiB");
    sandbox.ends("press -1 -m lzrw1 a", 2, "not both");
    sandbox.ends("press --raw a", 2, "--method");
    sandbox.ends("press a a -o b", 2, "-o takes one input");
    assert_eq!(sandbox.listing(), "a");
}

#[test]
fn a_listing_adds_up_the_frames() {
    let listing =
        Sandbox::new().ok("printf abc | press -m lzrw1 > b; cat b b > c.pw; press -l c.pw");
    expect_test::expect![[r#"
        compressed  plain  ratio  blocks  stored  method  file
                56      6  0.107       2       2  lzrw1   c.pw
    "#]]
    .assert_eq(&listing);
}

#[test]
fn help_fits_a_terminal_and_other_manuals_are_made() {
    let sandbox = Sandbox::new();
    let text = sandbox.ok("press --help; press --methods");
    assert_eq!(text.lines().find(|line| line.chars().count() > 80), None);
    assert!(sandbox.ok("press --man").contains(".TH press 1"));
    assert!(sandbox.ok("press --completions bash").contains("--max-output"));
}

#[test]
fn dot_z_files_need_no_flag() {
    let sandbox = Sandbox::new();
    sandbox.ok("cp a b; press --raw -m compress --rm b; press -t b.Z; press -d < b.Z | cmp - a");
    sandbox.ok("press -d --rm b.Z; cmp a b");
    assert_eq!(sandbox.listing(), "a b");
    sandbox.ends(
        "press --raw -m compress < a | press -d --max-output 99999",
        1,
        "exceeds the limit",
    );
}

#[test]
fn the_readme_runs() {
    let script = include_str!("../../README.md").split("```").nth(1).unwrap();
    assert!(Sandbox::new().ok(script.trim_start_matches("sh")).contains("lzw on banana"));
}
