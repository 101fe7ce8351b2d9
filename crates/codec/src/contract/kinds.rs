//! Generated files of the kinds that people keep, the same on every run and platform. Each is cut to its length,
//! wherever that falls. Golden streams are made from them, so none may change.

use std::{format, string::String, vec, vec::Vec};

use super::samples::{Sample, random, text};

/// One file of each kind.
pub fn all(len: usize) -> Vec<Sample> {
    type Generator = fn(usize) -> Vec<u8>;

    let kinds: [(_, Generator); _] = [
        ("csv", csv),
        ("aligned", aligned),
        ("json", json),
        ("xml", xml),
        ("log", log),
        ("records", records),
        ("sound", sound),
        ("image", image),
        ("floats", floats),
        ("x86-64", x86_64),
        ("arm64", arm64),
    ];
    kinds.into_iter().map(|(name, make)| Sample::new(name, make(len))).collect()
}

/// A weather station's report.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// Its number, from 0.
    pub index: u64,
    /// One of five, which take turns.
    pub station: &'static str,
    /// In tenths of a degree. Each station's wanders on its own.
    pub temperature: i64,
    /// Two counts that are as good as random.
    pub counts: [u64; 2],
}

impl Reading {
    /// Its time, as in `2024-03-01 17:45`. Every month has 28 days.
    pub fn time(self) -> String {
        let quarters = self.index / 5;
        let days = quarters / 96;
        format!(
            "{}-{:02}-{:02} {:02}:{:02}",
            2024 + days / 336,
            1 + days / 28 % 12,
            1 + days % 28,
            quarters / 4 % 24,
            quarters % 4 * 15
        )
    }

    /// Its temperature, as in `-0.5`.
    pub fn celsius(self) -> String {
        let sign = if self.temperature < 0 { "-" } else { "" };
        format!("{sign}{}.{}", self.temperature.abs() / 10, self.temperature.abs() % 10)
    }

    /// Its time, station, temperature, counts, and their sum.
    pub fn fields(self) -> [String; 6] {
        let [first, second] = self.counts;
        [
            self.time(),
            self.station.into(),
            self.celsius(),
            format!("{first}"),
            format!("{second}"),
            format!("{}", first + second),
        ]
    }
}

/// Reports without end.
pub fn readings() -> impl Iterator<Item = Reading> {
    const STATIONS: [&str; 5] = ["Harbour", "Summit", "Old Mill", "Airfield", "Marsh"];

    let mut temperatures = [100, -50, 4000, 900, 2500];
    (0..).zip(random(11)).map(move |(index, word): (u64, u64)| {
        let station = (index % 5) as usize;
        temperatures[station] += (word % 7) as i64 - 3;
        Reading {
            index,
            station: STATIONS[station],
            temperature: temperatures[station],
            counts: [word >> 8 & 63, word >> 16 & 1023],
        }
    })
}

fn cut<T: Into<Vec<u8>>>(len: usize, pieces: impl Iterator<Item = T>) -> Vec<u8> {
    pieces.flat_map(Into::into).take(len).collect()
}

/// The readings, with commas and a header.
pub fn csv(len: usize) -> Vec<u8> {
    let rows = readings().map(|reading| reading.fields().join(",") + "\n");
    cut(len, ["time,station,celsius,in,out,total\n".into()].into_iter().chain(rows))
}

/// The readings in fixed columns.
pub fn aligned(len: usize) -> Vec<u8> {
    let line = |[time, station, celsius, a, b, sum]: [String; 6]| {
        format!("{time}  {station:10}{celsius:>8}{a:>4}{b:>6}{sum:>6}\n")
    };
    cut(len, readings().map(Reading::fields).map(line))
}

/// The readings as JSON on one line, with escapes, and a key that some lack.
pub fn json(len: usize) -> Vec<u8> {
    let words = String::from_utf8_lossy(&text(len / 8 + 100))
        .replace(['\n', '"'], " ")
        .replace('o', r"\u043e");
    let mut words = words.split(' ').map(String::from).collect::<Vec<_>>().into_iter().cycle();
    let object = |reading: Reading| {
        let [time, station, celsius, a, b, _] = reading.fields();
        let more = if reading.counts[0].is_multiple_of(4) {
            String::new()
        } else {
            format!(r#", "out": {b}"#)
        };
        let note = words.by_ref().take(4).collect::<Vec<_>>().join(" ");
        format!(
            r#"{{"time": "{time}", "station": "{station}", "celsius": {celsius}, "in": {a}{more}, "note": "{note}"}}, "#
        )
    };
    cut(len, readings().map(object))
}

/// The readings as XML.
pub fn xml(len: usize) -> Vec<u8> {
    let element = |[time, station, celsius, a, b, sum]: [String; 6]| {
        format!(
            "<reading time=\"{time}\" station=\"{station}\">\n  <celsius>{celsius}</celsius><in>{a}</in><out>{b}</out><total>{sum}</total>\n</reading>\n"
        )
    };
    cut(len, readings().map(Reading::fields).map(element))
}

/// A server's log, whose requests are named when they start and again when they end.
pub fn log(len: usize) -> Vec<u8> {
    let mut millis = 0;
    let mut open = [0; 8];
    let line = |word: u64| {
        millis += word % 900;
        let stamp = format!(
            "{:02}:{:02}:{:02}.{:03}",
            millis / 3_600_000 % 24,
            millis / 60_000 % 60,
            millis / 1000 % 60,
            millis % 1000
        );
        let request = &mut open[(word >> 12) as usize % 8];
        match core::mem::replace(request, 0) {
            0 => {
                *request = word >> 16 | 1 << 47;
                format!("{stamp} start of request {request:012x} from 10.0.{}.7\n", word % 3)
            }
            id if id % 3 == 0 => format!(
                "{stamp} warning: the queue is long, so {id:012x} was dropped at {stamp} with no answer\n"
            ),
            id => format!("{stamp} done {id:012x}\n"),
        }
    };
    cut(len, random(12).map(line))
}

/// The readings as binary records of 13 bytes.
pub fn records(len: usize) -> Vec<u8> {
    let record = |reading: Reading| {
        let seconds = 1_700_000_000 + 60 * reading.index as u32;
        let celsius = reading.temperature as f32 / 10.0;
        let counts = reading.counts.map(|count| (count as u16).to_le_bytes());
        [
            &seconds.to_le_bytes()[..],
            &reading.station.as_bytes()[..1],
            &celsius.to_le_bytes(),
            counts.as_flattened(),
        ]
        .concat()
    };
    cut(len, readings().map(record))
}

/// A resonator that noise keeps ringing, at about a thousand.
fn ringing(seed: u64, tension: i64) -> impl Iterator<Item = i64> {
    random(seed).scan((0, 0), move |(position, speed), word| {
        *speed += (word % 65) as i64 - 32 - *position * tension / 256 - *speed / 128;
        *position += *speed;
        Some(*position)
    })
}

/// 16-bit stereo, little-endian.
pub fn sound(len: usize) -> Vec<u8> {
    let frame = |(low, high): (i64, i64)| {
        [low + high, 3 * high - low].map(|sample| (sample as i16).to_le_bytes()).concat()
    };
    cut(len, ringing(13, 3).zip(ringing(14, 90)).map(frame))
}

/// The pixels in a row of [`image`].
const IMAGE_WIDTH: usize = 150;

/// 8-bit RGB, in which each row is a blur of the one above, with some noise.
pub fn image(len: usize) -> Vec<u8> {
    let mut row: Vec<i64> = ringing(15, 40).take(IMAGE_WIDTH).map(|level| 2048 + level).collect();
    let pixel = |(at, word): (usize, u64)| {
        let [left, here, right] =
            [IMAGE_WIDTH - 1, 0, 1].map(|offset| row[(at + offset) % IMAGE_WIDTH]);
        let level =
            ((left + 30 * here + right + 16) / 32 + (word % 161) as i64 - 80).clamp(400, 3600);
        row[at % IMAGE_WIDTH] = level;
        [level / 16, level / 20 + (word >> 8 & 1) as i64, 255 - level / 18].map(|value| value as u8)
    };
    cut(len, (0..).zip(random(16)).map(pixel))
}

/// A smooth series of little-endian `f32`, with a NaN now and then.
pub fn floats(len: usize) -> Vec<u8> {
    let value = |(index, level): (u32, i64)| {
        let drifted = level as f32 / 7.0 + index as f32 / 1013.0;
        if index % 500 == 7 { 0x7FC0_0000 } else { drifted.to_bits() }
    };
    cut(len, (0..).zip(ringing(17, 1)).map(value).map(u32::to_le_bytes))
}

/// Floats that have no order, as a model's weights have none. Their bell shape is that of a sum of four.
fn unordered(seed: u64) -> impl Iterator<Item = f64> {
    let mut uniform = random(seed).map(|word| (word as i64 >> 12) as f64);
    std::iter::repeat_with(move || uniform.by_ref().take(4).sum::<f64>() / 1e16)
}

/// A model's weights, in floats of `width` bytes: `bf16`, `f32` or `f64`.
pub fn weights(len: usize, width: usize) -> Vec<u8> {
    let bytes = |weight: f64| match width {
        8 => weight.to_le_bytes().to_vec(),
        _ => (weight as f32).to_le_bytes()[4 - width..].to_vec(),
    };
    cut(len, unordered(19).map(bytes))
}

/// Lines of JSON, each with a vector whose numbers `spell` writes.
pub fn embeddings(len: usize, spell: impl Fn(f64) -> String) -> Vec<u8> {
    const DIMENSIONS: usize = 48;

    let mut numbers = unordered(20).map(spell);
    let line = |id: u64| {
        let vector: Vec<_> = numbers.by_ref().take(DIMENSIONS).collect();
        format!("{{\"id\": {id}, \"vector\": [{}]}}\n", vector.join(", "))
    };
    cut(len, (0..).map(line))
}

/// FASTQ: four lines for each read of a short genome.
pub fn reads(len: usize) -> Vec<u8> {
    const GENOME_LEN: usize = 400;
    const READ_LEN: usize = 60;

    let genome: String =
        random(21).take(GENOME_LEN).map(|word| ['A', 'C', 'G', 'T'][word as usize % 4]).collect();
    let mut place = 1000;
    let read = |(index, word): (u64, u64)| {
        place += word % 4;
        let bases = &genome[(word >> 8) as u16 as usize % (GENOME_LEN - READ_LEN)..][..READ_LEN];
        let sure = "I".repeat(READ_LEN - (word >> 24) as usize % 8);
        format!("@run7.{index} 4:{}:{place}\n{bases}\n+\n{sure:#<READ_LEN$}\n", index / 100)
    };
    cut(len, (0..).zip(random(22)).map(read))
}

/// Functions that are variants of a few, each with other operands in some places. `instruction` is given a number
/// for what it does, one for its operands, and its offset.
fn program(len: usize, instruction: impl Fn(u64, u64, usize) -> Vec<u8>) -> Vec<u8> {
    const ORIGINALS: u64 = 12;
    const FUNCTION_LEN: usize = 150;

    let mut code = vec![];
    let mut chances = random(18);
    while code.len() < len {
        let original = chances.next().unwrap_or(0) % ORIGINALS;
        for (word, chance) in random(100 + original).zip(&mut chances).take(FUNCTION_LEN) {
            let operands = if chance % 8 == 0 { chance } else { word } >> 8;
            code.extend(instruction(word % 6, operands, code.len()));
        }
    }
    code.truncate(len);
    code
}

/// Something like x86-64 code.
pub fn x86_64(len: usize) -> Vec<u8> {
    program(len, |kind, operands, at| {
        let relative =
            |end: usize| ((operands % 40 * 1024) as i32 - (at + end) as i32).to_le_bytes();
        let registers = 0xC0 | operands as u8 & 0x3F;
        match kind {
            0 => [&[0xE8][..], &relative(5)].concat(),
            1 => [&[0x48, 0x8D, 0x05][..], &relative(7)].concat(),
            2 => vec![0x48, 0x8B, 0x44, 0x24, operands as u8 & 0xF8],
            3 => vec![0x0F, 0xAF, registers],
            _ => vec![0x48, 0x89, registers],
        }
    })
}

/// Something like ARM64 code.
pub fn arm64(len: usize) -> Vec<u8> {
    program(len, |kind, operands, at| {
        let opcodes = [
            0xF940_0000,
            0xF900_0000,
            0xB940_0000,
            0x9100_0000,
            0xAA00_0000,
            0xD100_0000,
            0xEB00_0000,
            0x5400_0000,
            0x5280_0000,
            0xA940_0000,
        ];
        let call =
            0x9400_0000 | ((operands % 40 * 256) as u32).wrapping_sub(at as u32 / 4) & 0x03FF_FFFF;
        let other = opcodes[2 * (kind as usize % 5) + (operands >> 20) as usize % 2]
            | operands as u32 & 0x1CE7;
        if kind == 5 { call } else { other }.to_le_bytes().into()
    })
}

/// A tar archive of `members`, as far as a reader of its sizes can tell.
pub fn tar(members: &[Sample]) -> Vec<u8> {
    const BLOCK: usize = 512;

    let mut archive = Vec::new();
    for Sample { name, data } in members {
        let mut header = [0; BLOCK];
        for (at, field) in
            [(0, name.clone()), (124, format!("{:011o}", data.len())), (257, "ustar".into())]
        {
            header[at..][..field.len()].copy_from_slice(field.as_bytes());
        }
        archive.extend(header.iter().chain(data));
        archive.resize(archive.len().next_multiple_of(BLOCK), 0);
    }
    archive
}
