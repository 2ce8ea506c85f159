//! What the user's text declares to cross between script and host.

use std::rc::Rc;

use pmachine_assembler::pcode::{self, ValueType};
use pmachine_assembler::source::{Source, Span};

use super::{Expr, Parameter, ParameterKind, Signature};
use crate::pascal::terms::{Demand, Manner, Mode};
use crate::pascal::types::{TypeId, Types};

pub struct Crossing {
    /// The host's name for it.
    pub name: String,
    pub span: Span,
    pub item: Crosses,
}

/// Each is as the host sees it, and as it is declared.
pub enum Crosses {
    Import(pcode::Signature, Rc<Signature>, Manner),
    Routine(pcode::Signature, Rc<Signature>, Demand),
    Variable(ValueType, TypeId, Demand),
}

impl Crosses {
    /// Its types, each with the way in which it is passed.
    pub fn types(&self) -> Vec<(Mode, TypeId)> {
        let data = |it: &Parameter| {
            if let ParameterKind::Data(mode, ty) = it.kind { Some((mode, ty)) } else { None }
        };
        match self {
            Self::Import(_, signature, _) | Self::Routine(_, signature, _) => {
                let result = signature.result.map(|ty| (Mode::Value, ty));
                signature.parameters.iter().filter_map(data).chain(result).collect()
            }
            Self::Variable(_, ty, _) => vec![(Mode::Value, *ty)],
        }
    }
}

/// What else the unit that bindings are made of has in its interface, in the order of its text.
#[derive(Default)]
pub struct Offered {
    pub unit: String,
    pub constants: Vec<(String, Expr)>,
    /// Those that can cross.
    pub types: Vec<(TypeId, ValueType)>,
}

impl Signature {
    /// As Pascal has it, for a routine that can cross.
    pub fn heading(&self, name: &str, types: &Types, source: &Source) -> String {
        let parameter = |Parameter { span, kind, .. }: &Parameter| {
            let &ParameterKind::Data(mode, ty) = kind else { return None };
            let mode = match mode {
                Mode::Value => "",
                Mode::Var => "var ",
                Mode::Const => "const ",
            };
            Some(format!(
                "{mode}{}: {}",
                &source.text()[span.start as usize..span.end as usize],
                types.show(ty)
            ))
        };
        let parameters = Vec::from_iter(self.parameters.iter().filter_map(parameter)).join("; ");
        let parameters = if parameters.is_empty() { parameters } else { format!("({parameters})") };
        match self.result {
            Some(ty) => format!("function {name}{parameters}: {}", types.show(ty)),
            None => format!("procedure {name}{parameters}"),
        }
    }
}
