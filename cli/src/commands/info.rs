//! `pmachine info`.

use std::fmt::Write;

use pmachine_assembler::diagnostic::{drives_terminal, printable};
use pmachine_assembler::{DebugInfo, Disassembly, Occupant};
use pmachine_compiler::PcodeDialect;
use pmachine_core::format::{self, section};
use pmachine_core::interface::{Export, Exported, Type};
use pmachine_core::{Program, Task};
use pmachine_desktop::{Member, Script};
use pmachine_update::Package;
use serde_json::json;

use crate::failure::{Outcome, print};
use crate::key_file::public_line;
use crate::source_args::{PackageFile, SourceArgs};

/// Show a script's sizes, imports, exports and STORE bound
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pmachine info examples/fib.p --json")]
pub struct Info {
    #[command(flatten)]
    source: SourceArgs,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

struct Facts<'a> {
    program: Program<'a>,
    package: Option<Package<'a>>,
    debug: Option<DebugInfo>,
    dialect: Option<PcodeDialect>,
    imports: Vec<Member<'a>>,
    exports: Vec<Member<'a>>,
}

struct OpenArray<'a> {
    export: &'a str,
    parameter: &'a str,
    element_bytes: u64,
}

fn describe(Occupant { name, procedure, line, file, cells, .. }: &Occupant, source: Option<&str>) -> String {
    let what = name.as_ref().map_or("a temporary".into(), |name| format!("`{name}`"));
    let within = procedure.as_ref().map(|procedure| format!(" in `{procedure}`")).unwrap_or_default();
    let line = line.map(|line| format!(", line {line}")).unwrap_or_default();
    let file = file.as_deref().filter(|&file| Some(file) != source).map(|file| format!(" of {file}"));
    let file = file.unwrap_or_default();
    format!("{} bytes: {what}{within}{line}{file}", u64::from(*cells) * 4)
}

impl Info {
    pub fn execute(self) -> Outcome {
        let (script, package) = self.source.open_with_package()?;
        let facts = Facts::new(&script, package.as_ref().map(PackageFile::package));
        print(if self.json { facts.json() } else { facts.text() })
    }
}

impl<'a> Facts<'a> {
    fn new(script: &'a Script, package: Option<Package<'a>>) -> Self {
        let (program, dialect) = (script.program(), script.listing().dialect());
        let (imports, exports) = (Member::imports(&program), Member::exports(&program));
        Self { program, package, debug: DebugInfo::of(&program), dialect, imports, exports }
    }

    fn size(&self, tag: u8) -> usize {
        self.program.section(tag).map_or(0, <[u8]>::len)
    }

    fn constants_size(&self) -> usize {
        self.size(section::WORDS) + self.size(section::BYTES)
    }

    fn unbounded_because(&self) -> Option<&str> {
        let reason = self.debug.as_ref().and_then(DebugInfo::unbounded_because);
        self.program
            .store_bound()
            .is_none()
            .then(|| reason.unwrap_or("the reason was stripped from the image"))
    }

    fn further_files(&self) -> Vec<&str> {
        self.debug.iter().flat_map(DebugInfo::files).skip(1).collect()
    }

    fn deepest_calls(&self) -> Vec<&str> {
        self.debug.iter().flat_map(DebugInfo::deepest_calls).collect()
    }

    /// The open arrays that the host may pass, each with its export. The bound has no room for them.
    fn open_arrays(&self) -> Vec<OpenArray<'a>> {
        let of_export = |export: Export<'a>| {
            let Exported::Function(signature) = export.item else { return Vec::new() };
            let open = signature.parameters.filter_map(|parameter| {
                let Type::OpenArray { stride, .. } = parameter.ty else { return None };
                let element_bytes = u64::from(stride) * if parameter.packed.0 { 1 } else { 4 };
                Some(OpenArray { export: export.name, parameter: parameter.name, element_bytes })
            });
            open.collect()
        };
        self.program.exports().flat_map(of_export).collect()
    }

    fn debug_size(&self) -> usize {
        [section::DEBUG, section::SIZES, section::SPELLINGS, section::FILES]
            .map(|tag| self.size(tag))
            .iter()
            .sum()
    }

    fn json(&self) -> String {
        let members = |members: &[Member<'_>]| -> Vec<_> {
            members
                .iter()
                .map(|Member { name, kind, ty }| json!({ "name": name, "kind": kind, "type": ty }))
                .collect()
        };
        let object = json!({
            "source": self.debug.as_ref().map(DebugInfo::source),
            "files": self.further_files(),
            "dialect": self.dialect.map(PcodeDialect::name),
            "format_version": format::VERSION,
            "id": format!("{:08x}", self.program.id()),
            "features": self.program.features().names().collect::<Vec<_>>(),
            "image_bytes": self.program.image().len(),
            "code_bytes": self.size(section::CODE),
            "constant_bytes": self.constants_size(),
            "debug_bytes": self.debug_size(),
            "imports": members(&self.imports),
            "exports": members(&self.exports),
            "tasks": Vec::from_iter(self.program.tasks().map(|task| json!({
                "name": task.name, "stack_cells": task.cells, "cells": task.cells + Task::OWN_CELLS,
            }))),
            "store_bound": self.program.store_bound(),
            "store_bound_reason": self.unbounded_because(),
            "deepest_calls": self.deepest_calls(),
            "largest": Vec::from_iter(Occupant::largest(&self.program).iter().map(|it| json!({
                "name": it.name, "procedure": it.procedure, "file": it.file, "line": it.line,
                "bytes": u64::from(it.cells) * 4,
            }))),
            "beyond_bound": Vec::from_iter(self.open_arrays().iter().map(|it| json!({
                "export": it.export, "parameter": it.parameter, "element_bytes": it.element_bytes,
            }))),
            "package": self.package.map(|package| json!({
                "product": package.statement().product(),
                "version": package.statement().version(),
                "key": public_line(*package.key()),
            })),
        });
        // JSON escapes only the controls below the space. The others can only be inside strings.
        let escaped = |c: char| match c > ' ' && drives_terminal(c) {
            true => format!("\\u{:04x}", u32::from(c)),
            false => c.into(),
        };
        format!("{object:#}\n").chars().map(escaped).collect()
    }

    fn text(&self) -> String {
        let mut text = String::new();
        let mut row = |title: &str, value: String| _ = writeln!(text, "{title:<15}{}", printable(&value));
        let (program, (stack, slots)) = (&self.program, Disassembly::new(self.program).counts());
        if let Some(package) = &self.package {
            let statement = package.statement();
            row("package", format!("version {} for {}", statement.version(), statement.product()));
            row("signed by", public_line(*package.key()));
        }
        row("source", self.debug.as_ref().map_or("stripped", DebugInfo::source).into());
        for (at, file) in self.further_files().into_iter().enumerate() {
            row(if at == 0 { "files" } else { "" }, file.into());
        }
        if let Some(dialect) = self.dialect {
            row("dialect", dialect.name().into());
        }
        row(
            "image",
            format!(
                "{} bytes, format version {}, id {:08x}",
                program.image().len(),
                format::VERSION,
                program.id()
            ),
        );
        row(
            "code",
            format!(
                "{} bytes; {slots} instructions in slot form, {stack} in stack form",
                self.size(section::CODE)
            ),
        );
        row("constants", format!("{} bytes", self.constants_size()));
        row("debug", format!("{} bytes", self.debug_size()));
        row("features", program.features().to_string());
        for (title, members) in [("imports", &self.imports), ("exports", &self.exports)] {
            if members.is_empty() {
                row(title, "none".into());
            }
            for (at, Member { name, kind, ty }) in members.iter().enumerate() {
                row(
                    if at == 0 { title } else { "" },
                    format!("{name}{}{ty}", if *kind == "function" { "" } else { ": " }),
                );
            }
        }
        for (at, Task { name, cells, .. }) in program.tasks().enumerate() {
            let text = format!("{name}: a stack of {cells} cells, and {} for its registers", Task::OWN_CELLS);
            row(if at == 0 { "tasks" } else { "" }, text);
        }
        match program.store_bound() {
            Some(cells) => row("store bound", format!("{cells} cells ({} bytes)", cells as u64 * 4)),
            None => row("store bound", format!("none ({})", self.unbounded_because().unwrap_or_default())),
        }
        for OpenArray { export, parameter, element_bytes } in self.open_arrays() {
            let bytes = if element_bytes == 1 { "1 byte".into() } else { format!("{element_bytes} bytes") };
            let need = format!("one cell, and {bytes} for each element");
            row(
                "",
                format!(
                    "beyond the bound, a call of `{export}` needs room for the open array `{parameter}`: {need}"
                ),
            );
        }
        if !self.deepest_calls().is_empty() {
            row("deepest calls", self.deepest_calls().join(" > "));
        }
        for (at, occupant) in Occupant::largest(program).iter().enumerate() {
            row(
                if at == 0 { "largest" } else { "" },
                describe(occupant, self.debug.as_ref().map(DebugInfo::source)),
            );
        }
        text
    }
}
