//! `--archive`, `--members` and `--extract`, beside the system's tar.

use std::fs;

use codec::contract::samples::{noise, text};
use tar::EntryType;

use crate::sandbox::Sandbox;

/// Prints all that must be kept of the folder `d`.
const DESCRIBE: &str = r"describe() (cd $1; find d -printf '%p %y %m %Ts %n %l\n' | sort; find d -type f -exec cksum {} + | sort)";

/// The folder `d` has every kind of member and of name.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok(r#"mkdir -p d/empty d/sub/deep d/locked; cp a d/sub/text; : > d/nothing
        long=$(printf 'n%.0s' $(seq 120))
        mkdir -p d/$long/$long; echo deep > d/$long/$long/$long; echo split > d/$long/short
        echo odd > "$(printf 'd/caf\351 \033[1m')"; echo odder > "$(printf "d/$long\n\377=")"
        ln d/sub/text d/hard; ln d/$long/$long/$long d/sub/far; mkfifo d/fifo
        ln -s sub/text d/soft; ln -s /nowhere/$long d/sub/dangling; ln -s .. d/sub/up
        echo kept > d/locked/file; echo '#!/bin/sh' > d/run
        chmod 751 d/run; chmod 400 d/nothing; chmod 500 d/locked; chmod 1777 d/empty
        find d -exec touch -h -d @1000000000 {} +; touch -d @-86400 d/run; touch -d @9999999999 d/hard"#);
    sandbox
}

#[test]
fn a_tree_comes_back_through_press_and_through_tar() {
    for padding in [0, 2_000_000] {
        let sandbox = sandbox();
        sandbox.write("d/sub/deep/noise", &noise(padding, 1));
        sandbox.ok(&format!(
            "{DESCRIBE}; describe . > expected; press -a --verify d/; press -ac -T1 d | cmp - d.tar.pw
            press -x d.tar.pw -C ours; describe ours | diff -a - expected >&2
            cat d.tar.pw | press -x -C piped; describe piped | diff -a - expected >&2
            press -x d.tar.pw -C named d; describe named | diff -a - expected >&2
            mkdir theirs; tar -I press --warning=none -xpf d.tar.pw -C theirs; describe theirs | diff -a - expected >&2
            press --members -v d.tar.pw > indexed; cat d.tar.pw | press --members -v | cmp - indexed
            chmod -R u+w ."
        ));
        assert_eq!(sandbox.read("d.tar.pw")[4], if padding == 0 { 1 } else { 2 });
    }
}

#[test]
fn other_programs_tars_are_read_through() {
    let sandbox = sandbox();
    sandbox.ok(&format!(
        r#"for n in 1 2 3 4 5 6 7; do echo $n | dd of=d/holes bs=1K seek=${{n}}00 status=none; done
        truncate -s 1M d/holes; {DESCRIBE}; describe . > expected
        for flags in '--format=gnu -S' '--format=pax -Sz' -j '-I press'; do
            tar $flags -cf x d; press -x x -C out; describe out | diff -a - expected >&2
            test $(press --members x | wc -l) = $(tar $flags -tf x | wc -l)
            press -xc x d/locked/file | cmp - d/locked/file
            chmod -R u+w out; rm -r out
        done; chmod -R u+w ."#
    ));
    sandbox.ends("press -x a", 1, "not a tar archive");
    sandbox.ends("press --members d/nothing", 1, "not a tar archive");
    sandbox.ends("tar -cf - a | head -c 5000 | press -x -C cut", 1, "ends inside a member");
    assert_eq!(sandbox.ok("ls -A cut"), "");
    sandbox.ends("{ tar -cf - a; echo more; } | press --members", 0, "data follows");
}

#[test]
fn a_listing_escapes_names_and_shows_details() {
    let sandbox = sandbox();
    let listing = sandbox.ok("press -a d; press --members d.tar.pw; chmod -R u+w d");
    assert!(listing.contains("d/caf\\xe9 \\u{1b}[1m\n"), "{listing}");
    assert_eq!(
        sandbox.ok("press --members -v d.tar.pw d/run ./d/empty/ d/soft"),
        "-rwxr-x--x           10 1969-12-31 00:00 d/run\n\
         drwxrwxrwt            0 2001-09-09 01:46 d/empty/\n\
         lrwxrwxrwx            0 2001-09-09 01:46 d/soft -> sub/text\n"
    );
}

#[test]
fn the_index_lists_and_restores_without_the_other_blocks() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir d; cp a d/small; ln d/small d/twin; ln d/small d/triplet");
    sandbox.write("d/large", &noise(3_000_000, 1));
    sandbox.ok("press -a -1 d");
    let mut coded = sandbox.read("d.tar.pw");
    coded[1_500_000] ^= 1;
    sandbox.write("d.tar.pw", &coded);
    assert_eq!(sandbox.ok("press --members d.tar.pw"), "d/small\nd/triplet\nd/twin\nd/large\nd/\n");
    sandbox.ok("press -x d.tar.pw -C out d/twin d/triplet; cmp out/d/twin a; test out/d/twin -ef out/d/triplet");
    assert_eq!(sandbox.ok("ls out/d"), "triplet\ntwin\n");
    sandbox.ends("press -x d.tar.pw -C most d", 1, "d/large");
    assert_eq!(sandbox.ok("ls -A most/d"), "small\ntriplet\ntwin\n");
    sandbox.ends("press -x d.tar.pw -C all", 1, "d/large");
    assert_eq!(
        sandbox.ok("stat -c '%a %Y' all/d; ls -A all/d"),
        sandbox.ok("stat -c '%a %Y' d; ls most/d")
    );
    sandbox.ends("cat d.tar.pw | press -x -C piped", 1, "checksum");
    assert_eq!(sandbox.ok("stat -c %a piped/d"), "700\n");
    sandbox.ends("tar -cf - d/small d/twin | press -xc - d/twin", 1, "hard link");
    sandbox.ends("press -x d.tar.pw d/absent", 1, "d/absent: not in d.tar.pw");
    sandbox.ends("press -x --max-output 1000 d.tar.pw -C capped d/small", 1, "limit");
}

#[test]
fn versions_meet_whatever_lies_between_them() {
    let sandbox = Sandbox::new();
    for version in ["old", "new"] {
        fs::create_dir_all(sandbox.path(&format!("d/{version}"))).unwrap();
        for number in 0..30 {
            sandbox.write(&format!("d/{version}/{number}"), &noise(20_000, number + 1));
        }
    }
    sandbox.ok("press -a -1 -B 64K --long=128K d");
    assert!(sandbox.read("d.tar.pw").len() < 620_000);
}

#[test]
fn paths_and_exclusions_decide_the_members() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir -p d/build/cache d/src; touch d/build/cache/x d/build/y d/src/a.o d/src/a.c");
    let members = |flags: &str| sandbox.ok(&format!("press -ac {flags} | press --members | xargs"));
    assert_eq!(
        members("d --exclude '*.o' --exclude build/cache"),
        "d/build/y d/src/a.c d/ d/build/ d/src/\n"
    );
    assert_eq!(members("d/src d/src/a.c d/../a"), "d/src/a.c d/src/a.o a d/src/\n");
    // The archive is not put into itself.
    assert_eq!(
        sandbox.ok("cd d/src; press -a .; press -af .; press --members src.tar.pw | xargs"),
        "a.c a.o ./\n"
    );
    sandbox.ends("cd d/src; press -a .", 1, "already exists");
    sandbox.ends("press -a d missing", 1, "missing");
    sandbox.ends("press -af a -o a", 1, "is the input itself");
    sandbox.ends("touch d/a; cd d; press -ac a ../a > /dev/null", 1, "has its name");
    assert!(!members("$PWD/d --exclude $PWD/d/src").contains("src"));
    sandbox.ends("press -a --rm d", 2, "--rm");
    sandbox.ends("press -a", 2, "FILE");
    assert_eq!(sandbox.listing(), "a d");
}

/// A file of the kernel has another length than it says.
#[cfg(target_os = "linux")]
#[test]
fn a_file_that_shrinks_is_reported_and_the_archive_is_sound() {
    let sandbox = Sandbox::new();
    sandbox.ends("press -a -o x /sys/devices/system/cpu/online a", 1, "shrank");
    sandbox.ok("press -xc x a | cmp - a");
}

/// A tar whose names no careful writer would allow. Each member has its kind, its name, and its data or its target.
fn crafted(members: &[(EntryType, &str, &str)]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for &(kind, name, text) in members {
        let mut header = tar::Header::new_ustar();
        let (data, target) = if kind == EntryType::Regular { (text, "") } else { ("", text) };
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_link_name_literal(target).unwrap();
        header.set_entry_type(kind);
        header.set_size(data.len() as u64);
        header.set_mode(0o777);
        header.set_cksum();
        builder.append(&header, data.as_bytes()).unwrap();
    }
    builder.into_inner().unwrap()
}

#[test]
fn nothing_is_written_outside_the_folder() {
    use EntryType::{Directory, Link, Regular, Symlink};

    let cases: [(&[_], _); _] = [
        (&[(Regular, "../a", "bad")], Some("leads out")),
        (&[(Regular, "x/../../a", "bad")], Some("leads out")),
        (&[(Symlink, "up", ".."), (Regular, "up/a", "bad")], Some("symbolic link")),
        (&[(Symlink, "up", ".."), (Directory, "up", "")], Some("symbolic link")),
        (&[(Symlink, "up", ".."), (Link, "x", "up/a")], Some("not restored")),
        (&[(Link, "x", "../a"), (Regular, "x", "bad")], Some("leads out")),
        (&[(Symlink, "x", "../a"), (Regular, "x", "good")], None),
        (&[(Regular, "/a", "good")], None),
    ];
    for (members, message) in cases {
        let sandbox = Sandbox::new();
        sandbox.write("x.tar", &crafted(members));
        let before = sandbox.ok("mkdir out; stat -c '%a %h %n' . a");
        sandbox.ends("press -xf x.tar -C out", message.is_some().into(), message.unwrap_or(""));
        assert_eq!(sandbox.ok("stat -c '%a %h %n' . a"), before, "{members:?}");
        assert!(sandbox.read("a") == text(100_000), "{members:?}");
        assert_eq!(sandbox.listing(), "a out x.tar");
    }
}

#[test]
fn nothing_is_overwritten_without_force() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir d; echo old > d/x; echo y > d/y; ln -s x d/link; chmod 755 d; press -a d
        echo new > d/x; rm d/y; ln -sf y d/link; chmod 700 d");
    sandbox.ends("press -x d.tar.pw", 1, "d/x: already exists");
    let state = "cat d/x d/y; readlink d/link; stat -c %a d";
    assert_eq!(sandbox.ok(state), "new\ny\ny\n700\n");
    assert_eq!(sandbox.ok(&format!("press -xf d.tar.pw; {state}")), "old\ny\nx\n755\n");
}

#[test]
fn a_header_that_claims_gigabytes_is_refused() {
    let sandbox = Sandbox::new();
    let mut header = tar::Header::new_ustar();
    header.set_entry_type(EntryType::XHeader);
    header.set_size(1 << 32);
    header.set_cksum();
    sandbox.write(
        "head",
        &[&crafted(&[(EntryType::Regular, "x", "")])[..512], header.as_bytes()].concat(),
    );
    sandbox.ends("cat head /dev/zero | press --members", 1, "too long");
}
