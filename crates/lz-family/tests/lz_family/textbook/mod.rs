mod pairs;
mod static_parsers;
mod triples;

use codec::contract::{self, samples};
use lz_family::lz77::{self, Lz77};
use lz_family::lz78::{self, Indices, Lz78};
use lz_family::static_dictionary::{Dictionary, Strategy};
use lz_family::{Alphabet, Codec, Error, Finder, WhenFull};

use crate::few_samples;
