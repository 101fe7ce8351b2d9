//! Rules, and how they come about.

use alloc::{format, string::String, vec::Vec};

use codec::Result;
use grammar::{Grammar, Symbol, repair, sequitur};

use super::{Graph, Report, Subject, show};
use crate::Stage;

/// The longest text whose grammar is shown after each symbol.
const MAX_GROWTH: usize = 40;

/// Names rules by capitals, unless those could be mistaken or would run out.
struct Names {
    are_letters: bool,
}

impl Names {
    const LETTERS: &str = "SABCDEFGHIJKLMNOPQRTUVWXYZ";

    fn new(text: &[u8], rules: usize) -> Self {
        Self {
            are_letters: rules <= Self::LETTERS.len() && !text.iter().any(u8::is_ascii_uppercase),
        }
    }

    fn of(&self, symbol: Symbol<u8>) -> String {
        match symbol {
            Symbol::Terminal(byte) => show(&[byte]),
            Symbol::Rule(rule) if self.are_letters => Self::LETTERS[rule..=rule].into(),
            Symbol::Rule(rule) => format!("R{rule}"),
        }
    }

    fn body(&self, body: impl Iterator<Item = Symbol<u8>>) -> String {
        body.map(|symbol| self.of(symbol)).collect::<Vec<_>>().join(if self.are_letters {
            ""
        } else {
            " "
        })
    }
}

fn in_one_line(grammar: &Grammar<u8>, text: &[u8]) -> String {
    let names = Names::new(text, grammar.rule_count());
    let rules = grammar
        .rules()
        .enumerate()
        .map(|(rule, body)| format!("{} → {}", names.of(Symbol::Rule(rule)), names.body(body)));
    rules.collect::<Vec<_>>().join(", ")
}

fn rules(grammar: &Grammar<u8>, text: &[u8], report: &mut Report) {
    let names = Names::new(text, grammar.rule_count());
    let mut graph = Graph::new("Grammar");
    let bodies: Vec<Vec<_>> = grammar.rules().map(Iterator::collect).collect();
    let mut rows = Vec::new();
    for (rule, body) in bodies.iter().enumerate() {
        let name = names.of(Symbol::Rule(rule));
        let spelt = names.body(body.iter().copied());
        let uses = bodies.iter().flatten().filter(|&&symbol| symbol == Symbol::Rule(rule)).count();
        graph.node(format!("{name} → {spelt}"));
        for &symbol in body {
            if let Symbol::Rule(named) = symbol {
                graph.edge(rule, named, "");
            }
        }
        rows.push(row![name, (rule > 0).then_some(uses), spelt]);
    }
    report.table("Rules", &["rule", "uses", "body"], rows);
    report.graph(graph);
    report.note(format!("Output: {}", in_one_line(grammar, text)));
    report.note(format!(
        "There are {} rules besides the first, which has {} symbols.",
        bodies.len() - 1,
        bodies[0].len()
    ));
}

pub(crate) fn sequitur(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let text = subject.text;
    let mut builder = sequitur::Builder::default();
    let mut rows = Vec::new();
    for &symbol in text.iter().take(MAX_GROWTH) {
        builder.push(symbol)?;
        rows.push(row![symbol, in_one_line(&builder.clone().finish()?, text)]);
    }
    report.table("Growth", &["symbol", "grammar"], rows);
    if text.len() > MAX_GROWTH {
        report.note(format!("Growth is shown for the first {MAX_GROWTH} symbols."));
    }
    sequitur::grammar(text).map(|grammar| rules(&grammar, text, report))
}

pub(crate) fn repair(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    rules(&repair::grammar(subject.text)?, subject.text, report);
    report.note("The rules are in the order of their making: each was a most frequent pair.");
    Ok(())
}
