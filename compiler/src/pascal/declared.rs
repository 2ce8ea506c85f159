//! From a checked unit to the [`Interface`] that bindings are made of.

use std::collections::HashMap;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::{self, ValueType};
use pmachine_assembler::source::Source;

use super::crossing::{laid_signature, laid_type};
use super::layout::Layout;
use super::syntax::Demand;
use super::typed::{self, Checked, Crosses, ExprKind, ParameterKind, Signature};
use super::types::{BOOLEAN, CHAR, DOUBLE, Type, TypeId, Types};
use crate::bindings::model::{
    Constant, Definition, Export, Import, Interface, Item, Named, Parameter, Routine, Ty, Variable,
};

pub fn interface(checked: &Checked, layout: &Layout, source: &Source) -> Result<Interface, Vec<Diagnostic>> {
    let Checked { program, types } = checked;
    check_names(&program.crossings)?;
    let mut builder = Builder { types, layout, source, named: Vec::new(), numbers: HashMap::new() };
    for (ty, plain) in &program.offered.types {
        builder.ty(&laid_type(layout, types, plain, *ty), *ty, "");
    }
    let (mut imports, mut exports) = (Vec::<Import>::new(), Vec::new());
    for typed::Crossing { name, item, .. } in &program.crossings {
        let (item, demand) = match item {
            Crosses::Import(..) if imports.iter().any(|it| it.routine.name == *name) => continue,
            Crosses::Import(plain, declared, manner) => {
                let routine = builder.routine(name, plain, declared);
                imports.push(Import { routine, waits: manner.waits, fails: manner.fails });
                continue;
            }
            Crosses::Routine(plain, declared, demand) => {
                (Item::Routine(builder.routine(name, plain, declared)), demand)
            }
            Crosses::Variable(plain, ty, demand) => {
                let (laid, heading) =
                    (laid_type(layout, types, plain, *ty), format!("var {name}: {}", types.show(*ty)));
                (
                    Item::Variable(Variable {
                        name: name.clone(),
                        heading,
                        ty: builder.ty(&laid, *ty, name),
                        laid,
                    }),
                    demand,
                )
            }
        };
        exports.push(Export { item, is_optional: *demand == Demand::Optional });
    }
    let constants = program.offered.constants.iter();
    let constants =
        constants.filter_map(|(name, value)| Some((name.clone(), builder.constant(value)?))).collect();
    Ok(Interface { name: program.offered.unit.clone(), constants, types: builder.named, imports, exports })
}

/// The host knows an import, and an export, by its name in any letter case.
fn check_names(crossings: &[typed::Crossing]) -> Result<(), Vec<Diagnostic>> {
    let mut first = HashMap::new();
    for crossing in crossings {
        if crossing.name.len() > u8::MAX.into() {
            return Err(vec![Diagnostic::error(
                crossing.span,
                "bindings take names of at most 255 characters",
            )]);
        }
        let is_import = matches!(crossing.item, Crosses::Import(..));
        if let Some(twin) = first.insert((crossing.name.to_ascii_lowercase(), is_import), crossing)
            && (twin.name != crossing.name || !is_import)
        {
            let message = format!("the host could not tell `{}` from `{}`", crossing.name, twin.name);
            return Err(vec![
                Diagnostic::error(crossing.span, message).related(twin.span, "the other is here"),
            ]);
        }
    }
    Ok(())
}

struct Builder<'a> {
    types: &'a Types,
    layout: &'a Layout,
    source: &'a Source,
    /// Each after its parts.
    named: Vec<Named>,
    numbers: HashMap<TypeId, usize>,
}

impl Builder<'_> {
    fn routine(&mut self, name: &str, plain: &pcode::Signature, declared: &Signature) -> Routine {
        let laid = laid_signature(self.layout, self.types, plain, declared);
        let parameter = |(laid, declared): (&pcode::Parameter, &typed::Parameter)| {
            let ParameterKind::Data(_, ty) = declared.kind else { unreachable!("no routine crosses") };
            Parameter { name: laid.name.clone(), is_var: laid.var, ty: self.ty(&laid.ty, ty, &laid.name) }
        };
        let parameters = laid.parameters.iter().zip(&declared.parameters).map(parameter).collect();
        let result = laid.result.as_ref().zip(declared.result).map(|(laid, ty)| self.ty(laid, ty, name));
        let heading = declared.heading(name, self.types, self.source);
        Routine { name: name.into(), heading, parameters, result, laid }
    }

    /// A record or an enumeration that has no name takes that of its `owner`.
    fn ty(&mut self, laid: &ValueType, ty: TypeId, owner: &str) -> Ty {
        let name = self.types.name(self.types.host(ty)).unwrap_or(owner);
        let element = self.types.array(ty).map_or(ty, |array| array.element);
        match laid {
            ValueType::Integer(low, high) => Ty::Integer((*low).into(), (*high).into()),
            ValueType::Unsigned(low, high) => Ty::Integer((*low).into(), (*high).into()),
            ValueType::Boolean => Ty::Boolean,
            ValueType::Char(low, high) => Ty::Char(*low, *high),
            ValueType::Real => Ty::Real,
            ValueType::Int64 => Ty::Int64,
            ValueType::Qword => Ty::Qword,
            ValueType::Double => Ty::Double,
            ValueType::Enumeration(low, names) => {
                let low = i64::from(*low);
                Ty::Enumeration(self.enumeration(ty, name), low, low + names.len() as i64 - 1)
            }
            ValueType::String(capacity) => Ty::String(*capacity),
            ValueType::Array(low, high, laid) => {
                Ty::Array(high.abs_diff(*low) + 1, self.ty(laid, element, name).into())
            }
            ValueType::OpenArray(laid) => Ty::Open(self.ty(laid, element, name).into()),
            ValueType::Packed(laid) => Ty::Packed(self.ty(laid, ty, owner).into()),
            ValueType::Record(fields) => Ty::Record(self.named(ty, name, |builder| {
                let record = builder.types.record(ty).expect("it crosses as a record");
                let field = |((own, laid), field): (&(String, _), &super::types::Field)| {
                    (own.clone(), builder.ty(laid, field.ty, &format!("{name}_{own}")))
                };
                Definition::Record(fields.iter().zip(&record.fields).map(field).collect())
            })),
        }
    }

    fn enumeration(&mut self, ty: TypeId, name: &str) -> usize {
        let host = self.types.host(ty);
        let Type::Enumeration(names) = self.types.get(host) else { unreachable!("it crosses as one") };
        self.named(host, name, |_| Definition::Enumeration(names.to_vec()))
    }

    fn named(&mut self, ty: TypeId, name: &str, define: impl FnOnce(&mut Self) -> Definition) -> usize {
        if !self.numbers.contains_key(&ty) {
            let definition = define(self);
            self.numbers.insert(ty, self.named.len());
            self.named.push(Named { name: name.into(), definition });
        }
        self.numbers[&ty]
    }

    /// Sets and structured constants are left out.
    fn constant(&mut self, value: &typed::Expr) -> Option<Constant> {
        let (ExprKind::Constant(constant), host) = (&value.kind, self.types.host(value.ty())) else {
            return None;
        };
        Some(match *constant {
            typed::Constant::Ordinal(ordinal) if host == BOOLEAN => Constant::Boolean(ordinal != 0),
            typed::Constant::Ordinal(ordinal) if host == CHAR => Constant::Char(ordinal as u8),
            typed::Constant::Ordinal(ordinal) if self.types.is_integer(host) => {
                Constant::Integer(ordinal.into())
            }
            typed::Constant::Ordinal(ordinal) => {
                Constant::Member(*self.numbers.get(&host)?, ordinal as usize)
            }
            typed::Constant::Long(long) => Constant::Integer(long),
            typed::Constant::Real(real, _) if host != DOUBLE && real.is_finite() => Constant::Real(real),
            typed::Constant::Real(_, double) if double.is_finite() => Constant::Double(double),
            typed::Constant::Text(ref text) => Constant::Text(text.to_vec()),
            _ => return None,
        })
    }
}
