//! The contract, examples worked from the definitions, and plain reference versions.

mod bit_runs;
mod block_sorting;
mod byte_runs;
mod move_to_front;
mod positions;
mod suffix_sorting;
mod word_lists;

use bwt_mtf::lists::{MoveAhead, MoveToFront};
use bwt_mtf::{
    Codec, Error, bstw, bwt, bwt::rotations, interval, mtf, rle, rle_bits, suffix_array, words,
};
use codec::contract::{self, property, samples};
use intcodes::{Code, Delta, Gamma, Zeros};
