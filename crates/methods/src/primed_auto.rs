//! `auto` under a dictionary: a short input goes to PPM that has read the dictionary, and a long one has no use for it.

use alloc::vec::Vec;

use auto::Auto;
use codec::memory;
use ppm::{Memory, Options, Ppm};

use crate::cutting::MAX_PRIMED_LEN;
use crate::{Codec, Output, Result, Threads};

/// The first byte of a primed stream. No stream of `auto` itself starts with it.
const PRIMED: u8 = 0x96;
/// The model reads at most so much of the dictionary's end, which with any input leaves it well within its memory. All three
/// are part of the format.
const MAX_READ_LEN: usize = 1 << 20;
const MEMORY: u64 = 128 << 20;
const ORDER: usize = 5;
/// The stream of PPM leaves out the zeros that it ends in, up to so many.
const END: [u8; 8] = [0; 8];
/// Up to this length, `auto` itself is not tried.
const MAX_UNCONTESTED_LEN: usize = 4 << 10;

pub(crate) struct PrimedAuto {
    auto: Auto,
    dictionary: Vec<u8>,
    /// It is primed when it is first needed.
    ppm: Option<Ppm>,
}

impl PrimedAuto {
    pub(crate) fn new(auto: Auto, dictionary: &[u8]) -> Result<Self> {
        let end = &dictionary[dictionary.len().saturating_sub(MAX_READ_LEN)..];
        Ok(Self { auto, dictionary: memory::collect(end.iter().copied())?, ppm: None })
    }

    fn ppm(&mut self) -> Result<&mut Ppm> {
        let mut options = Options::default().with_order(ORDER)?;
        options.memory = Memory::new(MEMORY)?;
        match &mut self.ppm {
            Some(ppm) => Ok(ppm),
            none => Ok(none.insert(Ppm::with_dictionary(options, &self.dictionary)?)),
        }
    }
}

impl Codec for PrimedAuto {
    fn compress_bound(&self, len: usize) -> usize {
        self.auto.compress_bound(len)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        if input.len() > MAX_PRIMED_LEN {
            return self.auto.encode(input, output);
        }
        let mut primed = Output::collect(usize::MAX, |output| {
            self.ppm()?.encode_ending_in_zeros(input, output)
        })?;
        let zeros = primed.iter().rev().take(END.len()).take_while(|&&byte| byte == 0).count();
        primed.truncate(primed.len() - zeros);
        if input.len() > MAX_UNCONTESTED_LEN || primed.len() >= input.len() {
            let plain = self.auto.compress(input)?;
            if plain.len() <= primed.len() {
                return output.extend(&plain);
            }
        }
        output.push(PRIMED)?;
        output.extend(&primed)
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let Some(primed) = input.strip_prefix(&[PRIMED]) else {
            return self.auto.decode(input, output);
        };
        let whole = memory::collect(primed.iter().copied().chain(END))?;
        self.ppm()?.decode(&whole, output).map_err(|error| error.shifted(1))
    }

    fn set_threads(&mut self, threads: Threads) {
        self.auto.set_threads(threads);
    }
}
