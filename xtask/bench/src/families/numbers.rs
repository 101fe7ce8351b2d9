//! Typed arrays, through `samples` and through pco.

use anyhow::{Result, ensure};
use codec::contract::samples::random;
use samples::{Effort, Samples};

use crate::harness::{grouped, ratio, speed};
use crate::{Bench, File};

enum Array {
    Integers(Vec<i64>),
    Singles(Vec<f32>),
    Doubles(Vec<f64>),
}

/// The columns of a table that are numbers, with NaN where a few are missing.
fn columns(title: &str, names: &[String], rows: &[Vec<&str>]) -> Vec<(String, Array)> {
    let column = |(index, name): (usize, &String)| {
        let fields = rows.iter().filter_map(|row| row.get(index));
        let array = match fields.clone().map(|field| field.parse()).collect() {
            Ok(integers) => Array::Integers(integers),
            Err(_) => {
                let values: Vec<_> =
                    fields.map(|field| field.parse().unwrap_or(f64::NAN)).collect();
                let missing = values.iter().filter(|value| value.is_nan()).count();
                (missing < values.len() / 2).then_some(Array::Doubles(values))?
            }
        };
        Some((format!("{title}: {name}"), array))
    };
    names.iter().enumerate().filter_map(column).collect()
}

fn arrays_of(File { name, data }: &File) -> Vec<(String, Array)> {
    /// Where the fields of the IERS's finals2000A start and end, as its readme gives them.
    const ROTATION: [(&str, usize, usize); 18] = [
        ("MJD", 7, 15),
        ("x", 18, 27),
        ("x error", 27, 36),
        ("y", 37, 46),
        ("y error", 46, 55),
        ("UT1", 58, 68),
        ("UT1 error", 68, 78),
        ("LOD", 79, 86),
        ("LOD error", 86, 93),
        ("dX", 97, 106),
        ("dX error", 106, 115),
        ("dY", 116, 125),
        ("dY error", 125, 134),
        ("B x", 134, 144),
        ("B y", 144, 154),
        ("B UT1", 154, 165),
        ("B dX", 165, 175),
        ("B dY", 175, 185),
    ];

    let text = String::from_utf8_lossy(data);
    // The last line may be cut short.
    let mut lines = text[..text.rfind('\n').unwrap_or(0)].lines();
    match &**name {
        "flights.csv" => {
            let names: Vec<_> =
                lines.next().unwrap_or_default().split(',').map(String::from).collect();
            columns("flights", &names, &Vec::from_iter(lines.map(|line| line.split(',').collect())))
        }
        "earth-rotation.txt" => {
            let rows = lines.map(|line| {
                ROTATION.map(|(_, start, end)| line.get(start..end).unwrap_or("").trim()).to_vec()
            });
            columns("earth", &ROTATION.map(|(name, ..)| name.into()), &Vec::from_iter(rows))
        }
        _ => Vec::new(),
    }
}

fn generated() -> Vec<(String, Array)> {
    const LEN: usize = 1_000_000;
    const START_MS: i64 = 1_700_000_000_000;

    let draws =
        |seed, bound: u64| random(seed).take(LEN).map(move |word| ((word >> 20) % bound) as i64);
    let walk = |start: i64, steps: &mut dyn Iterator<Item = i64>| {
        Vec::from_iter(steps.scan(start, |sum, step| {
            *sum += step;
            Some(*sum)
        }))
    };
    let cents = walk(1_000_000, &mut draws(1, 11).zip(draws(2, 11)).map(|(up, down)| up - down));
    let millis = walk(START_MS, &mut draws(3, 7).map(|jitter| 997 + jitter));
    let nanos =
        walk(START_MS * 1_000_000, &mut draws(4, 2_000_000).map(|jitter| 999_000_000 + jitter));
    let events = walk(START_MS, &mut draws(5, 2000));
    let levels: Vec<_> = draws(6, 1 << 40).take(50).map(|draw| (draw as f64).sqrt()).collect();
    let sines = (0..LEN).map(|at| {
        [(50.0, 3.0), (7.3, 0.5), (911.0, 10.0)]
            .map(|(period, height)| height * (at as f64 / period).sin())
    });
    [
        (
            "prices, parsed",
            Array::Doubles(cents.iter().map(|&cents| cents as f64 / 100.0).collect()),
        ),
        (
            "prices, multiplied",
            Array::Doubles(cents.iter().map(|&cents| cents as f64 * 0.01).collect()),
        ),
        (
            "a sum of sines",
            Array::Singles(sines.map(|terms| terms.iter().sum::<f64>() as f32).collect()),
        ),
        ("times in ms", Array::Integers(millis)),
        ("times in ns", Array::Integers(nanos)),
        (
            "times in ns, whole ms",
            Array::Integers(events.iter().map(|millis| millis * 1_000_000).collect()),
        ),
        (
            "50 distinct values",
            Array::Doubles(draws(7, 50).map(|index| levels[index as usize]).collect()),
        ),
    ]
    .map(|(name, array)| (format!("generated: {name}"), array))
    .into()
}

/// The row of one array, and its three ratios: the sizes of both efforts, and the fast one's decoding speed.
fn measure<T>(bench: &Bench, name: &str, numbers: &[T]) -> Result<(Vec<String>, [f64; 3])>
where
    T: samples::Number + pco::data_types::Number,
{
    let config = pco::ChunkConfig::default();
    let mut normal = Samples::default();
    let mut fast = Samples::default().with_effort(Effort::Fast);
    let mut coded = [const { Vec::new() }; 3];
    let [theirs, ours, our_fast] = &mut coded;
    let [their_encode, normal_encode, fast_encode] = bench.race([
        &mut || *theirs = pco::standalone::simple_compress(numbers, &config).unwrap(),
        &mut || *ours = normal.compress_numbers(numbers).unwrap(),
        &mut || *our_fast = fast.compress_numbers(numbers).unwrap(),
    ]);
    let mut plain = [(); 3].map(|()| vec![T::default(); numbers.len()]);
    let [by_them, by_us, by_our_fast] = &mut plain;
    let [their_decode, normal_decode, fast_decode] = bench.race([
        &mut || _ = pco::standalone::simple_decompress_into(theirs, by_them),
        &mut || _ = normal.decompress_numbers_into(ours, by_us),
        &mut || _ = fast.decompress_numbers_into(our_fast, by_our_fast),
    ]);
    let bits =
        |numbers: &[T]| Vec::from_iter(numbers.iter().map(|number| number.to_latent_ordered()));
    ensure!(
        plain.iter().all(|plain| bits(plain) == bits(numbers)),
        "a round trip differs on {name}"
    );
    let [normal_size, fast_size] =
        [&ours, &our_fast].map(|coded| coded.len() as f64 / theirs.len() as f64);
    let len = size_of_val(numbers);
    let row = vec![
        name.into(),
        grouped(theirs.len()),
        speed(len, their_decode),
        format!("{normal_size:.3}"),
        ratio(their_encode, normal_encode),
        ratio(their_decode, normal_decode),
        format!("{fast_size:.3}"),
        ratio(their_encode, fast_encode),
        ratio(their_decode, fast_decode),
    ];
    Ok((row, [normal_size, fast_size, their_decode.div_duration_f64(fast_decode)]))
}

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.text(
        "Each array is a column of a file of the mixed corpus, as `i64` or as `f64` with NaN for a missing value, or is a \
         million generated numbers. pco runs at its default level, 8. A size is ours divided by pco's, and a ratio of speeds \
         is above 1 where we are faster. The score is a geometric mean.",
    );
    let arrays: Vec<_> = bench.mixed.iter().flat_map(arrays_of).chain(generated()).collect();
    let mut rows = Vec::new();
    let mut logarithms = [0.0; 3];
    for (name, array) in &arrays {
        let (row, ratios) = match array {
            Array::Integers(numbers) => measure(bench, name, numbers),
            Array::Singles(numbers) => measure(bench, name, numbers),
            Array::Doubles(numbers) => measure(bench, name, numbers),
        }?;
        rows.push(row);
        logarithms.iter_mut().zip(ratios).for_each(|(sum, ratio)| *sum += ratio.ln());
    }
    let [normal, fast, decode] = logarithms.map(|sum| (sum / arrays.len() as f64).exp());
    let score = [
        "**Score**",
        "",
        "",
        &format!("{normal:.3}"),
        "",
        "",
        &format!("{fast:.3}"),
        "",
        &format!("{decode:.2}×"),
    ];
    rows.push(score.map(String::from).into());
    let columns = [
        "",
        "pco, bytes",
        "pco, decode MB/s",
        "Normal: size",
        "Encode",
        "Decode",
        "Fast: size",
        "Encode",
        "Decode",
    ];
    bench.table("Beside pco", &columns, &rows);
    Ok(())
}
