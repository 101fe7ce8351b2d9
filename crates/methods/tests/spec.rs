//! Method specs as text.

use methods::Pipeline;

/// The spec in its standard form, or the error's message.
fn check(spec: &str, expected: &str) {
    let parsed = spec.parse::<Pipeline>();
    assert_eq!(parsed.map_or_else(|e| e.to_string(), |p| p.to_string()), expected);
}

#[test]
fn case_spaces_and_units_are_free() {
    check("LZRW1", "lzrw1");
    check(" lzrw1 : Split = 4kib + lzrw1a:split=NONE", "lzrw1:split=4K+lzrw1a");
    check("lzrw1:split=2kB,", "lzrw1:split=2000");
}

#[test]
fn mistakes_are_explained() {
    check("lzrw", r#"unknown method "lzrw"; did you mean "lzrw1"?"#);
    check("zstandard\x1b", r#"unknown method "zstandard\u{1b}""#);
    check("lzrw1+", r#"unknown method """#);
    check("lzrw1:spilt=4K", r#"lzrw1 has no option "spilt"; did you mean "split"?"#);
    check("lzrw1:split=1G", r#"lzrw1: invalid split "1G": expected none|1K..56K"#);
    check("lzrw1:split", r#"lzrw1: invalid split "": expected none|1K..56K"#);
    check("lzrw1:split=1K,split=2K", "lzrw1: option split is given twice");
    check(&["lzrw1"; 9].join("+"), "a pipeline has 1 to 8 stages, not 9");
}

#[test]
fn numbers_and_flags_have_several_spellings() {
    let shown = |spec: &str| spec.parse::<Pipeline>().map(|pipeline| pipeline.to_string());
    assert_eq!(shown("lzss:fill=0x00,start=0xFF0").unwrap(), "lzss:fill=0,start=4080");
    assert_eq!(shown("lzss:start=0+lzss:start=auto").unwrap(), "lzss:start=0+lzss");
    assert_eq!(shown("ppmc:exclusion=0,update-exclusion=true").unwrap(), "ppmc:exclusion=off");
    assert!(shown("lzss:fill=0x").is_err());
    assert!(shown("lzss:start=4096").is_err());
}
