//! The methods of `huffman`.

use super::Method;

pub(super) const METHODS: &[Method] = &[];
