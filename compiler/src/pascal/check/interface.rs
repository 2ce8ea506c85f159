//! `external` and `exports`: what crosses between script and host.

use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::{self, Import, ValueType};
use pmachine_assembler::source::Span;

use super::Checker;
use super::places::Role;
use super::scope::Entity;
use crate::pascal::syntax::{Demand, Manner, Mode, Name};
use crate::pascal::typed::{
    Author, Callee, Crosses, Crossing, Declaration, Export, MAIN, ParameterKind, Signature,
};
use crate::pascal::types::{
    BOOLEAN, CARDINAL, CHAR, DOUBLE, Extent, INT64, INTEGER, INVALID, QWORD, REAL, Range, Type, TypeId,
};

/// A type is written out in full in the image, so one that repeats its parts is limited.
const MAX_PARTS: usize = 10_000;

/// The machine counts the cells of a call to the host in a byte.
const MAX_ARGUMENT_CELLS: usize = 255;

impl Checker<'_> {
    pub(super) fn import(
        &mut self,
        name: Name,
        host_name: Option<&str>,
        signature: &Rc<Signature>,
        manner: Manner,
    ) -> Option<Callee> {
        let text = host_name.unwrap_or(self.text(name.span));
        let is_name = text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '.');
        self.require(is_name, name.span, "the host's name must be made of letters, digits, `_` and `.`")?;
        let is_free = self.library.is_current || !text.starts_with("file.");
        self.require(is_free, name.span, "names that begin with `file.` belong to the file service")?;
        self.require(
            !text.starts_with("check."),
            name.span,
            "names that begin with `check.` belong to `--check`",
        )?;
        let import =
            Import { name: text.to_owned(), signature: self.crossing_signature(signature, name.span)? };
        self.note_crossing(
            text,
            name.span,
            Crosses::Import(import.signature.clone(), signature.clone(), manner),
        );
        let index = *self.import_indices.entry(import.name.clone()).or_insert(self.tree.imports.len());
        match self.tree.imports.get(index) {
            None => self.tree.imports.push((import, signature.clone())),
            Some((known, heading)) if *known == import => self.note_alike_headings(heading, signature),
            Some(_) => {
                return self.error(name.span, format!("`{text}` is already imported with another heading"));
            }
        }
        Some(Callee::Host(index))
    }

    pub(super) fn export(&mut self, name: Name) -> Option<()> {
        let text = self.text(name.span);
        self.require(
            self.current() == MAIN,
            name.span,
            "only the main program and units can have `exports`",
        )?;
        if let Some(Entity::Variable(access)) = self.find(name)
            && let Role::Declared(variable) = access.role
            && self.is_expected(name, variable)
        {
            self.mention_variable(variable);
            return Some(());
        }
        let is_new = self.exported.insert(name.symbol);
        self.require(is_new, name.span, &format!("`{text}` is exported twice"))?;
        let export = match self.look_up(name)?.alone() {
            Entity::Overloads(_) => {
                let error = Diagnostic::error(
                    name.span,
                    format!("`{text}` is overloaded, and the host knows a routine only by its name"),
                );
                return self.report(error.help("export a routine that has a name of its own"));
            }
            Entity::Routine(Callee::Routine(id), signature)
                if self.tree.routines[id.0].author == Author::User =>
            {
                self.refuse_task(Callee::Routine(id), name.span)?;
                self.mention_callee(Callee::Routine(id));
                let crossing = self.crossing_signature(&signature, name.span)?;
                self.note_crossing(
                    text,
                    name.span,
                    Crosses::Routine(crossing.clone(), signature, Demand::Expected),
                );
                Export::Routine(crossing, id)
            }
            Entity::Variable(access) if let Role::Declared(variable) = access.role => {
                self.threats.insert(variable, name.span);
                self.mention_variable(variable);
                let crossing = self.crossing_type(access.ty(), name.span)?;
                self.note_crossing(
                    text,
                    name.span,
                    Crosses::Variable(crossing.clone(), access.ty(), Demand::Expected),
                );
                Export::Variable(crossing, variable)
            }
            _ => {
                return self
                    .error(name.span, format!("`{text}` is not a variable or a routine of this program"));
            }
        };
        self.note(Declaration::Export(text.to_owned(), export));
        Some(())
    }

    pub(super) fn note_crossing(&mut self, name: &str, span: Span, item: Crosses) {
        if self.author() == Author::User {
            self.tree.packing.crossing.extend(item.types());
            self.tree.crossings.push(Crossing { name: name.into(), span, item });
        }
    }

    /// Notes the constants and the types of the unit at hand, for its bindings.
    pub(super) fn note_offered(&mut self) {
        self.tree.offered.unit =
            self.units.current().program.name.map_or("", |it| self.symbols.text(it.symbol)).into();
        let mut names = Vec::from_iter(self.scope().names.values().cloned());
        names.sort_by_key(|(_, span)| span.start);
        for (entity, span) in names {
            let name = self.text(span);
            match entity {
                // A value of an enumeration comes with its type.
                Entity::Value(value) if matches!(self.types.get(value.ty()), Type::Enumeration(all) if all.iter().any(|it| it == name)) =>
                    {}
                Entity::Value(value) | Entity::TypedConstant(value, _) => {
                    self.tree.offered.constants.push((name.into(), value))
                }
                Entity::Type(ty) => {
                    self.tree.offered.types.extend(self.value_type(ty, &mut 0).ok().map(|it| (ty, it)))
                }
                _ => {}
            }
        }
    }

    pub(super) fn crossing_signature(
        &mut self,
        signature: &Signature,
        span: Span,
    ) -> Option<pcode::Signature> {
        let mut parameters = Vec::new();
        for parameter in &signature.parameters {
            let ParameterKind::Data(mode, ty) = parameter.kind else {
                return self.error(parameter.span, "a routine cannot be passed between script and host");
            };
            let (name, ty) = (self.text(parameter.span).to_owned(), self.crossing_type(ty, parameter.span)?);
            parameters.push(pcode::Parameter { name, var: mode == Mode::Var, ty });
        }
        let result = if let Some(ty) = signature.result { Some(self.crossing_type(ty, span)?) } else { None };
        let signature = pcode::Signature { parameters, result };
        self.require(
            signature.argument_cells() <= MAX_ARGUMENT_CELLS,
            span,
            "too many parameters for the host",
        )?;
        Some(signature)
    }

    pub(super) fn crossing_type(&mut self, ty: TypeId, span: Span) -> Option<ValueType> {
        match self.value_type(ty, &mut 0) {
            Ok(ty) => Some(ty),
            Err(INVALID) => None,
            Err(part) => {
                let error = Diagnostic::error(
                    span,
                    format!("{} cannot cross between script and host", self.show(part)),
                );
                let help = "ordinals, `int64`, `qword`, reals, strings, fixed and open arrays, and records without variants can";
                self.report(error.help(help))
            }
        }
    }

    /// The error is the part that cannot cross.
    fn value_type(&self, ty: TypeId, parts: &mut usize) -> Result<ValueType, TypeId> {
        let (types, Range(low, high)) = (&self.types, self.types.range(ty));
        *parts += 1;
        Ok(match (types.host(ty), types.get(types.host(ty))) {
            _ if *parts > MAX_PARTS => return Err(ty),
            (INTEGER, _) => ValueType::Integer(low as i32, high as i32),
            (CARDINAL, _) => ValueType::Unsigned(low as u32, high as u32),
            (BOOLEAN, _) if low < high => ValueType::Boolean,
            (CHAR, _) => ValueType::Char(low as u8, high as u8),
            (REAL, _) => ValueType::Real,
            (DOUBLE, _) => ValueType::Double,
            _ if ty == INT64 => ValueType::Int64,
            _ if ty == QWORD => ValueType::Qword,
            (_, Type::Enumeration(names)) => {
                ValueType::Enumeration(low as i32, names[low as usize..=high as usize].into())
            }
            (_, Type::String(capacity)) => ValueType::String(*capacity),
            (_, Type::Array(array)) => {
                let (element, bounds) =
                    (Box::new(self.value_type(array.element, parts)?), types.range(array.index));
                match array.extent {
                    Extent::Fixed => ValueType::Array(bounds.0 as i32, bounds.1 as i32, element),
                    Extent::Open => ValueType::OpenArray(element),
                    Extent::Described { .. } => return Err(ty),
                }
            }
            (_, Type::Record(record)) if record.variant_part.is_none() => {
                let fields = record
                    .fields
                    .iter()
                    .map(|field| Ok((field.name.clone(), self.value_type(field.ty, parts)?)));
                ValueType::Record(fields.collect::<Result<_, TypeId>>()?)
            }
            _ => return Err(ty),
        })
    }
}
