//! The steps of the methods of `bwt-mtf`.
