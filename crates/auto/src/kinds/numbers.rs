//! Logs, and other text with many digits, whose numbers the crate `tables` cuts out and predicts.

use alloc::boxed::Box;

use tables::models::{self, Parts};

use super::row::{
    CLEAR_WIN, Coder, Kind, Leaf, MAX_TEXT_REGION, Model, Modelled, Proposal, Rank, Role,
    TEXT_MEMORY,
};
use crate::content::{Candidate, Class, has_many_digits};
use crate::{Result, Threads};

pub(super) static KIND: Kind = Kind {
    number: 7,
    name: "text with numbers",
    max_argument: None,
    memory: TEXT_MEMORY,
    golden: "log",
    role: Role::Leaf(Leaf {
        propose,
        max_percent: 95,
        clear_win: CLEAR_WIN,
        coder: Coder::Modelled(Modelled {
            leaves_text: true,
            max_len: MAX_TEXT_REGION,
            part_len: None,
            decode: |stream, text, _, output| models::decode_log(stream, &text, output),
        }),
    }),
};

fn propose(candidate: &Candidate<'_>) -> Result<Option<Proposal>> {
    /// The most bytes of a table whose digits are counted.
    const COUNTED: usize = 24 << 10;

    let Class::Text(shape) = candidate.class else { return Ok(None) };
    let third = candidate.bytes.len() / 3;
    let has_numbers =
        shape.is_none() || has_many_digits(&candidate.bytes[third..][..third.min(COUNTED)]);
    Ok(has_numbers.then(|| Proposal::modelled(Rank::Second, Log)))
}

struct Log;

impl Model for Log {
    fn encode(&self, bytes: &[u8], _: u64, _: Threads) -> Result<Option<Parts>> {
        models::encode_log(bytes).map(Some)
    }

    fn boxed(&self) -> Box<dyn Model> {
        Box::new(Self)
    }
}
