//! The steps of the methods of `grammar`.
