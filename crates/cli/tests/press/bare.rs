//! Bare streams: what follows one, and what to do when its end is in doubt.

use codec::Ending;

use crate::sandbox::Sandbox;

/// The names of the methods whose streams have one of these endings.
fn methods_ending(endings: &[Ending]) -> Vec<&'static str> {
    let ending = |name: &str| name.parse::<frame::Pipeline>().unwrap().codec().ending();
    let names = frame::methods().map(frame::Method::name);
    names.filter(|name| endings.contains(&ending(name))).collect()
}

fn with_two_texts() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("seq 300 > b; seq 5 > c; : > empty; cat b c b > all");
    sandbox
}

/// Codes of nine bits, packed as in a `.Z` file.
fn nine_bit_dot_z(codes: impl IntoIterator<Item = u16>) -> Vec<u8> {
    let bits: Vec<_> =
        codes.into_iter().flat_map(|code| (0..9).map(move |at| code >> at & 1)).collect();
    let byte = |bits: &[u16]| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | bit as u8);
    [0x1F, 0x9D, 0x89].into_iter().chain(bits.chunks(8).map(byte)).collect()
}

#[test]
fn joined_streams_decode_in_turn() {
    let sandbox = with_two_texts();
    let methods = methods_ending(&[Ending::Marked, Ending::Padded, Ending::Appendable]);
    for spec in methods.into_iter().chain(["bwt+mtf+rle+huffman", "lzrw1:split=1K"]) {
        sandbox.ok(&format!(
            "press --raw -m {spec} -c b c empty b > j; press -dc --raw -m {spec} j | cmp - all
             press -dc --raw -m {spec} --size $(wc -c < all) j | cmp - all"
        ));
    }
}

#[test]
fn a_joined_stream_may_start_with_many_zeros() {
    let sandbox = with_two_texts();
    sandbox.ok("head -c 30000000 /dev/zero > z; press --raw -m arith -c c z c > j
         cat c z c > all; press -dc --raw -m arith j | cmp - all");
}

#[test]
fn streams_with_no_end_are_not_joined() {
    let sandbox = with_two_texts();
    for spec in methods_ending(&[Ending::Unmarked]).into_iter().chain(["mtf+a1"]) {
        sandbox.ends(&format!("press --raw -m {spec} -c b c > j"), 2, "cannot be joined");
        assert_eq!(sandbox.read("j"), b"");
    }
}

#[test]
fn what_follows_a_stream_is_reported_and_kept() {
    let sandbox = with_two_texts();
    for (ending, junk_status) in [(Ending::Marked, 1), (Ending::Padded, 0)] {
        for name in methods_ending(&[ending]) {
            for (tail, status) in [(r"\0\0\0", 0), (r"\r\n", 0), (r"\r\n\r", junk_status)] {
                sandbox
                    .ok(&format!("rm -f out; press --raw -m {name} < b > j; printf '{tail}' >> j"));
                sandbox.ends(
                    &format!("press -d --raw -m {name} --rm j -o out"),
                    status,
                    "press: j: ",
                );
                sandbox.ok(if status == 0 {
                    "test -f j; cmp out b"
                } else {
                    "test -f j; ! test -e out"
                });
            }
        }
    }
}

#[test]
fn a_known_size_ends_every_foreign_format() {
    let sandbox = with_two_texts();
    let foreign = "wnc lzrw1 lzrw1a lzss a1 lzs doublespace compress lzw-gif lzw-tiff lzw-pdf";
    for name in foreign.split(' ') {
        for tail in [r"\0\0\0\0\0", r"\377\377\377\377\377"] {
            sandbox.ok(&format!(
                "press --raw -m {name} < b > j; printf '{tail}' >> j
                 press -qdc --raw -m {name} --size $(wc -c < b) j | cmp - b"
            ));
        }
    }
    let too_short = "press --raw -m lzss b; press -d --raw -m lzss --size 99 --rm b.lzss -o out";
    sandbox.ends(too_short, 0, "b.lzss: kept");
}

#[test]
fn a_dot_z_file_may_have_a_stray_byte() {
    let sandbox = Sandbox::new();
    // Eight codes fill nine bytes, so the tenth cannot be a part of one that is whole.
    sandbox.ok("printf abcdefgh | press --raw -m compress > b.Z; echo >> b.Z");
    sandbox.ends("press -d --rm b.Z", 0, "b.Z: warning: bytes follow the last code");
    assert_eq!(sandbox.read("b"), b"abcdefgh");
    assert_eq!(sandbox.listing(), "a b b.Z");
    sandbox.ends("press -dc --recover b.Z", 1, "recovered 8 bytes");
}

#[test]
fn a_cut_dot_z_file_is_recovered() {
    let sandbox = Sandbox::new();
    sandbox.ok("press --raw -m compress a; mv a whole");
    let file = sandbox.read("a.Z");
    let is_refused = |len: &usize| {
        sandbox.write("a.Z", &file[..*len]);
        !sandbox.shell("press -t a.Z").output().unwrap().status.success()
    };
    (2000..2100).find(is_refused).expect("most cuts inside a long code show");
    sandbox.ends("press -d --recover a.Z", 1, "a.Z: damaged; recovered");
    assert!(sandbox.read("a").len() > 2000);
    assert!(sandbox.read("whole").starts_with(&sandbox.read("a")));
}

#[test]
fn the_nine_bit_dialect_is_chosen_without_raw() {
    let sandbox = with_two_texts();
    sandbox.ok("press --raw -m compress:bits=9,nine=narrow b");
    sandbox.ends("press -t b.Z", 1, "try compress:nine=narrow");
    sandbox.ok("press -dc -m compress:nine=narrow b.Z | cmp - b");
}

#[test]
fn an_overflowed_nine_bit_code_gets_a_warning() {
    let sandbox = Sandbox::new();
    // ncompress 4.2 writes its code 512 as 0, and its top bit into the next code.
    sandbox.write("b.Z", &nine_bit_dot_z([97; 300].into_iter().chain([0, 97])));
    for flags in ["", "--raw", "--raw --size 302"] {
        sandbox.ends(
            &format!("press -dc {flags} -m compress:nine=narrow b.Z"),
            0,
            "may be damaged",
        );
    }
}

#[test]
fn a_missing_end_mark_gets_a_warning_where_the_format_has_no_size() {
    let sandbox = Sandbox::new();
    // A CLEAR and seven codes fill nine bytes.
    sandbox.ok("printf abcdefg | press --raw -m lzw-pdf | head -c 9 > b.lzw-pdf");
    sandbox.ends("press -d --raw -m lzw-pdf b.lzw-pdf", 0, "no end mark");
    assert_eq!(sandbox.read("b"), b"abcdefg");
    sandbox.write("c.lzs", &[0x30, 0xE0]);
    sandbox.ends("press -d --raw -m lzs c.lzs", 0, "no end mark");
    assert_eq!(sandbox.read("c"), b"a");
}
