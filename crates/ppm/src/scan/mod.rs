//! The loops over a context's symbols, as plain code here, and in vectors where the processor has them.
//!
//! A plain loop ends in a mispredicted branch, and most contexts fit in one vector, which needs none.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod kernel;

use codec::cpu::Avx2;
use entropy_arith::Span;

use crate::arena::Cell;
use crate::excluded::Excluded;

/// The cells in a vector.
pub(crate) const WIDTH: usize = 8;

/// A weight for each symbol of a context, in its order.
pub(crate) type Weights = [u32; 256];

/// Has the kernel answer, if there is one.
macro_rules! try_kernel {
    ($proof:expr, $function:ident($($argument:expr),*)) => {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let Some(avx2) = $proof {
            return kernel::$function(avx2, $($argument),*);
        }
    };
}

/// The best way to scan on this processor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scanner(#[allow(dead_code, reason = "some targets have no kernel")] Option<Avx2>);

/// A context's symbols.
#[derive(Clone, Copy)]
pub(crate) struct Symbols<'a> {
    /// They, and then other cells, as far as a whole number of vectors.
    pub(crate) vectors: &'a [[Cell; WIDTH]],
    pub(crate) len: usize,
}

impl<'a> Symbols<'a> {
    #[inline(always)]
    pub(crate) fn cells(self) -> &'a [Cell] {
        &self.vectors.as_flattened()[..self.len]
    }
}

impl Scanner {
    pub(crate) const PLAIN: Self = Self(None);

    pub(crate) fn detect() -> Self {
        Self(Avx2::detect())
    }

    /// The index of `symbol`.
    #[inline(always)]
    pub(crate) fn find(self, symbols: Symbols<'_>, symbol: u8) -> Option<usize> {
        try_kernel!(self.0, find(symbols, symbol));
        symbols.cells().iter().position(|cell| cell.symbol == symbol)
    }

    /// Sets each weight to the symbol's count, or to zero if it is ruled out, and returns their sum.
    #[inline(always)]
    pub(crate) fn weigh(
        self,
        symbols: Symbols<'_>,
        excluded: &Excluded,
        weights: &mut Weights,
    ) -> u32 {
        try_kernel!(self.0, weigh(symbols, excluded, weights));
        let mut sum = 0;
        for (weight, cell) in weights.iter_mut().zip(symbols.cells()) {
            *weight = excluded.mask(cell.symbol, cell.count);
            sum += *weight;
        }
        sum
    }

    /// The span of the weight at `index`.
    #[inline(always)]
    pub(crate) fn span(self, weights: &Weights, index: usize) -> Span {
        try_kernel!(self.0, span(weights, index));
        Span { start: weights[..index].iter().sum(), size: weights[index] }
    }

    /// The index and the span of the weight that covers `count`, which is below their sum.
    #[inline(always)]
    pub(crate) fn locate(self, weights: &Weights, count: u32) -> (usize, Span) {
        try_kernel!(self.0, locate(weights, count));
        let mut start = 0;
        for (index, &size) in weights.iter().enumerate() {
            if count < start + size {
                return (index, Span { start, size });
            }
            start += size;
        }
        Default::default()
    }
}

#[test]
fn the_kernel_agrees_with_its_twin() {
    let bytes = codec::contract::samples::noise(512, 1);
    let cell = |at: usize| Cell::new((at * 77) as u8, u16::from(bytes[at]) * 9 + 1, !0);
    let vectors: [[Cell; WIDTH]; 256 / WIDTH] =
        core::array::from_fn(|at| core::array::from_fn(|lane| cell(WIDTH * at + lane)));
    let mut excluded = Excluded::NONE;
    bytes[300..380].iter().for_each(|&symbol| excluded.insert(symbol));
    for len in 1..=256usize {
        let symbols = Symbols { vectors: &vectors[..len.div_ceil(WIDTH)], len };
        let results = |scanner: Scanner| {
            let mut weights = [7; 256];
            let sum = scanner.weigh(symbols, &excluded, &mut weights);
            let places: alloc::vec::Vec<_> =
                (0..=255).map(|symbol| scanner.find(symbols, symbol)).collect();
            let spans: alloc::vec::Vec<_> =
                (0..len).map(|index| scanner.span(&weights, index)).collect();
            let ends = spans
                .iter()
                .filter(|span| span.size > 0)
                .flat_map(|span| [span.start, span.start + span.size - 1]);
            let located: alloc::vec::Vec<_> =
                ends.map(|count| scanner.locate(&weights, count)).collect();
            (sum, places, spans, located)
        };
        assert_eq!(results(Scanner::detect()), results(Scanner::PLAIN), "{len} symbols");
    }
}
