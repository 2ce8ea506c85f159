//! Imports and exports, between their symbolic types and those that the core reads from an image.

use pmachine_core::interface::{self as stored, List, Packed};

use super::to_postcard;
use crate::pcode::{Import, Parameter, Signature, ValueType};
use crate::source::MAX_NESTING;

/// Gives `then` the stored form of `ty`, which borrows the bytes of its parts.
fn with_type<R>(ty: &ValueType, then: impl FnOnce(stored::Type<'_>) -> R) -> R {
    use stored::Type;
    let ty = ty.unpacked();
    let parts: Vec<u8> = match ty {
        ValueType::Enumeration(_, names) => names.iter().flat_map(to_postcard).collect(),
        ValueType::Array(_, _, element) | ValueType::OpenArray(element) => type_bytes(element),
        ValueType::Record(fields) => field_bytes(fields),
        _ => vec![],
    };
    then(match *ty {
        ValueType::Integer(low, high) => Type::Integer { low, high },
        ValueType::Unsigned(low, high) => Type::Unsigned { low, high },
        ValueType::Boolean => Type::Boolean,
        ValueType::Char(low, high) => Type::Char { low, high },
        ValueType::Real => Type::Real,
        ValueType::Int64 => Type::Int64,
        ValueType::Qword => Type::Qword,
        ValueType::Double => Type::Double,
        ValueType::Enumeration(low, ref names) => {
            Type::Enumeration { low, high: low + names.len() as i32 - 1, names: List::new(&parts) }
        }
        ValueType::String(capacity @ ..=255) => Type::String { capacity: capacity as u8 },
        ValueType::String(capacity) => Type::LongString { capacity },
        ValueType::Array(low, high, ref element) => {
            Type::Array { low, high, stride: element.cells(), element: List::new(&parts) }
        }
        ValueType::OpenArray(ref element) => {
            Type::OpenArray { stride: element.cells(), element: List::new(&parts) }
        }
        ValueType::Record(_) => Type::Record { cells: ty.cells(), fields: List::new(&parts) },
        ValueType::Packed(_) => unreachable!("nothing is packed twice"),
    })
}

fn packed(ty: &ValueType) -> Packed {
    Packed(ty.is_packed())
}

fn type_bytes(ty: &ValueType) -> Vec<u8> {
    with_type(ty, |ty| to_postcard(&ty))
}

fn field_bytes(fields: &[(String, ValueType)]) -> Vec<u8> {
    let (mut bytes, mut offset) = (Vec::new(), 0u32);
    for (name, ty) in fields {
        bytes.extend(with_type(ty, |stored| {
            to_postcard(&stored::Field::new(name, offset, packed(ty), stored))
        }));
        offset = offset.saturating_add(ty.cells());
    }
    bytes
}

fn with_signature<R>(signature: &Signature, then: impl FnOnce(stored::Signature<'_>) -> R) -> R {
    let parameter = |Parameter { name, var, ty }: &_| {
        with_type(ty, |stored| to_postcard(&stored::Parameter::new(name, *var, packed(ty), stored)))
    };
    let bytes: Vec<u8> = signature.parameters.iter().flat_map(parameter).collect();
    let parameters = List::new(&bytes);
    match &signature.result {
        Some(result) => {
            with_type(result, |ty| then(stored::Signature::new(parameters, packed(result), Some(ty))))
        }
        None => then(stored::Signature::new(parameters, Packed(false), None)),
    }
}

/// An entry of the section of imports.
pub fn import_bytes(import: &Import) -> Vec<u8> {
    with_signature(&import.signature, |signature| to_postcard(&stored::Import::new(&import.name, signature)))
}

/// An entry of the section of exports, for a routine.
pub fn function_bytes(name: &str, address: i32, signature: &Signature) -> Vec<u8> {
    with_signature(signature, |signature| {
        to_postcard(&stored::Export::new(name, address, Packed(false), stored::Exported::Function(signature)))
    })
}

/// The same, for a variable.
pub fn variable_bytes(name: &str, address: i32, ty: &ValueType) -> Vec<u8> {
    with_type(ty, |stored| {
        to_postcard(&stored::Export::new(name, address, packed(ty), stored::Exported::Variable(stored)))
    })
}

impl ValueType {
    /// The symbolic form of a type in an image, unless it is malformed.
    pub fn from_stored(ty: stored::Type<'_>, packed: Packed) -> Option<Self> {
        read_type(ty, packed, 0)
    }
}

impl Signature {
    /// The symbolic form of a signature in an image, unless it is malformed.
    pub fn from_stored(signature: stored::Signature<'_>) -> Option<Self> {
        let parameter = |stored::Parameter { name, var, packed, ty, .. }| {
            Some(Parameter { name: name.into(), var, ty: read_type(ty, packed, 0)? })
        };
        let result = match signature.result {
            Some(ty) => Some(read_type(ty, signature.packed, 0)?),
            None => None,
        };
        Some(Self { parameters: signature.parameters.map(parameter).collect::<Option<_>>()?, result })
    }
}

fn read_type(ty: stored::Type<'_>, packed: Packed, depth: usize) -> Option<ValueType> {
    use stored::Type;
    let part = |ty, packed| if depth < MAX_NESTING { read_type(ty, packed, depth + 1) } else { None };
    let inner = |ty| part(ty, Packed(false));
    let ty = match ty {
        Type::Integer { low, high } => ValueType::Integer(low, high),
        Type::Unsigned { low, high } => ValueType::Unsigned(low, high),
        Type::Boolean => ValueType::Boolean,
        Type::Char { low, high } => ValueType::Char(low, high),
        Type::Real => ValueType::Real,
        Type::Int64 => ValueType::Int64,
        Type::Qword => ValueType::Qword,
        Type::Double => ValueType::Double,
        Type::Enumeration { low, names, .. } => {
            ValueType::Enumeration(low, names.map(String::from).collect())
        }
        Type::String { capacity } => ValueType::String(capacity.into()),
        Type::LongString { capacity } => ValueType::String(capacity),
        Type::Array { low, high, mut element, .. } => {
            ValueType::Array(low, high, inner(element.next()?)?.into())
        }
        Type::OpenArray { mut element, .. } => ValueType::OpenArray(inner(element.next()?)?.into()),
        Type::Record { fields, .. } => ValueType::Record(
            fields
                .map(|field| Some((field.name.into(), part(field.ty, field.packed)?)))
                .collect::<Option<_>>()?,
        ),
        _ => return None,
    };
    Some(if packed.0 { ValueType::Packed(ty.into()) } else { ty })
}
