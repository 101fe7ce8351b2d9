//! Coding a block by its plan.

use alloc::{borrow::Cow, vec::Vec};

use codec::memory::{collect, extend, filled, push, with_capacity};
use codec::varint;
use tables::models::Parts;

use crate::budget::Budget;
use crate::coders;
use crate::coders::general::General;
use crate::coders::near_repeats::Alignment;
use crate::framing::{self, Form};
use crate::plan::{Choice, Layer, Region, regions, regions_mut};
use crate::{Error, Output, Result, Threads};

/// What holds for all the regions of a block.
#[derive(Clone, Copy)]
pub(crate) struct Encoder {
    pub(crate) general: General,
    pub(crate) budget: Budget,
    pub(crate) threads: Threads,
    pub(crate) max_extent: usize,
    /// A sample stands for something longer, so it gets no coder that only suits short data.
    pub(crate) is_trial: bool,
}

/// What makes one of the streams that can be coded side by side.
enum Job<'a> {
    /// It notes the coder that it used.
    General(Cow<'a, [u8]>, &'a mut General),
    Pool(Alignment),
    Model(&'a Region, &'a [u8]),
}

/// A block whose streams are ready.
pub(crate) struct Coded<'a> {
    pub(crate) layers: Vec<Layer<'a>>,
    pub(crate) coder: General,
    pub(crate) general: Vec<u8>,
    /// For each of [`Alignment::BOTH`], its pool's stream, if it has regions.
    pools: [Option<Vec<u8>>; 2],
}

/// Whether its model can run beside the general coder, since it leaves nothing for that.
fn is_independent(region: &Region) -> bool {
    region.choice.model.is_some() && !region.choice.kind.leaves_text()
}

impl Encoder {
    /// The length of the stream for `bytes` as one region.
    pub(crate) fn size(self, bytes: &[u8], choice: Choice) -> Result<usize> {
        self.code([Layer::whole(bytes, choice)].into())?.len()
    }

    /// Codes a plan. It stops with [`Error::OutputLimit`] if the wrappers' contents give the general coder too much.
    pub(crate) fn code(self, mut layers: Vec<Layer<'_>>) -> Result<Coded<'_>> {
        let texts = self.take_texts(&mut layers)?;
        let limit = framing::max_general_len(self.max_extent.max(layers[0].bytes.len()));
        let pool = general_pool(&layers, texts, limit)?;

        let is_used = |alignment| {
            regions(&layers).any(|(region, _)| region.choice.kind.alignment() == Some(alignment))
        };
        let mut pools = Alignment::BOTH.map(|alignment| is_used(alignment).then(Vec::new));
        let mut general = Vec::new();
        let models = regions(&layers).filter(|(region, _)| is_independent(region));
        let mut coder = self.general;
        let mut streams = filled(Vec::new(), models.clone().count())?;
        // The slowest jobs go first.
        let jobs = Alignment::BOTH
            .into_iter()
            .zip(&mut pools)
            .filter_map(|(alignment, stream)| Some((Job::Pool(alignment), stream.as_mut()?)))
            .chain([(Job::General(pool, &mut coder), &mut general)])
            .chain(models.map(|(region, bytes)| Job::Model(region, bytes)).zip(&mut streams));
        self.threads.try_for_each(collect(jobs)?.into_iter(), |(job, stream)| {
            *stream = match job {
                Job::General(pool, _) if self.is_trial => {
                    self.general.compress(pool, self.threads)?
                }
                Job::General(pool, coder) => {
                    let stream;
                    (*coder, stream) = self.general.compress_suitably(pool, self.threads)?;
                    stream
                }
                Job::Pool(alignment) => self.code_pool(&layers, alignment)?,
                Job::Model(region, bytes) => {
                    self.run_model(region, bytes)?
                        .ok_or(Error::invalid_input(0, "a model refused its region"))?
                        .stream
                }
            };
            Ok(())
        })?;
        let independent = regions_mut(&mut layers).filter(|region| is_independent(region));
        independent.zip(streams).for_each(|(region, stream)| region.stream = stream);
        Ok(Coded { layers, coder, general, pools })
    }

    fn run_model(self, region: &Region, bytes: &[u8]) -> Result<Option<Parts>> {
        let Some(model) = &region.choice.model else { return Ok(None) };
        model.encode(bytes, self.budget.of(bytes.len()), self.threads)
    }

    /// Runs the models that leave text, and returns the texts in order. A region that its model refuses becomes general.
    fn take_texts(self, layers: &mut [Layer<'_>]) -> Result<Vec<Vec<u8>>> {
        let chosen =
            collect(regions(layers).filter(|(region, _)| region.choice.kind.leaves_text()))?;
        let mut results = filled(None, chosen.len())?;
        self.threads
            .try_for_each(chosen.into_iter().zip(&mut results), |((region, bytes), parts)| {
                self.run_model(region, bytes).map(|result| *parts = result)
            })?;
        let mut texts = Vec::new();
        for (region, parts) in
            regions_mut(layers).filter(|region| region.choice.kind.leaves_text()).zip(results)
        {
            let Some(Parts { stream, text }) = parts else {
                region.choice = Choice::general();
                continue;
            };
            region.stream = stream;
            region.inner_len = text.len();
            push(&mut texts, text)?;
        }
        Ok(texts)
    }

    fn code_pool(self, layers: &[Layer<'_>], alignment: Alignment) -> Result<Vec<u8>> {
        let members =
            regions(layers).filter(|(region, _)| region.choice.kind.alignment() == Some(alignment));
        let mut pool = with_capacity(members.clone().map(|(region, _)| region.len).sum())?;
        for (region, bytes) in members {
            let start = pool.len();
            pool.extend_from_slice(bytes);
            if let Some(instructions) = region.choice.kind.instructions() {
                (instructions.convert)(&mut pool[start..], region.choice.argument);
            }
        }
        Output::collect(usize::MAX, |output| {
            coders::code::encode(self.general, alignment, &pool, self.threads, output)
        })
    }
}

fn general_len(layers: &[Layer<'_>]) -> usize {
    regions(layers).map(|(region, _)| region.entry().general_len()).sum()
}

fn general_pool<'a>(
    layers: &'a [Layer<'_>],
    texts: Vec<Vec<u8>>,
    limit: usize,
) -> Result<Cow<'a, [u8]>> {
    let len = general_len(layers);
    if len > limit {
        return Err(Error::OutputLimit { limit: limit as u64 });
    }
    let is_all = |layer: &&Layer<'_>| {
        layer.bytes.len() == len
            && layer.regions.iter().all(|region| region.choice.kind.is_general())
    };
    if let Some(layer) = layers.iter().find(is_all) {
        return Ok(Cow::Borrowed(&layer.bytes));
    }
    let mut pool = with_capacity(len)?;
    let mut texts = texts.into_iter();
    for (region, bytes) in regions(layers) {
        if region.choice.kind.is_general() {
            extend(&mut pool, bytes)?;
        } else if region.choice.kind.leaves_text() {
            extend(&mut pool, &texts.next().unwrap_or_default())?;
        }
    }
    Ok(pool.into())
}

impl Coded<'_> {
    pub(crate) fn form(&self) -> Form {
        if self.layers.len() > 1 {
            Form::Nested
        } else if regions(&self.layers).all(|(region, _)| region.choice.kind.is_general()) {
            Form::Plain
        } else {
            Form::Flat
        }
    }

    /// The streams in their order.
    fn streams(&self) -> impl Iterator<Item = &Vec<u8>> {
        let own = regions(&self.layers).filter(|(region, _)| region.choice.kind.has_stream());
        self.pools
            .iter()
            .flatten()
            .chain(own.map(|(region, _)| &region.stream))
            .chain([&self.general])
    }

    fn write_header(&self, output: &mut Output<'_>) -> Result<()> {
        output.push(self.form() as u8 | self.coder as u8)?;
        if self.form() == Form::Plain {
            return Ok(());
        }
        let len = self.layers[0].bytes.len();
        varint::write(output, len as u64)?;
        if self.form() == Form::Nested {
            let contents_len = self.layers[1..].iter().map(|layer| layer.bytes.len()).sum();
            let least = framing::extent(len, contents_len, general_len(&self.layers));
            let extent =
                regions(&self.layers).map(|(region, _)| region.extent).fold(least, usize::max);
            varint::write(output, (extent - len) as u64)?;
        }
        self.layers.iter().try_for_each(|layer| {
            framing::write_layer(layer.regions.iter().map(Region::entry), output)
        })
    }

    pub(crate) fn write(&self, output: &mut Output<'_>) -> Result<()> {
        self.write_header(output)?;
        if self.form() == Form::Plain {
            return output.extend(&self.general);
        }
        self.streams().try_for_each(|stream| varint::write_sized(output, stream))
    }

    /// The bytes that [`write`](Self::write) appends.
    pub(crate) fn len(&self) -> Result<usize> {
        let header = Output::collect(usize::MAX, |output| self.write_header(output))?;
        let has_sizes = self.form() != Form::Plain;
        let sized = |stream: &Vec<u8>| {
            stream.len() + usize::from(has_sizes) * varint::len(stream.len() as u64)
        };
        Ok(header.len() + self.streams().map(sized).sum::<usize>())
    }
}
