//! The methods of `lz-family`.

use super::Method;

pub(super) const METHODS: &[Method] = &[];
