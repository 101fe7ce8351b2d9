use auto::{Auto, Codec, Effort};
use codec::contract::{kinds, samples};

use crate::size;

#[test]
fn the_best_effort_never_loses_to_the_normal_one() {
    let click = [kinds::sound(3000), vec![0; 5000]].concat();
    for plain in
        [click.repeat(40), samples::text(999).repeat(300), vec![7; 300_000], kinds::x86_64(30_000)]
    {
        let mut codec = Auto::new(Effort::Best).within_its_effort();
        let coded = codec.compress(&plain).unwrap();
        assert!(coded.len() <= size(&plain));
        assert!(codec.decompress(&coded, plain.len()) == Ok(plain));
    }
}
