//! The plan as data, for people to read.

use alloc::{format, string::String, vec::Vec};

use crate::budget::Budget;
use crate::encode::{Coded, with_bytes};
use crate::plan::{Coding, Region};
use crate::{Auto, Codec, Result, detect};

/// What [`Auto`] makes of some bytes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// Whether the rows of an SQLite database were lifted out first. The findings then describe that filter's result.
    pub is_database: bool,
    /// The regions, in order.
    pub findings: Vec<Finding>,
    /// The size of the whole.
    pub size: usize,
    /// The general coder, as a spec, and the size that it alone gives to the whole.
    pub general: (&'static str, usize),
}

/// One region, and what its coding is worth.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Where it starts.
    pub start: usize,
    /// Its length.
    pub len: usize,
    /// What it was taken for, in words that may change.
    pub description: String,
    /// If it does not go to the general coder: its size when it is coded alone, and its size under that coder.
    pub sizes: Option<(usize, usize)>,
}

fn describe(coding: &Coding) -> String {
    match coding {
        Coding::General => "general".into(),
        Coding::Copy { distance } => format!("copy from {distance} back"),
        Coding::Binary => "near repeats".into(),
        Coding::X86 => "x86 code".into(),
        Coding::Arm64 { .. } => "ARM64 code".into(),
        Coding::Samples(layout) => format!("samples: {layout}"),
        Coding::Table(shape) => format!("table: {shape}"),
        Coding::Numbers => "text with numbers".into(),
    }
}

impl Auto {
    /// The plan for `input`, with what each choice saves. It codes everything several times.
    ///
    /// # Errors
    /// As for [`Codec::encode`].
    pub fn analyze(&self, input: &[u8]) -> Result<Analysis> {
        let (coded, rows) = self.code_checked(input)?;
        let general = coded.general_coder();
        let block = rows.as_deref().unwrap_or(input);
        let is_database = rows.is_some();
        let size = coded.stream_len(is_database.then_some(input.len()))?;
        let size_under = |bytes: &[u8], regions| {
            Coded::new(
                bytes,
                regions,
                general,
                Budget::new(self.effort, block.len()),
                self.threads,
            )?
            .stream_len(None)
        };

        let mut findings = Vec::new();
        let mut start = 0;
        for (region, bytes) in with_bytes(&coded.regions, block) {
            let alone = || {
                Ok::<_, crate::Error>(match region.coding {
                    Coding::Copy { .. } => 0,
                    _ => size_under(bytes, [Region::clone(region)].into())?,
                })
            };
            let sizes = if region.coding == Coding::General {
                None
            } else {
                Some((alone()?, size_under(bytes, detect::no_plan(bytes.len()))?))
            };
            codec::memory::push(
                &mut findings,
                Finding { start, len: region.len, description: describe(&region.coding), sizes },
            )?;
            start += region.len;
        }
        Ok(Analysis {
            is_database,
            findings,
            size,
            general: (general.spec(), general.codec(self.threads).compress(input)?.len()),
        })
    }
}
