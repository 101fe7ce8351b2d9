//! The steps of the methods of `lz-family`.
