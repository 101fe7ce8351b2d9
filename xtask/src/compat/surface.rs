//! What a crate offers: its public paths, and a line for each thing that a user can rely on.

use std::{collections::HashMap, rc::Rc};

use anyhow::{Context, Result};
use serde_json::Value;

use super::rustdoc::{Build, Crate, Rustdoc, variant};
use super::signature::{Names, Printer};
use crate::packages::Package;
use crate::packages::elements;

/// The traits that the compiler implements by itself, and that stable code can name.
const AUTO_TRAITS: [&str; 5] = ["Send", "Sync", "Unpin", "UnwindSafe", "RefUnwindSafe"];

/// A public path, and the item that it leads to.
pub(super) struct Export {
    pub(super) path: String,
    home: Rc<Crate>,
    id: Value,
}

/// Every public path of `package` under `features`.
pub(super) fn exports(
    rustdoc: &mut Rustdoc<'_>,
    package: &Package,
    features: &str,
) -> Result<Vec<Export>> {
    let library = package.library.as_deref().context("not a library")?;
    let builds = rustdoc.builds(&package.name, features)?;
    let home = rustdoc.describe(library, &builds[library])?;
    let mut walk = Walk { rustdoc, builds, exports: Vec::new() };
    walk.module(&home, home.root(), library)?;
    Ok(walk.exports)
}

/// The one name of a type or a trait, from a line that says where it can be found.
pub(super) fn name_of_type(line: &str) -> Option<&str> {
    Some(line.strip_prefix("use ")?.split_once(" = ")?.1)
}

struct Walk<'a, 'b> {
    rustdoc: &'a mut Rustdoc<'b>,
    builds: HashMap<String, Build>,
    exports: Vec<Export>,
}

impl Walk<'_, '_> {
    fn module(&mut self, home: &Rc<Crate>, module: &Value, path: &str) -> Result<()> {
        for id in elements(&module["inner"]["module"]["items"]) {
            let item = home.item(id);
            let ("use", import) = variant(&item["inner"]) else {
                self.export(home, id, format!("{path}::{}", name(item)))?;
                continue;
            };
            let (origin, id) = self.follow(home, &import["id"])?;
            if import["is_glob"] == true {
                self.module(&origin, origin.item(&id), path)?;
            } else {
                self.export(&origin, &id, format!("{path}::{}", name(import)))?;
            }
        }
        Ok(())
    }

    /// Finds the definition of a re-exported item, if it is in one of our crates.
    fn follow(&mut self, home: &Rc<Crate>, id: &Value) -> Result<(Rc<Crate>, Value)> {
        let definition = home.definition(id);
        let build = definition.first().and_then(|library| self.builds.get(*library));
        let Some(build) = build.filter(|_| home.item(id).is_null()) else {
            return Ok((Rc::clone(home), id.clone()));
        };
        let origin = self.rustdoc.describe(definition[0], build)?;
        let id = origin.find(home, id).with_context(|| format!("{definition:?} is not found"))?;
        Ok((origin, id))
    }

    fn export(&mut self, home: &Rc<Crate>, id: &Value, path: String) -> Result<()> {
        if variant(&home.item(id)["inner"]).0 == "module" {
            return self.module(home, home.item(id), &path);
        }
        self.exports.push(Export { path, home: Rc::clone(home), id: id.clone() });
        Ok(())
    }
}

fn name(item: &Value) -> &str {
    item["name"].as_str().unwrap_or_default()
}

fn is_exhaustive(item: &Value) -> bool {
    elements(&item["attrs"]).all(|attribute| attribute != "non_exhaustive")
}

impl Export {
    pub(super) fn definition(&self) -> String {
        self.home.definition(&self.id).join("::")
    }

    /// The lines for this path. A type's members go under the type's one name.
    pub(super) fn items(&self, names: &Names) -> Vec<String> {
        let printer = Printer { home: &self.home, names };
        let mut lines = Lines { printer, lines: Vec::new() };
        let item = self.home.item(&self.id);
        if let "struct" | "enum" | "trait" | "type_alias" = variant(&item["inner"]).0 {
            let owner = printer.name(&self.id);
            lines.lines.push(format!("use {} = {owner}", self.path));
            lines.add(item, &owner);
        } else {
            lines.add(item, &self.path);
        }
        lines.lines
    }
}

struct Lines<'a> {
    printer: Printer<'a>,
    lines: Vec<String>,
}

impl<'a> Lines<'a> {
    fn items(&self, ids: &'a Value) -> Vec<&'a Value> {
        elements(ids).map(|id| self.printer.home.item(id)).collect()
    }

    fn add(&mut self, item: &'a Value, path: &str) {
        let printer = self.printer;
        let (kind, inner) = variant(&item["inner"]);
        let generics = printer.generics(&inner["generics"]);
        let line = match kind {
            "function" => {
                if inner["header"]["is_const"] == true {
                    self.lines.push(format!("const fn {path}"));
                }
                format!("fn {path}{generics}{}", printer.function(inner))
            }
            "constant" | "static" | "assoc_const" => {
                format!("const {path}: {}", printer.of_type(&inner["type"]))
            }
            "type_alias" => format!("type {path}{generics} = {}", printer.of_type(&inner["type"])),
            "assoc_type" => {
                let bounds = printer.bounds(&inner["bounds"]);
                format!("type {path}: {bounds} = {}", printer.of_type(&inner["type"]))
            }
            "struct_field" => format!("field {path}: {}", printer.of_type(inner)),
            "struct" | "variant" => format!("{kind} {path}{generics}{}", self.fields(item, path)),
            "enum" => {
                let variants = self.items(&inner["variants"]);
                self.add_members(&variants, path);
                let all = if is_exhaustive(item) { braced(&variants) } else { String::new() };
                format!("enum {path}{generics}{all}")
            }
            "trait" => format!("trait {path}{generics}{}", self.requirements(inner, path)),
            _ => format!("{kind} {path}"),
        };
        self.lines.push(line);
        for block in
            [&inner["impls"], &inner["implementations"]].map(|ids| self.items(ids)).concat()
        {
            self.add_impl(&block["inner"]["impl"]);
        }
    }

    fn add_members(&mut self, members: &[&'a Value], path: &str) {
        for member in members.iter().filter(|member| !member.is_null()) {
            self.add(member, &format!("{path}::{}", name(member)));
        }
    }

    /// Adds the public fields. If a user can spell them all out, no field may be added, so they are
    /// returned too.
    fn fields(&mut self, item: &'a Value, path: &str) -> String {
        let (_, shape) = variant(&variant(&item["inner"]).1["kind"]);
        let fields = self.items(if shape.is_array() { shape } else { &shape["fields"] });
        self.add_members(&fields, path);
        let is_hidden = shape["has_stripped_fields"] == true || fields.contains(&&Value::Null);
        if is_exhaustive(item) && !is_hidden { braced(&fields) } else { String::new() }
    }

    /// Adds a trait's members, and returns what an implementation must supply.
    fn requirements(&mut self, inner: &'a Value, path: &str) -> String {
        let mut members = self.items(&inner["items"]);
        self.add_members(&members, path);
        if inner["is_dyn_compatible"] == true {
            self.lines.push(format!("dyn {path}"));
        }
        members.retain(|member| match variant(&member["inner"]) {
            ("function", function) => function["has_body"] == false,
            ("assoc_const", constant) => constant["value"].is_null(),
            _ => true,
        });
        match self.printer.bounds(&inner["bounds"]) {
            bounds if bounds.is_empty() => braced(&members),
            bounds => format!(": {bounds}{}", braced(&members)),
        }
    }

    fn add_impl(&mut self, block: &'a Value) {
        let printer = self.printer;
        let generics = printer.generics(&block["generics"]);
        let subject = printer.of_type(&block["for"]);
        let mut members = self.items(&block["items"]);
        if block["trait"].is_null() {
            return self.add_members(&members, &format!("{generics}{subject}"));
        }
        let implemented = printer.path(&block["trait"]);
        let is_unnameable = block["is_synthetic"] == true && !AUTO_TRAITS.contains(&&*implemented);
        if is_unnameable || block["is_negative"] == true || !block["blanket_impl"].is_null() {
            return;
        }
        self.lines.push(format!("impl{generics} {implemented} for {subject}"));
        members.retain(|member| variant(&member["inner"]).0 == "assoc_type");
        self.add_members(&members, &format!("<{subject} as {implemented}>"));
    }
}

fn braced(members: &[&Value]) -> String {
    format!(" {{ {} }}", members.iter().map(|member| name(member)).collect::<Vec<_>>().join(", "))
}
