//! Rustdoc's types as text, without the names of arguments.

use std::collections::{BTreeSet, HashMap};

use serde_json::Value;

use super::rustdoc::{Crate, variant};
use crate::packages::elements;

/// For the path at which each of our types is defined, the public path that names it.
#[derive(Default)]
pub(super) struct Names(HashMap<String, String>);

impl Names {
    /// Keeps the name that a type has in the record, or else the plainest of its paths. Most crates repeat `codec`'s
    /// types, so its paths win.
    pub(super) fn offer(&mut self, definition: String, path: &str, recorded: &BTreeSet<&str>) {
        let rank = |path: &str| {
            (!recorded.contains(path), !path.starts_with("codec::"), path.len(), path.to_owned())
        };
        let name = self.0.entry(definition).or_insert_with(|| path.into());
        if rank(path) < rank(name) {
            *name = path.into();
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Printer<'a> {
    pub(super) home: &'a Crate,
    pub(super) names: &'a Names,
}

fn joined(items: &Value, separator: &str, print: impl Fn(&Value) -> String) -> String {
    elements(items).map(print).collect::<Vec<_>>().join(separator)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// `text` between `open` and `close`, unless it is empty.
fn around(open: &str, text: &str, close: &str) -> String {
    if text.is_empty() { String::new() } else { format!("{open}{text}{close}") }
}

impl Printer<'_> {
    /// A type that is foreign, or that users cannot name, goes by its bare name.
    pub(super) fn name(self, id: &Value) -> String {
        let definition = self.home.definition(id);
        let bare = || definition.last().copied().unwrap_or("_").to_owned();
        self.names.0.get(&definition.join("::")).cloned().unwrap_or_else(bare)
    }

    pub(super) fn path(self, path: &Value) -> String {
        self.name(&path["id"]) + &self.arguments(&path["args"])
    }

    fn arguments(self, arguments: &Value) -> String {
        match variant(arguments) {
            ("angle_bracketed", inner) => {
                let plain = elements(&inner["args"]).map(|argument| self.of_type(argument));
                let constraints = elements(&inner["constraints"]).map(|constraint| {
                    let name = text(&constraint["name"]);
                    match variant(&constraint["binding"]) {
                        ("equality", term) => format!("{name} = {}", self.of_type(term)),
                        (_, bounds) => format!("{name}: {}", self.bounds(bounds)),
                    }
                });
                around("<", &plain.chain(constraints).collect::<Vec<_>>().join(", "), ">")
            }
            ("parenthesized", inner) => {
                let inputs = joined(&inner["inputs"], ", ", |input| self.of_type(input));
                format!("({inputs}){}", around(" -> ", &self.of_type(&inner["output"]), ""))
            }
            _ => String::new(),
        }
    }

    pub(super) fn of_type(self, of: &Value) -> String {
        let (kind, inner) = variant(of);
        match kind {
            "" => String::new(),
            "type" => self.of_type(inner),
            "resolved_path" => self.path(inner),
            "generic" | "primitive" | "lifetime" => text(inner).into(),
            "const" => text(&inner["expr"]).into(),
            "tuple" => format!("({})", joined(inner, ", ", |part| self.of_type(part))),
            "slice" => format!("[{}]", self.of_type(inner)),
            "array" => format!("[{}; {}]", self.of_type(&inner["type"]), text(&inner["len"])),
            "borrowed_ref" => {
                let lifetime = around("", text(&inner["lifetime"]), " ");
                let access = if inner["is_mutable"] == true { "mut " } else { "" };
                format!("&{lifetime}{access}{}", self.of_type(&inner["type"]))
            }
            "impl_trait" => format!("impl {}", self.bounds(inner)),
            "dyn_trait" => {
                format!("dyn {}", joined(&inner["traits"], " + ", |one| self.path(&one["trait"])))
            }
            "qualified_path" => {
                format!("{}::{}", self.of_type(&inner["self_type"]), text(&inner["name"]))
            }
            "function_pointer" => format!("fn{}", self.function(inner)),
            _ => of.to_string(),
        }
    }

    pub(super) fn bounds(self, bounds: &Value) -> String {
        joined(bounds, " + ", |bound| match variant(bound) {
            ("trait_bound", inner) => {
                let mark = if inner["modifier"] == "maybe" { "?" } else { "" };
                format!("{mark}{}", self.path(&inner["trait"]))
            }
            ("outlives", lifetime) => text(lifetime).into(),
            _ => bound.to_string(),
        })
    }

    /// The parameters with their bounds, and then the `where` clauses, all in angle brackets.
    pub(super) fn generics(self, generics: &Value) -> String {
        let parameters = elements(&generics["params"]).filter_map(|parameter| {
            let (_, inner) = variant(&parameter["kind"]);
            let bounds = self.bounds(&inner["bounds"]) + &self.of_type(&inner["type"]);
            let default = around(" = ", &self.of_type(&inner["default"]), "");
            let whole =
                format!("{}{}{default}", text(&parameter["name"]), around(": ", &bounds, ""));
            // An `impl Trait` argument shows where it stands.
            (inner["is_synthetic"] != true).then_some(whole)
        });
        let clauses = elements(&generics["where_predicates"]).map(|clause| {
            let (_, inner) = variant(clause);
            format!("{}: {}", self.of_type(&inner["type"]), self.bounds(&inner["bounds"]))
        });
        around("<", &parameters.chain(clauses).collect::<Vec<_>>().join(", "), ">")
    }

    pub(super) fn function(self, function: &Value) -> String {
        let inputs = joined(&function["sig"]["inputs"], ", ", |input| self.of_type(&input[1]));
        let output = around(" -> ", &self.of_type(&function["sig"]["output"]), "");
        let danger = if function["header"]["is_unsafe"] == true { " unsafe" } else { "" };
        format!("({inputs}){output}{danger}")
    }
}
