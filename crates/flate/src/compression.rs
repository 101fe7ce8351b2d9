//! zlib's levels, and which of ours stands for each.

use deflate::Level;

/// How hard an encoder works, from 0, which stores, to 9. The default is 6.
///
/// Levels 10 to 12 search for the cheapest parse, and are about ten times as slow as 9. Any higher number means 12.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Compression(u32);

impl Compression {
    /// The level with this number.
    pub const fn new(level: u32) -> Self {
        Self(level)
    }

    /// Level 0, which stores the data, and so makes it a little longer.
    pub const fn none() -> Self {
        Self(0)
    }

    /// Level 1.
    pub const fn fast() -> Self {
        Self(1)
    }

    /// Level 9.
    pub const fn best() -> Self {
        Self(9)
    }

    /// The level's number.
    pub fn level(&self) -> u32 {
        self.0
    }

    /// The fastest of our levels that writes no more than zlib-rs does at this one.
    pub(crate) fn to_level(self) -> Level {
        match self.0 {
            1 => Level::QUICK,
            2 => Level::FASTEST,
            number => Level::new(number.try_into().unwrap_or(u8::MAX)).unwrap_or(Level::BEST),
        }
    }
}

impl Default for Compression {
    fn default() -> Self {
        Self(Level::default().number().into())
    }
}
