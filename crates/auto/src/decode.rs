//! Following a plan. Nothing here knows how one is found.

use alloc::vec::Vec;

use codec::memory::{collect, extend, filled, push, try_collect};
use codec::varint;

use crate::coders::general::General;
use crate::coders::near_repeats::Alignment;
use crate::coders::{self, check_spent};
use crate::framing::{self, Entry, Form};
use crate::kinds::wrapper::Setting;
use crate::{Codec, Effort, Error, Output, Result, Threads, rewrap};

/// A part of the input, with its offset.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stream<'a> {
    pub(crate) offset: usize,
    pub(crate) bytes: &'a [u8],
}

impl<'a> Stream<'a> {
    fn read_if(is_there: bool, input: &'a [u8], at: &mut usize) -> Result<Self> {
        if !is_there {
            return Ok(Self::default());
        }
        varint::read_sized(input, at).map(|bytes| Self { offset: *at - bytes.len(), bytes })
    }

    /// Calls `decode`, and places its error. The stream is whole, so it is corrupt if it seems to be cut short.
    pub(crate) fn decode<T>(self, decode: impl FnOnce(&'a [u8]) -> Result<T>) -> Result<T> {
        decode(self.bytes).map_err(|error| match error {
            Error::Truncated { .. } | Error::OutputLimit { .. } => self.misfit(),
            error => error.shifted(self.offset as u64),
        })
    }

    fn misfit(self) -> Error {
        Error::corrupt(self.offset, "a stream does not fit its region")
    }
}

/// A region, with its stream, the text that it left, and its part of its layer.
struct Slot<'a> {
    entry: &'a Entry,
    stream: Stream<'a>,
    text: Vec<u8>,
    bytes: &'a mut [u8],
}

/// What one thread does.
enum Job<'a> {
    Pool(Stream<'a>, Alignment, Vec<Slot<'a>>),
    Model(Slot<'a>),
}

/// Appends the general pool whose stream the input starts with, and returns that stream's length.
pub(crate) type PoolReader = fn(&mut dyn Codec, &[u8], &mut Output<'_>) -> Result<usize>;

pub(crate) struct Decoder {
    pub(crate) general: General,
    pub(crate) threads: Threads,
    pub(crate) read_pool: PoolReader,
    pub(crate) max_len: usize,
    pub(crate) max_extent: usize,
    pub(crate) max_general_len: usize,
}

impl Decoder {
    pub(crate) fn new(general: General, threads: Threads) -> Self {
        Self {
            general,
            threads,
            read_pool: |codec, input, output| codec.decode_first(input, output),
            max_len: crate::MAX_LEN,
            max_extent: crate::MAX_LEN,
            max_general_len: usize::MAX,
        }
    }

    /// Decodes a block from `input[*at]` on.
    pub(crate) fn block(
        &self,
        form: Form,
        input: &[u8],
        at: &mut usize,
        output: &mut Output<'_>,
    ) -> Result<()> {
        if form == Form::Plain {
            *at += self
                .general_pool(&input[*at..], output)
                .map_err(|error| error.shifted(*at as u64))?;
            return Ok(());
        }
        let (len, extent) = framing::read_sizes(input, at, form, self.max_len)?;
        output.check_room(len as u64)?;
        if extent > len.max(self.max_extent) {
            return Err(Error::TooLarge {
                what: "the size of the stream's contents in bytes",
                limit: self.max_extent as u64,
            });
        }
        let layers = framing::read_layers(input, at, form, len, extent)?;
        let entries = || layers.iter().flatten();
        let is_used = |alignment| entries().any(|entry| entry.kind.alignment() == Some(alignment));
        let pools = try_collect(
            Alignment::BOTH
                .into_iter()
                .map(|alignment| Stream::read_if(is_used(alignment), input, at)),
        )?;
        let streams = try_collect(
            entries().map(|entry| Stream::read_if(entry.kind.has_stream(), input, at)),
        )?;
        let general = Stream::read_if(true, input, at)?;

        // The layers get their memory only once the general pool has proved sound.
        let pool_len = entries().map(Entry::general_len).fold(0, usize::saturating_add);
        if pool_len > self.max_general_len.min(framing::max_general_len(extent)) {
            return Err(Error::corrupt(general.offset, "the general pool outgrows its block"));
        }
        let pool = general.decode(|coded| {
            Output::collect(pool_len, |pool| check_spent(coded, self.general_pool(coded, pool)?))
        })?;
        if pool.len() < pool_len {
            return Err(general.misfit());
        }
        let layer_len = |layer: &Vec<Entry>| layer.iter().map(|entry| entry.len).sum();
        let mut contents =
            try_collect(layers[1..].iter().map(|layer| filled(0, layer_len(layer))))?;
        let mut buffers = Vec::from([output.claim(len)?]);
        buffers.extend(contents.iter_mut().map(|layer| &mut layer[..]));

        let jobs = jobs(&layers, &mut buffers, &streams, &pools, pool)?;
        self.threads.try_for_each(jobs.into_iter(), |job| self.run(job))?;

        // Each layer is whole once the one after it is.
        let setting = Setting { effort: Effort::default(), threads: self.threads, extent };
        let mut streams = &streams[..];
        let mut inner: &[u8] = &[];
        for (layer, buffer) in layers.iter().zip(buffers).rev() {
            let own = streams.split_off(streams.len() - layer.len()..).unwrap_or_default();
            rewrap::layer(layer, own, inner, buffer, setting)?;
            make_copies(layer, buffer);
            inner = buffer;
        }
        Ok(())
    }

    fn general_pool(&self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        (self.read_pool)(&mut self.general.codec(self.threads), input, output)
    }

    fn run(&self, job: Job<'_>) -> Result<()> {
        match job {
            Job::Pool(stream, alignment, members) => {
                stream.decode(|coded| self.code_pool(coded, alignment, members))
            }
            Job::Model(Slot { entry, stream, text, bytes }) => {
                entry.kind.modelled().map_or(Ok(()), |modelled| {
                    stream.decode(|coded| {
                        Output::fill_exactly(bytes, |output| {
                            (modelled.decode)(coded, text, self.threads, output)
                        })
                    })
                })
            }
        }
    }

    fn code_pool(&self, coded: &[u8], alignment: Alignment, members: Vec<Slot<'_>>) -> Result<()> {
        let mut pool = filled(0, members.iter().map(|slot| slot.bytes.len()).sum())?;
        coders::code::decode(self.general, alignment, coded, self.threads, &mut pool)?;
        let mut rest = &pool[..];
        for Slot { entry, bytes, .. } in members {
            bytes.copy_from_slice(rest.split_off(..bytes.len()).unwrap_or_default());
            if let Some(instructions) = entry.kind.instructions() {
                (instructions.restore)(bytes, entry.argument);
            }
        }
        Ok(())
    }
}

/// Deals out the `general` pool, and returns the work that is left for the leaves. The pools of code are the slowest,
/// so they come first.
fn jobs<'a>(
    layers: &'a [Vec<Entry>],
    buffers: &'a mut [&mut [u8]],
    streams: &[Stream<'a>],
    pools: &[Stream<'a>],
    general: Vec<u8>,
) -> Result<Vec<Job<'a>>> {
    let mut members = Alignment::BOTH.map(|_| Vec::new());
    let mut models = Vec::new();
    let mut streams = streams.iter();
    let mut general = &general[..];
    for (layer, buffer) in layers.iter().zip(buffers) {
        let mut rest = &mut **buffer;
        for (entry, &stream) in layer.iter().zip(&mut streams) {
            let bytes = rest.split_off_mut(..entry.len).unwrap_or_default();
            let share = general.split_off(..entry.general_len()).unwrap_or_default();
            let mut slot = Slot { entry, stream, text: Vec::new(), bytes };
            if entry.kind.is_general() {
                slot.bytes.copy_from_slice(share);
            } else if let Some(alignment) = entry.kind.alignment() {
                push(&mut members[alignment as usize], slot)?;
            } else if entry.kind.modelled().is_some() {
                extend(&mut slot.text, share)?;
                push(&mut models, Job::Model(slot))?;
            }
        }
    }
    let pools =
        pools.iter().zip(Alignment::BOTH).zip(members).filter(|(_, members)| !members.is_empty());
    collect(
        pools
            .map(|((&stream, alignment), members)| Job::Pool(stream, alignment, members))
            .chain(models),
    )
}

fn make_copies(layer: &[Entry], buffer: &mut [u8]) {
    let mut start = 0;
    for entry in layer {
        if entry.kind.is_copy() {
            codec::matching::repeat(buffer, start, entry.argument as usize, entry.len);
        }
        start += entry.len;
    }
}
