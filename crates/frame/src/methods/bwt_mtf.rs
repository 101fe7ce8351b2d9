//! The methods of `bwt-mtf`.

use super::Method;

pub(super) const METHODS: &[Method] = &[];
