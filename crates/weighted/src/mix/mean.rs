//! The quick predictor: the plain mean of two b-w models for each question.

use alloc::boxed::Box;

use codec::memory::boxed;

use super::estimate::Estimate;
use super::past::Past;
use super::questions::Predictor;
use crate::Result;

struct Tables {
    repeats_by_byte: [Estimate<4>; 256],
    repeats_by_frequency: [[Estimate<7>; 16]; 64],
    by_node: [Estimate<2>; 256],
}

pub(super) struct Mean {
    tables: Box<Tables>,
    by_byte_and_node: Box<[[Estimate<4>; 256]; 256]>,
}

#[inline(always)]
fn code<const A: u32, const B: u32>(
    a: &mut Estimate<A>,
    b: &mut Estimate<B>,
    ask: impl FnOnce(u16) -> Result<bool>,
) -> Result<bool> {
    let bit = ask(a.one().midpoint(b.one()))?;
    a.learn(bit);
    b.learn(bit);
    Ok(bit)
}

impl Predictor for Mean {
    fn new() -> Result<Self> {
        Ok(Self {
            tables: Box::new(Tables {
                repeats_by_byte: [Estimate::EVEN; _],
                repeats_by_frequency: [[Estimate::EVEN; _]; _],
                by_node: [Estimate::EVEN; _],
            }),
            by_byte_and_node: boxed([Estimate::EVEN; _])?,
        })
    }

    #[inline(always)]
    fn repeats(&mut self, past: &Past, ask: impl FnOnce(u16) -> Result<bool>) -> Result<bool> {
        let Tables { repeats_by_byte, repeats_by_frequency, .. } = &mut *self.tables;
        let by_frequency = &mut repeats_by_frequency[past.frequency % 64][past.run_class()];
        code(&mut repeats_by_byte[past.last()], by_frequency, ask)
    }

    #[inline(always)]
    fn branch(
        &mut self,
        past: &Past,
        node: usize,
        _: usize,
        ask: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<bool> {
        code(&mut self.tables.by_node[node], &mut self.by_byte_and_node[past.last()][node], ask)
    }
}
