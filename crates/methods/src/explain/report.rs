//! Explanations as data, for a program to lay out. All their text is printable.

use alloc::{format, string::String, string::ToString, vec::Vec};

use crate::Stage;

/// The steps of one stage.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The method and its options.
    pub stage: Stage,
    /// The bytes it was given.
    pub input: Vec<u8>,
    /// What a textbook would pass to the next stage, where that is not the coded stream.
    pub(crate) handed_on: Option<Vec<u8>>,
    /// The steps.
    pub sections: Vec<Section>,
}

/// A part of a [`Report`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Section {
    /// Steps or entries, one a row.
    Table(Table),
    /// A tree or a grammar.
    Graph(Graph),
    /// A sentence: a result, or how to read what follows.
    Note(String),
}

/// Rows under named columns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// What the rows are.
    pub title: &'static str,
    /// The columns' names.
    pub columns: Vec<&'static str>,
    /// A cell for each column.
    pub rows: Vec<Vec<Cell>>,
}

/// A value in a [`Table`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// Nothing applies.
    Empty,
    /// Words, symbols or bits.
    Text(String),
    /// A whole number.
    Integer(u64),
    /// A number to show to three places.
    Real(f64),
}

/// A rooted graph with no cycle. Node 0 is the root.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Graph {
    /// What it shows.
    pub title: &'static str,
    /// Each node's label.
    pub nodes: Vec<String>,
    /// The edges; those from one node are in left-to-right order.
    pub edges: Vec<Edge>,
}

/// An edge of a [`Graph`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edge {
    /// The parent's index.
    pub from: usize,
    /// The child's index.
    pub to: usize,
    /// A label, which may be empty.
    pub label: String,
}

impl Report {
    pub(crate) fn table(
        &mut self,
        title: &'static str,
        columns: &[&'static str],
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) {
        self.sections.push(Section::Table(Table::new(title, columns, rows)));
    }

    pub(crate) fn graph(&mut self, graph: Graph) {
        self.sections.push(Section::Graph(graph));
    }

    /// A note of `items` in a row, after a heading.
    pub(crate) fn list(&mut self, heading: &str, items: impl IntoIterator<Item = impl ToString>) {
        let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
        self.note(format!("{heading}: {}", items.join(" ")));
    }

    pub(crate) fn note(&mut self, sentence: impl Into<String>) {
        self.sections.push(Section::Note(sentence.into()));
    }
}

impl Table {
    /// A table of `rows`, each with a cell for every column.
    pub fn new(
        title: &'static str,
        columns: &[&'static str],
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        let filled = |mut row: Vec<Cell>| {
            row.resize(columns.len(), Cell::Empty);
            row
        };
        Self { title, columns: columns.into(), rows: rows.into_iter().map(filled).collect() }
    }
}

impl Graph {
    pub(crate) fn new(title: &'static str) -> Self {
        Self { title, nodes: Vec::new(), edges: Vec::new() }
    }

    /// Adds a node, and returns its index.
    pub(crate) fn node(&mut self, label: impl Into<String>) -> usize {
        self.nodes.push(label.into());
        self.nodes.len() - 1
    }

    pub(crate) fn edge(&mut self, from: usize, to: usize, label: impl Into<String>) {
        self.edges.push(Edge { from, to, label: label.into() });
    }
}

/// Bytes as printable text: a space is `␣`, a backslash is doubled, and whatever is not visible
/// ASCII is an escape such as `\n` or `\x80`.
pub fn show(bytes: &[u8]) -> String {
    let show_byte = |&byte: &u8| match byte {
        b' ' => "␣".into(),
        b'"' | b'\'' => char::from(byte).into(),
        _ => format!("{}", byte.escape_ascii()),
    };
    bytes.iter().map::<String, _>(show_byte).collect()
}

macro_rules! cell_from {
    ($($source:ty => $convert:expr,)*) => {$(
        impl From<$source> for Cell {
            fn from(value: $source) -> Self {
                $convert(value)
            }
        }
    )*};
}

// A `u8` or a byte string is symbols; every wider integer is a number.
cell_from! {
    u8 => |byte| Cell::Text(show(&[byte])),
    &[u8] => |bytes| Cell::Text(show(bytes)),
    &str => |text: &str| Cell::Text(text.into()),
    String => Cell::Text,
    u16 => |number: u16| Cell::Integer(number.into()),
    u32 => |number: u32| Cell::Integer(number.into()),
    u64 => Cell::Integer,
    usize => |number| Cell::Integer(number as u64),
    f64 => Cell::Real,
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// The bits of information in an event.
pub(crate) fn bits(probability: f64) -> f64 {
    infotheory::information(probability).unwrap_or(f64::INFINITY)
}
