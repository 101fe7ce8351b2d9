//! A scratch folder in which to run shell commands.

use std::{env, fs, path::Path, path::PathBuf, process::Command};

use codec::contract::samples;
use tempfile::TempDir;

/// Starts with one file, `a`, of 100,000 bytes of text.
pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("a", &samples::text(100_000));
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names in the folder, hidden ones too.
    pub(crate) fn listing(&self) -> String {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names.join(" ")
    }

    pub(crate) fn shell(&self, script: &str) -> Command {
        let folder = Path::new(env!("CARGO_BIN_EXE_press")).parent().unwrap();
        let path = format!("{}:{}", folder.display(), env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-ec", script]).env("PATH", path).current_dir(self.0.path());
        command
    }

    /// Runs a script that must succeed with no message, and returns what it printed.
    #[track_caller]
    pub(crate) fn ok(&self, script: &str) -> String {
        let output = self.shell(script).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{script}: {}: {stderr}", output.status);
        assert!(stderr.is_empty(), "{script}: {}: {stderr}", output.status);
        String::from_utf8_lossy(&output.stdout).into()
    }

    /// Runs a script that must end with `code`, and say `message`.
    #[track_caller]
    pub(crate) fn ends(&self, script: &str, code: i32, message: &str) {
        let output = self.shell(script).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(code), "{script}: {}: {stderr}", output.status);
        assert!(stderr.contains(message), "{script}: {}: {stderr}", output.status);
    }
}
