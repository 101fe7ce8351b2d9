//! Each filter against the contract, and against examples worked from its definition.

mod repeats;
mod x86;
