//! The types that the host sees, with what the layout has packed.

use pmachine_assembler::pcode::{self, ValueType};

use super::layout::Layout;
use super::typed::{Parameter, ParameterKind, Signature};
use super::types::{Type, TypeId, Types};

/// `plain` is how the host sees `ty`.
pub fn laid_type(layout: &Layout, types: &Types, plain: &ValueType, ty: TypeId) -> ValueType {
    let part = |plain, ty| laid_type(layout, types, plain, ty);
    match (plain, types.get(ty)) {
        _ if layout.is_packed(ty) => ValueType::Packed(plain.clone().into()),
        (ValueType::Array(low, high, element), Type::Array(array)) => {
            ValueType::Array(*low, *high, part(element, array.element).into())
        }
        (ValueType::OpenArray(element), Type::Array(array)) => {
            ValueType::OpenArray(part(element, array.element).into())
        }
        (ValueType::Record(fields), Type::Record(record)) => {
            let fields = fields.iter().zip(&record.fields);
            ValueType::Record(
                fields.map(|((name, plain), field)| (name.clone(), part(plain, field.ty))).collect(),
            )
        }
        _ => plain.clone(),
    }
}

pub fn laid_signature(
    layout: &Layout,
    types: &Types,
    plain: &pcode::Signature,
    declared: &Signature,
) -> pcode::Signature {
    let parameter = |(plain, declared): (&pcode::Parameter, &Parameter)| {
        let ParameterKind::Data(mode, ty) = declared.kind else { unreachable!("no routine crosses") };
        let ty = match layout.is_scalar(ty) && layout.passes_bytes(types, mode, ty) {
            true => ValueType::Packed(plain.ty.clone().into()),
            false => laid_type(layout, types, &plain.ty, ty),
        };
        pcode::Parameter { ty, ..plain.clone() }
    };
    pcode::Signature {
        parameters: plain.parameters.iter().zip(&declared.parameters).map(parameter).collect(),
        result: plain
            .result
            .as_ref()
            .zip(declared.result)
            .map(|(plain, ty)| laid_type(layout, types, plain, ty)),
    }
}
