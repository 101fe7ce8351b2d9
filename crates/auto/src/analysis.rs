//! The plan as data, for people to read.

use alloc::{format, string::String, vec::Vec};

use codec::memory::push;

use crate::encode::Encoder;
use crate::plan::{Choice, Region};
use crate::{Auto, Codec, Result, kinds};

/// What [`Auto`] makes of some bytes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// Whether the rows of an SQLite database were lifted out. Their findings then describe that filter's result.
    pub is_database: bool,
    /// The regions that are coded, layer by layer, and in order within each.
    pub findings: Vec<Finding>,
    /// The regions that are only an encoding of other data, such as UTF-16, in the same order.
    pub wrappers: Vec<Finding>,
    /// The size of the whole.
    pub size: usize,
    /// The general coder, as a spec, and the size that it alone gives to the whole.
    pub general: (&'static str, usize),
}

/// One region, and what its coding is worth.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// 0 for a region of the input. The contents of all the wrappers in one layer, joined, are the next.
    pub layer: usize,
    /// Where it starts in its layer.
    pub start: usize,
    /// Its length.
    pub len: usize,
    /// For a wrapper, the length of its contents. They follow those of the wrappers before it in its layer.
    pub contents_len: usize,
    /// What it was taken for, in words that may change.
    pub description: String,
    /// Unless it goes to the general coder, or is a wrapper: its size when it is coded alone, and its size under that coder.
    pub sizes: Option<(usize, usize)>,
}

fn describe(Region { choice, details, .. }: &Region) -> String {
    match details.clone().or_else(|| choice.model.as_ref()?.details()) {
        Some(details) => format!("{}: {details}", choice.kind.name),
        None if choice.kind.is_copy() => {
            format!("{} from {} back", choice.kind.name, choice.argument)
        }
        None => choice.kind.name.into(),
    }
}

impl Auto {
    /// The plan for `input`, with what each choice saves. It codes everything several times.
    ///
    /// # Errors
    /// As for [`Codec::encode`].
    pub fn analyze(&self, input: &[u8]) -> Result<Analysis> {
        let coded = self.code(input)?;
        let encoder = Encoder { general: coded.coder, is_trial: true, ..self.encoder(input.len()) };
        let mut analysis = Analysis {
            is_database: false,
            findings: Vec::new(),
            wrappers: Vec::new(),
            size: coded.len()?,
            general: (coded.coder.spec(), coded.coder.codec(self.threads).compress(input)?.len()),
        };
        for (layer, regions) in coded.layers.iter().enumerate() {
            let mut start = 0;
            for (region, bytes) in regions.iter() {
                let kind = region.choice.kind;
                let alone = match kind.leaf() {
                    Some(_) => Some(encoder.size(bytes, region.choice.clone())?),
                    None => kind.is_copy().then_some(0),
                };
                let sizes = alone
                    .map(|alone| Ok((alone, encoder.size(bytes, Choice::general())?)))
                    .transpose()?;
                let list = if kind.wrapper().is_some() {
                    &mut analysis.wrappers
                } else {
                    &mut analysis.findings
                };
                push(
                    list,
                    Finding {
                        layer,
                        start,
                        len: region.len,
                        contents_len: region.entry().contents_len(),
                        description: describe(region),
                        sizes,
                    },
                )?;
                analysis.is_database |= *kind == kinds::sqlite::KIND;
                start += region.len;
            }
        }
        Ok(analysis)
    }
}
