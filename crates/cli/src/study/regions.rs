//! The part of `--analyze` that shows the default method's plan.

use anyhow::Result;
use auto::{Analysis, Auto, Codec, Cutter, Finding};
use frame::explain::{Cell, Section, Table};
use frame::{Level, Threads};
use serde_json::{Value, json};

use crate::args::Format;
use crate::table;

/// The most regions that a terminal shows.
const MAX_SHOWN: usize = 40;

/// The plans of all blocks together.
pub(super) struct Plan {
    regions: Table,
    size: usize,
    general_size: usize,
    general_spec: &'static str,
    has_database: bool,
    has_layers: bool,
}

impl Plan {
    pub(super) fn of(data: &[u8], threads: Threads) -> Result<Self> {
        let columns = ["start", "bytes", "coded as", "size", "general", "percent saved", "layer"];
        let regions = Table::new("Regions, as the default level codes them", &columns, []);
        let mut plan = Self {
            regions,
            size: 0,
            general_size: 0,
            general_spec: "",
            has_database: false,
            has_layers: false,
        };
        let mut auto = Auto::default();
        auto.set_threads(threads);
        let block_size = Level::DEFAULT.block_size();
        let mut cutter = Cutter::new(auto, block_size);
        let mut offset = 0;
        while offset < data.len() {
            let rest = &data[offset..];
            let cut = cutter.cut(&rest[..rest.len().min(block_size)])?;
            let analysis = cut.codec.analyze(&rest[..cut.len])?;
            plan.size += analysis.size;
            plan.general_spec = analysis.general.0;
            plan.general_size += analysis.general.1;
            plan.has_database |= analysis.is_database;
            let findings = in_tree_order(analysis);
            plan.has_layers |= findings.iter().any(|found| found.layer > 0);
            plan.regions.rows.extend(findings.into_iter().map(|found| {
                let size = found.sizes.map(|(size, _)| size);
                let general = found.sizes.map(|(_, general)| general);
                let saved = found.sizes.map(|(size, general)| percent_saved(size, general));
                vec![
                    (if found.layer == 0 { offset + found.start } else { found.start }).into(),
                    found.len.into(),
                    Cell::Text(found.description),
                    size.into(),
                    general.into(),
                    saved.into(),
                    found.layer.into(),
                ]
            }));
            offset += cut.len;
        }
        Ok(plan)
    }

    pub(super) fn json(&self) -> Value {
        json!({
            "regions": table::json(&self.regions),
            "database": self.has_database,
            "bytes": self.size,
            "general_bytes": self.general_size,
        })
    }

    pub(super) fn sections(mut self, format: Format) -> Vec<Section> {
        let hidden = if format == Format::Table {
            self.regions.rows.len().saturating_sub(MAX_SHOWN)
        } else {
            0
        };
        self.regions.rows.truncate(self.regions.rows.len() - hidden);
        if format == Format::Table {
            self.regions.rows.iter_mut().for_each(|row| indent(row));
        }
        let Self { regions, size, general_size, general_spec, has_layers, .. } = self;
        let notes = [
            (hidden > 0).then(|| format!("And {hidden} more, which --format csv lists.")),
            has_layers.then(|| "A wrapper, such as DEFLATE or UTF-16, is undone first. The contents of all the wrappers in one layer are the next layer, and each region is listed below the wrapper that it starts in.".into()),
            (size > 0).then(|| {
                format!("In all {size} bytes. The general coder alone, {general_spec}, gives {general_size}. A region's sizes are of it alone.")
}),
        ];
        [Section::Table(regions)]
            .into_iter()
            .chain(notes.into_iter().flatten().map(Section::Note))
            .collect()
    }
}

/// All the regions, each followed by those that start in its contents.
fn in_tree_order(analysis: Analysis) -> Vec<Finding> {
    let mut all = [analysis.wrappers, analysis.findings].concat();
    all.sort_by_key(|found| (found.layer, found.start));
    let mut layers: Vec<_> =
        all.chunk_by(|a, b| a.layer == b.layer).map(|layer| layer.iter().peekable()).collect();
    // For each layer, where the contents of the wrappers that have been listed end.
    let mut ends = vec![0; layers.len() + 1];
    ends[0] = usize::MAX;
    let mut ordered = Vec::new();
    while let Some(found) = layers
        .iter_mut()
        .zip(&ends)
        .rev()
        .find_map(|(layer, &end)| layer.next_if(|found| found.start < end))
    {
        ends[found.layer + 1] += found.contents_len;
        ordered.push(found.clone());
    }
    ordered
}

/// Draws a row's description as a branch of the tree.
fn indent(row: &mut [Cell]) {
    if let [_, _, Cell::Text(description), .., Cell::Integer(layer @ 1..)] = row {
        *description = format!("{}└ {description}", "· ".repeat(*layer as usize - 1));
    }
}

fn percent_saved(size: usize, general: usize) -> f64 {
    100.0 * (1.0 - size as f64 / general.max(1) as f64)
}
