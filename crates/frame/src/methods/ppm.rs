//! The methods of `ppm`.

use super::Method;

pub(super) const METHODS: &[Method] = &[];
