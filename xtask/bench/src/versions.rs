//! The versions of the compiler and of the peers, for the head of a page.

use std::process::Command;

const LOCK_FILE: &str = include_str!("../Cargo.lock");

pub enum Peer {
    Crate(&'static str),
    Program(&'static str),
}

impl Peer {
    pub fn describe(&self) -> String {
        let (name, version) = match self {
            Self::Crate(name) => (name, of_crate(name)),
            Self::Program(name) => (name, of_program(name)),
        };
        format!("{name} {}", version.as_deref().unwrap_or("(version unknown)"))
    }
}

fn of_crate(name: &str) -> Option<String> {
    let (_, entry) = LOCK_FILE.split_once(&format!("name = \"{name}\"\nversion = \""))?;
    entry.split('"').next().map(String::from)
}

/// The first word like `1.2.3` or `v1.2,` in what it prints about itself.
fn of_program(name: &str) -> Option<String> {
    let flag = if name == "flac" { "--version" } else { "-V" };
    let output = Command::new(name).arg(flag).output().ok()?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let mut words = text.split_whitespace().map(|word| word.trim_matches(['v', ',']));
    words.find(|word| word.starts_with(char::is_numeric) && word.contains('.')).map(String::from)
}
