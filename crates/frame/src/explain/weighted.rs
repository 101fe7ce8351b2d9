//! The steps of the methods of `weighted`.
