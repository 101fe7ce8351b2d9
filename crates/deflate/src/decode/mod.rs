//! Decoding: the wrapper here, and the blocks in `blocks`.

mod blocks;
mod codes;
mod fast;
mod reader;
mod table;

use crate::checksum::Checksum;
use crate::member::{self, HeaderReader, Members};
use crate::settings::Settings;
use crate::wrapper::Wrapper;
use crate::{Error, Input, Output, Result, Resumable, Status, Step, Streams, zlib};
use blocks::Blocks;

/// The bytes decoded between updates of the checksum, which then finds them in the cache.
const CHECKED_AT_ONCE: usize = 128 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Header,
    Blocks,
    Trailer,
    /// Another gzip member may follow.
    Gap,
    End,
}

/// The resumable decoder of all three formats. It consumes no byte beyond its stream.
#[derive(Debug)]
pub struct Decoder {
    settings: Settings,
    part: Part,
    header: HeaderReader,
    members: Members,
    uses_dictionary: bool,
    blocks: Blocks,
    checksum: Checksum,
}

impl Decoder {
    pub(crate) fn new(settings: Settings) -> Self {
        Self {
            part: Part::Header,
            header: HeaderReader::default(),
            members: Members::default(),
            uses_dictionary: true,
            blocks: Blocks::new(settings.dialect),
            checksum: Checksum::new(&settings.wrapper),
            settings,
        }
    }

    /// The header of the gzip member whose bytes were given out last. Before any are, it is the last header to have arrived.
    pub fn gzip_header(&self) -> Option<&member::Header> {
        self.members.header()
    }

    fn restart_member(&mut self) {
        self.part = Part::Header;
        self.header = HeaderReader::default();
        self.checksum = Checksum::new(&self.settings.wrapper);
    }

    /// Goes on from `input[*at]`. After [`Error::Truncated`], it can go on with more input.
    fn advance(
        &mut self,
        input: &[u8],
        at: &mut usize,
        kind: Input,
        output: &mut Output<'_>,
    ) -> Result<Status> {
        let first_byte = output.len();
        self.members.start_step();
        loop {
            match self.part {
                Part::Header => {
                    self.read_header(input, at)?;
                    self.blocks.restart(output);
                    self.part = Part::Blocks;
                }
                // All the bytes of one step have one header.
                Part::Blocks if output.len() > first_byte && self.members.is_about_to_change() => {
                    return Ok(Status::NeedsOutput);
                }
                Part::Blocks => {
                    let start = output.len();
                    let pause_at = output.pause_at().min(start.saturating_add(CHECKED_AT_ONCE));
                    let dictionary =
                        if self.uses_dictionary { self.settings.history() } else { &[] };
                    let outcome = self.blocks.read(input, at, dictionary, output, pause_at);
                    if !self.settings.ignores_checksum {
                        self.checksum.update(&output.written()[start..]);
                    }
                    if output.len() > start {
                        self.members.give_bytes();
                    }
                    outcome?;
                    if self.blocks.are_finished() {
                        self.part = Part::Trailer;
                    } else if output.len() >= output.pause_at() {
                        return Ok(Status::NeedsOutput);
                    }
                }
                Part::Trailer => {
                    self.read_trailer(input, at)?;
                    let may_go_on = matches!(
                        self.settings.wrapper,
                        Wrapper::Gzip { members: Streams::All, .. }
                    );
                    self.part = if may_go_on { Part::Gap } else { Part::End };
                }
                Part::Gap => match &input[*at..] {
                    [] if kind == Input::Last => self.part = Part::End,
                    rest if rest.starts_with(&member::MAGIC) => self.restart_member(),
                    rest if member::MAGIC.starts_with(rest) => {
                        return Err(Error::truncated(input.len()));
                    }
                    _ => self.part = Part::End,
                },
                Part::End => return Ok(Status::Finished),
            }
        }
    }

    fn read_header(&mut self, input: &[u8], at: &mut usize) -> Result<()> {
        match self.settings.wrapper {
            Wrapper::None => {}
            Wrapper::Zlib => match zlib::read_header(input, &self.settings) {
                Err(_)
                    if self.settings.accepts_raw && input.len() > 1 && !zlib::has_header(input) =>
                {
                    self.checksum = Checksum::None;
                    self.uses_dictionary = true;
                }
                outcome => (*at, self.uses_dictionary) = outcome?,
            },
            Wrapper::Gzip { .. } => {
                self.header.read(input, at)?;
                self.members.start_member(core::mem::take(&mut self.header.header));
            }
        }
        Ok(())
    }

    fn read_trailer(&self, input: &[u8], at: &mut usize) -> Result<()> {
        let mut end = *at;
        for (field, mismatch) in self.checksum.trailer() {
            let stored = input[end..].first_chunk().ok_or(Error::truncated(input.len()))?;
            if *stored != field && !self.settings.ignores_checksum {
                return Err(Error::corrupt(end, mismatch));
            }
            end += field.len();
        }
        *at = end;
        Ok(())
    }
}

impl Resumable for Decoder {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let mut consumed = 0;
        let status = match self.advance(input, &mut consumed, kind, output) {
            Err(Error::Truncated { .. }) if kind == Input::Partial => Status::NeedsInput,
            outcome => outcome?,
        };
        Ok(Step { consumed, status })
    }

    fn reset(&mut self) {
        self.restart_member();
        self.members = Members::default();
    }

    fn is_quick(&self, len: usize) -> bool {
        /// It takes about 50 µs to decode, and 5 ms if it is nothing but the headers of blocks.
        const MAX_QUICK_LEN: usize = 16 << 10;

        len <= MAX_QUICK_LEN
    }

    fn set_output_held(&mut self, is_held: bool) {
        self.members.is_output_held = is_held;
    }

    fn history(&self) -> usize {
        self.settings.dialect.window()
    }
}
