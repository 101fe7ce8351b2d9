//! A compressor in a comparison: a method of ours, a library, or a program.

use std::io::{Read, Seek, Write};
use std::{cell::RefCell, process::Command, rc::Rc, time::Duration};

use anyhow::{Context, Result, ensure};
use codec::Output;

use crate::Clock;

/// The `press` that is built from this checkout.
pub const PRESS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../target/release/press");

/// Codes its input into the start of the buffer, and gives the length and the time taken.
type Timed = Box<dyn FnMut(Clock, &[u8], &mut Vec<u8>) -> Result<(usize, Duration)>>;

pub struct Contender {
    pub name: String,
    /// The row that this one's ratios are taken to. By default, the table's first.
    pub baseline: Option<String>,
    pub encode: Timed,
    pub decode: Timed,
}

impl Contender {
    /// Each function writes to the start of its buffer, which it may resize, and returns the
    /// length. The encoder's buffer is twice the input and more; the decoder's is exactly the
    /// plain size. Both are already resident.
    pub fn new(
        name: &str,
        encode: impl FnMut(&[u8], &mut Vec<u8>) -> Result<usize> + 'static,
        decode: impl FnMut(&[u8], &mut Vec<u8>) -> Result<usize> + 'static,
    ) -> Self {
        Self { name: name.into(), baseline: None, encode: timed(encode), decode: timed(decode) }
    }

    /// The bare stream of a spec from the method table.
    pub fn method(spec: &str) -> Result<Self> {
        let encoder = Rc::new(RefCell::new(spec.parse::<frame::Pipeline>()?.codec()));
        let decoder = Rc::clone(&encoder);
        let encode = move |plain: &[u8], buffer: &mut Vec<u8>| {
            let mut output = Output::growing(buffer, usize::MAX);
            encoder.borrow_mut().encode(plain, &mut output)?;
            Ok(output.len())
        };
        Ok(Self::new(spec, encode, move |coded, plain| {
            Ok(decoder.borrow_mut().decompress_into(coded, plain)?)
        }))
    }

    /// Whole processes, from a file on standard input to a file on standard output. The command
    /// lines are split at spaces; `press` is the one built from this checkout.
    pub fn process(name: &str, encode: &str, decode: &str) -> Self {
        Self { name: name.into(), baseline: None, encode: filter(encode), decode: filter(decode) }
    }

    /// `press` with these flags, on so many threads.
    pub fn press(flags: &str, threads: usize) -> Self {
        let name = format!("press {flags} -T{threads}");
        Self::process(&name, &name, &format!("press -d -T{threads}"))
    }

    /// A program that takes gzip's flags.
    pub fn program(line: &str) -> Self {
        let program = line.split(' ').next().unwrap_or(line);
        Self::process(line, &format!("{line} -c"), &format!("{program} -d -c"))
    }

    pub fn versus(self, baseline: &str) -> Self {
        Self { baseline: Some(baseline.into()), ..self }
    }
}

fn timed(mut code: impl FnMut(&[u8], &mut Vec<u8>) -> Result<usize> + 'static) -> Timed {
    Box::new(move |clock, input, buffer| {
        let (len, time) = clock.time(|| code(input, buffer));
        Ok((len?, time))
    })
}

fn filter(line: &str) -> Timed {
    let line = line.to_owned();
    Box::new(move |clock, input, buffer| {
        let mut source = tempfile::tempfile()?;
        let mut sink = tempfile::tempfile()?;
        source.write_all(input).and_then(|()| source.rewind())?;
        let mut words = line.split(' ');
        let mut command = match words.next().unwrap_or_default() {
            "press" => Command::new(PRESS),
            program => Command::new(program),
        };
        command.args(words).stdin(source).stdout(sink.try_clone()?);
        let (status, time) = clock.time(|| command.status());
        ensure!(
            status.with_context(|| format!("cannot run `{line}`"))?.success(),
            "`{line}` failed"
        );
        buffer.clear();
        Ok((sink.rewind().and_then(|()| sink.read_to_end(buffer))?, time))
    })
}
