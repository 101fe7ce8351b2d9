//! `rejpeg` beside lepton_jpeg, on the JPEG files of the packed corpus.

use std::io::Cursor;
use std::time::Duration;

use anyhow::{Result, ensure};
use lepton_jpeg::{EnabledFeatures, SingleThreadPool, decode_lepton, encode_lepton_verify};
use rejpeg::{Codec, Effort, Rejpeg, Threads};

use crate::Bench;
use crate::harness::{grouped, speed};

const COLUMNS: [&str; 9] = [
    "",
    "Bytes",
    "Of the file",
    "Size",
    "Encode",
    "Decode",
    "MB/s",
    "Two threads: encode",
    "Decode",
];

/// Our result and the peer's on some files. Each pair of times is for encoding and for decoding.
#[derive(Clone, Copy, Default)]
struct Totals {
    plain_len: usize,
    len: usize,
    peer_len: usize,
    times: [Duration; 2],
    peer_times: [Duration; 2],
    shared_times: [Duration; 2],
}

impl Totals {
    fn add(&mut self, other: &Self) {
        self.plain_len += other.plain_len;
        self.len += other.len;
        self.peer_len += other.peer_len;
        for way in 0..2 {
            self.times[way] += other.times[way];
            self.peer_times[way] += other.peer_times[way];
            self.shared_times[way] += other.shared_times[way];
        }
    }

    fn row(&self, name: &str) -> Vec<String> {
        let share = |whole: usize| format!("{:.3}", self.len as f64 / whole as f64);
        let factor = |slow: Duration, fast| format!("{:.2}×", slow.div_duration_f64(fast));
        vec![
            name.into(),
            grouped(self.plain_len),
            share(self.plain_len),
            share(self.peer_len),
            factor(self.peer_times[0], self.times[0]),
            factor(self.peer_times[1], self.times[1]),
            self.times.map(|time| speed(self.plain_len, time)).join(", "),
            factor(self.times[0], self.shared_times[0]),
            factor(self.times[1], self.shared_times[1]),
        ]
    }
}

fn measure(bench: &Bench, effort: Effort, file: &[u8]) -> Result<Totals> {
    // One partition gives the peer its smallest size, and loses it nothing on one thread.
    let features = EnabledFeatures {
        max_partitions: 1,
        max_processor_threads: 1,
        ..EnabledFeatures::compat_lepton_vector_write()
    };
    let pool = SingleThreadPool {};
    let alone = Rejpeg::new(effort);
    let mut shared = alone;
    shared.set_threads(Threads::new(2));
    let encode = |mut codec: Rejpeg| codec.compress(file);

    let coded = encode(alone)?;
    let decode = |mut codec: Rejpeg| codec.decompress(&coded, file.len());
    ensure!(encode(shared)? == coded, "two threads write other bytes");
    ensure!(decode(shared)? == file, "the file does not come back");
    let (peer, _) = encode_lepton_verify(file, &features, &pool)?;
    let times = bench.race([
        &mut || drop(encode(alone)),
        &mut || drop(decode(alone)),
        &mut || drop(encode_lepton_verify(file, &features, &pool)),
        &mut || drop(decode_lepton(&mut Cursor::new(&peer), &mut Vec::new(), &features, &pool)),
        &mut || drop(encode(shared)),
        &mut || drop(decode(shared)),
    ]);
    Ok(Totals {
        plain_len: file.len(),
        len: coded.len(),
        peer_len: peer.len(),
        times: [times[0], times[1]],
        peer_times: [times[2], times[3]],
        shared_times: [times[4], times[5]],
    })
}

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.text("These are the JPEG files of the packed corpus, which the model was tuned on among others. Both sides verify what they encode. *Size*, *Encode* and *Decode* are ratios to lepton_jpeg, and the last two columns are the gain over one thread. A file of under 400 KiB is not shared among threads.");
    for (title, effort) in
        [("The normal effort", Effort::Normal), ("The best effort", Effort::Best)]
    {
        if !bench.wants(title) {
            continue;
        }
        let mut rows = Vec::new();
        let mut totals = Totals::default();
        for file in bench.packed.iter().filter(|file| file.name.ends_with(".jpg")) {
            let result = measure(bench, effort, &file.data)?;
            rows.push(result.row(&file.name));
            totals.add(&result);
        }
        if !rows.is_empty() {
            rows.push(totals.row("**All**"));
            bench.table(title, &COLUMNS, &rows);
        }
    }
    Ok(())
}
