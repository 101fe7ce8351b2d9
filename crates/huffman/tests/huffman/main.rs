//! Values worked from the definitions, brute force, and the shared contract.

mod canonical;
mod classic;
mod code_lengths;
mod decoding;
mod dynamic;
mod fast;
mod tunstall_code;

use codec::contract::{self, property, samples};
use huffman::decoders::{Decoder, FirstCode, Skeleton, Table, Tree};
use huffman::*;

fn cost(weights: &[u64], lengths: &[u32]) -> u64 {
    weights.iter().zip(lengths).map(|(weight, &length)| weight * u64::from(length)).sum()
}

fn complete(lengths: &[u32], order: Order) -> Code {
    Code::new(lengths, order, Completeness::Required).unwrap()
}
