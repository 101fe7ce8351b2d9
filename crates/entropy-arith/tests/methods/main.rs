//! The four methods: the contract, the paper's figures, and the plain reference version.

mod adaptive;
mod images;
mod models;
mod reference;
mod static_rans;
mod truncation;
mod witten_neal_cleary;

use codec::contract::{self, samples};
use entropy_arith::{Codec, Error, arith, bilevel, range, wnc};

fn arith(order: u32) -> arith::Arith {
    arith::Arith::new(arith::Options::default().with_order(order).unwrap())
}

fn bilevel(width: usize) -> bilevel::Bilevel {
    bilevel::Bilevel::new(bilevel::Options::default().with_width(width).unwrap())
}
