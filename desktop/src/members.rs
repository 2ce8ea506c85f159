//! The imports and exports of a program, in words.

use pmachine_assembler::pcode::{Signature, ValueType};
use pmachine_core::Program;
use pmachine_core::interface::{self, Export, Exported};

/// An import or an export.
pub struct Member<'a> {
    pub name: &'a str,
    /// `function` or `variable`.
    pub kind: &'static str,
    /// Its signature or type, as P-code writes it. It is the same in either layout.
    pub ty: String,
}

impl<'a> Member<'a> {
    pub fn imports(program: &Program<'a>) -> Vec<Self> {
        program.imports().map(|import| Self::function(import.name, import.signature)).collect()
    }

    pub fn exports(program: &Program<'a>) -> Vec<Self> {
        let member = |Export { name, packed, item, .. }| match item {
            Exported::Function(signature) => Self::function(name, signature),
            Exported::Variable(ty) => {
                Self::new(name, "variable", ValueType::from_stored(ty, packed).map(|ty| ty.plain()))
            }
            _ => Self::new(name, "unknown", None::<ValueType>),
        };
        program.exports().map(member).collect()
    }

    fn function(name: &'a str, signature: interface::Signature<'_>) -> Self {
        Self::new(name, "function", Signature::from_stored(signature).map(|it| it.plain()))
    }

    fn new(name: &'a str, kind: &'static str, ty: Option<impl ToString>) -> Self {
        Self { name, kind, ty: ty.map_or("?".into(), |ty| ty.to_string()) }
    }
}
