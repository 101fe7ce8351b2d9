//! Repeats that lie far apart. They are taken out before a block is coded and put back after it is decoded, so the blocks of
//! a frame are still coded side by side.
//!
//! An encoder's [`Planner`] has a `finder` propose copies, drops the `strays` among them, and writes the rest as a
//! [`CopyList`]. A decoder's [`History`] makes the copies. Both hold the window in `pages`.

mod copies;
mod finder;
mod history;
mod pages;
mod planner;
#[cfg_attr(not(feature = "std"), path = "no_spill.rs")]
mod spill;
mod strays;

pub(crate) use copies::CopyList;
#[cfg(feature = "std")]
pub(crate) use copies::Source;
pub(crate) use history::History;
pub(crate) use planner::{Copies, Planner};
pub(crate) use spill::WindowFile;
