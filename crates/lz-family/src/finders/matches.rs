//! What the match finders and the parsers share.

/// A match this long is taken without looking for a better one. That bounds the work at each
/// position, and so keeps runs and periodic text linear.
pub(crate) const LONG_ENOUGH: usize = 256;

/// An earlier occurrence of the bytes at some position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Match {
    /// How far back it starts.
    pub distance: usize,
    /// How many bytes agree.
    pub length: usize,
}

/// How far a finder looks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reach {
    /// The greatest distance.
    pub window: usize,
    /// The most candidates tried at one position.
    pub depth: u16,
    /// The shortest match of interest.
    pub min_length: usize,
}

/// Some literals, and then a copy. One that ends a block may have no copy, and so a length of zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sequence {
    /// The number of literals.
    pub literals: u32,
    /// The copy's length.
    pub length: u32,
    /// How far back the copy starts.
    pub distance: u32,
}
