//! Choosing each segment's form.

use alloc::vec::Vec;

use byte_filters::planes::Planes;
use codec::{memory, varint};

use crate::format::{PLANES, SEGMENT_LEN, SEQUENCES, STORED, Sequence, TRAINED};
use crate::pack::Packer;
use crate::parse::Parser;
use crate::trained::Codes;
use crate::{Dictionary, Effort, Error, MAX_LEN, Output, Result, arrays, trained};

#[derive(Clone, Debug, Default)]
pub(crate) struct Encoder {
    parser: Parser,
    /// Differences have few matches, so they always get the fastest parser.
    planes_parser: Parser,
    message_parser: trained::Parser,
    sequences: Vec<Sequence>,
    planes: Vec<u8>,
    contest: Contest,
}

/// The shortest form of a segment so far.
#[derive(Clone, Debug, Default)]
struct Contest {
    packer: Packer,
    /// Its first byte, its length after that, and unless it is stored, those bytes.
    kind: u8,
    len: usize,
    best: Vec<u8>,
    trial: Vec<u8>,
}

impl Contest {
    fn start(&mut self, plain: &[u8]) {
        self.kind = STORED;
        self.len = plain.len();
    }

    /// Tries `text` as `sequences`. It is the segment itself, or its `planes`.
    fn enter(
        &mut self,
        planes: Option<Planes>,
        text: &[u8],
        sequences: &[Sequence],
        effort: Effort,
    ) -> Result<()> {
        let mut trial = Output::growing(&mut self.trial, text.len());
        let fields = self.packer.pack(text, sequences)?;
        match planes
            .map_or(Ok(()), |planes| trial.push(planes.to_byte()))
            .and_then(|()| fields.write(effort, &mut trial))
        {
            Ok(()) => {
                let len = trial.len();
                self.offer(planes.map_or(SEQUENCES, |_| PLANES), len);
                Ok(())
            }
            Err(Error::OutputLimit { .. }) => Ok(()),
            failure => failure,
        }
    }

    /// Tries `text`, a whole message, as `sequences` under the dictionary's codes.
    fn enter_trained(&mut self, codes: &Codes, text: &[u8], sequences: &[Sequence]) -> Result<()> {
        memory::lengthen(&mut self.trial, 0, text.len())?;
        match trained::write(codes, text, sequences, &mut self.trial[..text.len()]) {
            Ok(len) => self.offer(TRAINED, len),
            Err(Error::OutputLimit { .. }) => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Keeps the trial, if its `len` bytes are the fewest so far.
    fn offer(&mut self, kind: u8, len: usize) {
        if len < self.len {
            self.kind = kind;
            self.len = len;
            core::mem::swap(&mut self.best, &mut self.trial);
        }
    }

    fn write(&self, plain: &[u8], output: &mut Output<'_>) -> Result<()> {
        output.push(self.kind)?;
        output.extend(if self.kind == STORED { plain } else { &self.best[..self.len] })
    }
}

/// While planes keep winning, the fast efforts try sequences only on one segment in so many.
const RETRY_PERIOD: usize = 8;

fn is_clearly_less(size: usize, other: usize) -> bool {
    /// A smaller gain, as a share, does not pay for a slower way.
    const MARGIN: usize = 16;

    size + size / MARGIN < other
}

fn check_len(input: &[u8]) -> Result<()> {
    if input.len() > MAX_LEN {
        return Err(Error::TooLarge { what: "the input's length in bytes", limit: MAX_LEN as u64 });
    }
    Ok(())
}

impl Encoder {
    pub(crate) fn encode(
        &mut self,
        input: &[u8],
        effort: Effort,
        dictionary: Option<&Dictionary>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        check_len(input)?;
        varint::write(output, input.len() as u64)?;
        if let Some(codes) = self.parse_message(input, dictionary)? {
            return self.write_message(input, codes, output);
        }
        self.parser.restart(input, effort)?;
        // What the last segment took as sequences, if planes clearly beat that.
        let mut beaten = None;
        for (index, plain) in input.chunks(SEGMENT_LEN).enumerate() {
            let start = index * SEGMENT_LEN;
            let suggestion = Planes::suggest(plain);
            let is_foregone = matches!(effort, Effort::Fastest | Effort::Fast)
                && !index.is_multiple_of(RETRY_PERIOD)
                && suggestion
                    .zip(beaten)
                    .is_some_and(|((_, estimate), beaten)| is_clearly_less(estimate, beaten));
            self.contest.start(plain);
            if !is_foregone {
                let sequences = self.parser.parse(
                    input,
                    start..start + plain.len(),
                    dictionary,
                    &mut self.sequences,
                )?;
                self.contest.enter(None, plain, sequences, effort)?;
                // Over a small alphabet, such as DNA's, chance matches cost more than their literals.
                if !sequences.is_empty()
                    && arrays::estimate(plain)
                        .is_some_and(|size| is_clearly_less(size, self.contest.len))
                {
                    self.contest.enter(None, plain, &[], effort)?;
                }
                beaten = Some(self.contest.len);
            }
            if let Some((planes, _)) =
                suggestion.filter(|&(_, estimate)| estimate < self.contest.len)
            {
                self.enter_planes(planes, plain, effort)?;
            }
            beaten = beaten.filter(|&beaten| is_clearly_less(self.contest.len, beaten));
            self.contest.write(plain, output)?;
        }
        self.parser.finish();
        Ok(())
    }

    /// If `input` is a message for a dictionary that has codes, parses it into `sequences`, and returns those codes.
    fn parse_message<'a>(
        &mut self,
        input: &[u8],
        dictionary: Option<&'a Dictionary>,
    ) -> Result<Option<&'a Codes>> {
        let Some(dictionary) = dictionary.filter(|_| (1..=trained::MAX_LEN).contains(&input.len()))
        else {
            return Ok(None);
        };
        let Some((codes, index)) = dictionary.trained() else { return Ok(None) };
        self.message_parser.parse(dictionary.bytes(), index, input, &mut self.sequences)?;
        Ok(Some(codes))
    }

    fn write_message(
        &mut self,
        input: &[u8],
        codes: &Codes,
        output: &mut Output<'_>,
    ) -> Result<()> {
        /// A message that takes more than this may pay for codes of its own.
        const MAX_UNCONTESTED: usize = 2 << 10;

        self.contest.start(input);
        self.contest.enter_trained(codes, input, &self.sequences)?;
        if self.contest.len > MAX_UNCONTESTED {
            self.contest.enter(None, input, &self.sequences, Effort::Normal)?;
        }
        self.contest.write(input, output)
    }

    fn enter_planes(&mut self, planes: Planes, plain: &[u8], effort: Effort) -> Result<()> {
        memory::lengthen(&mut self.planes, 0, plain.len())?;
        let differences = &mut self.planes[..plain.len()];
        planes.split(plain, differences);
        self.planes_parser.restart(differences, Effort::Fastest)?;
        let sequences =
            self.planes_parser.parse(differences, 0..plain.len(), None, &mut self.sequences)?;
        self.contest.enter(Some(planes), differences, sequences, effort)
    }

    pub(crate) fn first_sequences(
        &mut self,
        input: &[u8],
        effort: Effort,
        dictionary: Option<&Dictionary>,
    ) -> Result<Vec<Sequence>> {
        check_len(input)?;
        if self.parse_message(input, dictionary)?.is_some() {
            return memory::collect(self.sequences.iter().copied());
        }
        self.parser.restart(input, effort)?;
        let sequences = self.parser.parse(
            input,
            0..input.len().min(SEGMENT_LEN),
            dictionary,
            &mut self.sequences,
        )?;
        memory::collect(sequences.iter().copied())
    }
}
