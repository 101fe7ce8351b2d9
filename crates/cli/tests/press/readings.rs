//! Streams that do not say how they are to be read.

use crate::sandbox::Sandbox;

#[test]
fn lznt1_is_read_as_windows_does_and_a_joined_stream_still_opens() {
    let sandbox = Sandbox::new();
    sandbox.ends("press -c --raw -m lznt1 a a", 2, "cannot be joined");
    sandbox.ends("press -c --raw -m lznt1:reading=joined a a", 2, "cannot be joined");
    sandbox.ok(
        r"printf one | press --raw -m lznt1 >x; cat x x >two; (cat x; printf '\0\0'; cat x) >slack",
    );
    let cases = [
        ("lznt1 two", [&b"one"[..], &[0; 4093], b"one"].concat(), "filled with zeros"),
        ("lznt1 slack", b"one".into(), "ignored what follows the end mark"),
        ("lznt1:reading=joined two", b"oneone".into(), "Windows would"),
        ("lznt1:reading=joined slack", b"oneone".into(), "Windows would"),
    ];
    for (arguments, plain, warning) in cases {
        sandbox.ends(&format!("press -dc --raw -m {arguments} >out"), 0, warning);
        assert_eq!(sandbox.read("out"), plain, "{arguments}");
    }
    assert_eq!(sandbox.ok(r"(cat x; printf '\0\0\0\0\0') | press -d --raw -m lznt1"), "one");
}

#[test]
fn heatshrink_says_when_it_assumes_a_window() {
    let sandbox = Sandbox::new();
    sandbox
        .ok("press --raw -m heatshrink --rm a; press -t --raw -m heatshrink:window=8 a.heatshrink");
    sandbox.ends("press -d --rm --raw -m heatshrink a.heatshrink", 0, "window=11");
    assert_eq!(sandbox.listing(), "a a.heatshrink");
}

#[test]
fn zlib_is_known_by_its_suffix() {
    let sandbox = Sandbox::new();
    sandbox.ok("press --raw -m zlib a; cp a.zlib b.zz; mv a.zlib c.zlib; press -d b.zz c.zlib; cmp a b; cmp a c");
    assert!(sandbox.ok("press -t b.zz; press -l b.zz").contains("zlib"));
    sandbox.ok("cp a plain.zz; press -dcf plain.zz | cmp - a; press -c a >frame.zz; press -dc frame.zz | cmp - a");
    sandbox.ends("press -d plain.zz", 1, "not a zlib stream");
    sandbox.ends("press -d <b.zz", 1, "not a .pw file");
}
