//! What a debugger is told: each of the user's names with its place, and the types that they have.

use std::collections::HashMap;
use std::rc::Rc;

use pmachine_assembler::pcode::symbols::{DataType, Field, Form, Role, TypeNumber, Variant};
use pmachine_core::isa::wide::halves;

use super::Lowerer;
use super::access::Access;
use super::build::ADDRESS;
use super::sets::set_bits;
use super::strings::spelt_string;
use crate::pascal::layout::Offset;
use crate::pascal::low::{Base, ExprKind, Home, Name, Place, Statement, StatementKind};
use crate::pascal::typed::{self, Callee, Constant, NamedConstant, Side};
use crate::pascal::types::{
    BOOLEAN, CARDINAL, CHAR, DOUBLE, Extent, INT64, INTEGER, LITERAL, QWORD, REAL, Range, Record, Type,
    TypeId, VariantPart,
};

/// A constant of more cells is not written out for a debugger alone.
const LARGEST_LITERAL: usize = 1024;

/// The types that have a number, in that order.
#[derive(Default)]
pub struct Numbered {
    numbers: HashMap<TypeId, TypeNumber>,
    types: Vec<TypeId>,
}

impl Numbered {
    fn number(&mut self, ty: TypeId) -> TypeNumber {
        *self.numbers.entry(ty).or_insert_with(|| {
            self.types.push(ty);
            self.types.len() as TypeNumber - 1
        })
    }
}

impl Lowerer<'_> {
    /// Names a variable of the current routine, if that is the user's.
    pub(super) fn name(&mut self, name: &str, role: Role, Access { place, ty, .. }: &Access) {
        if !self.is_users() || name.is_empty() && role != Role::With {
            return;
        }
        // An array whose bounds vary is found from the cells that describe it.
        let place = match (&place.base, self.types.array(*ty).map(|array| array.extent)) {
            (Base::Described { descriptor, .. }, _) => Place::of(*descriptor),
            (Base::At(address), Some(Extent::Open)) => address.as_place().unwrap_or(place).clone(),
            _ => place.clone(),
        };
        let (owner, line, ty) = (self.current(), self.frame().line, self.numbered.number(*ty));
        let from = (role == Role::With).then_some(self.tree.marks);
        self.tree.names.push(Name {
            name: name.into(),
            owner,
            ty,
            role,
            line,
            from,
            home: Home::Place(place),
        });
    }

    /// Names the record of a `with`, and gives the marks to put around the body.
    pub(super) fn name_record(&mut self, record: &Access) -> [Statement; 2] {
        self.name("", Role::With, record);
        self.marks()
    }

    /// The marks to put around code that runs for what the source does not show.
    pub(super) fn hidden(&mut self) -> [Statement; 2] {
        if self.is_users() {
            let (owner, ty, from) = (self.current(), self.numbered.number(INTEGER), Some(self.tree.marks));
            let home = Home::Cells(Vec::new());
            self.tree.names.push(Name {
                name: String::new(),
                owner,
                ty,
                role: Role::Hidden,
                line: 0,
                from,
                home,
            });
        }
        self.marks()
    }

    fn marks(&mut self) -> [Statement; 2] {
        self.tree.marks += 2;
        [2, 1].map(|back| StatementKind::Mark(self.tree.marks - back).into())
    }

    /// Adds the constants, and describes all the types.
    pub(super) fn finish_names(&mut self) {
        // A heading is checked again for its body, and only the last of each name is that of the body.
        let last: HashMap<_, _> =
            self.program.constants.iter().zip(0..).map(|(it, at)| (it.name.start, at)).collect();
        for (constant, _) in
            self.program.constants.iter().zip(0..).filter(|(it, at)| last[&it.name.start] == *at)
        {
            self.name_constant(constant);
        }
        while let Some(&ty) = self.numbered.types.get(self.tree.described.len()) {
            let (size, is_packed) = (self.layout.size(ty), self.layout.is_packed(ty));
            let (name, form) = (self.types.show(ty), self.form(ty));
            let (name, size) = if form == Form::Code { ("routine".into(), 2) } else { (name, size) };
            self.tree.described.push(DataType { name, size, is_packed, form });
        }
    }

    fn name_constant(&mut self, NamedConstant { owner, name, value }: &NamedConstant) -> Option<()> {
        let (mut owner, mut ty, text) = (*self.routines.get(owner)?, value.ty(), self.text(*name));
        let (role, home) = match &value.kind {
            &typed::ExprKind::Bound(array, side) => {
                owner = self.tree.variables[self.descriptors.get(&array)?.0].owner;
                let (low, high) = self.bounds(array);
                (
                    Role::Parameter,
                    Home::Place(if side == Side::Lower { low } else { high }.as_place()?.clone()),
                )
            }
            // A value of an enumeration comes with its type.
            typed::ExprKind::Constant(Constant::Ordinal(number)) if matches!(self.types.get(ty), Type::Enumeration(all) if all.get(*number as usize).is_some_and(|it| it == text)) =>
            {
                self.numbered.number(ty);
                return None;
            }
            typed::ExprKind::Constant(constant) => (Role::Constant, self.constant_home(constant, &mut ty)?),
            _ => return None,
        };
        let ty = self.numbered.number(ty);
        let line = self.line(*name);
        self.tree.names.push(Name { name: text.into(), owner, ty, role, line, from: None, home });
        Some(())
    }

    /// A table that the program never reads has none.
    fn constant_home(&mut self, constant: &Constant, ty: &mut TypeId) -> Option<Home> {
        let cells = match constant {
            Constant::Ordinal(_) if *ty == ADDRESS => return None,
            Constant::Ordinal(value) => vec![*value as i32],
            Constant::Long(value) => halves(*value as i64).into(),
            Constant::Real(_, value) if *ty == DOUBLE => halves(value.to_bits() as i64).into(),
            Constant::Real(value, _) => vec![value.to_bits() as i32],
            Constant::Text(text) if *ty == LITERAL || self.types.capacity(*ty).is_some() => {
                *ty = self.string_type(text.len().try_into().ok()?);
                spelt_string(text, text.len() as u16)
            }
            Constant::Set(members) => {
                let mut cells = vec![0; self.layout.cells(*ty) as usize];
                let members = Range::merged(members.to_vec());
                members.iter().all(|it| Range(0, 32 * cells.len() as i64 - 1).contains(*it)).then_some(())?;
                set_bits(&mut cells, &members);
                cells
            }
            Constant::Typed(value) => {
                return match self.constants.get(&Rc::as_ptr(value)).map(|spelt| &spelt.kind) {
                    Some(&ExprKind::Table(table)) => Some(Home::Table(table)),
                    _ => self.constant_home(value, ty),
                };
            }
            _ => return None,
        };
        (cells.len() <= LARGEST_LITERAL).then_some(Home::Cells(cells))
    }

    fn form(&mut self, ty: TypeId) -> Form {
        let numbered = &mut self.numbered;
        match (ty, self.types.get(ty)) {
            (INTEGER | INT64, _) => Form::Integer,
            (CARDINAL | QWORD, _) => Form::Unsigned,
            (REAL | DOUBLE, _) => Form::Real,
            (BOOLEAN, _) => Form::Boolean,
            (CHAR, _) => Form::Char,
            // No variable has this type, but a routine that is a parameter.
            (ADDRESS, _) => Form::Code,
            (_, Type::Enumeration(names)) => Form::Enumeration(names.to_vec()),
            (_, &(Type::Subrange(host, _) | Type::LongSubrange(host, _))) => {
                let values = self.types.longs(ty);
                Form::Subrange(numbered.number(host), values.0, values.1)
            }
            (_, Type::Routine { .. }) => {
                let members = self.program.routine_type(ty).into_iter().flat_map(|it| &it.members);
                let name = |callee: Callee| match callee {
                    Callee::Routine(id) => Some(self.program.routines[id.0].name.clone()),
                    Callee::Host(index) => Some(self.program.imports[index].0.name.clone()),
                    _ => None,
                };
                Form::Routine(members.filter_map(|&(number, it)| Some((number as i32, name(it)?))).collect())
            }
            (_, &Type::Pointer(domain)) => Form::Pointer(numbered.number(domain)),
            (_, &Type::String(capacity)) => Form::String(capacity),
            (_, Type::Set(set)) => Form::Set(numbered.number(set.base.unwrap_or(INTEGER))),
            (_, Type::Array(array)) => match (array.extent, numbered.number(array.element)) {
                (Extent::Fixed, element) => Form::Array(numbered.number(array.index), element),
                (Extent::Open, element) => Form::Open(element),
                (Extent::Described { .. }, element) => Form::Described(numbered.number(array.index), element),
            },
            (_, Type::Record(record)) => self.record_form(ty, &record.clone()),
            _ => Form::Opaque,
        }
    }

    fn record_form(&mut self, ty: TypeId, record: &Record) -> Form {
        let field = |(index, field): (usize, &crate::pascal::types::Field)| {
            let (offset, in_bytes) = match self.layout.field(ty, index) {
                Offset::Cells(cells) => (cells, false),
                Offset::Bytes(bytes) => (bytes, true),
            };
            Field {
                name: field.name.clone(),
                ty: self.numbered.number(field.ty),
                offset,
                in_bytes,
                variant: None,
            }
        };
        let (mut fields, mut variants) =
            (Vec::from_iter(record.fields.iter().enumerate().map(field)), Vec::new());
        record
            .variant_part
            .iter()
            .for_each(|part| add_variants(part, record.fields.len(), &mut fields, &mut variants));
        Form::Record(fields, variants)
    }
}

/// Gives each field up to `end` the innermost variant around it that has a tag.
fn add_variants(part: &VariantPart, end: usize, fields: &mut [Field], variants: &mut Vec<Variant>) {
    let ends = part.first_fields.iter().skip(1).copied().chain([end]);
    let tag = part.first_fields.first().and_then(|first| first.checked_sub(1)).filter(|_| part.has_tag);
    for ((&first, end), (labels, inner)) in part.first_fields.iter().zip(ends).zip(&part.variants) {
        if let Some(tag) = tag {
            fields[first..end].iter_mut().for_each(|field| field.variant = Some(variants.len() as u32));
            variants
                .push(Variant { tag: tag as u32, labels: labels.iter().map(|it| (it.0, it.1)).collect() });
        }
        inner.iter().for_each(|inner| add_variants(inner, end, fields, variants));
    }
}
