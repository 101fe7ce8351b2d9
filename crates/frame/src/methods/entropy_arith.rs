//! The methods of `entropy-arith`.

use super::Method;

pub(super) const METHODS: &[Method] = &[];
