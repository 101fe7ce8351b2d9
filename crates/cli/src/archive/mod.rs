//! Folders as archives: an ordinary tar in a frame, with an index of its members as metadata.

mod create;
mod entries;
mod extract;
mod index;
mod member;
mod names;
mod order;
mod read;
mod tree;

pub(crate) use create::create;
pub(crate) use read::read;
