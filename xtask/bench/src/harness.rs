//! Running contenders in turn, and writing up the results as Markdown.

use std::{fs, path::Path, time::Duration};

use anyhow::{Context, Result, ensure};

use crate::plot::{self, Chart, Layout};
use crate::versions::Peer;
use crate::{Clock, Contender};

pub struct File {
    pub name: String,
    pub data: Vec<u8>,
}

impl File {
    /// All of `files`, one after another.
    pub fn joined(files: &[Self]) -> Self {
        Self {
            name: "the joined files".into(),
            data: files.iter().flat_map(|file| &file.data).copied().collect(),
        }
    }

    /// The first `max_len` bytes of each file in `folder`, in order of name.
    pub fn read_all(folder: &Path, max_len: usize) -> Result<Vec<Self>> {
        let mut files = Vec::new();
        for entry in fs::read_dir(folder).with_context(|| folder.display().to_string())? {
            let entry = entry?;
            if entry.path().is_file() {
                let mut data = fs::read(entry.path())?;
                data.truncate(max_len);
                files.push(Self { name: entry.file_name().to_string_lossy().into(), data });
            }
        }
        ensure!(!files.is_empty(), "{} holds no file", folder.display());
        files.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(files)
    }
}

pub struct Bench {
    /// The corpus.
    pub files: &'static [File],
    /// The mixed corpus, if it was given; and it after the other.
    pub mixed: &'static [File],
    pub both: &'static [File],
    /// The files of a folder `calgary` beside the corpus, or none.
    pub calgary: &'static [File],
    /// Files that are compressed already.
    pub packed: &'static [File],
    /// Further kinds of file.
    pub other: &'static [File],
    /// A tar of several versions of a project.
    pub backups: Option<&'static File>,
    pub runs: usize,
    pub clock: Clock,
    /// Only tables whose titles contain this are run.
    pub only: String,
    page: String,
    /// The name and the text of each picture that the page shows.
    pub figures: Vec<(&'static str, String)>,
}

impl Default for Bench {
    fn default() -> Self {
        Self {
            files: &[],
            mixed: &[],
            both: &[],
            calgary: &[],
            packed: &[],
            other: &[],
            backups: None,
            runs: 3,
            clock: Clock::default(),
            only: String::new(),
            page: String::new(),
            figures: Vec::new(),
        }
    }
}

/// The families whose pages are of the mixed corpus.
const MIXED_FAMILIES: [&str; 3] = ["levels", "methods", "mixed"];

/// A contender's totals over some files.
#[derive(Clone, Copy, Default)]
pub struct Score {
    pub size: usize,
    pub encode: Duration,
    pub decode: Duration,
}

impl Score {
    /// Whether it is smaller, and faster both ways.
    pub fn beats(&self, other: &Self) -> bool {
        self.size < other.size && self.encode < other.encode && self.decode < other.decode
    }
}

/// Once a file has taken this long, two runs of it are enough.
const PATIENCE: Duration = Duration::from_secs(6);

impl Bench {
    pub fn begin(&mut self, family: &str, peers: &[Peer]) {
        let tools: Vec<_> =
            [Peer::Program("rustc")].iter().chain(peers).map(Peer::describe).collect();
        self.page.clear();
        let (flag, corpus) = if MIXED_FAMILIES.contains(&family) && !self.mixed.is_empty() {
            (" --mixed DIR", format!("the mixed corpus ({} bytes)", total_len(self.mixed)))
        } else {
            let names: Vec<_> = self.files.iter().map(|file| &*file.name).collect();
            ("", format!("{} ({} bytes)", names.join(", "), total_len(self.files)))
        };
        self.text(&format!(
            "# Benchmarks: {family}\n\nWritten by `cargo xtask bench {family} --corpus DIR{flag} --write`; \
             see [the method](README.md).\nMachine: {}. Corpus: {corpus}.\nVersions: {}.",
            machine(),
            tools.join(", "),
        ));
    }

    pub fn page(&self) -> String {
        format!("{}\n", self.page.trim_end())
    }

    /// Whether `--only` lets the table with this title run.
    pub fn wants(&self, title: &str) -> bool {
        title.to_lowercase().contains(&self.only.to_lowercase())
    }

    /// Adds a paragraph.
    pub fn text(&mut self, text: &str) {
        println!("{text}\n");
        self.page += &format!("{text}\n\n");
    }

    /// Adds charts side by side, as a file beside the page.
    pub fn figure(&mut self, name: &'static str, title: &str, charts: &[Chart]) -> Result<()> {
        self.figures.push((name, plot::svg(title, charts, Layout::Row)?));
        self.text(&format!("![{title}]({name})"));
        Ok(())
    }

    /// Adds a table whose first column is names and whose others are figures.
    pub fn table(&mut self, title: &str, columns: &[&str], rows: &[Vec<String>]) {
        let header: Vec<_> = columns.iter().map(|&name| name.to_owned()).collect();
        let width =
            |at: usize| rows.iter().chain([&header]).map(|row| row[at].chars().count()).max();
        let widths: Vec<_> = (0..columns.len()).map(|at| width(at).unwrap_or(0).max(3)).collect();
        let rule = |(at, &width): (usize, &usize)| "-".repeat(width - 1) + ["-", ":"][at.min(1)];
        let rule = widths.iter().enumerate().map(rule).collect();
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).enumerate().map(|(at, (cell, &width))| match at {
                0 => format!("| {cell:width$} "),
                _ => format!("| {cell:>width$} "),
            });
            cells.collect::<String>() + "|"
        };
        let lines: Vec<_> = [&header, &rule].into_iter().chain(rows).map(line).collect();
        self.text(&format!("## {title}\n\n{}", lines.join("\n")));
    }

    /// The best time of each job, over runs that take them in turn.
    pub fn race<const N: usize>(&self, mut jobs: [&mut dyn FnMut(); N]) -> [Duration; N] {
        let mut best = [Duration::MAX; N];
        // Short jobs go on for a while, because their times scatter more.
        let start = std::time::Instant::now();
        for _ in (0..).take_while(|&run| run < self.runs || start.elapsed().as_millis() < 100) {
            for (job, best) in jobs.iter_mut().zip(&mut best) {
                *best = self.clock.time(job).1.min(*best);
            }
        }
        best
    }

    /// Each contender's best times, file by file, with every round trip checked.
    pub fn measure(&self, files: &[File], contenders: &mut [Contender]) -> Result<Vec<Score>> {
        let mut totals = vec![Score::default(); contenders.len()];
        let mut coded = Vec::new();
        let mut plain = Vec::new();
        for File { name, data } in files {
            let worst = Score { size: 0, encode: Duration::MAX, decode: Duration::MAX };
            let mut bests = vec![worst; contenders.len()];
            let mut spent = Duration::ZERO;
            for run in 0..self.runs {
                if run >= 2 && spent > PATIENCE {
                    break;
                }
                for (contender, best) in contenders.iter_mut().zip(&mut bests) {
                    let what = || format!("{} on {name}", contender.name);
                    coded.resize(2 * data.len() + (1 << 16), 1);
                    plain.clear();
                    plain.resize(data.len(), 0xA5);
                    let (size, encode) =
                        (contender.encode)(self.clock, data, &mut coded).with_context(what)?;
                    let (len, decode) = (contender.decode)(self.clock, &coded[..size], &mut plain)
                        .with_context(what)?;
                    ensure!(plain[..len] == **data, "{}: the round trip differs", what());
                    *best = Score {
                        size,
                        encode: encode.min(best.encode),
                        decode: decode.min(best.decode),
                    };
                    spent += encode + decode;
                }
            }
            for (total, best) in totals.iter_mut().zip(bests) {
                total.size += best.size;
                total.encode += best.encode;
                total.decode += best.decode;
            }
        }
        Ok(totals)
    }

    /// Adds a table of short messages from the end of `file`, each coded alone by a codec that has seen what came before.
    pub fn messages<C: codec::Codec>(
        &mut self,
        title: &str,
        file: &File,
        message_len: usize,
        past_lens: &[usize],
        prepare: impl Fn(&[u8]) -> Result<C>,
    ) -> Result<()> {
        const COUNT: usize = 2000;

        if !self.wants(title) {
            return Ok(());
        }
        let (past, messages) =
            file.data.split_at(file.data.len().saturating_sub(message_len * COUNT));
        let mut rows = Vec::new();
        for &len in past_lens {
            let mut codec = prepare(&past[past.len().saturating_sub(len)..])?;
            let mut coded = vec![0; codec.compress_bound(message_len)];
            let mut size = Ok(0);
            let [time] = self.race([&mut || {
                size = messages
                    .chunks(message_len)
                    .map(|message| codec.compress_into(message, &mut coded))
                    .sum();
            }]);
            let micros = format!("{:.1}", time.as_secs_f64() * 1e6 / COUNT as f64);
            rows.push(vec![grouped(len), grouped(size? / COUNT), micros]);
        }
        self.table(title, &["Bytes seen before", "Coded bytes", "Encode µs"], &rows);
        Ok(())
    }

    /// Measures the contenders, and adds a table of sizes, speeds and ratios.
    pub fn compare(
        &mut self,
        title: &str,
        files: &[File],
        mut contenders: Vec<Contender>,
    ) -> Result<()> {
        if !self.wants(title) || files.is_empty() {
            return Ok(());
        }
        let scores = self.measure(files, &mut contenders)?;
        let len = files.iter().map(|file| file.data.len()).sum();
        let mut rows = Vec::new();
        for (contender, score) in contenders.iter().zip(&scores) {
            let name = contender.baseline.as_ref().unwrap_or(&contenders[0].name);
            let at = contenders.iter().position(|other| other.name == *name);
            let base = scores[at.with_context(|| format!("no row is named {name}"))?];
            let mut row = vec![contender.name.clone(), grouped(score.size)];
            row.extend([speed(len, score.encode), speed(len, score.decode)]);
            row.extend(if *name == contender.name {
                Default::default()
            } else {
                let size = format!("{:.3}", score.size as f64 / base.size as f64);
                [
                    name.clone(),
                    size,
                    ratio(base.encode, score.encode),
                    ratio(base.decode, score.decode),
                ]
            });
            rows.push(row);
        }
        let columns =
            ["", "Bytes", "Encode MB/s", "Decode MB/s", "Against", "Size", "Encode", "Decode"];
        self.table(title, &columns, &rows);
        Ok(())
    }
}

fn total_len(files: &[File]) -> String {
    grouped(files.iter().map(|file| file.data.len()).sum())
}

pub fn machine() -> String {
    let cpu = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpu.lines().find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
    format!(
        "{}, {} cores",
        model.unwrap_or(std::env::consts::ARCH),
        frame::Threads::available().get()
    )
}

/// A number with commas between thousands.
pub fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// Millions of bytes a second.
pub fn speed(len: usize, time: Duration) -> String {
    let rate = len as f64 / time.as_secs_f64() / 1e6;
    format!("{rate:.*}", usize::from(rate < 100.0))
}

/// How many times as fast `ours` is.
pub fn ratio(theirs: Duration, ours: Duration) -> String {
    format!("{:.2}×", theirs.div_duration_f64(ours))
}
