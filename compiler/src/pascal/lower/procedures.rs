//! The built-in procedures, other than those on files and the heap.

use pmachine_assembler::pcode::{Instruction, TrapKind, Type as Letter};

use super::Lowerer;
use super::build::{
    address, apply, boolean, compare, fill, integer, load, not, perform, sequence, trap, when,
};
use super::conversion::wrapped;
use crate::pascal::low::{Statement, StatementKind};
use crate::pascal::terms::Relation;
use crate::pascal::typed::{self, Assignment, Procedure};
use crate::pascal::types::{BOOLEAN, CARDINAL, CHAR, DOUBLE, INT64, INTEGER, QWORD, REAL, SIZED_INTEGERS};

impl Lowerer<'_> {
    pub(super) fn procedure(&mut self, procedure: &Procedure) -> Statement {
        use Procedure::*;
        match procedure {
            Read { file, targets, ends_line } => self.read_statement(file, targets, *ends_line),
            Write { file, items, ends_line } => self.write_statement(file, items, *ends_line),
            File(operation, file) => self.file_statement(*operation, file),
            New(pointer, variants) => self.allocate(pointer, variants),
            Dispose(pointer, variants) => self.dispose(pointer, variants),
            Transfer { unpacked, start, packed, packs, source } => {
                let (loose, tight, start) = (self.access(unpacked), self.access(packed), self.value(start));
                self.transfer(loose, start, tight, *packs, *source)
            }
            Halt(code) => self.halt(code.as_ref()),
            Yield => self.switch(perform([], Instruction::Yield())),
            Await(condition) => {
                let is_met = apply([self.condition(condition)], Instruction::Await(), BOOLEAN);
                self.switch(StatementKind::Repeat(Box::new(sequence(Vec::new())), is_met).into())
            }
            Assert(holds, words) => {
                when(not(self.condition(holds)), trap(TrapKind::Assertion, words, Vec::new()))
            }
            ChangeMember { set, member, includes } => {
                let (set, member) = (self.access(set), self.value(member));
                self.change_member(set, member, *includes)
            }
            SetLength(string, length) => {
                let ([string, capacity], length) = (self.string_variable(string), self.value(length));
                self.library_procedure("set_length", [string, capacity, length])
            }
            Insert { source, string, at } => {
                let source = self.value_before(source, |test| at.touches(&test));
                let ([first, count], [string, capacity]) =
                    (self.string_characters(source), self.string_variable(string));
                let at = self.value(at);
                self.library_procedure("insert_chars", [first, count, string, capacity, at])
            }
            Delete { string, at, count } => {
                let ([string, capacity], at, count) =
                    (self.string_variable(string), self.value(at), self.value(count));
                self.library_procedure("delete_chars", [string, capacity, at, count])
            }
            Fill(target, byte) => self.fill_bytes(target, byte),
            FillBytes { run, count, byte } => self.fill_run(run, count, byte),
            Move { from, to, count } => self.move_bytes(from, to, count),
            Str(item, string) => self.str_statement(item, string),
            Val { text, number, position } => self.val(text, number, position),
        }
    }

    /// A statement in which other tasks may run, and change any variable that they can reach.
    fn switch(&mut self, statement: Statement) -> Statement {
        self.frame().has_effects = true;
        statement
    }

    /// The machine has no exit status, so any code but 0 is a trap.
    fn halt(&mut self, code: Option<&typed::Expr>) -> Statement {
        let mut statements = Vec::new();
        if let Some(code) = code.map(|code| self.value(code)) {
            let code = self.reusable(code, &mut statements);
            let failed = self.compare_ordinals(code.clone(), Relation::NotEqual, integer(0));
            statements.push(when(failed, trap(TrapKind::Error, "halted with the code {i}", vec![code])));
        }
        statements.push(perform([], if self.has_tasks() { Instruction::Halt() } else { Instruction::Stp() }));
        sequence(statements)
    }

    /// Each element gets the value that Free Pascal would have with this in all its bytes.
    fn fill_bytes(&mut self, target: &typed::Access, byte: &typed::Expr) -> Statement {
        let (access, value, element) =
            (self.access(target), self.value(byte), self.types.innermost(target.ty));
        let cell = if element == BOOLEAN {
            compare(value, Relation::NotEqual, integer(0), Letter::Integer)
        } else if element == CHAR || SIZED_INTEGERS.contains(&element) {
            let repeated = apply([value, integer(0x0101_0101)], Instruction::Mul(Letter::Wrapping), INTEGER);
            wrapped(repeated, self.types.range(element))
        } else if self.types.is_ordinal(element) {
            self.checked(value, self.types.range(element))
        } else {
            value
        };
        fill(access.place, cell, self.size(access.ty))
    }

    fn val(&mut self, text: &typed::Expr, number: &Assignment, position: &Assignment) -> Statement {
        let (string, target, code) =
            (self.numeral(text), self.access(&number.target), self.access(&position.target));
        let (fault, range) = (self.temporary(INTEGER), self.types.range(target.ty));
        self.library_routine("open_reader");
        let value = if target.ty == REAL {
            self.library_function("real_of_string", [string, address(fault.clone())])
        } else if target.ty == DOUBLE {
            self.filled_by("double_of_string", [string, address(fault.clone())], DOUBLE)
        } else if let host @ (INT64 | QWORD) = self.types.host(target.ty) {
            self.filled_by("long_of_string", [string, boolean(host == QWORD), address(fault.clone())], host)
        } else {
            let unsigned = boolean(self.types.host(target.ty) == CARDINAL);
            let arguments = [string, integer(range.0), integer(range.1), unsigned, address(fault.clone())];
            self.library_function("integer_of_string", arguments)
        };
        let set_number = self.store_given(target, &number.value, value);
        sequence(vec![set_number, self.store_given(code, &position.value, load(fault, INTEGER))])
    }
}
