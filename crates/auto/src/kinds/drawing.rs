//! The pixels of a picture that has few colours, or flat areas.

use alloc::{boxed::Box, format, string::String, vec::Vec};

use tables::models::Parts;

use super::row::{
    CLEAR_WIN, Coder, Kind, Leaf, Model, Modelled, POOL_MEMORY, Proposal, Rank, Role,
};
use crate::coders::drawing::{self, MAX_PIXEL_LEN, MAX_WIDTH, Raster};
use crate::content::{Candidate, Class};
use crate::{Output, Result, Threads};

pub(super) static KIND: Kind = Kind {
    number: 15,
    name: "drawing",
    max_argument: None,
    memory: POOL_MEMORY,
    golden: "packed",
    role: Role::Leaf(Leaf {
        propose,
        // It gains from a long input as much as the general coder does.
        max_percent: 102,
        clear_win: CLEAR_WIN,
        coder: Coder::Modelled(Modelled {
            leaves_text: false,
            max_len: usize::MAX,
            part_len: None,
            decode: |stream, _, _, output| drawing::decode(stream, output),
        }),
    }),
};

fn propose(candidate: &Candidate<'_>) -> Result<Option<Proposal>> {
    let &Class::Image(image) = candidate.class else { return Ok(None) };
    let raster = Raster { width: image.row_len / image.pixel_len(), pixel_len: image.pixel_len() };
    let fits = raster.pixel_len <= MAX_PIXEL_LEN && raster.width <= MAX_WIDTH;
    Ok((fits && image.may_be_drawn(candidate.bytes))
        .then(|| Proposal::modelled(Rank::First, raster)))
}

impl Model for Raster {
    fn encode(&self, bytes: &[u8], _: u64, _: Threads) -> Result<Option<Parts>> {
        let stream = Output::collect(usize::MAX, |output| drawing::encode(*self, bytes, output))?;
        Ok(Some(Parts { stream, text: Vec::new() }))
    }

    fn boxed(&self) -> Box<dyn Model> {
        Box::new(*self)
    }

    fn details(&self) -> Option<String> {
        Some(format!("rows of {} × {} bytes", self.width, self.pixel_len))
    }

    fn period(&self) -> Option<usize> {
        Some(self.width * self.pixel_len)
    }

    /// A line of text, or a shape, is at least so high.
    fn min_periods(&self) -> usize {
        const MIN_ROWS: usize = 24;

        MIN_ROWS
    }
}
