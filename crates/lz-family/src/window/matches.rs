//! What the match finders and the parsers share.

/// A match this long is taken without looking for a better one. That bounds the work at each
/// position, and so keeps runs and periodic text linear.
pub(super) const LONG_ENOUGH: usize = 256;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Match {
    pub(crate) distance: usize,
    pub(crate) length: usize,
}

/// How far a finder looks.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reach {
    pub(super) window: usize,
    pub(super) depth: u16,
    pub(super) min_length: usize,
}
