//! When things go wrong, the input stays and no partial file has the final name.

use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::{net::UnixStream, process::ExitStatusExt};
use std::process::{ExitStatus, Stdio};
use std::{thread, time::Duration};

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

/// Starts `press` after `prelude`, and sends it a signal once its partial file is there.
fn signalled(sandbox: &Sandbox, prelude: &str, signal: &str) -> ExitStatus {
    let script = format!("ulimit -c 0; {prelude} exec press -1 -o b.pw");
    let mut child = sandbox.shell(&script).stdin(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&samples::noise(4 << 20, 1)).unwrap();
    assert!(sandbox.listing().starts_with(".press-"));
    sandbox.ok(&format!("kill -s {signal} {}", child.id()));
    drop(stdin);
    child.wait().unwrap()
}

#[test]
fn a_signal_removes_the_partial_file() {
    // Not SIGINT or SIGHUP, which the tests themselves may have been told to ignore.
    for (name, number) in [("TERM", 15), ("XCPU", 24), ("ALRM", 14), ("ABRT", 6)] {
        let sandbox = Sandbox::new();
        assert_eq!(signalled(&sandbox, "", name).signal(), Some(number));
        assert_eq!(sandbox.listing(), "a");
    }
    for name in ["INT", "HUP"] {
        let sandbox = Sandbox::new();
        let expected = if signalled(&sandbox, "", name).success() { "a b.pw" } else { "a" };
        assert_eq!(sandbox.listing(), expected);
    }
}

#[test]
fn even_a_kill_leaves_no_file_with_the_final_name() {
    let sandbox = Sandbox::new();
    assert_eq!(signalled(&sandbox, "", "KILL").signal(), Some(9));
    assert!(!sandbox.listing().contains("b.pw"));
}

#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    for name in ["INT", "TERM", "HUP"] {
        let sandbox = Sandbox::new();
        assert!(signalled(&sandbox, &format!("trap '' {name};"), name).success());
        sandbox.ok("press -t b.pw");
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn a_failed_close_is_an_error() {
    const FAILING_CLOSE: &str = "
        #include <errno.h>
        #include <fcntl.h>
        int close(int fd) { errno = EDQUOT; return (fcntl(fd, F_GETFL) & O_ACCMODE) ? -1 : 0; }";
    let sandbox = Sandbox::new();
    sandbox.write("close.c", FAILING_CLOSE.as_bytes());
    sandbox.ok("cc -shared -fPIC close.c -o close.so; rm close.c");
    sandbox.ends("LD_PRELOAD=./close.so press --rm a", 1, "a.pw: Disk quota exceeded");
    assert_eq!(sandbox.listing(), "a close.so");
    sandbox.ends("LD_PRELOAD=./close.so press -c a > b", 1, "standard output: Disk quota");
}

#[test]
fn a_closed_standard_stream_is_an_error() {
    let sandbox = Sandbox::new();
    for script in ["press -c a >&-", "press --methods >&-", "press -o b <&-"] {
        sandbox.ends(script, 1, "Bad file descriptor");
    }
    sandbox.ok("press -c a 1<> /dev/null; press a >&- <&-");
}

#[test]
fn a_descriptor_given_as_a_path_is_written_in_place() {
    let sandbox = Sandbox::new();
    sandbox.ok("press a; echo first > log; cat log a.pw a.pw a.pw > expected");
    sandbox.ok("press -f -o /dev/stdout a >> log; press -o /dev/fd/3 a 3>> log
         ln -s /dev/stderr link; press -o link a 2>> log; cmp log expected");
    sandbox.ends("press -o /dev/stdout a >> a", 1, "is also /dev/stdout");
}

#[test]
fn non_blocking_streams_are_waited_for() {
    let sandbox = Sandbox::new();
    let plain = samples::noise(2 << 20, 1);
    let (mut feed, stdin) = UnixStream::pair().unwrap();
    let (mut drain, stdout) = UnixStream::pair().unwrap();
    stdin.set_nonblocking(true).and(stdout.set_nonblocking(true)).unwrap();
    let mut child = sandbox
        .shell("exec press -B4M")
        .stdin(OwnedFd::from(stdin))
        .stdout(OwnedFd::from(stdout))
        .spawn()
        .unwrap();
    let pause = || thread::sleep(Duration::from_millis(200));
    pause();
    feed.write_all(&plain).unwrap();
    drop(feed);
    pause();
    let mut coded = Vec::new();
    drain.read_to_end(&mut coded).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(frame::decompress(&coded, plain.len()).unwrap() == plain);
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
    assert!(screen.contains("will not write compressed data"));
    assert!(screen.ends_with("status 1\n"));
}
