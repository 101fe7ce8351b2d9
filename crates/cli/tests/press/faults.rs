//! When things go wrong, the input stays and no partial file has the final name.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::{process::Stdio, thread, time::Duration};

use codec::contract::samples;

use crate::sandbox::Sandbox;

#[test]
fn a_full_disk_is_an_error_that_names_the_output() {
    let sandbox = Sandbox::new();
    sandbox.ends("ulimit -f 8; press --rm a", 1, "a.pw: File too large");
    #[cfg(target_os = "linux")]
    sandbox.ends("press -c a > /dev/full", 1, "standard output: No space left");
    assert_eq!(sandbox.listing(), "a");
}

#[cfg(target_os = "linux")]
#[test]
fn an_unreadable_input_leaves_no_output() {
    let sandbox = Sandbox::new();
    sandbox.ends("press -o b < a 0>> a", 1, "standard input: Bad file descriptor");
    assert_eq!(sandbox.listing(), "a");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("b", &samples::text(3_000_000));
    sandbox.ok("press -1 b; { press -dc b.pw b.pw; echo $? > status; } | head -c 1");
    assert_eq!(sandbox.read("status"), b"0\n");
}

#[test]
fn a_signal_leaves_no_file_with_the_final_name() {
    for (name, number) in [("INT", 2), ("TERM", 15), ("KILL", 9)] {
        let sandbox = Sandbox::new();
        let mut child =
            sandbox.shell("exec press -1 -o b.pw").stdin(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(&samples::noise(4 << 20, 1)).unwrap();
        assert!(sandbox.listing().starts_with(".press-"));
        sandbox.ok(&format!("kill -s {name} {}", child.id()));
        while child.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_millis(5));
        }
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        let listing = sandbox.listing();
        assert!(
            if name == "KILL" { !listing.contains("b.pw") } else { listing == "a" },
            "{listing}"
        );
    }
}

#[test]
fn damage_is_refused_unless_recovery_is_asked_for() {
    let sandbox = Sandbox::new();
    let original = samples::noise(3000, 1);
    sandbox.write("a", &original);
    sandbox.ok("press -B1000 --rm a");
    let mut coded = sandbox.read("a.pw");
    coded[1500] ^= 1;
    sandbox.write("a.pw", &coded);
    sandbox.ends("press -d --rm a.pw", 1, "fails its checksum");
    assert_eq!(sandbox.listing(), "a.pw");
    sandbox.ends("press -d --recover a.pw", 1, "a.pw: lost bytes 1000 to 1999");
    assert_eq!(sandbox.read("a"), [&original[..1000], &original[2000..]].concat());
}

#[test]
fn bytes_after_the_last_frame_are_an_error() {
    Sandbox::new().ends("press a; echo junk >> a.pw; press -t a.pw", 1, "after the last frame");
}

/// util-linux's `script` supplies the terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_no_compressed_bytes() {
    let screen = Sandbox::new().ok("script -qec 'press -c a' /dev/null || echo status $?");
    assert!(screen.contains("will not write compressed data") && screen.ends_with("status 1\n"));
}
