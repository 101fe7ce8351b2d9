//! `--train` and `-D`.

use codec::contract::kinds;

use crate::sandbox::Sandbox;

/// It has `log`, a dictionary `dict` of its lines, and a short `message` that follows them.
fn trained() -> Sandbox {
    let sandbox = Sandbox::new();
    let text = kinds::log(60_400);
    sandbox.write("log", &text[..60_000]);
    sandbox.write("message", &text[60_000..]);
    sandbox.ok("press -q --train log -o dict --maxdict 8K");
    sandbox
}

#[test]
fn a_dictionary_shrinks_a_short_file_and_restores_it_in_every_way() {
    let sandbox = trained();
    assert_eq!(sandbox.read("dict").len(), 8 << 10);
    for level in ["-1", "-8", "-m deflate"] {
        sandbox.ok(&format!(
            "press -c {level} message > alone.pw; press -f {level} -D dict --verify message"
        ));
        let with = sandbox.read("message.pw").len();
        let alone = sandbox.read("alone.pw").len();
        // Most of what is left is the frame, and random digits that no dictionary has.
        assert!(with < alone * 9 / 10, "{level}: {with} bytes, and {alone} with no dictionary");
        sandbox.ok(
            "press -t -D dict message.pw alone.pw; press -d -D dict < message.pw | cmp - message",
        );
        sandbox.ok("press -dc -D dict --range 0:1K message.pw | cmp - message");
        sandbox.ok("cat message.pw | press -d -D dict --recover | cmp - message");
    }
    assert!(sandbox.ok("press -l message.pw").contains("deflate -D "));
    sandbox.ok("press -a -D dict log message -o both.tar.pw; press -xc -D dict both.tar.pw message | cmp - message");
}

#[test]
fn a_missing_or_wrong_dictionary_is_named() {
    let sandbox = trained();
    sandbox.ok("press -D dict message");
    sandbox.ends("press -dc message.pw", 1, "and none was given");
    sandbox.ends("press -dc -D log message.pw", 1, "needs the dictionary");
    sandbox.ends("press -dc -D absent message.pw", 1, "absent");
    sandbox.ends("press -c -D dict -m lzw message", 2, "which take a dictionary");
}

#[test]
fn the_dictionary_is_never_deleted_or_overwritten() {
    let sandbox = trained();
    let dictionary = sandbox.read("dict");
    sandbox.ends("press -D dict --rm message ./dict", 1, "is the dictionary");
    sandbox.ends("press -D dict -f log -o dict", 1, "is the dictionary");
    sandbox.ends("cp message.pw dict.pw; press -df -D dict dict.pw", 1, "is the dictionary");
    assert_eq!(sandbox.read("dict"), dictionary);
}

#[test]
fn samples_are_files_or_lines_or_blocks() {
    let sandbox = trained();
    sandbox.ok("mkdir parts; split -b 2000 log parts/");
    assert!(sandbox.ok("press --train -r parts 2>&1").contains("from 30 samples"));
    assert!(sandbox.ok("press --train -B 1000 log -o blocks 2>&1").contains("from 60 samples"));
    sandbox.ends("press --train log", 1, "exists");
    sandbox.ends("echo one line | press --train - -o none", 1, "strings in common");
    assert!(!sandbox.path("none").exists());
}
