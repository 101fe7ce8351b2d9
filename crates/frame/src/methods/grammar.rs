//! The methods of `grammar`.

use super::Method;

pub(super) const METHODS: &[Method] = &[];
