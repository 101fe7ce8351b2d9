//! The quick predictor: the plain mean of two b-w models for each decision.

use alloc::boxed::Box;

use codec::memory::boxed;

use super::binarization::Predictor;
use super::context::ContextState;
use super::counter::Counter;
use crate::Result;

struct Tables {
    repeats_by_byte: [Counter<4>; 256],
    repeats_by_frequency: [[Counter<7>; 16]; 64],
    by_node: [Counter<2>; 256],
}

pub(super) struct Average {
    tables: Box<Tables>,
    by_byte_and_node: Box<[[Counter<4>; 256]; 256]>,
}

#[inline(always)]
fn code<const A: u32, const B: u32>(
    a: &mut Counter<A>,
    b: &mut Counter<B>,
    code_bit: impl FnOnce(u16) -> Result<bool>,
) -> Result<bool> {
    let bit = code_bit(a.one().midpoint(b.one()))?;
    a.update(bit);
    b.update(bit);
    Ok(bit)
}

impl Predictor for Average {
    fn new() -> Result<Self> {
        Ok(Self {
            tables: Box::new(Tables {
                repeats_by_byte: [Counter::EVEN; _],
                repeats_by_frequency: [[Counter::EVEN; _]; _],
                by_node: [Counter::EVEN; _],
            }),
            by_byte_and_node: boxed([Counter::EVEN; _])?,
        })
    }

    #[inline(always)]
    fn repeats(
        &mut self,
        state: &ContextState,
        code_bit: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<bool> {
        let Tables { repeats_by_byte, repeats_by_frequency, .. } = &mut *self.tables;
        let by_frequency = &mut repeats_by_frequency[state.frequency % 64][state.run_class()];
        code(&mut repeats_by_byte[state.last()], by_frequency, code_bit)
    }

    #[inline(always)]
    fn branch(
        &mut self,
        state: &ContextState,
        node: usize,
        _: usize,
        code_bit: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<bool> {
        code(
            &mut self.tables.by_node[node],
            &mut self.by_byte_and_node[state.last()][node],
            code_bit,
        )
    }
}
