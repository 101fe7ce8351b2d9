//! Other programs' files.

use codec::contract::samples;

use crate::sandbox::Sandbox;

/// Each method, its suffix, and its suffix for a tar.
const FORMATS: [(&str, &str, &str); 2] = [("gzip", "gz", "tgz"), ("bzip2", "bz2", "tbz2")];

#[test]
fn a_file_gets_its_usual_suffix_and_is_known_by_its_content() {
    for (method, suffix, tar) in FORMATS {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("press --raw -m {method} a; mv a plain; press -t a.{suffix}; press -d a.{suffix}; cmp a plain"));
        sandbox.ok(&format!("cp a.{suffix} b.{tar}; cp a.{suffix} c.x; press -d b.{tar} c.x; cmp b.tar a; cmp c.x.out a"));
        let listing = sandbox.ok("press -l c.x");
        assert!(listing.contains(" 100000 "), "{listing}");
        assert!(listing.contains(method), "{listing}");
    }
}

#[test]
fn a_level_flag_is_the_methods_level() {
    for (method, ..) in FORMATS {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!(
            "press --raw -m {method} -2 <a >flag; press --raw -m {method}:level=2 <a | cmp - flag"
        ));
        sandbox.ok(&format!("tar -I 'press --raw -m {method} -9' -cf t a; mv a b; tar -I 'press --raw -m {method} -9' -xf t; cmp a b"));
        sandbox.ends(&format!("press -m {method}:level=3 -2 a"), 2, "not both");
    }
}

#[test]
fn joined_files_and_zeros_pass_and_other_bytes_get_a_warning() {
    for (method, suffix, _) in FORMATS {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("press --raw -m {method} -c a /dev/null a >x; cat a a >twice; head -c 999 /dev/zero | cat x - | press -d | cmp - twice"));
        sandbox.ends(&format!("echo more | cat x - >y.{suffix}; press -d --rm y.{suffix}; cmp y twice; test -f y.{suffix}"), 0, "ignored what follows");
        sandbox.ends("head -c -3 x | press -t", 1, "truncated");
    }
}

#[test]
fn a_stream_after_zeros_is_read() {
    for (method, ..) in FORMATS {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("press --raw -m {method} <a >x; cat a a >twice"));
        for zeros in [1, 2, 3, 200_000] {
            sandbox.ok(&format!("head -c {zeros} /dev/zero | cat x - x | press -d | cmp - twice"));
        }
    }
}

#[test]
fn a_line_end_after_zlib_gets_a_warning_and_a_cut_stream_an_error() {
    let sandbox = Sandbox::new();
    sandbox.ok("press --raw -m zlib <a >x");
    for end in [r"\n", r"\r", r"\r\n"] {
        sandbox.ends(
            &format!("printf '{end}' | cat x - | press -d --raw -m zlib | cmp - a"),
            0,
            "ignored what follows",
        );
    }
    sandbox.ends("head -c 2 x | cat x - | press -t --raw -m zlib", 1, "truncated");
}

#[test]
fn a_known_size_ends_a_stream_unless_it_has_a_checksum() {
    let sandbox = Sandbox::new();
    sandbox.ok("head -c 1000 a >start");
    let cut = |method| {
        format!("press --raw -m {method} <a | press -d --raw -m {method} --size 1000 >part")
    };
    for method in ["deflate", "deflate:level=0", "lznt1", "xpress", "xpress-huffman", "heatshrink"]
    {
        sandbox.ends(&format!("{}; cmp part start", cut(method)), 0, "the rest was ignored");
    }
    for method in ["zlib", "gzip", "bzip2"] {
        sandbox.ends(&cut(method), 1, "exceeds the limit");
    }
}

#[test]
fn a_recovery_that_leaves_data_over_fails() {
    let sandbox = Sandbox::new();
    sandbox.ok("press --raw -m lzs <a >x; head -c -300 x | cat x - >y");
    sandbox.ends("press -dc --recover --raw -m lzs y >out", 1, "ignored what follows");
}

#[test]
fn limits_hold() {
    for (method, ..) in FORMATS {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!(
            "press --raw -m {method} <a >x; press -t --max-output 100000 --max-memory 40M x"
        ));
        sandbox.ends("press -t --max-output 99999 x", 1, "exceeds the limit of 99999");
        sandbox.ends("press -dc --recover --max-output 99999 x", 1, "exceeds the limit of 99999");
        sandbox.ends("press -t --max-memory 100K x", 1, "over the limit");
    }
}

#[test]
fn a_damaged_bz2_names_its_block_and_gives_up_the_others() {
    let sandbox = Sandbox::new();
    let plain = samples::noise(350_000, 1);
    sandbox.write("n", &plain);
    sandbox.ok("press --raw -m bzip2 -1 --rm n");
    let mut coded = sandbox.read("n.bz2");
    coded[150_000] ^= 4;
    sandbox.write("n.bz2", &coded);
    sandbox.ends("press -d n.bz2", 1, "in block 2, at byte");
    sandbox.ends("press -d --recover n.bz2", 1, "damaged; recovered 250000 bytes");
    assert!(sandbox.read("n") == [&plain[..100_000], &plain[200_000..]].concat());
}

#[test]
fn a_damaged_gz_gives_up_its_other_members() {
    let sandbox = Sandbox::new();
    sandbox.ok("press --raw -m gzip <a >one; head -c 9 one | cat one - one >x.gz; cat a a >twice");
    sandbox.ends("press -t x.gz", 1, "corrupt stream");
    sandbox.ends("press -d --recover x.gz", 1, "damaged; recovered");
    let recovered = sandbox.read("x");
    assert!(recovered.starts_with(&sandbox.read("a")));
    assert!(recovered[100_000..].ends_with(&sandbox.read("a")));
}

#[test]
fn a_pipeline_that_only_ends_in_a_format_does_not_pass_for_it() {
    for method in ["gzip", "bzip2", "compress"] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!(
            "press --raw -m mtf+{method} a; press -dc -m mtf+{method} a.{method} | cmp - a"
        ));
        assert_eq!(sandbox.listing(), format!("a a.{method}"));
    }
}
