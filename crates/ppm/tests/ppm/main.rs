//! The models against published values and a plain version, and the codecs against the contract.

mod every_model;
mod fading;
mod method_c;
mod tuned;
mod unbounded;

use std::collections::{BTreeMap, BTreeSet};

use codec::contract::{self, samples, samples::Sample};
use ppm::{Alphabet, Codec, Coder, Error, Escape, Memory, Ppm, Predict, ppmc, star};
