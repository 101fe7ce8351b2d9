//! The encoder of every dialect: parse a batch of phrases, then pack their codes.

use alloc::vec::Vec;

use bitio::{BitOrder, BitWriter, Lsb, Msb, PartialByte};
use codec::{Input, Resumable, Status, Step, cpu::accelerated};

use super::layout::{CodeWidth, Layout, Order, Widening};
use super::unix::{self, RatioWatch};
use super::{Code, Meaning};
use crate::trie::{Node, Trie};
use crate::{Error, Output, Result};

/// The codes that are parsed before they are packed, so that each loop keeps its state in
/// registers.
const BATCH: usize = 512;

type Writer<'a, 'b, O> = BitWriter<O, &'a mut Output<'b>>;

/// The resumable encoder of any dialect.
#[derive(Clone, Debug)]
pub struct Encoder {
    pub(super) layout: Layout,
    trie: Trie,
    progress: Option<Progress>,
    /// The codes written, when they are asked for.
    log: Option<Vec<Code>>,
}

#[derive(Clone, Copy, Debug)]
struct Progress {
    code_width: CodeWidth,
    /// The phrase so far.
    node: Option<Node>,
    partial: PartialByte,
    bytes_in: u64,
    bits_out: u64,
    watch: RatioWatch,
}

impl Encoder {
    pub(super) fn new(layout: Layout) -> Self {
        Self { layout, trie: Trie::default(), progress: None, log: None }
    }

    pub(super) fn codes(mut self, input: &[u8]) -> Result<Vec<Code>> {
        self.log = Some(Vec::new());
        Output::collect(usize::MAX, |output| self.run(input, output).map(drop))?;
        Ok(self.log.unwrap_or_default())
    }

    /// The textbook stream of the given phrase codes.
    pub(super) fn pack(mut self, codes: &[u16]) -> Result<Vec<u8>> {
        Output::collect(usize::MAX, |output| {
            let mut writer = BitWriter::<Msb, _>::new(output);
            let mut progress = self.start(&mut writer)?;
            for (at, &code) in codes.iter().enumerate() {
                if u32::from(code) + 1 >= 1 << progress.code_width.width {
                    return Err(Error::invalid_input(at, "the code is beyond the table"));
                }
                self.put_phrases(&[code], &mut progress, &mut writer)?;
            }
            self.finish(progress, writer)
        })
    }

    fn start<O: BitOrder>(&mut self, writer: &mut Writer<'_, '_, O>) -> Result<Progress> {
        self.trie.prepare(self.layout.limit)?;
        for (code, &letter) in (0..).zip(self.layout.alphabet.letters()) {
            self.trie.set_code(self.trie.root(letter), code);
        }
        let mut progress = Progress {
            code_width: CodeWidth::new(&self.layout),
            node: None,
            partial: PartialByte::default(),
            bytes_in: 0,
            bits_out: 0,
            watch: RatioWatch::default(),
        };
        if self.layout.is_image() {
            self.put_control(Meaning::Clear, &mut progress, writer)?;
        } else if self.layout.is_unix() {
            unix::header(&self.layout)
                .into_iter()
                .try_for_each(|byte| writer.write(byte.into(), 8))?;
        }
        Ok(progress)
    }

    fn finish<O: BitOrder>(
        &mut self,
        mut progress: Progress,
        mut writer: Writer<'_, '_, O>,
    ) -> Result<()> {
        if let Some(node) = progress.node {
            self.put_phrases(&[self.trie.code(node)], &mut progress, &mut writer)?;
            // No byte follows the last phrase, so it starts no entry.
            if let Some(Code { meaning: Meaning::Phrase { entry, .. }, .. }) =
                self.log.as_mut().and_then(|log| log.last_mut())
            {
                *entry = None;
            }
        }
        self.put_control(Meaning::End, &mut progress, &mut writer)?;
        writer.finish().map(drop)
    }

    fn push_out<O: BitOrder>(&mut self, output: &mut Output<'_>) -> Result<()> {
        let Some(mut progress) = self.progress.filter(|_| self.layout.clear_code().is_some())
        else {
            return Ok(());
        };
        let Some(node) = progress.node.take() else { return Ok(()) };
        let mut writer = BitWriter::<O, _>::resume(output, progress.partial);
        self.put_phrases(&[self.trie.code(node)], &mut progress, &mut writer)?;
        let end = writer.position().next_multiple_of(8);
        self.put_control(Meaning::Clear, &mut progress, &mut writer)?;
        while writer.position() < end {
            self.put_control(Meaning::Clear, &mut progress, &mut writer)?;
        }
        self.trie.clear();
        progress.partial = writer.suspend()?.1;
        self.progress = Some(progress);
        Ok(())
    }

    fn code<O: BitOrder>(
        &mut self,
        mut input: &[u8],
        kind: Input,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let partial = self.progress.map(|progress| progress.partial).unwrap_or_default();
        let mut writer = BitWriter::<O, _>::resume(output, partial);
        let mut progress = self.progress.map_or_else(|| self.start(&mut writer), Ok)?;
        let capacity = self.layout.capacity();
        // Under early change, readers differ on the last two entries, so they stay unused.
        let clears_at = self.layout.is_image().then(|| match self.layout.widening {
            Widening::OnTime => capacity,
            Widening::Early => capacity - 2,
        });
        let mut codes = [0; BATCH];
        while let [first, rest @ ..] = input {
            let Some(node) = &mut progress.node else {
                progress.node = Some(self.trie.root(*first));
                input = rest;
                progress.bytes_in += 1;
                continue;
            };
            let phrases = progress.code_width.phrases;
            let mut count = progress
                .code_width
                .steady(&self.layout)
                .min(clears_at.map_or(BATCH, |at| at - phrases))
                .min(BATCH);
            let mut len = input.len();
            let until_check = (self.layout.is_unix() && phrases >= capacity)
                .then(|| progress.watch.until_check(progress.bytes_in));
            match until_check {
                Some(0) => count = 1,
                Some(bytes) => len = len.min(bytes),
                None => {}
            }
            let text = &input[..len];
            let codes = &mut codes[..count];
            let (read, count) = match phrases < capacity {
                true => parse::<true>(
                    &mut self.trie,
                    node,
                    text,
                    codes,
                    self.layout.first_entry() + phrases,
                ),
                false => parse::<false>(&mut self.trie, node, text, codes, 0),
            };
            input = &input[read..];
            progress.bytes_in += read as u64;
            self.put_phrases(&codes[..count], &mut progress, &mut writer)?;

            let is_due = until_check == Some(0) && count == 1;
            if clears_at == Some(progress.code_width.phrases)
                || (is_due && progress.watch.has_fallen(progress.bytes_in, progress.bits_out))
            {
                self.put_control(Meaning::Clear, &mut progress, &mut writer)?;
            }
            if count > 0 && progress.code_width.phrases == 0 {
                self.trie.clear();
            }
        }
        if kind == Input::Last {
            return self.finish(progress, writer);
        }
        progress.partial = writer.suspend()?.1;
        self.progress = Some(progress);
        Ok(())
    }

    fn put_phrases<O: BitOrder>(
        &mut self,
        codes: &[u16],
        progress: &mut Progress,
        writer: &mut Writer<'_, '_, O>,
    ) -> Result<()> {
        let width = progress.code_width.width;
        if let Some(log) = &mut self.log {
            super::log_phrases(log, codes, &self.layout, progress.code_width)?;
        }
        let (triples, rest) = codes.as_chunks::<3>();
        accelerated(
            #[inline(always)]
            || {
                triples.iter().try_for_each(|triple| {
                    triple.iter().for_each(|&code| writer.append(code.into(), width));
                    writer.spill()
                })
            },
        )?;
        rest.iter().try_for_each(|&code| writer.write(code.into(), width))?;
        // We write only block mode, whose groups are whole at each change of width.
        progress.code_width.advance(&self.layout, codes.len());
        progress.bits_out += codes.len() as u64 * u64::from(width);
        Ok(())
    }

    fn put_control<O: BitOrder>(
        &mut self,
        meaning: Meaning,
        progress: &mut Progress,
        writer: &mut Writer<'_, '_, O>,
    ) -> Result<()> {
        let width = progress.code_width.width;
        let (value, padding) = match meaning {
            Meaning::Clear => {
                (self.layout.clear_code(), progress.code_width.clear(&self.layout) as u64)
            }
            _ => (self.layout.end_code(width), 0),
        };
        let Some(value) = value else { return Ok(()) };
        if let Some(log) = &mut self.log {
            codec::memory::push(log, Code { value: value as u16, width, meaning })?;
        }
        progress.bits_out += u64::from(width) + padding;
        writer.write(value as u64, width)?;
        writer.write_run(false, padding)
    }
}

/// Follows `text` down from `node` until either it or `codes` runs out, and returns how much of
/// each was used. A growing table numbers its new phrases from `entry`.
#[inline(never)]
fn parse<const GROWS: bool>(
    trie: &mut Trie,
    node: &mut Node,
    text: &[u8],
    codes: &mut [u16],
    entry: usize,
) -> (usize, usize) {
    let mut current = *node;
    let mut bytes = text.iter();
    let mut count = 0;
    'phrases: for code in codes {
        loop {
            let Some(&byte) = bytes.next() else { break 'phrases };
            match trie.child(current, byte) {
                Ok(child) => current = child,
                Err(vacancy) => {
                    *code = trie.code(current);
                    if GROWS {
                        trie.insert(vacancy, (entry + count) as u16);
                    }
                    current = trie.root(byte);
                    break;
                }
            }
        }
        count += 1;
    }
    *node = current;
    (text.len() - bytes.len(), count)
}

impl Resumable for Encoder {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        self.layout.alphabet.check(input)?;
        match self.layout.order {
            Order::LsbFirst => self.code::<Lsb>(input, kind, output),
            Order::MsbFirst => self.code::<Msb>(input, kind, output),
        }?;
        let status = if kind == Input::Last { Status::Finished } else { Status::NeedsInput };
        Ok(Step { consumed: input.len(), status })
    }

    /// A dialect with a CLEAR code ends the phrase, and sends that code until the phrase's last bit is out. The table then
    /// starts again empty.
    fn flush(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<Step> {
        let step = self.step(input, Input::Partial, output)?;
        match self.layout.order {
            Order::LsbFirst => self.push_out::<Lsb>(output),
            Order::MsbFirst => self.push_out::<Msb>(output),
        }?;
        Ok(step)
    }

    fn is_quick(&self, len: usize) -> bool {
        len <= crate::MAX_QUICK_LEN
    }

    fn reset(&mut self) {
        self.progress = None;
    }
}
