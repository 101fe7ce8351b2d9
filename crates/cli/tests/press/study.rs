//! `--compare`, `--analyze` and `--explain`. The snapshots are our own output, and guard its layout;
//! `UPDATE_EXPECT=1` renews them. The published values are asserted apart from them.

use expect_test::expect_file;
use serde_json::Value;

use crate::sandbox::Sandbox;

const EXAMPLE: &str = "--text 'aa bbb cccc ddddd eeeeee fffffffgggggggg'";
const P6: &str = "--alphabet ABCDEF --weights .67,.11,.07,.06,.05,.04";

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[track_caller]
fn assert_fits_a_terminal(text: &str) {
    assert_eq!(
        text.lines().find(|line| line.chars().count() > 80 || line.contains(char::is_control)),
        None
    );
}

#[test]
fn the_textbook_examples_come_out_as_published() {
    let every_order = "update-exclusion=off";
    let examples = [
        (format!("huffman {EXAMPLE}"), "117 bits"),
        (format!("shannon-fano {P6}"), "mean length is 1.7500 bits, and the entropy 1.6513"),
        ("tunstall --alphabet abc --weights .7,.2,.1".into(), "aaa aab aac ab ac b c"),
        (
            "arith --alphabet 'aeiou!' --weights .2,.3,.1,.2,.1,.1 --text 'eaii!'".into(),
            "[0.23354, 0.2336)",
        ),
        (format!("arith {P6} --text ABAAAEAABA"), "[0.46940461, 0.46944128)"),
        ("range --text BILL".into(), "[7/64, 1/8)"),
        ("arith --alphabet abc --text bccb".into(), "[23/36, 13/20)"),
        ("lz77 --text ababbababaa".into(), "(0,0,a) (0,0,b) (2,2,b) (5,4,a) (0,0,a)"),
        ("lz78 --text badadadabaab".into(), "(0,b) (0,a) (0,d) (2,d) (4,a) (1,a) (2,b)"),
        (format!("lz78:bits=5,index=fixed --alphabet ' abcdefg' {EXAMPLE}"), "173 bits"),
        (
            "lzw --alphabet _abow --text wabba_wabba_wabba_wabba_woo_woo".into(),
            "4 1 2 2 1 0 5 7 9 11 8 10 6 15 4 3 3 10 20",
        ),
        ("bwt --text abracadabra".into(), "rdarcaaaabb, row 2"),
        ("bwt+mtf --alphabet abn --text banana".into(), "Output: 2 0 2 2 0 0"),
        ("bstw --text abcadeabfd".into(), "1 a 2 b 3 c 3 4 d 5 e 3 5 6 f 5"),
        (format!("bstw {EXAMPLE}"), "81 bits"),
        (format!("bstw:code=gamma {EXAMPLE}"), "74 bits"),
        ("rle --text acccbbaaabb".into(), "(a,1) (c,3) (b,2) (a,3) (b,2)"),
        ("rle-bits --text 011110011100000101011".into(), "1 4 2 3 5 1 1 1 1 2"),
        (format!("rle-bits:bits=3 --text {}1", "0".repeat(28)), "7 7 7 7 0 1"),
        (
            format!("ppmc:order=2,{every_order} --alphabet ABCD --text ACCBACCACBAA"),
            "1/2 · 1 · 4/9",
        ),
        (
            format!("ppmc:order=1,exclusion=off,{every_order} --alphabet abcd --text aabbc"),
            "1/2 · 2/6 · 1/4",
        ),
        (format!("ppmc:order=2,{every_order} --alphabet ABCDRZ --text ABRACADABRA"), "26.832 bits"),
        ("weighted:k=2 --text dbcabcbcaaaa".into(), "24.447 bits"),
        ("weighted:g=b2,k=2,select=subset,skip=3 --text dbcabcbcaaaa".into(), "21.167 bits"),
        ("sequitur --text abcdbcabcdbc".into(), "Output: S → AA, A → aBdB, B → bc"),
        (
            "repair --text singing_do_wah_diddy_diddy_dum_diddy_do".into(),
            "8 rules besides the first, which has 15",
        ),
    ];
    let sandbox = Sandbox::new();
    for (example, published) in examples {
        let output = sandbox.ok(&format!("press --explain -m {example}"));
        assert!(output.contains(published), "{example}:\n{output}");
    }
}

#[test]
fn reports_keep_their_layout() {
    let sandbox = Sandbox::new();
    let steps = sandbox
        .ok("for m in $(press --methods -q); do press --explain -m $m --text abcabcab; echo; done");
    expect_file!["snapshots/explain.txt"].assert_eq(&steps);
    let formats = sandbox.ok(
        "for f in json csv dot; do press -q --explain -m huffman --text 'a\"&=a' --format $f; done",
    );
    expect_file!["snapshots/formats.txt"].assert_eq(&formats);
    let analyses = sandbox.ok("press --analyze a; for code in 0,01,10 0,01,11 0,1,20,21,22; do press --analyze --code $code; done");
    expect_file!["snapshots/analyze.txt"].assert_eq(&analyses);
    // Speeds vary, and with them the front.
    let sizes = sandbox
        .ok("press -q --compare -1 -m lzw -m bwt+mtf+rle+huffman --format csv a | cut -d, -f1-3");
    expect_file!["snapshots/compare.txt"].assert_eq(&sizes);
    assert_fits_a_terminal(&(steps + &analyses));
}

#[test]
fn every_method_explains_any_bytes() {
    let sandbox = Sandbox::new();
    sandbox.write("odd", &(0..=255).rev().chain([0; 300]).collect::<Vec<u8>>());
    for method in frame::methods().map(frame::Method::name) {
        let explain = |rest: &str| sandbox.ok(&format!("press --explain -m {method} {rest}"));
        let long = explain("odd");
        // A file format needs the whole file.
        assert_eq!(long.contains("Cut to the first 128 bytes"), method != "rejpeg", "{method}");
        assert_fits_a_terminal(
            &(long
                + &explain("--sample 1K odd")
                + &explain("--text ''")
                + &explain("--text aaa --alphabet a")),
        );
        let stages = &json(&explain("--text '\x1b[2J\"' --format json"))["stages"];
        assert_eq!(&stages[0]["method"], &method);
        assert_eq!(&stages[0]["input"], &"\\x1b[2J\"");
    }
}

#[test]
fn a_comparison_covers_everything_and_says_when_it_samples() {
    let sandbox = Sandbox::new();
    let report = json(&sandbox.ok("press --compare --sample 4K --format json a"));
    let results = report["results"].as_array().unwrap();
    assert_eq!(results.len(), frame::methods().count() + 9);
    assert_eq!(&report["bytes"], &4096);
    assert_eq!(&report["files"][0]["sampled"], &true);
    assert!(results.iter().any(|row| row["pareto"] == "yes"));
    assert!(results.iter().any(|row| row["pareto"] == "no"));
    let table = sandbox.ok("press --compare -m lzw --sample 4K a");
    assert!(table.contains("Sampled 4096 of the 100000 bytes"));
    assert!(table.contains("Order-0 entropy"));
    assert_fits_a_terminal(&table);
    sandbox.ends("press --compare -m lzw-gif:bits=2 -m lzw a", 1, "lzw-gif:bits=2: cannot encode");
    sandbox.ends("press --compare --text ''", 1, "the input is empty");
}

#[test]
fn names_stay_text() {
    let sandbox = Sandbox::new();
    let output = sandbox.ok("name='<b>&\x1b'; cp a \"$name\"; press --compare -m lzw --plot p.svg \"$name\"; press --analyze \"$name\"");
    assert_fits_a_terminal(&output);
    let plot = String::from_utf8(sandbox.read("p.svg")).unwrap();
    assert!(plot.contains("\n&lt;b&gt;&amp;\\u{1b}: 100000 bytes\n"));
    assert!(!plot.contains("NaN"));
    assert!(sandbox.ok("press -q --analyze --text '=+-@,' --format csv").contains("\n'=,61,"));
    sandbox.ends("press --compare -m lzw --plot p.svg a", 1, "p.svg");
    sandbox.ends("press --compare -m lzw -f --plot a a", 1, "a");
    assert_eq!(sandbox.read("a").len(), 100_000);
}

#[test]
fn misuse_is_a_usage_error() {
    let sandbox = Sandbox::new();
    for (arguments, message) in [
        ("--explain -m lzw --alphabet ab --text abc", "not in the alphabet"),
        ("--explain -m huffman --alphabet ab --weights 1", "one for each symbol"),
        ("--explain -m huffman --alphabet ab --weights 1,x", "expected weights"),
        ("--explain -m lzw --text a --format dot", "no tree or grammar"),
        ("--explain -m lzw a a", "one input"),
        ("--analyze --code 0,,1", "a codeword is empty"),
        ("--analyze --format dot a", "goes with --explain"),
        ("--text a", "required"),
    ] {
        sandbox.ends(&format!("press {arguments}"), 2, message);
    }
}

/// util-linux's `script` supplies the terminal.
#[cfg(target_os = "linux")]
#[test]
fn colour_is_only_for_a_terminal_that_wants_it() {
    let screen = |setting: &str| {
        Sandbox::new()
            .ok(&format!("TERM=xterm {setting} script -qec 'press --analyze a' /dev/null"))
    };
    assert!(screen("NO_COLOR=").contains('\x1b'));
    assert!(!screen("NO_COLOR=1").contains('\x1b'));
}
