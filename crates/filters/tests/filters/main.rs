//! Each filter against the contract, and against examples worked from its definition.

mod branches;
mod floats;
mod numbers;
mod planes;
mod repeats;
mod shuffles;
mod sqlite;
mod strictness;
mod table;
mod x86;
