//! What the evaluation of an expression touches.

use super::{Access, Argument, Callee, Expr, ExprKind, File, Root, Selector};

#[derive(Clone, Copy)]
pub enum Touch<'a> {
    Reads(&'a Access),
    /// A variable is given as `var`.
    Lends(&'a Access),
    /// A routine is called, or is passed to one that may call it.
    Calls(Callee),
    /// The value that the statement supplies is used.
    Given,
}

impl Expr {
    /// Whether `test` holds for anything that it touches.
    pub fn touches(&self, test: &impl Fn(Touch) -> bool) -> bool {
        let any = |all: &[Expr]| all.iter().any(|operand| operand.touches(test));
        let reads = |access: &Access| test(Touch::Reads(access)) || access.way_touches(test);
        match &self.kind {
            ExprKind::Invalid | ExprKind::Constant(_) => false,
            ExprKind::Bound(..) | ExprKind::Length(_) | ExprKind::Components(_) => false,
            ExprKind::Given => test(Touch::Given),
            ExprKind::Variable(access) => reads(access),
            ExprKind::Character(string, index) => reads(string) || index.touches(test),
            ExprKind::Call(call) => {
                test(Touch::Calls(call.callee))
                    || any(call.through.as_slice())
                    || call.arguments.iter().any(|argument| argument.touches(test))
            }
            ExprKind::Set(members) => {
                members.iter().any(|member| member.first.touches(test) || any(member.last.as_slice()))
            }
            ExprKind::Unary(_, operand) => operand.touches(test),
            ExprKind::Chain(first, links) => {
                first.touches(test) || links.iter().any(|link| link.right.touches(test))
            }
            ExprKind::Function(_, operands) => any(operands),
            ExprKind::AtEnd { file, .. } => matches!(&**file, File::Variable(access) if reads(access)),
            ExprKind::CompareBytes(runs, count) => {
                count.touches(test) || runs.iter().any(|run| reads(&run.whole) || any(run.from.as_slice()))
            }
            ExprKind::Format(format) => {
                format.pattern.touches(test) || format.arguments.iter().any(|(value, _)| value.touches(test))
            }
            ExprKind::Intrinsic(_, operands) => any(operands.as_deref().unwrap_or_default()),
        }
    }
}

impl Argument {
    pub fn touches(&self, test: &impl Fn(Touch) -> bool) -> bool {
        match self {
            Self::Value(value) => value.touches(test),
            Self::Variable(access) => test(Touch::Lends(access)) || access.way_touches(test),
            Self::Slice(array, ends) => {
                test(Touch::Lends(array))
                    || array.way_touches(test)
                    || ends.iter().any(|end| end.touches(test))
            }
            Self::Routine(callee) => test(Touch::Calls(*callee)),
            Self::Elements(elements) => elements.iter().any(|element| element.touches(test)),
        }
    }
}

impl Access {
    /// The same, for the expressions on the way to a variable.
    fn way_touches(&self, test: &impl Fn(Touch) -> bool) -> bool {
        matches!(&self.root, Root::Value(value) if value.touches(test))
            || self
                .selectors
                .iter()
                .any(|selector| matches!(selector, Selector::Index(index) if index.touches(test)))
    }
}
