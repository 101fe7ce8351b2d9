//! The methods of `weighted`.

use super::Method;

pub(super) const METHODS: &[Method] = &[];
