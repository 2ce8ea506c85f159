//! What a call of an import does to the states of cells.

use pmachine_assembler::pcode::{Signature, ValueType};

use super::Import;
use super::finding::{Checked, Subject};
use super::instructions::Instruction;
use super::shadow::{Run, State};

impl Instruction<'_, '_> {
    pub fn import(&mut self, index: usize, arguments: i32, has_result: bool) -> Checked {
        let first = self.sp.wrapping_sub(arguments - 1);
        let filled = match self.checker.imports.get(index) {
            Some(&Import::Probe(probe, in_bytes)) => return self.probe(probe, in_bytes, first),
            Some(Import::Host(signature)) => self.filled_by_host(signature, first),
            None => Vec::new(),
        };
        for _ in 0..arguments {
            if let (_, State::Unset(why, place)) = self.pop_any()?
                && self.checker.is_pcode
            {
                return Subject::Instruction
                    .fault("is given a cell that was never written", why.cause(place));
            }
        }
        filled.into_iter().for_each(|run| self.checker.run_written(run));
        if has_result {
            self.push(State::Set);
        }
        Ok(())
    }

    /// Each `var` argument, and a structured result.
    fn filled_by_host(&self, signature: &Signature, mut argument: i32) -> Vec<Run> {
        let size = |ty: &ValueType| ty.cells().min(i32::MAX as u32) as i32;
        let mut next = || {
            argument = argument.wrapping_add(1);
            self.value(argument.wrapping_sub(1))
        };
        let mut run = |ty: &ValueType| {
            let (address, count) = match ty.unpacked() {
                ValueType::OpenArray(element) => (next(), next().saturating_mul(size(element))),
                ty => (next(), size(ty)),
            };
            Run { address, count, in_bytes: ty.is_packed() }
        };
        let parameters = signature.parameters.iter().map(|parameter| (&parameter.ty, parameter.var));
        let result = signature.result.iter().filter(|ty| !ty.is_scalar()).map(|ty| (ty, true));
        parameters.chain(result).filter_map(|(ty, is_filled)| Some(run(ty)).filter(|_| is_filled)).collect()
    }
}
