//! `--range`.

use crate::sandbox::Sandbox;

#[test]
fn a_range_comes_from_files_pipes_and_other_formats() {
    let sandbox = Sandbox::new();
    sandbox.ok("press -1 -B 1K a; press -qk --raw -m gzip a; cat a.pw a.pw > b.pw; cat a a > b");
    for (range, cut) in [
        ("0:10", "head -c 10"),
        ("99999:3K", "tail -c +100000 | head -c 3072"),
        ("150kB:", "tail -c 50000"),
    ] {
        sandbox.ok(&format!("cat b | {{ {cut}; }} > part"));
        sandbox.ok(&format!("press -dc --range {range} b.pw | cmp - part; press -d --range {range} < b.pw | cmp - part"));
        sandbox.ok(&format!("cat b.pw 2>/dev/null | press -d --range {range} | cmp - part"));
        sandbox.ok(&format!("cat a.gz a.gz | press -d --range {range} | cmp - part"));
    }
    assert_eq!(sandbox.ok("press -dc --range 99990:99 --max-output 10 a.pw | wc -c").trim(), "10");
    sandbox.ends("press -dc --range 9:99 --max-output 98 a.pw", 1, "limit");
    for file in ["a.pw", "a.gz"] {
        sandbox.ends(&format!("press -dc --range 100001:1 {file}"), 1, "the data has only 100000");
    }
    sandbox.ends("press -d --rm --range 0:1 a.pw", 2, "--rm");
    sandbox.ends("press -dc --range 5 a.pw", 2, "a start and a length");
}

#[test]
fn a_range_needs_no_memory_for_the_blocks_before_it() {
    let sandbox = Sandbox::new();
    sandbox.ok("cat a a a a a a a a a a a a a a a a a a a a | press -m lzrw1 -B 64 >x");
    sandbox.ok("press -dc --max-memory 1M --range 1900000: x | cmp - a");
    sandbox.ends("press -dzc --range 0:5 a", 2, "do not go with -z");
}
