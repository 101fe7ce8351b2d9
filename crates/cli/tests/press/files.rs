//! Naming, keeping and replacing files.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::time::{Duration, UNIX_EPOCH};

use crate::sandbox::Sandbox;

#[test]
fn a_file_comes_back_with_its_mode_and_time() {
    let sandbox = Sandbox::new();
    let original = sandbox.read("a");
    let time = UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    File::open(sandbox.path("a")).unwrap().set_modified(time).unwrap();
    sandbox.ok("chmod 640 a; press --rm a");
    assert_eq!(sandbox.listing(), "a.pw");
    assert!(sandbox.read("a.pw").len() < original.len() * 3 / 4);
    sandbox.ok("press -t a.pw; press -d --rm -k a.pw");
    assert_eq!(sandbox.listing(), "a a.pw");
    assert_eq!(sandbox.read("a"), original);
    let restored = fs::metadata(sandbox.path("a")).unwrap();
    assert_eq!(restored.mode() & 0o7777, 0o640);
    assert_eq!(restored.modified().unwrap(), time);
}

#[test]
fn nothing_is_overwritten_without_force() {
    let sandbox = Sandbox::new();
    sandbox.write("a.pw", b"precious");
    sandbox.ends("press --rm a", 1, "a.pw: already exists");
    assert_eq!(sandbox.listing(), "a a.pw");
    assert_eq!(sandbox.read("a.pw"), b"precious");
    sandbox.ok("press -f a; press -dc a.pw | cmp - a");
}

#[test]
fn the_input_is_never_the_output() {
    let sandbox = Sandbox::new();
    let original = sandbox.read("a");
    sandbox.ok("ln a hard; ln -s a soft");
    for output in ["a", "./a", "hard", "soft"] {
        sandbox.ends(&format!("press -f --rm a -o {output}"), 1, "is the input itself");
    }
    sandbox.ends("press -c a >> a", 1, "is also standard output");
    assert_eq!(sandbox.read("a"), original);
}

#[test]
fn one_failure_does_not_stop_the_other_files() {
    let sandbox = Sandbox::new();
    sandbox.ends("mkdir d; press missing d a", 1, "press: missing: No such file");
    sandbox.ends("press d", 1, "d: is a directory");
    assert_eq!(sandbox.listing(), "a a.pw d");
}

#[test]
fn only_regular_files_are_removed() {
    let sandbox = Sandbox::new();
    sandbox.ends("ln -s a link; press --rm link", 0, "link: kept");
    sandbox.ends("mkfifo fifo; cat a > fifo & press --rm fifo", 0, "fifo: kept");
    sandbox.ends("press --rm a -o /dev/null", 0, "a: kept");
    sandbox.ok("cmp link.pw fifo.pw; press -d < fifo.pw | cmp - a");
    assert_eq!(sandbox.listing(), "a fifo fifo.pw link link.pw");
}

#[test]
fn any_name_works_and_is_printed_harmlessly() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        r#"n=$(printf '\377\033.x'); cp a "$n"; press --rm "$n"; press -d "$n.pw"; cmp a "$n""#,
    );
    sandbox.ends(r#"press "$(printf '\377\033.x')""#, 1, r"\xff\u{1b}.x.pw: already exists");
    sandbox.ok("cp a ./-d; press --rm -- -d; press -d ./-d.pw; cmp a ./-d");
}

#[test]
fn it_filters_for_tar() {
    let sandbox = Sandbox::new();
    sandbox.ok("cat a | press | press -d - | cmp - a; test -z \"$(: | press | press -d)\"");
    sandbox.ok("tar -I press -cf t.pw a; mkdir x; tar -I press -xf t.pw -C x; cmp a x/a");
}

#[test]
fn any_output_can_be_verified() {
    let sandbox = Sandbox::new();
    for flags in ["-3", "--raw -m gzip", "--raw -m huffman"] {
        sandbox
            .ok(&format!("cat a | press --verify {flags} | press -d --verify {flags} | cmp - a"));
        sandbox.ok(&format!(
            "press -f --verify --max-output 1 {flags} a -o x; press -dc {flags} x | cmp - a"
        ));
    }
}
