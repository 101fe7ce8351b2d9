//! Tables, as text or as binary records, which the crate `tables` codes column by column.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::any::Any;

use tables::models::{self, Parts};
use tables::table::Shape;

use super::row::{
    CLEAR_WIN, Coder, Kind, Leaf, MAX_TEXT_REGION, Model, Modelled, Proposal, Rank, Role,
    TEXT_MEMORY,
};
use crate::content::{Candidate, Class};
use crate::{Result, Threads};

pub(super) static KIND: Kind = Kind {
    number: 6,
    name: "table",
    max_argument: None,
    memory: TEXT_MEMORY,
    golden: "table",
    role: Role::Leaf(Leaf {
        propose,
        max_percent: 95,
        clear_win: CLEAR_WIN,
        coder: Coder::Modelled(Modelled {
            leaves_text: true,
            max_len: MAX_TEXT_REGION,
            part_len: None,
            decode: |stream, text, _, output| {
                models::decode_table(stream, text, output.room(), output)
            },
        }),
    }),
};

fn propose(candidate: &Candidate<'_>) -> Result<Option<Proposal>> {
    /// A longer period in an array is a row of an image.
    const MAX_ARRAY_RECORD: usize = 64;

    let (rank, shape) = match candidate.class {
        Class::Text(shape) => (Rank::First, shape.clone()),
        &Class::Records(len) => (Rank::First, records(candidate, len)?),
        Class::Array(_) => match Shape::record_len(&candidate.bytes[candidate.bytes.len() / 2..]) {
            Some(len @ ..=MAX_ARRAY_RECORD) => (Rank::Second, records(candidate, len)?),
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    Ok(shape.map(|shape| Proposal::modelled(rank, shape)))
}

fn records(candidate: &Candidate<'_>, record_len: usize) -> Result<Option<Shape>> {
    /// Finding the fields takes about as long as so many bytes of text, for each byte of a record.
    const FIELD_SEARCH_COST: u64 = 600;

    if candidate.budget < FIELD_SEARCH_COST * record_len as u64 {
        return Ok(None);
    }
    Shape::of_records(candidate.bytes, record_len)
}

impl Model for Shape {
    fn encode(&self, bytes: &[u8], budget: u64, _: Threads) -> Result<Option<Parts>> {
        models::encode_table(bytes, self, budget)
    }

    fn boxed(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }

    fn details(&self) -> Option<String> {
        Some(self.to_string())
    }

    fn period(&self) -> Option<usize> {
        Some(self.period())
    }

    fn resembles(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}
