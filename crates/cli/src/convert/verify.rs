//! Checking that an output decodes to its input.
//!
//! The input may be a pipe, or may change, so it is not read again. The two sides are compared by their lengths and by a
//! hash under a random key, which no data can be made to fool.

use std::hash::{BuildHasher, DefaultHasher, Hasher, RandomState};
use std::io::{self, Read, Write};

use anyhow::{Context, Result, ensure};

use super::coding::{Decoding, PlainInput};

/// A summary of all the bytes that are written to it.
#[derive(Debug)]
pub(crate) struct Fingerprint {
    key: RandomState,
    hasher: DefaultHasher,
    len: u64,
}

impl Fingerprint {
    pub(crate) fn new() -> Self {
        Self::with_key(RandomState::new())
    }

    fn with_key(key: RandomState) -> Self {
        Self { hasher: key.build_hasher(), key, len: 0 }
    }

    pub(crate) fn add(&mut self, bytes: &[u8]) {
        self.hasher.write(bytes);
        self.len += bytes.len() as u64;
    }

    /// Fails unless `coded` decodes to the same bytes.
    pub(crate) fn verify(&self, decoding: &Decoding, coded: impl Read) -> Result<()> {
        let mut decoded = Self::with_key(self.key.clone());
        let outcome = decoding.apply(coded, &mut decoded, PlainInput::Refuse).and_then(|_| {
            ensure!(
                decoded.len == self.len,
                "it decodes to {} bytes, and not {}",
                decoded.len,
                self.len
            );
            ensure!(decoded.hasher.finish() == self.hasher.finish(), "it decodes to other bytes");
            Ok(())
        });
        outcome.context("the output failed its verification")
    }
}

impl Write for Fingerprint {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn only_the_same_bytes_pass() -> Result<()> {
    let args = clap::Parser::parse_from(["press"]);
    let decoding = Decoding::for_verifying(&args)?;
    let mut input = Fingerprint::new();
    input.add(b"what was ");
    input.add(b"read");
    let verify = |coded: &[u8]| {
        input.verify(&decoding, coded).map_err(|error| error.root_cause().to_string())
    };
    let sound = frame::compress(b"what was read")?;
    assert_eq!(verify(&sound), Ok(()));
    assert_eq!(
        verify(&frame::compress(b"what was lost")?),
        Err("it decodes to other bytes".into())
    );
    assert_eq!(
        verify(&frame::compress(b"what was")?),
        Err("it decodes to 8 bytes, and not 13".into())
    );
    assert!(verify(&sound[..sound.len() - 1]).is_err());
    Ok(())
}
