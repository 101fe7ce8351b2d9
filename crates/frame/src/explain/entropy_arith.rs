//! The steps of the methods of `entropy-arith`.
