//! The steps of the methods of `ppm`.
