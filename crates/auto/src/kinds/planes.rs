//! Data that is noise, or nearly: floats with no smoothness, and what is compressed in a way that we do not open. Sorting it would
//! take ten times as long, and gain nothing.

use alloc::string::String;
use alloc::{boxed::Box, format, vec::Vec};
use core::any::Any;

use codec::matching::has_repeats;
use codec::varint;
use tables::models::Parts;

use super::row::{Coder, Kind, Leaf, Model, Modelled, POOL_MEMORY, Proposal, Rank, Role};
use crate::coders::check_spent;
use crate::coders::planes::{self, Width};
use crate::content::{Candidate, Class};
use crate::floats::Values;
use crate::{Effort, Error, Output, Result, Threads};

pub(super) static KIND: Kind = Kind {
    number: 17,
    name: "byte planes",
    max_argument: None,
    memory: POOL_MEMORY,
    golden: "weights",
    role: Role::Leaf(Leaf {
        propose,
        // Its speed is worth a little size.
        max_percent: 101,
        clear_win: 100,
        coder: Coder::Modelled(Modelled {
            leaves_text: false,
            max_len: usize::MAX,
            part_len: None,
            decode,
        }),
    }),
};

fn propose(candidate: &Candidate<'_>) -> Result<Option<Proposal>> {
    /// Less takes little time in any coder, and a region would cost it its neighbours.
    const MIN_LEN: usize = 64 << 10;
    /// Repeats are worth the time of another coder once they are one byte in so many.
    const MAX_REPEAT_SPACING: usize = 200;

    // The fastest effort's general coder has byte planes of its own, and the best has the time to look closer.
    if candidate.bytes.len() < MIN_LEN || matches!(candidate.effort, Effort::Fastest | Effort::Best)
    {
        return Ok(None);
    }
    let (rank, values) = match candidate.class {
        Class::Noise => (Rank::First, Some(Values { width: Width::One, lead: 0 })),
        Class::Floats(_) | Class::Binary => (Rank::First, Values::find(candidate.bytes)),
        Class::Array(_) | Class::Records(_) => (Rank::Second, Values::find(candidate.bytes)),
        _ => return Ok(None),
    };
    let Some(values) = values else { return Ok(None) };
    // One trial may speak for many candidates, so each is checked for what would make it unlike the others.
    Ok((!has_repeats(candidate.bytes, MAX_REPEAT_SPACING)?)
        .then(|| Proposal::modelled(rank, values)))
}

fn decode(stream: &[u8], _: Vec<u8>, threads: Threads, output: &mut Output<'_>) -> Result<()> {
    let mut at = 0;
    let len = varint::read_at_most(stream, &mut at, usize::MAX)?;
    let width = Width::ALL.into_iter().find(|width| width.len() == len);
    let width = width.ok_or(Error::corrupt(0, "no value has this width"))?;
    output.extend(varint::read_sized(stream, &mut at)?)?;
    planes::decode(width, output.room() / len, stream, &mut at, threads, output)?;
    output.extend(varint::take(stream, &mut at, output.room())?)?;
    check_spent(stream, at)
}

impl Model for Values {
    fn encode(&self, bytes: &[u8], _: u64, threads: Threads) -> Result<Option<Parts>> {
        let (lead, bytes) = bytes.split_at(self.lead.min(bytes.len()));
        let (values, rest) = bytes.split_at(bytes.len() - bytes.len() % self.width.len());
        let stream = Output::collect(usize::MAX, |output| {
            output.push(self.width as u8)?;
            varint::write_sized(output, lead)?;
            planes::encode(self.width, values, threads, output)?;
            output.extend(rest)
        })?;
        Ok(Some(Parts { stream, text: Vec::new() }))
    }

    fn boxed(&self) -> Box<dyn Model> {
        Box::new(*self)
    }

    fn details(&self) -> Option<String> {
        Some(match self.width {
            Width::One => "noise".into(),
            width => format!("floats of {} bits", 8 * width.len()),
        })
    }

    fn period(&self) -> Option<usize> {
        Some(self.width.len())
    }

    fn is_for_speed(&self) -> bool {
        true
    }

    fn resembles(&self, other: &dyn Any) -> bool {
        other.downcast_ref().is_some_and(|other: &Self| self.width == other.width)
    }
}
