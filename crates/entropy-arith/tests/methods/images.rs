use super::*;

#[test]
fn keeps_the_contract() {
    for width in [1, 1728] {
        contract::check(|| bilevel(width));
    }
}

#[test]
fn the_template_is_the_ten_pixels_of_the_paper() {
    let image = samples::noise(40, 1);
    for width in [8, 16, 40] {
        let pixel = |x: isize, y: isize| {
            (0..width).contains(&x)
                && y >= 0
                && image[(y * width + x) as usize / 8] << (x % 8) & 0x80 != 0
        };
        let options = bilevel::Options::default().with_width(width as usize).unwrap();
        for (at, step) in (0..).zip(bilevel::steps(&image, options)) {
            let x = at % width;
            let y = at / width;
            let places = [(-2, -1..2), (-1, -2..3), (0, -2..0)]
                .into_iter()
                .flat_map(|(dy, row)| row.map(move |dx| (x + dx, y + dy)));
            assert_eq!(
                step,
                (
                    places.fold(0, |context, (x, y)| 2 * context + usize::from(pixel(x, y))),
                    pixel(x, y)
                )
            );
        }
    }
}
