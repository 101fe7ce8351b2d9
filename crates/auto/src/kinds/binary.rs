//! Binary data that repeats with small differences, such as bytecode or a font. It joins the pool of machine code unfiltered.

use super::row::{CLEAR_WIN, Coder, Kind, Leaf, POOL_MEMORY, Pooled, Proposal, Rank, Role};
use crate::coders::near_repeats::Alignment;
use crate::content::{Candidate, Class};
use crate::{Effort, Result};

pub(super) static KIND: Kind = Kind {
    number: 2,
    name: "near repeats",
    max_argument: None,
    memory: POOL_MEMORY,
    golden: "bytecode",
    role: Role::Leaf(Leaf {
        propose,
        // Its coder is slower than the general one, which also gains more from length.
        max_percent: 93,
        clear_win: CLEAR_WIN,
        coder: Coder::Pooled(Pooled { alignment: Alignment::Byte, instructions: None }),
    }),
};

fn propose(candidate: &Candidate<'_>) -> Result<Option<Proposal>> {
    let is_binary = matches!(candidate.class, Class::Array(_) | Class::Records(_) | Class::Binary);
    // At every other effort, the pool's coder is no better at this than the general one.
    Ok((is_binary && candidate.effort == Effort::Normal).then_some(Proposal::pooled(Rank::Last, 0)))
}
