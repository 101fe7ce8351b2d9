//! Laying out a report in each format. Its text is already free of control characters.

use anyhow::Result;
use frame::explain::{Graph, Section};
use serde_json::{Value, json};

use crate::args::Format;
use crate::console::{self, Console, bold};
use crate::table::{self, WIDTH, wrap};

pub(super) struct Part {
    pub(super) heading: String,
    pub(super) sections: Vec<Section>,
}

/// Prints the parts. In JSON it prints what `json` makes instead, and in CSV and DOT the notes go to
/// standard error.
pub(super) fn print(
    parts: &[Part],
    format: Format,
    console: &Console,
    json: impl FnOnce() -> Value,
) -> Result<()> {
    let sections = || parts.iter().flat_map(|part| &part.sections);
    let pieces: Vec<_> = match format {
        Format::Json => vec![format!("{:#}\n", json())],
        Format::Table => parts.iter().map(text).collect(),
        Format::Csv | Format::Dot => {
            let piece = |section: &Section| match section {
                Section::Table(rows) if format == Format::Csv => Some(table::csv(rows)),
                Section::Graph(graph) if format == Format::Dot => Some(Ok(dot(graph))),
                Section::Note(note) => {
                    console.note(note);
                    None
                }
                _ => None,
            };
            sections().filter_map(piece).collect::<Result<_>>()?
        }
    };
    console::print(&pieces.join("\n"))
}

fn paragraph(text: &str) -> String {
    wrap(text, WIDTH).join("\n") + "\n"
}

fn text(part: &Part) -> String {
    let mut page = bold(paragraph(&part.heading).trim_end()) + "\n";
    let mut after_note = false;
    for section in &part.sections {
        let is_note = matches!(section, Section::Note(_));
        let piece = match section {
            Section::Table(rows) => format!("{}\n{}", rows.title, table::text(rows)),
            Section::Graph(graph) => tree(graph).unwrap_or_default(),
            Section::Note(note) => paragraph(note),
            _ => continue,
        };
        if !piece.is_empty() {
            page += if is_note && after_note { "" } else { "\n" };
            page += &piece;
            after_note = is_note;
        }
    }
    page
}

/// A tree with labelled edges as an outline, if it fits. Other graphs are left to DOT.
fn tree(graph: &Graph) -> Option<String> {
    if graph.edges.is_empty() || graph.edges.iter().any(|edge| edge.label.is_empty()) {
        return None;
    }
    let mut outline = format!("{}\n", graph.title);
    let mut pending = vec![(0, String::new(), String::new())];
    while let Some((node, lead, indent)) = pending.pop() {
        let line = format!("{lead}{}\n", graph.nodes[node]);
        if line.chars().count() > WIDTH {
            return None;
        }
        outline += &line;
        for (from_last, edge) in
            graph.edges.iter().rev().filter(|edge| edge.from == node).enumerate()
        {
            let (branch, stem) = if from_last == 0 { ('└', ' ') } else { ('├', '│') };
            pending.push((
                edge.to,
                format!("{indent}{branch}{}─ ", edge.label),
                format!("{indent}{stem}   "),
            ));
        }
    }
    Some(outline)
}

fn dot(graph: &Graph) -> String {
    // Graphviz reads entities in labels, and would draw a long one as a single line.
    let quoted = |label: &str| {
        let escape =
            |line: String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        format!("\"{}\"", wrap(label, 40).into_iter().map(escape).collect::<Vec<_>>().join("\\n"))
    };
    let nodes = graph
        .nodes
        .iter()
        .enumerate()
        .map(|(at, label)| format!("  {at} [label={}];\n", quoted(label)));
    let edges = graph
        .edges
        .iter()
        .map(|edge| format!("  {} -> {} [label={}];\n", edge.from, edge.to, quoted(&edge.label)));
    format!(
        "digraph {} {{\n  ordering=out;\n{}}}\n",
        quoted(graph.title),
        nodes.chain(edges).collect::<String>()
    )
}

pub(super) fn json(section: &Section) -> Value {
    match section {
        Section::Table(rows) => {
            json!({"type": "table", "title": rows.title, "rows": table::json(rows)})
        }
        Section::Graph(graph) => {
            let edges = graph
                .edges
                .iter()
                .map(|edge| json!({"from": edge.from, "to": edge.to, "label": edge.label}));
            json!({"type": "graph", "title": graph.title, "nodes": graph.nodes, "edges": edges.collect::<Value>()})
        }
        Section::Note(note) => json!({"type": "note", "text": note}),
        _ => Value::Null,
    }
}
