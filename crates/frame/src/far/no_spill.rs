//! A window's file where there is no `std`: none.

use alloc::vec::Vec;
use core::ops::Range;

use crate::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WindowFile {}

pub(super) struct Spill(WindowFile);

impl Spill {
    pub(super) fn new(maker: WindowFile) -> Self {
        Self(maker)
    }

    pub(super) fn push(&mut self, _: u64, _: &[u8]) -> Result<()> {
        match self.0 {}
    }

    pub(super) fn read(&mut self, _: Range<u64>, _: &mut Vec<u8>) -> Result<()> {
        match self.0 {}
    }

    pub(super) fn release_before(&mut self, _: u64) {}
}
