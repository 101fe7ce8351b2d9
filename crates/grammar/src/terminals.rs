//! Numbering a text's symbols, so that the algorithms deal only in small integers.

use alloc::vec::Vec;
use core::hash::Hash;

use hashbrown::HashMap;

use crate::Result;
use crate::grammar::Code;

/// The distinct symbols, in order of first appearance.
#[derive(Clone, Debug)]
pub(crate) struct Terminals<T> {
    pub(crate) list: Vec<T>,
    codes: HashMap<T, Code>,
}

impl<T: Copy + Eq + Hash> Terminals<T> {
    pub(crate) fn new() -> Self {
        Self { list: Vec::new(), codes: HashMap::new() }
    }

    #[inline]
    pub(crate) fn code(&mut self, symbol: T) -> Result<Code> {
        if let Some(&code) = self.codes.get(&symbol) {
            return Ok(code);
        }
        let code = self.list.len() as Code;
        make_room(&mut self.codes)?;
        codec::memory::push(&mut self.list, symbol)?;
        self.codes.insert(symbol, code);
        Ok(code)
    }
}

/// Makes sure that one more entry will not abort on a failed allocation.
#[inline]
pub(crate) fn make_room<K: Eq + Hash, V>(map: &mut HashMap<K, V>) -> Result<()> {
    map.try_reserve(1).map_err(|_| codec::memory::doubling_error(map.allocation_size()))
}
