//! What gzip's users expect: `-N`, `--rsyncable`, and `-dcf` on plain text after a member.

use std::fs::{self, File};
use std::time::{Duration, UNIX_EPOCH};

use codec::Codec;
use codec::contract::samples;
use deflate::gzip::{Gzip, Header};

use crate::sandbox::Sandbox;

const SECONDS: u32 = 1_000_000_000;

#[test]
fn a_name_and_a_time_are_stored_and_restored_only_on_request() {
    let sandbox = Sandbox::new();
    let time = UNIX_EPOCH + Duration::from_secs(SECONDS.into());
    File::open(sandbox.path("a")).unwrap().set_modified(time).unwrap();
    sandbox.ok("press -N --raw -m gzip -c ./a >b.gz; press -Nn --raw -m gzip -c a >c.gz; mv a old");
    let header = Header::read(&sandbox.read("b.gz")).unwrap();
    assert_eq!(header.name.as_deref(), Some(&b"a"[..]));
    assert_eq!(header.modified, SECONDS);
    assert_eq!(Header::read(&sandbox.read("c.gz")), Ok(Header::default()));

    sandbox.ok("press -dN b.gz c.gz; press -d b.gz; cmp a old; cmp b old; cmp c old");
    assert_eq!(fs::metadata(sandbox.path("a")).unwrap().modified().unwrap(), time);
    assert_ne!(fs::metadata(sandbox.path("b")).unwrap().modified().unwrap(), time);
}

#[test]
fn a_stored_name_cannot_leave_the_folder() {
    for (stored, restored) in [("../up", "up"), ("/nowhere/root", "root"), ("..", "x"), ("", "x")] {
        let sandbox = Sandbox::new();
        let mut header = Header::default();
        header.name = Some(stored.into());
        sandbox.ok("mkdir inner");
        sandbox
            .write("inner/x.gz", &Gzip::default().with_header(header).compress(b"data").unwrap());
        assert_eq!(sandbox.ok(&format!("press -dN inner/x.gz; cat inner/{restored}")), "data");
        assert_eq!(sandbox.listing(), "a inner");
    }
}

#[test]
fn an_rsyncable_file_ends_alike_after_an_insertion() {
    const TRAILER_LEN: usize = 8;

    let sandbox = Sandbox::new();
    let text = samples::text(900_000);
    sandbox.write("b", &text);
    sandbox.write("c", &[&text[..500], b"an insertion", &text[500..]].concat());
    sandbox.ok("press --rsyncable --raw -m gzip b c; press -dc --rsyncable c.gz | cmp - c");
    let [before, after] = ["b.gz", "c.gz"].map(|name| sandbox.read(name));
    let pairs = before.iter().rev().zip(after.iter().rev()).skip(TRAILER_LEN);
    assert!(pairs.take_while(|(old, new)| old == new).count() > before.len() * 3 / 4);
    sandbox.ends("press --rsyncable a", 2, "--raw -m gzip");
}

#[test]
fn forced_output_copies_what_follows_the_streams() {
    for method in ["gzip", "bzip2"] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("echo old | press --raw -m {method} >x"));
        assert_eq!(sandbox.ok("(cat x; echo new) | press -dcf"), "old\nnew\n");
        assert_eq!(
            sandbox.ok(r"(cat x; printf '\0'; cat x; printf '\0\0z') | press -dcf"),
            "old\nold\n\0\0z"
        );
        sandbox.ok("cat x a >y; echo old | cat - a >both; press -dcf y | cmp - both");
    }
}
