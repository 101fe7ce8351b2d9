//! Which samples a sample is predicted from.
//!
//! Channels are coded one after another, as *planes* that lie in one array. So a sample has its own plane's
//! past, and all round its place in the two planes before. Rows are not padded: the neighbour to the left of a
//! row's first sample is the last of the row above.
//!
//! Each feature is a neighbour less a *base* in the same plane. The prediction then follows any change of level,
//! and the features are far less alike than the samples, which keeps the equations well conditioned.

use alloc::vec::Vec;

use crate::least_squares::{MAX_FEATURES, WEIGHT_BITS};

/// The furthest that a neighbour lies along its row, and the most rows away.
const MAX_ACROSS: usize = 32;
const MAX_ROWS: usize = 2;

/// A neighbour in an image: so many to the right, and so many down.
type Place = (isize, isize);

const NORTH: Place = (0, -1);
/// In the plane itself. The first two start with the weights of the plane through west, north and north-west.
const IMAGE: &[Place] = &[
    (-1, 0),
    (-1, -1),
    (1, -1),
    (-2, 0),
    (0, -2),
    (-2, -1),
    (2, -1),
    (1, -2),
    (-1, -2),
    (-3, 0),
    (2, -2),
    (-2, -2),
];
/// How many of those remain when there are earlier planes.
const IMAGE_BESIDE_OTHERS: usize = 8;
/// In the last plane, and the one before it.
const EARLIER_IMAGES: [&[Place]; 2] = [
    &[(0, 0), (-1, 0), (-1, -1), (1, -1), (1, 0), (0, 1), (-2, 0), (0, -2)],
    &[(0, 0), (-1, 0), (-1, -1), (1, -1)],
];

/// The samples of its past that predict sound; and a series among many, which is seldom so resonant.
pub(crate) const SOUND_ORDER: usize = 24;
const SERIES_ORDER: usize = 6;
const MAX_SOUND_CHANNELS: usize = 8;
const EARLIER_SERIES: [&[isize]; 2] = [&[0, -2, 1, -3, 2, -4, -5], &[0, -2]];

/// Offsets from the sample, in the array of planes.
#[derive(Clone, Copy)]
pub(crate) struct Feature {
    pub(crate) neighbour: isize,
    pub(crate) base: isize,
}

/// The geometry of the array of planes.
#[derive(Clone, Copy)]
pub(crate) struct Planes {
    pub(crate) channels: usize,
    pub(crate) frames: usize,
    pub(crate) row_len: Option<usize>,
}

impl Planes {
    /// The zeros before each plane, which are the neighbours of its first samples.
    fn margin(self) -> usize {
        MAX_ACROSS + MAX_ROWS * self.row_len.unwrap_or(0)
    }

    pub(crate) fn start(self, channel: usize) -> usize {
        self.margin() + channel * (self.margin() + self.frames)
    }

    pub(crate) fn array_len(self) -> usize {
        self.start(self.channels) - self.margin()
    }

    /// The offset of the base that a prediction is added to.
    pub(crate) fn base(self) -> isize {
        -(self.row_len.unwrap_or(1) as isize)
    }

    pub(crate) fn features(self, channel: usize) -> Vec<Feature> {
        let row = self.row_len.unwrap_or(0) as isize;
        let in_plane = |back: usize, offset: isize| {
            let plane = self.start(channel - back) as isize - self.start(channel) as isize;
            Feature { neighbour: plane + offset, base: plane + self.base() }
        };
        let mut features = Vec::new();
        if self.row_len.is_some() {
            debug_assert_eq!(NORTH.1 * row, self.base());
            let own = &IMAGE[..if channel == 0 { IMAGE.len() } else { IMAGE_BESIDE_OTHERS }];
            for (back, places) in
                [own].into_iter().chain(EARLIER_IMAGES).enumerate().take(channel + 1)
            {
                features
                    .extend(places.iter().map(|&(right, down)| in_plane(back, down * row + right)));
            }
        } else {
            let order =
                if self.channels <= MAX_SOUND_CHANNELS { SOUND_ORDER } else { SERIES_ORDER };
            features.extend((2..=order as isize).map(|age| in_plane(0, -age)));
            for (back, offsets) in (1..=channel).zip(EARLIER_SERIES) {
                features.extend(offsets.iter().map(|&offset| in_plane(back, offset)));
            }
        }
        features
    }

    /// The weights before any training.
    pub(crate) fn first_weights(self) -> [i32; MAX_FEATURES] {
        let mut weights = [0; MAX_FEATURES];
        if self.row_len.is_some() {
            weights[..2].copy_from_slice(&[1 << WEIGHT_BITS, -1 << WEIGHT_BITS]);
        }
        weights
    }
}
