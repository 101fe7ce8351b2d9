//! The parts against real arithmetic, and the compressors against their definitions.

mod additive;
mod classic;
mod cm;
