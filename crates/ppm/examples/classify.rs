//! Says which of some sample files a text is most like: its language, its author, or its format. The
//! model that has learnt the right sample compresses the text best.
//!
//! `cargo run --release -p pressworks-ppm --example classify TEXT SAMPLE...`

use std::{env, error::Error, fs};

use ppm::{Model, Predict};

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths = env::args().skip(1);
    let text = fs::read(paths.next().ok_or("usage: classify TEXT SAMPLE...")?)?;
    let mut costs = Vec::new();
    for path in paths {
        let mut model = Model::default();
        model.prime(&fs::read(&path)?)?;
        costs.push((model.score(&text)? / text.len().max(1) as f64, path));
    }
    costs.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (bits, path) in costs {
        println!("{bits:.3} bits a byte after {path}");
    }
    Ok(())
}
